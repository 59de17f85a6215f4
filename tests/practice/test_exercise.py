import re
from pathlib import Path

import pytest

from quizgen import between, template
from quizgen.figures import Axis, Plot
from quizgen.practice.exercise import Exercise
from quizgen.practice.visibility import Visibility, fresh_items
from quizgen.question.blocks import Box, in_order
from quizgen.question.loading.bank import load_bank
from quizgen.render.html.question import text_html
from quizgen.render.terminal.plain import text_plain

TESTS = Path(__file__).parents[1]


def mark(typed, value, unit):
    one = template("one", title="One")(lambda q: q.answer("x", value, unit, marks=1))
    return Exercise(one, 1).mark({"x": typed})["x"]


@pytest.mark.parametrize(
    ("typed", "value", "unit"),
    [
        ("2.69*10/1.56", 17.2436, "kN/m^3"),
        ("2,69 x 10 ÷ 1,56 kN/m³", 17.2436, "kN/m^3"),
        ("q = 3*4 MPa", 12000, "kPa"),
        ("(1 - sin(30°))/(1 + sin(30 deg))", 0.333333, ""),
        ("atan(0.5)", 26.5651, "deg"),
        ("45 + 30/2", 60, "deg"),
        ("45° + 15°", 60, "deg"),
        ("sin(pi/6)", 0.5, ""),
        ("pi*3²/4 m2", 7.06858, "m^2"),
        ("0.2*100%", 20, "%"),
        ("3*4 min", 720, "s"),
        ("1234567*2", 2469134, ""),
        ("2.5*10^3", 2500, "kN"),
    ],
)
def test_a_sum_is_worked_out(typed, value, unit):
    marked = mark(typed, value, unit)
    assert (marked.verdict, float(marked.read), marked.typed) == ("correct", value, typed)


@pytest.mark.parametrize(
    ("typed", "why"),
    [
        ("2*tan(30)", "degrees or radians"),
        ("6/2(1+2)", "Add brackets"),
        ("1/0 + 1", "no value"),
        ("9^9^9", "no value"),
        ("12% + 3%", "percentage"),
        ("2*(3", "ends too soon"),
        ("log(10)", "ln or log10"),
        ("2 ??", "follows the number, and is not a unit"),
        ("2*3 kg", "is not a unit of this quantity"),
        ("2*3 or 7", "one number"),
        ("1,234*2", "thousands"),
        ("1+" * 500 + "1", "characters"),
    ],
)
def test_a_sum_is_never_guessed_at(typed, why):
    marked = mark(typed, 6, "m")
    assert (marked.verdict, why in marked.reason) == ("unreadable", True), marked.reason


@template("pile", title="A pile")
def pile(q):
    q.given("d", between(0.5, 1.5, step=0.1), "m")
    q.given("su", between(41, 99, step=1), "kPa")
    q.text("A pile of diameter {{ d }} ends in clay of strength {{ su }}.")
    q.answer("Nc", 9, marks=1)
    q.let("A", "pi*d^2/4", "m^2")
    force = q.answer(
        "Q", "Nc*su*A", "kN", marks=2, slips={"The factor is 9.": "su*A", "Halve it.": "Nc*su*A*4"}
    )
    q.choice("enough", force > 450, marks=1, judges="Q")
    q.choice("always", force > 0, marks=1, judges="Q")
    q.choice("state", "undrained", ["drained", "undrained", "dry"], marks=1)
    q.prose("sketch", {"A bulb.": 1, "A wedge.": 1})
    q.figure(lambda: Plot("A bulb", Axis("x", 0, 1), Axis("y", 0, 1)), "The bulb", crib=True)


def boxes(exercise):
    found = (block for _, block in in_order(exercise.blocks) if isinstance(block, Box))
    return {box.name: (exercise.variant.item(box.name), box) for box in found}


def test_hints_come_a_step_at_a_time_and_stop_short_of_the_answer():
    exercise = Exercise(pile, 1)
    principle, route, area, force = (text_plain(hint) for hint in exercise.hints(*boxes(exercise)["Q"]))
    assert principle.startswith("Look for the principle that gives this from N_c, ")
    assert (route, "π" in area, "Q" in area, "Q" in force) == ("Work from (a).", True, False, True)
    assert not re.search("[0-9?]", principle + force)
    assert [text_plain(hint)[-7:] for hint in exercise.hints(*boxes(exercise)["state"])[1:]] == ["drained"]
    assert [block.alt for block in exercise.sketch(exercise.variant.item("sketch"))] == ["A bulb"]


def test_every_hint_in_the_bank_can_be_shown():
    for each in load_bank([TESTS / "items" / "bank"]).templates.values():
        exercise = Exercise(each, 1)
        for item, box in boxes(exercise).values():
            shown = [text_html(hint) for hint in exercise.hints(item, box)]
            assert (bool(shown), "{{" in "".join(shown)) == (True, False), (each.name, item.name)
            assert len(set(shown)) == len(shown), (each.name, item.name)
            assert not re.search(r"<m\w+>\?<|<merror", "".join(shown)), (each.name, item.name)


def test_what_survives_a_redraw_is_not_fresh():
    @template("base", title="A base")
    def base(q):
        q.given("d", between(0.5, 1.5, step=0.01), "m")
        area = q.answer("A", "pi*d^2/4", "m^2", marks=1)
        q.answer("Nc", 9, marks=1)
        q.answer("rests_on_it", "Nc*A", "m^2", marks=1)
        q.choice("enough", area > 0.8, marks=1, judges="A")
        q.choice("always", area > 0, marks=1, judges="A")
        q.choice("state", "undrained", ["drained", "undrained"], marks=1)

    assert fresh_items(base) == {"A", "enough"}
    assert fresh_items(base, {"d": 1}) == set()


def test_visibility_holds_back_verdicts_and_whatever_names_a_held_answer():
    exercise = Exercise(pile, 1)
    exercise.visibility = Visibility.over(exercise.variant, frozenset({"Q", "enough"}))
    force = float(exercise.variant.item("Q").value)

    def seen(**typed):
        return {
            name: (m.verdict, m.marks, m.read, m.reason, m.slip) for name, m in exercise.mark(typed).items()
        }

    assert seen(Nc="9", state="undrained") == seen(Nc="5", state="dry")
    assert (seen(Q=str(force / 9))["Q"][::4], seen(Q=str(force * 4))["Q"][4]) == (("slip", ""), "Halve it.")
    item, box = exercise.visibility.working(*boxes(exercise)["Q"])
    assert ([slip.text for slip in item.slips], "held back" in box.working.source) == (["Halve it."], True)
    assert exercise.hints(*boxes(exercise)["state"]) == []
