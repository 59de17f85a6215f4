"""The marking rules, on the sample box (area 40, volume 200, weight 4000) and chart (load 500)."""

from dataclasses import replace
from decimal import Decimal

import pytest

from quizgen import between, template
from quizgen.intake.answer import Answer
from quizgen.marking.judge import mark_question
from quizgen.question.loading.bank import load_bank
from quizgen.question.runs.reproduces_key import faithful_follower
from quizgen.question.runs.sampling import draw
from tests.samples.tools import BANK

TEMPLATES = load_bank([BANK]).templates
INPUTS = {"box": {"width": 4, "length": 10, "height": 5}, "chart": {"load": 500}}


def mark(name, typed, *, follow=True, inputs=None, **rules):
    """``typed`` is each item's answer in order, separated by bars."""
    source = TEMPLATES[name] if isinstance(name, str) else name
    variant = draw(source, 0, inputs or INPUTS.get(source.name)).variant
    answers = {item.label: Answer(text) for item, text in zip(variant.items, typed.split("|"), strict=False)}
    marks = mark_question(variant, faithful_follower(source, variant) if follow else None, answers, **rules)
    return marks[: len(answers)]


def verdicts(name, typed, **rules):
    return " ".join(each.verdict for each in mark(name, typed, **rules))


@pytest.mark.parametrize(
    ("typed", "expected"),
    [
        ("40|200|4000|yes|", "correct correct correct correct review"),
        ("40 m2|200000 litres|4 MN|Y", "correct correct correct correct"),
        # One error costs marks once, whether it was used or only miscopied.
        ("52|260|5200|no", "wrong carried carried carried"),
        ("52|200|4000|yes", "wrong correct correct correct"),
        ("52|260|4000", "wrong carried correct"),
        ("52|333|6660", "wrong wrong carried"),
        ("52|333|5200", "wrong wrong carried"),
        ("52|260|7000", "wrong carried wrong"),
        # A blank stands in as what follows from the answers before it.
        ("52||5200", "wrong blank carried"),
        ("||4000", "blank blank correct"),
        # What follows from accepted values is correct, even outside the model's own band.
        ("40.8|208|4240", "correct correct correct"),
        ("40|208", "correct wrong"),
        # Slips, from the model's values and from the student's.
        ("28|140|2800", "slip carried carried"),
        ("40|66.7|1334", "correct slip carried"),
        ("52|86.7|1734", "wrong slip carried"),
        ("40000|200000|4000000", "slip carried carried"),
        ("-40|-200", "slip review"),
        ("52|0.26", "wrong slip"),
        # Invented numbers do not pay.
        ("150|750|15000|no", "wrong review review review"),
        ("119|595", "wrong carried"),
        ("0|0|0", "wrong review review"),
        ("150|200|4000", "wrong correct correct"),
        # Unreadable is not wrong, and what depends on it waits.
        ("4o|260|4000", "unreadable review correct"),
        ("40|200|4,000|yes", "correct correct review review"),
        ("40 kN|200", "unreadable correct"),
        # A verdict earns marks only beside its number, and must agree with it or with the model.
        ("40|200||yes", "correct correct blank wrong"),
        ("40|200|4000|no", "correct correct correct wrong"),
        ("52|260|4000|no", "wrong carried correct wrong"),
        ("0|0|0|yes", "wrong review review review"),
        ("40|200|4000|maybe", "correct correct correct unreadable"),
    ],
)
def test_box(typed, expected):
    assert verdicts("box", typed) == expected


@pytest.mark.parametrize(
    ("typed", "expected"),
    [
        ("0.44|220", "correct correct"),
        ("0.441|220.5", "wrong carried"),
        ("0.4|215", "correct wrong"),
        ("0.43|200", "correct correct"),
        # A blank reading lends its band to what depends on it, and to nothing else.
        ("|219|1050", "blank correct wrong"),
        ("|225", "blank wrong"),
        # Another method is followed, whether or not its step is written down.
        ("0.6|300", "correct correct"),
        ("|300", "blank correct"),
        # Only what depends on an unreadable answer waits for it.
        ("??|260|1300", "unreadable review wrong"),
        # When the run fails, only the unmatched items after that point go to a person.
        ("0.4|550|1300|9|1500", "correct wrong wrong review correct"),
        ("0.4|550|1000|9|1900", "correct wrong correct review review"),
    ],
)
def test_chart(typed, expected):
    assert verdicts("chart", typed) == expected


def test_marks_reasons_and_shares():
    area, volume, weight = mark("box", "20|100|666", carried_share=0.75)
    assert (area.marks, area.slip) == (1, "That is a triangle's.")
    assert (volume.marks, volume.reason) == (1.5, "Follows from your (a).")
    assert (weight.verdict, weight.marks, weight.pending) == ("wrong", 0, False)


def test_an_ambiguous_answer_shows_both_readings_unless_the_paper_has_a_decimal_mark():
    doubtful = mark("box", "40|200|4,000")[2]
    assert (doubtful.pending, len(doubtful.readings)) == (True, 2)
    assert mark("box", "40|200|4,000", decimal_mark=".")[2].verdict == "correct"
    assert mark("box", "40|200|4,000", decimal_mark=",")[2].read == 4


def test_a_slip_inside_the_band_is_dropped():
    inputs = {"width": 4, "length": 4.1, "height": 5}  # The area is 16.4 and the perimeter 16.2.
    assert verdicts("box", "16.2", inputs=inputs) == "correct"
    assert verdicts("box", "15.95", inputs=inputs) == "wrong"


def test_a_wrong_value_that_cancels_the_next_step_goes_to_a_person():
    @template("scaled", title="Scaled")
    def scaled(q):
        load = q.given("load", between(100, 900, step=1), "kN")
        q.answer("force", q.answer("factor", 1.5, marks=1) * load, "kN", marks=3)

    assert verdicts(scaled, "1|500", inputs={"load": 500}) == "wrong review"
    assert verdicts(scaled, "1.1|550", inputs={"load": 500}) == "wrong carried"


def test_another_method_carries_an_answer_that_the_main_one_does_not_use():
    @template("inverse", title="Inverse")
    def inverse(q):
        first = q.answer("first", 0.25, marks=1)
        q.answer("second", 4, marks=1, also={"As the inverse": lambda: 1 / first})

    assert verdicts(inverse, "0.2|5") == "wrong carried"
    assert verdicts(inverse, "o.2|5") == "unreadable review"


def test_a_printed_result_cuts_the_chain():
    @template("shown", title="Shown")
    def shown(q):
        stated = q.printed("stated", 3 * q.answer("first", 1.2345, marks=1))
        q.answer("second", 2 * stated, marks=1)

    assert verdicts(shown, "2|7.4") == "wrong correct"
    assert verdicts(shown, "2|12") == "wrong wrong"


def test_many_wrong_values_are_all_carried():
    @template("sum", title="Sum")
    def total(q):
        q.answer("total", sum(q.answer(f"term{n}", 10.0 + n, marks=1) for n in range(9)), marks=1)

    assert verdicts(total, "20|" * 9 + "180").split()[-1] == "carried"
    assert verdicts(total, "20|" * 9 + "170").split()[-1] == "carried"
    assert verdicts(total, "20|" * 9 + "250").split()[-1] == "wrong"


@pytest.mark.parametrize("key", ["45.8", "-45.8", "0.3", "1.1e-9", "-1.1e-9", "1.1e9", "999999999"])
def test_both_ends_of_the_band_count_and_nothing_beyond(key):
    for factor, inside in [
        ("0.98", True),
        ("1.02", True),
        ("0.979999999999", False),
        ("1.020000000001", False),
    ]:
        typed = str(Decimal(key) * Decimal(factor))
        assert (verdicts("value", typed, inputs={"number": float(key)}) == "correct") == inside, typed


def test_a_key_of_zero_has_an_absolute_band():
    found = [
        verdicts("value", typed, inputs={"number": 0}) for typed in ("0", "-0.5", "0.05 cm", "0.51", "5")
    ]
    assert found == ["correct", "correct", "correct", "wrong", "wrong"]


@pytest.mark.parametrize(
    ("typed", "expected"),
    [
        ("40|200|4000|yes", "correct correct correct correct"),
        ("52|260|4000|no", "review review correct review"),
        ("28", "slip"),
        ("40|333", "correct review"),
    ],
)
def test_with_no_template_the_stored_key_marks_and_a_person_looks_at_what_may_be_carried(typed, expected):
    assert verdicts("box", typed, follow=False) == expected


def test_a_template_that_gives_other_answers_is_not_followed():
    variant = draw(TEMPLATES["box"], 0).variant
    assert faithful_follower(TEMPLATES["box"], variant)
    for factor, followed in [("1.001", False), ("1.0000000001", True)]:
        first = replace(variant.items[0], value=variant.items[0].value * Decimal(factor))
        stored = replace(variant, items=(first, *variant.items[1:]))
        assert bool(faithful_follower(TEMPLATES["box"], stored)) == followed
