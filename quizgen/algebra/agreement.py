"""Whether two expressions are the same function, judged at fixed points in the symbols' ranges."""

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from functools import lru_cache
from hashlib import blake2b
from typing import Literal as OneOf

from quizgen.algebra.evaluation import Function, function_of, value_of
from quizgen.algebra.products import terms_of
from quizgen.algebra.small_terms import small_terms
from quizgen.algebra.tree import (
    CIRCULAR,
    Binary,
    Call,
    FormulaError,
    Literal,
    Name,
    Node,
    names_in,
    replaced,
    walk,
)

Ranges = tuple[tuple[str, float, float], ...]
"""Each symbol, with its least and greatest values."""
Agreement = OneOf["equal", "rounded", "in part", "in degrees", "in range", "by a constant", "unequal"]
_Samples = Sequence[tuple[Mapping[str, float], float]]

_POINTS = 32
_ROUNDS = 8
_SAME = 1e-10
_NOISE = 1e-7
"""A long sum can lose this much to arithmetic alone."""
_ROUNDING = 0.01
_DEGREES = 180 / math.pi
_A_CONSTANT = re.compile(r"[CcK](?:_?\d)?")


@lru_cache(maxsize=1024)
def samples(key: Node, ranges: Ranges, whole: tuple[str, ...] = ()) -> _Samples:
    """Points at which ``key`` has a value, each with that value. The ``whole`` symbols are whole numbers."""
    function = function_of(key, {})
    found = []
    for point in _points(ranges):
        for name, low, high in ranges:
            if name in whole:
                point[name] = low + math.floor((point[name] - low) / (high - low) * (high - low + 1))
        if (value := value_of(function, point)) is not None:
            found.append((point, value))
        if len(found) == _POINTS:
            return found
    raise FormulaError(
        "It has no real value over most of its symbols' ranges. Narrow the ranges, or say which symbols are "
        "whole numbers."
    )


def _points(ranges: Ranges) -> Iterator[dict[str, float]]:
    """Yield the points at which to compare two expressions.

    Each round visits every slice of every range once, so no stretch of a range goes untried.
    """
    for turn in range(_ROUNDS):
        slices = {
            name: sorted(range(_POINTS), key=lambda n: _fraction(f"{turn}/{name}/{n}")) for name, *_ in ranges
        }
        for n in range(_POINTS):
            yield {
                name: low + (high - low) * (slices[name][n] + _fraction(f"{name}/{turn}/{n}")) / _POINTS
                for name, low, high in ranges
            }


def _fraction(key: str) -> float:
    return int.from_bytes(blake2b(key.encode(), digest_size=6).digest()) / 2**48


def agreement(
    answer: Node, key: Node, ranges: Ranges, whole: tuple[str, ...] = (), constant_in: str = ""
) -> Agreement:
    """How ``answer`` compares with ``key``. They may differ by anything that is free of ``constant_in``."""
    points = samples(key, ranges, whole)
    if constant_in:
        start = min(point[constant_in] for point, _ in points)
        answer, key = (Binary("-", tree, _at(tree, constant_in, start)) for tree in (answer, key))
        points = samples(key, ranges, whole)
    function = function_of(answer, {})
    errors = list(_errors(function, points, _cancelling(answer), is_discrete=bool(whole)))
    known = [error for error in errors if error is not None]
    worst = max(known, default=math.inf)
    if worst <= _SAME:
        if len(known) < len(errors):
            return "in part"
        return "equal" if answer == key or _agrees_where_small_terms_show(answer, key, points) else "in range"
    if not known and _is_never_real(function, points):
        return "in part"
    has_decimals = any(
        isinstance(node, Literal) and not float(node.digits).is_integer()
        for node in (*walk(answer), *walk(key))
    )
    if worst <= (_ROUNDING if has_decimals else _NOISE) or _rounding_explains(answer, key, points):
        return "rounded"
    if _agrees_in_degrees(answer, key, points):
        return "in degrees"
    return "by a constant" if _is_another_constant(answer, key, points) else "unequal"


def _errors(
    function: Function, points: _Samples, terms: Sequence[Node] = (), *, is_discrete: bool = False
) -> Iterator[float | None]:
    """How far the function is from each point's value, as a share of that value.

    Where the key is zero there is nothing to be relative to but its size elsewhere. If it is zero everywhere,
    an answer is equal only if it is what cancelling ``terms`` leave.
    """
    usual = max(abs(wanted) for _, wanted in points)
    is_zero = usual < 1e-14 and any(wanted == 0 for _, wanted in points)
    sizes = [function_of(term, {}) for term in terms] if is_zero else []
    for point, wanted in points:
        if (value := value_of(function, point)) is None:
            yield None
        elif is_zero:
            largest = max((abs(value_of(size, point) or 0) for size in sizes), default=0)
            yield 0 if abs(value) <= largest * _SAME else max(abs(value), _NOISE)
        else:
            # At a whole number, sin(nπ) is zero but for its last bits.
            is_left_over = is_discrete and abs(wanted) < usual * 1e-13
            yield abs(value - wanted) / (usual if is_left_over else abs(wanted) or usual)


def _cancelling(tree: Node) -> list[Node]:
    """What can come to nothing but noise: the terms of sums, and the arguments of sines and logarithms."""
    parts: list[Node] = []
    for node in walk(tree):
        if isinstance(node, Binary) and node.sign in ("+", "-"):
            parts.append(node.right)
        elif isinstance(node, Call) and node.function in (*CIRCULAR, "ln"):
            parts.append(node.arguments[0])
    return parts


def _at(tree: Node, name: str, value: float) -> Node:
    return replaced(tree, Name(name), Literal(repr(value)))


def _agrees_where_small_terms_show(answer: Node, key: Node, points: _Samples) -> bool:
    """Whether the two agree beyond the ranges, where a term of either is too small to test within them."""
    inside = [point for point, _ in points]
    probes = [probe for tree in (key, answer) for _, found in small_terms(tree, inside) for probe in found]
    functions = [function_of(tree, {}) for tree in (answer, key)] if probes else []
    for probe in probes:
        given, wanted = (value_of(function, probe) for function in functions)
        if (
            given is not None
            and wanted is not None
            and not math.isclose(given, wanted, rel_tol=1e-4, abs_tol=0)
        ):
            return False
    return True


def _is_never_real(function: Function, points: _Samples) -> bool:
    """Whether it fails as (−1)ⁿ does between whole numbers, and not by dividing by zero or overflowing."""
    try:
        function(points[0][0])
    except ArithmeticError:
        return False
    except ValueError:
        return True
    return False


def _rounding_explains(answer: Node, key: Node, points: _Samples) -> bool:
    """Whether the two differ by no more than the last figures of their numbers allow, as 3.14 and π do."""
    given = function_of(answer, {})
    nudged = [(given, others) for others in _nudged(answer, whole_numbers=True)]
    nudged += [(function_of(key, {}), others) for others in _nudged(key, whole_numbers=False)]
    for point, wanted in points if nudged else ():
        if (value := value_of(given, point)) is None:
            return False
        allowed = 0.0
        for function, others in nudged:
            own = value_of(function, point) or 0
            allowed += max(abs((value_of(other, point) or own) - own) for other in others)
        if abs(value - wanted) > 1.05 * allowed + _NOISE * abs(wanted):
            return False
    return bool(nudged)


def _nudged(tree: Node, *, whole_numbers: bool) -> Iterator[list[Function]]:
    """For each number that may be rounded, the tree with the other values that it could stand for."""
    for number in dict.fromkeys(node for node in walk(tree) if isinstance(node, Literal)):
        written = Decimal(number.digits)
        is_whole = number.digits.isdecimal()
        _, figures, place = (written.normalize() if is_whole else written).as_tuple()
        if isinstance(place, int) and len(figures) >= 3 and (whole_numbers or not is_whole):
            values = (float(written) + share * 10.0**place for share in (-0.5, -0.2, 0.2, 0.5))
            others = (replace(number, digits=repr(value)) for value in values)
            yield [function_of(replaced(tree, number, other), {}) for other in others]


def _is_another_constant(answer: Node, key: Node, points: _Samples) -> bool:
    """Whether the key ends in a constant of integration, and the answer differs only in that constant."""
    for term in terms_of(key):
        if isinstance(term, Name) and _A_CONSTANT.fullmatch(term.name) and term.name in names_in(answer):
            gap = function_of(_at(Binary("-", answer, key), term.name, points[0][0][term.name]), {})
            gaps = [value for point, _ in points if (value := value_of(gap, point)) is not None]
            size = max(abs(wanted) for _, wanted in points)
            return len(gaps) == len(points) and max(gaps) - min(gaps) <= _NOISE * size
    return False


def _agrees_in_degrees(answer: Node, key: Node, points: _Samples) -> bool:
    """Whether the two agree with a calculator in degrees, whichever symbols and result may be angles."""
    function, names = function_of(answer, {}, degrees=True), names_in(answer)
    calls = (each for each in walk(answer) if isinstance(each, Call) and each.function in CIRCULAR)
    inside = tuple(name for each in calls for name in names_in(each))
    key_in_degrees = function_of(key, {}, degrees=True)
    trials: list[_Samples] = [
        [(point, value) for point, _ in points if (value := value_of(key_in_degrees, point)) is not None]
    ]
    trials += [
        [({**point, **{name: point[name] * _DEGREES for name in angles}}, at * scale) for point, at in points]
        for angles in {(), inside, names, *((name,) for name in names)}
        for scale in (1, _DEGREES)
    ]
    return any(
        trial and all(error is not None and error <= _NOISE for error in _errors(function, trial))
        for trial in trials
    )
