from quizgen.assessment.candidate import Candidate
from quizgen.operations.report import report_blocks, report_pdf
from quizgen.render.html.question import blocks_html
from tests.analysis.classes import BOX, SAMPLES, exam_of, key_of, marks_of, pdf_words
from tests.samples.tools import RIGHT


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
        "1(a) area 2 5 0 0 0.20 1.00",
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
    html = blocks_html(report_blocks(exam, marks, {}))
    assert "&lt;b&gt;*x*#y" in html
    assert odd not in html


def test_no_script_and_a_script_with_nothing_marked_yet():
    exam = exam_of(2, {"template": "value"})
    assert "No script has been handed in" in pdf_words(report_pdf(exam, marks_of(exam, {}), {}))
    assert "1 Value 1 1 – – –" in pdf_words(report_pdf(exam, marks_of(exam, {"0": {"1": "what?"}}), {}))
