"""Connections to SQLite files, which a server keeps between requests.

A new connection reads the whole schema, and the last to close rewrites the file from its log. Those would
be most of the cost of a small request.
"""

import os
import sqlite3
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

_Identity = tuple[int, int, int]
_turn = threading.Lock()
_folders: list[str] = []
_idle: dict[str, list[tuple[_Identity, sqlite3.Connection]]] = {}


@contextmanager
def reusing(folder: Path) -> Iterator[None]:
    """Meanwhile, connections to files within ``folder`` are kept for the next caller."""
    _folders.append(prefix := _prefix(folder))
    try:
        yield
    finally:
        _folders.remove(prefix)
        close_idle(folder)


def close_idle(folder: Path) -> None:
    """Close those that are idle, as before the folder is moved."""
    with _turn:
        for name in [each for each in _idle if each.startswith(_prefix(folder))]:
            for _, connection in _idle.pop(name):
                connection.close()


@contextmanager
def borrowed(path: Path) -> Iterator[sqlite3.Connection]:
    """A connection that nobody else has. One whose user failed or left a transaction open is not kept."""
    name = os.path.abspath(path)  # noqa: PTH100
    identity = _identity(name)
    connection = _take(name, identity) or sqlite3.connect(
        path, timeout=60, isolation_level=None, check_same_thread=False
    )
    try:
        yield connection
    except BaseException:
        connection.close()
        raise
    if identity and name.startswith(tuple(_folders)) and not connection.in_transaction:
        with _turn:
            _idle.setdefault(name, []).append((identity, connection))
    else:
        connection.close()


def _take(name: str, identity: _Identity | None) -> sqlite3.Connection | None:
    with _turn:
        idle = _idle.get(name, [])
        while idle:
            made_for, connection = idle.pop()
            if made_for == identity:
                return connection
            connection.close()
    return None


def _identity(name: str) -> _Identity | None:
    """It changes if another file takes this name, or another process inherits the connections."""
    try:
        status = os.stat(name)  # noqa: PTH116
    except OSError:
        return None
    return status.st_dev, status.st_ino, os.getpid()


def _prefix(folder: Path) -> str:
    return os.path.abspath(folder).rstrip(os.sep) + os.sep  # noqa: PTH100
