"""Setting an exam's times, and sending out its links."""

from collections.abc import Callable
from dataclasses import replace

from flask import Blueprint, Response, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from quizgen.assessment.policy import Policy
from quizgen.assessment.times import find_zone, read_minutes, read_time
from quizgen.errors import QuizgenError
from quizgen.store.access import write_links
from quizgen.store.policy import load_policy, reset_clock
from quizgen.store.work import OnlineWork
from quizgen.web.context import served_exam
from quizgen.web.sending import send_written
from quizgen.web.site import current_site
from quizgen.web.staff.exam.policy_changes import change_policy

blueprint = Blueprint("times", __name__)


@blueprint.get("/times")
def page(error: str = "") -> str:
    with served_exam().reading() as marks_db:
        policy = load_policy(marks_db)
    url = current_site().url or request.url_root.rstrip("/")
    return render_template("lecturer/times.html", policy=policy, url=url, error=error)


@blueprint.post("/times")
def set_times() -> ResponseReturnValue:
    def change(policy: Policy) -> Policy:
        zone = request.form["zone"].strip()
        find_zone(zone)
        opens, closes = (read_time(request.form[name], zone) for name in ("opens", "closes"))
        practice, no_practice = (name in request.form for name in ("practice", "no_practice"))
        if practice and no_practice:
            raise QuizgenError("Practice cannot be kept both on and off. Clear one of the boxes.")
        duration = read_minutes(request.form.get("duration", str(policy.duration)), "a duration")
        policy = replace(policy, practice=practice, no_practice=no_practice)
        return replace(policy, opens=opens, closes=closes, zone=zone, duration=duration)

    return _apply(change, "Save these times?", "Save them")


@blueprint.post("/extra")
def set_extra() -> ResponseReturnValue:
    def change(policy: Policy) -> Policy:
        who = served_exam().loaded().exam.entry(request.form["candidate"].strip()).candidate.id
        minutes = read_minutes(request.form["minutes"])
        after = replace(policy, extra={**policy.extra, who: minutes})
        if minutes > policy.extra.get(who, 0) and after.phase(who) == "closed":
            raise QuizgenError(f"That would give {who} no time. {_why_closed(after, who)}")
        return after

    return _apply(change, "Change their extra time?", "Change it")


def _why_closed(policy: Policy, who: str) -> str:
    if policy.released:
        return "Feedback is released, so withdraw that first."
    if policy.closed:
        return "You have closed the exam, so choose “Go by the times again” first."
    ended = policy.shown(policy.deadline(who) or policy.now)
    cure = "Reset their clock, or give" if who in policy.started else "Give"
    return f"Extra time is added to their own end, so it would have run out on {ended}. {cure} more minutes."


@blueprint.post("/clock")
def restart() -> ResponseReturnValue:
    served = served_exam()
    try:
        who = served.loaded().exam.entry(request.form.get("started", "").strip()).candidate.id
        with served.writing() as marks_db:
            if who not in load_policy(marks_db).started:
                raise QuizgenError(f"{who} has not started, so there is no clock to reset.")
            if OnlineWork(marks_db, who).receipt():
                raise QuizgenError(f"{who} has submitted. Reopen their paper under Candidates first.")
            reset_clock(marks_db, who)
    except QuizgenError as error:
        return page(str(error)), 422
    return redirect(url_for(".page", saved=1), 303)


@blueprint.post("/close")
def close() -> ResponseReturnValue:
    return _apply(
        lambda policy: replace(policy, closed="undo" not in request.form), "Close the exam now?", "Close it"
    )


@blueprint.post("/links")
def links() -> Response:
    served = served_exam()
    exam = served.loaded().exam
    name = "links.xlsx" if "xlsx" in request.form else "links.csv"
    with served.reading() as marks_db:
        return send_written(name, lambda path: write_links(path, marks_db, exam, request.form["url"]))


def _apply(change: Callable[[Policy], Policy], question: str, button: str) -> ResponseReturnValue:
    try:
        change_policy(change, question, button, url_for(".page"))
    except QuizgenError as error:
        return page(str(error)), 422
    return redirect(url_for(".page", saved=1), 303)
