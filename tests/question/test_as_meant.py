"""What is printed is what the author meant, and the working shows each conversion, row and root."""

import pytest

from quizgen.authoring.check import check
from quizgen.errors import TemplateError
from quizgen.intake.answer import Answer
from quizgen.marking.judge import mark_question
from quizgen.question.blocks import Box, Figure, Paragraph, in_order
from quizgen.question.markdown.reader import markdown_template
from quizgen.question.runs.follower import Follower
from quizgen.question.runs.sampling import draw
from quizgen.question.template import lay_out, rework
from quizgen.render.terminal.plain import text_plain
from quizgen.render.typst.pdf import preview_pdf

ASKS = "@answer y = a + 1 (1 mark)"


def read(body, file="question.md"):
    return markdown_template(f"# Question\n{body}\n", str(file))


def blocks(template, kind):
    laid = lay_out(template, draw(template, 0).variant)
    return [block for _, block in in_order(laid) if isinstance(block, kind)]


def squeezed(text):
    return "".join(text_plain(text).split())


@pytest.mark.parametrize(
    ("written", "printed"),
    [
        ("$3{{ a }}$", "3×96"),
        (r"${{ a }}\,{{ b }}$", "96×5"),
        ("$${{ b }} 2$$", "5×2"),
        ("$0.{{ b }} + 2x{{ b }}$", "0.5+2x5"),
        (r"$\frac{{{ a }}}{{{ b }}}$", "96/5"),
        ("7*{{ a }}*{{ b }}", "7*96*5"),
        ("So P = (1+{{ b }})*w*L^2, *not* w*L*2.", "SoP=(1+5)*w*L^2,notw*L*2."),
        ("Take `2*a*b` and **{{ a }}**", "Take2*a*band96"),
    ],
)
def test_numbers_do_not_run_together(written, printed):
    (paragraph,) = blocks(read(f"@input a = 96\n@input b = 5\n\n{written}\n{ASKS}"), Paragraph)
    assert squeezed(paragraph.text) == printed


@pytest.mark.parametrize("closing", ["All of the above", "None of these.", "*Both of the above* "])
@pytest.mark.parametrize("head", ["@choice c (1 mark)\n  shuffle", "@select c (1 mark)"])
def test_an_option_about_the_others_stays_last(head, closing):
    template = read(f"{head}\n  - [x] Sand\n  - [ ] All of the load\n  - [ ] {closing}\n  - [ ] Silt")
    orders = {draw(template, seed).variant.items[0].options for seed in range(30)}
    assert {order[-1] for order in orders} == {closing.strip()}
    assert len(orders) > 3


def test_a_paper_that_was_printed_with_such_an_option_first_keeps_its_order():
    source = "@choice c (1 mark)\n  shuffle\n  - [x] Sand\n  - [ ] Clay\n  - [ ] All of the {}"
    plain = read(source.format("abode"))
    for seed in range(12):
        variant = draw(plain, seed).variant
        options = tuple(option.replace("abode", "above") for option in variant.items[0].options)
        object.__setattr__(variant.items[0], "options", options)
        assert rework(read(source.format("above")), variant).items[0].options == options


@pytest.mark.parametrize(
    ("gap", "value"), [("{{ F }}", "12 kN"), ("${{ F }}/2$", "12/2"), ("{{ A:2 }}", "310")]
)
def test_a_slips_feedback_has_its_values_but_is_one_mistake_for_the_class(gap, value):
    template = read(
        "@input F [kN] = 12 or 30\n@let A [mm^2] = pi*100[mm^2]\n\n{{ F }}\n"
        f"@answer s [MPa] = F/A (2 marks)\n  slip (50%): 7*F/A: Use {gap} once."
    )
    mistakes = []
    for load in (12, 30):
        variant = draw(template, 0, {"F": load}).variant
        answers = {variant.items[0].label: Answer(f"{7 * load / 0.31416:.1f}")}
        mistakes.append(mark_question(variant, Follower(template, variant), answers)[0].mistake)
    assert value in " ".join(text_plain(mistakes[0].text).split())
    assert mistakes[0].id == mistakes[1].id


CLEAN = """@input a [m] = -5 to 5 step 0.5
@input b [m] = 10 to 20
@input soil = sand or clay

(a) In {{ soil }}, add {{ a }} to {{ b }}.
@answer s [m] = a + b (2 marks)
  tolerance: 0.5 m

(b) Double it.
@answer d [m] = 2*s (1 mark)

(c) Is it long?
@choice long (1 mark)
  - [if s > 12 m] Yes, long
  - [if s <= 12 m] No, short
"""


@pytest.mark.parametrize(
    ("clean", "pasted"),
    [
        ("(b) ", "(b)\t"),
        ("(b) ", "(b)\xa0"),
        ("(c) ", "© "),
        ("(a) ", "\u200b(a)\u202f "),
        (" or ", "\xa0or\xa0"),
        (" or ", "\tor "),
        ("-5", "–5"),
        ("10 to 20", "10–20"),
        ("10 to 20", "10 — 20"),
        (" marks)", "\xa0marks)"),
        ("  - [", "\t•\t["),
        ("0.5 m", "0.5\xa0m"),
    ],
)
def test_text_from_a_word_processor_reads_as_the_clean_text(clean, pasted):
    one, other = read(CLEAN), read(CLEAN.replace(clean, pasted))
    assert draw(other, 3).variant == draw(one, 3).variant
    assert lay_out(other, draw(other, 3).variant) == lay_out(one, draw(one, 3).variant)


def test_a_paper_that_was_printed_with_two_parts_merged_keeps_its_labels():
    merged = draw(read(CLEAN.replace("(b) ", "And ")), 3).variant
    assert [item.label for item in merged.items] == ["(a)(i)", "(a)(ii)", "(b)"]
    assert rework(read(CLEAN.replace("(b) ", "(b)\t")), merged) == merged


@pytest.mark.parametrize(
    "display", ["$$\nx =\n(a) + b\n$$", "\\[ x =\n(b) \\]", "\\begin{align}\n(i) & = 2\n\\end{align}"]
)
def test_a_line_within_a_display_starts_no_part(display):
    template = read(
        f"@input a = 1 to 9\n\n(a) Take {{{{ a }}}} and\n{display}\n{ASKS}\n\n(b) Then\n@word w = x (1 mark)"
    )
    assert [item.label for item in draw(template, 0).variant.items] == ["(a)", "(b)"]


@pytest.mark.parametrize("limit", ["250 MPa", "0.25 GPa", "250 N/mm^2", "36.3 ksi"])
def test_a_unit_can_follow_its_number_without_brackets(limit):
    template = read(f"@input stress [MPa] = 200 or 300\n@choice safe = stress < {limit} (1 mark)")
    assert [draw(template, 0, {"stress": stress}).variant.items[0].choice for stress in (200, 300)] == [
        "yes",
        "no",
    ]


TABLE = """@input F [kN] = 10 to 90
@input one row of
  | metal | E [GPa] |
  | steel | 205     |
  | brass | 97      |
  {}

A {{{{ metal }}}} bar carries {{{{ F }}}}.
@answer x [mm] = F*1[m]/(E*100[mm^2]) (1 mark)
"""
GRAVITY = (
    "@input m [kg] = 1 to 90\n@input G [m/s^2] = 1.62e-3\n  {}\n\n{{{{ m }}}}\n@answer W [N] = m*G (1 mark)\n"
)


@pytest.mark.parametrize(
    ("source", "passed"),
    [
        (TABLE.format("hidden: E"), False),
        (TABLE.format("look up: E"), True),
        (TABLE.format("hidden: E") + "\n@data Moduli\n\nSteel has 205 GPa, and brass 97 GPa.", True),
        (TABLE.format("hidden: E") + "\n@data Moduli\n\nSteel has 205 GPa.", False),
        (GRAVITY.format("hidden"), False),
        (GRAVITY.format("look up"), True),
        (GRAVITY.format("hidden") + "\n@data Constants\n\n$G = 1.62 \\times 10^{-3}$", True),
    ],
)
def test_a_value_that_students_look_up_passes_check(source, passed):
    assert check(read(source), 40).passed == passed


STEAM = """@input T [°C level] = 30
@input N [rpm] = 1200
@input M [N m] = 50
@input th [deg] = 30
@table Water
  | T_s [°C] | h_s [kJ/kg] |
  | 0        | 0           |
  | 20       | 83.9        |
  | 40       | 167.5       |

@answer h [kJ/kg] = interp(T, T_s, h_s) (1 mark)
@answer p [kPa] = 1.2[kg/m^3]*287[J/(kg K)]*T (1 mark)
@answer T2 [°C level] = 2*T (1 mark)
@answer P [kW] = M*N (1 mark)
@answer s [m] = 2[m]*th (1 mark)
@answer v [m/s] = solve(v^2/2 + v*1[m/s] = h, 0, 1000) (1 mark)
@answer back [°C] = interp(h, h_s, T_s) (1 mark)
"""


def test_the_working_shows_each_conversion_row_and_root():
    found = {box.name: squeezed(box.working) for box in blocks(read(STEAM), Box)}
    assert found["h"].endswith("=83.9kJ/kg+((30°C−20°C)/(40°C−20°C))(167.5kJ/kg−83.9kJ/kg)=125.7kJ/kg")
    assert found["p"].startswith("T=30°C=303.15Kp=")
    assert found["T2"].endswith("=2×303.15K=606.3K=333.15°C")
    assert found["P"].startswith("N=1200rpm=125.7rad/sP=")
    assert "=30°=0.5236rad" in found["s"]
    assert found["v"].endswith("=125.7kJ/kgv=500.4m/s")
    assert preview_pdf(read(STEAM), draw(read(STEAM), 0).variant).startswith(b"%PDF")


def test_an_error_is_carried_through_a_root_and_a_table():
    template = read(STEAM)
    variant = draw(template, 0).variant
    typed = {"h": "147", "v": "541", "back": "35.1"}
    answers = {variant.item(name).label: Answer(text) for name, text in typed.items()}
    marks = mark_question(variant, Follower(template, variant), answers)
    assert [mark.verdict for mark in marks if mark.typed][1:] == ["carried", "carried"]


def test_a_long_chain_of_values_is_worked_through():
    chain = "".join(f"@let x{n} [m] = x{n - 1} + 1[mm]\n" for n in range(1, 2001))
    template = read(f"@input x0 [m] = 1\n{chain}@answer y [m] = x2000 (1 mark)")
    assert float(draw(template, 0).variant.items[0].value) == pytest.approx(3)
    working = squeezed(blocks(template, Box)[0].working)
    assert (working.count("⋮"), working.endswith("=3m")) == (1, True)


def pdf(pages):
    import typst

    page = "#rect(width: 5cm, height: 2cm)"
    return typst.compile("#pagebreak()".join([page] * pages).encode())


def test_a_pdf_is_a_figure_cut_to_its_ink(tmp_path):
    (tmp_path / "beam.pdf").write_bytes(pdf(1))
    template = read(f"@input a = 1\n\n![A beam](beam.pdf)\n{ASKS}", tmp_path / "question.md")
    (figure,) = blocks(template, Paragraph)[0].text.pictures
    assert isinstance(figure, Figure)
    assert (figure.width, figure.height) == pytest.approx((144, 59), abs=2)


@pytest.mark.parametrize(
    ("content", "words"), [(lambda: pdf(2), "has 2 pages"), (lambda: b"%PDF-1.4 x", "damaged")]
)
def test_a_pdf_that_is_no_one_figure_is_refused(tmp_path, content, words):
    (tmp_path / "beam.pdf").write_bytes(content())
    with pytest.raises(TemplateError, match=words):
        blocks(read(f"@input a = 1\n\n![A beam](beam.pdf)\n{ASKS}", tmp_path / "question.md"), Paragraph)


@pytest.mark.parametrize(("band", "warned"), [("2%", True), ("0.1%", False)])
def test_check_warns_if_copying_a_row_earns_an_interpolation(band, warned):
    template = read(
        "@input T [K] = 480 to 520\n@table\n  | Ts [K] | hs [kJ/kg] |\n  | 473 | 2828 |\n  | 523 | 2943 |\n\n"
        f"{{{{ T }}}}\n@answer h [kJ/kg] = interp(T, Ts, hs) (1 mark)\n  tolerance: {band}"
    )
    assert any(finding.kind == "band" for finding in check(template, 20).findings) == warned
