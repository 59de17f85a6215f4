"""``marks.csv``: a row for each candidate, with totals first and then every item."""

from collections.abc import Iterator
from pathlib import Path

from quizgen.assessment.exam import Exam
from quizgen.files.tables.spreadsheets import Cell, table_bytes
from quizgen.marking.results import Adjusted, Marks


def marks_content(path: Path, exam: Exam, marks: Marks) -> bytes:
    labels = list(exam.labels())
    questions = [f"Q{number}" for number in range(1, len(exam.paper.question) + 1)]
    counted = ["counted"] if any(section.choose for section in exam.paper.sections()) else []
    counted += [section.title for section in exam.paper.sections() if section.name]
    header = ["candidate", "name", "status", "total", "max", "unmarked", *counted, *questions, *labels]
    rows = [row + [None] * (len(header) - len(row)) for row in _rows(exam, marks, labels)]
    if adjusted := {found.candidate: found for found in marks.adjusted}:
        header += ["after adjustments", "adjustments"]
        rows = [_with_adjustment(row, adjusted.get(who)) for who, row in zip(exam.entries, rows, strict=True)]
    return table_bytes(path, header, rows)


def _with_adjustment(row: list[Cell], adjusted: Adjusted | None) -> list[Cell]:
    who, name, status, total, *rest = row
    if adjusted is None:
        return [*row, total, None]
    return [who, name, adjusted.set_aside or status, total, *rest, adjusted.mark, adjusted.why]


def _rows(exam: Exam, marks: Marks, labels: list[str]) -> Iterator[list[Cell]]:
    scripts = {script.candidate: script for script in marks.scripts}
    sections = exam.paper.sections()
    for who, entry in exam.entries.items():
        if (script := scripts.get(who)) is None:
            yield [who, entry.candidate.name, "absent"]
            continue
        status = "marked" if script.final else "needs review"
        row: list[Cell] = [who, entry.candidate.name, status, script.total, script.max, script.unmarked]
        if any(section.choose for section in sections):
            row.append(
                " ".join(f"Q{n}" for n, question in enumerate(script.questions, 1) if question.counted)
            )
        totals = [question.total for question in script.questions]
        row += [section.total(totals) for section in sections if section.name]
        items: dict[str, Cell] = {
            mark.item: "review" if mark.pending else mark.marks for mark in script.items
        }
        yield [*row, *totals, *map(items.get, labels)]
