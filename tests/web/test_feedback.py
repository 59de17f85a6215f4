"""What a student sees once feedback is released, and the lecturer's comments on the report's page."""

import lxml.html
import pytest
from playwright.sync_api import expect

from tests.analysis.classes import pdf_words
from tests.samples.tools import ok
from tests.web.driver import AREA, MARKUP, PRESSURE, SKETCH, text_of

REPORT = "/lecturer/report"


@pytest.fixture
def student(driver):
    """One who got the area right, the pressure wrong, and some marks for the sketch."""
    student = driver.student()
    student.write({AREA: driver.key("007")[AREA], PRESSURE: "1.2345", SKETCH: "A wedge."})
    ok("override", driver.path, "007", SKETCH, 1, "--reason", "Where is the fan?")
    return student


def unfolded(page):
    tree = lxml.html.fromstring(page.text)
    for folded in tree.xpath("//details[not(@open)]"):
        folded.drop_tree()
    return " ".join(tree.text_content().split())


def test_the_page_opens_with_the_losses_and_folds_the_working_of_right_answers(driver, student):
    driver.set(released=True)
    page = student.open()
    tree = lxml.html.fromstring(page.text)
    assert tree.xpath("//*[@class='signs']/*/@data-tone") == ["right", "wrong", "blank", "part"]
    assert tree.xpath("//*[@class='losses']//strong/text()") == ["−3", "−3", "−1"]
    assert all(
        tree.get_element_by_id(link[1:]) is not None for link in tree.xpath("//*[@id='losses']//@href")
    )
    assert ("Divide:" in unfolded(page), "Square the width" in unfolded(page)) == (True, False)
    assert "Square the width" in unfolded(student.get(f"{student.link}?working=all"))
    for query, expected in (("", False), ("?working=all", True)):
        printed = pdf_words(student.get(f"{student.link}/feedback.pdf{query}").data)
        assert ("Square the width" in printed) == expected


def test_feedback_with_no_model_answers_has_none_however_it_is_asked_for(driver, student):
    lecturer = driver.lecturer()
    lecturer.post("/lecturer/release", {"close": "on", "no_model_answers": "on"})
    for query in ("", "?working=all"):
        printed = pdf_words(student.get(f"{student.link}/feedback.pdf{query}").data)
        for words in (text_of(student.get(f"{student.link}{query}")), printed):
            assert "Where is the fan?" in words
            for giveaway in ("Divide:", "Square the width", "Accept", "Answer:", "odel answer:", "Heave"):
                assert giveaway not in words
    ok("feedback", driver.path)
    assert "no model answers" in pdf_words((driver.path / "feedback" / "007.pdf").read_bytes())
    lecturer.post("/lecturer/withdraw")
    lecturer.post("/lecturer/release")
    assert "Divide:" in text_of(student.open())


def test_feedback_on_a_phone(driver, student, live_server, new_page, axe):
    driver.set(released=True)
    page = new_page(viewport={"width": 390, "height": 844})
    page.goto(live_server(driver.path).url + driver.link())
    axe(page)
    page.get_by_role("link", name=PRESSURE).click()
    expect(page.get_by_text("Divide:")).to_be_in_viewport()
    expect(page.get_by_text("Square the width")).to_be_hidden()
    page.get_by_text(f"Working for {AREA}").click()
    expect(page.get_by_text("Square the width")).to_be_visible()


def comments(page):
    return [box.text.strip() for box in lxml.html.fromstring(page.text).xpath("//textarea")]


def test_comments_from_the_page_reach_the_pdf_and_stay_text(driver, student):
    lecturer = driver.lecturer()
    saved = lecturer.send(lecturer.get(REPORT), {"comment-1": f"{MARKUP}\r\nSecond.", "at": "1"})
    assert (comments(saved), "Saved" in text_of(saved)) == (["", f"{MARKUP}\nSecond."], True)
    assert "</textarea> Second." in pdf_words(lecturer.get(f"{REPORT}.pdf").data)
    refused = lecturer.send(saved, {"comment-0": "x" * 5001})
    assert (refused.status_code, comments(refused)[0]) == (422, "x" * 5001)


def test_two_windows_keep_each_others_comments(driver, student):
    lecturer = driver.lecturer()
    first, second, third = (lecturer.get(REPORT) for _ in range(3))
    lecturer.send(first, {"comment-1": "Mine."})
    assert comments(lecturer.send(second, {"comment-0": "Fair."})) == ["Fair.", "Mine."]
    clash = lecturer.send(third, {"comment-1": "Theirs."})
    assert (clash.status_code, comments(clash)) == (409, ["Fair.", "Theirs."])
    assert "it was changed to “Mine.”" in text_of(clash)
    assert comments(lecturer.send(clash)) == ["Fair.", "Theirs."]
