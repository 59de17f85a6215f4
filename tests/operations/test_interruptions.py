"""Commands that are killed, run out of room, or meet each other."""

import json
import shutil
import sqlite3
import subprocess
import sys
from contextlib import closing
from itertools import count

import openpyxl
import pypdfium2
import pytest

from tests.samples.tools import (
    RIGHT,
    graded,
    make_exam,
    ok,
    read_rows,
    refused,
    write_answers,
    write_paper,
    write_rows,
)

# Dies with no clean-up, as under SIGKILL, just before its Nth rename or commit.
KILLED = """
import itertools, os, sqlite3, sys
from quizgen.cli import main
steps, last = itertools.count(1), int(sys.argv.pop(1))
def step():
    if next(steps) == last:
        os._exit(137)
sys.addaudithook(lambda event, arguments: event == "os.rename" and ".partial" in str(arguments[0]) and step())
connect = sqlite3.connect
def watched(*arguments, **options):
    connection = connect(*arguments, **options)
    connection.set_trace_callback(lambda sql: sql == "COMMIT" and step())
    return connection
sqlite3.connect = watched
main()
"""
# The system refuses to write past a size, as it does on a full disk.
CRAMPED = """
import resource, sys
from quizgen.cli import main
size = int(sys.argv.pop(1))
resource.setrlimit(resource.RLIMIT_FSIZE, (size, size))
main()
"""


def start(*arguments):
    return subprocess.Popen([sys.executable, "-B", *map(str, arguments)], stdout=-1, stderr=-1, text=True)


def state(exam):
    """Everything in the folder, read as its own kind of file, which fails if one is half written."""
    found = {}
    for path in sorted(exam.rglob("[!.]*.*")):
        name = path.relative_to(exam).as_posix()
        if path.suffix == ".pdf":
            found[name] = [
                page.get_textpage().get_text_range() for page in pypdfium2.PdfDocument(path.read_bytes())
            ]
        elif path.suffix == ".xlsx":
            found[name] = list(openpyxl.load_workbook(path).active.values)
        elif path.suffix == ".json":
            found[name] = json.loads(path.read_bytes())
        elif path.suffix == ".csv" and name != "regrade-2.csv":
            found[name] = read_rows(path)
    return found


@pytest.fixture(params=["generate", "grade", "regrade"])
def job(request, tmp_path):
    """The folder before the command, the command, and the state that it should leave."""
    before, exam = tmp_path / "before", tmp_path / "exam"
    generate = ["generate", write_paper(tmp_path), "--seed", 1, "--out", exam, "--copies"]
    ok(*generate, 1)
    graded(exam, {"001": RIGHT | {"1(a)": "41.5"}})
    write_rows(exam / "review.csv", [["candidate", "item", "marks"], ["001", "1(d)", "2"]])
    shutil.copytree(exam, before)
    command = {
        "generate": [*generate, 2],
        "grade": ["grade", exam, write_answers(tmp_path / "new.csv", {"001": RIGHT})],
        "regrade": ["regrade", exam, "--tolerance", "5%"],
    }[request.param]
    ok(*command)
    finished = state(exam)

    def interrupted(script, number):
        """Run the command on a new copy, check what it leaves, and check that a second run finishes."""
        shutil.rmtree(exam)
        shutil.copytree(before, exam)
        process = start("-c", script, number, *command)
        error = process.communicate()[1]
        assert "Traceback" not in error
        assert state(exam).keys() >= state(before).keys()
        ok(*command)
        assert state(exam) == finished
        assert not list(exam.rglob("*.partial"))
        return process.returncode, error

    return interrupted


def test_killed_at_each_step_it_leaves_whole_files_and_finishes_next_time(job):
    assert next(step for step in count(1) if job(KILLED, step)[0] != 137) > 4


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no limit on file size to set")
def test_a_full_disk_gets_a_message_and_loses_nothing(job):
    for size in (100, 5000):
        code, error = job(CRAMPED, size)
        assert (code, "disk has room" in error) == (1, True), error


def test_commands_on_one_folder_take_turns(tmp_path):
    exam = make_exam(tmp_path, copies=4)
    files = [write_answers(tmp_path / f"{who}.csv", {who: RIGHT}) for who in ("001", "002", "003")]
    commands = [["grade", exam, file, "--add"] for file in files]
    commands.append(["generate", tmp_path / "paper.toml", "--copies", 6, "--no-pdf", "--out", exam])
    commands.append(["regrade", exam, "--drop", "1(a)"])
    for process in [start("-m", "quizgen", *command) for command in commands]:
        error = process.communicate()[1]
        assert process.returncode == 0, error
    assert {who: each["total"] for who, each in graded(exam).items()} == {"001": 5, "002": 5, "003": 5}
    assert [row["marks"] for row in read_rows(exam / "key.csv") if row["item"] == "1(a)"] == ["0"] * 6


def test_a_newer_or_damaged_folder_is_refused(tmp_path):
    exam = make_exam(tmp_path)
    graded(exam, {"001": RIGHT})
    with closing(sqlite3.connect(exam / "marks.db")) as database:
        database.execute("PRAGMA user_version = 99")
    assert "marks.db: made by a newer quizgen" in refused("grade", exam)
    stored = (exam / "exam.json").read_text(encoding="utf-8")
    for text, message in [
        (stored.replace('"format":3', '"format":99', 1), "newer quizgen"),
        (stored[:500], "damaged"),
    ]:
        (exam / "exam.json").write_text(text, encoding="utf-8")
        assert message in refused("grade", exam)
    (exam / "exam.json").unlink()
    assert "exam.json: is missing" in refused("grade", exam)
    assert "another exam" in refused("generate", tmp_path / "paper.toml", "--out", exam)
