"""The slips that a template names: which of them an answer shows, and what it costs."""

from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal
from itertools import chain

from quizgen.items import Number
from quizgen.items.number.item import Route
from quizgen.items.number.slips import nearest_slip, resembles
from quizgen.language.reasons import Reason, because
from quizgen.marking.carry import Carry, Path, Trust
from quizgen.marking.context import Finding, MarkingContext
from quizgen.marking.doubts import impossible
from quizgen.marking.mistakes.figures import Written
from quizgen.marking.open_slips import find_step_slip, has_rival, steps_shown
from quizgen.marking.step_values import live_slips, right_values

Tried = list[tuple[Path, list[Decimal]]]
"""The paths that the answer does not follow, each with the values that it leads to."""


def find_named_slip(
    so_far: MarkingContext, carry: Carry, item: Number, answer: Decimal, tried: Tried
) -> Finding | None:
    """Return the finding for the named slip that gives this answer, if one does.

    A slip in the item itself comes before one in its steps, and the model's before the student's.
    """
    fitting = _fitting(so_far, carry, item, answer, tried)
    if first := next(fitting, None):
        exact = _exact(answer, first, fitting) if so_far.search else first
        slip, path = exact or first
        if slip.text not in so_far.charged and has_rival(carry, item, answer, slip.text, path):
            return Finding("review", reasons=because("two_slips"), standing=max(path.standing, Trust.SLIP))
        shown = steps_shown(carry, item, slip.text, path)
        found = charged(so_far, item, slip, shown + (1 - shown) * slip.share, path)
        if (
            so_far.search
            and found.verdict == "slip"
            and _is_ruled_out(so_far, carry, item, answer, slip, bool(exact))
        ):
            return _reworded(found, because("slip_ruled_out"), because("possibility"))
        return found if exact else _reworded(found, (), because("possibility"))
    for path, _ in tried if item.steps else ():
        if in_step := find_step_slip(so_far, carry, item, answer, path):
            found = charged(so_far, item, in_step, in_step.share, path, because("in_a_step"))
            is_loose = so_far.search and not Written.of(answer).fits(float(in_step.value))
            return _reworded(found, (), because("possibility")) if is_loose else found
    return None


def likeliest(so_far: MarkingContext, item: Number, answer: Decimal, slips: list[Route]) -> Route | None:
    """Of two slips that fit, one that the student has already made."""
    again = (slip for slip in slips if slip.text in so_far.charged)
    return nearest_slip(item, answer, again) or nearest_slip(item, answer, slips)


def charged(
    so_far: MarkingContext,
    item: Number,
    slip: Route,
    share: float,
    path: Path | None,
    note: tuple[Reason, ...] = (),
) -> Finding:
    """The finding for a named slip, which costs marks the first time, and is carried after that."""
    before = path.standing if path else Trust.ACCEPTED
    standing = max(before, Trust.SLIP)
    share *= so_far.carried_share if before else 1
    reasons = so_far.worked_from(path) if path else ()
    mistake = so_far.named(item, slip.text)
    if so_far.rules == 1:
        return Finding("slip", share, reasons, mistake, standing)
    first = so_far.charged.setdefault(slip.text, item.label)
    again = first != item.label
    if path and before and (share or again) and (why := _impossible_by_slip(item, slip, path)):
        return so_far.suspect(path, why)._replace(mistake=mistake)
    if again:
        reasons = because("same_slip", labels=first)
        return Finding("carried", max(share, so_far.carried_share), reasons, mistake, standing)
    if 0 < slip.share < 1 and item.award(share) and not note:
        note = because("method_earns")
    return Finding("slip", share, reasons + note, mistake, standing)


def _fitting(
    so_far: MarkingContext, carry: Carry, item: Number, answer: Decimal, tried: Tried
) -> Iterator[tuple[Route, Path]]:
    for path, _ in tried:
        if path.step.slips:
            slips = live_slips(carry.slips(item.name, path.answers), path.step, item)
            if slip := likeliest(so_far, item, answer, slips):
                yield slip, path


def _exact(
    answer: Decimal, first: tuple[Route, Path], others: Iterator[tuple[Route, Path]]
) -> tuple[Route, Path] | None:
    """The first slip that gives the very figures written, on rounded values, unrounded ones or a mixture."""
    written = Written.of(answer)
    values: dict[tuple[str, tuple[object, ...]], list[float]] = {}
    for slip, path in chain([first], others):
        alike = values.setdefault((slip.text, path.causes), [])
        alike.append(float(slip.value))
        if written.fits(*alike):
            return slip, path
    return None


def _is_ruled_out(
    so_far: MarkingContext, carry: Carry, item: Number, answer: Decimal, slip: Route, is_exact: bool
) -> bool:
    """Whether the student's own earlier boxes show that this is not the slip that they made."""
    if not is_exact and any(own.standing for own in so_far.own):
        # It is only near the slip, and only if their own wrong values are passed over.
        own = (mistake for mistake in carry.slips(item.name, carry.written) if mistake.feedback == slip.text)
        if not any(resembles(item, answer, Decimal(mistake.value)) for mistake in own):
            return True
    for earlier in (so_far.variant.number(own.name) for own in so_far.own if not own.standing):
        # The slip is one in an earlier step, which they have right.
        for there in (route for route in earlier.slips if route.text == slip.text):
            if earlier.accepts(there.value):
                continue
            step = carry.run({earlier.name: float(there.value)}).get(item.name)
            if step and resembles(item, answer, right_values(step, item)[0]):
                return True
    return False


def _reworded(found: Finding, said: tuple[Reason, ...], caveats: tuple[Reason, ...]) -> Finding:
    if found.mistake is None:
        return found
    return found._replace(mistake=replace(found.mistake, said=said or found.mistake.said, caveats=caveats))


def _impossible_by_slip(item: Number, slip: Route, path: Path) -> str:
    """Return the code of why a slip's value is impossible, or nothing.

    A slip that turns the sign even on the model's values is one that the author has priced.
    """
    bounds = path.step.bounds
    priced = any(impossible(item, route.value, bounds) for route in item.slips if route.text == slip.text)
    return "" if priced else impossible(item, slip.value, bounds)
