"""The record of each regrade: what it changed, whose marks it moved, and the exam as it was before.

``exam.json`` and ``marks.db`` cannot be saved in one step. So the new exam is first written beside the
earlier one, and the regrade is noted as begun. Moving that file into place is the one step that applies it.
Whoever then finds a begun regrade whose file has gone knows that it was applied, and records its event.
"""

import json
import shutil
from dataclasses import astuple, dataclass, field, replace
from pathlib import Path
from typing import Any, Literal

from quizgen.assessment import stored
from quizgen.assessment.amendments import Change
from quizgen.assessment.exam import Exam
from quizgen.errors import QuizgenError
from quizgen.files.atomic import write_whole
from quizgen.files.database import Tables
from quizgen.files.in_use import move
from quizgen.store.events import actor, now, reason_if_locked, record
from quizgen.store.folder import Folder
from quizgen.store.marks_db import MarksDb
from quizgen.store.register import Register
from quizgen.store.rescaling import store_rescaled

State = Literal["proposed", "outdated", "begun", "applied", "finished"]
"""A preview is ``proposed``, or ``outdated`` if it stands in for one that was confirmed too late. An
``applied`` regrade is ``finished`` once its cribs, key and list have been written."""

_PREVIEW = "state IN ('proposed', 'outdated')"
_MADE = "state IN ('applied', 'finished')"
_TABLES = Tables(
    "regrades",
    (
        """CREATE TABLE regrades (
            number INTEGER PRIMARY KEY, state TEXT NOT NULL, basis TEXT NOT NULL, changes TEXT NOT NULL,
            request TEXT NOT NULL, listing TEXT NOT NULL, reason TEXT NOT NULL, undoes INTEGER,
            made_by TEXT NOT NULL, time TEXT NOT NULL, event INTEGER)""",
        """CREATE TABLE regrade_totals (
            regrade INTEGER NOT NULL, candidate TEXT NOT NULL, old REAL, old_max REAL, old_final INTEGER,
            new REAL, new_max REAL, new_final INTEGER)""",
        """CREATE TABLE regrade_moves (
            regrade INTEGER NOT NULL, candidate TEXT NOT NULL, item TEXT, typed TEXT, old_verdict TEXT,
            old_marks REAL, new_verdict TEXT, new_marks REAL, why TEXT)""",
    ),
)


@dataclass(frozen=True, slots=True)
class Move:
    """One item whose marks change, or which starts or stops waiting for a person."""

    candidate: str
    item: str
    typed: str
    old_verdict: str
    old_marks: float
    new_verdict: str
    new_marks: float
    why: str


@dataclass(frozen=True, slots=True)
class Total:
    """One student's total, before and after."""

    candidate: str
    old: float
    old_max: float
    old_final: bool
    new: float
    new_max: float
    new_final: bool

    @property
    def moves(self) -> bool:
        return (self.old, self.old_max) != (self.new, self.new_max)


@dataclass(frozen=True, slots=True)
class Regrade:
    """A regrade that has been made, or a preview of one."""

    basis: str
    """A digest of the marks, questions and rules that the list was worked out from."""
    changes: tuple[Change, ...]
    totals: tuple[Total, ...] = ()
    """Those of everybody who has handed something in, whether or not they move."""
    moves: tuple[Move, ...] = ()
    request: dict[str, Any] = field(default_factory=dict)
    """For a preview: the options of the job that would apply it."""
    listing: str = ""
    """The name of the CSV file that lists its moves, if it has any."""
    reason: str = ""
    undoes: int | None = None
    """The number of the regrade that this one takes back."""
    state: State = "proposed"
    number: int = 0
    by: str = ""
    time: str = ""
    event: int | None = None

    @property
    def moved_totals(self) -> list[Total]:
        return [total for total in self.totals if total.moves]


def save_preview(marks_db: MarksDb, preview: Regrade | None) -> None:
    """Keep a preview in place of any other. With None, only forget that one."""
    with marks_db.writing():
        _delete(marks_db, _PREVIEW)
        if preview:
            _insert(marks_db, preview, preview.state)


def saved_preview(marks_db: MarksDb) -> Regrade | None:
    return next(iter(_select(marks_db, _PREVIEW)), None)


def regrades(marks_db: MarksDb, *, lists: bool = False) -> list[Regrade]:
    """Return those that were applied, the latest first. They have totals and moves only with ``lists``."""
    return _select(marks_db, _MADE, lists=lists)


def find_regrade(marks_db: MarksDb, number: int) -> Regrade | None:
    return next(iter(_select(marks_db, f"{_MADE} AND number = {number:d}")), None)


def next_to_undo(made: list[Regrade]) -> Regrade | None:
    """Return the latest regrade that is still in force and is not itself an undo."""
    undone = {regrade.undoes for regrade in made}
    return next(
        (regrade for regrade in made if regrade.undoes is None and regrade.number not in undone), None
    )


def exam_before(folder: Folder, number: int) -> Exam:
    """Return the exam as it was before a regrade."""
    if not (path := _earlier(folder, number)).is_file():
        raise QuizgenError(f"{path} is missing, so that regrade cannot be undone. Restore it from a backup.")
    return stored.loads(path.read_bytes(), str(path))


def begin(folder: Folder, marks_db: MarksDb, regrade: Regrade, exam: Exam) -> Regrade:
    """Write all that a regrade needs, which changes no mark, and number it. Hold the folder's lock."""
    with marks_db.writing():
        # Its event is recorded only after exam.json is replaced, which is too late to refuse.
        regrade = replace(regrade, reason=reason_if_locked(marks_db, regrade.reason) or regrade.reason)
        _delete(marks_db, "state = 'begun'")
        number = _insert(marks_db, regrade, "begun")
        write_whole(_earlier(folder, number), folder.exam_file.read_bytes(), private=True)
        write_whole(_staged(folder, number), stored.dumps(exam), private=True)
    return replace(regrade, number=number)


def apply(folder: Folder, marks_db: MarksDb, number: int, exam: Exam) -> None:
    """Put the exam of a begun regrade in place, and record that."""
    with marks_db.writing():
        shutil.copymode(folder.exam_file, _staged(folder, number))
        move(_staged(folder, number), folder.exam_file)
        Register(marks_db).list_papers(exam, folder.digest())
        settle(folder, marks_db, exam)


def settle(folder: Folder, marks_db: MarksDb, exam: Exam) -> None:
    """Record a regrade whose exam is in place, and rescale people's marks to it. A kill can leave one."""
    if unrecorded(folder, marks_db):
        with marks_db.writing():
            for regrade in unrecorded(folder, marks_db):
                _record(marks_db, regrade)
    store_rescaled(marks_db, exam)


def unrecorded(folder: Folder, marks_db: MarksDb) -> list[Regrade]:
    """Return any regrade that has been applied, and has no event yet."""
    begun = _select(marks_db, "state = 'begun'")
    return [regrade for regrade in begun if not _staged(folder, regrade.number).exists()]


def finish(marks_db: MarksDb, number: int) -> None:
    marks_db.using(_TABLES).execute("UPDATE regrades SET state = 'finished' WHERE number = ?", (number,))


def _record(marks_db: MarksDb, regrade: Regrade) -> None:
    undone = find_regrade(marks_db, regrade.undoes) if regrade.undoes else None
    said = {
        "regrade": regrade.number,
        "changes": regrade.changes,
        "totals": sum(total.old != total.new for total in regrade.totals),
        "marks": len(regrade.moves),
    }
    undoes = undone.event if undone else None
    event = record(marks_db, "regrade", new=said, reason=regrade.reason, by=regrade.by, undoes=undoes)
    change = "UPDATE regrades SET state = 'applied', event = ? WHERE number = ?"
    marks_db.connection.execute(change, (event, regrade.number))


def _earlier(folder: Folder, number: int) -> Path:
    return folder.path / "earlier" / f"exam-before-regrade-{number}.json"


def _staged(folder: Folder, number: int) -> Path:
    return folder.path / "earlier" / f".exam-after-regrade-{number}"


def _insert(marks_db: MarksDb, regrade: Regrade, state: State) -> int:
    connection = marks_db.using(_TABLES)
    packed = (json.dumps(value, ensure_ascii=False) for value in (regrade.changes, regrade.request))
    row = (state, regrade.basis, *packed, regrade.listing, regrade.reason, regrade.undoes, actor(), now())
    number = connection.execute(f"INSERT INTO regrades VALUES (NULL{', ?' * len(row)}, NULL)", row).lastrowid
    totals, moves = ([(number, *astuple(row)) for row in rows] for rows in (regrade.totals, regrade.moves))
    connection.executemany(f"INSERT INTO regrade_totals VALUES (?{', ?' * 7})", totals)
    connection.executemany(f"INSERT INTO regrade_moves VALUES (?{', ?' * 8})", moves)
    return int(number or 0)


def _delete(marks_db: MarksDb, where: str) -> None:
    run = marks_db.using(_TABLES).execute
    for table in ("regrade_totals", "regrade_moves"):
        run(f"DELETE FROM {table} WHERE regrade IN (SELECT number FROM regrades WHERE {where})")
    run(f"DELETE FROM regrades WHERE {where}")


def _select(marks_db: MarksDb, where: str, *, lists: bool = True) -> list[Regrade]:
    run = marks_db.using(_TABLES).execute

    def rows(table: str, number: int) -> list[list[Any]]:
        query = f"SELECT * FROM {table} WHERE regrade = ? ORDER BY rowid"
        return [row for _, *row in run(query, (number,))] if lists else []

    found = run(f"SELECT * FROM regrades WHERE {where} ORDER BY number DESC").fetchall()
    return [
        Regrade(
            basis,
            tuple(Change(*change) for change in json.loads(changes)),
            tuple(Total(*row) for row in rows("regrade_totals", number)),
            tuple(Move(*row) for row in rows("regrade_moves", number)),
            json.loads(request), listing, reason, undoes, state, number, by, time, event,
        )
        for number, state, basis, changes, request, listing, reason, undoes, by, time, event in found
    ]  # fmt: skip
