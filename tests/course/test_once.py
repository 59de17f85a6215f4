"""A double click, a reload or Back never acts twice."""

import io
import json
import threading
from concurrent.futures import ThreadPoolExecutor

import lxml.html
import pytest

from quizgen.course.assessments import assessments
from quizgen.course.questions import pictures, question_files
from quizgen.practice.storage import PracticeLog
from quizgen.web import once
from quizgen.web.app import create_course_app
from quizgen.web.staff import editor
from tests.course.driver import Browser
from tests.web.driver import picture

QUESTION = "# A sum\n\n@input a = 2 to 90\n\nDouble {{ a }}.\n\n@answer b = 2*a (1 mark)\n"


def question(source=QUESTION, **more):
    return {"source": source, "save": "1", "once": "a" * 32, **more}


def saved(campus):
    return sorted(question_files(campus.course))


def test_every_form_that_posts_has_a_value_of_its_own(campus):
    values = []
    for url in ("/class", "/class", "/new", "/questions/new", "/settings"):
        forms = lxml.html.fromstring(campus.lecturer.get(url).text).xpath("//form[@method='post']")
        values += [form.fields["once"] for form in forms]
    assert len(set(values)) == len(values) > 5


def test_a_repeat_gets_the_first_reply_even_after_a_restart(campus):
    first = campus.lecturer.post("/questions/new", question())
    assert campus.lecturer.post("/questions/new", question()).location == first.location
    restarted = Browser(create_course_app(campus.course.path))
    restarted.get(campus.lecturer.link)
    assert restarted.post("/questions/new", question()).location == first.location
    assert saved(campus) == ["a-sum"]
    assert not any(b"edit/a-sum" in path.read_bytes() for path in campus.course.path.glob("course.db*"))


def test_a_repeat_that_comes_while_the_first_is_at_work_waits_for_its_reply(campus, monkeypatch):
    both_came, digest = threading.Barrier(2), once._digest

    def arrive():
        both_came.wait(20)
        return digest()

    monkeypatch.setattr(once, "_digest", arrive)
    form = {"title": "Twice", "slot": json.dumps({"template": "box"}), "marks": "", "make": "draft"}
    browsers = [Browser(campus.app), Browser(campus.app)]
    for browser in browsers:
        browser.get(campus.lecturer.link)
    with ThreadPoolExecutor() as pool:
        replies = list(pool.map(lambda browser: browser.post("/new", form | {"once": "a"}), browsers))
    assert [reply.location for reply in replies] == ["/assessments/twice/paper?saved=1"] * 2
    with campus.course.database() as database:
        assert list(assessments(campus.course, database)) == ["twice"]


def test_a_form_that_was_edited_or_has_no_value_acts(campus):
    campus.lecturer.post("/questions/new", question())
    campus.lecturer.post("/questions/new", question(QUESTION.replace("A sum", "Another")))
    for _ in range(2):
        campus.lecturer.post("/questions/new", {"source": QUESTION, "save": "1"})
    assert saved(campus) == ["a-sum", "a-sum-2", "a-sum-3", "another"]
    for colour in ("red", "red", "blue"):
        sent = {"once": "b", "picture": (io.BytesIO(picture(colour)), "p.png")}
        campus.lecturer.post("/questions/pictures", sent)
    assert pictures(campus.course) == ["p-2.png", "p.png"]


def test_a_form_that_was_refused_can_be_sent_again(campus):
    form = question(QUESTION + "\n![A square](p.png)\n")
    assert campus.lecturer.post("/questions/new", form).status_code == 422
    (campus.course.questions / "p.png").write_bytes(picture())
    assert campus.lecturer.post("/questions/new", form).status_code == 303
    assert saved(campus) == ["a-sum"]


def test_a_form_that_the_server_died_on_is_not_run_again(campus, monkeypatch):
    with monkeypatch.context() as patched:
        patched.setattr(once, "_settle", lambda *_: None)
        campus.lecturer.post("/questions/new", question())
    again = campus.lecturer.post("/questions/new", question())
    assert (again.status_code, saved(campus)) == (409, ["a-sum"])
    assert "see whether the change was made" in again.text


def test_a_form_whose_view_failed_can_be_sent_again(campus, monkeypatch):
    with monkeypatch.context() as patched:
        patched.setattr(editor, "_save", lambda *_: 1 / 0)
        with pytest.raises(ZeroDivisionError):
            campus.lecturer.post("/questions/new", question())
    assert campus.lecturer.post("/questions/new", question()).status_code == 303


def test_reloading_a_checked_practice_question_counts_it_once(campus):
    def record():
        with campus.course.database() as database:
            return PracticeLog(database, "s1").record().dumps()

    student, url = Browser(campus.app), f"{campus.link('s1')}/practice/q/compaction/3"
    before = record()
    student.post(url, {"answer-0": "1", "once": "a"})
    counted = record()
    assert student.post(url, {"answer-0": "1", "once": "a"}).status_code == 200
    assert before != counted == record()


def test_double_clicks_reloads_and_back_in_a_browser(campus, live_course, page):
    live = live_course(campus.course.path)
    page.goto(live.link)
    page.goto(f"{live.url}/questions/new")
    page.locator("[name=source]").fill(QUESTION)
    save = page.locator("[name=save]")
    # The second click comes when the first post has arrived, and before its reply has.
    page.route("**/questions/new", lambda route: (route.fetch(max_redirects=0), route.continue_()), times=1)
    save.dblclick()
    page.wait_for_url("**/edit/a-sum?saved=1")
    page.reload()
    page.go_back()
    page.locator("[name=source]").fill(QUESTION)
    save.click()
    page.wait_for_url("**/edit/a-sum?saved=1")
    assert saved(campus) == ["a-sum"]
    page.go_back()
    page.locator("[name=source]").fill(QUESTION.replace("A sum", "Another"))
    save.click()
    page.wait_for_url("**/edit/another?saved=1")

    page.goto(f"{live.url}/new?start=soils-and-walls")
    page.route("**/new", lambda route: (route.fetch(max_redirects=0), route.continue_()), times=1)
    page.get_by_role("button", name="Printed exam").dblclick()
    page.wait_for_url("**/assessments/*")
    with campus.course.database() as database:
        assert len(assessments(campus.course, database)) == 1
