"""How far from the model value an answer may be. Bands are exact decimals, and both ends count."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import ROUND_HALF_UP, Context, Decimal
from functools import lru_cache
from typing import Literal

from quizgen.units.conversion import convert

_FORM = re.compile(r"±?\s*((?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d{1,2})?)\s*(.*)")
_COUNTS: dict[str, Literal["sf", "dp"]] = {"sf": "sf", "s.f.": "sf", "dp": "dp", "d.p.": "dp"}
_ROUNDING = Context(prec=400, rounding=ROUND_HALF_UP)
_TWELVE_FIGURES = Decimal("1e-9")
"""Of a value: in a narrower band, rounding to twelve figures would show."""


class OtherDimension(ValueError):
    """An absolute tolerance whose unit does not fit the item."""


def exact(value: float, tolerances: Sequence["Tolerance"] = ()) -> Decimal:
    """A computed value to twelve figures, which drops binary noise and survives any spreadsheet.

    It keeps all its figures where the ``tolerances`` are too fine for twelve.

    >>> exact(0.1 + 0.2), exact(2**40), exact(2**40, [Tolerance("dp", Decimal(0))])
    (Decimal('0.3'), Decimal('1.09951162778E+12'), Decimal('1099511627776'))
    """
    short = Decimal(f"{value + 0.0:.12g}")
    if not tolerances:
        return short
    if abs(value) >= 1e12 and value == int(value) and all(not tolerance.amount for tolerance in tolerances):
        return Decimal(int(value))
    if not all(tolerance.finer_than(short, _TWELVE_FIGURES) for tolerance in tolerances):
        return short
    return Decimal(int(value)) if value == int(value) else Decimal(repr(float(value)))


@dataclass(frozen=True, slots=True)
class Tolerance:
    kind: Literal["relative", "absolute", "sf", "dp"]
    amount: Decimal
    """A fraction, a distance in the item's unit, or a count of figures or places."""

    def band(self, value: Decimal) -> tuple[Decimal, Decimal]:
        """The least and greatest answers that match ``value``."""
        if self.kind == "relative":
            reach = abs(value) * self.amount
            return value - reach, value + reach
        if self.kind == "absolute":
            return value - self.amount, value + self.amount
        if self.kind == "sf" and not value:
            return value, value
        count, rounded = int(self.amount), self.rounded(abs(value))
        below = above = Decimal(5).scaleb(self.last_place(value) - 1)
        if self.kind == "sf" and rounded == Decimal(1).scaleb(rounded.adjusted()):
            # Figures are ten times finer just under a power of ten than just over it.
            above = Decimal(5).scaleb(rounded.adjusted() - count)
            below = above / 10
        return (rounded - below, rounded + above) if value >= 0 else (-rounded - above, -rounded + below)

    def last_place(self, value: Decimal) -> int:
        """For a count of figures or places: the power of ten of the last digit that is written."""
        return -int(self.amount) if self.kind == "dp" else value.adjusted() - int(self.amount) + 1

    def rounded(self, value: Decimal) -> Decimal:
        """To this count of figures or places. In print and in marking alike, halves go away from zero.

        >>> Tolerance("sf", Decimal(3)).rounded(Decimal("2.675"))
        Decimal('2.68')
        """
        if self.kind not in ("sf", "dp"):
            return value
        near = value.quantize(Decimal(1).scaleb(self.last_place(value)), context=_ROUNDING)
        # 9.996 to three figures is 10.0, not 10.00.
        return near.quantize(Decimal(1).scaleb(self.last_place(near)), context=_ROUNDING)

    def finer_than(self, value: Decimal, share: Decimal) -> bool:
        """Whether the band reaches less far than this share of ``value``."""
        if self.kind == "relative":
            return 0 < self.amount < share
        if self.kind == "sf":
            return Decimal(1).scaleb(-int(self.amount)) < share
        reach = self.amount if self.kind == "absolute" else Decimal(5).scaleb(-1 - int(self.amount))
        return 0 < reach < abs(value) * share


def in_figures(value: float | Decimal, figures: int) -> Decimal:
    return Tolerance("sf", Decimal(figures)).rounded(Decimal(f"{value:.{max(figures + 1, 12)}g}"))


DEFAULT = Tolerance("relative", Decimal("0.02"))
WIDEST_CHART_BAND = Decimal("0.1")


@lru_cache(maxsize=1024)
def parse_tolerance(text: str, unit: str) -> Tolerance:
    """Read ``2%``, ``0.5 mm``, ``3 sf`` or ``2 dp`` for an item whose answer is in ``unit``.

    A percentage is always relative; ``0.5 points`` is absolute on an answer that is itself in %.

    >>> parse_tolerance("5 mm", "m")
    Tolerance(kind='absolute', amount=Decimal('0.005'))
    """
    if not (match := _FORM.fullmatch(text.strip())):
        raise ValueError(f"'{text}' is not a tolerance. Write one like '2%', '0.5 mm', '3 sf' or '2 dp'.")
    amount, word = Decimal(match[1]), match[2]
    if word == "%":
        if amount >= 100:
            raise ValueError(f"a tolerance of {text} would accept zero. Give one under 100%.")
        return Tolerance("relative", amount / 100)
    if kind := _COUNTS.get(word.lower()):
        if amount != int(amount) or not int(kind == "sf") <= amount <= 12:
            raise ValueError(f"'{text}' needs a whole number of figures or places, up to 12.")
        return Tolerance(kind, amount)
    if word == ("points" if unit == "%" else unit):
        return Tolerance("absolute", amount)
    try:
        if word and unit:
            return Tolerance("absolute", Decimal(f"{convert(amount, word, unit).normalize():f}"))
    except ValueError:
        pass
    cure = f"{amount} points" if unit == "%" else f"{amount} {unit}".strip()
    raise OtherDimension(
        f"the tolerance '{text}' does not fit an answer {f'in {unit}' if unit else 'with no unit'}. "
        f"Write '{cure}', or a percentage such as '2%'."
    )
