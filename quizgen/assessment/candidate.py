"""One member of a class."""

import re
from dataclasses import dataclass, field, replace
from typing import Any

from quizgen.files.tables.reading import bare

_PARTICIPANT = re.compile(
    r"(?:part[ie]cip|teilnehm|deelnem|uczestnik|delta[gk]|osallistuj|ucastnik|resztvev|katilimc|partaide"
    r"|участник|συμμετεχ)\D{0,12}?([0-9]*)"
)
"""What Moodle calls a student in an assignment's worksheet and downloads, and their number there."""
_DETAILS = ("exam_number", "room", "seat", "large_print", "extra_time", "paper", "unnamed")


def participant_number(text: str) -> str:
    """The 4 of Moodle's "Participant 4", in any language; else nothing."""
    found = text[-1:].isdigit() and text[:6].isalpha() and _PARTICIPANT.fullmatch(bare(text))
    return found[1] if found else ""


@dataclass(frozen=True)
class Candidate:
    """One member of the class. The ID is text: 007 is not 7, and ab1 is not AB1."""

    id: str
    name: str = ""
    email: str = ""
    participant: str = ""
    """Their identifier in a Moodle assignment's grading worksheet, as written there: "Participant 4"."""
    key: str = field(default="", compare=False)
    """What stays the same when their ID is corrected. An exam gives one to whoever comes without."""
    exam_number: str = ""
    """What stands in place of their ID and name while marking is anonymous."""
    room: str = ""
    seat: str = ""
    large_print: bool = False
    extra_time: int = 0
    """In per cent of the time that is allowed."""
    paper: str = ""
    """The name that their paper was printed with, if it was not printed for them."""
    unnamed: bool = False
    """The paper is nobody's yet, and ``id`` is its own name."""

    @property
    def number(self) -> str:
        """What they write on an unnamed paper."""
        return self.exam_number or self.id

    @property
    def has_arrangements(self) -> bool:
        return self.large_print or bool(self.extra_time)

    @property
    def participant_number(self) -> str:
        """The number in the name of their folder in that assignment's zips, or nothing."""
        return participant_number(self.participant or self.id)

    @property
    def id_number(self) -> str:
        """The ID, unless an email address or a worksheet's identifier stands in for one."""
        return "" if self.id == self.email or participant_number(self.id) else self.id

    def described(self) -> str:
        """For a message: "007 (Ann Lee)"."""
        return f"{self.id} ({self.name})" if self.name else self.id

    def updated(self, newer: "Candidate") -> "Candidate":
        """Return the candidate with whatever a later class list says of them."""
        said = {name: value for name in ("name", "email", "participant") if (value := getattr(newer, name))}
        return replace(self, **said, **newer.details())

    def details(self) -> dict[str, Any]:
        """Return what is said of how and where they sit, as plain data. For most it is empty."""
        return {name: value for name in _DETAILS if (value := getattr(self, name))}

    def as_printed(self) -> tuple[object, ...]:
        """Return all that their paper shows of them."""
        return self.id, self.name, self.room, self.seat, self.large_print, self.extra_time

    def anonymised(self) -> "Candidate":
        """Return them as an anonymous exam knows them. With no exam number, the ID has to serve."""
        return replace(self, id=self.number, name="", email="", exam_number="")
