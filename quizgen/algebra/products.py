"""A formula as sums of products, each with its constants folded and its angles and fractions counted.

Dimensions cannot tell a turn from a radian, or 25% from 0.25. A ``Product`` keeps that meaning: it has the
power of each ``Kind`` of unit within it, and the factor by which that kind is converted.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal as OneOf

from quizgen.algebra.dimensions import constant_value
from quizgen.algebra.measures import PURE, measure
from quizgen.algebra.statistical import OF_A_SAMPLE
from quizgen.algebra.tree import (
    INVERSE,
    ROOTS,
    ROUNDING,
    Binary,
    Call,
    Column,
    Constant,
    Literal,
    Name,
    Negative,
    Node,
    walk,
)
from quizgen.records import cached_property
from quizgen.units.conversion import meaning

Kind = OneOf["turns", "cycles", "degrees", "radians", "fraction", "time", "size"]
PI = Constant("pi")
_HIGHEST = 8
"""A higher power is no part of a conversion, and its factor could overflow."""
_ALIKE = ("min", "max", "mod", *OF_A_SAMPLE)
_ANGLES: dict[str, Kind] = {"rev": "turns", "°": "degrees"}


@dataclass(frozen=True, slots=True)
class Part:
    """One symbol of a unit: its kind, its power, and its size in SI at that power."""

    kind: Kind
    power: float
    factor: float


@lru_cache(maxsize=1024)
def parts_of(unit: str) -> tuple[Part, ...]:
    """
    >>> [(part.kind, part.power) for part in parts_of("rpm")]
    [('turns', 1.0), ('time', -1.0)]
    """
    if (reading := meaning(unit)) is None:
        return (Part("size", 1, measure(unit).factor),)
    parts = []
    for symbol, halves in reading.terms:
        for piece, sign in (("rev", 1), ("min", -1)) if symbol == "rpm" else ((symbol, 1),):
            power = sign * halves / 2
            parts.append(Part(_kind(piece), power, measure(piece).factor ** power))
    return tuple(parts)


def _kind(symbol: str) -> Kind:
    own = measure(symbol)
    if own.is_angular:
        return _ANGLES.get(symbol, "radians")
    if symbol.endswith("Hz"):
        return "cycles"
    if own.dimension == PURE:
        return "fraction"
    return "time" if own.dimension == measure("s").dimension else "size"


def terms_of(node: Node) -> tuple[Node, ...]:
    """What the node adds, compares or chooses between; the node alone, if it does none of those."""
    if isinstance(node, Negative):
        return terms_of(node.operand)
    if isinstance(node, Binary) and node.sign not in ("*", "/", "^", "and", "or"):
        return (*terms_of(node.left), *terms_of(node.right))
    if isinstance(node, Call) and node.function in _ALIKE:
        return tuple(term for argument in node.arguments for term in terms_of(argument))
    return (node,)


def factors_of(node: Node, power: float = 1) -> Iterator[tuple[Node, float]]:
    """The factors of a product, each with its power. Roots, signs and rounding are seen through."""
    if isinstance(node, Negative):
        yield from factors_of(node.operand, power)
    elif isinstance(node, Binary) and node.sign in ("*", "/"):
        yield from factors_of(node.left, power)
        yield from factors_of(node.right, power if node.sign == "*" else -power)
    elif isinstance(node, Binary) and node.sign == "^" and (raised := constant_value(node.right)):
        yield from (
            factors_of(node.left, power * raised) if abs(power * raised) <= _HIGHEST else [(node, power)]
        )
    elif isinstance(node, Call) and node.function in (*ROOTS, *ROUNDING, "macaulay"):
        yield from factors_of(node.arguments[0], power * float(ROOTS.get(node.function, 1)))
    else:
        yield node, power


@dataclass(frozen=True)
class Product:
    """One term of a formula over names with these ``units``."""

    node: Node
    units: Mapping[str, str]

    @cached_property
    def constants(self) -> list[tuple[Node, float]]:
        """Each bare number or π, with what it multiplies the term by."""
        found = []
        for factor, power in factors_of(self.node):
            is_constant = factor == PI or (isinstance(factor, Literal) and not factor.unit)
            if is_constant and (value := constant_value(factor)) and abs(power * math.log10(value)) < 90:
                found.append((factor, value**power))
        return found

    @cached_property
    def quantities(self) -> list[tuple[Node, str, float]]:
        """Each factor that has a unit, with that unit and its power. A sum stands as its plainest term."""
        found = []
        for factor, power in factors_of(self.node):
            if len(terms := terms_of(factor)) > 1:
                plainest = plainest_of([Product(term, self.units) for term in terms])
                found += [(node, unit, own * power) for node, unit, own in plainest.quantities]
            elif unit := self._unit(factor):
                found.append((factor, unit, power))
        return found

    def power(self, *kinds: Kind) -> float:
        """The power to which units of these kinds stand in the term."""
        return round(sum(self._powers[kind] for kind in kinds), 6)

    def factor(self, *kinds: Kind) -> float:
        """What converting units of these kinds to SI multiplies the term by; with no kinds, all its units."""
        return math.prod(
            part.factor**power
            for _, unit, power in self.quantities
            for part in parts_of(unit)
            if not kinds or part.kind in kinds
        )

    @property
    def power_of_pi(self) -> float:
        """The power to which π stands in the term, counting 3.14 and 6.28 as well."""
        return sum(
            power
            for factor, power in factors_of(self.node)
            if factor == PI
            or (
                isinstance(factor, Literal)
                and any(math.isclose(float(factor.digits), n * math.pi, rel_tol=0.004) for n in (1, 2))
            )
        )

    @property
    def is_bare(self) -> bool:
        """Whether nothing in it has a unit, or suggests radians."""
        return not any(self._unit(node) or node == PI or isinstance(node, Call) for node in walk(self.node))

    @cached_property
    def shown_in(self) -> str:
        """The unit of its one quantity, if it is only a multiple of that."""
        others = [pair for pair in factors_of(self.node) if not Product(pair[0], self.units).is_bare]
        if len(others) != 1 or others[0][1] != 1:
            return ""
        if len(terms := terms_of(others[0][0])) == 1:
            return self._unit(terms[0])
        shown = {Product(term, self.units).shown_in for term in terms if term != Literal("0")}
        return shown.pop() if len(shown) == 1 else ""

    @cached_property
    def _powers(self) -> Mapping[Kind, float]:
        powers: dict[Kind, float] = defaultdict(float)
        for _, unit, power in self.quantities:
            for part in parts_of(unit):
                powers[part.kind] += part.power * power
        return powers

    def _unit(self, node: Node) -> str:
        match node:
            case Name(name, taken_in):
                return "" if taken_in else self.units[name]
            case Literal() | Column():
                return node.unit
            case Call("interp", (_, _, column)):
                return self._unit(column)
            case _:
                return "rad" if isinstance(node, Call) and node.function in INVERSE else ""


def plainest_of(terms: list[Product]) -> Product:
    """The term that says what a sum is: 1 + w is a plain number, and v + rω a speed."""
    kinds: tuple[Kind, ...] = ("turns", "cycles", "degrees", "radians", "fraction")
    return min(
        terms,
        key=lambda term: (term.node == Literal("0"), sum(abs(term.power(kind)) for kind in kinds)),
    )
