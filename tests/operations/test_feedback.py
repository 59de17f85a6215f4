import random

import pypdfium2 as pdfium
import pytest

from quizgen import template
from quizgen.assessment.assemble import open_paper
from quizgen.assessment.candidate import Candidate
from quizgen.marking.scripts import Decision
from quizgen.marking.simulation import simulated_script
from quizgen.operations.feedback import feedback_pdf
from quizgen.question.loading.bank import Bank
from tests.analysis.classes import BOX, SAMPLES, drawn, exam_of, marks_of, pdf_words
from tests.samples.tools import RIGHT, graded, make_exam, ok

MARKUP = '#read("x") *a* $b$ {{ c }} <i>'
CLASS = [Candidate("a1", MARKUP), Candidate("zz9", "Someone Else")]
WEAK = {"1(a)": "28", "1(b)(i)": "1.4e2", "1(b)(ii)": "3.317 MN"}


def feedback(typed, *questions, decisions=None, bank=SAMPLES, drawn_from=SAMPLES, working="lost", **rules):
    exam = exam_of(CLASS, *questions or [BOX], bank=drawn_from, **rules)
    marks = marks_of(exam, {"a1": typed, "zz9": {"1(a)": "31415"}}, {"a1": decisions or {}}, bank)
    return pdf_words(feedback_pdf(exam, bank, marks.scripts[0], working=working, decisions=decisions))


def test_each_item_shows_the_answer_the_verdict_and_the_reason():
    words = feedback(WEAK)
    for expected in (
        "Your total so far is 2 out of 10",
        "may add as much as 3 marks",
        "Your answer: 28 m² 0 of 2 A slip. That is the perimeter.",
        "= 40 Answer: 40",
        "Follows from your 1(a). Your own numbers give 140 m³; the model answer is 200 m³.",
        "Not correct. You typed “3.317 MN”, which was read as 3317 kN.",
        "The working is for the model values",
        "Not answered.",
        "? of 3 Not yet marked.",
    ):
        assert expected in words
    assert words.count("read as") == 1
    for private in ("secret-seed", "zz9", "Someone Else", "31415", "triangle"):
        assert private not in words


def test_it_opens_with_the_costliest_loss_and_gathers_a_questions_blanks():
    typed = {"1(a)": "20", "1(b)(i)": "100", "2": "0.123"}
    words = feedback(typed, BOX, {"template": "value", "marks": 2})
    opening = words.partition("Where the marks went")[2]
    lines = [
        "−3 1(b)(ii), 1(c) A box Not answered.",
        "−2 2 ",
        "−1 1(a) Find its plan area. That is a triangle",
    ]
    places = [opening.index(line) for line in lines]
    assert places == sorted(places)


def test_working_is_given_where_marks_were_lost_unless_all_is_asked_for():
    typed = RIGHT | {"1(b)(ii)": "1234"}
    brief, whole = feedback(typed), feedback(typed, working="all")
    assert (brief.count("Accept"), whole.count("Accept")) == (1, 3)
    assert "A box is 4 m wide" in brief
    for extra in ("= 40 Answer", "Bearing. 2"):
        assert (extra in brief, extra in whole) == (False, True)


def test_the_form_with_no_model_answers_gives_no_key_band_working_or_rubric():
    decisions = {"1(d)": Decision(1, points=(1,), reason="Think of the ground.")}
    hidden, shown = (feedback(WEAK, decisions=decisions, working=working) for working in ("none", "lost"))
    for giveaway in ("40 m²", "200 m³", "4000", "2800", "Accept", "= 40", "yes", "Bearing"):
        assert (giveaway in hidden, giveaway in shown) == (False, True), giveaway
    for kept in (
        "no model answers",
        "That is the perimeter.",
        "Follows from your 1(a).",
        "Think of the ground.",
    ):
        assert kept in hidden


def test_names_answers_and_comments_stay_text():
    typed = RIGHT | {"1(a)": MARKUP, "1(d)": f"First line\n{MARKUP}"}
    decisions = {"1(d)": Decision(2, reason=MARKUP, typed=typed["1(d)"])}
    words = feedback(typed, decisions=decisions)
    assert f"a1, {MARKUP}" in words
    assert f"You wrote: First line {MARKUP}" in words
    assert f"2 of 3 Partly right. The marker’s comment: {MARKUP}" in words


def test_optional_questions_and_dropped_items():
    words = feedback(RIGHT | {"2": "0.5"}, BOX | {"drop": "why"}, {"template": "value"}, choose=1)
    assert "Your total is 7 out of 7. Your best question counts." in words
    assert "0 of 1, not counted" in words
    assert "has been dropped" in words
    assert "Where the marks went" not in words


@template("box", title="A box")
def with_another_part(q):
    SAMPLES.templates["box"].write(q)
    q.prose("extra", {"New.": 1})


@template("box", title="A box")
def with_another_key(q):
    q.answer("area", 77, marks=2, working="Seventy-seven.")


@pytest.mark.parametrize("templates", [{}, {"box": with_another_key}, {"box": with_another_part}])
def test_without_a_faithful_template_the_stored_key_stands_alone(templates):
    words = feedback(RIGHT, bank=Bank(templates), working="all")
    assert "working is not available" in words
    assert "Answer: 4000 kN" in words
    assert "Seventy-seven" not in words


def test_the_command_writes_the_form_that_is_asked_for(tmp_path):
    exam = make_exam(tmp_path)
    graded(exam, {"001": RIGHT | {"1(a)": "28"}})
    counts = []
    for options in ([], ["--working", "all"], ["--working", "none"]):
        ok("feedback", exam, *options)
        counts.append(pdf_words((exam / "feedback" / "001.pdf").read_bytes()).count("Accept"))
    assert counts == [1, 3, 0]


def test_a_changed_formula_is_labelled_so_that_it_cannot_pass_for_the_right_one():
    @template("rod", title="A rod")
    def rod(q):
        q.given("d", 13.7, "mm")
        q.answer("A", "pi * d^2 / 4", "mm^2", marks=2)

    bank = Bank({"rod": rod})
    shown, hidden = (
        feedback({"1": "10.76"}, {"template": "rod"}, bank=bank, drawn_from=bank, working=working)
        for working in ("lost", "none")
    )
    assert (
        shown.index("This is what you get") < shown.index("With that mistake:") < shown.index("It should be:")
    )
    assert ("This is what you get" in hidden, "With that mistake" in hidden) == (True, False)


def test_boxes_in_a_line_hold_the_students_answers_and_a_fixed_answer_stays_secret():
    @template("line", title="A line")
    def line(q):
        q.text("The length is [[length]], and the energy is [[energy]].")
        q.answer("length", 17.3, "m", marks=1)
        q.expression("energy", "m*v^2/2", {"m": (1, 9), "v": (1, 9)}, marks=2)

    bank = Bank({"line": line})
    labels = [item.label for item in exam_of(1, {"template": "line"}, bank=bank).entries["0"].items()]
    typed = dict(zip(labels, ["55.1", "m*v^2"], strict=True))
    shown, hidden = (
        feedback(typed, {"template": "line"}, bank=bank, drawn_from=bank, working=working)
        for working in ("lost", "none")
    )
    in_the_line = hidden.rpartition("The length is")[2].partition("the energy is")[0]
    assert ("55.1 m" in in_the_line, "17.3" in hidden) == (True, False)
    assert ("This is what you get" in shown, "This is what you get" in hidden) == (True, False)


def test_an_unreadable_answer_that_a_person_gave_nothing_still_says_why():
    words = feedback(RIGHT | {"1(a)": "5 kg"}, decisions={"1(a)": Decision(0, typed="5 kg")})
    assert words.count("Give the answer in m².") == 2


def lost_a_quarter(exam, bank, who):
    """The first simulated script that loses from 25% to 30% of the marks, all in its boxes."""
    entry = exam.entries[who]
    decisions = {item.label: Decision(item.marks) for item in entry.items() if not item.automatic}
    error_rate = 0.45
    for seed in range(40):
        typed = simulated_script(entry, bank.templates, random.Random(seed), error_rate)
        script = marks_of(exam, {who: typed}, {who: decisions}, bank).scripts[0]
        lost = sum(mark.max - mark.marks for mark in script.items if not mark.pending)
        if 0.25 <= lost / script.max <= 0.3:
            return script
        error_rate += 0.27 - lost / script.max
    raise AssertionError("No such script was met.")


@pytest.mark.parametrize("name", ["ground-engineering", "soil-behaviour"])
def test_the_longest_papers_take_six_pages_when_a_quarter_is_lost(name):
    paper, bank = open_paper(name)
    exam = drawn(paper, 1, bank)
    with pdfium.PdfDocument(feedback_pdf(exam, bank, lost_a_quarter(exam, bank, "0"))) as pdf:
        assert len(pdf) <= 6
        first, second = (pdf[n].get_textpage().get_text_bounded() for n in (0, 1))
    assert "The pages that follow" in first
    assert second.startswith("1 ")
