"""The verdict on a number that is not right: which mistake it shows, and what that costs.

A slip that the template names is tried first. Then an error that has already cost marks in the question is
carried, a mistake that the search finds keeps the method's share, and anything else earns nothing.
"""

from dataclasses import replace
from decimal import Decimal

from quizgen.items import Number
from quizgen.items.number.slips import common_slip
from quizgen.items.number.tolerance import exact
from quizgen.language.reasons import Reason, because
from quizgen.marking.carry import Carry, Path, Trust
from quizgen.marking.context import Finding, MarkingContext
from quizgen.marking.doubts import impossible
from quizgen.marking.mistakes.calculations import ByFormula
from quizgen.marking.mistakes.figures import Written
from quizgen.marking.mistakes.repeats import Error, Repeat, same_change, same_fit
from quizgen.marking.mistakes.search import Explanation, Search
from quizgen.marking.named_slips import Tried, find_named_slip
from quizgen.marking.results import Mistake

_MOST_FITTED = 3
"""A question with more separate errors than this offers so many ratios that one would fit by accident."""


def judge_error(
    so_far: MarkingContext, carry: Carry, item: Number, answer: Decimal, tried: Tried
) -> Finding | None:
    """The finding, unless nothing is known of the answer but that it is wrong."""
    named = find_named_slip(so_far, carry, item, answer, tried)
    # A chart is read by eye and a design is chosen, so no calculation gives their figures.
    search = None if item.chart or item.condition else so_far.search
    if search is None or not tried or (named and named.verdict != "slip"):
        return named or _bare_slip(so_far, item, answer, tried)
    is_exact = bool(named and named.mistake and not named.mistake.caveats)
    error = Error(item, answer, is_named=is_exact)
    path = max((path for path, _ in tried), key=lambda path: (path.standing, len(path.used)))
    if repeat := _repeat(so_far, search, error):
        return _charged_before(so_far, search, error, repeat, path, named if is_exact else None)
    if not item.dropped:
        so_far.errors.append(error)
    if named:
        return named
    explanation = search.explain(item, answer)
    if explanation and explanation.is_sure and not explanation.is_copied:
        return _with_method_marks(
            so_far, search, error, explanation, tried[0][0] if explanation.on_key else path
        )
    if explanation and explanation.is_copied:
        return Finding("slip", 0, because("nothing_worked"), explanation.mistake)
    bare = _bare_slip(so_far, item, answer, tried)
    return bare or (Finding("wrong", mistake=explanation.mistake) if explanation else None)


def bare_mistake(so_far: MarkingContext, item: Number, said: tuple[Reason, ...]) -> Mistake:
    """A wrong sign or power of ten, with nothing to explain it."""
    return Mistake.of(so_far.variant.template, item, said[0].code, said, inferred=True)


def _bare_slip(so_far: MarkingContext, item: Number, answer: Decimal, tried: Tried) -> Finding | None:
    for path, values in tried:
        if said := common_slip(item, answer, values):
            mistake = bare_mistake(so_far, item, said)
            if so_far.search and not _has_the_figures(answer, tried):
                mistake = replace(mistake, caveats=because("possibility"))
            return Finding("slip", 0, so_far.worked_from(path), mistake, max(path.standing, Trust.SLIP))
    return None


def _has_the_figures(answer: Decimal, tried: Tried) -> bool:
    """Whether the answer has the very figures of a right value, whatever its sign and its power of ten."""
    written = Written.of(abs(answer))
    values = (abs(value) for _, values in tried for value in values if value)
    return any(written.fits(float(value.scaleb((abs(answer) / value * 3).adjusted()))) for value in values)


def _repeat(so_far: MarkingContext, search: Search, error: Error) -> Repeat | None:
    """How ``error`` repeats an earlier one. A ratio alone does not join two slips that are named apart."""
    if not so_far.errors or search.is_copied(error.item, error.answer):
        return None
    for first in so_far.errors:
        repeat = same_change(search, first, error)
        if repeat and not (first.is_named and error.is_named and repeat.code == "same_ratio"):
            return repeat
    for first in so_far.errors if len(so_far.errors) <= _MOST_FITTED else ():
        if first.is_named and error.is_named:
            continue
        if repeat := same_fit(search, so_far.classmates, so_far.variant.template, first, error):
            return repeat
    return None


def _charged_before(
    so_far: MarkingContext, search: Search, error: Error, repeat: Repeat, path: Path, named: Finding | None
) -> Finding:
    item, first = error.item, repeat.first.label
    if repeat.doubt:
        return Finding("review", reasons=because(repeat.doubt, labels=first), standing=Trust.WRONG)
    if path.standing and (why := _impossible_from_earlier(item, error.answer, path)):
        return so_far.suspect(path, why)
    reasons = because(repeat.code, labels=first)
    share, standing = so_far.carried_share, max(path.standing, Trust.SLIP)
    if named:
        return Finding("carried", max(share, named.share), reasons, named.mistake, standing)
    if repeat.outcome:
        mistake = search.mistake(item, repeat.outcome)
        return Finding("carried", max(share, so_far.method_share), reasons, mistake, standing)
    if repeat.part:
        said = because("miscopied", part=f"${search.wording.maths(repeat.part)}$")
        so_far.hindsight.setdefault(first, because("shown_later", labels=item.label))
        mistake = Mistake.of(so_far.variant.template, item, repr(repeat.part), said, inferred=True)
        return Finding("carried", share, reasons, mistake, Trust.WRONG)
    return Finding("carried", share, reasons, standing=Trust.WRONG)


def _impossible_from_earlier(item: Number, answer: Decimal, path: Path) -> str:
    """The code of why the value cannot be, if the student's earlier values have already made it so."""
    bounds = path.step.bounds
    return impossible(item, exact(float(path.step.value)), bounds) and impossible(item, answer, bounds)


def _with_method_marks(
    so_far: MarkingContext, search: Search, error: Error, explanation: Explanation, path: Path
) -> Finding:
    item = error.item
    share, note = so_far.method_share, because("method_earns")
    if item.steps and share:
        share, note = _share_of_open_box(so_far, search, item, explanation)
    if path.standing:
        share *= so_far.carried_share
        if share and (why := _impossible_from_earlier(item, error.answer, path)):
            return so_far.suspect(path, why)._replace(mistake=explanation.mistake)
    reasons = so_far.worked_from(path) + (note if 0 < item.award(share) < item.marks else ())
    return Finding("slip", share, reasons, explanation.mistake, max(path.standing, Trust.SLIP))


def _share_of_open_box(
    so_far: MarkingContext, search: Search, item: Number, explanation: Explanation
) -> tuple[float, tuple[Reason, ...]]:
    """What the box would earn if each of its steps had a box. A step that is not used counts as wrong."""
    shares = {step.name: step.marks for step in item.steps}
    shares[item.name] = 1 - sum(shares.values())
    calculation, trial = search.calculation(item), explanation.trial
    if not (trial and isinstance(calculation, ByFormula)):
        return so_far.method_share, because("method_earns")
    faulty = calculation.chain.spoilt_by(trial, shares.keys())
    first = min(place for place, name in enumerate(shares) if name in faulty)
    share = 0.0
    for place, (name, worth) in enumerate(shares.items()):
        if name in faulty:
            share += worth * so_far.method_share
        else:
            share += worth * (so_far.carried_share if place > first else 1)
    return share, because("method_earns" if item.name in faulty else "in_a_step")
