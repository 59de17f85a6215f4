"""Students' circumstances, by their permanent keys. Each change is an event.

An assessment's are in its ``marks.db``, so that its results need nothing else. ``course.db`` has those about
the course's mark, and about its columns of marks made elsewhere.
"""

from decimal import Decimal

from quizgen.assessment.adjustments import Circumstance, CircumstanceKind
from quizgen.files.database import Database, Tables
from quizgen.store.events import record

_TABLES = Tables(
    "circumstances",
    (
        # `about` names a column of marks made elsewhere. It is empty for the assessment or course itself.
        """CREATE TABLE circumstances (
            student TEXT NOT NULL, about TEXT NOT NULL, kind TEXT NOT NULL, amount TEXT NOT NULL,
            reason TEXT NOT NULL, PRIMARY KEY (student, about, kind))""",
    ),
)
_DELETE = "DELETE FROM circumstances WHERE student = ? AND about = ? AND kind = ?"


def load_circumstances(database: Database, about: str = "") -> dict[str, list[Circumstance]]:
    """Return the circumstances by student's key."""
    found: dict[str, list[Circumstance]] = {}
    if _has_any(database):
        query = "SELECT student, kind, amount, reason FROM circumstances WHERE about = ? ORDER BY rowid"
        for student, kind, amount, reason in database.using(_TABLES).execute(query, (about,)):
            found.setdefault(student, []).append(Circumstance(kind, reason, Decimal(amount)))
    return found


def put_circumstance(
    database: Database, student: str, candidate: str, circumstance: Circumstance, about: str = ""
) -> None:
    """Store a circumstance in place of any that it replaces.

    ``student`` is the permanent key, and ``candidate`` the ID under which the history lists the change.
    """
    kind, amount = circumstance.kind, str(circumstance.amount)
    with database.writing():
        if circumstance in (held := load_circumstances(database, about).get(student, ())):
            return
        run = database.using(_TABLES).execute
        for replaced in filter(circumstance.replaces, held):
            run(_DELETE, (student, about, replaced.kind))
        run(
            "INSERT INTO circumstances VALUES (?, ?, ?, ?, ?)",
            (student, about, kind, amount, circumstance.reason),
        )
        new = {"kind": kind, "amount": amount}
        record(database, "circumstance", candidate=candidate, item=about, new=new, reason=circumstance.reason)


def lift_circumstance(
    database: Database, student: str, candidate: str, kind: CircumstanceKind, about: str = ""
) -> None:
    """Take a circumstance away, if the student has it."""
    with database.writing():
        for found in load_circumstances(database, about).get(student, ()):
            if found.kind == kind:
                database.connection.execute(_DELETE, (student, about, kind))
                old = {"kind": kind, "amount": str(found.amount)}
                record(database, "circumstance", candidate=candidate, item=about, old=old)


def held_about(database: Database, student: str) -> list[dict[str, str]]:
    """Return one student's circumstances as plain data."""
    columns = ("about", "kind", "amount", "reason")
    query = f"SELECT {', '.join(columns)} FROM circumstances WHERE student = ?"
    return [
        dict(zip(columns, row, strict=True)) for row in database.using(_TABLES).execute(query, (student,))
    ]


def _has_any(database: Database) -> bool:
    """Say whether the table exists, so that reading results never has to make it."""
    query = "SELECT 1 FROM sqlite_master WHERE name = 'circumstances'"
    return bool(database.connection.execute(query).fetchone())
