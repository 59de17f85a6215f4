"""Exams, and the files that they were made from, after an upgrade that rewrites every bundled template."""

import json
import os
import shutil
import subprocess
import sys

import pytest

from quizgen.question.loading.bank import Package, installed_packages
from quizgen.question.loading.editions import record_edition
from quizgen.question.loading.importing import Tree
from tests.release.samples import ROOT, SAMPLES, SURFACE, given, links, unpack
from tests.release.test_exams import marks_of
from tests.release.words import changes, changes_in_working, pdf_text, visible_text
from tests.samples.tools import make_exam, ok, read_rows, write_paper

PAPER = "settlement-and-piles"
REWRITTEN = f"""from quizgen import template

def write(q):
    for item in ("first", "void_ratio", "third", "fourth"):
        q.answer(item, 2, marks=1)

for name in {list(SURFACE["templates"])}:
    globals()[name] = template(name, title="Rewritten")(write)
"""
# Runs each command, or gets each page, and prints what came of them all.
DRIVER = """
import json, pathlib, sys
from quizgen.web.app import create_app
from tests.samples.tools import run
def do(first, *rest):
    if first == "GET":
        return create_app(pathlib.Path(rest[0])).test_client().get(rest[1], follow_redirects=True).text
    result = run(first, *rest)
    return result.stdout if result.exit_code == 0 and "--json" in rest else result.stderr
print(json.dumps([do(*command) for command in json.loads(sys.argv[1])]))
"""


@pytest.fixture
def upgraded(tmp_path):
    """Runs commands as another user, whose bank has today's record of editions and none of today's files."""
    package = shutil.copytree(ROOT / "question_bank", tmp_path / "today" / "question_bank")
    assert [each.bundled for each in installed_packages()] == [True]
    record_edition(Package(Tree("question_bank", package), package, True))
    later = tmp_path / "later" / "question_bank"
    shutil.copytree(package / "_editions", later / "_editions")
    (later / "__init__.py").touch()
    (later / "rewritten.py").write_text(REWRITTEN, encoding="utf-8")
    (later / "papers").mkdir()
    (later / "papers" / f"{PAPER}.toml").write_text('title = "New"\n[[question]]\ntemplate = "compaction"\n')

    def run(*commands):
        environment = os.environ | {"PYTHONPATH": str(ROOT), "XDG_DATA_HOME": str(tmp_path / "colleague")}
        command = [sys.executable, "-c", DRIVER, json.dumps(commands, default=str)]
        done = subprocess.run(command, cwd=later.parent, env=environment, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        return json.loads(done.stdout)

    return run


def test_the_released_exams_give_the_same_marks_working_and_pages(upgraded, tmp_path):
    exams = {paper: unpack(paper, tmp_path / paper) for paper in SURFACE["papers"]}
    exam, released = exams[PAPER], given(PAPER)
    *graded, listed, page, fed_back, printed = upgraded(
        *(["grade", each, "--json"] for each in exams.values()),
        ["list", "--json"],
        ["GET", exam, links(PAPER)["S001"]],
        ["feedback", exam, "--candidate", "S003", "--working", "all"],
        ["generate", PAPER, "--roster", SAMPLES / "roster.csv", "--out", exam],
    )
    assert {each["title"] for each in json.loads(listed)["templates"]} == {"Rewritten"}
    for paper, marks in zip(exams, graded, strict=True):
        assert marks_of(json.loads(marks)) == marks_of(given(paper)["grade"]), paper
    assert changes(released["page"], visible_text(page)) == []
    for name in ("papers/S001", "cribs/S003"):
        assert changes(released["pdfs"][name], pdf_text(exam / f"{name}.pdf")) == [], printed
    feedback = pdf_text(exam / "feedback" / "S003.pdf")
    assert changes_in_working(released["pdfs"]["feedback/S003"], feedback) == [], fed_back


def test_todays_exam_is_known_as_a_bundled_edition_and_stays_at_it(upgraded, tmp_path):
    exam = tmp_path / "exam"
    ok("generate", PAPER, "--seed", 1, "--no-pdf", "--out", exam)
    ok("generate", PAPER, "--seed", 1, "--no-pdf", "--copies", 2, "--out", tmp_path / "whole")
    label = read_rows(exam / "key.csv")[0]["item"]
    graded, dropped, latest, restored, added = upgraded(
        ["grade", exam, exam / "key.csv", "--json"],
        ["regrade", exam, "--drop", label, "--json"],
        ["regrade", exam, "--latest-bank"],
        ["regrade", exam, "--restore", label],
        ["generate", PAPER, "--no-pdf", "--copies", 2, "--out", exam],
    )
    assert (json.loads(graded)["notices"], restored, added) == ([], "", "")
    assert [move["item"] for move in json.loads(dropped)["moved"]] == [label]
    assert "no longer has the items that were printed" in latest
    assert read_rows(exam / "key.csv") == read_rows(tmp_path / "whole" / "key.csv")


def test_a_lecturers_template_keeps_the_bundled_helpers_that_it_imported(upgraded, tmp_path):
    """Once for an exam in format 1, which has only the first edition to go by, and once for a frozen one."""
    (bank := tmp_path / "bank").mkdir()
    (bank / "mine.py").write_text(
        "import question_bank.data_sheet\nfrom quizgen import template\n"
        "@template('mine', title='Mine')\ndef mine(q):\n"
        "    a = q.answer('a', 10, marks=1)\n"
        "    q.answer('b', 7 * a * bool(question_bank.data_sheet), marks=1)\n"
    )
    exam = make_exam(tmp_path, 'template = "mine"', copies=1, bank=bank)
    stored = json.loads((exam / "exam.json").read_bytes())
    (old := tmp_path / "old").mkdir()
    kept = {key: stored[key] for key in ("seed", "engine", "paper", "items", "candidates")}
    (old / "exam.json").write_text(json.dumps({"format": 1} | kept))
    (answers := tmp_path / "answers.csv").write_text("candidate,1(a),1(b)\n001,12,84\n")
    for marks in upgraded(
        ["grade", old, answers, "--json"],
        ["regrade", old, "--json"],
        ["grade", exam, answers, "--json", "--trust"],
        ["regrade", exam, "--json", "--bank", bank],
    ):
        assert [item["verdict"] for item in json.loads(marks)["candidates"][0]["items"]] == [
            "wrong",
            "carried",
        ]


def test_a_paper_file_with_a_moved_label_gets_the_item_that_it_meant_or_a_message(upgraded, tmp_path):
    commands = []
    for label in ("1(b)(ii)", "1(d)"):
        (folder := tmp_path / label).mkdir()
        paper = write_paper(folder, f'template = "compaction"\ndrop = ["{label}"]')
        commands.append(["generate", paper, "--no-pdf", "--out", folder / "exam"])
    mapped, ambiguous = upgraded(*commands)
    key = read_rows(tmp_path / "1(b)(ii)" / "exam" / "key.csv")
    assert (mapped, [row["name"] for row in key if row["marks"] == "0"]) == ("", ["void_ratio"])
    assert "1(d) used to be 'faulty_points', and is now 'fourth'" in ambiguous
