"""The form on which a person marks one answer: what it starts with, and the decision that it sends."""

import re

from flask import request

from quizgen.errors import QuizgenError
from quizgen.items import Item, Number, Prose
from quizgen.items.prose import Point, ticked_marks
from quizgen.marking.decisions import on_a_step
from quizgen.marking.scripts import Decision
from quizgen.web.answer_form import posted_text
from quizgen.web.read_as import echo
from quizgen.web.staff.exam.tasks import Task

_MARKS = re.compile(r"[0-9]{1,4}(?:[.,][0-9]{0,4})?|[.,][0-9]{1,4}").fullmatch


def read_marks(text: str, item: Item) -> float | None:
    if not text:
        return None
    if not _MARKS(text) or (marks := float(text.replace(",", "."))) > item.marks:
        raise QuizgenError(f"Give the marks as a number from 0 to {item.marks:g}.")
    return on_a_step(marks, item)


def entered(task: Task, *, posted: bool) -> dict[str, object]:
    """Return what the form starts with: a post that was sent back, or the decision that stands."""
    if posted:
        typed = {name: request.form.get(name, "") for name in ("marks", "read_as", "reason", "note")}
        return {**typed, "points": _ticked(task.item)}
    said = task.decision or Decision()
    # Marks for an answer that has changed are not offered again, or a stray Enter would confirm them.
    marks, points = (None, ()) if task.outdated else (said.marks, said.points)
    by_ticks = bool(points) and marks == _earned(task.item, points)
    return {
        "marks": "" if marks is None or by_ticks else f"{marks:g}",
        "read_as": said.read_as if said.typed == task.mark.typed else "",
        "reason": said.reason,
        "note": said.note,
        "points": points,
    }


def is_overtaken(task: Task) -> bool:
    """Say whether somebody decided while the page was open, and this marker has not chosen to replace it."""
    if task.decision is None or task.decided in (request.form.get("decided"), request.form.get("replace")):
        return False
    # A program that posts no `decided` is taken at its word.
    return "decided" in request.form


def posted_decision(task: Task, decimal_mark: str | None) -> Decision:
    """Return what the form says. A form with nothing ticked or typed is refused, and is never a mark of 0."""
    item = task.item
    if is_overtaken(task):
        raise QuizgenError("This answer was marked while you had it open.")
    if "clear" in request.form:
        return Decision()
    if request.form.get("seen") != task.seen:
        raise QuizgenError("The answer has changed since this page was opened. Read it again, then save.")
    marks, points = read_marks(posted_text("marks").strip(), item), _ticked(item)
    read_as = "" if isinstance(item, Prose) else posted_text("read_as").strip()
    if points and marks is None:
        marks = _earned(item, points)
    if not (said := echo(item, read_as, decimal_mark)).readable:
        raise QuizgenError(f"'{read_as}': {said.message}")
    if marks is None and not read_as:
        ways = "Tick what it earns" if isinstance(item, Prose) else "Say how the answer reads"
        raise QuizgenError(f"Nothing was entered. {ways}, or give it marks. For none, type 0.")
    # A program that knows of no note leaves it as it is.
    note = posted_text("note").strip() if "note" in request.form else (task.decision or Decision()).note
    return Decision(marks, read_as, posted_text("reason").strip(), points, task.mark.typed, note=note)


def _ticked(item: Item) -> tuple[int, ...]:
    return tuple(n for n in range(len(_rubric(item))) if str(n) in request.form.getlist("point"))


def _rubric(item: Item) -> tuple[Point, ...]:
    return item.rubric if isinstance(item, Prose | Number) else ()


def _earned(item: Item, points: tuple[int, ...]) -> float:
    return ticked_marks(item, _rubric(item), points)
