"""Reading a formula by the rules of the system that it was written for. Nothing is ever run as code."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import reduce
from inspect import signature

from quizgen.importing.losses import LeftOut, Reason
from quizgen.importing.terms import COMPARISONS, Term, apply, constant, number, rounded

Value = Term | list["Value"]
"""The Formulas plug-in has lists."""
Function = Callable[..., Value]

PI = apply("pi")
_ZERO = number(0)
_MOST_DEPTH = 60
_TOKEN = re.compile(
    r"""\s*(?:(?P<number>(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)|(?P<name>[^\W\d]\w*)"""
    r"""|(?P<words>"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*')|(?P<sign>\*\*|[<>=!]=|<>|&&|\|\||<<|>>|\S))""",
    re.S,
)
_RANKS = {"||": 2, "&&": 3, "==": 4, "!=": 4, "<>": 4, "<": 5, "<=": 5, ">": 5, ">=": 5, "+": 6, "-": 6}
_RANKS |= {"*": 7, "/": 7, "%": 7}
_SIGN_RANK, _POWER_RANK = 8, 9


def _plain(op: str, count: int = 1) -> Function:
    return (lambda x: apply(op, x)) if count == 1 else (lambda x, y: apply(op, x, y))


def _extreme(op: str) -> Function:
    return lambda first, *others: apply(op, first, *others) if others else first


def _log(value: Term, base: Term | None = None) -> Term:
    return apply("ln", value) if base is None else apply("/", apply("ln", value), apply("ln", base))


def _inverse_hyperbolic(value: Term, sign: str) -> Term:
    return apply("ln", apply("+", value, apply("sqrt", apply(sign, apply("^", value, 2), 1))))


def total(terms: list[Term]) -> Term:
    return reduce(lambda left, right: apply("+", left, right), terms) if terms else _ZERO


_COMMON: dict[str, Function] = {
    **{name: _plain(name) for name in ("sin", "cos", "tan", "asin", "acos", "atan", "sqrt", "abs")},
    **{name: _plain(name) for name in ("floor", "ceil")},
    "min": _extreme("min"),
    "max": _extreme("max"),
    "pi": lambda: PI,
    "round": lambda x, places=_ZERO: rounded(x, places),
}
PHP: dict[str, Function] = {
    **_COMMON,
    **{name: _plain(name) for name in ("sinh", "cosh", "tanh", "exp", "log10")},
    "atan2": _plain("atan2", 2),
    "pow": _plain("^", 2),
    "fmod": _plain("rem", 2),
    "log": _log,
    "expm1": lambda x: apply("-", apply("exp", x), 1),
    "log1p": lambda x: apply("ln", apply("+", 1, x)),
    "deg2rad": lambda x: apply("/", apply("*", x, PI), 180),
    "rad2deg": lambda x: apply("/", apply("*", x, 180), PI),
    "asinh": lambda x: _inverse_hyperbolic(x, "+"),
    "acosh": lambda x: _inverse_hyperbolic(x, "-"),
    "atanh": lambda x: apply("/", apply("ln", apply("/", apply("+", 1, x), apply("-", 1, x))), 2),
}
_CANVAS: dict[str, Function] = {
    **_COMMON,
    "ln": _plain("ln"),
    "log": lambda x, base=None: apply("log10", x) if base is None else _log(x, base),
    "e": lambda x=None: apply("exp", 1 if x is None else x),
    "sec": lambda x: apply("/", 1, apply("cos", x)),
    "cosec": lambda x: apply("/", 1, apply("sin", x)),
    "cotan": lambda x: apply("/", 1, apply("tan", x)),
    "deg_to_rad": PHP["deg2rad"],
    "rad_to_deg": PHP["rad2deg"],
    "fact": _plain("factorial"),
    "comb": _plain("binomial", 2),
    "perm": lambda n, k: apply("*", apply("binomial", n, k), apply("factorial", k)),
    "sum": lambda *terms: total(list(terms)),
    "mean": lambda *terms: apply("/", total(list(terms)), len(terms)),
    "if": lambda test, yes, no: apply("if", test, yes, no),
}


@dataclass(frozen=True)
class Dialect:
    functions: Mapping[str, Function]
    constants: Mapping[str, Term] = field(default_factory=dict)
    caret_is_power: bool = False
    powers_group_left: bool = False
    """And a leading minus belongs to the base, so that ``-x^2`` is positive."""
    side_by_side_multiplies: bool = False
    list_functions: frozenset[str] = frozenset()
    """Those that can take a list."""


MOODLE = Dialect(PHP)
CANVAS = Dialect(_CANVAS, {"pi": PI, "e": apply("exp", 1)}, caret_is_power=True, powers_group_left=True)


def read_formula(text: str, dialect: Dialect, names: Mapping[str, Value]) -> Term:
    """The one number that ``text`` states, over the source's ``names``."""
    parser = Parser(text, dialect, names)
    term = parser.term()
    parser.take(";")
    parser.expect("")
    return term


class Parser:
    """Reads values one after another from ``text``. It raises ``LeftOut`` at whatever it does not know."""

    def __init__(self, text: str, dialect: Dialect, names: Mapping[str, Value]) -> None:
        self.text, self.dialect, self.names = text, dialect, names
        self.tokens = [(found.lastgroup or "", found[0].strip()) for found in _TOKEN.finditer(text.rstrip())]
        self.tokens.append(("end", ""))
        self.place = self._depth = 0

    @property
    def next(self) -> str:
        return self.tokens[self.place][1]

    def take(self, sign: str) -> bool:
        found = self.next == sign
        self.place += found and bool(sign)
        return found

    def expect(self, sign: str) -> None:
        if not self.take(sign):
            raise self.unexpected()

    def unexpected(self) -> LeftOut:
        if self.next == "^":
            return LeftOut(Reason.CARET, self.text)
        return LeftOut(Reason.BAD_FORMULA, self.text, self.next or "its end")

    def term(self) -> Term:
        return scalar(self.value())

    def value(self) -> Value:
        test = self._operations(0)
        if not self.take("?"):
            return test
        yes = self.value()
        self.expect(":")
        return chosen(scalar(test), yes, self.value())

    def _operations(self, least: int) -> Value:
        self._depth += 1
        if self._depth > _MOST_DEPTH:
            raise LeftOut(Reason.TOO_LARGE, "brackets in a formula")
        left = self._signed()
        while True:
            kind, sign = self.tokens[self.place]
            is_power = sign == "**" or (sign == "^" and self.dialect.caret_is_power)
            implied = self.dialect.side_by_side_multiplies and (kind in ("name", "number") or sign == "(")
            rank = _POWER_RANK if is_power else _RANKS.get("*" if implied else sign, -1)
            if rank < least:
                break
            self.place += not implied
            groups_right = is_power and not self.dialect.powers_group_left
            right = scalar(self._operations(rank + (not groups_right)))
            left = _combined("^" if is_power else "*" if implied else sign, scalar(left), right)
        self._depth -= 1
        return left

    def _signed(self) -> Value:
        for sign, op in (("-", "neg"), ("!", "not"), ("+", "")):
            if self.take(sign):
                rank = _POWER_RANK + 1 if self.dialect.powers_group_left else _SIGN_RANK
                operand = scalar(self._operations(rank))
                if op == "neg" and operand.op == "number":
                    return number(-operand.value)
                return apply(op, operand) if op else operand
        value = self._atom()
        while self.take("["):
            value = element(value, self.term())
            self.expect("]")
        return value

    def _atom(self) -> Value:
        kind, text = self.tokens[self.place]
        if self.take("("):
            inner = self.value()
            self.expect(")")
            return inner
        if self.dialect.list_functions and self.take("["):
            return self.members("]")
        if kind not in ("number", "name", "words"):
            raise self.unexpected()
        self.place += 1
        if kind == "number":
            return number(float(text))
        if kind == "words":
            return Term("words", (), re.sub(r"""\\(["'\\])""", r"\1", text[1:-1]))
        is_factor = text in self.names and self.dialect.side_by_side_multiplies
        if not is_factor and self.take("("):
            return self._call(text)
        if text in self.names:
            return self.names[text]
        if text.lower() in self.dialect.constants:
            return self.dialect.constants[text.lower()]
        raise LeftOut(Reason.UNKNOWN_NAME, text)

    def members(self, closer: str) -> list[Value]:
        """The values before ``closer``, with any range such as ``1:10:2`` spelt out, less its end."""
        found: list[Value] = []
        while not self.take(closer):
            ends = [self.value()]
            while len(ends) < 3 and self.take(":"):
                ends.append(self.value())
            found += ends if len(ends) == 1 else _spelt_out(*map(fixed, ends))
            if len(found) > MOST_MEMBERS:
                raise LeftOut(Reason.TOO_LARGE, "values in a list")
            if self.next != closer:
                self.expect(",")
        return found

    def _call(self, name: str) -> Value:
        if (function := self.dialect.functions.get(name.lower())) is None:
            raise LeftOut(Reason.UNKNOWN_FUNCTION, name)
        arguments = self.members(")")
        try:
            signature(function).bind(*arguments)
        except TypeError:
            raise LeftOut(Reason.BAD_FORMULA, self.text, name) from None
        return function(*(arguments if name in self.dialect.list_functions else map(scalar, arguments)))


MOST_MEMBERS = 100_000


def scalar(value: Value) -> Term:
    if isinstance(value, list):
        raise LeftOut(Reason.UNTRANSLATABLE, "a list in place of a number")
    return value


def fixed(value: Value) -> float:
    """A number that must be known before anything is drawn."""
    if (found := constant(scalar(value))) is None:
        raise LeftOut(Reason.UNTRANSLATABLE, "a range or a count that depends on a random value")
    return found


def chosen(test: Term, yes: Value, no: Value) -> Value:
    """``yes`` where the test holds and otherwise ``no``. Lists are chosen member by member."""
    if (known := constant(test)) is not None:
        return yes if known else no
    if isinstance(yes, list) and isinstance(no, list) and len(yes) == len(no):
        return [chosen(test, one, other) for one, other in zip(yes, no, strict=True)]
    return yes if yes == no else apply("if", test, scalar(yes), scalar(no))


def element(values: Value, index: Term) -> Value:
    """The member at ``index``, counted from 0."""
    if not isinstance(values, list) or not values:
        raise LeftOut(Reason.UNTRANSLATABLE, "an index on something that is not a list")
    if (place := constant(index)) is not None:
        if not -len(values) <= place < len(values):
            raise LeftOut(Reason.UNTRANSLATABLE, "an index beyond the end of its list")
        return values[int(place)]
    if len(values) > 100:
        raise LeftOut(Reason.TOO_LARGE, "values in a list that is looked up")
    found = values[-1]
    for count in reversed(range(len(values) - 1)):
        found = chosen(apply("==", index, count), values[count], found)
    return found


def _spelt_out(start: float, end: float, step: float = 1) -> list[Value]:
    count = (end - start) / step if step else -1
    if not 0 < count <= MOST_MEMBERS:
        raise LeftOut(Reason.UNTRANSLATABLE, f"a range that is empty or has over {MOST_MEMBERS:,} values")
    places = range(int(-(-round(count, 9) // 1)))
    return [number(float(f"{start + place * step:.12g}")) for place in places]


def _combined(sign: str, left: Term, right: Term) -> Term:
    if sign == "%":
        return apply("rem", apply("trunc", left), apply("trunc", right))
    if sign == "+" and (is_words(left) or is_words(right)):
        return apply("join", left, right)
    sign = {"&&": "and", "||": "or", "<>": "!="}.get(sign, sign)
    return apply(sign, left, right)


def is_words(term: Term) -> bool:
    """Whether the term plainly gives text. An input in words is known only by its values."""
    if term.op in ("named", "if"):
        return any(map(is_words, term.args[term.op == "if" :]))
    return term.op in ("words", "join")


def is_condition(term: Term) -> bool:
    return term.op in COMPARISONS or term.op in ("and", "or", "not")
