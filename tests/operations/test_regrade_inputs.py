"""Inputs that are declared in another way after the papers were printed."""

import pytest

from quizgen.store.folder import Folder
from tests.samples.tools import contents, graded, make_exam, ok, read_rows, refused

MARKDOWN = """# A column of water
@input h [m] = 3 to 6 step 0.25
@input g [m/s^2] = 8.91
  hidden
@input rho [kg/m^3] = 1000
@printed half [m] = h/2

Water of density {{ rho }} stands {{ h }} deep. Half of that is {{ half }}.

@answer p [kPa] = rho*g*h (2 marks)
"""
PYTHON = """from quizgen import between, template

@template("water", title="A column of water")
def water(q):
    h = q.given("h", between(3, 6, step=0.25), "m")
    q.text("The water is {{ h }} deep.")
    q.answer("p", 10 * h, "kPa", marks=2)
"""


class Sitting:
    """An exam whose candidates all gave the first key."""

    def __init__(self, folder, source, name="water.md", slot=""):
        (folder / "bank").mkdir()
        self.file = folder / "bank" / name
        self.file.write_text(source)
        self.exam = make_exam(folder, f'template = "water"\n{slot}', bank=folder / "bank")
        self.first_key = self.key()
        graded(self.exam, {who: {"1": str(value)} for who, value in self.first_key.items()})

    def edit(self, *changes):
        source = self.file.read_text()
        for old, new in zip(changes[::2], changes[1::2], strict=True):
            assert old in source
            source = source.replace(old, new)
        self.file.write_text(source)

    def key(self):
        return {row["candidate"]: float(row["value"]) for row in read_rows(self.exam / "key.csv")}

    def totals(self):
        return {script["total"] for script in graded(self.exam).values()}

    def stored(self, name):
        return Folder(self.exam).load().entries["001"].questions[0].inputs[name]


@pytest.mark.parametrize(
    ("source", "name", "changes"),
    [
        (MARKDOWN, "water.md", ("h [m] = 3 to 6 step 0.25", "h [mm] = 3000 to 6000 step 250")),
        (PYTHON, "water.py", ('3, 6, step=0.25), "m"', '3000, 6000, step=250), "mm"', "10 * h", "h / 100")),
    ],
)
def test_an_input_in_a_new_unit_is_converted_and_right_answers_stay_right(tmp_path, source, name, changes):
    sitting = Sitting(tmp_path, source, name)
    metres = sitting.stored("h").value
    sitting.edit(*changes)
    assert (
        f"{metres:g} m becomes {metres * 1000:g} mm"
        in ok("regrade", sitting.exam, "--tolerance", "3%").stdout
    )
    assert (sitting.stored("h").value, sitting.stored("h").unit) == (metres * 1000, "mm")
    assert (sitting.key(), sitting.totals()) == (sitting.first_key, {2})


@pytest.mark.parametrize(
    ("source", "name", "changes"),
    [
        (MARKDOWN, "water.md", ("h [m]", "h [mm]")),
        (MARKDOWN, "water.md", ("half [m]", "half [mm]")),
        (MARKDOWN, "water.md", ("rho [kg/m^3]", "rho [g/m^3]")),
        (PYTHON, "water.py", ('"m")', '"mm")')),
        (PYTHON, "water.py", ('"m")', '"kN")')),
    ],
)
def test_a_new_unit_whose_meaning_is_not_certain_is_refused(tmp_path, source, name, changes):
    sitting = Sitting(tmp_path, source, name)
    sitting.edit(*changes)
    before = contents(sitting.exam)
    assert "Put the earlier unit back" in refused("regrade", sitting.exam, "--tolerance", "3%")
    assert contents(sitting.exam) == before


def test_a_unit_that_is_only_added_leaves_the_number(tmp_path):
    sitting = Sitting(tmp_path, PYTHON.replace(', "m")', ")"), "water.py")
    sitting.edit("step=0.25))", 'step=0.25), "m")')
    ok("regrade", sitting.exam)
    assert (sitting.key(), sitting.stored("h").unit) == (sitting.first_key, "m")


@pytest.mark.parametrize("flag", ["  hidden\n", ""])
def test_a_constant_that_no_paper_showed_is_corrected(tmp_path, flag):
    sitting = Sitting(tmp_path, MARKDOWN.replace("  hidden\n", flag))
    sitting.edit("8.91", "9.81")
    assert "g is 9.81 m/s², not 8.91 m/s²" in ok("regrade", sitting.exam).stdout
    assert sitting.key() == pytest.approx({who: p * 9.81 / 8.91 for who, p in sitting.first_key.items()})
    assert sitting.totals() == {0}
    ok("regrade", sitting.exam, "--undo")
    assert (sitting.key(), sitting.totals()) == (sitting.first_key, {2})


@pytest.mark.parametrize("words", ["{{ g }}", "8.91"])
def test_a_constant_that_was_printed_stands_and_the_regrade_says_why(tmp_path, words):
    sitting = Sitting(
        tmp_path, MARKDOWN.replace("  hidden\n", "").replace("Half of", f"Take g as {words}. Half of")
    )
    sitting.edit("8.91", "9.81")
    for _ in range(2):
        said = ok("regrade", sitting.exam).stderr
        assert "g stays 8.91 m/s² and does not become 9.81 m/s², because the paper showed it" in said
        assert (sitting.key(), sitting.totals()) == (sitting.first_key, {2})


def test_a_hidden_constant_that_shaped_the_page_stands(tmp_path):
    shaped = 'k = q.given("k", 10, hidden=True)\n    q.table(["Depth", "Pressure"], [[1, k], [2, 2 * k]])'
    source = PYTHON.replace("    q.answer", f"    {shaped}\n    q.answer")
    sitting = Sitting(tmp_path, source.replace("10 * h", "k * h"), "water.py")
    sitting.edit('"k", 10', '"k", 12')
    assert "k stays 10" in ok("regrade", sitting.exam).stderr
    assert sitting.totals() == {2}


def test_an_input_that_the_paper_file_fixes_stays(tmp_path):
    sitting = Sitting(tmp_path, MARKDOWN, slot="set = { g = 10 }")
    sitting.edit("8.91", "9.81")
    ok("regrade", sitting.exam)
    assert (sitting.stored("g").value, sitting.totals()) == (10, {2})
