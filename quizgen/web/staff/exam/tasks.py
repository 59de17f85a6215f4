"""What there is for a person to mark, and the orders in which a marker can take it."""

import re
from dataclasses import dataclass
from typing import Literal

from quizgen.assessment.exam import Exam
from quizgen.intake.answer import Answer
from quizgen.items import Item
from quizgen.marking.results import ItemMark, QuestionMarks
from quizgen.marking.scripts import Decision
from quizgen.question.variant import Variant
from quizgen.store.marks_db import MarksDb
from quizgen.store.served_exam import LoadedExam
from quizgen.store.work import fingerprint

Order = Literal["id", "script"] | None
"""Item by item in the order of the IDs, script by script in that order, or item by item and shuffled."""


@dataclass(frozen=True, slots=True)
class Task:
    """One item of one script."""

    handle: str
    candidate: str
    variant: Variant
    question: QuestionMarks
    item: Item
    mark: ItemMark
    decision: Decision | None

    @property
    def answer(self) -> Answer:
        return Answer(self.mark.typed, working=self.mark.working)

    @property
    def seen(self) -> str:
        """What a page sends back with a decision, to show which answer it was made on."""
        return fingerprint("\n".join([self.mark.typed, *self.mark.working]))

    @property
    def decided(self) -> str:
        """What a page sends back with a decision, to show which earlier one the marker knew of."""
        return fingerprint(repr(self.decision))

    @property
    def outdated(self) -> bool:
        """A person gave marks to an answer that has since changed."""
        return self.mark.by_person and self.decision is not None and not self.decision.is_about(self.answer)

    @property
    def waiting(self) -> bool:
        """Whether the item waits for a marker.

        Handwriting that nobody has seen waits under Scans, where it is read with the key hidden.
        """
        return (self.mark.pending and not self.mark.unseen) or self.outdated

    @property
    def queued(self) -> bool:
        return self.waiting or self.decision is not None


def handle(exam: Exam, candidate: str) -> str:
    """Return what stands for a script in addresses. It shuffles the class, and outlasts a corrected ID."""
    key = exam.entries[candidate].candidate.key or exam.student_of(candidate)
    return fingerprint(f"{exam.seed}\n{key}\n{exam.attempt_of(candidate)[1]}")


def tasks_of(
    loaded: LoadedExam,
    marks_db: MarksDb,
    order: Order,
    label: str | None = None,
    candidate: str | None = None,
) -> list[Task]:
    """Return every item of every script, or just those with this ``label`` or of this ``candidate``.

    Items keep the paper's order, so that an unreadable number comes before what waits for it.
    """
    exam, marks, decisions = loaded.exam, loaded.marks(marks_db, candidate), marks_db.decisions(candidate)
    handles = {who: handle(exam, who) for who in marks}
    tasks = [
        Task(handles[who], who, variant, question, item, mark, decisions.get(who, {}).get(item.label))
        for who in (sorted(marks, key=_as_counted) if order else sorted(marks, key=handles.__getitem__))
        for variant, question in zip(exam.entries[who].questions, marks[who].questions, strict=True)
        for item, mark in zip(variant.items, question.items, strict=True)
        if label in (None, item.label)
    ]
    if order != "script" and label is None:
        places = {name: place for place, name in enumerate(exam.labels())}
        tasks.sort(key=lambda task: places[task.item.label])
    return tasks


def _as_counted(candidate: str) -> str:
    """Return a key that sorts IDs as a person sorts a pile of scripts.

    >>> sorted(["s10", "S9", "s002"], key=_as_counted)
    ['s002', 'S9', 's10']
    """
    return re.sub("[0-9]+", lambda digits: digits[0].zfill(40), candidate.casefold())
