"""A name and a range to offer for a number that is to become an input. The author can change both."""

import re
import unicodedata
from collections.abc import Container
from decimal import ROUND_FLOOR, Decimal
from itertools import count

from quizgen.authoring.randomising.quantities import Quantity
from quizgen.units.conversion import meaning

_SYMBOL = r"\\?(?P<base>[^\W\d_]{1,7})['′]?(?:_\{?(?:\\(?:mathrm|text|rm) ?\{?)?(?P<index>\w{1,8})\}*)?['′]?"
_SYMBOL_BEFORE = re.compile(rf"(?:^|[\s$(,*]){_SYMBOL}[$*]* ?(?:=|\\approx|≈)[\s$~]*$")
_SYMBOL_ALONE = re.compile(rf"\${_SYMBOL}\$,? (?:of|is) \$?$")
_SUBJECT = re.compile(rf"(?:^|[$,:] ?)\s*{_SYMBOL} ?=.*=[\s$~]*$")
"""The symbol that opens a line of working."""
_LENGTHS = {
    "diameter": "d", "radius": "r", "depth": "z", "deep": "z", "below": "z", "width": "B", "wide": "B",
    "height": "H", "high": "H", "thick": "H", "length": "L", "long": "L", "span": "L",
}  # fmt: skip
_BY_UNIT = {
    "m": "L", "m^2": "A", "m^3": "V", "kN": "F", "kN/m": "w", "kPa": "q", "kN/m^3": "gamma", "kN m": "M",
    "kg": "m", "kg/m^3": "rho", "s": "t", "m/s": "v", "m^2/s": "c_v", "m^3/s": "Q", "m^4": "I",
}  # fmt: skip
_CONSTANTS = (Decimal("9.81"), Decimal("9.8"))
"""Gravity, and the unit weight of water."""
_USUAL, _NARROW = Decimal("0.25"), Decimal("0.1")
"""How far a range reaches each way, as a share. Unit weights and densities vary little in nature."""


def suggested_name(source: str, quantity: Quantity, taken: Container[str]) -> str:
    """The symbol that the text gives the number, or else one that suits its words or its unit."""
    before, after = source[max(0, quantity.start - 50) : quantity.start], source[quantity.reach :][:16]
    line = source[source.rfind("\n", 0, quantity.start) + 1 : quantity.start][-300:]
    if symbol := _SYMBOL_BEFORE.search(before) or _SYMBOL_ALONE.search(before) or _SUBJECT.search(line):
        name = "_".join(filter(None, [_spelt(symbol["base"]), symbol["index"]]))
    elif quantity.unit in ("°", "deg", "degrees"):
        name = "phi" if "friction" in before else "theta"
    elif _is_like(quantity.unit, "m"):
        words = [
            *re.findall("[a-z]+", after.split(",")[0])[:2],
            *reversed(re.findall("[a-z]+", before.lower())),
        ]
        name = next(
            (symbol for word in words for stem, symbol in _LENGTHS.items() if word.startswith(stem)), "L"
        )
    elif "modulus" in before and _is_like(quantity.unit, "kPa"):
        name = "E"
    else:
        name = next((symbol for unit, symbol in _BY_UNIT.items() if _is_like(quantity.unit, unit)), "x")
    names = (name if number == 1 else f"{name}_{number}" for number in count(1))
    return next(name for name in names if name not in taken)


def suggested_values(quantity: Quantity) -> str:
    """A range of round numbers about the old one, as ``@input`` takes it. A constant stays as it is.

    >>> suggested_values(Quantity(Decimal(120), "kN", 0, 0, 0))
    '90 to 150 step 5'
    """
    value, size = quantity.value, abs(quantity.value)
    if not value or size in _CONSTANTS:
        return written(value)
    is_narrow = any(_is_like(quantity.unit, unit) for unit in ("kN/m^3", "kg/m^3"))
    reach = size * (_NARROW if is_narrow else _USUAL)
    step = _round_step(reach / 5)
    if not quantity.unit and value == value.to_integral() and "." not in str(value):
        step = max(step, Decimal(1))
    low = max(step, ((size - reach) / step).to_integral(ROUND_FLOOR) * step)
    high = max(low + step, ((size + reach) / step).to_integral() * step)
    limit = {"": 1, "%": 100, "°": 90}.get(quantity.unit, 0)
    if size < limit <= high:
        high = limit - step
    low, high = (low, high) if value > 0 else (-high, -low)
    return f"{written(low)} to {written(high)} step {written(step)}"


def written(value: Decimal) -> str:
    """A number as a directive takes it."""
    return f"{value.normalize():f}" if not value or -5 < value.adjusted() < 9 else f"{value.normalize():e}"


def _round_step(most: Decimal) -> Decimal:
    """The largest of 1, 2 or 5 times a power of ten that is no more than ``most``."""
    steps = (Decimal(digit).scaleb(most.adjusted()) for digit in (5, 2, 1))
    return next(step for step in steps if step <= most)


def _is_like(unit: str, other: str) -> bool:
    first, second = meaning(unit) if unit else None, meaning(other)
    return first is not None and second is not None and first.size.halves == second.size.halves


def _spelt(base: str) -> str:
    """A Greek letter by its name, which can be typed in a formula."""
    if len(base) == 1 and (name := unicodedata.name(base, "")).startswith("GREEK"):
        word = name.removesuffix(" SYMBOL").split()[-1].lower().replace("lamda", "lambda")
        return word.capitalize() if base.isupper() else word
    return base.removeprefix("var")
