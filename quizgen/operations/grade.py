"""From files of answers to marks."""

from collections.abc import Sequence
from dataclasses import replace
from os import PathLike
from pathlib import Path

from quizgen.assessment.exam import Exam
from quizgen.errors import some
from quizgen.intake.answer import Answer
from quizgen.intake.answer_files import read_answers
from quizgen.intake.disagreement import settle
from quizgen.intake.gathering import SheetMark
from quizgen.marking.results import Marks
from quizgen.progress import Notify, Progress, ignore
from quizgen.store.batches import drop_file_answers, store_batch
from quizgen.store.folder import Folder
from quizgen.store.handed_back import sort_out
from quizgen.store.open_exam import open_exam
from quizgen.store.sheet_marks import store_sheet_marks

_Answers = dict[str, dict[str, Answer]]


def grade(
    folder: str | PathLike[str],
    *answers: str | PathLike[str],
    add: bool = False,
    review: Sequence[str | PathLike[str]] = (),
    bank: Sequence[str | PathLike[str]] = (),
    without: Sequence[str] = (),
    dry_run: bool = False,
    id_column: str | None = None,
    encoding: str | None = None,
    describe: Notify = ignore,
    notify: Notify = ignore,
    progress: Progress = ignore,
) -> Marks:
    """Mark an exam folder, write ``marks.csv`` and the review sheets, and return the marks.

    The files of ``answers`` take the place of those graded before for the same candidates, unless ``add``
    is set. Answers given online, and marks that people entered on the review sheets or in further ``review``
    files, always count. ``without`` names candidates whose answers from files are not to count. A
    ``dry_run`` writes nothing, and its notices say which totals would move. ``id_column`` and ``encoding``
    settle how the files are read, and ``describe`` hears how each was.
    """
    notices: list[str] = []

    def note(notice: str) -> None:
        notices.append(notice)
        notify(notice)

    Folder(Path(folder)).expect_exam()
    files, reviews = sort_out([Path(answer) for answer in answers])
    for path in reviews:
        note(f"{path}: is a review sheet, so it is read for a person's marks, and not as answers.")
    reviews += map(Path, review)
    with open_exam(Path(folder), [Path(folder) for folder in bank], notify, reviews, trial=dry_run) as held:
        opened = replace(held, notify=note)
        before = opened.results(opened.mark(progress))[1] if dry_run else None
        handed, labels, given, said = _read(opened.exam, files, id_column, encoding, describe)
        with opened.recording():
            if files:
                said += store_batch(opened.marks_db, opened.exam, handed, labels, add=add)
                said += store_sheet_marks(opened.marks_db, opened.exam, given)
            drop_file_answers(opened.marks_db, opened.exam, without)
        every = opened.mark(progress)
        _, marks = opened.results(every)
        for notice in (*said, *marks.notices, *(_changes(before, marks) if before else ())):
            note(notice)
        if not dry_run:
            opened.publish(every)
    return replace(marks, notices=tuple(notices))


def _changes(before: Marks, after: Marks) -> list[str]:
    def standing(marks: Marks) -> dict[str, str]:
        totals = {
            script.candidate: f"{script.total:g}{'' if script.final else ' so far'}"
            for script in marks.scripts
        }
        return totals | dict.fromkeys(marks.absent, "absent")

    old, new = standing(before), standing(after)
    moves = [f"{who} ({old[who]} to {total})" for who, total in new.items() if total != old[who]]
    return [f"Totals that would change: {some(moves)}." if moves else "No total would change."]


def _read(
    exam: Exam, paths: Sequence[Path], id_column: str | None, encoding: str | None, describe: Notify
) -> tuple[_Answers, set[str], list[SheetMark], list[str]]:
    """Return the answers, the items that the files have a place for, a marker's marks, and the notices."""
    candidates = [entry.candidate for entry in exam.everyone().values()]
    # A paper that was printed before a rename still bears the old ID.
    former = {old: exam.current_id(old) for renaming in exam.renames for old in renaming}
    labels: set[str] = set()
    units = exam.labels()
    handed: _Answers = {}
    given: list[SheetMark] = []
    notices = []
    for path in paths:
        gathered = read_answers(
            path, candidates, list(units), decimal_mark=exam.paper.decimal_mark, units=units,
            papers=exam.entries, id_column=id_column, encoding=encoding, former=former,
            withdrawn=exam.withdrawn,
        )  # fmt: skip
        for summary in gathered.summaries:
            describe(summary)
        notices += gathered.notices
        labels |= gathered.labels
        given += gathered.marks
        for who, script in gathered.scripts.items():
            answers = handed.setdefault(who, {})
            for label, typed in script.items():
                answer = Answer(typed, gathered.doubts.get((who, label), ""))
                answers[label] = settle([answers[label], answer]) if label in answers else answer
    return handed, labels, given, notices
