"""The marking queue: one answer at a time, item by item or script by script, with no names."""

import re
from dataclasses import replace

from flask import Blueprint, Response, abort, make_response, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from quizgen.errors import QuizgenError, plural
from quizgen.items import Item, Prose
from quizgen.operations.history import find_undoable, undo
from quizgen.question.blocks import Box
from quizgen.render.html.question import solution_html
from quizgen.store.announcements import announcements
from quizgen.store.events import Event, events
from quizgen.store.marks_db import MarksDb
from quizgen.store.policy import load_policy
from quizgen.store.work import ZERO_FOR_BLANK, OnlineWork, working_place
from quizgen.web.confirming import confirm
from quizgen.web.context import served_exam, this_member
from quizgen.web.handwriting import scanned
from quizgen.web.questions import Layout
from quizgen.web.sending import send_upload
from quizgen.web.staff.exam.blanks import blank_parts
from quizgen.web.staff.exam.decision_form import entered, is_overtaken, posted_decision
from quizgen.web.staff.exam.markers import dealer, decision_guard, refuse_change
from quizgen.web.staff.exam.tasks import Order, Task, handle, tasks_of

blueprint = Blueprint("queue", __name__, url_prefix="/marking")


@blueprint.get("")
def page() -> str:
    served = served_exam()
    with served.reading() as marks_db:
        loaded = served.loaded()
        tasks, blanks = tasks_of(loaded, marks_db, _order()), blank_parts(loaded, marks_db)
        saved = _just_saved(marks_db)
    with served.lock:
        dealer().put_down()
    queues: dict[str, list[Task]] = {label: [] for label in loaded.exam.labels()}
    for task in tasks:
        if task.queued:
            queues[task.item.label].append(task)
    unseen = [task.mark for task in tasks if task.mark.pending and task.mark.unseen]
    return render_template(
        "lecturer/queue.html",
        queues={label: queue for label, queue in queues.items() if queue},
        left=[task for task in tasks if task.waiting],
        order=_order(),
        saved=saved,
        blanks=blanks,
        unchecked=sum(not mark.lacks_page for mark in unseen),
        unscanned=sum(mark.lacks_page for mark in unseen),
    )


@blueprint.post("/blanks")
def zero_blanks() -> ResponseReturnValue:
    served = served_exam()
    with served.writing() as marks_db:
        blanks = blank_parts(served.loaded(), marks_db)
        confirm("Give them all 0?", _zeroing(marks_db, blanks), "Give them all 0", url_for(".page"))
        for who, label in blanks:
            marks_db.decide(who, label, replace(ZERO_FOR_BLANK, by=this_member().name))
    return redirect(url_for(".page"), 303)


@blueprint.get("/<label>/<script>")
def item(label: str, script: str, error: str = "") -> ResponseReturnValue:
    served = served_exam()
    with served.reading() as marks_db:
        loaded = served.loaded()
        queue, place = _queue(marks_db, label, script)
        task = queue[place]
        if "deal" in request.args:
            return redirect(_address(_deal(queue[place:] + queue[:place]) or task))
        # The working for a box may be on a page that was handed in with another part of its question.
        beside = [other.label for other in task.variant.items if task.item.automatic and other.label != label]
        work, announced = OnlineWork(marks_db, task.candidate), announcements(marks_db)
        uploads = [upload for name in (label, working_place(label), *beside) for upload in work.uploads(name)]
        saved, answer = _just_saved(marks_db), marks_db.answers_from(task.candidate, "file").get(label)
    with served.lock:
        shared = script in dealer().with_others(label)
        dealer().deal(label, script)
    layout = Layout(loaded.bank, task.variant).as_worked(task.question.items)

    def guide(item: Item, box: Box) -> str:
        # The rubric is shown once, as the boxes to tick.
        return solution_html(replace(item, rubric=()) if isinstance(item, Prose) else item, box)

    scripts = list(dict.fromkeys(other.handle for other in queue))
    return render_template(
        "lecturer/item.html",
        task=task,
        queue=queue,
        place=place,
        position=(scripts.index(script) + 1, len(scripts)),
        address=_address,
        order=_order(),
        saved=saved,
        doubt=answer.doubt if answer else "",
        uploads=uploads,
        announced=announced,
        pictures=scanned([*task.mark.handwriting, *task.mark.working]),
        asked=layout.html(guide, crib=True, only=task.item),
        whole=layout.html(crib=True),
        entered=entered(task, posted=bool(error)),
        decided=request.form.get("decided", task.decided),
        guarded=decision_guard()(task.decision),
        overtaken=bool(error) and is_overtaken(task),
        shared=shared,
        error=error,
    )


@blueprint.post("/<label>/<script>")
def decide(label: str, script: str) -> ResponseReturnValue:
    served, is_guarded = served_exam(), decision_guard()
    with served.writing() as marks_db:
        # Only this script is read, since candidates' saves wait for the transaction.
        loaded = served.loaded()
        task = next(iter(tasks_of(loaded, marks_db, None, label, _owner(script))), None) or abort(404)
        try:
            if task.decision and is_guarded(task.decision):
                refuse_change(marks_db, task.candidate, label, task.decision)
            number, error = _store(marks_db, task, loaded.exam.paper.decimal_mark), ""
        except QuizgenError as refusal:
            error = str(refusal)
    if error:
        return make_response(item(label, script, error), 403 if is_guarded(task.decision) else 422)
    if "back" in request.args and this_member().role == "lecturer":
        if appeal := re.fullmatch("appeal-([0-9]{1,9})", request.args["back"]):
            return redirect(url_for("lecturer.appeals.one", number=int(appeal[1])), 303)
        return redirect(url_for("lecturer.history.script", candidate=task.candidate), 303)
    if "clear" in request.form or "undo" in request.form:
        return redirect(_address(task, saved=number), 303)
    with served.reading() as marks_db:
        queue, place = _queue(marks_db, label, script)
    if following := _deal(queue[place + 1 :] + queue[:place]):
        return redirect(_address(following, saved=number), 303)
    return redirect(url_for(".page", order=_order(), saved=number), 303)


@blueprint.get("/files/<script>/<name>")
def upload(script: str, name: str) -> Response:
    with served_exam().reading() as marks_db:
        return send_upload(OnlineWork(marks_db, _owner(script)), name)


def _store(marks_db: MarksDb, task: Task, decimal_mark: str | None) -> int | None:
    """Store the posted decision and return its event's number, or else undo this marker's last one."""
    me, label = this_member().name, task.item.label
    if "undo" not in request.form:
        decision = posted_decision(task, decimal_mark).about(task.answer)
        return marks_db.decide(task.candidate, label, replace(decision, by=me))
    event = find_undoable(marks_db, request.form.get("undo", 0, int) % 10**12)
    if (event.kind, event.candidate, event.item, event.by) != ("decision", task.candidate, label, me):
        raise QuizgenError("Only a mark that you gave to this answer can be undone here.")
    undo(marks_db, event.number)
    return None


def _just_saved(marks_db: MarksDb) -> tuple[Event, str] | None:
    """Return the decision in the address and its script's handle, if it is this marker's and stands."""
    if not (number := request.args.get("saved", 0, int) % 10**12):
        return None
    found = events(marks_db, kind="decision", after=number - 1)
    if not found or (found[0].number, found[0].by) != (number, this_member().name):
        return None
    event, *later = found
    if any((other.candidate, other.item) == (event.candidate, event.item) for other in later):
        return None
    exam = served_exam().loaded().exam
    return (event, handle(exam, event.candidate)) if event.candidate in exam.entries else None


def _zeroing(marks_db: MarksDb, blanks: list[tuple[str, str]]) -> list[str]:
    if not blanks:
        return []
    parts, scripts = plural(len(blanks), "blank part"), plural(len({who for who, _ in blanks}), "script")
    said = [f"This gives 0 to {parts}, on {scripts}, with the comment “{ZERO_FOR_BLANK.reason}”"]
    if load_policy(marks_db).released:
        said.append("Feedback is released, so students see this at once.")
    return [*said, "A part that is answered online later, as after an extension, comes back to be marked."]


def _order() -> Order:
    orders: dict[str, Order] = {"id": "id", "script": "script"}
    return orders.get(request.args.get("order", ""))


def _address(task: Task, saved: int | None = None) -> str:
    back = request.args.get("back") if task.handle == (request.view_args or {}).get("script") else None
    return url_for(".item", label=task.item.label, script=task.handle, order=_order(), saved=saved, back=back)


def _owner(script: str) -> str:
    exam = served_exam().loaded().exam
    return next((who for who in exam.entries if handle(exam, who) == script), None) or abort(404)


def _queue(marks_db: MarksDb, label: str, script: str) -> tuple[list[Task], int]:
    """Return the queue, and one answer's place in it. Any answer can be opened, to override its mark."""
    tasks = tasks_of(served_exam().loaded(), marks_db, _order(), None if _order() == "script" else label)
    queue = [task for task in tasks if task.queued or (task.item.label, task.handle) == (label, script)]
    answers = [(task.item.label, task.handle) for task in queue]
    if (label, script) not in answers:
        abort(404)
    return queue, answers.index((label, script))


def _deal(tasks: list[Task]) -> Task | None:
    """Give this marker the first task that waits, that they may mark, and that no other marker has open."""
    is_guarded = decision_guard()
    free = [task for task in tasks if task.waiting and not is_guarded(task.decision)]
    if not free:
        return None
    with served_exam().lock:
        # Whoever marks script by script has the whole of one in their hands.
        taken = dealer().with_others(None if _order() == "script" else free[0].item.label)
        if task := next((task for task in free if task.handle not in taken), None):
            dealer().deal(task.item.label, task.handle)
    return task
