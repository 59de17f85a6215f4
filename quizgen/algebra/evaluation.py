"""A formula's tree as a function of its names' values."""

import math
import operator
from collections.abc import Callable, Mapping
from functools import lru_cache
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
_FUNCTIONS = FUNCTIONS | STATISTICAL
_DEEPEST = 40
"""Python limits the nesting of brackets, so a part that lies deeper becomes a function of its own."""


def _sum(left: float, right: float) -> float:
    """Add two numbers, so that 300 mm − 0.3 m is nothing, whatever the last binary digit says."""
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
    """Return a formula's tree as a function of its names' values.

    Each name's value is taken in its unit, and the result is in SI. ``degrees`` is a calculator's mode.

    Marking calls these millions of times, so each is one Python expression. Its source holds only the
    formula's shape: every name, number and function is passed in, and no text of a user's is ever compiled.
    """
    operands: list[object] = []

    def operand(value: object) -> str:
        operands.append(value)
        return f"_{len(operands) - 1}"

    def source(part: Node, depth: int) -> str:
        if depth > _DEEPEST:
            return f"{operand(function_of(part, units, degrees=degrees))}(values)"
        depth += 1
        match part:
            case Name(name, taken_in):
                factor = measure(units.get(name, "")).factor / measure(taken_in).factor
                return f"(values[{operand(name)}] * {operand(factor)})"
            case Binary(sign, left, right):
                first, second = source(left, depth), source(right, depth)
                if sign in ("*", "/", "and", "or"):
                    return f"({first} {sign} {second})"
                return f"{operand(_SIGNS[sign])}({first}, {second})"
            case Literal(digits, unit):
                return operand(float(digits) * (1 if degrees and unit == "°" else measure(unit).factor))
            case Constant(name):
                return operand(CONSTANTS[name])
            case Negative(inner):
                return f"(-{source(inner, depth)})"
            case Call("interp", (sought, Column() as xs, Column() as ys)):
                return f"{operand(_look_up(xs, ys))}({source(sought, depth)})"
            case Column() | Call("interp" | "solve"):
                raise FormulaError("A table or an equation cannot stand here.")
            case Call(name, arguments):
                before = f"{operand(math.pi / 180)} * " if degrees and name in CIRCULAR else ""
                listed = ", ".join([before + source(argument, depth) for argument in arguments])
                call = f"{operand(_FUNCTIONS[name])}({listed})"
                return f"({operand(180 / math.pi)} * {call})" if degrees and name in INVERSE else call
            case _:
                assert_never(part)

    return _maker(source(node, 0), len(operands))(*operands)


@lru_cache(maxsize=4096)
def _maker(shape: str, count: int) -> Callable[..., Function]:
    """Return what makes a function of this shape from its ``count`` operands."""
    operands = ", ".join([f"_{place}" for place in range(count)])
    maker: Callable[..., Function] = eval(f"lambda {operands}: lambda values: {shape}", {"__builtins__": {}})
    return maker


def _look_up(xs: Column, ys: Column) -> Callable[[float], float]:
    rows = [[value * measure(column.unit).factor for value in column.values] for column in (xs, ys)]
    return lambda sought: interpolated(sought, rows[0], rows[1], beyond=xs.open_ended)


def value_of(function: Function, values: Mapping[str, float]) -> float | None:
    """``None`` where the formula has no finite value."""
    try:
        value = function(values)
    except (ArithmeticError, ValueError):
        return None
    return value if math.isfinite(value) else None
