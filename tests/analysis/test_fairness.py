import random
import re

import pytest

from quizgen import between, one_of, template
from quizgen.analysis.fairness import find_differences
from quizgen.marking.results import ItemMark, Marks, QuestionMarks, ScriptMarks
from quizgen.question.loading.bank import Bank
from quizgen.render.report.naming import Names
from quizgen.render.report.results import fairness_words
from tests.analysis.classes import exam_of


def write(q):
    spans = [q.given(f"span_{n}", between(1, 40, step=1), "m") for n in range(6)]
    q.given("soil", one_of("sand", "clay", "silt"))
    for n, span in enumerate(spans[:4]):
        q.answer(f"twice_{n}", 2 * span, marks=1)


BANK = Bank({name: template(name, title=name.title())(write) for name in ("wall", "pile", "raft", "dam")})
QUESTIONS = {"template": "wall"}, {"template": "pile"}, {"pool": ["raft", "dam"]}


def sat(exam, seed, is_hard=lambda variant: False):
    """Marks for candidates of mixed ability, who get a third less of a hard variant right."""
    chance, scripts = random.Random(seed), []
    for who, entry in exam.entries.items():
        ability, questions = chance.uniform(0.4, 1), []
        for variant in entry.questions:
            earned = [chance.random() < ability - is_hard(variant) / 3 for _ in variant.items]
            marks = (ItemMark("1", "", None, "correct" if right else "wrong", right, 1) for right in earned)
            questions.append(QuestionMarks(tuple(marks), attempted=True))
        scripts.append(ScriptMarks(who, tuple(questions), 0, 12, 0))
    return Marks(tuple(scripts), ())


def test_a_fair_paper_is_seldom_doubted_however_many_comparisons_are_made():
    exam = exam_of(50, *QUESTIONS, bank=BANK)
    found = [find_differences(exam, sat(exam, seed)) for seed in range(100)]
    assert found[0].comparisons > 30
    # With no allowance, about four papers in five would be.
    assert sum(bool(fairness.differences) for fairness in found) <= 10


@pytest.mark.parametrize(
    ("is_hard", "words"),
    [
        (lambda v: v.template == "pile" and v.inputs["span_5"].value > 20, r"Question 2 .*“span 5” at least"),
        (lambda v: v.template == "pile" and v.inputs["span_5"].value < 20, r"Question 2 .*“span 5” at most"),
        (
            lambda v: v.template == "wall" and v.inputs["soil"].value == "clay",
            r"Question 1 .* equal to “clay”",
        ),
        (lambda v: v.template == "dam", r"Question 3 .* drew “Dam”"),
        (lambda v: v.template == "raft", r"Question 3 .* drew “Raft”"),
    ],
)
def test_what_made_a_variant_harder_is_named(is_hard, words):
    exam = exam_of(150, *QUESTIONS, bank=BANK)
    fairness = find_differences(exam, sat(exam, 1, is_hard))
    (found,) = fairness.differences
    assert found.harder.percent < found.others.percent - 15
    assert re.match(words, fairness_words(fairness, Names.of(exam, BANK.templates))[0])


def test_a_small_class_is_not_tested():
    exam = exam_of(19, *QUESTIONS, bank=BANK)
    assert find_differences(exam, sat(exam, 1)).comparisons == 0
