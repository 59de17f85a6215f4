"""Single parts, worked examples, hints and step checks."""

import random

import pytest

from quizgen import between, template
from quizgen.practice.catalogue import facts, parts_of
from quizgen.practice.example import example_for
from quizgen.practice.exercise import Exercise
from quizgen.practice.single_part import PartExercise, seed_for
from quizgen.practice.tries import tries_at
from quizgen.practice.visibility import Visibility
from quizgen.question.blocks import Box, in_order, item_names
from quizgen.question.loading.bank import load_bank
from quizgen.render.solution import answer_text
from quizgen.render.terminal.plain import text_plain
from quizgen.render.terminal.question import question_text
from tests.samples.tools import BANK


@template("pad", title="A pad")
def pad(q):
    q.given("B", between(1.1, 4.9, step=0.1), "m")
    q.given("P", between(301, 999, step=1), "kN")
    q.given("su", between(41, 99, step=1), "kPa")
    q.text("A square pad of width {{ B }} carries {{ P }}.")
    q.part("Find the pressure.")
    q.hint("Pressure is force spread over area.")
    q.let("A", "B^2", "m^2")
    q.answer("p", "P/A", "kPa", marks=2, working="The force is spread over the area to give a pressure.")
    q.part("The clay has a strength of {{ su }}. Recall the factor, and find the capacity.")
    q.answer("Nc", 6.17, marks=1, ask="Factor")
    q.answer("qf", "Nc*su", "kPa", marks=1, ask="Capacity")
    q.part("Find the margin.")
    q.let("excess", "qf - p", "kPa")
    q.answer("m", "excess/su", marks=2, tolerance="0.02")
    q.choice("kind", "undrained", ["drained", "undrained"], marks=1)


def hints(exercise, name):
    box = next(box for _, box in in_order(exercise.blocks) if isinstance(box, Box) and box.name == name)
    return [" ".join(text_plain(hint).split()) for hint in exercise.hints(exercise.variant.item(name), box)]


def test_the_authors_principle_comes_first_and_is_not_repeated():
    assert hints(Exercise(pad, 1), "p") == [
        "Pressure is force spread over area.",
        "Start from: A = B²",
        "Then use: p = P/A",
    ]


def test_while_working_is_held_back_no_hint_has_a_formula_and_no_step_or_example_is_offered():
    exercise = Exercise(pad, 1)
    exercise.visibility = Visibility(worked=False)
    assert hints(exercise, "p") == ["Pressure is force spread over area."]
    assert [hint[:22] for hint in hints(exercise, "m")] == ["Decide which principle"]
    assert exercise.steps(exercise.variant.item("p")) == []
    assert example_for(exercise, lambda _: Visibility()) is None
    assert example_for(Exercise(pad, 1), lambda _: Visibility(worked=False)) is None


def test_a_step_with_no_box_is_checked_on_the_models_values_and_on_the_students_own():
    exercise = Exercise(pad, 1)
    margin = exercise.variant.item("m")
    (step,) = exercise.steps(margin)
    pressure, capacity = (float(exercise.variant.item(name).value) for name in ("p", "qf"))
    marks = exercise.mark({"p": str(pressure * 2)})
    typed = (f"{capacity:.1f} - {pressure:.1f}", f"{(capacity - 2 * pressure) / 1000} MPa", "1e6", "soon")
    verdicts = [exercise.check_step(margin, step, text, marks).verdict for text in typed]
    assert verdicts == ["correct", "carried", "wrong", "unreadable"]


def test_a_part_alone_is_given_what_it_needs_and_nothing_later():
    exercise = PartExercise(pad, 7, "m")
    page = " ".join(question_text(exercise.page(), exercise.shown).split())
    given = {
        name: " ".join(answer_text(exercise.variant.item(name)).split()) for name in ("p", "Nc", "qf", "m")
    }
    assert [value in page for value in given.values()] == [True, False, True, False]
    assert f"strength of {exercise.variant.inputs['su'].value}" in page
    assert (item_names(exercise.page()), "drained" in page) == (["m"], False)


def test_an_example_leaves_out_the_answers_that_are_the_students_own():
    own = Exercise(pad, 3)
    example = example_for(own, lambda _: Visibility())
    assert example.left_out == {"Nc", "kind"}
    assert example.exercise.variant.drawn() != own.variant.drawn()
    assert example_for(PartExercise(pad, 3, "kind"), lambda _: Visibility()) is None


def test_one_working_gives_away_the_earlier_answers_that_it_prints():
    assert Exercise(pad, 1).given_away(frozenset({"m"})) == {"m", "p", "qf"}


def test_a_question_that_states_nothing_still_has_its_minutes():
    assert facts(pad) == "About 10 minutes"


@pytest.mark.parametrize("question", load_bank().templates.values(), ids=lambda question: question.name)
def test_a_bundled_part_asks_its_own_boxes_and_its_key_is_right(question):
    chance = random.Random(question.name)
    for name in chance.sample(list(parts_of(question)), min(2, len(parts_of(question)))):
        exercise = PartExercise(question, seed_for(question, name, chance), name)
        marks = exercise.mark({item.name: str(item.key_to_type()) for item in exercise.asked})
        assert item_names(exercise.page()) == [item.name for item in exercise.asked]
        assert {marks[item.name].verdict for item in exercise.asked} == {"correct"}


def test_what_follows_from_a_value_that_is_far_out_is_carried():
    exercise = Exercise(pad, 1)
    marks = exercise.mark({"Nc": "-61.3", "qf": str(-61.3 * exercise.variant.inputs["su"].value)})
    assert (marks["qf"].verdict, marks["qf"].marks, "far out" in marks["qf"].reason) == ("carried", 1, True)


def test_what_follows_from_a_slip_is_carried_although_its_sign_is_unexpected():
    typed = {"design_angle": "34/1.25", "ka": "-0.373", "upper_thrust": "-0.373*0.5*20*7.5^2"}
    exercise = Exercise(load_bank().template("anchored-wall"), 997834)
    thrust = exercise.mark(typed)["upper_thrust"]
    assert (thrust.verdict, thrust.marks) == ("carried", thrust.max)
    assert thrust.reason.startswith("Follows from your (a)(ii). That leads to a sign")
    assert exercise.mark(typed | {"upper_thrust": "-777"})["upper_thrust"].marks == 0


def test_a_verdict_waits_for_its_number_and_spends_no_try():
    exercise = Exercise(load_bank([BANK]).template("box"), 3)
    marks, final = (exercise.mark({"light": "yes"}, final=final) for final in (False, True))
    assert (marks["light"].verdict, marks["light"].reason) == (
        "review",
        "This judges (b)(ii), so answer that first.",
    )
    assert final["light"].verdict == "wrong"
    assert tries_at(exercise, marks, {}, 0) == tries_at(exercise, final, {}, 0) == []


def test_a_step_of_an_open_question_has_its_slip_named():
    exercise = Exercise(load_bank().template("tank-consolidation"), 1, open_style=True)
    item, step = next(
        (item, step) for item in exercise.variant.numbers() for step in item.steps if step.slips
    )
    slip = step.live_slips()[0]
    assert slip.words in exercise.check_step(item, step, f"{slip.value:.5g}", exercise.mark({})).slip
