import json

import pytest

from tests.samples.tools import ok, refused, run

SOUND = """
import math, random
from quizgen import *

@template("mine", title="Mine")
def mine(q):
    a = q.given("a", between(11, 97, step=0.1), "m")
    q.text("A square has sides of {{{{ a }}}}.")
    area = q.answer("area", a * a, "m^2", marks=1)
    {}
"""


def findings(tmp_path, line, source=SOUND):
    (tmp_path / "mine.py").write_text(source.format(line), encoding="utf-8")
    result = run("check", "--bank", tmp_path, "--seeds", 40, "--json")
    faults = [each for each in json.loads(result.stdout)["templates"][0]["findings"] if each["fault"]]
    assert result.exit_code == bool(faults)
    return {each["kind"]: each["message"] for each in faults}


@pytest.mark.parametrize(
    ("line", "kind"),
    [
        ("q.answer('x', 1 / (a > 30), marks=1)", "error"),
        ("q.answer('x', a * 1e308 * 10, marks=1)", "error"),
        ("q.text('{{ missing }}')", "error"),
        ("q.require(q.given('b', between(1, 200, step=1), hidden=True) == 1)", "rejections"),
        ("q.prose('x', {'Point': 1 if a < 50 else 2})", "marks"),
        ("q.answer('x', a * random.uniform(2, 3), marks=1)", "unrepeatable"),
        ("q.answer('x', 1000 + a / 10, marks=1)", "constant"),
        ("q.answer('x', a * math.sqrt(area - a * a + 0.001), marks=1)", "rounding"),
        ("q.answer('x', a / 7, marks=1, slips={'Nearly.': a / 7.05})", "slip"),
        ("q.text(f'The area is {a * a:.4g}.')", "leak"),
        ("q.let(half=area / 2); q.text('Half is {{ half }}.')", "leak"),
        ("q.answer('x', a * q.given('b', between(2, 9, step=1)), marks=1)", "unseen"),
        ("q.answer('x', a * q.given('g', 9.81), marks=1)", "unseen"),
        (r"q.text(r'$\frac{1}{$')", "typesetting"),
        ("q.text('It is {{ a:.2f }} long.')", "typesetting"),
        (r"q.text(r'At an angle \alpha.' if a > 80 else 'Fine.')", "typesetting"),
        ("q.choice('x', 'No', ['No', '<b>Yes</b>'], marks=1)", "typesetting"),
        ("q.answer('x', a, marks=1, constant=True, slips={'Use {{ z }}.': 2 * a})", "typesetting"),
        (r"q.text('The sign \U00013000.')", "typesetting"),
        (r"q.text(r'$\nosuchcommand x$' if a > 80 else 'Fine.')", "typesetting"),
    ],
)
def test_each_kind_of_fault_is_caught(tmp_path, line, kind):
    assert next(iter(findings(tmp_path, line))) == kind


def test_too_few_variants_is_a_fault(tmp_path):
    assert list(findings(tmp_path, "", SOUND.replace("step=0.1", "step=20"))) == ["variants"]


def test_an_error_names_its_file_line_and_seed(tmp_path):
    assert "mine.py, line 10, seed 0: ZeroDivisionError" in findings(tmp_path, "1 / 0")["error"]


@pytest.mark.parametrize(
    "line",
    [
        "q.answer('x', 1000 + a / 10, marks=1, constant=True)",
        "q.text('Take g as 9.81.'); q.answer('x', a * q.given('g', 9.81), marks=1)",
        "q.printed('half', area / 2); q.text('Show that half is {{ half }}.')",
        "b = q.given('b', between(2, 9, step=0.1), hidden=True); q.answer('x', a * b, marks=1); "
        "p = Plot('A line', Axis('x', 0, 1), Axis('y', 0, 10)); p.curve([(0, 0), (1, b)]); "
        "q.figure(lambda: p)",
    ],
)
def test_what_only_looks_like_a_fault_passes(tmp_path, line):
    assert findings(tmp_path, line) == {}


def test_the_starter_passes_and_is_never_overwritten(tmp_path):
    ok("new", "tie-bar", "--bank", tmp_path / "bank")
    (tmp_path / "bank" / "my_script.py").write_text("raise SystemExit('not a template')")
    assert "1 template passed" in ok("check", "--bank", tmp_path / "bank").stdout
    assert "already exists" in refused("new", "tie-bar", "--bank", tmp_path / "bank")
    assert "cannot name a template" in refused("new", "../x", "--bank", tmp_path)


def test_fixed_numbers_fail_until_they_are_declared(tmp_path):
    fixed = SOUND.replace("between(11, 97, step=0.1)", "12")
    assert "say fixed=True" in findings(tmp_path, "", fixed)["variants"]
    assert findings(tmp_path, "", fixed.replace('title="Mine"', 'title="Mine", fixed=True')) == {}
    (tmp_path / "mine.py").unlink()
    question = "# Mine\n@input a = 12\nSquare {{ a }}.\n@answer b = a^2 (1 mark)\n"
    (tmp_path / "mine.md").write_text(question)
    assert "say @fixed" in run("check", "--bank", tmp_path, "--seeds", 10).stdout
    (tmp_path / "mine.md").write_text(f"{question}@fixed\n")
    ok("check", "--bank", tmp_path, "--seeds", 10)
