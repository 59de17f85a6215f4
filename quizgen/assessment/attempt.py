"""An attempt: one student's sitting of one paper.

An exam gives each student one attempt, and homework up to ten. Commands, files and addresses know an attempt
by its label, which is the student's ID for the first and ``ID#2``, ``ID#3`` and so on for the rest. Labels
are made and parsed here alone.
"""

import re
from dataclasses import dataclass
from datetime import datetime

from quizgen.errors import QuizgenError

MOST_ATTEMPTS = 10
_LATER = re.compile(r"(.+)#([2-9]|10)").fullmatch


@dataclass(frozen=True, slots=True)
class Receipt:
    code: str
    time: datetime


@dataclass(frozen=True, slots=True)
class Attempt:
    student: str
    """The student's ID."""
    number: int
    started: datetime | None
    """When their clock was started, if the exam has a duration."""
    receipt: Receipt | None
    """It is given when the attempt is submitted."""
    begun: bool
    """An answer has been saved online. An attempt that has only been looked at does not count."""
    can_write: bool

    @property
    def id(self) -> str:
        """The label, under which the exam holds this attempt's paper and answers."""
        return attempt_id(self.student, self.number)

    @property
    def is_done(self) -> bool:
        """Whether the attempt was submitted, or cut short by the deadline."""
        return self.begun and not self.can_write


def attempt_id(student: str, number: int) -> str:
    """Return an attempt's label.

    >>> attempt_id("ab123", 1), attempt_id("ab123", 2)
    ('ab123', 'ab123#2')
    """
    return student if number == 1 else f"{student}#{number}"


def parse_attempt_id(label: str) -> tuple[str, int]:
    """Return the student's ID and the attempt's number.

    >>> parse_attempt_id("ab123#2"), parse_attempt_id("ab123#0")
    (('ab123', 2), ('ab123#0', 1))
    """
    return (found[1], int(found[2])) if (found := _LATER(label)) else (label, 1)


def expect_plain_id(student: str) -> None:
    owner, number = parse_attempt_id(student)
    if number > 1:
        raise QuizgenError(
            f"In homework, '{student}' names a later attempt by {owner}, so it cannot stand for a "
            "student. Use an ID that does not end in # and a number."
        )
