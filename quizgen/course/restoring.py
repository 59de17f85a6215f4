"""Restoring the class, or one assessment, from an automatic copy, even while the course is served.

The copy's rows take the place of the present ones in one transaction of the live database. Within it, what
will be lost is counted and the present state is copied, so no answer can arrive unseen between the three.
"""

import shutil
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from fnmatch import fnmatchcase
from itertools import chain
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from filelock import Timeout

from quizgen.assessment.policy import Policy
from quizgen.course.board.signing import version_in_force
from quizgen.course.class_list import write_copy
from quizgen.course.folder import ERASING, Course
from quizgen.course.job_queue import Job, active_jobs, enqueue
from quizgen.course.students import everyone
from quizgen.course.worker import jobs_lock
from quizgen.cures import cure
from quizgen.errors import QuizgenError, plural, some
from quizgen.files.atomic import replacing, write_whole
from quizgen.files.connections import close_idle
from quizgen.files.copies import Copy, DamagedDatabase, companions, copies_of, expect_sound, take_copy
from quizgen.files.database import Database, connect
from quizgen.operations.history import history
from quizgen.store.events import QUIZGEN, is_locked, reason_if_locked, record, set_locked
from quizgen.store.folder import FOR_THE_CLASS, Folder
from quizgen.store.marks_db import MarksDb, open_marks_db
from quizgen.store.policy import load_policy, save_policy
from quizgen.store.register import Register
from quizgen.store.schema import FORMAT

Ask = Callable[[Sequence[str]], None]
"""It is told what will be lost, and raises to stop the restore."""

Row = tuple[Any, ...]

_KEPT = {"forms": ("sent_forms",), "sessions": ("signed_out",)}
KEPT_OF_A_COURSE = _KEPT | {
    "course": ("settings",),
    "staff": ("staff",),
    "assessments": ("assessments",),
    "sitters": ("sitters", "for_some"),
    "jobs": ("jobs",),
    "signing": ("signed_versions", "signed_marks"),
    "mail": ("mail*",),
}
"""By their owner, the tables that stay as they are now: who may come in, and what was sent or signed."""
_COUNTED = {
    "answers": ("answer", "item, source, typed"),
    "uploads": ("uploaded file", "name"),
    "receipts": ("submission", "code"),
    "decisions": ("marker’s decision", "item, time"),
    "second_marks": ("second mark", "item, second, agreed"),
    "appeals": ("appeal", "item, text, reply"),
    "practice_tries": ("practice answer", "time, item"),
}
"""The tables whose lost rows are counted, with what a row is called and the columns that tell rows apart."""
_DOCUMENTS = ("papers", "cribs", "sheets", "feedback", "data")
_LABELS = "SELECT candidate, stem, name, details FROM attempts JOIN candidates USING (candidate)"
_CHANGES_SHOWN = 5
_RELEASED = "Feedback was released in the copy, so students will see their marks and the answers at once."
_STILL_SIGNED = "The marks have been signed off, and stay so. This is recorded as an amendment."


def find_copy(database: Path, name: str) -> Copy:
    for copy in copies_of(database):
        if name in (copy.path.name, copy.path.stem) and copy.occasion != "damaged":
            return copy
    raise QuizgenError(
        f"There is no copy '{name[:80]}' to restore. It may have made way for a newer one, or be from "
        f"before a student was erased. {cure('choose_copy')}"
    )


def restore(course: Course | None, database: Path, copy: Copy, ask: Ask) -> None:
    """Put a copy in place of a database and its files. In a course, a job is left to remake the documents."""
    with _nobody_working(course, database), TemporaryDirectory() as scratch:
        copy.unpack(Path(scratch))
        with _opened_copy(Path(scratch, database.name)) as old:
            try:
                expect_sound(database)
            except DamagedDatabase:
                _replace_damaged(course, database, old, Path(scratch), ask, copy)
            else:
                _replace_sound(database, old, Path(scratch), ask, copy, in_course=bool(course))
        if course:
            with course.writing() as class_database:
                # A student whose erasing is unfinished may be in the copy, and is erased again.
                enqueue(class_database, "erase" if any(course.path.glob(ERASING)) else "class")
                write_copy(course, class_database)


@contextmanager
def _nobody_working(course: Course | None, database: Path) -> Iterator[None]:
    def busy(jobs: Sequence[Job]) -> QuizgenError:
        which = f": {jobs[0].title.lower()}" if jobs else ""
        return QuizgenError(
            f"A job is under way{which}. Most take a few seconds, so go back and try again in a moment."
        )

    with ExitStack() as stack:
        if course:
            try:
                stack.enter_context(jobs_lock(course).acquire(timeout=0))
            except Timeout:
                with course.database() as class_database:
                    raise busy(active_jobs(class_database)) from None
        if database.name == "marks.db":
            if course:
                with course.database() as class_database:
                    jobs = active_jobs(class_database)
                if own := [job for job in jobs if job.assessment == database.parent.name]:
                    raise busy(own)
            stack.enter_context(Folder(database.parent).locked(create=True, wait=False))
        yield


@contextmanager
def _opened_copy(path: Path) -> Iterator[Database]:
    """Open an unpacked copy in today's format. One that cannot be read is refused before anything changes."""
    if path.name == "marks.db":
        (folder := Folder(path.parent)).read()
        with open_marks_db(folder) as marks_db:
            yield marks_db
    else:
        with connect(path, create=False) as connection:
            everyone(database := Database(connection))
            yield database


def _replace_sound(
    path: Path, old: Database, unpacked: Path, ask: Ask, copy: Copy, *, in_course: bool
) -> None:
    is_exam = isinstance(old, MarksDb)
    with connect(path, create=False) as connection:
        live = MarksDb(connection) if is_exam else Database(connection)
        if isinstance(live, MarksDb) and live.format() != FORMAT:
            # This upgrades an earlier format, and refuses a later one.
            with open_marks_db(Folder(path.parent)):
                pass
        with live.writing():
            is_signed = is_locked(live)
            exam_differs = is_exam and Folder(path.parent).digest() != Folder(unpacked).digest()
            papers_differ = exam_differs or _rows(live, "attempts", _LABELS) != _rows(
                old, "attempts", _LABELS
            )
            _keep_secrets(live, old)
            if isinstance(live, MarksDb) and isinstance(old, MarksDb) and copy.occasion == "upgrade":
                _keep_kind(live, old)
            ask(list(_consequences(live, old, exam_differs=exam_differs, in_course=in_course)))
            reason = reason_if_locked(live)
            take_copy(path, "restore")
            revision = Register(live).revision() if is_exam else 0
            _replace_tables(live, old, _KEPT if is_exam else KEPT_OF_A_COURSE)
            # The tables are new, so what the first object knows of their versions no longer holds.
            restored = Database(connection)
            set_locked(restored, is_signed)
            record(restored, "restored", new=copy.time.isoformat(), reason=reason, moves_marks=True)
            if is_exam:
                Register(restored).note_restored(revision)
                _put_files(path, unpacked, papers_differ=papers_differ)


def _replace_damaged(
    course: Course | None, path: Path, old: Database, unpacked: Path, ask: Ask, copy: Copy
) -> None:
    is_signed = _keep_signing(course, path.parent.name, old) if course and isinstance(old, MarksDb) else False
    ask(
        [
            f"{path.name} is missing or damaged, so the changes since the copy cannot be counted. All of "
            "that will be lost.",
            "Any link that was replaced since the copy will work again, in place of the new one.",
            *(_as_students_find_it(load_policy(old)) if isinstance(old, MarksDb) else ()),
            *([_STILL_SIGNED] if is_signed else ()),
            "What is left of the present files is kept among the copies first.",
        ]
    )
    reason = reason_if_locked(old) if is_signed else ""
    take_copy(path, "damaged")
    by = QUIZGEN if is_locked(old) and not is_signed else ""
    record(old, "restored", new=copy.time.isoformat(), reason=reason, by=by, moves_marks=True)
    if isinstance(old, MarksDb):
        Register(old).note_restored(0)
        _put_files(path, unpacked, papers_differ=True)
    old.back_up(whole := unpacked / "whole")
    close_idle(path.parent)
    for log in ("-wal", "-shm"):
        path.with_name(path.name + log).unlink(missing_ok=True)
    with replacing(path, private=True) as new:
        shutil.copyfile(whole, new)


def _keep_signing(course: Course, name: str, old: MarksDb) -> bool:
    """Lock or unlock a damaged assessment's copy as the course's sign-off has it, and say if it is locked."""
    with course.database() as class_database:
        version = version_in_force(class_database)
    is_signed = version is not None and (name in version.events or is_locked(old))
    set_locked(old, is_signed)
    if version:
        with old.writing():
            _skip_numbers(old, "events", version.events.get(name, 0))
    return is_signed


def _consequences(live: Database, old: Database, *, exam_differs: bool, in_course: bool) -> Iterator[str]:
    """Say what the present state has that the copy lacks, and what students will notice."""
    losses = [*_class_changes(live, old), *_losses(live, old), *_taken_back(live, old, in_course=in_course)]
    yield from losses or ["No answer, mark or recorded change will be lost."]
    yield from _gains(live, old)
    if isinstance(live, MarksDb) and isinstance(old, MarksDb):
        yield from _for_students(load_policy(live), load_policy(old))
        if exam_differs:
            yield (
                "The papers have changed since, by marking again, a new cover or a late student’s paper. "
                "They and their key go back to those of the copy, and the PDFs are made again."
            )
    else:
        yield "Assessments, settings and markers stay as they are now, and no replaced link comes back."
    if is_locked(live):
        yield _STILL_SIGNED
    yield "The present state is copied first, so you can undo this by restoring that copy."


def _class_changes(live: Database, old: Database) -> Iterator[str]:
    query = "SELECT key, candidate, name, email, withdrawn, details FROM students"
    now, then = ({key: rest for key, *rest in _rows(side, "students", query)} for side in (live, old))
    if joined := sorted(now[key][0] for key in now.keys() - then.keys()):
        yield (
            f"Those who joined since will leave the class: {some(joined)}. Their links will stop working, "
            "even in an open exam, and their marks will leave the gradebook. Their answers are kept, and "
            "count again if you add them under the same IDs."
        )
    if changed := sorted(now[key][0] for key in now.keys() & then.keys() if now[key] != then[key]):
        yield f"The ID or details of {plural(len(changed), 'student')} will be changed back: {some(changed)}."
    if back := sorted(then[key][0] for key in then.keys() - now.keys()):
        yield f"The class will get back {some(back)}."


def _differences(live: Database, old: Database) -> Iterator[tuple[str, set[Row], set[Row]]]:
    """Yield what each kind of row is called, the rows that only the present has, and those only the copy."""
    labels = _labels_now(live, old)
    for table, (noun, columns) in _COUNTED.items():
        query = f"SELECT candidate, {columns} FROM {table}"
        present = _rows(live, table, query)
        copied = {(labels.get(who, who), *rest) for who, *rest in _rows(old, table, query)}
        yield noun, present - copied, copied - present


def _whose(rows: set[Row]) -> str:
    labels = sorted({row[0] for row in rows})
    return f"of {plural(len(labels), 'student')}: {some(labels)}"


def _losses(live: Database, old: Database) -> Iterator[str]:
    for noun, lost, _ in _differences(live, old):
        if lost:
            yield f"{plural(len(lost), noun)} will be lost or changed back, {_whose(lost)}."
    for table, noun, column in (("scan_pages", "scanned page", "id"), ("outside_marks", "outside mark", "*")):
        query = f"SELECT {column} FROM {table}"
        if lost := _rows(live, table, query) - _rows(old, table, query):
            yield f"{plural(len(lost), noun)} will have to be put in again."


def _gains(live: Database, old: Database) -> Iterator[str]:
    for noun, _, gained in _differences(live, old):
        if gained:
            yield f"{plural(len(gained), noun)} that only the copy has will come back, {_whose(gained)}."


def _taken_back(live: Database, old: Database, *, in_course: bool) -> Iterator[str]:
    """Say which of people's changes the copy lacks. Those to a course's class are told apart."""
    query = "SELECT number, time, kind FROM events"
    gone = {number for number, *_ in _rows(live, "events", query) - _rows(old, "events", query)}
    unsaid = ("restored", "link", "student") if in_course else ("restored",)
    lines = [
        line
        for line in history(live)
        if line.event.number in gone and line.event.by != QUIZGEN and line.event.kind not in unsaid
    ]
    if len(lines) > _CHANGES_SHOWN:
        yield f"{len(lines):,} recorded changes will be taken back. The last {_CHANGES_SHOWN} are below."
    for line in lines[-_CHANGES_SHOWN:]:
        whose = f" for {line.event.candidate}" if line.event.candidate else ""
        yield f"Taken back{whose}: {line.text}"


def _labels_now(live: Database, old: Database) -> dict[str, str]:
    """Return today's label for each of the copy's, since an ID may have been corrected meanwhile."""
    table, key = ("attempts", "key || ' ' || number") if isinstance(live, MarksDb) else ("students", "key")
    now, then = (_pairs(side, table, key, "candidate") for side in (live, old))
    return {label: now[key] for key, label in then.items() if key in now}


def _for_students(now: Policy, then: Policy) -> Iterator[str]:
    if then.released != now.released:
        yield (
            _RELEASED if then.released else "Feedback will be withdrawn, although students may have seen it."
        )
    if then.is_shown() != now.is_shown():
        yield f"It will be {'shown to' if then.is_shown() else 'hidden from'} students."
    if now.is_over() != then.is_over():
        yield (
            "It will be closed."
            if then.is_over()
            else "It will be open again, so students can change their answers."
        )
    elif not now.is_over() and now.is_shown():
        yield "It is still open. Tell anybody who is writing to reload their page and check their answers."


def _as_students_find_it(then: Policy) -> Iterator[str]:
    """Say what a copy lets students see and do, where the present state cannot be compared with it."""
    yield _RELEASED if then.released else "Feedback was not released in the copy, so students will see none."
    if then.kind != "printed" and not then.is_shown():
        yield "It will be hidden from students."
    elif then.is_shown() and not then.is_over():
        yield "It was not over in the copy, so students can change their answers until it closes."


def _keep_secrets(live: Database, old: Database) -> None:
    """Give the copy today's links, since one that was replaced may have leaked."""
    changes = [
        ("students", "token", "key", ""),
        ("links", "token", "candidate", ""),
        ("settings", "value", "name", "WHERE name = 'secret'"),
    ]
    with old.writing():
        # A copy in format 1 has just been given keys of its own, by which no exam folder knows anybody.
        now, then = (_pairs(side, "students", "token", "key") for side in (live, old))
        for token in now.keys() & then.keys():
            for table in ("students", "former_ids"):
                old.connection.execute(f"UPDATE {table} SET key = ? WHERE key = ?", (now[token], then[token]))
        for table, column, key, only in changes:
            rows = _rows(live, table, f"SELECT {column}, {key} FROM {table} {only}")
            if table in _tables(old):
                old.connection.executemany(f"UPDATE OR IGNORE {table} SET {column} = ? WHERE {key} = ?", rows)


def _keep_kind(live: MarksDb, old: MarksDb) -> None:
    """Give the copy the rules that a course in format 1 kept outside the assessment's folder."""
    now, then = load_policy(live), load_policy(old)
    closed, zone = then.closed or now.kind == "printed", then.zone or now.zone
    settled = replace(then, kind=now.kind, published=now.published, closed=closed, zone=zone)
    save_policy(old, settled, quietly=True)


def _replace_tables(live: Database, old: Database, kept: Mapping[str, Sequence[str]]) -> None:
    """Give the live database the copy's tables, but for those that are ``kept``."""

    def is_replaced(table: str) -> bool:
        patterns = ("sqlite_*", "versions", *chain(*kept.values()))
        return not any(fnmatchcase(table, pattern) for pattern in patterns)

    run, read = live.connection.execute, old.connection.execute
    counters = _rows(live, "sqlite_sequence", "SELECT name, seq FROM sqlite_sequence")
    for table in filter(is_replaced, _tables(live)):
        run(f'DROP TABLE "{table}"')
    schema = "SELECT type, tbl_name, sql FROM sqlite_master WHERE sql IS NOT NULL ORDER BY type != 'table'"
    for kind, table, statement in read(schema).fetchall():
        if is_replaced(table):
            run(statement)
            if kind == "table":
                rows = read(f'SELECT * FROM "{table}"')
                places = ", ".join("?" * len(rows.description))
                live.connection.executemany(f'INSERT INTO "{table}" VALUES ({places})', rows)
    for owner, _ in _rows(live, "versions", "SELECT * FROM versions"):
        if owner not in kept:
            run("DELETE FROM versions WHERE owner = ?", (owner,))
    for owner, steps in _rows(old, "versions", "SELECT * FROM versions"):
        if owner not in kept:
            run("INSERT INTO versions VALUES (?, ?)", (owner, steps))
    for table, last in counters:
        _skip_numbers(live, table, last)


def _skip_numbers(database: Database, table: str, last: int) -> None:
    """Keep a table from using a number again, since a signed version names the last event that it saw."""
    run = database.connection.execute
    if not run("UPDATE sqlite_sequence SET seq = max(seq, ?) WHERE name = ?", (last, table)).rowcount:
        run("INSERT INTO sqlite_sequence VALUES (?, ?)", (table, last))


def _put_files(database: Path, unpacked: Path, *, papers_differ: bool) -> None:
    """Put the copy's ``exam.json`` in place, and delete the documents that would not agree with it."""
    folder = database.parent
    if papers_differ:
        documents = [path for kind in _DOCUMENTS for path in folder.glob(f"{kind}/*")]
        for path in filter(Path.is_file, [*documents, folder / FOR_THE_CLASS["cribs"]]):
            path.unlink()
    for path in companions(unpacked / database.name):
        target, content = folder / path.relative_to(unpacked), path.read_bytes()
        if not (target.is_file() and target.read_bytes() == content):
            write_whole(target, content, private=True)


def _rows(database: Database, table: str, query: str) -> set[Row]:
    return set(database.connection.execute(query)) if table in _tables(database) else set()


def _pairs(database: Database, table: str, key: str, value: str) -> dict[str, str]:
    return {row[0]: row[1] for row in _rows(database, table, f"SELECT {key}, {value} FROM {table}")}


def _tables(database: Database) -> list[str]:
    return [
        name for (name,) in database.connection.execute("SELECT name FROM sqlite_master WHERE type = 'table'")
    ]
