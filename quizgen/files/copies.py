"""The automatic copies of a database, which are kept beside it with the files that it must agree with.

Each copy is a zip in ``automatic-copies/``. Its name gives its time and occasion, and its comment the rest.
"""

import json
import re
import shutil
import sqlite3
from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Literal, cast
from zipfile import ZIP_DEFLATED, BadZipFile, ZipFile, ZipInfo
from zlib import error as ZlibError

from filelock import FileLock

from quizgen.errors import QuizgenError
from quizgen.files.atomic import PRIVATE, replacing, write_whole
from quizgen.files.connections import borrowed
from quizgen.files.in_use import move

COPIES = "automatic-copies"
COMPANIONS = {"course.db": (), "marks.db": ("exam.json", "earlier/*")}
"""The databases that are copied, and the files that each must agree with."""
Occasion = Literal["routine", "asked", "upgrade", "restore", "damaged"]

_FORMAT = 1
_STAMP = "%Y%m%d-%H%M%S-%f"
_NAME = re.compile(r"(\d{8}-\d{6}-\d{6})-(routine|asked|upgrade|restore|damaged)\.zip")
_LOCK, _ERASURES = ".lock", ".erasures"
_NEWEST, _HOURS, _DAYS = 3, 3, 4
_ONE_UPGRADE = timedelta(minutes=10)
"""An upgrade is several migrations, and the copy from before the first stands for them all."""
_SPARE_BYTES = 200_000_000


class DamagedDatabase(QuizgenError):
    """A database is missing, or SQLite cannot read it whole."""


@dataclass(frozen=True, slots=True)
class Copy:
    path: Path
    time: datetime
    occasion: Occasion
    state: str
    """What ``state_of`` gave just before it was taken."""

    def unpack(self, folder: Path) -> None:
        try:
            with ZipFile(self.path) as archive:
                archive.extractall(folder)
        except (BadZipFile, ZlibError, EOFError) as error:
            raise QuizgenError(f"{self.path}: is damaged. Choose another copy.") from error


def copies_of(database: Path) -> list[Copy]:
    """Return a database's copies, the newest first. One from before a student was erased is never offered."""
    found, erasures = [], _erasures(folder := database.parent / COPIES)
    for path in sorted(folder.glob("*.zip"), reverse=True):
        with suppress(OSError, BadZipFile, ValueError, LookupError, TypeError), ZipFile(path) as archive:
            label, name = json.loads(archive.comment), _NAME.fullmatch(path.name)
            if name and label["format"] <= _FORMAT and label["erasures"] >= erasures:
                time = datetime.strptime(name[1], _STAMP).replace(tzinfo=UTC)
                found.append(Copy(path, time, cast(Occasion, name[2]), label["state"]))
    return found


def take_copy(database: Path, occasion: Occasion) -> Copy:
    """Copy what is committed, while others go on writing, and delete the copies that are no longer wanted.

    On the occasion ``damaged``, the files are kept as they are, for somebody to salvage.
    """
    with _held(database.parent / COPIES) as folder:
        _expect_room(database, spare=_SPARE_BYTES if occasion == "routine" else 0)
        time, state = datetime.now(UTC), "" if occasion == "damaged" else state_of(database)
        path = folder / f"{time:{_STAMP}}-{occasion}.zip"
        # A command that takes the exam's folder would sweep away a scratch file that lay any higher.
        with TemporaryDirectory(dir=folder, prefix=".making-") as scratch:
            with replacing(made := Path(scratch, "copy.zip"), private=True) as new, new_zip(new) as archive:
                label = {"format": _FORMAT, "erasures": _erasures(folder), "state": state}
                archive.comment = json.dumps(label).encode()
                if occasion == "damaged":
                    add_as_it_is(archive, database)
                else:
                    add_database(archive, database, Path(scratch))
            move(made, path)
        for old in _unwanted(copies_of(database)):
            with suppress(OSError):
                old.path.unlink()
    return Copy(path, time, occasion, state)


def copy_if_changed(database: Path) -> None:
    if state_of(database) not in [copy.state for copy in copies_of(database)[:1]]:
        take_copy(database, "routine")


def copy_before_migrating(database: Path) -> None:
    """Keep a database and its files as an earlier release left them. An exam may have no database yet."""
    if database.name in COMPANIONS:
        latest, lately = copies_of(database)[:1], datetime.now(UTC) - _ONE_UPGRADE
        if not any(copy.occasion == "upgrade" and copy.time > lately for copy in latest):
            take_copy(database, "upgrade")


def erase_copies(folder: Path) -> None:
    """Delete all that a folder of copies holds, and count that, so that none which is put back is offered."""
    with _held(folder):
        write_whole(folder / _ERASURES, f"{_erasures(folder) + 1}\n")
        for path in folder.iterdir():
            if path.is_dir() and not path.is_symlink():
                shutil.rmtree(path)
            elif path.name not in (_LOCK, _ERASURES):
                path.unlink()


def state_of(database: Path) -> str:
    """Return a text that changes with each transaction, and with the files beside the database."""
    count = 0
    if _exists(database):
        with _reading(database) as connection:
            (count,) = connection.execute("PRAGMA application_id").fetchone()
    return " ".join([str(count), *(str(path.stat().st_mtime_ns) for path in companions(database)[:1])])


def companions(database: Path) -> list[Path]:
    paths = (path for pattern in COMPANIONS[database.name] for path in sorted(database.parent.glob(pattern)))
    return list(filter(Path.is_file, paths))


def expect_sound(database: Path) -> None:
    """Raise ``DamagedDatabase`` unless the whole of the file can be read."""
    if not _exists(database):
        raise DamagedDatabase(f"{database}: is missing or empty.")
    with _reading(database) as connection:
        if connection.execute("PRAGMA quick_check(1)").fetchone() != ("ok",):
            raise DamagedDatabase(f"{database}: is damaged.")


def new_zip(path: Path) -> ZipFile:
    return ZipFile(path, "w", ZIP_DEFLATED, compresslevel=1, strict_timestamps=False)


def add_database(archive: ZipFile, database: Path, scratch: Path, prefix: str = "") -> None:
    """Add one whole state of a database to a zip, with its files as they were in that state."""
    snapshot, files = scratch / "snapshot", _contents(database)
    if _exists(database):
        before = None
        while files != before:
            snapshot.unlink(missing_ok=True)
            snapshot.touch(PRIVATE)
            with _reading(database) as connection, closing(sqlite3.connect(snapshot)) as target:
                connection.backup(target)
                if target.execute("PRAGMA quick_check(1)").fetchone() != ("ok",):
                    raise DamagedDatabase(f"{database}: is damaged.")
            before, files = files, _contents(database)
        archive.write(snapshot, prefix + database.name)
    _add_contents(archive, files, prefix)


def add_as_it_is(archive: ZipFile, database: Path, prefix: str = "") -> None:
    """Add the bytes of a database that SQLite cannot copy, with its log and its files."""
    for path in filter(Path.is_file, (database, database.with_name(f"{database.name}-wal"))):
        archive.write(path, prefix + path.name)
    _add_contents(archive, _contents(database), prefix)


def _add_contents(archive: ZipFile, files: Mapping[str, bytes], prefix: str) -> None:
    for name, content in files.items():
        member = ZipInfo(prefix + name, datetime.now().astimezone().timetuple()[:6])
        member.external_attr = (0o100000 | PRIVATE) << 16
        archive.writestr(member, content, ZIP_DEFLATED, 1)


def _contents(database: Path) -> dict[str, bytes]:
    found = {}
    for path in companions(database):
        with suppress(FileNotFoundError):
            found[path.relative_to(database.parent).as_posix()] = path.read_bytes()
    return found


def _unwanted(copies: Sequence[Copy]) -> list[Copy]:
    """Return the copies to delete. Copies from before an upgrade, and damaged files, are always kept."""
    kept = {copy for copy in copies if copy.occasion in ("upgrade", "damaged")}
    for occasion in ("routine", "asked", "restore"):
        kept.update([copy for copy in copies if copy.occasion == occasion][:_NEWEST])
    for period, count in (("%Y%m%d%H", _HOURS), ("%Y%m%d", _DAYS)):
        last_of: dict[str, Copy] = {}
        for copy in copies:
            if copy.occasion == "routine":
                last_of.setdefault(copy.time.strftime(period), copy)
        kept.update(list(last_of.values())[:count])
    return [copy for copy in copies if copy not in kept]


def _expect_room(database: Path, spare: int) -> None:
    """Refuse a copy that could fill the disk, since students' answers need it more."""
    size = sum(path.stat().st_size for path in (database, *companions(database)) if path.exists())
    if shutil.disk_usage(database.parent).free < 2 * size + spare:
        raise QuizgenError(f"{database}: the disk has too little room for a copy of it. Free some space.")


def _exists(database: Path) -> bool:
    return database.is_file() and bool(database.stat().st_size)


def _erasures(folder: Path) -> int:
    try:
        return int((folder / _ERASURES).read_bytes())
    except (FileNotFoundError, NotADirectoryError, ValueError):
        return 0


@contextmanager
def _reading(database: Path) -> Iterator[sqlite3.Connection]:
    try:
        with borrowed(database) as connection:
            yield connection
    except sqlite3.DatabaseError as error:
        if error.sqlite_errorcode & 0xFF in (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB):
            raise DamagedDatabase(f"{database}: is damaged ({error}).") from error
        raise QuizgenError(
            f"{database}: cannot be copied ({error}). Check that the disk has room."
        ) from error


@contextmanager
def _held(folder: Path) -> Iterator[Path]:
    """Hold a folder of copies, and clear away what a kill left half made."""
    try:
        folder.mkdir(mode=0o700, exist_ok=True)
        with FileLock(folder / _LOCK):
            for scratch in folder.glob(".making-*"):
                shutil.rmtree(scratch, ignore_errors=True)
            yield folder
    except OSError as error:
        raise QuizgenError(
            f"{folder}: cannot be written ({error.strerror or error}). Check that the disk has room and "
            "that the folder is writable."
        ) from error
