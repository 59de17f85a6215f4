"""Commands and pages while another program has the folder's files open."""

import json
import os
from contextlib import ExitStack

import pytest

from quizgen.files import in_use
from quizgen.files.atomic import write_whole
from quizgen.files.in_use import FileInUse
from tests.course.driver import words
from tests.samples.tools import (
    RIGHT,
    contents,
    graded,
    make_exam,
    ok,
    read_rows,
    refused,
    run,
    write_answers,
    write_rows,
)

OPEN = "is open in another program"


@pytest.fixture
def exam(tmp_path):
    exam = make_exam(tmp_path, copies=2)
    graded(exam, {who: RIGHT | {"1(d)": "Words"} for who in candidates(exam)})
    return exam


def candidates(exam):
    return [row["candidate"] for row in read_rows(exam / "answer-sheet.csv")]


def spreadsheets(folder):
    return [path for path in folder.rglob("*") if path.suffix in (".csv", ".xlsx")]


def total(exam):
    return float(read_rows(exam / "marks.csv")[0]["total"])


def test_a_file_that_is_read_for_a_moment_is_waited_for(tmp_path, held_open, monkeypatch):
    write_whole(path := tmp_path / "table.csv", "old")
    with ExitStack() as reader:
        reader.enter_context(held_open(path))
        monkeypatch.setattr(in_use.time, "sleep", lambda _: reader.close())
        write_whole(path, "new")
    assert path.read_text() == "new"


def test_what_is_saved_during_the_wait_is_not_overwritten(tmp_path, held_open, monkeypatch):
    write_whole(path := tmp_path / "table.csv", "old")
    os.utime(path, (1e9, 1e9))
    with ExitStack() as excel, pytest.raises(FileInUse, match="has just been saved"):
        excel.enter_context(held_open(path))
        monkeypatch.setattr(in_use.time, "sleep", lambda _: (excel.close(), path.write_text("theirs")))
        write_whole(path, "new")
    assert [file.read_text() for file in tmp_path.iterdir()] == ["theirs"]


def test_files_that_would_not_change_are_no_hindrance(exam, held_open):
    ok("gradebook", exam)
    with held_open(*spreadsheets(exam)):
        for command in ("grade", "gradebook", "report"):
            assert OPEN not in ok(command, exam).stderr


def test_an_override_is_stored_and_says_which_files_do_not_show_it(exam, held_open):
    before, who = total(exam), candidates(exam)[0]
    ok("gradebook", exam)
    with held_open(*spreadsheets(exam)):
        result = ok("override", exam, who, "1(d)", 2, "--reason", "Sound.")
        assert f"Stored. {who} now has {before + 2:g}" in result.stdout
        assert f"marks.csv {OPEN}" in result.stderr and f"review.xlsx {OPEN}" in result.stderr
        assert f"gradebook.csv {OPEN}. Close it" in refused("gradebook", exam)
        ok("gradebook", exam, "--out", other := exam.parent / "other.csv")
        assert (float(read_rows(other)[0]["total"]), total(exam)) == (before + 2, before)
        result = run("grade", exam)
        assert result.exit_code == 1 and "The marks are stored, but" in result.stderr
        assert "The marks are in" not in result.stdout
        assert json.loads(ok("grade", exam, "--json").stdout)["candidates"][0]["total"] == before + 2
    result = ok("grade", exam)
    assert (total(exam), result.stderr) == (before + 2, "") and "The marks are in" in result.stdout
    assert not list(exam.rglob("*kept*"))


def test_a_review_sheet_that_stays_open_is_taken_in_once(exam, held_open):
    before, who = total(exam), candidates(exam)[0]
    first, second = read_rows(sheet := exam / "review.csv")
    write_rows(sheet, [first, (first | {"marks": "2"}).values(), second.values()])
    with held_open(sheet):
        assert f"review.csv {OPEN}" in ok("grade", exam).stderr
        assert total(exam) == before + 2
        ok("override", exam, who, "1(d)", "clear", "--reason", "Wrong script.")
        ok("grade", exam)
        assert total(exam) == before
    write_rows(sheet, [first, first.values(), (second | {"marks": "1"}).values()])
    assert graded(exam)[second["candidate"]]["total"] == before + 1


def test_a_key_that_was_open_is_written_by_the_next_grade(exam, held_open):
    who = candidates(exam)[0]
    with held_open(*spreadsheets(exam)):
        assert f"key.csv {OPEN}" in ok("candidates", exam, "--rename", f"{who}=new1").stderr
        assert who in candidates(exam)
    ok("grade", exam, write_answers(exam.parent / "late.csv", {"new1": {"1(a)": "40"}}), "--add")
    assert "new1" in candidates(exam) and read_rows(exam / "key.csv")[0]["candidate"] == "new1"


def test_a_student_is_added_while_every_spreadsheet_is_open(course, held_open):
    course.make("Quiz", "printed", "box")
    lecturer, copy = course.lecturer, course.course.class_list
    with held_open(*spreadsheets(course.course.path)):
        added = lecturer.post("/class/add", {"id": "s3", "name": "Sample Three"}, follow_redirects=True)
        assert added.status_code == 200 and "s3" in course.students()
        for page in ("/", "/class"):
            assert f"class.csv {OPEN}" in lecturer.words(page)
        for name in ("key.csv", "answer-sheet.csv"):
            assert "s3" in lecturer.get(f"/assessments/quiz/files/{name}").text
    assert f"class.csv {OPEN}" not in lecturer.words("/class")
    assert [row["id"] for row in read_rows(copy)] == ["s1", "s2", "s3"]


def test_an_assessment_is_removed_whole_or_not_at_all(course, held_open):
    path = course.make("Quiz", "printed", "box").folder.path
    before = contents(path)
    with held_open(path / "key.csv"):
        page = course.lecturer.post("/assessments/quiz/remove")
        assert page.status_code == 409 and f"key.csv {OPEN}. Close it" in words(page)
    assert contents(path) == before and not list(course.course.path.glob("removed/*"))
    assert course.lecturer.post("/assessments/quiz/remove").status_code == 303
    assert contents(course.course.path / "removed" / "quiz-1") == before


def test_erasing_is_not_called_done_while_an_open_file_names_the_student(course, held_open):
    course.make("Quiz", "printed", "box")
    erase = ("candidates", course.course.path, "--erase", "s1", "--yes")
    with held_open(copy := course.course.class_list):
        result = run(*erase)
        assert result.exit_code == 1 and f"class.csv {OPEN}" in result.stderr, result.output
    ok(*erase)
    assert [row["id"] for row in read_rows(copy)] == ["s2"]
