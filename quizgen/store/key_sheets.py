"""The key and the blank answer sheet."""

from collections.abc import Iterator
from decimal import Decimal
from pathlib import Path

from quizgen.assessment.exam import Exam
from quizgen.cures import cure
from quizgen.errors import QuizgenError
from quizgen.files.tables.reading import read_tables
from quizgen.files.tables.spreadsheets import table_bytes
from quizgen.items import Number
from quizgen.progress import Notify, ignore
from quizgen.question.loading.bank import Bank
from quizgen.question.runs.dependence import as_marked
from quizgen.store.folder import Folder
from quizgen.store.outputs import is_changed, write_output

_KEY_COLUMNS = ("candidate", "item", "template", "name", "value", "unit", "marks", "low", "high")


def write_key(folder: Folder, exam: Exam, bank: Bank, notify: Notify = ignore) -> None:
    path = folder.path / "key.csv"
    advice = f"Marking does not read it. To change the key, correct the template, and {cure('apply_change')}"
    write_output(folder, path, key_bytes(exam, bank), notify, advice=advice, private=True)


def key_bytes(exam: Exam, bank: Bank) -> bytes:
    return table_bytes(Path("key.csv"), _KEY_COLUMNS, _key_rows(exam, bank))


def write_answer_sheets(folder: Folder, exam: Exam, notify: Notify) -> None:
    for suffix in (".csv", ".xlsx"):
        path = folder.path / f"answer-sheet{suffix}"
        if is_changed(folder, path) and not _is_blank(path):
            notify(f"{path} has been filled in, so it is left as it is. Add a row for any new candidate.")
        else:
            write_output(folder, path, answer_sheet_bytes(path, exam), notify)


def answer_sheet_bytes(path: Path, exam: Exam) -> bytes:
    """Return a table with a row for each candidate and a column for each item, in the form of ``path``.

    A written part has a second column, for a marker's marks.
    """
    items = (item for entry in exam.entries.values() for item in entry.items())
    written = {item.label: item.marks for item in items if not item.automatic}
    columns = []
    for label, unit in exam.labels().items():
        columns.append(f"{label} [{unit}]" if unit else label)
        if label in written:
            columns.append(f"{label} marks (out of {written[label]:g})")
    blanks = [None] * len(columns)
    rows = [[entry.candidate.id, entry.candidate.name, *blanks] for entry in exam.entries.values()]
    return table_bytes(path, ["candidate", "name", *columns], rows)


def _is_blank(sheet: Path) -> bool:
    """Whether every tab holds the class list alone."""
    try:
        tables = read_tables(sheet, lambda row: row[:2] == ["candidate", "name"])
    except QuizgenError:
        return False
    return all(table.header and not any(any(row[2:]) for _, row in table.rows()) for table in tables)


def _key_rows(exam: Exam, bank: Bank) -> Iterator[list[str | float | Decimal | None]]:
    for candidate, entry in exam.entries.items():
        for question in entry.questions:
            for item in as_marked(bank.templates.get(question.template), question).keyed():
                unit, low, high = "", None, None
                if isinstance(item, Number):
                    unit = item.unit
                    if not item.condition:
                        low, high = (end.normalize() for end in item.band())
                yield [
                    candidate,
                    item.label,
                    question.template,
                    item.name,
                    item.key_to_type(),
                    unit,
                    item.marks,
                    low,
                    high,
                ]
