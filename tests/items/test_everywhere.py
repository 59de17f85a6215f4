"""Every kind of item, from the printed paper to the examiner's report."""

import json
from pathlib import Path

import openpyxl
import pytest
from click.testing import CliRunner

from quizgen.cli import cli
from quizgen.items import Word
from quizgen.practice import record
from quizgen.question.loading.bank import load_bank
from quizgen.question.runs.sampling import draw
from quizgen.store.folder import Folder
from tests.lms.exporting import export
from tests.render.samples import pages
from tests.samples.tools import graded, ok, read_rows, write_paper

BANK = Path(__file__).with_name("bank")
SIXTEEN = "The deflection is sixteen times as large"
WRONG = {
    "1(a)": "no", "1(b)": "wL", "1(c)": "", "1(d)": "Nothing changes", "1(e)": "+", "1(f)": "AA", "1(g)": "z",
    "1(h)": "a deeper section", "1(i)": "V", "1(j)": "hogging", "1(k)": "wL²/8", "1(l)": "tan(phi)",
}  # fmt: skip


def words(pdf):
    return " ".join(" ".join(pages(pdf)).split())


@pytest.fixture(scope="module")
def exam(tmp_path_factory):
    """Candidate 001 hands back the key in the workbook, and 002 has one right tick and one small slip."""
    folder = tmp_path_factory.mktemp("kinds")
    paper, out = write_paper(folder, 'template = "every-kind"', bank=BANK), folder / "exam"
    ok("generate", paper, "--copies", 2, "--seed", 1, "--out", out)
    key = {row["item"]: row["value"] for row in read_rows(out / "key.csv") if row["candidate"] == "001"}
    book = openpyxl.load_workbook(out / "answer-sheet.xlsx")
    head, *rows = book.worksheets[0].iter_rows()
    for row, script in zip(rows, (key, WRONG), strict=False):
        for heading, cell in zip(head, row, strict=True):
            cell.value = script.get(heading.value, cell.value)
    book.save(folder / "answers.xlsx")
    ok("grade", out, folder / "answers.xlsx")
    return out


def test_the_paper_letters_its_options_and_fills_their_maths_and_gaps(exam):
    (variant,) = Folder(exam).load().entry("001").questions
    paper, doubled = words(exam / "papers/001.pdf"), variant.item("doubled")
    letter = "ABCD"[doubled.options.index(doubled.choice)]
    # A sentence stands on one line, across the page.
    assert any(f"{letter} {SIXTEEN}, since it goes with" in page for page in pages(exam / "papers/001.pdf"))
    assert f"share of the span of {variant.inputs['span'].value} m" in paper
    assert "Choose all that apply" in paper
    assert not {*paper} & {*"${\\"}
    assert "sagging" not in paper
    crib = words(exam / "cribs/001.pdf")
    assert f"Answer: ({letter}) {SIXTEEN}" in crib
    assert "sagging / positive" in crib


def test_the_workbook_is_marked(exam):
    right, wrong = graded(exam).values()
    assert (right["total"], right["max"], wrong["total"], wrong["unmarked"]) == (18, 18, 2, 0)


def test_feedback_shows_what_was_read_beside_the_key(exam):
    ok("feedback", exam)
    said = words(exam / "feedback/002.pdf")
    for each in (
        "Right options ticked: 1 of 3",
        "Your answer: hogging",
        "sagging / positive",
        "You typed “tan(phi)”.",
    ):
        assert each in said


def test_the_report_has_each_items_facility(exam):
    items = json.loads(ok("report", exam, "--json").stdout)["statistics"]["questions"][0]["items"]
    assert {each["name"]: round(each["facility"], 3) for each in items} == {
        name: {"stiffer": 0.667, "moment": 0.75}.get(name, 0.5)
        for name in (item.name for item in Folder(exam).load().entry("001").items())
    }


def test_practice_in_a_terminal_takes_the_key(tmp_path, monkeypatch):
    monkeypatch.setattr(record, "user_data_path", lambda *_, **__: tmp_path)
    keys = [item.key() for item in draw(load_bank([BANK]).template("every-kind"), 1).variant.items]
    said = CliRunner().invoke(
        cli, ["practice", "every-kind", "--bank", str(BANK), "--seed", "1"], "\n".join(keys)
    )
    assert "You have 18 of the 18 marks" in said.stdout


def test_an_export_keeps_each_sample_of_options(tmp_path):
    options = "".join(f"  - [ ] Wrong{n}\n" for n in range(4))
    (tmp_path / "city.md").write_text(f"# City\n@choice c (1 mark)\n  show: 2\n  - [x] Right\n{options}")
    out, _ = export(write_paper(tmp_path, 'template = "city"', bank=tmp_path), "moodle", tmp_path, copies=20)
    assert all(f"Wrong{n}" in out.read_text(encoding="utf-8") for n in range(4))


def test_digits_are_right_or_wrong_but_a_leading_zero_is_looked_at():
    item = Word("", "sum", 1, accepted=("1010000",))
    found = [item.match(typed) for typed in ("101 0000", "1010001", "01010000")]
    assert [(each.share, each.in_doubt) for each in found] == [(1, False), (0, False), (0, True)]
