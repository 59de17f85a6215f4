"""The commands on a homework folder."""

import json

import pytest

from quizgen.intake.answer import Answer
from quizgen.store.folder import Folder
from quizgen.store.marks_db import open_marks_db
from tests.homework.driver import set_homework
from tests.samples.tools import graded, make_exam, ok, read_rows, refused, write_rows


@pytest.fixture
def folder(tmp_path):
    folder = make_exam(tmp_path, 'template = "box"', copies=2)
    set_homework(folder, 3)
    return folder


def hand_in(folder, attempt, **factors):
    (question,) = Folder(folder).load().entries[attempt].questions
    items = {question.number(name): factor for name, factor in factors.items()}
    answers = {item.label: Answer(f"{float(item.value) * factor:.6g}") for item, factor in items.items()}
    with open_marks_db(Folder(folder)) as marks_db:
        marks_db.put_answers(attempt, answers, "online")


def totals(folder):
    return {who: each["total"] for who, each in graded(folder).items()}


def test_the_best_or_the_last_attempt_counts_and_every_one_is_regraded(folder):
    hand_in(folder, "001", area=1.04, volume=1)
    hand_in(folder, "001#2", area=1, volume=1, weight=7)
    hand_in(folder, "001#3", area=7)
    assert totals(folder) == {"001": 4}
    assert [(row["candidate"], row["total"]) for row in read_rows(folder / "marks.csv")] == [
        ("001", "4"),
        ("002", ""),
    ]
    assert [row["total"] for row in read_rows(folder / "attempts.csv")] == ["2", "4", "0"]

    moved = json.loads(ok("regrade", folder, "--tolerance", "1(a)=5%", "--json").stdout)["moved"]
    assert [(each["candidate"], each["item"], each["new_marks"]) for each in moved] == [("001", "1(a)", 2)]
    for attempt, marks in (("001", 1), ("001#2", 0)):
        ok("override", folder, attempt, "1(d)", marks, "--reason", "Read")
    ok("override", folder, "001", "1(c)", 0, "--reason", "Blank")
    assert (graded(folder)["001"]["total"], graded(folder)["001"]["final"]) == (5, True)
    assert "Wrote 1 total, and a blank for 1 absentee" in ok("gradebook", folder).stdout

    set_homework(folder, 3, "last")
    assert (totals(folder), read_rows(folder / "marks.csv")[0]["total"]) == ({"001": 0}, "0")


def test_the_best_is_not_final_while_a_person_could_lift_another_attempt_above_it(folder):
    hand_in(folder, "001", area=1, volume=1)
    hand_in(folder, "001#2", area=1)
    ok("override", folder, "001", "1(d)", 0, "--reason", "Blank")
    assert (graded(folder)["001"]["unmarked"], graded(folder)["001"]["final"]) == (1, False)


def test_attempts_follow_the_class(folder, tmp_path):
    hand_in(folder, "001#2", area=1)
    before = Folder(folder).load().entries
    assert len({repr(entry.questions[0].inputs) for entry in before.values()}) == 6
    ok("candidates", folder, "--rename", "001=ab1", "--withdraw", "002")
    late = write_rows(tmp_path / "late.csv", [["id"], ["cd2"]])
    ok("generate", tmp_path / "paper.toml", "--roster", late, "--add", "--no-pdf", "--out", folder)
    set_homework(folder, 4)
    ok("candidates", folder, "--reinstate", "002")
    after = Folder(folder).load().entries
    assert list(after) == [who + n for who in ("ab1", "002", "cd2") for n in ("", "#2", "#3", "#4")]
    assert (after["ab1#2"].questions, totals(folder)) == (before["001#2"].questions, {"ab1": 2})
    assert "3 candidates" in ok("candidates", folder).stdout
    assert "names a later attempt" in refused("candidates", folder, "--rename", "cd2=x#2")
    assert "is homework" in refused("links", folder, "--url", "https://example.org")


def test_an_attempt_repeats_no_numbers_that_it_can_avoid(tmp_path):
    folder = make_exam(tmp_path, 'template = "box"\nset = { width = 4, length = 10 }', copies=20)
    set_homework(folder, 5)
    exam = Folder(folder).load()
    drawn = {(exam.student_of(who), each.questions[0].inputs["height"]) for who, each in exam.entries.items()}
    assert len(drawn) == 100


def test_later_attempts_avoid_a_classmates_numbers(tmp_path):
    # There are 6,325 draws, among which 240 independent ones would repeat about four times.
    folder = make_exam(tmp_path, 'template = "box"\nset = { width = 4 }', copies=24)
    set_homework(folder, 10)
    assert len({each.questions[0].drawn() for each in Folder(folder).load().entries.values()}) == 240
