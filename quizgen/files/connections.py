"""Connections to SQLite files, which a server keeps between requests.

A new connection reads the whole schema, and the last to close rewrites the file from its log. Those would
be most of the cost of a small request.
"""

import os
import sqlite3
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from quizgen.files.write_ahead_log import forget_log, has_foreign_log, has_logged, set_log_aside

_Identity = tuple[int, int, int]
_lock = threading.Lock()
_folders: list[str] = []
_idle: dict[str, list[tuple[_Identity, sqlite3.Connection]]] = {}
_checked: dict[str, tuple[int, ...]] = {}


@contextmanager
def reusing(folder: Path) -> Iterator[None]:
    """Within the block, keep connections to the files in ``folder`` for the next caller.

    Afterwards each file is whole without its log, even if a thread or another process still has it open.
    """
    _folders.append(prefix := _prefix(folder))
    try:
        yield
    finally:
        _folders.remove(prefix)
        _write_back_logs(prefix)
        close_idle(folder)


def close_idle(folder: Path) -> None:
    """Close the idle connections to a folder's files, as before the folder is moved."""
    with _lock:
        for name in [path for path in _idle if path.startswith(_prefix(folder))]:
            for _, connection in _idle.pop(name):
                connection.close()


@contextmanager
def borrowed(path: Path) -> Iterator[sqlite3.Connection]:
    """A connection that nobody else has. One whose user failed or left a transaction open is not kept."""
    name = os.path.abspath(path)  # noqa: PTH100
    identity = _identity(name)
    _check_log(path, name)
    connection = _take(name, identity) or _open(path)
    try:
        yield connection
    except BaseException:
        connection.close()
        raise
    if identity and name.startswith(tuple(_folders)) and not connection.in_transaction:
        with _lock:
            _idle.setdefault(name, []).append((identity, connection))
    else:
        connection.close()


def _open(path: Path) -> sqlite3.Connection:
    connection = sqlite3.connect(path, timeout=60, isolation_level=None, check_same_thread=False)
    if sys.platform == "darwin":
        connection.execute("PRAGMA fullfsync = ON")
    return connection


def _write_back_logs(prefix: str) -> None:
    for name in list(_checked):
        if name.startswith(prefix) and Path(name).is_file() and has_logged(Path(name)):
            with suppress(sqlite3.Error, OSError), borrowed(Path(name)) as connection:
                connection.execute("PRAGMA wal_checkpoint(PASSIVE)")


def _check_log(path: Path, name: str) -> None:
    """Set aside a log that is not this file's. It looks only when the file has changed since it last did."""
    try:
        status = path.stat()
    except OSError:
        return
    state = (status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns)
    if _checked.get(name) == state:
        return
    with _lock:
        if foreign := has_foreign_log(path):
            set_log_aside(path)
        # An idle connection would go on reading the pages that it has kept of a file that was replaced.
        if foreign or not has_logged(path):
            for _, connection in _idle.pop(name, []):
                connection.close()
        if foreign:
            forget_log(path)
        _checked[name] = state


def _take(name: str, identity: _Identity | None) -> sqlite3.Connection | None:
    with _lock:
        idle = _idle.get(name, [])
        while idle:
            made_for, connection = idle.pop()
            if made_for == identity:
                return connection
            connection.close()
    return None


def _identity(name: str) -> _Identity | None:
    """Return what changes if another file takes this name, or another process inherits the connections."""
    try:
        status = os.stat(name)  # noqa: PTH116
    except OSError:
        return None
    return status.st_dev, status.st_ino, os.getpid()


def _prefix(folder: Path) -> str:
    return os.path.abspath(folder).rstrip(os.sep) + os.sep  # noqa: PTH100
