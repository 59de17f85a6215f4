"""Knowing quizgen's own files when they are handed back as answers."""

import io
import zipfile
import zlib
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from pathlib import Path

from quizgen.cures import cure
from quizgen.errors import QuizgenError
from quizgen.files.bundles import file_bytes, is_zip, members
from quizgen.files.tables.cells import BadTable
from quizgen.files.tables.reading import heading, read_tables

_REVIEW = "a review sheet"
_KEY = "an exam's key"
_SIGNS = {
    _REVIEW: ("read as", "marks", "item"),
    "a sheet of marks": ("unmarked", "status", "total", "max"),
    "a list of the marks that a regrade moved": ("old verdict", "new verdict"),
    _KEY: ("template", "value", "low", "high"),
}
"""The headings that tell each file. The first is rare enough to search for before the file is parsed."""
_OWN_NAMES = ("key", "marks", "review", "gradebook", "regrade")
_HEAD = 1 << 18


def sort_out(paths: Sequence[Path]) -> tuple[list[Path], list[Path]]:
    """The files of answers, and the review sheets. A key that is named by itself counts as answers."""
    answers: list[Path] = []
    reviews: list[Path] = []
    for path in paths:
        if is_bundle := path.is_dir() or is_zip(path):
            _expect_answers_alone(path)
        kind = None if is_bundle else _kind(path, partial(file_bytes, path))
        if kind not in (None, _KEY, _REVIEW):
            raise QuizgenError(
                f"{path}: is {kind} that quizgen wrote, and holds no answers. Nothing was changed. "
                + cure("change_marks")
            )
        (reviews if kind == _REVIEW else answers).append(path)
    return answers, reviews


def _expect_answers_alone(folder: Path) -> None:
    # The reader of answers says what is wrong with a zip.
    with suppress(BadTable):
        for member in members(folder):
            name = member.name.name
            named = name.lower().startswith(_OWN_NAMES)
            if (
                kind := "an exam"
                if name == "exam.json"
                else named and _kind(folder / member.name, member.read)
            ):
                raise QuizgenError(
                    f"{folder}: holds {kind} ({member.name}), which must not be read as answers. Nothing was "
                    "changed. Name the file of answers, or a folder that holds answers alone."
                )


def _kind(path: Path, read: Callable[[], bytes]) -> str | None:
    try:
        start = _start(read()).replace(b"\0", b"").lower()
        if not any(signs[0].encode() in start for signs in _SIGNS.values()):
            return None
        tables = read_tables(path, lambda row: _kind_of(row) is not None, read=read)
    except (QuizgenError, BadTable, OSError, zipfile.BadZipFile, zlib.error, RuntimeError, EOFError):
        # The reader of answers says what is wrong with it.
        return None
    return next((_kind_of(table.header) for table in tables if table.header), None)


def _kind_of(row: list[str]) -> str | None:
    headings = set(map(heading, row))
    return next((kind for kind, signs in _SIGNS.items() if headings.issuperset(signs)), None)


def _start(data: bytes) -> bytes:
    if not data.startswith(b"PK"):
        return data[:_HEAD]
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return b"".join(archive.open(name).read(_HEAD) for name in archive.namelist()[:40])
