"""An online exam, run from the course's pages in a real browser, from an empty paper to feedback."""

import re

from playwright.sync_api import expect

from quizgen.course.students import replace_link
from tests.course.test_browser import LONG, PHONE
from tests.web.driver import minutes_from_now, picture

PHOTO = {"name": "working.png", "mimeType": "image/png", "buffer": picture()}
NOTES = {"name": "notes.txt", "mimeType": "text/plain", "buffer": b"No picture."}


def press(page, name, role="button"):
    page.get_by_role(role, name=name).first.click(timeout=LONG)


def ask_for_news(page):
    """The page's clock is the test's, so nobody waits for its next question."""
    page.clock.fast_forward(11_000)


def test_a_timed_exam_from_the_builder_to_released_feedback(campus, live_course, new_page, axe):
    course, lecturer, student = live_course(campus.course.path), new_page(), new_page(viewport=PHONE)
    student.clock.install()
    lecturer.goto(course.link)
    press(lecturer, "New assessment", "link")
    lecturer.locator("[name=add][value=box]").click()
    expect(lecturer.locator("#total")).to_contain_text("1 question")
    press(lecturer, "Online exam")
    press(lecturer, "Times and extra time", "link")
    lecturer.get_by_label("Time zone").fill("UTC")
    lecturer.get_by_label("Opens").fill(f"{minutes_from_now(60):%Y-%m-%dT%H:%M}")
    lecturer.get_by_label("Closes").fill(f"{minutes_from_now(240):%Y-%m-%dT%H:%M}")
    lecturer.get_by_label("Duration").fill("30")
    press(lecturer, "Save the times")
    press(lecturer, "publish it", "link")
    press(lecturer, "Publish to students")

    student.goto(course.url + campus.link("s1"))
    student.locator("a[href$='/exam/assessment-1']").click()
    expect(student.locator("main")).to_contain_text("You will have 30 minutes")
    axe(student)
    press(lecturer, "Times", "link")
    lecturer.get_by_label("Opens").fill("")
    press(lecturer, "Save the times")
    expect(lecturer.get_by_role("status")).to_contain_text("The exam is open")
    ask_for_news(student)
    expect(student.get_by_role("button", name="Start the exam")).to_be_visible()
    axe(student)
    press(student, "Start the exam")
    expect(student.locator("#left")).to_have_text("29 min left.")

    student.locator("[name='answer-1(a)']").fill(campus.key("assessment-1")["s1", "1(a)"])
    student.get_by_label("Your working for question 1").set_input_files([NOTES, PHOTO])
    expect(student.locator("[data-item=Q1]")).to_contain_text("is saved")
    expect(student.locator("[data-item=Q1]")).to_contain_text("“notes.txt” was not saved")
    press(lecturer, "Announce", "link")
    lecturer.get_by_label("What to tell the class").fill("Take the box to be <b>full</b>.")
    press(lecturer, "Announce")
    axe(lecturer)
    press(lecturer, "Times", "link")
    lecturer.get_by_label("Candidate’s ID").fill("s1")
    lecturer.get_by_label("Minutes", exact=True).fill("60")
    press(lecturer, "Set extra time")
    axe(lecturer)
    student.locator("textarea").fill("It could sink.")
    ask_for_news(student)
    expect(student.locator("#flash .said")).to_contain_text("Take the box to be <b>full</b>.")
    expect(student.locator("#flash .said")).to_be_in_viewport()
    expect(student.locator("#left")).to_have_text(re.compile(r"1 h 2\d min left"))
    expect(student.locator("textarea")).to_have_value("It could sink.")
    axe(student)
    press(student, "I have read it")
    expect(student.locator("#status")).to_have_text("All answers saved.")
    student.reload()
    expect(student.locator("#news")).to_contain_text("Take the box")
    expect(student.locator("#flash .notice")).to_be_hidden()
    press(lecturer, "Candidates", "link")
    expect(lecturer.get_by_role("row", name="s1")).to_contain_text("has until")
    axe(lecturer)

    watcher = new_page()
    watcher.clock.install()
    watcher.goto(f"{course.url}{campus.link('s2')}/exam/assessment-1")
    press(watcher, "Start the exam")
    press(student, "Review and submit")
    expect(student.get_by_role("row", name="Q1 working")).to_contain_text("File 1")
    press(student, "Submit my answers")
    expect(student.locator("main")).to_contain_text("Receipt")
    press(lecturer, "Times", "link")
    press(lecturer, "Close the exam now")
    expect(lecturer.locator("main")).to_contain_text("It stops 1 student who can write now")
    with lecturer.expect_navigation():
        press(lecturer, "Close it")
    ask_for_news(watcher)
    expect(watcher.locator("#status")).to_contain_text("The exam has closed")

    press(lecturer, "Marking", "link")
    press(lecturer, "Start with", "link")
    expect(lecturer.locator("img.photo")).to_have_js_property("naturalWidth", 40)
    lecturer.get_by_label("Bearing.").check()
    axe(lecturer)
    press(lecturer, "and move on")
    press(lecturer, "Go to the results", "link")
    press(lecturer, "Release feedback")
    press(lecturer, "Release it")
    expect(lecturer.get_by_role("status")).to_contain_text("Released")
    ask_for_news(student)
    expect(student.locator(".total")).to_have_text("4 of 10")
    expect(student.locator(".working-box")).to_contain_text("File 1")
    axe(student)


def test_work_that_is_done_after_a_link_is_replaced_is_sent_from_the_new_link(campus, live_course, page):
    served = campus.site.served(campus.make("Final", "online", "box"))
    url, soon = live_course(campus.course.path).url, {"timeout": 20_000}
    page.goto(f"{url}{campus.link('s1')}/exam/final")
    with campus.course.writing() as database:
        replace_link(database, "s1")
    page.get_by_label("Answer to 1(a)").fill("41")
    page.get_by_label("Your working").set_input_files(
        {"name": "a.png", "mimeType": "image/png", "buffer": picture()}
    )
    expect(page.get_by_role("status")).to_contain_text("This link no longer works", **soon)
    expect(page.get_by_text("It is kept in this browser")).to_be_visible()
    again = page.context.new_page()
    again.goto(f"{url}{campus.link('s2')}/exam/final")
    expect(again.get_by_role("status")).to_have_text("Answers are saved as you type.")
    again.goto(f"{url}{campus.link('s1')}/exam/final")
    expect(again.get_by_role("link", name="File 1")).to_be_visible(**soon)
    expect(again.get_by_role("status")).to_have_text("All answers saved.", **soon)
    with served.reading() as marks_db:
        assert {who: script.answers["1(a)"].typed for who, script in marks_db.scripts().items()} == {
            "s1": "41"
        }
