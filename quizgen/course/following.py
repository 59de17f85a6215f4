"""Keeping each assessment's folder in step with the course that it is in.

The course is the home of its students' labels, and a folder has a copy so that it works alone. The two are
joined by each student's permanent key, so the course's pages are right even while a folder lags behind.
"""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from quizgen.course.assessments import Assessment, adopt_folders, assessments, save_assessment, was_published
from quizgen.course.class_list import correct_ids, write_copy
from quizgen.course.folder import Course, setting
from quizgen.course.job_queue import enqueue
from quizgen.course.students import Student, everyone, former_ids, set_withdrawn, students
from quizgen.errors import QuizgenError
from quizgen.operations.candidates import corrected, relabel
from quizgen.store.marks_db import MarksDb, open_marks_db
from quizgen.store.policy import load_policy, save_policy
from quizgen.store.register import Register, Registration


def follow(course: Course, assessment: Assessment, *, wait: bool = False) -> None:
    """Give an assessment's folder its kind, and its candidates their labels as the course now has them.

    That takes milliseconds. Without ``wait``, a folder that a command or a job holds raises ``FolderBusy``.
    """
    with open_marks_db(assessment.folder) as marks_db:
        _settle_policy(course, assessment, marks_db)
        register = Register(marks_db)
        if _changes(course, register):
            with assessment.folder.locked(wait=wait):
                relabel(assessment.folder, marks_db, _changes(course, register))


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
    """Return the students in the class who have no paper in this assessment."""
    with open_marks_db(assessment.folder) as marks_db, course.database() as database:
        present = {row.student for row in Register(marks_db).everyone()}
        return [student for student in students(database).values() if student.key not in present]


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


def _changes(course: Course, register: Register) -> list[Registration]:
    """Return the folder's candidates whose labels differ from the course's, as they should be."""
    with course.database() as database:
        people = {student.key: student for student in everyone(database).values()}
        rows = register.everyone()
        strangers = any(row.student not in people for row in rows)
        if strangers and (links := _links(rows, people, former_ids(database))):
            register.link(links)
            rows = register.everyone()
    changes = []
    for row in rows:
        if student := people.get(row.student):
            participant = student.participant or row.candidate.participant
            labels = replace(student.as_candidate(), key=row.candidate.key, participant=participant)
            if (wanted := Registration(labels, student.withdrawn, student.key)) != row:
                changes.append(wanted)
    return changes


def _links(
    rows: Sequence[Registration], people: Mapping[str, Student], former: Sequence[tuple[str, str]]
) -> dict[str, str]:
    """Match by ID the candidates who came without a student's key, as in a folder that was made elsewhere.

    An ID may have been corrected since, and even have passed to somebody else. Then the email address or
    the name must settle whose paper it is, or else it is left as nobody's.
    """
    taken = {row.student for row in rows}
    holders: dict[str, list[Student]] = {}
    for who, key in (*((student.id, key) for key, student in people.items()), *former):
        if key not in taken and people[key] not in holders.setdefault(who, []):
            holders[who].append(people[key])
    claims: dict[str, list[str]] = {}
    for row in rows:
        candidate = row.candidate
        possible = [] if row.student in people else holders.get(candidate.id, [])
        if len(possible) > 1:
            by_email = [one for one in possible if one.email and one.email == candidate.email]
            possible = by_email or [one for one in possible if one.name and one.name == candidate.name]
        if len(possible) == 1:
            claims.setdefault(possible[0].key, []).append(candidate.key)
    return {keys[0]: student for student, keys in claims.items() if len(keys) == 1}
