"""The verdict on a choice, which may pass judgement on the student's own numbers."""

from quizgen.errors import agreeing
from quizgen.items import Choice
from quizgen.items.number.slips import is_rounding_of
from quizgen.language.reasons import because
from quizgen.marking.carry import Carry, Trust
from quizgen.marking.context import CANNOT_GO_ON, CORRECT, NO_TEMPLATE, Finding, MarkingContext

_EITHER_WAY = (0.995, 1.005)
"""A value that was rounded on to the limit may have lain on either side of it."""


def judge_choice(so_far: MarkingContext, item: Choice, chosen: str) -> Finding:
    # A number that has been dropped is asked of nobody.
    judged = tuple(name for name in item.judges if so_far.variant.item(name).marks)
    if missing := [
        other.name for other in so_far.blank if other.name in judged and other.name not in so_far.vouched
    ]:
        code = (
            "number_blank"
            if len(judged) == 1
            else agreeing(len(missing), "one_number_blank", "numbers_blank")
        )
        return Finding("wrong", reasons=because(code, labels=so_far.labels(missing)))
    if unread := [other for other in so_far.unread if other.name in judged]:
        return so_far.waits_for(unread)
    if wild := [own.name for own in so_far.own if own.name in judged and own.standing == Trust.WILD]:
        code = agreeing(len(wild), "judges_far_out", "judges_several_far_out")
        return Finding("review", reasons=because(code, labels=so_far.labels(wild)))
    carry = so_far.carry
    if chosen == item.choice:
        return _against_its_number(so_far, item, judged) or CORRECT
    if (share := item.share_of(chosen)) == 1:
        return CORRECT
    missed = Finding("slip", share) if share else Finding("wrong")
    wrong = so_far.with_option_slips(missed, item, item.slips_of({chosen}) + item.slips_of({item.choice}))
    if carry is None:
        return Finding("review", reasons=NO_TEMPLATE) if so_far.may_be_carried() else wrong
    for path in carry.paths(item.name, always=judged):
        if path.step.value == chosen:
            return so_far.suspect(path) if path.standing == Trust.WILD else so_far.follows(path)
    if not carry.reaches(item.name):
        return Finding("review", reasons=CANNOT_GO_ON)
    # With its numbers in plain sight, a verdict has no need to wait for an earlier one.
    return (None if judged else so_far.waiting(item)) or wrong


def _against_its_number(so_far: MarkingContext, item: Choice, judged: tuple[str, ...]) -> Finding | None:
    """Return the finding for a choice that goes against the student's own numbers, if it does.

    The key's verdict earns nothing where the student's own numbers point the other way.
    """
    astray = [name for name in judged if name in so_far.written and not _as_the_key(so_far, name)]
    if so_far.rules == 1 or not astray:
        return None
    if so_far.carry is None:
        if all(so_far.variant.number(name).accepts(so_far.written[name]) for name in astray):
            return None
        return Finding("review", reasons=because("check_agreement", labels=so_far.labels(astray)))
    if _agrees(so_far.carry, item, judged, astray):
        return None
    code = agreeing(len(astray), "number_disagrees", "numbers_disagree")
    return Finding("wrong", reasons=because(code, labels=so_far.labels(astray)))


def _as_the_key(so_far: MarkingContext, name: str) -> bool:
    number, written = so_far.variant.number(name), so_far.written[name]
    return number.accepts(written) and (so_far.is_the_key(name) or is_rounding_of(written, number.value))


def _agrees(carry: Carry, item: Choice, judged: tuple[str, ...], astray: list[str]) -> bool:
    if (step := carry.as_written.get(item.name)) and step.value == item.choice:
        return True
    first = None
    for path in carry.paths(item.name, always=judged):
        if path.step.value == item.choice:
            return True
        first = first or path
    if first is None:
        return True
    nudged = ({**first.answers, name: first.answers[name] * way} for name in astray for way in _EITHER_WAY)
    return any((step := carry.run(values).get(item.name)) and step.value == item.choice for values in nudged)
