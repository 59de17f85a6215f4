"""An exam made and marked with format 1 of everything, on another machine. Never remake it to pass a test."""

import json
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from quizgen.question.runs.reproduces_key import faithful_blocks
from quizgen.store.folder import Folder
from quizgen.store.opening import read_exam
from tests.samples.tools import ok, read_rows

STORED = Path(__file__).parents[1] / "samples" / "format-1"


@pytest.fixture
def moved(tmp_path):
    return shutil.copytree(STORED, tmp_path / "moved")


def test_it_opens_and_marks_the_same(moved):
    result = ok("grade", moved / "exam", "--bank", moved / "bank")
    assert (result.stderr, read_rows(moved / "exam/marks.csv")) == ("", read_rows(STORED / "marks.csv"))
    assert all(
        f" {verdict}" in result.stdout for verdict in ("correct", "carried", "slip", "wrong", "review")
    )


def test_its_paper_file_still_describes_it_and_its_links_are_the_same(moved):
    regraded = ok("regrade", moved / "exam", "--paper", moved / "paper.toml", "--bank", moved / "bank")
    assert "No mark moved" in regraded.stdout
    ok("links", moved / "exam", "--url", "https://exams.example.org")
    assert read_rows(moved / "exam/links.csv") == read_rows(STORED / "links.csv")


def test_once_it_is_frozen_it_needs_no_templates_and_keeps_its_rules(moved):
    ok("grade", moved / "exam", "--bank", moved / "bank")
    shutil.rmtree(moved / "bank")
    result = ok("grade", moved / "exam")
    assert (result.stderr, read_rows(moved / "exam/marks.csv")) == ("", read_rows(STORED / "marks.csv"))
    stored = json.loads((moved / "exam/exam.json").read_bytes())
    assert (stored["format"], stored["rules"], stored["made_in"]) == (3, 1, 1)
    assert "Today's marking rules now apply" in ok("regrade", moved / "exam").stderr
    stored = json.loads((moved / "exam/exam.json").read_bytes())
    assert (stored["rules"], stored["made_in"]) == (2, 1)


@pytest.mark.parametrize(
    "change", [("volume * 20", "volume * 18"), ('"kN", marks=2)', '"kN", marks=2, also={"New": 77})')]
)
def test_a_template_that_no_longer_gives_the_key_is_not_frozen(moved, change):
    source = moved / "bank/shapes.py"
    original = source.read_text(encoding="utf-8")
    source.write_text(original.replace(*change, 1), encoding="utf-8")
    assert "'box' has changed" in ok("grade", moved / "exam", "--bank", moved / "bank").stderr
    source.write_text(original, encoding="utf-8")
    assert ok("grade", moved / "exam", "--bank", moved / "bank").stderr == ""
    assert read_rows(moved / "exam/marks.csv") == read_rows(STORED / "marks.csv")


@pytest.mark.parametrize(("place", "run"), [("bank", True), ("exam/bank", False)])
def test_the_folder_that_it_names_is_run_unless_it_came_within_the_exam(moved, place, run):
    stored = json.loads((moved / "exam/exam.json").read_bytes())
    stored["paper"]["bank"] = [str((moved / "bank").rename(moved / place).resolve())]
    (moved / "exam/exam.json").write_text(json.dumps(stored), encoding="utf-8")
    assert ("--bank DIR says where" not in ok("grade", moved / "exam").stderr) == run


def test_a_mark_that_was_plainly_wrong_is_listed(moved):
    with closing(sqlite3.connect(moved / "exam/marks.db")) as database, database:
        who, text = database.execute("SELECT candidate, marks FROM issued").fetchone()
        given = json.loads(text)
        label, (typed, _, marks, most) = next(each for each in given.items() if each[1][1] == "correct")
        given[label] = typed, "wrong", 0, most
        database.execute("UPDATE issued SET marks = ? WHERE candidate = ?", (json.dumps(given), who))
    ok("gradebook", moved / "exam", "--bank", moved / "bank")
    assert f"{who} {label} from 0 to {marks:g} (correct)" in ok("grade", moved / "exam").stderr
    assert [(row["candidate"], row["item"]) for row in read_rows(moved / "exam/corrected-marks.csv")] == [
        (who, label)
    ]


def test_a_choice_that_was_keyed_by_a_true_number_is_still_followed_and_printed(moved):
    source = moved / "bank/shapes.py"
    text = source.read_text(encoding="utf-8")
    assert "weight < 5000" in text
    source.write_text(text.replace("weight < 5000", "int(weight < 5000)"), encoding="utf-8")
    assert ok("grade", moved / "exam", "--bank", moved / "bank").stderr == ""
    assert read_rows(moved / "exam/marks.csv") == read_rows(STORED / "marks.csv")
    exam, bank = read_exam(Folder(moved / "exam"))
    assert faithful_blocks(bank.template("box"), next(exam.variants("box")))
