"""A large class is typeset in other processes, with the same result."""

import sys

import pytest

from quizgen import generate
from quizgen.operations import printing


def pdfs(folder):
    return {path.relative_to(folder): path.read_bytes() for path in folder.rglob("*.pdf")}


@pytest.fixture
def made_here(monkeypatch):
    """Makes every class count as large, and lists the candidates that this process typesets."""
    here, documents_for = [], printing.documents_for

    def noted(exam, bank, entry, *rest):
        here.append(entry.candidate.id)
        return documents_for(exam, bank, entry, *rest)

    monkeypatch.setattr(printing, "_ITEMS_A_PROCESS", 1)
    monkeypatch.setattr(printing, "cores", lambda: 2)
    monkeypatch.setattr("quizgen.parallel.cores", lambda: 2)
    monkeypatch.setattr(printing, "documents_for", noted)
    return here


@pytest.fixture
def paper(tmp_path):
    (tmp_path / "questions").mkdir()
    (tmp_path / "questions" / "noisy.py").write_text(
        "from quizgen import between, template\n"
        "print('loading')\n"
        "@template('noisy', title='A square')\n"
        "def noisy(q):\n"
        "    side = q.given('side', between(2, 90, step=1), 'm')\n"
        "    print('drawing')\n"
        "    q.text('A square has sides of {{ side }}.')\n"
        "    q.answer('area', side**2, unit='m^2', marks=1, ask='Area')\n"
    )
    path = tmp_path / "paper.toml"
    path.write_text(
        'title = "Flächen"\nlanguage = "de"\nbank = "questions"\n[[question]]\ntemplate = "noisy"\n'
    )
    return path


@pytest.mark.parametrize("cribs", ["full", "short"])
def test_other_processes_make_the_same_bytes(tmp_path, paper, request, cribs):
    alone = pdfs(generate(paper, copies=4, seed=1, out=tmp_path / "alone", cribs=cribs))
    here = request.getfixturevalue("made_here")
    assert pdfs(generate(paper, copies=4, seed=1, out=tmp_path / "shared", cribs=cribs)) == alone
    assert len(alone) >= 8
    assert here == []


@pytest.mark.parametrize("program", ["false", "no-such-program"])
def test_what_another_process_cannot_do_is_done_here(tmp_path, paper, made_here, monkeypatch, program):
    monkeypatch.setattr(sys, "executable", program)
    assert len(pdfs(generate(paper, copies=4, seed=1, out=tmp_path / "exam"))) == 8
    assert sorted(made_here) == ["001", "002", "003", "004"]
