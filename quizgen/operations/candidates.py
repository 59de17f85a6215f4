"""Correcting the class of an exam that has been made, and perhaps sat and marked."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from quizgen.assessment.class_changes import changed_class
from quizgen.assessment.exam import CandidatePaper, Exam, Kind
from quizgen.errors import QuizgenError
from quizgen.progress import Notify, Progress, ignore
from quizgen.store.folder import Folder
from quizgen.store.key_sheets import write_answer_sheets, write_key
from quizgen.store.online_tables import TABLES
from quizgen.store.open_exam import OpenExam, edited_reviews, open_exam
from quizgen.store.outputs import keep
from quizgen.store.renames import save_renamed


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
    """Everyone keeps their paper, link, answers and marks. A second run finishes one that was killed."""
    with open_exam(path, banks, notify) as opened:
        old, folder = opened.exam, opened.folder
        new = changed_class(old, rename, withdraw, reinstate)
        opened.take_reviews()
        if edited_reviews(folder):
            # Their rows go by the old IDs, so they must be out of the way first.
            opened.publish(opened.mark(progress))
        if new.renames != old.renames:
            opened.marks_db.using(TABLES)
            for who in new.renames[-1]:
                _put_away(folder, old.entries.get(who) or old.withdrawn[who])
            save_renamed(folder, opened.marks_db, new)
        elif new != old:
            folder.save(new)
        after = replace(opened, exam=new)
        write_key(folder, new, opened.bank, notify)
        write_answer_sheets(folder, new, notify)
        if (folder.path / "marks.csv").exists():
            after.publish(after.mark(progress))
        _print_missing(after, progress)
        if new != old and any(any(folder.path.glob(name)) for name in ("links.*", "gradebook*", "feedback")):
            notify("Lists of links, gradebooks and feedback show the class as it was. Write them again.")
    return new


def _put_away(folder: Folder, entry: CandidatePaper) -> None:
    """A file under an old ID must not pass for that of whoever takes the ID next."""
    for kind in ("papers", "cribs", "feedback"):
        for suffix in (".pdf", ".tex"):
            if (path := folder.document(kind, entry, suffix)).exists():
                keep(path, folder.path / "renamed" / kind)
                path.unlink()


def _print_missing(opened: OpenExam, progress: Progress) -> None:
    exam, folder = opened.exam, opened.folder
    if not exam.engine:
        return
    from quizgen.operations.printing import join_papers, print_documents

    kinds: list[Kind] = [kind for kind in ("papers", "cribs") if (folder.path / kind).is_dir()]
    renamed = {exam.current_id(new) for renaming in exam.renames for new in renaming.values()}
    wanted = [
        (kind, entry)
        for who, entry in exam.entries.items()
        for kind in kinds
        if who in renamed and not folder.document(kind, entry).exists()
    ]
    try:
        if wanted:
            print_documents(
                folder, exam, opened.bank, wanted, exam.engine, notify=opened.notify, progress=progress
            )
        if (folder.path / "all-papers.pdf").exists():
            join_papers(folder, exam)
    except QuizgenError as error:
        opened.notify(f"The class is corrected, but its papers could not be printed again. {error}")
