"""Arguments that several commands share."""

from collections.abc import Callable
from contextlib import suppress
from functools import wraps
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from quizgen.errors import QuizgenError

if TYPE_CHECKING:
    from quizgen.course.site import CourseSite

PATH = click.Path(path_type=Path)

_Command = Callable[..., None]


def trust_option(command: _Command) -> _Command:
    """``--trust``, for a command whose exam is its ``folder`` or its ``out``."""

    @click.option("--trust", is_flag=True, help="Run the templates in an exam that someone else made.")
    @wraps(command)
    def trusting(*arguments: Any, trust: bool, **options: Any) -> None:
        if trust and (path := options.get("folder") or options.get("out")):
            from quizgen.cli.console import warn
            from quizgen.store.folder import Folder
            from quizgen.store.freezing import trust_exam

            if Folder(path).exam_file.is_file():
                trust_exam(Folder(path).load(), warn)
        _follow_course(options.get("folder") or options.get("out"))
        command(*arguments, **options)

    return trusting


def _follow_course(folder: Path | None) -> None:
    """Bring an assessment's folder into step with its course, which a job may have kept it from."""
    if folder and folder.resolve().parent.name == "assessments" and (folder / "exam.json").exists():
        from quizgen.course.folder import course_around
        from quizgen.course.following import assessment_at, follow

        # Whatever is wrong with the folder, the command itself says so.
        with suppress(QuizgenError):
            if (course := course_around(folder)) and (assessment := assessment_at(course, folder)):
                follow(course, assessment)


def course_at(path: Path) -> "CourseSite":
    """Return the course in a folder, with any exam folders that were put among its assessments by hand."""
    from quizgen.course.assessments import adopt_folders
    from quizgen.course.folder import open_course
    from quizgen.course.site import CourseSite

    if not (path / "course.json").is_file():
        raise QuizgenError(f"{path}: is not a course. Give the folder that `quizgen course` made.")
    site = CourseSite(open_course(path))
    with site.course.database() as database:
        adopt_folders(site.course, database)
    return site


def folder_argument(command: _Command) -> _Command:
    return click.argument("folder", metavar="DIR", type=PATH)(trust_option(command))


def reason_option(command: _Command) -> _Command:
    """``--reason``, for a command that can move a mark and otherwise needs none."""

    @click.option("--reason", default="", metavar="TEXT", help="Why, if the marks have been signed off.")
    @wraps(command)
    def explained(*arguments: Any, reason: str, **options: Any) -> None:
        from quizgen.store.events import reasons_from

        with reasons_from(lambda: reason):
            command(*arguments, **options)

    return explained


bank_option = click.option(
    "--bank", multiple=True, metavar="DIR", type=PATH, help="A folder of your own templates. Can be repeated."
)

id_column_option = click.option(
    "--id-column", metavar="HEADING", help="The column that holds the candidates' IDs: its heading or letter."
)

encoding_option = click.option("--encoding", metavar="NAME", help="A text file's encoding, such as cp1250.")

json_option = click.option("--json", "as_json", is_flag=True, help="Print JSON, and nothing else.")
