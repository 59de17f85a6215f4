"""Printing each candidate's answer sheet, for scanning."""

from dataclasses import replace
from functools import partial
from itertools import pairwise
from pathlib import Path

from quizgen.assessment.candidate import Candidate
from quizgen.assessment.exam import CandidatePaper, Exam, Kind
from quizgen.errors import QuizgenError
from quizgen.files.atomic import write_whole
from quizgen.items import Prose
from quizgen.language import say, speaking
from quizgen.operations.printing import join_papers, print_documents
from quizgen.parallel import in_parallel
from quizgen.progress import Notify, Progress, ignore
from quizgen.question.blocks import Box as ItemBox
from quizgen.question.blocks import Figure, in_order
from quizgen.question.loading.bank import Bank
from quizgen.question.template import lay_out
from quizgen.render.documents import candidate_line
from quizgen.scanning.answer_sheet import Heading, sheet_pdf
from quizgen.scanning.codes import PageName, code_svgs
from quizgen.scanning.records import PrintedSheet, ScanRecords, exam_code
from quizgen.scanning.sheet_layout import POINTS, Box, Field, Layout
from quizgen.store.folder import Folder
from quizgen.store.marks_db import open_marks_db, save_exam
from quizgen.store.opening import read_exam
from quizgen.store.people import people

JOINED = "all-sheets.pdf"


def sheets(
    path: Path, notify: Notify = ignore, progress: Progress = ignore
) -> tuple[Exam, list[PrintedSheet]]:
    """Write ``sheets/ID.pdf`` for each candidate, and all of them in one file for the printer."""
    folder = Folder(path)
    with folder.locked(notify):
        exam, bank = read_exam(folder)
        printed = print_sheets(folder, exam, bank, progress)
        if exam.engine and not exam.paper.answer_sheets and (path / "papers").is_dir():
            exam = _point_papers_to_sheets(folder, exam, bank, notify, progress)
        return exam, printed


def _point_papers_to_sheets(
    folder: Folder, exam: Exam, bank: Bank, notify: Notify, progress: Progress
) -> Exam:
    """Typeset again the papers that have boxes of their own, so that a candidate is told of one place."""
    paper = exam.paper.model_copy(update={"answer_sheets": True})
    pointing = replace(exam, paper=paper, sheets_added=True)
    tell = "tell the candidates that only their answer sheets are marked."
    if bank.missing:
        notify(f"The papers have boxes of their own, and cannot be typeset again, so {tell}")
        return exam
    wanted: list[tuple[Kind, CandidatePaper]] = [("papers", entry) for entry in exam.entries.values()]
    try:
        print_documents(
            folder, pointing, bank, wanted, exam.engine or "typst", notify=notify, progress=progress
        )
    except QuizgenError as error:
        notify(f"{error} Some papers may still have boxes of their own, so {tell}")
        return exam
    if (folder.path / "all-papers.pdf").exists():
        join_papers(folder, pointing)
    with open_marks_db(folder) as marks_db:
        save_exam(folder, marks_db, pointing)
    notify(
        "The papers had boxes of their own, so they have been typeset again, with the same numbers, to point "
        f"to the answer sheets. If you have printed them already, print them again, or {tell}"
    )
    return pointing


def print_sheets(folder: Folder, exam: Exam, bank: Bank, progress: Progress = ignore) -> list[PrintedSheet]:
    """Write the sheets, for a job that already holds the folder."""
    figures = _figures_to_draw_on(exam, bank)
    with open_marks_db(folder) as marks_db:
        printed = ScanRecords(marks_db).enter_sheets(exam, figures=figures)
        has_numbers = any(person.details.exam_number for person in people(marks_db))

    def write(sheet: PrintedSheet) -> None:
        entry = exam.entries[sheet.candidate]
        names = (PageName(exam_code(exam), sheet.code, page + 1) for page in range(sheet.layout.pages))
        heading, codes = _heading(exam, entry.candidate, has_numbers), list(map(code_svgs, names))
        content = sheet_pdf(heading, exam.paper.spoken(), sheet.layout, codes, figures[sheet.candidate])
        write_whole(folder.document("sheets", entry), content, durable=False)

    in_parallel(write, printed, "Answer sheets", progress)
    join_papers(folder, exam, "sheets")
    return printed


def _figures_to_draw_on(exam: Exam, bank: Bank) -> dict[str, dict[str, Figure]]:
    """Return, by candidate and label, each figure that stands just before a written part's box."""
    found: dict[str, dict[str, Figure]] = {who: {} for who in exam.entries}
    # A template with none in one variant has none in any that has the same items.
    without: set[tuple[str, ...]] = set()
    for who, entry in exam.entries.items():
        for variant in entry.questions:
            prose = {item.name: item.label for item in variant.items if isinstance(item, Prose)}
            template, shape = bank.templates.get(variant.template), (variant.template, *prose)
            if not (prose and template) or shape in without:
                continue
            blocks = list(in_order(lay_out(template, variant, crib=False)))
            own = {
                prose[box.name]: figure
                for (_, figure), (new_part, box) in pairwise(blocks)
                if isinstance(box, ItemBox) and box.name in prose and not new_part
                if isinstance(figure, Figure) and figure.svg and not figure.crib_only
            }
            found[who] |= own
            if not own:
                without.add(shape)
    return found


def _heading(exam: Exam, who: Candidate, has_numbers: bool) -> Heading:
    with speaking(exam.paper.spoken()):
        seat = ", ".join(filter(None, (who.room, who.seat and f"{say('Seat')} {who.seat}")))
        extra = f"{say('Extra time')} {who.extra_time}%" if who.extra_time else ""
        below = " · ".join(filter(None, ("" if exam.paper.anonymous else who.name, seat, extra)))
        return Heading(
            exam.paper.title,
            candidate_line(who),
            below,
            signed=not exam.paper.anonymous,
            by_exam_number=has_numbers,
        )


def sheets_json(folder: Folder, exam: Exam, printed: list[PrintedSheet]) -> dict[str, object]:
    """Where each cell is, in points from the top left of its page."""
    candidates = [
        {
            "candidate": sheet.candidate,
            "file": str(folder.document("sheets", exam.entries[sheet.candidate])),
            "pages": sheet.layout.pages,
            **_front(sheet.layout),
            "items": [_item(sheet.layout, field) for field in sheet.layout.fields if field.aligned],
            "written": [_space(sheet.layout, field) for field in sheet.layout.fields if not field.aligned],
        }
        for sheet in printed
    ]
    return {"candidates": candidates, "joined": str(folder.path / JOINED)}


def _points(layout: Layout, box: Box) -> list[float]:
    return [round(edge * POINTS * layout.scale, 2) for edge in box]


def _front(layout: Layout) -> dict[str, object]:
    """Return the places on the first page that are for no answer."""
    absent, number = layout.absent(), layout.number() if layout.asks_number else []
    return {
        "absent": absent and _points(layout, absent),
        "number": [_points(layout, cell) for cell in number],
    }


def _item(layout: Layout, field: Field) -> dict[str, object]:
    points = partial(_points, layout)
    item = {"item": field.label, "page": field.page, "correction": points(layout.correction(field.row))}
    if field.kind == "number":
        cells, exponent = (list(map(points, cells)) for cells in (layout.comb(field), layout.power(field)))
        sign = layout.sign(field)
        return item | {"sign": sign and points(sign), "cells": cells, "exponent": exponent}
    return item | {"cells": [points(box) for box, _ in layout.ticks(field)], "options": field.options}


def _space(layout: Layout, field: Field) -> dict[str, object]:
    named = "question" if field.kind == "working" else "item"
    return {named: field.label, "page": field.page, "box": _points(layout, layout.space(field))}
