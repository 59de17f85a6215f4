"""Open papers: only results have boxes, and each carries the marks of the steps that lead to it."""

import json
from pathlib import Path

import pytest

from quizgen import Slip, between, template
from quizgen.authoring.check import check
from quizgen.lms.bands import keys
from quizgen.question.loading.bank import load_bank
from quizgen.question.runs.sampling import draw
from quizgen.question.template import lay_out
from tests.analysis.classes import pdf_words
from tests.marking.tools import earned, marked, verdicts
from tests.samples.tools import graded, make_exam, ok, read_rows, refused, write_paper

BANK = Path(__file__).with_name("bank")
FOOTING = load_bank([BANK]).template("footing")
OPEN = {"style": "open", "question": {"set": {"width": 2, "load": 600}}}
QUESTION = 'template = "footing"\nset = { width = 2, load = 600 }\n'


def boxes(write):
    variant = draw(template("made", title="Made")(write), 0, open_style=True).variant
    return {item.name: item.marks for item in variant.items}


def test_each_step_is_counted_once_and_the_total_stands():
    stepped, opened = (draw(FOOTING, 3, open_style=each).variant for each in (False, True))
    found = [(item.label, item.name, item.marks) for item in opened.items]
    assert found == [("(a)(i)", "pressure", 7), ("(a)(ii)", "safe", 1), ("(b)", "factor", 2)]
    assert (len(stepped.items), stepped.marks, stepped.inputs) == (7, opened.marks, opened.inputs)


def test_a_step_goes_to_the_result_that_depends_on_it_and_never_to_a_choice():
    def write(q):
        far = q.answer("far", 3.0, marks=1, step=True)
        hidden = q.answer("hidden", 90.0, marks=2, step=True)
        judged = q.answer("judged", 5.0, marks=4, step=True)
        q.choice("large", far > 2, marks=1, judges="far")
        q.answer("lesser", min(hidden, 10), marks=10)
        q.answer("twice", 2 * far, marks=20)
        q.choice("small", judged < 9, marks=1)

    assert boxes(write) == {"judged": 4, "large": 1, "lesser": 12, "twice": 21, "small": 1}
    assert verdicts(write, "5|yes|10|6|yes", style="open") == " ".join(["correct"] * 5)


def test_a_step_that_nothing_uses_goes_to_the_next_result_in_its_part():
    def write(q):
        q.part("First.")
        q.answer("alone", 3, marks=1, step=True)
        q.part("Second.")
        q.answer("unused", 4, marks=2, step=True)
        q.answer("result", 8, marks=4)

    assert boxes(write) == {"alone": 1, "result": 6}


@pytest.mark.parametrize(
    ("typed", "expected", "marks"),
    [
        ("175|yes|2", "correct correct correct", [7, 1, 2]),
        ("190|yes|2", "review correct correct", [0, 1, 2]),
        ("||2", "review blank correct", [0, 0, 2]),
        ("175000||", "review blank review", [0, 0, 0]),
        # A slip in a step costs what it would have cost in its own box, and is carried to both results.
        ("325|no|1.08", "slip carried carried", [6.5, 1, 2]),
        ("150|yes|2.33", "slip correct carried", [5.5, 1, 2]),
        # A slip in the result keeps the steps that it uses.
        ("2800||2", "slip blank correct", [6, 0, 2]),
        ("600||2", "slip blank correct", [0, 0, 2]),
    ],
)
def test_marks(typed, expected, marks):
    assert verdicts(FOOTING.write, typed, **OPEN) == expected
    assert earned(FOOTING.write, typed, **OPEN) == marks


def test_a_slip_earns_what_the_same_work_earns_in_steps():
    for share in (1, 0.5):
        stepped = earned(
            FOOTING.write, "2|50|650|325|no|700|1.08", question=OPEN["question"], carried_share=share
        )
        assert sum(earned(FOOTING.write, "325|no|1.08", carried_share=share, **OPEN)) == sum(stepped)


def test_a_slip_that_runs_through_several_steps_is_charged_once():
    def write(q):
        base = q.answer("base", 80, marks=2, step=True, slips={"Radius.": Slip(320, 0.5)})
        shaft = q.answer("shaft", 300, marks=2, step=True, slips={"Radius.": 600})
        q.answer("total", base + shaft, marks=1)
        weight = q.answer("weight", 10, marks=2, step=True, slips={"Radius.": 40})
        q.answer("pull", 50 + weight, marks=1)

    total, pull = marked(write, "920|90", style="open")
    assert (total.verdict, total.marks, total.slip) == ("slip", 4, "Radius.")
    assert (pull.verdict, pull.marks) == ("carried", 3)


def test_an_answer_that_fits_a_slip_in_the_result_and_another_in_a_step_goes_to_a_person():
    def write(q):
        friction = q.answer("friction", 20, marks=3, step=True, slips={"At the tip.": 40})
        q.answer("both_faces", 6 * friction, marks=1, slips={"Radius.": 12.2 * friction})
        q.answer("plugged", 3 * friction + 35, marks=2)

    assert verdicts(write, "240|155", style="open") == "review carried"
    assert verdicts(write, "244|95", style="open") == "slip correct"


def test_a_wrong_derivation_goes_to_a_person():
    def write(q):
        q.expression("moment", "w*L^2/8", {"w": (1, 9), "L": (1, 9)}, marks=3)

    found = [verdicts(write, each, style="open") for each in ("w*L^2/8", "w*L^2/7", "")]
    assert found == ["correct", "review", "review"]
    assert verdicts(write, "w*L^2/7") == "wrong"


def test_a_steps_chart_and_other_methods_count_for_its_result():
    def write(q):
        factor = q.answer("factor", 0.4, marks=1, chart=True, also={"By formula": 0.6}, step=True)
        q.answer("force", 500 * factor, marks=2)

    assert [verdicts(write, each, style="open") for each in ("209", "300", "230")] == [
        "correct",
        "correct",
        "review",
    ]
    source = template("made", title="Made")(write)
    (key,) = keys(source, draw(source, 0, open_style=True).variant).values()
    assert [any(band.holds(each) for band in key.bands) for each in (209, 300, 230)] == [True, True, False]
    assert key.rests_on == ()


def test_an_open_question_that_was_left_out_waits_for_nobody(tmp_path):
    exam = make_exam(tmp_path, QUESTION, QUESTION, copies=1, bank=BANK, head='style = "open"\nchoose = 1')
    who = read_rows(exam / "key.csv")[0]["candidate"]
    script = graded(exam, {who: {"1(a)(i)": "175", "1(a)(ii)": "yes", "1(b)": "2"}})[who]
    assert (script["total"], script["unmarked"]) == (10, 0)


def test_an_open_exam_from_paper_to_feedback(tmp_path):
    paper = write_paper(tmp_path, QUESTION + "marks = 20", head='style = "open"', bank=BANK)
    exam = tmp_path / "exam"
    ok("generate", paper, "--copies", 1, "--seed", 1, "--out", exam)
    key = read_rows(exam / "key.csv")
    assert [(row["name"], float(row["marks"])) for row in key] == [
        ("pressure", 14),
        ("safe", 2),
        ("factor", 4),
    ]
    printed, crib = (pdf_words(next((exam / kind).glob("*.pdf"))) for kind in ("papers", "cribs"))
    assert all(
        each in printed for each in ("Show your working", "weighs 25 kPa", "Find the bearing pressure")
    )
    assert not any(each in printed for each in ("Square the width", "Add the loads", "Total load"))
    assert "Marks for the steps" in crib
    assert "700 kN, for 4 marks" in crib.replace("\xa0", " ")

    who = key[0]["candidate"]
    assert graded(exam, {who: {row["item"]: row["value"] for row in key}})[who]["total"] == 20
    assert graded(exam, {who: {"1(a)(i)": "190", "1(b)": "2"}})[who]["unmarked"] == 14
    (row,) = read_rows(exam / "review.csv")
    assert "Total load: 700 kN, for 4 marks" in row["rubric or key"].replace("\xa0", " ")
    ok("regrade", exam)
    assert not list(exam.glob("regrade-*.csv"))
    ok("feedback", exam)
    assert "look at your working" in pdf_words(next((exam / "feedback").glob("*.pdf")))

    paper.write_text(paper.read_text().replace('"open"', '"steps"'))
    assert "another paper" in refused("generate", paper, "--copies", 1, "--out", exam)


def test_show_and_export_see_only_the_boxes(tmp_path):
    shown = json.loads(ok("show", "footing", "--bank", BANK, "--style", "open", "--json").stdout)
    assert (list(shown["answers"]), shown["marks"]) == (["pressure", "factor"], 10)
    paper = write_paper(tmp_path, QUESTION, head='style = "open"', bank=BANK)
    ok("export", paper, "--format", "moodle", "--copies", 1, "--out", tmp_path / "quiz.xml")
    assert (tmp_path / "quiz.xml").read_text(encoding="utf-8").count(":NUMERICAL:") == 2


def findings(write):
    return {each.message: each.fault for each in check(template("made", title="Made")(write), 40).findings}


def test_check_tries_both_styles():
    assert check(FOOTING, 40).passed

    def lost_input(q):
        side = q.given("side", between(1, 90, step=0.1), "m")
        q.part("Square the side of {{ side }}.")
        area = q.answer("area", side**2, marks=1, step=True)
        q.part("Find the cost.")
        q.answer("cost", 7 * area, marks=1)

    def other_answer(q):
        side = q.given("side", between(1, 90, step=0.1), "m")
        q.text("The side is {{ side }}.")
        q.answer("area", side**2 * (2 if q.open else 1), marks=1)

    def last_step(q):
        side = q.given("side", between(1, 90, step=0.1), "m")
        q.text("The side is {{ side }}.")
        q.answer("area", side**2, marks=1, step=True)

    for write, words, fault in [
        (lost_input, "In the open style: The input 'side' is shown neither", True),
        (other_answer, "Use q.open for the wording alone", True),
        (last_step, "so an open paper keeps its box", False),
    ]:
        assert [each for message, each in findings(write).items() if words in message] == [fault]


def test_a_formulas_working_and_slips_fold_into_the_result():
    def write(q):
        q.given("F", 50, "kN")
        q.given("d", 20, "mm")
        q.answer("A", "pi*d^2/4", "mm^2", marks=2, step=True, slips={"Radius.": Slip("pi*d^2", 0.5)})
        q.answer("stress", "F/A", "MPa", marks=2)

    assert [earned(write, each, style="open") for each in ("159", "39.8", "100")] == [[4], [3], [0]]
    source = template("made", title="Made")(write)
    (box,) = lay_out(source, draw(source, 0, open_style=True).variant)
    assert all(each in box.working.markdown() for each in ("314.2", "159.2"))
