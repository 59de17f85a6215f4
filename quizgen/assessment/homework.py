"""What makes an exam folder homework, and how its attempts are named."""

import re
from dataclasses import dataclass
from typing import Annotated, Literal

from pydantic import Field

from quizgen.errors import QuizgenError

MOST_ATTEMPTS = 10
_LATER = re.compile(r"(.+)#(?:[2-9]|10)").fullmatch


@dataclass(frozen=True, slots=True)
class Homework:
    attempts: Annotated[int, Field(ge=1, le=MOST_ATTEMPTS)] = 3
    counts: Literal["best", "last"] = "best"
    verdicts: Literal["at once", "after the date"] = "at once"


def attempt_id(student: str, number: int) -> str:
    """
    >>> attempt_id("ab123", 1), attempt_id("ab123", 2)
    ('ab123', 'ab123#2')
    """
    return student if number == 1 else f"{student}#{number}"


def owner(attempt: str) -> str:
    return found[1] if (found := _LATER(attempt)) else attempt


def expect_plain_id(student: str) -> None:
    if owner(student) != student:
        raise QuizgenError(
            f"In homework, '{student}' names a later attempt by {owner(student)}, so it cannot stand for a "
            "student. Use an ID that does not end in # and a number."
        )
