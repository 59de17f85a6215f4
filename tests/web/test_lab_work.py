"""A table of readings on a candidate's page: pasting, their data, and a spreadsheet as working."""

import io
import re
import zipfile
from pathlib import Path

import openpyxl
import pytest
from playwright.sync_api import expect

from quizgen.practice.visibility import fresh_items
from quizgen.question.markdown.reader import markdown_template
from quizgen.question.runs.sampling import draw
from quizgen.store.upload_kinds import RefusedUpload, suffix_of
from tests.render.test_blanks import PROFILE
from tests.web.driver import ExamDriver, text_of

GUIDE = (Path(__file__).parents[2] / "docs/guides/lab-work.md").read_text(encoding="utf-8")
COMPACTION = re.search(r"```markdown\n(.*?)```", GUIDE, re.DOTALL)[1]


@pytest.fixture
def lab(tmp_path):
    return ExamDriver(tmp_path, questions={"compaction": COMPACTION, "profile": PROFILE})


def workbook():
    book = openpyxl.Workbook()
    book.active["A1"] = "=1890-1750"
    book.save(content := io.BytesIO())
    return content.getvalue()


def zipped(*names):
    with zipfile.ZipFile(content := io.BytesIO(), "w") as archive:
        for name in names:
            archive.writestr(
                name, "application/vnd.oasis.opendocument.spreadsheet" if name == "mimetype" else ""
            )
    return content.getvalue()


def box(page, label):
    return page.locator(f'[name="answer-{label}"]')


def paste(page, label, text):
    page.evaluate("text => navigator.clipboard.writeText(text)", text)
    box(page, label).focus()
    page.keyboard.press("Control+V")


def test_a_student_pastes_readings_downloads_data_and_hands_in_a_workbook(lab, live_server, new_page, axe):
    server = live_server(lab.path)
    page = new_page(permissions=["clipboard-read", "clipboard-write"])
    page.goto(server.url + lab.link())
    paste(page, "1(a)(i)", "1\n2\n3\n")
    expect(page.get_by_text("Nothing was pasted: 3 by 1")).to_be_visible()
    paste(page, "1(a)(i)", "Wet (g)\tDry (oven)\r\n1890\t1750\r\n2072\t1850\r\n")
    expect(page.get_by_text("Pasted into 4 boxes, without the heading")).to_be_visible()
    paste(page, "1(a)(ii)", "Dry (kg)\n1.7\n1.8")
    expect(box(page, "1(a)(iv)")).to_have_value("1.8 kg")
    page.get_by_role("button", name="Undo").click()
    paste(page, "1(b)(i)", "8\t12")
    box(page, "2(c)(i)").select_option("Stiffness")
    page.locator('[name="file-Q1"]').set_input_files({"name": "a.xlsx", "mimeType": "", "buffer": workbook()})
    expect(page.get_by_role("link", name="XLSX")).to_be_visible()
    expect(page.get_by_text("All answers saved")).to_be_visible()
    stored = {label: typed for label, typed in lab.stored().items() if typed}
    assert stored == {
        "1(a)(i)": "1890", "1(a)(ii)": "1750", "1(a)(iii)": "2072", "1(a)(iv)": "1850",
        "1(b)(i)": "8", "1(b)(ii)": "12", "2(c)(i)": "Stiffness",
    }  # fmt: skip
    with page.expect_download() as data:
        page.get_by_role("link", name="Download your data").first.click()
    rows = data.value.path().read_text(encoding="utf-8-sig").splitlines()
    assert f"M,{lab.folder.load().entries['007'].questions[0].inputs['M'].value},t" in rows
    assert "1952" not in "".join(rows)
    with page.expect_download() as working:
        page.get_by_role("link", name="XLSX").click()
    assert (
        openpyxl.load_workbook(io.BytesIO(working.value.path().read_bytes())).active["A1"].value
        == "=1890-1750"
    )
    axe(page)
    page.set_viewport_size({"width": 360, "height": 740})
    axe(page)


def test_a_student_hears_of_an_odd_reading_before_submitting_and_homework_holds_none_back(lab):
    student = lab.student()
    student.write({"1(a)(i)": "1.89", "1(a)(ii)": "1750"})
    assert text_of(student.get(f"{student.link}/submit")).count("outside the range") == 1
    template = markdown_template(COMPACTION, "compaction.md")
    assert fresh_items(template) == {item.name for item in draw(template, 1).variant.items}


def test_no_page_names_a_unit_that_is_required(lab):
    student = lab.student()
    page = student.write({"1(c)": "1850 kg/m3"})
    assert "give the unit" in text_of(page)
    assert "Mg/m" not in page.text + student.get(f"{student.link}/submit").text


@pytest.mark.parametrize(
    ("content", "name", "outcome"),
    [
        (zipped("xl/workbook.xml"), "renamed.pdf", "xlsx"),
        (zipped("mimetype", "content.xml"), "a.ods", "ods"),
        ("mass;1,5\n".encode("utf-16"), "A.CSV", "csv"),
        (zipped("xl/workbook.xml", "xl/vbaProject.bin"), "a.xlsx", "It has macros"),
        (zipped("word/document.xml"), "a.xlsx", "It is not"),
        (zipped("xl/workbook.xml")[:-9], "a.xlsx", "It is damaged"),
        (b"\xd0\xcf\x11\xe0....", "a.xls", "It is in an old"),
        (b"<script>alert(1)</script>", "a.html", "It is not"),
        (b"MZ\0\0", "a.csv", "It is not"),
    ],
    ids=range(9),
)
def test_a_spreadsheet_is_known_by_its_content(content, name, outcome):
    try:
        assert suffix_of(content, name) == outcome
    except RefusedUpload as refusal:
        assert str(refusal).startswith(outcome)
