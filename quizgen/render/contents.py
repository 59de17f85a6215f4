"""All the words and pictures of a document, for those who check them."""

from collections.abc import Iterable, Iterator

from quizgen.question.blocks import Figure, Table
from quizgen.question.text import Text
from quizgen.render.documents import Document, data_calls
from quizgen.render.flow import Argument, Call


def contents(document: Document) -> Iterator[Text | str | Figure]:
    """Yield a document's texts and figures. A ``str`` is printed as it is."""
    for calls in (*document.parts, data_calls(document.data, document.sheet)):
        yield from _within(calls)


def _within(values: Iterable[Argument | Call]) -> Iterator[Text | str | Figure]:
    for value in values:
        if isinstance(value, Text):
            yield value
            yield from value.pictures
        elif isinstance(value, str | Figure):
            yield value
        elif isinstance(value, Table):
            yield from _within(cell for row in (value.header, *value.rows) for cell in row)
        elif isinstance(value, list):
            yield from _within(value)
        elif isinstance(value, Call):
            yield from _within(value.arguments)
