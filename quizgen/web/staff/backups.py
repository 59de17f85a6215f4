"""Downloading the whole course, and restoring one of its automatic copies."""

from collections.abc import Sequence
from datetime import UTC, datetime
from pathlib import Path

from flask import Blueprint, Response, abort, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from quizgen.assessment.policy import Policy
from quizgen.course.assessments import assessments
from quizgen.course.backups import (
    MINUTES_BETWEEN_COPIES,
    OCCASIONS,
    TIME,
    databases,
    expect_readable,
    write_backup,
)
from quizgen.course.job_queue import jobs_of
from quizgen.course.restoring import find_copy, restore
from quizgen.errors import QuizgenError
from quizgen.files.copies import copies_of
from quizgen.files.names import Stems
from quizgen.web.confirming import confirm
from quizgen.web.context import context
from quizgen.web.sending import send_written
from quizgen.web.site import course_site

blueprint = Blueprint("backups", __name__, url_prefix="/backups")


@blueprint.get("")
def page() -> str:
    site, stores = course_site(), _stores()
    with site.course.database() as database:
        jobs = [job for job in jobs_of(database, "") if job.is_active or job.error]
    return render_template(
        "course/backups.html",
        stores=[(name, title, copies_of(path), _fault(path)) for name, (title, path) in stores.items()],
        jobs=jobs,
        shown=_shown,
        occasions=OCCASIONS,
        minutes=MINUTES_BETWEEN_COPIES,
        path=site.course.path,
    )


@blueprint.get("/course.zip")
def download() -> Response:
    root, today = course_site().course.path, Policy(zone=context().zone).local(datetime.now(UTC))
    name = f"{Stems().claim(root.name)}-backup-{today:%Y-%m-%d-%H%M}.zip"
    return send_written(name, lambda path: write_backup(root, path))


@blueprint.post("/copy")
def copy_now() -> ResponseReturnValue:
    course_site().copier.copy_all("asked")
    return redirect(url_for(".page", copied=1), 303)


@blueprint.post("/restore", endpoint="restore")
def restore_copy() -> ResponseReturnValue:
    site, name = course_site(), request.form.get("of", "")
    title, database = _stores().get(name) or abort(404)
    copy = find_copy(database, request.form.get("copy", ""))

    def ask(consequences: Sequence[str]) -> None:
        question = f"Restore {title if name else 'the class'} as it was on {_shown(copy.time)}?"
        confirm(question, consequences, "Restore it", url_for(".page"))

    with site.lock:
        restore(site.course, database, copy, ask)
    site.copier.faults.pop(database, None)
    site.forget_all()
    site.runner.wake()
    return redirect(url_for(".page", restored=name, copy=copy.path.stem), 303)


def _stores() -> dict[str, tuple[str, Path]]:
    """Return each database with its title, by its assessment's name. The class's name is empty."""
    course = course_site().course
    with course.database() as database:
        titles = {name: assessment.title for name, assessment in assessments(course, database).items()}
    own, *others = databases(course.path)
    return {"": ("The class", own)} | {
        (name := path.parent.name): (titles.get(name, name), path) for path in others
    }


def _fault(database: Path) -> str:
    try:
        expect_readable(database)
    except QuizgenError as error:
        return str(error)
    return course_site().copier.faults.get(database, "")


def _shown(time: datetime) -> str:
    return f"{Policy(zone=context().zone).local(time):{TIME}}"
