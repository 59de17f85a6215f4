"""A template that is edited after its exam was made."""

import json
import os
from pathlib import Path

import pytest

from quizgen.assessment.amendments import amended
from quizgen.intake.answer import Answer
from quizgen.operations.regrade import Outdated, regrade
from quizgen.store.events import events
from quizgen.store.folder import Folder
from quizgen.store.marks_db import open_marks_db
from tests.samples.tools import contents, graded, make_exam, ok, read_rows, refused

SOURCE = """from quizgen import template

@template("sum", title="A sum")
def total(q):
    x = q.given("x", 20, "kN")
    a = q.answer("a", 3 * x, "kN", marks=4)
    b = q.answer("b", 7 * x, "kN", marks=4)
    shown = q.printed("shown", 3 * x, "kN")
    c = q.answer("c", 5 * shown, "kN", marks=4)
    d = q.answer("d", 11 * b, "kN", marks=1)
    q.prose("why", {"A reason.": 2})
"""
RIGHT = {"1(a)": "60", "1(b)": "140", "1(c)": "300"}


@pytest.fixture
def edit(tmp_path):
    def edited(*changes):
        source = SOURCE
        for old, new in changes:
            assert old in source
            source = source.replace(old, new)
        (tmp_path / "bank" / "sum.py").write_text(source, encoding="utf-8")

    (tmp_path / "bank").mkdir()
    edited()
    return edited


@pytest.fixture
def exam(tmp_path, edit):
    return make_exam(tmp_path, 'template = "sum"', copies=2, bank=tmp_path / "bank")


def moved(exam, *options):
    moves = json.loads(ok("regrade", exam, "--json", *options).stdout)["moved"]
    return {(move["candidate"], move["item"]): (move["old_marks"], move["new_marks"]) for move in moves}


def test_another_method_counts_only_after_a_regrade_which_lists_it(exam, edit):
    assert graded(exam, {"001": {"1(a)": "77"}})["001"]["total"] == 0
    edit(('3 * x, "kN", marks=4', '3 * x, "kN", marks=4, also={"By chart": 77}'))
    assert graded(exam)["001"]["total"] == 0
    assert moved(exam) == {("001", "1(a)"): (0, 4)}
    assert (graded(exam)["001"]["total"], ok("grade", exam).stderr, moved(exam)) == (4, "", {})


def test_what_was_printed_stands(exam, edit):
    graded(exam, {"001": RIGHT})
    edit(('"shown", 3 * x', '"shown", 4 * x'))
    assert "shown stays 60 kN and does not become 80 kN" in ok("regrade", exam, "--dry-run").stderr
    assert moved(exam) == {}
    assert Folder(exam).load().entries["001"].questions[0].printed == {"shown": 60}


def test_items_that_are_swapped_or_renamed_are_refused(exam, edit):
    graded(exam, {"001": RIGHT})
    a, b = SOURCE.splitlines(keepends=True)[5:7]
    for change in [(a + b, b + a), ('"a"', '"first"')]:
        edit(change)
        assert "(see 1(a), 'a')" in refused("regrade", exam)
        assert graded(exam)["001"]["total"] == 12


def test_a_persons_marks_are_rescaled_and_the_regrade_says_so(exam, edit):
    graded(exam, {"001": RIGHT, "002": RIGHT})
    for who, marks in (("001", 2), ("002", 1.5)):
        ok("override", exam, who, "1(e)", marks, "--reason", "Sound.")
    edit(('"A reason.": 2', '"A reason.": 5'))
    assert (
        "rescaled to what the item is now worth, for 1(e) of 001 and 1(e) of 002"
        in ok("regrade", exam).stderr
    )
    items = [each["items"]["1(e)"] for each in graded(exam).values()]
    assert [(each["verdict"], each["marks"]) for each in items] == [("correct", 5), ("slip", 3.75)]
    assert items[1]["reason"] == "Sound. (A marker's 1.5 of 2, rescaled.)"
    assert moved(exam) == {}
    moved(exam, "--drop", "1(e)")
    edit(('"A reason.": 2', '"A reason.": 1'))
    assert moved(exam, "--restore", "1(e)") == {("001", "1(e)"): (0, 1), ("002", "1(e)"): (0, 0.75)}


@pytest.mark.parametrize(("step", "marks"), [("apply", (1, 2)), ("_record", (2.5, 5)), ("finish", (2.5, 5))])
def test_a_regrade_that_dies_leaves_a_persons_marks_in_proportion(exam, edit, monkeypatch, step, marks):
    graded(exam, {"001": RIGHT})
    ok("override", exam, "001", "1(e)", 1, "--reason", "Half.")
    edit(('"A reason.": 2', '"A reason.": 5'))
    with monkeypatch.context() as patch:
        patch.setattr(f"quizgen.store.regrades.{step}", lambda *_: 1 / 0)
        with pytest.raises(ZeroDivisionError):
            ok("regrade", exam)
    item = graded(exam)["001"]["items"]["1(e)"]
    assert (item["marks"], item["max"]) == marks
    ok("regrade", exam)
    assert graded(exam)["001"]["items"]["1(e)"]["marks"] == 2.5
    assert [(event.new["totals"], event.new["marks"]) for event in regrade_events(exam)] == [(1, 1)]
    assert [(row["old total"], row["new total"]) for row in read_rows(exam / "regrade-1.csv")] == [
        ("13", "14.5")
    ]


def test_an_undo_gives_a_persons_marks_back_exactly_although_they_were_rounded(tmp_path, edit):
    edit(('"A reason.": 2', '"A reason.": 5'))
    exam = make_exam(tmp_path, 'template = "sum"', bank=tmp_path / "bank", head="mark_step = 1")
    graded(exam, {"001": RIGHT, "002": RIGHT})
    for who, marks in (("001", 1), ("002", 3)):
        ok("override", exam, who, "1(e)", marks, "--reason", "Thin.")
    edit()
    assert moved(exam) == {("001", "1(e)"): (1, 0), ("002", "1(e)"): (3, 1)}
    assert moved(exam, "--undo") == {("001", "1(e)"): (0, 1), ("002", "1(e)"): (1, 3)}
    assert {script["items"]["1(e)"]["reason"] for script in graded(exam).values()} == {"Thin."}


def regrade_events(exam):
    with open_marks_db(Folder(exam)) as marks_db:
        return events(marks_db, kind="regrade")


def test_a_dry_run_lists_each_total_that_would_move_and_changes_nothing(exam, edit):
    graded(exam, {"001": RIGHT, "002": RIGHT | {"1(b)": "160"}})
    ok("override", exam, "001", "1(e)", 1, "--reason", "Half.")
    edit(("7 * x", "8 * x"), ('"A reason.": 2', '"A reason.": 4'))
    trusted = Path(os.environ["XDG_DATA_HOME"])
    before = contents(exam), contents(trusted)
    said = " ".join(ok("regrade", exam, "--dry-run").stdout.split())
    assert "001 13 of 15 10 of 17 002 8 of 15 12 of 17" in said
    assert "The model answer to 1(b) changes on 2 papers: on one, from 140 to 160." in said
    foreseen = json.loads(ok("regrade", exam, "--dry-run", "--json").stdout)
    assert (contents(exam), contents(trusted)) == before
    assert json.loads(ok("regrade", exam, "--json").stdout) == foreseen | {"dry_run": False}


def test_another_verdict_for_the_same_marks_is_no_move(tmp_path, edit):
    edit(("7 * x", "2 * a"))
    exam = make_exam(tmp_path, 'template = "sum"', copies=2, bank=tmp_path / "bank")
    graded(exam, {"001": {"1(a)": "60", "1(b)": "120"}, "002": {"1(a)": "80", "1(b)": "160"}})
    edit(("7 * x", "2 * a"), ('"a", 3 * x', '"a", 4 * x'))
    assert moved(exam) == {("001", "1(a)"): (4, 0), ("002", "1(a)"): (0, 4)}


def test_regrades_are_undone_from_the_latest_back_and_later_work_stays(exam, edit):
    graded(exam, {"001": RIGHT})
    key = read_rows(exam / "key.csv")
    edit(("7 * x", "8 * x"))
    ok("regrade", exam, "--reason", "The factor was wrong.")
    ok("regrade", exam, "--drop", "1(a)")
    ok("generate", exam.parent / "paper.toml", "--copies", 3, "--no-pdf", "--out", exam)
    ok("override", exam, "001", "1(e)", 2, "--reason", "Sound.")
    graded(exam, {"003": RIGHT}, "--add")
    ok("candidates", exam, "--rename", "001=101")

    def totals():
        return {who: (script["total"], script["max"]) for who, script in graded(exam).items()}

    assert totals() == {"101": (6, 11), "003": (4, 11)}
    assert "6 of 11   10 of 15" in ok("regrade", exam, "--undo", "--dry-run").stdout
    ok("regrade", exam, "--undo")
    assert totals() == {"101": (10, 15), "003": (8, 15)}
    ok("regrade", exam, "--undo")
    assert totals() == {"101": (14, 15), "003": (12, 15)}
    assert [row["value"] for row in read_rows(exam / "key.csv")][: len(key)] == [row["value"] for row in key]
    assert "no regrade to undo" in refused("regrade", exam, "--undo")
    assert "Give it alone" in refused("regrade", exam, "--undo", "--drop", "1(a)")
    first, second, third, fourth = regrade_events(exam)
    assert (first.reason, third.undoes, fourth.undoes) == (
        "The factor was wrong.",
        second.number,
        first.number,
    )


def test_an_answer_that_comes_in_while_the_class_is_marked_is_in_the_list(exam):
    graded(exam, {"001": RIGHT})

    def answer_meanwhile(task, done, steps):
        with open_marks_db(Folder(exam)) as marks_db:
            marks_db.put_answers("002", {"1(a)": Answer("60")}, "online")

    def drop(exam, _):
        return amended(exam.paper, exam, drop=["1(a)"])

    preview = regrade(exam, drop, dry_run=True).regrade
    with pytest.raises(Outdated) as outdated:
        regrade(exam, drop, expect=preview.basis, progress=answer_meanwhile)
    assert [(total.old, total.new) for total in outdated.value.preview.totals] == [(12, 8), (4, 0)]
    assert graded(exam)["001"]["total"] == 12
