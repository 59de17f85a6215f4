"""The page "Mark again", with the worker running at once and with it held."""

import re

import pytest

from quizgen.assessment.candidate import Candidate
from quizgen.course.students import put_students
from quizgen.course.worker import work
from quizgen.store.events import events
from quizgen.store.marks_db import open_marks_db
from tests.course.driver import CourseDriver, pdf_text, words
from tests.homework.driver import MOMENT, REACTION, HomeworkDriver
from tests.samples.tools import graded

PAGE = "/assessments/quiz/regrade"
QUESTION = """# Friction
@input N [kN] = 100
@input mu = 0.39
  hidden

A block presses down with {{ N }}.

@answer m = mu (3 marks)
@answer F [kN] = m*N (3 marks)
"""


class Regrading:
    """s1 gave 0.39 and 39, which is the key. s2 gave 0.41 and 41."""

    def __init__(self, path, held):
        self.driver = driver = CourseDriver(path)
        self.lecturer, self.file = driver.lecturer, driver.course.questions / "friction.md"
        self.file.write_text(QUESTION)
        self.folder = driver.make("Quiz", "printed", "friction").folder
        driver.hand_in("quiz", {"s1": {"1(a)": "0.39", "1(b)": "39"}, "s2": {"1(a)": "0.41", "1(b)": "41"}})
        self.before, self.held = self.totals(), held
        if held:
            driver.site.runner.wake = lambda: None

    def work(self):
        work(self.driver.course)

    def totals(self):
        return {who: script["total"] for who, script in graded(self.folder.path).items()}

    def preview(self, change, **fields):
        assert self.lecturer.post(PAGE, {"change": change, "ask": "1", **fields}).location == PAGE
        if self.held:
            assert "Working out what would move Waiting to start" in self.lecturer.words(PAGE)
        self.work()
        page = self.lecturer.get(PAGE)
        self.basis = re.findall(r'name="basis" value="(\w+)"', page.text)
        return words(page)

    def confirm(self, **fields):
        return self.lecturer.post(f"{PAGE}/apply", {"basis": self.basis[0], **fields})

    def events(self):
        with open_marks_db(self.folder) as marks_db:
            return events(marks_db, kind="regrade")


@pytest.fixture(params=["running", "held"])
def quiz(request, tmp_path):
    return Regrading(tmp_path, request.param == "held")


def test_the_list_is_shown_first_applied_once_kept_and_undone(quiz):
    quiz.file.write_text(QUESTION.replace("0.39", "0.41"))
    said = quiz.preview("questions")
    assert "mu is 0.41, not 0.39" in said and "Feedback is not released" in said
    assert re.search(r"Sample One s1 6 of 6 3 of 6 −3 1\(a\) .* Sample Two s2 3 of 6 6 of 6 \+3", said)
    assert "Marks that move 2" in said
    assert (quiz.totals(), quiz.events()) == ({"s1": 6, "s2": 3}, [])
    quiz.confirm(reason="The wrong soil.")
    assert quiz.confirm(reason="A second click.").status_code == 303
    quiz.work()
    assert quiz.totals() == {"s1": 3, "s2": 6}
    assert [event.reason for event in quiz.events()] == ["The wrong soil."]
    quiz.lecturer.post("/assessments/quiz/feedback")
    quiz.work()
    assert "Marks that moved 2" in quiz.lecturer.words(PAGE)
    assert "Sample Two,3,6" in quiz.lecturer.get(f"{PAGE}/1.csv").text
    assert "Undo the latest regrade?" in quiz.preview("undo", number="1")
    assert quiz.totals() == {"s1": 3, "s2": 6}
    quiz.confirm()
    quiz.work()
    assert quiz.totals() == quiz.before
    assert "It has since been undone" in quiz.lecturer.words(f"{PAGE}?number=1")
    assert "no regrade to undo" in quiz.preview("undo", number="1")


def test_an_edited_input_is_converted_kept_or_refused(quiz):
    quiz.file.write_text(QUESTION.replace("[kN] = 100", "[MN] = 100"))
    assert "Put the earlier unit back" in quiz.preview("questions")
    quiz.file.write_text(QUESTION.replace("[kN] = 100", "[kN] = 110"))
    assert "N stays 100 kN and does not become 110 kN, because the paper showed it" in quiz.preview(
        "questions"
    )
    quiz.file.write_text(QUESTION.replace("[kN] = 100", "[MN] = 0.1"))
    assert "100 kN becomes 0.1 MN" in quiz.preview("band", item="1(b)", band="3%")
    quiz.confirm()
    quiz.work()
    assert (quiz.totals(), len(quiz.events())) == (quiz.before, 1)


def test_a_bare_band_is_shown_as_it_will_apply(quiz):
    said = quiz.preview("band", item="1(a)", band="5")
    assert "The band of 1(a) is ±5. For a key of 0.39 it accepts −4.61 to 5.39" in said
    assert "so wide that it accepts zero" in said
    quiz.lecturer.post(f"{PAGE}/cancel")
    assert quiz.confirm().status_code == 409
    said = quiz.preview("band", item="1(a)", band="6%")
    assert "is ±6%" in said and "accepts zero" not in said
    assert "Nothing was changed. question 1, item 1(a): &#39;wide" in quiz.preview(
        "band", item="1(a)", band="wide"
    )
    assert (quiz.basis, quiz.totals()) == ([], quiz.before)


@pytest.mark.parametrize("what", ["marks", "question", "release"])
def test_a_list_that_is_no_longer_true_is_not_applied(quiz, what):
    quiz.preview("drop", item="1(b)")
    if what == "marks":
        quiz.driver.hand_in("quiz", {"s1": {"1(a)": "7", "1(b)": "39"}, "s2": {"1(a)": "0.41", "1(b)": "41"}})
    elif what == "question":
        quiz.file.write_text(QUESTION.replace("A block", "A crate"))
    else:
        quiz.lecturer.post("/assessments/quiz/exam/release", {"close": "1"})
    quiz.confirm()
    quiz.work()
    page = quiz.lecturer.get(PAGE)
    assert "so it was not applied" in words(page) and quiz.events() == []
    assert ("Feedback is released" in words(page)) == (what == "release")
    quiz.basis = re.findall(r'name="basis" value="(\w+)"', page.text)
    quiz.confirm()
    quiz.work()
    assert len(quiz.events()) == 1


def test_the_released_post_acts_at_once_and_a_dropped_item_is_listed(quiz):
    assert quiz.lecturer.post(PAGE, {"change": "drop", "item": "1(b)"}).location == "/assessments/quiz"
    quiz.work()
    assert quiz.totals() == {"s1": 3, "s2": 0}
    assert "Dropped from the total: 1(b)" in quiz.lecturer.words("/assessments/quiz")
    assert "1(b) is dropped. Put it back" in quiz.lecturer.words(PAGE)


@pytest.mark.parametrize("asks", [True, False])
@pytest.mark.parametrize("step", ["apply", "_record", "finish"])
def test_a_worker_that_is_killed_applies_it_once_and_keeps_the_list(tmp_path, monkeypatch, step, asks):
    quiz = Regrading(tmp_path, held=True)
    if asks:
        quiz.preview("band", item="1(a)", band="6%")
        quiz.confirm()
    else:
        quiz.lecturer.post(PAGE, {"change": "band", "item": "1(a)", "band": "6%"})

    def killed(*_):
        raise KeyboardInterrupt

    with monkeypatch.context() as patch:
        patch.setattr(f"quizgen.store.regrades.{step}", killed)
        with pytest.raises(KeyboardInterrupt):
            quiz.work()
    quiz.work()
    assert (quiz.totals(), len(quiz.events())) == ({"s1": 6, "s2": 6}, 1)
    assert "Marks that moved: 1. Totals that moved: 1." in quiz.lecturer.words(PAGE)


def test_a_page_that_finds_a_killed_regrade_records_it(tmp_path, monkeypatch):
    quiz = Regrading(tmp_path, held=True)
    quiz.lecturer.post(PAGE, {"change": "band", "item": "1(a)", "band": "6%"})
    with monkeypatch.context() as patch:
        patch.setattr("quizgen.store.regrades._record", lambda *_: 1 / 0)
        with pytest.raises(ZeroDivisionError):
            quiz.work()
    assert quiz.driver.site.results(quiz.driver.assessment("quiz")).students["s2"].mark == 6
    assert len(quiz.events()) == 1


@pytest.mark.parametrize("held", [False, True])
def test_a_later_paper_shows_a_dropped_item_as_the_others_did(campus, held):
    (campus.course.questions / "friction.md").write_text(QUESTION)
    campus.build("Quiz", "printed", "friction")
    if held:
        campus.site.runner.wake = lambda: None
    campus.lecturer.post(PAGE, {"change": "drop", "item": "1(b)"})
    with campus.site.changing_class() as database:
        put_students(database, [Candidate("s3", "Sample Three")])
    work(campus.course)
    folder = campus.assessment("quiz").folder
    assert folder.load().entries["s3"].out_of(folder.load().paper) == 3
    first, late = (pdf_text((folder.path / "papers" / f"{who}.pdf").read_bytes()) for who in ("s1", "s3"))
    assert late.replace("s3", "s1").replace("Three", "One") == first


def test_a_broken_question_stops_only_the_assessments_that_use_it(quiz):
    other = quiz.file.with_name("other.md")
    other.write_text(QUESTION)
    quiz.driver.make("Other", "printed", "other")
    other.write_text(QUESTION.replace("@input N", "@inptu N"))
    assert "Make these changes?" in quiz.preview("drop", item="1(b)")
    assert quiz.driver.build("Third", "homework", "friction").status_code == 303
    assert "questions/other.md, line 2" in words(quiz.driver.build("Fourth", "homework", "other"))
    quiz.lecturer.post("/assessments/other/regrade", {"change": "drop", "item": "1(b)"})
    quiz.work()
    assert quiz.driver.assessment("third").is_made
    assert "questions/other.md, line 2" in quiz.lecturer.words("/assessments/other/regrade")


def test_in_homework_the_list_has_the_total_of_the_attempt_that_counts(tmp_path):
    week = HomeworkDriver(tmp_path)
    week.set()
    week.submit("s1", 1, {REACTION: week.key("s1", REACTION), MOMENT: week.key("s1", MOMENT, 1.08)})
    week.submit("s1", 2, {MOMENT: week.key("s1#2", MOMENT)})
    week.set(days=-1)
    before, page = week.result()[0], "/assessments/week-1/regrade"
    week.lecturer.post(page, {"item": MOMENT, "band": "10%", "change": "band", "ask": "1"})
    assert re.search(rf"Sample One s1 {before:g} of \d+ 5 of", week.lecturer.words(page))
    assert week.result()[0] == before < 5


def test_in_a_browser_with_the_real_worker(tmp_path, live_course, new_page, axe):
    quiz = Regrading(tmp_path, held=True)
    course, page = live_course(quiz.driver.course.path), new_page(viewport={"width": 390, "height": 800})
    page.set_default_timeout(120_000)
    page.goto(course.link)
    page.goto(f"{course.url}/assessments/quiz")
    page.locator("summary", has_text="Mark again").click()
    page.get_by_role("link", name="Mark again").click()
    page.locator("#band-item").select_option("1(a)")
    page.get_by_label("Its band").fill("6%")
    page.keyboard.press("Enter")
    page.get_by_role("heading", name="Make these changes?").wait_for()
    axe(page)
    page.get_by_role("button", name="Mark again").dblclick()
    page.get_by_role("button", name="Undo…").wait_for()
    axe(page)
    assert quiz.totals() == {"s1": 6, "s2": 6}
    page.get_by_role("button", name="Undo…").click()
    page.get_by_role("button", name="Undo it").click()
    page.get_by_role("heading", name="A regrade was undone").wait_for()
    assert (quiz.totals(), len(quiz.events())) == (quiz.before, 2)
