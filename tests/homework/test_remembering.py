"""What a course remembers of a student's practice, and what it keeps from them while homework is open."""

import json
import re
from urllib.parse import urlsplit

import lxml.html
import pytest
from playwright.sync_api import expect

from quizgen.course.students import rename_students
from quizgen.files.database import Tables
from quizgen.practice.single_part import FIRST_SEED
from quizgen.practice.storage import PracticeLog
from quizgen.question.runs.sampling import draw
from tests.course.driver import Browser, words
from tests.homework.driver import in_days

PHONE = {"width": 390, "height": 800}


class Practice:
    def __init__(self, week):
        self.week, self.campus, self.student = week, week.campus, week.student
        self.link = f"{self.campus.link('s1')}/practice"
        week.lecturer.post("/practice-settings", {"own": "on"})

    def key(self, name, seed, item):
        return float(draw(self.campus.site.bank().template(name), seed).variant.item(item).value)

    def key_at(self, address):
        name, seed, item = re.search(r"/q/([^/]+)/(\d+)/part/(\w+)", address).groups()
        return self.key(name, FIRST_SEED + int(seed), item)

    def post(self, page, fields=()):
        return words(self.student.post(f"{self.link}/{page}", fields, follow_redirects=True))

    def words(self, page=""):
        """As another device has them."""
        return Browser(self.campus.app).words(f"{self.link}/{page}")

    def tries(self):
        with self.campus.course.database() as database:
            return [(own.item, own.verdict, bool(own.counted)) for own in PracticeLog(database, "s1").tries()]

    def links(self, page, text):
        html = lxml.html.fromstring(self.student.get(f"{self.link}/{page}").text)
        return html.xpath(f"//a[starts-with(., '{text}')]/@href")

    def a_day_passes(self):
        with self.campus.course.writing() as database:
            database.connection.execute("UPDATE practice_tries SET time = time - 86400")


@pytest.fixture
def practice(week):
    return Practice(week)


def test_a_mistake_on_a_phone_is_offered_on_another_device_a_day_later_and_cleared(
    practice, live_course, new_page, axe
):
    site = live_course(practice.campus.course.path).url
    phone, area = new_page(viewport=PHONE, has_touch=True), practice.key("box", 3, "area")
    phone.goto(f"{site}{practice.link}/q/box/3")
    phone.locator("#answer-0").fill(f"{area / 2:g}")
    phone.locator("#answer-0-check").tap()
    expect(phone.locator(".next .losses")).to_contain_text("That is a triangle")
    axe(phone)
    practice.a_day_passes()

    other = new_page(viewport=PHONE, has_touch=True)
    other.goto(site + practice.campus.link("s1"))
    axe(other)
    other.get_by_role("link", name="Mistakes to clear").tap()
    expect(other.get_by_role("region", name="1 mistake to clear")).to_contain_text(
        re.compile("triangle.*1 day ago", re.S)
    )
    axe(other)
    other.get_by_role("link", name="My course").tap()
    other.get_by_role("button", name="Start ten minutes").dblclick()
    expect(other).to_have_url(re.compile(r"/q/box/\d+/part/area"))
    assert practice.key_at(other.url) != area
    other.locator("#answer-0").fill(f"{practice.key_at(other.url):g}")
    other.locator("#answer-0-check").tap()
    expect(other.locator("#finish")).to_contain_text("Cleared")
    other.reload()
    expect(other.locator("#finish")).to_contain_text("Cleared")
    axe(other)
    other.get_by_role("link", name="Ten minutes", exact=True).tap()
    expect(other.get_by_text("You cleared 1 mistake.")).to_be_visible()
    axe(other)
    other.go_back()
    phone.get_by_role("link", name="My mistakes").first.tap()
    expect(phone.get_by_role("heading", name="Nothing to clear")).to_be_visible()
    assert practice.tries() == [("area", "slip", True), ("area", "correct", True)]


def test_the_page_follows_the_student_and_only_an_unaided_first_try_counts(practice):
    area, volume = (practice.key("box", 3, name) for name in ("area", "volume"))
    for _ in range(2):
        practice.post("q/box/3", {"answer-0": area / 2, "hint": "weight"})
    practice.post("q/box/3", {"answer-0": area, "solve": ["volume", "why"]})
    # Another device, whose form knows nothing of the working that was seen.
    practice.post("q/box/3", {"answer-0": area, "answer-1": volume, "self": "why", "point-why": "0"})
    assert practice.tries() == [
        ("area", "slip", True),
        ("area", "correct", False),
        ("volume", "correct", False),
        ("why", "self", True),
    ]
    page = practice.words("q/box/3")
    for said in ("Your first try", "does not count", "Decide which principle", "You give yourself 2 of 3"):
        assert page.count(said) == 1, said
    assert "had 1 at the first try" in page and "Go on with (b)(ii)" in page
    assert not re.search("Accept|A pyramid", page)
    assert "2 boxes left. Continue" in practice.student.words(practice.campus.link("s1"))
    assert practice.links("", "Continue") == [f"{practice.link}/q/box/3#try-weight"]
    assert "triangle" not in practice.student.words(practice.campus.link("s2") + "/practice/mistakes")


def test_the_closing_card_gives_the_three_costliest_mistakes_and_a_retry(practice):
    fields = {"answer-0": practice.key("box", 3, "area") / 2, "answer-1": "1.2345", "answer-2": "33.333"}
    practice.post("q/box/3", fields | {"answer-3": "yes"})
    card = lxml.html.fromstring(practice.student.get(f"{practice.link}/q/box/3").text).find_class("next")[0]
    assert [cost.text for cost in card.find_class("cost")] == ["−2", "−2", "−1"]
    (action,) = card.find_class("primary")
    assert (action.text, action.get("href")) == (
        "Retry (b)(i) with new numbers",
        f"{practice.link}/q/box/part/volume",
    )


def test_a_set_is_chosen_once_however_often_its_button_is_pressed(practice):
    def start(**fields):
        return practice.student.post(f"{practice.link}/ten-minutes", fields).location

    practice.campus.hold_worker()
    first = start()
    assert start() == first
    after = re.search(
        r'name="after" value="([^"]+)"', practice.student.get(f"{practice.link}/ten-minutes").text
    )[1]
    second = start(after=after)
    assert first != second == start(after=after)
    while "/part/" in (address := next_in_set(practice)):
        practice.student.post(address, {"solve-all": ""})
    assert "That is the set done" in practice.words("ten-minutes")
    assert practice.tries() == []


def next_in_set(practice):
    return next(iter(practice.links("ten-minutes", "Go on with the set")), "")


def test_every_mock_paper_is_kept_and_its_mistakes_count_once(practice):
    seeds = []
    for typed in ("98765", "", "43210"):
        paper = practice.student.post(
            f"{practice.link}/mock", {"paper": "settlement-and-piles"}, follow_redirects=True
        )
        seed, box = (
            re.search(sign, paper.text)[1] for sign in (r'"seed" value="(\d+)"', 'text" id="([^"]+)"')
        )
        practice.student.post(f"{practice.link}/mock/save", {"seed": seed, box: typed})
        seeds.append(seed)
    for _ in range(2):
        assert "Retry 1(a)" in practice.post("mock/paper", {"seed": seed})
    assert [counted for *_, counted in practice.tries()] == [True, True]
    past = practice.links("mock", "See how it went")
    assert [urlsplit(address).query for address in past] == [f"seed={seeds[2]}", f"seed={seeds[0]}"]
    assert "Your answer: 98765" in practice.student.words(past[1])
    (review,) = practice.links("mistakes", "Review")
    assert re.search(r'id="question-1" open', practice.student.get(review.partition("#")[0]).text)


def test_nothing_that_is_remembered_or_taught_shows_what_homework_holds_back(practice):
    week, reaction = practice.week, practice.key("beam", 5, "R")
    week.set(days=-1)
    practice.post("q/beam/5", {"answer-0": 2 * reaction, "answer-2": "w*L^2/4", "answer-3": "hogging"})
    practice.post("q/beam/5", {"solve-all": ""})
    part = practice.student.get(f"{practice.link}/q/beam/part/M").location
    assert "3 mistakes to clear" in practice.words("mistakes")
    assert "Earlier result" in practice.student.words(part) and "Answer:" in practice.words(
        "q/beam/5/example"
    )

    week.campus.make("Week 2", "homework", "beam", published=False)
    week.set("week-2", opens=in_days(1))
    mistakes = practice.words("mistakes")
    assert "2 others are put aside" in mistakes and not re.search(r"hogging|w\*L", mistakes)
    assert not re.search(
        "smiles|Answer: sagging", practice.words("q/beam/5/example") + practice.words("q/beam/5")
    )
    assert "cannot be asked by itself" in practice.words("q/beam/1/part/sense")

    week.set("week-2")
    hinted = practice.student.post(f"{practice.link}/q/beam/6", {"hint": ["R", "M"] * 9}).text
    assert (hinted.count('class="hint"'), "<mfrac" in hinted) == (2, False)
    pages = (practice.student.get(f"{practice.link}/q/beam/{page}").text for page in ("5", "5/example"))
    for page in (hinted, *pages, practice.student.get(part).text):
        assert not re.search("model-answer|Earlier result|Check a step|See an example|smiles", page)
    for _ in range(3):
        with practice.campus.course.writing() as database:
            database.connection.execute("DELETE FROM practice_sets")
        practice.post("ten-minutes")
        assert "A beam" not in practice.words("ten-minutes")

    week.lecturer.post("/practice-settings", {"own": "on", "paused": "on"})
    assert "Mistakes" not in practice.student.words(practice.campus.link("s1"))
    for page in ("mistakes", "ten-minutes", "q/beam/5/example", "q/beam/1/part/R"):
        assert practice.student.get(f"{practice.link}/{page}").status_code == 403


def test_the_first_page_says_what_is_due_and_the_lecturer_sees_no_students_practice(practice):
    practice.week.set()
    practice.post("q/box/3", {"answer-0": practice.key("box", 3, "area") / 2})
    assert re.search(
        "Due next: Week 1 .*Mistakes to clear 1", practice.student.words(practice.campus.link("s1"))
    )
    page = practice.week.lecturer.get("/class/student", query_string={"candidate": "s1"}).text
    viewing = re.search(r'href="(/s/view-[^"/]+)', page)[1]
    assert "Nothing to clear" in practice.week.lecturer.words(f"{viewing}/practice/mistakes")


def test_a_mock_that_a_release_stored_is_kept_through_a_change_of_id_and_counts_no_second_time(practice):
    mock = {
        "questions": ["box"],
        "seed": 7,
        "minutes": 5,
        "started": 1,
        "finished": 2,
        "typed": {"1(a)": "1.2"},
    }
    released = (
        "CREATE TABLE practice (candidate TEXT PRIMARY KEY, record TEXT NOT NULL)",
        "CREATE TABLE mocks (candidate TEXT PRIMARY KEY, mock TEXT NOT NULL)",
    )
    with practice.campus.course.writing() as database:
        run = database.using(Tables("practice", released)).execute
        run("INSERT INTO practice VALUES ('s1', ?)", ('{"format":1,"topics":{"shapes":[1,0.0]}}',))
        run("INSERT INTO mocks VALUES ('s1', ?), ('s2', '{damaged')", (json.dumps(mock),))
    assert len(practice.links("mock", "See how it went")) == 1
    with practice.campus.course.writing() as database:
        rename_students(database, {"s1": "s9"})
    assert "Your answer: 1.2" in practice.post(
        "mock/paper", {"seed": 7, "self": "1(d)", "point-1(d)": ["0", "1"]}
    )
    assert "50% lately, 2 answers" in practice.words()
    assert "cannot be shown just now" in practice.student.words(practice.campus.link("s2"))
