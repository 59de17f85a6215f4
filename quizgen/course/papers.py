"""Writing an assessment's paper file."""

import os
from pathlib import Path

import tomli_w

from quizgen.assessment.paper import FORMAT, Paper, read_paper
from quizgen.course.assessments import Assessment
from quizgen.files.atomic import write_whole


def write_paper(assessment: Assessment, paper: Paper) -> None:
    """Paths are written as relative, so that the course can be moved."""
    content = {"format": FORMAT} | paper.model_dump(exclude_defaults=True)
    home = assessment.folder.path
    if paper.logo:
        content["logo"] = _relative(paper.logo, home)
    if paper.bank:
        content["bank"] = [_relative(folder, home) for folder in paper.bank]
    slots = content.pop("question")
    tables = "".join(_table(slot) for slot in slots) if isinstance(slots, list) else ""
    write_whole(assessment.paper_file, tomli_w.dumps(content) + tables)


def paper_of(assessment: Assessment) -> Paper:
    """Its paper file or, in an exam folder that was made elsewhere, the paper that it stores."""
    if assessment.paper_file.exists() or not assessment.is_made:
        return read_paper(assessment.paper_file)
    paper = assessment.folder.load().paper
    return paper.model_copy(update={"logo": paper.logo and str(assessment.folder.path / paper.logo)})


def _table(slot: dict[str, object]) -> str:
    """As the manual writes a question. Left to itself, the library would put short ones on one line."""
    return "\n[[question]]\n" + tomli_w.dumps({"question": slot}).removeprefix("[question]\n")


def _relative(path: str, home: Path) -> str:
    try:
        return Path(os.path.relpath(home / path, home)).as_posix()
    except ValueError:  # On another drive.
        return path
