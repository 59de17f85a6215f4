"""Where each candidate stands."""

from dataclasses import dataclass
from datetime import datetime

from flask import abort, request

from quizgen.assessment.attempt import Receipt
from quizgen.assessment.candidate import Candidate
from quizgen.assessment.exam import CandidatePaper, Exam
from quizgen.assessment.policy import Policy
from quizgen.store.marks_db import MarksDb
from quizgen.store.work import OnlineWork


@dataclass(frozen=True, slots=True)
class Attendance:
    candidate: Candidate
    receipt: Receipt | None
    saved: datetime | None
    """When they last saved, if they have an answer online."""
    can_write: bool
    """Now, or once the exam opens."""


def take_attendance(marks_db: MarksDb, exam: Exam, policy: Policy) -> list[Attendance]:
    saved = marks_db.last_saved("online")
    attendance = []
    for who, entry in exam.students().items():
        receipt = OnlineWork(marks_db, who).receipt()
        can_write = not receipt and policy.phase(exam.student_of(who)) != "closed"
        attendance.append(Attendance(entry.candidate, receipt, saved.get(who), can_write))
    return attendance


def named_entry(exam: Exam) -> CandidatePaper:
    """The candidate that the request names. An ID is any text, so it is never part of a path."""
    return exam.entries.get(request.values.get("candidate", "")) or abort(404)
