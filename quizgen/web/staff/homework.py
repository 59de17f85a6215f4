"""The lecturer's page for one homework: its dates and rules, extensions, and every attempt."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import timedelta
from decimal import Decimal
from typing import Any, get_args

from flask import Blueprint, abort, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from quizgen.assessment.adjustments import read_percentage
from quizgen.assessment.attempt import MOST_ATTEMPTS, attempt_id
from quizgen.assessment.policy import Counts, Policy, Verdicts
from quizgen.assessment.times import find_zone, read_time
from quizgen.course.job_queue import jobs_of
from quizgen.errors import QuizgenError
from quizgen.items import Item
from quizgen.operations.visibility import homework_keys
from quizgen.store.marks_db import MarksDb
from quizgen.store.policy import load_policy, save_policy
from quizgen.store.results import results
from quizgen.store.served_exam import ServedExam
from quizgen.web.context import context, served_exam, this_assessment
from quizgen.web.site import course_site
from quizgen.web.staff.exam import history
from quizgen.web.staff.exam.policy_changes import change_policy, with_consequences

blueprint = Blueprint("homework", __name__, url_prefix="/assessments/<assessment>/homework")
blueprint.get("/attempt", endpoint="attempt")(history.script)
_LATE_UNITS = {"days": 24 * 60, "hours": 60}
_USUAL: dict[str, Any] = {"attempts": 3, "counts": "best", "verdicts": "at once"}
"""What the form offers until the homework has terms of its own."""


@dataclass(frozen=True, slots=True)
class _Question:
    title: str
    marks: float
    held: list[Item]
    twins: int
    """The count of attempts whose numbers another has too."""


class _PastDate(QuizgenError):
    pass


@blueprint.before_request
def _expect_homework() -> None:
    if not (this_assessment().kind == "homework" and this_assessment().is_made):
        abort(404)


@blueprint.context_processor
def _exam() -> dict[str, object]:
    served = context().served
    return {"exam": served.loaded().exam} if served else {}


@blueprint.get("")
def page(error: str = "", ends: bool = False) -> str:
    """Show the page. With ``ends``, the form asks whether a due date in the past was meant."""
    site, served = course_site(), served_exam()
    with served.reading() as marks_db, site.course.database() as database:
        found, jobs = served.results(marks_db), jobs_of(database, this_assessment().name)
    policy, open_work = found.policy, site.open_work()
    return render_template(
        "course/homework/page.html",
        results=found,
        policy=policy,
        rules=policy if policy.closes else replace(policy, **_USUAL),
        most=MOST_ATTEMPTS,
        questions=_held_back(served),
        open_work=open_work,
        holding_back=open_work.homework_sharing(served.loaded().exam) if policy.is_over() else [],
        jobs=jobs,
        error=error,
        ends=ends,
    )


@blueprint.post("")
def set_terms() -> ResponseReturnValue:
    """Save the dates and rules, and publish the homework unless the form says to keep it hidden."""
    form = request.form

    def step(marks_db: MarksDb) -> None:
        before, zone = load_policy(marks_db), form.get("zone", "").strip()
        rules = _posted_rules()
        find_zone(zone)
        opens, due = (read_time(form.get(name, ""), zone) for name in ("opens", "due"))
        if due is None:
            raise QuizgenError("Give a due date and time.")
        published = before.published or "unpublished" not in form
        after = replace(
            before, opens=opens, closes=due, zone=zone, published=published, **rules, **_posted_late_rule()
        )
        _expect_room(marks_db, after)
        had_ended = before.published and before.phase("") == "closed"
        # A post that cannot be asked must say that it means this, since the class would see the answers.
        if (
            published
            and due + timedelta(minutes=after.late_window) <= after.now
            and not (had_ended or "end" in form or "ask" in form)
        ):
            raise _PastDate(f"{after.shown(due)} has passed. Correct the date, or tick the box.")
        if before.closes is None:
            # Its first rules replace none that anybody chose.
            save_policy(marks_db, replace(before, **rules), quietly=True)
        save_policy(marks_db, after)

    try:
        with_consequences(step, "Save these dates and rules?", "Save them", url_for(".page"))
    except QuizgenError as error:
        return page(str(error), ends=isinstance(error, _PastDate)), 422
    _draw_missing_papers()
    return redirect(url_for(".page", saved=1), 303)


@blueprint.post("/hide")
def hide() -> ResponseReturnValue:
    change_policy(lambda policy: replace(policy, published=False), "Hide it?", "Hide it", url_for(".page"))
    return redirect(url_for(".page"), 303)


@blueprint.post("/extension")
def extend() -> ResponseReturnValue:
    def change(policy: Policy) -> Policy:
        if "remove" in request.form:
            named = request.form.get("candidate", "").strip()
            return replace(
                policy, extensions={who: due for who, due in policy.extensions.items() if who != named}
            )
        if (until := read_time(request.form.get("until", ""), policy.zone or "UTC")) is None:
            raise QuizgenError("Give the date and time at which the extension ends.")
        if policy.closes is None:
            raise QuizgenError("Set the due date first.")
        if until <= policy.closes:
            raise QuizgenError(f"An extension must end after the due date, {policy.shown(policy.closes)}.")
        return replace(policy, extensions={**policy.extensions, _posted_student(): until})

    verb = "Remove" if "remove" in request.form else "Give"
    return _make_exception(change, f"{verb} this extension?", f"{verb} it")


@blueprint.post("/another-attempt")
def another_attempt() -> ResponseReturnValue:
    def change(policy: Policy) -> Policy:
        who = _posted_student()
        if policy.attempts_for(who) >= MOST_ATTEMPTS:
            raise QuizgenError(f"{who} already has {MOST_ATTEMPTS} attempts, which is the most.")
        if policy.phase(who) == "closed":
            raise QuizgenError(f"The due date has passed for {who}. Give them an extension first.")
        return replace(
            policy, extra_attempts={**policy.extra_attempts, who: policy.extra_attempts.get(who, 0) + 1}
        )

    return _make_exception(change, "Give one more attempt?", "Give it")


def _make_exception(change: Callable[[Policy], Policy], question: str, button: str) -> ResponseReturnValue:
    back = url_for(".page", _anchor="extensions")
    try:
        change_policy(change, question, button, back)
    except QuizgenError as error:
        return page(str(error)), 422
    _draw_missing_papers()
    return redirect(back, 303)


def _posted_student() -> str:
    exam = served_exam().loaded().exam
    return exam.student_of(exam.entry(request.form.get("candidate", "").strip()).candidate.id)


def _draw_missing_papers() -> None:
    exam, policy = served_exam().loaded().exam, this_assessment().policy()
    last_attempts = (attempt_id(who, policy.attempts_for(who)) for who in exam.students())
    if not exam.homework or any(label not in exam.entries for label in last_attempts):
        course_site().start("homework", this_assessment().name)


def _expect_room(marks_db: MarksDb, policy: Policy) -> None:
    """Refuse to allow fewer attempts than somebody has begun."""
    for who, attempts in results(marks_db).attempts.items():
        begun = max((attempt.number for attempt in attempts if attempt.begun), default=0)
        if begun > policy.attempts_for(who):
            raise QuizgenError(f"{who} has begun attempt {begun}, so allow {begun} or more.")


def _held_back(served: ServedExam) -> list[_Question]:
    """Return what is held back of each question, as on the first student's paper."""
    loaded, keys = served.loaded(), homework_keys(served)
    papers = [entry.questions for entry in loaded.exam.entries.values()]
    questions = []
    for variants in zip(*papers, strict=True):
        first, template = variants[0], loaded.bank.templates.get(variants[0].template)
        items = [item for item in first.items if item.name not in keys.usually_fresh(first.template)]
        title = template.title if template else first.template
        questions.append(_Question(title, first.marks, items, sum(map(keys.has_twin, variants))))
    return questions


def _posted_late_rule() -> dict[str, Any]:
    """Return the late window and its penalty. A post that knows of neither leaves them as they are."""
    form = request.form
    if "late" not in form:
        return {}
    length, unit = form["late"].strip() or "0", _LATE_UNITS.get(form.get("late-unit", "days"), 0)
    if not (
        length.isdecimal() and len(length) < 6 and unit and int(length) * unit <= 60 * _LATE_UNITS["days"]
    ):
        raise QuizgenError("Give the late window in whole days or hours, of 60 days at the most.")
    if not int(length):
        if form.get("late-penalty", "").strip().strip("0%"):
            raise QuizgenError("A late penalty needs a late window. Give its length, or empty the penalty.")
        return {"late_window": 0, "late_penalty": Decimal(0), "late_daily": False}
    penalty = read_percentage(form.get("late-penalty", ""), "the late penalty")
    return {
        "late_window": int(length) * unit,
        "late_penalty": penalty,
        "late_daily": form.get("late-charge") == "daily",
    }


def _posted_rules() -> dict[str, Any]:
    attempts, counts, verdicts = (
        request.form.get("attempts", 0, int),
        *map(request.form.get, ("counts", "verdicts")),
    )
    if not (1 <= attempts <= MOST_ATTEMPTS and counts in get_args(Counts) and verdicts in get_args(Verdicts)):
        raise QuizgenError(
            f"Allow from 1 to {MOST_ATTEMPTS} attempts, and say which counts and when verdicts are shown."
        )
    return {"attempts": attempts, "counts": counts, "verdicts": verdicts}
