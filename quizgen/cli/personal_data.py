"""What ``quizgen candidates`` does with ``--erase`` and ``--export``."""

from contextlib import nullcontext
from pathlib import Path

import click

from quizgen.cli.console import harmless, progress_bars, warn
from quizgen.course.folder import course_around, open_course
from quizgen.course.personal_data import erasing
from quizgen.course.personal_data.export import write_export
from quizgen.course.personal_data.finding import class_labels, course_at, traces_of
from quizgen.course.site import CourseSite
from quizgen.course.worker import jobs_lock, work
from quizgen.errors import QuizgenError
from quizgen.operations.visibility import OpenWork
from quizgen.store.folder import Folder


def erase(folder: Path, who: str, *, yes: bool) -> None:
    root = _root(folder)
    if who not in erasing.unfinished_ids(root):
        traces = traces_of(root, who)
        student = next(one for one in class_labels(root) if one.key in traces.keys)
        whom = " ".join(filter(None, [student.described(), student.email]))
        lines = [
            f"Erasing {whom} from {root}:",
            *(f"  {line}" for line in erasing.what_will_go(root, traces)),
        ]
        click.echo(harmless("\n".join(lines)))
        if not yes:
            raise QuizgenError("Nothing has been erased. To go ahead, run this again with --yes.")
        erasing.begin(root, traces)
    course = course_at(root)
    with jobs_lock(course) if course else nullcontext(), progress_bars() as progress:
        left = erasing.finish(root, progress)
    if course:
        work(course)
    for line in left:
        warn(line)
    if left:
        click.echo("The student is erased, but for what is listed above.")
    else:
        click.echo("The student is erased. A search of the folder found nothing left.")


def export(folder: Path, who: str, out: Path | None, *, with_notes: bool) -> None:
    root = _root(folder)
    if out is None or out.suffix.lower() != ".zip":
        raise QuizgenError("Say where the export goes, as in --out student.zip.")
    open_work = CourseSite(course).open_work() if (course := course_at(root)) else OpenWork()
    for line in write_export(root, traces_of(root, who), out, open_work, with_notes=with_notes):
        warn(line)
    click.echo(harmless(f"Wrote {out}. Read it before you hand it over."))


def _root(folder: Path) -> Path:
    """Return the course that the folder is or lies in, or else the lone exam's folder."""
    if (folder / "course.json").exists():
        return open_course(folder).path
    Folder(folder).expect_exam()
    if course := course_around(folder):
        warn("This folder is in a course, so this applies to the whole course.")
    return course.path if course else folder.resolve()
