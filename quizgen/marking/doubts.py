"""Why a number that follows from the student's wrong values is still not paid unseen."""

import math
from collections.abc import Iterable
from decimal import Decimal

from quizgen.items import Number
from quizgen.items.number.tolerance import exact
from quizgen.marking.carry import Path, Trust
from quizgen.marking.context import MarkingContext
from quizgen.marking.step_values import right_values
from quizgen.question.question import Bounds, within

_WILD = 3
"""A wrong value that is more than this many times out may have been invented."""
_NEARLY = 0.12
"""A little over the widest band of a chart."""


def standing_of(item: Number, answer: Decimal, expected: Iterable[Decimal]) -> Trust:
    """Whether a wrong answer is near enough to one of the ``expected`` values to be trusted."""
    for value in expected:
        if value and 1 <= answer / value * _WILD <= _WILD**2:
            return Trust.WRONG
        low, high = item.band(value)
        if low <= 0 <= high and abs(answer) <= _WILD * max(high, -low):
            return Trust.WRONG
    return Trust.WILD


def is_hollow(item: Number, answer: Decimal) -> bool:
    """Whether ``answer`` passes only because the band is coarse enough to hold zero, as 1 dp is for 0.02."""
    low, high = item.band()
    return low <= 0 <= high and abs(answer) * _WILD < abs(item.value) and item.matches(answer)


def doubt(so_far: MarkingContext, item: Number, answer: Decimal, value: Decimal, path: Path) -> str:
    """The code of why a person should see ``answer``, which matches the path's ``value``; or nothing."""
    if path.standing == Trust.WILD:
        return "far_out"
    if path.standing == Trust.WRONG and _cancels(so_far, item, answer, value, path):
        return "cancels"
    if so_far.rules == 1:
        return ""
    if _repeats(so_far, item, answer):
        return "same_number"
    return impossible(item, value, path.step.bounds) or _impossible_on_the_way(so_far, item, path)


def impossible(item: Number, value: Decimal, bounds: Bounds | None) -> str:
    """The code of why the item cannot have this value; or nothing."""
    if bounds is not None:
        return "" if within(float(value), bounds) else "out_of_bounds"
    low, high = item.band()
    if low <= 0 <= high or (value and (value < 0) == (item.value < 0)):
        return ""
    return "other_sign" if value else "zero"


def _impossible_on_the_way(so_far: MarkingContext, item: Number, path: Path) -> str:
    """Whether the path goes through an impossible value that the student may not have written down."""
    if (carry := so_far.carry) is None:
        return ""
    run = carry.run(path.answers)
    for earlier in (*so_far.blank, *map(so_far.variant.number, so_far.written)):
        step = (
            None if earlier.name in path.answers or earlier.name in so_far.vouched else run.get(earlier.name)
        )
        if (
            step
            and impossible(earlier, right_values(step, earlier)[0], step.bounds)
            and carry.depends(item.name, earlier.name)
        ):
            return "impossible_step"
    return ""


def _repeats(so_far: MarkingContext, item: Number, answer: Decimal) -> bool:
    """Whether every box so far holds this one number, although their keys are not all alike."""
    keys = (so_far.variant.number(name).value for name in so_far.written)
    return all(written == answer for written in so_far.written.values()) and any(
        key != item.value for key in keys
    )


def _cancels(so_far: MarkingContext, item: Number, answer: Decimal, value: Decimal, path: Path) -> bool:
    """Whether the step comes to nothing, or to a number already on the page, unlike the model's."""
    variant = so_far.variant
    inputs = [given.value for given in variant.inputs.values() if isinstance(given.value, int | float)]
    if _among(item.value, [0.0, *inputs, *(float(variant.number(name).value) for name in so_far.written)]):
        return False
    theirs = [0.0, *inputs, *(own.value for own in so_far.own)]
    if _among(value, theirs):
        return True
    # A factor of 1.001 cancels the step as well as a factor of 1 does.
    copied = [their_value for their_value in theirs if item.matches(answer, exact(their_value))]
    if not (copied and so_far.carry):
        return False
    for own in path.used:
        for neutral in (1.0, *theirs) if own.standing else ():
            if math.isclose(own.value, neutral, rel_tol=_NEARLY):
                step = so_far.carry.run({**path.answers, own.name: neutral}).get(item.name)
                if step and any(_among(value, copied) for value in right_values(step)):
                    return True
    return False


def _among(value: Decimal, others: list[float]) -> bool:
    return any(math.isclose(value, other, rel_tol=1e-9) for other in others)
