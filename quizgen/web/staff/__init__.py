"""The lecturer's pages of a course."""

from flask import Blueprint, render_template
from flask.typing import ResponseReturnValue

from quizgen.errors import QuizgenError
from quizgen.web.staff import (
    assessment,
    builder,
    class_list,
    editor,
    gradebook,
    homework,
    jobs,
    lms,
    practice,
    randomising,
    settings,
    uploads,
)

blueprint = Blueprint("course", __name__)
for _module in (
    class_list,
    builder,
    assessment,
    jobs,
    lms,
    uploads,
    editor,
    randomising,
    gradebook,
    homework,
    practice,
    settings,
):
    blueprint.register_blueprint(_module.blueprint)


@blueprint.errorhandler(QuizgenError)
def _explain(error: QuizgenError) -> ResponseReturnValue:
    return render_template("course/refused.html", message=str(error)), 409
