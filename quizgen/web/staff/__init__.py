"""The lecturer's pages of a course."""

from flask import Blueprint, jsonify, render_template, request
from flask.typing import ResponseReturnValue

from quizgen.errors import QuizgenError
from quizgen.web.context import context
from quizgen.web.site import tidied
from quizgen.web.staff import (
    assessment,
    backups,
    blind_marking,
    board,
    builder,
    class_list,
    editor,
    home,
    homework,
    importing,
    jobs,
    lms,
    mail,
    personal_data,
    practice,
    randomising,
    second_marking,
    settings,
    sitters,
    uploads,
)

blueprint = Blueprint("course", __name__)
for _module in (
    class_list,
    builder,
    assessment,
    board,
    jobs,
    lms,
    mail,
    uploads,
    editor,
    randomising,
    home,
    homework,
    importing,
    practice,
    settings,
    backups,
    second_marking,
    blind_marking,
    sitters,
    personal_data,
):
    blueprint.register_blueprint(_module.blueprint)


@blueprint.errorhandler(QuizgenError)
def _explain(error: QuizgenError) -> ResponseReturnValue:
    return _refused(str(error), 409)


@blueprint.errorhandler(OSError)
def _explain_disk(error: OSError) -> ResponseReturnValue:
    place = f"{error.filename}: " if error.filename else ""
    return _refused(
        f"The server could not store or read a file ({place}{error.strerror or error}). Check that its disk "
        "has room and that the course’s folder is writable, then try again.",
        507,
    )


def _refused(message: str, status: int) -> ResponseReturnValue:
    if request.accept_mimetypes.best == "application/json":
        return jsonify(error=tidied(message)), status
    # A form that could not be read is refused before it is known who sent it.
    page = "course/refused.html" if context().member else "error.html"
    return render_template(page, title="That could not be done", message=message), status
