"""The files in a folder or a zip. A zip is read in memory, so no name in it can lead anywhere on the disk."""

import io
import lzma
import re
import zlib
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from itertools import islice
from pathlib import Path, PurePath, PurePosixPath
from zipfile import BadZipFile, ZipFile, ZipInfo

from quizgen import limits
from quizgen.files.tables.cells import BadTable

TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xlsb", ".xls", ".ods", ".html", ".htm")

_WORKBOOK_MEMBERS = {"[content_types].xml", "content.xml", "xl/workbook.xml", "xl/workbook.bin"}
_DAMAGE = (BadZipFile, zlib.error, lzma.LZMAError, EOFError, OSError, RuntimeError, ValueError)
_UTF8_NAME = 0x800


@dataclass(frozen=True)
class Member:
    name: PurePath
    """Its path within the folder or zip."""
    read: Callable[[], bytes]
    """Raises ``BadTable``."""


def file_bytes(path: Path) -> bytes:
    """A file's content, within the limit."""
    try:
        with path.open("rb") as file:
            data = file.read(min(path.stat().st_size or limits.FILE_BYTES, limits.FILE_BYTES) + 1)
    except OSError as error:
        raise BadTable(f"cannot be opened ({error.strerror or error}). Check the file's name.") from error
    _check_file(len(data))
    return data


def is_zip(source: Path | bytes) -> bool:
    """Whether this is a zip of files, and not a workbook, which is also a zip."""
    with suppress(*_DAMAGE), io.BytesIO(source) if isinstance(source, bytes) else source.open("rb") as file:
        if file.read(2) == b"PK":
            return _WORKBOOK_MEMBERS.isdisjoint(map(str.lower, ZipFile(file).namelist()))
    return False


def members(source: Path | bytes) -> Iterator[Member]:
    """The files of a folder or zip, in order, with those of any zip in it. Raises ``BadTable``."""
    budget = _Budget()
    is_folder = isinstance(source, Path) and source.is_dir()
    for member in (
        _in_folder(source, budget) if isinstance(source, Path) and is_folder else _in_zip(source, budget)
    ):
        inner = None
        if member.name.suffix.lower() == ".zip":
            with suppress(BadTable):
                inner = member.read()
        if inner and is_zip(inner):
            yield from (Member(member.name / packed.name, packed.read) for packed in _in_zip(inner, budget))
        else:
            yield member


class _Budget:
    """One allowance for a zip and all the zips in it."""

    def __init__(self) -> None:
        self._files = self._bytes = 0

    def spend(self, files: int, size: int) -> None:
        self._files += files
        self._bytes += size
        if self._files > limits.BUNDLED_FILES:
            raise BadTable(f"holds more than {limits.BUNDLED_FILES:,} files. Give the answers alone.")
        if self._bytes > limits.BUNDLED_BYTES:
            raise BadTable(
                f"unpacks to more than {limits.BUNDLED_BYTES // 10**6:,} MB of tables and zips, which is the "
                "limit. Unpack it, and give the folder."
            )


def _in_folder(folder: Path, budget: _Budget) -> Iterator[Member]:
    paths = sorted(islice(folder.rglob("*"), limits.BUNDLED_FILES + 1))
    budget.spend(len(paths), 0)
    for path in paths:
        if path.is_file() and not _is_litter(name := path.relative_to(folder)):
            yield Member(name, partial(file_bytes, path))


def _in_zip(source: Path | bytes, budget: _Budget) -> Iterator[Member]:
    try:
        archive = ZipFile(io.BytesIO(source) if isinstance(source, bytes) else source)
    except _DAMAGE as error:
        raise BadTable("is a damaged zip. Download it again.") from error
    with archive:
        entries = archive.infolist()
        # Photos and PDFs are never unpacked, so they cost nothing.
        read = (entry for entry in entries if entry.filename.lower().endswith((*TABLE_SUFFIXES, ".zip")))
        budget.spend(len(entries), sum(entry.file_size for entry in read))
        for entry in sorted(entries, key=lambda each: each.filename):
            if not entry.is_dir() and (name := _name(entry)).parts and not _is_litter(name):
                yield Member(name, partial(_unpack, archive, entry))


def _name(entry: ZipInfo) -> PurePath:
    name = entry.filename
    if not entry.flag_bits & _UTF8_NAME:
        # Many programs write UTF-8 without saying so.
        with suppress(UnicodeError):
            name = name.encode("cp437").decode()
    return PurePosixPath(*(part for part in re.split(r"[/\\:]", name) if part.strip(".")))


def _unpack(archive: ZipFile, entry: ZipInfo) -> bytes:
    _check_file(entry.file_size)
    try:
        with archive.open(entry) as file:
            return file.read(entry.file_size + 1)
    except _DAMAGE as error:
        raise BadTable("is damaged, or has a password. Unpack the zip, and give the folder.") from error


def _is_litter(name: PurePath) -> bool:
    return any(part.startswith((".", "~$", "__MACOSX")) for part in name.parts)


def _check_file(size: int) -> None:
    if size > limits.FILE_BYTES:
        raise BadTable(f"is larger than {limits.FILE_BYTES // 10**6} MB, which is the limit. Split the file.")
