"""The mistakes that units allow: a unit not converted, a per cent as a number, and the wrong angle mode.

A student works in bare numbers of some system of units, such as newtons and millimetres. What a mistake
gives can depend on that system, so each likely system is tried.
"""

import math
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from fractions import Fraction
from typing import NamedTuple

from quizgen.algebra.dimensions import dimension_of
from quizgen.algebra.evaluation import value_of
from quizgen.algebra.formula import Formula
from quizgen.algebra.measures import PURE, Dimension, measure
from quizgen.algebra.tree import (
    CIRCULAR,
    INVERSE,
    Binary,
    Call,
    Constant,
    Literal,
    Name,
    Node,
    children,
    rewritten,
    walk,
)
from quizgen.marking.mistakes.changes import Change, Rank, substituted

_TRIES = 6


class System(NamedTuple):
    """The units that a student turns everything into."""

    force: str = "N"
    length: str = "m"

    def unit(self, dimension: Dimension) -> str:
        """
        >>> System("N", "mm").unit(measure("kPa").dimension)
        'N mm^-2'
        """
        if dimension == PURE:
            return ""
        if self == SI:
            return str(dimension)
        powers: dict[str, Fraction] = dict(dimension.powers)
        mass = powers.pop("kg", Fraction(0))
        own = {self.force: mass, self.length: powers.pop("m", 0) - mass, "s": powers.pop("s", 0) + 2 * mass}
        spelt = ((base, float(power)) for base, power in (own | powers).items() if power)
        return " ".join(base if power == 1 else f"{base}^{power:g}" for base, power in spelt)

    def scale(self, unit: str) -> float:
        """What a number of ``unit`` is multiplied by to bring it into this system."""
        own = measure(unit)
        return 1.0 if own.dimension == PURE else own.factor / measure(self.unit(own.dimension)).factor

    def holds(self, unit: str) -> bool:
        return math.isclose(self.scale(unit), 1)


SI = System()
_SUGGESTED_BY = {System("kN", "m"): {"kN", "kPa"}, System("N", "mm"): {"mm", "MPa", "GPa"}}


def systems_for(units: Iterable[str]) -> list[System]:
    """The systems in which a student may work with these units, from the one that suits them best."""
    units = list(units)
    symbols = {symbol for unit in units for symbol in measure(unit).symbols}
    likely = [system for system, signs in _SUGGESTED_BY.items() if signs & symbols]
    ranked = sorted([*likely, SI], key=lambda system: sum(not system.holds(unit) for unit in units))
    return ranked[:1] if all(map(ranked[0].holds, units)) else ranked


def is_degrees(unit: str) -> bool:
    return measure(unit).symbols == {"°"}


def is_per_cent(unit: str) -> bool:
    return measure(unit).symbols == {"%"}


def wrong_scales(unit: str, systems: Iterable[System]) -> Iterator[tuple[str, float, Rank]]:
    """The code of each way of misconverting a value in ``unit``, and what it multiplies that value by."""
    own = measure(unit)
    if is_per_cent(unit):
        yield "per_cent_as_number", 100, Rank.COMMON
    elif own.is_angular and not math.isclose(own.factor, 1):
        yield "unconverted", 1 / own.factor, Rank.COMMON
        if is_degrees(unit):
            yield "pi_left_out", 1 / math.pi, Rank.RARE
        elif "rpm" in own.symbols:
            yield "turns_as_radians", 1 / (2 * math.pi), Rank.COMMON
    else:
        for system in systems:
            if system.holds(unit) or own.zero is not None:
                continue
            scale = system.scale(unit)
            # Of two units that do not agree, the one that is not SI is the one that was to be converted.
            yield "unconverted", 1 / scale, Rank.USUAL if SI.holds(unit) else Rank.COMMON
            yield "converted_backwards", 1 / scale**2, Rank.USUAL
            # Square millimetres are a million to the square metre, and not a thousand.
            power = dict(own.dimension.powers).get("m", 0) if len(own.dimension.powers) == 1 else 0
            if power > 1:
                yield "converted_as_length", scale ** (1 / float(power) - 1), Rank.USUAL


def result_scales(unit: str, systems: Iterable[System]) -> Iterator[float]:
    """What a result is multiplied by if it is left in a system's unit, and not turned into ``unit``."""
    own = measure(unit)
    if own.dimension == PURE or own.is_angular:
        scales = [own.factor]
    else:
        scales = [system.scale(unit) for system in systems]
    return (scale for scale in scales if not math.isclose(scale, 1))


def times(scale: float, node: Node) -> Node:
    return Binary("*", Literal(f"{scale:.12g}"), node)


class Units:
    """The units of one formula, whose result is in ``unit``."""

    def __init__(self, formula: Formula, unit: str) -> None:
        self._formula, self._units, self._unit = formula, formula.conversions.units, unit
        self._dimension = dimension_of(self._statement(formula.tree), self._units)
        self._is_bare = bool(formula.unknown) or self._dimension != measure(unit).dimension
        """It is an equation, or gives a bare number as an empirical formula does."""
        self._systems = systems_for(self._used_units())
        self._needs_converting = not self._works_as_given()

    def changes(self) -> Iterator[Change]:
        tree = self._formula.tree
        systems = self._systems if self._needs_converting else []
        yield from self._angle_modes()
        yield from self._temperatures()
        for name in self._formula.names:
            unit = self._units[name]
            if is_degrees(unit) and not _stands_bare(name, tree):
                continue
            for code, scale, rank in wrong_scales(unit, systems):
                changed = substituted(tree, {name: times(scale, Name(name))})
                yield Change(code, (Name(name),), changed, rank, unit)
        yield from self._namesakes_unconverted(systems)
        if self._is_bare:
            return
        for scale in result_scales(self._unit, systems):
            yield Change("result_unconverted", (), times(scale, tree), unit=self._unit)
        if self._needs_converting:
            yield Change("nothing_converted", (), self._as_given(tree), unit=self._unit)

    def as_worked(self, tree: Node) -> list[Node]:
        """A changed formula as students would calculate it.

        If its dimensions no longer agree, as when a length is not squared, there is one for each system.
        """
        with suppress(ValueError):
            if dimension_of(self._statement(tree), self._units) == self._dimension:
                return [tree]
        if self._formula.unknown:
            return [tree]
        if not self._needs_converting:
            return [self._as_given(tree)]
        return [self._in_system(tree, system) for system in self._systems]

    def _statement(self, tree: Node) -> Node:
        """The tree, or the equation that it solves."""
        is_solved = self._formula.unknown and isinstance(tree, Call)
        return Binary("==", *children(tree)[:2]) if is_solved else tree

    def _in_system(self, tree: Node, system: System) -> Node:
        bare = self._bare(tree, lambda unit: system.unit(measure(unit).dimension))
        return _with_unit(bare, system.unit(self._dimension))

    def _as_given(self, tree: Node) -> Node:
        has_unit = self._dimension != PURE
        return _with_unit(self._bare(tree, lambda unit: unit), self._unit if has_unit else "")

    def _bare(self, tree: Node, taken_in: Callable[[str], str]) -> Node:
        """The tree with each quantity as a bare number of the unit that ``taken_in`` gives for its own."""

        def rewrite(node: Node) -> Node:
            if node in self._formula.conversions.offsets:
                return node
            if isinstance(node, Name) and not node.taken_in:
                unit = self._units.get(node.name, "")
                return node if measure(unit).dimension == PURE else Name(node.name, taken_in(unit))
            if isinstance(node, Literal) and measure(node.unit).dimension != PURE:
                scale = measure(node.unit).factor / measure(taken_in(node.unit)).factor
                return Literal(f"{float(node.digits) * scale:.12g}")
            return node

        return rewritten(tree, rewrite)

    def _works_as_given(self) -> bool:
        """Whether the numbers give the right result just as they are printed."""
        if any(all(system.holds(unit) for unit in self._used_units()) for system in self._systems):
            return True
        if self._formula.unknown:
            return False
        plain = self._formula.changed(self._as_given(self._formula.tree))
        for turn in range(1, _TRIES):
            values = {name: 0.2 + (n * 0.618 * turn) % 2 for n, name in enumerate(self._formula.names, 1)}
            right, found = value_of(self._formula.function, values), value_of(plain, values)
            if right and found is not None:
                return math.isclose(right, found)
        return False

    def _used_units(self) -> list[str]:
        return [self._unit, *(self._units[name] for name in self._formula.names)]

    def _namesakes_unconverted(self, systems: list[System]) -> Iterator[Change]:
        """Several values in one unit, such as two speeds in km/h, none of which is converted."""
        for unit in dict.fromkeys(self._units[name] for name in self._formula.names):
            names = [name for name in self._formula.names if self._units[name] == unit]
            for code, scale, rank in wrong_scales(unit, systems) if len(names) > 1 else ():
                if code == "unconverted" and not is_degrees(unit):
                    changed = substituted(
                        self._formula.tree, {name: times(scale, Name(name)) for name in names}
                    )
                    yield Change("none_converted", (), changed, rank, unit)

    def _temperatures(self) -> Iterator[Change]:
        tree, conversions = self._formula.tree, self._formula.conversions

        def as_read(node: Node) -> Node:
            if isinstance(node, Name) and not node.taken_in and (offset := conversions.offsets.get(node)):
                return Binary("-", node, Literal(f"{offset:.12g}", "K"))
            return node

        if (changed := rewritten(tree, as_read)) != tree:
            # A result in °C is then taken as it comes, too.
            changed = (
                Binary("+", changed, Literal(f"{conversions.zero:.12g}", "K"))
                if conversions.zero
                else changed
            )
            yield Change("not_absolute", (), changed, unit="K")

        def in_kelvin_twice(node: Node) -> Node:
            sides = children(node) if isinstance(node, Binary) and node.sign == "-" else ()
            zeros = [measure(self._units.get(side.name, "")).zero for side in sides if isinstance(side, Name)]
            return (
                Binary("+", node, Literal(f"{zeros[0]:.12g}", "K"))
                if len(zeros) == 2 and all(zeros)
                else node
            )

        if (changed := rewritten(tree, in_kelvin_twice)) != tree:
            yield Change("rise_as_level", (), changed, unit="K")
        if conversions.zero:
            in_kelvin = Binary("+", tree, Literal(f"{conversions.zero:.12g}", "K"))
            yield Change("result_unconverted", (), in_kelvin, unit=self._unit)

    def _angle_modes(self) -> Iterator[Change]:
        tree = self._formula.tree
        per_radian = Binary("/", Literal("180"), Constant("pi"))

        def in_radians(node: Node) -> Node:
            if isinstance(node, Call) and node.function in CIRCULAR and self._has_degrees(node):
                return Call(node.function, (Binary("*", node.arguments[0], per_radian),))
            if isinstance(node, Call) and node.function in INVERSE and is_degrees(self._unit):
                return Binary("/", node, per_radian)
            return node

        def in_degrees(node: Node) -> Node:
            if isinstance(node, Call) and node.function in CIRCULAR and not self._has_degrees(node):
                return Call(node.function, (Binary("/", node.arguments[0], per_radian),))
            if isinstance(node, Call) and node.function in INVERSE and not is_degrees(self._unit):
                return Binary("*", node, per_radian)
            return node

        for code, mode in (("radian_mode", in_radians), ("degree_mode", in_degrees)):
            if (changed := rewritten(tree, mode)) != tree:
                yield Change(code, (), changed, unit="°")

    def _has_degrees(self, call: Call) -> bool:
        names = (self._units.get(node.name, "") for node in walk(call) if isinstance(node, Name))
        literals = (node.unit for node in walk(call) if isinstance(node, Literal))
        return any(map(is_degrees, (*names, *literals)))


def _with_unit(tree: Node, unit: str) -> Node:
    return Binary("*", tree, Literal("1", unit)) if unit else tree


def _stands_bare(name: str, tree: Node) -> bool:
    """Whether an angle is used other than in a sine, a cosine or a tangent, or in a sum with angles."""

    def without_circular(node: Node) -> Node:
        return Literal("1") if isinstance(node, Call) and node.function in CIRCULAR else node

    return Name(name) in walk(rewritten(tree, without_circular))
