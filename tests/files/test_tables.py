import datetime
import random
import zipfile
from decimal import Decimal

import openpyxl
import pytest
import xlsxwriter

from quizgen import limits
from quizgen.errors import QuizgenError
from quizgen.files.tables.reading import heading, read_tables
from quizgen.files.tables.spreadsheets import write_table


def records(path):
    """The numbered rows of the first sheet that has the columns id and text."""
    tables = read_tables(path, lambda row: {"id", "text"} <= set(map(heading, row)))
    return {
        number: dict(zip(map(heading, table.header), row, strict=False))
        for table in [each for each in tables if each.header][:1]
        for number, row in table.rows()
    }


def cells(path):
    return [(record["id"], record["text"]) for record in records(path).values()]


def saved(tmp_path, content):
    path = tmp_path / "table.csv"
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return path


def workbook(tmp_path, values):
    book = openpyxl.Workbook()
    book.active.append(["id", "text"])
    for row, (value, form) in enumerate(values, 2):
        book.active.append(["a", value])
        book.active.cell(row, 2).number_format = form
    book.save(tmp_path / "table.xlsx")
    return tmp_path / "table.xlsx"


def rewritten(path, change):
    with zipfile.ZipFile(path) as old:
        members = {name: old.read(name) for name in old.namelist()}
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as new:
        for name, content in members.items():
            new.writestr(name, change(content) if "sheet1.xml" in name else content)
    return path


def ods(tmp_path, rows):
    def row(*cells):
        return "<table:table-row>" + "".join(cells) + "</table:table-row>"

    header = row(
        *(f"<table:table-cell><text:p>{name}</text:p></table:table-cell>" for name in ("id", "text"))
    )
    with zipfile.ZipFile(tmp_path / "table.ods", "w") as archive:
        archive.writestr("content.xml", f'<table:table table:name="A">{header}{rows}</table:table>')
    return tmp_path / "table.ods"


@pytest.mark.parametrize(
    "encoding",
    ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252", "mac_roman", "cp850"],
)
@pytest.mark.parametrize(("separator", "end"), [(";", "\r\n"), ("\t", "\n"), ("|", "\r")])
def test_encodings_separators_titles_and_gaps(tmp_path, encoding, separator, end):
    text = "Results, May, 2026\n\n;ID; Text ;\n;007;Zoë Müller;\n;;;\n;8;35,5°;\n"
    path = saved(tmp_path, text.replace(";", separator).replace("\n", end).encode(encoding))
    assert cells(path) == [("007", "Zoë Müller"), ("8", "35,5°")]
    assert list(records(path)) == [4, 6]


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp1251", ["Иванов Сергей", "Петрова Анна", "Смирнов Алексей"]),
        ("cp1250", ["Łukasz Wałęsa", "Jiří Dvořák"]),
    ],
)
def test_other_code_pages(tmp_path, encoding, names):
    path = saved(tmp_path, ("id,text\n" + "".join(f"1,{name}\n" for name in names)).encode(encoding))
    assert [name for _, name in cells(path)] == names


def test_a_stray_byte_or_a_code_fence_spoils_nothing_else(tmp_path):
    assert cells(saved(tmp_path, "id,text\n1,Zoë Müller\n2,".encode() + b"\xe9")) == [
        ("1", "Zoë Müller"),
        ("2", "\ufffd"),
    ]
    assert cells(saved(tmp_path, "```csv\r\nid,text\r\n1,a\r\n```\r\n")) == [("1", "a")]


def test_a_declared_separator_and_excels_way_of_keeping_zeros(tmp_path):
    assert cells(saved(tmp_path, 'sep=:\nid:text\n="007":a,b;c\n')) == [("007", "a,b;c")]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "is empty"),
        (b"\x89PNG\0\0\0\1\2", "not a table"),
        ('id,text\n1,"open\n2,b\n3,c\n', "row 2 has a quotation mark"),
        (b"PK\x03\x04junk", "is damaged"),
        (b"\xd0\xcf\x11\xe0junk", "is damaged"),
        pytest.param("id,text" + "," * limits.COLUMNS, "2,000 columns", id="columns"),
        pytest.param("id,text" + "\n" * (limits.ROWS + 1), "1,000,000 rows", id="rows"),
        pytest.param("id,text\n" + "," * limits.CELLS, "2,500,000 cells", id="cells"),
    ],
)
def test_refusals_name_the_file_and_the_cause(tmp_path, content, cause):
    with pytest.raises(QuizgenError, match=rf"table\.csv.*{cause}"):
        cells(saved(tmp_path, content))


def test_a_missing_or_oversized_file(tmp_path):
    with pytest.raises(QuizgenError, match="cannot be opened"):
        cells(tmp_path / "none.csv")
    with (tmp_path / "big.csv").open("wb") as file:
        file.truncate(limits.FILE_BYTES + 1)
    with pytest.raises(QuizgenError, match="larger than 50 MB"):
        cells(tmp_path / "big.csv")


@pytest.mark.parametrize(
    ("value", "form", "text"),
    [
        (1001.0, "General", "1001"),
        (7, "000", "007"),
        (0.1 + 0.2, "General", "0.3"),
        (45.84, "0.0", "45.84"),
        (0.089, "0.0%", "8.9%"),
        (0.5, "0%", "50%"),
        (8.9, '0.0"%"', "8.9"),
        (8.9, r"0.0\%", "8.9"),
        (datetime.date(2026, 5, 1), "d-mmm", "2026-05-01"),
        (datetime.time(1, 30), "h:mm", "01:30:00"),
        (True, "General", "TRUE"),
        ("#DIV/0!", "General", "#DIV/0!"),
        ("=80+7", "General", "=80+7"),
    ],
)
def test_workbook_cells(tmp_path, value, form, text):
    assert cells(workbook(tmp_path, [(value, form)])) == [("a", text)]


def test_a_formula_gives_its_stored_result_in_a_table_away_from_the_corner(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "table.xlsx") as book:
        book.add_worksheet().write("A1", "Notes")
        sheet = book.add_worksheet()
        sheet.write_row("C3", ["id", "text"])
        sheet.write_column("C4", ["a", "b", "c"])
        sheet.write_formula("D4", "=1/4", None, 0.25)
        sheet.write_formula("D5", "=1/4")
        sheet.write("D6", 0.25, book.add_format({"num_format": 9}))
        sheet.write_blank("XFD1048576", None, book.add_format({"bold": True}))
    assert min(records(tmp_path / "table.xlsx")) == 4
    assert cells(tmp_path / "table.xlsx") == [("a", "0.25"), ("b", "=1/4"), ("c", "25%")]


@pytest.mark.parametrize("cell", [b'<c r="XFD1048576"', b"<c  r='BXX900000'", b'<c r="Z999999"'])
def test_a_far_cell_is_refused_before_the_sheet_is_loaded(tmp_path, cell):
    path = rewritten(workbook(tmp_path, [(1, "General")]), lambda xml: xml.replace(b'<c r="B2"', cell))
    with pytest.raises(QuizgenError, match="which is the limit"):
        cells(path)


def test_workbooks_that_swell_are_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "UNPACKED_BYTES", 1_000_000)
    with pytest.raises(QuizgenError, match="unpacks to more"):
        cells(rewritten(workbook(tmp_path, []), lambda xml: xml + b" " * 1_000_000))
    write_table(tmp_path / "shared.xlsx", ["id", "text"], [["a", "x" * 30_000]] * 50)
    with pytest.raises(QuizgenError, match="unpacks to more"):
        cells(tmp_path / "shared.xlsx")


def test_a_damaged_workbook_never_crashes(tmp_path):
    draw = random.Random(1)
    path = workbook(tmp_path, [(0.5, "0%"), ("b", "General")])
    whole, refused = path.read_bytes(), 0

    def damage(xml):
        place = draw.randrange(len(xml))
        return xml[:place] + draw.choice([b"", b"9", b"-", b"<", b"x"]) + xml[place + 1 :]

    for _ in range(100):
        path.write_bytes(whole)
        try:
            cells(rewritten(path, damage))
        except QuizgenError:
            refused += 1
    assert refused > 10


def test_ods(tmp_path):
    rows = (
        '<table:table-row table:number-rows-repeated="{}">'
        '<table:table-cell office:value-type="float" office:value="7"><text:p>007</text:p></table:table-cell>'
        '<table:table-cell office:value-type="percentage" office:value="0.089"><text:p>9%</text:p>'
        '</table:table-cell><table:table-cell table:number-columns-repeated="16000"/></table:table-row>'
        '<table:table-row table:number-rows-repeated="1048000"><table:table-cell/></table:table-row>'
    )
    assert cells(ods(tmp_path, rows.format(2))) == [("007", "8.9%")] * 2
    with pytest.raises(QuizgenError, match="rows, which is the limit"):
        cells(ods(tmp_path, rows.format(10**9)))


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
def test_text_comes_back_as_written(tmp_path, suffix):
    texts = [
        "007",
        "=1+1",
        "'=1+1",
        "+44",
        "-x",
        "@a",
        "'tis",
        '="007"',
        'a,"b"\nc',
        "李明",
        "<r>a</r>",
        "{=A1}",
    ]
    write_table(tmp_path / f"t{suffix}", ["id", "text"], [[text, None] for text in texts])
    assert cells(tmp_path / f"t{suffix}") == [(text, "") for text in texts]


def test_csv_guards_text_but_not_numbers(tmp_path):
    path = tmp_path / "t.csv"
    write_table(
        path, ["=h"], [["=1+1", "\t=1", "-1+1", "-1.5", -2.5, Decimal("-1E-9"), Decimal("9E+1"), None]]
    )
    assert path.read_bytes() == b"'=h\r\n'=1+1,'\t=1,'-1+1,-1.5,-2.5,-0.000000001,90,\r\n"
    write_table(path, ["é"], [])
    assert path.read_bytes() == "é\r\n".encode("utf-8-sig")


def test_xlsx_is_laid_out_for_typing_into(tmp_path):
    write_table(tmp_path / "t.xlsx", ["id", "a", "b"], [["=1+1", None, Decimal("-2.5")]], widths=[10, 30, 8])
    sheet = openpyxl.load_workbook(tmp_path / "t.xlsx").active
    empty = sheet.column_dimensions["B"]
    assert (sheet["A2"].data_type, empty.number_format, sheet["C2"].value) == ("s", "@", -2.5)
    assert (sheet.freeze_panes, sheet["A1"].font.b, empty.alignment.wrap_text) == ("A2", True, True)


def test_another_suffix_writes_nothing(tmp_path):
    with pytest.raises(QuizgenError, match="CSV or xlsx"):
        write_table(tmp_path / "t.pdf", ["a"], [])
    assert not list(tmp_path.iterdir())
