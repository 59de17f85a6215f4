"""Writing an assessment's paper file, and keeping the covers that it can name."""

import os
from itertools import count
from pathlib import Path

import tomli_w

from quizgen.assessment.paper import FORMAT, Paper, read_paper
from quizgen.course.assessments import Assessment
from quizgen.course.folder import Course
from quizgen.course.uploads import safe_name
from quizgen.files.atomic import write_whole


def write_paper(assessment: Assessment, paper: Paper) -> None:
    """Write an assessment's paper file, with relative paths so that the course can be moved."""
    content = {"format": FORMAT} | paper.model_dump(exclude_defaults=True)
    home = assessment.folder.path
    for key, path in (("logo", paper.logo), ("cover", paper.cover)):
        if path:
            content[key] = _relative(path, home)
    if paper.bank:
        content["bank"] = [_relative(folder, home) for folder in paper.bank]
    slots = content.pop("question")
    tables = "".join(_table(slot) for slot in slots) if isinstance(slots, list) else ""
    write_whole(assessment.paper_file, tomli_w.dumps(content) + tables)


def paper_of(assessment: Assessment) -> Paper:
    """Return the paper in an assessment's paper file or, in a folder made elsewhere, the stored paper."""
    if assessment.paper_file.exists() or not assessment.is_made:
        return read_paper(assessment.paper_file)
    return assessment.folder.load().paper.with_files_in(assessment.folder.path)


def covers(course: Course) -> dict[str, Path]:
    """Return the institution's covers that have been uploaded, by name."""
    return {path.name: path for path in sorted((course.questions / "covers").glob("*.pdf"))}


def add_cover(course: Course, given_name: str, content: bytes, page: str) -> str:
    """Store a cover that can be printed at this page size, over no other, and return its name."""
    from quizgen.render.own_cover import printable_cover

    stem = safe_name(given_name, [".pdf"]).removesuffix(".pdf")
    printable_cover(content, f"{stem}.pdf", page)
    paths = (course.questions / "covers" / f"{stem}{f'-{n}' if n > 1 else ''}.pdf" for n in count(1))
    path = next(path for path in paths if not path.exists() or path.read_bytes() == content)
    write_whole(path, content)
    return path.name


def _table(slot: dict[str, object]) -> str:
    """Return a ``[[question]]`` table as the manual writes one.

    Left to itself, the library would put short ones on one line.
    """
    return "\n[[question]]\n" + tomli_w.dumps({"question": slot}).removeprefix("[question]\n")


def _relative(path: str, home: Path) -> str:
    try:
        return Path(os.path.relpath(home / path, home)).as_posix()
    except ValueError:  # On another drive.
        return path
