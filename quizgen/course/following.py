"""Keeping each assessment's folder in step with the course that it is in.

The course is the home of its students' labels, and a folder has a copy so that it works alone. The two are
joined by each student's permanent key, so the course's pages are right even while a folder lags behind.
"""

from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from quizgen.course.assessments import Assessment, adopt_folders, assessments, save_assessment, was_published
from quizgen.course.class_list import correct_ids, write_copy
from quizgen.course.exam_numbers import follows_new_numbers
from quizgen.course.folder import Course, setting
from quizgen.course.job_queue import enqueue
from quizgen.course.sitters import sitters, sitting
from quizgen.course.students import Student, everyone, former_ids, put_students, set_withdrawn, students
from quizgen.errors import QuizgenError
from quizgen.files.database import Database
from quizgen.operations.candidates import corrected, relabel_people
from quizgen.store.marks_db import MarksDb, open_marks_db
from quizgen.store.people import Person, is_anonymous, keep_people, people
from quizgen.store.policy import load_policy, save_policy
from quizgen.store.register import Register

NOBODY = (
    "None of its candidates is in the class, so no mark of it reaches the gradebook. Check that it is this "
    "class's, and that its IDs are those of the class list; or give its papers to students, under Register."
)


def follow(course: Course, assessment: Assessment, *, wait: bool = False) -> None:
    """Give an assessment's folder its kind, and its candidates their labels as the course now has them.

    That takes milliseconds. Without ``wait``, a folder that a command or a job holds raises ``FolderBusy``.
    """
    with open_marks_db(assessment.folder) as marks_db:
        _settle_policy(course, assessment, marks_db)
        if _followed(course, assessment, marks_db):
            with assessment.folder.locked(wait=wait), marks_db.writing():
                if everybody := _followed(course, assessment, marks_db):
                    relabel_people(assessment.folder, marks_db, everybody)


def follow_all(course: Course) -> None:
    """Bring into step each folder that is free. A fault in one is left for its own pages and the next job."""
    with course.database() as database:
        made = [assessment for assessment in assessments(course, database).values() if assessment.is_made]
    for assessment in made:
        with suppress(QuizgenError):
            follow(course, assessment)


def assessment_at(course: Course, path: Path) -> Assessment | None:
    """Return the assessment whose folder this is, which joins the course if it was put there by hand."""
    with course.database() as database:
        adopt_folders(course, database)
        found = assessments(course, database).get(path.resolve().name)
    return found if found and found.is_made else None


def without_papers(course: Course, assessment: Assessment) -> list[Student]:
    """Return the students who are to sit an assessment, and whom its folder does not know yet."""
    with open_marks_db(assessment.folder) as marks_db, course.database() as database:
        present = {person.student for person in people(marks_db)}
        return [student for student in sitting(database, assessment.name) if student.key not in present]


def matches_nobody(course: Course, assessment: Assessment) -> bool:
    """Say whether a folder has candidates, of whom none is or ever was a student of the course."""
    with open_marks_db(assessment.folder) as marks_db, course.database() as database:
        theirs = {person.student for person in people(marks_db)}
        ours = {student.key for student in everyone(database).values()}
    return bool(theirs and ours) and theirs.isdisjoint(ours)


def class_as_people(course: Course, assessment: Assessment) -> list[Person]:
    """Return the students who could be given one of an assessment's papers, and are not in its folder."""
    return [
        Person(student.key, replace(student.as_candidate(), key=""))
        for student in without_papers(course, assessment)
    ]


def correct_from_folder(
    course: Course,
    assessment: Assessment,
    rename: Mapping[str, str],
    withdraw: Sequence[str],
    reinstate: Sequence[str],
) -> dict[str, str]:
    """Make in the whole course a correction that was asked of one folder, which then follows like the rest.

    Return the renames that are left, of the folder's candidates who are not the course's students.
    """
    with open_marks_db(assessment.folder) as marks_db:
        before = Register(marks_db).everyone()
    pairs = list(zip(before, corrected(before, rename, withdraw, reinstate), strict=True))
    with course.writing() as database:
        ids = {student.key: who for who, student in everyone(database).items()}
        ours = [(old, new) for old, new in pairs if old.student in ids and old != new]
        for old, new in ours:
            set_withdrawn(database, [ids[old.student]], new.withdrawn)
        correct_ids(
            database,
            {ids[old.student]: new.candidate.id for old, new in ours if old.candidate != new.candidate},
        )
        if ours and not students(database):
            raise QuizgenError("A class needs a student, so they cannot all be withdrawn.")
        enqueue(database, "class")
        write_copy(course, database)
    follow(course, assessment, wait=True)
    follow_all(course)
    done = {old.candidate.id for old, _ in ours}
    return {old: new for old, new in rename.items() if old not in done}


def _settle_policy(course: Course, assessment: Assessment, marks_db: MarksDb) -> None:
    with course.database() as database:
        zone, published = setting(database, "zone"), was_published(database, assessment)
        if assessment.kind == "draft" or (load_policy(marks_db).kind == assessment.kind and not published):
            return
        with marks_db.writing():
            policy = load_policy(marks_db)
            settled = replace(
                policy,
                kind=assessment.kind,
                published=policy.published or published,
                zone=policy.zone or zone,
                # Nobody writes a printed exam online.
                closed=policy.closed or assessment.kind == "printed",
            )
            save_policy(marks_db, settled, quietly=True)
        if published:
            with database.writing():
                save_assessment(database, assessment)


def _followed(course: Course, assessment: Assessment, marks_db: MarksDb) -> list[Person]:
    """Return the folder's people as the course would have them, or nothing if they are so already."""
    with course.database() as database:
        known = {student.key: student for student in everyone(database).values()}
        chosen, before = sitters(database, assessment.name), people(marks_db)
        has_strangers = any(person.student not in known for person in before)
        if has_strangers and (links := _links(before, known, former_ids(database), is_anonymous(marks_db))):
            _take_arrangements(
                database, [(known[links[one.student]], one) for one in before if one.student in links]
            )
            known = {student.key: student for student in everyone(database).values()}
            with marks_db.writing():
                before = [
                    replace(one, student=links.get(one.student, one.student)) for one in people(marks_db)
                ]
                keep_people(marks_db, before)
    if chosen is not None and chosen.isdisjoint(person.student for person in before):
        # An exam needs a candidate, so the old ones stay until the new ones have their papers.
        chosen = None
    renumber = any(one.details.exam_number for one in before) and follows_new_numbers(marks_db)
    after = [
        _as_student(one, known[one.student], chosen, renumber) if one.student in known else one
        for one in before
    ]
    return after if after != before else []


def _as_student(person: Person, student: Student, chosen: Collection[str] | None, renumber: bool) -> Person:
    """Return a person with the student's labels and arrangements. Their seat is the exam's own.

    An exam that was made without exam numbers stays so, since its papers bear the IDs.
    """
    own = person.details
    if own.id == student.exam_number:
        own = replace(own, exam_number=own.id)
    number = student.exam_number if renumber and own.exam_number and student.exam_number else own.exam_number
    details = replace(
        student.as_candidate(),
        key="",
        participant=student.participant or own.participant,
        exam_number=number,
        room=own.room,
        seat=own.seat,
    )
    is_out = student.withdrawn or (chosen is not None and student.key not in chosen)
    return replace(person, details=details, withdrawn=is_out)


def _take_arrangements(database: Database, pairs: Sequence[tuple[Student, Person]]) -> None:
    """Put on students' records the arrangements that a folder made elsewhere has for them."""
    arranged = [
        replace(
            student.as_candidate(),
            large_print=student.large_print or person.details.large_print,
            extra_time=student.extra_time or person.details.extra_time,
        )
        for student, person in pairs
        if person.details.has_arrangements
    ]
    if arranged:
        put_students(database, arranged)


def _links(
    rows: Sequence[Person], known: Mapping[str, Student], former: Sequence[tuple[str, str]], anonymous: bool
) -> dict[str, str]:
    """Match by ID those who came without a student's key, as in a folder that was made elsewhere.

    An ID may have been corrected since, and even have passed to somebody else. Then the email address or
    the name must settle whose paper it is, or else it is left as nobody's. In an anonymous exam, what
    stands as an ID may be an exam number.
    """
    taken = {row.student for row in rows}
    names = [*((student.id, key) for key, student in known.items()), *former]
    if anonymous:
        names += ((student.exam_number, key) for key, student in known.items() if student.exam_number)
    holders: dict[str, list[Student]] = {}
    for who, key in names:
        if key not in taken and known[key] not in holders.setdefault(who, []):
            holders[who].append(known[key])
    claims: dict[str, list[str]] = {}
    for row in rows:
        candidate = row.details
        possible = [] if row.student in known else holders.get(candidate.id, [])
        if len(possible) > 1:
            by_email = [one for one in possible if one.email and one.email == candidate.email]
            possible = by_email or [one for one in possible if one.name and one.name == candidate.name]
        if len(possible) == 1:
            claims.setdefault(possible[0].key, []).append(row.student)
    return {keys[0]: student for student, keys in claims.items() if len(keys) == 1}
