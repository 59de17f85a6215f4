import pytest
from python_calamine import CalamineWorkbook

from quizgen.assessment.candidate import Candidate
from quizgen.errors import QuizgenError
from quizgen.lms.gradebook import write_gradebook
from quizgen.marking.scripts import Decision
from tests.analysis.classes import BOX, exam_of, marks_of
from tests.samples.tools import RIGHT, read_rows

CLASS = [Candidate("007", "=1+1", "a@example.org"), Candidate("b2", "Søn"), Candidate("c3")]


def written(path, shape, *, finished=True, **paper):
    exam = exam_of(CLASS, BOX, **paper)
    decisions = {"007": {"1(d)": Decision(1.5)}, "b2": {"1(d)": Decision(0)} if finished else {}}
    write_gradebook(path, exam, marks_of(exam, {"007": RIGHT, "b2": {"1(a)": "40"}}, decisions), shape)
    return path


def test_the_plain_shape_tells_final_provisional_and_absent_apart(tmp_path):
    rows = read_rows(written(tmp_path / "book.csv", "plain", finished=False))
    assert [[row[name] for name in ("status", "total", "percent", "unmarked")] for row in rows] == [
        ["final", "8.5", "85", "0"],
        ["provisional", "2", "", "3"],
        ["absent", "", "", ""],
    ]
    assert (rows[0]["candidate"], rows[0]["name"]) == ("007", "'=1+1")


def test_a_workbook_keeps_text_as_text_and_marks_as_numbers(tmp_path):
    book = CalamineWorkbook.from_path(written(tmp_path / "book.xlsx", "plain"))
    assert book.get_sheet_by_index(0).to_python()[1][:6] == ["007", "=1+1", "a@example.org", "final", 8.5, 10]


def test_the_moodle_shape(tmp_path):
    rows = read_rows(written(tmp_path / "book.csv", "moodle"))
    assert [(row["ID number"], row["Sample"]) for row in rows] == [("007", "8.5"), ("b2", "2"), ("c3", "")]
    assert rows[0]["Email address"] == "a@example.org"


def test_the_canvas_shape(tmp_path):
    points, first, _, absent = read_rows(written(tmp_path / "book.csv", "canvas"))
    assert list(points) == ["Student", "ID", "SIS User ID", "SIS Login ID", "Section", "Sample"]
    assert (points["Student"], float(points["Sample"])) == ("Points Possible", 10)
    assert (first["ID"], first["SIS User ID"], first["Sample"]) == ("", "007", "8.5")
    assert (absent["Student"], absent["SIS Login ID"], absent["Sample"]) == ("c3", "c3", "")


def test_canvas_is_given_no_heading_that_it_would_skip_or_take_for_an_id(tmp_path):
    rows = read_rows(written(tmp_path / "book.csv", "canvas", title="Final Grade (2026)"))
    assert list(rows[0])[-1] == "Final grade [2026]"


@pytest.mark.parametrize("shape", ["moodle", "canvas"])
def test_unfinished_totals_are_headed_provisional(tmp_path, shape):
    assert "Sample (provisional)" in read_rows(written(tmp_path / "book.csv", shape, finished=False))[0]


def test_an_unknown_shape_is_refused(tmp_path):
    with pytest.raises(QuizgenError, match="moodle"):
        written(tmp_path / "book.csv", "moodel")
    assert not list(tmp_path.iterdir())
