"""Finding one's own questions, and removing pictures."""

from playwright.sync_api import expect

from quizgen.course.questions import pictures
from tests.course.driver import words
from tests.course.test_once import QUESTION
from tests.web.driver import picture


def test_the_search_covers_ones_own_questions(campus, live_course, page, axe):
    live = live_course(campus.course.path)
    page.goto(live.link)
    page.goto(f"{live.url}/questions")
    offers, search = page.locator(".offer:visible"), page.get_by_label("Find by title or topic")
    search.fill("a chart shapes")
    expect(offers).to_have_count(1)
    expect(offers).to_contain_text("A chart")
    expect(page.get_by_text("Nothing matches")).to_have_count(0)
    search.fill("compaction")
    expect(offers.filter(has_text="A chart")).to_have_count(0)
    page.get_by_role("button", name="Shapes").click()
    expect(offers.filter(has_text="A chart")).to_have_count(1)
    expect(offers.filter(has_text="ompaction")).to_have_count(0)
    axe(page)


def test_a_picture_can_be_removed_unless_a_question_or_a_paper_names_it(campus):
    for name in ("pad.png", "big-pad.png", "crest.png"):
        (campus.course.questions / name).write_bytes(picture())
    campus.lecturer.post("/questions/new", {"source": QUESTION + "\n![A pad](big-pad.png)\n", "save": "1"})
    campus.build("Resit", "draft", "box", logo="crest.png")

    def remove(name):
        return words(
            campus.lecturer.post("/questions/pictures/remove", {"name": name}, follow_redirects=True)
        )

    assert "is used by a-sum.md" in remove("big-pad.png")
    assert "is used by resit" in remove("crest.png")
    assert "There is no picture" in remove("../course.db") and "There is no picture" in remove("shapes.py")
    assert "Removed. A copy is kept" in remove("pad.png")
    assert pictures(campus.course) == ["big-pad.png", "crest.png"]
    assert [path.read_bytes() for path in (campus.course.path / "removed").iterdir()] == [picture()]
