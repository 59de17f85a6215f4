"""Making and withdrawing announcements."""

from flask import Blueprint, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from quizgen.errors import QuizgenError
from quizgen.store.announcements import LONGEST, announce, announcements, withdraw
from quizgen.store.policy import load_policy
from quizgen.web.context import served_exam

blueprint = Blueprint("announcing", __name__, url_prefix="/announcements")


@blueprint.get("")
def page(error: str = "") -> str:
    with served_exam().reading() as marks_db:
        made, policy = announcements(marks_db), load_policy(marks_db)
    return render_template(
        "lecturer/announcements.html", made=made, policy=policy, longest=LONGEST, error=error
    )


@blueprint.post("")
def make() -> ResponseReturnValue:
    try:
        with served_exam().writing() as marks_db:
            announce(marks_db, request.form.get("text", ""), early="early" in request.form)
    except QuizgenError as error:
        return page(str(error)), 422
    return redirect(url_for(".page", sent=1), 303)


@blueprint.post("/<int(max=1000000):number>/withdraw")
def take_back(number: int) -> ResponseReturnValue:
    with served_exam().writing() as marks_db:
        withdraw(marks_db, number)
    return redirect(url_for(".page"), 303)
