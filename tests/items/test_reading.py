import random
import re
from decimal import Decimal, localcontext
from pathlib import Path

import pytest

import quizgen
from quizgen import limits
from quizgen.errors import AmbiguousAnswer, UnreadableAnswer
from quizgen.items import Choice
from quizgen.items.number.reading import read_answer
from quizgen.items.typed_text import is_blank

READ = [
    ("45.8", "kPa", "45.8"),
    (" 45.8  kPa ", "kPa", "45.8"),
    ("45.8kPa", "kPa", "45.8"),
    ("45.8 KPA", "kPa", "45.8"),
    ("45.8 kN/m2", "kPa", "45.8"),
    ("45.8 kN/m²", "kPa", "45.8"),
    ("45.8 kN m^-2", "kPa", "45.8"),
    ("0.0458 MPa", "kPa", "45.8"),
    ("200 N/mm2", "MPa", "200"),
    ("45800 Pa", "kPa", "45.8"),
    ("3.352 MN", "kN", "3352"),
    ("3352 kilonewtons", "kN", "3352"),
    ("8.7 cm", "mm", "87"),
    ("0.087 m", "mm", "87"),
    ("2.75 metres", "m", "2.75"),
    ("43.8 MN·m", "MNm", "43.8"),
    ("43800 kN-m", "MNm", "43.8"),
    ("7007 kNm/m", "kNm/m", "7007"),
    ("376 kN per m", "kN/m", "376"),
    ("19.2 kN/m3", "kN/m^3", "19.2"),
    ("35°", "deg", "35"),
    ("35 degrees", "deg", "35"),
    ("0.5 rad", "deg", "28.64788976"),
    ("8.9%", "%", "8.9"),
    ("8.9", "%", "8.9"),
    ("0.43 %", "", "0.0043"),
    ("19.2 years", "yr", "19.2"),
    ("730.5 days", "yr", "2"),
    ("1.59 m2/year", "m^2/yr", "1.59"),
    ("1e-7 m²/s", "m^2/yr", "3.15576"),
    ("4.58e1", "kPa", "45.8"),
    ("4.28E-03", "", "0.00428"),
    ("4.28 x 10^-3", "", "0.00428"),
    ("4.28×10⁻³", "", "0.00428"),
    ("4.28*10^(-3)", "", "0.00428"),
    ("10^-3", "", "0.001"),
    ("$4.28 \\times 10^{-3}$", "", "0.00428"),
    ("−12.5", "kN", "-12.5"),
    ("+12.5", "kN", "12.5"),
    (".5", "m", "0.5"),
    ("5.", "m", "5"),
    ("2.50", "m", "2.50"),
    ("０.５", "m", "0.5"),
    ("45,8", "kPa", "45.8"),
    ("0,125", "m", "0.125"),
    ("1,234.5", "kN", "1234.5"),
    ("1.234,5", "kN", "1234.5"),
    ("1,234,567", "kN", "1234567"),
    ("3 352", "kN", "3352"),
    ("3'352", "kN", "3352"),
    ("1/234", "", "0.004273504274"),
    ("= 87 mm", "mm", "87"),
    ("w = 87 mm", "mm", "87"),
    ("≈87", "mm", "87"),
    ("approx. 87 mm", "mm", "87"),
    ("87 mm.", "mm", "87"),
    ("87 (mm)", "mm", "87"),
    ("200 mpa", "MPa", "200"),
    ("0.2 Mpa", "kPa", "200"),
    ("45.8 K Pa", "kPa", "45.8"),
    ("0.2 MPA", "kPa", "200"),
    ("2 MPa", "Pa", "2000000"),
    ("87 MM", "m", "0.087"),
    ("5 M", "mm", "5000"),
    ("12 KN", "N", "12000"),
    ("3 mn", "MN", "3"),
    ("20 mA", "A", "0.02"),
    ("20 mW", "W", "0.02"),
    ("5 ms", "s", "0.005"),
    ("5 ms-1", "m/s", "5"),
    ("5 m s⁻¹", "mm/s", "5000"),
    ("36 km/h", "m/s", "10"),
    ("45 kNm-2", "kPa", "45"),
    ("45 kN/sq m", "kPa", "45"),
    ("45 kilo newtons per square metre", "kPa", "45"),
    ("9.81 metres per second squared", "m/s^2", "9.81"),
    ("12 Nmm", "Nm", "0.012"),
    ("12 kN.m", "kNm", "12"),
    ("12 KNM", "MNm", "0.012"),
    ("376 kN/m run", "kN/m", "376"),
    ("7007 kN", "kNm/m", "7007"),
    ("1.9 Mg/m3", "kg/m^3", "1900"),
    ("1.9 g/cm³", "Mg/m^3", "1.9"),
    ("2e8 mm4", "m^4", "0.0002"),
    ("0.3 m2/MN", "m^2/kN", "0.0003"),
    ("3 1/MPa", "1/kPa", "0.003"),
    ("3/MPa", "1/kPa", "0.003"),
    ("0.003 kPa⁻¹", "1/kPa", "0.003"),
    ("4 √min", "min^0.5", "4"),
    ("4 sqrt(min)", "min^0.5", "4"),
    ("4 min^(1/2)", "min^0.5", "4"),
    ("60 s^0.5", "min^0.5", "7.745966692"),
    ("6 months", "yr", "0.5"),
    ("2 ft", "mm", "609.6"),
    ("1 psi", "kPa", "6.894757293"),
    ("4.7 kohm", "Ω", "4700"),
    ("3 uF", "nF", "3000"),
    ("20 °C", "degC", "20"),
    ("35º", "deg", "35"),
    ("35° 30'", "deg", "35.5"),
    ("35^\\circ", "deg", "35"),
    ("8.9 per cent", "%", "8.9"),
    ("1/2 %", "%", "0.5"),
    ("10³", "", "1000"),
    ("-10^3", "", "-1000"),
    ("4.28 E −3", "", "0.00428"),
    ("4,28·10⁻³", "", "0.00428"),
    ("4.28*10**-3", "", "0.00428"),
    ("0.004 28", "", "0.00428"),
    ("1 234,5", "kN", "1234.5"),
    ("1234,567", "kN", "1234.567"),
    ("1.234", "m", "1.234"),
    ("٤٥٫٨", "kPa", "45.8"),
    ("– 12.5", "kN", "-12.5"),
    ("½", "m", "0.5"),
    ("\\frac{1}{4}", "", "0.25"),
    ("$45{,}8\\,\\mathrm{kN/m^{2}}$", "kPa", "45.8"),
    ("\\(0.087\\text{ m}\\)", "mm", "87"),
    ("σ'v0 = 45 kPa", "kPa", "45"),
    ("q_{ult} ≈ 450", "kPa", "450"),
    ("δ/L = 1/250", "", "0.004"),
    ("Answer: 87", "mm", "87"),
    ("87 mm (2 s.f.)", "mm", "87"),
    ("25 Blows", "blows", "25"),
    ("£1,250.50", "£", "1250.5"),
]
REFUSED = [
    ("3352 kN/m", "kN"),
    ("12 m", "kPa"),
    ("2.5 m", ""),
    ("80+7", "mm"),
    ("80-90", "mm"),
    ("87 or 122", "mm"),
    ("<87", "mm"),
    ("8 7", "mm"),
    ("8.7.1", "mm"),
    ("1O5", "mm"),
    ("nan", "mm"),
    ("inf", "mm"),
    ("1e999999999", "mm"),
    ("1_000", "mm"),
    ("=SUM(A1:A3)", "mm"),
    ("no idea", "mm"),
    ("1 1/2", "m"),
    ("1½", "m"),
    ("1\\frac{1}{2}", "m"),
    ("10-3", ""),
    ("4.28 x 10-3", ""),
    ("5 x 10", ""),
    ("5 x 103", ""),
    ("2e", ""),
    ("1e3.5", ""),
    ("2^3", ""),
    ("45²", ""),
    ("10₂", ""),
    ("10^2.5", ""),
    ("①", ""),
    ("87?", "mm"),
    ("87 mm?", "mm"),
    ("87 ± 2", "mm"),
    ("87, 122", "mm"),
    ("87 or w = 122", "mm"),
    ("w in m = 0.087", "mm"),
    ("w (m) = 0.087", "mm"),
    ("w/m = 0.087", "mm"),
    ("w >= 87", "mm"),
    ("w != 87", "mm"),
    ("-w = 87", "mm"),
    ("not 87", "mm"),
    ("--5", "mm"),
    ("5-", "mm"),
    ("1/0", ""),
    ("1/2/2024", ""),
    ("2024-05-01", ""),
    ("01-May", ""),
    ("1:30:00", ""),
    ("1,23,4", ""),
    ("12 kNm", "kN/m"),
    ("12 kN/m", "kNm"),
    ("12 mN", "Nm"),
    ("87 mm", "m^2"),
    ("5 ms", "m/s"),
    ("35°", ""),
    ("35 %", "deg"),
    ("50 Hz", "rad/s"),
    ("20 °C", "K"),
    ("2 ft 3 in", "m"),
    ("3k", "N"),
    ("5 m 2", "m^2"),
    ("25 kN", "blows"),
    ("25 %", "blows"),
    ("$25", "£"),
    ("TRUE", ""),
    ("#DIV/0!", ""),
    ("", "mm"),
]


@pytest.mark.parametrize(("typed", "unit", "value"), READ)
def test_reads(typed, unit, value):
    assert abs(read_answer(typed, unit) / Decimal(value) - 1) < 1e-9


@pytest.mark.parametrize(("typed", "unit"), REFUSED)
def test_refuses(typed, unit):
    with pytest.raises(UnreadableAnswer) as refusal:
        read_answer(typed, unit)
    assert not isinstance(refusal.value, AmbiguousAnswer)


@pytest.mark.parametrize(
    ("typed", "unit", "mark", "readings"),
    [
        ("3,352", "kN", None, ("3352 kN", "3.352 kN")),
        ("-3,352 MN", "kN", None, ("-3352000 kN", "-3352 kN")),
        ("1.234", "m", ",", ("1234 m", "1.234 m")),
        ("45.8 mPa", "kPa", None, ("4.58e-05 kPa", "45800 kPa")),
        ("45.8 mpa", "kPa", None, ("4.58e-05 kPa", "45800 kPa")),
        ("3 mN", "MN", None, ("3e-09 MN", "3 MN")),
        ("3 MW", "mW", None, ("3000000000 mW", "3 mW")),
        ("87 Mm", "m", None, ("0.087 m", "87000000 m")),
        ("1/2", "%", None, ("0.5 %", "50 %")),
    ],
)
def test_two_readings_are_both_given(typed, unit, mark, readings):
    with pytest.raises(AmbiguousAnswer) as doubt:
        read_answer(typed, unit, decimal_mark=mark)
    assert doubt.value.readings == readings


@pytest.mark.parametrize(
    ("typed", "mark", "value"),
    [
        ("3,352", ".", "3352"),
        ("3,352", ",", "3.352"),
        ("45,8", ".", "45.8"),
        ("0,125", ".", "0.125"),
        ("45.8", ",", "45.8"),
        ("0.125", ",", "0.125"),
        ("1.234,5", ",", "1234.5"),
    ],
)
def test_the_papers_decimal_mark(typed, mark, value):
    assert read_answer(typed, "kN", decimal_mark=mark) == Decimal(value)


def test_figures_are_kept_whatever_the_callers_precision():
    with localcontext(prec=2):
        assert str(read_answer("2.50", "m")) == "2.50"
        assert str(read_answer("-0.08700 m", "mm")) == "-87.00"


def test_a_refusal_says_why():
    with pytest.raises(UnreadableAnswer, match=r"kN/m is not a unit of this quantity.* in kN\."):
        read_answer("3352 kN/m", "kN")
    with pytest.raises(UnreadableAnswer, match="characters long"):
        read_answer("1" * (limits.NUMBER_LENGTH + 1), "kN")


def test_fuzz_gives_a_finite_number_or_a_refusal():
    pieces = [*"0123456789.,' -+/^*×eE()%°=${}²⁻½٣mMkN_\n\0\ud800", "10^", "Pa", r"\frac", "√", "per", "Mm"]
    draw = random.Random(1)
    cases = ["".join(draw.choices(pieces, k=draw.randint(1, 9))) for _ in range(8000)]
    cases += [start + (a + b) * 45 + "!" for start in ("", "1 ") for a in pieces[9:] for b in "1a m"]
    read = 0
    for typed in cases:
        try:
            value = read_answer(typed, draw.choice(["", "kPa", "mm", "%", "min^0.5", "blows"]))
        except UnreadableAnswer:
            continue
        assert value.is_finite()
        read += 1
    assert read > 100


@pytest.mark.parametrize(
    ("typed", "options", "choice"),
    [
        (" YES. ", ["yes", "no"], "yes"),
        ("n", ["Yes", "No"], "No"),
        ("TRUE", ["yes", "no"], "yes"),
        ("Over consolidated", ["over-consolidated", "normal"], "over-consolidated"),
        ("(b)", ["A", "B"], "B"),
        ("da1 2", ["DA1-1", "DA1-2"], "DA1-2"),
    ],
)
def test_reads_a_choice(typed, options, choice):
    assert Choice("", "c", 1, options=tuple(options)).read(typed) == choice


@pytest.mark.parametrize(
    ("typed", "options"),
    [
        ("yes/no", ["yes", "no"]),
        ("yes?", ["yes", "no"]),
        ("not safe", ["safe", "unsafe"]),
        ("", ["yes", "no"]),
        ("s", ["short", "long"]),
        ("15", ["1.5", "2"]),
        ("-1", ["1", "2"]),
        ("n/a", ["yes", "no"]),
        ("!safe", ["safe", "unsafe"]),
    ],
)
def test_refuses_a_doubtful_choice(typed, options):
    with pytest.raises(UnreadableAnswer, match=options[0]):
        Choice("", "c", 1, options=tuple(options)).read(typed)


def test_blank():
    assert all(map(is_blank, ["", " \t\n", "\xa0", "-", " — ", "\u200b"]))
    assert not any(map(is_blank, ["0", "-1", "?", "n/a"]))


@pytest.mark.parametrize("typed", ["260\n111", "260 \r\n 111 kPa", "1\n\n000"])
def test_numbers_on_two_lines_are_not_joined_as_thousands(typed):
    with pytest.raises(UnreadableAnswer, match="not one number"):
        read_answer(typed, "kPa")


def test_no_pattern_repeats_a_group_possessively():
    """Before 3.11.5, as on Debian 12, Python matches those wrongly, and '34 mm' could not be read."""
    sources = Path(quizgen.__file__).parent.rglob("*.py")
    assert [path.name for path in sources if re.search(r"\)[*+?]\+", path.read_text(encoding="utf-8"))] == []
