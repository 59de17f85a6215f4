"""A class of made-up students to try a course on, and putting the course back as it was without them.

Nobody can join while they are there (``class_list.enrol``), so removing them touches no real student's work.
"""

from itertools import count

from quizgen.assessment.candidate import Candidate
from quizgen.course.assessments import Assessment, assessments, discard, new_assessment
from quizgen.course.board.scheme_file import scheme_path
from quizgen.course.board.signing import is_counted
from quizgen.course.class_list import enrol, write_copy
from quizgen.course.folder import Course
from quizgen.course.job_queue import active_jobs
from quizgen.course.next_year import copy_paper
from quizgen.course.site import CourseSite
from quizgen.course.students import everyone, mark_as_samples, sample_students
from quizgen.errors import QuizgenError
from quizgen.files.database import Database
from quizgen.files.in_use import move
from quizgen.progress import ignore
from quizgen.store.events import is_locked, record
from quizgen.store.marks_db import open_marks_db
from quizgen.store.people import people

_SIZE = 12


def can_have_samples(course: Course, database: Database) -> bool:
    """Say whether a course is empty. It may have drafts, but no student and no papers."""
    is_any_made = any(assessment.is_made for assessment in assessments(course, database).values())
    return not (everyone(database) or is_any_made)


def add_samples(course: Course, database: Database) -> None:
    """Give an empty course its sample class, unless it has one."""
    if sample_students(database):
        return
    if not can_have_samples(course, database):
        raise QuizgenError("The sample class is for an empty course, and this one has students or papers.")
    numbers = range(1, _SIZE + 1)
    enrol(database, [Candidate(f"sample-{number:02}", f"Sample Student {number}") for number in numbers])
    mark_as_samples(database, everyone(database).values())


def tried_assessments(course: Course) -> list[Assessment]:
    """Return the assessments in which a sample student has a paper."""
    with course.database() as database:
        keys = {student.key for student in sample_students(database)}
        made = [assessment for assessment in assessments(course, database).values() if assessment.is_made]
    tried = []
    for assessment in made:
        with open_marks_db(assessment.folder) as marks_db:
            if any(person.student in keys for person in people(marks_db)):
                tried.append(assessment)
    return tried


def expect_removable(course: Course) -> None:
    with course.database() as database:
        if active_jobs(database):
            raise QuizgenError("A job is still running. Remove the sample class when that has finished.")
        if is_locked(database):
            raise QuizgenError("The marks are signed off. Withdraw the sign-off first, under Board.")


def is_in_scheme(site: CourseSite, tried: list[Assessment]) -> bool:
    return any(is_counted(site, assessment.name) for assessment in tried)


def remove_samples(site: CourseSite) -> None:
    """Delete the sample students, and turn what was made for them into drafts.

    The students go last, so a removal that is cut short can be asked for again.
    """
    from quizgen.course.personal_data.rows import delete_rows

    course = site.course
    with site.lock:
        expect_removable(course)
        tried = tried_assessments(course)
        if is_in_scheme(site, tried):
            _set_scheme_aside(course)
        for assessment in tried:
            with site.writing() as database:
                draft = new_assessment(course, database, assessment.title)
                copy_paper(assessment, draft, course, course, ignore, keep_date=True)
                discard(course, assessment)
                site.forget(assessment)
                record(database, "assessment", item=assessment.name, new="removed")
        with site.writing() as database:
            samples = sample_students(database)
            ids, keys = {student.id for student in samples}, {student.key for student in samples}
            delete_rows(database, {"candidate": ids, "student": keys, "key": keys})
            mark_as_samples(database, ())
        with course.database() as database:
            write_copy(course, database)


def _set_scheme_aside(course: Course) -> None:
    places = (course.path / "removed" / f"scheme-{number}.toml" for number in count(1))
    place = next(place for place in places if not place.exists())
    place.parent.mkdir(exist_ok=True)
    move(scheme_path(course), place)
