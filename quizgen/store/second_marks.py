"""Second marking: the scripts that were drawn, and each item's first, second and agreed marks.

A second mark never counts by itself. Only an agreed mark does, through an ordinary decision.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

from quizgen.analysis.sample import Why
from quizgen.files.database import Tables
from quizgen.store import register
from quizgen.store.events import actor, record
from quizgen.store.marks_db import MarksDb

Stage = Literal["marking", "differs", "settled"]
_TABLES = Tables(
    "second marking",
    (
        # The totals are set when the marks are handed in.
        """CREATE TABLE sampled (
            candidate TEXT PRIMARY KEY, marker TEXT NOT NULL, why TEXT NOT NULL,
            written_only INTEGER NOT NULL, first_total REAL, second_total REAL, agreed_total REAL)""",
        """CREATE TABLE second_marks (
            candidate TEXT NOT NULL, item TEXT NOT NULL, second REAL NOT NULL, note TEXT NOT NULL,
            first REAL, agreed REAL, agreed_by TEXT NOT NULL DEFAULT '', reason TEXT NOT NULL DEFAULT '',
            PRIMARY KEY (candidate, item))""",
    ),
)
_PRESENT = "JOIN attempts a USING (candidate) JOIN candidates c USING (key) WHERE NOT c.withdrawn"


@dataclass(frozen=True, slots=True)
class SecondMark:
    second: float
    note: str = ""
    """From the second marker to the lecturer."""
    first: float | None = None
    """The mark that stood when the second was handed in."""
    agreed: float | None = None
    agreed_by: str = ""
    reason: str = ""

    @property
    def differs(self) -> bool:
        return self.first is not None and abs(self.first - self.second) > 0.005


@dataclass(frozen=True, slots=True)
class Sampled:
    """One script that was drawn."""

    candidate: str
    marker: str
    why: Why
    written_only: bool
    first_total: float | None
    second_total: float | None
    agreed_total: float | None
    """The script's total once the marks that have been agreed so far were given."""
    marks: Mapping[str, SecondMark]
    """By label."""

    @property
    def differences(self) -> dict[str, SecondMark]:
        return {label: mark for label, mark in self.marks.items() if mark.differs}

    @property
    def stage(self) -> Stage:
        if self.first_total is None:
            return "marking"
        return "differs" if any(mark.agreed is None for mark in self.differences.values()) else "settled"


def sample(marks_db: MarksDb) -> dict[str, Sampled]:
    """Return the scripts that have been drawn, by candidate. A withdrawn candidate's is left out."""
    marks_db.using(register.TABLES)
    run = marks_db.using(_TABLES).execute
    marks: dict[str, dict[str, SecondMark]] = {}
    for who, label, *values in run("SELECT * FROM second_marks ORDER BY rowid"):
        marks.setdefault(who, {})[label] = SecondMark(*values)
    return {
        who: Sampled(who, marker, why, bool(written_only), first, second, agreed, marks.get(who, {}))
        for who, marker, why, written_only, first, second, agreed in run(
            f"SELECT s.* FROM sampled s {_PRESENT}"
        )
    }


def unsettled(marks_db: MarksDb) -> list[str]:
    """Return the drawn scripts that are still to be second marked, or whose marks are still to be agreed."""
    return [who for who, script in sample(marks_db).items() if script.stage != "settled"]


def is_blind(marks_db: MarksDb, marker: str) -> bool:
    """Say whether a marker has second marks still to hand in, and so may see no first mark."""
    marks_db.using(register.TABLES)
    query = f"SELECT 1 FROM sampled s {_PRESENT} AND marker = ? AND first_total IS NULL"
    return bool(marks_db.using(_TABLES).execute(query, (marker,)).fetchone())


def add_to_sample(marks_db: MarksDb, drawn: Mapping[str, Why], marker: str, *, written_only: bool) -> None:
    with marks_db.writing():
        for who, why in drawn.items():
            insert = "INSERT INTO sampled VALUES (?, ?, ?, ?, NULL, NULL, NULL)"
            marks_db.using(_TABLES).execute(insert, (who, marker, why, written_only))
            _record(marks_db, who, "drawn", marker=marker)


def cancel(marks_db: MarksDb, script: Sampled) -> None:
    """Take a script out of the sample, with the second marks that were saved for it."""
    with marks_db.writing():
        for table in ("sampled", "second_marks"):
            marks_db.using(_TABLES).execute(f"DELETE FROM {table} WHERE candidate = ?", (script.candidate,))
        _record(marks_db, script.candidate, "cancelled", marker=script.marker)


def save_second_marks(marks_db: MarksDb, candidate: str, marks: Mapping[str, SecondMark]) -> None:
    """Replace a script's second marks, which have not been handed in."""
    with marks_db.writing():
        run = marks_db.using(_TABLES).execute
        run("DELETE FROM second_marks WHERE candidate = ?", (candidate,))
        for label, mark in marks.items():
            insert = "INSERT INTO second_marks (candidate, item, second, note) VALUES (?, ?, ?, ?)"
            run(insert, (candidate, label, mark.second, mark.note))


def hand_in(
    marks_db: MarksDb, candidate: str, first: Mapping[str, float], totals: tuple[float, float]
) -> None:
    """Fix a script's second marks, beside the ``first`` ones as they now stand, and both totals."""
    with marks_db.writing():
        run = marks_db.using(_TABLES).execute
        for label, marks in first.items():
            run(
                "UPDATE second_marks SET first = ? WHERE candidate = ? AND item = ?",
                (marks, candidate, label),
            )
        run("UPDATE sampled SET first_total = ?, second_total = ? WHERE candidate = ?", (*totals, candidate))
        set_agreed_total(marks_db, candidate, totals[0])
        _record(marks_db, candidate, "handed in", differences=len(sample(marks_db)[candidate].differences))


def record_agreement(marks_db: MarksDb, script: Sampled, label: str, agreed: float, reason: str) -> None:
    mark = script.marks[label]
    with marks_db.writing():
        change = (
            "UPDATE second_marks SET agreed = ?, agreed_by = ?, reason = ? WHERE candidate = ? AND item = ?"
        )
        marks_db.using(_TABLES).execute(change, (agreed, actor(), reason, script.candidate, label))
        new = {"step": "agreed", "first": mark.first, "second": mark.second, "agreed": agreed}
        record(marks_db, "second marking", candidate=script.candidate, item=label, new=new, reason=reason)


def set_agreed_total(marks_db: MarksDb, candidate: str, total: float) -> None:
    marks_db.using(_TABLES).execute(
        "UPDATE sampled SET agreed_total = ? WHERE candidate = ?", (total, candidate)
    )


def _record(marks_db: MarksDb, candidate: str, step: str, **values: object) -> None:
    record(marks_db, "second marking", candidate=candidate, new={"step": step, **values})
