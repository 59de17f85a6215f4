"""What is printed."""

import json
import shutil
from pathlib import Path

import numpy as np
import pypdfium2 as pdfium
import pytest
import zxingcpp

from tests.samples.tools import BOX, RIGHT, graded, make_exam, ok, refused, write_paper, write_rows
from tests.scanning.scripts import as_pdf, written

EXACT = """
from quizgen import between, template

@template("exact", title="Exact")
def exact(q):
    n = q.given("n", between(1, 9, step=1))
    q.answer("count", {key} + n, marks=1, tolerance="0.0000000001%")
    q.answer("small", n * 1e-12, "m/s", marks=1)
"""


def words(path):
    with pdfium.PdfDocument(path) as document:
        return " ".join(" ".join(page.get_textpage().get_text_range() for page in document).split())


def test_the_json_names_empty_cells_and_each_page_has_its_own_codes(tmp_path):
    exam = make_exam(tmp_path, BOX, BOX, BOX, head='page = "letter"\nlanguage = "de"', copies=2)
    candidates = json.loads(ok("sheets", exam, "--json").stdout)["candidates"]
    items = {item["item"]: item for item in candidates[0]["items"]}
    assert [len(items["1(a)"][part]) for part in ("cells", "exponent")] == [8, 3]
    assert len(items["1(c)"]["cells"]) == 2
    assert [each["item"] for each in candidates[0]["written"]] == ["1(d)", "2(d)", "3(d)"]
    with pdfium.PdfDocument(candidates[0]["file"]) as document:
        grey = np.array(document[0].render(3, grayscale=True).to_pil())
    for item in items.values():
        for left, top, right, bottom in np.round(3 * np.array(item["cells"])).astype(int):
            assert grey[top + 3 : bottom - 3, left + 3 : right - 3].min() == 255
            assert 150 < grey[top - 2 : top + 2, left + 3 : right - 3].min() < 230
    with pdfium.PdfDocument(exam / "all-sheets.pdf") as joined:
        codes = [code.text for page in joined for code in zxingcpp.read_barcodes(page.render(2).to_pil())]
    assert len(set(codes)) == 2 * 2 * 4
    assert "Antwortbogen, Seite 1 von 2 Prüfling 002" in words(candidates[1]["file"])


def test_every_comb_grows_for_a_long_key_and_a_longer_one_is_refused(tmp_path):
    def exam_with(key):
        (bank := tmp_path / str(key) / "bank").mkdir(parents=True)
        (bank / "exact.py").write_text(EXACT.format(key=key))
        return make_exam(bank.parent, 'template = "exact"', bank=bank, copies=1)

    (sheet,) = json.loads(ok("sheets", exam_with(1234567890), "--json").stdout)["candidates"]
    assert [len(item["cells"]) for item in sheet["items"]] == [10, 10]
    assert "would not fit an answer sheet" in refused("sheets", exam := exam_with(12345678900))
    assert not (exam / "sheets").exists()


def test_a_paper_with_answer_sheets_prints_them_and_points_to_them(tmp_path):
    ok("generate", write_paper(tmp_path, head="answer_sheets = true"), "--out", exam := tmp_path / "exam")
    paper = words(exam / "papers" / "001.pdf")
    assert "(kN) → Answer sheet, 1(b)(ii)" in paper
    assert "Nothing on this paper is marked" in paper
    assert "answer booklet" not in paper
    assert "Answer sheet, page 1 of 1" in words(exam / "all-sheets.pdf")


@pytest.mark.parametrize("language", ["de", "fr", "es"])
def test_no_words_run_into_the_cells_for_a_candidates_number(tmp_path, language):
    exam = make_exam(tmp_path, head=f'unnamed = true\nlarge_print = true\nlanguage = "{language}"', copies=1)
    (sheet,) = json.loads(ok("sheets", exam, "--json").stdout)["candidates"]
    with pdfium.PdfDocument(sheet["file"]) as document:
        grey = np.array(document[0].render(3, grayscale=True).to_pil())
    left, top, right, bottom = np.round(3 * np.array(sheet["number"][0])).astype(int)
    assert grey[top:bottom, left - 12 : right].min() > 150


def test_an_exam_in_format_1_gets_sheets(tmp_path):
    shutil.copytree(Path(__file__).parents[1] / "samples" / "format-1", tmp_path / "old")
    candidates = json.loads(ok("sheets", tmp_path / "old" / "exam", "--json").stdout)["candidates"]
    assert len(candidates) > 1
    assert all(each["candidate"] in words(each["file"]) and each["items"] for each in candidates)


def test_sheets_made_after_the_papers_have_the_papers_point_to_them_for_good(tmp_path):
    generate = ("generate", write_paper(tmp_path), "--cribs", "none", "--out", exam := tmp_path / "exam")
    ok(*generate, "--join")
    assert "answer sheet" not in words(exam / "papers" / "001.pdf")
    assert "print them again" in ok("sheets", exam).stderr
    assert "Write every answer on your answer sheet" in words(exam / "all-papers.pdf")
    ok(*generate)
    assert "Write every answer on your answer sheet" in words(exam / "papers" / "001.pdf")
    assert "print them again" not in ok("sheets", exam).stderr


def test_a_grid_to_plot_on_is_on_the_sheet(tmp_path):
    exam = make_exam(tmp_path, 'template = "pile-load-test"', 'template = "compaction"', copies=2)
    ok("sheets", exam)
    assert [words(exam / "sheets" / f"{who}.pdf").count("Settlement") for who in ("001", "002")] == [1, 1]


def test_large_print_reaches_one_candidates_sheet_and_an_anonymous_one_has_no_name_or_signature(tmp_path):
    roster = [["id", "name", "exam number"], ["ab1", "Sample One", "5501"], ["cd2", "Sample Two", "5502"]]
    paper = write_paper(tmp_path, head="anonymous = true")
    options = ("--roster", write_rows(tmp_path / "class.csv", roster), "--large-print", "cd2", "--no-pdf")
    ok("generate", paper, *options, "--out", exam := tmp_path / "exam")
    usual, large = json.loads(ok("sheets", exam, "--json").stdout)["candidates"]
    (left, _, right, _), (large_left, _, large_right, _) = (one["items"][0]["sign"] for one in (usual, large))
    assert right < usual["items"][0]["cells"][0][0]
    assert large_right - large_left > 1.4 * (right - left)
    said = words(exam / "all-sheets.pdf")
    assert "Candidate 5502" in said
    assert [word for word in ("One", "cd2", "Signature") if word in said] == []
    ok("scan", exam, as_pdf(tmp_path / "pile.pdf", written(exam, "5502", RIGHT)))
    assert graded(exam)["5502"]["total"] == 7
