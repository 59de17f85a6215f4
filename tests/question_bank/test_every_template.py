"""What must hold for every template in the bank."""

import math
import random
from collections import Counter

import pytest

from quizgen.authoring.examples import compare_examples
from quizgen.marking.simulation import work_through
from quizgen.marking.step_values import right_values
from quizgen.question.loading.totals import totals
from quizgen.question.page import Page
from quizgen.question.question import to_figures
from quizgen.question.template import lay_out
from tests.question_bank.tools import (
    PRINTED,
    bank,
    by_template,
    follower,
    mark,
    original,
    variants,
)

ALL = sorted(bank().templates)
NUMERIC = [name for name in ALL if variants(name, 1)[0].numbers()]
WITH_EXAMPLES = [name for name in ALL if bank().template(name).examples]
SEEDS = 300


def lost(variant, answers):
    """The verdicts of the answered items that fall short of full marks."""
    marks = mark(variant, answers)
    return {name: marks[name].verdict for name in answers if marks[name].marks < marks[name].max}


def samples(name, count):
    """The first variants, after the original examination's where there is one."""
    return ([original(name)] if name in WITH_EXAMPLES else []) + variants(name, count)


def test_the_examples_hold_the_120_answers_of_the_original_examinations():
    assert sum(len(bank().template(name).examples[0].gives) for name in WITH_EXAMPLES) == 120


@pytest.mark.parametrize("name", WITH_EXAMPLES)
def test_each_template_agrees_closely_with_its_example(name):
    assert list(compare_examples(bank().template(name))) == []


@pytest.mark.parametrize("name", PRINTED)
def test_the_examiners_own_answers_are_correct(name):
    printed = PRINTED[name]
    marks = mark(original(name), printed)
    assert {key: marks[key].verdict for key in printed} == dict.fromkeys(printed, "correct")


@pytest.mark.parametrize("name", by_template(ALL))
def test_seeds_give_different_variants_of_equal_marks(name):
    drawn = variants(name, SEEDS)
    assert {variant.marks for variant in drawn} == {totals(bank())[name]}
    different = {tuple(each.value for each in variant.inputs.values()) for variant in drawn}
    assert len(different) >= (0.9 * SEEDS if name in NUMERIC else 2)


@pytest.mark.parametrize("name", by_template(NUMERIC))
def test_there_are_two_slips_and_every_choice_goes_both_ways(name):
    drawn = variants(name, SEEDS)
    assert (
        len({slip.text for variant in drawn for item in variant.numbers() for slip in item.live_slips()}) >= 2
    )
    for item in drawn[0].items:
        if item.kind == "choice":
            counts = Counter(variant.item(item.name).choice for variant in drawn)
            assert max(counts.values()) < 0.92 * SEEDS, (item.name, counts)


@pytest.mark.parametrize("name", by_template(NUMERIC))
def test_working_on_from_three_figures_earns_full_marks(name):
    for variant in variants(name, 40):
        answers = work_through(variant, follower(variant), lambda item, step: to_figures(step.value, 3))
        assert len(answers) == sum(item.kind != "prose" for item in variant.items), variant.seed
        assert lost(variant, answers) == {}, variant.seed


@pytest.mark.parametrize("name", by_template(NUMERIC))
def test_one_answer_30_percent_out_and_carried_on_loses_only_its_own_marks(name):
    """An impossible value waits for a person, but few values are such."""
    waiting = answered = 0
    for variant in samples(name, 5):
        for spoilt in (item for item in variant.items if item.kind == "number"):
            for factor in (1.3, 0.7):

                def write(item, step, spoilt=spoilt, factor=factor):
                    return step.value * (factor if item is spoilt else 1)

                answers = work_through(variant, follower(variant), write)
                # By chance, the spoilt value can be that of another accepted method.
                if not any(math.isclose(answers[spoilt.name], m.value, rel_tol=0.12) for m in spoilt.methods):
                    short = lost(variant, answers)
                    assert short.pop(spoilt.name, None), (variant.seed, spoilt.name, factor)
                    assert set(short.values()) <= {"review"}, (variant.seed, spoilt.name, factor, short)
                    waiting, answered = waiting + len(short), answered + len(answers)
    assert waiting < 0.06 * answered


@pytest.mark.parametrize("name", by_template(NUMERIC))
def test_an_error_is_carried_by_the_other_accepted_methods_too(name):
    for variant in variants(name, 2):
        for spoilt in (item for item in variant.items if item.kind == "number"):

            def write(item, step, spoilt=spoilt):
                return step.value * 1.3 if item is spoilt else float(right_values(step)[-1])

            short = lost(variant, work_through(variant, follower(variant), write))
            assert {item for item, verdict in short.items() if verdict != "review"} <= {spoilt.name}


def invented(variant, chance):
    """Made-up values wherever the paper's own numbers are needed, and honest arithmetic after them."""

    def write(item, step):
        if math.isclose(step.value, item.value, rel_tol=1e-9):
            return to_figures(step.value * (10 ** chance.uniform(0.55, 2)) ** chance.choice((1, -1)), 3)
        return step.value

    return work_through(variant, follower(variant), write)


@pytest.mark.parametrize("script", ["0", "1", invented])
def test_scripts_with_no_work_in_them_earn_under_five_percent(script):
    chance = random.Random(1)
    earned = possible = 0
    for variant in (variant for name in NUMERIC for variant in variants(name, 6)):
        asked = [item for item in variant.items if item.kind != "prose"]
        answers = script(variant, chance) if callable(script) else {item.name: script for item in asked}
        earned += sum(each.marks for each in mark(variant, answers).values())
        possible += sum(item.marks for item in asked)
    assert earned / possible < 0.05


@pytest.mark.parametrize("name", by_template(ALL))
def test_no_labels_overlap_in_any_figure(name, monkeypatch):
    drawings = []
    monkeypatch.setattr(Page, "figure", lambda self, draw, caption="", crib=False: drawings.append(draw()))
    drawn = variants(name, SEEDS)
    numbers = [key for key, each in drawn[0].inputs.items() if isinstance(each.value, int | float)]
    extremes = [
        end(drawn, key=lambda v, key=key: v.inputs[key].value) for key in numbers for end in (min, max)
    ]
    for variant in [*samples(name, 15), *extremes]:
        drawings.clear()
        lay_out(bank().template(name), variant)
        assert [each.overlaps() for each in drawings if each.overlaps() or not each.alt] == [], variant.seed
