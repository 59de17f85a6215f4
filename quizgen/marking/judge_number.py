"""The verdict on a number that has been read."""

from decimal import Decimal

from quizgen.items import Number
from quizgen.items.number.item import Route
from quizgen.items.number.slips import common_slip, is_rounding_of, nearest_slip, resembles
from quizgen.language.reasons import Reason, because
from quizgen.marking.carry import Carry, Path, Trust
from quizgen.marking.context import CANNOT_GO_ON, CORRECT, NO_TEMPLATE, Finding, MarkingContext
from quizgen.marking.doubts import doubt, impossible, standing_of
from quizgen.marking.open_slips import find_step_slip, has_rival, steps_shown
from quizgen.marking.results import Mistake
from quizgen.marking.step_values import live_slips, right_values

_Tried = list[tuple[Path, list[Decimal]]]
"""The paths that the answer does not follow, each with the values that it leads to."""


def judge_number(so_far: MarkingContext, item: Number, answer: Decimal) -> Finding:
    if item.accepts(answer):
        return CORRECT
    if (carry := so_far.carry) is None:
        return _by_key_alone(so_far, item, answer)
    if not answer and carry.is_zero(item.name):
        return CORRECT
    item = carry.with_lent_bands(item, so_far.blank)
    tried: _Tried = []
    suspect = None
    for path in carry.paths(item.name):
        values = right_values(path.step, item)
        matched = [value for value in values if item.matches(answer, value)]
        if matched and not path.standing:
            return CORRECT
        if (value := next((each for each in matched if resembles(item, answer, each)), None)) is not None:
            if not (why := doubt(so_far, item, answer, value, path)):
                return so_far.follows(path)._replace(own_value=value)
            suspect = suspect or so_far.suspect(path, why)._replace(own_value=value)
        elif any(is_rounding_of(answer, each) for each in matched) and answer not in so_far.written.values():
            suspect = suspect or so_far.suspect(path, "few_figures")
        else:
            tried.append((path, values))
    if suspect:
        return suspect
    tame = [(path, values) for path, values in tried if path.standing < Trust.WILD]
    standing = standing_of(item, answer, [value for _, values in tame for value in values])
    if waiting := so_far.waiting(item):
        return waiting._replace(standing=standing)
    own_value = _own_value(carry, item, tried)
    if slip := _slip(so_far, carry, item, answer, tame):
        return slip._replace(own_value=own_value)
    if not carry.reaches(item.name):
        return Finding("review", reasons=CANNOT_GO_ON, standing=standing)
    return Finding("wrong", standing=standing, own_value=own_value)


def _own_value(carry: Carry, item: Number, tried: _Tried) -> Decimal | None:
    """What the item comes to from all that the student wrote, if it rests on a wrong value."""
    step = carry.as_written().get(item.name) if any(path.standing for path, _ in tried) else None
    return right_values(step, item)[0] if step else None


def _slip(
    so_far: MarkingContext, carry: Carry, item: Number, answer: Decimal, tried: _Tried
) -> Finding | None:
    """Named slips come before those that can happen anywhere, and the model's before the student's."""
    for path, _ in tried:
        if not path.step.slips:
            continue
        slips = live_slips(carry.slips(item.name, path.answers), path.step, item)
        if slip := _likeliest(so_far, item, answer, slips):
            if slip.text not in so_far.charged and has_rival(carry, item, answer, slip.text, path):
                return Finding(
                    "review", reasons=because("two_slips"), standing=max(path.standing, Trust.SLIP)
                )
            shown = steps_shown(carry, item, slip.text, path)
            return _named(so_far, item, slip, shown + (1 - shown) * slip.share, path)
    for path, _ in tried if item.steps else ():
        if found := find_step_slip(so_far, carry, item, answer, path):
            return _named(so_far, item, found, found.share, path, because("in_a_step"))
    for path, values in tried:
        if said := common_slip(item, answer, values):
            mistake = _bare(so_far, item, said)
            return Finding("slip", 0, so_far.worked_from(path), mistake, max(path.standing, Trust.SLIP))
    return None


def _likeliest(so_far: MarkingContext, item: Number, answer: Decimal, slips: list[Route]) -> Route | None:
    """Of two slips that fit, one that the student has already made."""
    again = (slip for slip in slips if slip.text in so_far.charged)
    return nearest_slip(item, answer, again) or nearest_slip(item, answer, slips)


def _named(
    so_far: MarkingContext,
    item: Number,
    slip: Route,
    share: float,
    path: Path | None,
    note: tuple[Reason, ...] = (),
) -> Finding:
    """A named slip costs marks the first time, and is carried after that."""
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
    if 0 < slip.share < 1 and not note:
        note = because("method_earns")
    return Finding("slip", share, reasons + note, mistake, standing)


def _impossible_by_slip(item: Number, slip: Route, path: Path) -> str:
    """A slip that turns the sign even on the model's values is one that the author has priced."""
    bounds = path.step.bounds
    priced = any(impossible(item, each.value, bounds) for each in item.slips if each.text == slip.text)
    return "" if priced else impossible(item, slip.value, bounds)


def _bare(so_far: MarkingContext, item: Number, said: tuple[Reason, ...]) -> Mistake:
    """A wrong sign or power of ten, with nothing to explain it."""
    return Mistake.of(so_far.variant.template, item, said[0].code, said, inferred=True)


def _by_key_alone(so_far: MarkingContext, item: Number, answer: Decimal) -> Finding:
    near = abs(answer - item.value) <= abs(item.value) / 10
    charted = any(each.chart or each.methods for each in so_far.blank)
    if so_far.may_be_carried() or (near and (so_far.own or charted)):
        return Finding("review", reasons=NO_TEMPLATE, standing=Trust.WRONG)
    if slip := _likeliest(so_far, item, answer, list(item.live_slips())):
        if item.steps:
            return Finding("wrong", mistake=so_far.named(item, slip.text), standing=Trust.WRONG)
        return _named(so_far, item, slip, slip.share, None)
    if said := common_slip(item, answer, [item.value, *(method.value for method in item.methods)]):
        return Finding("slip", mistake=_bare(so_far, item, said), standing=Trust.SLIP)
    return Finding("wrong", standing=Trust.WRONG)
