"""Whether a wrong number repeats an error that has already cost marks in the question.

Two boxes share an error if one change, one ratio or one miscopied value explains both. Each box is compared
with what follows from the student's own earlier answers, so merely carrying an error forward is no evidence.
"""

import math
from collections.abc import Callable, Iterator
from decimal import Decimal
from itertools import pairwise
from typing import NamedTuple

from quizgen.algebra.tree import Name, Node
from quizgen.items import Number
from quizgen.marking.mistakes.calculations import Calculation, Outcome
from quizgen.marking.mistakes.changes import OF_THE_RESULT
from quizgen.marking.mistakes.classmates import Classmates
from quizgen.marking.mistakes.figures import Written
from quizgen.marking.mistakes.search import Search

_NEAR = 0.03
_NARROW = 0.015
"""A value that is fitted to one box must fix the other to within this, or the fit shows nothing."""
_SECANT_STEPS = 8


class Error(NamedTuple):
    """A wrong number in a box."""

    item: Number
    answer: Decimal
    is_named: bool = False
    """A slip that the template names gives just these figures."""


class Repeat(NamedTuple):
    first: Number
    """The item in which the error cost marks."""
    code: str
    """Of the reason that says how the two are alike."""
    outcome: Outcome | None = None
    """The change that explains both."""
    part: Node | None = None
    """The quantity that was miscopied."""
    doubt: str = ""
    """The code of the reason why a person must decide whether it is one error."""


class _Box(NamedTuple):
    item: Number
    answer: Written
    calculation: Calculation


class _Fit(NamedTuple):
    """A quantity that two boxes share, and each box's value from the factor by which it is wrong."""

    part: Node
    number: float
    first: Callable[[float], float | None]
    second: Callable[[float], float | None]


def same_change(search: Search, first: Error, second: Error) -> Repeat | None:
    """The repeat, if one change to the calculation gives both answers."""
    if not (outcomes := search.tried(second.item, second.answer).fitting):
        return None
    earlier = {
        search.wording.reason(outcome.change) for outcome in search.tried(first.item, first.answer).fitting
    }
    shared = (outcome for outcome in outcomes if search.wording.reason(outcome.change) in earlier)
    if (outcome := min(shared, key=lambda found: found.change.code in OF_THE_RESULT, default=None)) is None:
        return None
    return Repeat(first.item, "same_ratio" if outcome.change.code in OF_THE_RESULT else "same_slip", outcome)


def same_fit(
    search: Search, classmates: Classmates, template: str, first: Error, second: Error
) -> Repeat | None:
    """The repeat, if one miscopied value or one ratio can be fitted to both answers."""
    boxes = [
        _Box(error.item, Written.of(error.answer), calculation)
        for error in (first, second)
        if error.answer and (calculation := search.calculation(error.item))
    ]
    if len(boxes) < 2:
        return None
    fits = list(_near_fits(*boxes))
    repeat = _miscopied(classmates, template, fits, *boxes)
    # One who works on from their own value, in place of a printed one, is also out by the same ratio.
    if repeat is None and _same_ratio(*boxes) and not search.has_printed_between(first.item, second.item):
        repeat = Repeat(first.item, "same_ratio")
    if repeat is None and any(_fits_some_value(fit, *boxes) for fit in fits):
        return Repeat(first.item, "same_value", doubt="same_value")
    if repeat and classmates.have_keys(template, {box.item.name: box.answer for box in boxes}):
        return repeat._replace(doubt="fits_another_paper")
    return repeat


def _same_ratio(first: _Box, second: _Box) -> bool:
    def ratios(box: _Box) -> list[float]:
        return [
            end / right
            for end in (box.answer.low, box.answer.high)
            for right in box.calculation.right
            if right
        ]

    one, other = ratios(first), ratios(second)
    return bool(one and other) and min(one) <= max(other) and min(other) <= max(one)


def _near_fits(first: _Box, second: _Box) -> Iterator[_Fit]:
    """Yield each shared quantity for which the value that gives the first answer nearly gives the second."""
    known = second.calculation.parts()
    for part, number in first.calculation.parts().items():
        if number and known.get(part) == number:
            fit = _Fit(part, number, first.calculation.scaled(part), second.calculation.scaled(part))
            factor = _solved(fit.first, first.calculation.right[0], first.answer.value)
            other = factor and fit.second(factor)
            if other and math.isclose(other, second.answer.value, rel_tol=_NEAR):
                yield fit


def _miscopied(
    classmates: Classmates, template: str, fits: list[_Fit], first: _Box, second: _Box
) -> Repeat | None:
    """The repeat, if a quantity gives both answers once one of its digits is miscopied."""
    for fit in fits:
        part, number = fit.part, fit.number
        values = [
            value
            for value in miscopyings(number, may_drop=isinstance(part, Name))
            if _fits(first, fit.first(value / number)) and _fits(second, fit.second(value / number))
        ]
        if values:
            is_borrowed = isinstance(part, Name) and classmates.have_input(template, part.name, values)
            return Repeat(
                first.item, "same_miscopy", part=part, doubt="fits_another_paper" if is_borrowed else ""
            )
    return None


def _fits_some_value(fit: _Fit, first: _Box, second: _Box) -> bool:
    """Whether any one wrong value of the quantity gives both answers."""
    ends = (
        _solved(fit.first, first.calculation.right[0], end) for end in (first.answer.low, first.answer.high)
    )
    low, high = (factor and fit.second(factor) for factor in ends)
    return bool(low and high and math.isclose(low, high, rel_tol=_NARROW) and second.answer.fits(low, high))


def _fits(box: _Box, value: float | None) -> bool:
    written, finer = box.calculation.right
    return value is not None and box.answer.fits(value, value + finer - written)


def _solved(response: Callable[[float], float | None], right: float, wanted: float) -> float | None:
    """The factor for which ``response`` gives about ``wanted``, by the secant method from 1."""
    factor, value, next_factor = 1.0, right, 1.1
    for _ in range(_SECANT_STEPS):
        next_value = response(next_factor)
        if next_value is None or next_value == value:
            return None
        if math.isclose(next_value, wanted, rel_tol=2e-4):
            return next_factor
        step = (wanted - next_value) * (next_factor - factor) / (next_value - value)
        factor, value = next_factor, next_value
        next_factor = min(max(factor + step, factor / 4), factor * 4)
    return None


def miscopyings(number: float, *, may_drop: bool = True) -> list[float]:
    """What a number becomes with one digit changed or dropped, or with two neighbours swapped.

    >>> {438.0, 48.0, 493.0} <= set(miscopyings(483)), 834.0 in miscopyings(483)
    (True, False)
    """
    # A value that was worked out is written to three or four figures before it is copied.
    texts = {f"{number:.12g}"} if float(f"{number:.5g}") == float(f"{number:.12g}") else set()
    texts = texts or {f"{number:.3g}", f"{number:.4g}"}
    values = {float(text) for written in texts for text in _miswritten(f"{Decimal(written):f}", may_drop)}
    return sorted(values - {0.0, *map(float, texts)})


def _miswritten(text: str, may_drop: bool) -> Iterator[str]:
    places = [place for place, character in enumerate(text) if character.isdigit()]
    for place in places:
        if may_drop and len(places) > 1:
            yield text[:place] + text[place + 1 :]
        yield from (text[:place] + digit + text[place + 1 :] for digit in "0123456789")
    for left, right in pairwise(places):
        yield text[:left] + text[right] + text[left + 1 : right] + text[left] + text[right + 1 :]
