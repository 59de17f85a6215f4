"""The unit in which ``round``, ``floor`` and ``ceil`` work: the one that the paper shows."""

from collections.abc import Iterator, Mapping

from quizgen.algebra.conversions import Doubt
from quizgen.algebra.dimensions import dimension_of
from quizgen.algebra.linear import linear
from quizgen.algebra.measures import PURE, measure
from quizgen.algebra.products import Product, factors_of, terms_of
from quizgen.algebra.tree import ROUNDING, Call, FormulaError, Name, Node, children


def rounding_units(tree: Node, units: Mapping[str, str], unit: str, doubts: list[Doubt]) -> tuple[str, ...]:
    """The unit of each rounding function, from the innermost outwards. ``unit`` is the result's, if any."""
    found = []
    for call in _roundings(tree):
        argument = call.arguments[0]
        own, is_result = Product(argument, units).shown_in, call in terms_of(tree)
        if dimension_of(argument, units) != PURE:
            found.append(_of_a_size(call, own, unit if is_result else ""))
        elif is_result and measure(unit).factor != 1 and measure(unit).dimension == PURE:
            is_inverse = own == "rad" and not isinstance(argument, Name)
            if own and not is_inverse and measure(own).factor != measure(unit).factor:
                doubts.append(Doubt(_which_unit(call, own, unit)))
            found.append(unit)
        else:
            found.append(_of_a_scale(call, Product(argument, units), unit, doubts))
    return tuple(found)


def _roundings(node: Node) -> Iterator[Call]:
    for child in children(node):
        yield from _roundings(child)
    if isinstance(node, Call) and node.function in ROUNDING:
        yield node


def _of_a_size(call: Call, own: str, result: str) -> str:
    """A quantity with a dimension is rounded in its own unit, or in the result's."""
    if own and result and measure(own).factor != measure(result).factor:
        raise FormulaError(_which_unit(call, own, result))
    if not (own or result) or measure(own or result).zero is not None:
        raise FormulaError(
            f"{call.function} takes a pure number here. Say the step that it rounds to, as in "
            f"{call.function}(d/5[mm])*5[mm], or the unit that it takes, as in {call.function}(T[°C])."
        )
    return own or result


def _of_a_scale(call: Call, argument: Product, result: str, doubts: list[Doubt]) -> str:
    """On the way to a result, an angle or a percentage is rounded as it is shown. A count is left alone."""
    own = argument.shown_in
    if own == "rad" and measure(result).symbols == {"°"}:
        own = "°"
    only_multiplied = len(list(factors_of(argument.node))) == len(argument.constants) + 1
    if measure(own).factor == 1 or not only_multiplied:
        return ""
    if measure(own).is_angular and measure(result).is_angular and measure(result).factor == 1:
        doubts.append(Doubt(_which_unit(call, own, result)))
        return ""
    is_alike = measure(result).symbols == measure(own).symbols
    if measure(own).is_angular or (is_alike and not argument.constants):
        return own
    # 100*w is the number of per cent, and 40*w a count of things; but w*10 may seek one decimal place.
    if is_alike or not argument.constants:
        doubts.append(Doubt(_which_unit(call, own, "fractions")))
    return ""


def _which_unit(call: Call, one: str, other: str) -> str:
    return (
        f"'{linear(call)}' could round in {one} or in {other}. Say the step that it rounds to, as in "
        f"{call.function}(x/1[{one}])*1[{one}]."
    )
