import base64
import re
import zipfile
from decimal import Decimal
from html import unescape

import pytest

from quizgen.assessment.assemble import assemble, open_paper
from quizgen.assessment.candidate import Candidate
from tests.lms.bank.awkward import OPTIONS, WORDS
from tests.lms.exporting import AWKWARD, FOOTING, READERS, export, exported, markers, shares
from tests.lms.readers import read_canvas, read_moodle
from tests.samples.tools import BOX, refused, write_paper

every_format = pytest.mark.parametrize("form", ["mbz", "moodle", "qti"])


@every_format
@pytest.mark.parametrize(
    ("key", "tolerance", "low", "high"),
    [
        (40, "2%", "39.2", "40.8"),
        (-40, "2%", "-40.8", "-39.2"),
        (0, "0.5 mm", "-0.5", "0.5"),
        (1.5e-9, "2%", "1.47e-9", "1.53e-9"),
        (-3e-17, "10%", "-3.3e-17", "-2.7e-17"),
        (2e9, "2%", "1.96e9", "2.04e9"),
        (6.02e23, "3 sf", "6.015e23", "6.025e23"),
        (123.456789012, "2%", "120.98765323176", "125.92592479224"),
        (123.4, "2 sf", "115", "125"),
        (99.97, "3 sf", "99.95", "100.5"),
        (-99.97, "3 sf", "-100.5", "-99.95"),
        (0.1234567, "6 dp", "0.1234565", "0.1234575"),
    ],
)
def test_the_key_and_both_ends_are_accepted_and_nothing_beyond(tmp_path, form, key, tolerance, low, high):
    question = f'template = "value"\nset = {{ number = {key} }}\ntolerances = {{ same = "{tolerance}" }}'
    (marker,) = markers(exported(tmp_path, form, question)[0], form)
    low, high = Decimal(low), Decimal(high)
    step = (high - low) / 10_000
    assert shares(marker, str(key), low, high, low - step, high + step) == [1, 1, 1, 0, 0]
    marker.rounds = True
    assert marker.share(str(key)) == 1


def test_moodle_shows_the_key_and_not_the_centre_of_a_lopsided_band(tmp_path):
    question = 'template = "value"\nset = { number = 123.41234 }\ntolerances = { same = "2 sf" }'
    (cloze,), _ = exported(tmp_path, "moodle", question)
    assert cloze.gaps[0].answers[0][1].startswith("123.4:")


@every_format
def test_what_follows_from_an_accepted_reading_or_method_is_accepted(tmp_path, form):
    read, said = exported(tmp_path, form, 'template = "chart"\nset = { load = 100 }')
    factor, force, double, margin, _ = markers(read, form)
    assert shares(factor, "0.36", "0.44", "0.54", "0.66", "0.35", "0.5", "0.67") == [1, 1, 1, 1, 0, 0, 0]
    # 100 times either end of either band, give or take 2%.
    assert shares(force, "35.28", "44.88", "52.92", "67.32", "35.2", "45", "67.4") == [1, 1, 1, 1, 0, 0, 0]
    assert shares(double, "196", "204", "205") == [1, 1, 0]
    assert shares(margin, "7.746", "6.325", "9") == [1, 1, 0]
    assert "accepted reading leads to in 1(b) and 1(d)." in said


@every_format
def test_a_reading_lends_its_band_or_more_where_the_step_magnifies_it(tmp_path, form):
    read, said = exported(tmp_path, form, FOOTING)
    _, cube, root, verdict, _ = markers(read, form)
    assert shares(cube, "6.859", "9.261", "6.7", "9.5") == [1, 1, 0, 0]
    assert shares(root, "1.345", "1.484", "1.34", "1.49") == [1, 1, 0, 0]
    assert shares(verdict, "yes", "no") == [1, 0]
    assert "In some copies of 1(a)(iv) one could" in said


@pytest.mark.parametrize("form", ["mbz", "moodle"])
def test_moodle_gives_slips_their_feedback_and_share(tmp_path, form):
    area, volume, *_ = markers(exported(tmp_path, form, BOX)[0], form)
    assert area.match("28.3") == (0, "That is the perimeter.")
    assert area.match("20") == (0.5, "That is a triangle’s.")
    assert volume.match("66.7") == (0, "A pyramid.")
    _, cube, root, *_ = markers(exported(tmp_path, form, FOOTING)[0], form)
    assert cube.match("8.9") == (1, "")
    assert [root.match("3.04"), root.match("3.06")] == [(0, "Low."), (0.5, "High.")]


def test_canvas_is_given_no_slip(tmp_path):
    read, said = exported(tmp_path, "qti", BOX)
    assert shares(markers(read, "qti")[0], "40", "28", "20") == [1, 0, 0]
    assert "Recognise slips. Those of 1(a) and 1(b)(i) are left out" in said


def test_moodle_weights_are_whole_and_in_proportion(tmp_path):
    (cloze, essay), said = exported(tmp_path, "moodle", FOOTING)
    assert [gap.weight for gap in cloze.gaps] == [2, 5, 4, 4, 4]
    top = re.search(r"Under '(Sample \[\w{6}\])'", said)[1]
    assert cloze.category == f"$course$/top/{top}/Question 1/calculations (4.75 marks)"
    assert re.findall(r"\[([\d.]+) marks?, weight (\d)\]", cloze.text)[:2] == [("0.5", "2"), ("1.25", "5")]
    assert (essay.kind, essay.element.findtext("defaultgrade")) == ("essay", "1.5")
    assert "calculations [4.75]; 1(b) [1.5]" in said
    assert "Give a gap part of a mark" in said
    (cloze, _), said = exported(tmp_path, "moodle", BOX + "marks = 20")
    assert [gap.weight for gap in cloze.gaps] == [4, 4, 4, 2]
    assert "part of a mark" not in said
    assert ", weight" not in cloze.text


def test_canvas_items_carry_the_papers_marks(tmp_path):
    (quiz,), _ = exported(tmp_path, "qti", 'template = "box"\nmarks = 2.5', copies=3)
    marks = {"1(a)": 0.5, "1(b)(i)": 0.5, "1(b)(ii)": 0.5, "1(c)": 0.25, "1(d)": 0.75}
    assert list(quiz.groups) == list(marks)
    for label, items in quiz.groups.items():
        assert [item.marks for item in items] == [marks[label]] * 3


@every_format
def test_dropped_items_and_questions_are_not_asked(tmp_path, form):
    questions = BOX + 'drop = ["volume", "why"]', 'template = "value"\ndrop = "same"'
    read, said = exported(tmp_path, form, *questions)
    answers = zip(markers(read, form), ["40", "4000", "yes"], strict=True)
    assert [marker.share(answer) for marker, answer in answers] == [1, 1, 1]
    assert "Mark prose" not in said


@every_format
def test_authors_text_stays_text(tmp_path, form):
    read, _ = exported(tmp_path, form, 'template = "syntax"')
    number, choice = markers(read, form)
    text = number.text if form == "qti" else read[0].text
    assert unescape(text).count(WORDS) >= 2
    assert r"\(\frac{1:2}{3} + x_{1:NM:=2}\)" in unescape(text)
    assert "<b>" not in text
    assert shares(choice, *OPTIONS) == [0, 0, 1, 0, 0]
    if form != "qti":
        assert re.findall(r"\{#\d+\}", text) == ["{#1}", "{#2}"]
        assert [unescape(answer) for _, answer, _ in choice.answers] == list(OPTIONS)
        share, feedback = number.match("20")
        assert share == pytest.approx(1 / 3)
        assert "<b>" not in feedback
        assert unescape(feedback) == "Not ~ nor # nor } nor <b> & {(a/b) }, nor {1:NM:=3} \\"


def test_a_title_makes_one_moodle_category(tmp_path):
    paper = write_paper(tmp_path)
    paper.write_text(paper.read_text(encoding="utf-8").replace("Sample", "2026/27 <b>&"), encoding="utf-8")
    assert read_moodle(export(paper, "moodle", tmp_path)[0])[0].category.split("/")[2][:-9] == "2026∕27 ‹b›&"


def test_a_moodle_question_holds_its_pictures_data_solution_and_rubric(tmp_path):
    (cloze, essay), _ = exported(tmp_path, "moodle", FOOTING)
    assert re.findall('alt="(.*?)"', cloze.text) == ["A &quot;wide&quot; footing", "The chart"]
    assert all(words in cloze.text for words in ("Peat", "<td>123</td>", "{#5}&nbsp;kN"))
    assert "Cubed." in cloze.field("generalfeedback")
    assert all(words in essay.text for words in ("A footing is", "Explain why it settles."))
    assert all(words in essay.field("graderinfo") for words in ("The clay drains.", "sketch that is wanted"))
    for question in (cloze, essay):
        assert not re.search("Cubed|drains|is wanted", question.text)
        for part in question.element.iterfind("*[@format]"):
            files = {file.get("name"): base64.b64decode(file.text)[:4] for file in part.iterfind("file")}
            used = re.findall('src="@@PLUGINFILE@@/(.*?)"', part.findtext("text"))
            assert files == dict.fromkeys(used, b"\x89PNG")


def test_many_moodle_copies_share_one_data_sheet(tmp_path, monkeypatch):
    monkeypatch.setattr("quizgen.lms.moodle._MOST_REPEATED", 100)
    (sheet, *others), said = exported(tmp_path, "moodle", FOOTING, copies=2)
    assert (sheet.kind, "Peat" in sheet.text, len(sheet.element.findall(".//file"))) == (
        "description",
        True,
        1,
    )
    assert [each.kind for each in others] == ["cloze", "cloze", "essay"]
    assert all("data sheet stands before" in each.text for each in others[:2])
    assert not any("Peat" in each.text for each in others)
    assert "data sheet (add this one from the bank" in said


def test_a_canvas_item_can_be_answered_alone(tmp_path):
    out, _ = export(write_paper(tmp_path, FOOTING), "qti", tmp_path)
    groups = read_canvas(out)[0].groups
    (cube,), (essay,), (last,) = groups["1(a)(ii)"], groups["1(b)"], groups["1(c)"]
    needed = ("A footing is", "7 kN/m", "Chart factor", "Its cube", "Peat", "<td>123</td>")
    assert all(words in cube.text for words in needed)
    assert not re.search("Cubed|drains|is wanted", cube.text + essay.text + last.text)
    assert "in kN," in last.text
    assert re.findall("Read off|Cubed|Trebled|drains", cube.solution) == ["Read off", "Cubed"]
    assert "The clay drains. [1.5 marks]" in essay.solution
    pictures = re.findall('src="%24IMS-CC-FILEBASE%24/(.*?)"', cube.text + essay.solution)
    with zipfile.ZipFile(out) as archive:
        assert [archive.read(name)[:4] for name in pictures] == [b"\x89PNG"] * 3


def test_a_data_sheet_that_would_overfill_a_canvas_item_stands_before_it(tmp_path):
    (quiz,), _ = exported(tmp_path, "qti", 'template = "tabled"')
    ((item,),) = quiz.groups.values()
    assert "The data sheet stands before question 1." in item.text
    assert ["<td>399</td>" in quiz.texts[0], "Peat" in quiz.texts[1]] == [True, True]
    assert max(map(len, [item.text, *quiz.texts])) < 16_384
    paper = write_paper(tmp_path, 'template = "tabled"\nset = { words = 3000 }')
    message = refused("export", paper, "--bank", AWKWARD, "--format", "qti", "--out", tmp_path / "long.zip")
    assert "Canvas has room for" in message
    assert not (tmp_path / "long.zip").exists()


def test_a_pool_is_never_mixed_into_one_question(tmp_path):
    pool = 'pool = ["box", "chart"]\nmarks = 10'
    quizzes, said = exported(tmp_path, "qti", pool, copies=8)
    assert [sum(items[0].marks for items in quiz.groups.values()) for quiz in quizzes] == [
        pytest.approx(10)
    ] * 2
    for quiz in quizzes:
        assert len({"A box is" in item.text for items in quiz.groups.values() for item in items}) == 1
    assert "The file holds 2 quizzes" in said
    questions, said = exported(tmp_path, "moodle", pool, copies=8)
    boxes = {
        (each.category.split("/")[3], "A box is" in each.text or each.kind == "essay") for each in questions
    }
    assert len(boxes) == 2
    assert "For question 1 there are sets" in said
    questions, _ = exported(tmp_path, "moodle", 'pool = ["value", "chart"]\nmarks = 10', copies=8)
    assert (len(questions), len({each.category for each in questions})) == (8, 1)


def test_the_papers_own_rules_are_kept_or_reported(tmp_path):
    questions = 'template = "value"', 'template = "value"'
    read, said = exported(tmp_path, "moodle", *questions, copies=4, head="same_paper = true\nchoose = 1")
    assert len(read) == 2
    assert all(words in said for words in ("same_paper", "Count the best 1 of 2 questions"))
    assert not re.search("Carry an error|chart reading|verdict|prose|slip", said)


@every_format
def test_the_same_seed_gives_the_same_file(tmp_path, form):
    paper = write_paper(tmp_path, 'template = "box"')
    first, again, other = (export(paper, form, tmp_path, 2, seed)[0].read_bytes() for seed in (1, 1, 2))
    assert first == again != other


def test_bad_input_changes_nothing(tmp_path):
    paper = write_paper(tmp_path, 'template = "value"\ndrop = "same"')
    out = tmp_path / "quiz.xml"
    out.write_text("earlier", encoding="utf-8")
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    for cause, arguments in {
        "--copies must be": (paper, "--copies", 0, "--out", out),
        "is a folder": (paper, "--out", tmp_path),
        "named like a paper": (paper, "--out", paper),
        "every item is dropped": (paper, "--out", out),
        "neither a paper file": ("nowhere", "--out", out),
    }.items():
        assert cause in refused("export", "--format", "moodle", *arguments)
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


@every_format
def test_a_bundled_paper_reads_back_with_its_key(tmp_path, form):
    name = "foundation-engineering"
    out, _ = export(name, form, tmp_path)
    (entry,) = assemble(*open_paper(name), "1", [Candidate("001")])
    items = [item for item in entry.items() if item.kind != "prose"]
    read = READERS[form](out)
    for item, marker in zip(items, markers(read, form), strict=True):
        right = [item.choice] if item.kind == "choice" else [item.value, *item.band()]
        wrong = set(item.options) - {item.choice} if item.kind == "choice" else [item.value * 100]
        assert set(shares(marker, *right)) == {1}, item.label
        assert max(shares(marker, *wrong)) < 1, item.label
