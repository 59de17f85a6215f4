"""A student's first page: what is due, their homework and exams, and their progress in practice."""

from dataclasses import dataclass
from datetime import UTC, datetime

from flask import current_app, render_template

from quizgen.assessment.adjustments import SetAside, set_aside
from quizgen.assessment.policy import Phase, Policy
from quizgen.course.homework import HomeworkProgress, progress
from quizgen.errors import QuizgenError
from quizgen.operations.visibility import SetWork
from quizgen.store.circumstances import load_circumstances
from quizgen.store.work import OnlineWork
from quizgen.web.context import this_student
from quizgen.web.practice.topics import Overview, overview
from quizgen.web.site import course_site
from quizgen.web.student.practice import CoursePracticeStore


@dataclass(frozen=True, slots=True)
class _Exam:
    policy: Policy
    candidate: str
    submitted: bool
    has_script: bool
    set_aside: SetAside | None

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
                    aside = set_aside(load_circumstances(marks_db).get(this_student().key, ()))
                    exams.append(
                        (work, _Exam(work.policy, who, submitted, who in marks_db.scripts(who), aside))
                    )
        except QuizgenError as error:
            # One damaged folder must not keep a student from an exam in another.
            current_app.logger.error("%s", error)
            faults = True
    homework.sort(key=lambda pair: _order(pair[1]))
    store = CoursePracticeStore(open_work)
    return render_template(
        "course/student/home.html",
        homework=homework,
        next_due=min(
            ((work, mine) for work, mine in homework if mine.due and _is_to_do(mine)),
            key=lambda pair: pair[1].due.timestamp() if pair[1].due else 0,
            default=None,
        ),
        exams=sorted(exams, key=lambda pair: _order(pair[1])),
        sitting=any(exam.phase == "open" and not exam.submitted for _, exam in exams),
        store=store,
        practice_is_on=open_work.practice_is_on,
        practice=_practice(store) if open_work.practice_is_on else None,
        faults=faults,
    )


def _is_to_do(homework: HomeworkProgress) -> bool:
    """Say whether an attempt has been begun, or none has been made although one can be."""
    return homework.current is not None and (homework.current.begun or not homework.done)


def _practice(store: CoursePracticeStore) -> Overview | None:
    try:
        return overview(store)
    except QuizgenError as error:
        current_app.logger.error("%s", error)
        return None


def _order(work: HomeworkProgress | _Exam) -> tuple[int, float]:
    """Put first what is open, then what is to come, then what is past, each with the nearest first."""
    distance = abs((work.due - datetime.now(UTC)).total_seconds()) if work.due else 0
    return ("open", "waiting", "closed").index(work.phase), distance
