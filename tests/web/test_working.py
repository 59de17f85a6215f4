"""Working that is uploaded for a whole question."""

import lxml.html

from tests.web.driver import AREA, PRESSURE, SAFE, SKETCH, TEMPLATE, ExamDriver, picture, text_of


def photos(lecturer, label):
    page = lecturer.queue(label)
    return [lecturer.get(each).data for each in lxml.html.fromstring(page.text).xpath("//main//img/@src")]


def test_working_alone_answers_nothing_and_moves_no_mark(driver):
    student = driver.student()
    student.write({AREA: driver.key()[AREA], PRESSURE: "1"})
    before = {label: (mark.verdict, mark.marks) for label, mark in driver.graded().items()}
    assert "File 1 for Q1" in text_of(student.upload(picture(), label="Q1"))
    assert {label: (mark.verdict, mark.marks) for label, mark in driver.graded().items()} == before
    review = text_of(student.get(f"{student.link}/submit"))
    assert "answered 2 of 4" in review and "Q1 working File 1" in review
    student.upload(picture("red"))
    assert photos(driver.lecturer(), SKETCH) == [picture("red"), picture()]


def test_removing_it_leaves_the_answers_as_they_were(driver):
    student = driver.student()
    student.write({AREA: "7"})
    assert "not a JPEG" in text_of(student.upload(b"<svg/>", label="Q1"))
    student.upload(picture(), label="Q2")
    assert driver.stored() == {AREA: "7"}
    page = student.upload(picture(), label="Q1")
    student.write({PRESSURE: "8"})
    (name,) = driver.graded()[PRESSURE].working
    assert driver.student("x3").get(f"{driver.link('x3')}/files/{name}").status_code == 404
    student.post(student.link, {"remove-Q1": name})
    assert f"files/{name}" in page.text and f"files/{name}" not in student.open().text
    assert student.get(f"{student.link}/files/{name}").status_code == 404
    assert driver.stored() == {AREA: "7", PRESSURE: "8"}
    assert not any(mark.working for mark in driver.graded().values())


def test_a_paper_that_asks_for_working_sends_a_blank_to_a_person_only_with_it(tmp_path):
    driver = ExamDriver(tmp_path, "look_at_working = 3")
    student = driver.student()
    assert "Working can earn marks" in text_of(student.write({AREA: driver.key()[AREA]}))
    assert driver.graded()[PRESSURE].verdict == "blank"
    student.upload(picture(), label="Q1")
    assert [driver.graded()[each].verdict for each in (AREA, PRESSURE, SAFE)] == [
        "correct",
        "review",
        "blank",
    ]
    assert photos(driver.lecturer(), PRESSURE) == [picture()]


def test_an_open_result_is_marked_from_its_working(tmp_path, monkeypatch):
    stepped = TEMPLATE.replace('    q.part("Find its area.")\n', "").replace(
        "marks=2,", "marks=2, step=True,"
    )
    monkeypatch.setattr("tests.web.driver.TEMPLATE", stepped)
    driver, result = ExamDriver(tmp_path, 'style = "open"'), "1(a)"
    student, lecturer = driver.student(), driver.lecturer()
    student.write({result: "1"})
    student.upload(picture(), label="Q1")
    assert photos(lecturer, result) == [picture()]
    lecturer.send(lecturer.queue(result), {"point": "0"})
    assert (driver.graded()[result].marks, driver.graded()[result].stale) == (2, False)
    student.upload(picture("red"), label="Q1")
    assert driver.graded()[result].stale

    driver.student("x3").write({"1(b)": "yes"})
    driver.set(closed=True)
    lecturer.post("/lecturer/marking/blanks")
    assert [mark.pending for mark in driver.graded("x3").values()] == [False] * 3
    assert driver.graded()["1(c)"].pending
    driver.set(released=True)
    assert "Your working for question 1 File 1" in text_of(student.open())
