"""The page "Mark again": choosing a change, seeing whose totals it moves, and confirming or undoing it."""

from datetime import datetime

from flask import Blueprint, Response, abort, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from quizgen.assessment.amendments import dropped_labels
from quizgen.assessment.exam import MISTAKE_RULES
from quizgen.course.job_queue import jobs_of
from quizgen.errors import QuizgenError
from quizgen.items import Number
from quizgen.marking.judge import METHOD_SHARE
from quizgen.operations.regrade import write_moves
from quizgen.operations.regrade_changes import is_warning, worded
from quizgen.operations.regrade_list import WAITING
from quizgen.store.policy import load_policy
from quizgen.store.regrades import Move, find_regrade, next_to_undo, regrades, save_preview, saved_preview
from quizgen.store.served_exam import ServedExam
from quizgen.web.context import this_assessment
from quizgen.web.sending import send_written
from quizgen.web.site import course_site

blueprint = Blueprint("regrade", __name__, url_prefix="/regrade")
_SHARES = {
    "carried_share": "An answer that follows from an earlier error keeps",
    "method_share": "A recognised mistake keeps",
}
_LONGEST_REASON = 500


@blueprint.get("")
def page() -> str:
    """Show the preview that waits, or the regrade that ``number`` names, or else the latest."""
    served = _served()
    exam = served.loaded().exam
    with course_site().course.database() as database:
        jobs = jobs_of(database, this_assessment().name)
    with served.reading() as marks_db:
        policy, made = load_policy(marks_db), regrades(marks_db)
        asked = next(
            (regrade for regrade in made if regrade.number == request.args.get("number", type=int)), None
        )
        preview = None if asked else saved_preview(marks_db)
        shown = preview or (find_regrade(marks_db, (asked or made[0]).number) if made else None)
    moves: dict[str, list[Move]] = {}
    for move in shown.moves if shown else ():
        moves.setdefault(exam.student_of(move.candidate), []).append(move)
    items = [item for entry in exam.entries.values() for item in entry.items()]
    numeric = {item.label for item in items if isinstance(item, Number)}
    return render_template(
        "course/regrade.html",
        jobs=[job for job in jobs if job.is_active or job.action in ("regrade", "preview")],
        exam=exam,
        people=exam.everyone(),
        labels=list(exam.labels()),
        numeric=numeric,
        dropped=dropped_labels(exam),
        shares=_SHARES,
        usual_share=METHOD_SHARE if exam.rules >= MISTAKE_RULES else None,
        policy=policy,
        preview=preview,
        shown=shown,
        moves=moves,
        listed=[worded(change) for change in shown.changes] if shown else [],
        made=made,
        to_undo=next_to_undo(made),
        worded=worded,
        is_warning=is_warning,
        waiting=WAITING,
        when=lambda regrade: policy.shown(datetime.fromisoformat(regrade.time)),
        longest_reason=_LONGEST_REASON,
    )


@blueprint.post("")
def change() -> ResponseReturnValue:
    """Start a preview or, for a post that cannot be asked, the regrade itself."""
    served, options = _served(), _posted_options()
    if "ask" not in request.form:
        course_site().start("regrade", this_assessment().name, **options)
        return redirect(url_for("course.assessment.page"), 303)
    with served.writing() as marks_db:
        save_preview(marks_db, None)
    course_site().start("preview", this_assessment().name, **options)
    return redirect(url_for(".page"), 303)


@blueprint.post("/apply")
def apply() -> ResponseReturnValue:
    with _served().reading() as marks_db:
        preview, made = saved_preview(marks_db), regrades(marks_db)
    basis = request.form.get("basis", "")
    if preview and preview.basis == basis:
        reason = " ".join(request.form.get("reason", "").split())[:_LONGEST_REASON]
        options = preview.request | {"expect": basis, "reason": reason}
        course_site().start("regrade", this_assessment().name, **options)
    elif not any(regrade.basis == basis for regrade in made):
        raise QuizgenError("That preview has been cancelled or replaced, so nothing was changed. Ask again.")
    return redirect(url_for(".page"), 303)


@blueprint.post("/cancel")
def cancel() -> ResponseReturnValue:
    with _served().writing() as marks_db:
        save_preview(marks_db, None)
    return redirect(url_for(".page"), 303)


@blueprint.get("/<int(max=1000000000):number>.csv")
def listing(number: int) -> Response:
    served = _served()
    with served.reading() as marks_db:
        made = find_regrade(marks_db, number) or abort(404)
    name = f"{this_assessment().name}-marks-that-moved.csv"
    return send_written(name, lambda path: write_moves(path, made, served.loaded().exam))


def _posted_options() -> dict[str, object]:
    label, band = request.form.get("item", ""), request.form.get("band", "").strip()
    match request.form.get("change"):
        case "questions":
            return {}
        case "drop" | "restore" as kind if label:
            return {kind: [label]}
        case "band" if label and band:
            return {"tolerances": [f"{label}={band}"]}
        case "drop" | "restore" | "band":
            raise QuizgenError("Choose an item and, to change its band, give one such as 5%.")
        case "shares":
            return {key: _share(typed) for key in _SHARES if (typed := request.form.get(key, "").strip())}
        case "undo":
            return {"undo": request.form.get("number", type=int) or abort(400)}
    return abort(400)


def _share(per_cent: str) -> float:
    try:
        if 0 <= (number := float(per_cent.removesuffix("%").replace(",", "."))) <= 100:
            return round(number / 100, 6)
    except ValueError:
        pass
    raise QuizgenError(f"“{per_cent[:20]}” is not a share of the marks. Give a percentage from 0 to 100.")


def _served() -> ServedExam:
    return course_site().served(this_assessment()) if this_assessment().is_made else abort(404)
