"""The verdict on each item of one question, in the paper's order."""

from collections.abc import Mapping
from dataclasses import replace
from decimal import Decimal
from typing import assert_never

from quizgen.assessment.exam import MISTAKE_RULES, RULES
from quizgen.errors import AmbiguousAnswer, UnreadableAnswer
from quizgen.intake.answer import Answer
from quizgen.items import Choice, Expression, Item, Measured, Number, Prose, Select, Word
from quizgen.language.reasons import because
from quizgen.marking.carry import Carry, Own, Trust
from quizgen.marking.context import Finding, MarkingContext
from quizgen.marking.doubts import is_hollow
from quizgen.marking.judge_choice import judge_choice
from quizgen.marking.judge_design import judge_design, with_unit_checked
from quizgen.marking.judge_matched import judge_matched
from quizgen.marking.judge_number import judge_number
from quizgen.marking.judge_priced import with_price
from quizgen.marking.mistakes.classmates import Classmates
from quizgen.marking.mistakes.prices import Prices
from quizgen.marking.mistakes.search import Search
from quizgen.marking.readings import OwnReadings
from quizgen.marking.results import ItemMark
from quizgen.marking.step_values import right_values
from quizgen.question.runs.follower import Follower
from quizgen.question.variant import Variant

METHOD_SHARE = 0.5
"""What a recognised mistake keeps, unless the paper says otherwise."""
_NO_ANSWER = Answer()
_Reading = Decimal | str | UnreadableAnswer | None


def mark_question(
    variant: Variant,
    follower: Follower | None,
    answers: Mapping[str, Answer],
    *,
    carried_share: float = 1.0,
    decimal_mark: str | None = None,
    rules: int = RULES,
    decided: Mapping[str, float] | None = None,
    method_share: float | None = None,
    prices: Prices | None = None,
    classmates: Classmates | None = None,
) -> tuple[ItemMark, ...]:
    """Mark ``answers``, which are keyed by item label. With no follower, the stored key alone is used.

    ``decided`` holds the marks that a person gave, by label. They settle how far a value is trusted.
    """
    given = [answers.get(item.label, _NO_ANSWER) for item in variant.items]
    readings = [_read(item, answer, decimal_mark) for item, answer in zip(variant.items, given, strict=True)]
    written = {
        item.name: float(reading)
        for item, reading in zip(variant.items, readings, strict=True)
        if isinstance(reading, Decimal)
    }
    own = OwnReadings(variant, follower, written, answers, decided or {})
    variant, follower = own.variant, own.follower
    carry = Carry(follower, written) if follower else None
    search = Search(variant, carry) if carry and rules >= MISTAKE_RULES else None
    method_share = METHOD_SHARE if method_share is None else method_share
    so_far = MarkingContext(
        variant, carry, carried_share, rules, method_share, classmates or Classmates(), search
    )
    decided = decided if decided and rules > 1 else {}
    marks = []
    for item, answer, reading in zip(variant.items, given, readings, strict=True):
        for step in item.steps if isinstance(item, Number) else ():
            _note_blank(so_far, step)
        found = own.finding(item) if isinstance(reading, Decimal | str) else None
        found = found or _judge(so_far, item, reading)
        if prices and isinstance(reading, Decimal | str):
            found = with_price(so_far, item, reading, found, prices)
        found = with_unit_checked(so_far, item, answer, found)
        if isinstance(item, Number):
            _note(so_far, item, reading, found, decided.get(item.label, 0))
            if item.label in decided:
                so_far.settled.add(item.name)
        marks.append(
            ItemMark(
                item.label,
                answer.typed,
                None if isinstance(reading, UnreadableAnswer) else reading,
                found.verdict,
                item.award(found.share),
                item.marks,
                found.reasons,
                found.mistake,
                reading.readings if isinstance(reading, AmbiguousAnswer) else (),
                working=answer.working,
                option_slips=found.option_slips,
                own_value=found.own_value,
                is_reading=isinstance(item, Measured),
            )
        )
    return tuple(_with_hindsight(so_far, mark) for mark in marks) if so_far.hindsight else tuple(marks)


def _with_hindsight(so_far: MarkingContext, mark: ItemMark) -> ItemMark:
    later = so_far.hindsight.get(mark.item)
    return replace(mark, reasons=later) if later and mark.verdict == "wrong" and not mark.reasons else mark


def _read(item: Item, answer: Answer, decimal_mark: str | None) -> _Reading:
    if isinstance(item, Prose):
        return None
    if answer.doubt and not answer.read_as:
        return AmbiguousAnswer(answer.doubt)
    # From a person, a dash always means that there is no answer.
    if answer.read_as == "-" or item.is_blank(text := answer.read_as or answer.typed):
        return None
    try:
        return item.read(text, decimal_mark)
    except UnreadableAnswer as error:
        return error


def _judge(so_far: MarkingContext, item: Item, reading: _Reading) -> Finding:
    if isinstance(item, Prose):
        return Finding("review", reasons=because("prose"))
    if isinstance(reading, UnreadableAnswer):
        reasons = because("unread", text=str(reading))
        return Finding("review" if isinstance(reading, AmbiguousAnswer) else "unreadable", reasons=reasons)
    if reading is None:
        return Finding("blank")
    match item:
        case Number() if item.condition:
            return _or_wide_slip(so_far, item, Decimal(reading), judge_design(so_far, item, Decimal(reading)))
        case Number():
            return _or_wide_slip(so_far, item, Decimal(reading), judge_number(so_far, item, Decimal(reading)))
        case Choice():
            return judge_choice(so_far, item, str(reading))
        case Select() | Word() | Expression():
            return judge_matched(so_far, item, str(reading))
        case _:
            assert_never(item)


def _or_wide_slip(so_far: MarkingContext, item: Number, answer: Decimal, found: Finding) -> Finding:
    """The first slip whose own band holds the answer, unless what was ``found`` is better for the student."""
    for slip in item.slips if found.verdict in ("wrong", "slip") else ():
        if not slip.within:
            continue
        low, high = slip.within.band(slip.value)
        if low <= answer <= high and (found.verdict == "wrong" or slip.share > found.share):
            return Finding("slip", slip.share, mistake=so_far.named(item, slip.text), standing=Trust.SLIP)
    return found


def _note(so_far: MarkingContext, item: Number, reading: _Reading, found: Finding, by_person: float) -> None:
    """Keep a number for the items after it. A person who gave it marks has seen that it was worked."""
    standing = min(found.standing, Trust.SLIP) if by_person else found.standing
    if by_person >= item.marks > 0:
        so_far.vouched.add(item.name)
        standing = Trust.ACCEPTED
    if isinstance(reading, Decimal):
        so_far.written[item.name] = reading
        so_far.own.append(Own(item.name, float(reading), standing))
        if so_far.carry:
            hollow = not (standing or by_person) and is_hollow(item, reading)
            so_far.carry.note(Own(item.name, float(reading), Trust.WILD if hollow else standing))
    elif reading is None or item.name in so_far.vouched:
        _note_blank(so_far, item)
    else:
        so_far.unread.append(item)


def _note_blank(so_far: MarkingContext, item: Number) -> None:
    """Note a number that was left blank.

    The student may have gone on by another accepted method without writing this step down.
    """
    so_far.blank.append(item)
    if not (item.methods and so_far.carry):
        return
    met: list[Decimal] = []
    for path in list(so_far.carry.paths(item.name)):
        main, *others = right_values(path.step, item)
        met.append(main)
        for value in others:
            if not any(item.matches(value, candidate) for candidate in met):
                met.append(value)
                so_far.carry.note(Own(item.name, float(value), path.standing, path.causes))
