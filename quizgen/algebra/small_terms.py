"""The terms of an expression that are too small to see over its symbols' ranges, and where they do show."""

import math
from collections.abc import Iterator, Mapping, Sequence
from itertools import islice

from quizgen.algebra.evaluation import Function, function_of, value_of
from quizgen.algebra.tree import Binary, Call, Literal, Negative, Node, children, names_in

_Point = Mapping[str, float]
_UNSEEN = 1e-7
"""A term that never moves the whole by more than this share cannot be told from noise."""
_PLAIN = 1e-3
_SCALES = [10.0 ** (sign * power) for power in range(1, 13) for sign in (-1, 1)]
_MOST_PROBES = 4


def small_terms(tree: Node, points: Sequence[_Point]) -> Iterator[tuple[Node, list[_Point]]]:
    """Each term that matters at none of ``points``, with a few other points at which it does.

    A term that matters nowhere, such as ``0*x``, is left out.
    """
    whole = function_of(tree, {})
    for term, rest in _without_each_term(tree):
        without = function_of(rest, {})
        if not any(_effect(whole, without, point) > _UNSEEN for point in points):
            further = (
                {**point, name: point[name] * scale}
                for scale in _SCALES
                for point in points[:2]
                for name in names_in(tree)
            )
            showing = (point for point in further if _shows(whole, without, point))
            probes: list[_Point] = [*islice(showing, _MOST_PROBES)]
            if probes:
                yield term, probes


def _without_each_term(node: Node) -> Iterator[tuple[Node, Node]]:
    """Each term of each sum within ``node``, and ``node`` with that one term left out."""
    parts = children(node)
    for place, part in enumerate(parts):
        if _is_sum(node) and not _is_sum(part):
            yield part, _with_part(node, place, Literal("0"))
        for term, rest in _without_each_term(part):
            yield term, _with_part(node, place, rest)


def _is_sum(node: Node) -> bool:
    return isinstance(node, Binary) and node.sign in ("+", "-")


def _with_part(node: Node, place: int, part: Node) -> Node:
    parts = [*children(node)]
    parts[place] = part
    if isinstance(node, Binary):
        return Binary(node.sign, *parts)
    return Call(node.function, tuple(parts)) if isinstance(node, Call) else Negative(part)


def _shows(whole: Function, without: Function, point: _Point) -> bool:
    """Whether a term plainly matters at ``point``. Noise would not survive a nudge of the symbols."""
    if (effect := _effect(whole, without, point)) < _PLAIN:
        return False
    nudged = ({name: value * (1 + nudge) for name, value in point.items()} for nudge in (1e-9, -3e-9))
    return all(math.isclose(_effect(whole, without, near), effect, rel_tol=1e-5) for near in nudged)


def _effect(whole: Function, without: Function, point: _Point) -> float:
    """By what share a term moves the whole at ``point``."""
    if (full := value_of(whole, point)) is None:
        return 0
    if (less := value_of(without, point)) is None:
        return 1
    return abs(full - less) / max(abs(full), abs(less)) if full != less else 0
