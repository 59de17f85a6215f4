"""Changing the class: from a list, or one student at a time."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from quizgen import limits
from quizgen.assessment.attempt import expect_plain_id
from quizgen.assessment.candidate import Candidate
from quizgen.course.folder import Course
from quizgen.course.students import (
    Student,
    everyone,
    put_students,
    rename_students,
    sample_students,
    set_withdrawn,
    students,
)
from quizgen.errors import QuizgenError
from quizgen.files.database import Database
from quizgen.files.in_use import is_in_use
from quizgen.files.tables.spreadsheets import table_bytes
from quizgen.progress import ignore
from quizgen.store.folder import Folder
from quizgen.store.outputs import behind, is_changed, write_output


@dataclass(frozen=True, slots=True)
class Difference:
    """What a list would change."""

    joining: list[Candidate]
    changed: list[Candidate]
    """With their new names or addresses."""
    returning: list[Candidate]
    """Listed, although they have been withdrawn."""
    missing: list[Candidate]
    new_ids: dict[str, str]
    """From old to new, where the list has one of the missing under another ID."""
    by_name_alone: frozenset[str]
    """The old IDs among those that only a name links to the new. They may well be two people."""


def difference(database: Database, listed: Sequence[Candidate]) -> Difference:
    present, left = _as_candidates(students(database)), students(database, withdrawn=True)
    ids = {person.id for person in listed}
    unknown = [person for person in listed if person.id not in present and person.id not in left]
    missing = [each for who, each in present.items() if who not in ids]
    new_ids = _same_people(missing, unknown)
    emails = {person.id: person.email.casefold() for person in unknown}
    merged = (present[person.id].updated(person) for person in listed if person.id in present)
    return Difference(
        [person for person in unknown if person.id not in new_ids.values()],
        [person for person in merged if person != present[person.id]],
        [person for person in listed if person.id in left],
        [person for person in missing if person.id not in new_ids],
        new_ids,
        frozenset(old for old, new in new_ids.items() if not (emails[new] and present[old].email)),
    )


def take_list(
    database: Database,
    listed: Sequence[Candidate],
    *,
    rename: Sequence[str] = (),
    withdraw: Sequence[str] = (),
    reinstate: Sequence[str] = (),
) -> None:
    """Add a list's newcomers to the class, and update the rest.

    The other changes of its ``difference`` are made for those named, by today's IDs.
    """
    with database.writing():
        change = difference(database, listed)
        correct_ids(database, {old: new for old, new in change.new_ids.items() if old in rename})
        enrol(database, listed)
        set_withdrawn(database, (person.id for person in change.missing if person.id in withdraw), True)
        set_withdrawn(database, (person.id for person in change.returning if person.id in reinstate), False)


def enrol(database: Database, people: Sequence[Candidate]) -> None:
    """Add newcomers. Of the rest, a detail that is left empty stays as it was."""
    with database.writing():
        if people and sample_students(database):
            raise QuizgenError("Real students cannot join made-up ones. Remove the sample class first.")
        known = _everyone(database)
        for person in people:
            check_details(person, is_new=person.id not in known)
        if len(known.keys() | {person.id for person in people}) > limits.CANDIDATES:
            raise QuizgenError(f"A course holds {limits.CANDIDATES:,} students at the most. Split the class.")
        put_students(database, (known.get(person.id, person).updated(person) for person in people))
        _expect_own_numbers(database)


def add_student(database: Database, person: Candidate) -> None:
    with database.writing():
        _expect_free(database, person.id)
        enrol(database, [person])


def correct_student(database: Database, who: str, person: Candidate) -> None:
    """Correct a student's ID, name and email address. They keep their link, their papers and their marks."""
    with database.writing():
        check_details(person, is_new=who != person.id)
        known = _everyone(database)[who]
        correct_ids(database, {who: person.id} if who != person.id else {})
        put_students(database, [replace(known, id=person.id, name=person.name, email=person.email)])
        _expect_own_numbers(database)


def arrange(
    database: Database, who: str, *, large_print: bool, extra_time: int, exam_number: str = ""
) -> None:
    """Put on a student's record how they sit every assessment. With no exam number, theirs stays."""
    if len(exam_number) > limits.ID_LENGTH or not exam_number.isprintable():
        raise QuizgenError(f"An exam number must be one line of up to {limits.ID_LENGTH} characters.")
    with database.writing():
        known = _everyone(database)[who]
        number = exam_number or known.exam_number
        put_students(
            database, [replace(known, large_print=large_print, extra_time=extra_time, exam_number=number)]
        )
        _expect_own_numbers(database)


def correct_ids(database: Database, new_ids: Mapping[str, str]) -> None:
    """Correct IDs together, so that two students can swap."""
    for new in new_ids.values():
        check_details(Candidate(new), is_new=True)
        if new not in new_ids:
            _expect_free(database, new)
    if new_ids:
        rename_students(database, new_ids)


def check_details(person: Candidate, *, is_new: bool) -> None:
    if is_new:
        expect_plain_id(person.id)
    if not 0 < len(person.id) <= limits.ID_LENGTH or any(character < " " for character in person.id):
        raise QuizgenError(f"An ID must be one line of 1 to {limits.ID_LENGTH} characters.")
    if max(len(person.name), len(person.email)) > limits.NAME_LENGTH:
        raise QuizgenError(f"A name or an email address can have up to {limits.NAME_LENGTH} characters.")


def write_copy(course: Course, database: Database) -> None:
    """Write ``class.csv``. One that a person has changed is first copied to another name."""
    people = students(database).values()
    header = ["id", "name", "email", *["Identifier"] * any(person.participant for person in people)]
    rows = ([person.id, person.name, person.email, person.participant][: len(header)] for person in people)
    write_output(Folder(course.path), course.class_list, table_bytes(course.class_list, header, rows), ignore)


def catch_up_copy(course: Course, database: Database) -> list[str]:
    """Write ``class.csv`` if it was open when the class last changed. Return a notice if it still is."""
    if course.class_list.name not in behind(Folder(course.path)):
        return []
    if is_in_use(course.class_list):
        return [
            f"{course.class_list} is open in another program, so it is out of date. Every change to the "
            "class is stored all the same. Close it, and reload this page."
        ]
    write_copy(course, database)
    return []


def copy_is_edited(course: Course) -> bool:
    return is_changed(Folder(course.path), course.class_list)


def _as_candidates(people: Mapping[str, Student]) -> dict[str, Candidate]:
    return {who: student.as_candidate() for who, student in people.items()}


def _everyone(database: Database) -> dict[str, Candidate]:
    return _as_candidates(everyone(database))


def _expect_own_numbers(database: Database) -> None:
    """Refuse an exam number that is another student's, or is anybody's ID."""
    known = everyone(database)
    numbers = Counter(student.exam_number for student in known.values() if student.exam_number)
    for number, holders in numbers.items():
        if holders > 1 or (number in known and known[number].exam_number != number):
            raise QuizgenError(
                f"The exam number {number} is another student's number or ID. Give each their own."
            )


def _expect_free(database: Database, who: str) -> None:
    if who in everyone(database):
        raise QuizgenError(f"The ID {who} belongs to another student, who may have been withdrawn.")


def _same_people(old: Sequence[Candidate], new: Sequence[Candidate]) -> dict[str, str]:
    """Pairs that alone share an email address or, where one of them has none, a name."""
    pairs: dict[str, str] = {}
    for field in ("email", "name"):
        before, after = (
            {person: getattr(person, field).casefold() for person in side} for side in (old, new)
        )
        counts = Counter(before.values()), Counter(after.values())
        holders = {key: each for each, key in after.items() if key and counts[0][key] == counts[1][key] == 1}
        taken = set(pairs.values())
        for one, key in before.items():
            other = holders.get(key)
            if other and other.id not in taken and (field == "email" or not (one.email and other.email)):
                pairs.setdefault(one.id, other.id)
    return pairs
