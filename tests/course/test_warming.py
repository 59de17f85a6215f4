"""What a course's server does so that a whole class can come at once."""

from quizgen.web import questions
from quizgen.web.warming import Warmer
from tests.course.driver import Browser


def test_published_exams_are_laid_out_once_and_ahead(campus, monkeypatch):
    campus.make("Online", "online", "box")
    campus.make("Damaged", "online", "box").folder.exam_file.write_text("{")
    warmer = Warmer(campus.app)
    assert (warmer.warm(), warmer.warm()) == (True, False)
    monkeypatch.setattr(questions.Layout, "__init__", None)
    assert "Find its plan area" in Browser(campus.app).words(f"{campus.link('s2')}/exam/online")


def test_a_browser_may_keep_stylesheets_and_no_page(campus):
    kept = [
        Browser(campus.app).get(each).headers["Cache-Control"]
        for each in ("/static/site.css", "/question.css", "/static/none.css", campus.link("s1"))
    ]
    assert kept == ["max-age=600", "max-age=600", "no-store", "no-store"]


def test_a_report_that_was_worked_out_ahead_follows_the_marks(campus):
    campus.make("Final", "printed", "box")
    campus.hand_in("final", {"s1": {"1(a)": "key"}, "s2": {"1(a)": "key"}})
    Warmer(campus.app).warm()
    before = campus.lecturer.words("/assessments/final/exam/report")
    campus.hand_in("final", {"s1": {"1(a)": "1"}, "s2": {"1(a)": "key"}})
    after = campus.lecturer.words("/assessments/final/exam/report")
    campus.start(campus.course.path)
    assert before != after == campus.lecturer.words("/assessments/final/exam/report")
