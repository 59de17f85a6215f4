"""One member of a class."""

import re
from dataclasses import dataclass, field, replace

from quizgen.files.tables.reading import bare

_PARTICIPANT = re.compile(
    r"(?:part[ie]cip|teilnehm|deelnem|uczestnik|delta[gk]|osallistuj|ucastnik|resztvev|katilimc|partaide"
    r"|участник|συμμετεχ)\D{0,12}?([0-9]*)"
)
"""What Moodle calls a student in an assignment's worksheet and downloads, and their number there."""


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
        """With whatever a later class list says of them."""
        name, email = newer.name or self.name, newer.email or self.email
        return replace(self, name=name, email=email, participant=newer.participant or self.participant)
