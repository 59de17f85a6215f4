"""The marking queue: one item at a time, across all scripts, with no names."""

import re
from dataclasses import dataclass, replace

from flask import Blueprint, Response, abort, make_response, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from quizgen.assessment.exam import Exam
from quizgen.errors import QuizgenError
from quizgen.intake.answer import Answer
from quizgen.items import Item, Number, Prose
from quizgen.items.prose import Point, ticked_marks
from quizgen.items.typed_text import is_blank
from quizgen.marking.decisions import on_a_step
from quizgen.marking.results import ItemMark, QuestionMarks
from quizgen.marking.scripts import Decision
from quizgen.question.blocks import Box
from quizgen.question.variant import Variant
from quizgen.render.html.question import solution_html
from quizgen.store.announcements import announcements
from quizgen.store.marks_db import MarksDb
from quizgen.store.served_exam import LoadedExam
from quizgen.store.work import OnlineWork, fingerprint, working_place
from quizgen.web.answer_form import posted_text
from quizgen.web.context import served_exam, this_member
from quizgen.web.handwriting import scanned
from quizgen.web.questions import Layout
from quizgen.web.read_as import echo
from quizgen.web.sending import send_upload
from quizgen.web.staff.exam.blanks import blank_parts
from quizgen.web.staff.exam.markers import dealer

blueprint = Blueprint("queue", __name__, url_prefix="/marking")
_MARKS = re.compile(r"[0-9]{1,4}(?:[.,][0-9]{0,4})?|[.,][0-9]{1,4}").fullmatch


@dataclass(frozen=True, slots=True)
class _Task:
    """One item of one script."""

    handle: str
    candidate: str
    variant: Variant
    question: QuestionMarks
    item: Item
    mark: ItemMark
    decision: Decision | None

    @property
    def answer(self) -> Answer:
        return Answer(self.mark.typed, working=self.mark.working)

    @property
    def seen(self) -> str:
        """What a page sends back with a decision, to show which answer it was made on."""
        return fingerprint("\n".join([self.mark.typed, *self.mark.working]))

    @property
    def decided(self) -> str:
        """Sent back too, to show which decision the marker knew of."""
        return fingerprint(repr(self.decision))

    @property
    def outdated(self) -> bool:
        """A person gave marks to an answer that has since changed."""
        return self.mark.by_person and self.decision is not None and not self.decision.is_about(self.answer)

    @property
    def waiting(self) -> bool:
        """Handwriting that nobody has seen waits under Scans, where it is read with the key hidden."""
        return (self.mark.pending and not self.mark.unseen) or self.outdated

    @property
    def queued(self) -> bool:
        return self.waiting or self.decision is not None


def handle(exam: Exam, candidate: str) -> str:
    """Stands for a script in the queue's addresses, and shuffles it out of the roster's order."""
    return fingerprint(f"{exam.seed}\n{candidate}")


def read_marks(text: str, item: Item) -> float | None:
    if not text:
        return None
    if not _MARKS(text) or (marks := float(text.replace(",", "."))) > item.marks:
        raise QuizgenError(f"Give the marks as a number from 0 to {item.marks:g}.")
    return on_a_step(marks, item)


@blueprint.get("")
def page() -> str:
    served = served_exam()
    loaded = served.loaded()
    with served.reading() as marks_db:
        tasks, blanks = _tasks(loaded, marks_db), blank_parts(loaded, marks_db)
    with served.lock:
        dealer().put_down()
    queues = {label: [task for task in each if task.queued] for label, each in tasks.items()}
    return render_template(
        "lecturer/queue.html",
        queues={label: each for label, each in queues.items() if each},
        blanks=blanks,
        unseen=sum(task.mark.pending and task.mark.unseen for each in tasks.values() for task in each),
    )


@blueprint.post("/blanks")
def zero_blanks() -> ResponseReturnValue:
    served = served_exam()
    with served.writing() as marks_db:
        for who, label in blank_parts(served.loaded(), marks_db):
            marks_db.decide(who, label, Decision(0, reason="No answer was given.", by=this_member().name))
    return redirect(url_for(".page"), 303)


@blueprint.get("/<label>/<script>")
def item(label: str, script: str, error: str = "") -> ResponseReturnValue:
    served = served_exam()
    loaded = served.loaded()
    with served.reading() as marks_db:
        queue, task = _find(loaded, marks_db, label, script)
        if "deal" in request.args:
            place = queue.index(task)
            dealt = _deal(queue[place:] + queue[:place]) or task
            return redirect(url_for(".item", label=label, script=dealt.handle))
        # The working for a box may be on a page that was handed in with another part of its question.
        beside = [each.label for each in task.variant.items if task.item.automatic and each.label != label]
        work, announced = OnlineWork(marks_db, task.candidate), announcements(marks_db)
        uploads = [upload for each in (label, working_place(label), *beside) for upload in work.uploads(each)]
    with served.lock:
        shared = script in dealer().with_others(label)
        dealer().deal(label, script)
    layout = Layout(loaded.bank, task.variant).as_worked(task.question.items)

    def guide(item: Item, box: Box) -> str:
        # The rubric is shown once, as the boxes to tick.
        return solution_html(replace(item, rubric=()) if isinstance(item, Prose) else item, box)

    return render_template(
        "lecturer/item.html",
        task=task,
        queue=queue,
        place=queue.index(task),
        uploads=uploads,
        announced=announced,
        pictures=scanned([*task.mark.handwriting, *task.mark.working]),
        asked=layout.html(guide, crib=True, only=task.item),
        whole=layout.html(crib=True),
        entered=_entered(task, posted=bool(error)),
        seen=task.seen,
        decided=request.form.get("decided", task.decided),
        overtaken=bool(error) and _overtaken(task),
        shared=shared,
        error=error,
    )


@blueprint.post("/<label>/<script>")
def decide(label: str, script: str) -> ResponseReturnValue:
    served = served_exam()
    with served.reading() as marks_db:
        queue, task = _find(served.loaded(), marks_db, label, script)
    with served.writing() as marks_db:
        # Only this script is read again, since candidates' saves wait for the transaction.
        loaded = served.loaded()
        _, task = _find(loaded, marks_db, label, script, task.candidate)
        try:
            decision, error = _decision(task, loaded.exam.paper.decimal_mark), ""
            marks_db.decide(
                task.candidate, label, replace(decision.about(task.answer), by=this_member().name)
            )
        except QuizgenError as refusal:
            error = str(refusal)
    if error:
        return make_response(item(label, script, error), 422)
    if "clear" in request.form:
        return redirect(url_for(".item", label=label, script=script), 303)
    place = [each.handle for each in queue].index(script)
    if following := _deal(queue[place + 1 :] + queue[:place]):
        return redirect(url_for(".item", label=label, script=following.handle), 303)
    return redirect(url_for(".page"), 303)


def _deal(tasks: list[_Task]) -> _Task | None:
    """Give this marker the first of an item's tasks that waits, and that no other marker has open."""
    with served_exam().lock:
        taken = dealer().with_others(tasks[0].item.label) if tasks else set()
        if task := next((each for each in tasks if each.waiting and each.handle not in taken), None):
            dealer().deal(task.item.label, task.handle)
    return task


def _overtaken(task: _Task) -> bool:
    """Whether somebody decided while the page was open, and this marker has not chosen to replace that."""
    if task.decision is None or task.decided in (request.form.get("decided"), request.form.get("replace")):
        return False
    # A program that posts no `decided` is taken at its word.
    return "decided" in request.form


@blueprint.get("/files/<script>/<name>")
def upload(script: str, name: str) -> Response:
    served = served_exam()
    exam = served.loaded().exam
    who = next((who for who in exam.entries if handle(exam, who) == script), None) or abort(404)
    with served.reading() as marks_db:
        return send_upload(OnlineWork(marks_db, who), name)


def _tasks(
    loaded: LoadedExam, marks_db: MarksDb, only: str | None = None, candidate: str | None = None
) -> dict[str, list[_Task]]:
    """By label in the paper's order, so that an unreadable number comes before what waits for it."""
    exam, scripts = loaded.exam, marks_db.scripts(candidate)
    tasks: dict[str, list[_Task]] = {label: [] for label in ([only] if only else exam.labels())}
    for code, who, marks in sorted(
        (handle(exam, who), who, each) for who, each in loaded.marks(marks_db, candidate).items()
    ):
        for variant, question in zip(exam.entries[who].questions, marks.questions, strict=True):
            for item, mark in zip(variant.items, question.items, strict=True):
                if item.label in tasks:
                    decision = scripts[who].decisions.get(item.label)
                    tasks[item.label].append(_Task(code, who, variant, question, item, mark, decision))
    return tasks


def _find(
    loaded: LoadedExam, marks_db: MarksDb, label: str, script: str, candidate: str | None = None
) -> tuple[list[_Task], _Task]:
    """The item's queue and one script in it. Any script can be opened, to override the automatic mark."""
    tasks = _tasks(loaded, marks_db, label, candidate)[label]
    queue = [task for task in tasks if task.queued or task.handle == script]
    return queue, next((task for task in queue if task.handle == script), None) or abort(404)


def _ticked(item: Item) -> tuple[int, ...]:
    return tuple(n for n in range(len(_rubric(item))) if str(n) in request.form.getlist("point"))


def _rubric(item: Item) -> tuple[Point, ...]:
    return item.rubric if isinstance(item, Prose | Number) else ()


def _earned(item: Item, points: tuple[int, ...]) -> float:
    return ticked_marks(item, _rubric(item), points)


def _entered(task: _Task, *, posted: bool) -> dict[str, object]:
    """What the form starts with: a post that was sent back, or the decision that stands."""
    if posted:
        return {name: request.form.get(name, "") for name in ("marks", "read_as", "reason")} | {
            "points": _ticked(task.item)
        }
    said = task.decision or Decision()
    by_ticks = bool(_rubric(task.item)) and said.marks == _earned(task.item, said.points)
    return {
        "marks": "" if said.marks is None or by_ticks else f"{said.marks:g}",
        "read_as": said.read_as if said.typed == task.mark.typed else "",
        "reason": said.reason,
        "points": said.points,
    }


def _decision(task: _Task, decimal_mark: str | None) -> Decision:
    item, typed = task.item, task.mark.typed
    if _overtaken(task):
        raise QuizgenError("This answer was marked while you had it open.")
    if "clear" in request.form:
        return Decision()
    if request.form.get("seen") != task.seen:
        raise QuizgenError("The answer has changed since this page was opened. Read it again, then save.")
    marks, reason = read_marks(posted_text("marks").strip(), item), posted_text("reason").strip()
    points, read_as = _ticked(item), posted_text("read_as").strip()
    # A doubtful number needs a reading or ticks; any other result with nothing ticked earns nothing.
    doubtful = task.mark.read is None and not is_blank(typed) and not points
    if isinstance(item, Prose) or (_rubric(item) and not read_as and not doubtful):
        return Decision(_earned(item, points) if marks is None else marks, "", reason, points, typed)
    if points and marks is None:
        marks = _earned(item, points)
    if not (said := echo(item, read_as, decimal_mark)).readable:
        raise QuizgenError(f"'{read_as}': {said.message}")
    if marks is None and not read_as:
        raise QuizgenError("Say how the answer reads, or give it marks.")
    return Decision(marks, read_as, reason, points, typed)
