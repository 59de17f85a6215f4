"""A marker's marks for written parts, typed into the blank answer sheet."""

import pytest

from tests.samples.tools import graded, make_exam, ok, read_rows, write_rows

WHY, MARKS = "1(d)", "1(d) marks (out of 3)"


@pytest.fixture
def exam(tmp_path):
    return make_exam(tmp_path)


def filled(exam, *cells, name="filled.csv"):
    """The blank sheet, with as many rows as there are ``cells``."""
    rows = [row | more for row, more in zip(read_rows(exam / "answer-sheet.csv"), cells, strict=False)]
    assert MARKS in read_rows(exam / "answer-sheet.csv")[0]
    return write_rows(exam.parent / name, [list(rows[0]), *(list(row.values()) for row in rows)])


def marks(exam):
    items = {who: script["items"][WHY] for who, script in graded(exam).items()}
    return {who: None if item["pending"] else item["marks"] for who, item in items.items()}


def test_marks_in_their_column_are_marks_and_a_later_sheet_corrects_them(exam):
    ok("grade", exam, filled(exam, {MARKS: "2", WHY: "It sinks."}, {MARKS: "0"}, {}))
    assert marks(exam) == {"001": 2, "002": 0}
    assert [script["items"][WHY]["typed"] for script in graded(exam).values()] == ["It sinks.", ""]
    ok("override", exam, "002", WHY, "1", "--reason", "On appeal.")
    said = ok("grade", exam, filled(exam, {MARKS: "3", WHY: "It sinks."}, {MARKS: "0"})).stderr
    assert marks(exam) == {"001": 3, "002": 1}
    assert "has already marked 1(d) for 002, and that stands" in " ".join(said.split())


@pytest.mark.parametrize("typed", ["4", "-1", "two", "nan"])
def test_an_impossible_mark_is_named_and_not_stored(exam, typed):
    said = ok("grade", exam, filled(exam, {MARKS: typed, WHY: "It sinks."}, {MARKS: "1"})).stderr
    assert f"row 2: '{typed}' is not a mark for 1(d)" in " ".join(said.split())
    assert marks(exam) == {"001": None, "002": 1}


def test_a_students_own_sheet_gives_no_marks(exam):
    said = ok("grade", exam, filled(exam, {MARKS: "3", WHY: "It sinks."})).stderr
    assert "marks are read only from a sheet that lists several" in " ".join(said.split())
    (folder := exam.parent / "handed").mkdir()
    filled(exam, {MARKS: "3", WHY: "It sinks."}, {}, {}).rename(folder / "001.csv")
    ok("grade", exam, folder)
    assert marks(exam) == {"001": None}


def test_a_bare_number_for_a_written_part_is_queried(exam):
    said = ok("grade", exam, filled(exam, {WHY: "2,5"}, {WHY: "2 layers settle."})).stderr
    assert "1(d) is a written part, but for 001 it holds only a number" in " ".join(said.split())
    assert marks(exam) == {"001": None, "002": None}
