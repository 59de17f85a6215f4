import struct
import zipfile

import openpyxl
import pytest

from quizgen.assessment.candidate import Candidate
from quizgen.errors import QuizgenError
from quizgen.files.tables.reading import read_tables
from quizgen.intake.answer_files import read_answers
from quizgen.intake.roster import read_roster


def rows(path):
    return read_tables(path, lambda row: 0)[0].grid.rows


def zipped(path, members):
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return path


def record(kind, body=b""):
    def number(n):
        return bytes([n]) if n < 128 else bytes([n & 127 | 128, n >> 7])

    return number(kind) + number(len(body)) + body


def string(text):
    return struct.pack("<I", len(text)) + text.encode("utf-16-le")


def link(kind, target):
    kind = f"http://schemas.openxmlformats.org/officeDocument/2006/relationships/{kind}"
    return f'<Relationships><Relationship Id="rId1" Type="{kind}" Target="{target}"/></Relationships>'


def xlsb(path, cells, row=0):
    """One row of (kind of record, style, value). Style 1 is a percentage, and style 2 has a unit."""
    sheet = record(129) + record(148, bytes(16)) + record(145) + record(0, struct.pack("<I", row) + bytes(21))
    for column, (kind, style, value) in enumerate(cells):
        sheet += record(kind, struct.pack("<II", column, style) + value)
    styles = record(615, struct.pack("<I", 1)) + record(44, struct.pack("<H", 164) + string('0.0" m"'))
    styles += record(617, struct.pack("<I", 3))
    styles += b"".join(record(47, struct.pack("<HH", 0, form) + bytes(12)) for form in (0, 10, 164))
    book = record(156, bytes(8) + string("rId1") + string("A")) + record(144) + record(157, bytes(26))
    members = {
        "_rels/.rels": link("officeDocument", "xl/workbook.bin"),
        "xl/workbook.bin": book + record(132),
        "xl/_rels/workbook.bin.rels": link("worksheet", "worksheets/sheet1.bin"),
        "xl/styles.bin": styles + record(618),
        "xl/worksheets/sheet1.bin": sheet + record(146),
    }
    return zipped(path, members)


def test_xlsb(tmp_path):
    hundredths = struct.pack("<i", 25 << 2 | 3)
    cells = [(6, 0, string("007")), (5, 0, struct.pack("<d", 45.8)), (5, 1, struct.pack("<d", 0.089))]
    cells += [(2, 2, hundredths), (3, 0, b"\x07")]
    assert rows(xlsb(tmp_path / "a.xlsb", cells)) == [["007", "45.8", "8.9%", "0.25 m", "#ERROR"]]
    with pytest.raises(QuizgenError, match="which is the limit"):
        rows(xlsb(tmp_path / "a.xlsb", cells, row=1_040_000))


def ods_table(name, style, *lines):
    def cell(text):
        value, _, shown = text.rpartition("|")
        kind = f' office:value-type="float" office:value="{value}"' if value else ""
        return f"<table:table-cell{kind}><text:p>{shown}</text:p></table:table-cell>"

    body = "".join(f"<table:table-row>{''.join(map(cell, line))}</table:table-row>" for line in lines)
    return f'<table:table table:name="{name}" table:style-name="{style}">{body}</table:table>'


def test_an_ods_files_hidden_sheets_and_formats(tmp_path):
    content = (
        '<d><style:style style:name="ta2"><style:table-properties table:display="false"/></style:style>'
        + ods_table("Trial", "ta2", ["id", "1a"], ["9", "1"])
        + ods_table("Class", "ta1", ["id", "1a", "1b"], ["101|S00101", "0.0215|0.02 m", "45800|45.8 kPa"])
        + "</d>"
    )
    path = zipped(tmp_path / "a.ods", {"content.xml": content})
    assert read_roster(path) == [Candidate("S00101")]
    handed = read_answers(path, [Candidate("S00101"), Candidate("9")], ["1(a)", "1(b)"])
    assert handed.scripts == {"S00101": {"1(a)": "0.0215 m", "1(b)": "45.8 kPa"}}


def test_algebra_that_excel_took_for_a_formula(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["=wL^2/8"])
    book.save(tmp_path / "a.xlsx")
    with zipfile.ZipFile(tmp_path / "a.xlsx") as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    members["xl/worksheets/sheet1.xml"] = (
        '<worksheet><sheetData><row r="1"><c r="A1" t="e"><f>wL^2/8</f><v>#NAME?</v></c></row></sheetData>'
        "</worksheet>"
    )
    assert rows(tmp_path / "a.xlsx") == rows(zipped(tmp_path / "b.xlsx", members)) == [["=wL^2/8"]]


def test_a_web_pages_spans_and_powers(tmp_path):
    (tmp_path / "a.xls").write_text(
        '<table><tr><td rowspan="2">id<td colspan="2">Q1<tr><td>a<td>b'
        "<tr><td>7<td>4×10<sup>3</sup><td></table>",
        encoding="utf-8",
    )
    assert rows(tmp_path / "a.xls") == [["id", "Q1", ""], ["", "a", "b"], ["7", "4×10^3", ""]]
