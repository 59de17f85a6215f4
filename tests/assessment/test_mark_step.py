"""With a mark step, every item's worth and every award is a multiple of it."""

import random

import pytest

from quizgen.assessment.assemble import assemble, open_paper
from quizgen.assessment.candidate import Candidate
from quizgen.items.mark_step import award, share_out
from quizgen.items.prose import Point, Prose
from quizgen.question.loading.bank import load_bank
from tests.samples.tools import BOX, RIGHT, graded, make_exam, ok, refused, write_paper

HALVES = "mark_step = 0.5"


def on_step(marks, step):
    return marks / step == pytest.approx(round(marks / step))


def test_a_total_is_shared_in_steps_with_one_for_each_and_in_the_weights_order():
    chance = random.Random(1)
    for _ in range(500):
        step = chance.choice([0.1, 0.25, 0.5, 1, 2])
        weights = [chance.choice([0.05, 0.5, 1, 1.5, 3, 8]) for _ in range(chance.randint(1, 14))]
        total = round(step * (len(weights) + chance.choice([0, 1, 5, 60])), 4)
        shares = share_out(weights, total, step)
        assert sum(shares) == pytest.approx(total)
        assert all(share >= step and on_step(share, step) for share in shares)
        in_order = [share for _, share in sorted(zip(weights, shares, strict=True))]
        assert in_order == sorted(in_order)


@pytest.mark.parametrize("step", [0.1, 0.25, 0.5, 1])
def test_part_marks_are_the_nearest_step_short_of_full(step):
    for worth in (round(count * step, 4) for count in range(1, 12)):
        assert (award(worth, 0, step), award(worth, 1, step)) == (0, worth)
        for share in (n / 100 for n in range(1, 100)):
            given = award(worth, share, step)
            assert on_step(given, step)
            assert 0 <= given < worth
            assert abs(given - worth * share) <= step / 2 + 1e-9 or given == pytest.approx(worth - step)


def test_ticks_on_a_rubric_too_fine_for_the_step_are_rounded_together():
    item = Prose("1", "why", 1, rubric=(Point("A point", 0.25),) * 4, mark_step=0.5)
    assert [item.earned(range(count)) for count in range(5)] == [0, 0.5, 0.5, 0.5, 1]


@pytest.mark.parametrize("style", ["steps", "open"])
def test_the_bundled_papers_have_the_step_and_keep_their_marks(style):
    for name in load_bank([]).papers:
        paper, bank = open_paper(name)
        paper = paper.model_copy(update={"style": style})
        stepped, plain = (
            assemble(paper.model_copy(update=change), bank, "seed", [Candidate("1")])[0]
            for change in ({}, {"mark_step": None})
        )
        assert {item.mark_step for item in stepped.items()} == {0.5}
        assert [item.marks for item in stepped.items()] == [item.marks for item in plain.items()]
        points = [point for item in stepped.items() for point in getattr(item, "rubric", ())]
        assert all(on_step(point.marks, 0.5) for point in points)


def test_slips_carried_answers_and_a_persons_marks_keep_to_the_step(tmp_path):
    exam = make_exam(tmp_path, BOX + "marks = 7", head=f"{HALVES}\ncarried_share = 0.9")
    items = graded(exam, {"001": RIGHT | {"1(a)": "20", "1(b)(i)": "100"}})["001"]["items"]
    assert [item["max"] for item in items.values()] == [1.5, 1.5, 1.5, 0.5, 2]
    assert [item["marks"] for item in items.values()][:4] == [1, 1, 1.5, 0.5]
    assert "Give 0.5 or 1." in refused("override", exam, "001", "1(d)", 0.75, "--reason", "Nearly")
    ok("override", exam, "001", "1(d)", 1.5, "--reason", "Nearly")
    assert graded(exam)["001"]["total"] == 5.5


@pytest.mark.parametrize(
    ("head", "marks", "message"),
    [
        (HALVES, 7.25, "question 1: its 7.25 marks are not a multiple"),
        (HALVES, 2, "needs at least 2.5 marks"),
        ("mark_step = 0.3333", 10, "three decimal places"),
        ("mark_step = 0", 10, "'mark_step' is 0"),
    ],
)
def test_marks_that_cannot_keep_to_the_step_are_refused(tmp_path, head, marks, message):
    paper = write_paper(tmp_path, f"{BOX}marks = {marks}", head=head)
    assert message in refused("generate", paper, "--no-pdf", "--out", tmp_path / "exam")


def test_a_templates_total_moves_only_if_it_must_and_generate_says_so(tmp_path):
    def said(step):
        paper = write_paper(tmp_path, head=f"mark_step = {step}")
        return ok("generate", paper, "--no-pdf", "--out", tmp_path / f"exam-{step}").stderr

    assert "is worth" not in said(2)
    assert "Question 1 is worth 15, not its template's 10" in said(3)


def test_an_exam_keeps_its_lack_of_a_step_until_it_is_regraded(tmp_path):
    question = BOX + "marks = 7"
    exam = make_exam(tmp_path, question)
    graded(exam, {"001": RIGHT | {"1(a)": "20"}})
    ok("override", exam, "001", "1(d)", 1.3, "--reason", "Nearly")
    make_exam(tmp_path, question, head=HALVES)
    assert graded(exam)["001"]["total"] == 5.5
    assert graded(exam)["001"]["items"]["1(a)"]["marks"] == 0.7
    ok("regrade", exam, "--paper", tmp_path / "paper.toml")
    assert [item["marks"] for item in graded(exam)["001"]["items"].values()] == [1, 1.5, 1.5, 0.5, 1]
