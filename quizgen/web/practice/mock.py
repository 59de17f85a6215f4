"""Sitting a mock paper, and going through it afterwards."""

import re
import time
from collections.abc import Container, Mapping, Sequence
from dataclasses import dataclass
from itertools import count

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
from quizgen.practice.storage import PracticeLog
from quizgen.practice.tries import Try, tries_at
from quizgen.question.blocks import Box
from quizgen.question.loading.bank import Bank
from quizgen.records import cached_property
from quizgen.render.html.question import blocks_html, data_html
from quizgen.store.work import Draft
from quizgen.web.answer_form import posted_text
from quizgen.web.practice.closing import after_mock
from quizgen.web.practice.store import chance, practice_store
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
        typed = {item.name: self.mock.typed.get(item.label, "") for item in items}
        return self.exercise.mark(typed, final=True)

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
    def blank(self) -> float:
        """The marks of the boxes that were left empty."""
        marks = (self.marks[item.name] for item in self.exercise.checkable())
        return sum(mark.max for mark in marks if mark.verdict == "blank")

    def tries(self) -> list[Try]:
        """Return the answers that have marks. A box that was left empty says nothing of its method."""
        claimed = ((item.name, self.mock.points.get(item.label)) for item in self.exercise.variant.items)
        points = {name: ticks for name, ticks in claimed if ticks is not None}
        tries = tries_at(self.exercise, self.marks, points, time.time())
        return [attempt._replace(source="mock", within=str(self.mock.seed)) for attempt in tries]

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
            rest = working_html(self.exercise, item, box, self.marks[item.name])
        macro = get_template_attribute("practice/item.html", "marked_box")
        return str(macro(item, self.marks[item.name], rest, held))


class _Result:
    """What the questions that count come to."""

    def __init__(self, paper: Paper, questions: Sequence[_Question]) -> None:
        places = counted(paper.sections(), [question.total for question in questions])
        self.counted = [questions[place] for place in places]
        self.total = round(sum(question.total for question in self.counted), 4)
        self.out_of = round(sum(question.out_of for question in self.counted), 4)
        self.blank = round(sum(question.blank for question in self.counted), 4)
        self.uncounted = round(
            sum(question.exercise.variant.marks for question in self.counted) - self.out_of, 4
        )


def choose_mock() -> str:
    bank = practice_store().bank()
    with practice_store().reading() as log:
        mocks = [mock for mock in log.mocks() if mock.is_in(bank)]
    return render_template(
        "practice/choose_mock.html",
        papers={name: mock_paper(bank, name) for name in bank.papers},
        usual_minutes=usual_minutes,
        most=MOST_MINUTES,
        mixed=min(_MIXED, len(bank.templates)),
        running=any(not mock.finished for mock in mocks),
        past=[mock for mock in mocks if mock.finished],
    )


def start_mock() -> ResponseReturnValue:
    """Start a paper. One that is being sat is handed in, or dropped if nothing has been typed in it."""
    store = practice_store()
    bank, name = store.bank(), request.form.get("paper", "")
    if name and name not in bank.papers:
        abort(404)
    questions = () if name else _mixed_questions()
    minutes = request.form.get("minutes", "").strip() or str(usual_minutes(mock_paper(bank, name, questions)))
    if not (minutes.isdecimal() and len(minutes) < 9 and 1 <= int(minutes) <= MOST_MINUTES):
        abort(400, f"Give the time as whole minutes, from 1 to {MOST_MINUTES}.")
    handed_in = []
    with store.writing() as log:
        earlier = log.mocks()
        for old in (old for old in earlier if not old.finished):
            if any(old.typed.values()) and old.is_in(bank):
                handed_in.append(old.model_copy(update={"finished": time.time()}))
                log.save_mock(handed_in[-1])
            else:
                log.drop_mock(old)
        seeds = (chance.randrange(SEEDS) for _ in count())
        seed = next(seed for seed in seeds if all(old.seed != seed for old in earlier))
        log.save_mock(
            Mock(
                paper=name,
                questions=questions,
                open="open" in request.form,
                seed=seed,
                minutes=int(minutes),
                started=time.time(),
            )
        )
    for old in handed_in:
        paper, exercises = old.drawn(bank)
        _remember(old, paper, _questions(old, exercises, {}))
    return redirect(url_for(".mock_page"), 303)


def _mixed_questions() -> tuple[str, ...]:
    with practice_store().reading() as log:
        record = log.record()
    bank, names = practice_store().bank(), list[str]()
    while len(names) < min(_MIXED, len(bank.templates)):
        topics = bank.topics().items()
        left = {topic: [own for own in templates if own.name not in names] for topic, templates in topics}
        names.append(
            record.pick({topic: templates for topic, templates in left.items() if templates}, chance).name
        )
    return tuple(names)


def mock_page() -> ResponseReturnValue:
    """Show the paper that ``seed`` names, or else the latest."""
    store, seed = practice_store(), request.args.get("seed")
    with store.reading() as log:
        mock = next((mock for mock in log.mocks() if seed in (None, str(mock.seed))), None)
    if mock is None or not mock.is_in(store.bank()):
        return redirect(url_for(".choose_mock"))
    paper, exercises = mock.drawn(store.bank())
    return _render(mock, paper, _questions(mock, exercises, {}))


def save_mock() -> Response:
    """Answer paper.js as an exam's ``save`` does."""
    store = practice_store()
    bank = store.bank()
    with store.writing() as log:
        log.save_mock(mock := _with_answers(_posted_mock(log, bank)))
    return jsonify(
        seen={label: _draft(mock, label).seen for label in _boxes()},
        clashes={label: _draft(mock, label).typed for label in _not_stored(mock, _boxes())},
        left=mock.seconds_left,
        finished=bool(mock.finished),
    )


def finish_mock() -> ResponseReturnValue:
    """Hand the paper in or, once it is in, store the marks that the student gives their written parts."""
    store = practice_store()
    bank = store.bank()
    with store.reading() as log:
        before = _posted_mock(log, bank)
    paper, exercises = before.drawn(bank)
    written = [item for exercise in exercises for item in exercise.variant.items if isinstance(item, Prose)]
    claimed = request.form.getlist("self") if before.finished else []
    points = {item.label: ticked(item, item.label) for item in written if item.label in claimed}
    with store.writing() as log:
        before = _posted_mock(log, bank)
        mock = _with_answers(before, whole=True)
        clashes = _not_stored(mock, _edited_boxes())
        # While there is time, the student chooses between this page's answer and another device's.
        if mock.finished or mock.seconds_left <= 0 or not clashes:
            changes = {"finished": mock.finished or time.time(), "points": {**mock.points, **points}}
            mock = mock.model_copy(update=changes)
        log.save_mock(mock)
    questions = _questions(mock, exercises, clashes)
    if not mock.finished:
        return _render(mock, paper, questions), 422
    _remember(mock, paper, questions, only=points if before.finished else None)
    return _render(mock, paper, questions)


def _remember(
    mock: Mock, paper: Paper, questions: list[_Question], only: Container[str] | None = None
) -> None:
    """Store a finished paper's score and its tries, or ``only`` the tries that have these labels."""
    result, tries = _Result(paper, questions), [question.tries() for question in questions]
    with practice_store().writing() as log:
        for question, own in zip(questions, tries, strict=True):
            new = [attempt for attempt in own if only is None or attempt.label in only]
            log.add(question.exercise.template.topic, new)
        log.save_mock(
            (log.mock(mock.seed) or mock).model_copy(update={"score": (result.total, result.out_of)})
        )


def _posted_mock(log: PracticeLog, bank: Bank) -> Mock:
    seed = request.form.get("seed", "")
    mock = log.mock(int(seed)) if re.fullmatch("[0-9]{1,9}", seed) else None
    if mock is None or not mock.is_in(bank):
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


def _with_answers(mock: Mock, *, whole: bool = False) -> Mock:
    """Return the mock with the posted answers, but for any that would replace one that the page never saw."""
    if mock.finished:
        return mock
    typed = dict(mock.typed)
    for label, text in (_edited_boxes() if whole else _boxes()).items():
        if request.form.get(f"seen-{label}") in (None, _draft(mock, label).seen):
            typed[label] = text
    if sum(len(label) + len(text) for label, text in typed.items()) > _MOST_KEPT:
        abort(400, f"The answers are over {_MOST_KEPT:,} characters, so they were not saved. Shorten them.")
    return mock.model_copy(update={"typed": typed})


def _questions(mock: Mock, exercises: list[Exercise], clashes: Mapping[str, str]) -> list[_Question]:
    for exercise in exercises:
        exercise.visibility = practice_store().visibility(exercise.variant)
    return [_Question(exercise, mock, clashes) for exercise in exercises]


def _render(mock: Mock, paper: Paper, questions: list[_Question]) -> str:
    sections = (section for question in questions for section in question.exercise.template.data)
    shared = {"mock": mock, "paper": paper, "questions": questions, "data_sheet": Markup(data_html(sections))}
    if not mock.finished:
        items = (item for question in questions for item in question.exercise.variant.items)
        return render_template("practice/mock.html", rules=number_rules(paper, items), **shared)
    result = _Result(paper, questions)
    wanted = {request.args.get("review"), *request.form.getlist("self")}
    return render_template(
        "practice/mock_result.html",
        result=result,
        closing=after_mock(
            practice_store(), [own for question in result.counted for own in question.tries()]
        ),
        unfolded=[
            place
            for place, question in enumerate(questions)
            if any(item.label in wanted for item in question.exercise.variant.items)
        ],
        **shared,
    )
