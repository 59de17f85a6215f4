"""One student's attempts at one homework, with as much of their marks as they may see."""

from dataclasses import dataclass
from datetime import UTC, datetime, timedelta

from quizgen.assessment.homework import Homework
from quizgen.course.homework.attempts import Attempt, attempts_of, has_verdicts, rules_of
from quizgen.course.homework.shown import Shown, shown
from quizgen.marking.attempts import counting
from quizgen.store.marks_db import MarksDb
from quizgen.store.policy import Phase, Policy, load_policy
from quizgen.web.course.homework.secrecy import Secrecy
from quizgen.web.served_exam import LoadedExam


@dataclass(frozen=True, slots=True)
class Progress:
    rules: Homework
    policy: Policy
    phase: Phase
    due: datetime | None
    attempts: list[Attempt]
    marks: dict[int, Shown]
    """By number, for the attempts that have verdicts."""
    counts: int | None
    """The attempt that counts, once that gives nothing away."""

    @property
    def current(self) -> Attempt | None:
        return next((each for each in self.attempts if each.can_write), None)

    @property
    def done(self) -> list[Attempt]:
        return [each for each in self.attempts if each.is_done]

    @property
    def so_far(self) -> Shown | None:
        """The marks of the attempt that counts, or of the one that would on what can be seen."""
        if self.counts or not self.marks:
            return self.marks.get(self.counts or 0)
        if self.rules.counts == "best":
            return max(self.marks.values(), key=lambda each: each.total)
        return self.marks.get(max(each.number for each in self.attempts if each.begun))

    @property
    def left(self) -> timedelta | None:
        return self.due - datetime.now(UTC) if self.due and self.phase == "open" else None


def progress(loaded: LoadedExam, marks_db: MarksDb, student: str, secrecy: Secrecy) -> Progress:
    exam, policy = loaded.exam, load_policy(marks_db)
    attempts = attempts_of(marks_db, exam, policy, student)
    judged = {each.id: each for each in attempts if each.begun and has_verdicts(each, exam, policy)}
    scripts = {who: script for name in judged for who, script in loaded.marks(marks_db, name).items()}
    marks = {
        judged[who].number: shown(judged[who].entry, script, exam.paper.choose, secrecy.veil)
        for who, script in scripts.items()
    }
    plain = (
        marks and len(marks) == sum(each.begun for each in attempts) and all(m.whole for m in marks.values())
    )
    counts = judged[counting(exam, scripts.values())[student].candidate].number if plain else None
    phase, due = policy.phase(student), policy.deadline(student)
    return Progress(rules_of(exam), policy, phase, due, attempts, marks, counts)
