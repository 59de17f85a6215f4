"""Choosing the scripts for a second marker: fails, borderlines, and a spread over the range of marks."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import pairwise
from random import Random
from typing import Literal

Why = Literal["highest", "lowest", "fail", "borderline", "range"]
MARGIN = Decimal(2)
"""A mark is borderline if it is within this many percentage points of a boundary, on either side."""


@dataclass(frozen=True, slots=True)
class Boundaries:
    """The marks, in per cent, at which a grade changes. The lowest is the pass mark."""

    marks: Sequence[Decimal]

    def is_fail(self, mark: Decimal) -> bool:
        return mark < min(self.marks)

    def distance(self, mark: Decimal) -> Decimal:
        """Return how far a mark is from the nearest boundary."""
        return min(abs(mark - boundary) for boundary in self.marks)


def draw_sample(
    marks: Mapping[str, Decimal], size: int, boundaries: Boundaries, random: Random, *, every: bool = False
) -> dict[str, Why]:
    """Return ``size`` scripts, with why each was drawn. ``marks`` are in per cent.

    The highest and the lowest come first. Fails and borderlines then take up to a quarter of the sample
    each, those nearest a boundary first. The rest are drawn at random, one from each equal slice of the
    ranking. With ``every``, all the fails and borderlines are drawn, on top of ``size`` scripts.
    """
    names = list(marks)
    random.shuffle(names)
    ranked = sorted(names, key=marks.__getitem__)
    nearest = sorted(names, key=lambda who: boundaries.distance(marks[who]))
    fails = [who for who in nearest if boundaries.is_fail(marks[who])]
    borderlines = [who for who in nearest if boundaries.distance(marks[who]) <= MARGIN]
    drawn: dict[str, Why] = {}

    def take(wanted: Sequence[str], most: int, why: Why) -> None:
        fresh = [who for who in wanted if who not in drawn]
        drawn.update(dict.fromkeys(fresh[: max(min(most, size - len(drawn)), 0)], why))

    if every:
        size += len({*fails, *borderlines})
    share = len(names) if every else max(size // 4, 1)
    take(ranked[-1:], 1, "highest")
    take(ranked[:1], 1, "lowest")
    take(borderlines, share, "borderline")
    take(fails, share, "fail")
    left = [who for who in ranked if who not in drawn]
    if (slices := min(size - len(drawn), len(left))) > 0:
        for start, end in pairwise(len(left) * step // slices for step in range(slices + 1)):
            drawn[random.choice(left[start:end])] = "range"
    return drawn
