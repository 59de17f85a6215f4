"""The verdict on an item that compares a reading with its own key: a selection, a word or an expression."""

from quizgen.items import Matched, Select
from quizgen.marking.carry import Trust
from quizgen.marking.context import CANNOT_GO_ON, CORRECT, NO_TEMPLATE, Finding, MarkingContext


def judge_matched(so_far: MarkingContext, item: Matched, reading: str) -> Finding:
    own = item.match(reading)
    if own.share == 1:
        return CORRECT
    best = Finding("slip" if own.share else "wrong", own.share, own.reasons)
    best = _told(so_far, best, item, item, reading)
    doubt = own.reasons if own.in_doubt else ()
    if (carry := so_far.carry) is None:
        doubt = doubt or (NO_TEMPLATE if so_far.may_be_carried() else ())
        return Finding("review", reasons=doubt) if doubt else best
    for path in carry.paths(item.name):
        followed = item.with_keys(path.step.keys)
        found = followed.match(reading)
        if found.share == 1:
            return so_far.suspect(path) if path.standing == Trust.WILD else so_far.follows(path)
        if found.in_doubt:
            doubt = doubt or found.reasons
        elif path.standing < Trust.WILD:
            follows = so_far.follows(path)
            if (share := found.share * follows.share) > best.share:
                best = Finding("slip", share, follows.reasons + found.reasons)
                best = _told(so_far, best, item, followed, reading)
    if not (doubt or carry.reaches(item.name)):
        doubt = CANNOT_GO_ON
    return Finding("review", reasons=doubt) if doubt else so_far.waiting(item) or best


def _told(so_far: MarkingContext, found: Finding, item: Matched, followed: Matched, reading: str) -> Finding:
    """An option that is rightly judged by the student's own values gets no feedback."""
    if not (isinstance(item, Select) and isinstance(followed, Select) and item.slips):
        return found
    return so_far.with_option_slips(
        found, item, item.slips_of(item.misjudged(reading) & followed.misjudged(reading))
    )
