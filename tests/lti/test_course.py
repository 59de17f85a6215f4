"""A real course inside the LMS, through its own pages."""

import re
import sys
import time
from collections import defaultdict
from datetime import datetime
from urllib.parse import urlencode

import jwt
import lxml.html
import pytest

from quizgen.course.class_list import correct_ids
from quizgen.course.students import set_withdrawn, students
from quizgen.web.lti.link import Link, lms_link
from tests.course.driver import words
from tests.course.test_routes import is_students, requests_to, stored
from tests.homework.driver import MOMENT, REACTION, HomeworkDriver
from tests.lti.platform import person


class Inside:
    """Homework in a course that is connected to the LMS. Marks go when a test says so."""

    def __init__(self, path, lms):
        self.week, self.lms = HomeworkDriver(path), lms
        self.campus, self.lecturer = self.week.campus, self.week.lecturer
        self.link = lms_link(self.campus.app)
        self.link.sender.start = lambda: None
        self.framed = self.campus.app.test_client(use_cookies=False)
        lms.people = {"t": lms.people["t"]}
        lms.enrol(person("1", "Sample One", "one@example.org"), person("2", "Sample Two", "two@example.org"))
        assert self.framed.get("/lti/keys").status_code == 404
        self.lecturer.post("/lms/register", lms.registration)
        lms.tool_key = jwt.PyJWK(self.framed.get("/lti/keys").json["keys"][0]).key
        assert "Connect it on the course" in words(self.launch("t", picking=True))
        assert "Soils &lt;c1&gt; , opened by Tess Teacher" in self.page()
        self.lecturer.post("/lms/connect", {"context": "c1"})

    def signed(self, user, **wanted):
        return self.lms.answer(self.post("/lti/login", self.lms.login(user, **wanted)).location)

    def post(self, url, fields):
        headers = {"Origin": self.lms.url, "Sec-Fetch-Site": "cross-site"}
        page = self.framed.post(url, data=fields, headers=headers)
        if page.location and page.location.startswith("/"):
            return self.framed.get(page.location, follow_redirects=True)
        return page

    def launch(self, user, **wanted):
        return self.post("/lti/launch", self.signed(user, **wanted))

    def place(self, title):
        picker = lxml.html.fromstring(self.launch("t", picking=True).text)
        return self.lms.place(picker.xpath(f"string(//form[.//bdi='{title}']/input/@value)"))

    def send(self):
        self.link.sender.send_marks(at_once=True)
        return self.lms.marks()

    def page(self):
        return self.lecturer.words("/lms")


@pytest.fixture
def inside(tmp_path, lms):
    return Inside(tmp_path, lms)


def test_a_carried_mark_goes_back_is_tried_again_and_follows_a_regrade(inside, lms):
    week = inside.week
    link, column = inside.place("Week 1")
    assert (link["url"], link["lineItem"]["scoreMaximum"]) == ("http://localhost/lti/launch", 8)
    assert "Not open yet" in words(inside.launch("1", column=column))
    week.set(attempts=1)
    assert inside.launch("1", column=column).request.path == week.url("s1")
    week.submit("s1", 1, {REACTION: week.key("s1", REACTION, 1.4), MOMENT: week.key("s1", MOMENT, 1.4)})
    assert inside.send() == {}

    week.set(days=-1, attempts=1)
    lms.intercept = lambda: ("", 503)
    assert inside.send() == {}
    assert re.search("0 of 1 arrived .* Not arrived. .*HTTP 503.* Next try", inside.page())
    lms.intercept = lambda: None
    assert inside.send() == {"1": 3}
    assert re.search("1 of 1 arrived .* Sample One s1 3 / 8 Arrived", inside.page())

    # The same question, set again, hides verdicts here. The mark has been seen, and stays.
    inside.campus.make("Week 2", "homework", "beam", published=False)
    assert not week.is_seen()
    assert inside.send() == {"1": 3}
    inside.lecturer.post("/assessments/week-2/remove")

    inside.lecturer.post("/assessments/week-1/regrade", {"change": "drop", "item": MOMENT})
    assert (inside.send(), lms.columns[column][1]["1"]["scoreMaximum"]) == ({"1": 0}, 5)

    week.set(attempts=2)
    assert (inside.send(), "Week 1 1 of 1 taken back" in inside.page()) == ({"1": None}, True)


def test_a_cap_goes_back_and_excused_work_has_no_score_but_says_so(inside, lms):
    week, (_, column) = inside.week, inside.place("Week 1")
    week.set(attempts=1)
    inside.launch("1", column=column)
    week.submit("s1", 1, {REACTION: week.key("s1", REACTION), MOMENT: week.key("s1", MOMENT)})
    week.set(days=-1, attempts=1)
    case = {"candidate": "s1", "subject": "week-1", "amount": "25", "reason": "Private"}
    inside.lecturer.post("/board/circumstances", case | {"kind": "capped"})
    assert inside.send() == {"1": 2}
    inside.lecturer.post("/board/circumstances", case | {"kind": "excused"})
    inside.send()
    score = lms.columns[column][1]["1"]
    assert (score.get("scoreGiven"), score["comment"]) == (None, "Excused.")


def test_a_printed_exams_marks_go_once_released_and_outlast_a_new_id_and_a_damaged_folder(inside, lms):
    inside.campus.build("Final", "printed", "beam")
    exam = inside.campus.assessment("final")
    inside.place("Final")
    lms.enrol(person("3", "Sample Three", "three@example.org", "s3"), person("2", "Sample Two"))
    inside.lecturer.post("/lms/class")
    with inside.campus.course.database() as database:
        assert list(students(database)) == ["s1", "s2", "s3"]
    assert re.search(r"Who are these\? .* Sample Two Match", inside.page())
    assert "yet to find you" in words(inside.launch("2"))
    assert inside.lecturer.post("/lms/settle", {"user": "2", "candidate": "nobody"}).status_code == 422
    inside.lecturer.post("/lms/settle", {"user": "2", "candidate": "s2"})
    assert inside.launch("2").request.path.rstrip("/") == inside.campus.link("s2")

    inside.campus.hand_in("final", {"s2": {REACTION: "key"}})
    assert inside.send() == {}
    inside.lecturer.post("/assessments/final/exam/release")
    assert inside.send() == {"2": 2}
    with inside.campus.course.writing() as database:
        correct_ids(database, {"s2": "s9"})
    assert inside.send() == {"2": 2}
    inside.campus.site.start("class", "")
    assert (inside.send(), inside.link.sender.fault) == ({"2": 2}, "")
    assert "Sample Two s9 2 / 8 Arrived" in inside.page()
    exam.folder.exam_file.write_text("{")
    inside.campus.site.forget(exam)
    assert inside.send() == {"2": 2}
    assert "The marks of &#39;Final&#39; could not be worked out" in inside.page()


def form_of(page):
    """Return what the browser would send of the page's last form."""
    form = lxml.html.fromstring(page.text).xpath("//main//form")[-1]
    fields = defaultdict(list)
    for name, value in form.form_values():
        fields[name].append(value)
    return fields


def test_a_mark_bears_the_time_of_its_work_and_a_copied_course_gets_none_unasked(inside, lms):
    week, (_, column) = inside.week, inside.place("Week 1")
    week.set(attempts=1)
    inside.launch("1", column=column)
    before = time.time()
    week.submit("s1", 1, {REACTION: week.key("s1", REACTION)})
    after = time.time()
    week.set(days=-1, attempts=1)
    inside.send()
    submitted = lms.columns[column][1]["1"]["submission"]["submittedAt"]
    assert before - 1 <= datetime.fromisoformat(submitted).timestamp() <= after

    assert "a copy for a new year" in words(inside.launch("t", course="c2"))
    (link,) = lxml.html.fromstring(inside.lecturer.get("/lms").text).xpath(
        "//a[contains(., 'next year')]/@href"
    )
    assert lxml.html.fromstring(inside.lecturer.get(link).text).xpath("//details[@id='next-year'][@open]")
    asked = inside.lecturer.post("/lms/connect", {"context": "c2", "ask": 1})
    assert re.search("holds 1 released mark. .* make next year’s course", words(asked))
    assert inside.link.tool.context().id == "c1"
    inside.lecturer.post("/lms/connect", form_of(asked))
    assert inside.link.tool.context().id == "c2"


def test_the_lecturer_confirms_who_the_newcomers_are(inside, lms):
    def on_the_list():
        with inside.campus.course.database() as database:
            return list(students(database))

    inside.campus.hold_worker()
    lms.enrol(person("3", "Sample Three", number="s3"), person("4", "Sample Tutor", number="t4"))
    asked = inside.lecturer.post("/lms/class", {"ask": 1})
    assert (form_of(asked)["student"], on_the_list()) == (["3", "4"], ["s1", "s2"])
    lms.enrol(person("5", "Sample Five", number="s5"))
    asked = inside.lecturer.post("/lms/class", form_of(asked) | {"student": ["3"]})
    assert (form_of(asked)["student"], on_the_list()) == (["3", "5"], ["s1", "s2"])
    for _ in range(2):
        assert inside.lecturer.post("/lms/class", form_of(asked)).status_code == 303
    inside.lecturer.post("/lms/class")
    assert "left you off" in words(inside.launch("4"))
    assert sorted(on_the_list()) == ["s1", "s2", "s3", "s5"]

    asked = inside.lecturer.post("/lms/class", {"ask": 1})
    assert (form_of(asked)["shown"], form_of(asked)["student"]) == (["4"], [])
    inside.lecturer.post("/lms/class", form_of(asked) | {"student": ["4"]})
    assert "t4" in on_the_list()


def test_either_name_of_the_lms_may_frame_a_students_page(inside, lms):
    inside.lecturer.post("/lms/register", lms.registration | {"other_address": "https://lms.invalid/"})
    policy = inside.framed.get(inside.campus.link("s1")).headers["Content-Security-Policy"]
    assert policy.endswith(f"frame-ancestors {lms.url} https://lms.invalid")


def test_a_bad_launch_opens_nothing_and_a_teachers_signs_nobody_in(inside):
    posted = inside.signed("1")
    assert inside.post("/lti/launch", posted).request.path.rstrip("/") == inside.campus.link("s1")
    with inside.campus.course.writing() as database:
        set_withdrawn(database, ["s2"], True)
    forged = inside.signed("1") | {"id_token": posted["id_token"]}
    for bad in (posted, forged, {}, inside.signed("1", course="c2"), inside.signed("2")):
        page = inside.post("/lti/launch", bad)
        assert (page.status_code, "/s/" in page.text) == (403, False)
    assert inside.launch("1", picking=True).status_code == 403
    page = inside.launch("t", assessment="week-1")
    assert ("The link works" in page.text, re.search("/s/|/sign-in/", page.text)) == (True, None)
    assert "Set-Cookie" not in page.headers


def test_only_students_pages_are_framed_or_do_without_the_forgery_token(inside, lms):
    campus, framed = inside.campus, set()
    campus.values = defaultdict(dict)
    before = stored(campus)
    for endpoint, _, method, url in requests_to(campus, campus.link("s1")[3:]):
        if method == "POST" and not endpoint.startswith("lti."):
            assert campus.lecturer.post(url, headers={"Sec-Fetch-Site": "cross-site"}).status_code == 403
            if not is_students(url) and endpoint != "read_as.read":
                assert campus.lecturer.client.post(url).status_code == 403, url
        elif method == "GET" and "frame-ancestors 'none'" not in str(inside.framed.get(url).headers):
            assert is_students(url) or endpoint == "lti.login"
            framed.add(endpoint)
    assert {"student.home", "student.attempt.paper", "candidate.paper"} <= framed
    assert stored(campus) == before
    policy = inside.framed.get(campus.link("s1")).headers["Content-Security-Policy"]
    assert policy.endswith(f"frame-ancestors {lms.url}")
    inside.lecturer.post("/lms/forget")
    assert "frame-ancestors 'none'" in str(inside.framed.get(campus.link("s1")).headers)


def test_without_the_extra_the_course_runs_and_says_how_to_get_it(inside, lms, monkeypatch):
    monkeypatch.setitem(sys.modules, "pylti1p3.registration", None)
    for name in ("calls", "launch", "tool", "sender"):
        monkeypatch.delitem(sys.modules, f"quizgen.lti.{name}")
    link = inside.campus.app.extensions["quizgen.lms"] = Link(inside.campus.site)
    link.resume((said := []).append)
    pages = inside.page(), words(inside.post("/lti/login", lms.login("1")))
    assert all("quizgen[lti]" in each for each in (said[0], *pages))
    assert "Week 1" in inside.lecturer.words("/")


def test_a_student_works_in_a_frame_with_no_cookies_and_the_mark_goes_by_itself(
    inside, lms, live_course, new_page, axe
):
    from playwright.sync_api import expect

    week = inside.week
    week.set(attempts=1)
    server = live_course(inside.campus.course.path)
    tool = server.url.replace("127.0.0.1", "localhost")  # Another site than the LMS's.
    page = new_page()

    def framed(user, **wanted):
        start = urlencode({"tool": f"{tool}/lti/login", **lms.login(user, **wanted)})
        page.goto(f"{lms.url}/frame?{urlencode({'src': f'/start?{start}'})}")
        return page.frame_locator("iframe")

    frame = framed("t", picking=True)
    frame.get_by_role("button", name="Add Week 1").click()
    expect(frame.get_by_text("Placed Week 1")).to_be_visible()

    frame = framed("1", column=1)
    frame.get_by_role("link", name="Start").click()
    for label in (REACTION, MOMENT):
        frame.get_by_label(f"Answer to {label}").fill(week.key("s1", label, 1.4))
    expect(frame.locator("#status")).to_have_text("All answers saved.")
    frame.get_by_role("button", name="Review and submit").click()
    frame.get_by_role("button", name="Submit my answers").click()
    expect(frame.get_by_role("region", name="Total")).to_contain_text("3 of 8")
    assert page.context.cookies() == []

    week.set(days=-1, attempts=1)
    page.goto(server.link)
    page.get_by_role("link", name="LMS").click()
    page.get_by_role("button", name="Send now").click()
    for _ in range(300):
        if page.get_by_text("1 of 1 arrived").count():
            break
        page.wait_for_timeout(100)
        page.reload()
    assert lms.marks() == {"1": 3}
    axe(page)
