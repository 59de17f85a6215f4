"""What a person typed in quizgen's own files is counted, or kept and reported."""

import json
import shutil
import sys

import openpyxl
import pytest

from tests.samples.tools import RIGHT, contents, graded, make_exam, ok, read_rows, refused, write_answers

EVERYONE = dict.fromkeys(("001", "002", "003"), RIGHT)


@pytest.fixture
def exam(tmp_path):
    return make_exam(tmp_path)


def edit(path, cells, *, tab=None):
    """Type in a workbook: on its first tab, or on a copy of that."""
    book = openpyxl.load_workbook(path)
    sheet = book.copy_worksheet(book.active) if tab else book.active
    sheet.title = tab or sheet.title
    for place, value in cells.items():
        sheet[place] = value
    book.save(path)
    return path.read_bytes()


def totals(exam):
    return {who: (each["total"], each["final"]) for who, each in graded(exam).items()}


def test_marks_on_a_second_tab_are_read(exam):
    graded(exam, EVERYONE)
    saved = edit(exam / "review.xlsx", {"E2": 2, "E3": 1, "E4": 1}, tab="Second marker")
    assert ok("grade", exam).stderr == ""
    assert totals(exam) == {"001": (9, True), "002": (8, True), "003": (8, True)}
    assert saved in contents(exam).values()


@pytest.mark.parametrize(
    ("cells", "tab", "message"),
    [
        ({"K1": "Moderated", "K2": 3}, None, "column 'Moderated' was not read"),
        ({"M3": "Ask about this"}, None, "column 13 was not read"),
        ({"A1": "Notes"}, "Notes", "sheet 'Notes': has no columns"),
        ({"C3": "Bearing"}, None, "row 3: 'typed' was changed"),
    ],
)
def test_what_is_not_read_of_a_review_sheet_is_kept_and_reported(exam, cells, tab, message):
    graded(exam, EVERYONE)
    edit(exam / "review.xlsx", {"E2": 2})
    saved = edit(exam / "review.xlsx", cells, tab=tab)
    said = ok("grade", exam).stderr
    assert message in said and "review-kept-1.xlsx" in said
    assert (exam / "review-kept-1.xlsx").read_bytes() == saved
    assert totals(exam)["001"] == (9, True)
    assert ok("grade", exam).stderr == ""


def test_a_reason_that_is_edited_afterwards_is_kept_with_a_pointer_to_override(exam):
    graded(exam, EVERYONE)
    first = edit(exam / "review.xlsx", {"E2": 2, "G2": "Thin"})
    graded(exam)
    (exam / "review.xlsx").write_bytes(first)
    saved = edit(exam / "review.xlsx", {"G2": "No word of settlement"})
    assert "quizgen override" in ok("grade", exam).stderr
    assert (exam / "review-kept-1.xlsx").read_bytes() == saved


def test_answers_on_a_second_tab_of_the_answer_sheet_are_left_alone(exam):
    saved = edit(exam / "answer-sheet.xlsx", {"C2": 40}, tab="Copy")
    result = ok("generate", exam.parent / "paper.toml", "--copies", 4, "--no-pdf", "--out", exam)
    assert "left as it is" in result.stderr
    assert (exam / "answer-sheet.xlsx").read_bytes() == saved
    assert len(read_rows(exam / "answer-sheet.csv")) == 4


@pytest.mark.parametrize(
    ("name", "command", "pointer"),
    [
        ("marks.csv", ["grade"], "quizgen override"),
        ("key.csv", ["regrade"], "quizgen regrade"),
        ("gradebook.csv", ["gradebook"], ""),
        ("links.csv", ["links", "--url", "https://exams.example.org"], ""),
    ],
)
def test_an_edited_output_is_kept_under_another_name(exam, name, command, pointer):
    graded(exam, EVERYONE)
    ok(*command, exam)
    written = (exam / name).read_bytes()
    for number in (1, 2):
        (exam / name).write_bytes(edited := written + b"note %d\r\n" % number)
        said, kept = ok(*command, exam).stderr, name.replace(".", f"-kept-{number}.")
        assert kept in said and pointer in said
        assert ((exam / kept).read_bytes(), (exam / name).read_bytes()) == (edited, written)
    assert "-kept-" not in ok(*command, exam).stderr


def test_a_review_sheet_given_as_answers_is_read_as_a_review_sheet(exam):
    graded(exam, EVERYONE)
    edit(exam / "review.xlsx", {"E2": 2, "E3": 1})
    copy = shutil.copy(exam / "review.xlsx", exam.parent / "returned.xlsx")
    for sheet in (exam / "review.xlsx", copy):
        assert "is a review sheet" in ok("grade", exam, sheet).stderr
        assert totals(exam) == {"001": (9, True), "002": (8, True), "003": (7, False)}


def test_other_outputs_are_refused_as_answers_but_the_key_by_itself_reads(exam):
    graded(exam, EVERYONE | {"001": {"1(a)": "41.5"}})
    ok("regrade", exam, "--tolerance", "5%")
    ok("gradebook", exam, "--out", exam.parent / "totals.xlsx")
    (mixed := exam.parent / "mixed").mkdir()
    shutil.copy(exam / "key.csv", mixed)
    before = contents(exam)
    for path in (
        exam / "marks.csv",
        exam / "regrade-1.csv",
        exam.parent / "totals.xlsx",
        exam,
        exam.parent,
        mixed,
    ):
        assert "Nothing was changed" in refused("grade", exam, path)
    assert contents(exam) == before
    assert graded(exam, None, exam / "key.csv")["001"]["total"] == 7


def test_a_second_batch_adds_to_the_first_and_a_correction_replaces_its_own_batch(exam):
    graded(exam, {"001": RIGHT, "002": RIGHT})
    edit(exam / "review.xlsx", {"E2": 2, "E3": 1})
    for _ in range(2):
        graded(exam, {"003": RIGHT})
        assert totals(exam) == {"001": (9, True), "002": (8, True), "003": (7, False)}
    graded(exam, {"001": RIGHT, "002": {"1(a)": "40"}})
    assert totals(exam) == {"001": (9, True), "002": (3, True), "003": (7, False)}


@pytest.mark.parametrize("replacement", [{"002": RIGHT}, {"001": {"1(c)": "yes"}, "002": RIGHT}])
@pytest.mark.parametrize("cure", ["add", "without"])
def test_a_total_whose_answers_were_displaced_is_final_nowhere(exam, replacement, cure):
    first = {"001": {"1(a)": "40"}, "002": RIGHT}
    graded(exam, first)
    edit(exam / "review.xlsx", {"E2": 2, "E3": 1})
    for _ in range(2):
        assert graded(exam, replacement)["001"]["final"] is False
    summary = ok("grade", exam)
    assert "not final for 001" in summary.stdout and "--without 001" in summary.stderr
    assert [row["status"] for row in read_rows(exam / "marks.csv")] == ["needs review", "marked", "absent"]
    assert "provisional" in ok("gradebook", exam).stderr
    assert [row["status"] for row in read_rows(exam / "gradebook.csv")] == ["provisional", "final", "absent"]
    for shape in ("moodle", "canvas"):
        ok("gradebook", exam, "--format", shape)
        assert "Sample (provisional)" in read_rows(exam / f"gradebook-{shape}.csv")[0]
    if cure == "add":
        graded(exam, first, "--add")
    else:
        ok("grade", exam, "--without", "001")
    assert totals(exam)["001"] == (4 if cure == "add" else 2, True)


def test_a_stale_mark_returns_to_the_review_sheet_where_it_can_be_confirmed(exam):
    graded(exam, {"001": RIGHT | {"1(d)": "Bearing"}})
    edit(exam / "review.xlsx", {"E2": 2})
    graded(exam, {"001": RIGHT | {"1(d)": "Bearing, mostly"}})
    assert [row["typed"] for row in read_rows(exam / "review.csv")] == ["Bearing, mostly"]
    edit(exam / "review.xlsx", {"E2": 2})
    assert (totals(exam), read_rows(exam / "review.csv")) == ({"001": (9, True)}, [])


def test_a_dry_run_says_what_would_change_and_writes_nothing(exam):
    answers = write_answers(exam.parent / "new.csv", {"001": {"1(a)": "40"}, "002": RIGHT})
    before = contents(exam)
    assert "Nothing was written" in ok("grade", exam, answers, "--dry-run").stdout
    assert contents(exam) == before
    graded(exam, {"001": RIGHT})
    edit(exam / "review.xlsx", {"E2": 2})
    before = contents(exam)
    result = ok("grade", exam, answers, "--dry-run", "--json")
    assert "001 (7 so far to 4) and 002 (absent to 7 so far)" in result.stderr
    assert contents(exam) == before
    assert (
        json.loads(result.stdout)["candidates"]
        == json.loads(ok("grade", exam, answers, "--json").stdout)["candidates"]
    )


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no such permissions")
def test_secret_files_are_the_owners_alone_unless_they_share_them_with_a_group(exam):
    graded(exam, EVERYONE)
    ok("links", exam, "--url", "https://exams.example.org")
    secrets = [exam / name for name in ("exam.json", "marks.db", "links.csv", "key.csv")]
    assert [path.stat().st_mode & 0o777 for path in secrets] == [0o600] * 4
    (exam / "exam.json").chmod(0o660)
    (exam / "key.csv").chmod(0o644)
    ok("regrade", exam, "--tolerance", "5%")
    assert [path.stat().st_mode & 0o777 for path in secrets] == [0o660, 0o600, 0o600, 0o600]
