"""The lecturer's pages in a real browser, on a real server with its real worker."""

import csv
import io
import re
import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import pypdfium2 as pdfium
import pytest
import typst
from playwright.sync_api import expect

from tests.course.driver import pdf_text

PHONE = {"width": 360, "height": 740}
SQUARE = "# A square\n@input b [m] = 2 to 90\n\nIts side is {{ b }}.\n\n@answer A [m^2] = b^2 (2 marks)\n"
SVG = (
    b'<svg xmlns="http://www.w3.org/2000/svg" width="90" height="60" onload="alert(4)">'
    b'<script>alert(5)</script><a href="javascript:alert(6)"><rect width="90" height="60"/></a></svg>'
)
LONG = 300_000
"""Milliseconds for a job, on a busy machine."""


class Lecturer:
    """Counts their clicks."""

    def __init__(self, page):
        self.page, self.clicks = page, 0

    def click(self, name, role="button"):
        self.clicks += 1
        self.page.get_by_role(role, name=name).first.click(timeout=LONG)

    def choose(self, name, rows):
        """One click opens the system's list of files, and another picks one."""
        csv.writer(text := io.StringIO()).writerows(rows)
        self.clicks += 2
        with self.page.expect_file_chooser() as chooser:
            self.page.get_by_text("or choose the file").click()
        chooser.value.set_files({"name": name, "mimeType": "text/csv", "buffer": text.getvalue().encode()})

    def download(self, name):
        with self.page.expect_download(timeout=LONG) as download:
            self.click(name, "link")
        return download.value.path().read_bytes()

    def table(self, name):
        return list(csv.DictReader(io.StringIO(self.download(name).decode("utf-8-sig"))))


def test_from_an_empty_folder_to_thirty_papers_and_released_feedback(tmp_path, live_course, new_page, axe):
    course, page = live_course(tmp_path / "soils"), new_page()
    lecturer, ids = Lecturer(page), [f"s{number:03}" for number in range(1, 31)]
    page.goto(course.link)
    axe(page)
    lecturer.choose("class.csv", [("Student ID", "Name"), *((who, f"Sample {who}") for who in ids)])
    expect(page.get_by_role("heading", name="30 students")).to_be_visible()
    axe(page)
    lecturer.click("Use this class list")
    lecturer.click("New assessment", "link")
    page.locator("[name=add][value=compaction]").click()
    lecturer.clicks += 1
    expect(page.locator("#total")).to_have_text(re.compile(r"1 question, \d+ marks"))
    axe(page)
    lecturer.click("Printed exam")
    expect(page.get_by_role("progressbar")).to_be_visible()
    address = page.url
    page.close()
    page = lecturer.page = page.context.new_page()
    page.goto(address)
    with pdfium.PdfDocument(lecturer.download("Download the papers")) as papers:
        text = " ".join(each.get_textpage().get_text_range() for each in papers)
    assert set(re.findall(r"Sample (s\d+)", text)) == set(ids)
    assert lecturer.clicks <= 7
    axe(page)

    key = lecturer.table("The key")
    answers = [(row["candidate"], row["item"], row["value"]) for row in key if row["candidate"] == "s001"]
    earned = sum(float(row["marks"]) for row in key if row["candidate"] == "s001")
    lecturer.choose("answers.csv", [("candidate", "item", "answer"), *answers])
    lecturer.click("Next: mark them", "link")
    axe(page)
    lecturer.click("Start with", "link")
    axe(page)
    while page.get_by_role("heading", name=re.compile("Marking 1")).count():
        page.get_by_label("Or give the marks yourself").fill("1")
        earned += 1
        with page.expect_navigation():
            lecturer.click("and move on")
        if (start := page.get_by_role("link", name="Start with")).count():
            start.click()
    lecturer.click("Assessments", "link")
    axe(page)
    lecturer.click("Release feedback", "link")
    lecturer.click("Release feedback")
    lecturer.click("Release it")
    lecturer.click("Gradebook", "link")
    expect(page.get_by_role("row", name="s001").get_by_role("cell").last).to_have_text(f"{earned:g}")
    page.set_viewport_size(PHONE)
    axe(page)
    lecturer.click("Class", "link")
    axe(page)

    student = new_page(viewport=PHONE)
    student.goto(lecturer.table("Links as CSV")[0]["link"])
    student.locator("a[href$='/exam/assessment-1']").first.click()
    expect(student.locator("main")).to_contain_text(f"{earned:g} of ")


def test_the_editor_and_the_builder_on_a_phone(campus, live_course, new_page, axe):
    course, page = live_course(campus.course.path), new_page(viewport=PHONE)
    dialogs = []
    page.on("dialog", lambda dialog: (dialogs.append(dialog.message), dialog.dismiss()))
    page.goto(course.link)
    page.goto(f"{course.url}/questions/new")
    source, preview = page.get_by_label("The question, in Markdown"), page.locator("#preview")
    source.fill(
        SQUARE + '\n<img src=x onerror="alert(1)"> <script>alert(2)</script> [Go](javascript:alert(3))\n'
    )
    expect(preview).to_contain_text("<script>alert(2)</script>")
    assert preview.locator("a, img, script").count() == 0
    source.fill(SQUARE.replace("b^2", "c^2"))
    page.get_by_role("button", name="Go to line 6").click()
    assert source.evaluate("box => box.value.slice(box.selectionStart, box.selectionEnd)").startswith(
        "@answer"
    )
    expect(preview).to_contain_text("Its side is")
    source.fill(SQUARE)
    page.locator("#picture").set_input_files({"name": "a.svg", "mimeType": "image/svg+xml", "buffer": SVG})
    expect(preview.get_by_role("img")).to_be_visible()
    page.keyboard.insert_text("A bar")
    expect(preview.get_by_role("img", name="A bar")).to_be_visible()
    preview.get_by_role("img").click()
    page.get_by_role("button", name="Check").click()
    expect(page.locator("#findings")).to_contain_text("The check passed", timeout=LONG)
    axe(page)
    page.get_by_role("button", name="Save").click()

    page.get_by_role("link", name="a new assessment").click()
    page.get_by_label("Find by title").fill("square")
    page.locator("summary", has_text="A square").click()
    expect(page.locator(".sample:visible")).to_contain_text("Its side is")
    page.get_by_role("button", name="Add A square").click()
    page.get_by_role("button", name="Shapes").click()
    expect(page.locator(".topic:visible")).to_have_count(1)
    page.get_by_role("button", name="Add A box").click()
    expect(page.locator("#total")).to_have_text("2 questions, 12 marks")
    page.get_by_role("button", name="Move question 2 up").click()
    expect(page.locator(".picks li").first).to_contain_text("A box")
    page.get_by_label("marks for question 1").fill("20")
    page.get_by_label("marks for question 1").press("Enter")
    expect(page.locator("#total")).to_have_text("2 questions, 22 marks")
    page.get_by_role("button", name="Save as a draft").click()
    expect(page.get_by_text("The draft is saved")).to_be_visible()
    assert (
        campus.assessment("assessment-1")
        .paper_file.read_text()
        .endswith('[[question]]\ntemplate = "box"\nmarks = 20.0\n\n[[question]]\ntemplate = "a-square"\n')
    )
    for address in ("/settings", "/class/student?candidate=s1", "/questions"):
        page.goto(course.url + address)
        axe(page)
    assert dialogs == []


@pytest.fixture
def other_site(tmp_path):
    """Another port of this machine, which browsers trust most: it is sent the course's cookies."""
    (tmp_path / "other").mkdir()
    handler = partial(SimpleHTTPRequestHandler, directory=tmp_path / "other")
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/"
        server.shutdown()


def test_a_page_from_another_site_cannot_drive_the_course(campus, live_course, browser, other_site):
    """Not even if it has the form's token."""
    course = live_course(campus.course.path)
    invite = """([url, token]) => {
        const form = Object.assign(document.createElement("form"), { method: "post", action: url });
        for (const [name, value] of [["form-token", token], ["marker", `From port ${location.port}`]])
            form.append(Object.assign(document.createElement("input"), { name, value }));
        document.body.append(form);
        form.submit();
    }"""
    with browser.new_context() as context:
        page = context.new_page()
        page.goto(course.link)
        token = page.locator("meta[name=form-token]").get_attribute("content")
        for start, status in ((other_site, 403), (course.url, 303)):
            page.goto(start)
            with page.expect_navigation(), page.expect_response("**/markers") as answer:
                page.evaluate(invite, [f"{course.url}/markers", token])
            assert answer.value.status == status
        expect(page.locator(".marker-link h3")).to_have_text([f"From port {course.url.rpartition(':')[2]}"])

        page.goto(other_site)
        read = "url => fetch(url, { credentials: 'include' }).then((got) => got.text(), () => 'blocked')"
        assert page.evaluate(read, f"{course.url}/class/links.csv") == "blocked"
        with page.expect_navigation():
            page.evaluate("url => { location = url }", f"{course.url}/class/links.csv")
        expect(page.get_by_role("heading")).to_have_text("Another site sent you here")


def test_an_example_is_added_in_the_editor_and_compared_as_it_is_typed(campus, live_course, new_page, axe):
    course, page = live_course(campus.course.path), new_page()
    page.goto(course.link)
    page.goto(f"{course.url}/questions/new")
    source, preview = page.get_by_label("The question, in Markdown"), page.locator("#preview")
    source.fill(SQUARE)
    expect(preview).to_contain_text("Its side is")
    preview.get_by_role("button", name="Add an example").click()
    expect(preview).to_contain_text("proves nothing")
    page.get_by_role("button", name="Add an example").click()
    (side,) = re.findall(r"@example b = (\d+) gives A = \?", source.input_value())
    page.keyboard.insert_text(str(3 * int(side) ** 2))
    expect(preview).to_contain_text("part at 'A'")
    axe(page)
    source.fill(source.input_value().replace(f"A = {3 * int(side) ** 2}", f"A = {int(side) ** 2}"))
    expect(preview).to_contain_text("agrees with your example")


def test_sections_a_cover_and_a_vetting_pack_from_the_builder(campus, live_course, new_page, axe):
    course, page = live_course(campus.course.path), new_page()
    lecturer = Lecturer(page)
    page.goto(course.link)
    lecturer.click("New assessment", "link")
    for count, name in enumerate(("value", "box"), 1):
        page.locator(f"[name=add][value={name}]").click()
        expect(page.locator("#total")).to_contain_text(f"{count} question")
    lecturer.click("Divide it into sections")
    lecturer.click("Move question 2 down")
    expect(page.locator(".pick-section").last).to_contain_text("A box")
    expect(page.get_by_role("button", name="Move question 2 up")).to_be_focused()
    page.locator("[name=add][value=box]").click()
    expect(page.locator("#total")).to_have_text("3 questions, 21 marks")
    page.get_by_label("Questions that count").last.fill("1")
    expect(page.locator("#total")).to_have_text("3 questions, 11 marks")
    page.get_by_text("Cover and layout").click()
    cover = {"name": "ours.pdf", "mimeType": "application/pdf", "buffer": typst.compile(b"Sample University")}
    page.locator("#cover_file").set_input_files(cover)
    page.get_by_label("Layout").select_option("compact")
    axe(page)
    page.get_by_role("button", name="make a vetting pack").dblclick()
    page.wait_for_url("**/vetting")
    page.reload()
    pack = " ".join(pdf_text(lecturer.download("Download the pack")).split())
    axe(page)
    assert "Sample University" in pack
    assert "Section B (10 marks). Answer 1 of the 2 questions." in pack
    assert len(list(campus.course.assessments.iterdir())) == 1
    lecturer.click("Back to the draft", "link")
    expect(page.locator("#total")).to_have_text("3 questions, 11 marks")
    expect(page.locator("#cover")).to_have_value("ours.pdf")
