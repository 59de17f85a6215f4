"""Keeping ``marks.db`` in step with the candidates' IDs in ``exam.json``.

``exam.json`` lists every renaming, and the ledger counts those that it has applied. So writing ``exam.json``
is the one step that makes a rename, and the ledger catches up if a command is killed just after it.
"""

from collections.abc import Mapping
from pathlib import Path

from quizgen.assessment.exam import Exam
from quizgen.errors import QuizgenError
from quizgen.files.atomic import write_whole
from quizgen.files.database import Database, Tables
from quizgen.store.folder import Folder

_TABLES = Tables("renames", ("CREATE TABLE renames (number INTEGER PRIMARY KEY)",))


def save_renamed(folder: Folder, marks_db: Database, exam: Exam) -> None:
    """Store an exam that has a new renaming, and move the ledger's rows with it."""
    with marks_db.writing():
        follow_renames(marks_db, exam)
        write_whole(_flag(folder), "")
        folder.save(exam)
    _flag(folder).unlink(missing_ok=True)


def finish_renaming(folder: Folder, marks_db: Database) -> None:
    """Do what a killed command left undone. The flag spares every other caller from reading the exam."""
    if _flag(folder).exists():
        with marks_db.writing():
            follow_renames(marks_db, folder.load())
            # A power cut now would leave a desk to catch up, which it always does.
            _flag(folder).unlink(missing_ok=True)


def follow_renames(marks_db: Database, exam: Exam) -> None:
    def applied() -> int:
        return int(marks_db.using(_TABLES).execute("SELECT count(*) FROM renames").fetchone()[0])

    if applied() == len(exam.renames):
        return
    with marks_db.writing():
        if (done := applied()) > len(exam.renames):
            raise QuizgenError(
                "marks.db has candidates renamed who are not renamed in exam.json, so that file is older. "
                "Restore both from the same backup."
            )
        for renaming in exam.renames[done:]:
            rename_rows(marks_db, renaming)
            marks_db.using(_TABLES).execute("INSERT INTO renames VALUES (NULL)")


def rename_rows(marks_db: Database, renaming: Mapping[str, str]) -> None:
    """In every table with a column ``candidate``, whoever owns it."""
    run = marks_db.connection.execute
    tables = run(
        "SELECT t.name FROM sqlite_master t, pragma_table_info(t.name) c "
        "WHERE t.type = 'table' AND c.name = 'candidate'"
    )
    # By way of names that no ID can have, so that two candidates can swap.
    steps = [(f"\n{old}", old) for old in renaming] + [(new, f"\n{old}") for old, new in renaming.items()]
    for (table,) in tables.fetchall():
        quoted = table.replace('"', '""')
        marks_db.connection.executemany(f'UPDATE "{quoted}" SET candidate = ? WHERE candidate = ?', steps)


def _flag(folder: Folder) -> Path:
    return folder.path / ".renaming"
