"""Where each assessment stands, in a sentence, and what the lecturer should do next."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass

from quizgen.course.assessments import Assessment, assessments
from quizgen.course.following import NOBODY, matches_nobody
from quizgen.course.job_queue import jobs_of
from quizgen.course.site import CourseSite
from quizgen.errors import QuizgenError
from quizgen.store.appeals import open_appeals
from quizgen.store.marks_db import MarksDb
from quizgen.store.register import Register
from quizgen.store.results import Result, Results
from quizgen.store.second_marks import sample
from quizgen.web.staff.exam.scans import scripts_to_settle, unplaced_pages

_PAGE, _HOMEWORK = "course.assessment.page", "course.homework.page"
_REGISTER = "lecturer.register.page"
_SECOND = "course.second_marking.page"
_QUEUE, _RESULTS, _SCANS = "lecturer.queue.page", "lecturer.results.page", "lecturer.scans.page"


@dataclass(frozen=True, slots=True)
class Step:
    words: str
    """For a button: "Set the due date"."""
    endpoint: str
    """The page for it, which takes ``assessment=``."""


@dataclass(frozen=True, slots=True)
class AssessmentStatus:
    summary: str
    step: Step | None = None
    results: Results | None = None
    """It has none until it is made, or while its folder cannot be read. Anonymous ones go by exam number."""
    unreadable: bool = False

    @property
    def students(self) -> Mapping[str, Result]:
        return self.results.students if self.results else {}


_LIFT = "Every total is final, and still anonymous.", Step("Lift anonymity", _REGISTER)


def statuses(site: CourseSite) -> list[tuple[Assessment, AssessmentStatus]]:
    with site.course.database() as database:
        every = assessments(site.course, database).values()
    return [(assessment, status(site, assessment)) for assessment in every]


def status(site: CourseSite, assessment: Assessment) -> AssessmentStatus:
    """Return where an assessment stands. A folder that cannot be read has no results, and says why."""
    with site.course.database() as database:
        jobs = [job for job in jobs_of(database, assessment.name) if job.action == "make"]
    making = AssessmentStatus("The papers are being made.", Step("See the progress", _PAGE))
    if not assessment.is_made:
        draft = AssessmentStatus(
            "No papers have been made yet.", Step("Finish the paper", "course.builder.edit")
        )
        return making if any(job.is_active for job in jobs) else draft
    try:
        results = site.results(assessment)
        with site.served(assessment).reading() as marks_db:
            if results.withheld:
                results = site.served(assessment).results(marks_db)
            unplaced, stale = unplaced_pages(marks_db), Register(marks_db).documents_are_stale()
            odd = scripts_to_settle(marks_db)
            after_marking = _after_marking(marks_db)
        is_anothers = (results.anonymous or not results.attempts) and matches_nobody(site.course, assessment)
    except QuizgenError as error:
        return AssessmentStatus(str(error), unreadable=True)
    summary: str
    step: Step | None
    if any(job.is_active for job in jobs):
        summary, step = making.summary, making.step
    elif jobs and jobs[0].error:
        summary, step = "Making the papers did not finish.", Step("See why", _PAGE)
    elif site.served(assessment).is_known_to_await_trust:
        summary = "Its Python templates are not trusted on this computer, so students cannot read them."
        step = Step("See to that", _HOMEWORK if assessment.kind == "homework" else _PAGE)
    elif is_anothers:
        summary, step = NOBODY, Step("See its candidates", _REGISTER)
    elif results.unmatched and not unplaced and not results.unseen:
        summary = f"Papers with answers but no candidate: {len(results.unmatched)}."
        step = Step("Give them to their candidates", _REGISTER)
    elif after_marking and not results.waiting:
        summary, step = after_marking
    elif assessment.kind == "homework":
        summary, step = _of_homework(results)
    elif results.displaced:
        summary = f"Students whose answers a later spreadsheet left out: {len(results.displaced)}."
        step = Step("Settle that", _PAGE)
    elif assessment.kind == "printed" and not (results.students or results.unmatched or unplaced):
        summary, step = _before_printing(assessment, stale)
    else:
        summary, step = _of_exam(results, unplaced, odd)
    return AssessmentStatus(summary, step, results)


def _after_marking(marks_db: MarksDb) -> tuple[str, Step] | None:
    """Return what appeals or second marking wait for, if anything."""
    if waiting := open_appeals(marks_db):
        return f"Appeals to answer: {len(waiting)}.", Step("Answer them", "lecturer.appeals.page")
    stages = Counter(script.stage for script in sample(marks_db).values())
    if stages["differs"]:
        return f"Scripts with a second mark to agree: {stages['differs']}.", Step("Agree them", _SECOND)
    if stages["marking"]:
        return f"Scripts being second marked: {stages['marking']}.", Step("See how far that is", _SECOND)
    return None


def _before_printing(assessment: Assessment, stale: bool) -> tuple[str, Step]:
    if not (assessment.folder.path / "all-papers.pdf").exists():
        return "The papers have still to be typeset.", Step("Typeset them", _PAGE)
    if stale:
        return "The papers have still to catch up with the class.", Step(
            "See the progress", "course.class.page"
        )
    return "The papers are ready to print.", Step("Print, then drop in the answers", _PAGE)


def _of_exam(results: Results, unplaced: int, odd: int) -> tuple[str, Step | None]:
    policy = results.policy
    released = "Feedback is released. " if policy.released else ""
    if policy.kind == "online" and not policy.is_over():
        if not policy.published:
            return "Students cannot see it.", Step("Set the times and publish", _PAGE)
        return policy.summary(), Step("See who is writing", "lecturer.overview.page")
    if unplaced:
        return f"{released}Scanned pages to place: {unplaced}.", Step("Check the scans", _SCANS)
    if odd:
        return f"{released}Odd scripts to look at: {odd}.", Step("Check the scans", _SCANS)
    if not results.students:
        if not policy.published:
            return "Students cannot see it.", Step("Set the times and publish", _PAGE)
        return "The exam is closed, and nobody sat it.", Step("Change the times", "lecturer.times.page")
    if unchecked := results.unseen - sum(results.unscanned.values()):
        return f"{released}Scanned answers to check: {unchecked}.", Step("Check the scans", _SCANS)
    if results.unscanned and results.waiting == results.unseen:
        summary = f"{released}Scripts with a page missing: {len(results.unscanned)}."
        return summary, Step("Find the missing pages", _SCANS)
    if results.waiting:
        return f"{released}Answers to mark: {results.waiting - results.unseen}.", Step("Mark them", _QUEUE)
    if not all(result.final for result in results.students.values()):
        return f"{released}Some totals are provisional.", Step("Settle them", _RESULTS)
    if results.anonymous:
        return _LIFT
    if not policy.released:
        return "Every total is final.", Step("Release feedback", _RESULTS)
    return "Feedback is released.", None


def _of_homework(results: Results) -> tuple[str, Step | None]:
    policy = results.policy
    if not (policy.published and policy.closes):
        summary = policy.summary() if policy.published else "Students cannot see it."
        return summary, Step("Publish it" if policy.closes else "Set the due date", _HOMEWORK)
    waiting = sum(result.needs_a_person for result in results.students.values())
    summary = f"{policy.summary()} Students with answers to mark: {waiting}." if waiting else policy.summary()
    if not policy.is_over():
        return summary, Step("See who has done it", _HOMEWORK)
    if waiting:
        return summary, Step("Mark them", _QUEUE)
    if results.anonymous:
        return _LIFT
    return f"{summary} Every total is final.", None
