"""A document as the files that Typst compiles.

Typst remembers the layout of whatever it has set before, in the same place and the same style. So
``calls.typ`` gives every call one place, and nothing that names the candidate is in a style: the
footer looks it up.
"""

from collections.abc import Iterable
from functools import lru_cache
from pathlib import Path

from quizgen.question.blocks import Figure, Table
from quizgen.question.datasheet import DataSection
from quizgen.question.text import Text
from quizgen.render.documents import FOLIO, Document, data_calls
from quizgen.render.fitting import MARGIN, SHORT_VALUE, Sheet, columns
from quizgen.render.flow import Argument, Call
from quizgen.render.markup import printable
from quizgen.render.typst.markup import TypstMarkup
from quizgen.render.typst.maths import string

Source = dict[str, bytes]
"""Files by name; ``main.typ`` is the one compiled."""
_USUAL_VALUE = 5
"""Characters: four figures and a point."""
IMPORT = '#import "page.typ": *\n'


def typst_source(document: Document) -> Source:
    writer = _writer(document.sheet)
    parts = {f"part-{n}.typ": writer.file(calls) for n, calls in enumerate(document.parts)}
    if document.data:
        parts["data.typ"] = _data_sheet(document.data, document.sheet)
    page = "a4" if document.sheet.page == "a4" else "us-letter"
    language = document.sheet.language
    margins = f"#set page(margin: {document.sheet.margin}pt)\n" if document.sheet.margin else ""
    margins += "#set par(leading: 0.54em)\n" if document.sheet.compact else ""
    main = (
        f'#show: pages.with("{page}", {MARGIN}pt, {document.sheet.size}pt, '
        f"{string(printable(document.title))}, {string(document.banner)}, "
        f"{string(language.code)}, {string(printable(language.wording(FOLIO)))})\n"
        f"{margins}#owner({writer.argument(document.footer)})\n"
        + "".join(f'#include "{name}"\n' for name in parts)
    )
    return {**fragment(main), **parts}


def fragment(markup: str) -> Source:
    """The source of any markup, with the page template's functions at hand."""
    return {"main.typ": (IMPORT + markup).encode()}


@lru_cache(maxsize=64)
def _data_sheet(sections: tuple[DataSection, ...], sheet: Sheet) -> bytes:
    return _writer(sheet).file(data_calls(sections, sheet))


class _Writer:
    def __init__(self, sheet: Sheet) -> None:
        self._sheet = sheet
        self._markup = TypstMarkup(sheet)
        self._unmeasured = [TypstMarkup(sheet, longest_value=n) for n in range(SHORT_VALUE + 1)]
        self._fixed = lru_cache(maxsize=8192)(lambda source: f"[{self._markup.text(Text(source))}]")
        self._literal = lru_cache(maxsize=8192)(lambda words: f"[{self._markup.text(words)}]")

    def file(self, calls: Iterable[Call]) -> bytes:
        each = ",\n".join([string(self._call(call).removeprefix("#")) for call in calls])
        return f'#import "calls.typ": run\n#run({each})'.encode()

    def _call(self, call: Call) -> str:
        write = self._working if call.name == "working" else self.argument
        return f"#{call.name}({', '.join(map(write, call.arguments))})"

    def _working(self, value: Argument) -> str:
        """Return a crib's working as an argument, with its formulas unmeasured where that is safe.

        Most of a crib's time goes on its formulas, and these have the whole line to themselves.
        """
        if isinstance(value, Text) and not any(number.exponent for number in value.values):
            longest = max([_USUAL_VALUE, *(len(number.text) for number in value.values)])
            if longest <= SHORT_VALUE:
                return f"[{self._unmeasured[longest].text(value)}]"
        return self.argument(value)

    def argument(self, value: Argument) -> str:
        if isinstance(value, str):
            return self._literal(value) if value else "none"
        if isinstance(value, int):
            return str(value)
        if isinstance(value, Text):
            if not value.source:
                return "none"
            return (
                f"[{self._markup.text(value)}]"
                if value.values or value.pictures
                else self._fixed(value.source)
            )
        if isinstance(value, list):
            return f"[{''.join(map(self._call, value))}]"
        if isinstance(value, Figure):
            return self._markup.image(value)
        if isinstance(value, Path):
            return string(value.name)
        return self._table(value)

    def _table(self, table: Table) -> str:
        rows = [[self._markup.text(cell, inline=True) for cell in row] for row in (table.header, *table.rows)]
        return self._markup.cells(*columns(table, self._sheet), rows)


_writer = lru_cache(maxsize=16)(_Writer)
