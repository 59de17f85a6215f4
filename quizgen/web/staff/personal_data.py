"""Exporting one student's data, and erasing it."""

from flask import Blueprint, Response, abort, redirect, request, url_for
from flask.typing import ResponseReturnValue

from quizgen.course.students import Student, everyone
from quizgen.files.names import Stems
from quizgen.web.confirming import confirm
from quizgen.web.sending import send_written
from quizgen.web.site import course_site
from quizgen.web.staff.exam.policy_changes import withdrawal_consequences

blueprint = Blueprint("personal_data", __name__, url_prefix="/class/student")


@blueprint.get("/export.zip")
def export() -> Response:
    from quizgen.course.personal_data.export import write_export
    from quizgen.course.personal_data.finding import traces_of

    site, student = course_site(), _named() or abort(404)
    root, with_notes = site.course.path, "notes" in request.args
    return send_written(
        f"{Stems().claim(student.id)}.zip",
        lambda path: write_export(
            root, traces_of(root, student.id), path, site.open_work(), with_notes=with_notes
        ),
    )


@blueprint.post("/erase")
def erase() -> ResponseReturnValue:
    from quizgen.course.personal_data import erasing
    from quizgen.course.personal_data.finding import traces_of

    site = course_site()
    # A form that is sent again finds nobody, or somebody who has taken the ID since.
    if (student := _named()) and request.form.get("key", student.key) == student.key:
        traces = traces_of(site.course.path, student.id)
        if "ask" in request.form:
            said = [*withdrawal_consequences([student.id]), *erasing.what_will_go(site.course.path, traces)]
            back = url_for("course.class.student", candidate=student.id)
            confirm(f"Erase {student.as_candidate().described()}?", said, "Erase them for good", back)
        with site.lock:
            erasing.begin(site.course.path, traces)
        site.runner.wake()
    return redirect(url_for("course.class.page"), 303)


def _named() -> Student | None:
    with course_site().course.database() as database:
        return everyone(database).get(request.values.get("candidate", ""))
