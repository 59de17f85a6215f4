"""Several markers, stale marks, blank parts, and what is served from a backup."""

import io
import zipfile

import lxml.html
import pypdfium2

from quizgen.store.access import lecturer_secret
from quizgen.store.marks_db import open_marks_db
from quizgen.web.app import create_app
from tests.samples.tools import ok, read_rows, write_answers, write_rows
from tests.web.driver import AREA, SKETCH, ExamDriver, Lecturer, Student, picture, text_of


def marker(driver, name):
    lecturer = Lecturer(driver.app)
    with open_marks_db(driver.folder) as marks_db:
        lecturer.post("/lecturer/sign-in", {"secret": lecturer_secret(marks_db), "name": name})
    return lecturer


def test_two_markers_are_dealt_different_scripts(driver):
    for who in ("007", "a/b", "x3"):
        driver.student(who).write({SKETCH: f"By {who}"})
    one, two = marker(driver, "Marker Å"), marker(driver, "Marker B")
    start = lxml.html.fromstring(one.get("/lecturer/marking").text).xpath("//a[@autofocus]/@href")[0]
    first, second = one.get(start), two.get(start)
    third = one.send(first, {"marks": "1"})
    assert len({page.request.path for page in (first, second, third)}) == 3
    assert two.send(second, {"marks": "2"}).request.path == "/lecturer/marking"
    assert "Nothing is waiting" in one.send(third, {"marks": "3"}).text
    with open_marks_db(driver.folder) as marks_db:
        made = {each[SKETCH].marks: each[SKETCH].by for each in marks_db.decisions().values()}
    assert made == {1: "Marker Å", 2: "Marker B", 3: "Marker Å"}


def test_a_marker_replaces_anothers_mark_only_after_seeing_it_and_saying_so(driver):
    driver.student().write({SKETCH: "A wedge"})
    one, two = marker(driver, "Marker A"), marker(driver, "Marker B")
    first, second = one.queue(SKETCH), two.queue(SKETCH)
    assert "Another marker has this answer open" in second.text
    one.send(first, {"marks": "2", "reason": "No fan"})
    for changes in ({}, {}, {"clear": "1"}):
        second = two.send(second, changes)
        assert "Marker A has given it 2 of 4, with the comment “No fan”" in text_of(second)
        assert (driver.graded()[SKETCH].marks, driver.graded()[SKETCH].reason) == (2, "No fan")
    (replace,) = lxml.html.fromstring(second.text).xpath("//input[@name='replace']/@value")
    two.send(second, {"marks": "1", "replace": replace})
    assert driver.graded()[SKETCH].marks == 1


def test_two_people_keying_one_item_do_not_overwrite_each_other_unseen(driver):
    one, two = driver.lecturer(), driver.lecturer()
    first, second = one.script("007"), two.script("007")
    one.send(first, {f"answer-{AREA}": "4", f"answer-{SKETCH}": "2"})
    refused = two.send(second, {f"answer-{AREA}": "5", f"answer-{SKETCH}": "0"})
    assert "Another marker has entered '4'" in text_of(refused)
    assert (driver.stored(), driver.graded()[SKETCH].marks) == ({AREA: "4"}, 2)
    two.send(refused)
    assert (driver.stored(), driver.graded()[SKETCH].marks) == ({AREA: "5"}, 0)


def test_a_mark_for_a_blank_that_was_then_written_is_final_nowhere(driver):
    student, lecturer = driver.student(), driver.lecturer()
    student.write(driver.key())
    lecturer.send(lecturer.queue(SKETCH), {"marks": "0"})
    assert "still open, so totals are provisional" in lecturer.get("/lecturer/results").text
    student.write({SKETCH: "A wedge"})
    assert "feedback cannot be released" in lecturer.get("/lecturer/results").text
    assert ",provisional," in lecturer.get("/lecturer/gradebook-plain.csv").text
    assert "not final for 007" in lecturer.post("/lecturer/release", {"close": "on"}).text
    assert "square pad" in student.open().text and "Your feedback" not in student.open().text
    ok("feedback", driver.path)
    first_page = pypdfium2.PdfDocument((driver.path / "feedback/007.pdf").read_bytes())[0]
    assert "It is not final" in first_page.get_textpage().get_text_range()
    lecturer.send(lecturer.queue(SKETCH), {"point": "0"})
    lecturer.post("/lecturer/release", {"close": "on"})
    assert "7 of 10" in text_of(student.open())


def test_the_results_page_tells_of_a_review_sheet_that_is_not_taken_in(driver):
    driver.student().write(driver.key())
    lecturer = driver.lecturer()
    lecturer.send(lecturer.queue(SKETCH), {"marks": "0"})
    write_rows(driver.path / "review.csv", [["candidate", "item", "marks"], ["007", SKETCH, "2"]])
    page = lecturer.get("/lecturer/results").text
    assert "review.csv has entries" in page and "Every total is final" not in page


def test_blank_written_parts_of_a_closed_online_exam_are_zeroed_together(driver):
    for who in ("007", "a/b", "x3"):
        driver.student(who).write(driver.key(who))
    lecturer = driver.lecturer()
    assert "Give them all 0" not in lecturer.get("/lecturer/marking").text
    driver.student("a/b").upload(picture())
    ok("grade", driver.path, write_answers(driver.path.parent / "paper.csv", {"x3": driver.key("x3")}))
    driver.set(closed=True)
    page = lecturer.get("/lecturer/marking")
    assert "left blank online: 1" in text_of(page)
    assert "2 to mark" in text_of(lecturer.send(lecturer.send(page)))
    assert [driver.graded(who)[SKETCH].pending for who in ("007", "a/b", "x3")] == [False, True, True]
    assert read_rows(driver.path / "marks.csv")[0].items() >= {"status": "marked", "total": "6"}.items()


def test_a_restored_backup_has_the_papers_and_feedback_names_no_internal_file(tmp_path):
    driver = ExamDriver(tmp_path / "first", pdf=True)
    driver.student().upload(picture())
    driver.set(released=True)
    zipfile.ZipFile(io.BytesIO(driver.lecturer().get("/lecturer/backup.zip").data)).extractall(
        tmp_path / "new"
    )
    student = Student(create_app(tmp_path / "new"), driver.link())
    assert student.get(f"{student.link}/paper.pdf").data == (driver.path / "papers/007.pdf").read_bytes()
    (name,) = driver.graded()[SKETCH].working
    page, pdf = student.get(f"{student.link}/"), student.get(f"{student.link}/feedback.pdf")
    printed = "".join(each.get_textpage().get_text_range() for each in pypdfium2.PdfDocument(pdf.data))
    assert "File 1" in text_of(page) and "handed in" in printed
    assert name not in text_of(page) + printed + str(student.get(f"{student.link}/files/{name}").headers)
