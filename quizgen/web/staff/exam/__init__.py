"""The lecturer's pages. Every one of them is behind the secret, but for the sign-in."""

from flask import Blueprint, g, render_template
from flask.typing import ResponseReturnValue

from quizgen.errors import QuizgenError
from quizgen.web.site import served_exam
from quizgen.web.staff.exam import announcing, keying, overview, queue, results, scans, sign_in, times

blueprint = Blueprint("lecturer", __name__, url_prefix="/lecturer")
blueprint.before_request(sign_in.expect_lecturer)
for _module in (sign_in, overview, times, announcing, keying, scans, queue, results):
    blueprint.register_blueprint(_module.blueprint)


@blueprint.context_processor
def _exam() -> dict[str, object]:
    return {"exam": served_exam().edition().exam} if "lecturer" in g else {}


@blueprint.errorhandler(QuizgenError)
def _explain(error: QuizgenError) -> ResponseReturnValue:
    if "lecturer" not in g:
        return render_template("error.html", title="Not available", message="The exam cannot be read."), 503
    return render_template("lecturer/refused.html", message=str(error)), 409
