"""Files that the lecturer drops in. Each batch waits in a folder with a random name until it is read."""

import re
import secrets
import shutil
import time
from collections.abc import Collection
from pathlib import Path, PureWindowsPath
from typing import IO

from quizgen import limits
from quizgen.course.folder import Course
from quizgen.errors import QuizgenError, listed
from quizgen.files.bundles import TABLE_SUFFIXES
from quizgen.files.names import Stems

TABLES = (*TABLE_SUFFIXES, ".zip")
SCANS = (".pdf", ".jpg", ".jpeg", ".png", ".tif", ".tiff", ".webp", ".bmp")
QUESTIONS = (".xml", ".qti", ".zip", ".imscc", ".gift", ".txt", ".tex", ".docx")
PICTURES = (".png", ".jpg", ".jpeg", ".svg")
_BATCH = re.compile("[0-9a-f]{32}")
_KEPT_SECONDS = 7 * 24 * 3600


def safe_name(given: str, suffixes: Collection[str]) -> str:
    """What is harmless of a file's name, so that messages can still use it.

    >>> safe_name("../../Class list (2).CSV", [".csv"])
    'Class-list-2.csv'
    """
    name = PureWindowsPath(given)
    if (suffix := name.suffix.lower()) not in suffixes:
        raise QuizgenError(
            f"“{name.name[:80]}” is not taken here. The kinds of file that are: {listed(suffixes, None)}."
        )
    return Stems().claim("-".join(re.findall(r"[^\W_]+", name.stem))[:40].strip("-") or "file") + suffix


def new_batch(course: Course) -> str:
    for old in course.incoming.glob("*"):
        if _BATCH.fullmatch(old.name) and old.stat().st_mtime < time.time() - _KEPT_SECONDS:
            clear_batch(course, old.name)
    (course.incoming / (batch := secrets.token_hex(16))).mkdir(0o700, parents=True)
    return batch


def store_part(course: Course, batch: str, number: int, name: str, start: int, part: IO[bytes]) -> None:
    """Put ``part`` in the batch's file ``number``, from byte ``start`` on. A part can be sent again."""
    path = (
        _place(course, batch)
        / f"{number:05}"
        / safe_name(name, dict.fromkeys((*TABLES, *SCANS, *QUESTIONS, *PICTURES)))
    )
    if not 0 <= start <= (path.stat().st_size if path.exists() else 0) or not 0 <= number < limits.SCAN_PAGES:
        raise QuizgenError("Part of the file was lost on the way. Choose it again.")
    path.parent.mkdir(exist_ok=True)
    with path.open("r+b" if start else "wb") as file:
        file.seek(start)
        shutil.copyfileobj(part, file)
        size = file.tell()
    if size > limits.DROPPED_BYTES:
        clear_batch(course, batch)
        raise QuizgenError(f"{path.name} is over {limits.DROPPED_BYTES // 10**6:,} MB. Split it.")


def batch_files(course: Course, batch: str) -> list[Path]:
    if not (files := sorted(_place(course, batch).glob("*/*"))):
        raise QuizgenError("No file was chosen. Choose one, and try again.")
    return files


def clear_batch(course: Course, batch: str) -> None:
    if _BATCH.fullmatch(batch):
        shutil.rmtree(course.incoming / batch, ignore_errors=True)


def _place(course: Course, batch: str) -> Path:
    if not (_BATCH.fullmatch(batch) and (course.incoming / batch).is_dir()):
        raise QuizgenError(
            "That file has been used already, or cleared away. If you still need it, choose it again."
        )
    return course.incoming / batch
