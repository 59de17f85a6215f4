"""Which of a student's attempts at homework counts."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from quizgen.assessment.policy import Counts
from quizgen.marking.results import ScriptMarks


@dataclass(frozen=True, slots=True)
class Total:
    """One attempt's marks, without its items."""

    attempt: str
    """The attempt's label."""
    mark: float
    out_of: float
    unmarked: float
    """The most that a person's marking can still add."""
    holds: tuple[str, ...]
    """Why the mark may yet move, other than the items that wait for a person."""

    @classmethod
    def of(cls, script: ScriptMarks) -> "Total":
        return cls(script.candidate, script.total, script.max, script.unmarked, script.holds)

    @property
    def final(self) -> bool:
        return not (self.unmarked or self.holds)


def counting(attempts: Sequence[Total], counts: Counts) -> Total:
    """Return the attempt that counts, of one student's attempts in their order.

    The best is not final while a person could still lift another attempt above it.
    """
    if counts == "last" or len(attempts) == 1:
        return attempts[-1]

    def share(marks: float, attempt: Total) -> float:
        return round(marks / attempt.out_of, 9) if attempt.out_of else 0

    best = max(attempts, key=lambda attempt: share(attempt.mark, attempt))
    most = max(share(attempt.mark + attempt.unmarked, attempt) for attempt in attempts) * best.out_of
    holds = tuple(dict.fromkeys(hold for attempt in attempts for hold in attempt.holds))
    return replace(best, unmarked=max(0, round(most - best.mark, 4)), holds=holds)
