"""A step that moves marks, stops writers or reveals answers says so first. Students see what was said."""

import io
import re
from dataclasses import replace
from datetime import UTC, datetime, timedelta

import lxml.html
import pytest

from quizgen.store.policy import load_policy, save_policy
from tests.course.driver import Browser, words
from tests.homework.conftest import week  # noqa: F401
from tests.homework.driver import REACTION, SENSE, in_days

EXAM, HOMEWORK = "/assessments/quiz/exam", "/assessments/week-1/homework"


def asks(campus, url, fields):
    """Post as a page's form does. Give the words of the question, and a function that answers yes."""
    page = campus.lecturer.post(url, {"ask": "1"} | fields)
    assert page.status_code == 200, "nothing was asked"
    (form,) = lxml.html.fromstring(page.text).xpath("//main//form")
    return words(page), lambda: campus.lecturer.post(url, form.form_values())


@pytest.fixture
def paper(campus):
    """The address of s1's paper in an open online exam, on which they have saved a right answer."""
    campus.make("Quiz", "online", "box")
    url = f"{campus.link('s1')}/exam/quiz"
    Browser(campus.app).save(url, "1(a)", campus.key("quiz")["s1", "1(a)"])
    return url


def can_write(campus, paper):
    return 'id="paper"' in Browser(campus.app).get(paper).text


@pytest.mark.parametrize(
    ("url", "fields"),
    [
        (f"{EXAM}/close", {}),
        (f"{EXAM}/times", {"zone": "UTC", "opens": "", "closes": in_days(-1)}),
        ("/assessments/quiz/publish", {"undo": "1"}),
    ],
)
def test_stopping_a_live_exam_says_how_many_it_cuts_off(campus, paper, url, fields):
    question, agree = asks(campus, url, fields)
    assert "It stops 2 students who can write now, of whom 1 has begun" in question
    assert "It turns practice on" in question
    assert can_write(campus, paper)
    assert agree().status_code == 303
    assert not can_write(campus, paper)


def test_an_agreement_holds_only_for_what_was_said(campus, paper):
    _, agree = asks(campus, f"{EXAM}/close", {})
    Browser(campus.app).save(f"{campus.link('s2')}/exam/quiz", "1(a)", "5")
    assert "of whom 2 have begun" in words(agree())
    assert can_write(campus, paper)


def test_removing_the_last_extension_says_that_it_shows_the_answers(week):  # noqa: F811
    week.set()
    week.submit("s1", 1, {SENSE: "sagging"})
    week.extend("s2", 9)
    week.set(days=-1)
    question, agree = asks(week.campus, f"{HOMEWORK}/extension", {"candidate": "s2", "remove": "1"})
    assert "It shows the answers to all 2 students" in question
    assert "smiles" not in week.student.words(week.url("s1", 1))
    agree()
    assert "smiles" in week.student.words(week.url("s1", 1))


def test_a_withdrawn_students_extension_holds_nothing_back(week):  # noqa: F811
    week.set()
    week.submit("s1", 1, {SENSE: "sagging"})
    week.extend("s2", 9)
    week.set(days=-1)
    week.lecturer.post("/class/withdraw", {"candidate": "s2"})
    assert "smiles" in week.student.words(week.url("s1", 1))


def test_one_who_handed_nothing_in_can_read_the_questions_afterwards(week):  # noqa: F811
    week.set(days=-1)
    assert week.url("s1", 1) in week.student.get(week.url("s1")).text
    assert "simply supported" in week.student.words(week.url("s1", 1))


def test_extensions_outlast_a_due_date_that_was_a_year_late(week):  # noqa: F811
    week.set()
    week.extend("s2", 9)
    given = week.campus.assessment("week-1").policy().deadline("s2")
    week.set(days=372)
    week.set()
    assert week.campus.assessment("week-1").policy().deadline("s2") == given


def test_homework_dates_are_saved_without_publishing(week):  # noqa: F811
    week.set(unpublished="1")
    assert week.campus.assessment("week-1").policy().closes
    assert "Week 1" not in week.student.words(week.campus.link("s1"))


def test_one_student_is_given_one_more_attempt(week):  # noqa: F811
    week.set(attempts=1)
    for who in ("s1", "s2"):
        week.submit(who, 1, {REACTION: "1"})
    week.lecturer.post(f"{HOMEWORK}/another-attempt", {"candidate": "s1"})
    assert week.result() == (0, 8, False)
    assert not can_write(week.campus, week.url("s2", 2))
    week.submit("s1", 2, {REACTION: week.key("s1#2", REACTION)})
    assert week.result() == (2, 8, True)
    assert "s1 has begun attempt 2" not in words(week.set(attempts=1))


def test_fewer_attempts_than_somebody_has_begun_are_refused(week):  # noqa: F811
    week.set(attempts=2)
    week.submit("s1", 1, {REACTION: "1"})
    week.write("s1", 2, {REACTION: "2"})
    assert "s1 has begun attempt 2" in words(week.set(attempts=1))


def test_a_resit_holds_back_the_first_sittings_model_answers(campus, paper):
    campus.lecturer.post(f"{EXAM}/release", {"close": "on"})
    assert "model-answer" in Browser(campus.app).get(paper).text
    resit = campus.make("Resit", "online", "box", seed=2, published=False)
    question, agree = asks(campus, "/assessments/resit/publish", {})
    assert "It holds back the released feedback of Quiz" in question
    agree()
    assert "model-answer" not in Browser(campus.app).get(paper).text
    assert "so far" not in Browser(campus.app).words(paper)
    assert Browser(campus.app).get(f"{paper}/feedback.pdf").status_code != 200
    assert resit.title in campus.lecturer.words(f"{EXAM}/results")
    campus.lecturer.post("/assessments/resit/exam/close")
    assert "model-answer" in Browser(campus.app).get(paper).text


def test_an_absentee_is_offered_no_feedback(campus, paper):
    campus.lecturer.post(f"{EXAM}/release", {"close": "on"})
    student = Browser(campus.app)
    assert "See my feedback" in student.words(campus.link("s1"))
    assert "See my feedback" not in student.words(campus.link("s2"))
    assert "feedback.pdf" not in student.get(f"{campus.link('s2')}/exam/quiz").text


def test_extra_time_that_would_give_no_time_says_why(campus, paper):
    campus.lecturer.post(f"{EXAM}/times", {"zone": "UTC", "opens": "", "closes": in_days(-1)})
    extra = {"candidate": "s1", "minutes": "30"}
    assert "That would give s1 no time" in words(campus.lecturer.post(f"{EXAM}/extra", extra))
    assert campus.lecturer.post(f"{EXAM}/extra", extra | {"minutes": "1500"}).status_code == 303
    assert can_write(campus, paper)
    campus.lecturer.post(f"{EXAM}/close")
    assert "You have closed the exam" in words(
        campus.lecturer.post(f"{EXAM}/extra", extra | {"minutes": "1600"})
    )


def test_a_duration_that_is_set_again_revives_no_old_clock(campus, paper):
    times = {"zone": "UTC", "opens": "", "closes": ""}
    campus.lecturer.post(f"{EXAM}/times", times | {"duration": "30"})
    with campus.site.served(campus.assessment("quiz")).writing() as marks_db:
        long_ago = (datetime.now(UTC) - timedelta(hours=2)).isoformat()
        marks_db.connection.execute("UPDATE starts SET time = ?", (long_ago,))
    assert not can_write(campus, paper)
    for duration in ("0", "30"):
        campus.lecturer.post(f"{EXAM}/times", times | {"duration": duration})
    assert can_write(campus, paper)


def test_the_lecturer_is_told_what_is_held_back_and_can_look_as_the_student(week):  # noqa: F811
    campus = week.campus
    week.set()
    week.submit("s1", 1, {SENSE: "sagging"})
    week.set(days=-1)
    exam = campus.make("Quiz", "online", "box")
    with campus.site.served(exam).writing() as marks_db:
        save_policy(marks_db, replace(load_policy(marks_db), closed=True, no_practice=True))
    own = week.student.words(week.url("s1", 1))
    assert "Answer:" not in own
    assert re.search("working.*Quiz|Quiz.*working", week.lecturer.words(HOMEWORK))

    script = week.lecturer.get("/assessments/week-1/exam/script?candidate=s1").text
    view = re.search(r'href="(/s/[^"]+)"', script)[1]
    assert not view.startswith(campus.link("s1"))
    assert own.partition("A beam")[2] in week.lecturer.words(view)
    assert week.student.get(view).status_code >= 400


def test_looking_as_a_student_changes_nothing(campus, paper):
    script = campus.lecturer.get(f"{EXAM}/script?candidate=s1").text
    view = re.search(r'href="(/s/[^"]+)"', script)[1]
    assert "Sample One" in campus.lecturer.words(view)
    assert campus.lecturer.save(view, "1(b)(i)", "4321").status_code >= 400
    assert "4321" not in Browser(campus.app).get(paper).text


def test_withdrawing_the_last_student_with_time_left_says_that_it_shows_the_answers(week):  # noqa: F811
    week.set()
    week.extend("s2", 9)
    week.set(days=-1)
    sheet = (io.BytesIO(b"id,name\ns1,Sample One\n"), "class.csv")
    reading = week.lecturer.post("/class/list", {"files": sheet}).location
    assert 'name="ask"' in week.lecturer.get(reading).text
    assert "It ends Week 1" in asks(week.campus, reading, {"withdraw": "s2"})[0]
    question, agree = asks(week.campus, "/class/withdraw", {"candidate": "s2"})
    assert "shows the class its answers" in question
    agree()
    assert "the class could see" in asks(week.campus, "/class/withdraw", {"candidate": "s2", "undo": "1"})[0]


def test_a_spreadsheet_after_the_release_lists_the_totals_that_it_would_change(campus):
    def mark():
        return campus.site.results(campus.assessment("final")).students["s1"].mark

    campus.make("Final", "printed", "box")
    campus.hand_in("final", {"s1": {"1(a)": "key"}}, ask="1")
    campus.lecturer.post("/assessments/final/exam/release")
    sheet = (io.BytesIO(b"candidate,item,answer\ns1,1(a),7\n"), "old.csv")
    question, agree = asks(campus, "/assessments/final/answers", {"files": sheet})
    assert (re.search(r"s1 \(2 .*to 0", question) is not None, mark()) == (True, 2)
    agree()
    assert mark() == 0


def test_keying_in_asks_after_the_release_and_a_later_file_says_that_it_is_overruled(campus):
    campus.make("Final", "printed", "box")
    campus.hand_in("final", {"s1": {"1(a)": "key"}})
    campus.lecturer.post("/assessments/final/exam/release")
    question, agree = asks(campus, "/assessments/final/exam/scripts", {"candidate": "s1", "answer-1(a)": "7"})
    assert "Their total goes from 2 to 0" in question
    assert "2 of 10" in Browser(campus.app).words(f"{campus.link('s1')}/exam/final")
    agree()
    campus.hand_in("final", {"s1": {"1(a)": "key"}})
    assert "Other answers were keyed in for s1" in campus.lecturer.words("/assessments/final")
    assert "0 of 10" in Browser(campus.app).words(f"{campus.link('s1')}/exam/final")
