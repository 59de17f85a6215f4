"""An exam that was made with a wrong key keeps it, with a warning, until it is regraded."""

import json
import math

import pytest

from tests.samples.tools import graded, make_exam, ok, write_paper

SHAFT = """# A shaft
@input twist [rad] = 0.02
@input N [rpm] = 600
@input V [L] = 2

A shaft twists by {{ twist }}. At {{ N }} it drives a pump of {{ V }}.

(a) Give the twist.
@answer a [deg] = twist*180/pi (1 mark)

(b) Double it.
@answer b [deg] = 2*a (1 mark)

(c) Give the flow.
@answer Q [L/min] = V*N (1 mark)
"""
RIGHT = math.degrees(0.02)
WRONG = math.degrees(RIGHT)


@pytest.fixture
def bank(tmp_path):
    (tmp_path / "bank").mkdir()
    (tmp_path / "bank" / "shaft.md").write_text(SHAFT)
    return tmp_path / "bank"


@pytest.fixture
def exam(tmp_path, bank):
    """As the first edition of formulas made it: with no edition stated, and the angle converted twice."""
    folder = make_exam(tmp_path, 'template = "shaft"', bank=bank)
    stored = json.loads((folder / "exam.json").read_text())
    for question in (candidate["questions"][0] for candidate in stored["candidates"]):
        del question["edition"]
        question["items"][0][1], question["items"][1][1] = f"{WRONG:.12g}", f"{2 * WRONG:.12g}"
    (folder / "exam.json").write_text(json.dumps(stored))
    return folder


def verdicts(script):
    return [script["items"][label]["verdict"] for label in ("1(a)", "1(b)")]


def test_the_key_and_the_carried_marks_stand_until_a_regrade(exam):
    scripts = {"001": {"1(a)": "65.7", "1(b)": "131"}, "002": {"1(a)": "1.15", "1(b)": "2.29"}}
    scripts["003"] = {"1(a)": "50", "1(b)": "100"}
    before = graded(exam, scripts)
    assert verdicts(before["001"]) == ["correct", "correct"]
    assert verdicts(before["003"])[1] == "carried"
    assert "gave 'a' of 'shaft' a wrong key, such as 65.66 for 1.146" in ok("grade", exam).stderr
    ok("regrade", exam)
    assert verdicts(graded(exam)["002"]) == ["correct", "correct"]
    assert "wrong key" not in ok("grade", exam).stderr


def test_generate_and_grade_warn_of_a_key_in_doubt(tmp_path, bank, exam):
    paper = write_paper(tmp_path, 'template = "shaft"', bank=bank)
    made = ok("generate", paper, "--copies", 2, "--no-pdf", "--out", tmp_path / "other")
    assert made.stderr.count("shaft.md, line 15: in the formula 'V*N'") == 1
    graded(exam, {"001": {"1(a)": "1"}})
    assert "L/rev" in ok("grade", exam).stderr


def test_declaring_a_level_cures_an_exam_that_is_already_made(tmp_path, bank):
    source = "# Gas\n@fixed\n@input T [°C] = 27\n\n{{ T }}\n@answer T2 [°C] = (T + 273[K])*2 (1 mark)\n"
    (bank / "gas.md").write_text(source, encoding="utf-8")
    exam = make_exam(tmp_path, 'template = "gas"', bank=bank)
    assert graded(exam, {"001": {"1": "327"}})["001"]["total"] < 1
    (bank / "gas.md").write_text(source.replace("[°C]", "[°C level]"), encoding="utf-8")
    ok("regrade", exam)
    assert graded(exam)["001"]["total"] == 1
