"""A final by the university's rules, in a real browser, from the class list to the gradebook."""

import re

from playwright.sync_api import expect

from tests.course.driver import CourseDriver, pdf_text
from tests.course.test_browser import LONG, PHONE, Lecturer
from tests.operations.test_hall import type_size
from tests.scanning.scripts import as_pdf, right_answers, written

CLASS = [
    ("ID", "Name", "Exam number"),
    ("abk11", "Sample Quill", "704126"),
    ("bcm22", "Sample Rook", "305771"),
    ("cdn33", "Sample Teal", "512083"),
    ("dep44", "Sample Wren", "268450"),
]
IDENTITY = re.compile("abk11|bcm22|cdn33|dep44|Quill|Rook|Teal|Wren")
QUESTION = """# A slab {number}
@input a [m] = 11 to 97
@input b [m] = 11 to 97

A slab is {{{{ a }}}} by {{{{ b }}}}.

(a) Find its area.
@answer A [m^2] = a*b ({marks} marks)
(b) Find the area of {number} such slabs.
@answer B [m^2] = {number}*a*b (1 mark)
"""


def test_an_anonymous_exam_in_two_sections_on_unnamed_papers(tmp_path, live_course, new_page, axe):
    campus = CourseDriver(tmp_path, [])
    for number in (2, 3, 4):
        text = QUESTION.format(number=number, marks=2 if number == 2 else 4)
        (campus.course.questions / f"slab-{number}.md").write_text(text)
    course, page, exam = live_course(campus.course.path), new_page(), campus.folder("final")
    lecturer = Lecturer(page)
    page.goto(course.link)
    lecturer.choose("class.csv", CLASS)
    lecturer.click("Use this class list")
    lecturer.click("Class", "link")
    lecturer.click("dep44", "link")
    page.get_by_label("Large print").check()
    lecturer.click("Save how they sit")
    expect(page.get_by_role("status")).to_have_text("Saved.")

    # Section A is one question of 3 marks. Section B counts the better of two, of 5 marks each.
    page.goto(f"{course.url}/new")
    page.get_by_label("Title", exact=True).fill("Final")
    page.locator("[name=add][value=slab-2]").click()
    lecturer.click("Divide it into sections")
    expect(page.locator(".pick-section")).to_have_count(2)
    for name in ("slab-3", "slab-4"):
        page.locator(f"[name=add][value={name}]").click()
    expect(page.locator(".pick-section").last.locator("li")).to_have_count(2)
    page.get_by_label("Questions that count").last.fill("1")
    expect(page.locator("#total")).to_have_text("3 questions, 8 marks")
    page.get_by_text("Style", exact=True).click()
    page.get_by_label("answers go on separate sheets").check()
    page.get_by_text("Who sits, and how").click()
    page.get_by_label("Anonymous marking").check()
    page.get_by_label("papers are unnamed").check()
    page.get_by_label("Spare papers").fill("1")
    axe(page)
    lecturer.click("Printed exam")
    printed = " ".join(
        pdf_text(lecturer.download(f"Download the {what}")) for what in ("papers", "answer sheets")
    )
    assert "Section B" in printed and not IDENTITY.search(printed)
    assert set(re.findall(r"(?:Paper|Candidate) (P\d+|spare-1|\d{6})", printed)) == {
        "P001",
        "P002",
        "P003",
        "spare-1",
        "268450",
    }
    assert type_size(exam / "papers/268450.pdf") > 1.2 * type_size(exam / "papers/P001.pdf")

    def answers(paper, *questions):
        return {label: typed for label, typed in right_answers(exam, paper).items() if label[0] in questions}

    # Quill and Rook have each other's sheets. Teal sits the spare, and P003 comes back unused.
    sheets = [
        written(exam, "P002", answers("P001", "1", "2", "3"), "704126"),
        written(exam, "P003", {}),
        written(exam, "268450", answers("268450", "1")),
        written(exam, "P001", answers("P002", "1", "3") | {"3(b)": ""}, "305771"),
        written(exam, "spare-1", answers("spare-1", "2", "3"), "512083"),
    ]
    pile = as_pdf(tmp_path / "pile.pdf", [side for sheet in sheets for side in sheet])
    page.locator(".drop input[type=file]").set_input_files(pile)
    expect(page.get_by_text("Reading the scans: done")).to_be_visible(timeout=LONG)
    lecturer.click("Scans", "link")
    for button in ("Swap the sheets", "Nobody used it"):
        lecturer.click(button)
        lecturer.click("Go ahead")
    expect(page.locator("#odd, #numbers")).to_have_count(0)
    lecturer.click("Check the readings", "link")
    expect(page.locator("form.checks")).to_be_visible()
    while (check := page.locator("form.checks")).count():
        assert "type" not in check.get_attribute("class").split(), "a clear hand was doubted"
        with page.expect_navigation():
            check.get_by_role("button").click()

    lecturer.click("Gradebook", "link")
    expect(page.get_by_role("cell", name="Anonymous")).to_have_count(4)
    lecturer.click("Assessments", "link")
    lecturer.click("Lift anonymity", "link")
    expect(page.get_by_role("row", name="spare-1")).to_contain_text("512083")
    expect(page.get_by_role("row", name="P003")).to_contain_text("Nobody")
    assert not IDENTITY.search(page.content())
    page.set_viewport_size(PHONE)
    axe(page)
    lecturer.click("Lift anonymity")
    page.get_by_role("button", name="Lift it").dblclick()
    expect(page.get_by_role("status")).to_contain_text("Anonymity is lifted")
    page.reload()
    page.goto(f"{course.url}/gradebook")
    marks = {
        row["name"]: (row["Final (out of 8)"], row["provisional"]) for row in lecturer.table("Download CSV")
    }
    assert marks == {
        "Sample Quill": ("8", ""),
        "Sample Rook": ("7", ""),
        "Sample Teal": ("5", ""),
        "Sample Wren": ("3", ""),
    }
