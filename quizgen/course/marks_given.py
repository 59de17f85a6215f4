"""Each mark that a person had a hand in, and who that was."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from quizgen.files.tables.spreadsheets import Cell, write_table
from quizgen.marking.results import ItemMark, ScriptMarks
from quizgen.scanning.records import ScanRecords
from quizgen.store.keyers import keyers
from quizgen.store.marks_db import MarksDb


@dataclass(frozen=True, slots=True)
class Given:
    candidate: str
    mark: ItemMark
    marked_by: str
    """Who gave the marks, or said how a doubtful answer reads."""
    entered_by: str
    """Who keyed the answer in, or checked its scan."""


def marks_given(marks_db: MarksDb, marks: Mapping[str, ScriptMarks]) -> list[Given]:
    entered = ScanRecords(marks_db).checkers() | keyers(marks_db)
    decided = {
        (who, label): decision.by or "Not recorded"
        for who, each in marks_db.decisions().items()
        for label, decision in each.items()
    }
    return [
        Given(who, mark, decided.get(place, ""), entered.get(place, ""))
        for who, script in marks.items()
        for mark in script.items
        if (place := (who, mark.item)) in decided or place in entered
    ]


def write_given(path: Path, given: Iterable[Given]) -> None:
    header = ("candidate", "item", "marks", "max", "marked by", "entered by", "reason")

    def row(each: Given) -> list[Cell]:
        mark = each.mark
        marks = None if mark.pending else mark.marks
        return [each.candidate, mark.item, marks, mark.max, each.marked_by, each.entered_by, mark.reason]

    write_table(path, header, map(row, given))


def by_marker(given: Sequence[Given]) -> dict[str, tuple[int, int]]:
    """How many answers each person has marked, and how many entered."""
    counts: dict[str, list[int]] = defaultdict(lambda: [0, 0])
    for row in given:
        counts[row.marked_by][0] += 1
        counts[row.entered_by][1] += 1
    return {name: (marked, entered) for name, (marked, entered) in sorted(counts.items()) if name}
