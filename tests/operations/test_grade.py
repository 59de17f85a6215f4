import json
import shutil

import openpyxl
import pytest

from tests.samples.tools import (
    BANK,
    BOX,
    RIGHT,
    contents,
    graded,
    make_exam,
    ok,
    read_rows,
    refused,
    write_answers,
    write_paper,
    write_rows,
)

CARRIED = {"1(a)": "52", "1(b)(i)": "260", "1(b)(ii)": "5200", "1(c)": "no"}


@pytest.fixture
def exam(tmp_path):
    return make_exam(tmp_path)


def verdicts(script):
    return " ".join(item["verdict"] for item in script["items"].values())


def enter(exam, candidate, item, **cells):
    """Fill in one row of review.xlsx, as a marker would."""
    book = openpyxl.load_workbook(exam / "review.xlsx")
    header, *rows = book.active.iter_rows()
    row = next(row for row in rows if (row[0].value, row[1].value) == (candidate, item))
    for name, value in cells.items():
        row[[cell.value for cell in header].index(name.replace("_", " "))].value = value
    book.save(exam / "review.xlsx")


def test_marks_say_what_is_unmarked_and_an_absentee_is_not_a_zero(exam):
    results = graded(exam, {"001": RIGHT, "002": CARRIED})
    assert [(each["total"], each["max"], each["unmarked"]) for each in results.values()] == [
        (7, 10, 3),
        (5, 10, 3),
    ]
    assert verdicts(results["002"]) == "wrong carried carried carried review"
    assert results["002"]["items"]["1(b)(i)"]["reason"] == "Follows from your 1(a)."
    rows = [(row["status"], row["total"], row["1(a)"], row["1(d)"]) for row in read_rows(exam / "marks.csv")]
    assert rows == [
        ("needs review", "7", "2", "review"),
        ("needs review", "5", "0", "review"),
        ("absent", "", "", ""),
    ]
    assert "Absent, with no mark: 003" in ok("grade", exam).stdout


def test_a_persons_marks_and_readings_survive_every_later_grade(exam):
    scripts = {"001": CARRIED | {"1(a)": "5z"}, "002": RIGHT | {"1(b)(ii)": "4,000"}}
    assert verdicts(graded(exam, scripts)["001"]).startswith("unreadable review")
    sheet = {(row["candidate"], row["item"]): row for row in read_rows(exam / "review.csv")}
    assert "[2] Bearing." in sheet["001", "1(d)"]["rubric or key"]
    assert "4000 kN or 4" in sheet["002", "1(b)(ii)"]["why it is here"]
    enter(exam, "001", "1(a)", read_as="52")
    enter(exam, "001", "1(d)", marks=2, reason="No word of settlement")
    graded(exam)
    ok("override", exam, "002", "1a", "0,5", "--reason", "No working")
    for _ in range(2):
        results = graded(exam, scripts)
        assert verdicts(results["001"]).startswith("wrong carried carried carried")
        assert (results["001"]["total"], results["001"]["unmarked"]) == (7, 0)
        assert results["002"]["items"]["1(a)"].items() >= {"marks": 0.5, "reason": "No working"}.items()
    assert "001" not in {row["candidate"] for row in read_rows(exam / "review.csv")}
    ok("override", exam, "002", "1(a)", "clear", "--reason", "Found the working")
    assert graded(exam)["002"]["items"]["1(a)"]["marks"] == 2


def test_a_changed_answer_drops_a_persons_reading_and_queries_their_mark(exam):
    graded(exam, {"001": {"1(a)": "4o", "1(b)(i)": "2oo"}})
    enter(exam, "001", "1(a)", read_as="40")
    enter(exam, "001", "1(b)(i)", marks=1)
    result = ok(
        "grade", exam, write_answers(exam.parent / "new.csv", {"001": {"1(a)": "33", "1(b)(i)": "200"}})
    )
    assert "001, 1(b)(i): the answer has changed" in result.stderr
    assert [item["marks"] for item in graded(exam)["001"]["items"].values()][:2] == [0, 1]


@pytest.mark.parametrize(
    ("row", "message"),
    [
        (["001", "1(d)", "4", ""], "from 0 to 3"),
        (["001", "1(d)", "nan", ""], "from 0 to 3"),
        (["001", "1(a)", "1", ""], "needs a reason"),
        (["001", "1(d)", "", "Good"], "a reason but no marks"),
        (["009", "1(d)", "1", ""], "no candidate '009'"),
        (["001", "7(d)", "1", ""], "no item"),
        (["2", "1d", "1", ""], "disagrees with"),
    ],
)
def test_one_bad_entry_on_a_review_sheet_stores_and_overwrites_nothing(exam, row, message):
    graded(exam, {"001": RIGHT, "002": RIGHT})
    write_rows(exam / "review.csv", [["candidate", "item", "marks", "reason"], ["002", "1(d)", "3", ""], row])
    before = contents(exam)
    error = refused("grade", exam)
    assert "review.csv, row 3" in error
    assert message in error
    assert contents(exam) == before


def test_a_new_file_replaces_the_last_unless_it_is_added(exam):
    graded(exam, {"001": RIGHT, "002": CARRIED})
    late = write_answers(exam.parent / "late.csv", {"002": RIGHT})
    assert "--add" in ok("grade", exam, late).stderr
    assert list(graded(exam)) == ["002"]
    assert list(graded(exam, {"001": RIGHT}, "--add")) == ["001", "002"]
    other = write_answers(exam.parent / "other.csv", {"002": {"1(a)": "52"}})
    assert graded(exam, None, late, other)["002"]["items"]["1(a)"]["verdict"] == "review"


def test_strangers_are_reported_and_students_text_is_never_a_formula(exam):
    answers = write_answers(
        exam.parent / "answers.csv", {"001": {"1(a)": "=1+1", "9(z)": "3"}, "stranger": RIGHT}
    )
    notices = " ".join(json.loads(ok("grade", exam, answers, "--json").stdout)["notices"])
    assert "stranger" in notices
    assert "9(z)" in notices
    assert read_rows(exam / "review.csv")[0]["typed"] == "'=1+1"
    assert openpyxl.load_workbook(exam / "review.xlsx").active["C2"].data_type == "s"


def test_the_best_optional_questions_count(tmp_path):
    exam = make_exam(tmp_path, BOX, BOX, BOX, BOX, head="choose = 2")

    def answering(**questions):
        return {
            f"{key[1]}{label[1:]}": typed
            for key, script in questions.items()
            for label, typed in script.items()
        }

    results = graded(exam, {"001": answering(q1=CARRIED, q2=RIGHT, q4=RIGHT), "002": answering(q3=RIGHT)})
    assert results["001"].items() >= {"total": 14, "max": 20, "counted": [2, 4], "unmarked": 6}.items()
    assert (results["001"]["items"]["3(d)"]["verdict"], results["002"]["items"]["1(d)"]["verdict"]) == (
        "blank",
        "review",
    )
    ok("override", exam, "001", "1(d)", "3", "--reason", "Complete")
    assert graded(exam)["001"]["total"] == 15


def moved(exam, *options):
    moves = json.loads(ok("regrade", exam, "--json", *options).stdout)["moved"]
    return {(move["candidate"], move["item"]): move for move in moves}


def test_regrade_lists_each_mark_that_moves_and_why(exam):
    graded(exam, {"001": RIGHT | {"1(a)": "41.5"}, "002": CARRIED})
    assert moved(exam) == {}
    wider = moved(exam, "--tolerance", "1a=5%")
    assert [(key, move["new_marks"]) for key, move in wider.items()] == [(("001", "1(a)"), 2)]
    assert "band is now 38" in read_rows(exam / "regrade-1.csv")[0]["why"]
    assert read_rows(exam / "key.csv")[0]["high"] == "42"
    assert {move["why"][:21] for move in moved(exam, "--drop", "1(b)").values()} == {"The item was dropped."}
    assert graded(exam)["001"].items() >= {"total": 3, "max": 6}.items()
    assert len(moved(exam, "--restore", "1(b)")) == 4
    assert [move["new_marks"] for move in moved(exam, "--carried-share", "0.5").values()] == [1, 1, 0.5]
    before = contents(exam)
    assert "no item '4'" in refused("regrade", exam, "--drop", "4")
    assert "not a tolerance" in refused("regrade", exam, "--tolerance", "1a=wide")
    assert contents(exam) == before


def test_regrade_takes_the_rules_of_an_edited_paper_file_and_no_other_paper(exam):
    graded(exam, {"001": {"1(a)": "41.5"}})
    paper = exam.parent / "paper.toml"
    paper.write_text(paper.read_text() + 'tolerance = "5%"\n')
    assert list(moved(exam, "--paper", paper)) == [("001", "1(a)")]
    paper.write_text(paper.read_text() + "marks = 20\n")
    assert "not the paper" in refused("regrade", exam, "--paper", paper)


def test_a_changed_template_applies_only_on_a_regrade_and_to_the_same_inputs(tmp_path):
    bank = shutil.copytree(BANK, tmp_path / "bank")
    exam = make_exam(tmp_path, bank=bank)
    graded(exam, {"001": RIGHT, "002": CARRIED, "003": RIGHT | {"1(b)(ii)": "3600"}})
    source = (bank / "shapes.py").read_text(encoding="utf-8")
    (bank / "shapes.py").write_text(source.replace("volume * 20", "volume * 18"), encoding="utf-8")
    moves = moved(shutil.copytree(exam, tmp_path / "copy"))
    assert {key: (move["old_verdict"], move["new_verdict"]) for key, move in moves.items()} == {
        ("001", "1(b)(ii)"): ("correct", "wrong"),
        ("002", "1(b)(ii)"): ("carried", "wrong"),
        ("003", "1(b)(ii)"): ("wrong", "correct"),
    }
    assert "now 3600, not 4000" in moves["003", "1(b)(ii)"]["why"]
    assert "`quizgen regrade` applies the change" in ok("grade", exam).stderr
    as_made = ["correct correct correct correct review", "wrong carried carried carried review"]
    assert [verdicts(each) for each in graded(exam).values()][:2] == as_made
    (bank / "shapes.py").write_text(source.replace('"kN", marks=2)', '"MN", marks=2)'), encoding="utf-8")
    assert "no longer has the items that were printed" in refused("regrade", exam)
    shutil.rmtree(bank)
    assert ok("grade", exam).stderr == ""
    assert [verdicts(each) for each in graded(exam).values()][:2] == as_made


def test_an_old_review_sheet_is_never_applied_to_a_new_answer_or_over_a_later_mark(exam):
    graded(exam, {"001": {"1(b)(ii)": "4,000"}})
    enter(exam, "001", "1(b)(ii)", read_as="4000")
    copy = shutil.copy(exam / "review.xlsx", exam.parent / "copy.xlsx")
    assert graded(exam, None, "--review", copy)["001"]["total"] == 2
    graded(exam, {"001": {"1(b)(ii)": "99"}})
    assert graded(exam, None, "--review", copy)["001"]["total"] == 0
    enter(exam, "001", "1(d)", marks=1)
    shutil.copy(exam / "review.xlsx", copy)
    ok("override", exam, "001", "1(d)", "3", "--reason", "On appeal")
    assert "since this sheet was written" in refused("grade", exam, "--review", copy)


def test_an_override_keeps_the_reading_that_later_items_follow_from(exam):
    graded(exam, {"001": CARRIED | {"1(a)": "5z"}})
    enter(exam, "001", "1(a)", read_as="52")
    ok("override", exam, "001", "1(a)", "0.5", "--reason", "Right method")
    assert graded(exam)["001"]["total"] == 5.5


def test_an_added_file_that_disagrees_goes_to_a_person(exam):
    graded(exam, {"001": RIGHT})
    for _ in range(2):
        assert verdicts(graded(exam, {"001": {"1(a)": "52"}}, "--add")["001"]).startswith("review correct")


def test_a_workbooks_numbers_outlast_a_change_of_decimal_mark(tmp_path):
    exam = make_exam(tmp_path, 'template = "value"\nset = { number = 3.392 }', head='decimal_mark = ","')
    book = openpyxl.Workbook()
    for row in (["candidate", "item", "answer"], ["001", "1", 3.392]):
        book.active.append(row)
    book.save(tmp_path / "answers.xlsx")
    assert graded(exam, None, tmp_path / "answers.xlsx")["001"]["total"] == 1
    assert moved(exam, "--decimal-mark", ".") == {}


def test_a_symbol_in_a_heading_is_neither_a_unit_nor_a_part(exam):
    answers = write_rows(
        exam.parent / "wide.csv", [["candidate", "1(a) A", "1(b)(i) V", "1(b)(ii) f"], ["001", 40, 200, 4000]]
    )
    assert graded(exam, None, answers)["001"]["total"] == 6


def test_a_forms_username_is_checked_against_the_id_beside_it(tmp_path):
    roster = write_rows(tmp_path / "class.csv", [["id", "email"], [1, "a@example.org"], [2, "b@example.org"]])
    ok("generate", write_paper(tmp_path), "--roster", roster, "--no-pdf", "--out", tmp_path / "exam")
    rows = [["2030-01-01 10:00", "b@example.org", 2, 40], ["2030-01-01 11:00", "a@example.org", 2, 9]]
    answers = write_rows(tmp_path / "form.csv", [["Timestamp", "Username", "Student number", "1(a)"], *rows])
    assert graded(tmp_path / "exam", None, answers)["2"]["total"] == 2
