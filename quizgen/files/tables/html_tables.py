"""Reading the tables of a web page, or of Excel 2003's XML. Systems export both under the name .xls."""

import re
from html.parser import HTMLParser

from quizgen import limits
from quizgen.files.tables.cells import Grid, NumberCell, check_size

_START = re.compile(
    r"\s*<(?:!doctype|\?xml|!--|html|head|meta|body|table|style|div|p|h[1-6])\b", re.IGNORECASE
)
_ROWS, _CELLS = ("tr", "row"), ("td", "th", "cell")


def is_markup(text: str) -> bool:
    return bool(_START.match(text))


def read_markup(text: str, caution: str) -> list[Grid]:
    """Each table's cells."""
    parser = _Tables()
    parser.feed(text)
    parser.close()
    parser.end_cell()
    return [Grid(rows, str(number), caution=caution) for number, rows in enumerate(parser.tables, 1)]


class _Tables(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.tables: list[list[list[str]]] = []
        self._pieces: list[str] | None = None
        self._kind: type[str] = str
        self._width = 1
        self._cells = 0
        self._covered: dict[int, int] = {}
        """By column, the last row that a cell from above reaches."""

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag == "table":
            self.end_cell()
            self.tables.append([])
            self._covered = {}
        elif tag in _ROWS and self.tables:
            self.end_cell()
            self.tables[-1].append([])
            check_size(len(self.tables[-1]), 0, 0)
        elif tag in _CELLS and self.tables and self.tables[-1]:
            self.end_cell()
            self._start_cell(
                {key: int(text) for key, text in attrs if text and text.isdecimal() and len(text) < 9}
            )
        elif tag in ("br", "p", "div"):
            self.handle_data(" ")
        elif tag == "sup":
            # Without it, 10<sup>3</sup> would read as 103.
            self.handle_data("^")
        elif ("ss:type", "Number") in attrs:
            self._kind = NumberCell

    def handle_endtag(self, tag: str) -> None:
        if tag in (*_CELLS, *_ROWS, "table"):
            self.end_cell()

    def handle_data(self, data: str) -> None:
        if self._pieces is not None:
            self._pieces.append(data)

    def _start_cell(self, given: dict[str, int]) -> None:
        rows = self.tables[-1]
        column = max(len(rows[-1]), given.get("ss:index", 1) - 1)
        while self._covered.get(column, 0) >= len(rows):
            column += 1
        self._width = max(1, given.get("colspan", 1 + given.get("ss:mergeacross", 0)))
        self._cells += column + self._width - len(rows[-1])
        if column + self._width > limits.COLUMNS or self._cells > limits.CELLS:
            check_size(0, column + self._width, self._cells)
        if (height := given.get("rowspan", 1)) > 1:
            self._covered |= dict.fromkeys(range(column, column + self._width), len(rows) + height - 1)
        rows[-1] += [""] * (column - len(rows[-1]))
        self._pieces, self._kind = [], str

    def end_cell(self) -> None:
        if self._pieces is not None:
            text = self._kind(" ".join("".join(self._pieces).split()))
            self.tables[-1][-1] += [text] + [""] * (self._width - 1)
            self._pieces = None
