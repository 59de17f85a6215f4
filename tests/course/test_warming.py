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
