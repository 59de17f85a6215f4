"""The module of ``driver.py``, worked by hand, and its figures in the command, the pages and the workbook."""

import csv
import io
import shutil
import subprocess
import zipfile
from fractions import Fraction

import lxml.html
import openpyxl
import pytest

from quizgen.course.board.board import exam_board
from quizgen.course.board.scheme_file import load_scheme
from quizgen.web.lti.linked import Linked
from tests.board.driver import PEOPLE, SCHEME
from tests.samples.tools import ok, refused

# The mark is 0.3 H + 0.1 L + 0.6 E. H is the mean of the best two sheets, and E is 1.1 × the exam's % + 2.
BY_HAND = {
    # H (100 + 90)/2 = 95, L 90, E 1.1 × 95 + 2 = 106.5, kept to 100: 28.5 + 9 + 60.
    "s01": ("97.5", "97.5", "First", None),
    # H (80 + 70)/2 = 75, L 80, E 1.1 × 60 + 2 = 68: 22.5 + 8 + 40.8.
    "s02": ("71.3", "71.3", "First", None),
    # As s02, with L 79.4: 22.5 + 7.94 + 40.8.
    "s03": ("71.24", "71.2", "First", None),
    # As s02, with L 79.5: 22.5 + 7.95 + 40.8. The half goes up.
    "s04": ("71.25", "71.3", "First", None),
    # Sheet 1 is 25 hours late, so 90 − 2 × 7.5 = 75. H (75 + 75)/2, L 200/3, E 57: 22.5 + 20/3 + 34.2.
    "s05": ("1901/30", "63.4", "Second", None),
    # Sheet 2 is excused, although it is the best. H (60 + 45)/2 = 52.5, L 50, E 62.5: 15.75 + 5 + 37.5.
    "s06": ("58.25", "58.3", "Second", None),
    # The exam gives 24, and the resit 75, capped at 40. H 50, L 40: 15 + 4 + 24.
    "s07": ("43", "43.0", "Pass", None),
    # Deferred, so the resit's 65 is neither capped nor scaled. H 67.5, L 70: 20.25 + 7 + 39.
    "s08": ("66.25", "66.3", "Second", None),
    # Absent from everything, and so given nothing by the scaling.
    "s09": ("0", "0.0", "Absent", None),
    # Present, with nothing right. E is 2: 1.2.
    "s10": ("1.2", "1.2", "Fail", None),
    # L is excused. H (85 + 55)/2 = 70, E 1.1 × 65 + 2 − 5 = 68.5: (30 × 70 + 60 × 68.5)/90.
    "s11": ("69", "69.0", "Second", "First"),
    # E 84.5 is capped at 40 after scaling. H 40, L 40: exactly on the boundary.
    "s12": ("40", "40.0", "Pass", None),
}


def marks_of(module):
    return {row.student.id: row.mark for row in exam_board(module.site, load_scheme(module.course)).rows}


def test_the_module_agrees_with_the_hand_to_the_last_digit(module):
    marks, printed = marks_of(module), module.board()
    assert list(printed) == list(BY_HAND)
    for who, (unrounded, mark, grade, borderline) in BY_HAND.items():
        assert (marks[who].unrounded, str(marks[who].mark)) == (Fraction(unrounded), mark), who
        found = printed[who]
        assert (found["mark"], found["grade"], found["borderline"]) == (float(mark), grade, borderline), who
        assert found["final"] is True
    # With no adjustments, s05 has H (90 + 75)/2, L 200/3 and E 50, and s07 has H 50, L 40 and E 20.
    assert (marks["s05"].raw, marks["s07"].raw) == (Fraction("24.75") + Fraction(20, 3) + 30, 31)


@pytest.mark.parametrize(
    ("report", "mark", "grade", "borderline"),
    [
        # s02 has 63.3 before the laboratory, which adds a third of its marks.
        ("20.1", 70.0, "First", None),
        ("19.95", 70.0, "First", None),  # 69.95
        ("19.949", 69.9, "Second", "First"),  # 69.94966…
        ("14.1", 68.0, "Second", "First"),
        ("13.8", 67.9, "Second", None),
    ],
)
def test_marks_on_a_boundary_and_just_under_it(module, report, mark, grade, borderline):
    module.lecturer.post("/board/column", {"name": "Lab", f"mark-{module.students()['s02'].key}": report})
    found = module.board()["s02"]
    assert (found["mark"], found["grade"], found["borderline"]) == (mark, grade, borderline)


def test_absent_excused_and_zero_differ_in_the_gradebook_the_exports_and_the_lms(module, tmp_path):
    def rows(text, key="candidate"):
        return {row[key]: row for row in csv.DictReader(io.StringIO(text))}

    def exported(shape, key, column):
        ok("gradebook", module.folder("sheet-2"), "--format", shape, "--out", tmp_path / "out.csv")
        found = rows((tmp_path / "out.csv").read_text("utf-8-sig"), key)
        return [found[who][column] for who in three]

    three = ("s09", "s06", "s10")
    book = rows(module.lecturer.get("/gradebook.csv").text)
    assert [book[who]["Sheet 2 (out of 20)"] for who in three] == ["", "excused", "0"]
    assert (book["s06"]["total (out of 200)"], book["s05"]["Sheet 1 (out of 20)"]) == ("65", "15")
    assert "s06 Sample Surname06 12 Excused 9" in module.lecturer.words("/gradebook")
    assert exported("plain", "candidate", "status") == ["absent", "excused", "final"]
    assert exported("plain", "candidate", "total") == ["", "", "0"]
    assert exported("canvas", "SIS User ID", "Sheet 2") == ["", "EX", "0"]
    assert exported("moodle", "ID number", "Feedback") == ["", "Excused.", ""]
    sheet = rows((module.folder("sheet-2") / "marks.csv").read_text("utf-8-sig"))
    assert [(sheet[who]["status"], sheet[who]["after adjustments"]) for who in three] == [
        ("absent", ""), ("excused", ""), ("marked", "0"),
    ]  # fmt: skip
    scores = Linked(module.site).final_scores("sheet-2")
    assert "s09" not in scores
    assert [(scores[who].mark, scores[who].comment) for who in three[1:]] == [(None, "Excused."), (0, "")]
    assert Linked(module.site).final_scores("sheet-1")["s05"].mark == 15
    own = [module.student.words(f"{module.link(who)}/marks") for who in three]
    assert "Sheet 2 Absent" in own[0]
    assert "Sheet 2 19 of 20, which is set aside Excused. Reason: In hospital" in own[1]
    assert "Sheet 2 0 of 20 0%" in own[2]


def test_a_penalty_beside_a_mark_is_named_in_percentage_points(module, tmp_path):
    ok("gradebook", module.folder("sheet-1"), "--format", "moodle", "--out", tmp_path / "out.csv")
    assert " percentage points: " in (tmp_path / "out.csv").read_text("utf-8-sig")


def test_a_course_given_in_place_of_an_assessment_is_told_where_those_are(module):
    assert "in a course, one of those in its assessments/" in refused("gradebook", module.course.path)


def cells(content, name):
    return list(openpyxl.load_workbook(io.BytesIO(content))[name].iter_rows(min_row=4, values_only=True))


def test_the_workbook_has_raw_adjusted_and_final_marks_with_reasons_and_a_summary(module):
    content = module.lecturer.get("/board/workbook.xlsx").data
    header, *rows = cells(content, "Marks")
    marks = {row[0]: dict(zip(header, row, strict=True)) for row in rows}
    wanted = (
        "Sheet 1: raw mark, of 20",
        "Sheet 1: raw %",
        "Sheet 1: adjusted %",
        "Adjusted %, cut at 4 places",
        "Final mark",
    )
    assert [marks["s05"][column] for column in wanted] == [18, 90, 75, 63.3666, 63.4]
    assert [marks[who]["Sheet 2: adjusted %"] for who in ("s09", "s06", "s10")] == ["absent", "excused", 0]
    assert [marks[who]["Laboratory (weight 10) %"] for who in ("s09", "s11", "s10")] == [
        "absent",
        "excused",
        0,
    ]
    assert [row[:6] for row in cells(content, "Borderlines")[1:]] == [
        ("s11", "Sample Surname11", 69, "Second", "First", 1)
    ]
    reasons = [row[:1] + row[2:] for row in cells(content, "Reasons")]
    assert ("s12", "Final", "Capped at 40%: 84.5% to 40%.", "Repeating the year") in reasons
    assert ("s07", "Resit", "Capped at 40% as a resit: 75% to 40%.", None) in reasons
    summary = {row[0]: row[1:] for row in cells(content, "Summary")}
    # The eleven marks add up to 652.5.
    assert summary["Course mark"][:3] == (11, 59.32, 66.3)
    assert [summary[name][0] for name in ("First", "Second", "Pass", "Fail", "Absent")] == [4, 4, 2, 1, 1]
    assert [summary[name][0] for name in ("0 to under 10", "40 to under 50", "70 to under 80")] == [1, 2, 3]
    assert "xl/charts/chart1.xml" in zipfile.ZipFile(io.BytesIO(content)).namelist()


def test_an_anonymous_workbook_names_nobody_even_in_a_reason(module, tmp_path):
    reason = "Copied from S02, said surname03 (s03@example.org)"
    ok("circumstances", module.course.path, "s03", "--in", "sheet-1", "--penalty", "1", "--reason", reason)
    module.sign()
    ok("override", module.folder("final"), "s01", "1", "3", "--reason", "Surname01 was misread")
    ok("board", module.course.path, "--anonymous", "--out", tmp_path / "board.xlsx")
    with zipfile.ZipFile(tmp_path / "board.xlsx") as book:
        text = " ".join(
            book.read(name).decode() for name in book.namelist() if "worksheets" not in name
        ).lower()
    assert "copied from" in text and "was misread" in text
    assert not [
        word for one in PEOPLE for word in (one.id, one.name.split()[1].lower(), "@example") if word in text
    ]
    finals = [row[1] for row in cells((tmp_path / "board.xlsx").read_bytes(), "Marks")[1:-1]]
    assert finals == sorted(finals, reverse=True)


@pytest.mark.skipif(not shutil.which("soffice"), reason="LibreOffice is not installed")
def test_libreoffice_shows_the_pages_figures_and_users_text_as_text(module, tmp_path):
    texts = ["=1+1", "@SUM(A1)", "<r><t>x</t></r>", "007", "1/2", "http://example.org"]
    for who, text in zip(BY_HAND, texts, strict=False):
        module.lecturer.post("/class/student", {"candidate": who, "id": who, "name": text, "email": ""})
    module.write_scheme(SCHEME.replace("First", '"=A1"'))
    ok("circumstances", module.course.path, "s01", "--in", "final", "--cap", "100", "--reason", "=2*3")
    ok("board", module.course.path, "--out", tmp_path / "board.xlsx")
    every_sheet = "csv:Text - txt - csv (StarCalc):44,34,76,1,,0,false,true,true,false,false,-1"
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", every_sheet, "board.xlsx"]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True, timeout=180)

    def sheet(name):
        return list(csv.reader((tmp_path / f"board-{name}.csv").read_text("utf-8").splitlines()))[4:]

    page = lxml.html.fromstring(module.lecturer.get("/board").text)
    shown = [
        (row.findtext(".//bdi"), row.findtext(".//strong").lower()) for row in page.xpath("//tr[@data-words]")
    ]
    assert [(row[0], row[2]) for row in sheet("Marks")] == shown
    assert len(shown) == 12
    assert [row[1].strip() for row in sheet("Marks")[:6]] == texts
    assert (sheet("Marks")[0][3], sheet("Reasons")[0][4]) == ("=A1", "=2*3")
    _, count, mean, median, deviation, *_ = sheet("Summary")[0]
    figures = f"{count} marks: mean {float(mean):g}, median {float(median):g}, "
    figures += f"standard deviation {float(deviation):g}."
    assert figures in module.lecturer.words("/board")
