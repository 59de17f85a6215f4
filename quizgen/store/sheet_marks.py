"""Storing the marks that a marker typed beside written parts in a spreadsheet of answers."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace

from quizgen.assessment.exam import Exam
from quizgen.errors import QuizgenError, plural
from quizgen.intake.answer import Answer
from quizgen.intake.gathering import SheetMark
from quizgen.marking.decisions import checked_marks, find_item
from quizgen.marking.scripts import Decision
from quizgen.store.marks_db import MarksDb

_BY = "the answer sheet"


def store_sheet_marks(marks_db: MarksDb, exam: Exam, typed: Iterable[SheetMark]) -> list[str]:
    """Store each mark as a decision, and return the notices. Call it once the sheet's answers are stored.

    A later sheet corrects an earlier one. It never replaces a decision that was made in another way.
    """
    given: dict[tuple[str, str], list[SheetMark]] = defaultdict(list)
    for mark in typed:
        given[mark.candidate, mark.label].append(mark)
    notices, stored = [], 0
    for entries in given.values():
        try:
            stored += _store(marks_db, exam, entries)
        except QuizgenError as error:
            notices.append(f"{entries[-1].place}: {error} This mark was not stored.")
    if stored:
        notices.append(
            f"Stored {plural(stored, 'mark')} for written parts from the sheet's columns for marks."
        )
    return notices


def _store(marks_db: MarksDb, exam: Exam, entries: list[SheetMark]) -> bool:
    """Store what the entries give to one item of one script, and say whether that changed anything."""
    who = entries[0].candidate
    item = find_item(exam.entries[who], entries[0].label)
    if item.automatic:
        raise QuizgenError(f"{item.label} is not a written part, so its mark is changed on the marking page.")
    marks, *others = {checked_marks(entry.typed, item) for entry in entries}
    if others:
        raise QuizgenError(f"{who} is given different marks for {item.label}. Keep one.")
    script = marks_db.scripts(who).get(who)
    old = script.decisions.get(item.label) if script else None
    answer = script.answers.get(item.label, Answer()) if script else Answer()
    if old and old.marks == marks and (old.by != _BY or old.is_about(answer)):
        return False
    if old and old.by != _BY:
        raise QuizgenError(
            f"{old.by or 'A person'} has already marked {item.label} for {who}, and that stands."
        )
    marks_db.decide(who, item.label, replace(old or Decision(), marks=marks, by=_BY).about(answer))
    return True
