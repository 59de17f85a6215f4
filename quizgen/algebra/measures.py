"""A unit as a formula needs it: a factor to SI, and a dimension that can take any power."""

import math
import re
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache

from quizgen.units.conversion import meaning
from quizgen.units.grammar import temperature_kind
from quizgen.units.table import BASES, ZEROS

_FAMILIAR = ("N", "Pa", "N m", "N/m", "N/m^3", "W", "N m^2", "m^2/N", "V", "ohm")
_Powers = frozenset[tuple[str, Fraction]]


@dataclass(frozen=True, slots=True)
class Dimension:
    """Base units with their powers. The radian is none: rθ is a length."""

    powers: _Powers = frozenset()

    def __mul__(self, other: "Dimension") -> "Dimension":
        return Dimension(_product(self.powers, other.powers))

    def __pow__(self, power: Fraction | int) -> "Dimension":
        return Dimension(_raised(self.powers, power))

    def __str__(self) -> str:
        if not self.powers:
            return "a pure number"
        spelt = " ".join(
            base if power == 1 else f"{base}^{float(power):g}" for base, power in sorted(self.powers)
        )
        return next((unit for unit in _FAMILIAR if measure(unit).dimension == self), spelt)


PURE = Dimension()


@lru_cache(maxsize=4096)
def _product(first: _Powers, second: _Powers) -> _Powers:
    powers = dict(first)
    for base, power in second:
        powers[base] = powers.get(base, 0) + power
    return frozenset((base, power) for base, power in powers.items() if power)


@lru_cache(maxsize=4096, typed=True)
def _raised(powers: _Powers, power: Fraction | int) -> _Powers:
    return frozenset((base, own * power) for base, own in powers if power)


@dataclass(frozen=True, slots=True)
class Measure:
    factor: float
    dimension: Dimension
    symbols: frozenset[str] = frozenset()
    is_angular: bool = False
    """An angle is part of it, as in deg or rad/s."""
    zero: float | None = None
    """For a scale of temperature, how many kelvin its zero is."""
    kind: str = ""
    """``level`` or ``rise``, for a temperature whose unit says which it is."""


@lru_cache(maxsize=1024)
def measure(unit: str) -> Measure:
    """Return a unit's factor to SI and its dimension.

    A unit that the table lacks, such as "blows", is a base unit of its own.
    """
    if reading := meaning(unit):
        powers = {base: Fraction(n, 2) for base, n in zip(BASES, reading.size.halves, strict=True) if n}
        is_angular = bool(powers.pop("rad", 0))
        symbols = frozenset(symbol for symbol, _ in reading.terms)
        zero = ZEROS.get(reading.terms[0][0]) if [halves for _, halves in reading.terms] == [2] else None
        factor, dimension = math.sqrt(reading.size.square), Dimension(frozenset(powers.items()))
        return Measure(factor, dimension, symbols, is_angular, zero, temperature_kind(unit))
    above, _, below = (each.strip() for each in unit.rpartition("/"))
    if not (above and below):
        if raised := re.fullmatch(r"(\S+?)(?:\^(-?[1-9])|([²³]))", unit):
            base, power = measure(raised[1]), int(raised[2] or " ¹²³".index(raised[3]))
            return Measure(base.factor**power, base.dimension**power)
        return Measure(1.0, Dimension(frozenset({(unit.removesuffix("s"), Fraction(1))})))
    top, bottom = measure(above), measure(below)
    return Measure(top.factor / bottom.factor, top.dimension * bottom.dimension**-1)
