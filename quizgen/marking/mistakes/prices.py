"""A lecturer's price for a mistake, which holds for the whole class, and the groups that have no known cause.

A wrong number that nothing explains is known by its ratio to the right one, which is the same for all who
left out the same factor, whatever their numbers. A wrong expression is known by how it reads.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal

from quizgen.items import Item
from quizgen.language.reasons import because
from quizgen.marking.mistakes.figures import Written
from quizgen.marking.results import Mistake

_ROUNDING = 0.002
"""How far earlier rounding may have moved a ratio."""


@dataclass(frozen=True)
class Price:
    share: float
    """Of the item's marks."""
    comment: str = ""
    """Plain text, for the students who made the mistake."""
    ratio: float | None = None
    """For unexplained answers, their ratio to the right one."""


Prices = Mapping[str, Price]
"""By the mistake's ID."""


def by_ratio(template: str, item: Item, ratio: float) -> Mistake:
    """The mistake of all whose answer is ``ratio`` times the right one. Its words keep the ratio back."""
    mistake = Mistake.of(template, item, "ratio", because("common_error"), inferred=True)
    return Mistake(f"{mistake.id}-x{ratio:.4g}", mistake.said, inferred=True)


def by_reading(template: str, item: Item, reading: str) -> Mistake:
    """The mistake of all who gave this expression."""
    return Mistake.of(template, item, f"reading/{reading}", because("common_error"), inferred=True)


def has_ratio(written: Written, right: float, ratio: float) -> bool:
    expected = right * ratio
    return math.isclose(written.value, expected, abs_tol=written.reach + abs(expected) * _ROUNDING)


def priced_ratio(
    prices: Prices, template: str, item: Item, answer: Decimal, right: Decimal
) -> Mistake | None:
    """The priced group that an unexplained number falls in: the nearest, if it is near two."""
    ratios = [
        price.ratio
        for name, price in prices.items()
        if price.ratio
        and has_ratio(Written.of(answer), float(right), price.ratio)
        and name == by_ratio(template, item, price.ratio).id
    ]
    nearest = min(ratios, key=lambda ratio: abs(float(right) * ratio - float(answer)), default=None)
    return by_ratio(template, item, nearest) if nearest else None
