"""The student's pages in a real browser: their layout, keys, themes and labels, and a lost connection."""

import re
from dataclasses import replace

import pytest
from playwright.sync_api import expect

from quizgen.course.students import put_students
from quizgen.question.loading.bank import load_bank
from quizgen.question.runs.sampling import draw
from quizgen.web.read_as import as_read, echo
from tests.course.driver import CLASS, Browser
from tests.course.test_routes import campus as busy_campus  # noqa: F401
from tests.course.test_routes import is_students, requests_to
from tests.samples.tools import BANK
from tests.web.driver import AREA, minutes_from_now

PHONE = {"viewport": {"width": 390, "height": 800}, "has_touch": True, "is_mobile": True}
LAPTOP = {"viewport": {"width": 1280, "height": 720}}
LONG_SUM = "s = " + " + ".join(["100.5"] * 12) + " = 1206"
SLOPE = """
from quizgen import data_section, template
from quizgen.figures import Axis, Plot


def chart(alt):
    return lambda: Plot(alt, Axis("Stress", 0, 10), Axis("Depth", 0, 10))


@data_section("Water")
def water(page):
    page.text("Water weighs 10 kN/m³.")


@template("slope", title="A slope", data=[water])
def slope(q):
    q.text("The clay is five metres deep.")
    q.figure(chart("The hillside"), "Its section")
    q.part("Find the stresses.")
    for n in range(8):
        q.answer(f"stress{n}", -1200, "kPa", marks=1, ask=f"Stress at point {n}", working="$$SUM$$")
    q.part("Then it rains.")
    q.figure(chart("The rainfall"), "A wet year")
    symbols = {"gamma_w": (1, 9), "z": (1, 9)}
    q.expression("u", "gamma_w*(z - 1)", symbols, marks=1, ask="Pore pressure")
    q.choice("safe", "no", ["yes", "no"], marks=1, ask="Is it safe?")
""".replace("SUM", LONG_SUM)


@pytest.fixture
def question(live_server, tmp_path):
    """The address of a practice question that is longer than any screen."""
    (tmp_path / "slope.py").write_text(SLOPE, encoding="utf-8")
    return live_server("--bank", tmp_path).url + "/practice/q/slope/1"


def test_axe_finds_no_serious_fault_on_any_students_page(busy_campus, live_course, new_page, axe):  # noqa: F811
    browser, paths = Browser(busy_campus.app), set()
    for _, _, method, url in requests_to(busy_campus, busy_campus.link("s1")[3:]):
        if method == "GET" and is_students(url):
            found = browser.get(url, follow_redirects=True)
            if found.status_code == 200 and found.mimetype == "text/html":
                paths.add(found.request.path)
    # Each draw of a question is the same page.
    paths = {re.sub(r"/q/[^/]+/\d+", "/q/", path): path for path in sorted(paths)}
    assert len(paths) >= 10
    server = live_course(busy_campus.course.path)
    for page in (new_page(**LAPTOP, color_scheme="light"), new_page(**PHONE, color_scheme="dark")):
        for path in paths.values():
            page.goto(server.url + path)
            expect(page.get_by_role("button", name="Dark theme")).to_be_visible()
            expect(page.get_by_role("heading", level=1)).to_have_count(1)
            axe(page)


def test_each_stage_of_an_exam_passes_axe_in_the_dark(driver, live_server, new_page, axe):
    page = new_page(**PHONE, color_scheme="dark")
    driver.set(opens=minutes_from_now(5), duration=30)
    page.goto(live_server(driver.path).url + driver.link())
    axe(page)
    driver.set(opens=None)
    page.reload()
    axe(page)
    page.get_by_role("button", name="Start the exam").tap()
    page.get_by_label(f"Answer to {AREA}").fill("3.5")
    page.get_by_role("button", name="Review and submit").tap()
    expect(page.get_by_role("row", name=AREA)).to_contain_text("3.5 m²")
    page.get_by_role("button", name="Submit my answers").tap()
    expect(page.get_by_text("Receipt")).to_be_visible()
    axe(page)
    driver.set(closed=True, released=True)
    page.reload()
    expect(page.get_by_text("Accepted answers:")).to_have_count(1)
    axe(page)


def test_a_student_with_large_print_gets_larger_pages(campus):
    with campus.course.writing() as database:
        put_students(database, [replace(CLASS[0], large_print=True)])
    pages = [Browser(campus.app).get(campus.link(who), follow_redirects=True) for who in ("s1", "s2")]
    assert ['class="large-print"' in page.text for page in pages] == [True, False]


def test_on_a_laptop_the_stem_and_figures_stay_beside_the_part_in_hand(question, new_page, axe):
    page = new_page(**LAPTOP, color_scheme="dark")
    page.goto(question)
    last = page.get_by_label("Answer to (a)(viii), Stress at point 7, in kPa", exact=True)
    last.fill("5")
    last.press("Enter")
    expect(page.locator("#answer-7-attempt .verdict")).to_be_in_viewport()
    expect(page.get_by_text("five metres deep")).to_be_in_viewport(ratio=1)
    expect(page.get_by_role("img", name="The hillside")).to_be_in_viewport(ratio=0.9)
    expect(page.get_by_role("button", name="Question", exact=True)).to_be_hidden()
    page.get_by_role("button", name="Go to part (b)").click()
    expect(page.get_by_role("heading", name="Part (b)")).to_be_focused()
    expect(page.locator(".stem").get_by_role("img", name="The rainfall")).to_be_in_viewport(ratio=0.9)
    axe(page)
    page.set_viewport_size(PHONE["viewport"])
    expect(page.locator(".parts").get_by_role("img", name="The rainfall")).to_have_count(1)


def test_on_a_phone_the_stem_is_one_tap_away_and_the_keys_type_an_answer(question, new_page, axe):
    page = new_page(**PHONE)
    page.goto(question)
    keys = page.get_by_role("group", name="Keys")
    number, formula = page.get_by_label("Stress at point 7"), page.get_by_label("Pore pressure")

    def press(*names):
        for name in names:
            if name.isdigit():
                page.keyboard.type(name)
            else:
                keys.get_by_role("button", name=name, exact=True).tap()

    number.tap()
    expect(number).to_have_attribute("inputmode", "decimal")
    press("minus", "12", "times ten to the power", "2", "abc, the letters")
    expect(number).to_have_attribute("inputmode", "text")
    expect(page.locator("#answer-7-echo")).to_have_text("-12×10^2, read as −1200 kPa")
    formula.tap()
    press("gamma w", "left bracket", "z", "minus", "1", "right bracket")
    expect(formula).to_be_focused()
    page.keyboard.press("Enter")
    expect(page.locator(".attempt .badge.good")).to_have_count(2)

    expect(page.get_by_text("five metres deep")).not_to_be_in_viewport()
    page.get_by_role("button", name="Question", exact=True).tap()
    expect(page.get_by_role("dialog")).to_contain_text(
        re.compile("five metres deep.*Then it rains.*A wet year")
    )
    axe(page)
    page.get_by_role("button", name="Close").tap()
    expect(formula).to_be_in_viewport()

    # Only the bar at the top stays put, and whatever takes the focus comes out from under it.
    places = "all => all.map(one => [one.className, getComputedStyle(one).position])"
    placed = page.locator("body *").evaluate_all(places)
    assert [name for name, position in placed if position in ("fixed", "sticky")] == ["bar"]
    page.get_by_label("Stress at point 3").focus()
    bar, box = page.locator(".bar").bounding_box(), page.get_by_label("Stress at point 3").bounding_box()
    assert box["y"] >= bar["y"] + bar["height"]


def test_on_a_phone_a_verdict_comes_into_view_and_long_working_is_broken(question, new_page):
    page = new_page(**PHONE)
    page.goto(question)
    box, attempt = page.get_by_label("Stress at point 5"), page.locator("#answer-5-attempt")
    box.fill("7")
    box.evaluate("box => scrollBy(0, box.getBoundingClientRect().bottom - innerHeight + 5)")
    page.keyboard.press("Enter")
    expect(attempt.locator(".verdict")).to_be_in_viewport(ratio=1)
    expect(box).to_be_in_viewport(ratio=1)
    attempt.get_by_role("button", name="Working").tap()
    expect(attempt.locator("math mn").last).to_be_in_viewport(ratio=0.99)
    expect(attempt.locator(".formula")).to_have_text(LONG_SUM.replace(" ", ""))


def test_the_theme_follows_the_system_until_the_switch_says_otherwise(question, new_page):
    page = new_page(color_scheme="dark")
    page.goto(question)
    root, switch = page.locator("html"), page.get_by_role("button", name="Dark theme")
    expect(root).to_have_css("color-scheme", "dark")
    expect(page.get_by_role("img", name="The hillside")).to_have_css("filter", re.compile("invert"))
    switch.click()
    page.reload()
    expect(root).to_have_css("color-scheme", "light")
    expect(switch).to_have_attribute("aria-pressed", "false")
    switch.click()
    page.emulate_media(media="print")
    expect(root).to_have_css("color-scheme", "light")
    page.emulate_media(media="screen", color_scheme="light")
    page.reload()
    expect(root).to_have_css("color-scheme", "light")


def test_a_lost_connection_keeps_the_page_and_says_so(question, page):
    page.goto(question)
    box, alert = page.get_by_label("Stress at point 0"), page.get_by_role("alert")
    box.fill("-1200")
    page.get_by_role("radio", name="yes").check()
    # The device still has a network, but the server is out of reach.
    page.route("**/*", lambda route: route.abort())
    box.press("Enter")
    expect(alert).to_contain_text("The connection is lost. That was not sent.")
    page.get_by_role("button", name="Show the worked solution").click()
    page.get_by_role("link", name="New numbers").click()
    expect(box).to_have_value("-1200")
    page.unroute("**/*")
    expect(alert).to_contain_text("The connection is back")
    assert page.url == question

    page.reload()
    expect(page.get_by_role("radio", name="yes")).to_be_checked()
    page.context.set_offline(True)
    expect(alert).to_contain_text("The connection is lost")
    page.context.set_offline(False)
    box.press("Enter")
    expect(page.locator("#answer-0-attempt")).to_contain_text("Correct")
    expect(alert).to_have_count(0)


def test_a_laptop_with_no_network_can_use_its_own_server(question, page):
    page.add_init_script("Object.defineProperty(navigator, 'onLine', {value: false})")
    page.goto(question)
    page.get_by_role("button", name="Show the worked solution").click()
    expect(page.locator(".model-answer").first).to_be_visible()
    page.get_by_role("link", name="Mock paper").click()
    expect(page.get_by_role("button", name="Start the clock")).to_be_visible()


@pytest.mark.parametrize(
    ("typed", "mark", "said"),
    [
        ("2.77", None, ""),
        (" −0.50 m2", None, ""),
        ("2,77", ",", ""),
        ("2,77", None, "2,77, read as 2.77 m²"),
        ("1,200.5", ".", "1,200.5, read as 1200.5 m²"),
        ("27700 cm2", None, "27700 cm2, read as 2.77 m²"),
        ("2e3", None, "2e3, read as 2000 m²"),
    ],
)
def test_a_box_says_how_it_is_read_only_when_that_is_news(typed, mark, said):
    area = draw(load_bank([BANK]).template("box"), 3).variant.items[0]
    assert echo(area, typed, mark).message.replace("\xa0", " ") == said
    assert as_read(area, typed, mark).endswith("\xa0m²")
