"""What calamine does not tell of an xlsx file: its size before it is loaded, formats, errors, formulas."""

import posixpath
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from xml.parsers import expat
from zipfile import ZipFile

from quizgen import limits
from quizgen.files.tables.cells import BadTable, check_size, check_unpacked
from quizgen.files.tables.number_formats import BUILT_IN, NumberFormat, number_format

_CHUNK = 1 << 20
# Cells as spreadsheets write them. Any other spelling, an error or a formula needs the XML parser.
_UNUSUAL = re.compile(
    rb'<(?:c(?! r="[A-Z]{1,3}[0-9]{1,7}"(?: s="[0-9]+")?(?: t="(?:[sbn]|inlineStr)")?/?>)|f|\w+:[cf])[\s/>]'
)
_FILLED_COLUMN = re.compile(rb'<c r="([A-Z]+)[^/>]*>')
_FILLED_ROW = re.compile(rb'<c r="[A-Z]+([0-9]+)[^/>]*>')
_REFERENCE = re.compile(r"\$?([A-Za-z]+)\$?([0-9]+)")


def events(archive: ZipFile, member: str) -> Iterator[tuple[str, dict[str, str] | str | None]]:
    """An XML member as a stream: (tag, attributes) opens, ("", text) is text and (tag, None) closes."""
    found: list[tuple[str, dict[str, str] | str | None]] = []

    def refuse(*_: object) -> None:
        raise BadTable("holds XML that no spreadsheet writes. Save it again as xlsx or CSV.")

    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.StartDoctypeDeclHandler = refuse
    parser.StartElementHandler = lambda tag, given: found.append((tag.rpartition(":")[2], given))
    parser.EndElementHandler = lambda tag: found.append((tag.rpartition(":")[2], None))
    parser.CharacterDataHandler = lambda text: found.append(("", text))
    with archive.open(member) as stream:
        while chunk := stream.read(_CHUNK // 16):
            parser.Parse(chunk, False)
            yield from found
            found.clear()
    parser.Parse(b"", True)
    yield from found


def linked_member(link: dict[str, str]) -> str:
    """The member that one of a workbook's relationships points to."""
    return posixpath.join("/xl", link["Target"]).lstrip("/")


@dataclass
class _Cell:
    row: int = 0
    column: int = 0
    kind: str = ""
    style: str = ""
    texts: dict[str, str] = field(default_factory=dict)


class Survey:
    """Looks over each sheet of a workbook, and refuses one too large to load."""

    def __init__(self, archive: ZipFile) -> None:
        self._archive = archive
        self._members = {name.lower().replace("\\", "/"): name for name in archive.namelist()}
        self._formats = self._read_formats()
        self._lengths = self._read_string_lengths()
        self._cells = self._characters = 0
        targets = {
            link["Id"]: linked_member(link)
            for link in self._elements("xl/_rels/workbook.xml.rels", "Relationship")
        }
        self._sheets = {
            sheet["name"]: next(targets[value] for key, value in sheet.items() if key.endswith(":id"))
            for sheet in self._elements("xl/workbook.xml", "sheet")
        }
        self._uncalculated = any(
            settings.get("fullCalcOnLoad") in ("1", "true")
            for settings in self._elements("xl/workbook.xml", "calcPr")
        )

    def corrections(self, sheet: str) -> dict[tuple[int, int], str]:
        """The text of each cell that calamine would give wrongly, by row and column from 1."""
        member = self._members[self._sheets[sheet].lower()]
        # Counting alone is quicker still than the survey, so a sheet that is plainly too large goes at once.
        with self._archive.open(member) as stream:
            check_size(0, 0, sum(chunk.count(b"</c>") for chunk in iter(lambda: stream.read(_CHUNK), b"")))
        if self._is_ordinary(member):
            return {}
        corrected = {}
        rows = columns = 0
        for cell in self._filled_cells(member):
            if cell.row > rows or cell.column > columns:
                rows, columns = max(rows, cell.row), max(columns, cell.column)
                check_size(rows, columns, self._cells + rows * columns)
            if cell.kind == "s" and "v" in cell.texts:
                # Each use of a shared string is a copy in memory.
                self._characters += self._lengths[int(cell.texts["v"])]
                check_unpacked(2 * self._characters)
            if text := self._correction(cell):
                corrected[cell.row, cell.column] = text
        self._cells += rows * columns
        return corrected

    def _correction(self, cell: _Cell) -> str:
        value = cell.texts.get("v", "")
        if cell.kind == "e":
            # Algebra such as =wL^2/8 is a formula to a spreadsheet, which knows none of its names.
            return "=" + cell.texts["f"] if value == "#NAME?" and cell.texts.get("f") else value or "#ERROR"
        # Programs other than spreadsheets store nothing, or 0, as a formula's result.
        if "f" in cell.texts and (value == "0" if value else cell.kind != "str"):
            return "=" + cell.texts["f"] if self._uncalculated or not value else ""
        if cell.kind != "n" or not value or not (form := self._formats.get(cell.style)):
            return ""
        return form.text(float(value))

    def _is_ordinary(self, member: str) -> bool:
        """Whether a sheet needs no correction. This is far faster than parsing, and refuses what it can."""
        rows = columns = cells = 0
        ordinary = "0" not in self._formats
        special = re.compile(rf' s="(?:{"|".join(self._formats)})"'.encode())
        rest = b""
        with self._archive.open(member) as stream:
            while chunk := stream.read(_CHUNK):
                xml, _, rest = (rest + chunk).rpartition(b"<")
                rest = b"<" + rest
                if len(rest) > _CHUNK:
                    return False
                if letters := _FILLED_COLUMN.findall(xml):
                    rows = max(rows, *map(int, set(_FILLED_ROW.findall(xml))))
                    columns = max(columns, *(_column(name.decode()) for name in set(letters)))
                    cells += len(letters)
                    check_size(rows, columns, self._cells + max(cells, rows * columns))
                ordinary = ordinary and not (_UNUSUAL.search(xml) or special.search(xml))
        characters = self._characters + cells * max(self._lengths, default=0)
        if not ordinary or 4 * characters > limits.UNPACKED_BYTES:
            return False
        self._cells += rows * columns
        self._characters = characters
        return True

    def _filled_cells(self, member: str) -> Iterator[_Cell]:
        cell, row, column, inside, count = _Cell(), 0, 0, "", 0
        for tag, content in events(self._archive, member):
            if isinstance(content, str):
                if inside in ("v", "f", "t"):
                    cell.texts[inside] = cell.texts.get(inside, "") + content
            elif content is None:
                inside = ""
                if tag == "c" and cell.texts:
                    if (count := count + 1) > limits.CELLS:
                        check_size(0, 0, count)
                    yield cell
            elif tag == "row":
                row, column = int(content.get("r", row + 1)), 0
            elif tag == "c":
                place = _REFERENCE.fullmatch(content.get("r", ""))
                column = _column(place[1].upper()) if place else column + 1
                cell = _Cell(int(place[2]) if place else row, column, content.get("t", "n"))
                cell.style = content.get("s", "0")
            else:
                inside = tag
                if tag == "is":
                    cell.texts["t"] = ""

    def _read_formats(self) -> dict[str, NumberFormat]:
        """By style, the formats that change what a number means."""
        codes, formats, in_cell_styles, style = dict(BUILT_IN), {}, False, 0
        for tag, content in self._events("xl/styles.xml"):
            if tag == "cellXfs":
                in_cell_styles = content is not None
            elif tag == "numFmt" and isinstance(content, dict):
                codes[content["numFmtId"]] = content.get("formatCode", "")
            elif tag == "xf" and in_cell_styles and isinstance(content, dict):
                if form := number_format(codes.get(content.get("numFmtId", ""), "")):
                    formats[str(style)] = form
                style += 1
        return formats

    def _read_string_lengths(self) -> list[int]:
        lengths: list[int] = []
        for tag, content in self._events("xl/sharedstrings.xml"):
            if tag == "si" and content is not None:
                lengths.append(0)
                if len(lengths) > limits.CELLS:
                    check_size(0, 0, len(lengths))
            elif lengths and isinstance(content, str):
                lengths[-1] += len(content.encode())
        return lengths

    def _events(self, member: str) -> Iterator[tuple[str, dict[str, str] | str | None]]:
        return events(self._archive, self._members[member]) if member in self._members else iter(())

    def _elements(self, member: str, name: str) -> Iterator[dict[str, str]]:
        return (given for tag, given in self._events(member) if tag == name and isinstance(given, dict))


def _column(letters: str) -> int:
    number = 0
    for letter in letters[:8]:
        number = 26 * number + ord(letter) - ord("A") + 1
    return number
