"""Writing a file so that it is either whole or as it was."""

import os
import secrets
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from quizgen.errors import QuizgenError
from quizgen.files.in_use import FileInUse, is_in_use, move

PARTIAL = ".partial"
PRIVATE = 0o600


@contextmanager
def replacing(path: Path, *, durable: bool = True, private: bool = False) -> Iterator[Path]:
    """Yield a scratch path beside ``path``, and move it into place if the block succeeds.

    ``durable`` waits for the disk, so that the file survives a power cut. Files that can be made
    again, such as PDFs, skip the wait. A ``private`` file is for this user alone, or for a group
    with which they have since shared it.
    """
    scratch = path.with_name(f".{secrets.token_hex(6)}{PARTIAL}")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        if private:
            scratch.touch(PRIVATE)
        yield scratch
        if private and path.exists() and not (mode := path.stat().st_mode & 0o777) & 0o007:
            scratch.chmod(mode | PRIVATE)
        if durable:
            with scratch.open("rb+") as file:
                flush(file.fileno())
        _put_in_place(scratch, path)
    except OSError as error:
        raise QuizgenError(
            f"{path}: cannot be written ({error.strerror or error}). Check that the disk has room, that "
            "the folder is writable and that no program has the file open, then try again."
        ) from error
    finally:
        with suppress(OSError):
            scratch.unlink()


def _put_in_place(scratch: Path, path: Path) -> None:
    """Replace ``path``, unless another program has it open and it already holds the same bytes."""
    try:
        scratch.replace(path)
    except PermissionError:
        with suppress(OSError):
            if is_in_use(path) and path.read_bytes() == scratch.read_bytes():
                return
        saved = _last_saved(path)

        def expect_unchanged() -> None:
            # What somebody saves, just as they close the file, must not be overwritten.
            if _last_saved(path) != saved:
                raise FileInUse(f"{path} has just been saved by another program. Close it, and try again.")

        move(scratch, path, expect_unchanged)


def _last_saved(path: Path) -> int | None:
    return path.stat().st_mtime_ns if path.exists() else None


def flush(descriptor: int) -> None:
    """Wait until an open file is on the disk. On macOS, ``fsync`` would leave it in the drive's cache."""
    if sys.platform == "darwin":
        import fcntl

        # Some file systems do not offer this.
        with suppress(OSError):
            fcntl.fcntl(descriptor, fcntl.F_FULLFSYNC)
            return
    os.fsync(descriptor)


def write_whole(path: Path, content: bytes | str, *, durable: bool = True, private: bool = False) -> None:
    """Write ``content`` (text as UTF-8) to ``path`` in one step."""
    with replacing(path, durable=durable, private=private) as scratch:
        scratch.write_bytes(content.encode() if isinstance(content, str) else content)


def make_private(path: Path) -> None:
    """Close to others a secret file that everyone can read. One that is not this user's stays as it is."""
    with suppress(OSError):
        if path.stat().st_mode & 0o007:
            path.chmod(PRIVATE)
