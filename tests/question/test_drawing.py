import pytest

from quizgen import QuizgenError, between, one_of, template
from quizgen.question.blocks import Paragraph
from quizgen.question.loading.bank import load_bank
from quizgen.question.runs.sampling import draw
from quizgen.question.template import lay_out
from tests.samples.tools import BANK


@template("pair", title="Pair")
def pair(q):
    low = q.given("low", between(0.1, 0.9, step=0.1), "m")
    high = q.given("high", between(0.1, 0.9, step=0.1), "m")
    q.given("site", one_of("*quay*", "dam"))
    q.given("loads", [1, 2], "kN")
    q.require(low < high, "in order")
    q.text(r"At the {{ site }}, {{ low }} and $\frac{{{ high }}}{2}$.")
    q.answer("gap", abs(high - low) + 1, "m", marks=1)


def inputs(seed, **fixed):
    return {name: each.value for name, each in draw(pair, seed, fixed).variant.inputs.items()}


def test_draws_lie_on_the_grid_and_meet_the_requirements():
    drawn = [inputs(seed) for seed in range(300)]
    assert {each["low"] for each in drawn} == {0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8}
    assert all(each["low"] < each["high"] for each in drawn)


def test_a_seed_gives_the_same_inputs_in_every_release():
    assert inputs(1) == {"low": 0.2, "high": 0.4, "site": "*quay*", "loads": (1.0, 2.0)}


def test_a_fixed_input_keeps_the_requirements_where_it_can_and_warns_where_it_cannot():
    assert {inputs(seed, low=0.8)["high"] for seed in range(20)} == {0.9}
    assert draw(pair, 0, {"low": 0.8}).warnings == ()
    for fixed in ({"low": 7}, {"low": 7, "high": 1, "site": "dam"}):
        drawn = draw(pair, 0, fixed)
        assert drawn.variant.inputs["low"].value == 7
        assert "in order" in drawn.warnings[0]


@pytest.mark.parametrize(
    ("fixed", "message"),
    [
        ({"lwo": 1}, "Did you mean 'low'"),
        ({"low": "1 m"}, "takes a number"),
        ({"low": float("nan")}, "takes a number"),
        ({"low": True}, "takes a number"),
        ({"loads": 3}, "takes a list"),
        ({"site": 3}, "takes words"),
    ],
)
def test_bad_fixed_inputs(fixed, message):
    with pytest.raises(QuizgenError, match=message):
        draw(pair, 0, fixed)


def test_values_have_units_in_prose_none_in_maths_and_are_never_markup():
    first = lay_out(pair, draw(pair, 0, {"low": 0.3, "high": 0.5, "site": "*quay*"}).variant)[0]
    assert isinstance(first, Paragraph)
    assert first.text.markdown() == "At the \\*quay\\*, 0.3\xa0m and $\\frac{{0.5}}{2}$."


def test_labels():
    @template("parts", title="Parts")
    def parts(q):
        q.part("One item.")
        q.answer("a", 1, marks=1)
        q.part("An item, then subparts.")
        q.answer("b", 1, marks=1)
        q.subpart("One item.")
        q.prose("c", {"Point": 1})
        q.subpart("Two items.")
        q.answer("d", 1, marks=1)
        q.choice("e", True, marks=1)

    assert [item.label for item in draw(parts, 0).variant.items] == [
        "(a)", "(b)(i)", "(b)(ii)", "(b)(iii)(1)", "(b)(iii)(2)",
    ]  # fmt: skip
    assert draw(pair, 0).variant.items[0].label == ""


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("q.answer('x', 1 / 0, marks=1)", "ZeroDivisionError"),
        ("q.answer('x', float('nan'), marks=1)", "not a finite number"),
        ("q.answer('x', 0, 'm', marks=1)", "needs a tolerance such as '0.01 m'"),
        ("q.answer('first', 1, marks=1)", "two items are named"),
        ("q.answer('x', 1, marks=1, chart=True, tolerance='15%')", "the most is 10%"),
        ("q.text('It is {{ first }}.')", "is an answer"),
        ("q.text('{{ frist }}')", "Did you mean 'first'"),
        ("q.choice('x', 'perhaps', marks=1)", "not an option"),
        ("q.choice('x', True, marks=1, judges='y')", "not an earlier answer"),
        ("q.require(False)", "no draw in"),
        ("q.text('unclosed", "unterminated"),
    ],
)
def test_a_fault_names_its_file_and_line(tmp_path, line, message):
    source = "from quizgen import template\n@template('mine', title='Mine')\ndef mine(q):\n"
    (tmp_path / "mine.py").write_text(f"{source}    q.answer('first', 2, marks=1)\n    {line}\n")
    with pytest.raises(QuizgenError, match=message) as caught:
        mine = load_bank([tmp_path]).template("mine")
        lay_out(mine, draw(mine, 7).variant)
    assert "mine.py, line 5" in str(caught.value)
    assert "seed 7" in str(caught.value) or message == "unterminated"


def test_a_folder_adds_templates_and_refuses_two_of_one_name(tmp_path):
    assert load_bank([BANK]).own == {"box", "chart", "value"}
    (tmp_path / "copy.py").write_bytes((BANK / "shapes.py").read_bytes())
    with pytest.raises(QuizgenError, match="also names a template"):
        load_bank([BANK, tmp_path])
    with pytest.raises(QuizgenError, match="no such folder"):
        load_bank([tmp_path / "missing"])


def test_an_installed_package_adds_templates_by_entry_point(tmp_path, monkeypatch):
    (tmp_path / "shape_bank.py").write_bytes((BANK / "shapes.py").read_bytes())
    info = tmp_path / "shape_bank-1.0.dist-info"
    info.mkdir()
    (info / "METADATA").write_text("Name: shape-bank\nVersion: 1.0\n")
    (info / "entry_points.txt").write_text("[quizgen.banks]\nshapes = shape_bank\n")
    monkeypatch.syspath_prepend(tmp_path)
    assert load_bank().template("box").title == "A box"
