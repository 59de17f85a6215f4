"""Reading CSV and its relatives, whatever their separator."""

import csv
import io
import re
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import islice

from quizgen import limits
from quizgen.files.tables.cells import FORMULA_START, BadTable, Grid, check_size

# The comma is last because it also stands inside numbers and names.
_SEPARATORS = "\t;|,"
_DECLARED = re.compile(r'"?sep=([^\w\r\n"])"?[,;\t]*(?=[\r\n])', re.IGNORECASE)
_HEAD_CHARACTERS = 200_000
_HEAD_ROWS = 40


def read_delimited(text: str, caution: str, rate: Callable[[list[str]], int]) -> Grid:
    """The cells of a text file, split by the separator that gives the best header by ``rate``."""
    if text.startswith("```"):
        text = re.sub(r"(?m)^```\w*(?=\r?$)", "", text)
    if declared := _DECLARED.match(text):
        separator, text = declared[1], text[declared.end() :]
    else:
        head = text[:_HEAD_CHARACTERS].encode()
        separator = max(_SEPARATORS, key=lambda candidate: _fit(head, candidate, rate))
    lines = max(text.count("\n"), text.count("\r"))
    check_size(lines, 0, lines + text.count(separator))
    dressed = "'" in text or '="' in text
    data = text.encode()
    del text
    rows = _rows(data, separator)
    check_size(len(rows), max(map(len, rows), default=0), 0)
    if dressed:
        for row in rows:
            row[:] = [_undress(cell) if cell[:1] in "'=" else cell for cell in row]
    return Grid(rows, separator=separator, caution=caution)


def _split(data: bytes, separator: str, *, strict: bool = False) -> Iterator[list[str]]:
    lines = io.TextIOWrapper(io.BytesIO(data), encoding="utf-8", newline="")
    for row in csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=strict):
        yield list(map(str.strip, row))


def _fit(head: bytes, separator: str, rate: Callable[[list[str]], int]) -> tuple[int, int, bool]:
    rows: list[list[str]] = []
    with suppress(csv.Error):
        rows.extend(islice(filter(any, _split(head, separator)), _HEAD_ROWS))
    widths = Counter(len(row) for row in rows if len(row) > 1)
    best = max((rate(row) for row in rows if len(row) <= limits.COLUMNS), default=0)
    return best, widths.total(), not widths and separator == ","


def _rows(data: bytes, separator: str) -> list[list[str]]:
    rows: list[list[str]] = []
    with suppress(csv.Error):
        rows.extend(_split(data, separator, strict=True))
        return rows
    # A stray quote is harmless unless it swallows the rows below it.
    sound = len(rows)
    rows.clear()
    swallowed = re.compile(rf"[\r\n][^\r\n{re.escape(separator)}]*{re.escape(separator)}")
    with suppress(csv.Error):
        for row in _split(data, separator):
            if len(rows) >= sound and any(map(swallowed.search, row)):
                break
            rows.append(row)
        else:
            return rows
    raise BadTable(
        f'row {len(rows) + 1} has a quotation mark (") that is never closed, or a cell far beyond '
        f"{limits.ANSWER_LENGTH:,} characters. Correct that row."
    )


def _undress(cell: str) -> str:
    """Undo the two ways of keeping a cell as text: '=1+1 and ="007"."""
    if cell.startswith("'") and FORMULA_START.match(cell):
        return cell[1:].strip()
    return quoted[1] if (quoted := re.fullmatch(r'="([0-9]+)"', cell)) else cell
