"""Reading the sheets of a workbook as text."""

import io
import struct
import zlib
from xml.parsers.expat import ExpatError
from zipfile import BadZipFile, ZipFile

from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from quizgen.files.tables.cells import BadTable, Grid, check_size, check_unpacked, number_text
from quizgen.files.tables.ods import read_ods
from quizgen.files.tables.xlsb_survey import WORKBOOK, BinarySurvey
from quizgen.files.tables.xlsx_survey import Survey

_DAMAGE = (
    *(CalamineError, BadZipFile, ExpatError, zlib.error, struct.error, EOFError, OSError),
    *(LookupError, ValueError, ArithmeticError, RuntimeError, StopIteration),
)
_XLS_CAUTION = (
    "is an old .xls workbook, in which percentages read as fractions and error cells as empty. "
    "Save it as xlsx if it has any."
)


def read_workbook(data: bytes) -> list[Grid]:
    """Every sheet of an xlsx, xlsb, ods or xls file."""
    try:
        if not data.startswith(b"PK"):
            return _grids(data, None)
        with ZipFile(io.BytesIO(data)) as archive:
            check_unpacked(sum(member.file_size for member in archive.infolist()))
            _check_sizes_are_true(archive)
            if "content.xml" in archive.namelist():
                return read_ods(archive)
            return _grids(data, BinarySurvey(archive) if WORKBOOK in archive.namelist() else Survey(archive))
    except BaseException as error:
        # A panic in calamine's Rust arrives as a class that cannot be imported, and is no Exception.
        if not isinstance(error, _DAMAGE) and type(error).__name__ != "PanicException":
            raise
        raise BadTable(
            "is damaged, has a password, or is not a spreadsheet. Save it again as xlsx or CSV, with no "
            "password."
        ) from error


def _check_sizes_are_true(archive: ZipFile) -> None:
    """Refuse a workbook whose members are not the size that they declare.

    Python stops at a member's declared size and checks its sum; calamine would unpack it all.
    """
    if archive.testzip():
        raise BadZipFile


def _grids(data: bytes, survey: Survey | BinarySurvey | None) -> list[Grid]:
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    grids = []
    for about in book.sheets_metadata:
        if about.typ != SheetTypeEnum.WorkSheet:
            continue
        corrections = survey.corrections(about.name) if survey else {}
        rows = _rows(book, about.name)
        for (row, column), text in corrections.items():
            rows.extend([] for _ in range(row - len(rows)))
            cells = rows[row - 1]
            cells.extend([""] * (column - len(cells)))
            cells[column - 1] = text
        hidden = about.visible != SheetVisibleEnum.Visible
        grids.append(Grid(rows, about.name, hidden=hidden, caution="" if survey else _XLS_CAUTION))
    return grids


def _rows(book: CalamineWorkbook, name: str) -> list[list[str]]:
    sheet = book.get_sheet_by_name(name)
    if sheet.start is None or sheet.end is None:
        return []
    height, width = (last + 1 for last in sheet.end)
    check_size(height, width, height * width)
    rows = []
    for cells in sheet.iter_rows():
        row = [cell.strip() if type(cell) is str else _text(cell) for cell in cells]
        rows.append(row if len(row) == width else [""] * (width - len(row)) + row)
    return rows


def _text(cell: object) -> str:
    """Return a cell as text. Dates and times come out in ISO form, which is never read as a number."""
    if isinstance(cell, bool):
        return str(cell).upper()
    return number_text(cell) if isinstance(cell, float) else str(cell)
