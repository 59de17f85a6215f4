"""One attempt at homework. It is written, saved and submitted by the views of an online exam."""

from typing import Any

from flask import Blueprint, abort, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from quizgen.course.homework.attempts import attempts_of
from quizgen.store.policy import load_policy
from quizgen.web.answer_form import Received, paper_page, unreadable
from quizgen.web.attempt_context import AttemptContext, visiting
from quizgen.web.context import context, this_student
from quizgen.web.course.homework.progress import Progress, progress
from quizgen.web.course.homework.secrecy import Secrecy, secrecy
from quizgen.web.questions import data_sheet
from quizgen.web.site import course_site
from quizgen.web.student import exam as candidate
from quizgen.web.student.homework import this_homework
from quizgen.web.student.marked import marked_cards

blueprint = Blueprint("attempt", __name__, url_prefix="/homework/<assessment>/<int:attempt>")


@blueprint.url_value_preprocessor
def _take_number(_: str | None, values: dict[str, Any] | None) -> None:
    """The views are an exam's, which take a token and know of no attempts."""
    if values is not None:
        context().url_values["attempt"] = values.pop("attempt")
        values["token"] = context().url_values["token"]


@blueprint.before_request
def _expect_turn() -> ResponseReturnValue | None:
    context().served = served = this_homework()
    exam, who = served.loaded().exam, this_student().id
    with served.reading() as marks_db:
        policy = load_policy(marks_db)
        attempts = attempts_of(marks_db, exam, policy, who)
    if 1 <= context().url_values["attempt"] <= len(attempts):
        return None
    if request.method == "POST":
        why = "The due date has passed" if policy.phase(who) == "closed" else "This attempt is not open"
        abort(409, f"{why}, so nothing was saved.")
    return redirect(url_for("student.homework.page"))


@blueprint.get("", strict_slashes=False)
def paper(token: str) -> ResponseReturnValue:
    with visiting(token) as visit:
        if visit.can_write:
            return paper_page(visit, Received(), unreadable(visit) if "check" in request.args else {})
    now = secrecy(course_site())
    with visiting(token) as visit:
        return _outcome(visit, progress(visit.loaded, visit.work.marks_db, this_student().id, now), now)


@blueprint.post("/close")
def close(token: str) -> ResponseReturnValue:
    """Submit an attempt that the due date cut short. Its answers stay as they were."""
    with visiting(token, writing=True) as visit:
        if visit.phase == "closed" and not visit.receipt:
            visit.work.submit()
    return redirect(url_for(".paper"), 303)


def _outcome(visit: AttemptContext, mine: Progress, now: Secrecy) -> str:
    marks = mine.marks.get(context().url_values["attempt"])
    # The working is a method for everybody's numbers, so it waits for the last extension, and for any exam.
    worked = mine.policy.is_over() and now.practice_is_on
    # An extension would reopen an attempt that was never submitted, so its answers are not shown.
    practised = now.practice_bank().templates if now.practice_is_on else {}
    cards = (
        marked_cards(visit, marks, worked=worked, practised=practised) if marks and visit.receipt else None
    )
    return render_template(
        "course/student/attempt.html",
        visit=visit,
        mine=mine,
        marks=marks,
        cards=cards,
        worked=worked,
        data_sheet=data_sheet(visit.loaded.bank, visit.entry) if cards else "",
    )


blueprint.post("")(candidate.save_form)
blueprint.post("/save")(candidate.save)
blueprint.get("/submit")(candidate.review)
blueprint.post("/submit")(candidate.submit)
blueprint.get("/files/<name>")(candidate.upload)
