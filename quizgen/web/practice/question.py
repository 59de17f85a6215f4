"""One question to practise on. What has been asked for so far travels in the form."""

from collections import Counter
from dataclasses import dataclass

from flask import get_template_attribute, render_template, request
from markupsafe import Markup

from quizgen.items import Item, Prose
from quizgen.items.typed_text import is_blank
from quizgen.marking.results import ItemMark
from quizgen.practice.exercise import Exercise
from quizgen.question.blocks import Box
from quizgen.question.runs.sampling import draw
from quizgen.render.html.question import blocks_html, data_html, text_html
from quizgen.web.answer_form import posted_text
from quizgen.web.practice.store import practice_store
from quizgen.web.practice.working import self_marking, ticked, working_html
from quizgen.web.questions import data_link


@dataclass(frozen=True, slots=True)
class _Page:
    """Everything but the exercise is by item name."""

    exercise: Exercise
    marks: dict[str, ItemMark]
    hinted: Counter[str]
    solved: set[str]
    points: dict[str, tuple[int, ...]]

    @property
    def crib(self) -> bool:
        return len(self.solved) == len(self.marks) and self.exercise.visibility.is_clear

    def box(self, item: Item, block: Box) -> str:
        exercise, mark = self.exercise, self.marks[item.name]
        hints, held = exercise.hints(item, block), exercise.visibility.hides(item)
        if item.name not in self.solved or held:
            solution = Markup()
        elif isinstance(item, Prose):
            points = self.points.get(item.name)
            solution = self_marking(exercise, item, block, item.name, points, crib=self.crib)
        else:
            solution = working_html(exercise, item, block)
        return str(
            get_template_attribute("practice/item.html", "item_box")(
                item,
                f"answer-{exercise.shown.items.index(item)}",
                mark,
                judged=item.automatic and not is_blank(mark.typed),
                hints=[Markup(text_html(hint)) for hint in hints[: self.hinted[item.name]]],
                more=len(hints) > self.hinted[item.name],
                solution=solution,
                held=held,
                worked=exercise.visibility.worked,
                placed=block.placed,
            )
        )

    def field(self, item: Item, block: Box) -> str:
        """What stands in the item's blank."""
        mark, name = self.marks[item.name], f"answer-{self.exercise.shown.items.index(item)}"
        judged = not (is_blank(mark.typed) or self.exercise.visibility.hides(item))
        return str(get_template_attribute("practice/item.html", "in_place")(item, name, mark, block, judged))


def open_question(name: str, seed: int) -> str:
    return question(name, seed, open_style=True)


def question(name: str, seed: int, *, open_style: bool = False) -> str:
    exercise = Exercise(practice_store().template(name), seed, open_style=open_style)
    exercise.visibility = practice_store().visibility(exercise.variant)
    page = _posted(exercise)
    scored = _score(page)
    checked = [page.marks[item.name] for item in exercise.checkable()]
    written = [
        item for item in exercise.variant.items if isinstance(item, Prose) and item.name in page.points
    ]
    return render_template(
        "practice/question.html",
        exercise=exercise,
        body=Markup(
            blocks_html(
                exercise.blocks, exercise.shown, crib=page.crib, box=page.box, field=page.field, split=True
            )
        )
        + data_link(exercise.blocks, exercise.shown, name),
        data_sheet=Markup(data_html(exercise.template.data)),
        remembered={
            "hint": sorted(page.hinted.elements()),
            "solve": sorted(page.solved),
            "self": sorted(page.points),
            "scored": sorted(scored),
        },
        checked=checked if any(mark.read is not None for mark in checked) else [],
        own=[(item.earned(page.points[item.name]), item.marks) for item in written],
    )


def _posted(exercise: Exercise) -> _Page:
    form, items = request.form, exercise.variant.items
    names = {item.name for item in items}
    # On asking for the steps, the boxes that come in are those of the open style.
    asked = (
        draw(exercise.template, exercise.variant.seed, open_style=True).variant if "steps" in form else None
    )
    boxes = asked.items if asked else items
    typed = {item.name: posted_text(f"answer-{place}") for place, item in enumerate(boxes)}
    points = {
        item.name: ticked(item, item.name)
        for item in items
        if isinstance(item, Prose)
        and item.name in form.getlist("self")
        and not exercise.visibility.hides(item)
    }
    hinted = Counter(() if asked else (name for name in form.getlist("hint") if name in names))
    solved = names if "solve-all" in form else names & {*form.getlist("solve")}
    return _Page(
        exercise, exercise.mark(typed), hinted, solved if exercise.visibility.worked else set(), points
    )


def _score(page: _Page) -> set[str]:
    """Only the first try at an item counts towards progress, and not once its working has been seen."""
    scored = {*request.form.getlist("scored")}
    shares = {}
    for item in page.exercise.variant.items:
        if isinstance(item, Prose) and item.name in page.points:
            shares[item.name] = item.earned(page.points[item.name]) / item.marks
        elif item.marks and page.marks[item.name].read is not None:
            shares[item.name] = page.marks[item.name].marks / item.marks
    if new := [(page.exercise.template.topic, each) for name, each in shares.items() if name not in scored]:
        practice_store().remember(new)
    seen = [item for item in page.exercise.variant.keyed() if item.name in page.solved]
    steps = (step.name for item in page.exercise.variant.numbers() if item in seen for step in item.steps)
    return scored | shares.keys() | {item.name for item in seen} | {*steps}
