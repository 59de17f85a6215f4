"""A replayed run must be the very run that the template would make."""

import random
from functools import partial

import pytest

from quizgen import Slip, between, template
from quizgen.question.loading.bank import load_bank
from quizgen.question.runs.follower import Follower
from quizgen.question.runs.replay import Replayer
from quizgen.question.runs.sampling import draw

BANK = load_bank().templates


def told(step):
    """All that marking reads from a step, with each value's type."""
    if step is None:
        return None
    slips = {text: getattr(slip, "value", slip) for text, slip in (step.slips or {}).items()}
    values = {text: value for text, value in slips.items() if not callable(value)}
    return repr((step.value, step.methods, step.bounds, step.keys, step.accepted, values, list(slips)))


def follower_of(write):
    made = template("made-up", title="Made up")(write)
    return Follower(made, draw(made, 1).variant)


def assert_replays(follower, answer_sets):
    replayer = Replayer(follower)
    for answers in answer_sets:
        run, steps = replayer.run(answers), Follower(follower.template, follower.variant).follow(answers)
        for name in follower.model:
            assert run.right(name) == (steps[name].right if name in steps else None), (name, answers)
            assert told(run.get(name)) == told(steps.get(name)), (name, answers)


@pytest.mark.parametrize("name", BANK)
def test_each_bundled_template_replays_as_it_runs(name):
    chance = random.Random(name)
    follower = Follower(BANK[name], draw(BANK[name], 7).variant)
    keys = {item.name: float(item.value) for item in follower.variant.numbers()}
    written = {name: key * chance.choice((1, 1.002, 1.3, 0.4, -1, 0, 40)) for name, key in keys.items()}
    subsets = [{name: own for name, own in written.items() if chance.random() < 0.3} for _ in range(12)]
    assert_replays(follower, [*({name: own} for name, own in written.items()), written, *subsets])


def test_a_template_whose_code_takes_no_answer_is_run_once():
    runs = []

    def write(q):
        runs.append(q)
        q.given("x", between(2, 9, step=1))
        q.answer("a", "2*x", marks=1)
        q.let("b", "a + 1")
        q.answer("c", "b^2", marks=1, also={"Roughly": "a^2"}, slips={"Not squared.": Slip("b", 0.5)})

    follower = follower_of(write)
    runs.clear()
    step = Replayer(follower).run({"a": 4}).get("c")
    assert (step.value, step.methods, step.slips["Not squared."].value) == (25, (16,), 5)
    assert not runs


def branches(q):
    a = q.answer("a", 3, marks=1)
    q.answer("b", "a + 1", marks=1)
    q.answer("c", "10*b" if a > 5 else f"b + {a}", marks=1)


def counts(q):
    total = sum(range(q.answer("a", 3, marks=1)))
    q.answer("b", total, marks=1)


def takes_a_let(q):
    q.answer("a", 3, marks=1)
    q.answer("b", 2 * q.let("twice", "2*a"), marks=1)


def keeps_results_unseen(q):
    q.answer("a", 3, marks=1)
    kept = []
    kept.extend(map(q.let, ["twice"], ["2*a"]))
    kept.extend(map(partial(q.answer, marks=1), ["b"], ["a + 1"]))
    q.answer("c", sum(kept), marks=1)


def catches_a_failure(q):
    q.answer("a", 3, marks=1)
    try:
        q.let("root", "sqrt(a - 5)")
    except ValueError:
        q.let("root", 0)
    q.answer("b", "root + 1", marks=1)


def fails_on_the_way(q):
    q.answer("a", 3, marks=1)
    q.let("unused", "1/(a - 7)")
    q.answer("b", "2", marks=1)


def renames(q):
    q.answer("a", 3, marks=1)
    for name in "bc":
        q.let("z", "2*a" if name == "b" else "3*b")
        q.answer(name, "z + 1", marks=1, slips={"Left out.": "z"})


@pytest.mark.parametrize(
    "write",
    [branches, counts, takes_a_let, keeps_results_unseen, catches_a_failure, fails_on_the_way, renames],
)
def test_python_that_depends_on_an_answer_is_never_skipped(write):
    sets = [{"a": a, **b} for a in (7, 3, 4, 9, 7.5, -1) for b in ({}, {"b": 11.0})]
    assert_replays(follower_of(write), [*sets, {"b": 2.0}])
