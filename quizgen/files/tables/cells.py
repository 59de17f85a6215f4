"""What every kind of table shares: cells as text, and the limits on their number."""

import re
from dataclasses import dataclass
from decimal import Decimal

from quizgen import limits

FORMULA_START = re.compile(r"'*[=+\-@\t\r]")
"""Text that a spreadsheet would run. In a CSV file it is guarded by one more apostrophe."""


class BadTable(Exception):
    """A cause and a cure, to which the reader adds the file's name."""


class NumberCell(str):
    """A workbook's number, written with a point. Its point is a decimal mark whatever the paper's is."""

    __slots__ = ()


class FormattedId(str):
    """A whole number as a format such as ``"S"00000`` shows it."""

    stored: str
    """Its digits alone."""


@dataclass(frozen=True)
class Grid:
    """One sheet's cells as trimmed text. Row 1 is ``rows[0]``, and rows may differ in length."""

    rows: list[list[str]]
    sheet: str = ""
    separator: str = ""
    hidden: bool = False
    caution: str = ""
    """What had to be guessed or could not be seen, for the user to check."""


def formatted_id(shown: str, stored: str) -> str:
    cell = FormattedId(shown)
    cell.stored = stored
    return cell


def number_text(number: float, *, percentage: bool = False) -> str:
    """A stored number at the 15 figures that a spreadsheet keeps.

    >>> number_text(1001.0), number_text(0.1 + 0.2), number_text(0.089, percentage=True)
    ('1001', '0.3', '8.9%')
    """
    text = f"{number:.15g}"
    if percentage:
        return NumberCell(f"{Decimal(text).scaleb(2):f}%")
    return NumberCell(text) if "." in text else text


def check_size(rows: int, columns: int, cells: int) -> None:
    """Refuse a table beyond the limits."""
    for count, limit, what in (
        (rows, limits.ROWS, "rows"),
        (columns, limits.COLUMNS, "columns"),
        (cells, limits.CELLS, "cells"),
    ):
        if count > limit:
            raise BadTable(
                f"has more than {limit:,} {what}, which is the limit. Delete any stray cells far below or "
                "to the right of the table, or split the file."
            )


def check_unpacked(size: int) -> None:
    """Refuse a workbook that swells beyond the limit."""
    if size > limits.UNPACKED_BYTES:
        raise BadTable(
            f"unpacks to more than {limits.UNPACKED_BYTES // 10**6} MB, which is the limit. "
            "Copy the table alone into a new workbook, or save it as CSV."
        )
