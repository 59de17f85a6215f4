"""Students' circumstances, by their permanent keys.

An assessment's are in its ``marks.db``, so that its results need nothing else. ``course.db`` has those about
the course's mark, and about its columns of marks made elsewhere.
"""

from decimal import Decimal

from quizgen.assessment.adjustments import Circumstance, CircumstanceKind
from quizgen.files.database import Database, Tables

_TABLES = Tables(
    "circumstances",
    (
        # `about` names a column of marks made elsewhere. It is empty for the assessment or course itself.
        """CREATE TABLE circumstances (
            student TEXT NOT NULL, about TEXT NOT NULL, kind TEXT NOT NULL, amount TEXT NOT NULL,
            reason TEXT NOT NULL, PRIMARY KEY (student, about, kind))""",
    ),
)


def load_circumstances(database: Database, about: str = "") -> dict[str, list[Circumstance]]:
    """Return the circumstances by student's key."""
    found: dict[str, list[Circumstance]] = {}
    if _has_any(database):
        query = "SELECT student, kind, amount, reason FROM circumstances WHERE about = ? ORDER BY rowid"
        for student, kind, amount, reason in database.using(_TABLES).execute(query, (about,)):
            found.setdefault(student, []).append(Circumstance(kind, reason, Decimal(amount)))
    return found


def put_circumstance(database: Database, student: str, circumstance: Circumstance, about: str) -> bool:
    """Store a circumstance in place of any that it replaces, and say whether that is a change."""
    if circumstance in (held := load_circumstances(database, about).get(student, ())):
        return False
    for replaced in filter(circumstance.replaces, held):
        lift_circumstance(database, student, replaced.kind, about)
    row = (student, about, circumstance.kind, str(circumstance.amount), circumstance.reason)
    database.using(_TABLES).execute("INSERT INTO circumstances VALUES (?, ?, ?, ?, ?)", row)
    return True


def lift_circumstance(
    database: Database, student: str, kind: CircumstanceKind, about: str
) -> Circumstance | None:
    """Take a circumstance away, and return it if the student had it."""
    held = load_circumstances(database, about).get(student, ())
    remove = "DELETE FROM circumstances WHERE student = ? AND about = ? AND kind = ?"
    database.using(_TABLES).execute(remove, (student, about, kind))
    return next((found for found in held if found.kind == kind), None)


def _has_any(database: Database) -> bool:
    """Say whether the table exists, so that reading results never has to make it."""
    query = "SELECT 1 FROM sqlite_master WHERE name = 'circumstances'"
    return bool(database.connection.execute(query).fetchone())
