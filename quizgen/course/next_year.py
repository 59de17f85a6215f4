"""Making next year's course from this one: its questions, papers and scheme, and none of its people.

Only what is named here is copied, so nothing that a course stores of its students can come along. A paper
file holds no seed, and so each paper gets a new one when it is made.
"""

import shutil
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

from quizgen.course.assessments import Assessment, assessments, save_assessment
from quizgen.course.board.scheme_file import scheme_path
from quizgen.course.folder import Course, open_course, save_setting, setting
from quizgen.course.papers import paper_of, write_paper
from quizgen.errors import QuizgenError
from quizgen.files.atomic import PARTIAL
from quizgen.files.connections import close_idle
from quizgen.files.in_use import move
from quizgen.progress import Notify
from quizgen.store.folder import Folder

_SETTINGS = ("title", "zone", "practice own")
_SOURCE = "copied from"
"""The setting by which the same request, made again, is known to be done."""


def copy_course(old_path: Path, new_path: Path, notify: Notify) -> bool:
    """Make the new course, whole or not at all. Return False if it has been made from this one before."""
    if not (old_path / "course.json").is_file():
        raise QuizgenError(f"{old_path}: is not a course’s folder. Give the folder of last year’s course.")
    old, new_path = open_course(old_path), new_path.resolve()
    if new_path.is_relative_to(old.path):
        raise QuizgenError(
            f"{new_path}: lies within the course that it would copy. Choose a folder beside it."
        )
    if new_path.exists() and not (new_path.is_dir() and not any(new_path.iterdir())):
        if (new_path / "course.json").is_file():
            with open_course(new_path).database() as database:
                if setting(database, _SOURCE) == str(old.path):
                    return False
        raise QuizgenError(f"{new_path}: is already there, so nothing was copied. Choose a new name.")
    new_path.parent.mkdir(parents=True, exist_ok=True)
    # The scratch folder is as deep as the new one, so that paths which lead out of it stay right.
    with TemporaryDirectory(PARTIAL, ".", new_path.parent, ignore_cleanup_errors=True) as scratch:
        _fill(open_course(Path(scratch)), old, notify)
        close_idle(Path(scratch))
        if new_path.exists():
            new_path.rmdir()
        move(Path(scratch), new_path)
    return True


def _fill(new: Course, old: Course, notify: Notify) -> None:
    left_out = shutil.ignore_patterns("__pycache__", f".*{PARTIAL}")
    shutil.copytree(
        old.questions, new.questions, ignore=left_out, dirs_exist_ok=True, ignore_dangling_symlinks=True
    )
    if scheme_path(old).is_file():
        shutil.copyfile(scheme_path(old), scheme_path(new))
    with old.database() as source, new.writing() as database:
        for name in _SETTINGS:
            save_setting(database, name, setting(source, name))
        save_setting(database, _SOURCE, str(old.path))
        for assessment in assessments(old, source).values():
            copy = replace(assessment, folder=Folder(new.assessments / assessment.name))
            try:
                copy_paper(assessment, copy, old, new, notify)
            except QuizgenError as error:
                notify(f"{assessment.title} was left out. {error}")
            else:
                save_assessment(database, copy)


def copy_paper(
    assessment: Assessment,
    copy: Assessment,
    old: Course,
    new: Course,
    notify: Notify,
    *,
    keep_date: bool = False,
) -> None:
    """Write an assessment's paper, with its logo and cover, into a draft of the same course or another."""
    paper = paper_of(assessment)
    copy.folder.path.mkdir(exist_ok=True)

    def among_questions(path: Path) -> Path | None:
        return new.questions / path.relative_to(old.questions) if path.is_relative_to(old.questions) else None

    def own_file(name: str | None) -> str | None:
        if not name or not (path := Path(name)).is_file():
            return name
        return str(among_questions(path) or shutil.copyfile(path, copy.folder.path / path.name))

    bank = [among_questions(Path(folder)) or Path(folder) for folder in paper.bank]
    for folder in bank:
        if not folder.is_relative_to(new.path):
            notify(f"{assessment.title} still takes questions from {folder}, which was not copied.")
    changes = {
        "date": paper.date if keep_date else "",
        "logo": own_file(paper.logo),
        "bank": list(map(str, bank)),
    }
    changes["cover"] = own_file(paper.cover)
    write_paper(copy, paper.model_copy(update=changes))
