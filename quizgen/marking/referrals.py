"""Marks that the judge could give, but that a person sees first: borrowed numbers, and working."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from decimal import Decimal
from typing import NamedTuple

from quizgen.assessment.exam import MISTAKE_RULES, RULES
from quizgen.items import Expression, Item, Number
from quizgen.language.reasons import Reason, because
from quizgen.marking.results import ItemMark
from quizgen.question.runs.follower import Follower
from quizgen.question.variant import Variant

_SEVERAL = 3
_NEAR_MISS = Decimal("0.06")
_WRONG_TO_RIGHT = 2
"""With at least this many wrong answers to each right one, hardly any is right."""


class Judged(NamedTuple):
    """One question of a script, with its marks so far."""

    variant: Variant
    follower: Follower | None
    marks: tuple[ItemMark, ...]


def on_own_paper(script: Sequence[Judged], rules: int) -> list[Judged]:
    """The script, with its carried marks sent to a person if it seems to be another paper's."""
    if not _looks_borrowed(script, rules):
        return list(script)
    return [
        question._replace(
            marks=tuple(
                _referred(mark, because("not_own_paper")) if mark.verdict == "carried" else mark
                for mark in question.marks
            )
        )
        for question in script
    ]


def with_working_seen(question: Judged, least: float | None, rules: int = RULES) -> tuple[ItemMark, ...]:
    """The marks, with a person sent to the working of open results, and of losses of ``least`` or more."""
    if least is None and not question.variant.open:
        return question.marks
    pairs = list(zip(question.variant.items, question.marks, strict=True))
    handed_in = any(mark.working for mark in question.marks)
    lost = sum(item.marks for item, mark in pairs if _is_worked(item) and _earns_nothing(mark))
    adds_up = least is not None and rules >= MISTAKE_RULES and round(lost, 4) >= least
    marks = []
    for item, mark in pairs:
        result = question.variant.open and _is_worked(item)
        large = least is not None and item.marks >= least
        if wrong := _earns_nothing(mark):
            seen = result or large or (adds_up and _is_worked(item))
        else:
            seen = mark.verdict == "blank" and (result or (large and handed_in))
        if seen and item.marks and not mark.by_person:
            lead = because("not_expected" if wrong else "box_blank")
            marks.append(_referred(mark, (mark.reasons or lead) + because("working")))
        else:
            marks.append(mark)
    return tuple(marks)


def with_near_misses_seen(question: Judged) -> Judged:
    """The question, with a person sent to several answers that are all a little out in one direction.

    One figure miscopied in a table does that, and would otherwise cost every box that the table leads to.
    """
    sides: dict[bool, list[str]] = {True: [], False: []}
    for item, mark in zip(question.variant.items, question.marks, strict=True):
        if isinstance(item, Number) and isinstance(mark.read, Decimal) and _has_no_sure_cause(mark):
            right = mark.own_value or item.value
            if abs(mark.read - right) <= abs(right) * _NEAR_MISS:
                sides[abs(mark.read) > abs(right)].append(mark.item)
    labels = {label for side in sides.values() if len(side) >= _SEVERAL for label in side}
    if not labels:
        return question
    reasons = because("near_misses")
    marks = (
        _referred(mark, reasons) if mark.item in labels and not mark.by_person else mark
        for mark in question.marks
    )
    return question._replace(marks=tuple(marks))


def _is_worked(item: Item) -> bool:
    return isinstance(item, Number | Expression)


def _earns_nothing(mark: ItemMark) -> bool:
    """Whether it is wrong, or is a slip that nobody has priced and that earns nothing."""
    if mark.mistake and mark.mistake.priced:
        return False
    return mark.verdict == "wrong" or (mark.unexplained and not mark.marks)


def _has_no_sure_cause(mark: ItemMark) -> bool:
    if mark.mistake and mark.mistake.priced:
        return False
    is_loose = mark.verdict == "slip" and mark.mistake and mark.mistake.caveats == because("possibility")
    may_repeat = any(reason.code == "same_value" for reason in mark.reasons)
    return mark.verdict == "wrong" or bool(is_loose) or may_repeat


def _referred(mark: ItemMark, reasons: tuple[Reason, ...]) -> ItemMark:
    return replace(mark, verdict="review", marks=0.0, reasons=reasons)


def _counted(mark: ItemMark, rules: int) -> str:
    """The verdict as evidence of whose paper this is. Another paper's answer can meet a mistake by chance."""
    return "wrong" if rules >= MISTAKE_RULES and mark.unexplained else mark.verdict


def _looks_borrowed(script: Sequence[Judged], rules: int) -> bool:
    verdicts = [_counted(mark, rules) for question in script for mark in question.marks]
    if "carried" not in verdicts:
        return False
    # Each question costs two runs of its template, so the count stops once the answer is plain.
    wrong, right = verdicts.count("wrong"), 0
    for question in script:
        if wrong < max(_SEVERAL, _WRONG_TO_RIGHT * right):
            return False
        direct = [_counted(mark, rules) for mark in _direct_marks(question)]
        wrong -= sum(_counted(mark, rules) == "wrong" for mark in question.marks) - direct.count("wrong")
        right += direct.count("correct") + direct.count("slip")
    return wrong >= max(_SEVERAL, _WRONG_TO_RIGHT * right)


def _direct_marks(question: Judged) -> Iterator[ItemMark]:
    """The marks of the numbers that need the paper's inputs, and not only the answers before them."""
    variant, follower, marks = question
    if follower is None or not any(mark.read is not None for mark in marks):
        return
    model = follower.model
    names = [item.name for item in variant.numbers()]
    other_inputs = follower.with_other_inputs(0.01, {name: float(model[name].value) for name in names})
    other_answers = follower.follow(
        {name: follower.moved(name, 1 + 0.01 * n) for n, name in enumerate(names, 1)}
    )
    for item, mark in zip(variant.items, marks, strict=True):
        if isinstance(item, Number) and not item.constant:
            by_inputs, by_answers = (
                (step := run.get(item.name)) is None or step.value != model[item.name].value
                for run in (other_inputs, other_answers)
            )
            if by_inputs or not by_answers:
                yield mark
