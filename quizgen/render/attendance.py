"""The invigilator's list of who sits in a room."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from quizgen.assessment.candidate import Candidate
from quizgen.assessment.exam import Exam
from quizgen.assessment.seating import Room
from quizgen.errors import listed, plural
from quizgen.render.documents import Document
from quizgen.render.fitting import Sheet
from quizgen.render.flow import Call, call
from quizgen.render.markup import literal

_MOST_BLANK_ROWS = 10


def attendance_document(exam: Exam, rooms: Sequence[Room]) -> Document:
    """Return a list for each room, in seat order. That of an anonymous exam has numbers, and no names."""
    parts = [[call("turn"), *_room_calls(exam, room)] for room in rooms]
    sheet = replace(Sheet.of(exam.paper.model_copy(update={"large_print": False})), margin=50)
    return Document(sheet, f"{exam.paper.title}: attendance list", parts, "Attendance list")


def _room_calls(exam: Exam, room: Room) -> list[Call]:
    seated = room.seated or [Candidate("")] * len(room.papers)
    shared = Counter(label.seat.casefold() for label in seated if label.seat)
    columns = {
        "Seat": [
            f"{label.seat} (twice)" if shared[label.seat.casefold()] > 1 else label.seat for label in seated
        ],
        "Candidate": [label.id for label in seated],
        "Name": [label.name for label in seated],
        "Arrangements": list(map(_arrangements, seated)),
    }
    columns = {heading: column for heading, column in columns.items() if any(column)}
    unnamed = [entry.candidate.id for entry in room.papers if entry.candidate.unnamed]
    # A signature beside an exam number would say whose it is.
    blank = ([] if room.seated else ["Candidate"]) + (["Paper"] if unnamed else [])
    blank.append("Present" if exam.is_anonymous else "Signature")
    columns |= dict.fromkeys(blank, [""] * len(seated))
    cells = [cell for row in zip(*columns.values(), strict=True) for cell in row]
    if room.seated:
        # A latecomer who takes a spare is written in.
        cells += [""] * len(columns) * min(len(room.papers) - len(seated), _MOST_BLANK_ROWS)
    counts = {"candidate": len(room.seated), "paper": len(room.papers)}
    said = " and ".join(plural(count, noun) for noun, count in counts.items() if count) + "."
    if unnamed:
        which = listed(unnamed, None) if len(unnamed) < 13 else f"{len(unnamed):,} of them"
        said += f" Unnamed: {which}. Write the number of each one that is used beside its candidate."
    return [
        call("masthead", exam.paper.title, ": ".join(filter(None, ["Attendance list", room.name]))),
        call("prose", literal(" · ".join(filter(None, [exam.paper.date, exam.paper.time_allowed, said])))),
        call("roll", len(columns), len(blank), *columns, *cells),
        call("signature", "Invigilator", "Signature", "Date"),
    ]


def _arrangements(label: Candidate) -> str:
    extra = f"{label.extra_time}% extra time" if label.extra_time else ""
    return ", ".join(filter(None, ["Large print" if label.large_print else "", extra]))
