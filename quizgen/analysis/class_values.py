"""Every candidate's keys and typed numbers for one template, indexed for the search for copying."""

import math
from bisect import bisect_left, bisect_right
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from decimal import Decimal
from functools import cache, lru_cache
from itertools import pairwise

from quizgen.items import Number
from quizgen.marking.results import QuestionMarks
from quizgen.question.question import to_figures
from quizgen.question.variant import Variant

_ROUNDING = 0.005
_BAND = 0.02


@lru_cache(maxsize=16384)
def three_figures(value: float) -> float:
    """The value to three figures. Only one that is near a half needs decimal arithmetic to round it up.

    >>> three_figures(2.675), three_figures(-1.2345), three_figures(99.96)
    (2.68, -1.23, 100.0)
    """
    near_a_half = f"{abs(value):.5e}"[4:7] == "500"
    return to_figures(value, 3) if near_a_half else float(f"{value:.3g}")


class Column:
    """One item across the class. A candidate holds their key, and what they typed."""

    def __init__(self, keys: Mapping[str, float], typed: Mapping[str, float]) -> None:
        self.keys = keys
        self.typed = typed
        self._alike: dict[float, list[str]] = defaultdict(list)
        held = []
        for who, key in keys.items():
            own = typed.get(who, key)
            for rounded in {three_figures(key), three_figures(own)}:
                self._alike[rounded].append(who)
            # A number that is nearly its writer's key would count them twice in a band.
            held += [(key, who)] if math.isclose(own, key, rel_tol=_ROUNDING) else [(key, who), (own, who)]
        held.sort()
        self._values = [value for value, _ in held]
        self.in_order = [who for _, who in held]

    def alike(self, value: float) -> Sequence[str]:
        """Those who hold ``value`` to three figures."""
        return self._alike.get(three_figures(value), ())

    def between(self, low: float, high: float) -> range:
        """The places in ``in_order`` of those who hold a number in the band."""
        return range(bisect_left(self._values, low), bisect_right(self._values, high))


class ClassValues:
    """One template across the class, and how far its keys depend on one another."""

    def __init__(self, papers: Mapping[str, tuple[Variant, QuestionMarks | None]]) -> None:
        self._inputs = {who: variant.inputs for who, (variant, _) in papers.items()}
        self._drawn = Counter(
            (name, each.value) for own in self._inputs.values() for name, each in own.items()
        )
        keys: dict[str, dict[str, float]] = defaultdict(dict)
        typed: dict[str, dict[str, float]] = defaultdict(dict)
        for who, (variant, question) in papers.items():
            for n, item in enumerate(variant.items):
                if isinstance(item, Number):
                    keys[item.name][who] = float(item.value)
                    if question and isinstance(read := question.items[n].read, Decimal):
                        typed[item.name][who] = float(read)
        self.columns = {name: Column(keys[name], typed[name]) for name in keys}
        self.follows = cache(self._follows)
        self.coincide = cache(self._coincide)

    def same_inputs(self, who: str) -> float:
        """The chance of drawing this candidate's inputs."""
        drawn = self._inputs[who].items()
        return math.prod(self._drawn[name, each.value] / len(self._inputs) for name, each in drawn)

    def _follows(self, first: str, second: str, exactly: bool) -> float:
        """The chance that papers which agree on ``first`` agree on ``second`` too.

        It is measured on the papers that come nearest to each other in ``first``. Their ratios are
        compared as well, since in a small class even the nearest may be far apart.
        """
        seconds = self.columns[second].keys
        papers = [(key, seconds[who]) for who, key in self.columns[first].keys.items() if who in seconds]
        # Sorting on the first alone keeps ties from being paired by the second.
        papers.sort(key=lambda keys: keys[0])
        near = _ROUNDING if exactly else _BAND
        agreeing = sum(
            math.isclose(b, d, rel_tol=near) or math.isclose(b * c, d * a, rel_tol=near)
            for (a, b), (c, d) in pairwise(papers)
        )
        return agreeing / max(len(papers) - 1, 1)

    def _coincide(self, names: tuple[str, ...]) -> float:
        """The share of all pairs of papers whose keys agree to three figures on every one of these items."""
        columns = [self.columns[name].keys for name in names]
        holders = [who for who in self._inputs if all(who in keys for keys in columns)]
        groups = Counter(tuple(three_figures(keys[who]) for keys in columns) for who in holders)
        return sum(math.comb(size, 2) for size in groups.values()) / max(math.comb(len(holders), 2), 1)
