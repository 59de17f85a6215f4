"""Signing the marks off, changing the scheme, and what has changed since the marks were signed.

A signed version keeps each student's mark with all its working, under their permanent key, so its workbook
can be written again at any time. Signing locks ``course.db`` and each assessment that counts, and
``store/events.py`` then takes a change to a mark only with a reason.
"""

import json
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from functools import cache

from pydantic import TypeAdapter

from quizgen.assessment.adjustments import figure
from quizgen.assessment.attempt import parse_attempt_id
from quizgen.course.assessments import Assessment, assessments
from quizgen.course.board.board import Board, Row, exam_board
from quizgen.course.board.course_mark import CourseMark, Sitting
from quizgen.course.board.scheme import Scheme
from quizgen.course.board.scheme_file import FILE, read_scheme, scheme_path, scheme_text
from quizgen.course.folder import save_setting, setting
from quizgen.course.job_queue import MOVING_MARKS, active_jobs
from quizgen.course.site import CourseSite
from quizgen.course.students import Student, everyone
from quizgen.cures import cure
from quizgen.errors import QuizgenError, some
from quizgen.files.atomic import write_whole
from quizgen.files.database import Database, Tables
from quizgen.store.appeals import open_appeals
from quizgen.store.events import actor, events, is_locked, last_event, now, record, set_locked
from quizgen.store.marks_db import open_marks_db
from quizgen.store.open_exam import edited_reviews
from quizgen.store.review_entries import has_entries
from quizgen.store.second_marks import unsettled

_TABLES = Tables(
    "signing",
    (
        # `events` has the last event of each assessment by name, and of the course under "".
        """CREATE TABLE signed_versions (
            number INTEGER PRIMARY KEY, time TEXT NOT NULL, made_by TEXT NOT NULL, note TEXT NOT NULL,
            scheme TEXT NOT NULL, titles TEXT NOT NULL, events TEXT NOT NULL)""",
        """CREATE TABLE signed_marks (
            version INTEGER NOT NULL, student TEXT NOT NULL, mark TEXT NOT NULL,
            PRIMARY KEY (version, student))""",
    ),
)
_ACCEPTED, _SHOWN = "scheme in force", "course marks shown"


@dataclass(frozen=True, slots=True)
class Version:
    number: int
    time: datetime
    by: str
    note: str
    scheme: str
    titles: dict[str, str]
    events: dict[str, int]


@dataclass(frozen=True, slots=True)
class Change:
    """How one student's mark differs from the signed one."""

    student: Student
    signed: CourseMark | None
    """It is None if they have joined the class since."""
    now: CourseMark | None
    """It is None if they have been withdrawn since."""
    what: list[str]
    reasons: list[str]


class SchemeEdited(QuizgenError):
    def __init__(self) -> None:
        super().__init__(
            f"{FILE} has been edited since the marks were signed off, and that needs a reason. "
            + cure("accept_scheme")
        )


def scheme_in_force(site: CourseSite) -> Scheme | None:
    """Return the course's scheme, if it has one. Once marks are signed, an edit by hand is refused."""
    text = scheme_text(site.course)
    with site.course.database() as database:
        scheme = read_scheme(text, assessments(site.course, database)) if text.strip() else None
        if is_locked(database) and not _is_same(scheme, read_scheme(setting(database, _ACCEPTED))):
            raise SchemeEdited
    return scheme


def text_in_force(site: CourseSite) -> str:
    """Return the text of the scheme in force: the file's or, once signed, the last one accepted."""
    with site.course.database() as database:
        return setting(database, _ACCEPTED) if is_locked(database) else scheme_text(site.course)


def is_counted(site: CourseSite, name: str) -> bool:
    """Say whether the scheme in force names an assessment. One that cannot be read names none."""
    with suppress(QuizgenError):
        return name in read_scheme(text_in_force(site)).names()
    return False


def save_scheme(site: CourseSite, text: str) -> None:
    """Put a scheme in force and in the file, unless it is unsound."""
    with site.writing() as database:
        every = assessments(site.course, database)
        scheme, old = read_scheme(text, every), setting(database, _ACCEPTED)
        if not (old and _is_same(scheme, read_scheme(old))):
            record(database, "scheme", old=old or None, new=text)
        save_setting(database, _ACCEPTED, text)
        if is_locked(database):
            _lock(
                [every[name] for name in scheme.names() if name in every and name not in scheme.resits], True
            )
        if text != scheme_text(site.course):
            write_whole(scheme_path(site.course), text)


def _is_same(one: Scheme | None, other: Scheme) -> bool:
    return one == other and one is not None and list(one.resits) == list(other.resits)


def versions(database: Database) -> list[Version]:
    """Return the signed versions, oldest first."""
    rows = database.using(_TABLES).execute("SELECT * FROM signed_versions ORDER BY number")
    return [
        Version(number, datetime.fromisoformat(time), by, note, scheme, json.loads(titles), json.loads(last))
        for number, time, by, note, scheme, titles, last in rows
    ]


def find_version(database: Database, number: int) -> Version:
    if not 0 < number <= len(every := versions(database)):
        raise QuizgenError(f"There is no signed version {number}. The course has {len(every)}.")
    return every[number - 1]


def version_in_force(database: Database) -> Version | None:
    return versions(database)[-1] if is_locked(database) else None


def signed_board(database: Database, version: Version) -> Board:
    """Return the marks as they were signed, under the IDs and names that the students have now."""
    query = "SELECT student, mark FROM signed_marks WHERE version = ?"
    marks = dict(database.using(_TABLES).execute(query, (version.number,)))
    people = (student for student in everyone(database).values() if student.key in marks)
    rows = [Row(student, _adapter().validate_json(marks[student.key])) for student in people]
    return Board(read_scheme(version.scheme), version.titles, rows)


def sign_off(
    site: CourseSite, note: str = "", *, show: bool = True, ask: Callable[[Board], None] = lambda _: None
) -> Version:
    """Sign the marks as they stand, and lock them. ``ask`` sees them first, and may raise to stop that."""
    with site.lock:
        if (scheme := scheme_in_force(site)) is None:
            raise QuizgenError("The course has no scheme, so there are no marks to sign off.")
        ask(board := _ready_board(site, scheme))
        with site.course.database() as database:
            every, earlier = assessments(site.course, database), version_in_force(database)
        if (
            earlier
            and not changes_since(site, board, earlier)
            and _is_same(scheme, read_scheme(earlier.scheme))
        ):
            raise QuizgenError(f"These marks are already signed off, as version {earlier.number}.")
        # A resit that nobody has sat stays open, so that it can be marked in the usual way.
        sat = [
            name for name in scheme.resits if any(one.work.mark is not None for one in board.sittings(name))
        ]
        counted = [
            every[name] for name in scheme.names() if name in every and name in {*sat, *_firsts(scheme)}
        ]
        # They are locked before the marks are read, so that no command can move one in between.
        last = _lock(counted, True)
        try:
            return _store(site, _ready_board(site, scheme), note, last, show)
        except BaseException:
            _lock(counted, bool(earlier))
            raise


def loose_ends(site: CourseSite, board: Board) -> Iterator[str]:
    """Say what is unfinished in the assessments that count, although their marks are final."""
    with site.course.database() as database:
        every = assessments(site.course, database)
    for assessment in (every[name] for name in board.titles if name in every and every[name].is_made):
        if any(map(has_entries, edited_reviews(assessment.folder))):
            yield f"{assessment.title} has entries on its review sheet that have not been taken in."
        with open_marks_db(assessment.folder) as marks_db:
            queries, differences = len(open_appeals(marks_db)), len(unsettled(marks_db))
        if queries:
            yield f"{assessment.title} has students' queries that have no reply: {queries}."
        if differences:
            yield f"{assessment.title} has second marks that are still to be given or agreed: {differences}."


def _firsts(scheme: Scheme) -> list[str]:
    return [name for name in scheme.names() if name not in scheme.resits]


def _ready_board(site: CourseSite, scheme: Scheme) -> Board:
    with site.course.database() as database:
        if any(job.action in MOVING_MARKS for job in active_jobs(database)):
            raise QuizgenError("A job that can move marks has still to finish. Sign off when it has.")
    board = exam_board(site, scheme)
    if not board.rows:
        raise QuizgenError("The class is empty, so there are no marks to sign off.")
    if waiting := [f"{board.titles[name]} ({some(ids)})" for name, ids in board.waiting().items()]:
        raise QuizgenError(
            f"Some marks are not final, because of {'; '.join(waiting)}. Finish those, or defer the students."
        )
    return board


def _store(site: CourseSite, board: Board, note: str, last: dict[str, int], show: bool) -> Version:
    with site.writing() as database:
        number, text = len(versions(database)) + 1, scheme_text(site.course)
        last = last | {"": record(database, "sign-off", item="signed", new=number, reason=note)}
        row = (number, now(), actor(), note, text, json.dumps(board.titles), json.dumps(last))
        database.connection.execute("INSERT INTO signed_versions VALUES (?, ?, ?, ?, ?, ?, ?)", row)
        marks = [(number, row.student.key, _adapter().dump_json(row.mark).decode()) for row in board.rows]
        database.connection.executemany("INSERT INTO signed_marks VALUES (?, ?, ?)", marks)
        save_setting(database, _ACCEPTED, text)
        set_locked(database, True)
        if show:
            show_course_marks(database, True)
        return versions(database)[-1]


def withdraw_signing(site: CourseSite, reason: str) -> None:
    """Unlock the marks. The signed versions are kept."""
    if not reason.strip():
        raise QuizgenError("Give a reason for withdrawing the sign-off.")
    with site.writing() as database:
        if version := version_in_force(database):
            record(database, "sign-off", item="unlocked", new=version.number, reason=reason.strip())
            set_locked(database, False)
        every = list(assessments(site.course, database).values())
    for assessment in every:
        with suppress(QuizgenError):
            _lock([assessment], False)


def _lock(counted: Sequence[Assessment], locked: bool) -> dict[str, int]:
    """Lock or unlock assessments, and return the number of each one's last event."""
    last = {}
    for assessment in (assessment for assessment in counted if assessment.is_made):
        with open_marks_db(assessment.folder) as marks_db, marks_db.writing():
            set_locked(marks_db, locked)
            last[assessment.name] = last_event(marks_db)
    return last


def are_course_marks_shown(database: Database) -> bool:
    return bool(setting(database, _SHOWN))


def show_course_marks(database: Database, shown: bool) -> None:
    with database.writing():
        if shown != are_course_marks_shown(database):
            save_setting(database, _SHOWN, "yes" if shown else "")
            record(database, "sign-off", item="shown" if shown else "hidden")


def changes_since(site: CourseSite, board: Board, version: Version) -> list[Change]:
    """Return each student whose marks are not as they were signed, with the reasons that were given."""
    with site.course.database() as database:
        before = signed_board(database, version)
    signed, current = ({row.student.key: row for row in side.rows} for side in (before, board))
    titles, found = {**before.titles, **board.titles}, []
    given = list(_reasons_since(site, version, board))
    for key, row in (signed | current).items():
        old, new = (side[key].mark if key in side else None for side in (signed, current))
        if old is None or new is None:
            what = "They have been withdrawn." if old else "They have joined the class."
            found.append(
                Change(
                    row.student,
                    old,
                    new,
                    [what],
                    [why for name, who, why in given if (name, who) == ("", row.student.id)],
                )
            )
            continue
        was, is_now = ({one.name: _shown(one) for one in mark.sittings} for mark in (old, new))
        moved = [name for name in was | is_now if was.get(name) != is_now.get(name)]
        # A resit that the student has not sat changes nothing for them by being linked or held.
        moved = [
            name
            for name in moved
            if name not in board.scheme.resits or "%" in is_now[name] + was.get(name, "")
        ]
        if moved or (old.mark, old.grade, old.final) != (new.mark, new.grade, new.final):
            lines = [
                f"{titles[n]}: {was.get(n, 'not counted')} to {is_now.get(n, 'not counted')}." for n in moved
            ]
            reasons = [
                why for name, who, why in given if who in ("", row.student.id) and name in ("", *moved)
            ]
            reasons += [
                "A resit." for name in moved if name in board.scheme.resits and name not in version.events
            ]
            found.append(Change(row.student, old, new, lines, list(dict.fromkeys(reasons))))
    return found


def _shown(sitting: Sitting) -> str:
    if sitting.percent is None:
        return sitting.status
    raw = f" (raw {figure(sitting.steps[0].before, 4)}%)" if sitting.steps else ""
    return f"{figure(sitting.percent, 4)}%{raw}{'' if sitting.is_final else ' so far'}"


def _reasons_since(site: CourseSite, version: Version, board: Board) -> Iterator[tuple[str, str, str]]:
    """Yield each reason given since the signing, after its assessment's name and its student's ID, if any."""
    with site.course.database() as database:
        every = assessments(site.course, database)
        for event in events(database, kind="amendment", after=version.events[""]):
            yield "", event.candidate, event.reason
    for name in (name for name in board.titles if name in every and every[name].is_made):
        with open_marks_db(every[name].folder) as marks_db:
            for event in events(marks_db, kind="amendment", after=version.events.get(name, 0)):
                is_homework = every[name].kind == "homework"
                yield (
                    name,
                    parse_attempt_id(event.candidate)[0] if is_homework else event.candidate,
                    event.reason,
                )


@cache
def _adapter() -> TypeAdapter[CourseMark]:
    return TypeAdapter(CourseMark)
