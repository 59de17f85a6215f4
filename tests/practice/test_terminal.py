import os
import random
import signal
import subprocess
import sys
from collections import Counter

import pytest
from click.testing import CliRunner

from quizgen.cli import cli
from quizgen.practice import record
from quizgen.question.loading.bank import load_bank
from quizgen.question.runs.sampling import draw
from tests.samples.tools import BANK


@pytest.fixture(autouse=True)
def data_folder(tmp_path, monkeypatch):
    monkeypatch.setattr(record, "user_data_path", lambda *_, **__: tmp_path)


def practise(*lines, arguments=("box", "--seed", "3")):
    result = CliRunner().invoke(
        cli, ["practice", "--bank", str(BANK), *arguments], "\n".join(map(str, lines))
    )
    assert result.exit_code == 0, result.output
    return result.stdout


@pytest.fixture
def box():
    return {item.name: item for item in draw(load_bank([BANK]).template("box"), 3).variant.items}


def test_a_slip_is_named_and_carried_forward(box):
    said = practise(box["area"].value / 2, box["volume"].value / 2, "lots", box["weight"].value * 2)
    assert said.index("That is a triangle") < said.index("error carried forward") < said.index("✗ Wrong.")
    assert record.load().topics == {"shapes": (3, 0.5)}


def test_hint_retry_and_working(box):
    area = box["area"].value
    said = practise("hint", 1, "again", f"{area * 10000} cm2", "working", "", "", "working")
    assert "Decide which principle" in said
    assert ("(accept" in said, "That is the perimeter" in said) == (False, False)
    assert f"✓ Correct. Read as {area}" in said
    assert "You have 2 of the 7 marks" in said
    assert "Bearing." in said
    assert record.load().topics == {"shapes": (2, 0)}


def test_new_numbers_and_the_menu():
    said = practise("shpaes", "shapes", "new", "quit", arguments=())
    assert "Did you mean 'shapes'" in said
    headings = [line for line in said.splitlines() if "--seed" in line]
    assert len(set(headings)) == 2
    assert len({heading.split("--seed")[0] for heading in headings}) == 1


def test_a_figure_is_saved_and_maths_is_readable(tmp_path):
    said = practise("data", "figure", arguments=["cantilever-wall"])
    picture = tmp_path / "figures" / "cantilever-wall-1.png"
    assert (str(picture) in said, picture.read_bytes()[:4]) == (True, b"\x89PNG")
    assert "sin φ′" in said
    assert "$" not in said


def test_weak_topics_come_up_more_often():
    topics = {name: each for name, each in load_bank().topics().items() if name in ("piles", "settlement")}
    progress, chance = record.Record({"piles": (9, 0.1), "settlement": (9, 0.95)}), random.Random(1)
    counts = Counter(progress.pick(topics, chance).topic for _ in range(500))
    assert counts["piles"] > 3 * counts["settlement"] > 0


@pytest.mark.parametrize(("text", "cause"), [('{"format": 2}', "newer"), ("{", "damaged"), ("[]", "damaged")])
def test_progress_that_cannot_be_read_is_left_alone(tmp_path, text, cause):
    (tmp_path / "progress.json").write_text(text)
    result = CliRunner().invoke(cli, ["practice"], "")
    assert (result.exit_code, cause in result.stderr, (tmp_path / "progress.json").read_text()) == (
        1,
        True,
        text,
    )


@pytest.mark.skipif(sys.platform == "win32", reason="Ctrl-C cannot be sent to one process on Windows")
def test_ctrl_c_ends_cleanly(tmp_path):
    code = "import signal; signal.signal(2, signal.default_int_handler); from quizgen.cli import main; main()"
    home = os.environ | {"XDG_DATA_HOME": str(tmp_path), "HOME": str(tmp_path)}
    with subprocess.Popen(
        [sys.executable, "-uc", code, "practice"], stdin=-1, stdout=-1, stderr=-1, env=home
    ) as process:
        process.stdout.readline()
        process.send_signal(signal.SIGINT)
        process.wait()
        assert (process.returncode, process.stderr.read(), b"Goodbye" in process.stdout.read()) == (
            0,
            b"",
            True,
        )


def test_a_written_part_is_marked_by_its_writer_once(box):
    said = practise("", "", "", "", "mark", "2", "mark", "1 2")
    assert ("You give yourself 1 of 3." in said, "You give yourself 3 of 3." in said) == (True, True)
    assert record.load().topics == {"shapes": (1, 0.333)}


def test_an_open_question_gives_its_steps_when_asked():
    bank = BANK.parents[1] / "marking" / "bank"
    said = practise("steps", "hint", "hint", "hint", arguments=("footing", "--open", "--bank", str(bank)))
    before, _, after = said.partition("> steps")
    assert ("Area" in before, "Area" in after) == (False, True)
    assert after.index("A = B") < after.index("no more hints")


def test_an_example_and_a_step_check(box):
    said = practise("example", "note", "step")
    example = said[said.index("An example") : said.index("Back to your own")]
    assert "Answer:" in example and f"Answer: {box['area'].value:g}" not in example
    assert "has no note" in said and "no step to check" in said
    said = practise("step", "1e9", "quit", arguments=["layered-settlement", "--open"])
    assert "✗ Wrong." in said and record.load().topics == {}
