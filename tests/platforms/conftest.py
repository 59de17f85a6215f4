"""Holding a file open as Excel does: for real on Windows, and elsewhere by refusing what Windows would."""

import ctypes
import errno
import os
import sys
from contextlib import ExitStack, contextmanager
from pathlib import Path

import pytest

from quizgen.files import in_use
from tests.course.driver import CourseDriver

_READ, _WRITE, _SHARE_READ, _SHARE_WRITE, _OPEN_EXISTING, _MAY_BE_FOLDER = 2**31, 2**30, 1, 2, 3, 2**25


@contextmanager
def _handle(path, access, sharing):
    kernel = ctypes.WinDLL("kernel32", use_last_error=True)
    kernel.CreateFileW.restype = ctypes.c_ssize_t
    access = ctypes.c_uint(access)
    handle = kernel.CreateFileW(str(path), access, sharing, None, _OPEN_EXISTING, _MAY_BE_FOLDER, None)
    assert handle != -1, ctypes.WinError(ctypes.get_last_error())
    try:
        yield
    finally:
        kernel.CloseHandle(ctypes.c_void_p(handle))


@contextmanager
def _held_by_windows(path):
    # Windows will not move a folder that has an open file, but Wine will unless the folder is held too.
    with _handle(path, _READ | _WRITE, _SHARE_READ), _handle(path.parent, _READ, _SHARE_READ | _SHARE_WRITE):
        yield


@contextmanager
def _held_in_imitation(path):
    def refusing(call, paths):
        def checked(*arguments, **options):
            for place, name in enumerate(arguments[:paths]):
                if path.is_relative_to(Path(name).absolute()):
                    error = PermissionError(errno.EACCES, "Access is denied", str(arguments[0]))
                    error.winerror = 32 if place == 0 and Path(name).is_file() else 5
                    raise error
            return call(*arguments, **options)

        return checked

    with pytest.MonkeyPatch.context() as patch:
        for name, paths in {"replace": 2, "rename": 2, "unlink": 1}.items():
            patch.setattr(os, name, refusing(getattr(os, name), paths))
        yield


@pytest.fixture
def held_open(monkeypatch):
    """Within ``held_open(*paths)`` those files can be read, but not replaced, moved or deleted."""
    monkeypatch.setattr(in_use, "PAUSES", (0.001, 0.001))

    @contextmanager
    def holding(*paths):
        with ExitStack() as stack:
            for path in paths:
                assert path.is_file()
                stack.enter_context(
                    (_held_by_windows if sys.platform == "win32" else _held_in_imitation)(path)
                )
            yield

    return holding


@pytest.fixture
def course(tmp_path):
    return CourseDriver(tmp_path)
