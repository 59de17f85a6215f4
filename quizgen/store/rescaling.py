"""Keeping a person's marks in proportion when a regrade changes what an item is worth.

The exam and ``marks.db`` cannot be saved in one step. So the old worth is first noted beside each decision,
which changes nothing; whoever next opens the exam rescales any decision whose item is now worth more or less.
"""

from dataclasses import replace

from quizgen.assessment.exam import Exam
from quizgen.items.mark_step import award
from quizgen.marking.scripts import Decision
from quizgen.store.marks_db import MarksDb

Rescaled = dict[tuple[str, str], Decision]
"""By candidate and item label."""

_IN_FORCE = "marks IS NOT NULL AND id IN (SELECT max(id) FROM decisions GROUP BY candidate, item)"


def note_worth(marks_db: MarksDb, old: Exam, new: Exam) -> None:
    """Record what people's marks were out of, where that is about to change."""
    query = f"SELECT id, candidate, item FROM decisions WHERE out_of IS NULL AND {_IN_FORCE}"
    with marks_db.writing():
        for row, who, label in marks_db.connection.execute(query).fetchall():
            if (worth := _worth(old, who, label)) and worth != _worth(new, who, label):
                marks_db.connection.execute("UPDATE decisions SET out_of = ? WHERE id = ?", (worth, row))


def rescaled(marks_db: MarksDb, exam: Exam) -> Rescaled:
    """Each decision that was out of other marks than the exam's, as it should now stand."""
    query = f"SELECT id, candidate, item, marks, out_of FROM decisions WHERE out_of > 0 AND {_IN_FORCE}"
    found = {}
    for row, who, label, marks, out_of in marks_db.connection.execute(query).fetchall():
        # A dropped item is worth nothing, and its marks wait for it to be restored.
        if not (worth := _worth(exam, who, label)) or worth == out_of:
            continue
        decision = marks_db.decisions(who)[who][label]
        marks, out_of, reason = _as_first_given(marks_db, row, who, label) or (marks, out_of, decision.reason)
        if worth == out_of:
            found[who, label] = replace(decision, marks=marks, reason=reason)
        elif marks:
            given = award(worth, marks / out_of, exam.paper.mark_step or 0)
            found[who, label] = replace(decision, marks=given, reason=_explained(marks, out_of, reason))
    return found


def _as_first_given(marks_db: MarksDb, row: int, who: str, label: str) -> tuple[float, float, str] | None:
    """Return the marks, worth and reason that a decision was rescaled from, so that no rounding adds up."""
    query = """SELECT id, marks, out_of, reason FROM decisions
        WHERE candidate = ? AND item = ? AND id <= ? ORDER BY id DESC"""
    (*_, reason), *earlier = marks_db.connection.execute(query, (who, label, row)).fetchall()
    for _, marks, out_of, first_reason in earlier:
        if marks and out_of and reason == _explained(marks, out_of, first_reason):
            return marks, out_of, first_reason
    return None


def _explained(marks: float, out_of: float, reason: str) -> str:
    return f"{reason} (A marker's {marks:g} of {out_of:g}, rescaled.)".strip()


def store_rescaled(marks_db: MarksDb, exam: Exam) -> None:
    if decisions := rescaled(marks_db, exam):
        with marks_db.writing():
            for (who, label), decision in decisions.items():
                marks_db.decide(who, label, decision)


def _worth(exam: Exam, who: str, label: str) -> float:
    entry = exam.entries.get(who, exam.withdrawn.get(who))
    return next((item.marks for item in entry.items() if item.label == label), 0) if entry else 0
