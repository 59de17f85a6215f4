"""Fitting formulas, tables and figures to the page, from estimates that cost no typesetting."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from xml.etree.ElementTree import Element

from quizgen.assessment.paper import Paper
from quizgen.language import ENGLISH, Language
from quizgen.language.decimals import with_comma
from quizgen.question.blanks import Blank, blanks_in, with_blanks
from quizgen.question.blocks import Figure, Table
from quizgen.question.text import Text, Value
from quizgen.render.markup import Grid
from quizgen.render.maths.mathml import APPLIED, SCRIPTED, STACKED, ems, parse_maths
from quizgen.render.maths.tokens import STAND_IN
from quizgen.render.terminal.plain import text_plain

MARGIN = 68
"""Points, at each side of the page."""
SHORT_VALUE = 7
"""Characters."""
_USUAL_SIZE, _LARGE_SIZE = 11, 17
_COMPACT_SIZE, _COMPACT_MARGIN, _COMPACT_FIGURES = 10, 44, 0.82
_LONG_TABLE = 30
"""Rows."""
_SMALLEST_FOR_BOXES, _SMALLEST_IN_LARGE_PRINT = 0.72, 0.82
"""The scale of type below which a box is too small to write in."""
_INDENT = 5
"""Ems that a displayed formula can lose to markers and labels."""
_LETTER, _CELL_PADDING = 0.52, 1.2  # in ems
_TOKEN = re.compile(r"\\(?:left|right)(?![a-z])\s*(?:\\[a-zA-Z]+|\\?.)|\\[a-zA-Z]+|\\?.")
_ALIGNED = re.compile(r"\\begin\{aligned\}(.*)\\end\{aligned\}", re.DOTALL)
_LINK = r"(?:(?!\\\\|\\begin|\\end)[^&$])*"
_CHAIN = re.compile(rf"\\begin\{{aligned\}}({_LINK}&={_LINK}(?:\\\\\s*&={_LINK})*)\\end\{{aligned\}}")
_RELATIONS = ("=", r"\approx")
_SPANS_ALL = re.compile(r"\\(?:rm|bf|it|sf|tt|cal|color|over|atop|choose|[a-z]*style)$")
"""What acts on all that follows, or on both sides, and so would not survive a break."""
_LETTERING = re.compile("(?<=>)[^<>]*[.][^<>]*(?=</(?:text|tspan)>|<tspan)")
_SHORT_FORMULA = 16
"""Ems."""
# A gap can hold a power of ten, and so a sign.
_CAN_BREAK = re.compile(rf"[-+=<>]|\\(?:times|cdot|approx|[lg]eq?)(?![a-z])|{STAND_IN}")
# A formula or a gap ends the words before it, so a space at the start follows one of those.
_BEFORE_UNIT = re.compile(r"(?:^|(?<=\d)|(?<=[kM]N)) (?=(?:[kMG]?Pa|[kM]N|[mck]?m|yr|rad)(?![a-zA-Z]))")


@dataclass(frozen=True, slots=True)
class Sheet:
    """The paper's size, the size of its type, and its language."""

    page: str = "a4"
    size: int = _USUAL_SIZE
    language: Language = ENGLISH
    margin: int | None = None
    """Points all round, in a document that has narrower margins than a paper."""
    compact: bool = False
    """Questions and the data sheet run on, lines are closer, and figures are smaller."""

    @classmethod
    def of(cls, paper: Paper | None) -> "Sheet":
        if paper is None:
            return cls()
        return cls(paper.page, _LARGE_SIZE if paper.large_print else _USUAL_SIZE, paper.spoken())

    @classmethod
    def for_candidates(cls, paper: Paper) -> "Sheet":
        """Return the sheet of the question paper itself, which follows its layout."""
        sheet = cls.of(paper)
        if paper.layout != "compact":
            return sheet
        size = _LARGE_SIZE if paper.large_print else _COMPACT_SIZE
        return replace(sheet, size=size, margin=_COMPACT_MARGIN, compact=True)

    @property
    def line(self) -> float:
        """The width of the text, in points."""
        return (595 if self.page == "a4" else 612) - 2 * (self.margin or MARGIN)

    def lettered(self, figure: Figure) -> Figure:
        """``figure`` with this sheet's decimal mark."""
        if figure.as_saved or not self.language.comma:
            return figure
        return replace(figure, svg=_LETTERING.sub(_with_comma, figure.svg), alt=with_comma(figure.alt))

    def figure_width(self, figure: Figure) -> float:
        is_reduced = self.compact and self.size < _USUAL_SIZE
        scale = min(
            _COMPACT_FIGURES if is_reduced else self.size / _USUAL_SIZE,
            self.line / figure.width,
            520 / figure.height,
        )
        return round(figure.width * scale, 1)


def _with_comma(words: re.Match[str]) -> str:
    # matplotlib sets each character of a formula by itself.
    return (
        "," if words[0] == "." and words.string.startswith("</tspan>", words.end()) else with_comma(words[0])
    )


@dataclass(frozen=True, slots=True)
class Column:
    align: str
    """``left``, ``center`` or ``right``."""
    width: float | None
    """In ems; or none, to fit its cells."""


def columns(table: Table, sheet: Sheet) -> tuple[list[Column], float]:
    """How to set each column, and the scale of type at which the table fits the line."""
    cells = [[_as_wide(cell) for cell in column] for column in zip(table.header, *table.rows, strict=True)]
    return _columns(cells, sheet)


def in_slices(table: Table, sheet: Sheet) -> list[Table]:
    """A table of boxes, cut between columns if it would shrink too far. Each slice has the first column."""
    smallest = _SMALLEST_IN_LARGE_PRINT if sheet.size == _LARGE_SIZE else _SMALLEST_FOR_BOXES
    if len(table.header) < 3 or not blanks_in(table) or columns(table, sheet)[1] >= smallest:
        return [table]
    rows = (table.header, *table.rows)
    # A first column with boxes in it cannot be printed twice.
    kept = int(not any(isinstance(value, Blank) for row in rows for value in row[0].values))
    middle = (len(table.header) + kept + 1) // 2
    halves = [row[:middle] for row in rows], [row[:kept] + row[middle:] for row in rows]
    return [
        piece
        for header, *body in halves
        for piece in in_slices(Table(header, tuple(body), table.caption), sheet)
    ]


def _as_wide(cell: Text) -> str:
    """Plain text that is about as wide as the cell prints."""

    def stand_in(blank: Blank) -> Value:
        if blank.ticks or not blank.framed:
            return blank
        inside = max([0.7 * len(blank.text), *(len(text_plain(text)) + 2 for text in blank.inside)])
        unit = f"_{blank.unit}" if blank.unit else ""
        return Value("_" * round(max(blank.width / _LETTER, inside)) + unit, is_number=False)

    return text_plain(with_blanks(cell, stand_in) if cell.values else cell)


def grid_columns(grid: Grid, sheet: Sheet) -> tuple[list[Column], float]:
    """As ``columns``, for a Markdown table."""
    shape, scale = _columns(list(zip(*grid.typed, strict=True)), sheet)
    return [
        replace(each, align=side or each.align) for each, side in zip(shape, grid.sides, strict=True)
    ], scale


def _columns(cells: Sequence[Sequence[str]], sheet: Sheet) -> tuple[list[Column], float]:
    whole = [_LETTER * max(map(len, column)) for column in cells]
    least = [
        min(full, 0.3 + _LETTER * min(32, max(len(word) for cell in column for word in cell.split(" "))))
        for full, column in zip(whole, cells, strict=True)
    ]
    padding = _CELL_PADDING * len(cells)
    line = sheet.line / (0.92 * sheet.size)
    # Typst sets each cell once more to measure a column, which tells in a long table such as a key.
    ample = [3 * math.ceil(0.4 * length) for length in whole]
    if len(cells[0]) > _LONG_TABLE and sum(ample) + padding <= line:
        return [Column(_alignment(column[1:]), each) for column, each in zip(cells, ample, strict=True)], 0.92
    if sum(whole) + padding <= line:
        return [Column(_alignment(column[1:]), None) for column in cells], 0.92
    scale = min(1, line / (1.15 * sum(least) + padding))
    # Room beyond the longest words is shared so that short columns stay on one line.
    spare, widths = line / scale - padding - sum(least), list(least)
    for done, n in enumerate(sorted(range(len(cells)), key=lambda n: whole[n] - least[n])):
        extra = min(whole[n] - least[n], spare / (len(cells) - done))
        widths[n] += extra
        spare -= extra
    return [
        Column(_alignment(column[1:]), round(width, 2) if width < full - 0.01 else None)
        for column, width, full in zip(cells, widths, whole, strict=True)
    ], round(0.92 * scale, 3)


def _alignment(cells: Sequence[str]) -> str:
    if any(len(cell) > 24 for cell in cells) or all(re.match(r"[^\W\d_]{2}\w|$", cell) for cell in cells):
        return "left"
    filled = [cell for cell in cells if cell not in ("", "–")]
    places = {len(cell.partition(".")[2]) for cell in filled}
    figures = all(re.fullmatch(r"−?[\d.]+", cell) for cell in filled)
    return (
        "right"
        if figures and len(cells) > 5 and len(places) == 1 and len(set(map(len, cells))) > 1
        else "center"
    )


@lru_cache(maxsize=4096)
def broken(tex: str, sheet: Sheet) -> str:
    """A displayed formula, on several lines if it looks too wide for one and has relations to break at."""
    line = sheet.line / sheet.size - _INDENT
    if _width(parse_maths(tex)) <= line:
        return tex
    try:
        lines = _in_lines(tex, line)
        parse_maths(lines)
    except ValueError:
        # It was cut where its parts do not stand alone. It will be scaled to fit.
        return tex
    return lines


def unbroken(markdown: str) -> str:
    r"""The text with each chain of equalities as one line, which ``broken`` breaks only where it must.

    >>> unbroken(r"$$\begin{aligned} A &= b h \\ &= 40 \end{aligned}$$")
    '$$ A = b h = 40 $$'
    """
    return _CHAIN.sub(lambda chain: re.sub(r"(?:\\\\\s*)?&", "", chain[1]), markdown)


def _in_lines(tex: str, line: float) -> str:
    if len(_split(tex, tuple(filter(_SPANS_ALL.match, _TOKEN.findall(tex))))) > 1:
        return tex
    if aligned := _ALIGNED.fullmatch(tex):
        rows = [row.removeprefix(r"\\") for row in _split(aligned[1], (r"\\",))]
    elif len(_split(tex, (r"\\", "&"))) > 1:
        return tex
    else:
        statements = (re.sub(r"^\\q?quad", "", each) for each in _split(tex, (r"\quad", r"\qquad")))
        rows = [_with_tab(statement) for statement in statements if statement.strip()]
    cells = [_split(row, ("&",)) for row in rows if row.strip()]
    if any(len(row) != 2 for row in cells):
        return tex
    room = line - max(_tex_width(left) for left, _ in cells)
    lines = [left + r" \\ &".join(_filled(right, room)) for left, right in cells]
    return r"\begin{aligned}" + r" \\ ".join(lines) + r"\end{aligned}"


def surely_fits(tex: str, sheet: Sheet, longest_value: int) -> bool:
    """Whether a displayed formula is well within the line, if no value has more characters than this."""
    return 1.1 * _tex_width(re.sub(STAND_IN, "0" * longest_value, tex)) <= sheet.line / sheet.size - _INDENT


@lru_cache(maxsize=4096)
def needs_holding(tex: str) -> bool:
    """Whether a formula among words could break at a sign, and is short enough to be kept whole."""
    return bool(_CAN_BREAK.search(tex)) and _tex_width(tex) <= _SHORT_FORMULA


def units_tied(words: str) -> str:
    """``words`` with no place to break a line between a number and its unit, or within the unit."""
    return _BEFORE_UNIT.sub("\xa0", words)


def _with_tab(statement: str) -> str:
    left, *rest = _split(statement, _RELATIONS)
    return f"{left}&{''.join(rest)}" if rest else f"&{left}"


def _filled(chain: str, room: float) -> Iterator[str]:
    """``&= a = b = c`` as lines that each start at a relation or, within a long sum, at a sign."""
    line = ""
    for link in _links(chain, room):
        if line.strip("& ") and _tex_width((line + link).removeprefix("&")) > room:
            yield line
            line = "" if link.startswith(_RELATIONS) else r"\quad {}"
        line += link
    yield line


def _links(chain: str, room: float) -> Iterator[str]:
    for link in _split(chain, _RELATIONS):
        if _tex_width(link.removeprefix("&")) <= room:
            yield link
        else:
            terms = _split(link, ("+", "-"))
            # A sign straight after the relation or an operator belongs to the number that follows.
            for n in range(len(terms) - 1, 0, -1):
                if re.search(r"(?:[=&/^_+-]|\\(?:times|cdot|approx))\s*$", terms[n - 1]):
                    terms[n - 1 : n + 1] = [terms[n - 1] + terms[n]]
            yield from terms


def _split(tex: str, before: tuple[str, ...]) -> list[str]:
    """``tex`` cut in front of each of these tokens that is in no group, bracket or environment."""
    pieces, depth = [""], 0
    for token in _TOKEN.findall(tex):
        if token in before and depth == 0:
            pieces.append("")
        pieces[-1] += token
        depth += token in ("{", "(", "[", r"\begin") or bool(re.match(r"\\left(?![a-z])", token))
        depth -= token in ("}", ")", "]", r"\end") or bool(re.match(r"\\right(?![a-z])", token))
    return pieces


def _tex_width(tex: str) -> float:
    return _width(parse_maths(tex)) if tex.strip() else 0


def _width(node: Element) -> float:
    """In ems, taking a gap to hold about four figures."""
    inner = [_width(child) for child in node]
    if node.tag == "mfrac":
        return max(inner) + 0.25
    if node.tag in SCRIPTED:
        return inner[0] + 0.75 * max(inner[1:])
    if node.tag in STACKED:
        return max(inner)
    if node.tag == "mtable":
        count = max(map(len, node), default=0)
        return sum(max(_width(row[n]) for row in node if n < len(row)) for n in range(count))
    if node.tag == "mspace":
        return ems(node)
    if node.tag == "mo":
        return 0.17 if node.text == APPLIED else 0.45 if (node.text or "") in "()[]|,./′" else 1.3
    letters = len(re.sub(STAND_IN, "0000", node.text or ""))
    return sum(inner) + (0.85 if node.tag == "msqrt" else 0) + letters * (0.58 if letters == 1 else 0.5)
