"""Boxes in a line or a table, and matching, in each back end."""

import re
import shutil
import zipfile

import pytest

from quizgen import QuizgenError, template
from quizgen.authoring.check import check
from quizgen.question.markdown.reader import markdown_template
from quizgen.question.runs.sampling import draw
from quizgen.question.template import lay_out
from quizgen.render.html.question import blocks_html
from quizgen.render.terminal.question import question_text
from tests.lms.exporting import READERS, export
from tests.render.printed import leaves
from tests.samples.tools import graded, make_exam, ok, write_paper

PROFILE = """# Profile
@input g [kN/m^3] = 17 to 21 step 0.1
A clay weighs {{ g }}.

(a) Complete the table.

| Depth | $|s|$ (kPa) | Half |
| --- | --- | --- |
| 3 m | [[s1]] | [[h1]] |
| 7 m | [[s2]] | [[h2]] |

@answer s1 [kPa] = g*3[m] (1 mark)
@answer s2 [kPa] = g*7[m] (1 mark)
@answer h1 [MPa] = s1/2 (1 mark)
@answer h2 [MPa] = s2/2 (1 mark)

(b)
@word who = Terzaghi (2 marks)
@choice state (1 mark)
  - [x] stiffer
  - [ ] softer

With $g = {{ g }}$, `[[who]]` aside, [[who]] would call it [[state]] at {{ g }}.

(c) Match them.
@match tests (3 marks)
  - Oedometer -> Stiffness
  - Shear vane -> Strength
  - Triaxial cell -> Strength
  - -> Plastic limit
"""
QUESTION = 'template = "profile"\nset = { g = 20 }'


def laid_out(source=PROFILE, seed=1, **options):
    made = markdown_template(source, "profile.md")
    variant = draw(made, seed, {"g": 20}, **options).variant
    return lay_out(made, variant), variant


@pytest.fixture
def bank(tmp_path):
    (folder := tmp_path / "bank").mkdir()
    (folder / "profile.md").write_text(PROFILE, encoding="utf-8")
    return folder


def test_the_terminal_shows_each_box_in_its_place_with_the_values_round_it():
    text = " ".join(question_text(*laid_out()).split())
    assert "3 m [(a)(i) ___] [(a)(iii) ___] MPa 7 m [(a)(ii) ___] [(a)(iv) ___] MPa [4 marks]" in text
    assert re.search(
        r"g = 20, \[\[who]] aside, \[\(b\)\(i\) _+] would call it .*stiffer / softer] at 20 kN", text
    )
    assert text.count("Plastic limit") == 1
    assert "Terzaghi" not in text


def test_a_page_puts_its_fields_in_the_cells_and_only_a_crib_fills_them():
    blocks, variant = laid_out()
    html = blocks_html(blocks, variant, box=lambda *_: "", field=lambda item, _: f"<input {item.name}>")
    cells = re.findall(r"<td>(?:(?!</td>).)*<input (\w+)>", html)
    assert cells == ["s1", "h1", "s2", "h2", "tests_1", "tests_2", "tests_3"]
    assert 'class="item"' not in html
    assert "Terzaghi" not in blocks_html(blocks, variant, crib=True, box=lambda *_: "held back")
    assert re.search(r"<td>(?:(?!</td>).)*140.kPa", blocks_html(blocks, variant, crib=True))


@pytest.mark.parametrize("engine", ["typst", "latex"])
def test_a_paper_prints_each_box_once_and_its_crib_fills_the_table(tmp_path, bank, engine):
    if engine == "latex" and not shutil.which("pdflatex"):
        pytest.skip("needs pdflatex")
    paper = write_paper(tmp_path, QUESTION, bank=bank)
    ok("generate", paper, "--copies", 1, "--engine", engine, "--out", tmp_path / "exam")
    paper, crib = (
        " ".join(line for page in leaves(tmp_path / "exam" / kind / "001.pdf") for line in page.lines)
        for kind in ("papers", "cribs")
    )
    labels = [
        "(a)(i)",
        "(a)(iii)",
        "(a)(ii)",
        "(a)(iv)",
        "(b)(i)",
        "(b)(ii)",
        "(c)(i)",
        "(c)(ii)",
        "(c)(iii)",
    ]
    assert sorted(re.findall(r"1(\(\w\)\(\w+\))", paper)) == sorted(labels)
    assert (paper.count("Plastic limit"), paper.count("kPa"), "Terzaghi" in paper) == (1, 1, False)
    assert crib.index("0.07 MPa") < crib.index("Answer:")


def test_in_large_print_a_wide_table_is_cut_and_keeps_every_box(tmp_path, bank):
    names = "abcdef"
    boxes = " | ".join(f"[[{name}]]" for name in names)
    table = f"| Sieve | {' | '.join(names)} |\n{'|---' * 7}|\n| Coarse | {boxes} |"
    answers = "".join(f"@answer {name} = 2 (1 mark)\n" for name in names)
    (bank / "wide.md").write_text(f"# Wide\n\n{table}\n\n{answers}", encoding="utf-8")
    paper = write_paper(tmp_path, 'template = "wide"', bank=bank, head="large_print = true")
    ok("generate", paper, "--copies", 1, "--out", tmp_path / "exam")
    text = " ".join(line for page in leaves(tmp_path / "exam/papers/001.pdf") for line in page.lines)
    assert (text.count("Coarse"), re.findall(r"1\((\w)\)", text)) == (2, list(names))


def test_with_answer_sheets_each_cell_points_to_its_row(tmp_path, bank):
    paper = write_paper(tmp_path, QUESTION, bank=bank, head="answer_sheets = true")
    ok("generate", paper, "--copies", 1, "--out", tmp_path / "exam")
    lines = [line for page in leaves(tmp_path / "exam/papers/001.pdf") for line in page.lines]
    assert "7 m → 1(a)(ii) → 1(a)(iv) (MPa)" in lines
    assert "1(a)(iv)" in " ".join(leaves(tmp_path / "exam/sheets/001.pdf")[0].lines)


def test_they_are_ordinary_items_that_carry_errors(tmp_path, bank):
    exam = make_exam(tmp_path, QUESTION, bank=bank)
    typed = {"1(a)(i)": "83", "1(a)(iii)": "0.0415", "1(c)(i)": "Strength", "1(c)(iii)": "strength"}
    items = graded(exam, {"001": typed})["001"]["items"]
    assert [items[label]["verdict"] for label in typed] == ["wrong", "carried", "wrong", "correct"]


@pytest.mark.parametrize("form", ["moodle", "mbz"])
def test_moodles_gaps_stand_in_the_cells_with_the_right_keys(tmp_path, bank, form):
    out, _ = export(write_paper(tmp_path, QUESTION, bank=bank), form, tmp_path)
    gaps = [gap for question in READERS[form](out) for gap in question.gaps]
    right = ["60", "0.03", "140", "0.07", "Terzaghi", "stiffer", "Stiffness", "Strength", "Strength"]
    assert [gap.share(typed) for gap, typed in zip(gaps, right, strict=True)] == [1] * 9


def test_canvas_is_shown_labels_in_the_cells(tmp_path, bank):
    out, _ = export(write_paper(tmp_path, QUESTION, bank=bank), "qti", tmp_path)
    with zipfile.ZipFile(out) as archive:
        text = "".join(archive.read(name).decode() for name in archive.namelist())
    assert "1(a)(iv)&lt;/span&gt;&lt;/td&gt;" in text
    assert "&lt;blank" not in text


def test_the_rows_of_a_match_share_one_order_which_varies():
    orders = [{laid_out(seed=seed)[1].item(f"tests_{n}").options for n in (1, 2, 3)} for seed in range(12)]
    assert {len(shared) for shared in orders} == {1}
    assert len(set().union(*orders)) > 2


def test_python_has_the_same():
    @template("twin", title="Twin")
    def twin(q):
        q.table(["n", "Square"], [[n, f"[[square_{n}]]"] for n in (2, 3)])
        for n in (2, 3):
            q.answer(f"square_{n}", n**2, marks=1)
        q.match("soils", {"Clay": "fine", "Sand": "coarse"}, ["peat"], marks=1)

    variant = draw(twin, 1).variant
    text = " ".join(question_text(lay_out(twin, variant), variant).split())
    assert re.search(r"2 \[\(a\) _+] 3 \[\(b\) _+].*Clay \[\(c\) _+] Sand \[\(d\) _+]", text)
    assert (variant.marks, variant.item("soils_2").choice) == (3, "coarse")


def test_an_open_paper_has_no_box_for_a_step():
    source = PROFILE.replace("g*3[m] (1 mark)", "g*3[m] (1 mark)\n  step")
    assert "3 m … [" in " ".join(question_text(*laid_out(source, open_style=True)).split())


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("[[h2]]", "[[h1]]", "stands twice"),
        ("[[h2]] |", "[[h2]] | 4 |", "more cells than"),
        ("@choice state", "@select state", "needs more room"),
        ("Oedometer -> ", "Oedometer: ", "needs one ->"),
        ("Triaxial cell", "Shear vane", "stands twice"),
    ],
)
def test_an_authors_mistake_is_named(old, new, message):
    with pytest.raises(QuizgenError, match=message):
        laid_out(PROFILE.replace(old, new))


def test_check_reports_a_misspelt_box_and_nothing_else():
    assert check(markdown_template(PROFILE, "profile.md"), 20).findings == []
    (found,) = check(markdown_template(PROFILE.replace("[[h2]]", "[[h3]]"), "profile.md"), 20).findings
    assert "'[[h3]]' would print as it is typed" in found.message
