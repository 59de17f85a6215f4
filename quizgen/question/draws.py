"""Inputs drawn on a grid, so that the printed number is the number used.

A draw is a hash of the seed and the input's name, not a step of a random stream. So it is the same
on every machine and with every library version, and a new input leaves the others as they were.
"""

import math
from collections.abc import Iterable, Mapping, Sequence, Set
from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache
from hashlib import blake2b
from typing import Any, TypeVar

from quizgen.items.number.tolerance import exact
from quizgen.question.formulas import as_number
from quizgen.question.text import InputValue

_Thing = TypeVar("_Thing")
_NUMBERS = frozenset((int, float))
_PLAIN = _NUMBERS | {str}


@dataclass(frozen=True, slots=True)
class Draw:
    """The values that an input can take, all equally likely."""

    values: tuple[InputValue, ...]

    def pick(self, key: str) -> InputValue:
        return self.values[stable_hash(key) % len(self.values)]


def stable_hash(key: str) -> int:
    """128 bits that depend on ``key`` alone."""
    return int.from_bytes(blake2b(key.encode(), digest_size=16).digest())


def shuffled(things: Iterable[_Thing], key: str) -> list[_Thing]:
    """An order that depends on ``key`` and the things alone, and not on the order in which they came."""
    return sorted(things, key=lambda thing: stable_hash(f"{key}/{thing}"))


def between(low: float, high: float, *, step: float | None = None) -> Draw:
    """``low``, ``low + step``, … as far as ``high``. Whole numbers give whole numbers.

    >>> between(0.1, 0.4, step=0.1).values
    (0.1, 0.2, 0.3, 0.4)
    """
    if step is None:
        raise ValueError(f"between({low}, {high}) needs a step, as in between({low}, {high}, step=0.1).")
    if type(low) in _NUMBERS and type(high) in _NUMBERS and type(step) in _NUMBERS:
        return _grid(low, high, step)
    what = "a value in between()"
    return _grid(as_number(low, what), as_number(high, what), as_number(step, what))


@lru_cache(maxsize=4096, typed=True)
def _grid(low: float, high: float, step: float) -> Draw:
    first, last, gap = (Decimal(f"{bound:.12g}") for bound in (low, high, step))
    if not ((first + last + gap).is_finite() and gap > 0 and first <= last):
        raise ValueError(f"between({low}, {high}, step={step}) needs low ≤ high and a step above zero.")
    count = int((last - first) / gap) + 1
    if count > 100_000:
        raise ValueError(f"between({low}, {high}, step={step}) has over 100,000 values. Use a larger step.")
    kind = int if isinstance(low, int) and isinstance(step, int) else float
    return Draw(tuple(kind(first + n * gap) for n in range(count)))


def one_of(*values: float | str | Iterable[float | str]) -> Draw:
    """One of the numbers, or one of the words, given. They can be given as one list."""
    among: tuple[Any, ...] = values
    return _one_of(*among) if _PLAIN.issuperset(map(type, among)) else _among(among)


@lru_cache(maxsize=4096, typed=True)
def _one_of(*values: Any) -> Draw:
    return _among(values)


def _among(values: tuple[Any, ...]) -> Draw:
    among: Any = values
    if len(values) == 1 and isinstance(values[0], Iterable) and not isinstance(values[0], str):
        among = sorted(values[0], key=str) if isinstance(values[0], Set) else list(values[0])
    if not among:
        raise ValueError("one_of() needs at least one value.")
    return Draw(tuple(map(_as_input, among)))


def _as_input(value: Any) -> InputValue:
    if isinstance(value, str | int):
        return value
    if isinstance(value, Mapping):
        raise ValueError("an input is a number, a word or a list of numbers. Draw a key, and look it up.")
    if isinstance(value, Iterable) and getattr(value, "shape", None) != ():
        return tuple(map(_in_a_list, value))
    return _finite(value, "an input")


def _in_a_list(value: Any) -> float:
    if isinstance(value, str):
        raise ValueError(f"an input's list holds numbers, not '{value}'. To draw a word, use one_of().")
    return _finite(value, "a value in an input's list")


def _finite(value: Any, what: str) -> float:
    if math.isnan(number := as_number(value, what)):
        raise ValueError(f"{what} is not a finite number. Give one real number.")
    return number


def as_draw(draw: Draw | float | str | Sequence[float]) -> Draw:
    """A fixed input is a draw with one value."""
    if isinstance(draw, Draw):
        return draw
    value = _as_input(draw)
    if isinstance(value, tuple):
        return Draw((tuple(float(exact(element)) for element in value),))
    return Draw((float(exact(value)) if isinstance(value, float) else value,))
