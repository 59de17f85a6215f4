"""Reading between the rows of a table, and finding the root of an equation."""

import math
from bisect import bisect_right
from collections.abc import Callable, Sequence
from itertools import pairwise

from quizgen.algebra.tree import without_noise

_STRETCHES = 32
"""A bracket is cut into this many, to see that it holds one root and no more."""


class NoValue(ValueError):
    """A table or an equation gives no one value. The message has the cause and the cure."""


def row_before(x: float, column: Sequence[float]) -> int:
    """The first of the two rows between which ``x`` lies, or of the nearest two. The column rises or falls.

    >>> row_before(25, [10, 20, 30]), row_before(25, [30, 20, 10]), row_before(30, [10, 20, 30])
    (1, 0, 1)
    """
    sign = 1 if column[0] < column[-1] else -1
    return min(max(bisect_right(column, sign * x, key=lambda row: sign * row) - 1, 0), len(column) - 2)


def interpolated(x: float, xs: Sequence[float], ys: Sequence[float], *, beyond: bool = False) -> float:
    """The value on the straight line between two rows. Only with ``beyond`` does it go past the table."""
    low, high = sorted(map(without_noise, (xs[0], xs[-1])))
    if not (beyond or low <= without_noise(x) <= high):
        raise NoValue("looks up a value that lies outside its table. Add rows")
    row = row_before(x, xs)
    return ys[row] + (x - xs[row]) / (xs[row + 1] - xs[row]) * (ys[row + 1] - ys[row])


def root(residual: Callable[[float], float], low: float, high: float) -> float:
    """The one value from ``low`` to ``high`` at which ``residual`` is zero. Raises ``NoValue`` otherwise.

    >>> round(root(lambda x: x * x - 2, 0, 9), 12)
    1.414213562373
    """
    tried = [(x, value) for x in _grid(low, high) if (value := _tried(residual, x)) is not None]
    roots = {x for x, value in tried if not value}
    for (left, at_left), (right, at_right) in pairwise(tried):
        if min(at_left, at_right) < 0 < max(at_left, at_right):
            found = _closed_in(residual, left, right, at_left, at_right)
            # The sign also changes across a pole or a jump, where the residual stays large.
            if abs(residual(found)) <= 1e-6 * max(abs(at_left), abs(at_right)):
                roots.add(found)
    if not roots:
        raise NoValue(f"has no root from {low:g} to {high:g}. Widen its bracket")
    if len(roots) > 1:
        one, other, *_ = sorted(roots)
        raise NoValue(f"has more than one root, such as {one:.4g} and {other:.4g}. Narrow its bracket")
    return roots.pop()


def _grid(low: float, high: float) -> list[float]:
    """Points across a bracket. A wide one is cut by ratios too, since roots crowd towards zero."""
    low, high = sorted((low, high))
    points = {low + (high - low) * count / _STRETCHES for count in range(_STRETCHES)} | {high}
    if 0 <= low < high / _STRETCHES:
        points |= {x for count in range(6, 30, 2) if (x := high / 2**count) > low}
    return sorted(points)


def _tried(residual: Callable[[float], float], x: float) -> float | None:
    try:
        value = residual(x)
    except (ArithmeticError, ValueError):
        return None
    return value if math.isfinite(value) else None


def _closed_in(
    residual: Callable[[float], float], old: float, new: float, at_old: float, at_new: float
) -> float:
    """The point at which the sign changes, by the Illinois method. Importing scipy would cost more."""
    for _ in range(200):
        x = new - at_new * (new - old) / (at_new - at_old)
        if not min(old, new) < x < max(old, new):
            x = (old + new) / 2
        if not (value := _tried(residual, x)) or abs(new - old) <= 4e-16 * abs(x):
            return x if value is not None else new
        if (value < 0) == (at_new < 0):
            at_old /= 2
        else:
            old, at_old = new, at_new
        new, at_new = x, value
    return new
