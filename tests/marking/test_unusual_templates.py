"""Templates unlike the bank's: absolute bands, zeros, counts, loops and other methods.

An exam from format 1 gets these marks too, since any other would be plainly wrong.
"""

import math
from decimal import Decimal

import pytest

from quizgen import Slip, between, one_of, template
from quizgen.authoring.check import check
from quizgen.errors import TemplateError
from quizgen.intake.answer import Answer
from quizgen.items import Number
from quizgen.marking.judge import mark_question
from quizgen.question.runs.follower import Follower
from quizgen.question.runs.sampling import draw
from quizgen.question.variant import Variant
from quizgen.render.solution import answer_text
from tests.marking.tools import earned, verdicts
from tests.samples.tools import graded, make_exam, read_rows, refused, write_paper


def settlement(q):
    first = q.answer("first", 45.8, "mm", marks=1, tolerance="0.5 mm", slips={"In m.": Slip(0.0458, 0.5)})
    second = q.answer("second", 2 * first, "mm", marks=4, tolerance="0.5 mm")
    q.answer("third", 1.5 * second, "mm", marks=4, tolerance="0.5 mm")


def count(q):
    q.answer("pairs", math.comb(q.answer("n", 5, marks=1), 2), marks=1)


def loop(q):
    for h in (2, 5):
        also, slips = {"chart": lambda: 11 * h}, {"Doubled.": lambda: 20 * h}  # noqa: B023
        q.answer(f"at_{h}", 10 * h, marks=1, also=also, slips=slips)


def two_methods(q):
    a = q.answer("a", 10, marks=1)
    q.answer("c", 7 * q.answer("b", 2 * a, marks=1, also={"Thrice": 3 * a}), marks=1)


def factored(q):
    load = q.given("load", 500, "kN")
    q.answer("force", q.answer("factor", 1.5, marks=1) * load, "kN", marks=3)


def component(q):
    angle = q.answer("angle", 60, "deg", marks=1)
    q.answer("force", 40 * math.cos(math.radians(angle)), "N", marks=1)


def coarse(q):
    strain = q.answer("strain", 0.04, marks=1, tolerance="1 dp")
    q.answer("stretch", 20 * strain, marks=1, tolerance="1 dp")


def year(q):
    q.answer("year", 2031, marks=1, tolerance="0")


def chart(q):
    q.answer("capacity", 50 * q.answer("factor", 20, marks=1, chart=True), marks=1)


def large(q):
    q.answer("cells", 2**40, marks=1, tolerance="0 dp")


@pytest.mark.parametrize("rules", [1, 2])
@pytest.mark.parametrize(
    ("write", "typed", "expected"),
    [
        (settlement, "0.01|0.01|0.01", "wrong wrong wrong"),
        (settlement, "0.0458|0.0916|0.137", "slip carried carried"),
        (settlement, "0.458|0.916|0.9", "slip carried wrong"),
        (settlement, "0.0458|0.1|", "slip review blank"),
        (settlement, "45830||", "slip blank blank"),
        (coarse, "0|0.8", "correct correct"),
        (coarse, "0.03|0.6", "correct correct"),
        (coarse, "0.001|0.001", "correct wrong"),
        (coarse, "0|0", "correct review"),
        (year, "2031", "correct"),
        (year, "2030.6", "wrong"),
        (chart, "20|1021", "correct wrong"),
        (chart, "20.8|1060.8", "correct correct"),
        (chart, "20.8|1061", "correct wrong"),
        (chart, "|1050", "blank correct"),
        (chart, "|1051", "blank wrong"),
        (large, "1099511627776", "correct"),
        (large, "1099511627777", "wrong"),
        (count, "6|15", "wrong carried"),
        (count, "6.5|15", "wrong review"),
        (count, "1e99|15", "wrong review"),
        (loop, "55|55", "wrong correct"),
        (loop, "100|100", "wrong slip"),
        (loop, "40|22", "slip wrong"),
        (two_methods, "12|36|252", "wrong carried carried"),
        (two_methods, "12||252", "wrong blank carried"),
        (two_methods, "12||300", "wrong blank wrong"),
        (two_methods, "77||1617", "wrong blank review"),
        (factored, "1|500", "wrong review"),
        (factored, "1.001|500", "wrong review"),
        (factored, "1.01|505", "wrong review"),
        (factored, "1.05|525", "wrong carried"),
        (component, "90|0", "wrong review"),
    ],
)
def test_verdicts(write, typed, expected, rules):
    assert verdicts(write, typed, rules=rules) == expected


def test_a_number_near_zero_earns_nothing_in_an_absolute_band():
    for typed in ("0.01", "0.001", "0", "0.1", "-0.01"):
        assert earned(settlement, "|".join([typed] * 3)) == [0, 0, 0]


def test_a_large_whole_key_is_stored_and_printed_in_full(tmp_path):
    (tmp_path / "bank").mkdir()
    (tmp_path / "bank" / "cells.py").write_text(
        "from quizgen import template\n@template('cells', title='Cells')\n"
        "def cells(q):\n    q.answer('cells', 2**40, marks=1, tolerance='0 dp')\n"
    )
    exam = make_exam(tmp_path, 'template = "cells"', copies=1, bank=tmp_path / "bank")
    (row,) = read_rows(exam / "key.csv")
    assert row["value"] == "1099511627776"
    assert graded(exam, {row["candidate"]: {row["item"]: row["value"]}})[row["candidate"]]["total"] == 1
    assert answer_text(draw(template("large", title="")(large), 0).variant.items[0]) == "1099511627776"


def drawn(value, **options):
    return draw(template("one", title="One")(lambda q: q.answer("x", value(q), "N", marks=1, **options)), 0)


ZEROS = [
    lambda q: 40 * math.cos(math.radians(90)),
    lambda q: 3.5e6 * math.sin(math.pi),
    lambda q: 0.1 + 0.2 - 0.3,
    lambda q: math.sqrt(7) * math.cos(math.radians(q.given("angle", 270, "deg"))),
    lambda q: math.pi * (q.given("a", 0.1) + q.given("b", 0.2) - q.given("c", 0.3)),
]


@pytest.mark.parametrize("value", ZEROS)
def test_a_zero_that_arithmetic_has_missed_is_refused_as_a_zero_is(value):
    with pytest.raises(TemplateError, match=r"'x' is zero, so it needs a tolerance such as '0\.01 N'"):
        drawn(value)
    assert drawn(value, tolerance="0.01 N").variant.items[0].accepts(Decimal(0))


@pytest.mark.parametrize(
    "value",
    [
        lambda q: 1.602e-19 * q.given("charges", 3),
        lambda q: 0.5 ** q.given("tosses", 40),
        lambda q: 1e-11 if q.given("soil", one_of(1)) == 1 else 1e-5,
        lambda q: 2.4e-15,
    ],
)
def test_a_small_answer_is_not_taken_for_zero(value):
    assert not drawn(value).variant.items[0].accepts(Decimal(0))


def test_check_and_generate_refuse_an_angle_that_is_sometimes_a_right_one(tmp_path):
    (tmp_path / "bank").mkdir()
    (tmp_path / "bank" / "pull.py").write_text(
        "import math\nfrom quizgen import between, template\n@template('pull', title='Pull')\ndef pull(q):\n"
        "    angle = q.given('angle', between(0, 100, step=10), 'deg')\n"
        "    q.answer('along', 40 * math.cos(math.radians(angle)), 'N', marks=1)\n"
    )
    paper = write_paper(tmp_path, 'template = "pull"', bank=tmp_path / "bank")
    message = refused("generate", paper, "--copies", 60, "--seed", 1, "--no-pdf", "--out", tmp_path / "exam")
    assert "pull.py" in message
    assert "needs a tolerance such as '0.01 N'" in message

    def pull(q):
        q.answer("along", 40 * math.cos(math.radians(q.given("angle", between(0, 100, step=10)))), marks=1)

    assert "is zero" in check(template("pull", title="Pull")(pull), 60).findings[0].message


def test_zero_is_correct_where_an_older_exam_stored_such_a_key():
    source = template("old", title="Old")(lambda q: q.answer("x", ZEROS[0](q), "N", marks=1))
    variant = Variant("old", 0, {}, (Number("1", "x", 1, unit="N", value=Decimal("2.44929359829e-15")),))
    for typed, verdict in [("0", "correct"), ("0.1", "wrong")]:
        assert (
            mark_question(variant, Follower(source, variant), {"1": Answer(typed)}, rules=1)[0].verdict
            == verdict
        )


def test_a_band_finer_than_the_arithmetic_is_refused():
    with pytest.raises(TemplateError, match="Widen the tolerance, or compute it in whole numbers"):
        drawn(lambda q: 1e20 / 3, tolerance="0 dp")


def test_a_slip_that_breaks_on_the_students_values_is_left_out():
    def write(q):
        size = q.answer("size", 2, marks=1)
        q.answer("area", 10 * size, marks=1, slips={"From the table.": lambda: {2: 7}[size]})

    assert verdicts(write, "3|11") == "wrong wrong"


def lesser_mechanism(q):
    sides, weight = q.answer("sides", 90, marks=1), q.answer("weight", 110, marks=1)
    block, singles = q.answer("block", sides + weight, marks=1), q.answer("singles", 150, marks=1)
    q.answer("lesser", min(block, singles), marks=1)


@pytest.mark.parametrize(("last", "verdict"), [(230, "carried"), (260, "wrong")])
def test_a_sum_is_carried_though_the_keys_minimum_passes_it_by(last, verdict):
    typed = f"120|110|230|320|{last}"
    assert verdicts(lesser_mechanism, typed) == f"wrong correct carried wrong {verdict}"
