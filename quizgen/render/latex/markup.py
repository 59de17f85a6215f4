"""Text and formulas as LaTeX, and the characters that pdflatex needs help with."""

import re
import unicodedata
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from hashlib import sha256

from quizgen.language import Language
from quizgen.question.blanks import Blank
from quizgen.question.blocks import Figure
from quizgen.question.text import Value
from quizgen.render.fitting import Column, Sheet, broken, grid_columns, units_tied
from quizgen.render.markup import Dialect, Grid, printable
from quizgen.render.maths.tex import tex_formula, tex_value

_ESCAPES = str.maketrans(
    {character: f"\\{character}" for character in "{}$&#%_"}
    | {"\\": r"\textbackslash{}", "^": r"\textasciicircum{}", "~": r"\textasciitilde{}"}
    | {"'": r"\textquotesingle{}", "`": r"\textasciigrave{}", '"': r"\textquotedbl{}"}
    | {"[": "{[}", "]": "{]}", "*": "{*}", "\n": r"\leavevmode\newline\null{}"}
)
_TAGS = {
    "p": "%s",
    "em": r"\emph{%s}",
    "strong": r"\textbf{%s}",
    "u": r"\underline{%s}",
    "sup": r"\textsuperscript{%s}",
    "sub": r"\textsubscript{%s}",
    "picture": r"{\centering %s\par}",
    "code": r"\texttt{%s}",
    "pre": r"{\ttfamily %s\par}",
    "blockquote": r"\begin{inset}{1.5em}{0pt}%s\end{inset}",
    "br": r"\leavevmode\newline\null{}%s",
    "hr": r"\rule{\linewidth}{0.4pt}%s",
    "h1": r"\topic{\large %s}",
    "h2": r"\topic{%s}",
}
_RAGGED = {"left": r"\raggedright", "center": r"\centering", "right": r"\raggedleft"}
_NAMES = (
    "αalpha βbeta γgamma δdelta εvarepsilon ϵepsilon ζzeta ηeta θtheta ιiota κkappa λlambda μmu νnu ξxi πpi "
    "ρrho σsigma τtau υupsilon φvarphi ϕphi χchi ψpsi ωomega ΓGamma ΔDelta ΘTheta ΛLambda ΞXi ΠPi ΣSigma "
    "ΦPhi ΨPsi ΩOmega ≤le ≥ge ≠ne ≈approx ≡equiv ∝propto ∞infty √surd ∂partial ∑sum ∫int →rightarrow "
    "←leftarrow ⇒Rightarrow ⋅cdot ·cdot ×times ÷div ±pm ∼sim ✓checkmark"
)
_SYMBOLS = {name[0]: rf"\ensuremath{{\{name[1:]}}}" for name in _NAMES.split()} | {
    **{
        "−": r"\ensuremath{-}",
        "′": r"\ensuremath{{}'}",
        "″": r"\ensuremath{{}''}",
        "°": r"\text{\textdegree}",
    },
    **{"\xa0": "~", "\u2009": r"\,", "\u202f": r"\,", "\u200b": r"\allowbreak{}"},
}
_RAISED, _LOWERED = "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻", "₀₁₂₃₄₅₆₇₈₉"
_NATIVE = re.compile(r"[\x00-ĥĨ-ķĹ-ľŁ-ňŊ-ťŨ-ž–—‘’“”„…•€]")
_CHINESE = "\u2e80-\u9fff\uff00-\uffef"
# A run of another script is set whole, so that its letters join and its words keep their order.
_RUN = re.compile(
    rf"[{_CHINESE}]|[a-zA-Z][\u0300-\u036f]+"
    rf"|[^\x00-\xff{_CHINESE}\u200b]+(?:[ \d,.-]+[\u0590-\u08ff]+)*"
)


@dataclass(frozen=True)
class LatexMarkup(Dialect):
    sheet: Sheet

    @property
    def language(self) -> Language:
        return self.sheet.language

    def words(self, text: str) -> str:
        # T1 fonts would join --, <<, >> and ,, into other characters.
        return re.sub(r"([-<>,])(?=\1)", r"\1{}", units_tied(printable(text)).translate(_ESCAPES))

    def maths(self, tex: str, display: bool) -> str:
        return rf"\formula{{{tex_formula(broken(tex, self.sheet))}}}" if display else f"${tex_formula(tex)}$"

    def value_in_maths(self, value: Value, bracketed: bool) -> str:
        return tex_value(value, bracketed) if value.is_number else rf"\text{{{self.words(value.text)}}}"

    def wrap(self, tag: str, inner: str) -> str:
        return _TAGS[tag] % inner

    def blank(self, blank: Blank, inside: Sequence[str]) -> str:
        content = "".join(
            rf"\option{{{words}}}" if blank.ticks else rf"\textbf{{{words}}}" for words in inside
        )
        label, marks, unit = (self.words(words) for words in (blank.text, blank.marks, blank.unit))
        return rf"\blank{{{blank.width}em}}{{{label}}}{{{marks}}}{{{content}}}{{{unit}}}"

    def picture(self, figure: Figure) -> str:
        name = picture_name(self.sheet.lettered(figure).svg.encode())
        return rf"\fit{{\includegraphics[width={self.sheet.figure_width(figure)}bp]{{{name}}}}}"

    def table(self, grid: Grid) -> str:
        shape, scale = grid_columns(grid, self.sheet)
        # Within a text there may be an indent or a box, which a table that breaks over pages cannot be in.
        head, *rows = grid.rows
        pieces = (
            self.cells(shape, scale, [head, *rows[n : n + 25]], False) for n in range(0, len(rows) or 1, 25)
        )
        return "".join(rf"\gap{{0.4em}}{{\centering{piece}\par}}\gap{{0.4em}}" for piece in pieces)

    def cells(self, shape: Sequence[Column], scale: float, cells: Sequence[Sequence[str]], long: bool) -> str:
        head, *rows = (" & ".join(f"{{{cell}}}" for cell in row) + " \\\\\n" for row in cells)
        head = f"{head}\\midrule\n" if any(cells[0]) else ""
        kind, size = "longcells" if long else "cells", scale * self.sheet.size
        return f"\\{kind}{{{size:.1f}}}{{{''.join(map(_column, shape))}}}{{%\n{head}}}{{%\n{''.join(rows)}}}"

    def listing(self, entries: Sequence[str], start: int | None) -> str:
        labels = [r"\textbullet" if start is None else f"{start + n}." for n in range(len(entries))]
        items = "".join(f"\\item[{label}] {entry}\n" for label, entry in zip(labels, entries, strict=True))
        return f"\\begin{{entries}}\n{items}\\end{{entries}}"

    def stack(self, blocks: Sequence[str], inline: bool) -> str:
        return "\\par\n".join(blocks)


def picture_name(content: bytes) -> str:
    return f"{sha256(content).hexdigest()[:20]}.pdf"


def _column(column: Column) -> str:
    if column.width is None:
        return column.align[0]
    return rf">{{{_RAGGED[column.align]}\arraybackslash}}p{{{column.width}em}}"


def for_pdflatex(source: str, picture: Callable[[str], str]) -> str:
    """``source`` with Greek and symbols as commands, and ``picture(words)`` for what no command sets."""

    def run(match: re.Match[str]) -> str:
        settable = all(
            character in _SYMBOLS or character in _RAISED + _LOWERED or _NATIVE.match(character)
            for character in match[0]
        )
        return match[0] if settable else picture(match[0])

    source = _RUN.sub(run, unicodedata.normalize("NFC", source))
    source = re.sub(f"[{_RAISED}]+|[{_LOWERED}]+", _script, source)
    return source.translate(str.maketrans(_SYMBOLS))


def _script(match: re.Match[str]) -> str:
    command = "textsuperscript" if match[0][0] in _RAISED else "textsubscript"
    return rf"\{command}{{{unicodedata.normalize('NFKC', match[0])}}}"
