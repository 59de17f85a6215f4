"""An open paper shows the band that marking uses, when a result rests on an unboxed reading."""

import json
from dataclasses import replace

import pytest

from quizgen import template
from quizgen.question.loading.bank import load_bank
from quizgen.question.runs.dependence import as_marked
from quizgen.question.runs.sampling import draw
from quizgen.render.candidate import documents_for
from quizgen.render.typst.pdf import document_pdf
from quizgen.web.app import create_app
from quizgen.web.questions import Layout
from tests.analysis.classes import exam_of, marks_of, pdf_words
from tests.samples.tools import graded, make_exam, ok, read_rows
from tests.web.driver import Visitor, text_of


@template("charted", title="A chart", fixed=True)
def charted(q):
    q.part("Find the area.")
    q.answer("area", 400, marks=1, ask="Area")
    q.part("Find the load.")
    q.answer("factor", 20, marks=1, ask="Factor", chart=True, step=True)
    q.answer("load", "50*factor", marks=1, ask="Load")


BANK = replace(load_bank(), templates={"charted": charted})


def exam_in(style):
    return exam_of(1, {"template": "charted"}, bank=BANK, style=style)


@pytest.mark.parametrize("cribs", ["full", "short"])
@pytest.mark.parametrize(("style", "band"), [("open", "950.0 to 1050"), ("steps", "980.0 to 1020")])
def test_a_crib_widens_only_the_band_that_rests_on_a_hidden_reading(style, band, cribs):
    exam = replace(exam_in(style), cribs=cribs)
    words = pdf_words(document_pdf(documents_for(exam, BANK, exam.entries["0"], kinds=["cribs"])["cribs"]))
    assert band in words
    assert "392.0 to 408.0" in words


@pytest.mark.parametrize(("typed", "right"), [("949", False), ("950", True), ("1050", True), ("1051", False)])
def test_marking_takes_that_band(typed, right):
    (script,) = marks_of(exam_in("open"), {"0": {"1(b)": typed}}, bank=BANK).scripts
    assert (list(script.items)[1].verdict == "correct") == right


CHART = """# A chart
@answer factor = 20 (1 mark)
  chart
  step
@answer load = 50*factor (1 mark)
"""


@pytest.fixture
def own(tmp_path):
    (bank := tmp_path / "bank").mkdir()
    (bank / "chart.md").write_text(CHART)
    return bank


def test_the_key_the_review_sheet_and_a_regrade_give_that_band(own, tmp_path):
    exam = make_exam(tmp_path, 'template = "chart"', copies=2, bank=own, head='style = "open"')

    def key():
        row = read_rows(exam / "key.csv")[0]
        return row["item"], float(row["low"]), float(row["high"])

    label, *band = key()
    assert band == [950, 1050]
    graded(exam, {"001": {label: "1070"}, "002": {label: "1040"}})
    (waiting,) = read_rows(exam / "review.csv")
    assert waiting["rubric or key"].startswith("Accepted: 950.0 to 1050")
    (own / "chart.md").write_text(CHART.replace("  step", "  step\n  tolerance: 8%"))
    ok("regrade", exam)
    assert key() == (label, 920, 1080)
    assert "is now 920.0 to 1080, not 950.0 to 1050" in (exam / "regrade-1.csv").read_text(encoding="utf-8")
    ok("candidates", exam, "--rename", "001=003")
    assert key() == (label, 920, 1080)


def test_show_and_practice_give_that_band(own):
    shown = json.loads(ok("show", "chart", "--bank", own, "--style", "open", "--json").stdout)
    assert [shown["answers"]["load"][end] for end in ("low", "high")] == [950, 1050]
    for typed, is_right in (("1049", True), ("1051", False)):
        student = Visitor(create_app(bank=[own]))
        page = text_of(student.post("/practice/q/chart/1/open", {"answer-0": typed}))
        assert ("Correct" in page) == is_right


def test_an_exams_pages_give_the_band_that_is_used_with_or_without_the_template():
    (variant,) = exam_in("open").entries["0"].questions
    assert "Accept 950.0 to 1050" in Layout(BANK, variant).html(crib=True)
    assert "Accept 980.0 to 1020" in Layout(replace(BANK, templates={}), variant).html(crib=True)


def test_a_wider_band_leaves_the_precision_that_was_printed():
    @template("fine", title="Fine", fixed=True)
    def fine(q):
        q.answer("factor", 20, marks=1, chart=True, step=True)
        q.answer("load", "50*factor", marks=1, tolerance="0.1%")

    variant = draw(fine, 1, open_style=True).variant
    stored, shown = variant.number("load"), as_marked(fine, variant).number("load")
    assert (shown.band(), shown.precision().amount, stored.precision().amount) == ((950, 1050), 4, 4)
