"""One student's data as a zip to hand to them. It shows no mark or answer that their own pages hold back."""

import json
from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from pathlib import Path
from typing import Any
from zipfile import ZIP_DEFLATED, ZipFile

from quizgen.assessment.attempt import Attempt
from quizgen.assessment.candidate import Candidate
from quizgen.assessment.exam import Exam
from quizgen.course.board.signing import are_course_marks_shown
from quizgen.course.folder import setting
from quizgen.course.mail.account import load_account
from quizgen.course.mail.mime import message_bytes
from quizgen.course.mail.records import mailings, messages
from quizgen.course.personal_data import exam_folder
from quizgen.course.personal_data.files import texts_of
from quizgen.course.personal_data.finding import (
    Holding,
    class_labels,
    course_at,
    course_owner,
    exam_folders,
    holding_in,
)
from quizgen.course.personal_data.rows import Owner, owned_rows, parsed, redacted
from quizgen.course.personal_data.traces import Traces
from quizgen.files.atomic import replacing
from quizgen.files.database import Database
from quizgen.files.tables.spreadsheets import Cell, table_bytes
from quizgen.marking.results import ScriptMarks
from quizgen.operations.feedback import feedback_pdf, usual_working
from quizgen.operations.history import history
from quizgen.operations.visibility import OpenWork, visible_marks
from quizgen.store.marks_db import MarksDb
from quizgen.store.people import is_anonymous
from quizgen.store.policy import load_policy
from quizgen.store.results import attempts_of
from quizgen.store.served_exam import ServedExam
from quizgen.store.stored_marks import stored_marks

FORMAT = 1
_OWN_WORK = {"candidates", "answers", "old_answers", "uploads", "removed_uploads", "receipts", "starts"}
_OWN_WORK |= {"extra_time", "extensions", "extra_attempts", "circumstances"}
"""The tables that say nothing of a mark. Any other waits until the student may see their marks."""
_NEVER = {"links", "marks", "issued", "revisions", "regrade_moves", "scan_sheets"}
"""Secrets, and quizgen's own working, which can hold the key."""
_FOR_STAFF = {"sampled", "second_marks"}
_OF_THE_BOARD = {"signed_marks", "outside_marks"}
"""They are the staff's until the course marks are shown."""
_STAFF_EVENTS = {"second marking", "refusal", "proposal", "outside mark", "amendment"}
_INNER = {"token", "key", "stem", "digest", "body"}
"""The columns of a secret, or of quizgen's own names for things, which can be another candidate's ID.
The body of a message has a file of its own."""
_MARKS = ("attempt", "item", "answer", "verdict", "marks", "max", "comment")
_README = """What quizgen holds about {who}
{title}, {day}

record.json   Every row that is stored about you, by table. There is one for the course and each assessment.
marks.csv     Your answers with their marks and comments.
history.txt   Each change, with who made it and when. It is worded for staff, and calls you "they".
mail/         The messages that were sent to you, or drafted for you, without their attachments.
              Drafted feedback is left out while its marks are held back.
Folders       Your papers, feedback, scanned pages and uploads, where you have any.

Your private link is left out, and so is anything that names another student.
So is any assessment that students cannot see yet, and for which you have handed in nothing.
"""


@dataclass(frozen=True, slots=True)
class _Export:
    archive: ZipFile
    others: Traces
    """The rest of the class, who are taken out of every text."""
    with_notes: bool

    def add_rows(self, place: str, database: Database, owner: Owner, wanted: Callable[[str], bool]) -> None:
        tables = {}
        for table, rows in owned_rows(database, owner).items():
            if table in _NEVER or not wanted(table) or (table in _FOR_STAFF and not self.with_notes):
                continue
            tables[table] = [
                self._cleaned(row)
                for row in rows
                if self._shows(row.get("kind") if table == "events" else "")
            ]
            for upload in (row for row in rows if isinstance(row.get("content"), bytes)):
                self.archive.writestr(f"{place}/{table}/{upload['name']}", upload["content"])
        record = json.dumps({"format": FORMAT, "tables": tables}, ensure_ascii=False, indent=1)
        self.archive.writestr(f"{place}/record.json", record)

    def add_history(self, place: str, database: Database, owner: Owner) -> None:
        lines = []
        for line in history(database, *owner["candidate"]) if owner["candidate"] else ():
            if (event := line.event).candidate and event.kind != "match" and self._shows(event.kind):
                said = (line.text, event.reason, line.note if self.with_notes else "")
                lines.append(f"{event.time:%Y-%m-%d %H:%M} UTC, {event.by}: {' '.join(filter(None, said))}\n")
        self.archive.writestr(f"{place}/history.txt", self.others.redacted("".join(lines), surely=True))

    def add_mail(self, database: Database, student: Candidate, held_back: Collection[str]) -> None:
        """Add their messages. Feedback that they may never have had is left out while it is ``held_back``."""
        account, by_number = load_account(database), mailings(database)
        for message in messages(database, student=student.key):
            mailing = by_number[message.mailing]
            is_held = mailing.kind == "feedback" and mailing.assessment in held_back
            if message.body and (message.state == "sent" or not is_held):
                subject, body = (
                    self.others.redacted(text, surely=True) for text in (mailing.subject, message.body)
                )
                content = message_bytes(
                    account,
                    (student.name, message.email),
                    subject,
                    body,
                    None,
                    draft=message.state != "sent",
                    sent=datetime.fromisoformat(message.time),
                )
                self.archive.writestr(f"mail/{mailing.number}-{message.state}.eml", content)

    def names_another(self, content: bytes) -> bool:
        return any(self.others.mentioned_in(text, surely=True) for text in texts_of(content))

    def _shows(self, kind: object) -> bool:
        return self.with_notes or kind not in _STAFF_EVENTS

    def _cleaned(self, row: Mapping[str, Any]) -> dict[str, Any]:
        """Return a row without its secret or its file, and with the JSON in it unpacked."""
        kept = {}
        for name, stored in row.items():
            value = stored if name == "typed" or not isinstance(stored, str) else parsed(stored) or stored
            if name not in _INNER and not isinstance(value, bytes) and (name != "note" or self.with_notes):
                kept[name] = (
                    self._cleaned(value) if isinstance(value, dict) else redacted(value, name, self.others)
                )
        return kept


def write_export(
    root: Path, traces: Traces, path: Path, open_work: OpenWork, *, with_notes: bool
) -> list[str]:
    """Write the zip, and say what was left out of it. ``with_notes`` adds what only staff can see."""
    rest = class_labels(root, traces)
    ids, names, emails = (
        frozenset(filter(None, (getattr(one, label) for one in rest))) for label in ("id", "name", "email")
    )
    own = [one for one in class_labels(root) if one.key in traces.keys]
    left_out, held_back, title = [], set(), root.name
    with (
        replacing(path, private=True) as scratch,
        ZipFile(scratch, "w", ZIP_DEFLATED, strict_timestamps=False) as archive,
    ):
        export = _Export(
            archive,
            Traces(
                "",
                ids=ids,
                names=names - {one.name for one in own},
                emails=emails,
                stand_in="[another student]",
            ),
            with_notes,
        )
        if course := course_at(root):
            with course.database() as database:
                owner, is_shown = (
                    course_owner(database, traces),
                    with_notes or are_course_marks_shown(database),
                )
                export.add_rows(
                    "course", database, owner, lambda table: is_shown or table not in _OF_THE_BOARD
                )
                export.add_history("course", database, owner)
                title = setting(database, "title")
        for folder in exam_folders(root):
            place = folder.path.relative_to(root).as_posix() if folder.path != root else "exam"
            if note := _add_exam(export, place, ServedExam(folder), traces, open_work):
                left_out.append(note)
                held_back.add(folder.path.name)
        if course:
            with course.database() as database:
                export.add_mail(database, own[0], held_back)
        if not with_notes:
            left_out.append(
                "Markers’ private notes, second marks and the exam board’s own records are left out."
            )
        readme = _README.format(who=own[0].described(), title=title, day=f"{datetime.now(UTC):%Y-%m-%d}")
        archive.writestr("README.txt", readme + "".join(f"{line}\n" for line in left_out))
    return left_out


def _add_exam(export: _Export, place: str, served: ServedExam, traces: Traces, open_work: OpenWork) -> str:
    """Add what one folder holds, and say what had to be left out."""
    with served.reading() as marks_db:
        holding, policy = holding_in(marks_db, traces), load_policy(marks_db)
        if not holding.is_listed:
            return ""
        exam = served.loaded().exam
        title = exam.paper.title
        if is_anonymous(marks_db):
            return f"{title} is left out, because its marking is still anonymous."
        scripts = list(_scripts(served, marks_db, holding, open_work))
        is_shown = bool(scripts) and all(is_whole for _, is_whole in scripts)
        if not (scripts or policy.is_shown() or marks_db.answered_items().keys() & holding.labels):
            return ""
        export.add_rows(place, marks_db, holding.owner, lambda table: is_shown or table in _OWN_WORK)
        kinds = {"scans", "papers", "data"} if is_shown else {"scans"}
        if is_shown:
            export.add_history(place, marks_db, holding.owner)
            rows = (row for script, _ in scripts for row in _marks(exam, script, export.others))
            export.archive.writestr(f"{place}/marks.csv", table_bytes(Path("marks.csv"), _MARKS, rows))
            _add_feedback(export, place, served, marks_db, [script for script, _ in scripts])
        for path in exam_folder.sat_files(served.folder, marks_db, holding):
            # A paper that they sat in somebody else's place has that person's name on it.
            name = path.relative_to(served.folder.path)
            if name.parts[0] in kinds and not export.names_another(path.read_bytes()):
                export.archive.write(path, f"{place}/{name.as_posix()}")
    return (
        f"The marks for {title} are left out, because the student cannot see them all just now."
        if scripts and not is_shown
        else ""
    )


def _add_feedback(
    export: _Export, place: str, served: ServedExam, marks_db: MarksDb, scripts: list[ScriptMarks]
) -> None:
    """Add the PDF that an exam's feedback page offers, unless a comment in it names another student."""
    loaded = served.loaded()
    for script in scripts:
        if script.candidate in loaded.exam.entries and not loaded.exam.homework:
            decisions = marks_db.decisions(script.candidate).get(script.candidate)
            pdf = feedback_pdf(
                loaded.exam,
                loaded.bank,
                script,
                served.folder,
                working=usual_working(marks_db),
                decisions=decisions,
            )
            if not export.names_another(pdf):
                export.archive.writestr(f"{place}/feedback.pdf", pdf)


def _scripts(
    served: ServedExam, marks_db: MarksDb, holding: Holding, open_work: OpenWork
) -> Iterator[tuple[ScriptMarks, bool]]:
    """Yield the marks of each attempt, and whether the student may see all of them."""
    loaded, policy = served.loaded(), load_policy(marks_db)
    exam = replace(loaded.exam, entries=loaded.exam.everyone())
    for label in sorted(holding.labels):
        stored = loaded.marks(marks_db, label) or stored_marks(marks_db, [label])
        if script := stored.get(label):
            attempts = attempts_of(marks_db, policy, exam.student_of(label))
            attempt = next((one for one in attempts if one.id == label), None)
            # A withdrawn student has no attempts, and sees what anybody would once the homework is over.
            attempt = attempt or Attempt(*exam.attempt_of(label), None, None, True, False)
            visible = visible_marks(open_work, replace(loaded, exam=exam), policy, attempt, script)
            yield script, visible is not None and not visible.is_held_by_other_work


def _marks(exam: Exam, script: ScriptMarks, others: Traces) -> Iterator[list[Cell]]:
    attempt = exam.attempt_of(script.candidate)[1]
    for mark in script.items:
        comment = others.redacted(f"{mark.slip} {mark.reason}".strip(), surely=True)
        verdict, marks = (
            "marked by a person" if mark.by_person else mark.verdict,
            None if mark.pending else mark.marks,
        )
        yield [attempt, mark.item, mark.typed, verdict, marks, mark.max, comment]
    yield [attempt, "total", "", "final" if script.final else "not final", script.total, script.max, ""]
