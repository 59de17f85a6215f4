"""Keeping SQLite from applying one database's write-ahead log to another.

SQLite applies whatever ``NAME-wal`` it finds beside a file, so a database that is restored from a backup can
be emptied or corrupted by the log of the one that it replaces. To tell them apart, each transaction counts
itself in the file's header, as its ``application_id``. A log belongs to a file if its counts go on from
the file's.
"""

import secrets
import shutil
import sqlite3
import struct
from contextlib import closing, suppress
from itertools import count
from pathlib import Path

_HEADER, _FRAME_HEADER, _COUNT_OFFSET = 32, 24, 68
_FIRST_COUNTS = range(1, 2**30, 2**12)
"""A database starts at one of these, chosen at random, so that no two count alike."""


def count_transaction(connection: sqlite3.Connection) -> None:
    """Advance the count, within the transaction that is about to be committed."""
    (before,) = connection.execute("PRAGMA application_id").fetchone()
    connection.execute(f"PRAGMA application_id = {before + 1 if before else secrets.choice(_FIRST_COUNTS)}")


def has_foreign_log(path: Path) -> bool:
    """Say whether the log beside ``path`` was written for another file, or for another state of this one."""
    if not _log(path).exists() or (before := _count_in_file(path)) is None:
        return False
    if not (logged := _counts_in_log(path)):
        return False
    follows = before in logged or before + 1 == logged[0] or (before == 0 and logged[0] in _FIRST_COUNTS)
    # If the file changed meanwhile, SQLite itself was at work on the two.
    return not follows and _count_in_file(path) == before


def has_logged(path: Path) -> bool:
    """Say whether the log holds any transaction."""
    return bool(_counts_in_log(path))


def set_log_aside(path: Path) -> None:
    """Keep a copy of the log, and empty it, so that even a connection that has it open cannot apply it."""
    places = (path.with_name(f"{path.name}-wal.set-aside-{number}") for number in count(1))
    shutil.copy(_log(path), next(place for place in places if not place.exists()))
    _log(path).write_bytes(b"")


def forget_log(path: Path) -> None:
    """Remove an emptied log and its index, once this process has closed its connections to them."""
    for suffix in ("-wal", "-shm"):
        with suppress(OSError):
            path.with_name(path.name + suffix).unlink()


def _log(path: Path) -> Path:
    return path.with_name(f"{path.name}-wal")


def _count_in_file(path: Path) -> int | None:
    """Read the header through SQLite, since closing the file in any other way drops this process's locks."""
    try:
        with closing(sqlite3.connect(f"{path.absolute().as_uri()}?immutable=1", uri=True)) as connection:
            return int(connection.execute("PRAGMA application_id").fetchone()[0])
    except sqlite3.Error:
        return None


def _counts_in_log(path: Path) -> list[int]:
    """Return the count in each copy of the database's first page that the log holds, oldest first."""
    counts = []
    with suppress(OSError, struct.error), _log(path).open("rb") as log:
        page_size, salts = struct.unpack(">8xI4x8s8x", log.read(_HEADER))
        for frame in count():
            log.seek(_HEADER + frame * (_FRAME_HEADER + page_size))
            page, frame_salts, value = struct.unpack(f">I4x8s8x{_COUNT_OFFSET}xi", log.read(96))
            if frame_salts != salts:
                break
            if page == 1:
                counts.append(value)
    return counts
