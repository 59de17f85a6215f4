import json
import re
import time
from urllib.parse import quote

import pytest

from quizgen.question.loading.bank import load_bank
from quizgen.question.runs.sampling import draw
from quizgen.web.app import create_app
from tests.samples.tools import BANK
from tests.web.driver import Visitor, text_of

PHONE = {"width": 360, "height": 740}


def values(name, seed):
    return [float(item.value) for item in draw(load_bank([BANK]).template(name), seed).variant.numbers()]


@pytest.mark.parametrize("scripts", [True, False], ids=["with scripts", "without"])
def test_a_student_practises_by_keyboard(live_server, new_page, scripts):
    from playwright.sync_api import expect

    page = new_page(java_script_enabled=scripts)
    page.goto(live_server("--bank", BANK).url + "/practice/q/box/3")
    area, volume, *_ = values("box", 3)
    first, second = page.locator("#answer-0-attempt"), page.locator("#answer-1-attempt")

    first.get_by_role("button", name="Hint").press("Enter")
    expect(first.locator(".hint")).to_contain_text("principle")
    page.get_by_label("Answer to (a)").fill(f"{area / 2 * 1e4:.0f} cm2")
    page.keyboard.press("Enter")
    expect(first).to_contain_text(f"read as {area / 2:g}")
    expect(first.locator(".outcome")).to_contain_text("A known slip 1/2 That is a triangle")
    page.get_by_label("Answer to (b)(i),").fill(f"{volume / 2:.4g}")
    page.keyboard.press("Enter")
    expect(second.locator(".outcome")).to_contain_text("Error carried forward 2/2 Follows from your (a).")
    page.get_by_label("Answer to (a)").fill('<b id="injected">')
    page.keyboard.press("Enter")
    expect(first).to_contain_text("Cannot be read")
    expect(page.locator("#injected")).to_have_count(0)

    page.get_by_role("button", name="Show the worked solution").press("Enter")
    expect(page.locator(".model-answer")).to_have_count(4)
    page.get_by_role("link", name="New numbers", exact=True).press("Enter")
    expect(page.locator(".model-answer")).to_have_count(0)
    page.get_by_role("link", name="Topics and progress").press("Enter")
    expect(page.get_by_role("region", name="Shapes")).to_contain_text("75% lately, 2 answers")


@pytest.mark.parametrize("viewport", [PHONE, {"width": 1200, "height": 800}], ids=["phone", "desktop"])
def test_a_real_question_has_its_figure_maths_and_data_sheet_and_passes_axe(
    live_server, new_page, axe, viewport
):
    page = new_page(viewport=viewport)
    page.goto(live_server().url)
    axe(page)
    page.get_by_role("link", name="Settlement of a footing on layered clay").click()
    page.get_by_role("textbox").first.fill("0.5")
    page.get_by_role("button", name="Show the worked solution").click()
    page.locator(".model-answer").first.wait_for()
    page.locator("#data-sheet summary").click()
    assert min(page.locator(each).count() for each in ("form svg[role=img]", "form math", "details svg")) > 0
    axe(page)


def test_no_answer_is_sent_until_it_is_asked_for_and_no_input_can_be_chosen():
    client = create_app(bank=[BANK]).test_client()
    plain = client.get("/practice/q/box/3").text
    assert not [
        value
        for value in values("box", 3)[:3]
        if f"{value:.0f}"[:3] in plain.split('name="form-token"')[-1][50:]
    ]
    assert (
        client.get("/practice/q/box/3?width=4&set=width=4&solve=area").text.count("8.5")
        == plain.count("8.5")
        > 0
    )
    for path in (f"/practice/q/box/{2**62}", "/practice/q/nothing/1", "/practice/next?topic=nothing"):
        assert client.get(path).status_code == 404
    assert client.post("/practice/q/box/3", data={"solve-all": ""}).status_code == 403


def test_a_damaged_progress_cookie_starts_afresh():
    client = create_app().test_client()
    client.set_cookie("quizgen_progress", '{"format":1,"topics":{"piles":[1,"nan"]}}')
    assert client.get("/practice/").text.count("Not tried yet") == len(load_bank().topics())
    assert client.get("/practice/next").location.startswith("/practice/q/")


def test_the_steps_can_be_asked_for_and_what_was_typed_goes_with_its_item():
    bank = BANK.parents[1] / "marking" / "bank"
    student = Visitor(create_app(bank=[bank]))
    pressure = draw(load_bank([bank]).template("footing"), 3).variant.item("pressure").value
    stepped_boxes = student.get("/practice/q/footing/3").text.count('class="attempt"')
    assert re.fullmatch(
        r"/practice/q/footing/\d+/open", student.get("/practice/q/footing?style=open").request.path
    )
    assert student.get("/practice/q/footing/3/open").text.count('class="attempt"') < stepped_boxes
    first = student.post("/practice/q/footing/3/open", {"answer-0": f"{pressure:.1f}/1"})
    assert "Correct 7/7" in text_of(first)
    fields = {"steps": "", "answer-0": f"{pressure:.1f}/1", "scored": "pressure"}
    stepped = student.post("/practice/q/footing/3", fields)
    assert re.search(r"Total load.*Bearing pressure.*Correct 2/2", text_of(stepped))
    assert "100% lately, 1 answer" in text_of(student.get("/practice/"))


def test_on_a_phone_a_chart_is_read_with_a_cross_hair_and_prose_is_self_marked(
    live_server, new_page, axe, tmp_path
):
    from playwright.sync_api import expect

    (tmp_path / "chart.py").write_text(CHART)
    page = new_page(viewport=PHONE, has_touch=True)
    page.goto(live_server("--bank", tmp_path).url + "/practice/q/oedometer/1")
    page.get_by_label("Answer to (a)").fill("2.69*10/1.56")
    expect(page.locator("#answer-0-echo")).to_contain_text("read as 17.2436")
    page.get_by_role("button", name="Data sheet").tap()
    expect(page.get_by_role("dialog")).to_contain_text("Water weighs")
    axe(page)
    page.get_by_role("button", name="Close").tap()

    page.get_by_role("button", name="Enlarge and read").tap()
    dot, readout = page.locator('dialog path[fill="#000"]'), page.locator(".readout")
    for _ in range(2):
        spot = dot.bounding_box()
        page.touchscreen.tap(spot["x"] + spot["width"] / 2, spot["y"] + spot["height"] / 2)
        stress, depth = map(float, re.findall(r"[\d.]+", readout.inner_text()))
        assert (stress, depth) == (pytest.approx(200, rel=0.03), pytest.approx(3, abs=0.1))
        page.get_by_role("button", name="Zoom in").tap()
    assert re.fullmatch(r"Stress: [\d.]+ · Depth: [\d.]+", readout.inner_text())
    page.get_by_role("button", name="Move the cross-hair down").tap()
    assert 0 < float(readout.inner_text().split()[-1]) - depth < 0.05
    axe(page)
    page.keyboard.press("Escape")

    page.get_by_role("button", name="Mark it against the rubric").tap()
    # The model sketch has no scale, and so must not be given one.
    expect(
        page.locator("#answer-1-attempt").get_by_role("button", name="Enlarge", exact=True)
    ).to_be_visible()
    page.get_by_label("It is steeper").check()
    for _ in range(2):
        with page.expect_response("**/oedometer/1"):
            page.get_by_role("button", name="Give myself these marks").tap()
        expect(page.locator(".given")).to_have_text("You give yourself 2 of 3")
    axe(page)
    page.get_by_role("link", name="Topics and progress").tap()
    expect(page.get_by_role("region", name="General")).to_contain_text("83% lately, 2 answers")


CHART = """
from quizgen import data_section, template
from quizgen.figures import Axis, Plot


def chart(**ticks):
    plot = Plot("A chart", Axis("Stress", 10, 1000, log=True), Axis("Depth", 0, 10, inverted=True, **ticks))
    plot.markers([(200, 3)])
    return plot


@data_section("Water")
def water(page):
    page.text("Water weighs 10 kN/m³.")


@template("oedometer", title="An oedometer", data=[water])
def oedometer(q):
    q.figure(chart, "The test")
    q.answer("weight", 17.24, marks=1)
    q.prose("shape", {"It is steeper.": 2, "It bends.": 1})
    q.figure(lambda: chart(ticks=()), crib=True)
"""


def test_a_mock_paper_checks_nothing_until_its_time_is_up(live_server, page, axe):
    from playwright.sync_api import expect

    page.clock.install()
    page.goto(live_server().url + "/practice/mock")
    axe(page)
    page.get_by_label("Minutes, if").fill("20")
    page.get_by_role("button", name="Start the clock").click()
    box = page.locator("input[data-unit]").first
    box.fill("1234*5678")
    box.press("Enter")
    page.reload()
    expect(box).to_have_value("1234*5678")
    expect(page.get_by_role("timer")).to_have_text(re.compile("(19|20) min left"))
    expect(page.locator(".outcome, .model-answer, .hint")).to_have_count(0)
    page.clock.fast_forward("20:01")
    expect(page.get_by_role("heading", level=1)).to_have_text("Your mock paper")
    page.locator(".losses a").click()
    expect(page.locator(".attempt", has_text="1234*5678").locator(".model-answer")).to_be_visible()
    page.get_by_role("link", name="Topics and progress").click()
    expect(page.get_by_text("lately, 1 answer")).to_have_count(1)


@pytest.mark.parametrize(
    "fields", [{"minutes": "0"}, {"minutes": "²"}, {"minutes": "601"}, {"paper": "../x"}]
)
def test_a_mock_paper_that_cannot_be_set_is_refused(fields):
    student = Visitor(create_app())
    assert student.post("/practice/mock", fields).status_code in (400, 404)
    student.client.set_cookie("quizgen_mock", '{"seed":1,"minutes":5,"started":0,"questions":["gone"]}')
    assert student.get("/practice/mock/paper").request.path == "/practice/mock"
    assert student.post("/practice/mock/paper", {"seed": "1"}).status_code == 409


def test_with_no_course_each_browser_has_its_own_log_which_outlasts_the_server():
    one, another = (Visitor(create_app(bank=[BANK])) for _ in range(2))
    one.post("/practice/q/box/3", {"answer-0": values("box", 3)[0] / 2})
    assert "Nothing to clear" in text_of(another.get("/practice/mistakes"))
    another.client.set_cookie("quizgen_browser", one.client.get_cookie("quizgen_browser").value)
    assert "That is a triangle" in text_of(another.get("/practice/mistakes"))


def test_what_a_release_kept_in_cookies_is_taken_in_once():
    student = Visitor(create_app(bank=[BANK]))
    mock = {"format": 1, "paper": "", "questions": ["box"], "open": False, "seed": 7, "minutes": 600}
    student.client.set_cookie("quizgen_progress", quote('{"format":1,"topics":{"shapes":[3,0.5]}}'))
    student.client.set_cookie("quizgen_mock", quote(json.dumps(mock | {"started": time.time()})))
    assert 'name="seed" value="7"' in student.get("/practice/mock/paper").text
    student.post("/practice/q/box/3", {"answer-0": values("box", 3)[0]})
    assert "62% lately, 4 answers" in text_of(student.get("/practice/"))


def test_a_server_with_no_folder_to_write_in_still_remembers_while_it_runs(tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    monkeypatch.setenv("XDG_DATA_HOME", str(tmp_path / "file"))
    student = Visitor(create_app(bank=[BANK]))
    student.post("/practice/q/box/3", {"answer-0": "1.2345"})
    assert "1 mistake to clear" in text_of(student.get("/practice/mistakes"))


def test_a_step_is_checked_on_the_page_and_earns_nothing():
    bank = BANK.parents[1] / "marking" / "bank"
    student = Visitor(create_app(bank=[bank]))
    step = draw(load_bank([bank]).template("footing"), 3, open_style=True).variant.item("pressure").steps[0]
    student.post("/practice/q/footing/3/open", {"step-0-0": step.value, "step-0-1": "1e9"})
    assert re.search("Check a step.*Correct.*Wrong", text_of(student.get("/practice/q/footing/3/open")))
    assert "lately" not in text_of(student.get("/practice/"))
