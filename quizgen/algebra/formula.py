"""A formula over named quantities: checked and compiled once, then run as often as marking needs."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from quizgen.algebra.conversions import Conversions, Doubt
from quizgen.algebra.dimensions import described, dimension_of
from quizgen.algebra.evaluation import Function, function_of
from quizgen.algebra.measures import PURE, measure
from quizgen.algebra.numerical import root
from quizgen.algebra.parser import parse
from quizgen.algebra.rounding import rounding_units
from quizgen.algebra.scales import Scales
from quizgen.algebra.temperatures import declared_unit, read_temperatures
from quizgen.algebra.tree import (
    Binary,
    Call,
    Column,
    Constant,
    FormulaError,
    Literal,
    Name,
    Negative,
    Node,
    names_in,
    rewritten,
    walk,
)

EDITION = 2
"""How formulas are read today. In edition 1 every temperature is a rise and every turn 2π radians, and an
exam that was drawn so keeps its keys until it is regraded."""
_POUND = re.compile(r"(?<![A-Za-z])lbs?(?![a-z])")


class WrongDimension(FormulaError):
    """The result does not measure what its unit does."""


@dataclass(frozen=True, slots=True)
class Formula:
    text: str
    tree: Node
    """As its author wrote it."""
    names: tuple[str, ...]
    """The earlier values that it takes."""
    constants: frozenset[str]
    function: Function
    """From the names' values, each in its own unit, to the result in its unit."""
    conversions: Conversions
    doubts: Sequence[Doubt] = ()
    kind: str = ""
    """``level`` or ``rise``, for a temperature that the formula shows to be one."""
    unknown: str = ""
    """The name that an equation is solved for."""
    in_radians: tuple[Node, ...] = ()
    """The quantities in degrees or turns that it takes as radians."""
    from_radians: bool = False
    """It comes to radians, which are converted to degrees or turns."""

    def changed(self, tree: Node) -> Function:
        """Another tree as a function, with this formula's units and conversions. Nothing is checked."""
        return _function(tree, self.conversions, self.unknown)


def compiled(
    text: str,
    units: Mapping[str, str],
    unit: str | None,
    *,
    subject: str = "",
    columns: Sequence[Column] = (),
    edition: int = EDITION,
) -> Formula:
    """``text`` over names with these ``units``, giving ``unit``; or with ``None``, giving true or false.

    ``subject`` is the name of the result, and ``columns`` are the lists that it can look values up in.

    >>> round(compiled("F/A", {"F": "kN", "A": "mm^2"}, "MPa").function({"F": 12, "A": 300}), 9)
    40.0
    """
    unknown = (
        subject if unit is not None and re.search(r"\bsolve\s*\(", text) and "solve" not in units else ""
    )
    if unknown:
        units = {**units, unknown: unit or ""}
    units = {name: declared_unit(name, own) for name, own in units.items()}
    unit = unit and declared_unit(subject, unit)
    by_name = {
        column.name: replace(column, unit=declared_unit(column.name, column.unit)) for column in columns
    }
    tree = parse(text, [*units, *by_name], condition=unit is None)
    if by_name:
        tree = rewritten(tree, lambda node: by_name.get(node.name, node) if isinstance(node, Name) else node)
    if any(_is_solve(node) and not (unknown and node is tree) for node in walk(tree)):
        raise FormulaError("solve must be the whole formula of a named value. Name the root first.")
    try:
        return _read(text, tree, units, unit, subject, unknown, edition)
    except FormulaError as error:
        return _with_pounds_force(text, tree, units, unit, subject, unknown, error)


def _read(
    text: str,
    tree: Node,
    units: Mapping[str, str],
    unit: str | None,
    subject: str,
    unknown: str,
    edition: int,
) -> Formula:
    """The formula with its dimensions checked, and its quantities given their meaning."""
    stated = _equation(tree, units, unknown) if unknown else tree
    found = dimension_of(stated, units)
    empirical = found == PURE and any(isinstance(node, Name) and node.taken_in for node in walk(tree))
    result = None if unknown else unit
    if result is not None and not empirical and found != measure(result).dimension:
        asked = f"in {unit}" if unit else "a pure number"
        raise WrongDimension(
            f"Its result is {described(found)}, which is the wrong dimension for an answer that is {asked}. "
            "Check the formula, and the units of its names and constants. An empirical formula takes each "
            "name in a unit, as in Q[m^3/s]."
            + (f" If its number is already in {unit}, multiply by 1[{unit}]." if found == PURE else "")
        )
    names = tuple(name for name in names_in(tree) if name != unknown)
    constants = frozenset(node.name for node in walk(tree) if isinstance(node, Constant))
    if edition == 1:
        plain = Conversions(units, 1 if empirical else measure(result or "").factor)
        return Formula(text, tree, names, constants, _function(tree, plain, unknown), plain, unknown=unknown)
    scales = Scales(stated, units, result, empirical=empirical)
    converted = "" if empirical and scales.factor == 1 else result or ""
    rounding = rounding_units(stated, units, converted, scales.doubts)
    plain = Conversions(units, scales.factor, rounding=rounding)
    temperatures = read_temperatures(stated, plain, subject, converted)
    return Formula(
        text,
        tree,
        names,
        constants,
        _function(tree, temperatures.conversions, unknown),
        temperatures.conversions,
        (*scales.doubts, *temperatures.doubts),
        temperatures.kind,
        unknown,
        tuple(scales.in_radians),
        scales.from_radians,
    )


def _with_pounds_force(
    text: str,
    tree: Node,
    units: Mapping[str, str],
    unit: str | None,
    subject: str,
    unknown: str,
    error: FormulaError,
) -> Formula:
    """The formula with every ``lb`` as a force, if it makes no sense with a mass. Else raise ``error``."""

    def as_force(own: str) -> str:
        return _POUND.sub("lbf", own)

    def node_as_force(node: Node) -> Node:
        if isinstance(node, Name):
            return replace(node, taken_in=as_force(node.taken_in))
        return replace(node, unit=as_force(node.unit)) if isinstance(node, Literal | Column) else node

    forces = {name: as_force(own) for name, own in units.items()}
    forced, result = rewritten(tree, node_as_force), unit and as_force(unit)
    if (forces, forced, result) == (units, tree, unit):
        raise error
    try:
        return _read(text, forced, forces, result, subject, unknown, EDITION)
    except FormulaError:
        raise type(error)(f"{error} Here lb is a mass: write lbf for a force.") from None


def _is_solve(node: Node) -> bool:
    return isinstance(node, Call) and node.function == "solve"


def _equation(tree: Node, units: Mapping[str, str], unknown: str) -> Node:
    """The equation of a ``solve``, once its bracket is known to fit its unknown."""
    if not isinstance(tree, Call):
        raise FormulaError("solve must be the whole formula of a named value. Name the root first.")
    left, right, *bracket = tree.arguments
    if unknown not in (*names_in(left), *names_in(right)):
        raise FormulaError(f"The equation is solved for '{unknown}', so it must hold that name.")
    for end in bracket:
        if unknown in names_in(end):
            raise FormulaError(f"The bracket cannot hold '{unknown}', which is not yet known.")
        if not _is_bare_number(end):
            dimension_of(Binary("-", Name(unknown), end), units)
    return Binary("==", left, right)


def _is_bare_number(node: Node) -> bool:
    number = node.operand if isinstance(node, Negative) else node
    return isinstance(number, Literal) and not number.unit


def _function(tree: Node, conversions: Conversions, unknown: str) -> Function:
    if not (unknown and isinstance(tree, Call) and _is_solve(tree)):
        return conversions.function(tree)
    left, right, *bracket = tree.arguments
    residual = conversions.function(Binary("-", left, right))
    low, high = (_bracket_end(end, conversions.units, unknown) for end in bracket)

    def solved(values: Mapping[str, float]) -> float:
        known = {name: values[name] for name in names_in(tree) if name != unknown}
        return root(lambda x: residual(known | {unknown: x}), low(values), high(values))

    return solved


def _bracket_end(end: Node, units: Mapping[str, str], unknown: str) -> Function:
    """An end of a bracket in the unknown's unit, which a bare number is in already."""
    in_si, factor = function_of(end, units), 1 if _is_bare_number(end) else measure(units[unknown]).factor
    return lambda values: in_si(values) / factor
