import pytest

from quizgen import limits
from quizgen.assessment.candidate import Candidate
from quizgen.errors import QuizgenError
from quizgen.intake.roster import read_roster

ANN = Candidate("007", "Ann Lee", "al@example.edu")


def roster(tmp_path, text, notify=print):
    path = tmp_path / "class.csv"
    path.write_text(text, encoding="utf-8")
    return read_roster(path, notify)


@pytest.mark.parametrize(
    "text",
    [
        "id,name,email\n007,Ann Lee,al@example.edu\n",
        "Class list\n\nE-mail;Full name;Candidate No.\nal@example.edu; Ann  Lee ;007\n;;\n",
        "First name,Last name,ID number,Institution,Email address\nAnn,Lee,007,,al@example.edu\n",
        "ID,Start time,Completion time,Email,Name,Your student ID (7 digits)\n"
        "1,,,al@example.edu,Ann Lee,007\n",
        "Student,ID,SIS User ID,SIS Login ID,Section\n    Points Possible,,,,\n"
        "Ann Lee,55,007,al@example.edu,A\n"
        '"Student, Test",56,,f00d,A\n',
    ],
)
def test_shapes(tmp_path, text):
    assert roster(tmp_path, text) == [ANN]


def test_a_forms_row_number_is_not_an_id(tmp_path):
    notices = []
    found = roster(tmp_path, "ID,Start time,Email,Name\n1,,al@example.edu,Ann Lee\n", notices.append)
    assert found == [Candidate(ANN.email, ANN.name, ANN.email)]
    assert "'Email' is taken as the ID" in notices[0]


def test_ids_are_text(tmp_path):
    ids = ["007", "7", "ab1", "AB1", "../x", "=1+1", "1e5", "id"]
    assert [one.id for one in roster(tmp_path, "\n".join(["candidate", *ids]))] == ids


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("id\n1\n2\n1\n", "rows 2 and 4: the ID '1' is repeated"),
        ("id,name\n1,A\n,B\n", "row 3: the column 'id' is empty"),
        ("name,group\nA,1\n", "has no ID column"),
        ("id,name\n", "no candidates"),
        ("id\n1.23457E+11\n", "rounded the ID"),
        ("name,id\nLee, Ann,007\n", "row 2: has more cells"),
        ("id\n" + "x" * 101, "at most 100"),
        ("id,name\n1," + "x" * 201, "over 200"),
        pytest.param(
            "id\n" + "\n".join(map(str, range(limits.CANDIDATES + 1))), "20,000 candidates", id="many"
        ),
    ],
)
def test_refusals(tmp_path, text, message):
    with pytest.raises(QuizgenError, match=message):
        roster(tmp_path, text)
