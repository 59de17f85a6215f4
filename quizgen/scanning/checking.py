"""A person's check of the readings: which are to be seen, and what is stored once they have been."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Literal

from quizgen.assessment.exam import Exam
from quizgen.errors import UnreadableAnswer
from quizgen.intake.answer import Answer
from quizgen.items import Keyed
from quizgen.marking.results import ScriptMarks
from quizgen.question.draws import stable_hash
from quizgen.scanning import doubts
from quizgen.scanning.records import ScanRecords
from quizgen.store.events import now

Stage = Literal["type", "blank", "confirm"]
SCREENS: dict[Stage, int] = {"type": 20, "blank": 40, "confirm": 20}
"""The crops on one screen. Doubtful ones come first, since each may release what follows from it."""
SAMPLE_SHARE, SMALLEST_SAMPLE = 0.02, 30
CANNOT_READ = "?"


@dataclass(frozen=True, slots=True)
class Check:
    candidate: str
    item: Keyed
    answer: Answer
    """As it was scanned."""
    sampled: bool = False
    """It has been accepted, and is here only to measure how often that is a mistake."""

    @property
    def stage(self) -> Stage:
        return "blank" if self.answer.doubt == doubts.EMPTY else "type" if self.answer.doubt else "confirm"

    @property
    def needs_finding(self) -> bool:
        """Whether the answer's crop may show more than its own row."""
        return self.answer.doubt in (doubts.MISPLACED, doubts.TWICE, doubts.WRITTEN)

    @property
    def token(self) -> str:
        """Stands for this reading of this handwriting in a form, and says nothing of whose it is."""
        what = self.item.label, self.answer.typed, self.answer.handwriting
        return f"{stable_hash(repr(what)) % 16**12:012x}"


def checks_due(records: ScanRecords, exam: Exam, marks: Mapping[str, ScriptMarks]) -> list[Check]:
    """Return the readings that a person is to check.

    They are in the paper's order, and shuffled within each item, so that a sampled one does not stand out.
    """
    due: list[Check] = []
    accepted: list[Check] = []
    for who, script in marks.items():
        if not any(mark.unseen for mark in script.items):
            continue
        scanned = records.marks_db.answers_from(who, "scan")
        for item, mark in zip(exam.entries[who].items(), script.items, strict=True):
            if mark.unseen and mark.handwriting and isinstance(item, Keyed) and item.label in scanned:
                check = Check(who, item, scanned[item.label], sampled=not mark.pending)
                # A dropped item can earn nothing, but later answers may wait for it to be read.
                if mark.pending or check.answer.doubt:
                    due.append(replace(check, sampled=False))
                elif mark.max:
                    accepted.append(check)
    done, _ = records.sample()
    wanted = max(SMALLEST_SAMPLE, round(SAMPLE_SHARE * (len(accepted) + done))) - done
    due += sorted(accepted, key=lambda check: check.token)[: max(wanted, 0)]
    order = {label: place for place, label in enumerate(exam.labels())}
    return sorted(due, key=lambda check: (order[check.item.label], check.token[::-1]))


def record_check(records: ScanRecords, exam: Exam, check: Check, said: str, by: str) -> None:
    """Store how a person reads the handwriting. ``UnreadableAnswer`` if what they typed is no answer."""
    item, answer, mark = check.item, check.answer, exam.paper.decimal_mark
    if said == CANNOT_READ:
        seen = replace(answer, typed="", doubt=doubts.ILLEGIBLE, unseen=False)
        agreed = False
    else:
        blank = item.is_blank(said)
        reading = None if blank else item.read(said, mark)
        try:
            agreed = reading == (item.read(answer.typed, mark) if answer.typed else None)
        except UnreadableAnswer:
            agreed = False
        seen = replace(answer, typed="" if blank else said, doubt="", unseen=False)
    with records.marks_db.writing():
        records.marks_db.put_answers(check.candidate, {item.label: seen}, "scan")
        row = (check.candidate, item.label, answer.typed, said, check.sampled, agreed, by, now())
        records.run("INSERT INTO scan_checks VALUES (?, ?, ?, ?, ?, ?, ?, ?)", row)
