"""The dimension of a formula. Whatever does not agree is the author's error."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import assert_never

from quizgen.algebra.evaluation import function_of, value_of
from quizgen.algebra.linear import linear
from quizgen.algebra.measures import PURE, Dimension, measure
from quizgen.algebra.statistical import OF_A_SAMPLE
from quizgen.algebra.tree import (
    ROOTS,
    ROUNDING,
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
)
from quizgen.units.table import BASES

_KEEP_THEIR_UNIT = ("min", "max", "mod", "macaulay", *ROUNDING, *OF_A_SAMPLE)
_TAKE_ANY_UNIT = ("atan2", "step", "sign")
_INTERP = "Write interp(x, xs, ys), where xs and ys are columns of one table."
_EMPIRICAL = "An empirical formula states the unit that it takes, as in d[mm]."


def dimension_of(node: Node, units: Mapping[str, str]) -> Dimension:
    match node:
        case Literal(_, unit):
            return measure(unit).dimension
        case Constant():
            return PURE
        case Column(name):
            raise FormulaError(f"'{name}' is a whole column, which only interp takes. {_INTERP}")
        case Call("interp", (sought, xs, ys)):
            return _interpolated(sought, xs, ys, units)
        case Name(name, taken_in):
            own = measure(units[name]).dimension
            if taken_in and own != measure(taken_in).dimension:
                raise FormulaError(f"'{name}' is {described(own)}, so it cannot be taken in {taken_in}.")
            return PURE if taken_in else own
        case Negative(operand):
            return dimension_of(operand, units)
        case Binary("*" | "/" as sign, left, right):
            return dimension_of(left, units) * dimension_of(right, units) ** (1 if sign == "*" else -1)
        case Binary("^", left, right):
            return _power(left, right, units)
        case Binary(sign, left, right):
            common = _common((left, right), units)
            return common if sign in "+-" else PURE
        case Call(function, arguments):
            common = _common(arguments, units)
            if function in ROOTS or function in _KEEP_THEIR_UNIT:
                return common ** ROOTS.get(function, 1)
            if common != PURE and function not in _TAKE_ANY_UNIT:
                what = f"'{linear(arguments[0])}' is {described(common)}"
                raise FormulaError(f"{function} takes a pure number, but {what}. {_EMPIRICAL}")
            return PURE
        case _:
            assert_never(node)


def described(dimension: Dimension) -> str:
    if dimension == PURE:
        return str(dimension)
    unknown = sorted(base for base, _ in dimension.powers if base not in BASES)
    return f"in units of {dimension}" + (f" (quizgen does not know '{unknown[0]}')" if unknown else "")


def constant_value(node: Node) -> float | None:
    """The value of a part of a formula that holds no name."""
    return None if names_in(node) else value_of(function_of(node, {}), {})


def _common(nodes: Sequence[Node], units: Mapping[str, str]) -> Dimension:
    """Return the dimension that these nodes must share. Zero agrees with anything."""
    found = {dimension_of(node, units): node for node in nodes if node != Literal("0")}
    if found.keys() == {PURE, measure("K").dimension} and (constant_value(found[PURE]) or 0) > 250:
        raise FormulaError(
            f"'{linear(found[PURE])}' stands beside a temperature. Leave it out, and declare the temperature "
            "as [°C level] or [°F level]: it is then counted from absolute zero."
        )
    if len(found) > 1:
        one, other, *_ = (f"'{linear(node)}' is {described(each)}" for each, node in found.items())
        raise FormulaError(f"{one}, but {other}. A number takes its unit in square brackets, as in 2[m].")
    return next(iter(found), PURE)


def _interpolated(sought: Node, xs: Node, ys: Node, units: Mapping[str, str]) -> Dimension:
    if not (isinstance(xs, Column) and isinstance(ys, Column) and len(xs.values) == len(ys.values) > 1):
        raise FormulaError(f"interp needs two columns with the same number of rows. {_INTERP}")
    rising = tuple(sorted(set(xs.values)))
    if xs.values not in (rising, rising[::-1]):
        raise FormulaError(f"The values of '{xs.name}' must rise or fall all the way down its table.")
    if (own := dimension_of(sought, units)) != measure(xs.unit).dimension:
        wanted = described(measure(xs.unit).dimension)
        raise FormulaError(f"'{linear(sought)}' is {described(own)}, but '{xs.name}' is {wanted}.")
    return measure(ys.unit).dimension


def _power(base: Node, exponent: Node, units: Mapping[str, str]) -> Dimension:
    if (above := dimension_of(exponent, units)) != PURE:
        raise FormulaError(f"A power must be a pure number, but '{linear(exponent)}' is {described(above)}.")
    if (below := dimension_of(base, units)) == PURE:
        return PURE
    if (power := constant_value(exponent)) is None:
        raise FormulaError(f"'{linear(base)}' has a unit, so its power must be a fixed number. {_EMPIRICAL}")
    return below ** Fraction(power).limit_denominator(10_000)
