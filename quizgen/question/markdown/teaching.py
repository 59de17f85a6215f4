"""The directives that teach: ``@method``, ``@minutes``, ``@level``, ``@note``, ``@notation`` and hints."""

import re
from dataclasses import replace
from itertools import takewhile

from quizgen.question.markdown.pieces import ITEM_WORDS, Line, LineError, Piece, expect_one_line
from quizgen.question.markdown.running import Statement
from quizgen.question.template import expect_teaching

_HINT = re.compile(r"hint ?:\s*(.*)", re.IGNORECASE)
_MINUTES = re.compile(r"([0-9]{1,4}) ?(?:min|mins|minutes?)?\.?", re.IGNORECASE)


def read_teaching(piece: Piece) -> str | int:
    """Return the method, the minutes, the level or the note that this directive states."""
    if piece.word != "note":
        expect_one_line(piece)
    text = _words(piece)
    try:
        match piece.word:
            case "minutes":
                minutes = int(found[1]) if (found := _MINUTES.fullmatch(text)) else text
                expect_teaching(minutes=minutes)
                return minutes
            case "level":
                expect_teaching(level=text.lower())
                return text.lower()
            case "note":
                expect_teaching(note=text)
    except ValueError as error:
        raise LineError(piece.line, str(error)) from None
    return text


def read_notation(piece: Piece) -> dict[str, str]:
    """Return the name that this directive defines, with what it stands for."""
    expect_one_line(piece)
    if not (found := re.fullmatch(r"([^\W\d_]\w*) ?[:=] ?(.+?)\.?", piece.text)):
        raise LineError(piece.line, "@notation takes a name and its meaning, as in '@notation A: the area'.")
    if "{{" in found[2]:
        raise LineError(piece.line, "a meaning is the same for everyone, so it can have no gap.")
    return {found[1]: found[2]}


def read_hint(piece: Piece, item: str = "") -> Statement:
    """Return the statement that gives this hint to ``item``, or else to the present part."""
    text = _words(piece)
    return lambda run: run.q.hint(text, item=item)


def without_hint(piece: Piece) -> tuple[Piece, Piece | None]:
    """Return an item's directive without its ``hint:`` option, and that option as a piece of its own."""
    options = piece.below if piece.word in ITEM_WORDS else ()
    starts = [(place, found[1]) for place, line in enumerate(options) if (found := _HINT.match(line.text))]
    if not starts:
        return piece, None
    if len(starts) > 1:
        raise LineError(options[starts[1][0]].number, "'hint' is given twice. Keep one.")
    place, text = starts[0]
    further = list(takewhile(_goes_on, options[place + 1 :]))
    below = tuple(Line(line.number, line.text.strip()) for line in further)
    rest = options[:place] + options[place + 1 + len(further) :]
    return replace(piece, below=rest), Piece(options[place].number, "hint", text, below)


def _goes_on(line: Line) -> bool:
    """Whether the line is more of the option above it. A list may be indented further, and is not."""
    return line.text.startswith(" ") and not re.match(r" +[-*+] ", line.text)


def _words(piece: Piece) -> str:
    text = "\n".join([piece.text, *(line.text for line in piece.below)]).strip()
    if not text:
        raise LineError(
            piece.line, f"the {piece.word} is missing. Write it on this line, or remove the line."
        )
    return text
