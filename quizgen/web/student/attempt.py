"""One attempt at homework. It is written, saved and submitted by the views of an online exam."""

from typing import Any

from flask import Blueprint, abort, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from quizgen.course.homework import progress
from quizgen.operations.visibility import OpenWork
from quizgen.store.policy import load_policy
from quizgen.store.results import attempts_of
from quizgen.web.answer_form import Received, paper_page, unreadable
from quizgen.web.attempt_context import AttemptContext, visiting
from quizgen.web.context import context, served_exam
from quizgen.web.questions import data_sheet
from quizgen.web.site import course_site
from quizgen.web.student import exam as candidate
from quizgen.web.student.homework import homework_candidate
from quizgen.web.student.marked import marked_cards

blueprint = Blueprint("attempt", __name__, url_prefix="/homework/<assessment>/<int:attempt>")


@blueprint.url_value_preprocessor
def _take_number(_: str | None, values: dict[str, Any] | None) -> None:
    """Swap the attempt's number for the token in a view's arguments.

    The views are an exam's, which take a token and know of no attempts.
    """
    if values is not None:
        context().url_values["attempt"] = values.pop("attempt")
        values["token"] = context().url_values["token"]


@blueprint.before_request
def _expect_turn() -> ResponseReturnValue | None:
    with served_exam().reading() as marks_db:
        who, policy = homework_candidate(), load_policy(marks_db)
        attempts = attempts_of(marks_db, policy, who)
    if any(attempt.number == context().attempt for attempt in attempts):
        return None
    # Once it is over, somebody who handed nothing in can read the questions that they were set.
    if context().attempt == 1 and policy.is_over() and request.method == "GET":
        return None
    if request.method == "POST":
        ended = "The late window has ended" if policy.late_window else "The due date has passed"
        why = ended if policy.phase(who) == "closed" else "This attempt is not open"
        abort(409, f"{why}, so nothing was saved.")
    return redirect(url_for("student.homework.page"))


@blueprint.get("", strict_slashes=False)
def paper(token: str) -> ResponseReturnValue:
    with visiting(token) as visit:
        if visit.can_write:
            return paper_page(visit, Received(), unreadable(visit) if "check" in request.args else {})
    open_work = course_site().open_work()
    with visiting(token) as visit:
        return _outcome(visit, open_work)


@blueprint.post("/close")
def close(token: str) -> ResponseReturnValue:
    """Submit an attempt that the due date cut short. Its answers stay as they were."""
    with visiting(token, writing=True) as visit:
        if visit.phase == "closed" and visit.work.answers() and not visit.receipt:
            visit.work.submit()
    return redirect(url_for(".paper"), 303)


def _outcome(visit: AttemptContext, open_work: OpenWork) -> str:
    mine = progress(visit.loaded, visit.work.marks_db, visit.who, open_work)
    sheet = data_sheet(visit.loaded.bank, visit.entry)
    if not mine.attempts:
        questions = [layout.html(split=True) for layout in visit.layouts]
        return render_template(
            "course/student/unanswered.html", visit=visit, questions=questions, data_sheet=sheet
        )
    marks = mine.marks.get(context().attempt or 1)
    # An extension would reopen an attempt that was never submitted, so its answers are not shown.
    cards = marked_cards(visit, marks, open_work) if marks and visit.receipt else None
    return render_template(
        "course/student/attempt.html",
        visit=visit,
        mine=mine,
        marks=marks,
        cards=cards,
        worked=bool(marks and marks.working_is_due),
        data_sheet=sheet if cards else "",
    )


blueprint.post("")(candidate.save_form)
blueprint.post("/save")(candidate.save)
blueprint.get("/submit")(candidate.review)
blueprint.post("/submit")(candidate.submit)
blueprint.get("/files/<name>")(candidate.upload)
