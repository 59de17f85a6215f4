"""The written parts and open results that candidates left blank online, which can be zeroed together."""

from quizgen.store.marks_db import MarksDb
from quizgen.store.policy import load_policy
from quizgen.store.served_exam import LoadedExam
from quizgen.web.staff.exam.attendance import take_attendance


def blank_parts(loaded: LoadedExam, marks_db: MarksDb) -> list[tuple[str, str]]:
    """Candidate and label, for those who wrote online alone and can write no more.

    A blank beside a photo is left to a person, since the photo may answer it.
    """
    exam = loaded.exam
    on_paper = (
        marks_db.candidates_from("file")
        | marks_db.candidates_from("scan")
        | marks_db.candidates_from("keyed")
    )
    attendance = take_attendance(marks_db, exam, load_policy(marks_db))
    done = {row.candidate.id for row in attendance if row.saved and not row.can_write} - on_paper
    scripts = {who: script for who, script in marks_db.scripts().items() if who in done}
    return [
        (who, item.label)
        for who, marks in loaded.marks(marks_db).items()
        if who in scripts
        for variant, question in zip(exam.entries[who].questions, marks.questions, strict=True)
        if not any(mark.working for mark in question.items)
        for item, mark in zip(variant.items, question.items, strict=True)
        if mark.pending and item.label not in scripts[who].answers
    ]
