"""No step on the marking pages loses or invents a mark."""

import csv
from itertools import product

import lxml.html
import pytest
from playwright.sync_api import expect

from quizgen.assessment.candidate import Candidate
from quizgen.intake.answer import Answer
from quizgen.marking.scripts import Decision
from quizgen.scanning import doubts
from quizgen.store.events import events
from quizgen.web.staff.exam.tasks import handle
from tests.course.driver import CourseDriver, words
from tests.web.driver import AREA, PRESSURE, SAFE, SKETCH, Visitor, minutes_from_now, text_of
from tests.web.test_browser import sign_in

EXAM = "/assessments/final/exam"
PEOPLE = [Candidate(who, f"Sample Person {number}") for number, who in enumerate(["s10", "s2", "s9"])]


@pytest.fixture
def printed(tmp_path):
    """A printed exam of two questions, each with a written part that waits on all three scripts."""
    campus = CourseDriver(tmp_path, PEOPLE)
    campus.served = campus.site.served(campus.make("Final", "printed", "box", "box"))
    campus.hand_in("final", {one.id: {"1(a)": "key", "2(a)": "key"} for one in PEOPLE})
    return campus


def as_visitor(browser):
    visitor = Visitor(browser.client.application)
    visitor.client = browser.client
    return visitor


def address(campus, who, label="1(d)"):
    return f"{EXAM}/marking/{label}/{handle(campus.served.loaded().exam, who)}"


def decision(campus, who, label="1(d)"):
    with campus.served.reading() as marks_db:
        return marks_db.decisions(who).get(who, {}).get(label)


def test_a_second_enter_marks_nothing_and_the_first_can_be_undone(driver, live_server, page, axe):
    for who in ("007", "x3"):
        driver.student(who).write({SKETCH: f"By {who}"})
    server = live_server(driver.path)
    sign_in(page, server)
    page.goto(f"{server.url}/lecturer/marking")
    page.get_by_role("link", name="Start with").click()
    page.wait_for_load_state()
    first = page.locator(".written").inner_text().removeprefix("By ")
    page.get_by_label("Or give the marks").fill("4.5")
    expect(page.get_by_role("button", name="Save and move on")).to_be_visible()
    page.get_by_label("A fan").check()
    page.get_by_role("link", name="Show the ID").click()
    expect(page.get_by_text(f"This is candidate {first}")).to_be_visible()
    expect(page.get_by_role("button", name="Save 2 of 4")).to_be_visible()
    for _ in range(2):
        with page.expect_navigation():
            page.keyboard.press("Enter")
    expect(page.get_by_role("alert")).to_contain_text("Nothing was entered")
    expect(page.get_by_role("status")).to_contain_text(f"Saved: {SKETCH} of the last script gets 2")
    axe(page)
    assert [driver.graded(who)[SKETCH].pending for who in ("007", "x3")] == [first != "007", first != "x3"]
    with page.expect_navigation():
        page.get_by_role("button", name="Undo").click()
    expect(page.locator(".written")).to_have_text(f"By {first}")
    assert driver.graded(first)[SKETCH].pending
    page.keyboard.press("0")
    page.get_by_role("button", name="Save 0 of 4").click()
    expect(page.get_by_role("status")).to_contain_text("gets 0")
    assert (driver.graded(first)[SKETCH].marks, driver.graded(first)[SKETCH].pending) == (0, False)


def test_a_rubric_with_spare_points_never_offers_more_than_the_part_is_worth(driver, live_server, page):
    driver.student().write({SKETCH: "A wedge"})
    server = live_server(driver.path)
    sign_in(page, server)
    page.goto(f"{server.url}/lecturer/marking")
    page.get_by_role("link", name="Start with").click()
    page.wait_for_load_state()
    page.get_by_label("A fan").evaluate("point => point.dataset.marks = 2.5")
    page.keyboard.type("123")
    expect(page.get_by_role("button", name="Save 4 of 4")).to_be_visible()


def test_enter_does_not_confirm_the_marks_of_an_answer_that_has_changed(driver):
    student, lecturer = driver.student(), driver.lecturer()
    student.write({SKETCH: "A wedge"})
    lecturer.send(lecturer.queue(SKETCH), {"point": "0"})
    student.write({SKETCH: "A wedge and a fan"})
    assert lecturer.send(lecturer.queue(SKETCH)).status_code == 422
    assert driver.graded()[SKETCH].stale


def test_a_marker_cannot_change_the_lecturers_decision_and_the_attempt_is_recorded(printed):
    lecturer, marker, url = as_visitor(printed.lecturer), as_visitor(printed.marker()), address(printed, "s2")
    marker.send(marker.get(url), {"marks": "1"})
    early = marker.get(url)
    lecturer.send(lecturer.get(url), {"marks": "2", "reason": "On appeal."})
    lecturer.send(lecturer.get(address(printed, "s2", "1(a)")), {"marks": "1"})
    keying = marker.get(f"{EXAM}/scripts?candidate=s2")
    tries = [
        marker.send(early, {"clear": "1"}),
        marker.send(marker.get(url), {"marks": "0"}),
        marker.post(url, {"clear": "1"}),
        marker.post(url, {"undo": "1"}),
        marker.send(keying, {"answer-1(d)": ""}),
        marker.send(keying, {"answer-1(a)": "1"}),
    ]
    assert all("Only the lecturer can change the decision on" in text_of(page) for page in tries)
    assert (decision(printed, "s2").marks, decision(printed, "s2").reason) == (2, "On appeal.")
    with printed.served.reading() as marks_db:
        refusals = [(event.by, event.candidate, event.item) for event in events(marks_db, kind="refusal")]
        assert marks_db.answers_from("s2", "keyed") == {}
    assert refusals == [("Sample Marker", "s2", label) for label in ["1(d)"] * 5 + ["1(a)"]]
    assert "was refused" in printed.lecturer.words(f"{EXAM}/script?candidate=s2")


def test_a_marker_undoes_only_their_own_mark(printed):
    one, two = as_visitor(printed.marker("Marker A")), as_visitor(printed.marker("Marker B"))
    url = address(printed, "s2")
    onward = one.send(one.get(url), {"marks": "1"})
    (number,) = lxml.html.fromstring(onward.text).xpath("//button[@name='undo']/@value")
    assert "Saved:" not in two.get(onward.request.full_path).text
    assert two.post(url, {"undo": number}).status_code == 422
    assert decision(printed, "s2").marks == 1
    one.post(url, {"undo": number})
    assert decision(printed, "s2") is None


@pytest.mark.parametrize(
    ("order", "wanted"),
    [
        ("in ID order", ["1(d) of s2", "1(d) of s9", "1(d) of s10"]),
        ("Script by script", [f"{n}(d) of {who}" for who in ("s2", "s9", "s10") for n in (1, 2)]),
    ],
)
def test_paper_scripts_are_marked_in_the_order_of_the_pile(printed, order, wanted):
    def follow(page, text):
        return marker.get(lxml.html.fromstring(page.text).xpath(f"//a[contains(., '{text}')]/@href")[0])

    marker = as_visitor(printed.marker())
    page, seen = follow(follow(marker.get(f"{EXAM}/marking"), order), "Start with"), []
    while heading := lxml.html.fromstring(page.text).xpath("//h1[bdi]"):
        assert "Sample Person" not in page.text
        seen.append(heading[0].text_content().removeprefix("Marking "))
        page = marker.send(page, {"marks": "1"})
    assert seen == wanted


def test_a_note_stays_private_and_key_in_keeps_it_and_the_comment(printed):
    lecturer = as_visitor(printed.lecturer)
    said = {"marks": "1", "reason": "No bearing check.", "note": "Looks like the next desk's."}
    lecturer.send(lecturer.get(address(printed, "s2")), said)
    lecturer.send(lecturer.get(f"{EXAM}/scripts?candidate=s2"), {"answer-1(d)": "2"})
    kept = decision(printed, "s2")
    assert (kept.marks, kept.reason, kept.note) == (2, said["reason"], said["note"])
    assert "next desk" in lecturer.get(address(printed, "s2")).text
    printed.lecturer.post(f"{EXAM}/release", {"unmarked": "on", "close": "on"})
    feedback = lecturer.get(f"{printed.link('s2')}/exam/final").text
    assert said["reason"] in feedback and "next desk" not in feedback


def test_markers_see_no_names_or_totals_in_key_in(printed):
    def pages(browser):
        return "".join(browser.get(f"{EXAM}/scripts?{ask}").text for ask in ("candidate=s2", "saved=s2"))

    assert "Sample Person" in pages(printed.lecturer) and "still to mark" in pages(printed.lecturer)
    marker = printed.marker()
    assert "Sample Person" not in pages(marker)
    assert "Saved s2 . Candidate" in words(marker.get(f"{EXAM}/scripts?saved=s2"))


def test_a_dash_in_key_in_blanks_an_answer_from_any_source(driver):
    driver.student().write(driver.key())
    lecturer = driver.lecturer()
    assert "-" in lxml.html.fromstring(lecturer.script("007").text).xpath("//select/option/@value")
    lecturer.send(lecturer.script("007"), {f"answer-{PRESSURE}": "-", f"answer-{SAFE}": "-"})
    assert [driver.graded()[label].verdict for label in (AREA, PRESSURE, SAFE)] == [
        "correct",
        "blank",
        "blank",
    ]
    lecturer.send(lecturer.script("007"), {f"answer-{PRESSURE}": ""})
    assert [driver.graded()[label].verdict for label in (PRESSURE, SAFE)] == ["correct", "blank"]


def test_giving_them_all_0_asks_first_and_a_later_essay_is_still_to_be_marked(driver):
    student, lecturer = driver.student(), driver.lecturer()
    student.write(driver.key())
    driver.set(closes=minutes_from_now(-1))
    asked = lecturer.send(lecturer.get("/lecturer/marking"))
    assert "This gives 0 to 1 blank part, on 1 script" in text_of(asked)
    assert driver.graded()[SKETCH].pending
    lecturer.send(asked)
    assert not driver.graded()[SKETCH].pending
    driver.set(extra={"007": 30})
    student.write({AREA: "1"})
    assert not driver.graded()[SKETCH].pending
    student.write({SKETCH: "A wedge"})
    assert driver.graded()[SKETCH].pending and "No answer" not in driver.graded()[SKETCH].reason
    assert "1 to mark" in text_of(lecturer.get("/lecturer/marking"))


def test_with_only_a_page_missing_the_course_says_so_and_exports_no_mark(printed):
    awaited = Answer(doubt=doubts.missing(2), unseen=True)
    with printed.served.writing() as marks_db:
        marks_db.put_answers("s2", {"2(c)": awaited}, "scan")
        for who, label in product(("s2", "s9", "s10"), ("1(d)", "2(d)")):
            marks_db.decide(who, label, Decision(1))
    assert "Scripts with a page missing: 1." in printed.lecturer.words("/")
    rows = {row[0]: row[3:5] for row in csv.reader(printed.lecturer.get("/gradebook.csv").text.splitlines())}
    assert rows["s2"] == ["", ""] and float(rows["s9"][0]) == float(rows["s9"][1]) > 0
