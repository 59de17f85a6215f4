"""What the runs of a template share for lab and design work: sample readings, and a design's condition."""

import math
import re
from collections.abc import Callable
from decimal import Decimal

from quizgen.items import Measured
from quizgen.items.number.precision import EXACT
from quizgen.items.number.tolerance import exact
from quizgen.question.draws import Draw, as_draw, between
from quizgen.question.formulas import Scope, as_number

Condition = str | Callable[[float], bool]
"""A comparison of formulas that names the answer, or a function of the answer."""
IN_THE_QUESTION = "…"
"""Stands for a condition that is a function, and so cannot be printed."""
_NOISE = 1e-9


def sample_draw(name: str, low: float, high: float, sample: float | None) -> Draw:
    """The readings that a crib can be worked on: the author's own, or some hundreds inside the range.

    >>> sample_draw("wet", 100, 300, None).values[:2]
    (101.0, 102.0)
    """
    low, high = (as_number(end, f"an end of the range of '{name}'") for end in (low, high))
    if not -math.inf < low < high < math.inf:
        raise ValueError(f"the range of '{name}' must run from a lower number to a higher.")
    if sample is not None:
        if not low <= as_number(sample, f"the sample of '{name}'") <= high:
            raise ValueError(f"the sample of '{name}' is {sample}, outside its range of {low} to {high}.")
        return as_draw(float(sample))
    step = Decimal(1).scaleb((exact(high) - exact(low)).adjusted() - 2)
    return between(float(exact(low) + step), float(exact(high) - step), step=float(step))


def measured_item(
    name: str, marks: float, ask: str, unit: str, sample: float, low: float, high: float
) -> Measured:
    """The item for a reading. It is ``constant``, since it owes nothing to the paper's numbers."""
    return Measured(
        "", name, marks, ask, unit, exact(sample), (EXACT,), constant=True, low=exact(low), high=exact(high)
    )


def expect_condition(name: str, accept: Condition | None, step: bool) -> str:
    """Return the condition as the item stores it; nothing if the answer is no design."""
    if accept is None:
        return ""
    if step:
        raise ValueError(f"'{name}' is a design, so it needs its own box. It cannot be a step.")
    if callable(accept):
        return IN_THE_QUESTION
    if not (isinstance(accept, str) and name in re.findall(r"[^\W\d]\w*", accept)):
        raise ValueError(
            f"the condition for '{name}' must name it, as in '{name} >= 2*b', or any value would pass."
        )
    return " ".join(accept.split())


def meets(scope: Scope, name: str, value: float, unit: str, accept: Condition) -> bool:
    """Whether ``value`` meets the condition, on the earlier values in ``scope``. It leaves ``name`` there."""
    scope.put(name, value, unit)
    if isinstance(accept, str):
        return scope.holds(accept)
    try:
        return bool(accept(value))
    except (ArithmeticError, ValueError):
        return False


def example_meets(scope: Scope, name: str, value: float, unit: str, accept: Condition) -> bool:
    """Whether the crib's example meets the condition. It may lie on the very limit."""
    before = scope.values.get(name), scope.units.get(name, "")
    nearby = (value, value * (1 + _NOISE), value * (1 - _NOISE))
    met = any(meets(scope, name, near, unit, accept) for near in nearby)
    scope.put(name, *before)
    return met
