"""How a student stands with each part and each question, worked out from their counted tries.

A part climbs a ladder of longer and longer waits, as in Leitner's boxes. A mistake sends it to the foot.
"""

from collections.abc import Iterable
from dataclasses import dataclass, replace

from quizgen.practice.catalogue import parts_of
from quizgen.practice.tries import Try
from quizgen.question.template import Template

_HOUR = 3600
_WAITS = tuple(hours * _HOUR for hours in (0, 20, 68, 164, 500, 1436))
"""On each rung: none, then 1, 3, 7, 21 and 60 days, less four hours so that the time of day may vary."""
_CLEARED, _MASTERED, _KNOWN_AT_SIGHT = 1, 2, 3


@dataclass(frozen=True, slots=True)
class PartProgress:
    rung: int
    due: float
    """When it should next be met."""
    last: float
    """When it was last tried."""
    mistake: Try | None = None
    """The latest, even if it has been cleared."""
    mistakes: int = 0

    @property
    def is_open_mistake(self) -> bool:
        return self.rung < _CLEARED

    @property
    def is_mastered(self) -> bool:
        return self.rung >= _MASTERED


@dataclass(frozen=True, slots=True)
class QuestionProgress:
    """Counts of a question's parts."""

    parts: int = 0
    tried: int = 0
    mastered: int = 0
    mistakes: int = 0

    @property
    def is_mastered(self) -> bool:
        return 0 < self.parts == self.mastered and not self.mistakes


class Progress:
    def __init__(self, tries: Iterable[Try] = ()) -> None:
        self.tries: list[Try] = []
        """Those that count, from the earliest."""
        self.parts: dict[tuple[str, str], PartProgress] = {}
        """By the names of the template and the item."""
        self._questions: dict[str, set[str]] = {}
        for attempt in tries:
            self.add(attempt)

    def add(self, attempt: Try) -> None:
        if not attempt.counted:
            return
        self.tries.append(attempt)
        self._questions.setdefault(attempt.template, set()).add(attempt.item)
        if attempt.verdict != "self":
            key = attempt.template, attempt.item
            self.parts[key] = _after(self.parts.get(key), attempt)

    def of(self, template: Template) -> QuestionProgress:
        if not (tried := self._questions.get(template.name)):
            return QuestionProgress()
        results = {
            name for name, part in parts_of(template).items() if part.is_result and not part.is_verdict
        }
        met = {name: self.parts[key] for name in tried if (key := (template.name, name)) in self.parts}
        return QuestionProgress(
            parts=len(results),
            tried=len(tried),
            mastered=sum(part.is_mastered for name, part in met.items() if name in results),
            mistakes=sum(part.is_open_mistake for part in met.values()),
        )


def _after(before: PartProgress | None, attempt: Try) -> PartProgress:
    """Return a part's progress after one more counted try."""
    now = attempt.time
    if attempt.is_mistake:
        return PartProgress(0, now, now, attempt, 1 + (before.mistakes if before else 0))
    if before is None:
        rung = _CLEARED if attempt.hints else _KNOWN_AT_SIGHT
        return PartProgress(rung, now + _WAITS[rung], now)
    if before.is_open_mistake:
        rung = _CLEARED
    elif now < before.due:
        # To be right again so soon shows nothing about remembering it.
        return replace(before, last=now)
    elif attempt.hints:
        rung = before.rung
    else:
        rung = min(before.rung + 1, len(_WAITS) - 1)
    return replace(before, rung=rung, due=now + _WAITS[rung], last=now)
