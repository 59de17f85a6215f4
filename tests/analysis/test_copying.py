import random

import pytest

from quizgen import between, template
from quizgen.analysis.copying import find_copying
from quizgen.assessment.assemble import open_paper
from quizgen.marking.simulation import simulated_script
from quizgen.question.loading.bank import Bank
from tests.analysis.classes import drawn, exam_of, key_of, marks_of


@template("six", title="Six unrelated answers")
def six(q):
    for name in "abcdef":
        q.answer(f"twice_{name}", 2.03 * q.given(name, between(50, 450, step=1)), marks=1)


@template("chained", title="Six answers from one input")
def chained(q):
    x = q.given("x", between(50, 450, step=1))
    q.given("unused", between(1, 10**5, step=1))
    for n in range(6):
        q.answer(f"y{n}", (x + 7 * n) ** (1 + n / 10) * 1.03, marks=1)


BANK = Bank({each.name: each for each in (six, chained)})
SIX = {"template": "six"}


def listed(exam, changes):
    """Who is listed, and with whom, when all but the ``changes`` are right. None stands for an absentee."""
    typed = {who: key_of(exam, who) for who in exam.entries} | changes
    marks = marks_of(exam, {who: own for who, own in typed.items() if own}, bank=BANK)
    return {each.candidate: each for each in find_copying(exam, marks)}


@pytest.fixture(scope="module")
def exam():
    return exam_of(100, SIX, SIX, bank=BANK)


def test_five_copiers_among_300_are_listed_and_nobody_else():
    paper, bank = open_paper("foundation-engineering")
    exam = drawn(paper, 300, bank)
    chance = random.Random(1)
    typed = {}
    for who, entry in exam.entries.items():
        if int(who) % 3:
            typed[who] = simulated_script(entry, bank.templates, chance, 0.2)
        else:
            typed[who] = {
                label: f"{float(key) * chance.uniform(0.5, 1.6):.3g}" if chance.random() < 0.2 else key
                for label, key in key_of(exam, who).items()
            }
    planted = {"10": ("200", "12345"), "20": ("201", "12345"), "30": ("202", "12")}
    planted |= {"40": ("203", "3"), "50": ("204", "5")}
    for who, (source, questions) in planted.items():
        typed[who] |= {label: text for label, text in typed[source].items() if label[0] in questions}
    found = find_copying(exam, marks_of(exam, typed, bank=bank))
    assert {each.candidate: each.other for each in found} == {who: own[0] for who, own in planted.items()}


def test_the_paper_of_an_absentee_can_be_the_source(exam):
    found = listed(exam, {"1": key_of(exam, "2"), "2": None})
    assert [(who, each.other) for who, each in found.items()] == [("1", "2")]
    assert all(match.exact and match.with_key and match.their_answer is None for match in found["1"].matches)


def test_three_figures_are_stronger_evidence_than_the_band(exam):
    exact, near = (listed(exam, {"1": key_of(exam, "2", factor)})["1"] for factor in (1, 1.012))
    assert (exact.other, near.other) == ("2", "2")
    assert exact.chance < 1e-9
    assert near.chance > 1e6 * exact.chance


def test_a_source_whose_errors_were_copied_is_not_listed(exam):
    source = key_of(exam, "2") | {
        label: text for label, text in key_of(exam, "2", 1.37).items() if "1" in label
    }
    found = listed(exam, {"2": source, "1": source, "3": source})
    assert {who: each.other for who, each in found.items()} == {"1": "2", "3": "2"}


def test_two_scripts_that_fit_neither_paper_are_listed_once(exam):
    (pair,) = listed(exam, dict.fromkeys("12", key_of(exam, "9", 1.37))).values()
    assert {pair.candidate, pair.other} == {"1", "2"}


@pytest.mark.parametrize("guess", ["1", "0", "999", "1e300"])
def test_people_who_fill_every_box_alike_are_not_listed(exam, guess):
    assert listed(exam, dict.fromkeys("12", dict.fromkeys(key_of(exam, "1"), guess))) == {}


def test_answers_that_move_together_count_once():
    """Misreading one input gives six wrong answers, all of them right for somebody's paper."""
    exam = exam_of(200, {"template": "chained"}, bank=BANK)
    assert listed(exam, {str(n): key_of(exam, str(n + 100)) for n in range(20)}) == {}


def test_a_class_of_one_and_a_class_with_one_paper():
    alone = exam_of(1, SIX, bank=BANK)
    assert listed(alone, {"0": key_of(alone, "0", 1.37)}) == {}
    same = exam_of(3, SIX, bank=BANK, same_paper=True)
    assert find_copying(same, marks_of(same, {"0": key_of(same, "0")}, bank=BANK)) is None
