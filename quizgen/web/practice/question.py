"""A page of boxes to check: a whole question, or one part alone. Its state is stored as a ``Work``."""

import time
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from flask import get_template_attribute, render_template, request
from markupsafe import Markup

from quizgen import limits
from quizgen.items import Item, Number, Prose
from quizgen.items.typed_text import is_blank
from quizgen.marking.results import ItemMark
from quizgen.practice.catalogue import has_fresh_numbers
from quizgen.practice.exercise import Exercise
from quizgen.practice.tries import Source, Try, Work, tries_at
from quizgen.question.blocks import Box
from quizgen.question.runs.sampling import draw
from quizgen.render.html.question import blocks_html, data_html, text_html
from quizgen.web.answer_form import posted_text
from quizgen.web.practice.closing import after_question
from quizgen.web.practice.mistakes import shown_mistakes
from quizgen.web.practice.store import practice_store
from quizgen.web.practice.working import self_marking, ticked, working_html
from quizgen.web.questions import data_link


@dataclass(frozen=True, slots=True)
class Page:
    exercise: Exercise
    work: Work
    marks: Mapping[str, ItemMark]
    """By item name."""
    tries: Sequence[Try]
    """All that have been made on these numbers."""

    def render(self, template: str, **more: Any) -> str:
        exercise, blocks = self.exercise, self.exercise.page()
        body = blocks_html(
            blocks, exercise.shown, crib=self._crib, box=self._box, field=self._field, split=True
        )
        checked = [self.marks[item.name] for item in exercise.checkable()]
        written = (
            item for item in exercise.asked if isinstance(item, Prose) and self._points(item) is not None
        )
        names = {item.name for item in exercise.checkable()}
        note = exercise.template.note if exercise.visibility.is_clear else ""
        return render_template(
            template,
            exercise=exercise,
            body=Markup(body) + data_link(blocks, exercise.shown, exercise.template.name),
            data_sheet=Markup(data_html(exercise.template.data)),
            note=Markup(text_html(note)) if note else "",
            has_example=exercise.visibility.worked and has_fresh_numbers(exercise.template),
            remembered={"hint": sorted(Counter(self.work.hints).elements())},
            checked=checked if any(mark.read is not None for mark in checked) else [],
            own=[(item.earned(self.work.points[item.name]), item.marks) for item in written],
            first_marks=round(sum(own.marks for own in self.tries if own.counted and own.item in names), 4),
            is_solved=self._crib,
            begun=bool(self.tries or self._solved),
            **more,
        )

    @property
    def _solved(self) -> frozenset[str]:
        return self.work.solved if self.exercise.visibility.worked else frozenset()

    @property
    def _crib(self) -> bool:
        exercise = self.exercise
        return {item.name for item in exercise.asked} <= self._solved and exercise.visibility.is_clear

    def _points(self, item: Item) -> tuple[int, ...] | None:
        return None if self.exercise.visibility.hides(item) else self.work.points.get(item.name)

    def _name(self, item: Item) -> str:
        return f"answer-{self.exercise.shown.items.index(item)}"

    def _box(self, item: Item, block: Box) -> str:
        exercise, mark = self.exercise, self.marks[item.name]
        hints, held = exercise.hints(item, block), exercise.visibility.hides(item)
        hinted = self.work.hints.get(item.name, 0)
        if item.name not in self._solved or held:
            solution = Markup()
        elif isinstance(item, Prose):
            solution = self_marking(exercise, item, block, item.name, self._points(item), crib=self._crib)
        else:
            solution = working_html(exercise, item, block, mark)
        return str(
            get_template_attribute("practice/item.html", "item_box")(
                item,
                self._name(item),
                mark,
                judged=item.automatic and not is_blank(mark.typed),
                hints=[Markup(text_html(hint)) for hint in hints[:hinted]],
                more=len(hints) > hinted,
                solution=solution,
                held=held,
                worked=exercise.visibility.worked,
                placed=block.placed,
                history=self._history(item),
                steps=Markup() if solution else self._step_checks(item),
            )
        )

    def _history(self, item: Item) -> Markup:
        """Return what to say of the first try, if the box now holds another answer or it did not count."""
        own = [attempt for attempt in self.tries if attempt.item == item.name and item.automatic]
        if not own or self.exercise.visibility.hides(item):
            return Markup()
        is_replaced = own[0].is_mistake and own[0].typed != self.marks[item.name].typed
        first = next(shown_mistakes(practice_store(), own[:1]), None) if is_replaced else None
        return Markup(get_template_attribute("practice/teaching.html", "history")(first, own[0].counted))

    def _step_checks(self, item: Item) -> Markup:
        rows = []
        for field, step in _step_fields(self.exercise, item).items():
            typed = self.work.steps.get(f"{item.name}/{step.name}", "")
            mark = None if is_blank(typed) else self.exercise.check_step(item, step, typed, self.marks)
            rows.append((field, step, typed, mark))
        macro = get_template_attribute("practice/teaching.html", "step_checks")
        return Markup(macro(item, self._name(item), rows)) if rows else Markup()

    def _field(self, item: Item, block: Box) -> str:
        """Return what stands in the item's blank."""
        mark = self.marks[item.name]
        judged = not (is_blank(mark.typed) or self.exercise.visibility.hides(item))
        macro = get_template_attribute("practice/item.html", "in_place")
        return str(macro(item, self._name(item), mark, block, judged))


def open_question(name: str, seed: int) -> str:
    return question(name, seed, open_style=True)


def question(name: str, seed: int, *, open_style: bool = False) -> str:
    store = practice_store()
    exercise = Exercise(store.template(name), seed, open_style=open_style)
    exercise.visibility = store.visibility(exercise.variant)
    page = worked_on(exercise)
    return page.render(
        "practice/question.html",
        closing=after_question(store, exercise, page.work, page.tries),
        example=store.url("example", name=name, seed=seed, style="open" if open_style else None),
    )


def worked_on(exercise: Exercise) -> Page:
    """Return the page as the student left it, after storing whatever they have just sent."""
    store, where = practice_store(), (exercise.template.name, exercise.variant.seed)
    with store.reading() as log:
        work, tries = log.work(*where, exercise.part), log.tries(*where)
    if request.method != "POST":
        return Page(exercise, work, exercise.mark(work.typed), tries)
    typed = {**work.typed, **_posted_answers(exercise)}
    marks = exercise.mark(typed)
    with store.writing() as log:
        before = log.work(*where, exercise.part)
        work = _with_post(before, exercise, typed)
        log.add(exercise.template.topic, _new_tries(exercise, marks, before, work))
        tries = log.tries(*where)
        left = _left(exercise, work, tries)
        work = work.model_copy(update={"left": len(left), "next": left[0] if left else ""})
        log.save_work(work)
    return Page(exercise, work, marks, tries)


def _posted_answers(exercise: Exercise) -> dict[str, str]:
    boxes = exercise.variant.items
    # On asking for the steps, the boxes that come in are those of the open style.
    if "steps" in request.form and not exercise.part:
        boxes = draw(exercise.template, exercise.variant.seed, open_style=True).variant.items
    fields = {item.name: f"answer-{place}" for place, item in enumerate(boxes)}
    return {name: posted_text(field) for name, field in fields.items() if field in request.form}


def _with_post(work: Work, exercise: Exercise, typed: Mapping[str, str]) -> Work:
    """Return the work with the form's answers, steps and ticks, and the help that it asks for."""
    form, visibility = request.form, exercise.visibility
    items = [item for item in exercise.asked if not visibility.hides(item)]
    names = frozenset(item.name for item in items)
    # The form repeats the hints that it shows, so to send it again asks for no further one.
    hints = Counter(work.hints) | Counter(name for name in form.getlist("hint") if name in names)
    wanted = names if "solve-all" in form else names.intersection(form.getlist("solve"))
    solved = work.solved | wanted if visibility.worked else work.solved
    points = {
        item.name: ticked(item, item.name)
        for item in items
        if isinstance(item, Prose) and item.name in form.getlist("self")
    }
    steps = {
        f"{item.name}/{step.name}": posted_text(field)[: limits.NUMBER_LENGTH + 1]
        for item in items
        for field, step in _step_fields(exercise, item).items()
        if field in form and "steps" not in form
    }
    # A step that has been checked here would be known, if its own box were then asked for.
    checked = {key.rpartition("/")[2] for key, text in steps.items() if not is_blank(text)}
    changes = {
        "open": exercise.variant.open,
        "updated": time.time(),
        "typed": typed,
        "steps": {**work.steps, **steps},
        "hints": dict(hints),
        "solved": solved,
        "seen": work.seen | checked | exercise.given_away(solved),
        "points": {**work.points, **points},
    }
    return work.model_copy(update=changes)


def _new_tries(exercise: Exercise, marks: Mapping[str, ItemMark], before: Work, work: Work) -> list[Try]:
    """Return the tries on the page. They are judged by the help that had been given ``before`` this post."""
    source: Source = "part" if exercise.part else "open" if exercise.variant.open else "question"
    # A page from an earlier release names the items that it has counted.
    spent = before.seen.union(request.form.getlist("scored"))
    return [
        attempt._replace(
            counted=attempt.verdict == "self" or attempt.item not in spent,
            hints=before.hints.get(attempt.item, 0),
            source=source,
            within=exercise.part,
        )
        for attempt in tries_at(exercise, marks, work.points, work.updated)
    ]


def _left(exercise: Exercise, work: Work, tries: Sequence[Try]) -> list[str]:
    done = work.solved | {attempt.item for attempt in tries}
    wanted = [exercise.part] if exercise.part else [item.name for item in exercise.checkable() if item.marks]
    return [name for name in wanted if name not in done]


def _step_fields(exercise: Exercise, item: Item) -> dict[str, Number]:
    place = [own.name for own in exercise.variant.items].index(item.name)
    return {f"step-{place}-{number}": step for number, step in enumerate(exercise.steps(item))}
