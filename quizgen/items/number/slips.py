"""Recognising mistakes: the nearest named slip, and those that can happen anywhere."""

from collections.abc import Iterable
from decimal import Decimal

from quizgen.items.number.item import Number, Route
from quizgen.language.reasons import Reason, because

WRONG_SIGN = because("wrong_sign")
POWER_OF_TEN = because("power_of_ten") + because("check_units")
_MOST_POWERS = 9
_SAME_FIGURES = Decimal("0.1")
"""However wide the band, figures that differ by more than this share are not the same figures."""
_SHRUNK = 3


def resembles(item: Number, answer: Decimal, value: Decimal) -> bool:
    """Whether ``answer`` matches ``value``, and not only because both are small.

    A band of 0.5 mm suits a key of 45.8 mm, but about 0.0458 mm it holds every number near zero. So the
    band shrinks in step with a value that is under a third of the key.
    """
    if not item.matches(answer, value):
        return False
    if abs(value) * _SHRUNK >= abs(item.value) or not item.tolerances:
        return True
    low, high = item.band()
    if low <= 0 <= high:
        return True
    share = max((high - low) / 2 / abs(item.value) * _SHRUNK, Decimal("0.02"))
    return abs(answer - value) <= abs(value) * share


def is_rounding_of(answer: Decimal, value: Decimal) -> bool:
    """Whether ``value`` gives ``answer`` when rounded to as many places.

    >>> [is_rounding_of(Decimal(each), Decimal("2.96")) for each in ("3", "3.0", "3.00", "2.9")]
    [True, True, False, False]
    """
    place = answer.as_tuple().exponent
    return isinstance(place, int) and abs(answer - value) <= Decimal(5).scaleb(place - 1)


def nearest_slip(item: Number, answer: Decimal, slips: Iterable[Route]) -> Route | None:
    matched = (slip for slip in slips if resembles(item, answer, slip.value))
    return min(matched, key=lambda slip: abs(slip.value - answer), default=None)


def common_slip(item: Number, answer: Decimal, right: Iterable[Decimal]) -> tuple[Reason, ...]:
    """The wrong sign or power of ten, if undoing it brings ``answer`` to one of the ``right`` values."""
    for value in right:
        if not (value and answer):
            continue
        if (value < 0) != (answer < 0):
            feedback, undone = WRONG_SIGN, -answer
        elif 0 < abs(power := (answer / value * 3).adjusted()) <= _MOST_POWERS:
            feedback, undone = POWER_OF_TEN, answer.scaleb(-power)
        else:
            continue
        if item.matches(undone, value) and abs(undone - value) <= abs(value) * _SAME_FIGURES:
            return feedback
    return ()
