"""Entering a page's readings in ``marks.db``, so that no repeated or missing page can cost a mark."""

from collections.abc import Sequence
from dataclasses import replace

from quizgen.assessment.exam import Exam
from quizgen.intake.answer import Answer
from quizgen.scanning import doubts
from quizgen.scanning.pictures import crop_name, whole_page
from quizgen.scanning.reading import Reading
from quizgen.scanning.records import NO_CODE, Page, PrintedSheet, ScanRecords, lacking


def enter_page(
    records: ScanRecords, exam: Exam, sheet: PrintedSheet, page: Page, readings: Sequence[Reading] = ()
) -> Page:
    """Store a page and all that is on it, in one step. It comes back marked ``repeated`` if it is."""
    marks_db, who = records.marks_db, sheet.candidate
    with marks_db.writing():
        earlier = [other for other in records.pages(sheet.code) if other.id != page.id]
        if first := next(
            (other for other in earlier if (other.page, other.state) == (page.page, "read")), None
        ):
            page = replace(page, state="repeated", why=first.place)
        records.put_page(page)
        answers = marks_db.answers_from(who, "scan")
        checked = records.first_readings(who)
        for reading in readings:
            field, name = reading.field, crop_name(page.id, reading.box)
            if field.kind == "prose" or (field.kind == "working" and reading.doubt != doubts.EMPTY):
                for label in field.serves or [field.label]:
                    before = answers.get(label, Answer())
                    answers[label] = replace(before, working=tuple(dict.fromkeys([*before.working, name])))
            elif field.kind != "working":
                typed = reading.text
                if field.kind == "number" and exam.paper.decimal_mark == ",":
                    typed = typed.replace(".", ",")
                new = Answer(typed, reading.doubt, handwriting=(name,), unseen=True)
                old = answers.get(field.label, Answer())
                answers[field.label] = _merged(old, new, (field.label, typed) in checked)
        _store(records, sheet, answers)
    return page


def take_back(records: ScanRecords, sheet: PrintedSheet, page: Page) -> list[Page]:
    """Undo all that a page gave to this sheet, and set it aside again.

    Any other scans of that side were merged with it. They are returned, to be entered afresh.
    """
    marks_db, who = records.marks_db, sheet.candidate
    with marks_db.writing():
        copies = [other for other in records.pages(sheet.code) if other.page == page.page and other.place]
        for copy in copies:
            records.put_page(Page(copy.id, copy.place, "unreadable", why=NO_CODE))
        gone = {crop_name(copy.id) for copy in copies}
        answers = marks_db.answers_from(who, "scan")
        for label, answer in answers.items():
            working = tuple(name for name in answer.working if whole_page(name) not in gone)
            stays = answer.handwriting and gone.isdisjoint(map(whole_page, answer.handwriting))
            answers[label] = replace(answer if stays else Answer(), working=working)
        records.forget_checks(who, [field.label for field in sheet.layout.on(page.page)])
        _store(records, sheet, answers)
    return [copy for copy in copies if copy.id != page.id]


def await_page(records: ScanRecords, sheet: PrintedSheet, page: Page) -> None:
    """Take back a person's word that a page was not handed in, so that its answers wait for it again."""
    with records.marks_db.writing():
        records.run("DELETE FROM scan_pages WHERE id = ?", (page.id,))
        _store(records, sheet, records.marks_db.answers_from(sheet.candidate, "scan"))


def _store(records: ScanRecords, sheet: PrintedSheet, answers: dict[str, Answer]) -> None:
    pages = records.pages(sheet.code)
    # With no page at all, the candidate is absent.
    missing = lacking(sheet, pages) if pages else []
    _await(answers, sheet, missing)
    records.marks_db.put_answers(sheet.candidate, answers, "scan")
    # Without its working, a blank answer would be a zero that nobody had looked at.
    awaited = [str(field.page) for field in sheet.layout.fields if field.serves and field.page in missing]
    records.marks_db.hold(sheet.candidate, "scan", doubts.missing(awaited[0]) if awaited else "")


def _merged(old: Answer, new: Answer, checked: bool) -> Answer:
    """A second scan of a page changes nothing, unless it reads better or shows something else."""
    if not old.handwriting or (old.unseen and old.doubt == doubts.MISPLACED and not new.doubt):
        return replace(new, working=old.working)
    # Such as a spare copy of the sheet, which nobody wrote on.
    if old.unseen and old.doubt == doubts.EMPTY and new.doubt != doubts.MISPLACED:
        return old if new.doubt == doubts.EMPTY else replace(new, working=old.working)
    if new.doubt == doubts.EMPTY and old.doubt != doubts.MISPLACED:
        return old
    if old.doubt == doubts.TWICE or (new.typed != old.typed and not checked):
        return _both(old, new)
    if new.doubt == doubts.CORRECTED and old.doubt != doubts.CORRECTED and not checked:
        return _both(old, new)
    return old


def _both(old: Answer, new: Answer) -> Answer:
    pictures = tuple(dict.fromkeys(old.handwriting + new.handwriting))
    typed = " or ".join(dict.fromkeys(filter(None, [*old.typed.split(" or "), new.typed])))
    return Answer(typed, doubts.TWICE, working=old.working, handwriting=pictures, unseen=True)


def _await(answers: dict[str, Answer], sheet: PrintedSheet, missing: Sequence[int]) -> None:
    """An item on a missing page waits, as does whatever may follow from it."""
    for field in sheet.layout.fields:
        answer = answers.get(field.label, Answer())
        if field.kind != "working" and not answer.handwriting:
            waits = field.page in missing and not (field.kind == "prose" and answer.working)
            answers[field.label] = replace(
                answer, doubt=doubts.missing(field.page) if waits else "", unseen=waits
            )
