import pytest

from quizgen import template
from quizgen.assessment.candidate import Candidate
from quizgen.marking.scripts import Decision
from quizgen.operations.feedback import feedback_pdf
from quizgen.question.loading.bank import Bank
from tests.analysis.classes import BOX, SAMPLES, exam_of, marks_of, pdf_words
from tests.samples.tools import RIGHT

MARKUP = '#read("x") *a* $b$ {{ c }} <i>'
CLASS = [Candidate("a1", MARKUP), Candidate("zz9", "Someone Else")]


def feedback(typed, *questions, decisions=None, bank=SAMPLES, **rules):
    exam = exam_of(CLASS, *questions or [BOX], **rules)
    marks = marks_of(exam, {"a1": typed, "zz9": {"1(a)": "31415"}}, {"a1": decisions or {}}, bank)
    return pdf_words(feedback_pdf(exam, bank, marks.scripts[0]))


def test_each_item_shows_what_was_typed_the_verdict_the_reason_and_the_working():
    words = feedback({"1(a)": "28", "1(b)(i)": "1.4e2", "1(b)(ii)": "3.3 MN"})
    for expected in (
        "Your total so far is 2 out of 10",
        "may add as much as 3 marks",
        "[0 of 2 marks] A slip. You typed “28”",
        "That is the perimeter.",
        "= 40 Answer: 40",
        "Follows from your 1(a).",
        "Not correct. You typed “3.3 MN”, which was read as 3300 kN.",
        "Not answered.",
        "[3 marks, to be marked] Not yet marked.",
        "Bearing. 2",
    ):
        assert expected in words
    for private in ("secret-seed", "zz9", "Someone Else", "31415", "triangle"):
        assert private not in words


def test_names_answers_and_comments_stay_text():
    typed = RIGHT | {"1(a)": MARKUP, "1(d)": f"First line\n{MARKUP}"}
    decisions = {"1(d)": Decision(2, reason=MARKUP, typed=typed["1(d)"])}
    words = feedback(typed, decisions=decisions)
    assert words.count(MARKUP) >= 4
    assert "[2 of 3 marks] Marked by a person. You wrote: First line" in words
    assert f"comment: {MARKUP}" in words


def test_optional_questions_and_dropped_items():
    words = feedback(RIGHT | {"2": "0.5"}, BOX | {"drop": "why"}, {"template": "value"}, choose=1)
    assert "Your total is 7 out of 7. Your best question counts." in words
    assert "[0 of 1 mark, not counted]" in words
    assert "has been dropped" in words


@template("box", title="A box")
def with_another_part(q):
    SAMPLES.templates["box"].write(q)
    q.prose("extra", {"New.": 1})


@template("box", title="A box")
def with_another_key(q):
    q.answer("area", 77, marks=2, working="Seventy-seven.")


@pytest.mark.parametrize("templates", [{}, {"box": with_another_key}, {"box": with_another_part}])
def test_without_a_faithful_template_the_stored_key_stands_alone(templates):
    words = feedback(RIGHT, bank=Bank(templates))
    assert "working is not available" in words
    assert "Answer: 4000 kN" in words
    assert "Seventy-seven" not in words
