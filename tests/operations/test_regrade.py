"""A template that is edited after its exam was made."""

import json

import pytest

from quizgen.store.folder import Folder
from tests.samples.tools import graded, make_exam, ok, refused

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


@pytest.mark.parametrize(("step", "marks"), [("write_table", (1, 2)), ("store_rescaled", (2.5, 5))])
def test_a_regrade_that_dies_leaves_a_persons_marks_in_proportion(exam, edit, monkeypatch, step, marks):
    graded(exam, {"001": RIGHT})
    ok("override", exam, "001", "1(e)", 1, "--reason", "Half.")
    edit(('"A reason.": 2', '"A reason.": 5'))
    with monkeypatch.context() as patch:
        patch.setattr(f"quizgen.operations.regrade.{step}", lambda *_: 1 / 0)
        with pytest.raises(ZeroDivisionError):
            ok("regrade", exam)
    item = graded(exam)["001"]["items"]["1(e)"]
    assert (item["marks"], item["max"]) == marks
    ok("regrade", exam)
    assert graded(exam)["001"]["items"]["1(e)"]["marks"] == 2.5
