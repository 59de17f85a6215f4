"""A student's own readings, designs that meet a condition, and units that are required."""

import pypdfium2 as pdfium
import pytest

from quizgen import QuizgenError, Slip, template
from quizgen.authoring.check import check
from quizgen.intake.answer import Answer
from quizgen.marking.judge import mark_question
from quizgen.question.markdown.reader import markdown_template
from quizgen.question.runs.follower import Follower
from quizgen.question.runs.sampling import draw
from tests.samples.tools import graded, make_exam, ok, read_rows, refused, write_paper, write_rows

WATER = """# Water content
@input h [m] = 2 to 9
Weigh the soil wet, [[wet]], and dry, [[dry]]. A wall is {{ h }} high.
@measured wet [g] = 100 to 300
@measured dry [g] = 0 to 250
@require dry < 0.9*wet and dry > 0.4*wet
@answer water [g] = wet - dry (1 mark)
@answer w [%] = water/dry (2 marks)
  slip (50%): water/wet: Divide by the dry mass.
  bounds: 0 to 400
@choice soft = w > 30[%] (1 mark)
@answer twice [m] = 2*h (1 mark)
"""
FOOTING = """# Footing
@input P [kN] = 400 to 900 step 10
@input q [kPa] = 150 to 250 step 10
A footing carries {{ P }}, times 1.5, at up to {{ q }}.
@answer V [kN] = 1.5*P (1 mark)
@answer B [m] = sqrt(V/q) (2 marks)
  accept: V/B^2 <= q and B <= 1.25*sqrt(V/q)
  slip (50%): sqrt(P/q): The load is not factored.
@answer p [kPa] = V/B^2 (2 marks)
  constant
  unit required
"""


@template("water", title="Water content")
def water_in_python(q):
    h = q.given("h", 3, "m")
    q.text("Weigh the soil wet, [[wet]], and dry, [[dry]]. A wall is {{ h }} high.")
    wet, dry = q.measured("wet", 100, 300, "g", sample=150), q.measured("dry", 0, 250, "g", sample=100)
    water = q.answer("water", wet - dry, "g", marks=1)
    slips = {"Divide by the dry mass.": Slip(100 * water / wet, 0.5)}
    w = q.answer("w", 100 * water / dry, "%", marks=2, slips=slips, bounds=(0, 400))
    q.choice("soft", w > 30, marks=1, judges="w")
    q.answer("twice", 2 * h, "m", marks=1)


@template("footing", title="Footing")
def footing_in_python(q):
    load, limit = q.given("P", 600, "kN"), q.given("q", 200, "kPa")
    load = q.answer("V", 1.5 * load, "kN", marks=1)
    least = (load / limit) ** 0.5
    width = q.answer("B", least, "m", marks=2, accept=lambda width: least <= width <= 1.25 * least)
    q.answer("p", load / width**2, "kPa", marks=2, unit_required=True)


def marked(made, typed, follow=True, **fixed):
    variant = draw(made, 1, fixed).variant
    given = {item.label: answer for item, answer in zip(variant.items, typed, strict=True)}
    answers = {label: Answer(text) if isinstance(text, str) else text for label, text in given.items()}
    marks = mark_question(variant, Follower(made, variant) if follow else None, answers)
    return " ".join(f"{mark.verdict}:{mark.marks:g}" for mark in marks)


BOTH_WATERS = pytest.mark.parametrize("made", [markdown_template(WATER, "water.md"), water_in_python])
BOTH_FOOTINGS = pytest.mark.parametrize("made", [markdown_template(FOOTING, "footing.md"), footing_in_python])
WAITING = "review:0 review:0 review:0 correct:1"


@BOTH_WATERS
@pytest.mark.parametrize(
    ("typed", "expected"),
    [
        ("180|150|30|20|no|6", "correct:0 correct:0 correct:1 correct:2 correct:1 correct:1"),
        ("0.28 kg|200|80|40|yes|6", "correct:0 correct:0 correct:1 correct:2 correct:1 correct:1"),
        ("180|150|41|27.3|no|6", "correct:0 correct:0 wrong:0 carried:2 correct:1 correct:1"),
        ("180|150|30|16.7|no|6", "correct:0 correct:0 correct:1 slip:1 correct:1 correct:1"),
        ("1800|150|1650|1100|yes|6", f"review:0 correct:0 {WAITING}"),
        ("|150|30|20|no|6", f"blank:0 correct:0 {WAITING}"),
        ("heavy|150|30|20|no|6", f"unreadable:0 correct:0 {WAITING}"),
        ("180|0|180|0|no|6", f"correct:0 correct:0 {WAITING}"),
        ("120|150|-30|-20|no|6", "correct:0 correct:0 correct:1 review:0 review:0 correct:1"),
        ("1800|150||||6", "review:0 correct:0 blank:0 blank:0 blank:0 correct:1"),
    ],
)
def test_answers_are_marked_on_the_students_own_readings(made, typed, expected):
    assert marked(made, typed.split("|"), h=3) == expected


@BOTH_WATERS
def test_the_cribs_answers_earn_nothing_beside_other_readings(made):
    assert (
        marked(made, ["283", "201", "50", "50", "", "6"], h=3, wet=150, dry=100).split()[2:4]
        == ["wrong:0"] * 2
    )


@BOTH_WATERS
def test_a_person_accepts_a_reading_by_reading_it_and_sees_a_scanned_one(made):
    rest = ["150", "200", "133", "yes", "6"]
    assert "review" not in marked(made, [Answer("350", read_as="350"), *rest], h=3)
    assert marked(made, [Answer("250", unseen=True), *rest], h=3) == f"review:0 correct:0 {WAITING}"


def test_a_mistake_that_nobody_named_is_found_on_the_readings():
    unnamed = WATER.replace("  slip (50%): water/wet: Divide by the dry mass.\n", "")
    assert (
        marked(markdown_template(unnamed, "w.md"), ["183", "151", "32", "17.5", "", ""]).split()[3]
        == "slip:1"
    )


def test_a_blank_reading_holds_an_answer_that_needs_it_only_on_the_students_branch():
    source = (
        "# T\n@measured a = 1 to 9\n  sample: 2\n@measured b = 1 to 9\n  sample: 3\n"
        "@answer c = 2*a (1 mark)\n  when a > 5: a*b\n"
    )
    assert marked(markdown_template(source, "t.md"), ["7", "", "21"]).split()[2] == "review:0"


def test_with_no_template_nothing_is_marked_on_the_sample():
    verdicts = marked(water_in_python, ["180", "150", "50", "50", "yes", "6"], follow=False).split()
    assert verdicts[2:] == ["review:0"] * 4


@BOTH_FOOTINGS
@pytest.mark.parametrize(
    ("typed", "expected"),
    [
        ("900|2.5|144 kPa", "correct:1 correct:2 correct:2"),
        ("900|2500 mm|0.144 MPa", "correct:1 correct:2 correct:2"),
        ("900|2.12|200 kPa", "correct:1 correct:2 correct:2"),
        ("900|2.5|207 kPa", "correct:1 correct:2 wrong:0"),
        ("900|2.1|204 kPa", "correct:1 wrong:0 correct:2"),
        ("900|2.83|112 kPa", "correct:1 wrong:0 carried:2"),
        ("1310|3|146 kPa", "wrong:0 carried:2 carried:2"),
        ("900|2.5|144", "correct:1 correct:2 slip:1"),
        ("900|2.5|1.44e2", "correct:1 correct:2 slip:1"),
        ("900|2.5|144 kN", "correct:1 correct:2 unreadable:0"),
    ],
)
def test_a_design_meets_its_condition_and_what_follows_is_worked_from_it(made, typed, expected):
    assert marked(made, typed.split("|"), P=600, q=200) == expected


def test_a_design_keeps_its_named_slips():
    assert (
        marked(markdown_template(FOOTING, "f.md"), ["900", "1.73", ""], P=600, q=200).split()[1] == "slip:1"
    )


@pytest.mark.parametrize("source", [WATER, FOOTING])
def test_they_pass_check(source):
    assert [found.message for found in check(markdown_template(source, "lab.md"), 30).findings] == []


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("100 to 300", "300 to 100", "from a lower number"),
        ("100 to 300", "100", "line 4: @measured needs the least and the most"),
        ("100 to 300", "100 to 300 step 5", "line 4"),
        ("100 to 300", "100 to 300\n  sample: 20", "outside its range"),
        ("wet - dry (1 mark)", "wet - dry (1 mark)\n  accept: wet > dry", "must name it"),
        (
            "wet - dry (1 mark)",
            "wet - dry (1 mark)\n  accept: water > wet",
            "does not meet its own condition",
        ),
        ("twice [m] = 2*h (1 mark)", "twice = 2*h/h (1 mark)\n  unit required", "has no unit"),
    ],
)
def test_an_authors_mistake_is_named(old, new, message):
    with pytest.raises(QuizgenError, match=message):
        draw(markdown_template(WATER.replace(old, new), "lab.md"), 1)


@pytest.fixture
def bank(tmp_path):
    (folder := tmp_path / "bank").mkdir()
    (folder / "water.md").write_text(WATER, encoding="utf-8")
    (folder / "footing.md").write_text(FOOTING, encoding="utf-8")
    return folder


def test_a_stored_exam_is_marked_and_an_odd_reading_is_settled_on_the_review_sheet(tmp_path, bank):
    questions = 'template = "water"\nmarks = 10\nset = { h = 3 }', 'template = "footing"'
    exam = make_exam(tmp_path, *questions, bank=bank, head="mark_step = 0.5")
    assert {script["total"] for script in graded(exam, None, exam / "key.csv").values()} == {15}
    assert "kPa" not in (exam / "answer-sheet.csv").read_text(encoding="utf-8")
    typed = {"1(a)": "0.18", "1(b)": "150", "1(c)": "30", "1(d)": "20", "1(e)": "no", "1(f)": "6"}
    ok("grade", exam, "--without", "001")
    script = graded(exam, {"001": typed})["001"]
    assert (script["total"], script["final"]) == (2, False)
    rows = read_rows(exam / "review.csv")
    assert [row["item"] for row in rows] == ["1(a)", "1(c)", "1(d)", "1(e)"]
    rows[0]["read as"] = "0.18 kg"
    write_rows(exam / "review.csv", [list(rows[0]), *(row.values() for row in rows)])
    script = graded(exam)["001"]
    assert (script["total"], script["final"]) == (10, True)


def test_a_design_has_no_band_to_widen_or_to_list(tmp_path, bank):
    exam = make_exam(tmp_path, 'template = "footing"', bank=bank)
    assert {row["name"] for row in read_rows(exam / "key.csv") if not row["low"]} == {"B"}
    assert "has no band" in refused("regrade", exam, "--tolerance", "1(b)=5%")


def test_an_lms_is_never_given_the_sample_as_a_key(tmp_path, bank):
    paper = write_paper(tmp_path, 'template = "water"', bank=bank)
    assert "own readings" in refused("export", paper, "--format", "moodle", "--out", tmp_path / "quiz.xml")
    paper = write_paper(tmp_path, 'template = "footing"', bank=bank)
    said = ok("export", paper, "--format", "moodle", "--copies", 2, "--out", tmp_path / "quiz.xml").output
    assert "Test a design against its condition" in " ".join(said.split())


def test_the_crib_says_that_its_readings_are_samples(tmp_path):
    (tmp_path / "water.md").write_text(WATER, encoding="utf-8")
    ok("generate", tmp_path / "water.md", "--copies", 1, "--out", tmp_path / "exam")
    crib = pdfium.PdfDocument(tmp_path / "exam/cribs/001.pdf")
    assert "".join(page.get_textpage().get_text_range() for page in crib).count("Sample reading:") == 2
