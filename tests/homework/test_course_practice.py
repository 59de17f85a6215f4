"""Practice under a student's link."""

import re
from dataclasses import replace
from datetime import UTC, datetime, timedelta

import lxml.html

from quizgen.practice.exercise import Exercise
from quizgen.store.policy import load_policy, save_policy
from tests.course.driver import Browser, words
from tests.homework.driver import BEAM, FORMULA, MOMENT, REACTION, SENSE, in_days


def test_progress_and_a_mock_paper_follow_the_link_to_another_device(week):
    phone, laptop, link = week.student, Browser(week.campus.app), week.campus.link("s1") + "/practice"
    assert phone.get(f"{link}/q/box/3").status_code == 404
    week.lecturer.post("/practice-settings", {"own": "on"})
    area = Exercise(week.campus.site.bank().template("box"), 3).variant.item("area").value
    phone.post(f"{link}/q/box/3", {"answer-0": f"{area}/2"})
    assert "50% lately, 1 answer" in laptop.words(f"{link}/")
    assert "lately" not in phone.words(week.campus.link("s2") + "/practice/")
    assert "Shapes 1 50%" in week.lecturer.words("/practice-settings")

    paper = phone.post(f"{link}/mock", {"minutes": "30"}, follow_redirects=True).text
    seed, box = (
        re.search(r'name="seed" value="(\d+)"', paper)[1],
        re.search(r'type="text" id="([^"]+)"', paper)[1],
    )
    assert phone.post(f"{link}/mock/save", {"seed": seed, box: "98765"}).json["left"] < 1800
    assert 'value="98765"' in laptop.get(f"{link}/mock/paper").text
    assert "Your answer: 98765" in words(laptop.post(f"{link}/mock/paper", {"seed": seed}))
    assert phone.post(f"{link}/mock/save", {"seed": seed, box: "1"}).json["finished"]
    assert "Your answer: 98765" in phone.words(f"{link}/mock/paper")


def test_practice_is_off_while_an_exam_is_open_and_shows_no_gap_before(week):
    link = week.campus.link("s1") + "/practice"
    week.lecturer.post("/practice-settings", {"own": "on"})

    def pages():
        both = week.student.get(f"{link}/"), week.student.post(f"{link}/q/box/3", {"solve-all": ""})
        return [re.sub(r'name="once" value="\w+"', "", page.text) for page in both]

    def status(opens, closes, **more):
        opens, closes = (datetime.now(UTC) + timedelta(hours=each) for each in (opens, closes))
        with week.campus.site.served(exam).writing() as marks_db:
            save_policy(marks_db, replace(load_policy(marks_db), opens=opens, closes=closes, **more))
        return {week.student.get(link + path).status_code for path in ("/", "/q/box/3", "/mock")}

    before = pages()
    exam = week.campus.make("Finals", "online", "box")
    assert (status(1, 2), pages()) == ({200}, before)
    assert status(-1, 1) == status(-2, -1, extra={"s2": 90}) == {403}
    assert "Practice is off" in week.student.words(week.campus.link("s1"))
    assert status(-3, -2) == {200}
    week.lecturer.post("/practice-settings", {"paused": "on"})
    assert week.student.get(f"{link}/").status_code == 403


def test_practice_keeps_what_open_homework_holds_back(week):
    week.set()
    week.lecturer.post("/practice-settings", {"own": "on"})
    link = week.campus.link("s1") + "/practice"
    reaction = Exercise(week.campus.site.bank().template("beam"), 5).variant.item("R").value

    def shown(formula, sense):
        fields = {"answer-0": reaction, "answer-2": formula, "answer-3": sense, "solve-all": ""}
        page = week.student.post(f"{link}/q/beam/5", fields | {"hint": ["formula", "sense", "M"]}).text
        return re.findall(r'class="(?:badge|model-answer|hint|working).*', page), re.findall(
            "You have.*", page
        )

    assert shown("w*L^2/8", "sagging") == shown("w*L", "hogging")
    said = str(shown("w*L^2/8", "sagging"))
    assert [each in said for each in ("Correct", "<math", "smiles", "model-answer")] == [True] + [False] * 3
    assert "100% lately" in week.student.words(f"{link}/")
    week.lecturer.post("/assessments/week-1/homework/hide")
    assert "model-answer" not in str(shown("", ""))
    # Until it opens, nobody has numbers that a worked example could match.
    week.set(opens=in_days(1))
    assert shown("w*L^2/8", "sagging") == shown("w*L", "hogging")
    assert (str(shown("", "")).count("model-answer"), "smiles" in str(shown("", ""))) == (2, False)
    week.set(days=-1)
    assert shown("w*L^2/8", "sagging") != shown("w*L", "hogging")
    assert "smiles" in str(shown("", ""))


def test_a_note_is_withheld_while_homework_holds_its_question_back(week):
    source = week.campus.course.questions / "beam.py"
    source.write_text(BEAM.replace('topic="beams"', 'topic="beams", note="Take moments about a support."'))
    week.campus.start(week.campus.course.questions.parent)
    week.lecturer = week.campus.lecturer
    week.lecturer.post("/practice-settings", {"own": "on"})

    def has_note():
        student, link = Browser(week.campus.app), week.campus.link("s1") + "/practice/q/beam/5"
        assert "simply supported" in student.words(link)
        return ["Take moments" in student.get(link + page).text for page in ("", "/example", "/part/R")]

    assert not any(has_note())
    week.set()
    assert not any(has_note())
    week.set(days=-1)
    assert has_note()[0]
    week.extend("s2", 3)
    assert not any(has_note())


def listed(week, who="s1"):
    """Return the words and the links of each mistake in marked work, by its heading."""
    page = lxml.html.fromstring(week.student.get(week.campus.link(who) + "/practice/mistakes").text)
    rows = page.xpath("//section[@aria-labelledby='marked']//li")
    return {row.findtext(".//h3"): (row.text_content(), row.xpath(".//a/@href")) for row in rows}


def test_my_mistakes_has_those_that_homework_shows_until_they_are_put_right(week):
    week.set(verdicts="after the date")
    wrong = {REACTION: week.key("s1", REACTION, 2), MOMENT: "1/7", FORMULA: "w*L", SENSE: "hogging"}
    week.submit("s1", 1, wrong)
    assert not listed(week)
    week.set()
    assert (list(listed(week)), listed(week, "s2")) == (["Week 1, 1(a)", "Week 1, 1(b)"], {})
    said, (review,) = listed(week)["Week 1, 1(a)"]
    assert ("There are two supports." in said, review) == (True, f"{week.url('s1', 1)}#item-1(a)")
    feedback = week.student.words(week.url("s1", 1))
    assert ("was read as 0.142857 kN m" in feedback, "as an explanation, a constant" in feedback) == (
        True,
        True,
    )

    week.submit("s1", 2, {REACTION: week.key("s1#2", REACTION)})
    week.lecturer.post("/practice-settings", {"own": "on"})
    ((_, (_, retry)),) = listed(week).values()
    assert "The greatest moment" in words(week.student.get(retry, follow_redirects=True))
    moment = Exercise(week.campus.site.bank().template("beam"), 5).variant.item("M").value
    week.student.post(week.campus.link("s1") + "/practice/q/beam/5", {"answer-1": moment})
    assert not listed(week)
    week.set(days=-1)
    assert list(listed(week)) == ["Week 1, 1(c)", "Week 1, 1(d)"]


def test_an_attempt_that_was_cut_short_adds_no_mistake_until_it_is_closed(week):
    week.set()
    week.write("s1", 1, {REACTION: "1"})
    week.set(days=-1)
    assert not listed(week)
    week.student.post(week.url("s1", 1) + "/close")
    assert list(listed(week)) == ["Week 1, 1(a)"]


def test_my_mistakes_has_an_exams_while_its_feedback_shows_them(week):
    exam = week.campus.make("Finals", "printed", "box")
    week.campus.hand_in("finals", {"s1": {"1(a)": "0.77"}})
    assert not listed(week)
    with week.campus.site.served(exam).writing() as marks_db:
        save_policy(marks_db, replace(load_policy(marks_db), released=True))
    _, (review,) = listed(week)["Finals, 1(a)"]
    assert 'id="item-1(a)"' in week.student.get(review).text
    resit = week.campus.make("Resit", "online", "box", seed=2)
    with week.campus.site.served(resit).writing() as marks_db:
        opens, closes = (datetime.now(UTC) + timedelta(days=days) for days in (1, 2))
        save_policy(marks_db, replace(load_policy(marks_db), opens=opens, closes=closes))
    assert "Nothing to clear" in week.student.words(week.campus.link("s1") + "/practice/mistakes")
    assert not listed(week)
