"""What each job on the list does: the same jobs as the commands."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, assert_never

from quizgen.assessment.candidate import Candidate
from quizgen.course.assessments import Assessment, assessments
from quizgen.course.exam_numbers import allot_exam_numbers
from quizgen.course.folder import ERASING, Course
from quizgen.course.following import NOBODY, follow, matches_nobody, without_papers
from quizgen.course.job_queue import Job
from quizgen.course.papers import paper_of, write_paper
from quizgen.course.sitters import sitting
from quizgen.course.students import Student
from quizgen.course.uploads import batch_files
from quizgen.course.vetting import write_pack
from quizgen.course.written_feedback import forget_feedback, note_feedback, write_feedback_again
from quizgen.errors import QuizgenError, plural, some
from quizgen.operations.candidates import refresh_documents
from quizgen.operations.generate import generate
from quizgen.operations.grade import grade
from quizgen.operations.homework import draw_attempts
from quizgen.progress import Notify, Progress
from quizgen.store.batches import displaced
from quizgen.store.marks_db import open_marks_db
from quizgen.store.open_exam import marked, open_exam
from quizgen.store.people import people
from quizgen.store.policy import load_policy, save_policy
from quizgen.store.register import Register


def perform(course: Course, job: Job, notify: Notify, progress: Progress) -> None:
    with course.database() as database:
        every = assessments(course, database)
    if job.action == "erase" and any(course.path.glob(ERASING)):
        from quizgen.course.personal_data.erasing import finish

        for line in finish(course.path, progress) or ["A search of the folder found nothing of theirs left."]:
            notify(line)
    if job.action in ("class", "erase"):
        _follow_class(
            course, [assessment for assessment in every.values() if assessment.is_made], notify, progress
        )
        return
    if (assessment := every.get(job.assessment)) is None:
        raise QuizgenError("The assessment has been removed.")
    if assessment.is_made:
        follow(course, assessment, wait=True)
    path, options = assessment.folder.path, job.options
    match job.action:
        case "make" | "cribs":
            _make(course, assessment, options, notify, progress)
        case "admit":
            late = [
                student for student in without_papers(course, assessment) if student.key == options["student"]
            ]
            _admit(course, assessment, late, notify, progress)
        case "vet":
            write_pack(course, assessment, notify, progress)
        case "sheets":
            from quizgen.operations.sheets import sheets

            sheets(path, notify, progress)
        case "answers":
            files, column = batch_files(course, options["batch"]), options["id_column"] or None
            add = options["add"]
            grade(path, *files, add=add, id_column=column, describe=notify, notify=notify, progress=progress)
        case "without":
            with open_marks_db(assessment.folder) as marks_db:
                held = displaced(marks_db, assessment.folder.load().entries)
            # Of anybody who is no longer displaced, this would take away the answers that count.
            without = [who for who in options["candidates"] if who in held]
            grade(path, without=without, notify=notify, progress=progress)
        case "scans":
            from quizgen.operations.scan import scan

            scanned = scan(path, batch_files(course, options["batch"]), notify, progress)
            notify(f"New pages: {len(scanned.taken)}. Pages that had been read before: {scanned.known}.")
            if _has_stale_documents(assessment):
                _admit(course, assessment, [], notify, progress)
        case "feedback":
            from quizgen.operations.feedback import usual_working, write_feedback

            with course.database() as database:
                forget_feedback(database, assessment)
            with marked(path, (), notify, progress) as (opened, marks):
                working = options.get("working") or usual_working(opened.marks_db)
                write_feedback(opened, marks, None, notify, progress, working)
            with course.database() as database:
                note_feedback(database, assessment, opened.exam, marks.scripts, working)
        case "regrade" | "preview":
            from quizgen.course.regrading import mark_again

            mark_again(course, assessment, job, notify, progress)
        case "homework":
            if options:
                # A job that was asked for in format 1 carries the rules themselves.
                with open_marks_db(assessment.folder) as marks_db, marks_db.writing():
                    save_policy(marks_db, replace(load_policy(marks_db), **options))
            draw_attempts(path, notify, progress)
        case _:
            assert_never(job.action)


def _make(
    course: Course, assessment: Assessment, options: Mapping[str, Any], notify: Notify, progress: Progress
) -> None:
    if assessment.is_made:
        newcomers = _newcomers(course, assessment)
    else:
        with course.database() as database:
            newcomers = sitting(database, assessment.name)
    printed, pdf = assessment.kind == "printed", assessment.kind != "homework"
    asked = {"cribs": options.get("cribs"), "spares": options.get("spares", 0)}
    try:
        _generate(course, assessment, newcomers, notify, progress, pdf=pdf, join=printed, **asked)
    finally:
        if assessment.is_made:
            follow(course, assessment, wait=True)


def _generate(
    course: Course,
    assessment: Assessment,
    newcomers: list[Student],
    notify: Notify,
    progress: Progress,
    **options: Any,
) -> None:
    if not assessment.paper_file.exists():
        write_paper(assessment, paper_of(assessment))
    generate(
        assessment.paper_file, roster=_as_candidates(course, assessment, newcomers, notify),
        out=assessment.folder.path, add=assessment.is_made, notify=notify, progress=progress, **options,
    )  # fmt: skip


def _as_candidates(
    course: Course, assessment: Assessment, newcomers: list[Student], notify: Notify
) -> list[Candidate]:
    """Return students with no more of their record than this assessment needs."""
    paper = paper_of(assessment)
    if paper.anonymous and (lacking := sum(not student.exam_number for student in newcomers)):
        with course.database() as database:
            newcomers = allot_exam_numbers(database, newcomers)
        notify(
            f"Exam numbers were made for {plural(lacking, 'student')} who had none. Each sees theirs at "
            "their link, and Class has the list for a mail merge."
        )
    candidates = [student.as_candidate() for student in newcomers]
    if not (paper.anonymous or paper.unnamed):
        candidates = [replace(candidate, exam_number="") for candidate in candidates]
    if assessment.kind != "printed":
        candidates = [replace(candidate, room="", seat="") for candidate in candidates]
    return candidates


def _follow_class(course: Course, made: list[Assessment], notify: Notify, progress: Progress) -> None:
    """Give newcomers their papers, and make stale documents again. A folder's fault stays in it."""
    faults = []
    for assessment in made:
        try:
            follow(course, assessment, wait=True)
            late = _newcomers(course, assessment)
            if late or _has_stale_documents(assessment):
                _admit(course, assessment, late, notify, progress)
                write_feedback_again(course, assessment)
            if matches_nobody(course, assessment):
                notify(f"{assessment.title}: {NOBODY}")
            elif left := [student.id for student in without_papers(course, assessment)]:
                notify(
                    f"{assessment.title} has no paper for {some(left)}, because its feedback is released. "
                    "Their own page offers one."
                )
        except QuizgenError as error:
            faults.append(f"{assessment.title}: {error}")
    if faults:
        raise QuizgenError(" ".join(faults))


def _newcomers(course: Course, assessment: Assessment) -> list[Student]:
    """Return those who should be given a paper unasked.

    Nobody is once an exam's feedback is released, or in a folder that is some other class's.
    """
    if assessment.policy().released or matches_nobody(course, assessment):
        return []
    return without_papers(course, assessment)


def _admit(
    course: Course, assessment: Assessment, late: list[Student], notify: Notify, progress: Progress
) -> None:
    if late or _lacks_named_paper(assessment):
        _generate(course, assessment, late, notify, progress, pdf=bool(assessment.folder.load().engine))
        follow(course, assessment, wait=True)
    if not late or _has_stale_documents(assessment):
        with open_exam(assessment.folder.path, (), notify) as opened:
            refresh_documents(opened, progress)
    if late and assessment.kind == "printed":
        notify(f"{assessment.title} has new papers to print, for {some([student.id for student in late])}.")


def _lacks_named_paper(assessment: Assessment) -> bool:
    """Say whether somebody who awaits an unnamed paper now has arrangements, before the exam is sat."""
    with open_marks_db(assessment.folder) as marks_db:
        waiting = (one for one in people(marks_db) if not (one.paper or one.withdrawn))
        return any(one.details.has_arrangements for one in waiting) and not marks_db.answered_items()


def _has_stale_documents(assessment: Assessment) -> bool:
    with open_marks_db(assessment.folder) as marks_db:
        return Register(marks_db).documents_are_stale()
