"""The grammar of a formula. What can be read in two ways is never guessed."""

import math
import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from functools import lru_cache, partial

from quizgen import limits
from quizgen.algebra.choices import Choices, every_way
from quizgen.algebra.linear import linear
from quizgen.algebra.statistical import OF_A_SAMPLE, OF_TWO
from quizgen.algebra.tokens import Token, normalised, tokens
from quizgen.algebra.tree import (
    CIRCULAR,
    COMPARISONS,
    INVERSE,
    Binary,
    Call,
    Constant,
    FormulaError,
    Literal,
    Name,
    Negative,
    Node,
)

_CLOSERS = {"(": ")", "[": "]", "{": "}"}
_SOLVE = "Give solve its equation and the two ends of a bracket, as in solve(x^3 + x = k, 0, 10)."
_RECIPROCALS = {"sec": "acos", "csc": "asin", "cot": "atan"}
"""The inverse of each is this function of the reciprocal."""
_MINUS_ONE = Negative(Literal("1"))


class TwoReadings(FormulaError):
    """A formula has two readings, as ``a/bc`` is a/(bc) to an engineer and (a/b)c to a calculator."""

    def __init__(self, *readings: Node) -> None:
        # Written out in full, an inverse function cannot be taken for a product.
        self.readings = tuple(re.sub(r"\ba(?=(?:sin|cos|tan)\()", "arc", linear(tree)) for tree in readings)
        super().__init__(
            f"This could mean {' or '.join(self.readings)}. "
            "Add brackets to show which, or type one of those two."
        )


def parse(text: str, names: Iterable[str], *, typed: bool = False, condition: bool = False) -> Node:
    """The tree of a formula over ``names``. Raises ``FormulaError``.

    In a ``typed`` formula, which is an algebraic answer, symbols can be run together and square brackets
    group. In any other, square brackets hold a unit. A ``condition`` compares.

    >>> linear(parse("wL²/8", ["w", "L"], typed=True))
    'w*L^2/8'
    """
    if len(text) > limits.FORMULA_LENGTH:
        raise FormulaError(f"This is over {limits.FORMULA_LENGTH} characters long. Give a shorter formula.")
    return _parsed(text, frozenset(names), typed, condition)


def other_readings(text: str, names: Iterable[str]) -> Mapping[Node, bool]:
    """What a typed formula could mean, other than what ``parse`` gives, and whether people often mean that.

    >>> [linear(tree) for tree in other_readings("asinθ", ["a", "theta"])]
    ['a*sin(theta)']
    """
    return _other_readings(text, frozenset(names))


@lru_cache(maxsize=4096)
def _parsed(text: str, names: frozenset[str], typed: bool, condition: bool) -> Node:
    text = normalised(text)
    tight, loose = (_read(text, names, typed, condition, mode, Choices()) for mode in (True, False))
    if tight != loose:
        raise TwoReadings(tight, loose)
    return tight


@lru_cache(maxsize=4096)
def _other_readings(text: str, names: frozenset[str]) -> Mapping[Node, bool]:
    def read(tight: bool, choices: Choices) -> Node | None:
        with suppress(FormulaError):
            return _read(normalised(text), names, True, False, tight, choices)
        return None

    usual = _parsed(text, names, True, False)
    found: dict[Node, bool] = {}
    for tight in (True, False):
        for tree, is_likely in every_way(partial(read, tight)):
            if tree is not None and tree != usual:
                found[tree] = is_likely or found.get(tree, False)
    return found


def _read(
    text: str, names: frozenset[str], typed: bool, condition: bool, tight: bool, choices: Choices
) -> Node:
    found = tokens(text, names, typed=typed, tight=tight, choices=choices)
    return _Parser(found, choices, tight=tight).whole(condition)


class _Parser:
    """Parses one formula's tokens.

    Where it is ``tight``, factors with no sign between them stay together under a stroke or a power.

    ``choices`` decides wherever else there is a usual reading and another.
    """

    def __init__(self, found: list[Token], choices: Choices, *, tight: bool) -> None:
        if len(found) > limits.FORMULA_TOKENS:
            raise FormulaError(f"This has over {limits.FORMULA_TOKENS} symbols. Give a shorter formula.")
        self._tokens = found
        self._tight = tight
        self._choices = choices
        self._place = 0
        self._depth = 0
        self._in_bars = False
        self._compares = False

    def whole(self, condition: bool) -> Node:
        self._compares = condition
        node = self._either() if condition else self._sum()
        if self._next.kind != "end":
            raise self._unexpected()
        return node

    @property
    def _next(self) -> Token:
        return self._tokens[self._place]

    def _take(self, *signs: str) -> str:
        if (token := self._next).kind != "sign" or token.text not in signs:
            return ""
        self._place += 1
        return token.text

    def _unexpected(self) -> FormulaError:
        if self._next.kind == "end":
            return FormulaError("The formula ends too soon. Check its brackets and its last sign.")
        if self._next.kind == "unit":
            return FormulaError(f"The unit '{self._next.text}' must follow a number. Group with ( and ).")
        if self._next.text == "=" and self._compares:
            return FormulaError("Write == to test that two things are equal.")
        return FormulaError(f"'{self._next.text}' is out of place. Check the brackets and the signs.")

    def _either(self) -> Node:
        node = self._both()
        while self._take("or"):
            node = Binary("or", node, self._both())
        return node

    def _both(self) -> Node:
        node = self._comparison()
        while self._take("and"):
            node = Binary("and", node, self._comparison())
        return node

    def _comparison(self) -> Node:
        left, node = self._sum(), None
        while sign := self._take(*COMPARISONS):
            link = Binary(sign, left, left := self._sum())
            node = Binary("and", node, link) if node else link
        if node is None:
            if self._next.text == "=":
                raise self._unexpected()
            raise FormulaError("A condition compares two things, as in 'L > 2*B'.")
        return node

    def _sum(self) -> Node:
        node = self._product()
        while sign := self._take("+", "-"):
            node = Binary(sign, node, self._product())
        return node

    def _product(self) -> Node:
        node = self._signed()
        while True:
            if self._take("/"):
                below = self._signed()
                # 1/2 m v² is plainly a half.
                plain = self._next.spaced and _is_number(node) and _is_number(below)
                node = Binary("/", node, self._run_on(below) if self._tight and not plain else below)
            elif self._take("*"):
                node = Binary("*", node, self._signed())
            elif self._at_factor():
                node = Binary("*", node, self._power())
            else:
                return node

    def _at_factor(self) -> bool:
        kind, text, _ = self._next
        if kind == "sign":
            opens = (text == "|" and not self._in_bars) or (text == "<" and not self._compares)
            return opens or text in (*_CLOSERS, "√", r"\frac")
        return kind in ("name", "constant", "function")

    def _run_on(self, node: Node, *, over_spaces: bool = True, over_functions: bool = True) -> Node:
        while (
            self._at_factor()
            and (over_spaces or not self._next.spaced)
            and (over_functions or self._next.kind != "function")
        ):
            node = Binary("*", node, self._power())
        return node

    def _signed(self) -> Node:
        sign = self._take("+", "-")
        return Negative(self._power()) if sign == "-" else self._power()

    def _power(self) -> Node:
        self._depth += 1
        if self._depth > limits.FORMULA_DEPTH:
            raise FormulaError(f"This is nested over {limits.FORMULA_DEPTH} deep. Give a simpler formula.")
        node = self._atom()
        if self._take("^"):
            exponent = self._exponent(node)
            if isinstance(node, Call) and node.function == "macaulay" and exponent == Literal("0"):
                node = Call("step", node.arguments)
            elif isinstance(node, Literal) and isinstance(exponent, Literal) and exponent.unit not in "°%":
                # The unit of 10^6[rev] belongs to the whole number.
                node = Binary("*", Binary("^", node, Literal(exponent.digits)), Literal("1", exponent.unit))
            else:
                node = Binary("^", node, exponent)
        self._depth -= 1
        return node

    def _exponent(self, base: Node) -> Node:
        bracketed = self._next.text in _CLOSERS
        node = self._signed()
        if bracketed:
            return node
        if self._tight and node in (Literal("1"), _MINUS_ONE):
            node = self._over_number(node)
        is_exponential = base == Constant("e")
        # x^2y is plain, but e^2t and x^ab are not.
        if self._tight and (is_exponential or not _is_number(node)):
            node = self._run_on(node, over_spaces=False)
        if _is_number(node) and not is_exponential:
            # x^2*y is plain too, but x^3/2 may be a root.
            is_fraction = self._next == Token("sign", "/") and self._tokens[self._place + 1].kind == "number"
            return self._over_number(node) if is_fraction and self._choices.pick(False) else node
        return self._over_signs(node, likely=is_exponential and not isinstance(node, Name))

    def _over_signs(self, node: Node, *, likely: bool) -> Node:
        """An argument or an exponent with no brackets, which may go on past a * or a /."""
        while self._next.kind == "sign" and self._next.text in ("*", "/"):
            following = self._tokens[self._place + 1]
            is_apart = following.kind == "function" or following.text in ("√", "e")
            if is_apart or not self._choices.pick(likely and following.kind != "sign"):
                break
            sign = self._take("*", "/")
            node = Binary(sign, node, self._run_on(self._signed(), over_spaces=False, over_functions=False))
        return node

    def _over_number(self, node: Node) -> Node:
        if self._next == Token("sign", "/") and self._tokens[self._place + 1].kind == "number":
            self._place += 1
            return Binary("/", node, self._atom())
        return node

    def _atom(self) -> Node:
        kind, text, _ = self._next
        if opener := self._take(*_CLOSERS):
            return self._enclosed(_CLOSERS[opener])[0]
        if self._take("|"):
            return Call("abs", self._enclosed("|"))
        if self._take("<"):
            return Call("macaulay", self._enclosed(">"))
        if self._take(r"\frac"):
            return Binary("/", self._braced(), self._braced())
        if self._take("√"):
            return self._call("sqrt")
        if kind in ("sign", "unit", "end"):
            raise self._unexpected()
        self._place += 1
        if kind == "function":
            return self._call(text)
        if kind == "constant":
            return Constant(text)
        unit = ""
        if self._next.kind == "unit" and (kind == "number" or self._next.text != "°"):
            unit = self._next.text
            self._place += 1
        if kind == "name":
            return Name(text, unit)
        if math.isinf(float(text)):
            raise FormulaError("A number here is too large. Check its exponent.")
        return Literal(text, unit)

    def _braced(self) -> Node:
        if not self._take("{"):
            raise FormulaError(r"Write a fraction as (a)/(b) or \frac{a}{b}.")
        return self._enclosed("}")[0]

    def _enclosed(self, closer: str, *, several: bool = False) -> tuple[Node, ...]:
        outside, self._in_bars = self._in_bars, closer == "|"
        found = [self._sum()]
        while several and self._take(","):
            found.append(self._sum())
        if not self._take(closer):
            raise self._unexpected()
        self._in_bars = outside
        return tuple(found)

    def _call(self, function: str) -> Node:
        if function == "log":
            raise FormulaError("'log' could be to either base. Write ln or log10.")
        if function == "solve":
            return self._solve()
        power = self._function_power() if self._take("^") else None
        if power == _MINUS_ONE and function in CIRCULAR and f"a{function}" in INVERSE:
            function, power = f"a{function}", None
        has_inverse = function in _RECIPROCALS or function in ("sinh", "cosh", "tanh")
        if power == _MINUS_ONE and has_inverse and self._choices.pick(True):
            return self._inverse(function)
        if function == "sqrt" and self._next.text == "[":
            raise FormulaError("Write a root as sqrt(x) or x^(1/3).")
        opener = self._take(*_CLOSERS)
        given = self._enclosed(_CLOSERS[opener], several=True) if opener else (self._bare_argument(function),)
        several, two = function in ("min", "max", *OF_A_SAMPLE), function in ("atan2", *OF_TWO)
        if function == "interp":
            if len(given) != 3:
                raise FormulaError("Write interp(x, xs, ys), where xs and ys are columns of one table.")
        elif len(given) < 2 if several else len(given) != 1 + two:
            wanted = "two or more values" if several else "two values" if two else "one value"
            raise FormulaError(f"{function} takes {wanted}.")
        return Binary("^", Call(function, given), power) if power else Call(function, given)

    def _inverse(self, function: str) -> Node:
        """The other meaning of sinh⁻¹x or sec⁻¹x."""
        opener = self._take(*_CLOSERS)
        given = self._enclosed(_CLOSERS[opener])[0] if opener else self._bare_argument(function)
        if function in _RECIPROCALS:
            return Call(_RECIPROCALS[function], (Binary("/", Literal("1"), given),))
        return Call(f"a{function}", (given,))

    def _solve(self) -> Node:
        """An equation's two sides, and the two ends of its bracket."""
        parts = []
        for sign in ("(", "=", ",", ","):
            if not self._take(sign, sign.replace("=", "==")):
                raise FormulaError(_SOLVE)
            parts.append(self._sum())
        if not self._take(")"):
            raise FormulaError(_SOLVE)
        return Call("solve", tuple(parts))

    def _function_power(self) -> Node:
        """The 2 of sin²x."""
        sign = self._take("-")
        if self._next.kind != "number" and self._next.text not in _CLOSERS:
            raise self._unexpected()
        self._depth += 1
        node = self._atom()
        self._depth -= 1
        return Negative(node) if sign else node

    def _bare_argument(self, function: str) -> Node:
        """The 2x of sin 2x."""
        node = self._signed()
        if function == "sqrt":
            node = self._run_on(node, over_spaces=False, over_functions=False) if self._tight else node
            return self._over_signs(node, likely=False)
        if _is_number(node) and self._next.kind in ("name", "constant") and not self._next.spaced:
            node = Binary("*", node, self._power())
        node = self._over_number(self._run_on(node, over_functions=False)) if self._tight else node
        return self._over_signs(node, likely=True)


def _is_number(node: Node) -> bool:
    return isinstance(node.operand if isinstance(node, Negative) else node, Literal)
