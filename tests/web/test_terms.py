"""A paper that is written online states its own terms, and not the exam hall's."""

from datetime import timedelta

from tests.course.driver import Browser, CourseDriver, pdf_text
from tests.web.driver import ExamDriver, minutes_from_now, text_of

HALL = 'time_allowed = "2 hours"'


def test_the_page_asks_for_three_figures_and_says_whether_errors_are_carried(tmp_path):
    carried, not_carried = (
        text_of(ExamDriver(tmp_path / str(share), f"carried_share = {share}").student().open())
        for share in (1, 0)
    )
    assert "three significant figures" in carried and "An error is carried forward" in carried
    assert "three significant figures" in not_carried and "carried" not in not_carried


def test_a_timed_exam_states_its_own_time_on_the_page_and_in_the_pdf(tmp_path):
    driver = ExamDriver(tmp_path, HALL, pdf=True)
    student = driver.student()
    assert "Time allowed" not in text_of(student.open())
    opens = minutes_from_now(-1)
    driver.set(opens=opens, closes=opens + timedelta(minutes=45))
    assert "Time allowed: 45 minutes" in text_of(student.open())
    driver.set(duration=20, extra={"007": 1})
    assert "Time allowed: 21 minutes" in text_of(student.start())
    printed = pdf_text((driver.path / "papers/007.pdf").read_bytes())
    online = pdf_text(student.get(f"{student.link}/paper.pdf").data)
    assert "2 hours" in printed and "booklet" in printed
    assert "21 minutes" in online and "2 hours" not in online and "booklet" not in online
    assert printed.partition("A square pad")[2] == online.partition("A square pad")[2] != ""


def test_homework_states_its_due_date_and_no_time_allowed(tmp_path):
    campus = CourseDriver(tmp_path)
    campus.make("Sheet", "homework", "box", settings=HALL)
    terms = {"due": "2999-01-01T09:00", "zone": "UTC", "attempts": 2, "counts": "best", "verdicts": "at once"}
    campus.lecturer.post("/assessments/sheet/homework", terms)
    said = Browser(campus.app).words(f"{campus.link('s1')}/homework/sheet/1")
    assert "Due Tue 1 Jan 2999" in said and "three significant figures" in said
    assert "2 hours" not in said and "booklet" not in said
