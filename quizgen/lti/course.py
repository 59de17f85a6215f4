"""What an LMS needs of a course."""

from collections.abc import Mapping, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass
from typing import Protocol

from quizgen.assessment.candidate import Candidate
from quizgen.files.database import Database


@dataclass(frozen=True, slots=True)
class Offer:
    """An assessment that a teacher can place in the LMS."""

    name: str
    title: str
    out_of: float


@dataclass(frozen=True, slots=True)
class Score:
    mark: float | None
    """It is None for work that is excused or deferred."""
    out_of: float
    held: bool = False
    """It is kept from the student for now. It does not go, but the same mark stays if it went before."""
    comment: str = ""
    submitted: float | None = None
    """When the work was handed in, in seconds since 1970. It is not known for a printed exam."""


class LinkedCourse(Protocol):
    def database(self) -> AbstractContextManager[Database]: ...

    def candidates(self) -> Sequence[Candidate]: ...

    def enrol(self, newcomers: Sequence[Candidate]) -> None: ...

    def offers(self) -> Sequence[Offer]: ...

    def final_scores(self, assessment: str) -> Mapping[str, Score]:
        """By candidate: the marks that are final, and that the lecturer has released."""
