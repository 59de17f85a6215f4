"""What a course's server does so that a whole class can come at once."""

import threading

from quizgen.web import precedence, served_exam
from quizgen.web.warming import Warmer
from tests.course.driver import Browser


def test_published_exams_are_laid_out_once_and_ahead(campus, monkeypatch):
    campus.make("Online", "online", "box")
    campus.make("Damaged", "online", "box").folder.exam_file.write_text("{")
    warmer = Warmer(campus.app)
    assert (warmer.warm(), warmer.warm()) == (True, False)
    monkeypatch.delattr(served_exam, "Layout")
    assert "Find its plan area" in Browser(campus.app).words(f"{campus.link('s2')}/exam/online")


def test_long_work_waits_for_a_candidate_but_not_for_itself(monkeypatch):
    monkeypatch.setattr(precedence, "_LONGEST_WAIT", None)
    other = threading.Thread(target=precedence.give_way, daemon=True)
    with precedence.high_priority():
        precedence.give_way()
        other.start()
        other.join(0.1)
        assert other.is_alive()
    other.join()


def test_a_browser_may_keep_stylesheets_and_no_page(campus):
    kept = [
        Browser(campus.app).get(each).headers["Cache-Control"]
        for each in ("/static/site.css", "/question.css", "/static/none.css", campus.link("s1"))
    ]
    assert kept == ["max-age=600", "max-age=600", "no-store", "no-store"]
