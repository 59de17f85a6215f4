"""The invigilator's list of who sits in a room."""

from collections.abc import Sequence
from dataclasses import replace

from quizgen.assessment.candidate import Candidate
from quizgen.assessment.exam import Exam
from quizgen.assessment.seating import Room
from quizgen.errors import listed, plural
from quizgen.question.blocks import Table
from quizgen.question.text import Text
from quizgen.render.documents import Document
from quizgen.render.fitting import Sheet
from quizgen.render.flow import Call, call, page_calls
from quizgen.render.markup import literal

_ROOM_TO_WRITE = "\u2003"
"""An em space, some of which keep an empty column wide enough for a pen."""


def attendance_document(exam: Exam, rooms: Sequence[Room]) -> Document:
    """Return a list for each room, in seat order. That of an anonymous exam has numbers, and no names."""
    parts = [[call("turn"), *_room_calls(exam, room)] for room in rooms]
    sheet = replace(Sheet.of(exam.paper.model_copy(update={"large_print": False})), margin=50)
    return Document(sheet, f"{exam.paper.title}: attendance list", parts, "Attendance list")


def _room_calls(exam: Exam, room: Room) -> list[Call]:
    seated = room.seated
    columns = {
        "Seat": [label.seat for label in seated],
        "Candidate": [label.id for label in seated],
        "Exam number": [label.exam_number for label in seated] if exam.paper.unnamed else [],
        "Name": [label.name for label in seated],
        "Arrangements": list(map(_arrangements, seated)),
    }
    columns = {heading: cells for heading, cells in columns.items() if any(cells)}
    unnamed = [entry.candidate.id for entry in room.papers if entry.candidate.unnamed]
    if unnamed:
        columns["Paper"] = [_ROOM_TO_WRITE * 5] * len(seated)
    # A signature beside an exam number would say whose it is.
    last, width = ("Present", 3) if exam.is_anonymous else ("Signature", 10)
    columns[last] = [_ROOM_TO_WRITE * width] * len(seated)
    rows = tuple(tuple(map(literal, row)) for row in zip(*columns.values(), strict=True))
    said = f"{plural(len(seated), 'candidate')} and {plural(len(room.papers), 'paper')}."
    if unnamed:
        which = listed(unnamed, None) if len(unnamed) < 13 else f"{len(unnamed):,} of them"
        said += f" Unnamed: {which}. Write the number of each one that is used beside its candidate."
    return [
        call("masthead", exam.paper.title, ": ".join(filter(None, ["Attendance list", room.name]))),
        call("prose", literal(said)),
        *page_calls([Table(tuple(map(Text, columns)), rows, Text(""))] if rows else []),
    ]


def _arrangements(label: Candidate) -> str:
    extra = f"{label.extra_time}% extra time" if label.extra_time else ""
    return ", ".join(filter(None, ["Large print" if label.large_print else "", extra]))
