"""Marks that the judge could give, but that a person sees first: borrowed numbers, and working."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from quizgen.items import Expression, Number
from quizgen.items.number.slips import POWER_OF_TEN, WRONG_SIGN
from quizgen.language.reasons import Reason, because
from quizgen.marking.results import ItemMark
from quizgen.question.runs.follower import Follower
from quizgen.question.variant import Variant

_SEVERAL = 3
_WRONG_TO_RIGHT = 2
"""With at least this many wrong answers to each right one, hardly any is right."""


class Judged(NamedTuple):
    """One question of a script, with its marks so far."""

    variant: Variant
    follower: Follower | None
    marks: tuple[ItemMark, ...]


def on_own_paper(script: Sequence[Judged]) -> list[Judged]:
    """The script, with its carried marks sent to a person if it seems to be another paper's."""
    if not _looks_borrowed(script):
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


def with_working_seen(question: Judged, least: float | None) -> tuple[ItemMark, ...]:
    """The marks, with a person sent to the working of open results, and of items worth ``least``."""
    if least is None and not question.variant.open:
        return question.marks
    handed_in = any(mark.working for mark in question.marks)
    marks = []
    for item, mark in zip(question.variant.items, question.marks, strict=True):
        result = question.variant.open and isinstance(item, Number | Expression)
        large = least is not None and item.marks >= least
        # A wrong sign or power of ten earns nothing by itself, and would fare worse than a plain error.
        wrong = mark.verdict == "wrong" or (mark.mistake and mark.mistake.said in (WRONG_SIGN, POWER_OF_TEN))
        seen = (result or large) if wrong else mark.verdict == "blank" and (result or (large and handed_in))
        if seen and item.marks and not mark.by_person:
            lead = because("not_expected" if wrong else "box_blank")
            marks.append(_referred(mark, (mark.reasons or lead) + because("working")))
        else:
            marks.append(mark)
    return tuple(marks)


def _referred(mark: ItemMark, reasons: tuple[Reason, ...]) -> ItemMark:
    return replace(mark, verdict="review", marks=0.0, reasons=reasons)


def _looks_borrowed(script: Sequence[Judged]) -> bool:
    verdicts = [mark.verdict for question in script for mark in question.marks]
    if "carried" not in verdicts:
        return False
    # Each question costs two runs of its template, so the count stops once the answer is plain.
    wrong, right = verdicts.count("wrong"), 0
    for question in script:
        if wrong < max(_SEVERAL, _WRONG_TO_RIGHT * right):
            return False
        direct = list(_direct_verdicts(question))
        wrong -= sum(mark.verdict == "wrong" for mark in question.marks) - direct.count("wrong")
        right += direct.count("correct") + direct.count("slip")
    return wrong >= max(_SEVERAL, _WRONG_TO_RIGHT * right)


def _direct_verdicts(question: Judged) -> Iterator[str]:
    """The verdicts on the numbers that need the paper's inputs, and not only the answers before them."""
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
                yield mark.verdict
