"""Which of a question's values a student could take for another, and how readily."""

import re
from collections.abc import Iterable, Mapping
from functools import lru_cache

from quizgen.algebra.measures import PURE, measure
from quizgen.marking.mistakes.changes import Rank

_FEW = 2
"""With no more values of one kind than this to choose from, any of them is readily taken."""


def peers_of(
    name: str, others: Iterable[str], units: Mapping[str, str], symbols: Mapping[str, str]
) -> dict[str, Rank]:
    """Those of ``others`` that could be taken for ``name``.

    They are quantities of the same kind. A namesake, such as K_a for K_p or the dry weight for the wet, is
    the likeliest. Pure numbers are of too many kinds for any but a namesake to count.
    """
    alike = [other for other in others if other != name and are_alike(units[name], units[other])]
    own = _stems(name, symbols.get(name, ""))
    namesakes = [other for other in alike if own & _stems(other, symbols.get(other, ""))]
    if not units[name] and len(alike) > _FEW:
        alike = namesakes
    likely = alike if len(alike) <= _FEW else namesakes if len(namesakes) <= _FEW + 1 else []
    return {other: Rank.USUAL if other in likely else Rank.RARE for other in alike}


def are_alike(unit: str, other: str) -> bool:
    """Whether a value in one unit could be taken for a value in the other."""
    first, second = measure(unit), measure(other)
    return first.dimension == second.dimension and (
        first.dimension != PURE or first.symbols == second.symbols
    )


@lru_cache(maxsize=4096)
def _stems(name: str, symbol: str) -> frozenset[str]:
    r"""What a value's name and symbol would share with those of a namesake.

    >>> sorted(_stems("dry_weight", r"\gamma_d")), sorted(_stems("R2", ""))
    (['gamma', 'weight'], ['R'])
    """
    letter = re.match(r"[^\W\d_]*", (symbol or name).lstrip("$\\"))
    words = re.findall(r"[^\W\d_]{4,}", name)
    initial = name[0] if len(name) <= 2 and not symbol else ""
    return frozenset(filter(None, [letter and letter[0], initial, *words[-1:]]))
