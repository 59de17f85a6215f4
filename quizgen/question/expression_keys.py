"""The key of an algebraic answer, with the numbers of earlier values put in and their units converted."""

import math
import re
from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache, partial, reduce
from typing import Any, NamedTuple

from quizgen.algebra.agreement import Ranges, samples
from quizgen.algebra.dimensions import constant_value
from quizgen.algebra.formula import compiled
from quizgen.algebra.linear import linear
from quizgen.algebra.measures import measure
from quizgen.algebra.parser import parse
from quizgen.algebra.symbols import is_symbol
from quizgen.algebra.tree import (
    Binary,
    Call,
    FormulaError,
    Literal,
    Name,
    Negative,
    Node,
    names_in,
    rewritten,
)
from quizgen.errors import AmbiguousAnswer, UnreadableAnswer, listed
from quizgen.items import Expression
from quizgen.items.expression import read_expression
from quizgen.question.formulas import Scope, as_number
from quizgen.units.conversion import pretty
from quizgen.units.grammar import without_kind

SymbolRanges = Mapping[str, tuple[float, float] | tuple[float, float, str]]
"""Each symbol's least and greatest values, and its unit if it has one."""
_EXAMPLE = "as in {'w': (1, 9), 'L': (1, 9)}"
_CONSTANT = ("C", 1.0, 9.0)


class _Value(NamedTuple):
    name: str
    number: float
    unit: str


def expression_item(
    name: str,
    formulas: Sequence[object],
    ranges: Any,
    scope: Scope,
    *,
    unit: str = "",
    whole: str | Sequence[str] = (),
    up_to_constant: str = "",
) -> Expression:
    """The item that accepts these ``formulas``, with no marks or words yet."""
    spans, units = _symbol_ranges(name, ranges)
    counted = (whole,) if isinstance(whole, str) else tuple(whole)
    ends = {symbol: (low, high) for symbol, low, high in spans}
    for symbol in (*counted, *filter(None, [up_to_constant])):
        if symbol not in ends:
            raise ValueError(f"'{symbol}' is not a symbol of '{name}'. Give it a range.")
        if symbol in counted and any(end % 1 for end in ends[symbol]):
            raise ValueError(f"'{symbol}' is a whole number, so its range must end in whole numbers.")
    if up_to_constant and not ends.keys() & {"C", "c"}:
        spans += (_CONSTANT,)
    keys = []
    for formula in map(str, formulas):
        values = tuple(
            _Value(used, number, scope.units[used])
            for used, number in scope.values.items()
            if used in formula and used not in ends
        )
        try:
            key, doubts = _key(formula, spans, counted, values, (*units.items(), ("", unit)))
        except (FormulaError, UnreadableAnswer) as error:
            raise ValueError(f"in the expression '{name}': {error}") from None
        keys.append(key)
        for doubt in doubts:
            scope.doubt(f"in the expression '{name}': {doubt}")
    return Expression(
        "", name, 0, "", keys[0], spans, others=tuple(keys[1:]), whole=counted, constant_in=up_to_constant,
        unit=without_kind(unit), every_reading=scope.edition > 1,
    )  # fmt: skip


def _symbol_ranges(name: str, ranges: Any) -> tuple[Ranges, dict[str, str]]:
    if not isinstance(ranges, Mapping):
        raise ValueError(f"'{name}' needs a range for each symbol, {_EXAMPLE}.")
    found, units = [], {}
    for symbol, ends in ranges.items():
        if not (isinstance(symbol, str) and is_symbol(symbol)):
            raise ValueError(f"{symbol!r} cannot be a symbol of '{name}'. Use a name such as w, phi or c_u.")
        if isinstance(ends, tuple | list) and len(ends) == 3 and isinstance(ends[2], str):
            *ends, units[symbol] = ends
        if not (isinstance(ends, tuple | list) and len(ends) == 2):
            raise ValueError(f"the range of '{symbol}' is its least and its most, {_EXAMPLE}.")
        low, high = (float(as_number(end, f"an end of the range of '{symbol}'")) for end in ends)
        if not -math.inf < low < high < math.inf:
            raise ValueError(f"the range of '{symbol}' must run from a lower number to a higher, {_EXAMPLE}.")
        found.append((symbol, low, high))
    return tuple(found), units


@lru_cache(maxsize=1024)
def _key(
    formula: str,
    ranges: Ranges,
    whole: tuple[str, ...],
    values: tuple[_Value, ...],
    units: tuple[tuple[str, str], ...],
) -> tuple[str, tuple[str, ...]]:
    """The formula with every sign written and every value put in, and what is in doubt about it.

    ``units`` are those of the symbols, and under the empty name, that of the result.
    """
    symbols = [symbol for symbol, *_ in ranges]
    names = [*symbols, *(value.name for value in values)]
    formula, doubts = re.sub("^[^=]*=", "", formula), []
    tree = parse(read_expression(formula, names), names, typed=True)
    try:
        read_expression(formula, names, asking=True)
    except AmbiguousAnswer as doubt:
        doubts.append(str(doubt))
    values = tuple(value for value in values if value.name in names_in(tree))
    if any(unit for _, unit in units):
        key = _in_units(tree, symbols, values, dict(units), doubts)
    else:
        key = linear(tree, {value.name: _bare_number(value) for value in values})
        if not _is_one_system(value.unit for value in values):
            given = listed(f"{value.name} in {pretty(value.unit)}" for value in values if value.unit)
            doubts.append(
                f"It takes {given} as bare numbers, but those units are of no one system. Give the answer "
                "and its symbols their units, and the values are converted."
            )
    key = linear(_tidied(parse(key, symbols, typed=True)) if values else parse(key, symbols, typed=True))
    samples(parse(key, symbols, typed=True), ranges, whole)
    return key, tuple(doubts)


def _bare_number(value: _Value) -> str:
    """Return a value as it stands in a formula.

    Degrees and per cent keep their meaning. Any other value is the bare number of its own unit.
    """
    if pretty(value.unit) == "°":
        return f"({value.number:.12g}°)"
    return f"({value.number / 100 if pretty(value.unit) == '%' else value.number:.12g})"


def _in_units(
    tree: Node, symbols: Sequence[str], values: Sequence[_Value], units: dict[str, str], doubts: list[str]
) -> str:
    """The formula from its symbols' numbers to the result's, with each earlier value in SI."""
    unit = units.pop("")
    units = dict.fromkeys(symbols, "") | units | {value.name: value.unit for value in values}
    formula = compiled(linear(tree), units, unit)
    doubts += [doubt.message for doubt in formula.doubts if doubt.only_if is None]
    conversions, numbers = formula.conversions, {value.name: value.number for value in values}

    def in_si(node: Node) -> Node:
        if not isinstance(node, Name):
            return node
        own, factor = conversions.units[node.name], measure(conversions.units[node.name]).factor
        if node.name in numbers:
            return (
                _signed(numbers[node.name], "°")
                if pretty(own) == "°"
                else _signed(numbers[node.name] * factor)
            )
        return _times(factor, node)

    tree = rewritten(conversions.explicit(formula.tree), in_si)
    if conversions.zero:
        tree = Binary("-", tree, _signed(conversions.zero))
    return linear(rewritten(_times(1 / conversions.factor, tree), _folded))


def _folded(node: Node) -> Node:
    """A product with its bare numbers gathered into one, where that is short: 10/2000*x*1000 is 5*x."""
    above: list[Node] = []
    below: list[Node] = []
    numbers = []
    waiting = [(node, 1)]
    while waiting:
        factor, power = waiting.pop()
        if isinstance(factor, Binary) and factor.sign in ("*", "/"):
            waiting += [(factor.right, power if factor.sign == "*" else -power), (factor.left, power)]
        elif isinstance(factor, Negative):
            numbers.append(-1.0)
            waiting.append((factor.operand, power))
        elif isinstance(factor, Literal) and not factor.unit and float(factor.digits):
            numbers.append(float(factor.digits) ** power)
        else:
            (above if power > 0 else below).append(factor)
    if sum(number != -1 for number in numbers) < 2:
        return node
    size = abs(math.prod(numbers))
    for side, number in ((above, size), (below, 1 / size)):
        if math.isclose(number, float(f"{number:.5g}"), rel_tol=1e-12):
            side[:0] = [] if math.isclose(number, 1) else [Literal(f"{number:.10g}")]
            top, *rest = above or [Literal("1")]
            product = reduce(partial(Binary, "*"), rest, Negative(top) if math.prod(numbers) < 0 else top)
            return Binary("/", product, reduce(partial(Binary, "*"), below)) if below else product
    return node


def _signed(number: float, unit: str = "") -> Node:
    size = Literal(f"{abs(number):.13g}", unit)
    return Negative(size) if number < 0 else size


def _times(factor: float, node: Node) -> Node:
    if math.isclose(factor, 1):
        return node
    return Binary("*", _signed(factor), node) if factor > 1 else Binary("/", node, _signed(1 / factor))


def _is_one_system(units: Iterable[str]) -> bool:
    """Whether base units can be chosen that make each of these coherent, as N, mm and MPa are.

    Unless one of them says otherwise, the symbols' lengths are taken to be in metres and their times in
    seconds.
    """
    symbols = {symbol for unit in units for symbol in measure(unit).symbols} - {"°", "%"}
    dimensions = {measure(symbol).dimension for symbol in symbols}
    symbols |= {base for base in ("m", "s") if measure(base).dimension not in dimensions}
    # Each symbol asks that its powers of the base units' logarithms add up to its own. They are eliminated.
    pivots: list[tuple[str, dict[str, float]]] = []
    for symbol in sorted(symbols):
        own = measure(symbol)
        row = {base: float(power) for base, power in own.dimension.powers} | {"": math.log(own.factor)}
        for base, pivot in pivots:
            times = row.get(base, 0) / pivot[base]
            row = {other: row.get(other, 0) - times * pivot.get(other, 0) for other in row | pivot}
        if free := next((base for base, power in row.items() if base and abs(power) > 1e-9), None):
            pivots.append((free, row))
        elif abs(row[""]) > 1e-9:
            return False
    return True


def _tidied(node: Node) -> Node:
    """The x^(7 - 1) that a number leaves, as x^6."""
    match node:
        case Negative(operand):
            return Negative(_tidied(operand))
        case Call(function, arguments):
            return Call(function, tuple(map(_tidied, arguments)))
        case Binary(sign, left, right):
            node = Binary(sign, left := _tidied(left), right := _tidied(right))
            if sign in "+-*" and (linear(left) + linear(right)).isdecimal():
                whole = constant_value(node)
                return Literal(f"{whole:.0f}") if whole is not None and 0 <= whole < 1e9 else node
    return node
