"""A parsed formula, and the functions and constants that it can use."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from fractions import Fraction


class FormulaError(ValueError):
    """A formula that cannot be read or does not make sense. The message gives the cause and the cure."""


@dataclass(frozen=True, slots=True)
class Literal:
    digits: str
    unit: str = ""


@dataclass(frozen=True, slots=True)
class Name:
    name: str
    taken_in: str = ""
    """``fc[MPa]`` is the bare number of megapascals, as an empirical formula takes it."""


@dataclass(frozen=True, slots=True)
class Constant:
    name: str


@dataclass(frozen=True, slots=True)
class Negative:
    operand: "Node"


@dataclass(frozen=True, slots=True)
class Binary:
    sign: str
    """``+ - * / ^``, or in a condition a comparison, ``and`` or ``or``."""
    left: "Node"
    right: "Node"


@dataclass(frozen=True, slots=True)
class Call:
    function: str
    arguments: tuple["Node", ...]


@dataclass(frozen=True, slots=True)
class Column:
    """A column of a table, which only ``interp`` takes."""

    name: str
    values: tuple[float, ...]
    unit: str = ""
    open_ended: bool = False
    """Its end rows are extended, for trying a formula on values that no draw would give."""


Node = Literal | Name | Constant | Column | Negative | Binary | Call


def without_noise(value: float) -> float:
    """To twelve figures, so that 0.3/0.1 is 3 when it is rounded or compared."""
    return float(f"{value:.12g}")


CONSTANTS = {"pi": math.pi, "e": math.e}
ROOTS = {"sqrt": Fraction(1, 2), "cbrt": Fraction(1, 3), "abs": Fraction(1)}
"""The functions that raise a unit to a power."""
ROUNDING = ("round", "floor", "ceil")
COMPARISONS = ("<", "<=", ">", ">=", "==", "!=")
CIRCULAR: dict[str, Callable[[float], float]] = {
    "sin": math.sin,
    "cos": math.cos,
    "tan": math.tan,
    "sec": lambda x: 1 / math.cos(x),
    "csc": lambda x: 1 / math.sin(x),
    "cot": lambda x: 1 / math.tan(x),
}
INVERSE: dict[str, Callable[..., float]] = {
    "asin": math.asin,
    "acos": math.acos,
    "atan": math.atan,
    "atan2": math.atan2,
}
FUNCTIONS: dict[str, Callable[..., float]] = {
    **CIRCULAR,
    **INVERSE,
    "sinh": math.sinh,
    "cosh": math.cosh,
    "tanh": math.tanh,
    "asinh": math.asinh,
    "acosh": math.acosh,
    "atanh": math.atanh,
    "exp": math.exp,
    "ln": math.log,
    "log10": math.log10,
    "log2": math.log2,
    "sqrt": math.sqrt,
    "cbrt": math.cbrt,
    "abs": abs,
    "min": min,
    "max": max,
    "floor": lambda x: float(math.floor(without_noise(x))),
    "ceil": lambda x: float(math.ceil(without_noise(x))),
    "step": lambda x: float(x >= 0),
    "sign": lambda x: float((x > 0) - (x < 0)),
    "macaulay": lambda x: max(x, 0.0),
}


def children(node: Node) -> tuple[Node, ...]:
    match node:
        case Negative():
            return (node.operand,)
        case Binary():
            return node.left, node.right
        case Call():
            return node.arguments
        case _:
            return ()


def rewritten(node: Node, change: Callable[[Node], Node]) -> Node:
    """The tree with ``change`` made to each node, after it is made to those within."""
    match node:
        case Negative(operand):
            node = Negative(rewritten(operand, change))
        case Binary(sign, left, right):
            node = Binary(sign, rewritten(left, change), rewritten(right, change))
        case Call(function, arguments):
            node = Call(function, tuple(rewritten(argument, change) for argument in arguments))
    return change(node)


def replaced(tree: Node, old: Node, new: Node) -> Node:
    """The tree with ``new`` wherever ``old`` stands."""
    return rewritten(tree, lambda node: new if node == old else node)


def walk(node: Node) -> Iterator[Node]:
    """The node and all within it, from left to right."""
    waiting = [node]
    while waiting:
        yield (node := waiting.pop())
        waiting += reversed(children(node))


def names_in(node: Node) -> tuple[str, ...]:
    return tuple(dict.fromkeys(each.name for each in walk(node) if isinstance(each, Name)))
