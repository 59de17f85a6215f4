"""Where the papers go: the rooms, the order of the seats in each, and a share of the unnamed papers."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import cycle, islice

from quizgen.assessment.candidate import Candidate
from quizgen.assessment.exam import CandidatePaper, Exam

SPARE = "spare-"
"""How the name of a spare paper begins."""


@dataclass(frozen=True, slots=True)
class Room:
    name: str
    """It is empty for those whose room is not given."""
    seated: list[Candidate] = field(default_factory=list)
    """In the order of their seats."""
    papers: list[CandidatePaper] = field(default_factory=list)
    """In the order in which they are laid out, with the spares last."""


def is_spare(label: Candidate) -> bool:
    return label.paper.startswith(SPARE)


def in_natural_order(text: str) -> list[str]:
    """Return a key by which seat 9 comes before seat 10, and a seat that is not given comes last.

    >>> sorted(["B2", "", "a10", "A9"], key=in_natural_order)
    ['A9', 'a10', 'B2', '']
    """
    runs = re.findall(r"[0-9]+|[^\W\d_]+", text.casefold())
    return ["" if text else "last", *(run.zfill(20) if run.isdecimal() else run for run in runs)]


def rooms(exam: Exam, without_papers: Iterable[Candidate] = ()) -> list[Room]:
    """Return the rooms. Each gets an unnamed paper for everybody in it ``without_papers``, and spares."""
    entries = exam.students().values()
    named = [entry.candidate for entry in entries if not entry.candidate.unnamed]
    everybody = [*named, *without_papers]
    if exam.is_anonymous:
        everybody.sort(key=lambda label: label.id)
    found: dict[str, Room] = {}
    for label in sorted(everybody, key=lambda one: (in_natural_order(one.room), in_natural_order(one.seat))):
        found.setdefault(label.room.casefold(), Room(label.room)).seated.append(label)
    listed = list(found.values()) or [Room("")]
    unnamed = iter([entry for entry in entries if entry.candidate.unnamed])
    for room in listed:
        for label in room.seated:
            own = exam.entries.get(label.id)
            room.papers.extend([own] if own else islice(unnamed, 1))
    largest_first = sorted(listed, key=lambda room: -len(room.seated))
    for room, spare in zip(cycle(largest_first), unnamed, strict=False):
        room.papers.append(spare)
    return listed


def needs_attendance_list(exam: Exam) -> bool:
    """Say whether the invigilators need more than a pile of named papers."""
    return exam.paper.anonymous or any(entry.candidate.details() for entry in exam.entries.values())
