"""The one place that reads a table, as people save them: CSV, TSV, xlsx, xlsb, ods, xls or HTML."""

import re
import unicodedata
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import lru_cache
from itertools import islice
from pathlib import Path

from quizgen.errors import QuizgenError
from quizgen.files.bundles import TABLE_SUFFIXES, file_bytes, is_zip, members
from quizgen.files.tables.cells import BadTable, Grid
from quizgen.files.tables.decoding import decode, is_encoding
from quizgen.files.tables.delimited import read_delimited
from quizgen.files.tables.html_tables import is_markup, read_markup

_WORKBOOK_MARKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_TITLE_ROWS = 30


@dataclass(frozen=True)
class Table:
    """A sheet's header and the rows below it. ``header`` is empty if none was found."""

    place: str
    """The file, and the sheet if there are several, for messages."""
    header: list[str]
    grid: Grid
    first_row: int

    def rows(self) -> Iterator[tuple[int, list[str]]]:
        """Each row that holds anything, with its number, and at least as wide as the header."""
        header, width = self.header, len(self.header)
        for number, row in enumerate(islice(self.grid.rows, self.first_row - 1, None), self.first_row):
            if any(row) and row != header:
                yield number, row if len(row) >= width else row + [""] * (width - len(row))


def heading(text: str) -> str:
    """A column's name without its case, spacing and punctuation.

    >>> heading(" Student_ID: ")
    'student id'
    """
    return " ".join(re.findall(r"[^\W_]+", unicodedata.normalize("NFKC", text).casefold()))


def check_encoding(encoding: str | None) -> None:
    if encoding is not None and not is_encoding(encoding):
        raise QuizgenError(
            f"There is no encoding '{encoding}'. Give one such as utf-8, cp1252 or iso-8859-2."
        )


def read_tables(
    path: Path,
    rate: Callable[[list[str]], int],
    *,
    encoding: str | None = None,
    read: Callable[[], bytes] | None = None,
) -> list[Table]:
    """Every sheet that holds anything, with hidden sheets last.

    ``rate`` says how much a row looks like the header, 0 for not at all. The best of the first rows is
    the header, and any rows above it are titles. ``read`` gives the content of a file that is in a zip.
    """
    check_encoding(encoding)
    try:
        data = read() if read else file_bytes(path)
        grids = [grid for grid in _read_grids(data, rate, encoding) if any(map(any, grid.rows))]
    except BadTable as error:
        raise QuizgenError(f"{path}: {error}") from error
    if not grids:
        raise QuizgenError(f"{path}: is empty. Check that this is the right file, and that it was saved.")
    return [
        find_header(grid, f"{path}, sheet '{grid.sheet}'" if len(grids) > 1 else str(path), rate)
        for grid in sorted(grids, key=lambda grid: grid.hidden)
    ]


def overflow(table: Table, number: int) -> QuizgenError:
    """The error for a row that a separator inside a cell has split."""
    return QuizgenError(
        f"{table.place}, row {number}: has more cells than the header, so a decimal comma or a comma in "
        'text may have split one. Put such a cell in quotes ("45,8"), or save the sheet as xlsx.'
    )


def _read_grids(data: bytes, rate: Callable[[list[str]], int], encoding: str | None) -> list[Grid]:
    if is_zip(data):
        data = _only_table(data)
    if data.startswith(_WORKBOOK_MARKS):
        from quizgen.files.tables.workbooks import read_workbook

        return read_workbook(data)
    text, caution = decode(data, encoding)
    if not is_markup(text):
        return [read_delimited(text, caution, rate)]
    if not (grids := read_markup(text, caution)):
        raise BadTable("is a web page with no table in it. Put its content in a CSV file or a workbook.")
    return grids


def _only_table(data: bytes) -> bytes:
    """Return the one table in a zip, which is how Google Forms downloads its sheet."""
    tables = (member.read() for member in members(data) if member.name.suffix.lower() in TABLE_SUFFIXES)
    if len(found := list(islice(tables, 2))) != 1:
        raise BadTable("is a zip that does not hold just one table. Unpack it, and give the right file.")
    return found[0]


def find_header(grid: Grid, place: str, rate: Callable[[list[str]], int]) -> Table:
    """The table whose header is the best of the first rows by ``rate``."""
    filled = islice(((index, row) for index, row in enumerate(grid.rows) if any(row)), _TITLE_ROWS)
    rating, index = max(((rate(row), index) for index, row in filled), key=lambda rated: rated[0])
    return Table(place, grid.rows[index], grid, index + 2) if rating else Table(place, [], grid, 1)


_PLAIN_LETTERS = str.maketrans({"ı": "i", "ł": "l", "ø": "o", "æ": "ae", "đ": "d"})


@lru_cache(maxsize=4096)
def bare(text: str) -> str:
    """A heading without its case, punctuation and accents.

    >>> bare("Numéro d’identification")
    'numero d identification'
    """
    letters = unicodedata.normalize("NFKD", text[:200].casefold().translate(_PLAIN_LETTERS))
    return heading(re.sub("[\u0300-\u036f]", "", letters))
