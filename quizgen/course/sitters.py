"""Who sits each assessment, where that is not the whole class, as in a resit."""

from collections.abc import Collection

from quizgen.course.students import Student, students
from quizgen.errors import QuizgenError
from quizgen.files.database import Database, Tables
from quizgen.store.events import record

TABLES = Tables(
    "sitters",
    (
        """CREATE TABLE sitters (
            assessment TEXT NOT NULL, student TEXT NOT NULL, PRIMARY KEY (assessment, student))""",
        # Without this, erasing an assessment's only candidate would set it for the whole class.
        "CREATE TABLE for_some (assessment TEXT PRIMARY KEY)",
    ),
)


def sitters(database: Database, assessment: str) -> frozenset[str] | None:
    """Return the keys of the students who were chosen, or None if the whole class sits it."""
    run = database.using(TABLES).execute
    if not run("SELECT 1 FROM for_some WHERE assessment = ?", (assessment,)).fetchone():
        return None
    return frozenset(
        key for (key,) in database.rows("student", "FROM sitters WHERE assessment = ?", assessment)
    )


def sitting(database: Database, assessment: str) -> list[Student]:
    """Return the students in the class who sit an assessment."""
    chosen = sitters(database, assessment)
    return [student for student in students(database).values() if chosen is None or student.key in chosen]


def expect_somebody(database: Database, keys: Collection[str]) -> None:
    if not any(student.key in keys for student in students(database).values()):
        raise QuizgenError(
            "Nobody is chosen to sit it. Tick at least one student, or choose the whole class."
        )


def choose_sitters(
    database: Database, assessment: str, keys: Collection[str] | None, *, signed: bool = False
) -> None:
    """Set an assessment for these students alone or, with None, for the whole class and any who join it.

    If its marks are ``signed`` off, the change needs a reason.
    """
    with database.writing():
        if sitters(database, assessment) == (keys if keys is None else frozenset(keys)):
            return
        run = database.using(TABLES).execute
        for table in ("sitters", "for_some"):
            run(f"DELETE FROM {table} WHERE assessment = ?", (assessment,))
        if keys is not None:
            expect_somebody(database, keys)
            run("INSERT INTO for_some VALUES (?)", (assessment,))
            for key in set(keys):
                run("INSERT INTO sitters VALUES (?, ?)", (assessment, key))
        count = len(sitting(database, assessment))
        whom = "the whole class" if keys is None else f"{count:,} of the class"
        record(database, "assessment", item=assessment, new=f"set for {whom}", moves_marks=signed)
