"""A student's first page: their homework, their exams, and practice."""

from dataclasses import dataclass
from datetime import UTC, datetime

from flask import current_app, render_template

from quizgen.course.assessments import Assessment, assessments
from quizgen.errors import QuizgenError
from quizgen.store.policy import Phase, Policy, load_policy
from quizgen.store.work import OnlineWork
from quizgen.web.authorisation import is_shown
from quizgen.web.context import this_student
from quizgen.web.course.homework.progress import Progress, progress
from quizgen.web.course.homework.secrecy import secrecy
from quizgen.web.site import course_site


@dataclass(frozen=True, slots=True)
class _Exam:
    policy: Policy
    phase: Phase
    closes: datetime | None
    submitted: bool


def page() -> str:
    site, who = course_site(), this_student().id
    now = secrecy(site)
    with site.course.database() as database:
        every = assessments(site.course, database).values()
    homework: list[tuple[Assessment, Progress]] = []
    exams: list[tuple[Assessment, _Exam]] = []
    faults = False
    for each in every:
        try:
            if not is_shown(each) or who not in (loaded := site.served(each).loaded()).exam.entries:
                continue
            if loaded.exam.student_of(who) != who:
                continue
            with site.served(each).reading() as marks_db:
                if each.kind == "homework":
                    homework.append((each, progress(loaded, marks_db, who, now)))
                else:
                    times, receipt = load_policy(marks_db), OnlineWork(marks_db, who).receipt()
                    exams.append((each, _Exam(times, times.phase(who), times.deadline(who), bool(receipt))))
        except QuizgenError as error:
            # One damaged folder must not keep a student from an exam in another.
            current_app.logger.error("%s", error)
            faults = faults or each.published
    homework.sort(key=lambda each: _order(each[1].phase, each[1].due))
    exams.sort(key=lambda each: _order(each[1].phase, each[1].closes))
    return render_template(
        "course/student/home.html",
        homework=homework,
        exams=exams,
        sitting=any(each.phase == "open" and not each.submitted for _, each in exams),
        practice=now.practice_is_on,
        faults=faults,
    )


def _order(phase: Phase, due: datetime | None) -> tuple[int, float]:
    """What is open, then what is to come, then what is past, each with the nearest first."""
    return ("open", "waiting", "closed").index(phase), abs(
        (due - datetime.now(UTC)).total_seconds()
    ) if due else 0
