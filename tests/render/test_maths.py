"""Formulas in every back end. What is expected is what LaTeX prints."""

import unicodedata
from contextlib import suppress
from xml.etree.ElementTree import fromstring

import pypdfium2 as pdfium
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from quizgen.errors import QuizgenError
from quizgen.question.blocks import Paragraph
from quizgen.question.spans import spans
from quizgen.question.text import Text, Value, number
from quizgen.render.html.markup import text_html
from quizgen.render.maths.mathml import parse_maths
from quizgen.render.terminal.plain import text_plain
from quizgen.render.typst.maths import typst_maths
from quizgen.render.unread import unread
from tests.render.printed import blocks_pdf, plain_document
from tests.render.samples import latex_pdf, pages

ROW = "&".join("abcdefghijk")
CASES = {
    r"$m\ddot{x} \dddot{x} \breve{a} \acute{a} \grave{a} \check{a} \mathring{a}$": (
        "mx\u0308x\u20dba\u0306a\u0301a\u0300a\u030ca\u030a"
    ),
    r"${\rm kN} + F_{\rm peak} + {\bf x}$": "kN + F_peak + 𝐱",
    r"$b^24ac$": "b²4ac",
    r"$$x = 1 \tag{1}$$": "x = 1   (1)",
    r"$\boxed{x} \cancel{y}$": "[x][y, cancelled]",
    r"\(x^2\) and \[y\]": "x² and\n\n    y",
    r"\begin{align*} a &= b \\[2pt] &= c \end{align*}": "a = b\n    = c",
    r"$$\begin{align*} a &= b \label{e} \\ \end{align*}$$": "a = b",
    r"\begin{equation}\begin{split} a &= b \\ &= c \end{split}\end{equation}": "a = b\n    = c",
    r"\begin{gather*} a \\ b \end{gather*}": "a\n    b",
    r"\begin{eqnarray} a &=& b \end{eqnarray}": "a = b",
    r"$$a = 1 \\ b = 2$$": "a = 1\n    b = 2",
    r"${}^{14}_{6}\mathrm{C} + {}_nC_r$": "¹⁴₆C + _n C_r",
    r"$\begin{array}{|l|r|} \hline a & b \\ \hline \end{array}$": "a, b",
    rf"$\begin{{pmatrix}} {ROW} \end{{pmatrix}}$": f"({ROW.replace('&', ', ')})",
    r"$a \xrightarrow{f} b \stackrel{d}{=} c$": "a →^f b =^d c",
    r"$a \otimes b \odot c \ominus \arg z + \lVert v \rVert$": "a ⊗ b ⊙ c ⊖ arg z + ‖v‖",
    r"$\cfrac{1}{2} + {a \over b}$": "1/2 + a/b",
    r"$30\degree \lt 2 µ$": "30° < 2µ",
    r"$\max_{\substack{i \\ j}} \text{if $x$ is 5\% off}$": "max_(i; j) if x is 5% off",
    r"$K_a = \frac{1}{3} \qquad K_p = 3$": "K_a = 1/3;   K_p = 3",
    r"\SI{1.5e3}{\kilo\newton\per\metre\squared}, \qty{25}{\celsius}": "1.5 × 10³ kN m⁻², 25 °C",
    r"$\num{12345.6}\,\si{kg.m/s^2}$ at \ang{30}": "12 345.6 kg m/s² at 30°",
    r"\ce{2H2 + O2 -> 2H2O(l)} and \ce{SO4^2- + Na+}": "2 H₂ + O₂ ⟶ 2 H₂O(l) and SO₄²⁻ + Na⁺",
    r"\textbf{bold \emph{and} $x$} 5\,m\textsuperscript{2}": "bold and x 5\u202fm²",
    r"$\left< x, y \right> \bigl<z\bigr> \abs{a} = \rule{1cm}{0.15mm}$": "⟨x, y⟩⟨z⟩|a| =",
    "costs $5 and a book costs $12": "costs $5 and a book costs $12",
}


def symbols(text):
    """The letters and digits, in no order, as engines draw scripts and fractions in their own."""
    return sorted(each for each in unicodedata.normalize("NFKD", text) if each.isascii() and each.isalnum())


@pytest.mark.parametrize(("source", "expected"), CASES.items())
def test_sound_latex_reads_right_on_the_line_and_leaves_no_source_on_the_web(source, expected):
    assert text_plain(source).strip().replace("\xa0", " ") == expected
    html = text_html(source)
    assert "\\" not in html
    assert "style=" not in html.replace("displaystyle=", "")
    assert symbols("".join(fromstring(f"<div>{html}</div>").itertext())) == symbols(
        expected.replace("cancelled", "")
    )
    assert list(unread(Text(source))) == []


@pytest.mark.parametrize("engine", ["typst", "latex"])
def test_both_engines_print_every_symbol(engine, tmp_path):
    blocks = [Paragraph(Text(f"@ {source}")) for source in CASES]
    if engine == "latex":
        pdf = latex_pdf(plain_document("", "", blocks, None), tmp_path)
    else:
        pdf = blocks_pdf("", "", blocks)
    printed = " ".join(page.rpartition("Page")[0] for page in pages(pdf)).split("@")[1:]
    assert list(map(symbols, printed)) == [symbols(each.replace("cancelled", "")) for each in CASES.values()]


def typeset(tex):
    """Each character that Typst prints, and its left, bottom, right and top."""
    with pdfium.PdfDocument(blocks_pdf("", "", [Paragraph(Text(f"$${tex}$$"))])) as document:
        text = document[0].get_textpage()
        return {text.get_text_range(n, 1): text.get_charbox(n) for n in range(text.count_chars())[::-1]}


def test_an_accent_stands_above_its_letter_and_a_power_takes_one_digit():
    boxes = typeset(r"\rm \ddot{x} b^74")
    (left, _, right, top), dots = boxes["x"], boxes["\u0308"]
    assert left < (dots[0] + dots[2]) / 2 < right and dots[1] > top
    assert boxes["7"][1] > boxes["4"][1] + 2 > boxes["b"][1]


def test_an_old_font_switch_sets_every_letter_upright():
    assert pages(blocks_pdf("", "", [Paragraph(Text(r"$F_{\rm peak}$"))]))[0].startswith("𝐹peak")


@pytest.mark.parametrize(
    ("source", "formulas"),
    [
        ("From $5-$10, or US$7.50/$9.", []),
        ("It costs ${{ a }} now and ${{ b }} later.", []),
        ("It costs $5, so $x$ is $2y$.", ["x", "2y"]),
        (r"Pay $5 per kg of \ce{NaCl} and $\alpha$ more.", [r"\ce{NaCl}", r"\alpha"]),
        ("In $/kWh, or (in $) $p$.", ["p"]),
        ("Pay 5$ or 6$.", []),
        (r"\$5 and `$a$` and $5", []),
        (
            "$ x = 1 $ and $2 + 2 = ${{ a }} and ${{ a }}$ and $3$, $4$",
            [" x = 1 ", "2 + 2 = ", "{{ a }}", "3", "4"],
        ),
        ("$2$-$3$ m, a $1$ in $4$ slope", ["2", "3", "1", "4"]),
    ],
)
def test_a_price_is_not_maths(source, formulas):
    assert [span.body for span in spans(source) if span.kind != "words"] == formulas


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        (r"\SI{{ x }}{\metre} \(\mathbf{{ x }}\) \textbf{{ x }}", "−2.5 m (−2.5) −2.5"),
        (r"\begin{align} a &= 1 - {{ x }} \end{align}", "a = 1 − (−2.5)"),
    ],
)
def test_a_gap_is_filled_in_every_form_and_is_stored_so(source, expected):
    text = Text(source, (number(-2.5),) * source.count("{{"))
    assert text_plain(text).strip() == expected
    assert symbols(text_plain(text.markdown())) == symbols(expected)


def test_a_stored_value_in_brackets_is_no_formula():
    assert text_plain(Text("{{ v }}", (Value("[a_b]", is_number=False),)).markdown()) == "[a_b]"


@pytest.mark.parametrize(
    ("tex", "cause"),
    [
        (r"\alpah", r"(\alpah is not a known command). Did you mean '\alpha'?"),
        (r"\input{x}", r"\input is not a known command"),
        (r"\def\a{\a}\a", r"\def is not a known command"),
        (r"^^5cinput", "directly followed by"),
        (r"\SI{3}{\metr}", r"Did you mean '\metre'?"),
        (r"\begin{tabular}{c} a \end{tabular}", "Write a Markdown table."),
        ("{" * 99 + "}" * 99, "nested over 30 deep"),
        (r"\sqrt" * 390 + " x", "deep"),
        (r"\hat" * 2400 + " x", "over 400 commands"),
        ("x" * 10_001, "over 10,000 characters"),
    ],
    ids=lambda each: each[:20],
)
def test_a_bad_formula_is_refused_with_its_cause(tex, cause):
    with pytest.raises(QuizgenError) as raised:
        text_html(f"$${tex} $$")
    assert cause in str(raised.value)


@pytest.mark.parametrize(
    ("source", "piece"),
    [
        ("{{ a:.2f }}", "{{ a:.2f }}"),
        ("$x = {{ a:.2f }}$", "{{ a:.2f }}"),
        ("{{ a * 2 }}", "{{ a * 2 }}"),
        (r"The angle \alpha", r"\alpha"),
        (r"\begin{align} a", r"\begin"),
        ("A <b>bold</b> word", "</b>"),
        ("[here](javascript:go)", "[here](javascript:go)"),
        ("![A beam](beam.png)", "![A beam](beam.png)"),
    ],
)
def test_what_would_print_as_source_is_found(source, piece):
    assert [found for found, _ in unread(Text(source))] == [piece]


PIECES = r"""
    x 2 . , + - ' ^ _ { } {x} {} & \\ ( ] | / # $ µ é \frac \sqrt \left( \right. \hat \text \text{a} \rm \bf
    \over \SI \ce \tag \boxed \sin \sum \, \! \not \big \begin{aligned} \end{aligned} \begin{array}{c|} \hline
    \end{array} \color{red} \underbrace \phantom {{v}} \textbf * [ ! ` \( \)
"""


@settings(max_examples=250, derandomize=True, deadline=None)
@given(st.lists(st.sampled_from(PIECES.split()), max_size=8))
def test_any_formula_is_typeset_or_refused_in_our_words(pieces):
    source = "$$" + " ".join(pieces) + " $$"
    text = Text(source, (number(-1e-9),) * source.count("{{v}}"))
    with suppress(QuizgenError):
        text_plain(text)
        text_html(text)
        try:
            assert blocks_pdf("", "", [Paragraph(text)]).startswith(b"%PDF")
        except QuizgenError as error:
            pytest.fail(f"Only Typst refuses it: {error}")


@pytest.mark.parametrize(
    ("source", "values", "plain"),
    [
        (r"$\tan {{ angle }}$", (Value("29"),), "tan 29"),
        (r"$\sin{x}$", (), "sin x"),
        (r"$\sin{(x)}$", (), "sin(x)"),
    ],
)
def test_a_function_stands_apart_from_an_argument_in_braces(source, values, plain):
    assert text_plain(Text(source, values)) == plain


@pytest.mark.parametrize(
    "tex",
    [
        r"2\ln p",
        r"Q - \ln{p}",
        r"\ln(x)",
        r"a\sin^2 x",
        r"a\log_{10}{3}",
        r"a\max_i x",
        r"3\operatorname{erf}x",
    ],
)
def test_a_function_is_spaced_in_aligned_lines_as_it_is_outside_them(tex):
    lines = typst_maths(parse_maths(rf"\begin{{aligned}}y&={tex}\end{{aligned}}"))
    assert lines.replace("&", "") == typst_maths(parse_maths(f"y={tex}"))
