"""Sections: from a paper file and from the builder, to the cover and to every total."""

import json
import random
from itertools import combinations, product

import pytest

from quizgen.assessment.paper import read_paper
from quizgen.assessment.sections import Section, total_of
from tests.course.driver import CourseDriver, pdf_text, words
from tests.samples.tools import graded, make_exam, ok, read_rows, refused, write_paper

A, B = '[[section]]\nname = "A"\n', '[[section]]\nname = "B"\nchoose = 1\n'
JSON = {"Accept": "application/json"}


def value(section, marks=1):
    return f'template = "value"\nset = {{ number = 7 }}\nmarks = {marks}\n' + (
        f'section = "{section}"' if section else ""
    )


PAPER = value("A", 2), value("A", 3), value("B", 10), value("B", 10), value("B", 10)


def test_a_total_is_the_most_that_any_allowed_choice_earns():
    chance = random.Random(1)
    for _ in range(200):
        sections, start = [], 0
        for size in chance.choices(range(1, 5), k=chance.randint(1, 3)):
            sections.append(Section("S", range(start, start + size), chance.randint(0, size) or None))
            start += size
        marks = [chance.randint(0, 12) / 2 for _ in range(start)]
        ways = product(*(combinations(one.places, one.choose or len(one.places)) for one in sections))
        assert total_of(sections, marks) == max(sum(marks[n] for part in way for n in part) for way in ways)


def test_each_section_counts_its_own_best_everywhere(tmp_path):
    exam = make_exam(tmp_path, *PAPER, head=A + B)
    results = graded(exam, {"001": {"1": "7", "2": "99", "3": "99", "4": "7", "5": "7"}, "002": {"5": "7"}})
    assert results["001"].items() >= {"total": 12, "max": 15, "counted": [1, 2, 4]}.items()
    assert results["002"].items() >= {"total": 10, "max": 15, "counted": [1, 2, 5]}.items()
    row = read_rows(exam / "marks.csv")[0]
    assert (row["Section A"], row["Section B"], row["counted"]) == ("2", "10", "Q1 Q2 Q4")
    ok("gradebook", exam, "--out", tmp_path / "book.csv")
    row = read_rows(tmp_path / "book.csv")[0]
    assert (row["total"], row["max"], row["percent"], row["Q5"]) == ("12", "15", "80", "")
    ok("feedback", exam)
    feedback = " ".join(pdf_text(exam / "feedback" / "001.pdf").split())
    assert "12 out of 15" in feedback
    assert "Section A: 2 of 5. Section B: 10 of 10. Your best question counts." in feedback
    said = ok("export", tmp_path / "paper.toml", "--format", "moodle", "--out", tmp_path / "quiz.xml")
    assert "Count the best 1 of 3 questions in Section B" in " ".join(said.output.split())


def test_prose_is_spared_only_once_its_own_section_has_enough_answers(tmp_path):
    box = 'template = "box"\nsection = "{}"'
    exam = make_exam(tmp_path, *map(box.format, "AABB"), head=A + "choose = 1\n" + B)
    items = graded(exam, {"001": {"1(a)": "5"}})["001"]["items"]
    assert [items[f"{n}(d)"]["verdict"] for n in range(1, 5)] == ["review", "blank", "review", "review"]


@pytest.mark.parametrize("engine", ["typst", "latex"])
def test_the_cover_and_the_headings_say_what_to_answer(tmp_path, engine, request):
    if engine == "latex":
        request.getfixturevalue("pdflatex")
    paper = write_paper(tmp_path, *PAPER, head=A + B + "instructions = 'Use *50%* of #1.'")
    ok("generate", paper, "--engine", engine, "--out", tmp_path / "exam")
    text = " ".join(pdf_text(tmp_path / "exam" / "papers" / "001.pdf").split())
    assert "Total marks 15" in text
    assert "Section A (5 marks). Answer both questions." in text
    assert "Section B (10 marks). Answer 1 of the 3 questions." in text
    assert text.index("[3 marks]") < text.index("Section B [10 marks]") < text.index("Use *50%* of #1.")


@pytest.mark.parametrize(
    ("head", "sections", "message"),
    [
        (A + B.replace("1", "3"), "ABB", "section 'B' asks candidates to choose 3 questions, but has only 2"),
        (A + B, "AA", "section 'B' has no questions"),
        (A + B, ["A", "", "B"], "question 2 is in no section"),
        (A + B, "ABb", "question 3 is in section 'b', but there is no such section"),
        ("", "A", "no such section. Add a [[section]]"),
        (A + A, "A", "two sections are named 'A'"),
        (A + B, "ABA", "section 'A' has questions 1 and 3"),
        ("choose = 1\n" + A, "AA", "Give each section its own choice"),
        (A + "choose = 0", "A", "section 1: 'choose' is 0, but it should be at least 1"),
        (A + "chose = 1", "A", "section 1: unknown key 'chose'. Did you mean 'choose'"),
        (A + "page = 'a4'", "A", "Move it above the first [[section]]"),
        ("[[section]]\nchoose = 1", "A", "section 1: 'name' is missing"),
        ('[section]\nname = "A"', "A", "in double brackets"),
    ],
)
def test_a_section_that_cannot_be_satisfied_is_refused(tmp_path, head, sections, message):
    said = refused(
        "generate", write_paper(tmp_path, *map(value, sections), head=head), "--out", tmp_path / "x"
    )
    assert "paper.toml" in said
    assert message in " ".join(said.split())
    assert not (tmp_path / "x").exists()


def test_another_choice_is_another_exam_but_other_instructions_are_not(tmp_path):
    make_exam(tmp_path, *PAPER, head=A + B)
    exam = make_exam(tmp_path, *PAPER, head=A + B + "instructions = 'Be brief.'")
    changed = write_paper(tmp_path, *PAPER, head=A + B.replace("1", "2"))
    assert "another paper" in refused("generate", changed, "--copies", 3, "--no-pdf", "--out", exam)


def boxes(homes, choose):
    return {
        "in_section": homes,
        "section_name": ["A", "B"],
        "section_choose": ["", choose],
        "section_instructions": ["", "Be <brief>."],
    }


def test_the_builder_moves_questions_across_sections_and_makes_the_paper(tmp_path):
    campus = CourseDriver(tmp_path)
    form = {"title": "Final", "slot": [json.dumps({"template": "value"})] * 3, "marks": ["2", "5", "7"]}

    def pressed(**fields):
        return campus.lecturer.post("/new", form | fields, headers=JSON).json

    assert pressed(add_section="1")["picked"].count('name="section_name"') == 2
    assert "14 marks" in pressed(**boxes([0, 0, 1], "1"))["total"]
    assert "9 marks" in pressed(**boxes([0, 0, 1], "1"), down="1")["total"]
    assert "14 marks" in pressed(**boxes([0, 1, 1], "1"), remove_section="1")["total"]
    assert campus.lecturer.post("/new", form | boxes([1, 0, 5], "1")).status_code == 400
    refusal = campus.lecturer.post("/new", form | boxes([0, 1, 1], "3") | {"make": "online"})
    assert "choose 3 questions, but has only 2" in words(refusal)

    campus.lecturer.post("/new", form | boxes([0, 1, 1], "1") | {"make": "draft"})
    assert read_paper(campus.assessment("final").paper_file).sections() == [
        Section("A", range(1)),
        Section("B", range(1, 3), 1, ("Be <brief>.",)),
    ]
    assert "3 questions, 9 marks" in campus.lecturer.words("/assessments/final/paper")
    campus.lecturer.post("/assessments/final/paper", form | boxes([0, 1, 1], "1") | {"make": "online"})
    assert "Section B has questions 2 to 3. The best one counts." in campus.lecturer.words(
        "/assessments/final"
    )
    campus.lecturer.post("/assessments/final/publish")
    page = campus.lecturer.words(f"{campus.link(next(iter(campus.students())))}/exam/final")
    assert "9 marks" in page
    assert "Section B Answer 1 of the 2 questions." in page
    assert "Be &lt;brief&gt;." in page
