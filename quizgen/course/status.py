"""Where an assessment stands, in the same terms for an exam and for homework."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from statistics import fmean


@dataclass(frozen=True, slots=True)
class Result:
    """One student's. A student who has handed nothing in has none, which is not a mark of zero."""

    mark: float
    out_of: float
    final: bool
    """Nothing is left that could move it."""
    seen: bool
    """The student is allowed to see it."""


@dataclass(frozen=True, slots=True)
class SlipMade:
    candidate: str
    question: str
    """The template's title."""
    feedback: str
    """In Markdown."""
    time: datetime


@dataclass(frozen=True, slots=True)
class Step:
    """What the lecturer should do next."""

    words: str
    """For a button: "Set the due date"."""
    endpoint: str
    """The page for it, which takes ``assessment=``."""


@dataclass(frozen=True, slots=True)
class AssessmentStatus:
    summary: str
    """One sentence: "Open until Tue 14 May 2030, 09:00 UTC."."""
    step: Step | None = None
    out_of: float = 0
    results: Mapping[str, Result] = field(default_factory=dict)
    slips: Sequence[SlipMade] = ()
    displaced: Sequence[str] = ()
    """Students whose answers a later spreadsheet left out. They may have no result, yet are not absent."""
    unreadable: bool = False
    """Its folder cannot be read, so its results are unknown. The summary says why."""

    def mean(self, people: Collection[str]) -> float | None:
        """Of those among ``people`` who have handed something in."""
        marks = [each.mark for who, each in self.results.items() if who in people]
        return round(fmean(marks), 1) if marks else None
