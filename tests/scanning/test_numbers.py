"""Unnamed papers: the number that a candidate writes says whose the script is."""

import json
import shutil

import pytest

from quizgen.operations.placing_pages import Placer
from quizgen.scanning.claims import _identified
from quizgen.scanning.records import Page, ScanRecords
from quizgen.store.folder import Folder
from quizgen.store.marks_db import open_marks_db
from tests.samples.tools import graded, ok, write_paper, write_rows
from tests.scanning.scripts import as_pdf, right_answers, written
from tests.scanning.test_odd import odd

CLASS = ["40417", "40593", "62208", "71356"]


def make_unnamed(path):
    roster = write_rows(path / "class.csv", [["id", "name"], *([who, f"Sample {who}"] for who in CLASS)])
    paper = write_paper(path, *['template = "box"'] * 2, head="unnamed = true\nanswer_sheets = true")
    ok("generate", paper, "--roster", roster, "--seed", 1, "--cribs", "none", "--out", path / "exam")
    return path / "exam"


@pytest.fixture(scope="module")
def unnamed(tmp_path_factory):
    return make_unnamed(tmp_path_factory.mktemp("unnamed"))


@pytest.fixture
def exam(unnamed, tmp_path):
    return shutil.copytree(unnamed, tmp_path / "exam")


def scan(exam, *arguments):

    return json.loads(ok("scan", exam, *arguments, "--json").stdout)


def front(exam, sheet, number, paper=None):
    return written(exam, sheet, right_answers(exam, paper or sheet), number)[0]


def test_a_clear_number_gives_the_paper_away_and_a_doubt_or_a_clash_waits(exam, tmp_path):
    pages = [
        front(exam, *sheet)
        for sheet in (("P001", "62208"), ("P002", "40417"), ("P003", "40417"), ("P004", ""))
    ]
    answers = right_answers(exam, "P001")
    said = scan(exam, as_pdf(tmp_path / "pile.pdf", pages))
    assert said["matched"] == [{"paper": "P001", "candidate": "62208"}]
    assert {one["paper"]: one["why"] for one in said["numbers"]} == {
        "P002": "Another sheet has the same number.",
        "P003": "Another sheet has the same number.",
        "P004": "No number is written.",
    }
    marks = graded(exam)
    assert {label for label, item in marks["62208"]["items"].items() if item["marks"]} == set(answers)
    assert not marks["P002"]["final"]
    assert "62208" in (exam / "key.csv").read_text()


def test_a_later_sheet_with_the_same_number_holds_the_first(exam, tmp_path):
    first, second = front(exam, "P001", "62208"), front(exam, "P002", "62208")
    scan(exam, as_pdf(tmp_path / "one.pdf", [first]))
    said = scan(exam, as_pdf(tmp_path / "two.pdf", [second]))
    assert (odd(said), sorted(one["paper"] for one in said["numbers"])) == (
        {"62208": ["number"]},
        ["62208", "P002"],
    )
    ok(
        "candidates",
        exam,
        "--match",
        write_rows(tmp_path / "m.csv", [["paper", "candidate"], ["P002", "71356"]]),
    )
    assert odd(scan(exam)) == {"62208": ["number"], "71356": ["number"]}
    assert scan(exam, "--accept", "71356")["odd"] == []


@pytest.mark.parametrize("is_weak", [False, True])
def test_candidates_who_swapped_sheets_get_the_papers_that_they_answered(exam, tmp_path, is_weak):
    keys = {paper: right_answers(exam, paper) for paper in ("P001", "P002")}
    # A script with one answer fits no paper, so it is given out before the swap is known.
    second = dict(list(keys["P002"].items())[:1]) if is_weak else keys["P002"]
    pages = [written(exam, "P002", keys["P001"], "40417")[0], written(exam, "P001", second, "40593")[0]]
    said = scan(exam, as_pdf(tmp_path / "pile.pdf", pages))
    assert len(said["matched"]) == is_weak
    said = scan(exam, "--swap", "P002", "40593" if is_weak else "P001")
    assert (said["odd"], said["numbers"]) == ([], [])
    marks = graded(exam)
    for who, answers in (("40417", keys["P001"]), ("40593", second)):
        assert {label for label, item in marks[who]["items"].items() if item["marks"]} == set(answers)


@pytest.mark.parametrize(
    ("number", "sure_of", "found"),
    [
        ("40417", "40417", ("40417", "")),
        ("40417", "4?417", ("40417", "")),
        ("40417", "4041?", ("", "unclear")),
        ("40417", "???17", ("", "unclear")),
        ("40410", "40410", ("", "unknown")),
        ("4041", "4041", ("", "unknown")),
        ("5?123", "??123", ("sb123", "")),
        ("??77", "??77", ("", "unclear")),
    ],
)
def test_a_number_counts_only_if_it_can_be_nobody_elses(number, sure_of, found):
    page = Page("", "", "read", number=number, sure_of=sure_of)
    assert _identified(page, ["40417", "40418", "sb123", "ab77", "cd77"]) == found


def test_a_swap_gives_out_a_paper_that_had_been_given_to_the_other_candidate(exam, tmp_path):
    pages = [front(exam, "P001", "62208"), front(exam, "P002", "40417", "P001")]
    assert scan(exam, as_pdf(tmp_path / "pile.pdf", pages))["matched"] == [
        {"paper": "P001", "candidate": "62208"}
    ]
    with open_marks_db(Folder(exam)) as marks_db:
        Placer(Folder(exam), ScanRecords(marks_db), Folder(exam).load()).swap("62208", "P002")
    assert Folder(exam).load().entries["40417"].candidate.paper == "P001"
