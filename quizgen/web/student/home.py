"""A student's first page: their homework, their exams, and practice."""

from dataclasses import dataclass
from datetime import UTC, datetime

from flask import current_app, render_template

from quizgen.assessment.policy import Phase, Policy
from quizgen.course.homework import HomeworkProgress, progress
from quizgen.errors import QuizgenError
from quizgen.operations.visibility import SetWork
from quizgen.store.work import OnlineWork
from quizgen.web.context import this_student
from quizgen.web.site import course_site


@dataclass(frozen=True, slots=True)
class _Exam:
    policy: Policy
    candidate: str
    submitted: bool
    has_script: bool

    @property
    def phase(self) -> Phase:
        return self.policy.phase(self.candidate)

    @property
    def due(self) -> datetime | None:
        return self.policy.deadline(self.candidate)


def page() -> str:
    open_work = course_site().open_work()
    homework: list[tuple[SetWork, HomeworkProgress]] = []
    exams: list[tuple[SetWork, _Exam]] = []
    faults = False
    for work in (work for work in open_work.assessments if work.policy.is_shown()):
        try:
            with work.served.reading() as marks_db:
                loaded = work.served.loaded()
                if (who := loaded.candidates.get(this_student().key)) is None:
                    continue
                if work.policy.kind == "homework":
                    homework.append((work, progress(loaded, marks_db, who, open_work)))
                else:
                    submitted = bool(OnlineWork(marks_db, who).receipt())
                    exams.append((work, _Exam(work.policy, who, submitted, who in marks_db.scripts(who))))
        except QuizgenError as error:
            # One damaged folder must not keep a student from an exam in another.
            current_app.logger.error("%s", error)
            faults = True
    return render_template(
        "course/student/home.html",
        homework=sorted(homework, key=lambda pair: _order(pair[1])),
        exams=sorted(exams, key=lambda pair: _order(pair[1])),
        sitting=any(exam.phase == "open" and not exam.submitted for _, exam in exams),
        practice=open_work.practice_is_on,
        faults=faults,
    )


def _order(work: HomeworkProgress | _Exam) -> tuple[int, float]:
    """Put first what is open, then what is to come, then what is past, each with the nearest first."""
    distance = abs((work.due - datetime.now(UTC)).total_seconds()) if work.due else 0
    return ("open", "waiting", "closed").index(work.phase), distance
