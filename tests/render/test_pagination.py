"""Where pages turn, read back from the PDFs of both engines."""

from dataclasses import replace

import pytest

from quizgen import Axis, Plot, data_section, template
from quizgen.assessment.assemble import open_paper
from quizgen.render.candidate import documents_for
from quizgen.render.documents import booklet_document
from quizgen.render.typst.pdf import document_pdf
from tests.analysis.classes import drawn, exam_of
from tests.question_bank.tools import bank
from tests.render.printed import BLANK, faults, leaves
from tests.render.samples import latex_pdf


def paper_of(exam, templates):
    return documents_for(exam, templates, exam.entries["0"], kinds=["papers"])["papers"]


def chart(height):
    return lambda: Plot("A grid", Axis("x", 0, 10), Axis("y", 0, 10), height=height)


def with_boxes(count, name, data=(), ends_with_figure=False):
    @template(name, title=f"Title {name}", data=list(data), fixed=True)
    def write(q):
        q.text("The data are here. " * 20)
        for n in range(count):
            if n % 4 == 0:
                q.part("Go on.")
            q.answer(f"box{n}", n + 1, marks=1, ask="A value")
        if ends_with_figure:
            q.figure(chart(60), "Last of all")

    return write


def sample(*sizes, **options):
    """A paper whose questions have this many boxes, and their titles."""
    own = [with_boxes(size, f"q{n}", **options) for n, size in enumerate(sizes)]
    templates = replace(bank(), templates={each.name: each for each in own})
    exam = exam_of(1, *({"template": each.name} for each in own), bank=templates)
    return paper_of(exam, templates), [each.title for each in own]


@pytest.fixture(params=["typst", "latex"])
def typeset(request, tmp_path):
    return document_pdf if request.param == "typst" else lambda document: latex_pdf(document, tmp_path)


def faults_of(name, style, typeset):
    exam = drawn(open_paper(name)[0].model_copy(update={"style": style}), 1, bank())
    titles = [bank().template(each.template).title for each in exam.entries["0"].questions]
    return faults(typeset(paper_of(exam, bank())), titles)


@pytest.mark.parametrize("style", ["steps", "open"])
@pytest.mark.parametrize("name", sorted(bank().papers))
def test_no_bundled_paper_has_a_fault_of_layout(name, style):
    assert faults_of(name, style, document_pdf) == []


def test_the_breaks_hold_in_latex_which_sets_closer(tmp_path):
    assert faults_of("slopes-and-excavations", "steps", lambda document: latex_pdf(document, tmp_path)) == []


def test_a_long_question_starts_on_the_left_and_a_page_passed_over_says_so(typeset):
    document, titles = sample(12, 26, 2, 14)
    pdf = typeset(document)
    pages = leaves(pdf)
    assert faults(pdf, titles) == []
    assert [(page.number, page.lines) for page in pages if BLANK in page.lines] == [(3, [BLANK])]
    assert "Title q1" in pages[3].lines[0]


def test_a_cover_in_large_print_stays_on_one_page():
    exam = drawn(open_paper("soil-behaviour")[0].model_copy(update={"large_print": True}), 1, bank())
    document = paper_of(exam, bank())
    assert len(leaves(document_pdf(replace(document, parts=document.parts[:1], data=())))) == 1


def test_short_questions_share_pages():
    pages = leaves(document_pdf(sample(*[2] * 9)[0]))
    assert len(pages) == 4


def test_a_question_too_long_for_two_pages_wastes_none():
    pages = leaves(document_pdf(sample(4, 60)[0]))
    assert not any(BLANK in page.lines for page in pages)


@pytest.mark.parametrize(("boxes", "figure"), [(16, False), (17, False), (13, True), (14, True)])
def test_the_end_of_the_paper_never_stands_alone(boxes, figure):
    *_, last = leaves(document_pdf(sample(boxes, ends_with_figure=figure)[0]))
    assert last.lines[-1] == "END OF PAPER"
    assert last.filled > 0.15


def sections(*heights):
    def section(n, height):
        return data_section(f"Section {n}")(lambda page: page.figure(chart(height), "A chart"))

    return tuple(section(n, height) for n, height in enumerate(heights))


def test_a_data_sheet_is_shared_evenly_among_its_pages(typeset):
    document, _ = sample(1, data=sections(110, 110, 110, 110))
    sheet = leaves(typeset(document))[2:]
    assert [sum(line.startswith("Section") for line in page.lines) for page in sheet] == [2, 2]


def test_a_booklet_is_too():
    booklet = booklet_document(open_paper("soils-and-walls")[0], sections(110, 110, 110, 110))
    assert [page.filled > 0.5 for page in leaves(document_pdf(booklet))] == [True, True]
