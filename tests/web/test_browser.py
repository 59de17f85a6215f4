"""The pages in a real browser, against a real server."""

import re

from playwright.sync_api import expect

from quizgen import limits
from tests.web.driver import AREA, PRESSURE, SAFE, SKETCH, minutes_from_now, picture

PHONE = {"viewport": {"width": 360, "height": 740}}


def box(page, label):
    return page.get_by_label(f"Answer to {label}")


def sign_in(page, server):
    page.goto(f"{server.url}/lecturer/")
    page.get_by_label("Secret").fill(server.secret)
    page.keyboard.press("Enter")
    expect(page.get_by_role("heading", name="Pads")).to_be_visible()


def choose_file(page, content):
    page.get_by_label("Photo, PDF or spreadsheet").set_input_files(
        {"name": "a.png", "mimeType": "image/png", "buffer": content}
    )


def test_a_student_submits_and_a_lecturer_marks_and_releases(driver, live_server, new_page, axe):
    server, key = live_server(driver.path), driver.key()
    student, lecturer = new_page(**PHONE), new_page()
    student.goto(server.url + driver.link())
    box(student, AREA).fill(f"{float(key[AREA]) * 1e4:.0f} cm2")
    expect(student.get_by_text(f"cm2, read as {float(key[AREA]):g}")).to_be_visible()
    box(student, PRESSURE).fill("3,352")
    student.get_by_role("radio", name=key[SAFE]).check()
    box(student, SKETCH).fill("A wedge,\nand a fan.")
    choose_file(student, b"%PDF-" + bytes(limits.UPLOAD_BYTES))
    expect(student.get_by_text("“a.png” was not saved")).to_be_visible()
    choose_file(student, picture())
    student.get_by_role("button", name="Review and submit").click()
    expect(student.get_by_role("alert").first).to_contain_text(f"{PRESSURE}: Cannot be read")
    axe(student)
    box(student, PRESSURE).fill(key[PRESSURE])
    student.get_by_role("button", name="Review and submit").click()
    expect(student.get_by_role("cell").get_by_role("link", name="File 1")).to_be_visible()
    axe(student)
    student.get_by_role("button", name="Submit my answers").click()
    receipt = student.locator(".code").inner_text()
    axe(student)

    sign_in(lecturer, server)
    expect(lecturer.get_by_text(receipt)).to_be_visible()
    axe(lecturer)
    lecturer.get_by_role("link", name="Marking").click()
    expect(lecturer.get_by_role("link", name="Start with")).to_be_focused()
    axe(lecturer)
    lecturer.keyboard.press("Enter")
    lecturer.wait_for_url(re.compile("/marking/."))
    assert lecturer.get_by_role("img", name="picture").evaluate("image => image.naturalWidth") == 40
    lecturer.keyboard.type("1323")
    expect(lecturer.get_by_role("button", name="Save 3 of 4")).to_be_visible()
    axe(lecturer)
    lecturer.keyboard.press("Enter")
    lecturer.get_by_role("link", name="Go to the results").click()
    lecturer.get_by_label("Close the exam now").check()
    axe(lecturer)
    lecturer.get_by_role("button", name="Release feedback").click()
    lecturer.get_by_role("button", name="Release it").click()
    expect(lecturer.get_by_role("status")).to_contain_text("Released")
    lecturer.get_by_role("link", name="Read the report").click()
    expect(lecturer.get_by_role("heading", name="Examiner’s report").first).to_be_visible()
    axe(lecturer)

    student.reload()
    expect(student.locator(".total")).to_have_text("9 of 10")
    axe(student)


def test_a_lecturer_sets_times_and_keys_a_script_from_the_keyboard(driver, live_server, new_page, axe):
    server, key = live_server(driver.path), driver.key("a/b")
    page = new_page(timezone_id="Asia/Tokyo", **PHONE)
    page.goto(f"{server.url}/lecturer/")
    axe(page)
    sign_in(page, server)
    page.goto(f"{server.url}/lecturer/times")
    page.get_by_label("Opens").fill("2090-01-02T09:00")
    page.get_by_role("button", name="Save the times").click()
    expect(page.get_by_role("status")).to_contain_text("2 Jan 2090, 09:00 JST")
    axe(page)
    page.goto(f"{server.url}/lecturer/scripts")
    axe(page)
    page.keyboard.type("a/b\n")
    expect(page.get_by_label(AREA)).to_be_focused()
    axe(page)
    letter = {"yes": "a", "no": "b"}[key[SAFE]]
    page.keyboard.type(f"{key[AREA]}\n{key[PRESSURE]}\n{letter}\n3\n")
    expect(page.get_by_role("status")).to_contain_text("Saved a/b: 9 of 10")


def test_a_failed_save_is_shown_and_retried(driver, live_server, page):
    server = live_server(driver.path)
    page.goto(server.url + driver.link())
    status = page.get_by_role("status")

    def lose_the_reply(route):
        route.fetch()
        route.abort()

    page.route("**/save", lose_the_reply)
    box(page, AREA).fill("1")
    box(page, AREA).press("Enter")
    expect(status).to_contain_text(f"Not saved: {AREA}")
    page.context.clear_cookies()
    page.unroute_all(behavior="wait")
    box(page, AREA).fill("12")
    expect(status).to_have_text("All answers saved.", timeout=20_000)
    assert driver.stored() == {AREA: "12"}

    driver.student().write({AREA: "from elsewhere"})
    box(page, AREA).fill("13")
    expect(page.get_by_text("changed this answer to “from elsewhere”")).to_be_visible()
    page.get_by_role("button", name="Keep what is in the box").click()
    expect(status).to_have_text("All answers saved.")

    driver.set(closes=minutes_from_now(-1))
    box(page, AREA).fill("14")
    expect(status).to_contain_text(f"Not saved: {AREA}. The exam has closed.")
    assert driver.stored() == {AREA: "13"}


def test_the_paper_works_without_scripts(driver, live_server, new_page):
    page = new_page(java_script_enabled=False)
    page.goto(live_server(driver.path).url + driver.link())
    box(page, SKETCH).fill("A wedge")
    choose_file(page, picture())
    page.get_by_role("button", name=f"Upload the file for {SKETCH}").click()
    expect(page.get_by_role("link", name="File 1")).to_be_visible()
    box(page, AREA).fill("4")
    with page.expect_navigation(url=re.compile("#answer-1.a")):
        box(page, AREA).press("Enter")
    page.get_by_role("button", name="Review and submit").click()
    page.get_by_role("button", name="Submit my answers").click()
    expect(page.get_by_text("Receipt")).to_be_visible()
    assert (driver.stored()[SKETCH], len(driver.graded()[SKETCH].working)) == ("A wedge", 1)
    assert driver.stored().keys() == {AREA, SKETCH}
