"""The steps of second marking: drawing a sample, handing in the blind marks, and agreeing the differences."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from decimal import Decimal
from random import SystemRandom

from quizgen.analysis.sample import Boundaries, draw_sample
from quizgen.assessment.exam import CandidatePaper
from quizgen.course.marks_given import marks_given
from quizgen.errors import QuizgenError, plural
from quizgen.intake.answer import Answer
from quizgen.items import Item
from quizgen.items.typed_text import is_blank
from quizgen.marking.results import ItemMark, ScriptMarks
from quizgen.marking.scripts import Decision, script_marks
from quizgen.store import second_marks
from quizgen.store.events import actor, events
from quizgen.store.marks_db import MarksDb
from quizgen.store.results import Results
from quizgen.store.second_marks import Sampled
from quizgen.store.served_exam import LoadedExam

_AGREED = "(Agreed by two markers.)"


@dataclass(frozen=True, slots=True)
class BlindItem:
    """All that a second marker is shown of one answer. It holds no mark, verdict or comment."""

    item: Item
    typed: str
    working: tuple[str, ...]
    handwriting: tuple[str, ...]
    own_value: Decimal | None
    """What the answer comes to from the candidate's own earlier values."""
    is_blank: bool
    """Nothing was handed in for it, here or on paper, so an empty box means 0."""


def finished_scripts(results: Results) -> dict[str, Decimal]:
    """Return the attempts that count and are final, with their marks in per cent."""
    return {
        result.counted.attempt: Decimal(str(result.mark)) * 100 / Decimal(str(result.out_of))
        for result in results.students.values()
        if result.final and result.out_of
    }


def draw(
    marks_db: MarksDb,
    loaded: LoadedExam,
    results: Results,
    marker: str,
    size: int,
    boundaries: Boundaries,
    *,
    every: bool = False,
    written_only: bool = False,
) -> None:
    """Draw scripts for a marker, from those that are final and that they have had no hand in."""
    if not (finished := finished_scripts(results)):
        raise QuizgenError("No total is final yet. Finish the first marking, and then draw the sample.")
    taken, marks = second_marks.sample(marks_db), loaded.marks(marks_db)
    free = {who: mark for who, mark in finished.items() if who not in taken}
    if written_only:
        free = {who: mark for who, mark in free.items() if blind_items(loaded, marks[who], written_only=True)}
    if not free:
        raise QuizgenError(f"No script{' with a written part' if written_only else ''} is left to draw.")
    seen = {given.candidate for given in marks_given(marks_db, marks) if given.entered_by == marker}
    seen |= {event.candidate for event in events(marks_db) if event.by == marker}
    if not (unseen := {who: mark for who, mark in free.items() if who not in seen}):
        raise QuizgenError(
            f"{marker} had a hand in the first marking of every script, so could not mark one blind. "
            "Choose somebody else."
        )
    drawn = draw_sample(unseen, size, boundaries, SystemRandom(), every=every)
    second_marks.add_to_sample(marks_db, drawn, marker, written_only=written_only)


def blind_items(loaded: LoadedExam, marks: ScriptMarks | None, *, written_only: bool) -> dict[str, BlindItem]:
    """Return, by label, the items that a second marker marks."""
    if marks is None:
        return {}
    found = {}
    for variant, question in zip(
        loaded.exam.entries[marks.candidate].questions, marks.questions, strict=True
    ):
        # A written part may be on paper, unless the rest of its question was plainly left out.
        is_left_out = bool(variant.keyed()) and not any(map(_is_answered, question.items))
        for item, mark in zip(variant.items, question.items, strict=True):
            if mark.max and not (written_only and item.automatic):
                blank = not _is_answered(mark) and (item.automatic or is_left_out)
                found[item.label] = BlindItem(
                    item, mark.typed, mark.working, mark.handwriting, mark.own_value, blank
                )
    return found


def is_complete(loaded: LoadedExam, script: Sampled, marks: ScriptMarks | None) -> bool:
    return blind_items(loaded, marks, written_only=script.written_only).keys() <= script.marks.keys()


def hand_in(marks_db: MarksDb, loaded: LoadedExam, marker: str) -> None:
    """Fix all of a marker's second marks. They are handed in together, so that none is seen too early."""
    theirs = [
        script
        for script in second_marks.sample(marks_db).values()
        if (script.marker, script.stage) == (marker, "marking")
    ]
    marks = loaded.marks(marks_db)
    if left := sum(not is_complete(loaded, script, marks.get(script.candidate)) for script in theirs):
        raise QuizgenError(f"You have {plural(left, 'script')} still to mark.")
    for script in theirs:
        if (first := marks.get(script.candidate)) is None:
            second_marks.cancel(marks_db, script)
            continue
        second = _with_second_marks(loaded, loaded.exam.entries[script.candidate], first, script)
        given = {mark.item: mark.marks for mark in first.items}
        second_marks.hand_in(marks_db, script.candidate, given, (first.total, second.total))


def agree(
    marks_db: MarksDb,
    loaded: LoadedExam,
    script: Sampled,
    agreed: Mapping[str, float],
    reason: str,
    comments: Mapping[str, str],
) -> None:
    """Record the agreed marks, and make them the script's. The student reads ``comments``, by label.

    A mark for one number can move those that were carried from it. Those are then held where they were.
    """
    who = script.candidate

    def standing() -> Iterator[ItemMark]:
        return loaded.marks(marks_db, who)[who].items

    wanted = {mark.item: mark.marks for mark in standing() if mark.item in script.marks and not mark.pending}
    wanted |= agreed
    for label, marks in agreed.items():
        if (marks, reason) != (script.marks[label].agreed, script.marks[label].reason):
            second_marks.record_agreement(marks_db, script, label, marks, reason)
    for label in [mark.item for mark in standing() if mark.item in wanted]:
        mark = next(mark for mark in standing() if mark.item == label)
        old = marks_db.decisions(who).get(who, {}).get(label, Decision())
        comment = comments.get(label, comment_of(old))
        if mark.pending or mark.marks != min(wanted[label], mark.max) or comment != comment_of(old):
            said = f"{comment} {_AGREED}".strip()
            decision = Decision(wanted[label], reason=said, by=actor(), note=reason or old.note)
            marks_db.decide(who, label, decision.about(Answer(mark.typed, working=mark.working)))
    second_marks.set_agreed_total(marks_db, who, loaded.marks(marks_db, who)[who].total)


def comment_of(decision: Decision | None) -> str:
    """Return the marker's own comment on an item, without the words that agreeing adds."""
    return decision.reason.removesuffix(_AGREED).strip() if decision else ""


def _is_answered(mark: ItemMark) -> bool:
    return bool(mark.working or not is_blank(mark.typed))


def _with_second_marks(
    loaded: LoadedExam, entry: CandidatePaper, first: ScriptMarks, script: Sampled
) -> ScriptMarks:
    def second(mark: ItemMark) -> ItemMark:
        given = script.marks.get(mark.item)
        return replace(mark, marks=min(given.second, mark.max)) if given else mark

    questions = [replace(question, items=tuple(map(second, question.items))) for question in first.questions]
    return script_marks(entry, loaded.exam.paper, questions, ())
