"""The examiner's own comments for the report: one on each question, and one on the whole paper."""

from collections.abc import Mapping

from quizgen.errors import QuizgenError
from quizgen.files.database import Tables
from quizgen.store.events import record
from quizgen.store.marks_db import MarksDb

WHOLE_PAPER = 0
"""It stands in place of a question's number."""
LONGEST = 5_000
"""Characters."""

_TABLES = Tables("comments", ("CREATE TABLE comments (question INTEGER PRIMARY KEY, text TEXT NOT NULL)",))


def load_comments(marks_db: MarksDb) -> dict[int, str]:
    """Return the comments, as plain text, by the question's number."""
    return dict(marks_db.using(_TABLES).execute("SELECT question, text FROM comments ORDER BY question"))


def save_comments(marks_db: MarksDb, comments: Mapping[int, str]) -> None:
    """Store all of these or none, and leave the other questions' alone. An empty comment removes one."""
    tidied = {question: tidy(text) for question, text in comments.items()}
    for question, text in tidied.items():
        if len(text) > LONGEST:
            raise QuizgenError(
                f"The comment on {subject(question)} has {len(text):,} characters. Cut it to {LONGEST:,}."
            )
    with marks_db.writing():
        stored, run = load_comments(marks_db), marks_db.using(_TABLES).execute
        for question, text in tidied.items():
            if text == (old := stored.get(question, "")):
                continue
            run("DELETE FROM comments WHERE question = ?", (question,))
            if text:
                run("INSERT INTO comments VALUES (?, ?)", (question, text))
            record(marks_db, "comment", item=str(question), old=old, new=text)


def tidy(text: str) -> str:
    """Return a comment as it is stored, whichever line ends it came with."""
    return "\n".join(text.encode(errors="replace").decode().splitlines()).strip()


def subject(question: int) -> str:
    return "the whole paper" if question == WHOLE_PAPER else f"question {question}"
