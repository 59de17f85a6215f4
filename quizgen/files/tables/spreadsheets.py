"""Writing a table as CSV or xlsx, so that text stays text and numbers stay numbers."""

import csv
import io
import math
import re
from collections.abc import Iterable, Sequence
from datetime import datetime
from decimal import Decimal
from pathlib import Path

from quizgen.errors import QuizgenError
from quizgen.files.atomic import write_whole
from quizgen.files.tables.cells import FORMULA_START

Cell = str | float | Decimal | None

_NEGATIVE_NUMBER = re.compile(r"-[0-9]+(?:\.[0-9]+)?(?:[eE][-+]?[0-9]+)?")
_XLSX_ROWS = 1_048_576


def write_table(
    path: Path,
    header: Sequence[str],
    rows: Iterable[Sequence[Cell]],
    *,
    widths: Sequence[float] | None = None,
    private: bool = False,
) -> None:
    """Write CSV or xlsx, by the suffix of ``path``, in one step.

    In xlsx, ``widths`` are the columns' in characters, and text wraps within them.
    """
    write_whole(path, table_bytes(path, header, rows, widths), private=private)


def table_bytes(
    path: Path, header: Sequence[str], rows: Iterable[Sequence[Cell]], widths: Sequence[float] | None = None
) -> bytes:
    """What ``write_table`` would write."""
    suffix = path.suffix.lower()
    if suffix not in (".csv", ".xlsx"):
        raise QuizgenError(f"{path}: a table is written as CSV or xlsx. End the name with .csv or .xlsx.")
    return _csv(header, rows) if suffix == ".csv" else _xlsx(path, header, rows, widths)


def _csv(header: Sequence[str], rows: Iterable[Sequence[Cell]]) -> bytes:
    out = io.StringIO()
    writer = csv.writer(out)
    writer.writerow(map(_csv_cell, header))
    writer.writerows(map(_csv_cell, row) for row in rows)
    text = out.getvalue()
    # Excel needs the mark to see UTF-8; other programs are happier without it.
    return text.encode("ascii" if text.isascii() else "utf-8-sig", errors="replace")


def _csv_cell(cell: Cell) -> str | float | None:
    if isinstance(cell, str):
        return "'" + cell if FORMULA_START.match(cell) and not _NEGATIVE_NUMBER.fullmatch(cell) else cell
    if isinstance(cell, float) and cell.is_integer():
        return int(cell)
    return f"{cell:f}" if isinstance(cell, Decimal) else cell


def _xlsx(
    path: Path, header: Sequence[str], rows: Iterable[Sequence[Cell]], widths: Sequence[float] | None
) -> bytes:
    from xlsxwriter import Workbook

    out = io.BytesIO()
    book = Workbook(out, {"in_memory": True})
    # A fixed date, so that the same table gives the same bytes.
    book.set_properties({"created": datetime(2000, 1, 1)})
    sheet = book.add_worksheet()
    layout = {"valign": "top", "text_wrap": widths is not None}
    text, number = book.add_format({**layout, "num_format": "@"}), book.add_format(layout)
    bold = book.add_format({**layout, "bold": True, "bottom": 1})
    sheet.freeze_panes(1, 0)
    for column, name in enumerate(header):
        width = widths[column] if widths and column < len(widths) else max(12, len(name) + 2)
        # The column's format covers its empty cells, where Excel would turn a typed 1/2 into a date.
        sheet.set_column(column, column, width, text)
        sheet.write_string(0, column, inert(name), bold)
    for index, row in enumerate(rows, 1):
        if index >= _XLSX_ROWS:
            raise QuizgenError(f"{path}: has more rows than a workbook holds. Write it as CSV.")
        for column, cell in enumerate(row):
            if cell is None or cell == "":
                continue
            if isinstance(cell, str) or not math.isfinite(cell):
                # Excel shows long text in a text-formatted cell as ####.
                sheet.write_string(index, column, inert(str(cell)), text if len(str(cell)) < 256 else number)
            else:
                sheet.write_number(index, column, float(cell), number)
    book.close()
    return out.getvalue()


def inert(text: str) -> str:
    """Return text that xlsxwriter will write as text.

    xlsxwriter copies text of the form <r>…</r> into the file as markup; a space prevents that.
    """
    text = text.encode(errors="replace").decode()
    return text + " " if text.startswith("<r>") and text.endswith("</r>") else text
