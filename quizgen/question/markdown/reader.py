"""From the text of a Markdown question to a template."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from typing import Any

from quizgen import limits
from quizgen.errors import TemplateError, suggest
from quizgen.question.datasheet import DataSection
from quizgen.question.markdown import matched, numbers
from quizgen.question.markdown.examples import read_example
from quizgen.question.markdown.inputs import read_input, read_table
from quizgen.question.markdown.lab import read_match, read_measured
from quizgen.question.markdown.pieces import ITEM_WORDS, LineError, Piece, expect_one_line, name_of, pieces_of
from quizgen.question.markdown.running import Run, Statement, placed
from quizgen.question.markdown.teaching import read_hint, read_notation, read_teaching, without_hint
from quizgen.question.page import Page
from quizgen.question.question import Question
from quizgen.question.template import NAME, Example, Template
from quizgen.question.text import GAP

FORMAT = 1

_NAMING: dict[str, Callable[[Piece], tuple[str, Statement]]] = {
    "let": numbers.read_let,
    "printed": numbers.read_printed,
    "answer": numbers.read_answer,
    "measured": read_measured,
    "match": read_match,
    "select": matched.read_select,
    "word": matched.read_word,
    "expression": matched.read_expression,
    "prose": matched.read_prose,
}


def markdown_template(source: str, file: str) -> Template:
    """The template that ``source`` states. ``file`` names it, and its pictures are sought beside it."""
    name = name_of(file)
    if not NAME.fullmatch(name):
        raise TemplateError(
            f"{file}: a question is named after its file. Use letters a to z, digits and hyphens."
        )
    if len(source) > limits.QUESTION_LENGTH:
        raise TemplateError(
            f"{file}: over {limits.QUESTION_LENGTH:,} characters. Split it into several questions."
        )
    try:
        today = _read(pieces := pieces_of(source), file, name)
    except LineError as error:
        raise TemplateError(f"{file}, line {error.line}: {error}") from None
    with suppress(LineError):
        if (released := pieces_of(source, as_released=True)) != pieces:
            return replace(today, as_released=_read(released, file, name).write)
    return today


def _read(pieces: list[Piece], file: str, name: str) -> Template:
    reader = _Reader(file)
    for piece in pieces:
        reader.take(piece)
    return reader.template(name)


class _Reader:
    def __init__(self, file: str) -> None:
        self._file = file
        self._settings: dict[str, str] = {}
        self._teaching: dict[str, Any] = {}
        self._statements: list[Statement] = []
        self._data: list[tuple[str, list[Callable[[Page], None]]]] = []
        self._lines: dict[str, int] = {}
        """Where each name is declared."""
        self._words: dict[str, tuple[str, ...]] = {}
        self._answers: list[str] = []
        self._asks = False
        self._examples: list[Example] = []

    def take(self, piece: Piece) -> None:
        if piece.word in ("title", "topic", "format", "fixed", "source"):
            self._setting(piece)
        elif piece.word in ("method", "minutes", "level", "note"):
            if piece.word in self._teaching:
                raise LineError(piece.line, f"@{piece.word} is given twice. Keep one.")
            self._teaching[piece.word] = read_teaching(piece)
        elif piece.word == "notation":
            self._teaching.setdefault("notation", {}).update(read_notation(piece))
        elif piece.word == "example":
            self._examples.append(read_example(piece))
        elif piece.word == "data":
            if not piece.text or piece.below:
                raise LineError(
                    piece.line, "@data takes a title. The section's text follows after an empty line."
                )
            self._data.append((piece.text, []))
        elif self._data:
            if piece.word != "text":
                raise LineError(piece.line, "only text can follow @data. Move the data sheet to the end.")
            self._expect_known_gaps(piece, {})
            self._data[-1][1].append(placed(lambda page: page.text(piece.text), self._file, piece.line))
        else:
            piece, hint = without_hint(piece)
            self._add(piece, self._statement(piece))
            if hint:
                self._add(hint, read_hint(hint, item=next(reversed(self._lines))))

    def _add(self, piece: Piece, statement: Statement) -> None:
        self._expect_known_gaps(piece, self._lines)
        self._statements.append(placed(lambda run: statement(run), self._file, piece.line))

    def template(self, name: str) -> Template:
        if not self._settings.get("title"):
            raise LineError(
                1, "the question needs a title. Start the file with a line such as '# A steel tie'."
            )
        if not self._asks:
            raise LineError(
                1, "the question asks nothing. Add a line such as '@answer A [m^2] = b*d (1 mark)'."
            )
        statements, words = tuple(self._statements), self._words

        def write(q: Question) -> None:
            run = Run(q, words)
            for statement in statements:
                statement(run)

        return Template(
            name,
            self._settings["title"],
            self._settings.get("topic") or "general",
            tuple(self._section(*section) for section in self._data),
            placed(lambda q: write(q), self._file, 1),
            fixed="fixed" in self._settings,
            examples=tuple(self._examples),
            source=self._settings.get("source", ""),
            **self._teaching,
        )

    def _section(self, title: str, texts: list[Callable[[Page], None]]) -> DataSection:
        def write(page: Page) -> None:
            for text in texts:
                text(page)

        return DataSection(title, placed(lambda page: write(page), self._file, 1))

    def _setting(self, piece: Piece) -> None:
        if piece.word in self._settings:
            cure = "Start a part with (a), or with ##." if piece.word == "title" else "Keep one."
            raise LineError(piece.line, f"the {piece.word} is given twice. {cure}")
        expect_one_line(piece)
        if piece.word == "format" and piece.text != str(FORMAT):
            raise LineError(piece.line, f"this quizgen reads questions of format {FORMAT}. Upgrade quizgen.")
        self._settings[piece.word] = piece.text

    def _statement(self, piece: Piece) -> Statement:
        text = piece.text.strip("\n").rstrip()
        match piece.word:
            case "text":
                return lambda run: run.q.text(text)
            case "part":
                return lambda run: run.q.part(text)
            case "subpart":
                return lambda run: run.q.subpart(text)
            case "crib":
                words = "\n".join([text, *(line.text for line in piece.below)]).strip()
                if not words:
                    raise LineError(piece.line, "@crib has no text. Indent the solution under it.")
                return lambda run: run.q.text(words, crib=True)
            case "hint":
                return read_hint(piece)
            case "require":
                expect_one_line(piece)
                test, _, why = (part.strip() for part in text.partition(":"))
                return placed(lambda run: run.q.require(run.holds(test), why), self._file, piece.line)
            case "input" | "table":
                earlier = self._lines.keys() - self._words.keys()
                inputs = read_input(piece, earlier) if piece.word == "input" else read_table(piece)
                for name, values in inputs.names.items():
                    self._declare(name, piece)
                    if values:
                        self._words[name] = values
                return inputs.statement
            case "choice":
                name, statement = matched.read_choice(piece, self._answers)
            case word:
                name, statement = _NAMING[word](piece)
        self._declare(name, piece)
        self._asks |= piece.word in ITEM_WORDS
        if piece.word in ("answer", "measured"):
            self._answers.append(name)
        return statement

    def _declare(self, name: str, piece: Piece) -> None:
        if name in self._lines:
            raise LineError(
                piece.line, f"'{name}' is already a name, on line {self._lines[name]}. Rename one."
            )
        self._lines[name] = piece.line

    def _expect_known_gaps(self, piece: Piece, names: dict[str, int]) -> None:
        for line, text in _numbered(piece):
            for gap in GAP.finditer(text):
                if gap[1] not in names:
                    cure = suggest(gap[1], names) if names else "Declare it with @input, above this line."
                    where = "the data sheet is the same for everyone" if self._data else "it has no value yet"
                    raise LineError(
                        line, f"{gap[0]} cannot be filled: {where}. {'' if self._data else cure}".strip()
                    )


def _numbered(piece: Piece) -> Iterator[tuple[int, str]]:
    yield from enumerate(piece.text.split("\n"), piece.line)
    yield from ((line.number, line.text) for line in piece.below)
