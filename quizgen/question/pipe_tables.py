"""Finding the pipe tables in a text, for those who need their cells: blanks, and a student's data."""

import re
from collections.abc import Iterator

from quizgen.question.blocks import Table
from quizgen.question.spans import spans
from quizgen.question.text import GAP, Text

_TABLE = re.compile(
    r"^(?P<header> {0,3}[^\s>][^\n]*)\n"
    r"(?=[^\n]*\|) {0,3}\|? *:?-+:? *(?:\| *:?-+:? *)*\|? *"
    r"(?P<rows>(?:\n[^\n]*\|[^\n]*)*)$",
    re.MULTILINE,
)
_CELL = re.compile(r"(?:\\.|[^|\\])*")


def split_at_tables(text: Text) -> Iterator[Text | Table]:
    r"""Cut ``text`` into its tables and the words between them. Each piece keeps its values and pictures.

    >>> words, table = split_at_tables(Text("See:\n\n| a | $|b|$ |\n|---|---|\n| 1 |"))
    >>> words.source, [cell.source for cell in (*table.header, *table.rows[0])]
    ('See:', ['a', '$|b|$', '1', ''])
    """
    cutter, done = _Cutter(text), 0
    for found in _TABLE.finditer(cutter.masked):
        if (before := cutter.piece(done, found.start())).source:
            yield before
        header, rows = cutter.cells(*found.span("header")), []
        for line in re.finditer("[^\n]+", found["rows"]):
            cells = cutter.cells(found.start("rows") + line.start(), found.start("rows") + line.end())
            if len(cells) > len(header) and any("[[" in cell.source for cell in cells):
                raise ValueError(f"a row of the table has more cells than its header's {len(header)}.")
            rows.append((*cells, *[Text("")] * len(header))[: len(header)])
        yield Table(header, tuple(rows), Text(""))
        done = found.end()
    if (after := cutter.piece(done, len(text.source))).source:
        yield after


class _Cutter:
    def __init__(self, text: Text) -> None:
        self._text = text
        self._gaps = [gap.start() for gap in GAP.finditer(text.source)]
        self._pictures: list[int] = []
        self.masked = ""
        """The source with its formulas and pictures blotted out, since a bar in one ends no cell."""
        for kind, opening, body, closing in spans(text.source):
            if kind == "picture":
                self._pictures.append(len(self.masked))
            self.masked += body if kind == "words" else "x" * len(opening + body + closing)

    def piece(self, start: int, end: int) -> Text:
        values = zip(self._gaps, self._text.values, strict=False)
        pictures = zip(self._pictures, self._text.pictures, strict=False)
        return Text(
            self._text.source[start:end].strip(),
            tuple(value for place, value in values if start <= place < end),
            tuple(picture for place, picture in pictures if start <= place < end),
        )

    def cells(self, start: int, end: int) -> tuple[Text, ...]:
        line = self.masked[start:end].rstrip()
        end = start + len(line)
        start += line.index("|") + 1 if line.lstrip().startswith("|") else 0
        cells = []
        while start < end and (cell := _CELL.match(self.masked, start, end)):
            cells.append(self.piece(*cell.span()))
            start = cell.end() + 1
        return tuple(cells)
