"""Renaming and withdrawing candidates."""

import json
import shlex
import shutil
from itertools import count

import pypdfium2
import pytest

from quizgen.files.database import Tables
from quizgen.store.folder import Folder
from quizgen.store.marks_db import open_marks_db
from quizgen.store.policy import load_policy
from tests.operations.test_interruptions import KILLED, start
from tests.samples.tools import contents, graded, ok, read_rows, refused, write_paper, write_rows
from tests.web.driver import AREA, SKETCH, ExamDriver, picture

PEOPLE = [["101", "Sample One", "one@example.org"], ["102", "Sample Two", "two@example.org"]]
THIRD = ["Sample Three", "three@example.org"]
OTHERS = Tables("pages", ("CREATE TABLE pages (candidate TEXT PRIMARY KEY, page INTEGER)",))


def generating(tmp_path, *people):
    roster = write_rows(tmp_path / "class.csv", [["id", "name", "email"], *people])
    paper = write_paper(tmp_path, 'template = "box"')
    return ["generate", paper, "--roster", roster, "--seed", 1, "--no-pdf", "--out", tmp_path / "exam"]


def key(exam, who):
    return {row["item"]: row["value"] for row in read_rows(exam / "key.csv") if row["candidate"] == who}


def offered(message):
    return shlex.split(next(line for line in message.splitlines() if line.startswith("  quizgen ")))[1:]


@pytest.fixture
def exam(tmp_path):
    ok(*generating(tmp_path, *PEOPLE, ["103", *THIRD]))
    return tmp_path / "exam"


@pytest.mark.parametrize("add", [[], ["--add"]])
@pytest.mark.parametrize("third", [THIRD, [THIRD[0], ""]])
def test_a_roster_with_a_corrected_id_gets_the_command_that_keeps_the_paper(exam, add, third):
    right, before = key(exam, "103"), contents(exam)
    command = [*generating(exam.parent, *PEOPLE, ["130", *third]), *add]
    message = refused(*command)
    assert contents(exam) == before
    ok(*offered(message))
    ok(*command)
    assert (key(exam, "130"), key(exam, "103")) == (right, {})
    assert graded(exam, {"130": right})["130"]["total"] == 7


def test_two_who_sat_each_others_papers_get_their_own_names_back_from_the_roster(tmp_path):
    roster = write_rows(tmp_path / "class.csv", [["id", "name"], ["A1", "Ann Lee"], ["B2", "Bob Roy"]])
    exam = tmp_path / "exam"
    generate = [
        "generate",
        write_paper(tmp_path, 'template = "box"'),
        "--roster",
        roster,
        "--out",
        exam,
        "--no-pdf",
    ]
    ok(*generate)
    bobs = {row["item"]: row["value"] for row in read_rows(exam / "key.csv") if row["candidate"] == "B2"}
    assert "with the roster again" in ok("candidates", exam, "--rename", "A1=B2", "--rename", "B2=A1").stdout
    ok(*generate)
    graded(exam, {"A1": bobs})
    assert [(row["name"], row["total"]) for row in read_rows(exam / "marks.csv") if row["total"]] == [
        ("Ann Lee", "7")
    ]
    ok("candidates", exam, "--rename", "A1=C3")
    assert "still has A1, which was renamed C3" in refused(*generate)


def test_a_late_namesake_is_added(exam):
    ok(*generating(exam.parent, ["104", THIRD[0], ""]), "--add")
    assert list(Folder(exam).load().entries) == ["101", "102", "103", "104"]


def test_a_shorter_roster_gets_the_command_that_withdraws_and_nothing_is_lost(exam):
    graded(exam, {who: key(exam, who) for who in ("101", "103")})
    command = generating(exam.parent, *PEOPLE)
    ok(*offered(refused(*command)))
    ok(*command)
    assert [row["candidate"] for row in read_rows(exam / "marks.csv")] == ["101", "102"]
    listed = json.loads(ok("candidates", exam, "--json").stdout)["candidates"]
    assert [each["withdrawn"] for each in listed] == [False, False, True]
    assert "103, withdrawn earlier" in ok(*generating(exam.parent, *PEOPLE, ["103", *THIRD])).stderr
    graded(exam, {"101": key(exam, "101")})
    ok("regrade", exam, "--drop", "1(a)")
    ok("candidates", exam, "--reinstate", "103")
    assert [(each["total"], each["max"]) for each in graded(exam).values()] == [(5, 8), (5, 8)]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--rename", "109=5"], "no candidate '109'"),
        (["--rename", "101"], "the old ID and the new"),
        (["--rename", "101="], "1 to 200 characters"),
        (["--rename", "101=102"], "--rename 102=102-unused --withdraw 102-unused"),
        (["--rename", "101=5", "--rename", "102=5"], "cannot both"),
        (["--rename", "101=5", "--rename", "101=6"], "two new IDs"),
        (["--withdraw", "101", "--withdraw", "102", "--withdraw", "103"], "cannot all"),
    ],
)
def test_a_bad_correction_changes_nothing(exam, options, message):
    graded(exam, {"101": key(exam, "101")})
    before = contents(exam)
    assert message in refused("candidates", exam, *options)
    assert contents(exam) == before


def test_a_markers_copy_with_the_old_id_still_counts(exam):
    graded(exam, {"103": key(exam, "103")})
    (row,) = read_rows(exam / "review.csv")
    copy = write_rows(exam.parent / "copy.csv", [list(row), list((row | {"marks": 2}).values())])
    ok("candidates", exam, "--rename", "103=x")
    ok("candidates", exam, "--rename", "x=130")
    assert graded(exam, None, "--review", copy)["130"]["total"] == 9


def test_a_rename_during_the_exam_keeps_the_link_the_work_and_every_tables_rows(tmp_path):
    driver = ExamDriver(tmp_path, pdf=True)
    student, right = driver.student(), driver.key()
    student.write({AREA: right[AREA]})
    student.upload(picture())
    driver.set(extra={"007": 45})
    ok("override", driver.path, "007", SKETCH, 3, "--reason", "Clear")
    with open_marks_db(driver.folder) as marks_db:
        marks_db.using(OTHERS).executemany("INSERT INTO pages VALUES (?, ?)", [("007", 1), ("x3", 2)])
    ok("candidates", driver.path, "--rename", "007=x3", "--rename", "x3=007")
    assert (driver.link("x3"), driver.key("x3")) == (student.link, right)
    student.write(right)
    assert [mark.marks for mark in driver.graded("x3").values()] == [2, 3, 1, 3]
    with open_marks_db(driver.folder) as marks_db:
        assert dict(marks_db.using(OTHERS).execute("SELECT * FROM pages")) == {"x3": 1, "007": 2}
        assert load_policy(marks_db).extra == {"x3": 45}
    cover = pypdfium2.PdfDocument((driver.path / "papers/x3.pdf").read_bytes())[0].get_textpage()
    assert "Sample One" in cover.get_text_range()


def test_killed_at_each_step_a_rename_has_happened_everywhere_or_nowhere(exam):
    graded(exam, {"103": key(exam, "103")})
    write_rows(exam / "review.csv", [["candidate", "item", "marks"], ["103", "1(d)", "2"]])
    graded(exam)
    before, seen = shutil.copytree(exam, exam.parent / "before"), []
    for step in count(1):
        shutil.rmtree(exam)
        shutil.copytree(before, exam)
        process = start("-c", KILLED, step, "candidates", exam, "--rename", "103=130")
        process.communicate()
        who = list(Folder(exam).load().entries)[2]
        with open_marks_db(Folder(exam)) as marks_db:
            assert list(marks_db.scripts()) == [who]
        ok("candidates", exam, "--rename", "103=130")
        assert graded(exam)["130"]["total"] == 9
        seen.append(who)
        if seen.count("130") == 2:
            break
    assert seen[0] == "103"


def test_an_exam_file_from_before_a_rename_still_serves(exam):
    old = (exam / "exam.json").read_bytes()
    ok("candidates", exam, "--rename", "103=130")
    (exam / "exam.json").write_bytes(old)
    assert list(graded(exam, {"130": {AREA: "1"}})) == ["130"]
