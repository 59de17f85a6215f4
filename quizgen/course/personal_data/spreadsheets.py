"""Taking one student's rows out of a CSV file or a workbook, and leaving the rest as it was saved."""

import csv
import html
import io
import re
from collections import Counter
from collections.abc import Collection, Sequence
from zipfile import ZIP_DEFLATED, ZipFile

from quizgen.course.personal_data.traces import Traces, plain
from quizgen.files.tables.decoding import decode

_ID_HEADING = re.compile(r"candidate|student|\bid|number|user|matric|name|mail", re.IGNORECASE)
_HEAD_ROWS = 30
_SHARED = "xl/sharedStrings.xml"


def their_rows(rows: Sequence[Sequence[str]], traces: Traces, others: Collection[str]) -> set[int]:
    """Return the places of the student's rows. ``others`` are the rest of the class's labels, made plain.

    The column that holds the most labels says whose a row is, so that an answer of 103 is not taken for
    the candidate 103. A row that names several people, as a header can, is nobody's.
    """

    def is_known(cell: str) -> bool:
        return plain(cell) in others or traces.is_label(cell)

    counts = Counter(place for row in rows for place, cell in enumerate(row) if cell and is_known(cell))
    headed = {
        place for row in rows[:_HEAD_ROWS] for place, cell in enumerate(row) if _ID_HEADING.search(cell)
    }
    column = max(sorted(counts.keys() & headed), key=counts.__getitem__, default=None)
    found = set()
    for number, row in enumerate(rows):
        label = row[column] if column is not None and column < len(row) else ""
        by_column = traces.has_id(label.strip()) or (traces.is_label(label) and plain(label) not in others)
        is_named = any(traces.is_label(cell) and traces.mentioned_in(cell, surely=True) for cell in row)
        labels = (plain(cell) for cell in row if cell == label or not cell.isdecimal())
        if by_column or (is_named and not any(other in others for other in labels)):
            found.add(number)
    return found


def csv_without(content: bytes, traces: Traces, others: Collection[str]) -> bytes:
    text = decode(content)[0]
    lines = io.StringIO(text, newline="").readlines()
    reader = csv.reader(lines, delimiter=max(",;\t|", key="".join(lines[:_HEAD_ROWS]).count))
    rows, sources, start = [], [], 0
    for row in reader:
        rows.append(row)
        sources.append("".join(lines[start : reader.line_num]))
        start = reader.line_num
    gone = their_rows(rows, traces, others)
    kept = "".join(source for number, source in enumerate(sources) if number not in gone)
    if (kept := traces.redacted(kept, surely=True)) == text:
        return content
    return kept.encode("ascii" if kept.isascii() else "utf-8-sig")


def xlsx_without(content: bytes, traces: Traces, others: Collection[str]) -> bytes:
    """Return the workbook with the student's rows left empty, so that no formula's references move."""
    with ZipFile(io.BytesIO(content)) as book:
        members = {name: book.read(name) for name in book.namelist()}
    parts = {name: data.decode() for name, data in members.items() if name.endswith((".xml", ".rels"))}
    before, strings = dict(parts), list(map(_text, _element("si").findall(parts.get(_SHARED, ""))))
    used: set[int] = set()
    for name in (name for name in before if re.fullmatch(r"xl/worksheets/[^/]+\.xml", name)):
        rows = [
            [_cell(cell, strings) for cell in _cells(row)] for row in _element("row").findall(parts[name])
        ]
        parts[name] = _replaced("row", parts[name], their_rows(rows, traces, others), "")
        used |= {place for cell in _element("c").findall(parts[name]) if (place := _shared(cell)) is not None}
    if parts != before and _SHARED in parts:
        prefix = found[1] if (found := re.search(r"<(\w+:)?si\b", parts[_SHARED])) and found[1] else ""
        unused = set(range(len(strings))) - used
        parts[_SHARED] = _replaced("si", parts[_SHARED], unused, f"<{prefix}si><{prefix}t/></{prefix}si>")
    for name, xml in parts.items():
        parts[name] = re.sub("(?<=>)[^<]+", lambda text: _redacted(text[0], traces), xml)
    if parts == before:
        return content
    with ZipFile(out := io.BytesIO(), "w", ZIP_DEFLATED) as book:
        # Excel makes the list of formulas again, and would call one that names a missing cell damage.
        for name in (name for name in members if not name.endswith("calcChain.xml")):
            xml = re.sub(r"<[^<>]*calcChain\.xml[^<>]*/>", "", parts.get(name, ""))
            book.writestr(name, xml or members[name])
    return out.getvalue()


def _element(tag: str) -> re.Pattern[str]:
    return re.compile(rf"<(?:\w+:)?{tag}(?:\s[^>]*?)?(?:/>|(?<!/)>.*?</(?:\w+:)?{tag}>)", re.DOTALL)


def _replaced(tag: str, xml: str, places: Collection[int], new: str) -> str:
    numbers = iter(range(len(xml)))
    return _element(tag).sub(lambda element: new if next(numbers) in places else element[0], xml)


def _cells(row: str) -> list[str]:
    """Return a row's cells, each in its column. A workbook leaves out those that are empty."""
    cells: list[str] = []
    for cell in _element("c").findall(row):
        column = 0
        for letter in found[1] if (found := re.match(r'[^>]*\sr="([A-Z]{1,3})', cell)) else "":
            column = column * 26 + ord(letter) - ord("A") + 1
        cells += [*[""] * (column - 1 - len(cells)), cell]
    return cells


def _cell(cell: str, strings: Sequence[str]) -> str:
    place = _shared(cell)
    return _text(_element("f").sub("", cell)) if place is None else strings[place]


def _shared(cell: str) -> int | None:
    return int(_text(cell)) if re.match(r'[^>]*\st="s"', cell) and _text(cell) else None


def _text(xml: str) -> str:
    return html.unescape(re.sub("<[^>]*>", "", xml))


def _redacted(escaped: str, traces: Traces) -> str:
    text = html.unescape(escaped)
    return escaped if (new := traces.redacted(text, surely=True)) == text else html.escape(new, quote=False)
