"""What each job on the list does: the same jobs as the commands."""

from dataclasses import dataclass, replace
from typing import assert_never

from quizgen.assessment.candidate import Candidate
from quizgen.assessment.exam import Cribs
from quizgen.assessment.homework import Homework
from quizgen.course.assessments import Assessment, assessments
from quizgen.course.class_list import ids_followed, unfollowed_ids
from quizgen.course.folder import Course, setting
from quizgen.course.job_queue import Job
from quizgen.course.papers import paper_of, write_paper
from quizgen.course.students import students
from quizgen.course.uploads import batch_files
from quizgen.course.written_feedback import note_feedback
from quizgen.errors import QuizgenError, some
from quizgen.operations.candidates import correct_class
from quizgen.operations.generate import generate
from quizgen.operations.grade import grade
from quizgen.operations.homework import set_homework
from quizgen.progress import Notify, Progress
from quizgen.store.batches import displaced
from quizgen.store.marks_db import open_marks_db
from quizgen.store.open_exam import marked
from quizgen.store.policy import load_policy, save_policy


@dataclass(frozen=True, slots=True)
class _Class:
    present: dict[str, Candidate]
    withdrawn: dict[str, Candidate]
    new_ids: dict[str, str]


def perform(course: Course, job: Job, notify: Notify, progress: Progress) -> None:
    with course.writing() as database:
        every, zone = assessments(course, database), setting(database, "zone")
        people = _Class(students(database), students(database, withdrawn=True), unfollowed_ids(database))
    if job.action == "class":
        _follow_class(course, [each for each in every.values() if each.is_made], people, notify, progress)
        return
    if (assessment := every.get(job.assessment)) is None:
        raise QuizgenError("The assessment has been removed.")
    path, options = assessment.folder.path, job.options
    match job.action:
        case "make" | "cribs":
            _make(assessment, people, zone, options.get("cribs"), notify, progress)
        case "sheets":
            from quizgen.operations.sheets import sheets

            sheets(path, notify, progress)
        case "answers":
            files, column = batch_files(course, options["batch"]), options["id_column"] or None
            add = options["add"]
            grade(path, *files, add=add, id_column=column, describe=notify, notify=notify, progress=progress)
        case "without":
            with open_marks_db(assessment.folder) as marks_db:
                held = displaced(marks_db, assessment.folder.load())
            # Of anybody who is no longer displaced, this would take away the answers that count.
            without = [who for who in options["candidates"] if who in held]
            grade(path, without=without, notify=notify, progress=progress)
        case "scans":
            from quizgen.operations.scan import scan

            scanned = scan(path, batch_files(course, options["batch"]), notify, progress)
            notify(f"New pages: {len(scanned.taken)}. Pages that had been read before: {scanned.known}.")
        case "feedback":
            from quizgen.operations.feedback import write_feedback

            with marked(path, (), notify, progress) as (opened, marks):
                write_feedback(opened, marks, None, notify, progress)
            with course.database() as database:
                note_feedback(database, assessment, marks.scripts)
        case "regrade" | "preview":
            from quizgen.course.regrading import mark_again

            mark_again(course, assessment, job, notify, progress)
        case "homework":
            set_homework(path, Homework(**options), notify, progress)
        case _:
            assert_never(job.action)


def _make(
    assessment: Assessment, people: _Class, zone: str, cribs: Cribs | None, notify: Notify, progress: Progress
) -> None:
    if assessment.is_made:
        _correct(assessment, people, notify, progress)
    printed, pdf = assessment.kind == "printed", assessment.kind != "homework"
    try:
        _generate(assessment, people, notify, progress, pdf=pdf, join=printed, cribs=cribs)
    finally:
        if assessment.is_made:
            with open_marks_db(assessment.folder) as marks_db, marks_db.writing():
                times = load_policy(marks_db)
                # Nobody writes a printed exam online.
                save_policy(marks_db, replace(times, zone=times.zone or zone, closed=times.closed or printed))


def _generate(
    assessment: Assessment,
    people: _Class,
    notify: Notify,
    progress: Progress,
    *,
    pdf: bool,
    join: bool = False,
    cribs: Cribs | None = None,
) -> None:
    folder, adding = assessment.folder, assessment.is_made
    if not assessment.paper_file.exists():
        write_paper(assessment, paper_of(assessment))
    generate(
        assessment.paper_file, roster=list(people.present.values()), out=folder.path, add=adding, pdf=pdf,
        join=join, cribs=cribs, notify=notify, progress=progress,
    )  # fmt: skip


def _follow_class(
    course: Course, made: list[Assessment], people: _Class, notify: Notify, progress: Progress
) -> None:
    """A fault in one folder does not keep the others waiting."""
    faults = []
    for assessment in made:
        try:
            _correct(assessment, people, notify, progress)
            _admit(assessment, people, notify, progress)
        except QuizgenError as error:
            faults.append(f"{assessment.title}: {error}")
    if faults:
        raise QuizgenError(" ".join(faults))
    with course.database() as database:
        ids_followed(database, people.new_ids)


def _correct(assessment: Assessment, people: _Class, notify: Notify, progress: Progress) -> None:
    exam = assessment.folder.load()
    rename = {old: new for old, new in people.new_ids.items() if old in exam.everyone()}
    withdraw = [who for who in exam.entries if rename.get(who, who) in people.withdrawn]
    reinstate = [who for who in exam.withdrawn if rename.get(who, who) in people.present]
    if rename or withdraw or reinstate:
        correct_class(
            assessment.folder.path, rename=rename, withdraw=withdraw, reinstate=reinstate,
            notify=notify, progress=progress,
        )  # fmt: skip


def _admit(assessment: Assessment, people: _Class, notify: Notify, progress: Progress) -> None:
    """Give newcomers a paper, unless the exam is over and done with, and put right the others' names."""
    exam = assessment.folder.load()
    with open_marks_db(assessment.folder) as marks_db:
        finished = assessment.is_exam and load_policy(marks_db).released
    known = {who: entry.candidate for who, entry in exam.entries.items()}
    present = {who: each for who, each in people.present.items() if who in known or not finished}
    late = [who for who in present if who not in known]
    if late or any(known[who].updated(each) != known[who] for who, each in present.items()):
        _generate(assessment, replace(people, present=present), notify, progress, pdf=bool(exam.engine))
    if late and assessment.kind == "printed":
        notify(f"{assessment.title} has new papers to print, for {some(late)}.")
