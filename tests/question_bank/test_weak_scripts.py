"""Marks the weak scripts in ``weak_scripts/``, each of which carries an error on through its working.

Their arithmetic was done apart from quizgen. Inputs and answers are written as ``name=value`` words.

A file that is named for a paper holds ``PaperScript`` rows, which are marked by that paper's own rules. Their
examiner's marks are for the boxes alone, are model-labelled, and were judged before quizgen's were seen.
``originals.toml`` holds ``OriginalScript`` rows.
"""

import tomllib
from functools import cache
from pathlib import Path
from statistics import mean
from typing import NamedTuple

import pytest

from quizgen.assessment.paper import read_paper
from quizgen.marking.referrals import Judged, with_working_seen
from quizgen.question.runs.sampling import draw
from tests.question_bank.tools import bank, mark, original_inputs

STYLES = ("steps", "open")
QUESTION_MARKS = 20
MOST_APART = 1.5
"""Marks, out of a question's 20, by which one script may differ from the examiner."""


class PaperScript(NamedTuple):
    """A script on a bundled paper. Unless it has its own inputs, it takes the file's for its template."""

    paper: str
    template: str
    error: str
    inputs: str
    answers: str
    examiner: float
    waits: str = ""
    """The items that go to a person."""
    waits_if_open: str = ""
    steps_only: bool = False


class OriginalScript(NamedTuple):
    """A script on an original examination's inputs, with one or more things that must hold of its marks."""

    template: str
    error: str
    answers: str
    inputs: str = ""
    """The inputs that differ from the original's."""
    styles: tuple = STYLES
    unfinished: bool = False
    """Whether the script may leave boxes empty."""
    examiner: dict | None = None
    """The examiner's marks, and what they are out of. quizgen must come within 5%, with nothing waiting."""
    charged_at: dict | None = None
    """For each style, the only item that loses marks, which it loses as a slip."""
    costs: dict | None = None
    """For each style, what is lost by each item that loses marks."""
    verdicts: dict | None = None


PAPERS = {
    path.stem: tomllib.loads(path.read_text(encoding="utf-8"))
    for path in sorted(Path(__file__).with_name("weak_scripts").glob("*.toml"))
}
ORIGINAL_SCRIPTS = [OriginalScript(**row) for row in PAPERS.pop("originals")["script"]]
PAPER_SCRIPTS = [
    PaperScript(paper, **{"inputs": data["inputs"][row["template"]]} | row)
    for paper, data in PAPERS.items()
    for row in data["script"]
]


def case(script, style):
    return pytest.param(script, style, id=f"{script.template}: {script.error}-{style}")


def named(words):
    return dict(word.split("=") for word in words.split())


def variant_of(script, style, defaults):
    inputs = defaults | {name: float(value) for name, value in named(script.inputs).items()}
    return draw(bank().template(script.template), 0, inputs, open_style=style == "open").variant


@cache
def paper_marks(script, style):
    """Returns the mark of each box, by name, under the rules of the script's paper."""
    variant = variant_of(script, style, {})
    answers = named(script.answers)
    boxes = {item.name: answers[item.name] for item in variant.keyed()}
    marks = mark(variant, boxes)
    least = read_paper(bank().papers[script.paper]).look_at_working
    seen = with_working_seen(Judged(variant, None, tuple(marks.values())), least)
    return {name: box for name, box in zip(marks, seen, strict=True) if name in boxes}


def original_marks(script, style):
    """Returns the mark of each box that the script fills in, by name."""
    variant = variant_of(script, style, original_inputs(script.template))
    answers = named(script.answers)
    filled = [item.name for item in variant.keyed() if item.name in answers or not script.unfinished]
    marks = mark(variant, {name: answers[name] for name in filled})
    return {name: marks[name] for name in filled}


def earned(marks):
    return sum(box.marks for box in marks.values())


def available(marks):
    return sum(box.max for box in marks.values())


@pytest.mark.parametrize(
    ("script", "style"),
    [
        case(script, style)
        for script in PAPER_SCRIPTS
        for style in (["steps"] if script.steps_only else STYLES)
    ],
)
def test_a_weak_script_gets_about_the_examiners_mark(script, style):
    """Only the expected items wait, and the person who marks them can come near the examiner's total."""
    marks = paper_marks(script, style)
    waiting = [name for name, box in marks.items() if box.pending]
    assert waiting == (script.waits_if_open if style == "open" else script.waits).split()
    least = earned(marks)
    most = least + sum(marks[name].max for name in waiting)
    assert least - MOST_APART <= script.examiner <= most + MOST_APART
    assert least < available(marks)


def mean_difference(paper):
    """Returns the mean difference from the examiner, in steps, as a share of what the paper's file names.

    A share of the "boxes" is over all scripts. A share of the "question" is over those that wait for nobody.
    """
    of_boxes = {"boxes": True, "question": False}[PAPERS[paper]["mean_share_of"]]
    shares = []
    for script in PAPER_SCRIPTS:
        if script.paper == paper and (of_boxes or not script.waits):
            marks = paper_marks(script, "steps")
            whole = available(marks) if of_boxes else QUESTION_MARKS
            shares.append(abs(earned(marks) - script.examiner) / whole)
    return mean(shares)


@pytest.mark.parametrize("paper", PAPERS)
def test_the_mean_difference_from_the_examiner_is_small(paper):
    assert mean_difference(paper) < PAPERS[paper]["mean_difference_under"]


@pytest.mark.parametrize(
    ("script", "style"), [case(script, style) for script in ORIGINAL_SCRIPTS for style in script.styles]
)
def test_a_script_on_the_original_inputs_is_marked_as_expected(script, style):
    assert script.examiner or script.charged_at or script.costs or script.verdicts
    marks = original_marks(script, style)
    losing = {name: box for name, box in marks.items() if box.marks < box.max}
    if script.examiner:
        assert not any(box.pending for box in marks.values())
        share = script.examiner["marks"] / script.examiner["out_of"]
        assert earned(marks) / available(marks) == pytest.approx(share, abs=0.05)
    if script.charged_at:
        assert {name: box.verdict for name, box in losing.items()} == {script.charged_at[style]: "slip"}
    if script.costs:
        lost = [box.max - box.marks for box in losing.values()]
        assert lost == pytest.approx(script.costs[style], abs=0.01)
    if script.verdicts:
        assert {name: marks[name].verdict for name in script.verdicts} == script.verdicts
