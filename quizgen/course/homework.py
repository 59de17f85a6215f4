"""Where one student stands with one homework: their attempts, and as much of the marks as they may see."""

from dataclasses import dataclass, field, replace
from datetime import datetime, timedelta
from decimal import Decimal

from quizgen.assessment.adjustments import Circumstance, SetAside, set_aside
from quizgen.assessment.attempt import Attempt
from quizgen.assessment.policy import Phase, Policy
from quizgen.marking.attempts import Total
from quizgen.operations.visibility import OpenWork, VisibleMarks, visible_marks
from quizgen.store.marks_db import MarksDb
from quizgen.store.policy import load_policy
from quizgen.store.results import attempts_of, circumstances_by_id, counting_when_late, late_penalties
from quizgen.store.served_exam import LoadedExam


@dataclass(frozen=True, slots=True)
class HomeworkProgress:
    policy: Policy
    student: str
    attempts: list[Attempt]
    marks: dict[int, VisibleMarks]
    """By number, for the attempts that have verdicts."""
    counts: int | None
    """The attempt that counts, once that gives nothing away."""
    circumstances: list[Circumstance] = field(default_factory=list)

    @property
    def set_aside(self) -> SetAside | None:
        return set_aside(self.circumstances)

    @property
    def is_late(self) -> bool:
        return self.policy.is_late(self.student)

    @property
    def late_note(self) -> str:
        """The terms for late work, while they can still matter."""
        return "" if self.phase == "closed" else self.policy.late_terms(self.student)

    @property
    def phase(self) -> Phase:
        return self.policy.phase(self.student)

    @property
    def due(self) -> datetime | None:
        return self.policy.due(self.student)

    @property
    def allowed(self) -> int:
        return self.policy.attempts_for(self.student)

    @property
    def current(self) -> Attempt | None:
        return next((attempt for attempt in self.attempts if attempt.can_write), None)

    @property
    def done(self) -> list[Attempt]:
        return [attempt for attempt in self.attempts if attempt.is_done]

    @property
    def awaits_paper(self) -> bool:
        """Whether the student may make another attempt, whose paper is still being drawn."""
        return self.phase == "open" and not self.current and len(self.done) < self.allowed

    @property
    def so_far(self) -> VisibleMarks | None:
        """The marks of the attempt that counts, or of the one that would on what can be seen."""
        if self.counts or not self.marks:
            return self.marks.get(self.counts or 0)
        if self.policy.counts == "best":
            return max(self.marks.values(), key=lambda marks: marks.after_penalty)
        return self.marks.get(max(attempt.number for attempt in self.attempts if attempt.begun))

    @property
    def left(self) -> timedelta | None:
        return self.due - self.policy.now if self.due and self.phase == "open" and not self.is_late else None


def progress(loaded: LoadedExam, marks_db: MarksDb, student: str, open_work: OpenWork) -> HomeworkProgress:
    policy = load_policy(marks_db)
    attempts = attempts_of(marks_db, policy, student)
    late = late_penalties(marks_db, policy, student)
    marks: dict[int, VisibleMarks] = {}
    totals: dict[Total, int] = {}
    for attempt in (attempt for attempt in attempts if attempt.is_done):
        script = loaded.marks(marks_db, attempt.id).get(attempt.id)
        if script and (visible := visible_marks(open_work, loaded, policy, attempt, script)):
            marks[attempt.number], totals[Total.of(script)] = (
                replace(visible, late=late.get(attempt.id, Decimal(0))),
                attempt.number,
            )
    all_are_whole = len(marks) == sum(attempt.begun for attempt in attempts) and all(
        visible.whole for visible in marks.values()
    )
    counts = None
    if marks and all_are_whole:
        counted = counting_when_late(list(totals), policy, late).attempt
        counts = next(number for total, number in totals.items() if total.attempt == counted)
    return HomeworkProgress(
        policy, student, attempts, marks, counts, circumstances_by_id(marks_db).get(student, [])
    )
