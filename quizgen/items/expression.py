"""An item that is answered with a formula in given symbols. Any form that is equal to the key is right."""

import re
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import field, replace
from typing import ClassVar

from quizgen import limits
from quizgen.algebra.agreement import Agreement, Ranges, agreement
from quizgen.algebra.latex import latex
from quizgen.algebra.linear import linear
from quizgen.algebra.parser import TwoReadings, other_readings, parse
from quizgen.algebra.symbols import GREEK, spellings
from quizgen.algebra.tokens import normalised
from quizgen.algebra.tree import FUNCTIONS, FormulaError, Node
from quizgen.errors import AmbiguousAnswer, UnreadableAnswer
from quizgen.items.base import RIGHT, WRONG, KeyedItem, Match
from quizgen.language.reasons import because
from quizgen.records import record
from quizgen.units.conversion import pretty

_SUBJECT = re.compile(r"(?:(?P<name>[^\W\d_][\w' ]*)(?P<after>\([\w, ]*\)|/d\w+(?:\^\S+)?)? ?)?= ?")
_OF_SOMETHING = re.compile(
    r"(?!(?:cost|tank|sink|min|max|step|sign)$)"
    rf"(?:{'|'.join(FUNCTIONS)}|log|arc...)(?: .*|[^\W\d_](?:_\w+|\d)?|{'|'.join(GREEK)})?"
)
"""A subject such as ln y, which is a function of what was asked for."""
_A_CONSTANT = re.compile(r"(?<=\S) *\+ *([cCkK]|const(?:ant)?)\.? *$")
_DOT_FOR_TIMES = re.compile(r"(?<=[^\W\d]|\))\.(?=[^\W\d]|\()")
_DECIMAL_COMMA = re.compile(r"(?<=[0-9]),(?=[0-9])")
_TAKES_SEVERAL = re.compile(r"(?<![\w'])(?:min|max|atan2) ?[(\[{]|(?<=\d)(?:min|max|atan2) ?[(\[{]")
_GROUPED = r"(?<![0-9.,])[1-9][0-9]{0,2}%s[0-9]{3}(?![0-9])"
_TWO_READINGS = Match(0, because("two_readings"), in_doubt=True)
_MATCHES: dict[Agreement, Match] = {
    "equal": RIGHT,
    "unequal": WRONG,
    "rounded": Match(0, because("near_formula"), in_doubt=True),
    "in part": Match(0, because("partly_defined"), in_doubt=True),
    "in range": Match(0, because("small_term"), in_doubt=True),
    "by a constant": Match(0, because("other_constant"), in_doubt=True),
    "in degrees": Match(0, because("in_degrees"), in_doubt=True),
}


@record()
class Expression(KeyedItem):
    kind: ClassVar[str] = "expression"
    noun: ClassVar[str] = "Expression"

    formula: str = ""
    ranges: Ranges = ()
    others: tuple[str, ...] = field(default=(), kw_only=True)
    """Further formulas that are accepted, though they are not equal to the first."""
    whole: tuple[str, ...] = field(default=(), kw_only=True)
    """The symbols that stand for whole numbers."""
    constant_in: str = field(default="", kw_only=True)
    """An answer may differ from the key by anything that is free of this symbol."""
    unit: str = field(default="", kw_only=True)
    """That of its value, if the template states one."""
    every_reading: bool = field(default=False, kw_only=True)
    """A person sees a right answer that has a likely second reading. In an earlier exam it stays right."""

    @property
    def symbols(self) -> tuple[str, ...]:
        return tuple(name for name, *_ in self.ranges)

    def read(self, typed: str, decimal_mark: str | None = None) -> str:
        _expect_no_derivative(typed, self.name)
        return read_expression(self._undressed(typed), self.symbols, decimal_mark)

    def _undressed(self, typed: str) -> str:
        """``typed`` without the item's own unit after it, or a constant of integration by another name."""
        *formula, last = typed.split() or [""]
        if (
            formula
            and self.unit
            and last in (self.unit, pretty(self.unit))
            and not set(last) & set(self.symbols)
        ):
            typed = " ".join(formula)
        constant = _A_CONSTANT.search(typed) if self.constant_in else None
        return typed[: constant.start()] if constant and constant[1] not in self.symbols else typed

    def match(self, reading: str) -> Match:
        """The verdict on the usual reading, unless another reading would change it."""
        if reading == self.formula:
            return RIGHT
        usual, others = self._best(self._tree(reading)), other_readings(reading, self.symbols)
        if usual == RIGHT:
            rivals = [tree for tree, is_likely in others.items() if is_likely and self.every_reading]
            return RIGHT if all(self._best(tree) == RIGHT for tree in rivals) else _TWO_READINGS
        return (
            _TWO_READINGS if any(self._best(tree) != WRONG for tree in others) and usual == WRONG else usual
        )

    def typeset(self, reading: str) -> str:
        return typeset(reading, self.symbols)

    def with_keys(self, keys: Sequence[str]) -> "Expression":
        return replace(self, formula=keys[0], others=tuple(keys[1:]))

    def key(self) -> str:
        return self.formula

    def key_to_type(self) -> str:
        """Return the formula in a form that survives a spreadsheet.

        A spreadsheet would calculate what starts with a minus, and make a date of 1/2.
        """
        if re.fullmatch(r"[0-9]+(?:/| - )[0-9]+", self.formula):
            return re.sub("[0-9]+$", r"(\g<0>)", self.formula)
        return f"({self.formula})" if re.match("-(?![0-9.]+$)", self.formula) else self.formula

    def box(self) -> Hashable:
        return self.kind, frozenset(self.symbols)

    def shared(self) -> Hashable:
        rules = self.unit, self.whole, self.constant_in, self.every_reading
        return self.kind, self.label, self.name, self.marks, self.ask, self.ranges, rules

    def own_values(self) -> list[str]:
        return [self.formula, *self.others]

    def with_values(self, values: Sequence[str]) -> "Expression":
        return self.with_keys(values)

    def without_values(self) -> "Expression":
        return self.with_keys([""])

    def _tree(self, formula: str) -> Node:
        return parse(formula, self.symbols, typed=True)

    def _best(self, answer: Node) -> Match:
        """The best verdict that any accepted formula gives."""
        found = [
            _MATCHES[agreement(answer, self._tree(key), self.ranges, self.whole, self.constant_in)]
            for key in (self.formula, *self.others)
        ]
        return max(found, key=lambda match: (match.share, match.in_doubt))


def read_expression(
    typed: str, symbols: Sequence[str], decimal_mark: str | None = None, *, asking: bool = False
) -> str:
    """The formula with every sign written, unless that would change the ways in which it can be read.

    Raises ``UnreadableAnswer``, or ``AmbiguousAnswer`` if it has no usual reading. Where its writer is there
    for the ``asking``, a likely second reading raises that too.

    >>> read_expression("M = wL²/8", ["w", "L"]), read_expression("cos 2*x", ["x"])
    ('w*L^2/8', 'cos 2*x')
    """
    try:
        text = (
            typed if len(typed) > limits.FORMULA_LENGTH else _alone(normalised(typed), symbols, decimal_mark)
        )
        usual = parse(text, symbols, typed=True)
        # With its signs written it is longer, and must still be within the limits.
        parse(reading := linear(usual), symbols, typed=True)
        others = other_readings(text, symbols)
        if decimal_mark == "," and re.search(_GROUPED % r"\.", typed):
            grouped = re.sub(_GROUPED % r"\.", lambda number: number[0].replace(".", ""), typed)
            as_thousands = parse(_alone(normalised(grouped), symbols, ","), symbols, typed=True)
            both = linear(as_thousands), reading.replace(".", ",")
            advice = "Use a comma for decimals, and no mark between thousands."
            raise AmbiguousAnswer(f"This could mean {' or '.join(both)}. {advice}", both)
        if asking and (likely := [tree for tree, is_likely in others.items() if is_likely]):
            raise TwoReadings(usual, likely[-1])
    except TwoReadings as doubt:
        raise AmbiguousAnswer(str(doubt), doubt.readings) from None
    except FormulaError as error:
        raise UnreadableAnswer(str(error)) from None
    rewritten = other_readings(reading, symbols)
    is_faithful = others.items() <= rewritten.items() and sum(rewritten.values()) == sum(others.values())
    return reading if is_faithful else text


def typeset(reading: str, symbols: Sequence[str]) -> str:
    """A formula that has been read, as Markdown."""
    return rf"$\displaystyle {latex(parse(reading, symbols, typed=True))}$"


def _alone(text: str, symbols: Sequence[str], decimal_mark: str | None) -> str:
    """Return the formula without "M =" before it or a full stop after it, and with decimal points."""
    if subject := _SUBJECT.match(text):
        _expect_plain_subject((subject["name"] or "").strip(), symbols)
        text = text[subject.end() :]
    if "=" in text:
        raise FormulaError("Give one formula, with no working.")
    pieces = []
    for piece, lists_values in _by_commas(text):
        if not lists_values and decimal_mark != "," and re.search(_GROUPED % ",", piece):
            raise FormulaError("Write numbers with no mark between thousands.")
        pieces.append(piece if lists_values else _DECIMAL_COMMA.sub(".", piece))
    return _DOT_FOR_TIMES.sub("*", "".join(pieces).removesuffix("."))


def _by_commas(text: str) -> Iterator[tuple[str, bool]]:
    """``text`` in pieces, each with whether it is the brackets of a function whose values commas part."""
    while call := _TAKES_SEVERAL.search(text):
        end, depth = call.end(), 1
        while depth and end < len(text):
            depth += (text[end] in "([{") - (text[end] in ")]}")
            end += 1
        yield from ((text[: call.end()], False), (text[call.end() : end], True))
        text = text[end:]
    yield text, False


def _expect_plain_subject(name: str, symbols: Sequence[str]) -> None:
    """Refuse anything before the = that is more than a name for the answer, since it is dropped.

    "w = 8M/L²" is solved for the wrong symbol, and "ln y = kt" and "EI y = wx" are not solved at all.
    """
    given = {spelling for symbol in symbols for spelling in spellings(symbol)}
    if name in given:
        raise FormulaError(f"'{name}' is one of the given symbols. Give only the formula that is asked for.")
    *factors, last = name.split() or [""]
    # In Vc the small letter is a subscript, but ky and EIy are products.
    if not factors and len(last) > 1 and not re.fullmatch("[A-Z][a-z]+", last):
        factors = [last[:-1]] if last[-1].isalpha() else []
    is_product = any(
        factor in given or (factor.isalpha() and set(factor) <= given and len(factor) < 4)
        for factor in factors
    )
    if is_product or _OF_SOMETHING.fullmatch(name):
        raise FormulaError(f"This gives '{name}'. Solve it, and give only the formula that is asked for.")


def _expect_no_derivative(typed: str, name: str) -> None:
    """Refuse a derivative of the answer: an item that is named y does not ask for dy/dx."""
    if re.match(rf"(?:d{re.escape(name)}/d\w+|{re.escape(name)}'+(?:\(\w+\))?) ?=", " ".join(typed.split())):
        raise UnreadableAnswer(f"This gives a derivative of {name}. Give only the formula that is asked for.")
