"""An exam that the release made is still marked, printed, fed back and served as it was made."""

import csv
import json
import re

import pytest

from quizgen.store.folder import Folder
from tests.release.samples import SAMPLES, SURFACE, given, links, served, unpack
from tests.release.surface import run
from tests.release.words import changes, changes_in_working, model_answers, pdf_text, visible_text

each_paper = pytest.mark.parametrize("paper", SURFACE["papers"])


@pytest.fixture
def exam(paper, tmp_path):
    return unpack(paper, tmp_path / "exam")


def marks_of(graded):
    """All that the release said of each script and item, but for the wording of its own reasons."""
    found = {"absent": graded["absent"]}
    for script in graded["candidates"]:
        who = script["candidate"]
        found[who] = [script[name] for name in ("total", "max", "unmarked", "counted")]
        for item in script["items"]:
            names = ("typed", "read", "verdict", "marks", "max", "pending", "by_person")
            found[who, item["item"]] = {name: item[name] for name in names}
            found[who, item["item"], "person's reason"] = re.findall(r"Sample \w+", item["reason"])
    return found


@each_paper
def test_the_marks_are_the_same(paper, exam):
    assert marks_of(json.loads(run("grade", exam, "--json"))) == marks_of(given(paper)["grade"])


@each_paper
def test_a_reprint_has_the_same_key_words_and_numbers(paper, exam):
    released = given(paper)
    run("generate", paper, "--roster", SAMPLES / "roster.csv", "--out", exam)

    old = list(csv.DictReader(released["key"].splitlines()))
    new = csv.DictReader((exam / "key.csv").read_text(encoding="utf-8-sig").splitlines())
    assert [{column: row[column] for column in old[0]} for row in new] == old
    for name in ("papers/S001", "papers/S002", "papers/S003", "cribs/S003"):
        assert changes(released["pdfs"][name], pdf_text(exam / f"{name}.pdf")) == [], name


@each_paper
def test_a_late_candidate_and_a_regrade_have_the_boxes_that_the_release_printed(paper, exam):
    def boxes():
        items = Folder(exam).load().entries["S003"].items()
        return [
            (item.label, item.marks, item.box(), item.automatic and str(item.key())[:9]) for item in items
        ]

    released = boxes()
    stored = json.loads((exam / "exam.json").read_bytes())
    stored["candidates"] = [each for each in stored["candidates"] if each["id"] != "S003"]
    (exam / "exam.json").write_text(json.dumps(stored), encoding="utf-8")
    (exam / "marks.db").unlink()
    run("generate", paper, "--roster", SAMPLES / "roster.csv", "--out", exam, "--no-pdf")
    assert boxes() == released
    run("regrade", exam)
    assert boxes() == released


@each_paper
def test_feedback_gives_the_same_working(paper, exam):
    released = given(paper)["pdfs"]["feedback/S003"]
    run("feedback", exam, "--candidate", "S003", "--working", "all")

    assert len(model_answers(released)) >= given(paper)["key"].count("\nS003,")
    assert changes_in_working(released, pdf_text(exam / "feedback" / "S003.pdf")) == []


@each_paper
def test_the_old_links_give_the_same_paper_answers_upload_and_receipt(paper, exam):
    released, link = given(paper), links(paper)
    with served(exam) as browser:
        page = browser.get(link["S001"])
        # A link to a question's own table is no change to the question.
        worded = visible_text(page).replace("Download your data for a spreadsheet (CSV)", "")
        assert changes(released["page"], worded) == []
        for typed in released["online"]["S001"].values():
            assert re.search(rf'(value="|>\s*){re.escape(typed)}["<]', page)
        assert released["upload"] in page
        assert browser.download(released["upload"]) == bytes.fromhex(released["upload_hex"])
        assert released["receipt"] in browser.get(link["S002"])
        assert "Sample Student Three" in browser.get(link["S003"])
        assert browser.secret == released["sample_secret"]
        assert released["receipt"] in browser.sign_in()

    run("links", exam, "--url", "https://exams.example.org")
    assert all(path in (exam / "links.csv").read_text(encoding="utf-8") for path in link.values())


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("on dense sand", "on loose sand"),
        ("The clay is saturated", "The clay is not saturated"),
        ("9.81", "9.18"),
        ("9.81", "9.815"),
        ("𝐺𝑠 + 𝑒0", "𝐺𝑠 − 𝑒0"),
        ("𝑤𝐺𝑠 =", "𝑒𝐺𝑠 ="),
        ("this tank?", "this tank? Give two reasons."),
        ("• Pipes and other connections", "• Pipes"),
    ],
)
def test_the_comparison_sees_a_change_of_content(old, new):
    crib = given("soils-and-walls")["pdfs"]["cribs/S003"]
    assert changes(crib, crib.replace(old, new, 1))


@pytest.mark.parametrize(
    ("old", "new"),
    [
        (" ", "  "),
        ("𝜎\n′\n0", "σ0′"),
        ("Crib for candidate S003", "Examiner's copy"),
        ("Soils and Walls", "Soils and Walls\nRead this new cover first."),
        (" marks]", " points] Show your working."),
        (
            "Treat the clay",
            "\nCrib for candidate S003 Page 2 of 99\fCONFIDENTIAL: for examiners only\nTreat the clay",
        ),
    ],
)
def test_the_comparison_overlooks_a_change_of_setting(old, new):
    crib = given("soils-and-walls")["pdfs"]["cribs/S003"]
    assert old in crib
    assert changes(crib, crib.replace(old, new)) == []
