"""Where one student stands with one homework."""

from dataclasses import dataclass

from quizgen.assessment.exam import CandidatePaper, Exam
from quizgen.assessment.homework import Homework, attempt_id
from quizgen.store.marks_db import MarksDb
from quizgen.store.policy import Policy
from quizgen.store.work import OnlineWork, Receipt

_UNSET = Homework(attempts=1, verdicts="after the date")


def rules_of(exam: Exam) -> Homework:
    """Until the later attempts are drawn there is only the first, and nothing is shown of it."""
    return exam.homework or _UNSET


@dataclass(frozen=True, slots=True)
class Attempt:
    number: int
    entry: CandidatePaper
    receipt: Receipt | None
    begun: bool
    """An answer has been saved. An attempt that has only been looked at does not count."""
    can_write: bool

    @property
    def id(self) -> str:
        return self.entry.candidate.id

    @property
    def is_done(self) -> bool:
        """Submitted, or cut short by the due date."""
        return self.begun and not self.can_write


def attempts_of(marks_db: MarksDb, exam: Exam, policy: Policy, student: str) -> list[Attempt]:
    """Those that they may see. Each opens when the one before it is submitted."""
    is_open = policy.phase(student) == "open"
    attempts = []
    for number in range(1, rules_of(exam).attempts + 1):
        if (entry := exam.entries.get(attempt_id(student, number))) is None:
            break
        work = OnlineWork(marks_db, entry.candidate.id)
        receipt = work.receipt()
        attempt = Attempt(number, entry, receipt, bool(receipt or work.answers()), is_open and not receipt)
        if attempt.begun or attempt.can_write:
            attempts.append(attempt)
        if not receipt:
            break
    return attempts


def has_verdicts(attempt: Attempt, exam: Exam, policy: Policy) -> bool:
    """Whether its student may see how it was marked. Nothing that can still be changed has verdicts."""
    if policy.phase(exam.student_of(attempt.id)) == "closed":
        return True
    return attempt.receipt is not None and rules_of(exam).verdicts == "at once"
