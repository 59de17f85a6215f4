"""Canvas's and GIFT's questions are marked as their sources mark them."""

from io import BytesIO
from zipfile import ZipFile

import pytest

from tests.importing.banks import import_all, import_one, item, material, picture, qti


def options(ident, *texts, prompt="", several=False):
    labels = "".join(f'<response_label ident="{text}">{material(text)}</response_label>' for text in texts)
    count = "Multiple" if several else "Single"
    inner = f"{prompt and material(prompt)}<render_choice>{labels}</render_choice>"
    return f'<response_lid ident="{ident}" rcardinality="{count}">{inner}</response_lid>'


def pays(test, score=100):
    return f"<respcondition><conditionvar>{test}</conditionvar><setvar>{score}</setvar></respcondition>"


def equal(ident, value):
    return f'<varequal respident="{ident}">{value}</varequal>'


def formula_item(lines, stored, tolerance="0", places=2):
    sets = "".join(
        f'<var_set><var name="x">{x}</var><answer>{key}</answer></var_set>' for x, key in stored.items()
    )
    written = "".join(f"<formula>{line}</formula>" for line in lines)
    inner = (
        f'<answer_tolerance>{tolerance}</answer_tolerance><formulas decimal_places="{places}">'
        f"{written}</formulas>"
    )
    extension = (
        f"<itemproc_extension><calculated>{inner}<var_sets>{sets}</var_sets></calculated>"
        "</itemproc_extension>"
    )
    return item("calculated", "Take [x] and [y].", more=extension)


@pytest.mark.parametrize(
    ("lines", "stored"),
    [
        (["log(x)"], {100: 2, 20: 1.3}),
        (["-x^2"], {3: 9, 4: 16}),
        (["x^2^3"], {2: 64, 3: 729}),
        (["x = x*2", "y = ln(e)", "x + y"], {3: 7, 4: 9}),
    ],
)
def test_a_formula_is_read_by_canvass_rules_and_held_to_its_stored_answers(tmp_path, lines, stored):
    imported = import_one(tmp_path, formula_item(lines, stored))
    assert {x: imported.keys(x=x)[0] for x in stored} == stored
    assert not imported.lost and len(imported.template.examples) == 2 and not imported.faults()


@pytest.mark.parametrize("line", ["x*10", "reverse(x)"])
def test_the_stored_answer_wins_over_a_formula_that_does_not_give_it(tmp_path, line):
    imported = import_one(tmp_path, formula_item([line], {1: 10, 2: 50}, "10%"))
    assert [imported.share(typed, x=2) for typed in (55, 55.5, 20)] == [1, 0, 0]
    assert imported.codes == ["stored_keys"] and not imported.faults()


def test_each_of_canvass_types(tmp_path):
    ticks = f"<and>{equal('r', 'tin')}<not>{equal('r', 'oak')}</not>{equal('r', 'zinc')}</and>"
    blanks = options("response_p", "red", "crimson") + options("response_q", "blue", "navy")
    first_of_each = pays(equal("response_p", "red"), 50) + pays(equal("response_q", "blue"), 50)
    prompts = options("m1", "fine", "coarse", "wet", prompt="Clay") + options(
        "m2", "fine", "coarse", "wet", prompt="Sand"
    )
    bank = qti(
        item(
            "numerical",
            "How far?",
            scoring=pays("<vargte>2</vargte><varlte>5</varlte>") + pays(equal("r", 40)),
        ),
        item("multiple_answers", "Metals?", options("r", "tin", "oak", "zinc", several=True), pays(ticks)),
        item("fill_in_multiple_blanks", "[p] and [q]", blanks, first_of_each),
        item("multiple_dropdowns", "[p] or [q]", blanks, first_of_each),
        item("matching", "Match.", prompts, pays(equal("m1", "fine"), 50) + pays(equal("m2", "coarse"), 50)),
        item("short_answer", "Star?", scoring=pays(equal("r", "a*b"))),
    )
    number, several, words, lists, matching, word = import_all(tmp_path, bank)
    assert [number.share(typed) for typed in (2, 5, 40, 5.1, 40.1)] == [1, 1, 1, 0, 0]
    assert (several.share("tin, zinc"), several.share("tin")) == (1, 0.5)
    assert (words.share("crimson", "navy"), lists.share("crimson", "blue")) == (1, 0.5)
    assert matching.share("fine", "wet") == 0.5
    assert word.share("a*b") == 1 and not word.lost


def test_categories_become_matching_and_html_is_read_though_it_is_called_plain(tmp_path):
    things = ("clay", "sand", "oak")
    categories = options("c1", *things, prompt="Fine") + options("c2", *things, prompt="Coarse")
    scoring = pays(equal("c1", "clay"), 50) + pays(equal("c2", "sand"), 50)
    source = item("categorization", "<p>Sort by m<sup>2</sup>.</p>", categories, scoring)
    imported = import_one(tmp_path, source.replace("text/html", "text/plain"))
    assert "\nSort by m².\n" in imported.text
    assert imported.share("Fine", "None of these", "Coarse") == 1


def test_mathml_becomes_latex(tmp_path):
    unit_vector = "<mover><mi>i</mi><mo>^</mo></mover>"
    maths = f"<math><mi>sin</mi><msup><mn>30</mn><mo>∘</mo></msup>{unit_vector}</math>"
    imported = import_one(tmp_path, item("essay", maths))
    assert r"$\sin {30}^{\circ } \hat{i}$" in imported.text and not imported.faults()


def test_a_course_export_gives_each_question_once_with_its_pictures_and_equations(tmp_path):
    text = (
        r'<img src="$IMS-CC-FILEBASE$/My%20files/a.png?x=1"><img class="equation_image"'
        r' data-equation-content="\sqrt{x}" src="/equation_images/x">'
    )
    whole = qti(item("true_false", text, options("r", "True", "False"), pays(equal("r", "False"))))
    with ZipFile(packed := BytesIO(), "w") as archive:
        archive.writestr("imsmanifest.xml", "<manifest/>")
        archive.writestr("g1/assessment_qti.xml", whole)
        archive.writestr("non_cc_assessments/g1.xml.qti", whole)
        archive.writestr("web_resources/My files/a.png", picture())
    (imported,) = import_all(tmp_path, packed.getvalue(), name="course.imscc")
    assert r"$\sqrt{x}$" in imported.text and "](pictures/a-" in imported.text
    assert imported.share("false") == 1 and not imported.lost


GIFT = r"""// A comment
$CATEGORY: $course$/top/Soils

::Range::Unit weight? {#17..21}

::Near::Modulus? {#=30:1 =%50%30:6#Rough}

Water is {~heavier =lighter} than sand.

::Ticks::Fine? {~%50%clay ~%50%silt ~%-100%gravel}

::Signs::Which has a \{ and a \: in it? {=a \= b ~a \~ b#No}

::Truth::Peat is stiff.{F#It is soft.}

::Pairs::Match. {=Clay -> fine =Gravel -> coarse}

::Broken::Unclosed {=a

::Word::Mineral? {=quartz =%25%sand}
"""


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_gift(tmp_path, encoding):
    content = GIFT.replace("\n", "\r\n").encode(encoding)
    span, near, inline, ticks, signs, truth, pairs, broken, word = import_all(
        tmp_path, content, name="bank.txt"
    )
    assert [span.share(typed) for typed in (17, 21, 21.1)] == [1, 1, 0] and span.template.topic == "Soils"
    assert [near.share(typed) for typed in (31, 36, 37)] == [1, 0.5, 0]
    assert "Water is [[answer]] than sand." in inline.text and inline.share("lighter") == 1
    assert ticks.share("clay, silt") == signs.share("a = b") == pairs.share("fine", "coarse") == 1
    assert "It is soft." in truth.marked("true")[0].slip and truth.share("false") == 1
    assert broken.codes == ["incomplete"] and word.share("sand") == 0.25
