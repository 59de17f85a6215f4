"""The sample class: one click brings it, it is never mailed, and it leaves the course ready for real use."""

import re

import pytest

from quizgen.course.assessments import assessments
from quizgen.course.board.signing import save_scheme
from quizgen.course.mail import records
from quizgen.course.papers import paper_of
from quizgen.course.students import everyone
from tests.course.driver import Browser, CourseDriver, words
from tests.course.test_mail import MailDriver

ADD, REMOVE, REAL = "/class/sample", "/class/sample/remove", {"id": "ab123", "name": "Real Name"}


@pytest.fixture
def campus(tmp_path):
    campus = MailDriver(tmp_path, [])
    assert "Try it with a sample class" in campus.lecturer.words("/")
    for _ in range(2):
        assert campus.lecturer.post(ADD).location == "/"
    return campus


def test_they_are_marked_as_samples_and_nobody_real_joins_them(campus):
    assert [one.name for one in campus.students().values()] == [f"Sample Student {n}" for n in range(1, 13)]
    for page in ("/", "/class"):
        assert "Remove the sample class" in campus.lecturer.words(page)
    assert "Remove the sample class first" in words(campus.lecturer.post("/class/add", REAL))
    assert len(campus.students()) == 12


def test_a_real_class_is_neither_joined_nor_removed(tmp_path):
    campus = CourseDriver(tmp_path)
    campus.make("Quiz", "online", "box")
    assert "sample class" not in campus.lecturer.words("/") + campus.lecturer.words("/class")
    assert "for an empty course" in words(campus.lecturer.post(ADD))
    campus.lecturer.post(REMOVE)
    assert list(campus.students()) == ["s1", "s2"]
    assert campus.assessment("quiz").is_made


def test_one_who_is_given_an_address_is_still_not_mailed(campus):
    changed = {"candidate": "sample-01", "id": "x1", "name": "X", "email": "x@example.org"}
    campus.lecturer.post("/class/student", changed)
    page = campus.prepare()
    assert "12 students: in the sample class" in campus.lecturer.words(page)
    campus.lecturer.post(f"{page}/send", {"route": "drafts", "to": campus.students()["x1"].key})
    campus.mailer.wait()
    with campus.course.database() as database:
        assert not records.messages(database, mailing=int(page.split("/")[-1]))


def test_removing_them_leaves_drafts_for_the_real_class(campus):
    lecturer, link = campus.lecturer, campus.link("sample-01")
    campus.make("Quiz", "printed", "box", settings='date = "1 June"')
    campus.hand_in("quiz", {"sample-01": {"1(a)": "key"}})
    save_scheme(campus.site, '[[component]]\nname = "Exam"\nweight = 100\nassessments = ["quiz"]\n')
    asked = lecturer.post(REMOVE, {"ask": 1})
    assert "Quiz" in words(asked) and "scheme" in words(asked) and len(campus.students()) == 12
    stated = re.search(r'name="confirmed" value="(\w+)"', asked.text)[1]
    for _ in range(2):
        assert lecturer.post(REMOVE, {"ask": 1, "confirmed": stated}).location == "/"
    with campus.course.database() as database:
        (draft,) = assessments(campus.course, database).values()
        assert not everyone(database)
    assert (draft.title, draft.kind, paper_of(draft).date) == ("Quiz", "draft", "1 June")
    assert {path.name for path in (campus.course.path / "removed").iterdir()} == {"quiz-1", "scheme-1.toml"}
    assert Browser(campus.app).get(f"{link}/").status_code == 404
    assert "Start with your class list" in lecturer.words("/")
    lecturer.post("/class/add", REAL)
    campus.make("Quiz", "homework", "box")
    for page in ("/", "/class", "/gradebook", "/board", "/mail", "/practice-settings"):
        assert not re.search("Sample Student|sample class|sample-0", lecturer.words(page)), page
    assert "Real Name" in lecturer.words("/gradebook")


def test_they_stay_while_a_job_waits(campus):
    campus.hold_worker()
    campus.build("Quiz", "homework", "box")
    assert "A job is still running" in words(campus.lecturer.post(REMOVE))
    assert len(campus.students()) == 12
