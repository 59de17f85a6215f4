"""What calamine does not tell of an xlsb file: its size before it is loaded, formats and errors."""

import struct
from collections.abc import Iterator
from zipfile import ZipFile

from quizgen import limits
from quizgen.files.tables.cells import check_size, check_unpacked
from quizgen.files.tables.number_formats import BUILT_IN, NumberFormat, number_format
from quizgen.files.tables.xlsx_survey import events, linked_member

WORKBOOK = "xl/workbook.bin"

# The types of record.
_ROW, _SHORT_NUMBER, _SHARED_STRING, _STRING_ITEM, _FORMAT, _STYLE, _SHEET = 0, 2, 7, 19, 44, 47, 156
_BEGIN_CELL_STYLES, _END_CELL_STYLES = 617, 618
_FILLED, _NUMBERS, _ERRORS = range(2, 12), (2, 5, 9), (3, 11)


class BinarySurvey:
    """Looks over each sheet of a binary workbook, and refuses one too large to load."""

    def __init__(self, archive: ZipFile) -> None:
        self._archive = archive
        self._members = {name.lower(): name for name in archive.namelist()}
        self._formats = self._read_formats()
        self._lengths = [
            len(body) // 2 for kind, body in self._records("xl/sharedStrings.bin") if kind == _STRING_ITEM
        ]
        self._cells = self._characters = 0
        targets = {
            link["Id"]: linked_member(link)
            for tag, link in events(archive, "xl/_rels/workbook.bin.rels")
            if tag == "Relationship" and isinstance(link, dict)
        }
        self._sheets = {}
        for kind, body in self._records(WORKBOOK):
            if kind == _SHEET:
                link_id, rest = _string(body[8:])
                self._sheets[_string(rest)[0]] = targets[link_id]

    def corrections(self, sheet: str) -> dict[tuple[int, int], str]:
        """The text of each cell that calamine would give wrongly, by row and column from 1."""
        corrected = {}
        row = rows = columns = 0
        for kind, body in self._records(self._sheets[sheet]):
            if kind == _ROW:
                row = _whole(body[:4]) + 1
            elif kind in _FILLED:
                column = _whole(body[:4]) + 1
                if row > rows or column > columns:
                    rows, columns = max(rows, row), max(columns, column)
                    check_size(rows, columns, self._cells + rows * columns)
                if kind == _SHARED_STRING:
                    self._characters += self._lengths[_whole(body[8:12])]
                    check_unpacked(2 * self._characters)
                elif kind in _ERRORS:
                    corrected[row, column] = "#ERROR"
                elif kind in _NUMBERS and (form := self._formats.get(_whole(body[4:7]))):
                    corrected[row, column] = form.text(_number(kind, body[8:]))
        self._cells += rows * columns
        return corrected

    def _read_formats(self) -> dict[int, NumberFormat | None]:
        codes, in_cell_styles = dict(BUILT_IN), False
        formats: dict[int, NumberFormat | None] = {}
        for kind, body in self._records("xl/styles.bin"):
            if kind in (_BEGIN_CELL_STYLES, _END_CELL_STYLES):
                in_cell_styles = kind == _BEGIN_CELL_STYLES
            elif kind == _FORMAT:
                codes[str(_whole(body[:2]))] = _string(body[2:])[0]
            elif kind == _STYLE and in_cell_styles:
                formats[len(formats)] = number_format(codes.get(str(_whole(body[2:4])), ""))
        return formats

    def _records(self, member: str) -> Iterator[tuple[int, bytes]]:
        data = self._archive.read(name) if (name := self._members.get(member.lower())) else b""
        at = count = 0
        while at < len(data):
            kind, at = _seven_bits_a_byte(data, at)
            size, at = _seven_bits_a_byte(data, at)
            if (count := count + 1) > 2 * limits.CELLS:
                check_size(0, 0, count)
            yield kind, data[at : at + size]
            at += size


def _seven_bits_a_byte(data: bytes, at: int) -> tuple[int, int]:
    number = 0
    for place in range(4):
        number |= (data[at + place] & 127) << 7 * place
        if data[at + place] < 128:
            break
    return number, at + place + 1


def _whole(data: bytes) -> int:
    return int.from_bytes(data, "little")


def _string(data: bytes) -> tuple[str, bytes]:
    end = 4 + 2 * _whole(data[:4])
    return data[4:end].decode("utf-16-le"), data[end:]


def _number(kind: int, data: bytes) -> float:
    if kind != _SHORT_NUMBER:
        return float(struct.unpack_from("<d", data)[0])
    # Two flags, then 30 bits: a whole number, or the top of a float; either may be in hundredths.
    (bits,) = struct.unpack_from("<i", data)
    number = bits >> 2 if bits & 2 else struct.unpack("<d", struct.pack("<ii", 0, bits & ~3))[0]
    return float(number / 100 if bits & 1 else number)
