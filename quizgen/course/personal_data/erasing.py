"""Erasing a student from a course's folder, or from a lone exam's.

Erasing begins by writing the student's labels to a file in the folder, and ends by deleting that file. Every
step between can be run again, so whoever finds the file finishes the work. The last step is a search of the
whole folder, which reports whatever the steps before it did not know of.
"""

import secrets
import shutil
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from pydantic import TypeAdapter, ValidationError

from quizgen.course.backups import Copier
from quizgen.course.class_list import write_copy
from quizgen.course.folder import ERASING, Course
from quizgen.course.job_queue import enqueue, forget_jobs
from quizgen.course.mail.records import draft_files
from quizgen.course.personal_data import exam_folder, rows
from quizgen.course.personal_data.files import Search, files_in
from quizgen.course.personal_data.finding import (
    class_labels,
    course_at,
    course_owner,
    exam_folders,
    holding_in,
)
from quizgen.course.personal_data.traces import Traces, plain
from quizgen.course.students import set_withdrawn
from quizgen.course.uploads import SCANS
from quizgen.errors import QuizgenError, listed, plural
from quizgen.files.atomic import write_whole
from quizgen.files.copies import COPIES, erase_copies
from quizgen.files.database import Database, connect
from quizgen.progress import Progress, ignore
from quizgen.question.loading.importing import FROZEN
from quizgen.scanning.pictures import page_file
from quizgen.scanning.records import ScanRecords
from quizgen.store.events import reasons_from, record
from quizgen.store.folder import Folder
from quizgen.store.marks_db import open_marks_db
from quizgen.store.outputs import is_changed
from quizgen.store.people import is_anonymous

_DATABASES = ("course.db", "marks.db")
_COUNTED = {"answers": "answer", "uploads": "upload", "appeals": "appeal", "events": "history line"}


@dataclass(frozen=True, slots=True)
class _Request:
    traces: Traces
    format: Literal[1] = 1


_REQUEST = TypeAdapter(_Request)


def what_will_go(root: Path, traces: Traces) -> list[str]:
    """Say what erasing would do. Nothing is changed."""
    said, search, course = [], _search_for(root, traces), course_at(root)
    if course:
        said.append(
            "Their place in the class goes, with their link, their practice, their mail and their history."
        )
    labels: dict[Path, Traces] = {}
    for folder in exam_folders(root):
        try:
            with open_marks_db(folder) as marks_db:
                holding = holding_in(marks_db, traces)
                labels[folder.path] = exam_folder.with_folder_labels(marks_db, holding, traces)
                files = exam_folder.own_files(folder, marks_db, holding, labels[folder.path])
                counts = {} if is_anonymous(marks_db) else rows.count_rows(marks_db, holding.owner)
        except QuizgenError as error:
            said.append(f"{_place(root, folder.path)} cannot be read, so erasing will stop short. {error}")
            continue
        if holding.is_any:
            held = ["their marks"] if counts.get("marks", not counts) else []
            held += [plural(counts[table], noun) for table, noun in _COUNTED.items() if counts.get(table)]
            held += (
                [f"{plural(len(files), 'file')} of papers, feedback and scans"] if files and counts else []
            )
            said.append(f"From {_place(root, folder.path)}: {listed(['their paper', *held], None)}.")
    edited, deleted = (
        list[str](),
        [_place(root, path) for batch in _dropped_scans(root) for path in files_in(batch)],
    )
    drafts = draft_files(course, traces.keys) if course else []
    for base, path in _changeable(root):
        if not (exam_folder.is_made_again(base, path) or _place(root, path) in deleted or path in drafts):
            new = (
                None if _goes_by_name(base, path, traces) else search.without(path, labels.get(base, traces))
            )
            if new != path.read_bytes():
                (deleted if new is None else edited).append(_place(root, path))
    if edited:
        own = [name for name in edited if is_changed(Folder((root / name).parent), root / name)]
        among = f", among them {listed(own)}" if own else ""
        said.append(f"Their rows and their name are taken out of {plural(len(edited), 'file')}{among}.")
    if deleted:
        said.append(
            f"These files are deleted whole, since they may hold the student: {listed(deleted, None)}."
        )
    if course:
        said.append(
            "They leave every signed version of the marks. If the LMS still lists them, remove them there."
        )
    return [
        *said,
        "All the automatic copies are deleted and new ones taken, so no earlier state can be restored.",
        "Nobody else’s mark moves.",
        "This cannot be undone. Backups, downloads and printouts that are kept elsewhere are not touched.",
    ]


def begin(root: Path, traces: Traces) -> None:
    """Record that a student is to be erased, and withdraw them meanwhile."""
    if all(request.keys != traces.keys for request in _unfinished(root).values()):
        path = root / ERASING.replace("*", secrets.token_hex(8))
        write_whole(path, _REQUEST.dump_json(_Request(traces)), private=True)
    if course := course_at(root):
        with course.writing() as database, reasons_from(lambda: "They are being erased."):
            set_withdrawn(database, course_owner(database, traces)["candidate"], True)
            enqueue(database, "erase")


def unfinished_ids(root: Path) -> set[str]:
    return {traces.id for traces in _unfinished(root).values()}


def finish(root: Path, progress: Progress = ignore) -> list[str]:
    """Erase everybody whose erasing has begun, and say what is left. In a course, hold the worker's lock."""
    left = []
    for path, traces in _unfinished(root).items():
        search = _search_for(root, traces)
        _erase(root, search, progress)
        left += [traces.redacted(line, surely=True) for line in _left(root, search, progress)]
        path.unlink()
        Copier(root).copy_all()
    return list(dict.fromkeys(left))


def _erase(root: Path, search: Search, progress: Progress) -> None:
    """Erase one student. A folder that cannot be read stops only its own part."""
    for batch in _dropped_scans(root):
        shutil.rmtree(batch)
    folders, faults = exam_folders(root), []
    for done, folder in enumerate(folders):
        progress("Erasing", done, len(folders))
        try:
            _erase_from_exam(root, folder, search)
        except QuizgenError as error:
            faults.append(search.traces.redacted(str(error), surely=False))
    if faults:
        raise QuizgenError(f"Erasing is not finished. {' '.join(faults)} It goes on when that is put right.")
    if course := course_at(root):
        _erase_from_course(course, search.traces)
        _sweep(root, root, search, search.traces)
    # Any copy that is begun from now on is without the student.
    for place in {root, *(folder.path for folder in folders), *(path.parent for path in root.rglob(COPIES))}:
        erase_copies(place / COPIES)


def _erase_from_exam(root: Path, folder: Folder, search: Search) -> None:
    traces = search.traces
    with folder.locked(), open_marks_db(folder) as marks_db:
        holding = holding_in(marks_db, traces)
        labelled = exam_folder.with_folder_labels(marks_db, holding, traces)
        exam_folder.erase_own_files(folder, marks_db, holding, labelled)
        _sweep(root, folder.path, search, labelled)
        exam_folder.erase_record(folder, marks_db, holding, traces, labelled)
        _forget_forms(marks_db)
        rows.compact(marks_db)
        exam_folder.join_again(folder, marks_db)
        for path in filter(search.is_in, exam_folder.joined_files(folder)):
            path.unlink()


def _erase_from_course(course: Course, traces: Traces) -> None:
    for path in draft_files(course, traces.keys):
        path.unlink()
    with course.database() as database:
        with database.writing():
            owner = course_owner(database, traces)
            rows.delete_rows(database, owner)
            forget_jobs(database)
            _forget_forms(database)
            rows.redact_rows(database, traces)
            if owner["candidate"]:
                record(database, "erased")
        rows.compact(database)
        write_copy(course, database)


def _forget_forms(database: Database) -> None:
    """Forget where the forms that were sent led to. Those addresses can hold an ID, although masked."""
    if rows.has_table(database, "sent_forms"):
        with database.writing():
            database.connection.execute("DELETE FROM sent_forms WHERE onward IS NOT NULL")


def _sweep(root: Path, base: Path, search: Search, labelled: Traces) -> None:
    """Take the student out of the files of one exam folder, or of those that lie in none."""
    joined = exam_folder.joined_files(Folder(base))
    for within, path in _changeable(root):
        if within == base and path not in joined:
            # Another candidate's own document has no rows of the class, whatever its numbers look like.
            is_document = exam_folder.is_made_again(base, path)
            if _goes_by_name(base, path, search.traces) or (is_document and search.is_in(path)):
                path.unlink()
            elif not is_document:
                search.take_out(path, labelled)
    for place in sorted(base.rglob("*"), reverse=True):
        if place.is_dir() and search.traces.mentioned_in(place.name, surely=True):
            with suppress(OSError):
                place.rmdir()


def _left(root: Path, search: Search, progress: Progress) -> Iterator[str]:
    """Search the whole folder, and yield a sentence for each thing that a person should look at."""
    files = [path for path in files_in(root) if not path.match(ERASING)]
    for done, path in enumerate(files):
        progress("Searching for anything left", done, len(files))
        # Reading a database's file directly would drop this process's locks on it.
        if path.name in _DATABASES:
            with connect(path) as connection:
                if tables := rows.tables_naming(Database(connection), search.traces):
                    yield f"{_place(root, path)} still names the student, in {listed(sorted(tables))}."
        elif not path.name.endswith(("-wal", "-shm")):
            with suppress(FileNotFoundError):
                if search.is_in(path) or search.traces.mentioned_in(_place(root, path), surely=True):
                    yield f"{_place(root, path)} still names the student. Change or delete it yourself."
    for folder in exam_folders(root):
        with open_marks_db(folder) as marks_db:
            pages = [page for page in ScanRecords(marks_db).pages() if page_file(folder, page.id).exists()]
        for page in pages:
            if page.printed in search.traces.sheets or (page.number and search.traces.is_label(page.number)):
                yield (
                    f"{_place(root, page_file(folder, page.id))} is part of another script, but shows the "
                    "student’s name or number. Look at it, and delete it if you can do without it."
                )
        if count := sum(not page.sheet and page.state != "blank" for page in pages):
            yield (
                f"{_place(root, folder.path / 'scans')} has {plural(count, 'page')} that could not be "
                "placed. A search cannot read handwriting, so look whether any is the student’s."
            )


def _changeable(root: Path) -> Iterator[tuple[Path, Path]]:
    """Yield each file that may be edited or deleted, after its exam folder or else the root.

    The record is changed in its own way. What papers are made from is the lecturer's, and is only searched.
    """
    exams = {folder.path for folder in exam_folders(root)}
    for path in files_in(root):
        base = next((parent for parent in path.parents if parent in exams), root)
        first, *rest = path.relative_to(base).parts
        is_record = first.removesuffix("-wal").removesuffix("-shm") in (
            *_DATABASES,
            "exam.json",
            "course.json",
        )
        is_source = (
            first in ("questions", FROZEN) or first.startswith(("logo-", "cover-")) or path.suffix == ".toml"
        )
        is_ours = path.match(ERASING) or path.name in (".written.json", ".lock", ".jobs.lock")
        is_ours |= COPIES in path.relative_to(root).parts
        is_another_programs = bool(rest) and first.startswith(".")
        if not (
            is_record or is_source or is_ours or is_another_programs or (base in exams and first == "earlier")
        ):
            yield base, path


def _goes_by_name(base: Path, path: Path, traces: Traces) -> bool:
    """Say whether a file is named after the student, or is a database's log that was set aside."""
    name, by_id = path.relative_to(base).as_posix(), Traces("", ids=traces.ids, ordinary=traces.ordinary)
    is_named = traces.mentioned_in(name, surely=True) or by_id.mentioned_in(path.stem, surely=False)
    return is_named or "-wal.set-aside-" in name


def _dropped_scans(root: Path) -> Sequence[Path]:
    """Return the batches of dropped pictures, which no search can read."""
    pictures = (path for path in root.glob("incoming/*/*/*") if path.suffix.lower() in SCANS)
    return sorted({path.parent.parent for path in pictures})


def _search_for(root: Path, traces: Traces) -> Search:
    others = class_labels(root, traces)
    labels = (label for one in others for label in (one.id, one.exam_number, one.name, one.email))
    return Search(traces, set(map(plain, filter(None, labels))))


def _unfinished(root: Path) -> dict[Path, Traces]:
    found = {}
    for path in sorted(root.glob(ERASING)):
        try:
            found[path] = _REQUEST.validate_json(path.read_bytes()).traces
        except ValidationError as error:
            raise QuizgenError(f"{path}: is damaged. Delete it, and erase the student again.") from error
    return found


def _place(root: Path, path: Path) -> str:
    return path.relative_to(root).as_posix() if path != root else root.name
