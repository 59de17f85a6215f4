"""Finding the mistake behind a wrong expression: the one small change to the key that makes the two equal."""

import math
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache
from itertools import combinations

from quizgen.algebra.agreement import samples
from quizgen.algebra.evaluation import Function, function_of, value_of
from quizgen.algebra.parser import parse
from quizgen.algebra.tree import Name, Node, names_in
from quizgen.items import Expression
from quizgen.marking.mistakes.changes import (
    Causes,
    Change,
    Rank,
    changes_of,
    mix_ups,
    name_changes,
    result_changes,
    substituted,
)
from quizgen.marking.mistakes.search import Explanation
from quizgen.marking.mistakes.wording import Wording
from quizgen.marking.results import Mistake

_POINTS = 12
_WORDING = Wording({})


def explain_expression(template: str, item: Expression, reading: str) -> Explanation | None:
    """The mistake that turns the item's formula into ``reading``."""
    key, given = (parse(formula, item.symbols, typed=True) for formula in (item.formula, reading))
    function = function_of(given, {})
    points = [
        (point, value)
        for point, _ in samples(key, item.ranges, item.whole)
        if (value := value_of(function, point))
    ]
    if len(points) < _POINTS:
        return None
    for change, cause, changed in _trials(key, item.symbols):
        if all(_agrees(changed, point, value) for point, value in points):
            mistake = Mistake.of(template, item, cause, (_WORDING.reason(change),), inferred=True)
            working = f"$${_WORDING.maths(change.tree)}$$"
            is_copied = isinstance(change.tree, Name) or not names_in(change.tree)
            return Explanation(replace(mistake, working=working), is_copied=is_copied)
    return None


def _agrees(function: Function, point: Mapping[str, float], value: float) -> bool:
    found = value_of(function, point)
    return found is not None and math.isclose(found, value, rel_tol=1e-9)


@lru_cache(maxsize=256)
def _trials(key: Node, symbols: tuple[str, ...]) -> list[tuple[Change, str, Function]]:
    found, causes = [], Causes()
    for change in sorted(_changes(key, symbols), key=lambda change: change.rank):
        with suppress(ValueError):
            found.append((change, causes.of(change), function_of(change.tree, {})))
    return found


def _changes(key: Node, symbols: tuple[str, ...]) -> Iterator[Change]:
    yield from changes_of(key)
    yield from result_changes(key)
    for name in names_in(key):
        peers = {symbol: Rank.RARE for symbol in symbols if symbol != name}
        for change in name_changes(Name(name), peers):
            yield change._replace(tree=substituted(key, {name: change.tree}))
    for first, second in combinations(names_in(key), 2):
        yield from mix_ups(key, Name(first), Name(second))
