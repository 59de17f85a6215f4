"""Giving a variant its place on a paper: full labels, the paper's marks, its tolerances and dropped items."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from functools import lru_cache

from quizgen.assessment.paper import Paper, Slot
from quizgen.errors import QuizgenError, suggest
from quizgen.items import Measured, Number, Prose
from quizgen.items.mark_step import can_share_out, count_steps, is_multiple, share_out
from quizgen.items.number.tolerance import OtherDimension, Tolerance, parse_tolerance
from quizgen.items.prose import Point
from quizgen.question.variant import Variant


def place(variant: Variant, paper: Paper, number: int) -> Variant:
    """``variant`` as question ``number`` of ``paper``."""
    slot = paper.question[number - 1]
    step = paper.mark_step or 0
    try:
        total = question_marks(variant, slot, step) if step else slot.marks
    except ValueError as error:
        raise QuizgenError(f"question {number}: {error}") from error
    shares = iter(apportion(tuple(item.marks for item in variant.items if item.marks), total, step))
    items = []
    for item in variant.items:
        # A reading that carries no marks gains none.
        share = next(shares) if item.marks else 0
        label = f"{number}{item.label}"
        keys = (label, item.name)
        worth = 0 if any(key in slot.drop for key in keys) else share
        if isinstance(item, Number):
            try:
                item = replace(item, tolerances=_tolerances(item, keys, slot, paper))
            except ValueError as error:
                raise QuizgenError(f"question {number}, item {label}: {error}") from error
        elif isinstance(item, Prose):
            item = replace(item, rubric=_rubric(item, share, step))
        items.append(replace(item, label=label, marks=worth, mark_step=step))
    return replace(variant, items=tuple(items))


def question_marks(variant: Variant, slot: Slot, step: float) -> float:
    """What the question is worth. Raises ``ValueError`` if the marks that it is given do not suit the step.

    A template's own total moves only if it must: to the nearest step, and to a step for each item.
    """
    if not step:
        return slot.marks or variant.marks
    count = sum(item.marks > 0 for item in variant.items)
    if slot.marks is None:
        return round(max(count_steps(variant.marks, step), count) * step, 4)
    if not is_multiple(slot.marks, step):
        below = slot.marks // step * step
        raise ValueError(
            f"its {slot.marks:g} marks are not a multiple of the mark step, {step:g}. "
            f"Give it {below:g} or {below + step:g}, or change the step."
        )
    if not can_share_out(count, slot.marks, step):
        raise ValueError(
            f"'{variant.template}' has {count} items, so in steps of {step:g} it needs at least "
            f"{count * step:g} marks, not {slot.marks:g}. Give it more marks, or make the mark step smaller."
        )
    return slot.marks


def check_references(paper: Paper, number: int, variants: Sequence[Variant]) -> None:
    """Refuse a tolerance or a dropped item that would quietly apply to nothing."""
    slot = paper.question[number - 1]
    items = [item for variant in variants for item in variant.items]
    for keys, among in (
        (slot.drop, items),
        (slot.tolerances, [item for item in items if isinstance(item, Number)]),
    ):
        known = dict.fromkeys(key for item in among for key in (item.label, item.name))
        for key in keys:
            if key not in known:
                kind = "item" if among is items else "numeric item"
                raise QuizgenError(f"question {number}: there is no {kind} '{key}'. {suggest(key, known)}")


def check_broad_tolerance(text: str | None, where: str, variants: Sequence[Variant]) -> None:
    """Refuse a tolerance for a question or a paper that fits none of its items."""
    units = {item.unit for variant in variants for item in variant.numbers()}
    if text and units and not any(_fitting(text, unit) for unit in units):
        raise QuizgenError(
            f"{where}: the tolerance '{text}' fits no answer's unit. Write one like '2%' or '3 sf'."
        )


@lru_cache(maxsize=1024)
def apportion(marks: tuple[float, ...], total: float | None, step: float = 0) -> tuple[float, ...]:
    """``marks`` rescaled to add up to ``total``: in steps, or exactly if hundredths allow, or in tenths.

    >>> apportion((2, 3, 5), 25), apportion((1, 1, 1), 10)
    ((5.0, 7.5, 12.5), (3.4, 3.3, 3.3))
    """
    if total is None:
        return marks
    if can_share_out(len(marks), total, step):
        return share_out(marks, total, step)
    weights = [Fraction(str(mark)) for mark in marks]
    whole = Fraction(str(total))
    shares = [weight * whole / sum(weights) for weight in weights]
    if all((share * 100).denominator == 1 for share in shares):
        return tuple(map(float, shares))
    fine = next((n for n in (10, 100, 1000) if (whole * n).denominator == 1 and min(shares) * n >= 3), 10_000)
    counts = [int(share * fine) for share in shares]
    by_remainder = sorted(range(len(shares)), key=lambda n: counts[n] - shares[n] * fine)
    for n in by_remainder[: round(whole * fine) - sum(counts)]:
        counts[n] += 1
    return tuple(count / fine for count in counts)


def _rubric(item: Prose, marks: float, step: float) -> tuple[Point, ...]:
    """The points rescaled. If there are too many for a step each, it is their sum that is rounded."""
    if not item.rubric or (marks == item.marks and not step):
        return item.rubric
    points = tuple(point.marks for point in item.rubric)
    shares = apportion(points, round(marks * sum(points) / item.marks, 4), step)
    return tuple(Point(point.text, share) for point, share in zip(item.rubric, shares, strict=True))


def _tolerances(item: Number, keys: tuple[str, str], slot: Slot, paper: Paper) -> tuple[Tolerance, ...]:
    """Return an item's tolerances on this paper.

    The item's own stands alone. A broader one replaces the default, but never narrows the template's.
    """
    if isinstance(item, Measured) or item.condition:
        if any(key in slot.tolerances for key in keys):
            raise ValueError(
                "a reading or a design has no band. Change its range or its condition in the question."
            )
        return item.tolerances
    for key in keys:
        if key in slot.tolerances:
            tolerance = parse_tolerance(slot.tolerances[key], item.unit)
            if not item.value and tolerance.kind in ("relative", "sf"):
                raise ValueError(
                    "its model value is zero, so its tolerance must be absolute or in decimal places."
                )
            return (tolerance,)
    for text in (slot.tolerance, paper.tolerance):
        if text and (broad := _fitting(text, item.unit)):
            return (*item.tolerances, broad)
    return item.tolerances


def _fitting(text: str, unit: str) -> Tolerance | None:
    try:
        return parse_tolerance(text, unit)
    except OtherDimension:
        return None
