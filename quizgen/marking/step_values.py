"""The values of one step of a template, as the decimals that answers are compared with."""

from collections.abc import Iterable
from decimal import Decimal

from quizgen.items import Number
from quizgen.items.number.item import Route
from quizgen.items.number.tolerance import exact
from quizgen.question.runs.follower import Mistake, Step

_NOISE = 1e-13
"""Of the key: a smaller value is a zero that binary arithmetic has missed."""


def right_values(step: Step, item: Number | None = None) -> list[Decimal]:
    """The step's own value, then those of the other accepted methods, as finely as ``item`` needs."""
    values = (float(step.value) if isinstance(step.value, str) else step.value, *step.methods)
    if item is None:
        return [exact(value) for value in values]
    noise = abs(float(item.value)) * _NOISE
    return [exact(value, item.tolerances) if abs(value) >= noise else Decimal(0) for value in values]


def live_slips(mistakes: Iterable[Mistake], step: Step, item: Number) -> list[Route]:
    """The step's named slips, less those that the band cannot tell from its right value."""
    right = right_values(step, item)[0]
    slips = (
        Route(mistake.feedback, exact(mistake.value, item.tolerances), mistake.share) for mistake in mistakes
    )
    return [slip for slip in slips if not item.matches(slip.value, right)]
