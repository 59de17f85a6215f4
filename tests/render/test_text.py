import re
from decimal import Decimal
from xml.etree.ElementTree import fromstring

import pytest
from hypothesis import given
from hypothesis import strategies as st

from quizgen.errors import QuizgenError
from quizgen.items import Number
from quizgen.items.number.tolerance import parse_tolerance
from quizgen.question.runs.sampling import draw
from quizgen.question.template import lay_out
from quizgen.question.text import Text, Value, number
from quizgen.render.html.question import blocks_html, data_html, preview_html, text_html
from quizgen.render.solution import answer_text
from quizgen.render.terminal.plain import band_text, text_plain
from tests.render.samples import awkward, beam, formulas


@pytest.mark.parametrize(
    ("source", "value", "expected"),
    [
        ("$5 - {{ x }}$", -3, "5 − (−3)"),
        (r"$5 \times {{ x }}$", -3, "5 × (−3)"),
        (r"$\pi\,{{ x }}$", -3, "π (−3)"),
        ("${{ x }}^2$", -3, "(−3)²"),
        ("${ {{ x }} }^2$", -3, "(−3)²"),
        ("${{ x }}^2$", 3, "3²"),
        ("$({{ x }})^2$", -3, "(−3)²"),
        ("$a = {{ x }}$", -3, "a = −3"),
        (r"$a \le {{ x }}$", -3, "a ≤ −3"),
        (r"$a = {{ x }}^\circ$", -3, "a = −3°"),
        ("$e^{{ x }}$", 12, "e^12"),
        (r"$\frac{{ x }}{2}$", 12, "12/2"),
        ("$1/{{ x }}$", 2e-7, "1/(2\xa0×\xa010⁻⁷)"),
        (r"$a \text{ at {{ x }} m}$", 4, "a at 4 m"),
        ("{{ x }}. Then", -4, "−4\xa0kPa. Then"),
    ],
)
def test_a_value_keeps_its_meaning_wherever_it_stands(source, value, expected):
    assert text_plain(Text(source, (number(value, "kPa"),))) == expected


@pytest.mark.parametrize(
    ("tex", "expected"),
    [
        (r"\sigma'_{v0} + K_0", "σ′_v0 + K₀"),
        (r"\frac{a + b}{2 c}", "(a + b)/(2c)"),
        (r"\frac{1}{2} \gamma z^2", "(1/2) γz²"),
        (r"\frac{a/b}{c}", "(a/b)/c"),
        (r"\left(\frac{a}{b}\right)^{0.5}", "(a/b)^0.5"),
        (r"\sqrt{a + b} - \sqrt{2}", "√(a + b) − √2"),
        (r"e^{\pi \tan\phi}", "e^(π tan ϕ)"),
        (r"s_u N_c", "s_u N_c"),
    ],
)
def test_plain_maths_is_unambiguous(tex, expected):
    assert text_plain(f"${tex}$") == expected


def test_raw_html_unsafe_links_and_values_stay_text():
    value = Value("<i>*x*</i> $y$ [a](https://b) ![c](d)", is_number=False)
    html = text_html(Text(r"<script> [a](b) {{ v }} $\text{<b>} {{ v }}$", (value, value)))
    root = fromstring(html)
    assert {node.tag for node in root.iter()} == {"p", "math", "mtext"}
    assert "".join(root.itertext()) == f"<script> [a](b) {value.text} <b>{value.text}"


def test_a_stored_string_has_no_gaps():
    assert text_html("**{{ x }}** costs \\$5", inline=True) == "<strong>{{ x }}</strong> costs $5"


def test_aligned_lines_become_a_table_even_if_one_starts_with_a_plus():
    html = text_html("So\n$$\\begin{aligned} a &= b\n+ c \\\\ &= d \\end{aligned}$$ kPa")
    assert (html.count("<mtr>"), html.count("<mtd"), "<li>" in html, "&" in html) == (2, 4, False, False)


def test_a_prime_stands_beside_its_letter():
    html = text_html(r"$\sigma'_v$")
    assert "<msub><mrow><mi>σ</mi><mi>′</mi></mrow><mi>v</mi></msub>" in html


def test_tex_for_an_lms_braces_values_and_brackets_a_power():
    text = Text("$x^{{ n }} < {{ k }}^2$ $$y$$", (number(12), number(2e-7)))
    html = text_html(text, inline=True, maths="tex")
    assert r"\(x^{12} &lt; {(2 \times 10^{-7})}^2\)" in html
    assert r"\[y\]" in html


@pytest.mark.parametrize("tex", [r"\alpah", r"\frac{a}{", r"\frac{a}", "5%", r"\begin{aligned} a", "x^"])
@pytest.mark.parametrize("render", [text_html, text_plain, lambda text: text_html(text, maths="tex")])
def test_bad_maths_is_quoted(tex, render):
    with pytest.raises(QuizgenError, match=re.escape(f"${tex}$")):
        render(f"Take ${tex}$.")


@given(
    st.decimals(-(10**6), 10**6, places=6).filter(bool),
    st.sampled_from(["2%", "10%", "0.001%", "3 sf", "6 dp", "0.5"]),
)
def test_the_printed_band_and_answer_are_accepted(value, tolerance):
    item = Number("", "x", 1, value=+value, tolerances=(parse_tolerance(tolerance, ""),))

    def read(text):
        return Decimal(
            text.replace("\xa0×\xa010", "e").translate(str.maketrans("−⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "--0123456789"))
        )

    low, high = map(read, band_text(item).split(" to "))
    least, most = item.band()
    assert least <= low < high <= most
    assert high - low >= (most - least) * Decimal("0.9")
    assert item.matches(read(answer_text(item)))


def test_a_band_of_no_width_is_printed_as_one_number():
    item = Number("", "piles", 1, value=Decimal(12), tolerances=(parse_tolerance("0", ""),))
    assert band_text(item) == "exactly 12"


def test_the_question_hides_what_the_crib_shows():
    variant = draw(beam, 1).variant
    blocks = lay_out(beam, variant)
    question, crib = blocks_html(blocks, variant), blocks_html(blocks, variant, crib=True)
    item = variant.item("moment")
    secrets = answer_text(item), band_text(item), "By statics", "virtual work", "Halved", "for 1 mark"
    for secret in (*secrets, "slenderness", "for markers", "bending moments"):
        assert secret in crib
        assert secret not in question
    assert "Too near" not in crib
    assert '<svg role="img" aria-label="A beam on two supports"' in question
    assert "style=" not in question + crib


def test_boxes_and_figures_can_be_replaced():
    variant = draw(beam, 1).variant
    html = blocks_html(
        lay_out(beam, variant), variant, box=lambda item, _: f"<{item.name}>", figure=lambda each: each.alt
    )
    assert "[2 marks]</span></div><moment>" in html
    assert "<figure>A beam on two supports<figcaption>" in html
    assert "answer-box" not in html


def test_the_data_sheet_has_each_section_once():
    assert data_html([formulas, formulas]).count("Beam formulas") == 1


def test_a_preview_fits_a_phone(chromium):
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=chromium).new_page(
            viewport={"width": 375, "height": 700}
        )
        page.set_content(preview_html(awkward, draw(awkward, 1).variant))
        assert page.locator("h2").all_inner_texts() == ["Question", "Crib", "Data sheet"]
        assert page.evaluate("document.documentElement.scrollWidth") == 375
