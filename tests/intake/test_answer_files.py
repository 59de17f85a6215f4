import datetime
from decimal import Decimal

import openpyxl
import pytest

from quizgen import limits
from quizgen.assessment.candidate import Candidate
from quizgen.errors import QuizgenError, UnreadableAnswer
from quizgen.files.tables.spreadsheets import write_table
from quizgen.intake.answer_files import read_answers
from quizgen.intake.class_index import ClassIndex
from quizgen.intake.labels import match_label
from quizgen.items.number.reading import read_answer

CLASS = [
    Candidate("007", "Ann Lee", "al@example.edu"),
    Candidate("2", "Bo Núñez"),
    Candidate("ab1", "Cy Day"),
    Candidate("AB1", "Cy Day"),
    Candidate("xy9"),
]
UNITS = {"1(a)": "kPa", "1(b)(i)": "mm", "3": "%"}
LABELS = ["1(a)", "1(b)(i)", "1(b)(ii)", "1(c)(ii)(2)", "2(a)", "3", "11"]
ANN = {"007": {"1(a)": "45.8", "1(b)(i)": "87"}}


def read(path, **options):
    return read_answers(path, CLASS, LABELS, units=UNITS, **options)


def handed_in(tmp_path, text, **options):
    (tmp_path / "answers.csv").write_text(text, encoding="utf-8")
    return read(tmp_path / "answers.csv", **options)


@pytest.mark.parametrize(
    "text",
    [
        "1b(i)",
        "Q1 (b)(i)",
        "1.b.i",
        "1bi",
        "Question 1 b i",
        "q1_b_i",
        "1B I",
        "1b) i)",
        "1(b)(i) [mm]",
        "1(b)(i) (m)",
        "1(b)(i)\nFind the settlement",
        "1(b)(i). A wall is 5 m high",
        "1(b)(i) 5 piles carry",
    ],
)
def test_spellings_of_a_label(text):
    assert match_label(text, LABELS) == "1(b)(i)"


@pytest.mark.parametrize(
    ("text", "label"),
    [
        ("1bii", "1(b)(ii)"),
        ("1cii2", "1(c)(ii)(2)"),
        ("Q3", "3"),
        ("3.0", "3"),
        ("11", "11"),
        ("1(b)", None),
        ("1(b)(iii)", None),
        ("1(a)(i)", None),
        ("1a ii", None),
        ("3(a)", None),
        ("3a", None),
        ("3.5", None),
        ("1.1", None),
        ("2 A wall retains sand", None),
        ("Points - 1(a)", None),
        ("3rd attempt", None),
        ("", None),
    ],
)
def test_labels_are_not_confused(text, label):
    assert match_label(text, LABELS) == label


@pytest.mark.parametrize(
    ("text", "found"),
    [
        ("7", "007"),
        ("7.0", "007"),
        ("AL@example.edu", "007"),
        ("Lee, Ann", "007"),
        ("bo nunez", "2"),
        ("XY9", "xy9"),
        ("xy9@example.edu", "xy9"),
        ("AB1", "AB1"),
        ("Ab1", None),
        ("Cy Day", None),
        ("Ann", None),
        ("", None),
        ("70", None),
    ],
)
def test_match_candidate(text, found):
    assert ClassIndex(CLASS).find(text) == found


@pytest.mark.parametrize(
    "text",
    [
        "candidate,item,answer\n007,1(a),45.8\n7,Q1 b i,87\n2,1(a),-\n",
        "id,1a,1bi\n007,45.8,87,\n",
        "Mock exam\n\nAnswer;Question;Part;Student ID\n45.8;1;a;007\n87;1;b(i);007\n",
        "candidate,item,template,name,value,unit,marks,low,high\n007,1(a),t,q,45.8,kPa,2,1,2\n007,1(b)(i),t,w,87,mm,2,1,2\n",
        "candidate,name,1(a) [kN/m²],1(b)(i) [mm],3 [%]\n007,Ann Lee,45.8,87,\n2,Bo Núñez,,,\n",
        'ID,Start time,Completion time,Email,Name,Total points,"1(a)\nFind q, in kPa",'
        "Points - 1(a),Feedback - 1(a),1(b)(i)\n"
        "2,,5/1/26 10:00:00,al@example.edu,,0,45.8,0,Good,87\n",
        "Timestamp,Username,Score,1a,1a [Score],1bi\n"
        "2026/05/01 9:00:00 AM GMT+1,al@example.edu,0 / 4,45.8,0 / 2,87\n",
    ],
)
def test_shapes_read_without_remark(tmp_path, text):
    result = handed_in(tmp_path, text)
    assert (result.scripts, result.notices, result.doubts) == (ANN, [], {})


def test_whatever_is_left_out_is_reported(tmp_path):
    result = handed_in(tmp_path, "id,name,1(a),9(z),1bi\n007,,45.8,1,87\n99,,1,,\n,,2,,\n2,Ann Lee,3,,\n")
    assert result.scripts == ANN
    for words in (
        "row 3: '99'",
        "row 4: no candidate",
        "row 5: the row names 2 and also 'Ann Lee' (007)",
    ):
        assert any(f"answers.csv, {words}" in notice for notice in result.notices), words
    assert result.notices[0].endswith(": the column '9(z)' is not an item of this paper, and was not read.")
    assert "row 3: '9z'" in handed_in(tmp_path, "id,item,answer\n007,1a,1\n007,9z,2\n").notices[0]


@pytest.mark.parametrize(
    ("text", "typed"),
    [
        ("id,1(b)(i) [m]\n007,0.087\n", "0.087 m"),
        ("id,1(b)(i) [m]\n007,87 mm\n", "87 mm"),
        ("id,1(b)(i) Find the settlement in metres. [2 marks]\n007,0.087\n", "0.087 metres"),
        ("id,1(b)(i) (kN)\n007,87\n", "87 kN"),
        ("id,1(b)(i),unit\n007,8.7,cm\n", "8.7 cm"),
        ("id,item,answer,unit\n007,1bi,0.087,m\n", "0.087 m"),
        ("id,item,answer,unit\n007,1bi,3,352\n", "3 (352)"),
        ("id,1(b)(i) Use the load in kN from (a)\n007,87\n", "87"),
    ],
)
def test_a_sheets_own_unit_goes_with_bare_numbers(tmp_path, text, typed):
    result = handed_in(tmp_path, text)
    assert (result.scripts, result.doubts) == ({"007": {"1(b)(i)": typed}}, {})


def test_a_unit_that_may_not_be_the_answers_goes_to_a_person(tmp_path):
    result = handed_in(tmp_path, "id,1(b)(i) With the width in m find the settlement\n007,87\n")
    assert "mentions m" in result.doubts["007", "1(b)(i)"]


@pytest.mark.parametrize(
    ("first", "second", "counts"),
    [
        ("2026-05-01 10:00", "2026-05-01 09:00", "1"),
        ("5/1/26 11:00 AM", "5/1/26 1:00 PM", "2"),
        ("13/05/2026 09:00", "01/06/2026 09:00", "2"),
        ("2026-05-01T10:00+02:00", "2026-05-01T09:00Z", "2"),
        ("01/02/2026 09:00", "02/01/2026 09:00", None),
        ("2026-05-01", "2026-05-01", None),
        ("Monday", "", None),
    ],
)
@pytest.mark.parametrize(("header", "item"), [("1(a)", ""), ("item,answer", "1a,")])
def test_a_second_submission(tmp_path, first, second, counts, header, item):
    result = handed_in(tmp_path, f"Timestamp,id,{header}\n{first},007,{item}1\n{second},007,{item}2\n")
    assert result.scripts == {"007": {"1(a)": counts or "2"}}
    (notice,) = result.notices
    assert "rows 2 and 3" in notice
    assert [doubt.endswith("'1' and '2'.") for doubt in result.doubts.values()] == ([] if counts else [True])


def test_split_decimal_commas_are_joined_where_that_is_certain(tmp_path):
    assert handed_in(tmp_path, "id,item,answer\n007,1a,45,8\n").scripts == {"007": {"1(a)": "45,8"}}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("id,1a,1bi\n007,45,8,87\n", "row 2: has more cells"),
        ("id,1a,1bi\n2,1,2\n007,45,8,\n", "row 3: has more cells"),
        ("id,1a,1bi\n2,4,5,\n007,45,8,\nxy9,1,5,\n", "row 2: has more cells"),
        ("id,1a,1bi,\n007,45,8,87\n", "row 2: has more cells"),
        ("id,name,1a,1bi\n007,Lee, Ann,45.8,\n", "row 2: has more cells"),
        ("id,item,answer,note\n007,1bi,87\n007,1a,45,8\n", "row 3: has more cells"),
        ("id,1a\n99,1\n", "nothing in it matches"),
        ("a,b\n1,2\n", "Head the columns"),
        ("item,answer\n1a,2\n", "whose answers"),
        pytest.param("id,1a\n007," + "x" * (limits.ANSWER_LENGTH + 1), "row 2: the answer", id="long"),
        pytest.param(
            "id,1a\n007,1\n" + "".join(f"x{n},1\n" for n in range(limits.REMARKS + 1)),
            "over 50,000 different faults",
            id="strangers",
        ),
    ],
)
def test_refusals(tmp_path, text, message):
    with pytest.raises(QuizgenError, match=message):
        handed_in(tmp_path, text)


@pytest.mark.parametrize(
    ("rows", "mark", "doubted"),
    [
        ("007;45,8;3.352", None, True),
        ("007;45;3.352 mm\n2;1,5;", None, True),
        ("007;45,8;3.352", ".", False),
        ("007;45.8;3.352\n2;1,5;", None, False),
        ("007;1,234,567;3.352", None, False),
        ("007;45,8;0.352", None, False),
    ],
)
def test_a_point_among_decimal_commas_may_mark_thousands(tmp_path, rows, mark, doubted):
    result = handed_in(tmp_path, f"id;1a;1bi\n{rows}\n", decimal_mark=mark)
    assert list(result.doubts) == [("007", "1(b)(i)")] * doubted


def test_what_excel_did_to_cells(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["candidate", "1(a)", "1(b)(i)", 3, "2(a)"])
    book.active.append([7, 1.234, datetime.date(2026, 5, 1), 0.01234, "1.234"])
    book.active["D2"].number_format = "0.0%"
    book.create_sheet("Notes").append(["Bring a calculator"])
    book.save(tmp_path / "answers.xlsx")
    result = read(tmp_path / "answers.xlsx", decimal_mark=",")
    script = result.scripts["007"]
    for label in ("1(a)", "3"):
        assert read_answer(script[label], UNITS[label], decimal_mark=",") == Decimal("1.234")
    for label in ("1(b)(i)", "2(a)"):
        with pytest.raises(UnreadableAnswer):
            read_answer(script[label], "mm", decimal_mark=",")
    assert "sheet 'Notes'" in result.notices[0]


def test_an_untouched_blank_sheet_has_only_absentees(tmp_path):
    write_table(
        tmp_path / "blank.xlsx",
        ["candidate", "name", "1(a) [kPa]"],
        [[one.id, one.name, None] for one in CLASS],
    )
    result = read(tmp_path / "blank.xlsx")
    assert (result.scripts, result.notices) == ({}, [])


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("007.csv", "item,answer\n1a,45.8\n1bi,87\n"),
        ("answers_007 (2).csv", "1a;45.8\n1bi;87\n"),
        ("007/mine.txt", "1a\t1bi\n45.8\t87\n"),
        ("Ann Lee_2_assignsubmission_file_a.csv", "1a,45.8\n1bi,87\n"),
        ("Ann Lee_2_assignsubmission_file/2.csv", "1a,45.8\n1bi,87\n"),
        ("leeann_LATE_2_99_a.csv", "1a,45.8\n1bi,87\n"),
        ("Exam_007_attempt_2026-05-01-10-00-00_a.csv", "1a,45.8\n1bi,87\n"),
        ("sheet.csv", "id,1a,1bi\n007,45.8,87\n"),
    ],
)
def test_a_folder(tmp_path, name, text):
    for file, content in {
        name: text,
        "xy9.csv": "",
        "who.csv": "1a,1\n",
        "a.pdf": "",
        ".DS_Store": "",
    }.items():
        (tmp_path / file).parent.mkdir(exist_ok=True)
        (tmp_path / file).write_text(content, encoding="utf-8")
    result = read(tmp_path)
    assert result.scripts == ANN
    assert [notice.split(": ")[0] for notice in result.notices] == [
        str(tmp_path / file) for file in ("a.pdf", "who.csv", "xy9.csv")
    ]


def test_two_files_from_one_candidate_go_to_a_person(tmp_path):
    (tmp_path / "007.csv").write_text("1a,1\n", encoding="utf-8")
    (tmp_path / "007 (1).csv").write_text("1a,2\n", encoding="utf-8")
    assert list(read(tmp_path).doubts) == [("007", "1(a)")]
