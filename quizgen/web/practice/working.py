"""An item's working as a student is shown it, and a written part's rubric as boxes to tick."""

from collections.abc import Sequence
from dataclasses import replace

from flask import get_template_attribute, request
from markupsafe import Markup

from quizgen.items import Item, Prose
from quizgen.practice.exercise import Exercise
from quizgen.question.blocks import Box
from quizgen.render.html.question import blocks_html, solution_html


def ticked(item: Prose, key: str) -> tuple[int, ...]:
    posted = request.form.getlist(f"point-{key}")
    return tuple(n for n in range(len(item.rubric)) if str(n) in posted)


def working_html(exercise: Exercise, item: Item, box: Box) -> Markup:
    if exercise.visibility.hides(item) or not exercise.visibility.worked:
        return Markup()
    return Markup(solution_html(*exercise.visibility.working(item, box), student=True))


def self_marking(
    exercise: Exercise, item: Prose, box: Box, key: str, points: Sequence[int] | None, *, crib: bool
) -> Markup:
    """``points`` are those already claimed. A ``crib`` has the sketch in its own place."""
    working = solution_html(replace(item, rubric=()), box) if box.working.source else ""
    sketch = "" if crib else blocks_html(exercise.sketch(item), crib=True)
    macro = get_template_attribute("practice/item.html", "rubric")
    return Markup(macro(item, key, Markup(working + sketch), points))
