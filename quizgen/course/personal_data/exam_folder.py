"""Erasing a student from one exam folder.

The register is what finds their files and rows, so it loses them last, and a second run finishes a first.
"""

import json
import secrets
from collections.abc import Collection, Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Literal

from quizgen.assessment import stored
from quizgen.assessment.exam import CandidatePaper, Exam
from quizgen.course.personal_data.finding import Holding
from quizgen.course.personal_data.rows import delete_rows, redact_rows
from quizgen.course.personal_data.traces import Traces
from quizgen.errors import QuizgenError
from quizgen.files.atomic import write_whole
from quizgen.files.names import Stems
from quizgen.operations.printing import join_papers
from quizgen.scanning.codes import find_codes
from quizgen.scanning.pictures import open_page, page_file
from quizgen.scanning.records import Page, ScanRecords
from quizgen.store.events import events
from quizgen.store.folder import ATTENDANCE, FOR_THE_CLASS, ROOMS, Folder
from quizgen.store.marks_db import MarksDb, save_exam
from quizgen.store.register import Register

_PERSONAL = ("papers", "cribs", "sheets", "feedback", "data")
"""The folders that have a file for each candidate."""
_JOINED: dict[str, Literal["papers", "sheets"]] = {"all-papers.pdf": "papers", "all-sheets.pdf": "sheets"}
_QUOTING_IDS = ("report.pdf", FOR_THE_CLASS["cribs"])
"""They may name any candidate by ID alone, and a search cannot be sure of a short one."""
_OF_THE_CLASS = (*_JOINED, *_QUOTING_IDS, ATTENDANCE, ROOMS)
_REGISTER = ("candidates", "attempts", "people")


def with_folder_labels(marks_db: MarksDb, holding: Holding, traces: Traces) -> Traces:
    """Add the labels that their papers have had in this folder, such as an unnamed paper's own name."""
    exam_labels = {row.candidate.id for row in Register(marks_db).everyone()} - holding.labels
    labels = set(holding.labels)
    for renaming in reversed(_renamings(marks_db).values()):
        labels |= {old for old, new in renaming.items() if new in labels and old not in exam_labels}
    added = frozenset(label for label in labels if not traces.has_id(label))
    return replace(traces, ids=traces.ids | added, ordinary=traces.ordinary | added)


def own_files(folder: Folder, marks_db: MarksDb, holding: Holding, labelled: Traces) -> list[Path]:
    """Return the documents that were made for them, under any of their IDs, and their scanned pages."""
    register, theirs = Register(marks_db), holding.papers | holding.lent
    stems = {stem for key in theirs for stem in register.stems(key)}
    taken = {stem for stem, key in marks_db.rows("stem, key", "FROM attempts") if key not in theirs}
    stems |= {Stems().claim(who) for who in labelled.ids} - taken
    places = (folder.path / within / kind for within in (".", "renamed") for kind in _PERSONAL)
    documents = (
        path for place in places for path in place.glob("*") if path.stem.partition("-kept-")[0] in stems
    )
    pictures = (page_file(folder, page.id) for page in own_pages(folder, marks_db, holding, labelled))
    return [*documents, *filter(Path.exists, pictures)]


def sat_files(folder: Folder, marks_db: MarksDb, holding: Holding) -> list[Path]:
    """Return the documents and scanned pages of the paper that they sat, as it is now labelled."""
    stems = [stem for key in holding.papers for stem in Register(marks_db).stems(key)]
    documents = (path for kind in _PERSONAL for path in (folder.path / kind).glob("*") if path.stem in stems)
    pages = (
        page_file(folder, page.id) for page in ScanRecords(marks_db).pages() if page.sheet in holding.sheets
    )
    return [*sorted(documents), *filter(Path.exists, pages)]


def own_pages(folder: Folder, marks_db: MarksDb, holding: Holding, traces: Traces) -> Iterator[Page]:
    """Yield their scanned pages, with any that were set aside but bear their code or their name."""
    for page in ScanRecords(marks_db).pages():
        if page.sheet:
            if page.sheet in holding.sheets:
                yield page
        elif traces.mentioned_in(f"{page.place}\n{page.why}", surely=True):
            yield page
        elif page_file(folder, page.id).exists():
            with suppress(QuizgenError):
                if any(name.sheet in traces.sheets for name in find_codes(open_page(folder, page.id))):
                    yield page


def is_made_again(base: Path, path: Path) -> bool:
    """Say whether a file in an exam folder is a document that quizgen makes, or a scanned page."""
    parts = path.relative_to(base).parts
    return (base / "exam.json").exists() and parts[0] in (*_PERSONAL, *_OF_THE_CLASS, "renamed", "scans")


def joined_files(folder: Folder) -> list[Path]:
    """Return the files that hold the whole class's documents, or a room's."""
    files = [*folder.path.glob(f"{ROOMS}/*"), *(folder.path / name for name in (*_JOINED, ATTENDANCE))]
    return list(filter(Path.is_file, files)) if folder.exam_file.exists() else []


def erase_own_files(folder: Folder, marks_db: MarksDb, holding: Holding, labelled: Traces) -> None:
    loose = [page.id for page in own_pages(folder, marks_db, holding, labelled) if not page.sheet]
    for path in own_files(folder, marks_db, holding, labelled):
        path.unlink()
    if events(marks_db, kind="restored"):
        # The pictures of pages that were scanned after the restored copy are left, and may be anybody's.
        known = {page_file(folder, page.id) for page in ScanRecords(marks_db).pages()}
        for path in set(folder.path.glob("scans/*.jpg")) - known:
            path.unlink()
    with marks_db.writing():
        marks_db.connection.executemany("DELETE FROM scan_pages WHERE id = ?", ((page,) for page in loose))
    if holding.is_any:
        for name in _QUOTING_IDS:
            (folder.path / name).unlink(missing_ok=True)


def erase_record(
    folder: Folder, marks_db: MarksDb, holding: Holding, traces: Traces, labelled: Traces
) -> None:
    """Take them out of ``marks.db``, ``exam.json`` and its earlier states."""
    register, run = Register(marks_db), marks_db.connection.execute
    with marks_db.writing():
        _disown(register, holding.lent)
        for number, renaming in _renamings(marks_db).items():
            kept = {old: new for old, new in renaming.items() if not labelled.has_id(old, new)}
            run("UPDATE renamings SET renaming = ? WHERE number = ?", (json.dumps(kept), number))
        delete_rows(marks_db, holding.owner, sparing=_REGISTER)
        redact_rows(marks_db, traces, sparing=_REGISTER)
        if holding.is_any:
            register.set_documents_stale(True)
    exam = register.labelled(folder.read()[0])
    # In a folder that was made from a roster, a paper's key is the ID that it was printed with.
    keys = {key: stored.digest(exam.seed + key)[:16] for key in holding.lent if labelled.has_id(key)}
    for path in sorted(folder.path.glob("earlier/*")):
        earlier = register.labelled(stored.loads(path.read_bytes(), str(path)))
        write_whole(path, stored.dumps(_without(earlier, holding.papers, keys)), private=True)
    with marks_db.writing():
        delete_rows(marks_db, holding.owner)
        for old, new in keys.items():
            for table, column in (("candidates", "key"), ("attempts", "key"), ("people", "paper")):
                run(f"UPDATE {table} SET {column} = ? WHERE {column} = ?", (new, old))
        if holding.is_any:
            save_exam(folder, marks_db, _without(exam, holding.papers, keys))


def join_again(folder: Folder, marks_db: MarksDb) -> None:
    """Join the others' papers and sheets afresh. A file that cannot be joined again is deleted."""
    exam, register = folder.load(), Register(marks_db)
    if exam.entries and not register.documents_are_stale():
        return
    kinds = [kind for name, kind in _JOINED.items() if (folder.path / name).exists()]
    for path in joined_files(folder):
        if path.name not in _JOINED or not exam.entries:
            path.unlink()
    for kind in kinds if exam.entries else ():
        try:
            join_papers(folder, exam, kind)
        except QuizgenError:
            (folder.path / f"all-{kind}.pdf").unlink()
    if not exam.entries:
        register.set_documents_stale(False)


def _disown(register: Register, lent: Collection[str]) -> None:
    """Take their ID off the papers that were printed for them, and that somebody else sat."""
    wanted = []
    for row in (row for row in register.everyone() if row.candidate.key in lent):
        name = f"paper-{secrets.token_hex(3)}"
        label = (
            replace(row.candidate, id=name, paper=name)
            if row.candidate.unnamed
            else replace(row.candidate, paper="")
        )
        wanted.append(replace(row, candidate=label))
    if wanted:
        register.relabel(wanted, as_printed=True)
        stems = {stem for key in lent for stem in register.stems(key)}
        register.rename_files({old: new for old, new in register.misnamed_files().items() if old in stems})


def _without(exam: Exam, papers: Collection[str], new_keys: Mapping[str, str]) -> Exam:
    def kept(entries: Mapping[str, CandidatePaper]) -> dict[str, CandidatePaper]:
        return {
            who: replace(entry, candidate=replace(entry.candidate, key=new_keys.get(key, key)))
            for who, entry in entries.items()
            if (key := entry.candidate.key) not in papers
        }

    renames = tuple(filter(None, exam.renames))
    return replace(exam, entries=kept(exam.entries), withdrawn=kept(exam.withdrawn), renames=renames)


def _renamings(marks_db: MarksDb) -> dict[int, dict[str, str]]:
    return dict(sorted(marks_db.rows("number, json(renaming)", "FROM renamings")))
