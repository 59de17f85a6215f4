"""How a formula's quantities are converted, once their meaning is known, and what is left in doubt."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace

from quizgen.algebra.evaluation import Function, function_of
from quizgen.algebra.measures import measure
from quizgen.algebra.tree import ROUNDING, Binary, Call, Column, Literal, Name, Node, rewritten


@dataclass(frozen=True, slots=True)
class Doubt:
    """A formula could be meant in two ways. It keeps its plainest value, and its author gets the cure."""

    message: str
    only_if: Callable[[Mapping[str, float]], object] | None = None
    """A test of the names' values, where the doubt arises only for some."""


@dataclass(frozen=True, slots=True)
class Conversions:
    """All that turns the names' values, each in its own unit, into a result in its unit."""

    units: Mapping[str, str]
    factor: float = 1.0
    """The size of the result's unit, by which the formula's value in SI is divided."""
    offsets: Mapping[Node, float] = field(default_factory=dict)
    """What is added to each temperature to count it from absolute zero, in kelvin."""
    zero: float = 0.0
    """The zero of the result's scale, in kelvin, if the result is a temperature level."""
    rounding: tuple[str, ...] = ()
    """The unit in which each rounding function works, from the innermost outwards."""

    def function(self, tree: Node) -> Function:
        """``tree`` as a function of its names' values. Nothing is checked, so it can be a changed formula."""
        tree, factor, zero = self.explicit(tree), self.factor, self.zero
        if zero:
            in_si = function_of(tree, self.units)
            return lambda values: (in_si(values) - zero) / factor
        return function_of(tree if factor == 1 else Binary("/", tree, Literal(repr(factor))), self.units)

    def explicit(self, tree: Node) -> Node:
        """``tree`` with each offset and each unit of rounding written out."""
        if not (self.offsets or any(self.rounding)):
            return tree
        units = iter(self.rounding)
        return rewritten(tree, lambda node: self._explicit(node, lambda: next(units, "")))

    def _explicit(self, node: Node, rounding_unit: Callable[[], str]) -> Node:
        if isinstance(node, Call) and node.function in ROUNDING and (unit := rounding_unit()):
            one = Literal("1", unit)
            return Binary("*", Call(node.function, (Binary("/", node.arguments[0], one),)), one)
        if not (isinstance(node, Name | Literal | Column) and (offset := self.offsets.get(node))):
            return node
        if isinstance(node, Column):
            degrees = offset / measure(node.unit).factor
            return replace(node, values=tuple(value + degrees for value in node.values))
        if isinstance(node, Name) and node.taken_in:
            return Binary("+", node, Literal(repr(offset / measure(node.taken_in).factor)))
        return Binary("+", node, Literal(repr(offset)))
