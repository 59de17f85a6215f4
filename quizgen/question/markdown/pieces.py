"""Cutting a Markdown question into its title, text, parts and directives, each with its line."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import PurePath
from textwrap import dedent

from quizgen.errors import suggest
from quizgen.question.markdown.strays import cure_for
from quizgen.question.markers import marker

ITEM_WORDS = ("answer", "measured", "choice", "match", "select", "word", "expression", "prose")
WORDS = (
    "format", "topic", "fixed", "input", "let", "require", "printed", *ITEM_WORDS, "crib", "data",
    "table", "example", "source", "method", "minutes", "level", "note", "hint", "notation",
)  # fmt: skip

_DIRECTIVE = re.compile(r" {0,3}@([A-Za-z]+)\b:?\s*(.*)")
_HEADING = re.compile(r"(#{1,3})(?: +(.*)|$)")
_MARKER = re.compile(r" {0,3}(\(?(?:[a-z]|[ivx]{2,5})\))(?: +(.*)|$)")
_FENCE = re.compile(r" {0,3}(`{3,}|~{3,})")
_AFTER_A_MARKER = re.compile(
    r"(?m)^([^\S\n]*(?:\(?(?:[a-z]|[ivx]{2,5})\)|#{1,3}|[-*+•]))(?=[^\S\n]*[^\S\n ]|(?<=•))[^\S\n]+"
)
_UNSEEN = re.compile("[\u200b\u2060\ufeff\xad]")
_DISPLAY = re.compile(
    r"\$\$|(?<!\\)\\[\[\]]|\\(?:begin|end)\{(?:equation|align|gather|multline|eqnarray)\*?\}"
)
_COMMENT = re.compile(r"<!--.*?-->", re.DOTALL)
_ENTRY = re.compile(r"[-*+] |\|")


class LineError(ValueError):
    """A fault at one line of the file."""

    def __init__(self, line: int, message: str) -> None:
        super().__init__(message)
        self.line = line


@dataclass(frozen=True, slots=True)
class Line:
    number: int
    text: str


@dataclass(frozen=True, slots=True)
class Piece:
    line: int
    word: str
    """A directive's word, or ``title``, ``text``, ``part`` or ``subpart``."""
    text: str
    below: tuple[Line, ...] = ()
    """The lines that belong to a directive, less their common indentation."""


def name_of(file: str) -> str:
    """Return the name of the question in this file."""
    return re.sub(r"[\s_]+", "-", PurePath(file).stem.strip().lower())


def is_question(source: str) -> bool:
    """Whether a Markdown file is meant as a question, and not as notes that lie in the same folder."""
    words = (found[1].lower() for line in _unfenced(source) if (found := _DIRECTIVE.fullmatch(line.text)))
    return any(word in ("input", *ITEM_WORDS) for word in words)


def pieces_of(source: str, *, as_released: bool = False) -> list[Piece]:
    """The question's pieces. ``as_released`` finds its parts as they were found for earlier exams."""
    source = _COMMENT.sub(lambda comment: "\n" * comment[0].count("\n"), source)
    source = source if as_released else _with_plain_markers(source)
    lines = _lines(source)
    open_lines = {line.number for line in _unfenced(source)}
    open_lines -= set() if as_released else _within_displays(lines, open_lines)
    for place, line in enumerate(lines):
        if (
            line.number in open_lines
            and (found := _DIRECTIVE.fullmatch(line.text))
            and (word := found[1].lower()) in ("crib", "note")
        ):
            below = _below(lines, place + 1, runs_on=word == "crib", has_parts=True)
            open_lines -= {own.number for own in below}
    markers = [line for line in lines if line.number in open_lines and _MARKER.fullmatch(line.text)]
    depths = dict(zip((line.number for line in markers), _depths(markers), strict=True))
    pieces: list[Piece] = []
    place = 0
    while place < len(lines):
        line = lines[place]
        place += 1
        live = line.number in open_lines
        if live and (found := _DIRECTIVE.fullmatch(line.text)):
            word = _word(found[1], line.number)
            below = _below(lines, place, runs_on=word == "crib", has_parts=word in ("crib", "note"))
            place += len(below)
            may_go_on = word in ("note", "hint") or (below and word in ITEM_WORDS)
            if may_go_on and place < len(lines) and _is_text(lines[place]):
                raise LineError(
                    lines[place].number,
                    f"this line could belong to the @{word} above, or be printed on the paper. "
                    "Indent it, or put an empty line above it.",
                )
            piece = Piece(line.number, word, found[2].strip(), _dedented(below))
            pieces.append(piece if word == "crib" else _with_plain_spaces(piece))
        elif live and (cure := cure_for(line.text)):
            raise LineError(line.number, f"this line would be printed on the paper. {cure}")
        elif live and (found := _HEADING.fullmatch(line.text)):
            word = ("title", "part", "subpart")[len(found[1]) - 1]
            text = (found[2] or "").strip()
            if word != "title" and (marked := _MARKER.fullmatch(text)):
                text = marked[2] or ""
            pieces.append(Piece(line.number, word, text))
        elif live and (found := _MARKER.fullmatch(line.text)):
            pieces.append(Piece(line.number, depths[line.number], found[2] or ""))
        elif pieces and pieces[-1].word in ("text", "part", "subpart"):
            last = pieces[-1]
            pieces[-1] = Piece(last.line, last.word, f"{last.text}\n{line.text}")
        elif line.text.strip():
            pieces.append(Piece(line.number, "text", line.text))
    return pieces


def expect_one_line(piece: Piece) -> None:
    """Raise ``LineError`` if anything is indented under this directive."""
    if piece.below:
        raise LineError(
            piece.below[0].number,
            f"@{piece.word} takes one line. If this is part of the question, put an empty line above it.",
        )


def _with_plain_markers(source: str) -> str:
    """``source`` with a plain space after each marker or bullet, where a word processor puts another."""
    source = _UNSEEN.sub("", source)
    source = _AFTER_A_MARKER.sub(lambda found: found[1].replace("•", "-") + " ", source)
    # Word corrects (c) to a copyright sign.
    return re.sub(r"(?ms)(^\(b\) (?:(?!^\([a-h]\)).)*?^)©[^\S\n]+(?!\d{4}|Copyright)", r"\1(c) ", source)


def _within_displays(lines: Sequence[Line], open_lines: set[int]) -> set[int]:
    """The lines that look like parts, but stand within a displayed formula."""
    found: set[int] = set()
    inside: list[Line] | None = None
    for line in lines:
        if line.number not in open_lines or not line.text or _DIRECTIVE.fullmatch(line.text):
            inside = None
        elif inside is None:
            inside = [] if len(_DISPLAY.findall(line.text)) % 2 else None
        else:
            inside.append(line)
            if _DISPLAY.search(line.text):
                found.update(within.number for within in inside if _MARKER.fullmatch(within.text))
                inside = None if len(_DISPLAY.findall(line.text)) % 2 else []
    return found


def _with_plain_spaces(piece: Piece) -> Piece:
    """A directive with a plain space for each tab or fixed space. Words to print keep theirs."""

    def plain(text: str) -> str:
        is_prose = text.lower().startswith(("ask:", "working:", " "))
        return text if is_prose else re.sub(r"(?<=\S)[^\S\n]+", " ", text)

    below = tuple(Line(line.number, plain(line.text)) for line in piece.below)
    return Piece(piece.line, piece.word, plain(piece.text), below)


def _lines(source: str) -> list[Line]:
    """Return the numbered lines, indented with plain spaces.

    Word processors and web pages put tabs and fixed spaces where an indentation is meant.
    """
    texts = (
        re.sub(r"^[\s]+", lambda gap: " " * len(gap[0].expandtabs(4)), each) for each in source.split("\n")
    )
    return [Line(number, text if text.strip() else "") for number, text in enumerate(texts, 1)]


def _unfenced(source: str) -> Iterator[Line]:
    fence = ""
    for line in _lines(source):
        found = _FENCE.match(line.text)
        if fence:
            fence = "" if found and found[1].startswith(fence) else fence
        elif found:
            fence = found[1]
        else:
            yield line


def _word(written: str, line: int) -> str:
    if (word := written.lower()) not in WORDS:
        raise LineError(
            line,
            f"@{written} is not a directive. {suggest(word, WORDS)} To print an @ at the start of a line, "
            "write \\@.",
        )
    return word


def _depths(markers: Sequence[Line]) -> Iterator[str]:
    """Yield whether each marker opens a part or a subpart.

    (i) opens the subparts, unless it follows (h) and no (ii) follows it.
    """
    written = ["(" + line.text.split()[0].lstrip("(") for line in markers]
    parts = subparts = 0
    for own, following in zip(written, [*written[1:], ""], strict=False):
        ninth = own == "(i)" and parts == 8 and following != "(ii)"
        next_subpart = subparts < 26 and own == marker(1, subparts + 1)
        if len(own) > 3 or (next_subpart and not ninth):
            subparts += 1
            yield "subpart"
        else:
            parts, subparts = parts + 1, 0
            yield "part"


def _is_text(line: Line) -> bool:
    return bool(line.text) and not any(form.fullmatch(line.text) for form in (_DIRECTIVE, _HEADING, _MARKER))


def _below(lines: Sequence[Line], start: int, *, runs_on: bool, has_parts: bool) -> Sequence[Line]:
    """Return the lines of a directive: those indented, and a list or a table straight under it.

    If it ``runs_on``, so does any text before an empty line. If it ``has_parts``, as a solution can, so
    does an indented (a) or (b).
    """
    end = start
    for place in range(start, len(lines)):
        text = lines[place].text
        if _DIRECTIVE.fullmatch(text) or (_MARKER.fullmatch(text) and not (has_parts and text[0] == " ")):
            break
        if text.startswith(" ") or (
            place == end and (_is_text(lines[place]) if runs_on else _ENTRY.match(text))
        ):
            end = place + 1
        elif text:
            break
    return lines[start:end]


def _dedented(lines: Sequence[Line]) -> tuple[Line, ...]:
    texts = dedent("\n".join(line.text for line in lines)).split("\n")
    return tuple(Line(line.number, text) for line, text in zip(lines, texts, strict=False))
