"""Correcting the class of an exam that has been made, and perhaps sat and marked."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from quizgen.assessment.class_changes import expect_possible
from quizgen.assessment.exam import Exam, Kind
from quizgen.errors import QuizgenError
from quizgen.progress import Notify, Progress, ignore
from quizgen.store.folder import Folder
from quizgen.store.key_sheets import write_answer_sheets, write_key
from quizgen.store.marks_db import MarksDb, save_exam
from quizgen.store.open_exam import OpenExam, edited_reviews, open_exam
from quizgen.store.outputs import keep
from quizgen.store.register import Register, Registration


def correct_class(
    path: Path,
    *,
    rename: Mapping[str, str],
    withdraw: Sequence[str] = (),
    reinstate: Sequence[str] = (),
    banks: Sequence[Path] = (),
    notify: Notify = ignore,
    progress: Progress = ignore,
) -> Exam:
    """Correct IDs, and withdraw or reinstate candidates. Each keeps their paper, link, answers and marks.

    The renames happen together, so two candidates can swap. A second run finishes one that was killed.
    """
    with open_exam(path, banks, notify) as opened:
        old, folder = opened.exam, opened.folder
        rename = expect_possible(old, rename, withdraw, reinstate)
        opened.take_reviews()
        if edited_reviews(folder):
            # Their rows go by the old IDs, so they must be out of the way first.
            opened.publish(opened.mark(progress))
        register = Register(opened.marks_db)
        relabel(folder, opened.marks_db, corrected(register.everyone(), rename, withdraw, reinstate))
        new = register.labelled(old)
        if new != folder.read()[0]:
            save_exam(folder, opened.marks_db, new)
        try:
            refresh_documents(replace(opened, exam=new), progress)
        except QuizgenError as error:
            notify(f"The class is corrected, but its papers could not be printed again. {error}")
        if new != old and any(any(folder.path.glob(name)) for name in ("links.*", "gradebook*", "feedback")):
            notify("Lists of links, gradebooks and feedback show the class as it was. Write them again.")
    return new


def corrected(
    everyone: Sequence[Registration],
    rename: Mapping[str, str],
    withdraw: Sequence[str],
    reinstate: Sequence[str],
) -> list[Registration]:
    """Return the candidates as they would be. One who is renamed can be withdrawn under either ID."""
    changed = []
    for row in everyone:
        old = row.candidate.id
        who = rename.get(old, old)
        # An ID that is another's after the renames names that other.
        names = {who} if old in rename.values() else {who, old}
        withdrawn = (row.withdrawn or not names.isdisjoint(withdraw)) and names.isdisjoint(reinstate)
        changed.append(replace(row, candidate=replace(row.candidate, id=who), withdrawn=withdrawn))
    return changed


def relabel(folder: Folder, marks_db: MarksDb, wanted: Sequence[Registration]) -> None:
    """Change candidates' labels, and leave their documents to be made again. Hold the folder's lock."""
    register = Register(marks_db)
    known = {row.candidate.key: row.candidate for row in register.everyone()}
    with marks_db.writing():
        stale: list[str] = []
        for new in (row.candidate for row in wanted):
            if (known[new.key].id, known[new.key].name) != (new.id, new.name):
                stale += register.stems(new.key)
        register.relabel(wanted)
        for stem in stale:
            _put_away(folder, stem)


def refresh_documents(opened: OpenExam, progress: Progress = ignore) -> None:
    """Make again whatever lists the class, and print the documents that a corrected label took away."""
    exam, folder = opened.exam, opened.folder
    write_key(folder, exam, opened.bank, opened.notify)
    write_answer_sheets(folder, exam, opened.notify)
    if (folder.path / "marks.csv").exists():
        opened.take_reviews()
        opened.publish(opened.mark(progress))
    if exam.engine:
        from quizgen.operations.printing import join_papers, print_documents

        kinds: list[Kind] = [kind for kind in ("papers", "cribs") if (folder.path / kind).is_dir()]
        documents = ((kind, entry) for entry in exam.entries.values() for kind in kinds)
        if missing := [document for document in documents if not folder.document(*document).exists()]:
            print_documents(
                folder, exam, opened.bank, missing, exam.engine, notify=opened.notify, progress=progress
            )
        if (folder.path / "all-papers.pdf").exists():
            join_papers(folder, exam)
    if (folder.path / "all-sheets.pdf").exists():
        from quizgen.operations.sheets import print_sheets

        print_sheets(folder, exam, progress)
    Register(opened.marks_db).set_documents_stale(False)


def _put_away(folder: Folder, stem: str) -> None:
    """Move a candidate's files aside, so that none passes for that of whoever takes their ID next."""
    for kind in ("papers", "cribs", "sheets", "feedback"):
        for suffix in (".pdf", ".tex"):
            if (path := folder.path / kind / f"{stem}{suffix}").exists():
                keep(path, folder.path / "renamed" / kind)
                path.unlink()
