"""Named slips on an open paper, where one box carries the marks of several steps."""

from collections.abc import Iterator, Mapping
from decimal import Decimal
from typing import NamedTuple

from quizgen.items import Number
from quizgen.items.number.item import Route
from quizgen.items.number.slips import resembles
from quizgen.marking.carry import Carry, Own, Path, Trust
from quizgen.marking.context import MarkingContext
from quizgen.marking.step_values import live_slips, right_values

_CLOSE = Decimal("0.01")
"""A result has many slips behind it, and a wrong answer could meet one by chance in a whole band."""


class _Trail(NamedTuple):
    """One slip, and the result that it leads to."""

    slip: Route
    place: int
    """Of the first step that it was made in."""
    steps: Mapping[str, float]
    result: Decimal


def steps_shown(carry: Carry, item: Number, feedback: str, path: Path) -> float:
    """The share of the item's marks that belongs to the steps which this slip in the result still uses."""

    def value(answers: Mapping[str, float]) -> float | None:
        return next(
            (slip.value for slip in carry.slips(item.name, answers) if slip.feedback == feedback), None
        )

    return sum(
        step.marks
        for step in item.steps
        if any(
            value({**path.answers, step.name: other}) != value(path.answers)
            for other in carry.probes(step.name)
        )
    )


def find_step_slip(
    so_far: MarkingContext, carry: Carry, item: Number, answer: Decimal, path: Path
) -> Route | None:
    """The one slip in a step that leads to ``answer``, with the share of the item that is left.

    The steps' wrong values are noted, since later results may rest on them too.
    """
    trails = _fitting(carry, item, answer, path)
    trails = [trail for trail in trails if trail.slip.text in so_far.charged] or trails
    if len({trail.slip.text for trail in trails}) != 1:
        return None
    slip, place, steps, result = min(trails, key=lambda trail: abs(trail.result - answer))
    _note(carry, item, steps)
    before, own = sum(step.marks for step in item.steps[:place]), item.steps[place].marks
    return Route(slip.text, result, before + own * slip.share + (1 - before - own) * so_far.carried_share)


def has_rival(carry: Carry, item: Number, answer: Decimal, feedback: str, path: Path) -> bool:
    """Whether some other slip, made in a step, leads to ``answer`` too. Its wrong values are noted."""
    rivals = [trail for trail in _fitting(carry, item, answer, path) if trail.slip.text != feedback]
    for trail in rivals:
        _note(carry, item, trail.steps)
    return bool(rivals)


def _fitting(carry: Carry, item: Number, answer: Decimal, path: Path) -> list[_Trail]:
    return [
        trail
        for trail in _trails(carry, item, path.answers)
        if resembles(item, answer, trail.result) and abs(answer - trail.result) <= abs(trail.result) * _CLOSE
    ]


def _note(carry: Carry, item: Number, steps: Mapping[str, float]) -> None:
    for name, value in steps.items():
        carry.note(Own(name, value, Trust.SLIP, causes=(item.name,)))


def _trails(carry: Carry, item: Number, answers: Mapping[str, float]) -> Iterator[_Trail]:
    """Each slip made in one step, and then again in each later one that names it."""
    for place, step in enumerate(item.steps):
        for slip in _slips(carry, step, answers):
            made = {step.name: float(slip.value)}
            yield from _ends(carry, item, answers, _Trail(slip, place, made, item.value))
            for later in item.steps[place + 1 :]:
                for again in _slips(carry, later, {**answers, **made}):
                    if again.text == slip.text:
                        made = {**made, later.name: float(again.value)}
                        yield from _ends(carry, item, answers, _Trail(slip, place, made, item.value))


def _ends(carry: Carry, item: Number, answers: Mapping[str, float], trail: _Trail) -> Iterator[_Trail]:
    """The trail with each result that it can end in: by any accepted method, or by the same slip again."""
    answers = {**answers, **trail.steps}
    if step := carry.run(answers).get(item.name):
        values = right_values(step, item)
        if any(slip.text == trail.slip.text for slip in item.slips):
            values += [slip.value for slip in _slips(carry, item, answers) if slip.text == trail.slip.text]
        yield from (trail._replace(result=value) for value in values)


def _slips(carry: Carry, item: Number, answers: Mapping[str, float]) -> list[Route]:
    step = carry.run(answers).get(item.name) if item.slips else None
    return live_slips(carry.slips(item.name, answers), step, item) if step else []
