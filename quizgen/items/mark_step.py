"""The arithmetic of a paper's ``mark_step``: what each item is worth, and what a share of it earns.

A step of 0 means that the paper has none, and that marks are kept to four decimal places.
"""

import math
from collections.abc import Sequence
from fractions import Fraction

_NOISE = 1e-6


def award(worth: float, share: float, step: float) -> float:
    """The marks for a share of an item: the nearest step, with halves up. Part marks stay short of full.

    >>> award(3, 0.75, 0.5), award(1.5, 0.5, 0.5), award(1, 0.9, 0.5), award(0.5, 0.5, 0.5), award(3, 0.75, 0)
    (2.5, 1.0, 0.5, 0.0, 2.25)
    """
    if not (step and worth and 0 < share < 1 - _NOISE):
        return round(worth * share, 4)
    nearest = count_steps(worth * share, step)
    most = count_steps(worth, step) - 1
    return round(min(nearest, most) * step, 4)


def count_steps(marks: float, step: float) -> int:
    """The whole number of steps that is nearest to ``marks``, with halves up."""
    return math.floor(marks / step + 0.5 + _NOISE)


def is_multiple(marks: float, step: float) -> bool:
    """Whether a paper with this step can give ``marks``.

    >>> is_multiple(0.3, 0.1), is_multiple(0.75, 0.5), is_multiple(0.75, 0)
    (True, False, True)
    """
    return not step or abs(marks - count_steps(marks, step) * step) < _NOISE


def share_out(weights: Sequence[float], total: float, step: float) -> tuple[float, ...]:
    """``total`` in whole steps, as nearly in proportion to ``weights`` as it can be with a step for each.

    The total must have at least as many steps as there are weights. Of two equal claims, the earlier wins.

    >>> share_out((1, 1, 1), 10, 0.5), share_out((0.1, 5, 5), 10, 0.5)
    ((3.5, 3.5, 3.0), (0.5, 5.0, 4.5))
    """
    steps = count_steps(total, step)
    exact = [Fraction(str(weight)) for weight in weights]
    fair = [weight * steps / sum(exact) for weight in exact]
    counts = [max(1, int(share)) for share in fair]
    places = range(len(counts))
    while sum(counts) < steps:
        most_owed = max(places, key=lambda n: fair[n] - counts[n])
        counts[most_owed] += 1
    while sum(counts) > steps:
        can_spare = [n for n in reversed(places) if counts[n] > 1]
        least_owed = min(can_spare, key=lambda n: fair[n] - counts[n])
        counts[least_owed] -= 1
    return tuple(round(count * step, 4) for count in counts)


def can_share_out(count: int, total: float, step: float) -> bool:
    """Whether there is a step, and ``total`` holds one for each of ``count`` things."""
    return bool(step) and count_steps(total, step) >= count
