"""Moodle's questions keep their keys, their bands and their part marks."""

import math
import random
import re

import pytest

from quizgen.question.runs.sampling import draw
from tests.importing.banks import (
    answer,
    attached,
    calculated,
    formulas,
    import_all,
    import_one,
    part,
    picture,
    question,
    quiz,
    rows,
    tags,
)
from tests.samples.tools import ok


@pytest.mark.parametrize(
    ("formula", "key"),
    [
        ("log({a})", math.log(7.5)),
        ("LOG({a}, 2) + log10({b}*{b})", math.log2(7.5) + math.log10(6.25)),
        ("-{a}**2", -56.25),
        ("{b}**2", 6.25),
        ("2**3**2/{a}", 512 / 7.5),
        ("{a} % 4", 3),
        ("-{a} % {b}", -1),
        ("fmod(-{a}, 2)", -1.5),
        ("round({b})", -3),
        ("round({a}/7, 2)", 1.07),
        ("{a} > 5 && {b} > 0 ? 1 : {a} > 7 ? 2 : 3", 2),
        ("({a} > {b})*4", 4),
        ("sin({a}) + cos(30)", math.sin(7.5) + math.cos(30)),
        ("tan(deg2rad({a}))", math.tan(math.radians(7.5))),
        ("rad2deg(atan2({b}, {a}))", math.degrees(math.atan2(-2.5, 7.5))),
        ("{a} - -{b}/(2/{a})", 7.5 - 2.5 * 7.5 / 2),
        ("asinh({a})*expm1({b})", math.asinh(7.5) * math.expm1(-2.5)),
    ],
)
def test_a_formula_is_read_by_moodles_rules(tmp_path, formula, key):
    imported = import_one(tmp_path, calculated(formula, a=[7.5, 9], b=[-2.5, 4]))
    fixed = {
        name: value for name, value in {"a": 7.5, "b": -2.5}.items() if name in imported.variant().inputs
    }
    assert imported.keys(**fixed) == [pytest.approx(key)]


def test_random_formulas_keep_the_value_that_python_gives_them(tmp_path):
    chance = random.Random(4)

    def formula(depth):
        if not depth:
            return chance.choice(["{a}", "{b}", "3", "0.7", "-{a}"])
        form = chance.choice(
            ["({} + {})", "{} - {}", "{}*{}", "{}/({}**2 + 1)", "-({})*{}", "sin({})/2/{}", "max({}, {})"]
        )
        return form.format(formula(depth - 1), f"({formula(depth - 1)})")

    written = [formula(3) for _ in range(60)]
    bank = quiz(
        *(calculated(text, 0.1, 2, f"F{n}", a=[1.3, 2], b=[-4.1, 5]) for n, text in enumerate(written))
    )
    compared = 0
    for text, imported in zip(written, import_all(tmp_path, bank), strict=True):
        try:
            key = eval(text.format(a="(1.3)", b="(-4.1)"), {"sin": math.sin})
        except ZeroDivisionError:
            continue
        assert imported.keys(a=1.3, b=-4.1) == [pytest.approx(key, abs=1e-9)], text
        compared += 1
    assert compared > 50


@pytest.mark.parametrize(
    ("formula", "code"),
    [
        ("{a}^2", "caret"),
        ("ln({a})", "unknown_function"),
        ("{a}*{missing}", "unknown_name"),
        ("__import__('os').getcwd()", "unknown_function"),
        ("{a}*(2", "bad_formula"),
        ("(" * 200 + "{a}" + ")" * 200, "too_large"),
        ("sqrt(-{a})", "no_rows"),
        # In binary, 0.3/0.1 is just under 3. Moodle floors it to 2, and quizgen to 3.
        ("floor({a}/0.1)", "other_key"),
    ],
)
def test_a_formula_that_cannot_be_kept_leaves_out_its_question_alone(tmp_path, formula, code):
    bad, good = import_all(
        tmp_path, quiz(calculated(formula, a=[0.3, 2]), calculated("2*{a}", name="Good", a=[4]))
    )
    assert (bad.stem, bad.codes) == (None, [code])
    assert good.keys() == [8]


@pytest.mark.parametrize(
    ("kind", "tolerance", "inside", "outside"),
    [
        (1, 0.1, [180, 220], [179.9, 220.1]),
        (2, 3, [197, 203], [196.9, 203.1]),
        (3, 0.25, [160, 250], [159.9, 250.1]),
    ],
)
def test_each_kind_of_tolerance_keeps_its_ends(tmp_path, kind, tolerance, inside, outside):
    imported = import_one(tmp_path, calculated("{a}*50", tolerance, kind, a=[4, 9]))
    assert [imported.share(typed, a=4) == 1 for typed in inside + outside] == [True, True, False, False]


def test_no_tolerance_asks_for_as_many_figures_as_moodle_does(tmp_path):
    third, tenths = import_all(
        tmp_path, quiz(calculated("{a}/3", 0, a=[1, 2]), calculated("{a}*3", 0, name="B", a=[0.1]))
    )
    assert [third.share(typed, a=1) == 1 for typed in ("0.333333333333333", "0.3333333333")] == [True, False]
    assert (third.codes, third.faults()) == (["no_tolerance"], [])
    assert (tenths.share("0.3"), tenths.codes) == (1, [])


def test_a_relative_band_is_kept_where_one_row_has_a_key_of_zero(tmp_path):
    imported = import_one(tmp_path, calculated("{a} - 5", 0.1, a=[5, 25]))
    assert [imported.share(typed, a=5) for typed in (0, 0.01)] == [1, 0]
    assert [imported.share(typed, a=25) for typed in (22, 22.1)] == [1, 0]
    assert not imported.faults()


def test_only_stored_rows_are_drawn_and_few_of_them_pass_the_check(tmp_path):
    imported = import_one(tmp_path, calculated("{a}/{b}", a=[1, 1, 8, 6, 99], b=[2, 4, 5, 0]))
    drawn = {
        tuple(draw(imported.template, seed).variant.inputs[name].value for name in "ab") for seed in range(30)
    }
    assert drawn == {(1, 2), (1, 4), (8, 5)}
    assert imported.codes == ["rows_dropped"] and "99" not in imported.text
    assert not imported.faults()


def test_a_shared_wildcard_takes_the_first_questions_values(tmp_path):
    def shared(name, values):
        return question(
            "calculatedsimple", "{v}", answer("3*{v}", tolerance=0.01), rows("shared", v=values), name=name
        )

    _, second = import_all(tmp_path, quiz(shared("One", [2]), shared("Two", [70])))
    assert (second.keys(), second.codes) == ([6], ["shared_values"])


def test_part_marks_become_slips_with_their_own_bands(tmp_path):
    answers = [
        answer(80, tolerance=1),
        answer(80, 40, tolerance=9, feedback="Rough."),
        answer(20, 25, tolerance=1),
    ]
    imported = import_one(tmp_path, question("numerical", "How much?", *answers))
    assert [imported.share(typed) for typed in (81, 71, 89, 89.5, 21, 23)] == [1, 0.4, 0.4, 0, 0.25, 0]
    assert imported.marked(85)[0].slip == "Rough."
    assert not imported.lost and not imported.faults()


def test_several_right_numbers_keep_their_different_bands(tmp_path):
    imported = import_one(
        tmp_path, question("numerical", "A root?", answer(4, tolerance=0), answer(-9, tolerance=2))
    )
    assert [imported.share(typed) for typed in (4, 4.05, -7, -11, -11.1)] == [1, 0, 1, 1, 0]


def test_a_key_behind_a_wider_answer_for_fewer_marks_is_refused(tmp_path):
    source = question("numerical", "How much?", answer(10, 50, tolerance=5), answer(10, tolerance=1))
    assert import_one(tmp_path, source).codes == ["hidden_key"]


def test_a_graded_unit_is_required_and_converted(tmp_path):
    units = "".join(
        f"<unit>{tags(multiplier=size, unit_name=name)}</unit>" for name, size in (("kPa", 1), ("Pa", 1000))
    )
    key = answer("{a}*100", tolerance=0.01)
    source = question(
        "calculated",
        "{a}",
        key,
        rows(a=[3, 4]),
        f"<units>{units}</units>",
        tags(unitgradingtype=1, unitpenalty=0.5),
    )
    imported = import_one(tmp_path, source)
    assert [imported.share(typed, a=3) == 1 for typed in ("300 kPa", "300000 Pa", "300")] == [
        True,
        True,
        False,
    ]


def test_cloze_gaps_keep_their_weights_and_each_slip_is_charged(tmp_path):
    text = (
        "{2:NM:=5:0.1~%50%10:0.1} m, {1:NM:=7:0.1~%50%14:0.1} s, {1:MC:sand~=clay~%50%silt}"
        " {2:SAC:=kN~%50%N#Small.} {2:MR:=a1~=b1~c1}"
    )
    imported = import_one(tmp_path, question("cloze", text))
    assert imported.share("500 cm", 7, "clay", "kN", "a1, b1") == 1
    assert [mark.marks for mark in imported.marked(10, 14, "silt", "N", "a1, c1")] == [1, 0.5, 0.5, 1, 0]
    assert imported.marked(5, 7, "clay", "KN")[3].verdict == "wrong"
    assert not imported.faults()


def test_a_comma_in_a_key_is_never_guessed(tmp_path):
    source = question("cloze", "{:NUMERICAL:=1,250:0,5}")
    assert import_one(tmp_path, source).codes == ["comma"]
    assert [import_one(tmp_path, source, "--decimal-mark", mark).keys() for mark in ",."] == [[1.25], [1250]]


def test_a_choice_keeps_every_right_option_and_its_part_marks(tmp_path):
    options = [answer("one"), answer("two"), answer("half", 50, feedback="Nearly."), answer("none", -25)]
    imported = import_one(tmp_path, question("multichoice", "Which?", *options))
    assert [imported.share(typed) for typed in ("one", "two", "half", "none")] == [1, 1, 0.5, 0]
    assert imported.codes == ["negative"] and not imported.faults()


def test_options_that_print_alike_in_a_row_drop_that_row(tmp_path):
    options = [answer("{={a}*2}", correctanswerlength=3), answer("{={a}*{a}}", 0, correctanswerlength=3)]
    imported = import_one(tmp_path, question("calculatedmulti", "Twice {a}?", *options, rows(a=[2, 5, 6])))
    assert imported.codes == ["rows_dropped"]
    assert imported.variant(a=5).items[0].choice == "10.0"


def test_matching_truth_words_and_essays(tmp_path):
    pairs = "".join(
        f"<subquestion><text>{stem}</text>{tags(answer=option)}</subquestion>"
        for stem, option in (("Clay", "fine"), ("Silt", "fine"), ("Gravel", "coarse"), ("", "organic"))
    )
    matching, truth, word, essay, other = import_all(
        tmp_path,
        quiz(
            question("matching", "Match.", pairs),
            question("truefalse", "Peat is stiff.", answer("false"), answer("true", 0)),
            question(
                "shortanswer", "Name it.", answer("*slip*", 0), answer("heave, or boiling"), answer("a slip")
            ),
            question("essay", "Discuss.", tags(defaultgrade=6, graderinfo="Look for drainage.")),
            question("ddmarker", "Drag."),
        ),
    )
    assert matching.share("fine", "fine", "organic") == pytest.approx(0.667)
    assert (truth.share("false"), truth.share("true")) == (1, 0)
    assert word.variant().items[0].accepted == ("heave, or boiling",)
    assert essay.variant().marks == 6 and "@crib\n  Look for drainage." in essay.text
    assert (other.stem, other.codes) == (None, ["unsupported"])


def test_missing_words_offer_their_own_group(tmp_path):
    listed = (("fine", 1), ("wet", 2), ("coarse", 1), ("dry", 2))
    words = "".join(f"<selectoption><text>{word}</text>{tags(group=n)}</selectoption>" for word, n in listed)
    imported = import_one(tmp_path, question("gapselect", "Sand is [[3]] and [[2]].", words))
    assert [box.options for box in imported.variant().items] == [("fine", "coarse"), ("wet", "dry")]
    assert (imported.share("coarse", "wet"), imported.share("fine", "wet")) == (1, 0.5)


def test_formulas_ranges_lists_and_loops(tmp_path):
    variables = 'name = pick(i, "thin", "thick"); E = m[1]; t = 0; for (k:[1:4]) { t = t + k*L; } # sum\n'
    random_values = 'L = {2:4:0.5}; i = {0, 1}; m = {["oak", 11], ["ash", 12]};'
    imported = import_one(
        tmp_path,
        formulas(
            "A {name} {m[0]} beam, {L}, {E}", random_values, part("t*E + fmod(-L, 3)"), variables=variables
        ),
    )
    assert "@input L = 2 to 3.5 step 0.5" in imported.text
    assert imported.keys(L=2.5, m_0="ash") == [pytest.approx(15 * 12 + 0.5)]
    assert "@input name = thin or thick" in imported.text
    assert not imported.faults()


def test_an_endless_loop_is_refused(tmp_path):
    variables = "x = a; for (i:[0:900]) for (j:[0:900]) x = x*x + x;"
    assert import_one(tmp_path, formulas("{a}", "a = {1, 2};", part("x"), variables=variables)).codes == [
        "too_large"
    ]


def test_a_later_formula_uses_the_earlier_answer_so_that_errors_are_carried(tmp_path):
    parts = part("b*d"), part("24*b*L*d"), part("b*d")
    imported = import_one(tmp_path, formulas("{b} {d} {L}", "b = {2, 3}; d = {5, 7}; L = {11, 13};", *parts))
    inputs = {"b": 2, "d": 5, "L": 11}
    assert imported.keys(**inputs) == [10, 2640, 10]
    marks = imported.marked(17.3, 24 * 17.3 * 11, 17.3, **inputs)
    assert [mark.marks for mark in marks] == [0, 1, 0] and marks[1].verdict == "carried"


@pytest.mark.parametrize(
    ("criterion", "shares"),
    [
        ("_err < 1", [1, 1, 0, 0, 0]),
        ("_err <= 1", [1, 1, 1, 0, 0]),
        ("max(_err < 0.1, 0.5*(_err < 2))", [1, 0.5, 0.5, 0, 0]),
        ("_0 == 12 || _0 % 9 == 0", [1, 0, 0, 1, 0]),
    ],
)
def test_a_grading_criterion_decides_which_answers_are_right(tmp_path, criterion, shares):
    imported = import_one(tmp_path, formulas("Give it.", "", part("12", criterion)))
    assert [imported.share(typed) for typed in (12, 12.6, 13, 27, 41)] == shares


def test_an_algebraic_answer_takes_the_caret_for_a_power(tmp_path):
    key = part('"n x^2"', "_err < 0.001", answertype=1000, vars1="x = {1:9};")
    imported = import_one(tmp_path, formulas("{n}", "n = {3, 5};", key))
    assert (imported.share("3*x*x", n=3), imported.share("5x^2", n=3) < 1) == (1, True)


def test_pictures_maths_and_tables_are_kept(tmp_path):
    text = (
        r"<p>It costs $5 or $6 for $x^2$, with \(a &lt; \frac{1}{2}\).</p><img"
        r' src="@@PLUGINFILE@@/f/a%20b.gif?t=1" alt="A beam">'
        '<table><tr><th>z<th>k<sub>0</sub></tr><tr><td colspan="2">m<sup>2</sup> | x</table><img src="https://example.org/a.png">'
    )
    source = question("numerical", text, answer(3), files=attached("a b.gif", picture("gif"), "/f/"))
    imported = import_one(tmp_path, source)
    assert r"It costs \$5 or \$6 for $x^2$, with $a < \frac{1}{2}$." in imported.text
    assert "| z | k₀ |\n| --- | --- |\n| m² \\| x |  |" in imported.text
    (stored,) = (tmp_path / "out" / "pictures").iterdir()
    assert f"![A beam](pictures/{stored.name})" in imported.text and stored.read_bytes().startswith(
        b"\x89PNG"
    )
    assert imported.codes == ["picture_remote"] and not imported.faults()


@pytest.mark.parametrize(
    "line",
    ["@answer x = 1 (9 marks)", "# Title", "(a) first", "Solution", "{{ x }} and [[answer]]",
     "&lt;!-- open", "- [x] ticked", r"C:\temp \(\input{x}\)", "tolerance: 5%",
     "``` fence", "![a](b.png)"],
)  # fmt: skip
def test_a_sources_text_is_only_ever_text(tmp_path, line):
    imported = import_one(
        tmp_path, question("numerical", f"<p>Before</p><p>{line}</p>", answer(3), name="A --> <!-- B")
    )
    assert [(number.label, number.marks) for number in imported.variant().items] == [("", 1)]
    assert not imported.faults()


def test_a_wildcard_that_only_the_key_uses_is_hidden(tmp_path):
    for name, columns in (("Pair", {"h": [3, 4, 7], "lifts": [11, 13, 17]}), ("Lone", {"lifts": [11, 13]})):
        text = "A wall is {h} m high." if "h" in columns else "A wall is built."
        key = answer("{lifts}*2", tolerance=0.01)
        entry = import_one(tmp_path, question("calculated", text, key, rows(**columns), name=name))
        assert entry.codes == ["unshown"] and not entry.faults() and not entry.notes
        variant = entry.variant()
        assert variant.inputs["lifts"].hidden and entry.keys() == [2 * variant.inputs["lifts"].value]


@pytest.mark.parametrize("most", [200, 1], ids=["checked", "screened"])
def test_the_report_says_which_questions_fail_the_check(tmp_path, monkeypatch, most):
    monkeypatch.setattr("quizgen.importing.run._MOST_CHECKED", most)
    unprintable = question("numerical", "Count the \U00013000.", answer(3), name="Given")
    (tmp_path / "bank.xml").write_text(quiz(unprintable, calculated("{a}*7", a=[2, 3])), "utf-8")
    report = ok("import", tmp_path / "bank.xml", "--out", tmp_path / "out").stdout
    assert "given.md\n  It fails the check" in report and "No font has" in report
    assert "1 fails the check" in report


@pytest.mark.parametrize(
    ("right", "wrong", "kept"),
    [
        ("4<br>8<br>", "<p>4 8</p>", "4\n8"),
        ("<pre>a\n  b</pre>", "<pre>a\nb</pre>", "a\n  b"),
        ("if (wet) {<br>\n&nbsp; pump();<br>}", "pump();", "if (wet) {\n  pump();\n}"),
    ],
)
def test_options_keep_their_lines(tmp_path, right, wrong, kept):
    options = (answer(right), answer(wrong, 0), tags(shuffleanswers=1))
    entry = import_one(tmp_path, question("multichoice", "Which?", *options))
    label = re.search(rf"(Option \d):\n\n```\n{re.escape(kept)}\n```", entry.text)[1]
    assert "shuffle" not in entry.text
    assert f"[x] {label}" in entry.text and entry.codes == ["options_in_text"] and not entry.faults()


def test_an_option_of_two_sentences_stays_an_option(tmp_path):
    options = (answer("<p>It drains.</p><p>It settles.</p>"), answer("It swells.<br>", 0))
    entry = import_one(tmp_path, question("multichoice", "Which?", *options))
    assert "[x] It drains. It settles." in entry.text and not entry.lost


def test_a_row_in_which_options_of_several_lines_are_the_same_is_dropped(tmp_path):
    options = (answer("{a}<br>{=2*{a}}"), answer("{a}<br>{={a}*{a}}", 0), rows(a=[2, 3, 4]))
    entry = import_one(tmp_path, question("calculatedmulti", "Double {a}.", *options))
    assert entry.codes == ["options_in_text", "rows_dropped"] and "a = 3 or 4" in entry.text


def test_copies_of_an_option_to_tick_earn_their_marks_together(tmp_path):
    options = (answer("Clay", 50), answer("Clay", 50), answer("Sand", -100), tags(single="false"))
    entry = import_one(tmp_path, question("multichoice", "Which?", *options))
    assert entry.codes == ["option_repeated"] and entry.text.count("[x] Clay") == 1


def test_code_with_gaps_stays_code(tmp_path):
    text = '<pre>for z in {1:SA:=depths#Yes~=zs#Yes~a::b}:\n    print("z", {2:NM:=3})</pre>'
    entry = import_one(tmp_path, question("cloze", text))
    assert '```\nfor z in ___1___:\n    print("z", ___2___)\n```' in entry.text
    assert entry.share("zs", 3) == 1 and entry.codes == ["gaps_in_code"] and entry.text.count("Yes") == 1


def test_a_missing_word_with_no_rival_is_printed(tmp_path):
    groups = {"clay": 1, "sand": 1, "slowly": 2}
    words = [f"<selectoption><text>{word}</text>{tags(group=n)}</selectoption>" for word, n in groups.items()]
    texts = ("Wet [[1]] drains [[3]].", "It drains [[3]].", "Wet [[1]] is [[4]].")
    kept, idle, broken = import_all(tmp_path, quiz(*(question("gapselect", text, *words) for text in texts)))
    assert "drains slowly." in kept.text and kept.share("clay") == kept.variant().marks == 1
    assert [*kept.codes, *idle.codes, *broken.codes] == ["one_word", "nothing_to_choose", "no_such_option"]


def test_a_long_formula_is_split_into_steps(tmp_path):
    formula = "+".join(f"{count}*{{a}}/({{b}}+{count})" for count in range(2, 32))
    entry = import_one(tmp_path, calculated(formula, a=[3, 5], b=[7, 9]))
    assert entry.keys(a=3) == [pytest.approx(sum(count * 3 / (7 + count) for count in range(2, 32)))]
