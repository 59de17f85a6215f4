"""What markers do to a review sheet, and lecturers to the folder."""

import shutil

import openpyxl
import pytest

from tests.operations.test_nothing_lost import EVERYONE, edit, totals
from tests.samples.tools import graded, make_exam, ok, refused


@pytest.fixture
def exam(tmp_path):
    made = make_exam(tmp_path)
    graded(made, EVERYONE)
    return made


def test_halves_and_a_total_row(exam):
    edit(exam / "review.xlsx", {"E2": "1½", "E3": "½", "E4": "１．５", "A6": "Total", "E6": 3.5})
    assert "row 6: is for no candidate or item" in ok("grade", exam).stderr
    assert totals(exam) == {"001": (8.5, True), "002": (7.5, True), "003": (8.5, True)}


def test_a_mark_under_max_is_reported(exam):
    edit(exam / "review.xlsx", {"D2": 1})
    assert "row 2: 'max' is not what the item is worth" in ok("grade", exam).stderr


def test_a_copy_from_before_the_item_was_reweighed_is_refused(exam):
    edit(exam / "review.xlsx", {"D2": 4, "E2": 2})
    assert "1(d) is worth 3, but this row is out of 4" in refused("grade", exam)


def test_a_copy_with_a_withdrawn_candidate_or_a_dropped_item_still_reads(exam):
    copy = shutil.copy(exam / "review.xlsx", exam.parent / "returned.xlsx")
    edit(copy, {"E2": 2, "E3": 1})
    ok("candidates", exam, "--withdraw", "002")
    assert "row 3: 002 is withdrawn" in ok("grade", exam, "--review", copy).stderr
    assert totals(exam)["001"] == (9, True)
    assert "The item was dropped.\n" in ok("regrade", exam, "--drop", "1(d)").stdout
    result = ok("grade", exam, "--review", copy)
    assert "1(d) carries no marks" in result.stderr
    assert "Items: 8 correct." in result.stdout


def test_a_sheet_saved_under_another_name_is_pointed_out_until_it_is_taken_in(exam):
    book = openpyxl.load_workbook(exam / "review.xlsx")
    book.active["E2"] = 2
    book.save(copy := exam / "Copy of review.xlsx")
    assert f"--review '{copy}'" in ok("grade", exam).stderr
    assert ok("grade", exam, "--review", copy).stderr == ok("grade", exam).stderr == ""
    edit(copy, {"E2": 1})
    assert "has been given 2 (by Copy of review.xlsx)" in refused("grade", exam, "--review", copy)


def test_a_folder_that_was_copied_without_its_database_keeps_the_last_marks(exam):
    marks = (exam / "marks.csv").read_bytes()
    (exam / "marks.db").unlink()
    assert "marks.db: is missing" in refused("grade", exam)
    assert ((exam / "marks.csv").read_bytes(), (exam / "marks.db").exists()) == (marks, False)


def test_slips_at_the_command_line(exam):
    assert "answers.csv: not an exam folder" in refused("grade", exam.parent / "answers.csv", exam)
    assert "write 5%" in refused("regrade", exam, "--tolerance", "5")
