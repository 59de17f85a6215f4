"""Entering a page's readings in ``marks.db``, so that no repeated or missing page can cost a mark."""

from collections.abc import Sequence
from dataclasses import replace

from quizgen.intake.answer import Answer
from quizgen.marking.scripts import Decision
from quizgen.scanning import doubts
from quizgen.scanning.pictures import crop_name, whole_page
from quizgen.scanning.records import (
    ACCOUNTED_FOR,
    UNCHECKED,
    Page,
    PrintedSheet,
    ScanRecords,
    StoredReading,
    lacking,
)
from quizgen.store.events import actor


def enter_page(
    records: ScanRecords, sheet: PrintedSheet, page: Page, readings: Sequence[StoredReading] = ()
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
        records.put_readings(page, readings)
        answers = marks_db.answers_from(who, "scan")
        checked = records.first_readings(who)
        working = {field.label: field.serves for field in sheet.layout.fields if field.kind == "working"}
        for label, kind, crop, typed, doubt in readings:
            if kind == "prose" or (kind == "working" and doubt != doubts.EMPTY):
                for served in working[label] if kind == "working" else [label]:
                    before = answers.get(served, Answer())
                    answers[served] = replace(before, working=tuple(dict.fromkeys([*before.working, crop])))
            elif kind != "working":
                new = Answer(typed, doubt, handwriting=(crop,), unseen=True)
                answers[label] = _merged(answers.get(label, Answer()), new, (label, typed) in checked)
        _store(records, sheet, answers)
        if page.place:
            records.put_odd(who, {UNCHECKED: ""}, afresh=True)
    return page


def take_back(records: ScanRecords, sheet: PrintedSheet, page: Page) -> None:
    """Withdraw a page, and undo all that it gave to this sheet and all that markers made of it.

    Any other scans of that side were merged with it, and are entered afresh.
    """
    marks_db, who = records.marks_db, sheet.candidate
    with marks_db.writing():
        copies = [other for other in records.pages(sheet.code) if other.page == page.page and other.counts]
        for copy in copies:
            records.put_page(replace(copy, state="dismissed", why=""))
        gone = {crop_name(copy.id) for copy in copies}
        answers = marks_db.answers_from(who, "scan")
        for label, answer in answers.items():
            working = tuple(name for name in answer.working if whole_page(name) not in gone)
            stays = answer.handwriting and gone.isdisjoint(map(whole_page, answer.handwriting))
            answers[label] = replace(answer if stays else Answer(), working=working)
        records.forget_checks(who, [field.label for field in sheet.layout.on(page.page)])
        others = [copy for copy in copies if copy.id != page.id]
        if not others and not any(other.counts for other in records.pages(sheet.code)):
            records.run("DELETE FROM scan_pages WHERE sheet = ? AND state = 'not handed in'", (sheet.code,))
        _store(records, sheet, answers)
        records.put_odd(who, {UNCHECKED: ""}, afresh=True)
        for copy in others:
            enter_page(records, sheet, replace(copy, state="read", why=""), records.readings(copy) or ())
        if not others:
            _hand_back(records, sheet, page.page)


def _hand_back(records: ScanRecords, sheet: PrintedSheet, number: int) -> None:
    """Clear the marks that people gave to what was on a page, so that none outlasts its script."""
    marks_db, who = records.marks_db, sheet.candidate
    if not (script := marks_db.scripts(who).get(who)):
        return
    on_page = {field.label for field in sheet.layout.on(number) if field.kind != "working"}
    for label in script.decisions:
        answer = script.answers.get(label, Answer())
        if not script.answers or (label in on_page and not answer.typed):
            marks_db.decide(who, label, Decision(by=actor()).about(answer))


def await_page(records: ScanRecords, sheet: PrintedSheet, page: Page) -> None:
    """Take back a person's word that a page was not handed in, so that its answers wait for it again."""
    with records.marks_db.writing():
        records.run("DELETE FROM scan_pages WHERE id = ?", (page.id,))
        _store(records, sheet, records.marks_db.answers_from(sheet.candidate, "scan"))


def _store(records: ScanRecords, sheet: PrintedSheet, answers: dict[str, Answer]) -> None:
    pages = [page for page in records.pages(sheet.code) if page.state in ACCOUNTED_FOR]
    # With no page at all, the candidate is absent.
    missing = lacking(sheet, pages) if pages else []
    _await(answers, sheet, missing)
    records.marks_db.put_answers(sheet.candidate, answers, "scan")
    # Without its working, a blank answer would be a zero that nobody had looked at.
    awaited = [str(field.page) for field in sheet.layout.fields if field.serves and field.page in missing]
    records.marks_db.hold(sheet.candidate, "scan", doubts.missing(awaited[0]) if awaited else "")


def _merged(old: Answer, new: Answer, checked: bool) -> Answer:
    """Return the answer after a second scan: the old one, unless the new reads better or differs."""
    is_found = old.doubt == doubts.MISPLACED and new.doubt not in (doubts.MISPLACED, doubts.EMPTY)
    is_darker = old.doubt == doubts.FAINT and not new.doubt
    if not old.handwriting or (old.unseen and (is_found or is_darker)):
        return replace(new, working=old.working)
    # Such as a spare copy of the sheet, which nobody wrote on.
    if old.unseen and old.doubt == doubts.EMPTY and new.doubt != doubts.MISPLACED:
        return old if new.doubt == doubts.EMPTY else replace(new, working=old.working)
    if new.doubt == doubts.EMPTY and old.doubt != doubts.MISPLACED:
        return old
    if new.doubt == doubts.MISPLACED and old.doubt != doubts.EMPTY:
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
    """Mark the answers on missing pages as waiting.

    An item on a missing page waits, as does whatever may follow from it.
    """
    for field in sheet.layout.fields:
        answer = answers.get(field.label, Answer())
        if field.kind != "working" and not answer.handwriting:
            waits = field.page in missing and not (field.kind == "prose" and answer.working)
            answers[field.label] = replace(
                answer, doubt=doubts.missing(field.page) if waits else "", unseen=waits
            )
