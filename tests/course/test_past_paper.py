"""Turning a past question into a randomised one, in the editor."""

from decimal import Decimal

import pytest
from playwright.sync_api import expect

from quizgen import QuizgenError
from quizgen.authoring.check import check
from quizgen.authoring.randomising import edits
from quizgen.authoring.randomising.quantities import quantities
from quizgen.authoring.randomising.suggestions import suggested_name, suggested_values
from quizgen.question.markdown.reader import markdown_template
from quizgen.question.runs.sampling import draw

WALL = r"""# A wall
@fixed
<!-- 🧱 is two units long to a browser. -->

A smooth wall 4.5 m high retains dry sand, of unit weight 18 kN/m$^3$ and with $\phi' = 30^\circ$.

(a) Find the thrust on the 4.5 m wall.
@prose part_a (3 marks)
  - A complete and correct answer. (3 marks)

@crib
  The sand is active.
  The thrust is 60.8 kN/m.

(b) Find its moment about the base. [2 marks]
"""


@pytest.mark.parametrize(
    ("text", "value", "unit", "name", "replaced"),
    [
        ("A pile 600mm in diameter", "600", "mm", "d", "600mm"),
        ("a 12 m-long pile", "12", "m", "L", "12 m"),
        ("at a depth of 3 m in a layer", "3", "m", "z", "3 m"),
        ("It carries 1,200 kN.", "1200", "kN", "F", "1,200 kN"),
        ("γ = 19,5 kN/m3, say", "19.5", "kN/m^3", "gamma", "19,5 kN/m3"),
        ("with $c_u = 45$ kPa", "45", "kPa", "c_u", "45"),
        (r"$k = 2.5 \times 10^{-5}\,\mathrm{m/s}$", "2.5e-5", "m/s", "k", r"2.5 \times 10^{-5}"),
        ("about 3×10⁻⁷ m²/s", "3e-7", "m^2/s", "c_v", "3×10⁻⁷ m²/s"),
        (r"of \SI{20}{\kilo\pascal} each", "20", "kPa", "q", r"\SI{20}{\kilo\pascal}"),
        ("a suction of −20 kPa", "-20", "kPa", "q", "−20 kPa"),
        ("$K_0 = 0.5$ at rest", "0.5", "", "K_0", "0.5"),
        ("5 metres per second", "5", "metres/second", "v", "5 metres per second"),
        ("L = P h = 0.18 kg m2/s\nK = ?", "0.18", "kg m^2/s", "h", "0.18 kg m2/s"),
        ("a 10-cm-diameter pipe", "10", "cm", "d", "10-cm"),
        ("sloping at 20$^o$.", "20", "°", "theta", "20$^o$"),
        ("and 4 in all", "4", "", "x", "4"),
    ],
)
def test_a_number_is_found_with_its_unit_and_gets_a_range_about_it(text, value, unit, name, replaced):
    (found,) = quantities(text)
    assert (found.value, found.unit, text[found.start : found.end]) == (Decimal(value), unit, replaced)
    assert suggested_name(text, found, ()) == name
    source = edits.with_input(
        f"# T\n\n{text}\n",
        edits.selected(f"# T\n\n{text}\n", found.start + 5, found.end + 5),
        name,
        unit,
        suggested_values(found),
        everywhere=False,
    )
    made = markdown_template(source + "@word w = a (1 mark)\n", "t.md")
    drawn = [draw(made, seed).variant.inputs[name].value / float(value) for seed in range(30)]
    assert 0.6 < min(drawn) < 1 < max(drawn) < 1.4
    assert Decimal(made.examples[0].given[name]) == Decimal(value)


def test_numbers_in_directives_gaps_and_pictures_are_left_alone():
    assert (
        list(quantities("@input a = 1 to 9\n  symbol: a_1\n\n{{ a:3 }} ![Fig 2](b2.png){width=6cm} $x_1^2$"))
        == []
    )


def test_a_constant_stays_out_of_the_example_and_a_name_is_not_taken_twice():
    source = "# T\n\nWater weighs 9.81 kN/m³, under 3 m.\n\n@word w = a (1 mark)\n"
    water, depth = quantities(source)
    edited = edits.with_input(source, water, "g", water.unit, suggested_values(water), everywhere=True)
    assert "@input g [kN/m^3] = 9.81\n" in edited and "@example" not in edited
    with pytest.raises(QuizgenError, match="already the name of an @word"):
        edits.with_input(source, depth, "w", "m", "2 to 4", everywhere=False)


def made_input(source, text, name):
    found = edits.selected(source, source.rindex(text), source.rindex(text))
    return edits.with_input(source, found, name, found.unit, suggested_values(found), everywhere=False)


def test_a_name_can_be_used_again_only_for_the_same_number():
    source = made_input("# T\n\nIt is 0.5 m deep, 4 kg, 400 cm or 4 m long.\n", "4 m", "L")
    for other in ("0.5 m", "4 kg"):
        with pytest.raises(QuizgenError, match="already stands for another number"):
            made_input(source, other, "L")
    assert "{{ L }} or {{ L }} long" in made_input(source, "400 cm", "L")


def test_check_warns_of_old_numbers_that_are_left_and_a_question_with_no_answers_can_be_shown():
    source = made_input(
        "# T\n\n(a) A 4 m square, of side 4 m.\n\n(b) Why?\n\n@crib It is 16 m^2.\n", "4 m", "L"
    )
    assert edits.likely_part(source, source.index("16")) == 0
    assert draw(markdown_template(edits.previewable(source), "t.md"), 1).variant.inputs.keys() == {"L"}
    with pytest.raises(QuizgenError, match="Give the marks"):
        edits.with_answer(source, 0, "A", "m^2", "L^2", marks="", ask="", old="16")
    source = edits.with_answer(source, 0, "A", "m^2", "L^2", marks="1", ask="", old="16")
    said = [found.message[:26] for found in check(markdown_template(source, "t.md"), 20).findings]
    assert said == ["The text still says 4 m, t", "The crib still says 16, th"]


def test_in_the_browser_the_old_numbers_prove_the_formulas(tmp_path, live_course, page, axe):
    course = live_course(tmp_path / "soils")
    page.goto(course.link)
    page.goto(f"{course.url}/questions/new")
    source = page.get_by_label("The question, in Markdown")
    source.fill(WALL)

    def select(text):
        script = """(box, text) => {
            box.focus();
            box.setSelectionRange(box.value.indexOf(text), box.value.indexOf(text) + text.length);
        }"""
        source.evaluate(script, text)
        expect(page.get_by_role("heading", name=f"The number {text}")).to_be_visible()

    def answer(**fields):
        for name, text in fields.items():
            page.locator(f"#answer-{name}").fill(text)
        page.keyboard.press("Enter")

    for number, name in (("4.5", "H"), ("18", "gamma"), ("30", "phi")):
        select(number)
        expect(page.locator("#input-name")).to_have_value(name)
        page.get_by_role("button", name="Make it an input").click()
        expect(page.get_by_text(f"{name} now stands for")).to_be_visible()
    select("60.8")
    axe(page)
    answer(name="P", formula="tan(45[deg] - phi/2)^2*gamma*H^2")
    expect(page.locator("#tool-said")).to_contain_text("The example gives P = 60.8")
    page.get_by_role("button", name="Undo").click()
    answer(formula="tan(45[deg] - phi/2)^2*gamma*H^2/2")
    expect(page.get_by_text("the formula for P gives the paper’s answer")).to_be_visible()
    page.get_by_role("button", name="Add an answer").click()
    page.get_by_label("Part", exact=True).select_option(index=1)
    answer(name="M", unit="kN m/m", formula="P*H/3", old="91.1")
    expect(page.get_by_text("the formula for M gives the paper’s answer")).to_be_visible()
    page.get_by_role("button", name="Check").click()
    expect(page.get_by_text("The check passed")).to_be_visible(timeout=120_000)
    page.get_by_role("button", name="Save").click()
    expect(page.get_by_text("Saved.")).to_be_visible()
    saved = (tmp_path / "soils/questions/a-wall.md").read_text(encoding="utf-8")
    assert "@example H = 4.5, gamma = 18, phi = 30 gives P = 60.8, M = 91.1\n" in saved
    assert "on the {{ H }} wall" in saved and "@fixed" not in saved and "@prose" not in saved
    assert "@crib\n  The sand is active.\n\n" in saved
    assert draw(markdown_template(saved, "a-wall.md"), 1).variant.marks == 5
