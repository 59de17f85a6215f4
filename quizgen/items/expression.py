"""An item that is answered with a formula in given symbols. Any form that is equal to the key is right."""

import re
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace
from typing import ClassVar

from quizgen import limits
from quizgen.algebra.agreement import Agreement, Ranges, agreement
from quizgen.algebra.latex import latex
from quizgen.algebra.linear import linear
from quizgen.algebra.parser import TwoReadings, parse
from quizgen.algebra.symbols import spellings
from quizgen.algebra.tokens import normalised
from quizgen.algebra.tree import FormulaError, Node
from quizgen.errors import AmbiguousAnswer, UnreadableAnswer
from quizgen.items.base import RIGHT, WRONG, KeyedItem, Match
from quizgen.language.reasons import because

_SUBJECT = re.compile(r"(?:(?P<name>[^\W\d_][\w' ]*)(?:\([\w, ]*\)|/d\w+(?:\^\S+)?)? ?)?= ?")
_DECIMAL_COMMA = re.compile(r"(?<=[0-9]),(?=[0-9])")
_MATCHES: dict[Agreement, Match] = {
    "equal": RIGHT,
    "unequal": WRONG,
    "rounded": Match(0, because("near_formula"), in_doubt=True),
    "in part": Match(0, because("partly_defined"), in_doubt=True),
    "in degrees": Match(0, because("in_degrees"), in_doubt=True),
}


@dataclass(frozen=True, slots=True)
class Expression(KeyedItem):
    kind: ClassVar[str] = "expression"
    noun: ClassVar[str] = "Expression"

    formula: str = ""
    ranges: Ranges = ()

    @property
    def symbols(self) -> tuple[str, ...]:
        return tuple(name for name, *_ in self.ranges)

    def read(self, typed: str, decimal_mark: str | None = None) -> str:
        return read_expression(typed, self.symbols, decimal_mark)

    def match(self, reading: str) -> Match:
        return _MATCHES[agreement(self._tree(reading), self._tree(self.formula), self.ranges)]

    def typeset(self, reading: str) -> str:
        return typeset(reading, self.symbols)

    def with_keys(self, keys: Sequence[str]) -> "Expression":
        return replace(self, formula=keys[0])

    def key(self) -> str:
        return self.formula

    def key_to_type(self) -> str:
        """A spreadsheet would calculate what starts with a minus, and make a date of 1/2."""
        if re.fullmatch(r"[0-9]+(?:/| - )[0-9]+", self.formula):
            return re.sub("[0-9]+$", r"(\g<0>)", self.formula)
        return f"({self.formula})" if re.match("-(?![0-9.]+$)", self.formula) else self.formula

    def box(self) -> Hashable:
        return self.kind, frozenset(self.symbols)

    def shared(self) -> Hashable:
        return self.kind, self.label, self.name, self.marks, self.ask, self.ranges

    def own_values(self) -> list[str]:
        return [self.formula]

    def with_values(self, values: Sequence[str]) -> "Expression":
        return self.with_keys(values)

    def without_values(self) -> "Expression":
        return self.with_keys([""])

    def _tree(self, formula: str) -> Node:
        return parse(formula, self.symbols, typed=True)


def read_expression(typed: str, symbols: Sequence[str], decimal_mark: str | None = None) -> str:
    """The formula with every sign written. Raises ``UnreadableAnswer``, or ``AmbiguousAnswer``.

    >>> read_expression("M = wL²/8", ["w", "L"])
    'w*L^2/8'
    """
    try:
        text = (
            typed if len(typed) > limits.FORMULA_LENGTH else _alone(normalised(typed), symbols, decimal_mark)
        )
        reading = linear(parse(text, symbols, typed=True))
        # With its signs written it is longer, and must still be within the limits.
        parse(reading, symbols, typed=True)
    except TwoReadings as doubt:
        raise AmbiguousAnswer(str(doubt), doubt.readings) from None
    except FormulaError as error:
        raise UnreadableAnswer(str(error)) from None
    return reading


def typeset(reading: str, symbols: Sequence[str]) -> str:
    """A formula that has been read, as Markdown."""
    return rf"$\displaystyle {latex(parse(reading, symbols, typed=True))}$"


def _alone(text: str, symbols: Sequence[str], decimal_mark: str | None) -> str:
    """Without "M =" before it or a full stop after it, and with points for decimal commas."""
    if subject := _SUBJECT.match(text):
        # "w = 8M/L²" is solved for the wrong symbol, and must not be taken for an answer to the right one.
        if (name := (subject["name"] or "").strip()) and any(name in spellings(each) for each in symbols):
            raise FormulaError(
                f"'{name}' is one of the given symbols. Give only the formula that is asked for."
            )
        text = text[subject.end() :]
    if "=" in text:
        raise FormulaError("Give one formula, with no working.")
    if not re.search("min|max|atan2", text):
        if decimal_mark != "," and re.search(r"(?<![0-9])[1-9][0-9]{0,2},[0-9]{3}(?![0-9])", text):
            raise FormulaError("Write numbers with no mark between thousands.")
        text = _DECIMAL_COMMA.sub(".", text)
    return text.removesuffix(".")
