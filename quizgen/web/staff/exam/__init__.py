"""The lecturer's pages. Every one of them is behind the secret, but for the sign-in."""

from flask import Blueprint, render_template
from flask.typing import ResponseReturnValue

from quizgen.errors import QuizgenError
from quizgen.web import sign_in
from quizgen.web.context import context, served_exam
from quizgen.web.staff.exam import (
    announcing,
    appeals,
    history,
    keying,
    mistakes,
    overview,
    queue,
    register,
    report,
    results,
    scans,
    times,
    trial,
)

blueprint = Blueprint("lecturer", __name__, url_prefix="/lecturer")
blueprint.register_blueprint(sign_in.by_form)
for _module in (
    overview,
    times,
    announcing,
    keying,
    scans,
    trial,
    queue,
    mistakes,
    results,
    report,
    history,
    appeals,
    register,
):
    blueprint.register_blueprint(_module.blueprint)


@blueprint.context_processor
def _exam() -> dict[str, object]:
    return {"exam": served_exam().loaded().exam} if context().member and context().served else {}


@blueprint.errorhandler(QuizgenError)
def _explain(error: QuizgenError) -> ResponseReturnValue:
    if not context().member:
        return render_template("error.html", title="Not available", message="The exam cannot be read."), 503
    return render_template("lecturer/refused.html", message=str(error)), 409
