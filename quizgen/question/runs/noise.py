"""Telling a small answer from a zero that binary arithmetic has missed, such as ``cos(radians(90))``."""

import math

from quizgen.question.runs.follower import Follower

SMALL = 1e-6
"""No larger answer is taken for a zero."""
_RIGHT_ANGLE = math.cos(math.pi / 2)
_LAST_BITS = 2.0**-42
_NUDGE = 1e-7


def is_zero(follower: Follower, name: str) -> bool:
    """Whether the model value of a number is zero but for rounding."""
    value = abs(float(follower.model[name].value))
    if not 0 < value < SMALL:
        return not value
    return _is_left_over(value) or _grows_from_nothing(follower, name, value)


def _is_left_over(value: float) -> bool:
    """Whether it is a round multiple of the cosine of a right angle, or the last bits of a subtraction.

    >>> [_is_left_over(each) for each in (40 * math.cos(math.pi / 2), 0.1 + 0.2 - 0.3, 2.4e-15, 2**-40)]
    [True, True, False, False]
    """
    multiple = value / _RIGHT_ANGLE
    if multiple > 1e-6 and math.isclose(multiple, float(f"{multiple:.7g}"), rel_tol=1e-15):
        return True
    return _LAST_BITS**2 < value < _LAST_BITS and (math.frexp(value)[0] * 2**12).is_integer()


def _grows_from_nothing(follower: Follower, name: str, value: float) -> bool:
    """Whether a tiny change in the inputs swamps it, and twice the change does so twice over."""
    steps = [follower.with_other_inputs(_NUDGE * times, {}).get(name) for times in (1, 2)]
    once, twice = (abs(float(step.value)) if step else 0.0 for step in steps)
    return once > 100 * value and twice > 1.4 * once
