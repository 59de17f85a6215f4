"""Questions with no Python in them."""

import random
import re
from pathlib import Path

import pytest

from quizgen import QuizgenError
from quizgen.authoring.check import check
from quizgen.intake.answer import Answer
from quizgen.marking.judge import mark_question
from quizgen.question.loading.bank import load_bank
from quizgen.question.markdown.reader import markdown_template
from quizgen.question.runs.follower import Follower
from quizgen.question.runs.sampling import draw
from quizgen.question.template import lay_out
from quizgen.render.terminal.question import question_text
from tests.samples.tools import graded, ok, refused

MANUAL = (Path(__file__).parents[2] / "docs/authoring/markdown.md").read_text(encoding="utf-8")
TIE = re.search(r"```markdown\n(.*?)```", MANUAL, re.DOTALL)[1]
HEAD = "# Slab\n@input b [m] = 2 to 9\n@input d [m] = 0.5\nA slab is {{ b }} by {{ d }}.\n"
AREA = "@answer A [m^2] = b*d (2 marks)\n"


def made(source, **fixed):
    template = markdown_template(source, "bank/slab.md")
    variant = draw(template, 1, fixed).variant
    lay_out(template, variant)
    return template, variant


def marked(source, typed, **fixed):
    template, variant = made(source, **fixed)
    answers = {variant.item(name).label: Answer(text) for name, text in typed.items()}
    marks = mark_question(variant, Follower(template, variant), answers)
    pairs = zip(variant.items, marks, strict=True)
    return {item.name: (mark.verdict, mark.marks) for item, mark in pairs if item.name in typed}


def test_the_manuals_example_is_checked_printed_and_marked(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("questions").mkdir()
    Path("questions/tie-bar.md").write_text(TIE, encoding="utf-8")
    Path("questions/README.md").write_text(f"Notes.\n\n```\n{AREA}```\n", encoding="utf-8")
    for line in re.search(r"```sh\n(.*?)```", MANUAL, re.DOTALL)[1].splitlines():
        ok(*line.split()[1:])
    Path("questions/tie-bar.md").unlink()
    assert [each["total"] for each in graded(tmp_path / "exam", None, "exam/key.csv").values()] == [8, 8]


def test_the_starter_passes_check(tmp_path):
    ok("new", "my-tie", "--markdown", "--bank", tmp_path)
    assert "my-tie: ok" in ok("check", "--bank", tmp_path, "--seeds", 40).stdout
    assert "already exists" in refused("new", "my-tie", "--markdown", "--bank", tmp_path)


def test_a_slip_keeps_its_share_and_the_verdict_follows_from_it():
    typed = {"sigma": "79.6", "elastic": "yes", "stretch": "PL/(EA)", "ratio": "Elastic Modulus"}
    assert marked(TIE, typed, F=100, d=20, metal="steel") == {
        "sigma": ("slip", 1),
        "elastic": ("carried", 1),
        "stretch": ("correct", 2),
        "ratio": ("correct", 1),
    }


def test_a_row_keeps_its_values_together():
    rows = {
        tuple(draw(markdown_template(TIE, "tie.md"), seed).variant.inputs[n].value for n in ("metal", "E"))
        for seed in range(20)
    }
    assert rows == {("steel", 210), ("aluminium", 70)}


@pytest.mark.parametrize(("b", "kind", "factor"), [(2, "Narrow", 4), (8, "Wide", 8)])
def test_conditions_pick_a_formula_and_an_option(b, kind, factor):
    source = HEAD + (
        "@input soil = clay\n@answer k = 1 (1 mark)\n  when soil is not clay: 99\n  when b > 5[m]: b/1[m]\n"
        "  when b > 1[m]: b/d\n@choice kind (1 mark)\n- [if k > 6] Wide\n- [if k <= 6] Narrow\n- [ ] Round\n"
    )
    _, variant = made(source, b=b)
    assert (variant.item("k").value, variant.item("kind").choice) == (factor, kind)
    assert variant.item("kind").judges == ("k",)


@pytest.mark.parametrize(
    ("written", "values", "unit"),
    [
        ("x = 1 to 3", {1, 2, 3}, ""),
        ("x = from 0.1 to 0.3 in steps of 0.1 kN/m^2", {0.1, 0.2, 0.3}, "kN/m^2"),
        ("x [°] = −5, 2.5, or 1e2", {-5, 2.5, 100}, "°"),
        ("x = 10 mm or 20 mm", {10, 20}, "mm"),
        ("x [m] = d to 2*d step 0.5", {0.5, 1}, "m"),
        ("x [cm] = d - 1[cm] to d + 1[cm]", {49, 50, 51}, "cm"),
        ("x = 1 to 2 by 0.5", {1, 1.5, 2}, ""),
        ("x = 6.02×10^23 or 2 x 10^(-5)", {6.02e23, 2e-5}, ""),
        ("x = soft to firm clay or dense sand", {"soft to firm clay", "dense sand"}, ""),
    ],
)
def test_inputs_as_people_write_them(written, values, unit):
    template = markdown_template(f"{HEAD}@input {written}\n{AREA}", "slab.md")
    drawn = [draw(template, seed).variant.inputs["x"] for seed in range(30)]
    assert ({each.value for each in drawn}, drawn[0].unit) == (values, unit)


def test_a_fixed_verdict_needs_no_list():
    source = HEAD + "a) One\n@choice c = False (1 mark)\nb) Two\ni) Three\n@choice e = yes (1 mark)"
    assert [(each.label, each.options, each.choice) for each in made(source)[1].items] == [
        ("(a)", ("true", "false"), "false"),
        ("(b)(i)", ("yes", "no"), "yes"),
    ]


def test_no_line_of_a_solution_reaches_the_paper():
    crib = "@crib First,\nmultiply.\n\n  (a) Then stop.\n\n(a) Again.\n@answer B [m] = b (1 mark)\n"
    template, variant = made(HEAD + AREA + crib)
    paper, solved = (question_text(lay_out(template, variant), variant, crib=each) for each in (False, True))
    for words in ("First, multiply.", "Then stop."):
        assert words in solved
        assert words not in paper
    assert "Again." in paper
    assert len(variant.items) == 2


def test_check_speaks_markdown_and_takes_a_plain_number_for_a_constant():
    source = (
        f"{HEAD}@input n = 1 to 99\n{{{{ n }}}}\n@answer t = 1.734 (1 mark)\n@answer h [m] = 3*d (1 mark)\n"
    )
    (finding,) = check(markdown_template(source, "slab.md"), 20).findings
    assert re.fullmatch("A neighbour's 'h' .* declare it 'constant'.", finding.message)


def test_a_choice_shows_a_sample_that_holds_the_right_option():
    wrong = "".join(f"  - [ ] Wrong {n}\n" for n in range(6))
    template = markdown_template(
        f"{HEAD}@choice c (1 mark)\n  show: 3\n  shuffle\n{wrong}  - [x] {{{{ b }}}}", "a.md"
    )
    variants = [draw(template, seed).variant for seed in range(30)]
    for variant in variants:
        assert len((item := variant.item("c")).options) == 3
        assert item.choice == f"{variant.inputs['b'].value}\xa0m"
        assert Follower(template, variant).model["c"].value == item.choice
    assert {each.item("c").options.index(each.item("c").choice) for each in variants} == {0, 1, 2}
    assert len({text for each in variants for text in each.item("c").options if "Wrong" in text}) == 6


def test_a_draw_whose_options_coincide_is_turned_down():
    source = (
        "# T\n@input n = 1 to 3\n@let s = n^2\n@let t = 2*n\n@choice c (1 mark)\n- [x] {{ s }}\n- [ ] {{ t }}"
    )
    template = markdown_template(source, "a.md")
    assert {draw(template, seed).variant.inputs["n"].value for seed in range(20)} == {1, 3}


@pytest.mark.parametrize(("typed", "verdict"), [("0.1*P^6", "correct"), ("cos(60)*20*P^6", "wrong")])
def test_an_expression_takes_degrees_and_per_cent_for_what_they_are(typed, verdict):
    source = "# T\n@input a [deg] = 60\n@input w [%] = 20\n@input n = 7\n"
    source += "@expression F = w*cos(a)*P^(n - 1) (1 mark)\n  P: 1 to 9"
    assert marked(source, {"F": typed})["F"][0] == verdict
    assert made(source)[1].item("F").key() == "0.2*cos(60°)*P^6"


def test_parts_are_lettered_in_order_and_the_ninth_is_no_subpart():
    item = "@answer a{} [m] = b (1 mark)\n".format
    source = HEAD + f"(a) One\n(i) x\n{item(0)}(ii) y\n{item(1)}"
    source += "".join(f"({letter}) Next\n{item(n)}" for n, letter in enumerate("bbdefghi", 3))
    source += f"## Last\n{item(2)}"
    labels = [each.label for each in made(source)[1].items]
    assert labels == ["(a)(i)", "(a)(ii)", *(f"({letter})" for letter in "bcdefghij")]


def test_a_rubric_can_offer_more_than_the_part_is_worth():
    points = "".join(f"  - Point {n}. (1 mark)\n" for n in range(3))
    (item,) = made(f"{HEAD}@prose why (2 marks)\n{points}")[1].items
    assert (item.marks, len(item.rubric), item.earned([0]), item.earned([0, 1, 2])) == (2, 3, 1, 2)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_file_saved_on_windows_reads_the_same(tmp_path, encoding):
    saved = TIE.replace("\n  ", "\n\t").replace("\n", " \r\n")
    (tmp_path / "Tie bar.md").write_bytes(saved.encode(encoding))
    found = draw(load_bank([tmp_path]).template("tie-bar"), 1).variant
    assert found == draw(markdown_template(TIE, "tie-bar.md"), 1).variant


@pytest.mark.parametrize(
    ("more", "line", "said"),
    [
        ("@anwser A = b (1 mark)", 5, "Did you mean 'answer'?"),
        ("@answer A [m^2] = b*d", 5, "needs its marks"),
        ("@answer A = b*d [m^2] (1 mark)", 5, "goes after its name"),
        ("@answer A [kN] = b*d (1 mark)", 5, "wrong dimension"),
        ("@answer A [m^2] = b*depth (1 mark)", 5, "depth"),
        ("@answer A [m^2] = __import__('os') (1 mark)", 5, "in the formula"),
        ("@answer b [m] = d (1 mark)", 5, "already a name, on line 2"),
        (f"{AREA}  tolerence: 5%", 6, "Did you mean 'tolerance'?"),
        (f"{AREA}  slip: b*b", 6, "a formula, a colon and words"),
        (f"{AREA}  slip (150%): b*b: Square.", 6, "share"),
        (f"{AREA}\nSome words,\nand {{{{ width }}}}.", 8, "has no value yet"),
        (f"{AREA}It is {{{{ A }}}}.", 6, "would print"),
        (f"{AREA}@require A > 99[m^2]", 6, "no draw"),
        (f"{AREA}@require A > 3", 6, "in the formula"),
        (f"{AREA}# Again", 6, "given twice"),
        (f"{AREA}@format 2", 6, "Upgrade"),
        (f"{AREA}@data Slabs\n\n{{{{ b }}}}", 8, "same for everyone"),
        ("@input x = 2,5 to 4,5 step 0,5", 5, "a decimal point"),
        ("@input x = 0.5 to 4", 5, "needs a step"),
        ("@input x = 3-6", 5, "a range"),
        ("@input x [m] = 3 mm or 4 mm", 5, "more than one unit"),
        (f"@input x = 9 to 1\n{AREA}", 5, "low"),
        ("@choice c (1 mark)\n- [x] One\n- [x] Two", 5, "@select"),
        ("@choice c (1 mark)\n- One\n- Two", 6, "[x]"),
        ("@choice c (1 mark)\n- [if b > 0[m]] One\n- [if b > 1[m]] Two", 5, "exactly one"),
        ("@prose p\n- A point with no marks", 6, "marks at the end"),
        ("", 1, "asks nothing"),
        ("@input x = between 1 and 5", 5, "a range"),
        ("@input x = $5 to $10", 5, "a range"),
        (f"{AREA}working: Multiply.", 6, "Indent it"),
        (f"{AREA}slip (50%): b*b: Square.", 6, "Indent it"),
        (f"(a) Find it. {AREA}", 5, "Start a new line"),
        (AREA[1:], 5, "Start the line with @"),
        ("@choice c (1 mark)\n\n- [x] One\n- [ ] Two", 7, "Indent the options"),
        (f"{AREA}<!-- It is 12.", 6, "Close the comment"),
        ("@input x = b - d", 5, "use @let"),
        (f"@input x [m] = d to 9*d\n{AREA}", 5, "needs a step"),
        ("@answer A [m] = average(b, d) (1 mark)", 5, "neither a function nor an earlier name"),
        ("@answer A [EUR] = b/d (1 mark)", 5, "multiply by 1[EUR]"),
        ("@answer A = 1/(b[m] - b[m]) (1 mark)", 5, "turn such draws down with @require"),
        (f"{AREA}  tolerance: 0.05", 5, "seed 1: the tolerance '0.05' does not fit"),
        (f"{AREA}  working: Multiply\nthe sides.", 7, "Indent it"),
        (f"{AREA}\n## Solution\nMultiply.", 7, "Write @crib"),
        (f"{AREA}\n**Model answer:**\nMultiply.", 7, "Write @crib"),
        (f"{AREA}@crib\n\nMultiply.", 6, "has no text"),
        ("@choice c (1 mark)\n- [x] {{ b }}\n- [ ] {{ b }}", 5, "two options of 'c' are the same"),
    ],
)
def test_a_fault_names_its_line_and_its_cure(more, line, said):
    with pytest.raises(QuizgenError) as caught:
        made(HEAD + more)
    assert re.match(rf"bank/slab\.md, line {line}\b", str(caught.value))
    assert said in str(caught.value)


def test_mangled_files_give_a_template_or_a_message():
    chance = random.Random(0)
    scraps = [
        *"@#|:=[](){}$,-\n\t 09.",
        "\n  ",
        " to ",
        " or ",
        "1e999",
        "[x] ",
        "<!--",
        "```",
        "٣",
        "é",
        "\0",
    ]
    outcomes = []
    for _ in range(400):
        text = TIE
        for _ in range(chance.randint(1, 3)):
            at = chance.randrange(len(text))
            text = text[:at] + chance.choice(scraps) + text[at + chance.choice((0, 1, 1, 9)) :]
        try:
            outcomes.append(bool(made(text)))
        except QuizgenError as error:
            assert re.match(r"bank/slab\.md, line \d+", str(error)), text
            assert not re.search(r"[A-Z]\w+Error", str(error)), text
            outcomes.append(False)
    assert 40 < sum(outcomes) < 360
