"""A mock paper in a course is saved as an exam is."""

import re

import pytest
from playwright.sync_api import expect

from tests.course.driver import Browser
from tests.web.driver import Visitor, text_of

SAVED, SOON = "All answers saved.", {"timeout": 25_000}


@pytest.fixture
def mock(campus):
    """The address of a one-minute mock that s1 has started."""
    link = f"{campus.link('s1')}/practice/mock"
    Browser(campus.app).post(link, {"paper": "settlement-and-piles", "minutes": "1"})
    return f"{link}/paper"


def test_a_second_device_whose_time_runs_out_erases_nothing(campus, mock, live_course, new_page, axe):
    address = live_course(campus.course.path).url + mock
    forgotten, laptop = new_page(), new_page()
    forgotten.clock.install()
    forgotten.goto(address)
    laptop.goto(address)
    expect(laptop.locator(".lead")).to_contain_text(re.compile(r"· 1 minute\b"))
    axe(laptop)
    laptop.locator("input[data-unit]").first.fill("98765")
    expect(laptop.get_by_role("status")).to_have_text(SAVED, **SOON)
    # With no word from the server, the page goes by its own clock.
    forgotten.route("**/mock/save", lambda route: route.fulfill(json={"seen": {}, "clashes": {}, "left": 0}))
    forgotten.clock.fast_forward("01:01")
    expect(forgotten.get_by_role("heading", level=1)).to_have_text("Your mock paper", **SOON)
    forgotten.locator(".losses a").click()
    expect(forgotten.get_by_text("Your answer: 98765")).to_be_visible()
    laptop.locator("input[data-unit]").first.fill("1")
    expect(laptop.get_by_role("status")).to_contain_text("finished in another window", **SOON)
    laptop.get_by_role("button", name="Finish").click()
    expect(laptop.get_by_text("Your answer: 98765")).to_be_attached(**SOON)


def test_what_is_typed_while_practice_is_paused_is_sent_again(campus, mock, live_course, page):
    page.goto(live_course(campus.course.path).url + mock)
    boxes, status = page.locator("input[data-unit]"), page.get_by_role("status")
    campus.lecturer.post("/practice-settings", {"paused": "on"})
    boxes.first.fill("111")
    expect(status).to_contain_text(re.compile("Not saved: 1.*Practice is off"), **SOON)
    campus.lecturer.post("/practice-settings", {})
    boxes.nth(1).fill("222")
    expect(status).to_have_text(SAVED, **SOON)
    stored = Browser(campus.app).get(mock).text
    assert 'value="111"' in stored and 'value="222"' in stored


def test_without_scripts_two_answers_to_one_box_are_put_to_the_student(campus, mock):
    student = Visitor(campus.app)
    page = student.get(mock)
    seed, box = (
        re.search(pattern, page.text)[1] for pattern in (r'"seed" value="(\d+)"', 'text" id="([^"]+)"')
    )
    student.post(mock.replace("paper", "save"), {"seed": seed, box: "111"})
    asked = student.send(page, {box: "222"})
    assert "another window changed this answer to “111”" in text_of(asked)
    assert "Your answer: 222" in text_of(student.send(asked))
