"""Where pages turn, read back from the PDFs of both engines."""

import re
from dataclasses import replace

import pypdfium2 as pdfium
import pytest

from quizgen import Axis, Plot, data_section, template
from quizgen.assessment.assemble import open_paper
from quizgen.render.candidate import documents_for
from quizgen.render.documents import booklet_document
from quizgen.render.typst.pdf import document_pdf
from tests.analysis.classes import drawn, exam_of
from tests.question_bank.tools import bank
from tests.render.printed import BLANK, faults, leaves
from tests.render.samples import latex_pdf, pages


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


def sample(*sizes, keys=(), **options):
    """A paper whose questions have this many boxes, and their titles."""
    own = [with_boxes(size, f"q{n}", **options) for n, size in enumerate(sizes)]
    templates = replace(bank(), templates={each.name: each for each in own})
    exam = exam_of(1, *({"template": each.name} for each in own), bank=templates, **dict(keys))
    return paper_of(exam, templates), [each.title for each in own]


@pytest.fixture(params=["typst", "latex"])
def typeset(request, tmp_path):
    return document_pdf if request.param == "typst" else lambda document: latex_pdf(document, tmp_path)


def bundled(name, typeset, **keys):
    """A bundled paper's PDF, and its questions' titles."""
    exam = drawn(open_paper(name)[0].model_copy(update=keys), 1, bank())
    titles = [bank().template(each.template).title for each in exam.entries["0"].questions]
    return typeset(paper_of(exam, bank())), titles


@pytest.mark.parametrize("name", sorted(bank().papers))
def test_a_bundled_paper_is_well_laid_out_and_shorter_when_open_or_compact(name):
    stepped, titles = bundled(name, document_pdf)
    opened, compact = (
        bundled(name, document_pdf, style="open")[0],
        bundled(name, document_pdf, layout="compact")[0],
    )
    assert faults(stepped, titles) == []
    assert len(faults(opened, titles)) <= 1
    assert all("overleaf" in fault for fault in faults(opened, titles))
    assert len(leaves(opened)) < len(leaves(stepped))
    assert len(leaves(compact)) <= 0.75 * len(leaves(stepped))
    assert box_labels(compact) == box_labels(stepped)


def test_an_open_paper_puts_no_box_overleaf_unless_that_saves_a_page():
    assert faults(*bundled("footings-and-monopiles", document_pdf, style="open")) == []


def box_labels(pdf):
    return sorted(re.findall(r"\d\([a-z]\)(?:\([ivx]+\))?", " ".join(pages(pdf))))


def places_of(pdf, pattern):
    """The left and the bottom of each match, on the first page of questions."""
    with pdfium.PdfDocument(pdf) as document:
        text = document[1].get_textpage()
        starts = [match.start() for match in re.finditer(pattern, text.get_text_range())]
        return [tuple(map(round, text.get_charbox(start, loose=True)[:2])) for start in starts]


@pytest.mark.parametrize(("large_print", "lines"), [(False, 2), (True, 4)])
def test_short_boxes_go_two_to_a_line_except_in_large_print(typeset, large_print, lines):
    boxes = places_of(
        typeset(sample(4, keys={"layout": "compact", "large_print": large_print})[0]), r"1\(a\)"
    )
    assert (len(boxes), len({bottom for _, bottom in boxes})) == (4, lines)


@pytest.mark.parametrize("layout", ["standard", "compact"])
def test_tick_boxes_line_up(typeset, layout):
    @template("ticks", title="Ticks", fixed=True)
    def write(q):
        for name, options in {
            "a": ["Xi", "Xww", "Xl", "Xmi"],
            "b": ["Xm", "Xi"],
            "c": ["Xa long option", "Xo", "Xe"],
        }.items():
            q.part("Choose.")
            q.choice(name, options[0], options=options, marks=1)

    templates = replace(bank(), templates={"ticks": write})
    exam = exam_of(1, {"template": "ticks"}, bank=templates, layout=layout)
    lefts = [left for left, _ in places_of(typeset(paper_of(exam, templates)), r"[A-D](?=\s*X)")]
    assert (len(lefts), len(set(lefts))) == (9, 2)


def test_the_breaks_hold_in_latex_which_sets_closer(tmp_path):
    assert faults(*bundled("slopes-and-excavations", lambda document: latex_pdf(document, tmp_path))) == []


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
