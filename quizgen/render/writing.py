"""Blocks for documents that the program writes itself, in which people's words must stay words."""

from collections.abc import Iterable, Sequence

from quizgen.question.blocks import Paragraph, Table
from quizgen.question.text import Text, Value
from quizgen.render.markup import literal


def prose(source: str, *words: str) -> Paragraph:
    """Markdown whose gaps are filled, in order, by ``words`` that are never read as markup."""
    return Paragraph(Text(source, tuple(Value(word, is_number=False) for word in words)))


def table(header: Sequence[str], rows: Iterable[Sequence[str | Text]]) -> Table:
    """A table whose header is Markdown. A cell that is a string is never read as markup."""
    cells = (tuple(literal(cell) if isinstance(cell, str) else cell for cell in row) for row in rows)
    return Table(tuple(map(Text, header)), tuple(cells), Text(""))
