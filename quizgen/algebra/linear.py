"""A formula on one line, with every sign written, so that it reads back in one way alone."""

from collections.abc import Mapping
from typing import assert_never

from quizgen.algebra.tree import Binary, Call, Column, Constant, Literal, Name, Negative, Node

SUM, PRODUCT, SIGNED, POWER, ATOM = range(5)
_RANKS = {"*": PRODUCT, "/": PRODUCT, "^": POWER}


def rank(node: Node) -> int:
    """How tightly the node holds together."""
    if isinstance(node, Binary):
        return _RANKS.get(node.sign, SUM)
    return SIGNED if isinstance(node, Negative) else ATOM


def linear(node: Node, instead: Mapping[str, str] | None = None) -> str:
    """Return a formula on one line, with the text of ``instead`` in place of some names."""

    def within(inner: Node, least: int) -> str:
        text = linear(inner, instead)
        return text if rank(inner) >= least else f"({text})"

    match node:
        case Literal(digits, unit):
            return digits + (unit if unit in "°%" else f"[{unit}]")
        case Name(name, unit):
            return (instead or {}).get(name, name) + (f"[{unit}]" if unit else "")
        case Call("solve", (left, right, low, high)):
            return "solve({} = {}, {}, {})".format(
                *(linear(part, instead) for part in (left, right, low, high))
            )
        case Constant(name) | Column(name):
            return name
        case Negative(operand):
            return "-" + within(operand, POWER)
        case Call(function, arguments):
            # With a symbol a, asinh would read back as a product.
            function = f"ar{function[1:]}" if function in ("asinh", "acosh", "atanh") else function
            return f"{function}({', '.join(linear(each, instead) for each in arguments)})"
        case Binary("^", left, right):
            return f"{within(left, ATOM)}^{within(right, ATOM + (right == Literal('1')))}"
        case Binary("*" | "/" as sign, left, right):
            return within(left, PRODUCT) + sign + within(right, POWER)
        case Binary(sign, left, right):
            return f"{within(left, SUM)} {sign} {within(right, PRODUCT)}"
        case _:
            assert_never(node)
