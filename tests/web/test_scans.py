"""From scans to released feedback, by way of the check."""

import csv
import io
import json
import re

import lxml.html
import pypdfium2 as pdfium
from playwright.sync_api import expect

from quizgen.store.access import lecturer_secret, link_tokens
from quizgen.store.events import events
from quizgen.store.marks_db import open_marks_db
from quizgen.web.app import create_app
from tests.samples.tools import BOX, RIGHT, ok
from tests.scanning.scripts import AREA, LIGHT, VOLUME, WEIGHT, WHY, ScanDriver
from tests.web.driver import Lecturer, text_of


def corrected(pile):
    """A script whose area is corrected to 28 and carried on, with a wrong weight and no verdict."""
    page = pile.page({AREA: "40", VOLUME: "140", WEIGHT: "9100", WHY: "prose"})
    page.write("28", [pile.layout.line(pile.field(AREA).row, x, 32) for x in (780, 810)])
    return page


def test_scans_are_checked_marked_and_fed_back(tmp_path, live_server, new_page, axe):
    pile = ScanDriver(tmp_path, copies=1)
    pile.scan(corrected(pile))
    server, page = live_server(pile.exam), new_page()
    page.goto(f"{server.url}/lecturer/")
    page.get_by_label("Secret").fill(server.secret)
    page.keyboard.press("Enter")
    page.get_by_role("link", name="Scans").click()
    expect(page.get_by_role("link", name="Check the readings")).to_be_focused()
    page.keyboard.press("Enter")
    expect(page.get_by_label(f"Reading 1, of {AREA}")).to_be_focused()
    axe(page)
    page.keyboard.type("28\n")
    expect(page.get_by_role("button", name="The rest are blank")).to_be_focused()
    page.wait_for_timeout(450)
    page.keyboard.press("Enter")
    expect(page.get_by_role("button", name="These are as written")).to_be_focused()
    page.wait_for_timeout(450)
    # The volume has been released, and is here only as a sample.
    assert [box.input_value() for box in page.get_by_role("textbox").all()] == ["140", "9100"]
    # In a short window, Enter brings up the crops before it passes them.
    page.set_viewport_size({"width": 1280, "height": 240})
    expect(page.locator(".crop").last).not_to_be_in_viewport(ratio=0.9)
    page.keyboard.press("Enter")
    expect(page.locator(".crop").last).to_be_in_viewport(ratio=0.9)
    page.keyboard.press("Enter")
    page.set_viewport_size({"width": 1280, "height": 720})
    expect(page.get_by_text("Of 1 accepted readings that were checked at random, 0 had been")).to_be_visible()

    page.get_by_role("link", name="Go on to marking").click()
    page.get_by_role("link", name=f"Start with {WHY}").click()
    assert (
        page.get_by_alt_text("The candidate’s handwriting").evaluate("picture => picture.naturalHeight") > 300
    )
    page.get_by_label("Bearing.").check()
    page.get_by_role("button", name="and move on").click()
    page.get_by_role("link", name="Go to the results").click()
    page.get_by_label("Close the exam now").check()
    page.get_by_role("button", name="Release feedback").click()
    page.get_by_role("button", name="Release it").click()
    expect(page.get_by_role("button", name="Withdraw")).to_be_visible()

    with open_marks_db(pile.folder) as marks_db:
        link = f"{server.url}/exam/{link_tokens(marks_db, pile.folder.load())['001']}"
    student = new_page(viewport={"width": 360, "height": 740})
    student.goto(link)
    expect(student.locator(".total")).to_have_text("4 of 10")
    expect(student.locator(".outcome").first).to_contain_text("was read as 28")
    assert student.get_by_alt_text("Your handwriting for").count() == 5
    axe(student)
    with pdfium.PdfDocument(student.request.get(f"{link}/feedback.pdf").body()) as feedback:
        pictures = [each for side in feedback for each in side.get_objects([pdfium.raw.FPDF_PAGEOBJ_IMAGE])]
    assert len(pictures) == 4  # One answer lost nothing, and so needs no picture.


def signed_in(pile):
    lecturer = Lecturer(create_app(pile.exam))
    with open_marks_db(pile.folder) as marks_db:
        secret = lecturer_secret(marks_db)
    lecturer.post("/lecturer/sign-in", {"secret": secret})
    return lecturer


def boxes(screen):
    return lxml.html.fromstring(screen.text).xpath("//div[@class='crop']//input/@name")


def test_a_misread_in_the_sample_loses_its_marks_and_is_reported(tmp_path):
    pile = ScanDriver(tmp_path, copies=1)
    pile.scan(pile.page())
    lecturer = signed_in(pile)
    screen = lecturer.get("/lecturer/scans/confirm")
    assert "001" not in text_of(screen)
    refused = lecturer.send(screen, {boxes(screen)[2]: "4o00"})
    assert (refused.status_code, boxes(refused)) == (422, boxes(screen)[2:3])
    lecturer.send(refused, {boxes(screen)[2]: "4600"})
    assert pile.items()[WEIGHT]["verdict"] == "wrong"
    # A second marker's copy of the same screen comes too late to undo it.
    lecturer.send(screen)
    sample = json.loads(ok("report", pile.exam, "--json").stdout)["scanning"]
    assert (sample["checked"], sample["misread"], round(sample["at_most"], 3)) == (4, 1, 0.751)
    assert "found 1 misread (25.0%)" in text_of(lecturer.get("/lecturer/report"))


def test_what_cannot_be_read_goes_to_the_marker_and_an_empty_box_settles_nothing(tmp_path):
    pile = ScanDriver(tmp_path, copies=1)
    pile.scan(pile.page(RIGHT | {LIGHT: "yes, no"}))
    lecturer = signed_in(pile)
    assert LIGHT not in text_of(lecturer.get("/lecturer/marking"))
    screen = lecturer.send(lecturer.get("/lecturer/scans/type"))
    lecturer.send(screen, {boxes(screen)[0]: "?"})
    assert "data:image/jpeg" in lecturer.queue(LIGHT).text
    assert pile.items()[LIGHT]["pending"]


def test_a_page_with_no_code_is_assigned_on_the_web_and_its_picture_is_private(tmp_path):
    pile = ScanDriver(tmp_path, copies=1)
    pile.scan(pile.page().picture.crop((0, 200, 1654, 900)))
    lecturer = signed_in(pile)
    page = lecturer.get("/lecturer/scans")
    (address,) = lxml.html.fromstring(page.text).xpath("//main//img/@src")
    assert lecturer.get(address).mimetype == "image/jpeg"
    assert Lecturer(lecturer.client.application).get(address).request.path == "/lecturer/sign-in"
    assert lecturer.send(page, {"candidate": "nobody", "page": "1"}).status_code == 409
    lecturer.send(page, {"candidate": "001", "page": "1"})
    assert len(boxes(lecturer.get("/lecturer/scans/type"))) == 4
    assert pile.accepted() == {}


def test_a_missing_page_is_no_mark_and_giving_it_up_is_asked_recorded_and_undone(tmp_path):
    def exported():
        shapes = ("plain", "moodle", "canvas")
        sheets = {name: lecturer.get(f"/lecturer/gradebook-{name}.csv").text for name in shapes}
        rows = {name: list(csv.reader(io.StringIO(text))) for name, text in sheets.items()}
        return [rows["plain"][-1][4], rows["moodle"][-1][-2], rows["canvas"][-1][-1]]

    pile = ScanDriver(tmp_path, *[BOX] * 8, copies=1)
    pile.scan(pile.pages()[0])
    lecturer = signed_in(pile)
    while boxes(screen := lecturer.get("/lecturer/scans/type")):
        lecturer.send(screen, dict.fromkeys(boxes(screen), "-"))
    scans, marking = lecturer.get("/lecturer/scans"), lecturer.get("/lecturer/marking")
    assert "pages are missing" in text_of(scans) and "Go on to marking" not in text_of(scans)
    assert "wait for a missing page" in text_of(marking) and "to be checked" not in text_of(marking)
    assert exported() == [""] * 3

    asked = lecturer.send(scans, {"page": "2"})
    assert re.search(r"\d+ answers of 001’s will count as blank: .*8\(a\)", text_of(asked))
    assert pile.items()["8(a)"]["pending"]
    lecturer.send(asked)
    assert pile.items()["8(a)"]["verdict"] == "blank"
    lecturer.send(lecturer.get("/lecturer/scans"), {"undo": "1"}, form=-1)
    assert pile.items()["8(a)"]["pending"]
    assert (
        lecturer.post("/lecturer/scans/not-handed-in", {"candidate": "001", "page": 2, "undo": 1}).status_code
        == 409
    )

    for number in range(2, pile.layout.pages + 1):
        lecturer.post("/lecturer/scans/not-handed-in", {"candidate": "001", "page": number})
    assert exported() == ["0"] * 3
    with open_marks_db(pile.folder) as marks_db:
        said = events(marks_db, kind="page")
    assert [event.new for event in said[:3]] == ["not handed in", "missing", "not handed in"]
    assert (
        "Page 2 of the answer sheet was recorded as not handed in" in ok("history", pile.exam, "001").stdout
    )
    lecturer.post("/lecturer/undo", {"event": said[2].number})
    assert pile.items()["8(a)"]["pending"]


def test_a_candidate_whose_sheet_is_withdrawn_is_absent_though_the_exam_has_no_closing_time(tmp_path):
    pile = ScanDriver(tmp_path, copies=2)
    pile.scan(pile.page({}))
    pile.scan("--dismiss", "001")
    page = lxml.html.fromstring(signed_in(pile).get("/lecturer/").text)
    said = [cell.text_content().strip() for cell in page.xpath("//tbody/tr/td[1]")]
    assert said == ["Absent", "Not started"]
