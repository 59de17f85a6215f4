"""A question that cannot be shown is never saved or set, and a broken file stops only those who use it."""

import pytest

from tests.course.driver import words
from tests.samples.tools import graded, make_exam, ok, refused, write_paper

SOUND = """# A square
@input b [m] = 2 to 90

Its side is {{ b }}. WORDS

@answer A [m^2] = b^2 (2 marks)
  ask: ASK
  slip: 4*b^2: SLIP

@choice big (1 mark)
  - [x] OPTION
  - [ ] No

@prose why (1 mark)
  - POINT (1 mark)

@crib CRIB

@data Areas

DATA
"""
PLACES = ("WORDS", "ASK", "SLIP", "OPTION", "POINT", "CRIB", "DATA")
FAULTS = (r"$\foo{x}$", r"$\frac{1$", r"$\begin{nothing}x\end{nothing}$", "![A plan](lost.png)")


def save(campus, source):
    return campus.lecturer.post("/questions/new", {"source": source, "save": "1"})


def test_a_fault_anywhere_in_a_question_keeps_it_from_being_saved(campus):
    for place, fault in [*((place, FAULTS[0]) for place in PLACES), *(("WORDS", fault) for fault in FAULTS)]:
        page = save(campus, SOUND.replace(place, f"See {fault} here"))
        assert (page.status_code, "Not saved." in words(page)) == (422, True), (place, fault)
    assert not list(campus.course.questions.glob("*.md"))
    assert save(campus, SOUND).status_code == 303


@pytest.mark.parametrize("kind", ["printed", "online", "homework"])
def test_one_that_was_put_in_the_folder_cannot_be_set(campus, kind):
    (campus.course.questions / "square.md").write_text(SOUND.replace("SLIP", FAULTS[0]))
    page = campus.build("Quiz", kind, "square")
    assert page.status_code == 422 and "questions/square.md" in words(page) and r"\foo" in words(page)
    assert not list(campus.course.assessments.iterdir())


RARE = """from quizgen import between, template

@template("rare", title="A rare case")
def rare(q):
    b = q.given("b", between(1, 10, step=1))
    q.text(r"Take $\\foo{x}$." if b == 7 else "Take {{ b }}.")
    q.answer("A", b * b, marks=1)
"""


def test_a_fault_in_one_case_of_ten_is_found(campus):
    (campus.course.questions / "rare.py").write_text(RARE)
    assert r"\foo" in words(campus.build("Quiz", "online", "rare"))


def test_the_command_stores_no_exam_that_its_pages_could_not_show(tmp_path):
    (file := tmp_path / "rare.py").write_text(RARE)
    assert r"\foo" in refused(
        "generate", file, "--copies", 60, "--seed", 1, "--no-pdf", "--out", tmp_path / "exam"
    )
    assert not (tmp_path / "exam").exists()


def test_it_cannot_come_in_by_marking_again(tmp_path):
    (file := tmp_path / "square.md").write_text(SOUND)
    exam = make_exam(tmp_path, 'template = "square"', bank=file)
    file.write_text(SOUND.replace("CRIB", FAULTS[0]))
    assert r"\foo" in refused("regrade", exam)
    assert "no regrade to undo" in refused("regrade", exam, "--undo")


BROKEN = {
    "other.md": SOUND.replace("@input b", "@inptu b"),
    "other.py": 'from quizgen import template\n@template("other", title="Other"\n',
    "other.v2.py": 'from quizgen import template\n@template("other", title="Other")\ndef other(q): ...\n',
}


@pytest.mark.parametrize("name", BROKEN)
def test_a_broken_file_stops_only_the_papers_that_use_it(tmp_path, name):
    (bank := tmp_path / "bank").mkdir()
    (bank / "square.md").write_text(SOUND)
    (bank / name).write_text(BROKEN[name])
    exam = make_exam(tmp_path, 'template = "square"\nset = { b = 3 }', bank=bank)
    graded(exam, {"001": {"1(a)": "27"}})
    (bank / "square.md").write_text(SOUND.replace("b^2 (", "b^2*3 ("))
    ok("regrade", exam)
    assert graded(exam)["001"]["total"] == 2
    for slot in ('template = "other"', 'topic = "general"'):
        assert name in refused("generate", write_paper(tmp_path, slot, bank=bank), "--out", tmp_path / "new")
    assert name in refused("check", "--bank", bank)
    (bank / "square.md").write_text(BROKEN["other.md"])
    assert "square.md, line 2" in refused("regrade", exam, "--drop", "1(a)")


def test_a_bundled_question_does_not_stand_in_for_its_broken_namesake(tmp_path):
    (bank := tmp_path / "bank").mkdir()
    (bank / "compaction.md").write_text(BROKEN["other.md"])
    paper = write_paper(tmp_path, 'template = "compaction"', bank=bank)
    assert "compaction.md, line 2" in refused("generate", paper, "--out", tmp_path / "exam")
