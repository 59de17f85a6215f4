"""Printing each candidate's answer sheet, for scanning."""

from pathlib import Path

from quizgen.assessment.exam import Exam
from quizgen.files.atomic import write_whole
from quizgen.operations.printing import join_papers
from quizgen.parallel import in_parallel
from quizgen.progress import Notify, Progress, ignore
from quizgen.scanning.answer_sheet import sheet_pdf
from quizgen.scanning.codes import PageName, code_svgs
from quizgen.scanning.records import PrintedSheet, ScanRecords, exam_code
from quizgen.scanning.sheet_layout import POINTS, Box, Field, Layout
from quizgen.store.folder import Folder
from quizgen.store.marks_db import open_marks_db

JOINED = "all-sheets.pdf"


def sheets(
    path: Path, notify: Notify = ignore, progress: Progress = ignore
) -> tuple[Exam, list[PrintedSheet]]:
    """Write ``sheets/ID.pdf`` for each candidate, and all of them in one file for the printer."""
    folder = Folder(path)
    with folder.locked(notify):
        exam = folder.load()
        return exam, print_sheets(folder, exam, progress)


def print_sheets(folder: Folder, exam: Exam, progress: Progress = ignore) -> list[PrintedSheet]:
    """The same, for a job that already holds the folder."""
    with open_marks_db(folder) as marks_db:
        printed = ScanRecords(marks_db).enter_sheets(exam)

    def write(sheet: PrintedSheet) -> None:
        entry = exam.entries[sheet.candidate]
        names = (PageName(exam_code(exam), sheet.code, page + 1) for page in range(sheet.layout.pages))
        content = sheet_pdf(exam.paper, entry.candidate, sheet.layout, list(map(code_svgs, names)))
        write_whole(folder.document("sheets", entry), content, durable=False)

    in_parallel(write, printed, "Answer sheets", progress)
    join_papers(folder, exam, "sheets")
    return printed


def sheets_json(folder: Folder, exam: Exam, printed: list[PrintedSheet]) -> dict[str, object]:
    """Where each cell is, in points from the top left of its page."""
    candidates = [
        {
            "candidate": sheet.candidate,
            "file": str(folder.document("sheets", exam.entries[sheet.candidate])),
            "pages": sheet.layout.pages,
            "items": [_item(sheet.layout, field) for field in sheet.layout.fields if field.aligned],
            "written": [_space(sheet.layout, field) for field in sheet.layout.fields if not field.aligned],
        }
        for sheet in printed
    ]
    return {"candidates": candidates, "joined": str(folder.path / JOINED)}


def _points(box: Box) -> list[float]:
    return [round(edge * POINTS, 2) for edge in box]


def _item(layout: Layout, field: Field) -> dict[str, object]:
    item = {"item": field.label, "page": field.page, "correction": _points(layout.correction(field.row))}
    if field.kind == "number":
        cells, exponent = (list(map(_points, cells)) for cells in (layout.comb(field), layout.power(field)))
        return item | {"cells": cells, "exponent": exponent}
    return item | {"cells": [_points(box) for box, _ in layout.ticks(field)], "options": field.options}


def _space(layout: Layout, field: Field) -> dict[str, object]:
    named = "question" if field.kind == "working" else "item"
    return {named: field.label, "page": field.page, "box": _points(layout.space(field))}
