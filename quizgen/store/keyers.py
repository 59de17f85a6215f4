"""Who keyed in which answer. A keyed answer replaces any other, so it moves a mark as a decision does."""

from collections.abc import Mapping

from quizgen.files.database import Tables
from quizgen.intake.answer import Answer
from quizgen.store.events import now
from quizgen.store.marks_db import MarksDb

_TABLES = Tables(
    "keyers", ("CREATE TABLE keyers (candidate TEXT, item TEXT, typed TEXT, made_by TEXT, time TEXT)",)
)


def key_in(
    marks_db: MarksDb, candidate: str, answers: Mapping[str, Answer], by: str, *, undoes: int | None = None
) -> None:
    rows = [(candidate, label, answer.typed, by, now()) for label, answer in answers.items()]
    with marks_db.writing():
        marks_db.put_answers(candidate, answers, "keyed", undoes=undoes)
        marks_db.using(_TABLES).executemany("INSERT INTO keyers VALUES (?, ?, ?, ?, ?)", rows)


def keyers(marks_db: MarksDb) -> dict[tuple[str, str], str]:
    """Return who keyed each answer that has not been taken back, by candidate and label."""
    rows = marks_db.using(_TABLES).execute(
        "SELECT candidate, item, typed, made_by FROM keyers ORDER BY rowid"
    )
    last = {(who, label): (typed, by) for who, label, typed, by in rows}
    return {place: by for place, (typed, by) in last.items() if typed}
