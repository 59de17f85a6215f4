"""The verdict on an item that compares a reading with its own key: a selection, a word or an expression."""

from quizgen.assessment.exam import MISTAKE_RULES
from quizgen.items import Expression, Matched, Select, Word
from quizgen.language.reasons import because
from quizgen.marking.carry import Path, Trust
from quizgen.marking.context import CANNOT_GO_ON, CORRECT, NO_TEMPLATE, Finding, MarkingContext
from quizgen.marking.mistakes.expressions import explain_expression


def judge_matched(so_far: MarkingContext, item: Matched, reading: str) -> Finding:
    own = item.match(reading)
    if own.share == 1:
        return CORRECT
    best = Finding("slip" if own.share else "wrong", own.share, own.reasons)
    best = _told(so_far, best, item, item, reading)
    doubt = own.reasons if own.in_doubt else ()
    if (carry := so_far.carry) is None:
        if isinstance(item, Expression) and so_far.rules >= MISTAKE_RULES and not doubt:
            return _explained(so_far, item, reading, None) or (
                Finding("review", reasons=NO_TEMPLATE) if so_far.may_be_carried() else best
            )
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
    if doubt:
        return Finding("review", reasons=doubt)
    if waiting := so_far.waiting(item):
        return waiting
    if isinstance(item, Expression) and so_far.rules >= MISTAKE_RULES and not best.share:
        for path in carry.paths(item.name):
            if path.standing < Trust.WILD and (
                explained := _explained(so_far, item.with_keys(path.step.keys), reading, path)
            ):
                return explained
    return best


def _explained(so_far: MarkingContext, item: Expression, reading: str, path: Path | None) -> Finding | None:
    """The finding for an expression that one small change to the right one gives."""
    if (explanation := explain_expression(so_far.variant.template, item, reading)) is None:
        return None
    mistake, share = explanation.mistake, so_far.method_share
    if explanation.is_copied:
        return Finding("slip", reasons=because("nothing_worked"), mistake=mistake)
    if (first := so_far.formula_errors.setdefault(mistake.said, item.label)) != item.label:
        return Finding(
            "carried", max(share, so_far.carried_share), because("same_slip", labels=first), mistake
        )
    reasons = so_far.worked_from(path) if path else ()
    if path and path.standing:
        share *= so_far.carried_share
    if 0 < item.award(share) < item.marks:
        reasons += because("method_earns")
    return Finding("slip", share, reasons, mistake)


def _told(so_far: MarkingContext, found: Finding, item: Matched, followed: Matched, reading: str) -> Finding:
    """Return the finding with the feedback of its wrong word or its misjudged options.

    An option that is rightly judged by the student's own values gets no feedback.
    """
    if isinstance(item, Word) and (slip := item.slip_in(reading)):
        return found._replace(verdict="slip", mistake=so_far.named(item, slip.text))
    if not (isinstance(item, Select) and isinstance(followed, Select) and item.slips):
        return found
    return so_far.with_option_slips(
        found, item, item.slips_of(item.misjudged(reading) & followed.misjudged(reading))
    )
