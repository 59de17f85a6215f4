"""In a real browser: nothing that was typed or chosen is lost, or said to be saved when it is not."""

import io

from PIL import Image
from playwright.sync_api import expect

from tests.samples.tools import BANK
from tests.web.driver import AREA, SAFE, SKETCH, minutes_from_now, picture
from tests.web.test_browser import PHONE, box, choose_file

SAVED = "All answers saved."
SOON = {"timeout": 20_000}


def test_a_clash_waits_for_a_choice(driver, live_server, new_page, axe):
    laptop = new_page(**PHONE)
    laptop.goto(live_server(driver.path).url + driver.link())
    status = laptop.get_by_role("status")
    for choice, essay, wanted in [("both", "First", "First\nAbcd"), ("that", "Second", "Second")]:
        driver.student().write({SKETCH: essay})
        box(laptop, SKETCH).fill("Ab")
        expect(laptop.get_by_text(f"changed this answer to “{essay}”")).to_be_visible(**SOON)
        box(laptop, SKETCH).press_sequentially("cd")
        box(laptop, AREA).fill(str(len(essay)))
        with laptop.expect_response("**/save"):
            laptop.get_by_role("button", name="Save", exact=True).click()
        expect(status).to_contain_text("Choose which to keep")
        assert driver.stored()[SKETCH] == essay
        if choice == "both":
            axe(laptop)
        laptop.get_by_role("button", name=f"Keep {choice}").click()
        expect(status).to_have_text(SAVED, **SOON)
        assert driver.stored() == {SKETCH: wanted, AREA: str(len(essay))}


def test_a_photo_chosen_offline_is_not_called_saved_and_is_sent_on_reconnection(driver, live_server, page):
    page.goto(live_server(driver.path).url + driver.link())
    page.context.set_offline(True)
    choose_file(page, picture())
    expect(page.get_by_role("status")).to_contain_text(f"Not saved: {SKETCH}.")
    page.context.set_offline(False)
    expect(page.get_by_role("status")).to_have_text(SAVED, **SOON)
    assert len(driver.graded()[SKETCH].working) == 1


def offline_and_closed(page, address):
    """Work on the paper with no connection, close its tab, and open a new one."""
    page.goto(address)
    page.context.set_offline(True)
    box(page, AREA).fill("4")
    box(page, SKETCH).fill("A wedge")
    page.get_by_role("radio", name="yes").check()
    choose_file(page, picture())
    expect(page.get_by_text("It is kept in this browser")).to_be_visible()
    page.close()
    page.context.set_offline(False)
    return page.context.new_page()


def test_unsent_work_outlasts_a_closed_tab_and_replaces_nothing_newer(driver, live_server, page):
    address = live_server(driver.path).url + driver.link()
    again = offline_and_closed(page, address)
    driver.student().write({AREA: "5"})
    again.goto(address)
    expect(again.get_by_text("changed this answer to “5”")).to_be_visible(**SOON)
    expect(again.get_by_role("link", name="File 1")).to_be_visible(**SOON)
    assert driver.stored() == {AREA: "5", SAFE: "yes", SKETCH: "A wedge"}
    again.get_by_role("button", name="Keep what is in the box").click()
    expect(again.get_by_role("status")).to_have_text(SAVED, **SOON)
    assert (driver.stored()[AREA], again.evaluate("localStorage.length")) == ("4", 0)


def test_work_that_missed_the_close_is_shown_and_no_time_is_left(driver, live_server, page):
    driver.set(closes=minutes_from_now(60))
    address = live_server(driver.path).url + driver.link()
    again = offline_and_closed(page, address)
    again.route("**/save", lambda route: route.abort())
    again.goto(address)
    expect(again.locator("#left")).to_contain_text("min left")
    driver.set(closes=minutes_from_now(-1))
    again.unroute_all(behavior="wait")
    expect(again.get_by_role("status")).to_contain_text("The exam has closed", **SOON)
    expect(again.locator("#left")).to_be_empty()
    receipt = again.context.new_page()
    receipt.goto(address)
    expect(receipt.locator("#unsent")).to_contain_text(f"{SKETCH}: A wedge")
    expect(receipt.locator("#unsent")).to_contain_text("a.png")


def test_an_upload_that_hears_of_the_close_first_stops_the_clock(driver, live_server, page):
    driver.set(closes=minutes_from_now(60))
    page.route("**/news", lambda route: route.abort())
    page.goto(live_server(driver.path).url + driver.link())
    expect(page.locator("#left")).to_contain_text("min left")
    driver.set(closes=minutes_from_now(-1))
    choose_file(page, picture())
    expect(page.get_by_role("status")).to_contain_text("The exam has closed")
    assert page.locator("#left").inner_text() == ""
    expect(box(page, SKETCH)).not_to_be_editable()


def test_boxes_lock_when_time_is_up_and_open_again_with_more(driver, live_server, page):
    driver.set(closes=minutes_from_now(5))
    page.clock.install()
    page.goto(live_server(driver.path).url + driver.link())
    box(page, AREA).fill("4")
    expect(page.get_by_role("status")).to_have_text(SAVED, **SOON)
    page.context.set_offline(True)
    page.clock.fast_forward("05:01")
    expect(page.locator("#left")).to_have_text("Time is up.")
    expect(box(page, AREA)).not_to_be_editable()
    expect(page.get_by_role("radio", name="yes")).to_be_disabled()
    driver.set(extra={"007": 30})
    page.context.set_offline(False)
    expect(box(page, AREA)).to_be_editable(**SOON)
    expect(page.locator("#left")).to_contain_text("min left")


def test_a_photo_has_a_thumbnail_and_its_removal_can_be_undone(driver, live_server, new_page, axe):
    Image.new("RGB", (1600, 1200), "red").save(photo := io.BytesIO(), "JPEG")
    page = new_page(**PHONE)
    page.goto(live_server(driver.path).url + driver.link())
    choose_file(page, photo.getvalue())
    page.locator(".thumbnail").scroll_into_view_if_needed()
    expect(page.locator(".thumbnail")).to_have_js_property("naturalWidth", 192)
    page.get_by_role("button", name="Remove").click()
    expect(page.get_by_text("You removed a file")).to_be_visible()
    assert driver.stored() == {}
    axe(page)
    page.get_by_role("button", name="Undo").click()
    expect(page.get_by_role("link", name="File 1")).to_be_visible()
    expect(page.get_by_text("You removed a file")).to_have_count(0)
    (name,) = driver.graded()[SKETCH].working
    assert driver.student().get(f"{driver.link()}/files/{name}").data == photo.getvalue()


def test_a_removed_file_is_its_owners_alone_and_a_damaged_one_is_its_own_thumbnail(driver):
    student, damaged = driver.student(), picture()[:40]
    student.upload(damaged)
    (name,) = driver.graded()[SKETCH].working
    assert student.get(f"{student.link}/files/{name}?thumbnail=1").data == damaged
    student.write({}, **{f"remove-{SKETCH}": name})
    driver.student("x3").write({}, **{f"restore-{SKETCH}": name})
    assert driver.stored() == driver.stored("x3") == {}


def test_a_practice_page_keeps_its_text_over_a_reload(live_server, page):
    address = live_server("--bank", BANK).url + "/practice/q/box/"
    page.goto(f"{address}3")
    box(page, "(d)").fill("Half an essay")
    page.reload()
    expect(box(page, "(d)")).to_have_value("Half an essay")
    page.goto(f"{address}4")
    expect(box(page, "(d)")).to_have_value("")
