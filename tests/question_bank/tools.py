"""Drawing and marking the bundled templates.

A template that is modelled on a past examination has that question's inputs and right answers as its example.
``printed.json`` holds the answers that the examiners printed.
"""

import json
from functools import cache
from pathlib import Path
from types import SimpleNamespace

import pytest

from quizgen.intake.answer import Answer
from quizgen.marking.judge import mark_question
from quizgen.question.loading.bank import load_bank
from quizgen.question.runs.reproduces_key import faithful_follower
from quizgen.question.runs.sampling import draw
from quizgen.render.terminal.plain import text_plain

PRINTED = json.loads(Path(__file__).with_name("printed.json").read_text(encoding="utf-8"))


@cache
def bank():
    return load_bank()


def original_inputs(name):
    return next((dict(example.given) for example in bank().template(name).examples), {})


def original(name, seed=0):
    """The variant with the original exam's inputs."""
    return draw(bank().template(name), seed, original_inputs(name)).variant


@cache
def _variant(name, seed):
    return draw(bank().template(name), seed).variant


def variants(name, count=1000):
    """The variants of the first seeds. Each is drawn once in a process."""
    return [_variant(name, seed) for seed in range(count)]


def by_template(cases):
    """Cases that start with a template's name, marked so that one worker draws that template's variants."""
    rows = [(case,) if isinstance(case, str) else case for case in cases]
    return [pytest.param(*row, marks=pytest.mark.xdist_group(row[0])) for row in rows]


def follower(variant):
    return faithful_follower(bank().template(variant.template), variant)


def mark(variant, answers):
    """Each item's ``ItemMark`` by name, for ``answers`` by name."""
    typed = {variant.item(name).label: Answer(str(value)) for name, value in answers.items()}
    marks = mark_question(variant, follower(variant), typed)
    return {item.name: each for item, each in zip(variant.items, marks, strict=True)}


def inputs_of(variant):
    return SimpleNamespace(**{name: each.value for name, each in variant.inputs.items()})


def assert_carried(variant, spoilt, value, later):
    """The spoilt item earns nothing, and each later answer earns its marks by following from it."""
    marks = mark(variant, {spoilt: value, **later})
    assert marks[spoilt].marks == 0
    found = {name: (marks[name].verdict, marks[name].marks) for name in later}
    assert found == {name: ("carried", marks[name].max) for name in later}


def share_of(name, case):
    """The share of variants for which ``case(variant, inputs)`` holds."""
    drawn = variants(name)
    return sum(case(variant, inputs_of(variant)) for variant in drawn) / len(drawn)


def numbers_of(variant):
    return {item.name: float(item.value) for item in variant.items if item.kind == "number"}


def values(variant):
    """The inputs and the numeric answers, by name."""
    return vars(inputs_of(variant)) | numbers_of(variant)


def verdicts(name, answers):
    """The verdict on each of ``answers``, with the original inputs."""
    marks = mark(original(name), answers)
    return [marks[key].verdict for key in answers]


def assert_only_the_first_is_lost(name, answers):
    """With the original inputs, the first answer earns nothing, and the others follow from it."""
    (spoilt, value), *later = answers.items()
    assert_carried(original(name), spoilt, value, dict(later))


def assert_first_costs_no_more(name, answers):
    """The same, where some of the later answers do not depend on the first."""
    marks = mark(original(name), answers)
    first, *rest = answers
    assert marks[first].marks == 0
    assert {item: marks[item].verdict for item in rest if marks[item].marks != marks[item].max} == {}
    assert any(marks[item].verdict == "carried" for item in rest)


def assert_slip(name, item, value, words):
    """With the original inputs, ``value`` is a slip whose feedback holds ``words``."""
    found = mark(original(name), {item: value})[item]
    assert found.verdict == "slip"
    assert words in text_plain(found.slip)


def assert_within(name, bounds):
    """Every numeric answer of every variant has bounds, and lies within them."""
    for variant in variants(name):
        numbers = numbers_of(variant)
        assert numbers.keys() == bounds.keys()
        for key, (low, high) in bounds.items():
            assert low <= numbers[key] <= high, (variant.seed, key, numbers[key])
