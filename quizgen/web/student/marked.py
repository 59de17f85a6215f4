"""A marked paper's questions as their student sees them, less whatever open homework holds back."""

from collections.abc import Callable
from dataclasses import dataclass

from flask import get_template_attribute, url_for
from markupsafe import Markup

from quizgen.course.homework.shown import Shown
from quizgen.items import Item
from quizgen.practice.veil import Veil
from quizgen.question.blocks import Box
from quizgen.question.variant import Variant
from quizgen.render.html.question import solution_html
from quizgen.web.attempt_context import AttemptContext
from quizgen.web.course.homework.secrecy import Secrecy
from quizgen.web.handwriting import scanned


@dataclass(frozen=True, slots=True)
class MarkedQuestion:
    variant: Variant
    html: Markup
    total: float
    """Of the marks that can be seen."""
    settled: bool
    """None is held back, or waits for a person."""
    counted: bool
    unworked: bool
    """Its working would be here, but for other homework that asks it."""
    practice: str
    """The address of the same question with new numbers, if practice offers it."""


def marked_questions(
    visit: AttemptContext, marks: Shown, now: Secrecy, *, worked: bool
) -> list[MarkedQuestion]:
    offered = now.practice_bank().templates if now.practice_is_on else {}
    questions = []
    for place, (layout, veil) in enumerate(zip(visit.loaded.layouts(visit.entry), marks.veils, strict=True)):
        name = layout.variant.template
        own = [marks.marks[item.label] for item in layout.variant.items]
        questions.append(
            MarkedQuestion(
                layout.variant,
                layout.html(_boxes(visit, marks, veil, worked=worked), crib=worked and veil.is_clear),
                round(sum(mark.marks for mark in own), 4),
                not (veil.held or any(mark.pending for mark in own)),
                place not in marks.passed_over,
                worked and not veil.worked,
                url_for("student.practice.new_numbers", name=name) if name in offered else "",
            )
        )
    return questions


def _boxes(visit: AttemptContext, marks: Shown, veil: Veil, *, worked: bool) -> Callable[[Item, Box], str]:
    decisions = visit.work.marks_db.decisions(visit.work.candidate).get(visit.work.candidate, {})
    held = get_template_attribute("course/student/parts.html", "held")
    outcome = get_template_attribute("exam/parts.html", "outcome")

    def box(item: Item, block: Box) -> str:
        mark, uploads = marks.marks[item.label], visit.work.uploads(item.label)
        if veil.hides(item):
            return str(held(visit.token, mark, uploads))
        crops = list(scanned(mark.handwriting).values()) if mark.handwriting else []
        working = solution_html(*veil.working(item, block)) if worked and veil.worked else ""
        return str(outcome(visit.token, item, mark, decisions.get(item.label), uploads, crops)) + working

    return box
