"""An item's working as a student is shown it, and a written part's rubric as boxes to tick."""

from collections.abc import Sequence
from dataclasses import replace

from flask import get_template_attribute, request
from markupsafe import Markup

from quizgen.items import Item, Prose
from quizgen.marking.results import ItemMark
from quizgen.practice.exercise import Exercise
from quizgen.question.blocks import Box
from quizgen.render.html.question import blocks_html, solution_html


def ticked(item: Prose, key: str) -> tuple[int, ...]:
    posted = request.form.getlist(f"point-{key}")
    return tuple(n for n in range(len(item.rubric)) if str(n) in posted)


def working_html(exercise: Exercise, item: Item, box: Box, mark: ItemMark | None = None) -> Markup:
    """Return the model working, after what it should say of the student's own ``mark``."""
    if exercise.visibility.hides(item) or not exercise.visibility.worked:
        return Markup()
    html = Markup()
    if mark and mark.mistake and mark.mistake.working and mark.marks < mark.max:
        html += get_template_attribute("practice/teaching.html", "with_the_mistake")(mark.mistake.working)
    if mark and mark.own_value is not None:
        html += get_template_attribute("practice/teaching.html", "model_values")()
    return html + Markup(solution_html(*exercise.visibility.working(item, box), student=True))


def self_marking(
    exercise: Exercise, item: Prose, box: Box, key: str, points: Sequence[int] | None, *, crib: bool
) -> Markup:
    """Return a written part's working, with its rubric as boxes to tick.

    ``points`` are those already claimed. A ``crib`` has the sketch in its own place.
    """
    working = solution_html(replace(item, rubric=()), box) if box.working.source else ""
    sketch = "" if crib else blocks_html(exercise.sketch(item), crib=True)
    macro = get_template_attribute("practice/item.html", "rubric")
    return Markup(macro(item, key, Markup(working + sketch), points))
