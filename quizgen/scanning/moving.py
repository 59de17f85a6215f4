"""Moving a scanned page to another candidate, withdrawing it, and putting it back.

Each page's readings are stored with it, so a change of any size is one transaction, and one entry in the
history of each candidate whom it touches.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from quizgen.assessment.exam import Exam
from quizgen.errors import QuizgenError
from quizgen.scanning.entering import enter_page, take_back
from quizgen.scanning.odd import find_odd
from quizgen.scanning.records import NO_CODE, Page, PrintedSheet, ScanRecords
from quizgen.scanning.sheet_layout import Layout, lay_out_sheets
from quizgen.scanning.stocktake import Stock, take_stock
from quizgen.store.events import QUIZGEN, Event, record
from quizgen.store.folder import Folder
from quizgen.store.marks_db import MarksDb
from quizgen.store.register import Register

_PLACEMENT = ("id", "state", "sheet", "page", "by_hand")


def withdrawn(page: Page) -> Page:
    return replace(page, state="dismissed", why=page.why if not page.sheet else "")


def restored(stock: Stock, page: Page) -> Page:
    """Return a withdrawn page as it was, or a moved one as its codes have it."""
    if page.state == "dismissed" and page.sheet in stock.sheets:
        return replace(page, state="read")
    if page.counts and page.printed in stock.sheets and page.printed != page.sheet:
        return replace(page, state="read", sheet=page.printed, why="", by_hand=False)
    if page.state == "dismissed":
        return replace(page, state="unreadable", why=page.why or NO_CODE)
    raise QuizgenError(f"{page.place}: it has not been moved or withdrawn, so there is nothing to put back.")


def given_to(records: ScanRecords, exam: Exam, stock: Stock, pages: Iterable[Page], who: str) -> list[Page]:
    """Return these pages as another candidate's, provided that their sheet has places for the same items."""
    entry = exam.entry(who)
    own = stock.used[who].layout if who in stock.used else lay_out_sheets(exam)[entry.candidate.id]
    moved = []
    for page in pages:
        sheet = stock.sheets[page.sheet]
        if _items(sheet.layout) != _items(own):
            raise QuizgenError(
                f"{page.place}: its sheet was printed for other questions than {who}'s paper has. Withdraw "
                "it, and key in the answers."
            )
        code = records.sheet_like(sheet, who).code
        moved.append(replace(page, state="read", sheet=code, why="", by_hand=code != page.printed))
    return moved


def _items(layout: Layout) -> set[tuple[str, str, str]]:
    return {(field.label, field.kind, field.unit) for field in layout.fields}


def put_pages(
    records: ScanRecords, exam: Exam, wanted: Sequence[Page], *, by: str = "", undoes: int | None = None
) -> None:
    """Put each page where it now says, and record that. All are lifted first, so two can change places."""
    with records.marks_db.writing():
        sheets, known = records.sheets(), {page.id: page for page in records.pages()}
        changes = [(known[new.id], new) for new in wanted if _placement(known[new.id]) != _placement(new)]
        for old, _ in changes:
            if old.counts:
                take_back(records, sheets[old.sheet], old)
        for _, new in changes:
            if new.counts:
                enter_page(records, sheets[new.sheet], new, records.readings(new) or ())
            else:
                records.put_page(new)
        record_moves(records, sheets, changes, by=by, undoes=undoes)
        find_odd(records, exam)


def record_moves(
    records: ScanRecords,
    sheets: Mapping[str, PrintedSheet],
    changes: Sequence[tuple[Page, Page]],
    *,
    by: str = "",
    undoes: int | None = None,
) -> None:
    """Add an event for each candidate who loses or gains a page. Undoing any of them undoes the whole."""

    def owner(page: Page) -> str:
        return sheets[page.sheet].candidate if page.counts else ""

    before = [_placement(old) for old, _ in changes]
    owners = dict.fromkeys(owner(page) for change in changes for page in change)
    for who in filter(None, owners) if any(owners) else owners:
        lost = [(old, new) for old, new in changes if who and owner(old) == who]
        said = {
            "withdrawn": sorted({old.page for old, new in lost if not new.counts}),
            "left": sorted({old.page for old, new in lost if new.counts}),
            "came": sorted({new.page for _, new in changes if who and owner(new) == who}),
            "listed": any(new.state != "dismissed" for _, new in changes),
        }
        record(records.marks_db, "pages", candidate=who, old=before, new=said, by=by, undoes=undoes)


def _placement(page: Page) -> dict[str, Any]:
    return {name: getattr(page, name) for name in _PLACEMENT} | {
        "state": "read" if page.counts else page.state
    }


def undo_moves(marks_db: MarksDb, event: Event) -> None:
    """Put the pages of one change back where they were."""
    records = ScanRecords(marks_db)
    folder = Folder(Path(marks_db.connection.execute("PRAGMA database_list").fetchone()[2]).parent)
    sheets, known = records.sheets(), {page.id: page for page in records.pages()}
    wanted = []
    for placement in event.old:
        if (now := known.get(placement["id"])) is None or placement["sheet"] not in ("", *sheets):
            raise QuizgenError(f"Change {event.number} cannot be undone, because its pages are gone.")
        was = replace(now, **placement, why="" if placement["sheet"] else now.why or NO_CODE)
        # A page with no code is read afresh as each page that a person takes it for.
        if was.counts and (was.page, sheets[was.sheet].layout) != (now.page, sheets[now.sheet].layout):
            was = Page(now.id, now.place, "unreadable", why=NO_CODE)
        wanted.append(was)
    put_pages(records, Register(marks_db).labelled(folder.read()[0]), wanted, undoes=event.number)


def withdraw_absentees(records: ScanRecords, exam: Exam) -> None:
    """Withdraw each new sheet that has its box for absence ticked, and nothing written on it."""
    with records.marks_db.writing():
        stock = take_stock(records, exam)
        ticked = {page.sheet for page in stock.pages if page.shows("absent")}
        for pages in stock.scripts().values():
            is_unused = all(page.sheet in ticked and not page.shows("written") for page in pages)
            if is_unused and not any(page.shows("unused") or page.shows("lost") for page in pages):
                # The sign stays on the page, so that one which a person puts back is left alone.
                unused = [withdrawn(replace(page, signs=f"{page.signs} unused")) for page in pages]
                put_pages(records, exam, unused, by=QUIZGEN)
