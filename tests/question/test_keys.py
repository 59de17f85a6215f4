"""Small questions that once gave a wrong key or guessed at an answer, each kind with its neighbours.

A case is a question, what a student types, and what must come of it: a verdict, or ``refused`` where
``check`` must fail the question.
"""

import pytest

from quizgen.authoring.check import check
from quizgen.errors import TemplateError
from quizgen.intake.answer import Answer
from quizgen.marking.judge import mark_question
from quizgen.question.markdown.reader import markdown_template
from quizgen.question.runs.follower import Follower
from quizgen.question.runs.sampling import draw
from quizgen.web.read_as import echo


def question(body, inputs=""):
    """A question with these fixed ``inputs``, written as ``p [kPa] = 100; V [m^3] = 1``."""
    given = [each.strip() for each in inputs.split(";") if each.strip()]
    shown = ", ".join("{{ " + each.split()[0] + " }}" for each in given)
    lines = ["# Question", "@fixed", *(f"@input {each}" for each in given), "", f"Data: {shown}.", body, ""]
    return markdown_template("\n".join(lines), "question.md")


def verdict(template, typed, seed=0, decimal_mark=None):
    variant = draw(template, seed).variant
    answers = {variant.items[-1].label: Answer(typed)}
    return mark_question(variant, Follower(template, variant), answers, decimal_mark=decimal_mark)[-1].verdict


GAS = "p [kPa] = 100; V [m^3] = 1; n [mol] = 40; R [J/(mol K)] = 8.314"
AIR = "rho [kg/m^3] = 1; R [J/(kg K)] = 287"
PUMP = "Vd [L] = 0.1; N [rpm] = 1200"
CONE = "q [MPa] = 10; s [kPa] = 100"
SHAFT = "T [N m] = 100; L [m] = 1; G [GPa] = 80; J [mm^4] = 100000"
KEYS = [
    # The offset of a scale
    (GAS, "T [°C] = p*V/(n*R)", "27.5", "refused"),
    (GAS, "T [°F] = p*V/n/R", "81.6", "refused"),
    (GAS, "T [°C level] = p*V/(n*R)", "27.5", "correct"),
    ("T [°C] = 20", "c [m/s] = 20.05*sqrt(T[K])", "343", "refused"),
    ("T [°F] = 68", "c [ft/s] = 49.02*T[°R]^0.5", "1126", "refused"),
    ("T [°C level] = 20", "c [m/s] = 20.05*sqrt(T[K])", "343", "correct"),
    ("T [°F] = 68", "TC [°C] = (T - 32[°F])*5/9", "20", "refused"),
    ("T [°F] = 68", "TC [°C] = (T - 32[°F])/1.8", "20", "refused"),
    ("T [°F level] = 68", "TC [°C] = T", "20", "correct"),
    # A name proves nothing
    (f"{AIR}; T_exchanger [°C] = 100", "p [kPa] = rho*R*T_exchanger", "107", "refused"),
    (f"{AIR}; T_diffuser [°C] = 100", "p [kPa] = T_diffuser*R*rho", "107", "refused"),
    (f"{AIR}; T_riser [°C level] = 100", "p [kPa] = rho*R*T_riser", "107", "correct"),
    # Turns
    (PUMP, "Q [L/min] = Vd*N", "120", "refused"),
    ("f [mm] = 0.2; N [rpm] = 900", "v [mm/min] = f*N", "180", "refused"),
    (PUMP.replace("[L]", "[L/rev]"), "Q [L/min] = Vd*N", "120", "correct"),
    ("v [m/min] = 94.2; D [mm] = 50", "N [rpm] = v/(pi*D)", "600", "refused"),
    ("Q [L/min] = 120; Vd [L] = 0.1", "N [rpm] = Q/Vd", "1200", "refused"),
    ("v [m/min] = 94.2; D [mm] = 50", "N [rpm] = 1[rev]*v/(pi*D)", "600", "correct"),
    # An empirical angle or fraction
    (CONE, "phi [deg] = atan(0.1 + 0.38*log10(q[kPa]/s[kPa]))", "40.7", "correct"),
    (CONE, "phi [deg] = 2*asin(0.05*q[MPa])", "60", "correct"),
    (f"{CONE}; w0 [%] = 30", "w [%] = w0*(s[kPa]/400)^0.5", "15", "correct"),
    # A conversion by hand
    (SHAFT, "theta [deg] = T*L/(G*J)*180/pi", "0.716", "correct"),
    (SHAFT, "theta [deg] = 57.3*T*L/G/J", "0.716", "correct"),
    (SHAFT, "theta [deg] = 360*T*L/(2*pi*G*J)", "0.716", "correct"),
    ("F [kN] = 12; A [mm^2] = 300", "s [MPa] = F*1e3/A", "40", "refused"),
    # Rounding
    ("th [deg] = 40.4", "y [deg] = round(th)", "40", "correct"),
    ("th [deg] = 40.4", "y [deg] = ceil(th/2)", "21", "correct"),
    ("w [%] = 12.7", "y [%] = floor(w)", "12", "correct"),
    # US units
    ("F [lb] = 30; L [ft] = 4", "M [ft lb] = F*L", "120", "correct"),
    ("Q [gpm] = 450; t [min] = 2", "V [gal] = Q*t", "120.3 ft^3", "correct"),
    ("m [slug] = 2; a [ft/s^2] = 9", "F [lbf] = m*a", "18", "correct"),
    ("Q [cfs] = 3; A [ft^2] = 0.25", "v [m/s] = Q/A", "3.66*m/s", "correct"),
    ("q [tsf] = 2", "p [kPa] = q", "191.5", "correct"),
    # A bare angle
    ("th = 30", "y = sin(th)", "0.5", "refused"),
    ("th = 70", "y = 3*cos(th/2)", "2.46", "refused"),
    ("th = 0.5", "y = sin(th)", "0.479", "correct"),
    # A direction
    ("x [m] = -2; y [m] = -2", "th [deg] = atan2(y, x)", "225", "review"),
    ("x [m] = -2; y [m] = -2", "th [deg] = atan2(y, x)\n  direction", "225", "correct"),
    ("x [m] = -2; y [m] = -2", "th [deg] = atan2(y, x)\n  direction", "45", "wrong"),
    ("x [m] = 200; y [m] = 1", "th [deg] = atan2(y, x)\n  direction", "359.8", "correct"),
    ("x [m] = -2; y [m] = -2", "th [rad] = atan2(y, x)\n  direction", "225°", "correct"),
]


@pytest.mark.parametrize(("inputs", "answer", "typed", "expected"), KEYS)
def test_a_key_is_right_or_check_fails_it(inputs, answer, typed, expected):
    head, _, options = answer.partition("\n")
    template = question(f"@answer {head} (1 mark)\n{options}", inputs)
    if expected == "refused":
        (doubt,) = draw(template, 0).doubts
        assert doubt.startswith(f"question.md, line {inputs.count(';') + 6}: in the formula")
    else:
        assert draw(template, 0).doubts == ()
        assert verdict(template, typed).replace("slip", "wrong") == expected


def test_check_fails_a_doubt_with_its_cure():
    survey = check(question("@answer T [°C] = p*V/(n*R) (1 mark)", GAS), 10)
    assert not survey.passed
    assert "[°C level]" in survey.findings[0].message


def expression(formula, symbols, inputs="", head="ans"):
    lines = [each if ":" in each or " " in each else f"{each}: 1 to 9" for each in symbols.split("; ")]
    return question(f"@expression {head} = {formula} (1 mark)\n  " + "\n  ".join(lines), inputs)


RC = "V; t; R: 100 to 1000; C: 1e-06 to 1e-05"
ROD = "a; theta: 0.1 to 1"
TYPED = {
    # A term too small to see
    ("V*(1 - exp(-t/(R*C)))", RC): {"review": ["V(1 + e^(-t/(RC)))", "V"], "correct": ["V - V e^(-t/(RC))"]},
    ("5 + 3*exp(-40*t)", "t"): {"review": ["5", "5 + 3e^(-400t)"], "correct": ["3/e^(40t) + 5"]},
    ("5", "t"): {"review": ["5 + exp(-90t)"]},
    # A second reading
    ("a*sin(theta)", ROD): {"review": ["asinθ", "asin(θ)"], "correct": ["a sinθ"], "wrong": ["acosθ"]},
    ("asin(x/a)", "x: 0 to 1; a"): {"review": ["asin((x)/a*1)"], "correct": ["arcsin(x/a)", "sin^-1(x/a)"]},
    ("p*i/2", "p; i"): {"review": ["pi/2"], "correct": ["ip/2"]},
    ("ln(x + sqrt(x^2 + 1))", "x"): {
        "review": ["sinh^-1(x)", "sinh⁻¹x"],
        "correct": ["asinh(x)", "arsinh(x)"],
    },
    ("acos(1/x)", "x"): {"review": ["sec^-1(x)"], "wrong": ["cot^-1(x)"]},
    ("1/cosh(x)", "x"): {"review": ["cosh^-1(x)"]},
    ("2*E_1 + E_2", "E_1; E_2"): {"review": ["2E1+E2", "E2 + 2E1"], "correct": ["2 E1+E2"], "wrong": ["3E1"]},
    ("cos(2*pi*f*t)", "f; t"): {"review": ["cos 2*pi*f*t", "cos 2πf*t"], "wrong": ["sin 2*pi*f*t"]},
    ("exp(-t/T)", "t; T"): {"review": ["e^-t/T"], "correct": ["e^(-t/T)"]},
    ("x^(3/2)", "x"): {"review": ["x^3/2"]},
    ("x^n/n", "x; n"): {"correct": ["x^n/n", "(1/n)x^n", "x^n * n^-1"]},
    ("exp(x)*sin(x)*cos(x)", "x"): {"correct": ["e^x*sin x*cos x"]},
    # Whole numbers
    ("2*(1 - cos(n*pi))/(n*pi)", "n"): {"review": ["2(1 - (-1)^n)/(n pi)", "2(1 + (-1)^(n+1))/(nπ)"]},
    ("2*(1 - cos(n*pi))/(n*pi)", "n: 1 to 9, whole"): {
        "correct": ["2(1 - (-1)^n)/(n pi)", "4sin(nπ/2)^2/(nπ)"],
        "wrong": ["4/(nπ)", "2(1 + (-1)^n)/(n pi)"],
    },
    ("2*(-1)^(n+1)/n", "n: 1 to 9, whole"): {"correct": ["-2cos(nπ)/n"], "wrong": ["2/n", "2(-1)^n/n"]},
    ("x*sin(x) + cos(x)", "x; up to a constant"): {
        "correct": ["xsinx + cosx + c", "x.sin(x) + Cos(x) + constant", "COS(x) + xSin(x)"],
        "wrong": ["xsinx - cosx + c"],
    },
    # What stands before the =
    ("k*t + c", "k; t; c"): {
        "unreadable": ["ln y = kt + c", "ln(y) = kt + c", "lny = kt + c", "k y = kt + c", "ky = kt + c"],
        "correct": ["y = kt + c", "y(t) = kt + c", "Vc = kt + c", "cost = kt + c"],
    },
    # Honest rounding
    ("sin(pi*x)", "x"): {"review": ["sin(3.142x)", "sin(3.14x)"], "wrong": ["sin(3x)", "cos(3.142x)"]},
    ("sin(100*pi*t)", "t: 0 to 0.1"): {"review": ["sin(314t)"], "wrong": ["sin(324t)"]},
    ("5000*x/3", "x"): {"review": ["1667x", "1670x"], "wrong": ["1687x"]},
    # A constant of integration
    ("sin(x)^2/2 + C", "x; C"): {"review": ["-cos(x)^2/2 + C", "C - cos(2x)/4"], "wrong": ["cos(x)^2/2 + C"]},
    ("ln(x)/a", "x; a; up to a constant: x"): {
        "correct": ["ln(ax)/a", "ln(x)/a + C", "ln(Cx)/a"],
        "wrong": ["ln(x)", "ln(x)/a + x"],
    },
    # Commas
    ("1.5*x_max", "x_max"): {"correct": ["1,5x_max", "1,5 xmax"]},
    ("1.5*max(2, x)", "x"): {"correct": ["1,5max(2,x)"]},
    # A key of nothing
    ("0", "x"): {"review": ["1.6e-19x", "1e-30"], "correct": ["x - x", "0x"]},
    # Steps, and several accepted formulas
    ("(t - 4)*step(t - 4)", "t"): {"correct": ["<t-4>", "(t-4)u(t-4)", "(t-4)H(t-4)"], "wrong": ["t - 4"]},
    ("sqrt(x)", "x; also: -sqrt(x)"): {"correct": ["√x", "-√x"], "wrong": ["x + 1"]},
}
CASES = [(*key, typed, end) for key, ends in TYPED.items() for end, texts in ends.items() for typed in texts]


@pytest.mark.parametrize(("formula", "symbols", "typed", "expected"), CASES)
def test_typed_algebra_is_never_guessed_at(formula, symbols, typed, expected):
    assert verdict(expression(formula, symbols), typed).replace("slip", "wrong") == expected


@pytest.mark.parametrize(
    ("typed", "expected"),
    [("1.500x", "review"), ("x*1.500", "review"), ("1500x", "correct"), ("1,5x", "wrong")],
)
def test_a_point_may_set_off_thousands_under_a_decimal_comma(typed, expected):
    assert verdict(expression("1500*x", "x"), typed, decimal_mark=",").replace("slip", "wrong") == expected


@pytest.mark.parametrize(
    ("typed", "asked"),
    [("asinθ", True), ("cos 2*a*θ", True), ("e^-a/θ", True), ("a*θ^2/2", False), ("arcsin(θ)", False)],
)
def test_online_the_student_is_asked_whatever_the_key(typed, asked):
    said = echo(draw(expression("a", ROD), 0).variant.items[0], typed)
    assert ("could mean" in said.message, said.readable) == (asked, not asked)


@pytest.mark.parametrize(
    ("formula", "symbols", "passed"),
    [
        ("5 + 3*exp(-40*t)", "t", False),
        ("V*(1 - exp(-t/(R*C)))", RC, False),
        ("x + step(x - 20)", "x", False),
        ("5 + 3*exp(-40*t)", "t: 0 to 0.1", True),
        ("asinθ", ROD, False),
    ],
)
def test_check_proves_that_each_term_matters_and_the_key_has_one_reading(formula, symbols, passed):
    assert check(expression(formula, symbols), 10).passed == passed


BEAM = "P [N] = 500; EI [kN m^2] = 2000"


@pytest.mark.parametrize(
    ("formula", "inputs", "in_doubt"),
    [
        ("P*x^3/(3*EI)", BEAM, True),
        ("a + b*x", "a [mm] = 5; b [m] = 2", True),
        ("exp(-x/(R*C))", "R [kΩ] = 5; C [µF] = 200", True),
        ("P*x^3/(3*EI)", "P [kN] = 5; EI [kN m^2] = 2000", False),
        ("P*x/(E*A)", "P [N] = 5; E [MPa] = 2000; A [mm^2] = 9", False),
    ],
)
def test_an_expression_whose_values_clash_is_in_doubt(formula, inputs, in_doubt):
    assert bool(draw(expression(formula, "x", inputs), 0).doubts) == in_doubt


@pytest.mark.parametrize(
    ("head", "symbols", "typed"),
    [
        ("v [m]", "x [m]: 1 to 9", "x^3/12000"),
        ("v [mm]", "x [m]: 1 to 9", "x^3/12"),
        ("v [mm]", "x [cm]: 1 to 9", "x^3/1.2e7"),
    ],
)
def test_an_expression_with_units_converts_its_values(head, symbols, typed):
    assert verdict(expression("P*x^3/(3*EI)", symbols, BEAM, head), typed) == "correct"


def test_an_expression_with_units_must_have_the_right_dimension():
    with pytest.raises(TemplateError, match="wrong dimension"):
        draw(expression("P*x^2/EI", "x [m]: 1 to 9", BEAM, "v [m]"), 0)


@pytest.mark.parametrize(
    "options",
    [("AB", "BC", "AC", "CD", "AD"), ("A, B", "A, C", "B, C", "none", "B, D"), ("ab", "a-c", "bc", "be")],
)
@pytest.mark.parametrize("seed", range(8))
def test_ticks_are_never_read_as_an_options_words(options, seed):
    listed = "".join(f"\n  - [{'x' if n < 2 else ' '}] {option}" for n, option in enumerate(options))
    template = question(f"@select s (2 marks){listed}")
    item = draw(template, seed).variant.items[0]
    for first in item.options:
        for second in item.options:
            # A page and a scanned sheet both join each tick's own spelling.
            ticks = ", ".join(item.spelling([option]) for option in dict.fromkeys((first, second)))
            assert {*item.ticked(item.read(ticks))} == {first, second}
    assert verdict(template, item.key_to_type(), seed) == "correct"


@pytest.mark.parametrize(("typed", "expected"), [("AB, BC", "correct"), ("AC", "review"), ("a c", "review")])
def test_typed_options_that_could_be_letters_go_to_a_person(typed, expected):
    listed = "".join(f"\n  - {option}" for option in ("[x] AB", "[x] BC", "[ ] AC", "[ ] CD", "[ ] AD"))
    assert verdict(question(f"@select s (2 marks){listed}"), typed, seed=5) == expected


@pytest.mark.parametrize(
    ("accepted", "typed", "expected"),
    [
        (r"$\rho$", "ρ", "correct"),
        (r"$\rho$", "rho", "correct"),
        (r"$\rho$", r"“$\rho$”", "correct"),
        (r"$\rho$", "mass", "wrong"),
        (r"$\Delta$", "δ", "review"),
        (r"$\sigma_{v}$", "σv", "correct"),
        (r"$\infty$", "∞", "review"),
        ("1 2 13", "12 1 3", "review"),
        ("1 2 13", "1213", "review"),
        ("1 2 13", "1  2 13.", "correct"),
        ("node 12", "node 1 2", "review"),
    ],
)
def test_a_word_keeps_its_maths_and_its_digits(accepted, typed, expected):
    assert verdict(question(f"@word w = {accepted} (1 mark)"), typed) == expected


def test_an_expression_with_units_has_a_tidy_key_and_takes_its_own_unit():
    circuit = "V [V] = 10; R [kΩ] = 2; C [µF] = 100"
    template = expression("V/R*exp(-t/(R*C))", "t [s]: 0 to 1", circuit, "i [mA]")
    assert draw(template, 0).variant.items[0].formula in ("5*exp(-5*t)", "5*exp(-t/0.2)")
    assert verdict(template, "5exp(-t/0.2) mA") == "correct"
