import json

import pytest

from quizgen import between, template
from quizgen.assessment.candidate import Candidate
from quizgen.operations.report import Report, report_pdf
from quizgen.question.loading.bank import Bank
from quizgen.render.html.question import blocks_html
from quizgen.render.report.naming import Names
from tests.analysis.classes import BOX, SAMPLES, exam_of, key_of, marks_of, pdf_words
from tests.samples.tools import BOX as BOX_TOML
from tests.samples.tools import RIGHT, graded, make_exam, ok, refused


def test_the_report_names_slips_and_doubtful_keys_and_says_that_it_is_provisional():
    exam = exam_of(6, BOX, same_paper=True)
    typed = {who: {"1(a)": "28"} for who in "0123"} | {"4": RIGHT}
    words = pdf_words(report_pdf(exam, marks_of(exam, typed), SAMPLES.templates))
    for expected in (
        "5 of 6 candidates",
        "provisional",
        f"1 {SAMPLES.templates['box'].title} 5 10 20% 100% 0%",
        "4 of 5 answers are 0.7 times the key",
        "1(a) 4 of 5 That is the perimeter.",
        "1(a) Find its plan area. 2 5 of 5 0 0 0 0.20 1(b)",
        "cannot tell whether anyone copied",
    ):
        assert expected in words


def test_a_listed_script_comes_with_its_chance_and_its_id_stays_text():
    odd = "<b>*x*#y"
    exam = exam_of([Candidate(odd), *(Candidate(str(n)) for n in range(40))], *[{"template": "value"}] * 12)
    marks = marks_of(exam, {who: key_of(exam, "7" if who == odd else who) for who in exam.entries})
    words = pdf_words(report_pdf(exam, marks, {}))
    assert f"Script {odd} and the paper of 7" in words
    assert "under 1 in" in words
    assert "no mark has been changed" in words
    html = blocks_html(Report.of(exam, marks).appendix(Names.of(exam, {})))
    assert "&lt;b&gt;*x*#y" in html
    assert odd not in html


def test_no_script_and_a_script_with_nothing_marked_yet():
    exam = exam_of(2, {"template": "value"})
    assert "No script has been handed in" in pdf_words(report_pdf(exam, marks_of(exam, {}), {}))
    assert "1 Value 1 1 – – –" in pdf_words(report_pdf(exam, marks_of(exam, {"0": {"1": "what?"}}), {}))


def finished(size, wrong):
    """The report on a class in which candidate ``n`` writes ``wrong(n)`` over the right answers."""
    exam = exam_of(size, BOX | {"drop": "why"})
    marks = marks_of(exam, {str(n): RIGHT | wrong(n) for n in range(size)})
    return pdf_words(report_pdf(exam, marks, SAMPLES.templates))


def test_each_question_has_its_attempts_its_mean_and_what_most_got_wrong():
    errors = [{"1(a)": "28"}] * 3 + [{"1(a)": "53.17"}, {"1(a)": ""}, {"1(c)": "no"}]
    signed, _, appendix = finished(6, errors.__getitem__).partition("Examiner Signature Date")
    assert "Attempts: 6. Mean: 5.2 of 7. Maximum: 6. Minimum: 5. Unexplained answers: 1." in signed
    assert (
        "1(a) Find its plan area. 5 of 6 lost marks; 1 left it blank; 1 answer is unexplained. "
        "The same mistake was made by 3, who were told: “That is the perimeter.” "
        "• 1(c) Is it under 5000 kN? 1 of 6"
    ) in signed
    assert "3 answers show a known slip, and 1 is unexplained by any." in signed
    assert "Well answered: 1(b)(i) Find what it holds. (6 of 6 had full marks)." in signed
    assert "Scripts to look at" in appendix


@pytest.mark.parametrize(
    ("size", "expected"), [(4, [0, 0, 0]), (5, [1, 0, 0]), (10, [1, 1, 0]), (20, [1, 1, 1])]
)
def test_statistics_are_left_out_until_the_class_is_large_enough(size, expected):
    words = finished(size, lambda n: {"1(c)": "no"} if n % 2 else {})
    assert [name in words for name in ("standard deviation", "band of marks", "Discrim")] == expected


def test_items_go_by_the_papers_words_without_one_candidates_numbers():
    @template("rod", title="A rod")
    def rod(q):
        limit = q.given("limit", between(100, 900, step=1), "mm")
        q.given("count", 7)
        q.answer("mu0", limit / 7, marks=1, ask="Share of {{ limit }} for each of {{ count }} rods")

    bank = Bank({"rod": rod})
    exam = exam_of(5, {"template": "rod"}, bank=bank)
    marks = marks_of(exam, {who: {"1": "0.0123"} for who in exam.entries}, bank=bank)
    words = pdf_words(report_pdf(exam, marks, bank.templates))
    assert "Share of … for each of 7 rods" in words
    assert "mu0" not in words.lower()


def test_comments_are_kept_replaced_and_removed_and_stay_text(tmp_path):
    exam = make_exam(tmp_path, BOX_TOML, 'template = "value"')
    graded(exam, {"001": RIGHT})
    odd = "Few used *x* = $y$ #here"
    ok("report", exam, "--comment", f"1={odd}", "--comment", "all=A fair paper.", "--comment", "Q2=Too easy.")
    ok("report", exam, "--comment", "2=")
    assert "names no question" in refused("report", exam, "--comment", "1=Lost", "--comment", "3=No such")
    assert "Cut it to" in refused("report", exam, "--comment", "2=Lost", "--comment", f"1={'x' * 5001}")
    assert json.loads(ok("report", exam, "--json").stdout)["comments"] == {"0": "A fair paper.", "1": odd}
    words = pdf_words((exam / "report.pdf").read_bytes())
    order = [words.index(text) for text in ("A fair paper.", "Question 1:", f"comment. {odd}", "Question 2:")]
    assert order == sorted(order)
