"""A formula over named quantities: checked and compiled once, then run as often as marking needs."""

from collections.abc import Mapping
from dataclasses import dataclass

from quizgen.algebra.dimensions import described, dimension_of
from quizgen.algebra.evaluation import Function, function_of
from quizgen.algebra.measures import PURE, measure
from quizgen.algebra.parser import parse
from quizgen.algebra.pitfalls import refuse_pitfalls
from quizgen.algebra.tree import Constant, FormulaError, Name, Node, names_in, walk


@dataclass(frozen=True, slots=True)
class Formula:
    text: str
    tree: Node
    names: tuple[str, ...]
    constants: frozenset[str]
    function: Function
    """From the names' values, each in its own unit, to the result in its unit."""


def compiled(text: str, units: Mapping[str, str], unit: str | None) -> Formula:
    """``text`` over names with these ``units``, giving ``unit``; or with ``None``, giving true or false.

    >>> round(compiled("F/A", {"F": "kN", "A": "mm^2"}, "MPa").function({"F": 12, "A": 300}), 9)
    40.0
    """
    tree = parse(text, units, condition=unit is None)
    found = dimension_of(tree, units)
    in_si = function_of(tree, units)
    constants = frozenset(each.name for each in walk(tree) if isinstance(each, Constant))
    empirical = found == PURE and any(isinstance(each, Name) and each.taken_in for each in walk(tree))
    if unit is None or empirical:
        refuse_pitfalls(tree, units, None)
        return Formula(text, tree, names_in(tree), constants, in_si)
    wanted = measure(unit)
    if found != wanted.dimension:
        asked = f"in {unit}" if unit else "a pure number"
        raise FormulaError(
            f"Its result is {described(found)}, which is the wrong dimension for an answer that is {asked}. "
            "Check the formula, and the units of its names."
            + (f" If its number is already in {unit}, multiply by 1[{unit}]." if found == PURE else "")
        )
    refuse_pitfalls(tree, units, unit)
    factor = wanted.factor
    function = in_si if factor == 1 else lambda values: in_si(values) / factor
    return Formula(text, tree, names_in(tree), constants, function)
