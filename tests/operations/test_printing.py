import shutil
import threading
import unicodedata
from dataclasses import replace

import pypdfium2 as pdfium
import pytest
from PIL import Image

from quizgen.assessment.assemble import assemble
from quizgen.assessment.candidate import Candidate
from quizgen.assessment.exam import Exam
from quizgen.assessment.paper import Paper
from quizgen.errors import QuizgenError
from quizgen.operations.covers import checked_logo
from quizgen.operations.printing import join_papers, print_documents
from quizgen.parallel import in_parallel
from quizgen.question.loading.bank import load_bank
from quizgen.render.latex.source import compile_latex
from quizgen.render.solution import answer_text
from quizgen.render.terminal.plain import band_text
from quizgen.store.folder import Folder
from tests.render.samples import awkward, beam, pages, reach

SEED = "8675309123"
ONE = (Candidate("A1", "Sample Name"),)


@pytest.fixture(params=["typst", "latex"])
def engine(request):
    if request.param == "latex":
        request.getfixturevalue("pdflatex")
    return request.param


def printed(path, engine="typst", candidates=ONE, kinds=("papers", "cribs"), notify=print, **keys):
    bank = replace(load_bank(), templates={each.name: each for each in (beam, awkward)})
    paper = Paper(**{"title": "Structures", "question": [{"template": "beam"}], **keys})
    entries = assemble(paper, bank, SEED, candidates)
    exam = Exam(paper, SEED, {entry.candidate.id: entry for entry in entries})
    wanted = [(kind, entry) for entry in entries for kind in kinds]
    print_documents(Folder(path), exam, bank, wanted, engine, notify=notify)
    return exam


def squeezed(text):
    return "".join(unicodedata.normalize("NFKC", text).split())


def test_a_paper_asks_and_its_crib_answers(tmp_path, engine):
    Image.new("RGB", (60, 20), "navy").save(tmp_path / "logo.png")
    questions = [{"template": "beam"}, {"template": "beam", "drop": ["safe"]}]
    exam = printed(
        tmp_path, engine, question=questions, choose=1, logo="logo.png", instructions=["No *notes*."]
    )
    paper, crib = pages(tmp_path / "papers/A1.pdf"), pages(tmp_path / "cribs/A1.pdf")
    for words in ("Sample Name", "Total marks 6", "Answer 1 of the 2 questions", "No *notes*."):
        assert words in paper[0]
    for n, page in enumerate(paper, 1):
        assert page.endswith(f"Candidate A1 Page {n} of {len(paper)}")
    assert "END OF PAPER" in paper[-2]
    assert paper[-1].count("Beam formulas") == 1
    assert all("CONFIDENTIAL" in page for page in crib)
    asked, answered = squeezed("".join(paper)), squeezed("".join(crib))
    for words in ("Figure 2.1 The beam", "2(a)(i) kN m [2]", "Explain buckling. [3]"):
        assert squeezed(words) in asked
    variant = exam.entry("A1").questions[0]
    item = variant.item("moment")
    for secret in (answer_text(item), band_text(item), "Halved", "virtual", "slenderness", "Moment diagram"):
        assert squeezed(secret) in answered
        assert squeezed(secret) not in asked
    assert answered.count("beendropped") == 1
    with pdfium.PdfDocument(tmp_path / "papers/A1.pdf") as document:
        everything = asked + str(document.get_metadata_dict())
        assert any(each.type == pdfium.raw.FPDF_PAGEOBJ_IMAGE for each in document[0].get_objects())
    assert SEED not in everything
    assert str(variant.seed) not in everything


def test_a_paper_carries_alternative_text_and_prints_the_same_twice(tmp_path):
    for name in "ab":
        printed(tmp_path / name, kinds=["papers"])
    first, second = ((tmp_path / name / "papers/A1.pdf").read_bytes() for name in "ab")
    assert b"A beam on two supports" in first
    assert first == second


def test_names_and_titles_stay_text(tmp_path, engine):
    title = r"""O'Neil & Son_#1 #read("x") \input{x} =1+1 $a$ 5% ~^ -- [b]"""
    who = Candidate("../x_#1", "Søn 李明 محمد")
    exam = printed(tmp_path, engine, [who], ["papers"], title=title, instructions=title)
    cover = squeezed(pages(Folder(tmp_path).document("papers", exam.entry(who.id)))[0])
    assert cover.count(squeezed(title)) == 2
    assert all(words in cover for words in (who.id, "Søn", "李", "明", *"محد"))


@pytest.mark.parametrize("large", [False, True])
def test_nothing_is_clipped(tmp_path, engine, large):
    questions = [{"template": "awkward"}]
    printed(tmp_path, engine, question=questions, large_print=large, page="letter" if large else "a4")
    for kind in ("papers", "cribs"):
        pdf = tmp_path / kind / "A1.pdf"
        text = squeezed("".join(pages(pdf)))
        assert all(squeezed(words) in text for words in ("LAST", "END", "10013", r'#read("x") \input{x} 5%'))
        assert reach(pdf) > 55
        with pdfium.PdfDocument(pdf) as document:
            assert round(document[0].get_width()) == (612 if large else 595)


def test_a_character_that_no_font_has_gets_one_warning(tmp_path):
    warnings = []
    printed(tmp_path, candidates=[Candidate("1", "李明"), Candidate("2", "ሰ ሰ")], notify=warnings.append)
    (warning,) = warnings
    assert warning.startswith("Candidate 2: no font has 'ሰ' (U+1230),")


def test_without_pdflatex_every_source_is_kept(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(QuizgenError, match=r"pdflatex was not found.*texlive-latex-recommended"):
        printed(tmp_path, "latex", [Candidate("1"), Candidate("2")])
    assert len(list(tmp_path.glob("*/*.tex"))) == 4
    assert {path.parent.name for path in tmp_path.glob("*/*.pdf")} == {"figures"}


def test_a_latex_error_names_its_file_and_line(tmp_path, pdflatex):
    (tmp_path / "A1.tex").write_text("\\documentclass{article}\\begin{document}\n$a & b$\\end{document}")
    with pytest.raises(QuizgenError, match=r"A1\.tex, line 2.*Misplaced alignment tab"):
        compile_latex(tmp_path / "A1.tex", [], shutil.which("pdflatex"))


def test_joined_papers_each_start_on_a_right_hand_page(tmp_path):
    exam = printed(tmp_path, candidates=[Candidate("1"), Candidate("2")], kinds=["papers"])
    first, second = (pages(tmp_path / f"papers/{n}.pdf") for n in "12")
    assert len(first) == 3
    assert pages(join_papers(Folder(tmp_path), exam)) == [*first, "", *second, ""]
    (tmp_path / "papers/2.pdf").write_bytes(b"torn")
    with pytest.raises(QuizgenError, match=r"2\.pdf: missing or damaged"):
        join_papers(Folder(tmp_path), exam)


def test_a_logo_must_be_printable(tmp_path):
    Image.new("RGB", (9, 9)).save(tmp_path / "good.JPG")
    (tmp_path / "good.svg").write_bytes(b'<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9"/>')
    (tmp_path / "torn.png").write_bytes(b"\x89PNG\r\n\x1a\n torn")
    checked_logo(tmp_path / "good.JPG")
    checked_logo(tmp_path / "good.svg")
    for name, cause in {"torn.png": "cannot be printed", "no.png": "cannot be read", "a.doc": "PNG"}.items():
        with pytest.raises(QuizgenError, match=f"{name}.*{cause}"):
            checked_logo(tmp_path / name)


def test_parallel_work_is_all_done_and_reported_on_the_callers_thread():
    done, heard = [], []
    in_parallel(done.append, range(50), "Adding", lambda *told: heard.append((*told, threading.get_ident())))
    assert sorted(done) == list(range(50))
    assert heard == [("Adding", n, 50, threading.get_ident()) for n in range(51)]


def test_an_interrupt_leaves_the_rest_undone():
    def interrupt(_task, done, _total):
        if done == 2:
            raise KeyboardInterrupt

    begun = []
    with pytest.raises(KeyboardInterrupt):
        in_parallel(begun.append, range(100_000), "", interrupt)
    assert 2 <= len(begun) < 2000
