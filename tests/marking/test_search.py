"""A standing search for wrong marks, on made-up templates. QUIZGEN_SEARCH=5000 makes it a longer one."""

import os
import random
from functools import cache

import pytest

from quizgen.intake.answer import Answer
from quizgen.marking.judge import mark_question
from quizgen.question.runs.follower import Follower
from quizgen.question.runs.sampling import draw
from tests.marking.made_up import as_template, made_up, typed, work
from tests.samples.tools import graded, make_exam, ok, read_rows

SEEDS = range(int(os.environ.get("QUIZGEN_SEARCH", "250")))


@cache
def case(seed, open_style=False):
    lines = made_up(seed)
    source = as_template(lines)
    variant = draw(source, seed, open_style=open_style).variant
    return lines, variant.inputs["x"].value, variant, Follower(source, variant)


def lost(seed, answers, open_style=False):
    """The marks that each item loses, and its verdict, for those that lose any."""
    _, _, variant, follower = case(seed, open_style)
    given = {item.label: Answer(answers[item.name]) for item in variant.items}
    marks = zip(variant.items, mark_question(variant, follower, given), strict=True)
    return {item.name: (mark.max - mark.marks, mark.verdict) for item, mark in marks if mark.marks < mark.max}


def test_the_search_meets_every_form_band_and_size():
    items = [item for seed in SEEDS for item in case(seed)[2].numbers()]
    assert len({line.form for seed in SEEDS for line in case(seed)[0]}) == 8
    assert {band.kind for item in items for band in item.tolerances} == {"relative", "absolute", "sf", "dp"}
    sizes = [abs(item.value) for item in items if item.value]
    assert min(sizes) < 1e-11 and max(sizes) > 1e15


@pytest.mark.parametrize("open_style", [False, True])
def test_the_key_earns_everything(open_style):
    for seed in SEEDS:
        lines, x, variant, _ = case(seed, open_style)
        assert variant.marks == case(seed)[2].marks, seed
        assert lost(seed, {item.name: str(item.key()) for item in variant.items}, open_style) == {}, seed
        assert lost(seed, typed(lines, work(lines, x)), open_style) == {}, seed


def test_one_error_carried_on_costs_its_own_item():
    for seed in SEEDS:
        lines, x, variant, _ = case(seed)
        chance = random.Random(seed)

        def error(value, factor=chance.uniform(1.3, 1.9) ** chance.choice((1, -1))):  # noqa: B008
            return value + 2 if isinstance(value, int) else value * factor or 7.3

        for line in lines:
            found = lost(seed, typed(lines, work(lines, x, {line.name: error})))
            assert list(found) == [line.name], (seed, line.name)
            assert found[line.name][0] >= variant.item(line.name).marks / 2, (seed, line.name)


def test_another_method_loses_nothing_whether_or_not_its_step_is_written():
    for seed in SEEDS:
        lines, x, _, _ = case(seed)
        for line in (each for each in lines[1:] if each.form in ("scale", "sum", "mean", "branch")):
            answers = typed(lines, work(lines, x, {line.name: lambda value: value * 0.41}))
            assert lost(seed, answers) == {}, (seed, line.name)
            assert list(lost(seed, answers | {line.name: ""})) == [line.name], (seed, line.name)


def test_one_slip_made_twice_costs_its_share_once():
    for seed in SEEDS:
        lines, x, variant, _ = case(seed)
        if roots := [line.name for line in lines[1:] if line.sources == ("x", "x")]:
            errors = dict.fromkeys(("a0", roots[0]), lambda value: value * 2.37)
            found = lost(seed, typed(lines, work(lines, x, errors)))
            assert found == {"a0": (variant.item("a0").marks / 2, "slip")}, seed


def test_a_number_unrelated_to_the_keys_earns_nothing():
    for seed in SEEDS:
        _, _, variant, _ = case(seed)
        numbers, chance = variant.numbers(), random.Random(seed)
        near = float(numbers[0].value) * chance.uniform(0.3, 3)
        for guess in (
            "0",
            "1",
            "0.01",
            "0.001",
            "-5",
            "999",
            "1e-14",
            "1e20",
            f"{near:.3g}",
            f"{near / 1000:.3g}",
        ):
            value = numbers[0].read(guess)
            if not any(
                item.matches(value, each.value)
                for item in numbers
                for each in (item, *item.methods, *item.slips)
            ):
                found = lost(seed, {item.name: guess for item in numbers} | {"large": ""})
                assert sum(marks for marks, _ in found.values()) == variant.marks, (seed, guess)


@pytest.mark.parametrize("style", ["steps", "open"])
def test_grading_twice_or_regrading_with_nothing_changed_moves_nothing(tmp_path, style):
    (tmp_path / "bank").mkdir()
    (tmp_path / "bank" / "made.py").write_text(
        "# Each is made by template().\nfrom tests.marking.made_up import as_template, made_up\n"
        + "".join(f"t{n} = as_template(made_up({n}), 'made-{n}')\n" for n in range(20))
    )
    questions = [f'template = "made-{n}"' for n in range(20)]
    exam = make_exam(tmp_path, *questions, copies=6, bank=tmp_path / "bank", head=f'style = "{style}"')
    chance, scripts = random.Random(1), {}
    for row in read_rows(exam / "key.csv"):
        scripts.setdefault(row["candidate"], {})[row["item"]] = row["value"]
    assert all(each["total"] == each["max"] for each in graded(exam, scripts).values())
    for script in scripts.values():
        for label in chance.sample([label for label in script if script[label] not in ("yes", "no")], 25):
            script[label] = chance.choice(
                ("", "?", f"{float(script[label]) * chance.choice((2.37, 1.4, -1)):g}")
            )
    first, sheet = graded(exam, scripts), (exam / "marks.csv").read_bytes()
    assert len({item["verdict"] for each in first.values() for item in each["items"].values()}) >= 5
    assert graded(exam, scripts) == graded(exam) == first
    ok("regrade", exam)
    assert (graded(exam), (exam / "marks.csv").read_bytes()) == (first, sheet)
    assert not list(exam.glob("regrade-*"))
