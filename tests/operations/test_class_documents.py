"""What is printed once for the class: the worked crib beside short keys, and the data sheet as a booklet."""

import csv

import pytest

from tests.render.samples import pages
from tests.samples.tools import ok

QUESTIONS = '[[question]]\ntemplate = "cantilever-wall"\n[[question]]\ntemplate = "bored-pile-construction"\n'


def text(path):
    return " ".join(" ".join(pages(path)).split())


def generate(folder, *more, head="", copies=2):
    (folder / "p.toml").write_text(f'title = "T"\n{head}\n{QUESTIONS}', encoding="utf-8")
    return ok("generate", folder / "p.toml", "--copies", copies, "--seed", 1, "--out", folder / "exam", *more)


def test_short_cribs_are_a_key_each_and_one_worked_crib_with_every_rubric(tmp_path):
    exam = tmp_path / "exam"
    assert "worked-crib.pdf" in generate(tmp_path, "--cribs", "short", copies=3).stdout
    for row in csv.DictReader((exam / "key.csv").read_text(encoding="utf-8-sig").splitlines()):
        key = exam / f"cribs/{row['candidate']}.pdf"
        assert len(pages(key)) == 1
        assert f"{float(row['value']):.4g}" in text(key).partition(row["item"])[2]
    worked = text(exam / "worked-crib.pdf")
    assert worked.count("A cantilever wall in dry sand") == 1
    assert "numbers of candidate 002" in worked

    (exam / "worked-crib.pdf").unlink()
    generate(tmp_path, copies=3)
    assert text(exam / "worked-crib.pdf") == worked
    ok("regrade", exam, "--tolerance", "9%")
    assert text(exam / "worked-crib.pdf") != worked
    assert "Key for candidate 001" in text(exam / "cribs/001.pdf")

    generate(tmp_path, "--cribs", "full", copies=3)
    assert "Crib for candidate 003" in text(exam / "cribs/003.pdf")
    assert not (exam / "worked-crib.pdf").exists()


@pytest.mark.parametrize("engine", ["typst", "latex"])
def test_a_booklet_takes_the_data_sheet_out_of_the_papers(tmp_path, engine, request):
    if engine == "latex":
        request.getfixturevalue("pdflatex")
    generate(tmp_path, "--engine", engine, "--cribs", "short", head='data_sheet = "booklet"', copies=1)
    paper, booklet = text(tmp_path / "exam/papers/001.pdf"), text(tmp_path / "exam/data-sheet.pdf")
    assert "separate booklet" in paper
    assert "Phase relations" in booklet
    assert "Phase relations" not in paper


def test_a_cribs_figures_have_alternative_text(tmp_path):
    generate(tmp_path, copies=1)
    assert b"/StructTreeRoot" in (crib := (tmp_path / "exam/cribs/001.pdf").read_bytes())
    assert b"/Alt" in crib
