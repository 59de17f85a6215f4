"""Simulated students, for the demo, for checking templates and for benchmarks."""

import math
import random
from collections.abc import Callable, Mapping

from quizgen.assessment.exam import CandidatePaper
from quizgen.items import Measured, Number
from quizgen.items.number.tolerance import exact
from quizgen.question.question import evaluate
from quizgen.question.runs.follower import Follower, Step
from quizgen.question.template import Template
from quizgen.question.variant import Variant


def as_asked(item: Number, value: float) -> float:
    """``value`` as a candidate who obeys the paper writes it."""
    return float(item.precision().rounded(exact(value, item.tolerances))) if math.isfinite(value) else value


def work_through(
    variant: Variant, follower: Follower, write: Callable[[Number, Step], float]
) -> dict[str, float | str]:
    """The answers, by name, of a student who writes ``write(item, step)`` and works on from it.

    The script stops where the method can go no further.
    """
    numbers: dict[str, float] = {}
    script: dict[str, float | str] = {}
    for item in variant.keyed():
        for unboxed in item.steps if isinstance(item, Number) else ():
            if step := follower.follow(numbers).get(unboxed.name):
                numbers[unboxed.name] = write(unboxed, step)
        if (step := follower.follow(numbers).get(item.name)) is None:
            break
        if isinstance(item, Number):
            numbers[item.name] = write(item, step)
        script[item.name] = numbers.get(item.name, step.value)
    return script


def simulated_script(
    entry: CandidatePaper, templates: Mapping[str, Template], chance: random.Random, error_rate: float
) -> dict[str, str]:
    """Typed answers by label, rounded as asked. Slips and miscalculations are carried on."""

    def write(item: Number, step: Step) -> float:
        value = float(step.value)
        if chance.random() < error_rate and not isinstance(item, Measured):
            slips = [value for value in map(evaluate, (step.slips or {}).values()) if value is not None]
            miscalculated = value * chance.uniform(1.15, 1.9) ** chance.choice((1, -1))
            value = chance.choice(slips) if slips and chance.random() < 0.5 else miscalculated
        return as_asked(item, value)

    typed = {}
    for variant in entry.questions:
        for name, value in work_through(
            variant, Follower(templates[variant.template], variant), write
        ).items():
            typed[variant.item(name).label] = (
                value if isinstance(value, str) else variant.number(name).spelling(value)
            )
    return typed
