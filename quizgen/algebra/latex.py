"""A formula as LaTeX, in symbols or with numbers put in."""

import re
from collections.abc import Callable
from typing import NamedTuple, assert_never

from quizgen.algebra.linear import ATOM, POWER, PRODUCT, SIGNED, SUM
from quizgen.algebra.statistical import OF_A_SAMPLE, STATISTICAL
from quizgen.algebra.symbols import symbol_of
from quizgen.algebra.tree import CIRCULAR, Binary, Call, Column, Constant, Literal, Name, Negative, Node, walk
from quizgen.units.conversion import pretty
from quizgen.units.grammar import lower_superscripts

_OPERATORS = {"asin": r"\arcsin", "acos": r"\arccos", "atan": r"\arctan", "log10": r"\log_{10}"}
_OPERATORS |= {"log2": r"\log_{2}", "atan2": r"\operatorname{atan2}"}
_OPERATORS |= {name: rf"\operatorname{{{name}}}" for name in (*OF_A_SAMPLE, "round", "mod", "interp")}
_OPERATORS |= {f"a{name}": rf"\operatorname{{ar{name}}}" for name in ("sinh", "cosh", "tanh")}
_OPERATORS |= {"step": r"\operatorname{H}", "sign": r"\operatorname{sgn}"}
_OPERATORS |= {"normal_cdf": r"\Phi", "normal_quantile": r"\Phi^{-1}"}
_FORMS = {"binomial": r"\binom{%s}{%s}", "t_quantile": r"t_{%s;\,%s}"}
_AROUND = {
    "sqrt": (r"\sqrt{", "}"),
    "cbrt": (r"\sqrt[3]{", "}"),
    "abs": (r"\left|", r"\right|"),
    "macaulay": (r"\left\langle ", r"\right\rangle "),
    "floor": (r"\left\lfloor ", r"\right\rfloor "),
    "ceil": (r"\left\lceil ", r"\right\rceil "),
}
_IN_A_UNIT = {"µ": r"\mu ", "Ω": r"\Omega ", "ε": r"\varepsilon ", "°": r"{}^{\circ}", " ": r"\,", "%": r"\%"}


class Piece(NamedTuple):
    latex: str
    rank: int = ATOM
    is_spelt: bool = False
    """It starts with a number or a word, so a product needs a sign before it."""
    is_open: bool = False
    """It ends in a unit, a word or a function's bare argument, so a product needs a sign after it."""
    ends_in_call: bool = False
    """That end is a bare argument, and another function can follow with no sign, as in sin x cos x."""


Leaf = Callable[[Name], Piece]


def symbol_piece(symbol: str) -> Piece:
    is_word = symbol.startswith((r"\text", r"\mathrm", r"\mathit"))
    outside = re.sub(r"\{[^{}]*\}", "", symbol)
    rank = SUM if re.search("[-+]", outside) else PRODUCT if "/" in outside else ATOM
    return Piece(symbol, min(rank, POWER) if "^" in outside or "'" in outside else rank, is_word, is_word)


def quantity_piece(digits: str, unit: str, *, negative: bool = False, scaled: bool = False) -> Piece:
    """Return a number with its unit as a piece of a formula.

    ``digits`` are LaTeX, or a gap; they are ``scaled`` if they have a power of ten.
    """
    rank = SUM if negative else PRODUCT if scaled else POWER if unit else ATOM
    gap = "{}" if scaled and unit_latex(unit).startswith("^") else ""
    return Piece(digits + gap + unit_latex(unit), rank, is_spelt=True, is_open=bool(unit) or scaled)


def unit_latex(unit: str) -> str:
    r"""What follows a number.

    >>> print(unit_latex("kN/m^3"), unit_latex("deg"))
    \,\mathrm{kN/m^{3}} ^{\circ}
    """
    text = pretty(unit) if unit else ""
    if text in ("", "°", "%"):
        return {"": "", "°": r"^{\circ}", "%": r"\%"}[text]
    if re.search(r"[^A-Za-z0-9µΩε°% /().^√⁰¹²³⁴-⁹⁻-]", text):
        return r"\,\text{" + re.sub(r"[\\{}&#_^~]", " ", text).replace("$", r"\$").replace("%", r"\%") + "}"
    text = re.sub(r"\^(-?[0-9.]+)", r"^{\1}", lower_superscripts(text))
    text = re.sub(r"√(\w+)", r"\\sqrt{\1}", text)
    return r"\,\mathrm{" + "".join(_IN_A_UNIT.get(each, each) for each in text) + "}"


def latex(node: Node, leaf: Leaf = lambda name: symbol_piece(symbol_of(name.name))) -> str:
    """Return a formula as LaTeX, with each name written by ``leaf``."""
    return _Writer(leaf).piece(node).latex


def _bracketed(piece: Piece) -> Piece:
    tall = r"\frac" in piece.latex
    return Piece(rf"\left({piece.latex}\right)" if tall else f"({piece.latex})")


def _within(piece: Piece, least: int) -> Piece:
    return piece if piece.rank >= least else _bracketed(piece)


def _without_minus(node: Node) -> Node | None:
    """A product less the minus that starts it, which stands before a fraction and not on top."""
    if isinstance(node, Binary) and node.sign == "*" and (first := _without_minus(node.left)):
        return Binary("*", first, node.right)
    return node.operand if isinstance(node, Negative) else None


class _Writer:
    def __init__(self, leaf: Leaf, *, raised: bool = False) -> None:
        self._leaf = leaf
        self._raised = raised
        """In a power, where a fraction is written with a stroke."""

    def piece(self, node: Node) -> Piece:
        match node:
            case Literal(digits, unit):
                figures, _, power = digits.lower().partition("e")
                if power:
                    digits = ("" if figures == "1" else rf"{figures} \times ") + f"10^{{{int(power)}}}"
                return quantity_piece(digits, unit, scaled=bool(power))
            case Name():
                return self._leaf(node)
            case Constant(name):
                return Piece(r"\pi" if name == "pi" else r"\mathrm{e}")
            case Column(name):
                return symbol_piece(symbol_of(name))
            case Call("solve", (left, right, *_)):
                return Piece(f"{self.piece(left).latex} = {self.piece(right).latex}", SUM)
            case Negative(operand):
                inner = self.piece(operand)
                inner = _bracketed(inner) if inner.rank in (SUM, SIGNED) else inner
                return Piece("-" + inner.latex, SIGNED, True, inner.is_open)
            case Call():
                return self._call(node)
            case Binary("^", left, right):
                return self._power(left, _Writer(self._leaf, raised=True).piece(right).latex, right)
            case Binary("/", left, right) if (above := _without_minus(left)) and not self._raised:
                return self.piece(Negative(Binary("/", above, right)))
            case Binary(sign, left, right):
                return self._pair(sign, self.piece(left), self.piece(right))
            case _:
                assert_never(node)

    def _pair(self, sign: str, left: Piece, right: Piece) -> Piece:
        if sign == "/" and not self._raised:
            return Piece(rf"\frac{{{left.latex}}}{{{right.latex}}}", POWER, is_spelt=True)
        if right.latex.startswith("-"):
            right = _bracketed(right)
        if sign not in "*/":
            return Piece(f"{left.latex} {sign} {_within(right, PRODUCT).latex}", SUM)
        left = _within(left, PRODUCT)
        if sign == "/":
            right = _bracketed(right) if right.rank < POWER or right.is_open else right
            return Piece(f"{left.latex}/{right.latex}", PRODUCT, left.is_spelt, is_open=True)
        right = _within(right, PRODUCT)
        is_function = re.match(r"\\(?:sin|cos|tan|sec|csc|cot|ln|log|exp|arc)", right.latex)
        needs_sign = right.is_spelt or (left.is_open and not (is_function and left.ends_in_call))
        joint = r" \times " if needs_sign else " " if is_function else r"\,"
        return right._replace(latex=left.latex + joint + right.latex, rank=PRODUCT, is_spelt=left.is_spelt)

    def _power(self, base: Node, power: str, exponent: Node) -> Piece:
        if isinstance(base, Call) and base.function in CIRCULAR and isinstance(exponent, Literal):
            return self._call(base, f"^{{{power}}}")
        inner = _within(self.piece(base), ATOM)
        return inner._replace(latex=f"{inner.latex}^{{{power}}}", rank=POWER)

    def _call(self, node: Call, power: str = "") -> Piece:
        function, first = node.function, node.arguments[0]
        if function == "exp" and sum(1 for _ in walk(first)) <= 8:
            return self.piece(Binary("^", Constant("e"), first))
        pieces = [self.piece(each) for each in node.arguments]
        inner = r",\ ".join(each.latex for each in pieces)
        if function in _AROUND:
            return Piece(inner.join(_AROUND[function]), POWER if function.endswith("rt") else ATOM)
        if function in _FORMS:
            return Piece(_FORMS[function] % (pieces[0].latex, pieces[1].latex))
        if function == "factorial":
            return Piece(_within(pieces[0], ATOM).latex + "!", POWER, pieces[0].is_spelt)
        if function == "t_cdf":
            return Piece(rf"P(T_{{{pieces[1].latex}}} \le {pieces[0].latex})", POWER)
        name = _OPERATORS.get(function, "\\" + function) + power
        is_short = len(pieces) == 1 and isinstance(first, Name | Literal) and pieces[0].rank >= POWER
        if (
            is_short
            and function not in (*STATISTICAL, "step", "sign")
            and (not pieces[0].is_open or inner.endswith(r"^{\circ}"))
        ):
            return Piece(f"{name} {inner}", POWER, is_open=True, ends_in_call=True)
        return Piece(name + _bracketed(Piece(inner)).latex, POWER)
