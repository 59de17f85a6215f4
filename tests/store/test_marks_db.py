"""``marks.db``: the way from format 1, answers from several sources, and other modules' tables."""

import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from quizgen.errors import QuizgenError
from quizgen.files.database import Tables
from quizgen.intake.answer import Answer
from quizgen.intake.disagreement import settle
from quizgen.marking.scripts import Decision
from quizgen.store.folder import Folder
from quizgen.store.marks_db import open_marks_db
from tests.samples.tools import make_exam

STORED = Path(__file__).parents[1] / "samples" / "format-1" / "exam"
A, B = "0123456789abcdef.png", "fedcba9876543210.pdf"
NOTE = f"[Uploaded online: {A}, {B}]"


@pytest.mark.parametrize(
    ("box", "in_file", "stored", "seen", "typed", "working"),
    [
        ("A wedge", None, f"A wedge\n{NOTE}", f"A wedge\n{NOTE}", "A wedge", (A, B)),
        ("", None, NOTE, NOTE, "", (A, B)),
        ("", "Filed", NOTE, f"Filed\n{NOTE}", "Filed", (A, B)),
        ("Same", "Same", f"Same\n{NOTE}", f"Same\nSame\n{NOTE}", "Same", (A, B)),
        ("Web", "Filed", f"Web\n{NOTE}", f"Filed\nWeb\n{NOTE}", "Filed\nWeb", (A, B)),
        (NOTE, None, NOTE, NOTE, NOTE, ()),
    ],
)
def test_format_1s_upload_notes_become_records_and_keep_their_decisions(
    tmp_path, box, in_file, stored, seen, typed, working
):
    folder = Folder(shutil.copytree(STORED, tmp_path / "exam"))
    with closing(sqlite3.connect(folder.database)) as old, old:
        assert old.execute("PRAGMA user_version").fetchone() == (1,)
        old.execute("INSERT INTO boxes VALUES ('z', '1(d)', ?, 1)", (box,))
        for source, text in (("online", stored), ("file", in_file)):
            if text:
                old.execute("INSERT INTO answers VALUES ('z', '1(d)', ?, ?, '', '')", (source, text))
        old.execute("INSERT INTO decisions VALUES (NULL, 'z', '1(d)', 2, '', 'Good', '[]', ?, '')", (seen,))
    for _ in range(2):
        with open_marks_db(folder) as marks_db:
            script = marks_db.scripts()["z"]
            assert marks_db.format() == 3
        answer, decision = script.answers["1(d)"], script.decisions["1(d)"]
        assert (answer.typed, answer.working) == (typed, working)
        assert decision.is_about(answer) and (decision.marks, decision.reason) == (2, "Good")
    assert {path.stat().st_mode & 0o077 for path in (folder.database, folder.exam_file)} == {0}


@pytest.fixture
def folder(tmp_path):
    return Folder(make_exam(tmp_path, 'template = "box"'))


def test_sources_that_disagree_wait_for_a_person_until_a_marker_keys_the_answer(folder):
    with open_marks_db(folder) as marks_db:
        marks_db.put_answers("a", {"1": Answer("4"), "2": Answer("7")}, "file")
        marks_db.put_answers("a", {"1": Answer("5", working=("p1",)), "2": Answer(working=("p2",))}, "scan")
        answers = marks_db.scripts()["a"].answers
        assert answers["1"].doubt.endswith("'4' and '5'.")
        assert answers["2"] == Answer("7", working=("p2",))
        marks_db.put_answers("a", {"1": Answer("6")}, "keyed")
        marks_db.decide("a", "2", decision := Decision(1, by="Marker 1").about(answers["2"]))
        assert marks_db.scripts()["a"].answers["1"] == Answer("6", working=("p1",))
        assert marks_db.scripts()["a"].decisions == {"2": decision}


def test_a_doubt_names_every_answer_and_does_not_grow_when_one_comes_again():
    clash = settle([Answer("4"), Answer("5")])
    assert settle([clash, Answer("5")]) == clash
    assert settle([clash, Answer("4")]).doubt == clash.doubt
    assert all(f"'{each}'" in settle([clash, Answer("6")]).doubt for each in "456")


def test_a_modules_tables_are_made_once_brought_up_to_date_and_refused_if_newer(folder):
    first = Tables("notes", ("CREATE TABLE notes (text TEXT)",))
    second = Tables("notes", (*first.steps, "ALTER TABLE notes ADD COLUMN page INTEGER DEFAULT 1"))
    with open_marks_db(folder) as marks_db:
        with pytest.raises(ZeroDivisionError), marks_db.writing():
            marks_db.using(first).execute("INSERT INTO notes VALUES (?)", (1 / 0,))
        marks_db.using(first).execute("INSERT INTO notes VALUES ('kept')")
    with open_marks_db(folder) as marks_db:
        assert marks_db.using(second).execute("SELECT * FROM notes").fetchall() == [("kept", 1)]
    with open_marks_db(folder) as marks_db, pytest.raises(QuizgenError, match="newer quizgen"):
        marks_db.using(first)
