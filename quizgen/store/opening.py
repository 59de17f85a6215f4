"""Opening an exam with its frozen templates. One in format 1 has none, and is migrated here."""

import csv
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from quizgen.assessment.exam import Exam
from quizgen.cures import cure
from quizgen.errors import listed
from quizgen.files.tables.spreadsheets import write_table
from quizgen.marking.whole_class import mark_exam
from quizgen.progress import Notify, ignore
from quizgen.question.loading.bank import Bank
from quizgen.question.runs.reproduces_key import key_warnings
from quizgen.store.folder import Folder
from quizgen.store.freezing import edited_files, freeze, own_folders, thaw
from quizgen.store.marks_db import open_marks_db
from quizgen.store.trust import trust
from quizgen.store.unfrozen import recover, unfrozen_names

_CORRECTED = "corrected-marks.csv"
_COLUMNS = ("candidate", "item", "typed", "old verdict", "old marks", "new verdict", "new marks", "why")


def read_exam(folder: Folder, banks: Sequence[Path] = ()) -> tuple[Exam, Bank]:
    """The exam and its templates, for a reader that does not hold the folder."""
    exam, bank, _ = _read(folder, banks)
    return exam, bank


def open_templates(folder: Folder, banks: Sequence[Path] = (), notify: Notify = ignore) -> tuple[Exam, Bank]:
    """The exam and its templates, after freezing any that it has no copy of. Hold the folder's lock."""
    exam, bank, recovered = _read(folder, banks)
    if not recovered or not (snapshots := freeze(exam, bank, recovered, folder.path, notify)):
        return exam, bank
    for path in [bank.resolve() for bank in banks] or own_folders(exam, folder.path):
        trust(path, notify)
    exam = replace(exam, snapshots=(*exam.snapshots, *snapshots))
    frozen = [name for snapshot in snapshots for name in snapshot.templates]
    if exam.rules == 1 and folder.database.exists():
        _list_corrections(folder, exam, bank, frozen)
    folder.save(exam)
    return exam, bank if unfrozen_names(exam) else thaw(exam, folder.path, banks)


def notices_of(folder: Folder, exam: Exam, bank: Bank) -> list[str]:
    """What whoever marks the exam should know of its templates and its migration."""
    notices = [*dict.fromkeys(bank.missing.values()), *edit_notices(exam, bank)]
    for name in dict.fromkeys(
        variant.template for entry in exam.entries.values() for variant in entry.questions
    ):
        if template := bank.templates.get(name):
            notices += key_warnings(template, exam.variants(name))
    if exam.rules == 1 and (rows := _corrections(folder)):
        moves = (f"{who} {item} from {old} to {new} ({now})" for who, item, _, _, old, now, new, _ in rows)
        notices.append(
            f"An earlier quizgen got some of these marks wrong, and they have moved: {listed(moves)}. "
            f"{folder.path / _CORRECTED} gives the reasons; delete it to stop this note."
        )
    return notices


def edit_notices(exam: Exam, bank: Bank) -> list[str]:
    return [
        f"{path} has changed, but the exam keeps the copy that it was made from. " + cure("apply_change")
        for path in edited_files(exam, bank)
    ]


def _read(folder: Folder, banks: Sequence[Path]) -> tuple[Exam, Bank, list[str]]:
    exam = folder.load()
    bank = thaw(exam, folder.path, banks)
    if not unfrozen_names(exam):
        return exam, bank, []
    exam, recovered = recover(exam, bank, folder.path, banks)
    return exam, bank, recovered


def _list_corrections(folder: Folder, exam: Exam, bank: Bank, names: Collection[str]) -> None:
    rows = [*_corrections(folder), *_moved(folder, exam, bank, names)]
    if rows:
        write_table(folder.path / _CORRECTED, _COLUMNS, {tuple(row[:2]): row for row in rows}.values())
    if not unfrozen_names(exam):
        # These corrections are applied, and must not be listed again when the marks are stored.
        with open_marks_db(folder) as marks_db:
            marks_db.forget_issued()


def _corrections(folder: Folder) -> list[list[str]]:
    path = folder.path / _CORRECTED
    if not path.is_file():
        return []
    with path.open(encoding="utf-8-sig", errors="replace", newline="") as file:
        return [row for row in csv.reader(file) if len(row) == len(_COLUMNS)][1:]


def _moved(folder: Folder, exam: Exam, bank: Bank, names: Collection[str]) -> Iterator[list[str]]:
    """The marks last given that the same answers no longer get."""
    with open_marks_db(folder) as marks_db:
        issued = marks_db.issued()
        scripts = {who: script for who, script in marks_db.scripts().items() if who in issued}
    for script in mark_exam(exam, bank, scripts).scripts:
        who, given = script.candidate, issued[script.candidate]
        for variant, question in zip(exam.entries[who].questions, script.questions, strict=True):
            pairs = [(mark, given[mark.item]) for mark in question.items if mark.item in given]
            if variant.template not in names or any(mark.typed != was[0] for mark, was in pairs):
                continue
            for mark, (_, verdict, marks, _) in pairs:
                settled = verdict not in ("review", "unreadable") and not mark.by_person
                if settled and (mark.marks != marks or mark.pending):
                    change = [verdict, f"{marks:g}", mark.verdict, f"{mark.marks:g}"]
                    yield [
                        who,
                        mark.item,
                        mark.typed,
                        *change,
                        mark.reason or "It is right, and was misjudged.",
                    ]
