"""The Scans page of a course: zips, odd scripts, moved pages, written numbers, and the trial."""

import io
import zipfile

import lxml.html
import pytest

from quizgen.assessment.candidate import Candidate
from quizgen.operations.sheets import sheets
from quizgen.store.events import events
from quizgen.store.marks_db import open_marks_db
from tests.course.driver import CLASS, CourseDriver, words
from tests.scanning.scripts import as_pdf, right_answers, written
from tests.scanning.test_trial import copied_out

SCANS = "/assessments/final/exam/scans"


def sit(tmp_path, settings, scripts):
    """Make an exam, and drop in a zip of each sheet's first side, with a paper's answers and a number."""
    campus = CourseDriver(tmp_path, [*CLASS, Candidate("s3", "Sample Three")])
    campus.make("Final", "printed", "box", "box", settings=f"answer_sheets = true\n{settings}")
    exam = campus.folder("final")
    sheets(exam)
    pages = [
        written(exam, sheet, right_answers(exam, paper) if paper else {}, number)[0]
        for sheet, paper, number in scripts
    ]
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
        archive.write(as_pdf(tmp_path / "pile.pdf", pages), "pile.pdf")
    campus.lecturer.post(
        "/assessments/final/answers", {"files": (io.BytesIO(packed.getvalue()), "scans.zip")}
    )
    return campus


def form_with(page, button):
    """The address and fields that a browser would send for this button."""
    (pressed, *_) = lxml.html.fromstring(page.text).xpath(f"//main//button[contains(., '{button}')]")
    form = next(pressed.iterancestors("form"))
    fields = dict(form.form_values()) | (
        {pressed.get("name"): pressed.get("value")} if pressed.get("name") else {}
    )
    return form.action or page.request.path, fields


def press(campus, page, button, times=1, **typed):
    address, fields = form_with(page, button)
    replies = [
        campus.lecturer.client.post(address, data=fields | typed, follow_redirects=True) for _ in range(times)
    ]
    return replies[-1]


def totals(campus):
    served = campus.site.served(campus.assessment("final"))
    with served.reading() as marks_db:
        return {who: result.mark for who, result in served.results(marks_db).students.items()}


def test_odd_scripts_are_settled_once_however_often_the_buttons_are_pressed(tmp_path):
    campus = sit(tmp_path, "", [("s1", "s2", ""), ("s2", "s1", ""), ("s3", "", "")])
    lecturer = campus.lecturer
    assert "Odd scripts to look at: 3." in lecturer.words("/assessments/final")
    campus.hold_worker()
    scans = lecturer.get(SCANS)
    asked = press(campus, scans, "Swap the sheets: s1")
    assert "Page 1 of s1 will count for s2 instead." in words(asked)
    assert totals(campus)["s1"] < 14
    press(campus, asked, "Go ahead", times=2)
    assert (totals(campus)["s1"], totals(campus)["s2"]) == (14, 14)
    # The other candidate's button, on the page as it was before, must not swap them back.
    assert "no longer" in words(press(campus, scans, "Swap the sheets: s2"))
    press(campus, press(campus, scans, "withdraw it: s3"), "Go ahead", times=2)
    assert list(totals(campus)) == ["s1", "s2"]
    assert "Sample Three Absent" in lecturer.words("/assessments/final/exam/").replace("ThreeAb", "Three Ab")

    pages = lecturer.get(f"{SCANS}/script?candidate=s1")
    assert "has been read already" in words(press(campus, pages, "Move", candidate="s2"))
    press(campus, press(campus, pages, "Move", candidate="s3"), "Go ahead", times=2)
    assert list(totals(campus)) == ["s2", "s3"]
    press(campus, press(campus, lecturer.get(SCANS), "as it stands: s3"), "Go ahead", times=2)
    with open_marks_db(campus.assessment("final").folder) as marks_db:
        moves, passed = events(marks_db, kind="pages"), events(marks_db, kind="odd script")
    assert ([event.candidate for event in moves], len(passed)) == (["s1", "s2", "s3", "s1", "s3"], 1)
    undoing = lecturer.post("/assessments/final/exam/undo", {"event": moves[-1].number, "ask": 1})
    assert "Page 1 of s3 will count for s1 instead." in words(undoing)


def test_a_person_settles_the_numbers_that_the_scanner_cannot(tmp_path):
    campus = sit(
        tmp_path, "unnamed = true", [("P001", "P001", "52"), ("P002", "P002", ""), ("P003", "P003", "")]
    )
    campus.hold_worker()
    scans = campus.lecturer.get(SCANS)
    first, second = lxml.html.fromstring(scans.text).xpath("//form[@id='numbers']//input[@type='text']/@name")
    assert "s1 (Sample One), s3 (Sample Three)" in words(scans)
    assert "go by its signature and the attendance list" in words(scans)
    assert (
        words(press(campus, scans, "Give out", **{first: "s1", second: "s1"})).count("another sheet too") == 2
    )
    assert "nobody in the class" in words(press(campus, scans, "Give out", **{first: "s9"}))
    assert "Handed in so far: 1 of 3, and 2 with no candidate yet." in campus.lecturer.words(
        "/assessments/final"
    )
    assert "1 of 3 handed in" in campus.lecturer.words("/")
    assert "1 of 3 scripts handed in" in campus.lecturer.words("/assessments/final/exam/results")
    asked = press(campus, scans, "Give out", **{first: "s2", second: "s1"})
    assert "The sheet of P003 bears no number, and will go to s1 (Sample One)." in words(asked)
    refused = press(campus, asked, "Go ahead")
    assert ("already has" in words(refused), form_with(refused, "Give out")[1][first]) == (True, "s2")
    assert list(totals(campus)) == ["s2", "P002", "s1"]
    after = press(campus, press(campus, refused, "Give out", **{first: "s3"}), "Go ahead", times=2)
    assert "Whose are these?" not in words(after)
    assert totals(campus) == {"s1": 14, "s2": 14, "s3": 14}


def test_a_number_that_is_not_the_one_on_the_sheet_is_asked_about(tmp_path):
    campus = sit(tmp_path, "unnamed = true", [("P001", "P001", "52"), ("P002", "P002", "52")])
    scans = campus.lecturer.get(SCANS)
    first, second = lxml.html.fromstring(scans.text).xpath("//form[@id='numbers']//input[@type='text']/@name")
    asked = press(campus, scans, "Give out", **{first: "s2", second: "s1"})
    assert "The sheet of P002 reads as 52, but will go to s1 (Sample One)." in words(asked)
    assert "Odd scripts 0" in words(press(campus, asked, "Go ahead", times=2))
    assert totals(campus) == {"s1": 14, "s2": 14}


def test_an_anonymous_sheet_has_no_signature_to_go_by(tmp_path):
    campus = sit(tmp_path, "unnamed = true\nanonymous = true", [("P001", "P001", "")])
    assert "go by the attendance list" in campus.lecturer.words(SCANS)


@pytest.mark.parametrize(
    ("name", "said"), [("scan.pdf", "good for an exam"), ("scan.doc", "is not taken here")]
)
def test_the_trial_is_printed_and_judged_on_the_pages(campus, tmp_path, name, said):
    campus.make("Final", "printed", "box")
    assert campus.lecturer.get(f"{SCANS}/trial/sheet.pdf").data.startswith(b"%PDF")
    scan = as_pdf(tmp_path / "scan.pdf", [copied_out(tmp_path)]).read_bytes()
    assert said in words(campus.lecturer.post(f"{SCANS}/trial", {"files": (io.BytesIO(scan), name)}))
