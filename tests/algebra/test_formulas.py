"""A formula with units: its value, its working, the errors carried through it, and what is refused."""

import math

import pytest

from quizgen import Slip, between, template
from quizgen.algebra.evaluation import function_of
from quizgen.algebra.formula import compiled
from quizgen.algebra.tree import Binary, FormulaError, Name
from quizgen.errors import TemplateError
from quizgen.practice.exercise import Exercise
from quizgen.question.blocks import Box, in_order
from quizgen.question.runs.sampling import draw
from quizgen.render.terminal.plain import text_plain

GIVEN = {
    "F": (12, "kN"), "A": (300, "mm^2"), "L": (2, "m"), "d": (20, "mm"), "phi": (30, "deg"), "w": (25, "%"),
    "e": (0.6, ""), "fc": (25_000, "kPa"), "N": (60, "rpm"), "f": (50, "Hz"), "T": (20, "degC"),
    "dT": (10, "degC"), "c": (4.2, "kJ/(kg K)"), "n": (15, "blows"), "price": (3, "£/m"), "t": (6, "months"),
}  # fmt: skip
UNITS = {name: unit for name, (_, unit) in GIVEN.items()}
VALUES = {name: value for name, (value, _) in GIVEN.items()}


@pytest.mark.parametrize(
    ("formula", "unit", "value"),
    [
        ("F/A", "MPa", 40),
        ("F*L", "kNm", 24),
        ("L + d", "mm", 2020),
        ("-L**2 + 2^3^2*A", "m^2", -4 + 512 * 300e-6),
        ("sqrt(A)", "mm", math.sqrt(300)),
        ("(A*L)^(1/3)", "mm", 600_000 ** (1 / 3)),
        ("tan(45° + phi/2)^2", "", 3),
        ("tan(pi/4 + phi/2)^2", "", 3),
        ("atan(d/L)", "deg", math.degrees(math.atan(0.01))),
        ("d/L", "deg", math.degrees(0.01)),
        ("d/L", "%", 1),
        ("L*phi", "m", math.pi / 3),
        ("(1 - phi/90°)^2", "", 4 / 9),
        ("phi - sin(phi)", "rad", math.pi / 6 - 0.5),
        ("F/(1 + w)", "kN", 9.6),
        ("w - 5%", "%", 20),
        ("e/(1 + e)", "%", 37.5),
        ("ln(exp(2)) + log10(L/d)", "", 4),
        ("4700*sqrt(fc[MPa])", "MPa", 23_500),
        ("0.5*w[%]", "%", 12.5),
        ("0.01*w[%]*F", "N", 3000),
        ("max(L - 3[m], 0) + min(L, d)", "m", 0.02),
        ("ceil(0.3[m]/0.1[m]) + floor(0.3/0.1)", "", 6),
        ("L - 2000[mm]", "m", 0),
        ("N*L", "m/s", 4 * math.pi),
        ("2*pi*f", "rad/s", 100 * math.pi),
        ("c*dT*2[kg]", "kJ", 84),
        ("c*(T + 273.15[K])", "kJ/kg", 4.2 * 293.15),
        ("n/L", "blows/m", 7.5),
        ("price*d", "£", 0.06),
        ("L^2/t", "m^2/yr", 8),
        ("sqrt(4[EUR^2]) + 1[EUR]", "EUR", 3),
        ("mean(L, d, 10[mm]) + median(L, d, 1[m])", "mm", 2030 / 3 + 1000),
        ("sd(L, 4[m], 600[cm])", "m", 2),
        ("round(2.5) + round(-0.49) + round(0.145*100)", "", 18),
        ("mod(17, 5) + mod(-1, 5) + mod(0.3, 0.1)", "", 6),
        ("factorial(5) + binomial(52, 5)", "", 120 + 2_598_960),
        ("normal_cdf(1.959963984540054)", "%", 97.5),
        ("normal_quantile(97.5%)", "", 1.959963984540054),
        ("t_cdf(1, 1)", "", 0.75),
        ("round(1000*t_quantile(0.95, 18))", "", 1734),
    ],
)
def test_values(formula, unit, value):
    assert compiled(formula, UNITS, unit).function(VALUES) == pytest.approx(value, rel=1e-12, abs=0)


@pytest.mark.parametrize(
    ("formula", "unit", "message"),
    [
        ("F/d", "MPa", "in units of N/m, which is the wrong dimension"),
        ("F/A", "", "wrong dimension"),
        ("n", "", "wrong dimension"),
        ("L + 2", "m", r"as in 2\[m\]"),
        ("ln(L)", "", "takes a pure number"),
        ("L^e", "m", "must be a fixed number"),
        ("L[kPa]", "", "cannot be taken in kPa"),
        ("log(e)", "", "Write ln or log10"),
        ("F/area", "MPa", "'area' is not an earlier name"),
        ("F/L d", "MPa", "Add brackets"),
        ("tan(45 + phi/2)", "", "Write 45°"),
        ("90 - atan(e)", "deg", "Write 90°"),
        ("sin(30)", "", "Write 30°"),
        ("sin(phi*pi/180)", "", "leave out the 180"),
        ("27 + 0.3*e", "deg", "not an angle"),
        ("phi/2", "", "comes to an angle"),
        ("w/100", "", "leave out the 100"),
        ("100*d/L", "%", "leave out the 100"),
        ("w - 10", "%", "Write 10%"),
        ("2*pi*N/60", "rad/s", "already 2π"),
        ("f", "rad/s", "counts cycles"),
        ("c*T", "kJ/kg", "temperature or a difference"),
        ("T", "K", "temperature or a difference"),
        ("F.real", "kN", "no meaning"),
        ("", "", "ends too soon"),
    ],
)
def test_refusals(formula, unit, message):
    with pytest.raises(FormulaError, match=message):
        compiled(formula, UNITS, unit)


@pytest.mark.parametrize(
    ("condition", "holds"),
    [
        ("L > 100*d", False),
        ("L >= 100*d", True),
        ("0 < d < L", True),
        ("L < d or phi == 30° and w < 1", True),
    ],
)
def test_conditions(condition, holds):
    assert bool(compiled(condition, UNITS, None).function(VALUES)) == holds


def exercise(write, seed=0):
    return Exercise(template("t", title="T")(write), seed)


def workings(write):
    boxes = (block for _, block in in_order(exercise(write).blocks) if isinstance(block, Box))
    return {box.name: "".join(text_plain(box.working).split()) for box in boxes}


def tie(q):
    q.given("F", 12, "kN")
    q.given("diameter", 20, "mm", symbol="d")
    q.given("L", 2, "m")
    q.let("A", "pi*diameter^2/4", "mm^2")
    slips = {"Radius.": Slip("F/(pi*diameter^2)", 0.5), "Not squared.": "F[N]/diameter[mm]"}
    stress = q.answer("stress", "F/A", "MPa", marks=2, symbol="sigma", slips=slips, working="Axial.")
    q.let("force", stress * 0.1, "kN")
    q.answer("delta", "stress*L/200[GPa]", "mm", marks=1, also={"Roughly": "stress*L/210[GPa]"})
    q.answer("twice", "2*force", "N", marks=1)
    q.printed("shown", "stress", "MPa", figures=2)
    q.answer("load", "shown*A", "kN", marks=1)


def test_the_working_gives_symbols_then_numbers_then_the_result():
    found = workings(tie)
    assert found["stress"].startswith("Axial.A=")
    assert "(20mm)²" in found["stress"]
    assert found["stress"].endswith("=314.2mm²σ=F/A=(12kN)/(314.2mm²)=38.20MPa")
    assert found["load"].startswith("load=")


def test_an_intermediate_value_is_shown_once_and_before_its_first_use():
    def write(q):
        q.given("B", 3, "m")
        q.let("b", "B - 1[m]", "m")
        q.let("x", "b/2", "m")
        q.let("A", "b*B", "m^2")
        q.answer("V", "A*x", "m^3", marks=1)
        q.answer("W", "A*b", "m^3", marks=1)

    found = workings(write)
    assert found["V"].index("b=B") < found["V"].index("A=b") < found["V"].index("x=b")
    assert found["V"].count("b=B") == 1
    assert found["W"].startswith("W=")


def test_the_working_brackets_negatives_and_shows_enough_figures():
    def write(q):
        q.given("x", -3, "m")
        q.answer("y", "x^2 - x*1[m]", "m^2", marks=1)
        q.let("a", 1000 / 3, "kPa")
        q.answer("gap", "a - 333.3[kPa]", "Pa", marks=1)

    found = workings(write)
    assert "=(−3m)²−(−3m)×1m=12m²" in found["y"]
    assert "=333.3333kPa−333.3kPa=33.33Pa" in found["gap"]


@pytest.mark.parametrize(
    ("typed", "verdicts"),
    [
        ("38.2|0.382|7640|11.9", "correct correct correct correct"),
        ("38.2|0.364|7.64 kN|11.9", "correct correct correct correct"),
        ("50|0.5|10000|11.9", "wrong carried carried correct"),
        ("9.55|0.0909|1910|3", "slip carried carried wrong"),
        ("600|||", "slip blank blank blank"),
    ],
)
def test_errors_are_carried_through_formulas(typed, verdicts):
    marks = exercise(tie).mark(dict(zip(("stress", "delta", "twice", "load"), typed.split("|"), strict=True)))
    assert [mark.verdict for mark in marks.values()] == verdicts.split()


def test_a_requirement_can_be_a_formula():
    @template("t", title="T")
    def write(q):
        q.given("d", between(100, 900, step=1), "mm")
        q.require("d > 0.7[m]")
        q.answer("r", "d/2", "m", marks=1)

    assert min(draw(write, seed).variant.inputs["d"].value for seed in range(30)) > 700


def test_a_void_ratio_is_never_taken_for_the_constant():
    def write(q):
        q.answer("n", "e/(1 + e)", marks=1)
        q.given("e", 0.6)

    with pytest.raises(TemplateError, match="Declare 'e' before it"):
        exercise(write)


def test_a_unit_never_runs_into_a_function():
    def write(q):
        q.given("s", 30, "mm")
        q.given("a", 20, "deg")
        q.answer("x", "s*exp(1 + 2 + 3/4 - 5)", "mm", marks=1)
        q.answer("y", "s*sin(a)*cos(a)", "mm", marks=1)

    found = workings(write)
    assert "=30mm×exp(" in found["x"]
    assert "=ssinacosa=30mm×sin20°cos20°" in found["y"]


def test_counting_and_statistics_print_as_they_are_written_by_hand():
    def write(q):
        q.given("n", 4)
        q.answer("x", "2*factorial(n - 1)*normal_cdf(n)/sd(n, 2)", marks=1)
        q.answer("y", "binomial(n, 2)*t_quantile(0.95, n) + t_cdf(1, n)", marks=1)

    found = workings(write)
    assert "(n−1)!Φ(n)" in found["x"]
    assert "sd(4,2)" in found["x"]
    assert "P(T_4≤1)" in found["y"]


@pytest.mark.parametrize("formula", ["factorial(2.5)", "factorial(1e9)", "normal_quantile(1)", "t_cdf(1, 0)"])
def test_a_count_or_a_chance_that_cannot_be_has_no_value(formula):
    with pytest.raises(TemplateError, match="no finite value"):
        exercise(lambda q: q.answer("x", formula, marks=1))


def test_a_tree_deeper_than_python_nests_brackets_is_evaluated():
    tree = Name("x")
    for _ in range(250):
        tree = Binary("+", tree, Name("x"))
    assert function_of(tree, {})({"x": 2}) == 502


def test_a_name_is_never_compiled_as_code():
    name = "x'] + 1/0 #"
    assert function_of(Name(name), {})({name: 3}) == 3
