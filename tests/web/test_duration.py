"""A duration within a window."""

import pytest

from quizgen.store.work import Draft
from quizgen.web.app import create_app
from tests.web.driver import AREA, ExamDriver, Student, minutes_from_now, text_of


def save(student, typed="7"):
    fields = {f"answer-{AREA}": typed, f"seen-{AREA}": Draft().seen}
    return student.post(f"{student.link}/save", fields, headers={"Accept": "application/json"})


def minutes_left(student):
    return pytest.approx(student.news()["left"] / 60, abs=0.9)


def test_nothing_of_the_paper_is_seen_or_saved_before_the_start(tmp_path):
    driver = ExamDriver(tmp_path, 'instructions = ["Mind the pad."]', pdf=True)
    driver.set(duration=30)
    student = driver.student()
    for path in ("", "?check=1", "/submit", "/news", "/paper.pdf", "/feedback.pdf"):
        page = student.get(student.link + path)
        assert page.mimetype != "application/pdf"
        assert not any(each in page.text for each in ("square pad", "Mind the", AREA)), path
    assert "You have 30 minutes" in text_of(student.open())
    assert (save(student).status_code, student.post(f"{student.link}/submit").status_code) == (409, 409)
    assert driver.stored() == {}
    assert "A square pad" in text_of(student.start())
    assert student.get(f"{student.link}/paper.pdf").mimetype == "application/pdf"
    assert save(student).status_code == 200
    assert "square pad" not in driver.student("x3").open().text


def test_the_clock_cannot_be_started_outside_the_window(driver):
    student = driver.student()
    driver.set(duration=30, opens=minutes_from_now(5))
    assert "You will have 30 minutes" in text_of(student.start())
    driver.set(opens=None, closes=minutes_from_now(-1))
    assert "The exam has closed" in text_of(student.start())
    driver.set(closes=None)
    assert student.news()["stage"] == "ready"


@pytest.mark.parametrize(
    ("ago", "closes", "extra", "left"),
    [
        (10, None, 0, 20),
        (10, 120, 0, 20),
        (10, 120, 15, 35),
        (10, 5, 0, 5),
        (10, 5, 15, 20),
        (40, 120, 15, 5),
        (2, -5, 15, 10),
    ],
)
def test_the_earlier_of_the_duration_and_the_window_ends_it(driver, ago, closes, extra, left):
    driver.set(duration=30, closes=closes and minutes_from_now(closes), extra={"007": extra})
    driver.started(ago)
    assert left == minutes_left(driver.student())


def test_the_clock_outlasts_a_second_start_a_restart_and_a_change_of_times(driver):
    driver.set(duration=30)
    driver.started(10)
    driver.student().start()
    driver.set(duration=40)
    assert minutes_left(Student(create_app(driver.path), driver.link())) == 30


def test_a_duration_that_is_set_again_revives_no_old_clock(driver):
    driver.set(duration=30)
    driver.student().start()
    driver.student().write(driver.key())
    driver.started(300)
    driver.started(300, "x3")
    driver.set(duration=0)
    driver.set(duration=40)
    assert minutes_left(driver.student()) == 40
    assert "Start the exam" in text_of(driver.student("x3").open())


def test_time_runs_out_for_one_candidate_and_can_be_given_back(driver):
    driver.set(duration=30, closes=minutes_from_now(120))
    student, lecturer = driver.student(), driver.lecturer()
    student.start()
    student.write({AREA: "7"})
    driver.started(31)
    refusal = save(student, "8")
    assert (refusal.status_code, refusal.json["error"][:15]) == (409, "Your time is up")
    assert "Your time is up" in text_of(student.start())
    assert driver.stored() == {AREA: "7"}
    assert student.get("/practice/").status_code == 403
    assert "can still write" in text_of(lecturer.post("/lecturer/release"))

    lecturer.post("/lecturer/extra", {"candidate": "007", "minutes": "11"})
    assert minutes_left(student) == 10
    assert "x3 has not started" in text_of(lecturer.post("/lecturer/clock", {"started": "x3"}))
    lecturer.post("/lecturer/clock", {"started": "007"})
    assert "41 minutes, which includes your extra time" in text_of(student.open())
    assert 'value="7"' in student.start().text
    assert minutes_left(student) == 41


def test_a_late_starter_is_warned(driver):
    driver.set(duration=30, closes=minutes_from_now(60))
    assert "To have the full time, start by" in text_of(driver.student().open())
    driver.set(closes=minutes_from_now(20))
    assert "less than the full time" in text_of(driver.student().open())


def test_a_duration_set_midway_leaves_writers_their_paper(driver):
    student, lecturer = driver.student(), driver.lecturer()
    student.write({AREA: "7"})
    for typed in ("1.5", "-1", "an hour", "9" * 30):
        page = lecturer.send(lecturer.get("/lecturer/times"), {"duration": typed})
        assert page.status_code == 422 and "is not a duration" in text_of(page)
    page = lecturer.send(lecturer.get("/lecturer/times"), {"duration": "90"})
    assert "1 hour 30 minutes from when they start" in text_of(page)
    assert (student.news()["stage"], driver.student("x3").news()["stage"]) == ("writing", "ready")
    assert minutes_left(student) == 90
    # A program that knows of no duration leaves it alone.
    lecturer.post("/lecturer/times", {"opens": "", "closes": "", "zone": "UTC"})
    assert minutes_left(student) == 90
