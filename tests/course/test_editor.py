"""Writing a question in the browser."""

import base64
import io
import re

import pytest
from PIL import Image

from tests.course.driver import words

JSON = {"Accept": "application/json"}
SQUARE = "# A square\n@input b [m] = 2 to 90\n\nIts side is {{ b }}.\n\n@answer A [m^2] = b^2 (2 marks)\n"


def preview(campus, source, **more):
    return campus.lecturer.post("/questions/new", {"source": source} | more, headers=JSON).json["html"]


def save(campus, source, url="/questions/new", **more):
    return campus.lecturer.post(url, {"source": source, "save": "1"} | more)


def add_picture(campus, name, content):
    return campus.lecturer.post("/questions/pictures", {"picture": (io.BytesIO(content), name)}, headers=JSON)


def png():
    Image.new("RGB", (40, 30), "red").save(saved := io.BytesIO(), "png")
    return saved.getvalue()


def test_a_question_is_previewed_checked_saved_and_set(campus):
    side = int(re.search(r"side is (\d+)", shown := preview(campus, SQUARE, seed="3"))[1])
    assert re.search(r"Answer: <strong>([\d.]+)", shown)[1].startswith(str(side**2)[:2])
    assert "The check passed" in preview(campus, SQUARE, check="1")
    assert "only 2 different variants" in preview(campus, SQUARE.replace("2 to 90", "2 or 3"), check="1")
    assert save(campus, SQUARE).location == "/questions/edit/a-square?saved=1"
    assert save(campus, SQUARE).location == "/questions/edit/a-square-2?saved=1"
    assert save(campus, SQUARE.replace("A square", "Box")).location == "/questions/edit/box-2?saved=1"
    campus.build("Quiz", "online", "a-square")
    campus.lecturer.post("/questions/remove/a-square")
    assert "a-square" not in campus.site.bank().templates
    assert (campus.course.path / "removed" / "a-square-kept-1.md").read_text() == SQUARE
    campus.lecturer.post("/assessments/quiz/publish")
    assert "Its side is" in campus.lecturer.words(campus.link("s1") + "/exam/quiz")


def test_a_faulty_question_is_not_saved_and_its_text_comes_back(campus):
    page = save(campus, SQUARE.replace("b^2", "b^3"))
    assert page.status_code == 422
    assert "line 6" in words(page)
    assert "= b^3 (2 marks)" in page.text
    assert not list(campus.course.questions.glob("*.md"))


def test_a_change_made_elsewhere_is_not_overwritten_unseen(campus):
    page = campus.lecturer.get(save(campus, SQUARE).location).text
    file = campus.course.questions / "a-square.md"
    file.write_text(theirs := SQUARE + "\nTheirs.\n")
    for status, kept in ((409, theirs), (303, SQUARE + "\nMine.\n")):
        seen = re.search(r'name="seen" value="(\w+)"', page)[1]
        answer = save(campus, SQUARE + "\nMine.\n", "/questions/edit/a-square", seen=seen)
        assert (answer.status_code, file.read_text()) == (status, kept)
        page = answer.text


def test_a_file_that_was_broken_by_hand_can_be_mended_on_the_page(campus):
    (campus.course.questions / "broken.md").write_text(SQUARE.replace("@input", "@inptu"))
    assert "questions/broken.md, line 2" in campus.lecturer.words("/questions")
    assert "@inptu" in campus.lecturer.get("/questions/edit/broken").text


def test_no_python_is_taken_or_shown(campus, tmp_path):
    ran = tmp_path / "ran"
    call = f"__import__('pathlib').Path({str(ran)!r}).touch()"
    for source in (
        f"{call}\n# template(",
        SQUARE.replace("b^2", call),
        SQUARE.replace("{{ b }}", f"{{{{ {call} }}}}"),
    ):
        save(campus, source)
    assert add_picture(campus, "x.py", call.encode()).status_code == 422
    assert add_picture(campus, "x.svg", call.encode()).status_code == 422
    for name in ("shapes.py", "shapes", "box", "..%2Fcourse.json"):
        assert campus.lecturer.get(f"/questions/edit/{name}").status_code == 404
        assert save(campus, SQUARE, f"/questions/edit/{name}").status_code == 404
    campus.lecturer.words("/new")
    assert not ran.exists()
    assert [each.name for each in campus.course.path.rglob("*.py")] == ["shapes.py"]


def test_a_picture_goes_beside_the_questions_and_over_no_other(campus):
    markdown = add_picture(campus, "../../Site plan.PNG", png()).json["markdown"]
    assert (campus.course.questions / "Site-plan.png").read_bytes() == png()
    assert "data:image/png" in preview(campus, f"{SQUARE}\n{markdown}\n")
    assert "Site-plan-2.png" in add_picture(campus, "Site plan.png", png() + b"\0").json["markdown"]


@pytest.mark.parametrize(
    "name", ["../private.png", "ABSOLUTE", "link.png", "link.svg", "..\\\\private.png", "shapes.py"]
)
def test_a_question_reaches_only_pictures_in_its_folder(campus, name):
    (private := campus.course.path / "private.png").write_bytes(png())
    (campus.course.questions / "link.png").symlink_to(private)
    (campus.course.questions / "link.svg").write_text(
        '<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9"><image href="../private.png"/></svg>'
    )
    source = f"{SQUARE}\n![A plan]({name.replace('ABSOLUTE', str(private))})\n"
    shown = preview(campus, source)
    assert "data-fault" in shown
    assert "data:image" not in shown
    assert save(campus, source).status_code == 422


def test_a_questions_html_links_and_svg_carry_no_script(campus):
    svg = (
        '<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9" onload="alert(1)">'
        '<script>alert(1)</script><a href="javascript:alert(1)"><rect width="9" height="9"/></a></svg>'
    )
    (campus.course.questions / "plan.svg").write_text(svg)
    text = (
        "<script>alert(1)</script> <img src=x onerror=alert(1)> [here](javascript:alert(1))"
        ' <javascript:alert(1)>\n\n![x" onload="alert(1)](plan.svg)\n'
    )
    source = SQUARE.replace("A square", "<script>alert(1)</script>") + "\n" + text
    name = save(campus, source).location.split("/")[-1].split("?")[0]
    for url in (f"/questions/edit/{name}", f"/bank/{name}", "/questions", "/new"):
        page = campus.lecturer.get(url)
        assert "script-src 'self';" in page.headers["Content-Security-Policy"]
        tags = re.findall(r"<\w[^>]*>", page.text.partition("<body>")[2])
        assert [
            tag
            for tag in tags
            if re.search(r"<script|javascript:|\son\w+=", re.sub(r'alt="[^"]*"|aria-label="[^"]*"', "", tag))
        ] == []
    drawn = re.findall(r"svg\+xml;base64,([\w+/=]+)", preview(campus, source))
    assert drawn
    assert not any(b"alert" in base64.b64decode(each) for each in drawn)


def test_the_editor_offers_an_example_and_compares_it(campus):
    assert "Add an example" in preview(campus, SQUARE)
    page = campus.lecturer.post("/questions/new", {"source": SQUARE, "example": "1"})
    assert re.search(r"\n@example b = \d+ gives A = \?\n</textarea>", page.text)
    assert "agrees with your example" in preview(campus, SQUARE + "@example b = 7 gives A = 49")
    assert "part at &#39;A&#39;" in preview(campus, SQUARE + "@example b = 7 gives A = 14")


def test_a_question_in_doubt_is_kept_but_the_pages_do_not_set_it(campus):
    pump = (
        "# A pump\n@input N [rpm] = 900 to 1500\n\nIt turns at {{ N }}.\n\n"
        "@answer Q [L/min] = 0.1[L]*N (2 marks)\n"
    )
    assert "L/rev" in preview(campus, pump)
    assert save(campus, pump).status_code == 303
    page = campus.build("Quiz", "online", "a-pump")
    assert (page.status_code, "L/rev" in page.text) == (422, True)
