"""Reading an OpenDocument spreadsheet.

calamine drops its percentages, and expands its repeated rows before their number can be checked.
"""

import re
from collections.abc import Iterator
from zipfile import ZipFile

from quizgen.files.tables.cells import Grid, NumberCell, check_size, check_unpacked, formatted_id, number_text
from quizgen.files.tables.xlsx_survey import events

_Events = Iterator[tuple[str, dict[str, str] | str | None]]
_WITH_UNIT = re.compile(r"([-−]?[0-9][0-9.,]*(?:E[-+]?[0-9]+)?)(\s?(?:[^\W\d]|°).*)")


def read_ods(archive: ZipFile) -> list[Grid]:
    """Every sheet of the workbook."""
    grids: list[Grid] = []
    stream = events(archive, "content.xml")
    cells = characters = gap = 0
    style, hiding = "", set()
    for tag, given in stream:
        if tag == "style" and isinstance(given, dict):
            style = given.get("style:name", "")
        elif tag == "table-properties" and isinstance(given, dict) and given.get("table:display") == "false":
            hiding.add(style)
        elif tag == "table" and isinstance(given, dict):
            grids.append(
                Grid([], given.get("table:name", ""), hidden=given.get("table:style-name") in hiding)
            )
            gap = 0
        elif tag == "table-row" and isinstance(given, dict):
            repeats = max(1, int(given.get("table:number-rows-repeated", 1)))
            if not (row := _row(stream)):
                gap += repeats
                continue
            rows = grids[-1].rows
            cells += gap + repeats * len(row)
            characters += repeats * sum(map(len, row))
            check_size(len(rows) + gap + repeats, 0, cells)
            check_unpacked(characters)
            rows.extend([] for _ in range(gap))
            rows.extend(row.copy() for _ in range(repeats))
            gap = 0
    return grids


def _row(stream: _Events) -> list[str]:
    row: list[str] = []
    width = 0
    for tag, given in stream:
        if tag == "table-row":
            break
        if tag.endswith("table-cell") and isinstance(given, dict):
            repeats = max(1, int(given.get("table:number-columns-repeated", 1)))
            if text := _value(given, _shown(stream)):
                check_size(0, width + repeats, 0)
                row += [""] * (width - len(row)) + [text] * repeats
            width += repeats
    return row


def _shown(stream: _Events) -> str:
    pieces = []
    in_comment = False
    for tag, content in stream:
        if tag.endswith("table-cell"):
            break
        if tag == "annotation":
            in_comment = content is not None
        elif not in_comment and content is not None:
            spaces = {"p": "\n", "line-break": "\n", "s": " ", "tab": " "}
            pieces.append(content if isinstance(content, str) else spaces.get(tag, ""))
    return "".join(pieces).strip()


def _value(given: dict[str, str], shown: str) -> str:
    kind = given.get("office:value-type")
    if kind in ("float", "currency", "percentage") and given.get("calcext:value-type") != "error":
        text = number_text(float(given["office:value"]), percentage=kind == "percentage")
        return _as_formatted(text, shown) if kind == "float" and shown != text else text
    if kind in ("date", "time"):
        return given[f"office:{kind}-value"].replace("T", " ")
    formula = given.get("table:formula", "")
    return formula.removeprefix("of:") if formula and shown in ("", "#NAME?") else shown


def _as_formatted(text: str, shown: str) -> str:
    """The number in full, with the unit or the shape of an ID that its format adds."""
    if re.fullmatch(r"[^\W\d]*[0-9][0-9/-]*", shown) and re.sub(r"\D", "", shown).lstrip("0") == text:
        return formatted_id(shown, text)
    if not (found := _WITH_UNIT.fullmatch(shown)) or re.fullmatch("E[-+]?[0-9]+", found[2]):
        return text
    # A format can also scale by thousands. Then the figures shown are not the stored number's.
    figures = found[1].replace("−", "-")
    readings = (figures.replace(",", ""), figures.replace(".", "").replace(",", "."))
    values = [float(reading) for reading in readings if reading.count(".") < 2]
    is_scaled = abs(float(text)) >= 500 and all(abs(value) < abs(float(text)) / 50 for value in values)
    return shown if is_scaled else NumberCell(text + found[2])
