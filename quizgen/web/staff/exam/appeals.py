"""The lecturer's side of appeals: their period, the list, and the reply to one."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import timedelta

from flask import Blueprint, abort, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from quizgen.assessment.times import read_time
from quizgen.errors import QuizgenError, plural
from quizgen.items.base import KeyedItem
from quizgen.marking.mistakes.groups import Group, class_mistakes
from quizgen.marking.scripts import Decision
from quizgen.operations.history import history
from quizgen.render.html.question import solution_html
from quizgen.store.appeals import LONGEST, Appeal, answer_appeal, appeals, checked_text, open_appeals
from quizgen.store.events import Event
from quizgen.store.marks_db import MarksDb
from quizgen.store.policy import load_policy, save_policy
from quizgen.store.prices import load_prices
from quizgen.store.work import OnlineWork, fingerprint, working_place
from quizgen.web.confirming import confirm
from quizgen.web.context import served_exam, this_member
from quizgen.web.handwriting import scanned
from quizgen.web.questions import Layout
from quizgen.web.site import open_work
from quizgen.web.staff.exam.decision_form import read_marks
from quizgen.web.staff.exam.tasks import Task, tasks_of

blueprint = Blueprint("appeals", __name__, url_prefix="/appeals")
_USUAL_PERIOD = timedelta(days=14)


@dataclass(frozen=True, slots=True)
class Shared:
    """The other scripts that lost marks in the same way as one that is appealed."""

    count: int
    group: Group | None
    """Their mistake, which can be marked for them all. Without one, they gave the very same answer."""


@blueprint.get("")
def page(error: str = "") -> str:
    served = served_exam()
    with served.reading() as marks_db:
        loaded, policy, made = served.loaded(), load_policy(marks_db), appeals(marks_db)
        tasks = tasks_of(loaded, marks_db, None) if made else []
        groups = _groups(marks_db) if made else []
    by_label: dict[str, list[Task]] = {}
    for task in tasks:
        by_label.setdefault(task.item.label, []).append(task)
    rows = [
        (appeal, task, _shared(appeal, task, by_label[appeal.item], groups))
        for appeal in sorted(made, key=lambda appeal: bool(appeal.replied))
        for task in by_label.get(appeal.item, ())
        if task.candidate == appeal.candidate
    ]
    usual = policy.local(policy.now + _USUAL_PERIOD).replace(hour=17, minute=0)
    return render_template(
        "lecturer/appeals.html",
        policy=policy,
        rows=rows,
        until=policy.local(policy.appeals_until)
        if policy.appeals_until and policy.takes_appeals()
        else usual,
        holding_back=open_work().holding_back(loaded.exam),
        error=error,
    )


@blueprint.post("")
def set_period() -> ResponseReturnValue:
    try:
        with served_exam().writing() as marks_db:
            policy = load_policy(marks_db)
            if "close" in request.form:
                until = policy.now if policy.takes_appeals() else policy.appeals_until
            else:
                until = read_time(request.form.get("until", ""), policy.zone or "UTC")
                if until is None or until <= policy.now:
                    raise QuizgenError("Give a date and time that are still to come.")
            save_policy(marks_db, replace(policy, appeals_until=until))
    except QuizgenError as error:
        return page(str(error)), 422
    return redirect(url_for(".page"), 303)


@blueprint.get("/<int:number>")
def one(number: int, error: str = "") -> ResponseReturnValue:
    served = served_exam()
    with served.reading() as marks_db:
        if (appeal := _find(marks_db, number)) is None:
            return redirect(url_for(".page", gone=1), 303)
        loaded, policy, task = served.loaded(), load_policy(marks_db), _task(marks_db, appeal)
        shared = _shared(appeal, task, tasks_of(loaded, marks_db, None, appeal.item), _groups(marks_db))
        places = {*(item.label for item in task.variant.items), working_place(appeal.item)}
        uploads = [
            upload for upload in OnlineWork(marks_db, task.candidate).uploads() if upload.item in places
        ]
        lines = history(marks_db, task.candidate, zone=policy.zone)
        alike = [other for other in appeals(marks_db) if other.item == appeal.item and other != appeal]
    layout = Layout(loaded.bank, task.variant).as_worked(task.question.items)
    return render_template(
        "lecturer/appeal.html",
        appeal=appeal,
        task=task,
        policy=policy,
        shared=shared,
        alike=alike,
        uploads=uploads,
        pictures=scanned([*task.mark.handwriting, *task.mark.working]),
        asked=layout.html(solution_html, crib=True, only=task.item),
        whole=layout.html(crib=True),
        lines=[line for line in lines if _bears_on(line.event, appeal)],
        seen=_seen(appeal, task),
        longest=LONGEST,
        error=error,
    )


@blueprint.post("/<int:number>")
def reply(number: int) -> ResponseReturnValue:
    served = served_exam()
    try:
        with served.writing() as marks_db:
            if (appeal := _find(marks_db, number)) is None:
                return redirect(url_for(".page", gone=1), 303)
            task = _task(marks_db, appeal)
            if request.form.get("seen", _seen(appeal, task)) != _seen(appeal, task):
                raise QuizgenError(
                    "The mark or the reply has changed since this page was opened. Look again."
                )
            text = checked_text(request.form.get("reply", ""), "Write a reply")
            marks = read_marks(request.form.get("marks", "").strip(), task.item)
            if marks is not None and (marks != task.mark.marks or task.mark.pending):
                _change_mark(marks_db, appeal, task, marks)
            answer_appeal(marks_db, appeal, text)
            waiting = open_appeals(marks_db)
    except QuizgenError as error:
        return str(one(number, str(error))), 422
    if waiting:
        return redirect(url_for(".one", number=waiting[0].number, sent=1), 303)
    return redirect(url_for(".page", sent=1), 303)


def _change_mark(marks_db: MarksDb, appeal: Appeal, task: Task, marks: float) -> None:
    loaded, who = served_exam().loaded(), task.candidate
    before = loaded.marks(marks_db, who)[who].total
    note = (task.decision or Decision()).note
    decision = Decision(marks, reason="Marked again on appeal.", by=this_member().name, note=note)
    marks_db.decide(who, appeal.item, decision.about(task.answer))
    after = loaded.marks(marks_db, who)[who].total
    said = [
        f"The mark for {appeal.item} goes from {task.mark.marks:g} to {marks:g}.",
        f"The script’s total goes from {before:g} to {after:g}." if after != before else "Its total stays.",
        "The student sees the new mark and your reply at once.",
    ]
    if "shared" in request.form:
        others = plural(request.form.get("shared", 0, int), "other script")
        said.append(f"It does not change the {others} that lost marks in the same way.")
    confirm("Change the mark, and reply?", said, "Change it and reply", url_for(".one", number=appeal.number))


def _find(marks_db: MarksDb, number: int) -> Appeal | None:
    return next((appeal for appeal in appeals(marks_db) if appeal.number == number), None)


def _task(marks_db: MarksDb, appeal: Appeal) -> Task:
    tasks = tasks_of(served_exam().loaded(), marks_db, None, appeal.item, appeal.candidate)
    return next(iter(tasks), None) or abort(404)


def _seen(appeal: Appeal, task: Task) -> str:
    return fingerprint(f"{task.seen} {task.mark.marks} {appeal.reply}")


def _bears_on(event: Event, appeal: Appeal) -> bool:
    """Say whether an event concerns this script and no other item, or marked the whole class again."""
    if event.candidate:
        return event.item in ("", appeal.item) and event.kind != "student"
    return event.kind == "regrade" or (event.kind == "price" and event.item == appeal.item)


def _groups(marks_db: MarksDb) -> list[Group]:
    loaded = served_exam().loaded()
    return class_mistakes(loaded.exam, loaded.marks(marks_db).values(), load_prices(marks_db))


def _shared(appeal: Appeal, task: Task, peers: Sequence[Task], groups: Sequence[Group]) -> Shared | None:
    """Return who else has lost marks for the same cause. That outlasts a change to this one mark."""
    for group in groups:
        answers = ((member.candidate, member.item.label) for member in group.members)
        if group.id == appeal.mistake or (appeal.candidate, appeal.item) in answers:
            others = [member for member in group.members if member.candidate != appeal.candidate]
            if losing := sum(member.mark.marks < member.mark.max for member in others):
                return Shared(losing, group)
    if task.mark.read is None or not task.item.automatic:
        return None
    same = [
        peer
        for peer in peers
        if peer.candidate != task.candidate
        and peer.mark.marks < peer.mark.max
        and _answered(peer) == _answered(task)
    ]
    return Shared(len(same), None) if same else None


def _answered(task: Task) -> tuple[object, ...]:
    """Return what two scripts have in common if they gave one answer to an item with one key."""
    key = task.item.key_to_type() if isinstance(task.item, KeyedItem) else None
    return task.variant.template, task.item.name, task.mark.read, key
