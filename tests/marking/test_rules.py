"""The seven marking rules. An exam from format 1 keeps the marks that it had without them."""

import pytest

from quizgen import Slip, template
from quizgen.errors import TemplateError
from quizgen.language import Language, speaking
from quizgen.language.reasons import worded
from quizgen.marking.scripts import Decision
from quizgen.question.runs.sampling import draw
from tests.marking.tools import earned, marked, script_marks, verdicts

RADIUS = "You used the diameter as the radius."


def pile(q):
    """Base 80, shaft 300, total 380, in a group of 1520."""
    diameter = q.given("diameter", 2, "m")
    base = q.answer("base", 20 * diameter**2, marks=2, slips={RADIUS: Slip(80 * diameter**2, 0.5)})
    slips = {"You left out the half.": Slip(300 * diameter, 0.25), RADIUS: Slip(300 * diameter, 0.5)}
    shaft = q.answer("shaft", 150 * diameter, marks=4, slips=slips)
    q.answer("group", 4 * q.answer("total", base + shaft, marks=1), marks=3)


def anchor(**options):
    def write(q):
        force = q.answer("force", 300 - q.answer("passive", 200, marks=1), marks=2, **options)
        q.answer("load", 3 * force, marks=1)

    return write


def settlement(q):
    found = q.answer("settlement", q.given("load", 500) / 250, "mm", marks=2)
    q.choice("within", found <= 3, marks=1, judges="settlement")


def thrusts(q):
    """30, 45, 60 and 75, which add up to 210."""
    parts = [q.answer(f"p{n}", 1.5 * q.given(f"h{n}", 10 * n), marks=1) for n in range(2, 6)]
    q.answer("twice", 2 * q.answer("sum", sum(parts), marks=2), marks=2)


def told(mark, words):
    """The reason has these words, and every sentence of it can be given in another language."""
    with speaking(Language("de")):
        german = worded(mark.reasons)
    return words in mark.reason and not any(each in german for each in mark.reason.split(". "))


def test_one_slip_costs_marks_once():
    base, shaft, total, group = marked(pile, "320|600|920|3680")
    assert [(each.verdict, each.marks) for each in (base, shaft)] == [("slip", 1), ("carried", 4)]
    assert (shaft.slip, total.marks, group.marks) == (RADIUS, 1, 3)
    assert told(shaft, "same slip as in your 1(a)")
    assert earned(pile, "320|600||", carried_share=0.75)[:2] == [1, 3]
    assert earned(pile, "320|600||", carried_share=0)[:2] == [1, 2]
    assert verdicts(pile, "320|600||", rules=1) == "slip slip blank blank"


def test_a_repeated_slip_is_charged_at_its_first_box_even_if_a_later_one_is_dearer():
    assert earned(pile, "320|600||")[:2] == [1, 4]
    assert earned(pile, "80|600||")[:2] == [2, 1]


@pytest.mark.parametrize("script", ["320|300", "80|600", "320|600"])
def test_shares_that_lose_the_same_marks_make_a_slip_cost_the_same_anywhere(script):
    def even(q):
        q.answer("base", 80, marks=2, slips={RADIUS: Slip(320, share=0.5)})
        q.answer("shaft", 300, marks=4, slips={RADIUS: Slip(600, share=0.75)})

    assert sum(earned(even, script)) == 5


@pytest.mark.parametrize("typed", ["8000|30000||", "-80|-300||"])
def test_a_sign_or_a_power_of_ten_is_charged_once_but_each_time_in_an_older_exam(typed):
    assert earned(pile, typed) == [0, 4, 0, 0]
    assert earned(pile, typed, rules=2) == [0, 0, 0, 0]


def test_method_earns_the_slips_share():
    shaft = marked(pile, "80|600||")[1]
    assert (shaft.verdict, shaft.marks) == ("slip", 1)
    assert told(shaft, "earns part of the marks")


@pytest.mark.parametrize(
    ("options", "typed", "expected"),
    [
        ({}, "250|50|150", "wrong carried carried"),
        ({}, "419|-119|-357", "wrong review review"),
        ({}, "300|0|0", "wrong review review"),
        ({"either_sign": True}, "419|-119|", "wrong carried blank"),
        ({"bounds": (-150, None)}, "419|-119|", "wrong carried blank"),
        ({"bounds": (60, 140)}, "250|50|150", "wrong review review"),
        ({"bounds": (60, 140)}, "250||150", "wrong blank review"),
        ({"bounds": (60, 140)}, "150|150|450", "wrong review review"),
        ({"bounds": (60, 140)}, "230|70|210", "wrong carried carried"),
    ],
)
def test_what_cannot_be_is_not_paid_unseen(options, typed, expected):
    assert verdicts(anchor(**options), typed) == expected


def test_an_impossible_value_says_why_it_waits():
    assert told(marked(anchor(), "419|-119|")[1], "its sign")
    assert told(marked(anchor(bounds=(60, 140)), "250|50|")[1], "outside the range")
    assert told(marked(anchor(bounds=(60, 140)), "250||150")[2], "goes through a value that is not possible")
    assert verdicts(anchor(), "419|-119|-357", rules=1) == "wrong carried carried"


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"bounds": (0, 1)}, "is 100, outside its bounds"),
        ({"bounds": 1}, r"as in bounds=\(0, 1\)"),
        ({"bounds": (0, 500), "either_sign": True}, "Remove one"),
    ],
)
def test_bounds_that_make_no_sense_are_refused(options, words):
    with pytest.raises(TemplateError, match=words):
        draw(template("anchor", title="Anchor")(anchor(**options)), 0)


@pytest.mark.parametrize(
    ("typed", "expected"),
    [
        ("36|54|72|90|252|504", "wrong wrong wrong wrong review review"),
        ("36|54|72|75|237|474", "wrong wrong wrong correct review review"),
        ("36|54|60|75|225|450", "wrong wrong correct correct carried carried"),
        ("36|54|||225|450", "wrong wrong blank blank carried carried"),
        # Slips of the pen in adding and doubling say nothing of whose paper was used.
        ("36|54|60|75|260|600", "wrong wrong correct correct wrong wrong"),
        ("300|450|600|750|2100|4200", "slip slip slip slip carried carried"),
    ],
)
def test_carrying_needs_ones_own_paper(typed, expected):
    assert verdicts(thrusts, typed, rules=2) == expected


def test_borrowed_numbers_are_explained_and_a_person_can_clear_them():
    typed = "36.7|51.2|77.9|91.3|257|514"
    assert told(marked(thrusts, typed)[4], "hardly any of those fits the numbers on your paper")
    assert earned(thrusts, typed, decided={"sum": 1})[4:] == [1, 0]
    assert earned(thrusts, typed, decided={"p2": 0.5, "p3": 0.5})[4:] == [2, 2]
    assert earned(thrusts, typed, rules=1)[4:] == [2, 2]


def test_one_number_in_every_box_is_not_carried():
    def write(q):
        q.answer("deeper", q.answer("depth", 50.0, marks=1) + 0.3, marks=3)

    assert verdicts(write, "77|77") == "wrong review"
    assert verdicts(write, "77|77.3") == "wrong carried"


@pytest.mark.parametrize(
    ("typed", "expected"),
    [
        ("5|yes", "wrong wrong"),
        ("5|no", "wrong carried"),
        ("2.5|yes", "wrong correct"),
        ("2.5|no", "wrong wrong"),
        ("3.01|yes", "wrong correct"),
        ("2000|yes", "slip wrong"),
    ],
)
def test_a_verdict_must_agree_with_its_own_number(typed, expected):
    assert verdicts(settlement, typed) == expected


def test_a_verdict_against_its_number_is_explained_and_rounding_is_not_held_against_it():
    assert told(marked(settlement, "5|yes")[1], "your 1(a) points the other way")
    assert verdicts(settlement, "5|yes", rules=1) == "wrong correct"

    def close(q):
        q.choice("under", q.answer("settlement", 2.96, marks=1) < 3, marks=1, judges="settlement")

    assert verdicts(close, "3.0|yes") == verdicts(close, "3.0|no") == "correct correct"


def test_a_persons_marks_are_inputs_to_the_judge():
    typed = "100|300|400|1600"
    assert earned(pile, typed, carried_share=0.5) == [0, 4, 0.5, 1.5]
    assert earned(pile, typed, carried_share=0.5, decided={"base": 2}) == [2, 4, 1, 3]
    assert earned(pile, typed, carried_share=0.5, decided={"base": 1}) == [1, 4, 0.5, 1.5]
    assert earned(pile, typed, carried_share=0.5, decided={"base": 2}, rules=1) == [2, 4, 0.5, 1.5]
    far_out = "555|300|855|3420"
    assert verdicts(pile, far_out, decided={"base": 0}) == "wrong correct review review"
    assert verdicts(pile, far_out, decided={"base": 0.5}) == "slip correct carried carried"
    assert verdicts(settlement, "|yes", decided={"settlement": 2}) == "correct correct"
    assert verdicts(settlement, "2 or so|yes", decided={"settlement": 2}) == "correct correct"


def test_a_decision_on_an_answer_that_has_changed_makes_the_total_provisional():
    typed = "100|300|400|1600"
    assert script_marks(pile, typed, decided={"base": 2}).final
    script = script_marks(pile, typed, carried_share=0.5, decided={"base": Decision(2, typed="90")})
    assert (script.final, script.unmarked) == (False, 0)
    assert [(mark.stale, mark.marks) for mark in script.items][::2] == [(True, 2), (False, 0.5)]
    assert script.holds == ("The answer to 1(a) has changed since a person marked it.",)


@pytest.mark.parametrize(
    ("typed", "words"),
    [
        ("||yes", "its numbers, and 1(a) and 1(b) are blank."),
        ("2||yes", "its numbers, and 1(b) is blank."),
        ("90|80|no", "your 1(a) and 1(b), which are far out,"),
        ("4|2|yes", "your 1(a) and 1(b) point the other way."),
    ],
)
def test_a_reason_about_two_numbers_is_in_the_plural(typed, words):
    def compared(q):
        load, strength = q.answer("load", 2, marks=1), q.answer("strength", 3, marks=1)
        q.choice("safe", load < strength, marks=1, judges=["load", "strength"])

    assert words in marked(compared, typed)[-1].reason


def test_a_choice_is_marked_when_its_number_has_been_dropped():
    dropped = {"question": {"drop": ["settlement"]}}
    assert earned(settlement, "|yes") == [0, 0]
    assert earned(settlement, "|yes", **dropped) == earned(settlement, "5|no", **dropped) == [0, 1]
    assert earned(settlement, "|no", **dropped) == [0, 0]


@pytest.mark.parametrize(
    ("typed", "working", "expected"),
    [
        ("99|333||", (), "review review blank blank"),
        ("99|333||", ("base",), "review review blank review"),
        ("99|300||", (), "wrong correct blank blank"),
        ("80|3000||", (), "correct review blank blank"),
        ("80|600|680|2720", (), "correct slip carried carried"),
    ],
)
def test_a_paper_can_ask_for_working(typed, working, expected):
    assert verdicts(pile, typed, working=working, look_at_working=3) == expected


def test_working_that_has_been_looked_at_is_settled():
    assert told(marked(pile, "80|333||", look_at_working=3)[1], "look at your working")
    assert script_marks(pile, "80|333||", look_at_working=3).unmarked == 4
    assert script_marks(pile, "80|333||", look_at_working=3, decided={"shaft": 0}).final
