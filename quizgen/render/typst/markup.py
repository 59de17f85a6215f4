"""Text and formulas as Typst markup. All words are written as strings, so none can be code."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

from quizgen.language import Language
from quizgen.question.blanks import Blank
from quizgen.question.blocks import Figure
from quizgen.question.text import Text, Value
from quizgen.render.fitting import Column, Sheet, broken, grid_columns, needs_holding, surely_fits, units_tied
from quizgen.render.markup import Dialect, Grid, convert, printable
from quizgen.render.maths.mathml import parse_maths
from quizgen.render.typst.maths import string, typst_maths

# New Computer Modern has ¹, ² and ³ alone; the rest would come from another font and not match.
_SCRIPTS = "[¹²³]*[⁰⁴-⁹⁺⁻][⁰¹²³⁴-⁹⁺⁻]*|[₀-₉]+"
# A line must not break at the stroke in a unit.
_STROKED = "(?<![a-zA-Z])[a-zA-Z]{1,3}[²³]?/[a-zA-Z]{1,4}[²³]?(?![a-zA-Z])"
_SPECIAL = re.compile(f"({_SCRIPTS}|{_STROKED}|√[a-zA-Z]+)")
_ON_THE_LINE = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻₀₁₂₃₄₅₆₇₈₉", "0123456789+−0123456789")
_OPEN, _CLOSE = "\x01", "\x02"
"""The ends of a string until it is written out; no printable text holds them."""
_TAGS = {
    "p": "{}",
    "em": "#emph[{}];",
    "strong": "#strong[{}];",
    "u": "#underline[{}];",
    "sup": "#super[{}];",
    "sub": "#sub[{}];",
    "picture": "#block(width: 100%, align(center)[{}]);",
    "code": "#mono[{}];",
    "pre": "#block(mono[{}]);",
    "blockquote": "#pad(left: 1.5em)[{}];",
    "br": "#linebreak();",
    "hr": "#line(length: 100%, stroke: 0.4pt);",
    "h1": "#heading(level: 1)[{}];",
    "h2": "#heading(level: 2)[{}];",
}


@dataclass(frozen=True)
class TypstMarkup(Dialect):
    sheet: Sheet
    longest_value: int | None = None
    """Measuring a formula sets it twice, which is needless if it is narrow and its values are this short."""

    @property
    def language(self) -> Language:
        return self.sheet.language

    def text(self, text: Text | str, *, inline: bool = False) -> str:
        """A ``Text``, or a ``str`` taken literally. Neighbouring strings are joined: fewer set faster."""
        markup = self.words(text) if isinstance(text, str) else convert(text, self, inline=inline)
        return markup.replace(_CLOSE + _OPEN, "").replace(_OPEN, '#"').replace(_CLOSE, '";')

    def words(self, text: str) -> str:
        return _words(text)

    def maths(self, tex: str, display: bool) -> str:
        if not display:
            formula = f"${_converted(tex, False)}$"
            return f"#box({formula});" if needs_holding(tex) else formula
        tex = broken(tex, self.sheet)
        if self.longest_value is None or not surely_fits(tex, self.sheet, self.longest_value):
            return f"#formula($ {_converted(tex, True)} $);"
        return f"$ {_converted(tex, True)} $"

    def value_in_maths(self, value: Value, bracketed: bool) -> str:
        if not value.is_number:
            return string(printable(value.text))
        text = value.text.replace(",", '","')
        text += f"×10^({value.exponent})" if value.exponent else ""
        return rf"\({text}\)" if bracketed else text

    def wrap(self, tag: str, inner: str) -> str:
        return _TAGS[tag].format(inner)

    def blank(self, blank: Blank, inside: Sequence[str]) -> str:
        content = "".join(f"#option[{words}];" if blank.ticks else f"#bold[{words}];" for words in inside)
        label, marks, unit = (self.words(words) for words in (blank.text, blank.marks, blank.unit))
        width = f"{blank.width}em" if blank.width else "auto"
        return f"#blank({width}, [{label}], [{marks}], [{content}], [{unit}]);"

    def picture(self, figure: Figure) -> str:
        return f"#box({self.image(figure)});"

    def image(self, figure: Figure) -> str:
        """Return a figure as Typst code."""
        svg, width = self.sheet.lettered(figure).svg, self.sheet.figure_width(figure)
        return f"svg({string(svg)}, {string(printable(figure.alt))}, {width}pt)"

    def table(self, grid: Grid) -> str:
        return f"#tabulation({self.cells(*grid_columns(grid, self.sheet), grid.rows)}, none, none, 0);"

    def cells(self, shape: Sequence[Column], scale: float, rows: Sequence[Sequence[str]]) -> str:
        """A table, as code."""
        widths = "".join(f"{column.width + 1.2:.2f}em, " if column.width else "auto, " for column in shape)
        aligns = "".join(f"{column.align}, " for column in shape)
        cells = ", ".join(f"[{cell}]" for row in rows for cell in row)
        boxed = ", boxed: true" if "#blank(" in cells else ""
        return f"cells({scale}, ({widths}), ({aligns}), {cells}{boxed})"

    def listing(self, entries: Sequence[str], start: int | None) -> str:
        inner = ", ".join(f"[{entry}]" for entry in entries)
        return f"#list({inner});" if start is None else f"#enum(start: {start}, {inner});"

    def stack(self, blocks: Sequence[str], inline: bool) -> str:
        return "\n\n".join(blocks)


@lru_cache(maxsize=4096)
def _words(text: str) -> str:
    pieces = enumerate(_SPECIAL.split(units_tied(printable(text))))
    return "".join(
        _special(piece) if n % 2 else _OPEN + string(piece)[1:-1] + _CLOSE for n, piece in pieces if piece
    )


def _special(characters: str) -> str:
    if characters[0] == "√":
        return f"$sqrt({string(characters[1:])})$"
    if "/" in characters:
        return f"#box({string(characters)});"
    return f"#{'sub' if characters[0] >= '₀' else 'super'}({string(characters.translate(_ON_THE_LINE))});"


@lru_cache(maxsize=4096)
def _converted(tex: str, display: bool) -> str:
    return typst_maths(parse_maths(tex, display))
