"""Borrowed, invented and honest scripts, on every bundled paper.

``pytest -s`` prints the figures, and QUIZGEN_CANDIDATES=100 measures them on a larger class.
"""

import os
import random
from collections import Counter
from functools import cache

import pytest

from quizgen.assessment.assemble import open_paper
from quizgen.marking.simulation import work_through
from quizgen.question.question import evaluate, to_figures
from quizgen.question.runs.follower import Follower
from tests.analysis.classes import drawn, key_of, marks_of
from tests.question_bank.styles import in_style
from tests.question_bank.tools import bank

CANDIDATES = int(os.environ.get("QUIZGEN_CANDIDATES", "8"))


@cache
def exams(tolerance, count):
    papers = (open_paper(name)[0] for name in sorted(bank().papers))
    rules = {"style": "steps", "tolerance": tolerance}
    return [drawn(paper.model_copy(update=rules), count, bank()) for paper in papers]


def marked(script_of, tolerance=None, count=CANDIDATES):
    """Each item with its mark, when ``script_of(exam, candidate)`` is handed in."""
    for exam in exams(tolerance, count):
        typed = {who: script_of(exam, who) for who in exam.entries}
        for script in marks_of(exam, typed, bank=bank()).scripts:
            yield from zip(exam.entries[script.candidate].items(), script.items, strict=True)


def test_right_answers_to_another_draw_earn_under_five_percent_as_carried():
    earned, possible = Counter(), 0
    for item, mark in marked(lambda exam, who: key_of(exam, str((int(who) + 1) % CANDIDATES))):
        if item.kind == "number":
            earned[mark.verdict] += mark.marks
            possible += mark.max
    print({verdict: f"{marks / possible:.2%}" for verdict, marks in earned.items() if marks})
    assert earned["carried"] / possible < 0.05


def with_one_error_a_question(exam, who):
    """The error is a named slip, or else 15% to 90% either way. The rest is worked on to three figures."""
    chance, typed = random.Random(f"{exam.paper.title}{who}"), {}
    for variant in (each for each in exam.entries[who].questions if each.numbers()):

        def write(item, step, spoilt=chance.choice(variant.numbers())):  # noqa: B008
            value = step.value
            if item is spoilt:
                slips = [each for each in map(evaluate, (step.slips or {}).values()) if each is not None]
                value *= chance.uniform(1.15, 1.9) ** chance.choice((1, -1))
                value = chance.choice(slips) if slips and chance.random() < 0.5 else value
            return to_figures(value, 3)

        answers = work_through(variant, Follower(bank().template(variant.template), variant), write)
        typed |= {variant.item(name).label: str(value) for name, value in answers.items()}
    return typed


def test_under_two_percent_of_an_honest_scripts_answers_wait_for_a_person():
    marks = [mark for item, mark in marked(with_one_error_a_question) if item.automatic and mark.typed]
    waiting = [mark for mark in marks if mark.pending]
    print(f"{len(waiting)} of {len(marks)} wait: {len(waiting) / len(marks):.2%}")
    assert sum(mark.verdict == "carried" for mark in marks) > len(marks) / 10
    assert len(waiting) / len(marks) < 0.02
    assert not any("numbers on your paper" in mark.reason for mark in waiting)


@pytest.mark.parametrize(
    ("guess", "tolerance"), [("0.001", "1 dp"), ("0", "1 dp"), ("1", None), ("50", "0 dp")]
)
def test_one_number_in_every_box_earns_next_to_nothing_unless_it_is_a_key(guess, tolerance):
    marks = [
        mark
        for item, mark in marked(lambda exam, who: dict.fromkeys(key_of(exam, who), guess), tolerance, 2)
        if item.kind == "number" and not item.accepts(mark.read)
    ]
    share = sum(mark.marks for mark in marks) / sum(mark.max for mark in marks)
    print(f"{guess} at {tolerance}: {share:.2%}")
    assert share < 0.01


def test_made_up_numbers_near_the_keys_are_not_carried_unseen():
    """Each value that needs the paper's inputs alone is invented, within threefold, and the rest follow."""
    chance = random.Random(1)

    def write(item, step):
        invented = abs(step.value - float(item.value)) <= 1e-9 * abs(step.value)
        return to_figures(
            step.value * (chance.uniform(1.15, 2.9) ** chance.choice((1, -1)) if invented else 1), 3
        )

    def script(exam, who):
        return {
            variant.item(name).label: str(value)
            for variant in exam.entries[who].questions
            for name, value in work_through(
                variant, Follower(bank().template(variant.template), variant), write
            ).items()
        }

    marks = [mark for item, mark in marked(script, count=CANDIDATES // 2) if item.kind == "number"]
    share = sum(mark.marks for mark in marks if mark.verdict == "carried") / sum(mark.max for mark in marks)
    print(f"invented: {share:.2%}")
    assert share < 0.05


@pytest.mark.parametrize(
    "paper",
    [
        "eurocode-design",
        "footings-and-monopiles",
        "foundation-engineering",
        "settlement-and-piles",
        "soils-and-walls",
    ],
)
def test_the_open_style_has_at_most_half_the_boxes_of_each_question(paper):
    for question in open_paper(paper)[0].question:
        # Its two numbers are both judged by verdicts, so it has no steps.
        if question.template == "site-investigation":
            continue
        stepped, opened = (list(in_style(question.template, style).keyed()) for style in (False, True))
        assert 2 * len(opened) <= len(stepped), question.template
