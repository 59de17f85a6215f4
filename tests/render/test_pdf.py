import io
import unicodedata

import pypdfium2 as pdfium
import pytest
from PIL import Image

from quizgen.assessment.paper import Paper
from quizgen.errors import QuizgenError
from quizgen.question.blocks import Figure, Paragraph, Table
from quizgen.question.runs.sampling import draw
from quizgen.question.text import Text, Value, number
from quizgen.render.fitting import Sheet, broken, columns, units_tied
from quizgen.render.typst.pdf import figure_png, missing_characters, preview_pdf
from tests.render.printed import blocks_pdf
from tests.render.samples import beam, pages, reach

SQUARE = '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 2 1"><rect width="1" height="1"/></svg>'


def typeset(source, *values):
    (page,) = pages(blocks_pdf("T", "", [Paragraph(Text(source, values))]))
    return unicodedata.normalize("NFKC", page).removeprefix("T ").removesuffix(" Page 1 of 1")


def test_a_preview_is_the_question_then_the_crib_then_the_data_sheet():
    question, crib, data = pages(preview_pdf(beam, draw(beam, 1).variant))
    assert "Find the moment" in question
    assert "Answer:" not in question
    assert "Answer:" in crib
    assert "Beam formulas" in data


@pytest.mark.parametrize("words", ['#read("x")', '";#"', "a\\", "$x$ *b* _c_ ]", "// c", "= h", "@a <b>"])
def test_a_value_between_words_stays_text(words):
    assert typeset("Before {{ v }} and {{ v }}.", *[Value(words, is_number=False)] * 2) == (
        f"Before {words} and {words}."
    )


@pytest.mark.parametrize(
    ("tex", "value", "expected"),
    [
        ("5 - {{ x }}^2", number(-3), "5−(−3)2"),
        ("e^{{ x }} y", number(2e-7), "e2×10−7y"),
        (r"\frac{{ x }}{a; b}", Value('a, "b")', is_number=False), 'a,"b")a;b'),
        (r"\big( {{ x }} \big) \cdot (a)", number(1), "(1)⋅(a)"),
        (r"\begin{aligned} a &= {{ x }} \\[2pt] &= 1{,}000 \end{aligned}", number(7), "a=7=1,000"),
    ],
)
def test_formulas_print_what_was_written(tex, value, expected):
    assert typeset(f"$${tex}$$", value).replace(" ", "") == expected


@pytest.mark.parametrize("tex", [r"\alpah + 1", r"\left( a"])
def test_a_formula_that_will_not_typeset_is_quoted(tex):
    with pytest.raises(QuizgenError) as raised:
        typeset(f"Take $x$ and ${tex}$.")
    assert f"${tex}$" in str(raised.value)


def test_a_long_chain_breaks_at_its_relations_and_a_short_one_is_left():
    link = r"\frac{1}{2} \left(1000 = 1000\right) \times 123456789"
    lines = broken(f"x = {link} = {link} = {link} = 1", Sheet(size=17)).split(r"\\")
    assert [line.count(link) for line in lines] == [1, 1, 1]
    assert all(line.strip().startswith("&=") for line in lines[1:])
    assert broken("x = 1 = 2", Sheet()) == "x = 1 = 2"


def test_a_long_sum_breaks_only_between_its_terms():
    tex = "y = -1" + r" - 12345 \times -2" * 12
    lines = broken(tex, Sheet()).removesuffix(r"\end{aligned}").split(r"\\ &\quad {}")
    assert len(lines) > 1
    assert all(line.startswith("- 12345") and line.strip().endswith("-2") for line in lines[1:])
    assert "".join(lines).count("12345") == 12


@pytest.mark.parametrize(
    ("source", "whole"),
    [("$(1 - x)/G = 25$", "(1−x)/G=25"), ("$T = 133$ kN m/m", "T=133kNm/m"), ("12.5 mm", "12.5mm")],
)
def test_no_line_ends_inside_a_short_formula_or_before_a_unit(source, whole):
    blocks = [Paragraph(Text("i " * n + source)) for n in range(48, 68)]
    with pdfium.PdfDocument(blocks_pdf("T", "", blocks)) as document:
        text = "\n".join(page.get_textpage().get_text_range() for page in document)
    lines = unicodedata.normalize("NFKC", text).replace(" ", "").splitlines()
    assert whole in lines, "the words never reached the end of a line"
    assert sum(line.endswith(whole) for line in lines) == len(blocks)


def test_a_word_that_begins_like_a_unit_is_not_tied_to_a_number():
    assert units_tied("3 marks for 3 m and 2 kPa") == "3 marks for 3\xa0m and 2\xa0kPa"


def test_a_column_of_figures_is_right_aligned_even_if_one_is_missing():
    rows = tuple((Text(cell),) for cell in ("0.50", "−0.25", "–", "0.75", "1.00", "0.10"))
    (column,), _ = columns(Table((Text("Index"),), rows, Text("")), Sheet())
    assert column.align == "right"


def test_a_long_table_repeats_its_header_and_nothing_leaves_the_page():
    rows = tuple((Text(f"row {n}"), Text("x" * 150 if n == 3 else "y")) for n in range(70))
    blocks = [
        Paragraph(Text("# Results\n\n## By row")),
        Table((Text("Which"), Text("Typed")), rows, Text("")),
        Figure(SQUARE, "A square", 900, 450, Text("Wide")),
    ]
    paper = Paper(title="T", page="letter", question=[{"template": "beam"}])
    pdf = blocks_pdf("Report", "Soils", blocks, paper)
    first, second, *_ = pages(pdf)
    assert "Results By row Which Typed row 0" in first
    assert second.startswith("Which Typed")
    assert reach(pdf) > 60


def test_a_png_has_a_white_ground_and_the_size_asked_for():
    picture = Image.open(io.BytesIO(figure_png(Figure(SQUARE, "A square", 72, 36, Text("")), ppi=100)))
    assert picture.size == (100, 50)
    assert [picture.convert("RGBA").getpixel((x, 25)) for x in (25, 75)] == [(0, 0, 0, 255), (255,) * 4]


def test_only_characters_that_no_font_has_are_missing():
    assert missing_characters("Søn Nguyễn Γιώργος Иван 李明 محمد שרה अनु สมชาย") == []
    assert missing_characters("李 ሰላ ሰ") == ["ሰ", "ላ"]
