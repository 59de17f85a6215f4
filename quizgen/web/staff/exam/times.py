"""Setting an exam's times, and sending out its links."""

from collections.abc import Callable
from dataclasses import replace

from flask import Blueprint, Response, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from quizgen.errors import QuizgenError
from quizgen.store.access import write_links
from quizgen.store.policy import (
    Policy,
    find_zone,
    load_policy,
    read_minutes,
    read_time,
    reset_clock,
    save_policy,
)
from quizgen.web.context import served_exam
from quizgen.web.sending import send_written
from quizgen.web.site import current_site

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

    return _apply(change)


@blueprint.post("/extra")
def set_extra() -> ResponseReturnValue:
    exam = served_exam().loaded().exam

    def change(policy: Policy) -> Policy:
        who = exam.entry(request.form["candidate"].strip()).candidate.id
        return replace(policy, extra={**policy.extra, who: read_minutes(request.form["minutes"])})

    return _apply(change)


@blueprint.post("/clock")
def restart() -> ResponseReturnValue:
    served = served_exam()
    try:
        who = served.loaded().exam.entry(request.form.get("started", "").strip()).candidate.id
        with served.writing() as marks_db:
            if who not in load_policy(marks_db).started:
                raise QuizgenError(f"{who} has not started, so there is no clock to reset.")
            reset_clock(marks_db, who)
    except QuizgenError as error:
        return page(str(error)), 422
    return redirect(url_for(".page", saved=1), 303)


@blueprint.post("/close")
def close() -> ResponseReturnValue:
    return _apply(lambda policy: replace(policy, closed="undo" not in request.form))


@blueprint.post("/links")
def links() -> Response:
    served = served_exam()
    exam = served.loaded().exam
    name = "links.xlsx" if "xlsx" in request.form else "links.csv"
    with served.reading() as marks_db:
        return send_written(name, lambda path: write_links(path, marks_db, exam, request.form["url"]))


def _apply(change: Callable[[Policy], Policy]) -> ResponseReturnValue:
    try:
        with served_exam().writing() as marks_db:
            save_policy(marks_db, change(load_policy(marks_db)))
    except QuizgenError as error:
        return page(str(error)), 422
    return redirect(url_for(".page", saved=1), 303)
