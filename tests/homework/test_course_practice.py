"""Practice under a student's link."""

import re
from dataclasses import replace
from datetime import UTC, datetime, timedelta

from quizgen.practice.exercise import Exercise
from quizgen.store.policy import load_policy, save_policy
from tests.course.driver import Browser, words
from tests.homework.driver import in_days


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
