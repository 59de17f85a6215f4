"""The working that a formula writes for itself: its conversions, symbols, numbers and result."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import lru_cache
from typing import Any, NamedTuple, TypeGuard

from quizgen.algebra.evaluation import value_of
from quizgen.algebra.formula import Formula
from quizgen.algebra.latex import Piece, latex, quantity_piece, symbol_piece, unit_latex
from quizgen.algebra.measures import measure
from quizgen.algebra.symbols import stated_symbol, symbol_of
from quizgen.algebra.tree import Binary, Call, Column, Literal, Name, Negative, Node, rewritten, walk
from quizgen.errors import listed
from quizgen.question.formulas import Scope
from quizgen.question.text import Named, Text, Value, bind
from quizgen.units.conversion import pretty

_IN_RADIANS = {measure(unit).dimension: unit for unit in ("rad", "rad/s", "rad/s^2")}
_ONE_LINE = 62
"""About how many characters fit across a crib."""
_MOST_LINES = 100
"""A longer working has its middle left out."""
_CLOSE_ENOUGH = 0.002
"""Whoever works from the numbers shown gets the result shown, to within this."""


class _Operand(NamedTuple):
    """How a name appears in a formula. Most candidates' are alike, so they share one source."""

    name: Name
    symbol: str
    unit: str
    negative: bool
    scaled: bool


@dataclass(slots=True)
class Lines:
    """A formula's line, and those of the intermediate values that it uses."""

    own: Text | None = None
    uses: tuple["Lines", ...] = ()
    symbols: tuple[tuple[str, str], ...] = ()
    """Each name in its own line, with its symbol. The subject comes first."""

    def take(self, symbols: dict[str, str]) -> list[Text]:
        """Return the lines not shown yet, each after the ones that it uses.

        ``symbols`` gains the names in them.
        """
        taken: list[Text] = []
        waiting: list[Lines | Text] = [self]
        while waiting:
            if isinstance(last := waiting.pop(), Text):
                taken.append(last)
            elif last.own:
                symbols.update(last.symbols)
                waiting += [last.own, *reversed(last.uses)]
                last.own = None
        if len(taken) > _MOST_LINES:
            taken[_MOST_LINES // 2 : -_MOST_LINES // 2] = [Text(r"$$\vdots$$")]
        return taken


class Working:
    """Keeps each name's symbol, and the lines of intermediate values until an answer uses them."""

    def __init__(self, notation: Mapping[str, str]) -> None:
        self._notation = notation
        self._explained: set[str] = set()
        self._symbols: dict[str, str] = {}
        self._waiting: dict[str, Lines] = {}

    def declare(self, name: str, symbol: str = "") -> None:
        self._symbols[name] = stated_symbol(symbol) if symbol else ""
        self._waiting.pop(name, None)

    def define(self, name: str, lines: Lines) -> None:
        self._waiting[name] = lines

    def start_part(self) -> None:
        """Define each symbol again where it is next used, since a part can be practised by itself."""
        self._explained.clear()

    def shown(self, lines: Lines) -> list[Text]:
        """Return an answer's lines, after a sentence that defines the symbols that are new in this part."""
        symbols: dict[str, str] = {}
        texts = lines.take(symbols)
        if lines.symbols:
            # The answer's own box says what its symbol stands for.
            del symbols[lines.symbols[0][0]]
        if not (new := [name for name in symbols if name in self._notation and name not in self._explained]):
            return texts
        self._explained.update(new)
        first, *rest = new
        meanings = [f"${symbols[first]}$ be {self._notation[first]}"]
        meanings += [f"${symbols[name]}$ {self._notation[name]}" for name in rest]
        *most, last = meanings
        return [Text(f"Let {', '.join(most)}, and {last}." if most else f"Let {last}."), *texts]

    def lines(
        self,
        name: str,
        symbol: str,
        result: Named,
        formula: Formula,
        scope: Scope,
        names: Mapping[str, Named],
    ) -> Lines:
        uses = tuple(self._waiting[used] for used in formula.names if used in self._waiting)
        subject = stated_symbol(symbol) if symbol else symbol_of(name)
        # The bracket of an equation is no part of its working.
        tree = Call("solve", formula.tree.arguments[:2]) if _is_equation(formula.tree) else formula.tree
        leaves = [node for node in walk(tree) if isinstance(node, Name) and node.name != formula.unknown]
        shown = _shown(dict.fromkeys(leaves), formula, scope, names)
        conversions = self._conversions(shown, formula, scope, names) if scope.edition > 1 else []
        operands = tuple(
            _Operand(leaf, self._symbol(leaf.name), value.unit, value.text[0] == "-", bool(value.exponent))
            for leaf, value in shown.items()
        )
        results = [_value(named, None) for named in (*_before_conversion(result, formula), result)]
        numbers = _with_rows(
            tree, formula, {**scope.values, name: result.value} if formula.unknown else scope.values
        )
        source = _source(subject, tree, numbers, operands, tuple(value.unit for value in results))
        line = Text(source, (*(shown[leaf] for leaf in leaves), *results))
        symbols = ((name, subject), *((operand.name.name, operand.symbol) for operand in operands))
        return Lines(joined([*conversions, line]), uses, symbols)

    def _symbol(self, name: str) -> str:
        return self._symbols.get(name) or symbol_of(name)

    def _conversions(
        self, shown: dict[Name, Value], formula: Formula, scope: Scope, names: Mapping[str, Named]
    ) -> list[Text]:
        """A line for each name that the formula takes in another unit. ``shown`` gets the converted value."""
        lines = {}
        for leaf in () if isinstance(formula.tree, Name) else shown:
            unit, value = names[leaf.name].unit, scope.values[leaf.name]
            if not (other := _converted_to(leaf, unit, formula)):
                continue
            if not leaf.taken_in:
                shown[leaf] = _value(Named(_in_unit(value, leaf, other, formula), other), None)
            given = _value(Named(value, unit, is_input=names[leaf.name].is_input), None)
            sides = (self._symbol(leaf.name), *("{{ x }}" + unit_latex(side) for side in (unit, other)))
            lines[leaf.name, other] = Text(f"$${' = '.join(sides)}$$", (given, shown[leaf]))
        return list(lines.values())


def _is_equation(tree: Node) -> TypeGuard[Call]:
    return isinstance(tree, Call) and tree.function == "solve"


def _converted_to(leaf: Name, unit: str, formula: Formula) -> str:
    """The unit in which the formula takes a name, where the reader could not tell that from the units."""
    if leaf.taken_in:
        is_same = measure(leaf.taken_in).factor == measure(unit).factor
        return "" if is_same and not formula.conversions.offsets.get(leaf) else leaf.taken_in
    if formula.conversions.offsets.get(leaf):
        # An author who adds 273.15 has written the conversion out already.
        by_hand = any(offset < 0 for offset in formula.conversions.offsets.values())
        return "" if by_hand else _absolute(unit)
    return _IN_RADIANS.get(measure(unit).dimension, "") if leaf in formula.in_radians else ""


def _absolute(unit: str) -> str:
    return "K" if measure(unit).factor == 1 else "°R"


def _in_unit(value: float, leaf: Name, unit: str, formula: Formula) -> float:
    """A name's ``value`` in the ``unit`` in which the formula takes it."""
    own = measure(formula.conversions.units[leaf.name])
    return (value * own.factor + formula.conversions.offsets.get(leaf, 0)) / measure(unit).factor


def _before_conversion(result: Named, formula: Formula) -> list[Named]:
    """The result in kelvin or radians, if that is what the formula comes to."""
    own, conversions = measure(result.unit), formula.conversions
    if isinstance(formula.tree, Name) or not isinstance(result.value, int | float):
        return []
    if conversions.zero and all(offset >= 0 for offset in conversions.offsets.values()):
        return [Named(result.value + conversions.zero / own.factor, _absolute(result.unit))]
    if own.dimension == measure("Hz").dimension and any(
        math.isclose(conversions.factor, own.factor * math.tau**power) for power in (1, -1)
    ):
        # A cycle has been taken for a turn.
        per_second = result.value * own.factor / (math.tau if own.is_angular else 1)
        return [Named(per_second, "Hz" if own.is_angular else "rev/s")]
    if formula.from_radians and (unit := _IN_RADIANS.get(own.dimension)):
        return [Named(result.value * own.factor, unit)]
    return []


def _with_rows(tree: Node, formula: Formula, values: Mapping[str, Any]) -> Node:
    """``tree`` with each interpolation written out between the two rows that it uses."""

    def written_out(node: Node) -> Node:
        match node:
            case Call("interp", (sought, Column() as xs, Column() as ys)):
                rows = Column("row", tuple(range(len(xs.values))))
                place = replace(formula.conversions, factor=1, zero=0).function(
                    Call("interp", (sought, xs, rows))
                )
                row = min(int(value_of(place, values) or 0), len(xs.values) - 2)
                (x0, x1), (y0, y1) = ([_cell(column, row + n) for n in (0, 1)] for column in (xs, ys))
                share = Binary("/", Binary("-", sought, x0), Binary("-", x1, x0))
                return Binary("+", y0, Binary("*", share, Binary("-", y1, y0)))
        return node

    return rewritten(tree, written_out) if "interp" in formula.text else tree


def _cell(column: Column, row: int) -> Node:
    size = Literal(f"{abs(column.values[row]):.12g}", column.unit)
    return Negative(size) if column.values[row] < 0 else size


def joined(texts: list[Text], between: str = "\n\n") -> Text:
    texts = [text for text in texts if text.source]
    if len(texts) == 1:
        return texts[0]
    return Text(
        between.join(text.source for text in texts),
        tuple(value for text in texts for value in text.values),
        tuple(picture for text in texts for picture in text.pictures),
    )


def _value(named: Named, figures: int | None) -> Value:
    gap = f"{{{{ x:{figures} }}}}" if figures else "{{ x }}"
    return bind(gap, {"x": named}, crib=True).values[0]


def _shown(
    leaves: Mapping[Name, None], formula: Formula, scope: Scope, names: Mapping[str, Named]
) -> dict[Name, Value]:
    """Each name's number. They take more figures where the result is a small difference of large values."""
    exact = formula.function(scope.values)
    for figures in (None, 5, 6, 7, 8, 9):
        shown, rounded = {}, {}
        for leaf in leaves:
            value, unit = scope.values[leaf.name], names[leaf.name].unit
            taken = _in_unit(value, leaf, leaf.taken_in, formula) if leaf.taken_in else value
            named = Named(taken, "" if leaf.taken_in else unit, is_input=names[leaf.name].is_input)
            printed = _value(named, None)
            if figures and not math.isclose(_number(printed), taken, rel_tol=1e-12):
                printed = _value(named, figures)
            scale = measure(leaf.taken_in).factor / measure(unit).factor if leaf.taken_in else 1
            shown[leaf], rounded[leaf.name] = printed, value + (_number(printed) - taken) * scale
        again = value_of(formula.function, {name: scope.values[name] for name in formula.names} | rounded)
        if again is not None and math.isclose(again, exact, rel_tol=_CLOSE_ENOUGH):
            break
    return shown


def _number(value: Value) -> float:
    return float(Decimal(value.text).scaleb(value.exponent))


@lru_cache(maxsize=4096)
def _source(
    subject: str, tree: Node, numbers: Node, operands: tuple[_Operand, ...], units: tuple[str, ...]
) -> str:
    """``numbers`` is the tree into which the values go, and ``units`` are those of the result."""
    known = {operand.name: operand for operand in operands}

    def with_symbol(leaf: Name) -> Piece:
        return symbol_piece(known[leaf].symbol if leaf in known else subject)

    def with_number(leaf: Name) -> Piece:
        if (operand := known.get(leaf)) is None:
            return symbol_piece(subject)
        return quantity_piece("{{ x }}", operand.unit, negative=operand.negative, scaled=operand.scaled)

    result = " = ".join("{{ x }}" + unit_latex(unit) for unit in units)
    has_numbers = bool(operands) or numbers != tree
    steps = [latex(tree, with_symbol), *([latex(numbers, with_number)] if has_numbers else []), result]
    if _is_equation(tree):
        line = "$$\n\n$$".join([*steps[:-1], f"{subject} = {result}"])
    elif sum(map(_width, [subject, *steps])) <= _ONE_LINE:
        line = " = ".join([subject, *steps])
    else:
        if _width(subject) + sum(map(_width, steps[-2:])) <= _ONE_LINE and has_numbers:
            steps[-2:] = [" = ".join(steps[-2:])]
        line = rf"\begin{{aligned}} {subject} &= " + r" \\ &= ".join(steps) + r" \end{aligned}"
    # A symbol in braces within a fraction must not be taken for a gap.
    line = re.sub(r"\{(?=\{(?! x \}\}))", "{ ", line)
    taken = [
        f"${each.symbol}$ in {_unit_words(each.name.taken_in)}" for each in operands if each.name.taken_in
    ]
    return (f"With {listed(taken, most=None)}:\n" if taken else "") + f"$${line}$$"


def _unit_words(unit: str) -> str:
    return "degrees" if pretty(unit) == "°" else pretty(unit).replace("$", r"\$")


def _width(tex: str) -> int:
    """A rough count of characters, in which a fraction is as wide as its wider half."""
    tex = re.sub(r"\\(?:left|right|mathrm|text|mathit|,)| ", "", tex.replace("{{ x }}", "0000"))
    tex = re.sub(r"\\(sin|cos|tan|min|max|ln|log|exp|arc...)", r"\1.", tex)
    tex = re.sub(r"\\times|[-+]", "...", tex)
    tex = re.sub(r"\\(?!frac)[A-Za-z]+", ".", tex)
    while True:
        flatter = re.sub(r"\\frac\{([^{}]*)\}\{([^{}]*)\}", lambda f: max(f[1], f[2], key=len) + ".", tex)
        flatter = re.sub(r"(?<!frac)(?<!\})[_^]?\{([^{}]*)\}", r"\1", flatter)
        if flatter == tex:
            return len(tex) + 3
        tex = flatter
