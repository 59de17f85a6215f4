"""How tall each row of a paper will be, from estimates that cost no typesetting.

Lengths are in ems, and follow ``page.typ``. LaTeX sets the same rows a little closer.
"""

import math
import re
from contextlib import suppress
from functools import lru_cache
from typing import NamedTuple

from quizgen.question.blanks import Blank
from quizgen.question.blocks import Figure, Table
from quizgen.question.spans import spans
from quizgen.question.text import GAP, Text
from quizgen.render.fitting import Sheet, broken, columns
from quizgen.render.flow import Argument, Call
from quizgen.render.markup import literal
from quizgen.render.terminal.plain import text_plain

_PITCH, _LEADING, _PARAGRAPHS = 1.303, 0.62, 0.95
_STEP, _MARKS, _BOX_AND_UNIT = 2.1, 2.4, 14.3
SHORT_ROW = ("shortnumber", "shortchoice")
_SHORT_BOX_AND_UNIT, _LEFT_HALF, _BETWEEN_HALVES = 10.8, 0.52, 1.2
_MOST_BESIDE = 3.3
"""Three lines of words."""
_LETTER, _SYMBOL, _RAGGED = 0.455, 0.62, 1.7
"""The mean widths of a character in words and in a formula, and of what a line leaves unused."""
_SMALL, _IN_A_BOX = 0.92, 12.6
_BLANK, _TICKS = 1.7, 10
"""How much taller a box is than a line of words, and the width of one that holds options."""
_UNPRINTED = re.compile(r"\\(?:math|text|operator)[a-z]*|\\(?:left|right|[,;!])|[{}_^\s]")
_NEW_LINE = re.compile(r"(\n\s*\n|\n(?=\s*(?:[-*+]|\d+[.)]) |\|)|\\\n)")
_TALL = re.compile(r"\\(?:[dc]?frac|sum|prod|int|binom)(?![a-z])")


class Row(NamedTuple):
    above: float
    """The gap from the row before."""
    height: float
    keep: bool = False
    """It stays on the same page as the next."""


def page_height(sheet: Sheet) -> float:
    return (
        (842 if sheet.page == "a4" else 792) - (2 * sheet.margin if sheet.margin else 64 + 72)
    ) / sheet.size


def row_of(call: Call, sheet: Sheet) -> Row:
    line = sheet.line / sheet.size
    match call.name, call.arguments:
        case "passage", (int(depth), count, _, keep, marks, text, _):
            width = line - depth * _STEP - (_MARKS if depth or marks else 0)
            return Row(1.35 if count else _PARAGRAPHS, _words(text, width, sheet), keep == 1)
        case "numberbox" | "choicebox", (int(depth), _, _, keep, _, ask, _, inside):
            box = _options(inside) if isinstance(inside, list) else 2.4
            words = _words(ask, line - depth * _STEP - _MARKS - _BOX_AND_UNIT, sheet)
            return Row(0.7, max(box, words), keep == 1)
        case "shortnumber" | "shortchoice", (int(depth), _, _, keep, _, ask, _, _):
            words = _words(ask, line - depth * _STEP - _MARKS - _SHORT_BOX_AND_UNIT, sheet)
            return Row(0.6, max(2.4, words), keep == 1)
        case "pair", (int(depth), _, [left], keep, [right]):
            halves = zip((left, right), half_widths(depth, sheet), strict=True)
            words = max(_words(half.arguments[5], width, sheet) for half, width in halves)
            return Row(0.6, max(2.4, words), keep == 1)
        case "instruction", (words,):
            return Row(1, _words(literal(words) if isinstance(words, str) else words, line - 1.3, sheet))
        case "fact" | "instructions", _:
            return Row(1.1 if call.name == "fact" else 2.8, 0.7)
        case "listedoption", (int(depth), _, option):
            return Row(0.65, _words(option, line - depth * _STEP - _MARKS - 1.6, sheet), True)
        case "drawing", (Figure() as figure, _, caption, keep):
            words = _SMALL * _words(caption, line / _SMALL - 3, sheet)
            return Row(1.3, _picture(figure, sheet) + 0.8 + words, keep == 1)
        case "tabulation", (Table() as table, label, caption, keep):
            words = 0.7 + _SMALL * _words(caption, line / _SMALL - 3, sheet) if label else 0
            return Row(1.3, _table(table, sheet) + words, keep == 1)
        case "question", (_, str(title), _):
            return Row(2.3, 1.2 * _lines(1.2 * _LETTER * len(title), (line - 8) / 1.2) + 0.5, True)
        case "sectionhead", (_, _, words):
            return Row(2.3, 3.1 + _words(words, line - 1.6, sheet), True)
        case "masthead", (_, subtitle):
            return Row(0, 3.4 if subtitle else 1.9, True)
        case "topic", _:
            return Row(1.5, 0.7, True)
        case "finish", _:
            return Row(2.2, 0.7)
        case _:
            raise ValueError(f"a paper has no row called '{call.name}'.")


def half_widths(depth: int, sheet: Sheet) -> tuple[float, float]:
    """Return the room for words beside the left and the right box of a pair."""
    line, taken = sheet.line / sheet.size, _MARKS + _SHORT_BOX_AND_UNIT
    return line * _LEFT_HALF - depth * _STEP - taken, line * (
        1 - _LEFT_HALF
    ) - _BETWEEN_HALVES - _STEP - taken


def fits_beside(words: Text, width: float, sheet: Sheet) -> bool:
    """Say whether the words take three lines at most, with no word or formula wider than the line."""
    if words.pictures or _words(words, width, sheet) > _MOST_BESIDE:
        return False
    # A gap can hold a phrase, such as the precision that is asked for.
    if _LETTER * len(text_plain(words)) > 3 * (width - _RAGGED / 2):
        return False
    for kind, _, body, _ in spans(words.source):
        pieces = map(_words_length, body.split(" ")) if kind == "words" else [_formula_length(body)]
        if kind == "display" or 1.15 * max(pieces) > width:
            return False
    return True


def option_width(option: Call) -> float:
    """Return the width of a tick box with its words."""
    content = option.arguments[-1]
    source = content.source if isinstance(content, Text) else str(content)
    return 1.3 + sum(
        _words_length(body) if kind == "words" else _formula_length(body)
        for kind, _, body, _ in spans(source)
    )


def _picture(figure: Figure, sheet: Sheet) -> float:
    return figure.height * sheet.figure_width(figure) / figure.width / sheet.size


def _lines(length: float, width: float) -> float:
    count = 1 + max(0, math.ceil((length - width) / max(width - _RAGGED, 1)))
    return count * _PITCH - _LEADING


def _words(words: Argument, width: float, sheet: Sheet) -> float:
    if not isinstance(words, Text):
        return _lines(0, width)
    height = _source(words.source, width, sheet) + sum(_picture(picture, sheet) for picture in words.pictures)
    return height + _blanks(words, width)


def _blanks(words: Text, width: float) -> float:
    """What boxes in the line add: their height on each line that has one, and the lines that they fill."""
    blanks = [value for value in words.values if isinstance(value, Blank)]
    if not blanks:
        return 0
    filled = sum(blank.width or _TICKS for blank in blanks) / width
    lines = 1 + _words_length(words.source) / width + filled
    return _BLANK * min(len(blanks), int(lines)) + _PITCH * filled


@lru_cache(maxsize=4096)
def _source(source: str, width: float, sheet: Sheet) -> float:
    """Return the estimated height of some Markdown.

    A gap is taken to hold a usual value, so that a class's papers seldom differ in their pages.
    """
    height = length = 0.0

    def end_line(gap: float) -> None:
        nonlocal height, length
        height += _lines(length, width) + gap if length else 0
        length = 0

    for kind, _, body, _ in spans(source):
        if kind == "display":
            end_line(0.85)
            height += _displayed(body, sheet) + 0.85
        elif kind == "formula":
            length += _formula_length(body)
        elif kind == "words":
            for n, piece in enumerate(_NEW_LINE.split(body)):
                if n % 2:
                    end_line(_PARAGRAPHS if piece.count("\n") > 1 else 0.75)
                elif length or piece.strip():
                    length += _words_length(piece)
    return height + _lines(length, width) if length or not height else height - 0.85


def _words_length(words: str) -> float:
    return _LETTER * len(re.sub(r"\s+", " ", GAP.sub("00.0 kN", words).replace("*", "")))


def _formula_length(tex: str) -> float:
    printed = re.sub(r"\\[a-zA-Z]+", "x", _UNPRINTED.sub("", GAP.sub("000", tex)))
    return _SYMBOL * len(printed) + 0.7 * len(re.findall("[-+=<>]", printed)) - 0.2 * tex.count("_")


def _displayed(tex: str, sheet: Sheet) -> float:
    tex = GAP.sub("{0000}", tex)
    # If it cannot be read, the typesetter will say why.
    with suppress(ValueError):
        tex = broken(tex, sheet)
    rows = tex.split(r"\\")
    return sum(_displayed_row(row) for row in rows) + _LEADING * (len(rows) - 1)


def _displayed_row(tex: str) -> float:
    if not _TALL.search(tex):
        return 1.0
    return 2.2 + (0.4 if re.search(r"\\(?:left|sqrt|sum)", tex) else 0)


def _options(calls: list[Call]) -> float:
    """The height of a box that holds these options, or this much room."""
    lines = 0.0
    for call in calls:
        match call.name, call.arguments:
            case "room", (int(height),):
                return 1.9 + height
            case "tick", (int(across), _):
                lines += math.ceil(option_width(call) / _IN_A_BOX) / across
    return 1.9 + math.ceil(lines) * 1.37 - _LEADING


def _table(table: Table, sheet: Sheet) -> float:
    shape, scale = columns(table, sheet)
    return scale * sum(
        0.9 + max(_words(cell, column.width or 1000, sheet) for cell, column in zip(row, shape, strict=True))
        for row in (table.header, *table.rows)
    )
