"""A formula's tree as a function of its names' values."""

import math
import operator
from collections.abc import Callable, Mapping
from typing import assert_never

from quizgen.algebra.measures import measure
from quizgen.algebra.numerical import interpolated
from quizgen.algebra.statistical import STATISTICAL
from quizgen.algebra.tree import (
    CIRCULAR,
    CONSTANTS,
    FUNCTIONS,
    INVERSE,
    Binary,
    Call,
    Column,
    Constant,
    FormulaError,
    Literal,
    Name,
    Negative,
    Node,
    without_noise,
)

Function = Callable[[Mapping[str, float]], float]
"""It raises ``ArithmeticError`` or ``ValueError`` where the formula has no real value."""


def _sum(left: float, right: float) -> float:
    """300 mm − 0.3 m is nothing, whatever the last binary digit says."""
    total = left + right
    return 0.0 if abs(total) < abs(left) * 1e-15 else total


def _difference(left: float, right: float) -> float:
    total = left - right
    return 0.0 if abs(total) < abs(left) * 1e-15 else total


def _comparing(compare: Callable[[float, float], bool]) -> Callable[[float, float], float]:
    return lambda left, right: compare(without_noise(left), without_noise(right))


_SIGNS: dict[str, Callable[[float, float], float]] = {
    "+": _sum,
    "-": _difference,
    "^": math.pow,
    "<": _comparing(operator.lt),
    "<=": _comparing(operator.le),
    ">": _comparing(operator.gt),
    ">=": _comparing(operator.ge),
    "==": _comparing(operator.eq),
    "!=": _comparing(operator.ne),
}


def function_of(node: Node, units: Mapping[str, str], *, degrees: bool = False) -> Function:
    """Each name's value is taken in its unit, and the result is in SI. ``degrees`` is a calculator's mode."""

    def built(inner: Node) -> Function:
        return function_of(inner, units, degrees=degrees)

    match node:
        case Literal(digits, unit):
            value = float(digits) * (1 if degrees and unit == "°" else measure(unit).factor)
            return lambda _: value
        case Constant(name):
            return lambda _: CONSTANTS[name]
        case Name(name, taken_in):
            factor = measure(units.get(name, "")).factor / measure(taken_in).factor
            return lambda values: values[name] * factor
        case Negative(operand):
            inner = built(operand)
            return lambda values: -inner(values)
        # Marking spends much of its time here, so the commonest forms call no function for their last leaf.
        case Binary("*" | "/" as sign, left, Name(name, taken_in)):
            first, factor = built(left), measure(units.get(name, "")).factor / measure(taken_in).factor
            if sign == "*":
                return lambda values: first(values) * (values[name] * factor)
            return lambda values: first(values) / (values[name] * factor)
        case Binary("*" | "/" | "^" as sign, left, Literal() as right):
            first, number = built(left), built(right)({})
            if sign == "*":
                return lambda values: first(values) * number
            if sign == "/":
                return lambda values: first(values) / number
            return lambda values: math.pow(first(values), number)
        case Binary(sign, left, right):
            first, second = built(left), built(right)
            if sign == "and":
                return lambda values: first(values) and second(values)
            if sign == "or":
                return lambda values: first(values) or second(values)
            if sign == "*":
                return lambda values: first(values) * second(values)
            if sign == "/":
                return lambda values: first(values) / second(values)
            combine = _SIGNS[sign]
            return lambda values: combine(first(values), second(values))
        case Call("interp", (sought, Column() as xs, Column() as ys)):
            inner = built(sought)
            rows = [[value * measure(column.unit).factor for value in column.values] for column in (xs, ys)]
            return lambda values: interpolated(inner(values), rows[0], rows[1], beyond=xs.open_ended)
        case Column() | Call("interp" | "solve"):
            raise FormulaError("A table or an equation cannot stand here.")
        case Call(name, arguments):
            function, inners = (FUNCTIONS | STATISTICAL)[name], [built(each) for each in arguments]
            before = math.pi / 180 if degrees and name in CIRCULAR else 1
            after = 180 / math.pi if degrees and name in INVERSE else 1
            if len(inners) == 1:
                (only,) = inners
                return lambda values: after * function(before * only(values))
            return lambda values: after * function(*[before * each(values) for each in inners])
        case _:
            assert_never(node)


def value_of(function: Function, values: Mapping[str, float]) -> float | None:
    """``None`` where the formula has no finite value."""
    try:
        value = function(values)
    except (ArithmeticError, ValueError):
        return None
    return value if math.isfinite(value) else None
