"""Changing who sits one exam folder, and how, whether it stands alone or is in a course.

In a course, arrangements go on the student's record, and so apply to every assessment.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from quizgen.course.assessments import Assessment
from quizgen.course.class_list import arrange
from quizgen.course.folder import Course, course_around
from quizgen.course.following import (
    NOBODY,
    assessment_at,
    class_as_people,
    follow,
    follow_all,
    matches_nobody,
)
from quizgen.course.job_queue import enqueue
from quizgen.course.sitters import choose_sitters
from quizgen.course.students import everyone
from quizgen.errors import QuizgenError, suggest
from quizgen.operations.candidates import changing_labels, lift_anonymity, relabel_people, seated
from quizgen.operations.matching import Given, give_papers, match_from_file, person_finder
from quizgen.progress import Notify, Progress
from quizgen.store.folder import Folder
from quizgen.store.marks_db import open_marks_db
from quizgen.store.people import Person, people


@dataclass(frozen=True, slots=True)
class SittingChanges:
    """All that one command asks for. People are named by their IDs or their exam numbers."""

    large_print: Mapping[str, bool] = field(default_factory=dict)
    extra_time: Mapping[str, int] = field(default_factory=dict)
    only: Sequence[str] = ()
    """If any are given, these sit it, and nobody else."""
    seats: Path | None = None
    take_back: Sequence[str] = ()
    """Papers, by the names that are printed on them."""
    match: Path | None = None
    lift: bool = False


def change_sitting(
    path: Path, asked: SittingChanges, banks: Sequence[Path], notify: Notify, progress: Progress
) -> list[Given]:
    """Make the changes, bring the folder's files into line, and return the papers that changed hands."""
    course_class = None
    if within := in_course(path):
        if asked.large_print or asked.extra_time or asked.only:
            _change_records(*within, asked)
            asked = replace(asked, large_print={}, extra_time={}, only=())
        course_class = class_as_people(*within)
    with changing_labels(path, banks, notify, progress) as opened, opened.marks_db.writing():
        marks_db, before = opened.marks_db, people(opened.marks_db)
        after = _changed(before, asked)
        after = seated(after, asked.seats, notify) if asked.seats else after
        labels = {one.candidate.paper or who: who for who, one in opened.exam.everyone().items()}
        given = give_papers(marks_db, {labels.get(paper, paper): "" for paper in asked.take_back})
        if asked.match:
            given += match_from_file(marks_db, asked.match, course_class=course_class, notify=notify)
        if after != before:
            # This comes after all that can be refused, since it puts the old papers away.
            changed = {person.student: person for person in after}
            now = [replace(changed.get(one.student, one), paper=one.paper) for one in people(marks_db)]
            relabel_people(opened.folder, marks_db, now)
        if asked.lift:
            lift_anonymity(marks_db)
    return given


def in_course(path: Path) -> tuple[Course, Assessment] | None:
    """Return the course that a folder is in, and its assessment, once it has followed the class."""
    if (course := course_around(path)) and (assessment := assessment_at(course, path)):
        follow(course, assessment, wait=True)
        return course, assessment
    return None


def warn_of_strangers(path: Path, notify: Notify) -> None:
    if (within := in_course(path)) and matches_nobody(*within):
        notify(f"{path}: {NOBODY}")


def keep_large_print(folder: Folder, ids: Sequence[str]) -> None:
    """Put large print that was given in a course's folder on the students' records, or it would be undone."""
    if (course := course_around(folder.path)) and (assessment := assessment_at(course, folder.path)):
        with open_marks_db(folder) as marks_db, course.database() as database:
            find, keys = person_finder(people(marks_db)), {one.key for one in everyone(database).values()}
        ours = [person.details.id for who in ids if (person := find(who)) and person.student in keys]
        _change_records(course, assessment, SittingChanges(large_print=dict.fromkeys(ours, True)))


def _change_records(course: Course, assessment: Assessment, asked: SittingChanges) -> None:
    with course.writing() as database:
        before = [Person(student.key, student.as_candidate()) for student in everyone(database).values()]
        after = _changed(before, asked)
        for person in set(after) - set(before):
            details = person.details
            arrange(database, details.id, large_print=details.large_print, extra_time=details.extra_time)
        if asked.only:
            choose_sitters(
                database,
                assessment.name,
                [one.student for one in after if not one.withdrawn],
                signed=assessment.is_signed(),
            )
        enqueue(database, "class")
    follow(course, assessment, wait=True)
    follow_all(course)


def _changed(before: Sequence[Person], asked: SittingChanges) -> list[Person]:
    find = person_finder(before)

    def key(who: str) -> str:
        if (person := find(who)) is None:
            ids = (person.details.id for person in before)
            raise QuizgenError(f"There is no candidate '{who}' here. {suggest(who, ids)}")
        return person.student

    large = {key(who): wanted for who, wanted in asked.large_print.items()}
    extra, only = {key(who): share for who, share in asked.extra_time.items()}, set(map(key, asked.only))
    after = []
    for person in before:
        details = replace(
            person.details,
            large_print=large.get(person.student, person.details.large_print),
            extra_time=extra.get(person.student, person.details.extra_time),
        )
        withdrawn = person.student not in only if only else person.withdrawn
        after.append(replace(person, details=details, withdrawn=withdrawn))
    return after
