"""A student queries a mark, and the lecturer replies."""

from dataclasses import replace
from datetime import UTC, datetime

import pytest

from quizgen.assessment.candidate import Candidate
from quizgen.store.appeals import appeals
from quizgen.store.policy import load_policy, save_policy
from tests.course.driver import Browser, CourseDriver, words

PAGE = "/assessments/final/exam/appeals"
LATER = {"until": "2999-01-01T17:00"}


@pytest.fixture
def campus(tmp_path):
    """Two students give half the area, and one gives the area."""
    campus = CourseDriver(tmp_path, [Candidate(f"s{n}", f"Sample {n}") for n in (1, 2, 3)])
    campus.served = campus.site.served(campus.make("Final", "printed", "box"))
    key = campus.key("final")
    answers = {who: {"1(a)": float(key[who, "1(a)"]) / 2} for who in ("s1", "s2")}
    campus.hand_in("final", answers | {"s3": {"1(a)": "key"}})
    campus.student, campus.feedback = Browser(campus.app), f"{campus.link('s1')}/exam/final"
    return campus


def query(campus, text="I used <b>half</b> on purpose.", item="1(a)", **more):
    return campus.student.post(f"{campus.feedback}/appeal", {"item": item, "text": text} | more)


def stored(campus):
    with campus.served.reading() as marks_db:
        return appeals(marks_db)


def open_period(campus):
    campus.lecturer.post("/assessments/final/exam/release")
    campus.lecturer.post(PAGE, LATER)


def test_a_mark_can_be_queried_only_while_it_is_shown_and_the_period_runs(campus):
    campus.lecturer.post("/assessments/final/exam/release")
    assert "Query this mark" not in campus.student.words(campus.feedback)
    assert query(campus).status_code == 409
    assert "still to come" in words(campus.lecturer.post(PAGE, {"until": "2001-01-01T09:00"}))
    campus.lecturer.post(PAGE, LATER)
    assert "query it until Tue 1 Jan 2999, 17:00 UTC" in campus.student.words(campus.feedback)
    refused = [
        query(campus, " "),
        query(campus, "x" * 2001),
        query(campus, item="9"),
        query(campus, item="1(d)"),
    ]
    assert [page.status_code for page in refused] == [409] * 4
    campus.lecturer.post("/assessments/final/exam/withdraw")
    assert query(campus).status_code == 404
    campus.lecturer.post("/assessments/final/exam/release")
    campus.lecturer.post(PAGE, {"close": 1})
    assert query(campus).status_code == 409
    assert "You wrote: “Too late.”" in words(query(campus, "Too late."))
    assert "time for querying marks ended" in campus.student.words(campus.feedback)
    assert stored(campus) == []


def test_the_lecturer_is_told_of_a_shared_mistake_and_replies(campus):
    open_period(campus)
    campus.hold_worker()
    assert [query(campus).status_code for _ in range(2)] == [303, 303]
    assert "already queried" in words(query(campus, "Other words."))
    one = f"{PAGE}/{stored(campus)[0].number}"
    page = campus.lecturer.get(one)
    assert "I used &lt;b&gt;half" in page.text
    assert "1 other script lost marks for the same mistake. That is a triangle" in words(page)
    assert "The mark for 1(a) was queried." in words(page)
    assert "1 other lost marks" in campus.lecturer.words(PAGE)

    reply = {"reply": "You are right.", "marks": "2"}
    assert "goes from 1 to 2" in words(campus.lecturer.post(one, reply | {"ask": 1}))
    assert "Look again" in words(campus.lecturer.post(one, reply | {"seen": "old"}))
    assert "Write a reply" in words(campus.lecturer.post(one, reply | {"reply": ""}))
    assert "is waiting for a reply" in campus.student.words(campus.feedback)
    campus.lecturer.post(one, reply), campus.lecturer.post(one, reply)
    seen = campus.student.words(campus.feedback)
    assert "You are right. The mark has gone from 1 to 2." in seen
    assert "You are right." not in campus.student.words(f"{campus.link('s2')}/exam/final")
    after = campus.lecturer.words(one)
    assert after.count("The query on 1(a) was answered.") == 1
    assert "1 other script lost marks for the same mistake" in after
    assert "has been answered" in words(query(campus, withdraw=1))
    marks = campus.site.results(campus.assessment("final")).students
    assert [result.mark for result in marks.values()] == [2, 1, 2]


def test_a_query_can_be_withdrawn_and_follows_a_corrected_id(campus):
    open_period(campus)
    query(campus)
    first = f"{PAGE}/{stored(campus)[0].number}"
    assert "Your query on 1(a) is withdrawn" in campus.student.words(query(campus, withdraw=1).location)
    assert "has been withdrawn" in campus.lecturer.words(
        campus.lecturer.post(first, {"reply": "No."}).location
    )
    query(campus, "Second thoughts.")
    campus.lecturer.post("/class/student", {"candidate": "s1", "id": "s9", "name": "Sample 1", "email": ""})
    assert [(appeal.candidate, appeal.text) for appeal in stored(campus)] == [("s9", "Second thoughts.")]
    assert "Second thoughts." in campus.student.words(campus.feedback)


def test_an_attempt_at_homework_can_be_queried_once_its_marks_are_shown(tmp_path):
    campus = CourseDriver(tmp_path)
    served, student = campus.site.served(campus.make("Sheet", "homework", "value")), Browser(campus.app)
    terms = {
        "due": "2999-01-01T09:00",
        "zone": "UTC",
        "attempts": 1,
        "counts": "best",
        "verdicts": "after the date",
    }
    campus.lecturer.post("/assessments/sheet/homework", terms)
    campus.lecturer.post("/assessments/sheet/exam/appeals", LATER)
    attempt, asked = f"{campus.link('s1')}/homework/sheet/1", {"item": "1", "text": "Why?"}
    student.save(attempt, "1", "0.001")
    assert student.post(f"{attempt}/appeal", asked).status_code == 409
    with served.writing() as marks_db:
        save_policy(marks_db, replace(load_policy(marks_db), closes=datetime(2001, 1, 1, tzinfo=UTC)))
    student.post(f"{attempt}/close")
    assert "Why? It has been sent" in student.words(student.post(f"{attempt}/appeal", asked).location)
    assert "Appeals to answer: 1" in campus.lecturer.words("/")
    campus.lecturer.post("/assessments/sheet/exam/appeals/1", {"reply": "Because."})
    assert "Because. The mark stays at 0." in student.words(attempt)
