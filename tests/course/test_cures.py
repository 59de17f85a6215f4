"""The pages name a cure by where it is done, and the commands by their flags."""

import ast
import io
import re
import sqlite3
from contextlib import closing
from pathlib import Path
from string import Formatter

import pytest

import quizgen
from quizgen.course.worker import work
from quizgen.cures import CURES
from quizgen.store.schema import TABLES
from tests.samples.tools import ok

COMMAND = re.compile(r"`quizgen |(?<![\w-])--[a-z]{2}")
FOR_COMMANDS_ALONE = {
    "assessment/assemble.py": {"_lone_template"},
    "assessment/class_changes.py": None,
    "course/folder.py": {"open_course"},
    "importing/pandoc.py": {"_pandoc"},
    "lms/gradebook.py": {"_worksheet"},
    "lms/moodle.py": None,
    "lms/qti.py": None,
    "operations/export.py": None,
    "operations/generate.py": {"generate", "_numbered", "_enrol"},
    "practice/terminal.py": None,
    "web/authorisation.py": {"_refuse_other_hosts"},
    "web/server.py": {"listen"},
}
"""What no page reaches, or what only the way of starting the server can cure. None is the whole file."""


def sources():
    root = Path(quizgen.__file__).parent
    for path in root.rglob("*.py"):
        yield path.relative_to(root).as_posix(), ast.parse(path.read_text(encoding="utf-8"))


def test_no_message_that_a_page_can_show_spells_out_a_command():
    found = []
    for name, tree in sources():
        if name.startswith("cli/") or name == "cures.py" or FOR_COMMANDS_ALONE.get(name, ()) is None:
            continue
        docstrings = {node.value for node in ast.walk(tree) if isinstance(node, ast.Expr)}
        parts = (
            part for part in tree.body if getattr(part, "name", "") not in FOR_COMMANDS_ALONE.get(name, ())
        )
        texts = (node for part in parts for node in ast.walk(part) if isinstance(node, ast.Constant))
        found += (
            f"{name}:{text.lineno}"
            for text in texts
            if text not in docstrings and COMMAND.search(str(text.value))
        )
    assert found == [], "Name these cures by a code of quizgen/cures.py."


def test_each_cure_is_used_and_given_its_values_and_has_no_command_for_the_pages():
    used = set()
    for name, tree in sources():
        for call in ast.walk(tree):
            if isinstance(call, ast.Call) and getattr(call.func, "id", "") == "cure":
                codes = [node.value for node in ast.walk(call.args[0]) if isinstance(node, ast.Constant)]
                for code in codes:
                    gaps = {
                        gap for words in CURES[code][:2] for _, gap, _, _ in Formatter().parse(words) if gap
                    }
                    assert gaps <= {keyword.arg for keyword in call.keywords}, (name, code)
                used.update(codes)
    assert used == CURES.keys()
    assert not [code for code, words in CURES.items() if COMMAND.search(words.pages)]


@pytest.mark.parametrize("held", [False, True])
def test_the_worker_speaks_for_the_pages_and_the_command_for_itself(campus, held):
    path = campus.make("Quiz", "printed", "box").folder.path
    campus.hand_in("quiz", {"s1": {"1(d)": "First words"}, "s2": {"1(a)": "1"}})
    ok("override", path, "s1", "1(d)", 2, "--reason", "Sound.")
    if held:
        campus.site.runner.wake = lambda: None
    campus.hand_in("quiz", {"s1": {"1(d)": "Other words"}})
    work(campus.course)
    said = campus.lecturer.words("/assessments/quiz")
    assert "until it is looked at again under Marking" in said and "Overview says how to settle that" in said
    assert not COMMAND.search(said + campus.lecturer.words("/assessments/quiz/exam/results"))
    notes = ok("grade", path).stderr
    assert "`quizgen override` confirms" in notes and "--without s2" in notes


def test_a_request_speaks_for_the_pages(campus):
    roster = io.BytesIO(b"Colour,Shape\nred green,a square\nred green,a square\n")
    said = campus.lecturer.post("/class/list", {"files": (roster, "class.csv")}, follow_redirects=True).text
    assert "on this page" in said and "--id-column" not in said


def test_a_hold_that_format_2_stored_loses_its_command(campus):
    folder = campus.make("Quiz", "printed", "box").folder
    campus.hand_in("quiz", {"s1": {"1(a)": "1"}, "s2": {"1(a)": "1"}})
    campus.hand_in("quiz", {"s1": {"1(a)": "2"}})
    (step,) = (step for step in TABLES.steps if step.startswith("UPDATE holds"))
    with closing(sqlite3.connect(folder.database)) as connection, connection:
        (today,) = connection.execute("SELECT why FROM holds").fetchone()
        connection.execute(
            "UPDATE holds SET why = 'A later file left out their answers: `quizgen grade` says how.'"
        )
        connection.execute(step)
        assert connection.execute("SELECT why FROM holds").fetchall() == [(today,)]
    assert not COMMAND.search(today)
