"""A SQLite file that several modules share, each with tables of its own."""

import json
import os
import sqlite3
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from quizgen.cures import cure
from quizgen.errors import QuizgenError
from quizgen.files.atomic import PRIVATE, flush
from quizgen.files.connections import borrowed
from quizgen.files.write_ahead_log import count_transaction


@dataclass(frozen=True, slots=True)
class Tables:
    """One module's tables. Each step is one SQL statement, and is run once in a file's life.

    Their count is the version, so a released step never changes, and a change is a further step.
    """

    owner: str
    steps: Sequence[str]


@contextmanager
def connect(path: Path, *, create: bool = True) -> Iterator[sqlite3.Connection]:
    """Open the file, or make it for this user alone. Use the connection from one thread."""
    if not path.exists():
        if not create:
            raise QuizgenError(
                f"{path}: is missing. Put it back, or restore it from a backup.{copies_cure(path)}"
            )
        # SQLite gives the file's permissions to its logs, and itself reports a file that cannot be made.
        with suppress(OSError):
            os.close(os.open(path, os.O_CREAT | os.O_EXCL, PRIVATE))
    try:
        with borrowed(path) as connection:
            yield connection
    except sqlite3.DatabaseError as error:
        raise QuizgenError(
            f"{path}: {error}. Check that the disk has room and the folder is writable, then try again. "
            f"If the file is damaged, restore it from a backup.{copies_cure(path)}"
        ) from error


def copies_cure(path: Path) -> str:
    """Return the words that lead to a database's automatic copies, after a space, if it has any."""
    from quizgen.files.copies import COMPANIONS, copies_of

    return (
        f" {cure('restore_copy', folder=path.parent)}" if path.name in COMPANIONS and copies_of(path) else ""
    )


class Database:
    def __init__(self, connection: sqlite3.Connection) -> None:
        self.connection = connection
        self._ready: set[str] = set()

    @contextmanager
    def writing(self) -> Iterator[None]:
        """One transaction: all of it is stored, or none. An inner one joins the outer."""
        if self.connection.in_transaction:
            yield
            return
        self.connection.execute("BEGIN IMMEDIATE")
        try:
            with self.connection:
                changes = self.connection.total_changes
                yield
                if self.connection.total_changes != changes:
                    count_transaction(self.connection)
        except BaseException:
            self._ready.clear()
            raise

    @contextmanager
    def writing_if_free(self) -> Iterator[bool]:
        """Yield True within a transaction, or False if that would mean waiting for another writer."""
        run = self.connection.execute
        (patience,) = run("PRAGMA busy_timeout").fetchone()
        with ExitStack() as stack:
            run("PRAGMA busy_timeout = 0")
            try:
                stack.enter_context(self.writing())
            except sqlite3.OperationalError:
                pass
            finally:
                run(f"PRAGMA busy_timeout = {patience}")
            yield self.connection.in_transaction

    @contextmanager
    def flushed_at_the_end(self) -> Iterator[None]:
        """What is committed within is on the disk when this block ends, and not before.

        So a writer waits for the disk after its turn, and writers who come together share one wait.
        """
        run = self.connection.execute
        if run("PRAGMA journal_mode").fetchone()[0] != "wal":
            yield
            return
        (usual,) = run("PRAGMA synchronous").fetchone()
        run("PRAGMA synchronous = NORMAL")
        try:
            yield
        finally:
            run(f"PRAGMA synchronous = {usual}")
        # SQLite keeps no lock on the log, so closing it here drops none.
        log = Path(run("PRAGMA database_list").fetchone()[2] + "-wal")
        try:
            with log.open("r+b", buffering=0) as file:
                flush(file.fileno())
        except OSError as error:
            raise sqlite3.OperationalError(error.strerror) from error

    def using(self, tables: Tables) -> sqlite3.Connection:
        """The connection, once ``tables`` exist and are up to date."""
        if tables.owner not in self._ready and self._version(tables) < len(tables.steps):
            with self.writing():
                run = self.connection.execute
                if 0 < self._version(tables) < len(tables.steps):
                    self.copy_before_migrating()
                run("CREATE TABLE IF NOT EXISTS versions (owner TEXT PRIMARY KEY, steps INTEGER)")
                for step in tables.steps[self._version(tables) :]:
                    run(step)
                run("INSERT OR REPLACE INTO versions VALUES (?, ?)", (tables.owner, len(tables.steps)))
        self._ready.add(tables.owner)
        return self.connection

    def rows(self, columns: str, rest: str, *values: object) -> list[list[Any]]:
        """Return the rows of ``SELECT columns rest``, in no set order.

        They are fetched as one value, because Python gives up the interpreter at each row that it fetches,
        and a busy server is slow to give it back.
        """
        query = f"SELECT json_group_array(json_array({columns})) {rest}"
        return list(json.loads(self.connection.execute(query, values).fetchone()[0]))

    def copy_before_migrating(self) -> None:
        """Keep the file as it was last committed, among its automatic copies."""
        from quizgen.files.copies import copy_before_migrating

        copy_before_migrating(Path(self.connection.execute("PRAGMA database_list").fetchone()[2]))

    def back_up(self, path: Path) -> None:
        """Copy one whole state of the database to ``path``, even while others write."""
        with connect(path) as target:
            self.connection.backup(target)

    def _version(self, tables: Tables) -> int:
        run = self.connection.execute
        if not run("SELECT 1 FROM sqlite_master WHERE name = 'versions'").fetchone():
            return 0
        (steps,) = run("SELECT steps FROM versions WHERE owner = ?", (tables.owner,)).fetchone() or (0,)
        if steps > len(tables.steps):
            path = run("PRAGMA database_list").fetchone()[2]
            raise QuizgenError(f"{path}: made by a newer quizgen ({tables.owner} {steps}). Upgrade quizgen.")
        return int(steps)


def rename_rows(database: Database, renaming: Mapping[str, str]) -> None:
    """Change IDs, from old to new, in every table that has a column ``candidate``."""
    tables = database.connection.execute(
        "SELECT t.name FROM sqlite_master t, pragma_table_info(t.name) c "
        "WHERE t.type = 'table' AND c.name = 'candidate'"
    )
    # The rows pass through names that no ID can have, so that two candidates can swap.
    steps = [(f"\n{old}", old) for old in renaming] + [(new, f"\n{old}") for old, new in renaming.items()]
    for (table,) in tables.fetchall():
        quoted = table.replace('"', '""')
        database.connection.executemany(f'UPDATE "{quoted}" SET candidate = ? WHERE candidate = ?', steps)
