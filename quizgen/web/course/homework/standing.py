"""Where homework stands, for the course's first page and its gradebook."""

from collections.abc import Iterator, Mapping
from datetime import datetime

from quizgen.course.assessments import Assessment
from quizgen.course.homework.attempts import attempts_of, has_verdicts
from quizgen.course.homework.dates import extensions
from quizgen.course.status import AssessmentStatus, Result, SlipMade, Step
from quizgen.lms.gradebook import out_of
from quizgen.marking.attempts import counting
from quizgen.marking.results import ScriptMarks
from quizgen.store.policy import Policy, load_policy
from quizgen.web.course.homework.secrecy import secrecy
from quizgen.web.served_exam import LoadedExam
from quizgen.web.site import CourseSite

_PAGE = "course.homework.page"


def homework_standing(site: CourseSite, assessment: Assessment) -> AssessmentStatus:
    served, now = site.served(assessment), secrecy(site)
    loaded = served.loaded()
    exam, results = loaded.exam, {}
    with served.reading() as marks_db:
        policy, saved = load_policy(marks_db), marks_db.last_saved("online")
        marks = loaded.marks(marks_db)
        counted = counting(exam, marks.values())
        for who, script in counted.items():
            attempts = attempts_of(marks_db, exam, policy, who)
            seen = assessment.published and all(
                has_verdicts(each, exam, policy) and not any(now.veil(q).held for q in each.entry.questions)
                for each in attempts
                if each.begun
            )
            final = script.final and not any(each.can_write for each in attempts)
            results[who] = Result(script.total, script.max, final, seen)
    waiting = sum(not each.final for each in counted.values())
    summary, step = _next(assessment, policy, waiting)
    return AssessmentStatus(summary, step, out_of(exam), results, list(_slips(loaded, marks, saved)))


def dates_in_words(policy: Policy) -> str:
    if policy.closes is None:
        return "It has no due date yet."
    due = policy.shown(policy.closes)
    if policy.opens and policy.phase("") == "waiting":
        return f"Opens on {policy.shown(policy.opens)}, and is due on {due}."
    if policy.phase("") == "open":
        return f"Due on {due}."
    if policy.is_over():
        return f"It was due on {due}."
    last = policy.shown(max(extensions(policy).values()))
    return f"It was due on {due}. The last extension ends on {last}."


def _next(assessment: Assessment, policy: Policy, waiting: int) -> tuple[str, Step | None]:
    if not (assessment.published and policy.closes):
        summary = dates_in_words(policy) if assessment.published else "Students cannot see it."
        return summary, Step("Publish it" if policy.closes else "Set the due date", _PAGE)
    dates = dates_in_words(policy)
    summary = f"{dates} Students with answers to mark: {waiting}." if waiting else dates
    if not policy.is_over():
        return summary, Step("See who has done it", _PAGE)
    if waiting:
        return summary, Step("Mark them", "lecturer.queue.page")
    return f"{dates} Every total is final.", None


def _slips(
    loaded: LoadedExam, marks: Mapping[str, ScriptMarks], saved: Mapping[str, datetime]
) -> Iterator[SlipMade]:
    """From every attempt, since a slip that was put right still shows what was hard."""
    exam = loaded.exam
    for attempt in marks.keys() & saved.keys():
        for variant, question in zip(exam.entries[attempt].questions, marks[attempt].questions, strict=True):
            template = loaded.bank.templates.get(variant.template)
            title = template.title if template else variant.template
            for mark in question.items:
                for slip in mark.slips:
                    yield SlipMade(exam.student_of(attempt), title, slip, saved[attempt])
