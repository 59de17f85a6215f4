"""The verdict on a number that has been read."""

from decimal import Decimal

from quizgen.assessment.exam import MISTAKE_RULES
from quizgen.items import Number
from quizgen.items.number.slips import common_slip, is_rounding_of, resembles
from quizgen.items.number.tolerance import exact
from quizgen.language.reasons import because
from quizgen.marking.carry import Carry, Trust
from quizgen.marking.context import CANNOT_GO_ON, CORRECT, NO_TEMPLATE, Finding, MarkingContext
from quizgen.marking.doubts import doubt, standing_of
from quizgen.marking.judge_error import bare_mistake, judge_error
from quizgen.marking.named_slips import Tried, charged, likeliest
from quizgen.marking.step_values import right_values


def judge_number(so_far: MarkingContext, item: Number, answer: Decimal) -> Finding:
    if item.accepts(answer):
        return CORRECT
    if so_far.variant.edition > 1 and item.is_a_turn_out(answer):
        return Finding("review", reasons=because("a_turn_out"))
    if (carry := so_far.carry) is None:
        return _by_key_alone(so_far, item, answer)
    if not answer and carry.is_zero(item.name):
        return CORRECT
    item = carry.with_lent_bands(item, so_far.blank)
    tried: Tried = []
    suspect = None
    for path in carry.paths(item.name):
        values = right_values(path.step, item)
        if so_far.search and path.standing and not values[0]:
            # A wrong value can lead to one so small that it was taken for a zero.
            values.append(exact(float(path.step.value)))
        matched = [value for value in values if item.matches(answer, value)]
        if matched and not path.standing:
            return CORRECT
        if (value := next((slip for slip in matched if resembles(item, answer, slip)), None)) is not None:
            if not (why := doubt(so_far, item, answer, value, path)):
                return so_far.follows(path)._replace(own_value=value)
            suspect = suspect or so_far.suspect(path, why)._replace(own_value=value)
        elif any(is_rounding_of(answer, slip) for slip in matched) and answer not in so_far.written.values():
            suspect = suspect or so_far.suspect(path, "few_figures")
        else:
            tried.append((path, values))
    if suspect:
        return suspect
    tame = [(path, values) for path, values in tried if path.standing < Trust.WILD]
    standing = standing_of(item, answer, [value for _, values in tame for value in values])
    if waiting := so_far.waiting(item):
        return waiting._replace(standing=standing)
    found = judge_error(so_far, carry, item, answer, tame)
    own_value = _own_value(carry, item, tried)
    if found:
        # A finding that says nothing of trust leaves that to how far out the answer is.
        standing = found.standing or standing
        return found._replace(own_value=own_value, standing=standing)
    if not carry.reaches(item.name):
        return Finding("review", reasons=CANNOT_GO_ON, standing=standing)
    return Finding("wrong", standing=standing, own_value=own_value)


def _own_value(carry: Carry, item: Number, tried: Tried) -> Decimal | None:
    """What the item comes to from all that the student wrote, if it rests on a wrong value."""
    step = carry.as_written.get(item.name) if any(path.standing for path, _ in tried) else None
    return right_values(step, item)[0] if step else None


def _by_key_alone(so_far: MarkingContext, item: Number, answer: Decimal) -> Finding:
    near = abs(answer - item.value) <= abs(item.value) / 10
    charted = any(other.chart or other.methods for other in so_far.blank)
    if so_far.may_be_carried() or (near and (so_far.own or charted)):
        return Finding("review", reasons=NO_TEMPLATE, standing=Trust.WRONG)
    if slip := likeliest(so_far, item, answer, list(item.live_slips())):
        if item.steps:
            return Finding("wrong", mistake=so_far.named(item, slip.text), standing=Trust.WRONG)
        return charged(so_far, item, slip, slip.share, None)
    if so_far.rules >= MISTAKE_RULES:
        return Finding("review", reasons=because("no_search"), standing=Trust.WRONG)
    if said := common_slip(item, answer, [item.value, *(method.value for method in item.methods)]):
        return Finding("slip", mistake=bare_mistake(so_far, item, said), standing=Trust.SLIP)
    return Finding("wrong", standing=Trust.WRONG)
