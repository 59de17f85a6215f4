"""The drop zone on Questions, and the report of what was imported."""

from flask import Blueprint, abort, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from quizgen.course.questions import question_files
from quizgen.errors import QuizgenError
from quizgen.web.site import course_site
from quizgen.web.staff.uploads import posted_batch

blueprint = Blueprint("importing", __name__, url_prefix="/questions/import")


@blueprint.post("")
def upload() -> ResponseReturnValue:
    from quizgen.course.imports import import_batch

    site, mark = course_site(), request.form.get("decimal_mark")
    try:
        batch = posted_batch()
        import_batch(site.course, batch, site.bank(), mark if mark in (".", ",") else None)
    except QuizgenError as error:
        abort(422, str(error))
    return redirect(url_for(".page", batch=batch), 303)


@blueprint.get("")
def page() -> ResponseReturnValue:
    from quizgen.course.imports import report

    course, batch = course_site().course, request.args.get("batch", "")
    try:
        outcome = report(course, batch)
    except QuizgenError:
        return redirect(url_for("course.editor.page"), 303)
    entries = outcome.by_template()
    return render_template(
        "course/imported.html",
        batch=batch,
        outcome=outcome,
        left_out=[entry for entry in entries if not entry.template],
        imported=sorted(
            (entry for entry in entries if entry.template),
            key=lambda entry: (not entry.faults, not entry.lost),
        ),
        present=question_files(course),
    )


@blueprint.post("/undo")
def undo() -> ResponseReturnValue:
    from quizgen.course.imports import undo_import

    try:
        undo_import(course_site().course, request.form.get("batch", ""))
    except QuizgenError as error:
        abort(422, str(error))
    return redirect(url_for("course.editor.page", removed=1), 303)
