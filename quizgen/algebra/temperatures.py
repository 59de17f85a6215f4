"""Which of a formula's temperatures are levels, and which are rises.

As a rise, 20 °C is 20 K, and as a level it is 293.15 K. An author can say which, as in ``°C level``. For the
rest, every reading is worked out on sample values:

1. A reading is *steady* if warming all its levels alike warms the result alike, or leaves it alone. A
   difference, a mean and an interpolation are steady, however they are written. Where there are steady
   readings, only they count.
2. If the readings that count all give the plain value, with no offsets, nothing needs converting.
3. If they agree on another value, and the author has declared what that rests on, the levels are converted.
4. Otherwise the formula is in doubt, and its author is asked to declare.

A name only ever decides whether to ask. It never changes a key.
"""

import math
import random
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache, partial
from itertools import islice, product

from quizgen.algebra.conversions import Conversions, Doubt
from quizgen.algebra.evaluation import value_of
from quizgen.algebra.linear import linear
from quizgen.algebra.measures import measure
from quizgen.algebra.tree import (
    COMPARISONS,
    Binary,
    Column,
    FormulaError,
    Literal,
    Name,
    Negative,
    Node,
    children,
    rewritten,
    walk,
)
from quizgen.errors import listed
from quizgen.units.conversion import pretty

_A_RISE = re.compile(r"^(?:d_?[Tt](?![a-z])|[Dd]elta|Δ)")
_A_TEMPERATURE = re.compile(r"^(?:[Tt](?![a-z]{4})|theta|θ)|[Tt]emp")
_HINTS = "rise|drop|change|diff"
_MAYBE_A_RISE = re.compile(
    rf"(?i)(?:^|_|(?<=^t))(?:{_HINTS}|difference|fall|increase|decrease|excess)(?![a-z])"
)
_ABSOLUTE = {"K", "°R"}
_COLDEST = 150
"""Fewer kelvin than this are seldom a level."""
_WARMING = 37.0
_POINTS = 8
_MOST_READINGS = 256
_Values = tuple[float | None, ...]


@lru_cache(maxsize=8192)
def declared_unit(name: str, unit: str, inferred: str = "") -> str:
    """``unit``, marked as a level or a rise if the name or the formula that gave it says so.

    >>> declared_unit("dT", "°C"), declared_unit("gap", "°C", "rise"), declared_unit("T2", "°C", "rise")
    ('°C rise', '°C rise', '°C')
    """
    own = measure(unit)
    if own.zero is None or own.kind:
        return unit
    if _A_RISE.search(name):
        return f"{unit} rise"
    if inferred == "level" or (inferred == "rise" and not _reads_as_level(name)):
        return f"{unit} {inferred}"
    return unit


def _reads_as_level(name: str) -> bool:
    return bool(_A_TEMPERATURE.search(name)) and not _MAYBE_A_RISE.search(name)


@dataclass(frozen=True, slots=True)
class Temperatures:
    """How a formula's temperatures are taken."""

    conversions: Conversions
    kind: str = ""
    """``level`` or ``rise``, where the formula shows what its result is."""
    doubts: Sequence[Doubt] = ()


@dataclass(frozen=True, slots=True)
class _Reading:
    levels: frozenset[Node]
    gives_level: bool
    values: _Values = field(compare=False, default=())


def read_temperatures(tree: Node, plain: Conversions, subject: str, unit: str) -> Temperatures:
    """``plain`` with the offsets that ``tree`` needs. ``subject`` and ``unit`` are its result's, if any."""
    leaves = {node: own for node in walk(tree) if measure(own := _unit(node, plain.units)).zero is not None}
    scales = (*leaves.values(), unit, *(leaf.taken_in for leaf in leaves if isinstance(leaf, Name)))
    if not any(measure(scale).zero for scale in scales):
        return Temperatures(plain)
    return _Reader(tree, plain, subject, unit, leaves).read()


def _unit(node: Node, units: Mapping[str, str]) -> str:
    if isinstance(node, Name):
        return units[node.name]
    return node.unit if isinstance(node, Literal | Column) else ""


class _Reader:
    def __init__(
        self, tree: Node, plain: Conversions, subject: str, unit: str, leaves: dict[Node, str]
    ) -> None:
        self._tree, self._plain, self._subject, self._unit = tree, plain, subject, unit
        self._leaves = leaves
        self._by_hand: dict[Node, float] = {}
        """Each 273.15 with which the author changes scale, and the offset that takes it out again."""
        self._pinned: set[Node | None] = set()
        """What such a number shows to be a level. ``None`` is the result."""
        self._find_offsets_by_hand()
        self._outputs = [
            rewritten(
                output, lambda node: replace(node, open_ended=True) if isinstance(node, Column) else node
            )
            for output in _outputs(tree)
        ]
        self._points = self._sample_points()

    def read(self) -> Temperatures:
        if stray := self._stray_offset():
            message = (
                f"'{linear(stray)}' looks like a change of scale, but is not the one that this formula "
                "needs. Leave it out, and declare each temperature as [°C level] or [°F level]."
            )
            return Temperatures(self._plain, doubts=[Doubt(message)])
        readings = self._readings()
        steady = [reading for reading in readings if self._is_steady(reading)]
        if all(any(map(self._may_be_rise, reading.levels)) for reading in steady):
            steady = []
        counted = steady or readings
        kinds = {"level" if reading.gives_level else "rise" for reading in steady}
        declares = any(measure(unit).kind == "level" for unit in (*self._leaves.values(), self._unit))
        kind = kinds.pop() if len(kinds) == 1 and (declares or kinds == {"rise"}) else ""
        as_written = self._values(self._plain)
        if self._points and all(_same(reading.values, as_written) for reading in counted):
            return Temperatures(self._plain, kind, self._large_rises(counted))
        agreed = all(_same(reading.values, counted[0].values) for reading in counted)
        unsaid = self._undeclared()
        if not steady and self._counts_from_its_own_zero():
            if not declares:
                return Temperatures(self._plain)
            raise FormulaError(
                "It has a constant per degree, so its temperatures could count from absolute zero or from "
                "the scale's own zero. Give the constant per K for the first, or write (T - 0[°C]) for the "
                "second."
            )
        if agreed and (not unsaid or (steady and declares)):
            return Temperatures(self._conversions(counted[0]), kind, self._large_rises(steady))
        message = self._question(unsaid, counted)
        if declares or self._scales_a_level():
            raise FormulaError(message)
        return Temperatures(self._plain, doubts=[Doubt(message)])

    def _stray_offset(self) -> Node | None:
        """A 273, a 460 or a 32 that is added to a temperature on another scale than its own."""
        for node in walk(self._tree):
            terms = _signed_terms(node)
            scales = {
                measure(self._leaves[term]).zero
                for term, _ in terms
                if isinstance(term, Name) and term in self._leaves
            }
            for number, sign in terms:
                if not (isinstance(number, Literal) and number in self._leaves and sign > 0 and any(scales)):
                    continue
                size = float(number.digits)
                if any(math.isclose(size, zero, rel_tol=0.001) for zero in (273.15, 459.67)):
                    return number
                if size == 32 and pretty(number.unit) == "°F" and measure("°C").zero in scales:
                    return number
        return None

    def _large_rises(self, readings: list[_Reading]) -> list[Doubt]:
        """A doubt for each name in kelvin that is taken for a rise, should it be as large as a level."""
        doubts = []
        for leaf, unit in self._leaves.items() if readings else ():
            own = measure(unit)
            if isinstance(leaf, Name) and not (own.zero or own.kind) and self._choices(leaf) == (False,):
                is_large = partial(_is_over, leaf.name, _COLDEST / own.factor)
                doubts.append(Doubt(self._question([leaf], readings), is_large))
        return doubts

    def _find_offsets_by_hand(self) -> None:
        """Find each 273.15 that is added to a temperature, or is taken from the whole result."""
        for node in walk(self._tree):
            terms = _signed_terms(node)
            for number, sign in terms:
                if len(terms) < 2 or not isinstance(number, Literal):
                    continue
                others = [
                    leaf
                    for term, _ in terms
                    for leaf in walk(term)
                    if leaf in self._leaves
                    and leaf != number
                    and _is_zero_of(number, self._leaves[leaf], leaf)
                ]
                if sign > 0 and others:
                    zero, names = measure(self._leaves[others[0]]).zero or 0, {*others}
                    self._pinned |= names if len(names) == 1 else set()
                    taken_in = others[0].taken_in if isinstance(others[0], Name) else ""
                    if taken_in and measure(taken_in).zero:
                        continue
                    self._by_hand[number] = -zero / (measure(taken_in).factor if taken_in else 1)
        whole = self._tree
        while isinstance(whole, Binary) and whole.sign in ("+", "-"):
            last = whole.right
            if whole.sign == "-" and isinstance(last, Literal) and _is_zero_of(last, self._unit, None):
                self._by_hand[last] = -(measure(self._unit).zero or 0)
                self._pinned.add(None)
            whole = whole.left
        self._leaves = {leaf: unit for leaf, unit in self._leaves.items() if leaf not in self._by_hand}

    def _readings(self) -> list[_Reading]:
        result = measure(self._unit)
        as_result = _declared(result.kind) if result.zero is not None else (False,)
        choices = [self._choices(leaf) for leaf in self._leaves]
        readings = []
        for *levels, gives_level in islice(
            product(*choices, (True,) if None in self._pinned else as_result), _MOST_READINGS
        ):
            chosen = frozenset(leaf for leaf, is_level in zip(self._leaves, levels, strict=True) if is_level)
            reading = _Reading(chosen, gives_level)
            readings.append(replace(reading, values=self._values(self._conversions(reading))))
        return readings

    def _choices(self, leaf: Node) -> tuple[bool, ...]:
        """Whether the leaf can be a level, and whether it can be a rise."""
        own = measure(self._leaves[leaf])
        if own.kind:
            return _declared(own.kind)
        if leaf in self._pinned or (isinstance(leaf, Name) and _reads_as_level(leaf.name)):
            return (True,)
        if own.zero or isinstance(leaf, Column):
            return True, False
        if isinstance(leaf, Literal):
            return (True, False) if float(leaf.digits) * own.factor > _COLDEST else (False,)
        # Beside °C, a rise is commonly given in K.
        return (False,) if any(measure(unit).zero for unit in self._leaves.values()) else (True, False)

    def _may_be_rise(self, leaf: Node) -> bool:
        """Whether to ask before taking it for a level, as in ``T - drop``."""
        own = measure(self._leaves[leaf])
        if not isinstance(leaf, Name) or own.kind or not own.zero or leaf in self._pinned:
            return False
        if leaf.name == self._subject:
            return False
        has_rival = any(isinstance(other, Name) and _reads_as_level(other.name) for other in self._leaves)
        return bool(_MAYBE_A_RISE.search(leaf.name)) or (has_rival and not _reads_as_level(leaf.name))

    def _conversions(self, reading: _Reading, warming: float = 0) -> Conversions:
        offsets = dict(self._by_hand)
        for leaf in reading.levels:
            taken_in = leaf.taken_in if isinstance(leaf, Name) else ""
            zeros = (measure(unit).zero or 0 for unit in (self._leaves[leaf], taken_in))
            offsets[leaf] = next(zeros) - next(zeros) + warming
        zero = (measure(self._unit).zero or 0) + warming if reading.gives_level else 0
        return replace(self._plain, offsets=offsets, zero=zero)

    def _is_steady(self, reading: _Reading) -> bool:
        if not (reading.levels and self._points):
            return False
        return _same(reading.values, self._values(self._conversions(reading, _WARMING)))

    def _values(self, conversions: Conversions) -> _Values:
        opened = {
            replace(leaf, open_ended=True) if isinstance(leaf, Column) else leaf: offset
            for leaf, offset in conversions.offsets.items()
        }
        functions = [replace(conversions, offsets=opened).function(output) for output in self._outputs]
        return tuple(value_of(function, point) for function in functions for point in self._points)

    def _sample_points(self) -> list[dict[str, float]]:
        """Values at which the formula has a value. They are about 1 in SI, so that no term hides another."""
        chance, points = random.Random(0), []
        functions = [self._plain.function(output) for output in self._outputs]
        names = dict.fromkeys(node for node in walk(self._tree) if isinstance(node, Name))
        for _ in range(60 * _POINTS):
            point = {}
            for name in names:
                own = measure(self._plain.units[name.name])
                if own.zero is None:
                    point[name.name] = 3 ** chance.uniform(-2, 1) * measure(name.taken_in).factor / own.factor
                else:
                    point[name.name] = 10 ** chance.uniform(0.5, 3)
            if all(value_of(function, point) is not None for function in functions):
                points.append(point)
            if len(points) == _POINTS:
                break
        return points

    def _undeclared(self) -> list[Node | None]:
        """The temperatures whose kind would change their value, and is not stated. ``None`` is the result."""
        units: dict[Node | None, str] = {None: self._unit}
        units.update((leaf, unit) for leaf, unit in self._leaves.items())
        return [
            leaf
            for leaf, unit in units.items()
            if not measure(unit).kind
            and (measure(unit).zero or (isinstance(leaf, Name) and measure(leaf.taken_in).zero))
        ]

    def _symbols(self) -> set[str]:
        units = [_unit(node, self._plain.units) for node in walk(self._tree)]
        units += [node.taken_in for node in walk(self._tree) if isinstance(node, Name)]
        return {symbol for unit in (*units, self._unit) for symbol in measure(unit).symbols}

    def _counts_from_its_own_zero(self) -> bool:
        """Whether it has a constant per °C and no kelvin, and takes each temperature only in proportion."""
        units = (self._unit, *(_unit(node, self._plain.units) for node in walk(self._tree)))
        per_degree = any(
            measure(unit).zero is None and measure(unit).symbols & {"°C", "°F"} for unit in units
        )
        if not per_degree or len(self._symbols() & {"°C", "°F", *_ABSOLUTE}) > 1:
            return False
        if len(self._leaves) < 2:
            return True
        for leaf in self._leaves:
            steps = [self._values(replace(self._plain, offsets={leaf: n * _WARMING})) for n in range(3)]
            for first, second, third in zip(*steps, strict=True):
                if first is None or third is None or not _same((second,), ((first + third) / 2,)):
                    return False
        return True

    def _scales_a_level(self) -> bool:
        """Whether a name in °C is simply multiplied by something in kelvin, which is seldom a rise."""
        scaled = [self._tree]
        for node in walk(self._tree):
            if isinstance(node, Binary) and node.sign in ("*", "/", "^"):
                scaled += children(node)
        return "K" in self._symbols() - {n.taken_in for n in self._leaves if isinstance(n, Name)} and any(
            isinstance(leaf, Name) and not leaf.taken_in and not re.search(_HINTS, leaf.name)
            for leaf in self._undeclared()
            if leaf in scaled
        )

    def _question(self, unsaid: list[Node | None], counted: list[_Reading]) -> str:
        varying = [leaf for leaf in self._leaves if len({leaf in reading.levels for reading in counted}) > 1]
        asked = unsaid or varying or [None]
        names = [self._subject or "the result" if leaf is None else _written(leaf) for leaf in asked]
        scale = pretty(self._unit if asked[0] is None else self._leaves[asked[0]])
        who = listed(f"'{name}'" for name in names)
        return (
            f"{who} could {'each ' if len(set(names)) > 1 else ''}be a temperature or a difference. "
            f"Say which in the unit: [{scale} level] for a temperature, which is then counted from absolute "
            f"zero, or [{scale} rise] for a difference. If the formula counts from 0 °C instead, as a "
            "liquid's enthalpy does, write (T - 0[°C])."
        )


def _is_over(name: str, limit: float, values: Mapping[str, float]) -> bool:
    return values.get(name, 0) > limit


def _declared(kind: str) -> tuple[bool, ...]:
    return (kind == "level",) if kind else (True, False)


def _written(leaf: Node) -> str:
    return leaf.name if isinstance(leaf, Name | Column) else linear(leaf)


def _outputs(tree: Node) -> list[Node]:
    """The numbers that a formula rests on: itself, or the two sides' difference in each comparison."""
    comparisons = [node for node in walk(tree) if isinstance(node, Binary) and node.sign in COMPARISONS]
    return [Binary("-", node.left, node.right) for node in comparisons] or [tree]


def _signed_terms(node: Node, sign: int = 1) -> list[tuple[Node, int]]:
    if isinstance(node, Binary) and node.sign in ("+", "-"):
        return _signed_terms(node.left, sign) + _signed_terms(node.right, sign if node.sign == "+" else -sign)
    return _signed_terms(node.operand, -sign) if isinstance(node, Negative) else [(node, sign)]


def _is_zero_of(number: Literal, unit: str, leaf: Node | None) -> bool:
    """Whether ``number`` is about the absolute temperature at which the scale of ``unit`` starts."""
    its_unit = number.unit or (leaf.taken_in if isinstance(leaf, Name) else "")
    zero = measure(unit).zero
    if not zero or measure(its_unit).zero is None or measure(number.unit).kind:
        return False
    return math.isclose(float(number.digits) * measure(its_unit).factor, zero, rel_tol=0.001)


def _same(one: _Values, other: _Values) -> bool:
    return all(
        a == b or (a is not None and b is not None and math.isclose(a, b, rel_tol=1e-9, abs_tol=1e-11))
        for a, b in zip(one, other, strict=True)
    )
