"""Backing up a course, or a lone exam, while it is served: one zip of it all, and the routine copies."""

import logging
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from zipfile import ZIP_DEFLATED, ZIP_STORED, ZipFile

from quizgen.errors import QuizgenError
from quizgen.files.atomic import PARTIAL, replacing
from quizgen.files.copies import (
    COMPANIONS,
    COPIES,
    DamagedDatabase,
    Occasion,
    add_as_it_is,
    add_database,
    copy_if_changed,
    expect_sound,
    new_zip,
    take_copy,
)
from quizgen.files.database import connect
from quizgen.store.folder import HAS_MARKS, LOCK, Folder

MINUTES_BETWEEN_COPIES = 15
TIME = "%a %d %b %Y, %H:%M:%S %Z"
"""How a copy's time is shown."""
OCCASIONS: dict[Occasion, str] = {
    "routine": "Automatically",
    "asked": "When you asked",
    "upgrade": "Before an upgrade",
    "restore": "Before a restore",
    "damaged": "Damaged files, set aside",
}
_FIRST_WAIT = 10
"""Seconds in which a server that has just started has the disk to itself."""
_LEFT_OUT = {COPIES, "__pycache__", LOCK, ".jobs.lock"}
_LEFT_OUT |= {f"{name}{log}" for name in COMPANIONS for log in ("", "-wal", "-shm", "-journal")}
_COMPRESSED = {".pdf", ".jpg", ".jpeg", ".png", ".xlsx", ".zip"}


def databases(root: Path) -> list[Path]:
    """Return the database of a lone exam, or the course's and then each assessment's. Some may be lost."""
    if not (root / "course.json").exists():
        return [Folder(root).database]
    folders = (Folder(path) for path in sorted(root.glob("assessments/*")))
    made = (folder for folder in folders if folder.exam_file.exists() or folder.database.exists())
    return [root / "course.db", *(folder.database for folder in made)]


def write_backup(root: Path, out: Path, is_wanted: Callable[[Path], bool] = lambda _: True) -> list[str]:
    """Write a zip that unzips to the folder, and return a sentence for each database that is damaged or lost.

    It has every change that was committed before it began. Nobody waits for it, and nothing is migrated.
    """
    faults: list[str] = []
    with replacing(out, private=True) as new, new_zip(new) as archive, TemporaryDirectory() as scratch:
        for folder in _folders(root):
            prefix = "" if folder == root else f"{folder.relative_to(root).as_posix()}/"
            # A database comes before the files that it names, such as scans and frozen templates.
            for database in filter(_was_made, (folder / name for name in COMPANIONS)):
                if fault := _add_store(archive, database, Path(scratch), prefix):
                    faults.append(fault)
            for path in filter(is_wanted, _listed(folder)):
                if not (out.exists() and path.resolve() == out.resolve()):
                    _add_file(archive, path, prefix + path.name)
    return faults


def _add_store(archive: ZipFile, database: Path, scratch: Path, prefix: str) -> str:
    """Add a database with its files, and return what is wrong with them, if anything is."""
    try:
        add_database(archive, database, scratch, prefix)
    except DamagedDatabase as error:
        add_as_it_is(archive, database, prefix)
        return str(error)
    try:
        expect_readable(database)
    except QuizgenError as error:
        return str(error)
    return ""


def _was_made(database: Path) -> bool:
    sign = "course.json" if database.name == "course.db" else HAS_MARKS
    return database.exists() or database.with_name(sign).exists()


def _add_file(archive: ZipFile, path: Path, name: str) -> None:
    """Add a file, unless it went in with its database or a job has deleted it meanwhile."""
    with suppress(FileNotFoundError):
        if path.is_file() and name not in archive.NameToInfo:
            archive.write(path, name, ZIP_STORED if path.suffix.lower() in _COMPRESSED else ZIP_DEFLATED)


def _folders(folder: Path, above: frozenset[Path] = frozenset()) -> Iterator[Path]:
    """Yield a folder and those within it. A link is followed, unless it leads in a circle."""
    if (place := folder.resolve()) not in above:
        yield folder
        for inner in filter(Path.is_dir, _listed(folder)):
            yield from _folders(inner, above | {place})


def _listed(folder: Path) -> list[Path]:
    with suppress(FileNotFoundError):
        return sorted(
            path for path in folder.iterdir() if not (path.name in _LEFT_OUT or path.suffix == PARTIAL)
        )
    return []


class Copier:
    """Takes the routine copies while a course or an exam is served."""

    def __init__(self, root: Path) -> None:
        self._root = root
        self.faults: dict[Path, str] = {}
        """Why a database could not be copied when that was last tried."""

    def start(self) -> None:
        threading.Thread(target=self._run, daemon=True).start()

    def copy_all(self, occasion: Occasion = "routine") -> None:
        """Copy each database or, as a routine, each that has changed. A damaged one displaces no copy."""
        faults = {}
        for database in databases(self._root):
            try:
                expect_readable(database)
                if occasion == "routine":
                    copy_if_changed(database)
                else:
                    take_copy(database, occasion)
            except (QuizgenError, OSError) as error:
                faults[database] = str(error)
                logging.getLogger(__name__).warning("No automatic copy was taken. %s", error)
        self.faults = faults

    def _run(self) -> None:
        time.sleep(_FIRST_WAIT)
        while True:
            self.copy_all()
            known = databases(self._root)
            for _ in range(MINUTES_BETWEEN_COPIES):
                time.sleep(60)
                # An assessment that has just been made does not wait for its first copy.
                if databases(self._root) != known:
                    break


def expect_readable(database: Path) -> None:
    """Refuse to copy a database that is lost, or an exam whose ``exam.json`` is lost or damaged."""
    if not _was_made(database):
        return
    if not (database.is_file() and database.stat().st_size):
        expect_sound(database)
    if database.name == "marks.db":
        folder = Folder(database.parent)
        # A file that the register was listed from is sound, and a large one is slow to parse.
        if folder.digest() != _listed_digest(database):
            folder.read()


def _listed_digest(database: Path) -> str | None:
    """Return the digest of the ``exam.json`` that a database knows, without migrating any table."""
    with connect(database, create=False) as connection:
        run = connection.execute
        if run("SELECT 1 FROM sqlite_master WHERE name = 'register'").fetchone():
            return next((str(row[0]) for row in run("SELECT value FROM register WHERE name = 'exam'")), None)
    return None
