"""A mock paper: several questions against the clock, with nothing checked until the end."""

import re
import time
from collections.abc import Mapping
from typing import Annotated, Literal

from pydantic import BaseModel, Field

from quizgen import limits
from quizgen.assessment.assemble import assemble
from quizgen.assessment.candidate import Candidate
from quizgen.assessment.paper import Paper, Slot, read_paper
from quizgen.practice.exercise import Exercise
from quizgen.question.loading.bank import Bank

MOST_MINUTES = 600
_MINUTES_A_QUESTION = 30


class Mock(BaseModel, frozen=True, allow_inf_nan=False):
    format: Literal[1] = 1
    paper: str = ""
    """A bundled paper's name. With none, the paper is made of ``questions``."""
    questions: Annotated[tuple[str, ...], Field(max_length=limits.QUESTIONS)] = ()
    open: bool = False
    seed: int
    minutes: Annotated[int, Field(ge=1, le=MOST_MINUTES)]
    started: float
    finished: float | None = None
    typed: Mapping[str, str] = {}
    """By item label."""
    points: Mapping[str, tuple[int, ...]] = {}
    """The rubric points that the student gave themselves, by item label."""
    score: tuple[float, float] | None = None
    """Its marks, and what they were out of, when they were last worked out."""

    @property
    def seconds_left(self) -> float:
        return self.started + 60 * self.minutes - (self.finished or time.time())

    def is_in(self, bank: Bank) -> bool:
        """Whether its questions are still on offer."""
        if self.paper:
            return self.paper in bank.papers
        return bool(self.questions) and all(name in bank.templates for name in self.questions)

    def drawn(self, bank: Bank) -> tuple[Paper, list[Exercise]]:
        paper = mock_paper(bank, self.paper, self.questions)
        paper = paper.model_copy(update={"style": "open" if self.open else "steps"})
        # No candidate has this ID, so no seed gives a real exam's numbers.
        (entry,) = assemble(paper.model_copy(update={"same_paper": False}), bank, str(self.seed), [_NOBODY])
        return paper, [Exercise(bank.template(variant.template), variant) for variant in entry.questions]


_NOBODY = Candidate("\nmock")


def mock_paper(bank: Bank, name: str, questions: tuple[str, ...] = ()) -> Paper:
    if name:
        return read_paper(bank.papers[name])
    return Paper(title="Mixed questions", question=[Slot(template=question) for question in questions])


def usual_minutes(paper: Paper) -> int:
    """The time that the paper allows, if it gives that plainly."""
    if found := re.fullmatch(r"([1-9][0-9]{0,2}) (hour|minute)s?", paper.time_allowed):
        minutes = int(found[1]) * (60 if found[2] == "hour" else 1)
    else:
        minutes = _MINUTES_A_QUESTION * paper.questions_required()
    return min(minutes, MOST_MINUTES)
