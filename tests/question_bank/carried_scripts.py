"""Marking a weak script, written out as ``name=value`` words, by its paper's own rules."""

from functools import cache
from statistics import mean
from typing import NamedTuple

from quizgen.assessment.paper import read_paper
from quizgen.marking.referrals import Judged, with_working_seen
from quizgen.question.runs.sampling import draw
from tests.question_bank.tools import bank, mark

_MOST_APART = 1.5
"""Marks, out of 20, by which one script may differ from the examiner."""


class Weak(NamedTuple):
    template: str
    error: str
    inputs: str
    answers: str
    examiner: float
    waits: str = ""
    """The items that go to a person."""
    waits_if_open: str = ""


def _named(words):
    return dict(word.split("=") for word in words.split())


@cache
def _marks(paper, script, style):
    inputs = {name: float(value) for name, value in _named(script.inputs).items()}
    variant = draw(bank().template(script.template), 0, inputs, open_style=style == "open").variant
    answers = _named(script.answers)
    boxes = {item.name: answers[item.name] for item in variant.keyed()}
    marks = mark(variant, boxes)
    least = read_paper(bank().papers[paper]).look_at_working
    seen = with_working_seen(Judged(variant, None, tuple(marks.values())), least)
    return {name: each for name, each in zip(marks, seen, strict=True) if name in boxes}


def assert_near_the_examiner(paper, script, style):
    """Only the expected items wait, and the person who marks them can come near the examiner's total."""
    marks = _marks(paper, script, style)
    waiting = [name for name, each in marks.items() if each.pending]
    assert waiting == (script.waits_if_open if style == "open" else script.waits).split()
    least = sum(each.marks for each in marks.values())
    most = least + sum(marks[name].max for name in waiting)
    assert least - _MOST_APART <= script.examiner <= most + _MOST_APART
    assert least < sum(each.max for each in marks.values())


def mean_difference(paper, scripts):
    """From the examiner's marks, as a share of 20, over the stepped scripts that wait for nobody."""
    return mean(
        abs(sum(each.marks for each in _marks(paper, script, "steps").values()) - script.examiner) / 20
        for script in scripts
        if not script.waits
    )


def mean_difference_on_boxes(paper, scripts):
    """From the examiner's marks, in steps, as a share of what each question's boxes are worth."""

    def apart(script):
        marks = _marks(paper, script, "steps").values()
        return abs(sum(each.marks for each in marks) - script.examiner) / sum(each.max for each in marks)

    return mean(map(apart, scripts))
