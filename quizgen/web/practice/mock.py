"""Sitting a mock paper, and going through it afterwards."""

import time
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

from flask import (
    Response,
    abort,
    get_template_attribute,
    jsonify,
    redirect,
    render_template,
    request,
    url_for,
)
from flask.typing import ResponseReturnValue
from markupsafe import Markup

from quizgen.assessment.paper import Paper
from quizgen.assessment.sections import counted
from quizgen.items import Item, Prose
from quizgen.marking.results import ItemMark
from quizgen.practice.exercise import SEEDS, Exercise
from quizgen.practice.mock import MOST_MINUTES, Mock, mock_paper, usual_minutes
from quizgen.question.blocks import Box
from quizgen.render.html.question import blocks_html, data_html
from quizgen.store.work import Draft
from quizgen.web.answer_form import posted_text
from quizgen.web.practice.store import practice_store
from quizgen.web.practice.topics import chance
from quizgen.web.practice.working import self_marking, ticked, working_html
from quizgen.web.questions import form_html
from quizgen.web.terms import number_rules

_MIXED = 3
_MOST_KEPT = 500_000
"""Characters of answers."""


@dataclass(frozen=True)
class _Question:
    exercise: Exercise
    mock: Mock
    clashes: Mapping[str, str]
    """Text that was posted and not stored, by item label."""

    @cached_property
    def marks(self) -> dict[str, ItemMark]:
        items = self.exercise.variant.items
        return self.exercise.mark({item.name: self.mock.typed.get(item.label, "") for item in items})

    @cached_property
    def earned(self) -> dict[str, tuple[float, float]]:
        """The marks and the maximum of each item that has a mark yet, by label."""
        earned = {item.label: (self.marks[item.name].marks, item.marks) for item in self.exercise.checkable()}
        for item in self.exercise.variant.items:
            if (
                isinstance(item, Prose)
                and item.label in self.mock.points
                and not self.exercise.visibility.hides(item)
            ):
                earned[item.label] = item.earned(self.mock.points[item.label]), item.marks
        return earned

    @property
    def total(self) -> float:
        return round(sum(marks for marks, _ in self.earned.values()), 4)

    @property
    def out_of(self) -> float:
        return round(sum(most for _, most in self.earned.values()), 4)

    @property
    def _crib(self) -> bool:
        return bool(self.mock.finished) and self.exercise.visibility.is_clear

    def html(self) -> Markup:
        exercise = self.exercise
        if not self.mock.finished:
            return form_html(exercise.blocks, exercise.shown, self._field, exercise.template.name)
        return Markup(
            blocks_html(exercise.blocks, exercise.shown, crib=self._crib, box=self._outcome, split=True)
        )

    def _field(self, item: Item, box: Box) -> str:
        macro = get_template_attribute("exam/parts.html", "saved_box")
        return str(macro(item, _draft(self.mock, item.label), self.clashes.get(item.label), box, sums=True))

    def _outcome(self, item: Item, box: Box) -> str:
        held = self.exercise.visibility.hides(item)
        if isinstance(item, Prose) and not held:
            points = self.mock.points.get(item.label)
            rest = self_marking(self.exercise, item, box, item.label, points, crib=self._crib)
        else:
            rest = working_html(self.exercise, item, box)
        macro = get_template_attribute("practice/item.html", "marked_box")
        return str(macro(item, self.marks[item.name], rest, held))


def choose_mock() -> str:
    bank = practice_store().bank()
    papers = {name: mock_paper(bank, name) for name in bank.papers}
    mock = practice_store().mock()
    return render_template(
        "practice/choose_mock.html",
        papers=papers,
        usual_minutes=usual_minutes,
        most=MOST_MINUTES,
        mixed=min(_MIXED, len(bank.templates)),
        mock=mock
        if mock and mock.is_in(bank) and (practice_store().on_server or not mock.finished)
        else None,
    )


def start_mock() -> ResponseReturnValue:
    bank, name = practice_store().bank(), request.form.get("paper", "")
    if name and name not in bank.papers:
        abort(404)
    questions: tuple[str, ...] = ()
    record, topics = practice_store().record(), bank.topics()
    while not name and len(questions) < min(_MIXED, len(bank.templates)):
        left = {topic: [t for t in each if t.name not in questions] for topic, each in topics.items()}
        questions += (record.pick({topic: each for topic, each in left.items() if each}, chance).name,)
    minutes = request.form.get("minutes", "").strip() or str(usual_minutes(mock_paper(bank, name, questions)))
    if not (minutes.isdecimal() and len(minutes) < 9 and 1 <= int(minutes) <= MOST_MINUTES):
        abort(400, f"Give the time as whole minutes, from 1 to {MOST_MINUTES}.")
    mock = Mock(
        paper=name,
        questions=questions,
        open="open" in request.form,
        seed=chance.randrange(SEEDS),
        minutes=int(minutes),
        started=time.time(),
    )
    practice_store().change_mock(lambda _: mock)
    return redirect(url_for(".mock_page"), 303)


def mock_page() -> ResponseReturnValue:
    mock = practice_store().mock()
    if (
        mock is None
        or not mock.is_in(practice_store().bank())
        or (mock.finished and not practice_store().on_server)
    ):
        return redirect(url_for(".choose_mock"))
    return _page(mock)


def save_mock() -> Response:
    """Answer paper.js as an exam's ``save`` does."""
    mock = practice_store().change_mock(_with_answers)
    return jsonify(
        seen={label: _draft(mock, label).seen for label in _boxes()},
        clashes={label: _draft(mock, label).typed for label in _not_stored(mock, _boxes())},
        left=mock.seconds_left,
        finished=bool(mock.finished),
    )


def finish_mock() -> ResponseReturnValue:
    """Hand the paper in or, once it is in, store the marks that the student gives their written parts."""
    before = _posted_mock(practice_store().mock())
    paper, exercises = before.drawn(practice_store().bank())
    written = [item for exercise in exercises for item in exercise.variant.items if isinstance(item, Prose)]
    claimed = request.form.getlist("self") if before.finished else []
    points = {item.label: ticked(item, item.label) for item in written if item.label in claimed}

    def finished(stored: Mock | None) -> Mock:
        nonlocal before
        before, mock = _posted_mock(stored), _with_answers(stored, whole=True)
        # While there is time, the student chooses between this page's answer and another device's.
        if not mock.finished and mock.seconds_left > 0 and _not_stored(mock, _edited_boxes()):
            return mock
        changes = {"finished": mock.finished or time.time(), "points": {**mock.points, **points}}
        return mock.model_copy(update=changes)

    mock = practice_store().change_mock(finished)
    questions = _questions(mock, exercises, _not_stored(mock, _edited_boxes()))
    if not mock.finished:
        return _render(mock, paper, questions), 422
    # A question that was left out says nothing of its topic.
    scores = [
        (question.exercise.template.topic, marks / most)
        for question in questions
        for label, (marks, most) in question.earned.items()
        if most
        and (label in points.keys() - before.points.keys() if before.finished else mock.typed.get(label))
    ]
    if scores:
        practice_store().remember(scores)
    return _render(mock, paper, questions)


def _posted_mock(mock: Mock | None) -> Mock:
    if mock is None or request.form.get("seed") != str(mock.seed) or not mock.is_in(practice_store().bank()):
        abort(409, "This mock paper has been replaced, or is no longer on offer. Start another.")
    return mock


def _draft(mock: Mock, label: str) -> Draft:
    return Draft(mock.typed.get(label, ""))


def _boxes() -> dict[str, str]:
    names = (name for name in request.form if name.startswith("answer-"))
    return {name.removeprefix("answer-"): posted_text(name) for name in names}


def _edited_boxes() -> dict[str, str]:
    """Return those boxes of a whole form that hold something other than what the page was last told."""
    untold = Draft().seen
    return {
        label: typed
        for label, typed in _boxes().items()
        if request.form.get(f"seen-{label}", untold) != Draft(typed).seen
    }


def _not_stored(mock: Mock, boxes: Mapping[str, str]) -> dict[str, str]:
    return {label: typed for label, typed in boxes.items() if typed != _draft(mock, label).typed}


def _with_answers(stored: Mock | None, *, whole: bool = False) -> Mock:
    """Return the mock with the posted answers, but for any that would replace one that the page never saw."""
    mock = _posted_mock(stored)
    if mock.finished and practice_store().on_server:
        return mock
    typed = dict(mock.typed)
    for label, text in (_edited_boxes() if whole else _boxes()).items():
        if request.form.get(f"seen-{label}") in (None, _draft(mock, label).seen):
            typed[label] = text
    if sum(len(label) + len(text) for label, text in typed.items()) > _MOST_KEPT:
        abort(400, f"The answers are over {_MOST_KEPT:,} characters, so they were not saved. Shorten them.")
    return mock.model_copy(update={"typed": typed})


def _questions(mock: Mock, exercises: list[Exercise], clashes: Mapping[str, str]) -> list[_Question]:
    for each in exercises:
        each.visibility = practice_store().visibility(each.variant)
    return [_Question(exercise, mock, clashes) for exercise in exercises]


def _page(mock: Mock) -> str:
    paper, exercises = mock.drawn(practice_store().bank())
    return _render(mock, paper, _questions(mock, exercises, {}))


def _render(mock: Mock, paper: Paper, questions: list[_Question]) -> str:
    totals = [question.total if mock.finished else 0 for question in questions]
    sections = (section for question in questions for section in question.exercise.template.data)
    return render_template(
        "practice/mock_result.html" if mock.finished else "practice/mock.html",
        mock=mock,
        paper=paper,
        questions=questions,
        counted=[questions[place] for place in counted(paper.sections(), totals)],
        rules=number_rules(
            paper, (item for question in questions for item in question.exercise.variant.items)
        ),
        data_sheet=Markup(data_html(sections)),
    )
