"""The review sheet: what needs a person goes out on it."""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from pathlib import Path
from typing import assert_never

from quizgen.assessment.exam import Exam
from quizgen.files.tables.spreadsheets import Cell, table_bytes
from quizgen.intake.answer import Answer
from quizgen.items import Choice, Expression, Item, Measured, Number, Prose, Select, Word
from quizgen.items.prose import Point
from quizgen.marking.results import ItemMark, Marks
from quizgen.question.draws import stable_hash
from quizgen.question.loading.bank import Bank
from quizgen.question.runs.dependence import as_marked
from quizgen.question.runs.own_values import as_worked
from quizgen.question.variant import Variant
from quizgen.render.solution import answer_text, step_lines
from quizgen.render.terminal.plain import band_text, text_plain
from quizgen.store.folder import Folder
from quizgen.store.schema import as_in_format_1

COLUMNS = {
    "candidate": 12, "item": 10, "typed": 36, "max": 6, "marks": 8, "read as": 12, "reason": 24,
    "why it is here": 36, "rubric or key": 70, "ref": 10,
}  # fmt: skip
_ROWS_WITH_RUBRICS = 5000
"""A longer sheet gives a rubric only where it changes, to stay well within the limit on file size."""


def sheets(folder: Folder) -> list[Path]:
    return [folder.path / "review.xlsx", folder.path / "review.csv"]


def review_contents(folder: Folder, exam: Exam, bank: Bank, marks: Marks) -> dict[Path, bytes]:
    """One row for each item that waits for a person, or has a stale mark, with each item's rows together."""
    order = {label: place for place, label in enumerate(exam.labels())}

    waiting = [
        (script.candidate, item, mark)
        for script in marks.scripts
        for variant, question in zip(exam.entries[script.candidate].questions, script.questions, strict=True)
        for item, mark in _waiting(bank, variant, question.items)
    ]
    waiting.sort(key=lambda row: (not row[1].automatic, order[row[1].label]))
    rows = list(_rows(waiting))
    return {path: table_bytes(path, list(COLUMNS), rows, list(COLUMNS.values())) for path in sheets(folder)}


def _waiting(bank: Bank, variant: Variant, marks: Sequence[ItemMark]) -> list[tuple[Item, ItemMark]]:
    places = [place for place, mark in enumerate(marks) if mark.pending or mark.stale]
    if any(isinstance(variant.items[place], Number) for place in places):
        template = bank.templates.get(variant.template)
        variant = as_marked(template, as_worked(template, variant, {mark.item: mark.read for mark in marks}))
    return [(variant.items[place], marks[place]) for place in places]


def _rows(waiting: Sequence[tuple[str, Item, ItemMark]]) -> Iterator[list[Cell]]:
    last = ""
    for candidate, item, mark in waiting:
        guide = _guide(item)
        shown = guide if guide != last or len(waiting) <= _ROWS_WITH_RUBRICS else "as above"
        last = guide
        why = mark.reason + (f" Readings: {' or '.join(mark.readings)}." if mark.readings else "")
        if mark.stale and mark.by_person:
            why = f"The answer has changed since it was given {mark.marks:g}. Enter its marks again."
        if mark.working:
            why += " Working was handed in: see it on the marking pages."
        yield [
            candidate,
            item.label,
            mark.typed,
            item.marks,
            None,
            None,
            None,
            why,
            shown,
            row_ref(candidate, item.label, _answer(mark)),
        ]


def _answer(mark: ItemMark) -> Answer:
    return Answer(mark.typed, working=mark.working)


def row_ref(candidate: str, label: str, answer: Answer) -> str:
    """Ties a row to the answer that it shows. A spreadsheet may respell the answer, but leaves this alone."""
    typed = as_in_format_1(answer.typed, answer.working)
    return f"r{stable_hash(repr((candidate, label, typed))) % 16**8:08x}"


def _guide(item: Item) -> str:
    match item:
        case Measured():
            return f"Expected: {band_text(item)}. To accept or correct it, fill in 'read as'."
        case Number():
            steps = (f"{text_plain(text)}: {worth}" for text, worth in step_lines(item))
            return "\n".join([f"Accepted: {band_text(item)}", *steps])
        case Choice() | Select():
            return f"Key: {answer_text(item)}"
        case Word():
            return f"Accepted: {'; '.join(item.accepted)}"
        case Expression():
            return f"Key: {item.formula}"
        case Prose():
            return _rubric(item.rubric)
        case _:
            assert_never(item)


@lru_cache(maxsize=256)
def _rubric(points: tuple[Point, ...]) -> str:
    return "\n".join(f"[{point.marks:g}] {text_plain(point.text)}" for point in points)
