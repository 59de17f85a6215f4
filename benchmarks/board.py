"""The exam board of 300 students: five sheets of homework, an exam with a resit, and marks made elsewhere."""

import csv
import os
import statistics
import subprocess
import sys
import time
from datetime import UTC, datetime
from pathlib import Path
from random import Random

from benchmarks.made_course import PAPER, add_assessment, with_class
from benchmarks.timing import say
from quizgen import grade
from quizgen.assessment.policy import Policy
from quizgen.course.board.outside_marks import put_outside_marks
from quizgen.course.students import students
from quizgen.marking.scripts import Decision
from quizgen.store.folder import Folder
from quizgen.store.marks_db import open_marks_db

_SIZE = 300
_SCHEME = """boundaries = { First = 70, Second = 50, Pass = 40 }
component = [
    { name = "Homework", weight = 20, assessments = ["w1", "w2", "w3", "w4", "w5"], best = 4 },
    { name = "Laboratory", weight = 10, assessments = ["Lab"] },
    { name = "Exam", weight = 70, assessments = ["final"] },
]
column = [{ name = "Lab", out_of = 30 }]
scaling = [{ assessment = "final", multiply = 1.05, add = 2 }]
resit = [{ assessment = "resit", of = "final", cap = 40 }]
"""


def board(path: Path) -> None:
    course, chance = with_class(path / "course", _SIZE), Random(1)
    homework = Policy(kind="homework", published=True, closes=datetime(2020, 1, 1, tzinfo=UTC))
    for number, question in enumerate(PAPER, 1):
        _sit(add_assessment(course, f"w{number}", [question], homework), chance, _SIZE)
    for name, size in (("final", _SIZE), ("resit", 30)):
        _sit(add_assessment(course, name, PAPER[:3], Policy(kind="printed", closed=True)), chance, size)
    with course.writing() as database:
        put_outside_marks(
            database, "Lab", {one.key: str(chance.randint(9, 30)) for one in students(database).values()}
        )
    (course.path / "scheme.toml").write_text(_SCHEME)
    for words, options in (("", []), (", anonymous", ["--anonymous"])):
        say(f"board, {_SIZE} students{words}", _timed(course.path, options))
    _run(course.path, ["--sign-off"])
    say(f"board, {_SIZE} students, against a signed version", _timed(course.path, []))


def _sit(folder: Folder, chance: Random, size: int) -> None:
    """Hand in about 70% of the key for so many students, and give 0 to whatever waits for a person."""
    with (folder.path / "key.csv").open(encoding="utf-8-sig") as file:
        key = [
            row for row in csv.DictReader(file) if int(row["candidate"][1:]) < size and chance.random() < 0.7
        ]
    with (answers := folder.path.parents[2] / "answers.csv").open("w", newline="", encoding="utf-8") as file:
        rows = ([row["candidate"], row["item"], row["value"]] for row in key)
        csv.writer(file).writerows([["candidate", "item", "answer"], *rows])
    marks = grade(folder.path, answers)
    with open_marks_db(folder) as marks_db, marks_db.writing():
        for script in marks.scripts:
            for mark in (mark for mark in script.items if mark.pending):
                marks_db.decide(script.candidate, mark.item, Decision(0, typed=mark.typed))
    grade(folder.path)


def _run(course: Path, options: list[str]) -> float:
    began = time.perf_counter()
    subprocess.run(
        [sys.executable, "-m", "quizgen", "board", course, *options], check=True, capture_output=True
    )
    return time.perf_counter() - began


def _timed(course: Path, options: list[str]) -> str:
    before, seconds = os.times(), [_run(course, options) for _ in range(5)]
    processor = sum(os.times()[2:4]) - sum(before[2:4])
    return f"{statistics.median(seconds):.2f} s, and {processor / 5:.2f} s of processor time"
