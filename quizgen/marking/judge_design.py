"""The verdict on a design, which is right if it meets its condition, and on a unit that is required."""

from collections.abc import Iterator
from decimal import Decimal

from quizgen.intake.answer import Answer
from quizgen.items import Item, Number
from quizgen.items.number.required_unit import lacks_unit
from quizgen.items.number.slips import is_rounding_of
from quizgen.items.number.tolerance import exact
from quizgen.language.reasons import because
from quizgen.marking.carry import Carry, Path, Trust
from quizgen.marking.context import CORRECT, NO_TEMPLATE, Finding, MarkingContext
from quizgen.marking.judge_number import judge_number
from quizgen.marking.results import Mistake

WITHOUT_UNIT = 0.5
"""The share of its marks that a bare number keeps where the unit is required."""


def judge_design(so_far: MarkingContext, item: Number, answer: Decimal) -> Finding:
    """Return the finding for a design.

    The condition takes the place of the band, so a value that is near the example can still be wrong.
    """
    if _is_the_example(item, answer, item.value):
        return CORRECT
    if (carry := so_far.carry) is None:
        return Finding("review", reasons=NO_TEMPLATE, standing=Trust.WRONG)
    if any(item.matches(answer, method.value) for method in item.methods):
        return CORRECT
    for path in _paths(so_far, carry, item):
        step = carry.run({**path.answers, item.name: float(answer)}).get(item.name)
        if step and (step.accepted or _is_the_example(item, answer, exact(float(step.value)))):
            return so_far.suspect(path) if path.standing == Trust.WILD else so_far.follows(path)
    found = judge_number(so_far, item, answer)
    if found.verdict == "review" or found.mistake:
        return found
    return Finding("wrong", reasons=because("condition_unmet"), standing=max(found.standing, Trust.WRONG))


def _is_the_example(item: Number, answer: Decimal, example: Decimal) -> bool:
    """Say whether the answer is the crib's example, rounded.

    An example on the very limit can cross it when it is rounded as the paper asks.
    """
    asked = item.precision().rounded(example)
    return answer == asked or (
        is_rounding_of(answer, example) and abs(answer - example) <= abs(asked - example)
    )


def _paths(so_far: MarkingContext, carry: Carry, item: Number) -> Iterator[Path]:
    """The ways to the example, and more, since a condition can name answers that the formula does not."""
    paths = list(carry.paths(item.name))
    for worst in Trust:
        used = tuple(own for own in so_far.own if own.standing <= worst)
        values = {own.name: own.value for own in used}
        if step := carry.run(values).get(item.name):
            paths.append(Path(step, used, values))
    yield from sorted(paths, key=lambda path: path.standing)


def with_unit_checked(so_far: MarkingContext, item: Item, answer: Answer, found: Finding) -> Finding:
    """Return the finding, with part of its marks taken if a required unit is missing."""
    if not (isinstance(item, Number) and item.unit_required and found.share):
        return found
    # A person who reads a doubtful answer need not copy out its unit.
    if not all(lacks_unit(text) for text in (answer.typed, answer.read_as) if text):
        return found
    said, share = because("no_unit"), found.share * WITHOUT_UNIT
    if found.mistake:
        return found._replace(verdict="slip", share=share, reasons=found.reasons + said)
    mistake = Mistake.of(so_far.variant.template, item, "no_unit", said, inferred=False)
    return found._replace(verdict="slip", share=share, mistake=mistake)
