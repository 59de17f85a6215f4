"""Markdown with ``{{ name }}`` gaps, kept apart from the values that fill them.

A renderer converts each source once and then only puts values in. That is what makes a class of
papers quick, and it is why a value can never be taken for markup.
"""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from functools import lru_cache
from typing import TYPE_CHECKING

from quizgen import limits
from quizgen.errors import suggest
from quizgen.items.number.tolerance import Tolerance, exact, in_figures
from quizgen.language.money import is_money, money
from quizgen.question.spans import spans
from quizgen.units.conversion import pretty

if TYPE_CHECKING:
    from quizgen.question.blocks import Figure

GAP = re.compile(r"\{\{\s*([A-Za-z_]\w*)\s*(?::\s*([1-9]))?\s*\}\}")
"""``{{ name }}``, or ``{{ name:3 }}`` for three significant figures."""
_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")

_A_NUMBER, _A_WORD = "\ufdd1", "\ufdd2"
"""No text holds these: Unicode keeps them for a program's own use."""
_OPERAND = rf"(?:[^\W_]|[{_A_NUMBER}{_A_WORD}()²³])"
_PRODUCT = re.compile(
    rf"(?P<code>(`+).*?\2)|(?<![^\s(=])(?:[^\s*`\\]*{_OPERAND}\*(?={_OPERAND}))+[^\s*`]*(?![^\s])", re.DOTALL
)
"""A run of characters whose every star stands between two operands."""
_FIGURE, _THIN = f"[0-9{_A_NUMBER}]", r"(?:\s|\\[,!])*"
_RUN_TOGETHER = re.compile(
    rf"(?P<text>\\(?:text\w*|mbox|SI\w*|qty\w*|num|ang|ce)\s*\{{[^{{}}]*\}}"
    rf"|(?:\\[dt]?frac|\\binom|[_^])\s*{_FIGURE})"
    rf"|(?P<left>[0-9]{_THIN}(?={_A_NUMBER})|{_A_NUMBER}{_THIN}(?={_FIGURE}))"
)
"""In maths, a digit or a gap just before a gap, or a gap before a digit; but not in words or a script."""

_PENCE = Tolerance("dp", Decimal(2))

InputValue = float | str | tuple[float, ...]


@dataclass(frozen=True, slots=True)
class Value:
    """What fills one gap. In prose it is shown with its unit; inside maths, without."""

    text: str
    """The digits, with ``-`` for a minus sign; or, if not ``is_number``, plain words."""
    exponent: int = 0
    unit: str = ""
    is_number: bool = True
    authored: bool = field(default=False, compare=False)
    """Words from a template, whose numbers take the paper's decimal mark. Other people's never do."""

    def plain(self) -> str:
        """As Unicode text, with its unit.

        >>> number(-0.0000123, "m^2").plain()
        '−1.23\\xa0×\\xa010⁻⁵\\xa0m²'
        """
        text = self.text.replace("-", "−") if self.is_number else self.text
        if self.exponent:
            text += "\xa0×\xa010" + str(self.exponent).translate(_SUPERSCRIPTS)
        unit = pretty(self.unit) if self.unit else ""
        if self.is_number and not self.exponent and is_money(unit):
            return money(text, unit)
        return text + unit if unit in ("", "°", "%") else f"{text}\xa0{unit}"

    def latex(self) -> str:
        """A number as LaTeX maths, without its unit."""
        return rf"{self.text} \times 10^{{{self.exponent}}}" if self.exponent else self.text


@dataclass(frozen=True, slots=True)
class Text:
    """Markdown with LaTeX maths, and a value for each of its gaps in order."""

    source: str
    values: tuple[Value, ...] = ()
    pictures: tuple["Figure", ...] = ()
    """One for each Markdown image. A stored text has none, and gives their alternative text."""

    def markdown(self) -> str:
        """The source with its values put in, for storing."""
        if not self.values:
            return self.source
        values = iter(self.values)

        def in_prose(gap: re.Match[str]) -> str:
            escaped = re.sub(r"([\\`*_<>$&{}|])", r"\\\1", next(values).plain())
            # With a backslash, a square bracket would open a formula.
            escaped = escaped.replace("[", "&#91;").replace("]", "&#93;")
            is_argument = re.search(r"\\[a-z]+$", gap.string[: gap.start()])
            return f"{{{escaped}}}" if is_argument else escaped

        def in_maths(_: re.Match[str]) -> str:
            value = next(values)
            if not value.is_number:
                return r"\text{" + re.sub(r"[\\{}$&#%_^~]", " ", value.text) + "}"
            return f"{{({value.latex()})}}" if value.exponent or value.text[0] == "-" else f"{{{value.text}}}"

        return "".join(
            opening + GAP.sub(in_maths if kind in ("formula", "display") else in_prose, body) + closing
            for kind, opening, body, closing in spans(self.source)
        )


def number(value: float | Decimal, unit: str = "", figures: int | None = None) -> Value:
    """A number as a crib prints it: whole if it is short, otherwise to four figures.

    >>> [number(x).text for x in (0.1 + 0.2, 10.875, 3351.97, 123456.7, 1.99996)]
    ['0.3', '10.875', '3352', '123500', '2.000']
    """
    return _number(value if isinstance(value, Decimal | int) else float(value), unit, figures)


@lru_cache(maxsize=4096, typed=True)
def _number(value: float | Decimal, unit: str, figures: int | None) -> Value:
    digits = Decimal(f"{value:.12g}").normalize()
    if figures is None and is_money(unit) and digits.is_finite() and abs(digits) >= 10:
        return to_precision(digits, unit, _PENCE) if digits % 1 else _written(digits, unit)
    if figures is None and len(digits.as_tuple().digits) > 5:
        figures = 4
    if figures is not None and digits.is_finite():
        digits = in_figures(value, figures)
    return _written(digits, unit)


def to_precision(value: float | Decimal, unit: str, precision: Tolerance) -> Value:
    """Return a value with just the figures or places that are asked for.

    >>> to_precision(12345.678, "£", Tolerance("dp", Decimal(2))).plain()
    '£12,345.68'
    """
    digits = precision.rounded(value if isinstance(value, Decimal) else exact(value, [precision]))
    if precision.kind == "sf":
        return _written(digits, unit)
    return Value(f"{digits if precision.kind == 'dp' else digits.normalize():zf}", unit=unit)


def in_full(value: InputValue | Decimal, unit: str = "") -> Value:
    """An input as a paper prints it: never rounded, so that the printed number is the one used."""
    if isinstance(value, str):
        return Value(value, is_number=False, authored=True)
    if isinstance(value, tuple):
        words = ", ".join(in_full(element).plain() for element in value)
        return Value(words, unit=unit, is_number=False, authored=True)
    return _in_full(f"{value:.12g}", unit)


@lru_cache(maxsize=4096)
def _in_full(digits: str, unit: str) -> Value:
    return _written(Decimal(digits).normalize(), unit)


def _written(digits: Decimal, unit: str) -> Value:
    if not digits:
        return Value("0", unit=unit)
    power = digits.adjusted()
    if is_money(unit) and -4 <= power < 15:
        return Value(f"{digits:.2f}" if digits.as_tuple().exponent == -1 else f"{digits:f}", unit=unit)
    if -4 <= power < 7:
        return Value(f"{digits:f}", unit=unit)
    return Value(f"{digits.scaleb(-power):f}", power, unit)


@dataclass(frozen=True, slots=True)
class Named:
    """A value that text can ask for by name."""

    value: InputValue
    unit: str = ""
    is_input: bool = False
    secret: bool = False
    """Answers and hidden inputs may stand in the crib alone."""
    precision: Tolerance | None = None
    """What it is printed to, unless a gap says otherwise."""


@lru_cache(maxsize=8192)
def _gaps(source: str) -> tuple[tuple[str, int | None], ...]:
    return tuple((name, int(figures) if figures else None) for name, figures in GAP.findall(source))


def bind(source: str, names: Mapping[str, Named], *, crib: bool) -> Text:
    """Fill the gaps of ``source`` from ``names`` as they stand now."""
    if len(_gaps(source)) > limits.GAPS:
        raise ValueError(f"a text can have {limits.GAPS:,} gaps at the most. Split it.")
    values = []
    for name, figures in _gaps(source):
        if (named := names.get(name)) is None:
            raise ValueError(
                f"the text asks for {{{{ {name} }}}}, which has no value yet. {suggest(name, names)}"
            )
        if named.secret and not crib:
            raise ValueError(
                f"the question would print {{{{ {name} }}}}, which is an answer or a hidden input. "
                "Move it to the working, or state it with q.printed()."
            )
        if named.precision and figures is None and not isinstance(named.value, str | tuple):
            values.append(to_precision(named.value, named.unit, named.precision))
        elif isinstance(named.value, str | tuple) or (named.is_input and figures is None):
            values.append(in_full(named.value, named.unit))
        else:
            values.append(number(named.value, named.unit, figures))
    return Text(_as_meant(source, tuple(value.is_number for value in values)), tuple(values))


@lru_cache(maxsize=8192)
def _as_meant(source: str, are_numbers: tuple[bool, ...]) -> str:
    r"""``source`` with a sign between numbers that would run together, and the stars of a product kept.

    >>> print(_as_meant("$3{{ a }}$, or 7*{{ a }}*b*c, is *not* $x_1{{ a }}$", (True,) * 3))
    $3\times {{ a }}$, or 7\*{{ a }}\*b\*c, is *not* $x_1{{ a }}$
    """
    if "*" not in source and not any(are_numbers):
        return source
    kinds, pieces = iter(are_numbers), []
    for kind, opening, body, closing in spans(source):
        # Each gap stands as one character while its neighbours are looked at.
        gaps = [gap[0] for gap in GAP.finditer(body)]
        marked = GAP.sub(lambda _: _A_NUMBER if next(kinds, False) else _A_WORD, body)
        if kind == "words":
            marked = _PRODUCT.sub(_with_stars_kept, marked)
        elif kind != "picture" and opening:
            marked = _RUN_TOGETHER.sub(
                lambda found: found[0] if found["text"] else found["left"] + r"\times ", marked
            )
        parts = re.split(f"[{_A_NUMBER}{_A_WORD}]", marked)
        if len(parts) != len(gaps) + 1:
            return source
        pieces += [opening, *(text + gap for text, gap in zip(parts, [*gaps, ""], strict=True)), closing]
    return "".join(pieces)


def _with_stars_kept(product: re.Match[str]) -> str:
    """Escape the stars of a product. Code is left alone, and so is a word with its middle in italics."""
    is_sum = re.search(f"[0-9{_A_NUMBER}]", product[0]) or not re.search(r"[^\W\d]{4}", product[0])
    return product[0].replace("*", r"\*") if is_sum and not product["code"] else product[0]
