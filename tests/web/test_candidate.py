import io

import lxml.html
import pypdfium2
import pytest

from quizgen import limits
from quizgen.operations.generate import generate
from quizgen.store.work import FILES_PER_ITEM, Draft
from tests.web.driver import (
    AREA,
    PRESSURE,
    SAFE,
    SKETCH,
    TEMPLATE,
    ExamDriver,
    minutes_from_now,
    picture,
    text_of,
)


def autosave(student, typed, seen, label=AREA):
    fields = {f"answer-{label}": typed, f"seen-{label}": seen}
    return student.post(f"{student.link}/save", fields, headers={"Accept": "application/json"})


def test_submitted_answers_are_what_grade_marks(driver):
    student = driver.student()
    student.write(driver.key() | {SKETCH: "\nA wedge,\r\nthen a fan"})
    student.write({})
    assert "Receipt" in text_of(student.submit())
    marks = driver.graded()
    assert [mark.verdict for mark in marks.values()] == ["correct", "correct", "correct", "review"]
    assert marks[SKETCH].typed == "\nA wedge,\nthen a fan"


def test_nothing_of_the_key_reaches_the_browser_before_release(driver):
    student = driver.student()
    pages = [
        student.write({AREA: "1", SKETCH: "words"}),
        student.get(f"{student.link}/submit"),
        student.submit(),
    ]
    driver.set(closed=True)
    pages.append(student.open())
    question = driver.folder.load().entries["007"].questions[0]
    secrets = [
        driver.key()[PRESSURE][:5],
        str(question.seed),
        "Square the width",
        "A wedge",
        "Wrong",
        "Accept",
    ]
    assert [secret for page in pages for secret in secrets if secret in page.text] == []
    assert student.get(f"{student.link}/feedback.pdf").status_code == 403
    driver.set(released=True)
    assert all(secret in student.open().text for secret in secrets[2:])


def test_a_save_that_arrives_late_does_not_undo_a_newer_one(driver):
    student = driver.student()
    first = autosave(student, "1", Draft().seen).json["seen"][AREA]
    second = autosave(student, "12", first).json["seen"][AREA]
    assert autosave(student, "1", Draft().seen).json["clashes"] == {AREA: "12"}
    autosave(student, "1", second)
    assert autosave(student, "12", first).json["clashes"] == {AREA: "1"}
    assert driver.stored() == {AREA: "1"}


def test_a_save_whose_reply_was_lost_can_be_sent_again(driver):
    student = driver.student()
    assert autosave(student, "1", Draft().seen).json == autosave(student, "1", Draft().seen).json


def test_a_forgotten_window_does_not_blank_newer_answers(driver):
    laptop, phone = driver.student(), driver.student()
    old_page = phone.open()
    laptop.write({AREA: "4", SKETCH: "from the laptop"})
    phone.send(old_page, {f"answer-{PRESSURE}": "300"})
    assert driver.stored() == {AREA: "4", PRESSURE: "300", SKETCH: "from the laptop"}
    clash = phone.send(old_page, {f"answer-{AREA}": "5"})
    assert (clash.status_code, driver.stored()[AREA]) == (422, "4")
    phone.send(clash)
    assert driver.stored()[AREA] == "5"


def test_clearing_a_box_takes_the_answer_back(driver):
    student = driver.student()
    student.write(driver.key())
    student.write({AREA: "", SAFE: ""})
    assert list(driver.stored()) == [PRESSURE]


@pytest.mark.parametrize(
    ("label", "typed"), [(AREA, "3,352"), (AREA, "4 kN"), (AREA, "4 or 5"), (SAFE, "maybe")]
)
def test_an_unreadable_entry_is_saved_but_sent_back_before_submission(driver, label, typed):
    student = driver.student()
    page = student.write({label: typed}, review="1")
    assert f"{label}: Cannot be read." in text_of(page)
    assert "Receipt" not in text_of(student.post(f"{student.link}/submit"))
    assert driver.stored() == {label: typed}


def test_the_papers_decimal_mark_is_used(tmp_path):
    student = ExamDriver(tmp_path, 'decimal_mark = ","').student()
    assert "1(a) 3,352 m²" in text_of(student.write({AREA: "3,352"}, review="1"))


def test_only_what_was_reviewed_is_submitted(driver):
    student = driver.student()
    assert "nothing to submit" in text_of(student.submit())
    student.write({AREA: "4"})
    review = student.get(f"{student.link}/submit")
    student.write({AREA: "5"})
    assert "Not submitted" in text_of(student.send(review))


def test_submission_is_final_until_the_lecturer_reopens_it(driver):
    student = driver.student()
    paper = student.write({AREA: "4"})
    review = student.get(f"{student.link}/submit")
    assert student.send(review).text == student.send(review).text
    assert student.send(paper, {f"answer-{AREA}": "5"}).status_code == 409
    driver.lecturer().post("/lecturer/reopen", {"candidate": "007"})
    student.write({AREA: "6"})
    assert driver.stored() == {AREA: "6"}


def test_before_opening_there_is_no_question(tmp_path):
    driver = ExamDriver(tmp_path, pdf=True)
    student = driver.student()
    driver.set(opens=minutes_from_now(5))
    for page in (student.open(), student.get(f"{student.link}/submit")):
        assert "opens on" in page.text
        assert "square pad" not in page.text
    assert student.get(f"{student.link}/paper.pdf").status_code == 403
    assert autosave(student, "1", Draft().seen).status_code == 409


def test_late_posts_are_refused_and_earlier_saves_count(driver):
    student, slower = driver.student(), driver.student("a/b")
    paper = student.write(driver.key())
    review = student.get(f"{student.link}/submit")
    driver.set(closes=minutes_from_now(-1), extra={"a/b": 10})
    late = [
        student.send(paper, {f"answer-{AREA}": "1"}),
        student.send(paper, {f"file-{SKETCH}": (io.BytesIO(picture()), "late.png")}),
        student.send(review),
        autosave(student, "late", Draft().seen, SKETCH),
    ]
    assert [each.status_code for each in late] == [409] * 4
    assert driver.stored() == driver.key()
    assert driver.graded()[AREA].marks == 2
    assert "they count" in text_of(student.open())
    assert "Not submitted; saved answers count" in text_of(driver.lecturer().get("/lecturer/"))
    assert 500 < autosave(slower, "1", Draft().seen).json["left"] <= 540
    driver.set(extra={"a/b": 1})
    assert autosave(slower, "2", Draft().seen, PRESSURE).status_code == 409


def test_an_upload_alone_is_a_script_and_the_marker_sees_it(driver):
    student, lecturer = driver.student(), driver.lecturer()
    student.upload(picture(), "../../Sample One.pdf")
    assert driver.graded()[SKETCH].pending
    page = lecturer.queue(SKETCH)
    assert "Sample One" not in page.text
    shown = lecturer.get(lxml.html.fromstring(page.text).xpath("//img/@src")[0])
    assert (shown.data, shown.mimetype) == (picture(), "image/png")
    assert shown.headers["X-Content-Type-Options"] == "nosniff"
    remove = lxml.html.fromstring(student.open().text).xpath(f"//button[@name='remove-{SKETCH}']/@value")[0]
    student.write({}, **{f"remove-{SKETCH}": remove})
    assert driver.stored() == {}


@pytest.mark.parametrize(
    "content",
    [b"", b"<svg onload='alert(1)'/>", b"<html>%PDF-", b"%PDF-" + bytes(limits.UPLOAD_BYTES)],
    ids=["empty", "svg", "html", "large"],
)
def test_a_bad_upload_is_refused_and_the_typing_is_kept(driver, content):
    page = driver.student().write({AREA: "4"}, **{f"file-{SKETCH}": (io.BytesIO(content), "photo.png")})
    assert "“photo.png” was not saved" in page.text
    assert driver.stored() == {AREA: "4"}


def test_uploads_are_limited_in_number_and_not_doubled(driver):
    student = driver.student()
    statuses = [student.upload(picture((n // 2, 0, 0))).status_code for n in range(2 * FILES_PER_ITEM + 1)]
    assert statuses == [200] * 2 * FILES_PER_ITEM + [422]
    assert len(driver.graded()[SKETCH].working) == FILES_PER_ITEM


def test_oversized_posts_are_refused_whole(driver):
    student = driver.student()
    assert student.write({AREA: "4", SKETCH: "x" * (limits.ANSWER_LENGTH + 1)}).status_code == 400
    assert student.write({AREA: "4", SKETCH: "x" * 2 * limits.UPLOAD_BYTES}).status_code == 413
    assert student.upload(b"%PDF-" + bytes(2 * limits.UPLOAD_BYTES)).status_code == 413
    assert driver.stored() == {}


def test_a_late_candidate_is_served_without_a_restart(driver):
    before = driver.student()
    with driver.roster.open("a", encoding="utf-8") as roster:
        roster.write("late,,\n")
    generate(driver.paper, roster=driver.roster, out=driver.path, pdf=False)
    assert "square pad" in driver.student("late").open().text
    assert driver.link() == before.link


def test_saving_goes_on_if_the_exam_file_is_damaged(driver):
    student, lecturer = driver.student(), driver.lecturer()
    driver.folder.exam_file.write_text("{", encoding="utf-8")
    student.write({AREA: "4"})
    assert driver.stored() == {AREA: "4"}
    assert "served as it was before" in lecturer.get("/lecturer/").text


@pytest.mark.parametrize(
    "source",
    ["", TEMPLATE.replace("width**2", "width**3"), TEMPLATE + "    q.prose('more', {'More': 1})\n"],
    ids=["missing", "changed", "longer"],
)
def test_without_its_template_a_paper_is_the_pdf_and_the_stored_boxes(tmp_path, source):
    driver = ExamDriver(tmp_path, pdf=True)
    for template in tmp_path.rglob(driver.template.name):
        template.write_text(source, encoding="utf-8")
    student = driver.student()
    assert "your paper (PDF)" in student.write(driver.key()).text
    assert "square pad" not in student.open().text
    assert student.get(f"{student.link}/paper.pdf").data == (driver.path / "papers" / "007.pdf").read_bytes()
    lecturer = driver.lecturer()
    assert "missing or have changed: private-pad" in lecturer.get("/lecturer/").text
    assert "A wedge" in lecturer.queue(SKETCH).text
    driver.set(released=True)
    assert "6 of 10" in text_of(student.open())


def test_feedback_gives_reasons_on_the_page_and_as_a_pdf(driver):
    student, key = driver.student(), driver.key()
    student.write({AREA: str(float(key[AREA]) * 1.3), PRESSURE: str(float(key[PRESSURE]) / 1.3)})
    driver.set(released=True)
    assert "Follows from your 1(a)" in text_of(student.open())
    pdf = pypdfium2.PdfDocument(student.get(f"{student.link}/feedback.pdf").data)
    assert "Follows from your 1(a)" in pdf[0].get_textpage().get_text_range()
    absent = driver.student("x3")
    assert "Square the width" not in absent.open().text
    assert absent.get(f"{absent.link}/feedback.pdf").status_code == 404
