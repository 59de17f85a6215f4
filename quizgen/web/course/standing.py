"""Where each assessment stands, and what comes next."""

from collections.abc import Iterator, Mapping
from datetime import UTC, datetime
from typing import get_args

from quizgen.course.assessments import Assessment, assessments
from quizgen.course.job_queue import jobs_of
from quizgen.course.status import AssessmentStatus, Result, SlipMade, Step
from quizgen.errors import QuizgenError
from quizgen.lms.gradebook import out_of
from quizgen.marking.results import ScriptMarks
from quizgen.store.batches import displaced
from quizgen.store.marks_db import Source
from quizgen.store.policy import Policy, load_policy
from quizgen.web.course.homework.standing import homework_standing
from quizgen.web.served_exam import LoadedExam
from quizgen.web.site import CourseSite
from quizgen.web.staff.exam.scans import unplaced_pages

_PAGE = "course.assessment.page"


def standings(site: CourseSite) -> list[tuple[Assessment, AssessmentStatus]]:
    with site.course.database() as database:
        every = assessments(site.course, database).values()
    return [(each, standing(site, each)) for each in every]


def standing(site: CourseSite, assessment: Assessment) -> AssessmentStatus:
    """A folder that cannot be read has no results, and says why."""
    with site.course.database() as database:
        making = any(job.is_active and job.action == "make" for job in jobs_of(database, assessment.name))
    if not assessment.is_made:
        if making:
            return AssessmentStatus("The papers are being made.", Step("See the progress", _PAGE))
        return AssessmentStatus(
            "No papers have been made yet.", Step("Finish the paper", "course.builder.edit")
        )
    try:
        if assessment.kind == "homework":
            return homework_standing(site, assessment)
        return _exam_standing(site, assessment, making)
    except QuizgenError as error:
        return AssessmentStatus(str(error), unreadable=True)


def _exam_standing(site: CourseSite, assessment: Assessment, making: bool) -> AssessmentStatus:
    served = site.served(assessment)
    loaded = served.loaded()
    with served.reading() as marks_db:
        policy, marks = load_policy(marks_db), loaded.marks(marks_db)
        left_out, unplaced = displaced(marks_db, loaded.exam), unplaced_pages(marks_db)
        times: dict[str, datetime] = {}
        for source in get_args(Source):
            times |= {
                who: max(time, times.get(who, time)) for who, time in marks_db.last_saved(source).items()
            }
    over = assessment.kind == "printed" or policy.is_over()
    results = {
        who: Result(each.total, each.max, each.final and over, policy.released) for who, each in marks.items()
    }
    summary, step = _next(assessment, policy, marks)
    if unplaced and over:
        summary = f"{'Feedback is released. ' * policy.released}Scanned pages to place: {unplaced}."
        step = Step("Check the scans", "lecturer.scans.page")
    if left_out:
        summary = f"Students whose answers a later spreadsheet left out: {len(left_out)}."
        step = Step("Settle that", _PAGE)
    if making:
        summary, step = "The papers are being made.", Step("See the progress", _PAGE)
    return AssessmentStatus(
        summary, step, out_of(loaded.exam), results, list(_slips(loaded, marks, times)), left_out
    )


def _next(
    assessment: Assessment, policy: Policy, marks: Mapping[str, ScriptMarks]
) -> tuple[str, Step | None]:
    if assessment.kind == "online":
        if not assessment.published:
            return "Students cannot see it.", Step("Set the times and publish", _PAGE)
        if not policy.is_over():
            return policy.summary(), Step("See who is writing", "lecturer.overview.page")
        if not marks:
            return "The exam is closed, and nobody sat it.", Step("Change the times", "lecturer.times.page")
    elif not marks:
        return "The papers are ready to print.", Step("Print, then drop in the answers", _PAGE)
    waiting = [mark for each in marks.values() if not each.final for mark in each.items if mark.pending]
    released = "Feedback is released. " * policy.released
    if unseen := sum(mark.unseen for mark in waiting):
        step = Step("Check the scans", "lecturer.scans.page")
        return f"{released}Scanned answers to check: {unseen}.", step
    if waiting:
        return f"{released}Answers to mark: {len(waiting)}.", Step("Mark them", "lecturer.queue.page")
    if not all(each.final for each in marks.values()):
        return f"{released}Some totals are provisional.", Step("Settle them", "lecturer.results.page")
    if not policy.released:
        return "Every total is final.", Step("Release feedback", "lecturer.results.page")
    return "Feedback is released.", None


def _slips(
    loaded: LoadedExam, marks: Mapping[str, ScriptMarks], times: Mapping[str, datetime]
) -> Iterator[SlipMade]:
    never = datetime.fromtimestamp(0, UTC)
    for who, script in marks.items():
        for variant, question in zip(loaded.exam.entries[who].questions, script.questions, strict=True):
            template = loaded.bank.templates.get(variant.template)
            title = template.title if template else variant.template
            yield from (
                SlipMade(who, title, slip, times.get(who, never))
                for mark in question.items
                for slip in mark.slips
            )
