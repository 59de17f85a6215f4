"""A person's word that a missing page was never handed in, and taking that word back."""

from quizgen.assessment.exam import Exam
from quizgen.errors import QuizgenError
from quizgen.scanning.entering import await_page, enter_page
from quizgen.scanning.records import Page, ScanRecords
from quizgen.scanning.stocktake import take_stock
from quizgen.store.events import record
from quizgen.store.marks_db import MarksDb


def give_up(marks_db: MarksDb, exam: Exam, candidate: str, number: int) -> list[str]:
    """Count the answers on a missing page as blank, and return their labels."""
    with marks_db.writing():
        records = ScanRecords(marks_db)
        missing = take_stock(records, exam).missing
        sheets = [sheet for sheet, page in missing if (sheet.candidate, page) == (candidate, number)]
        if not sheets:
            raise QuizgenError(f"Page {number} of {candidate}'s answer sheet is not among the missing pages.")
        record(marks_db, "page", candidate=candidate, item=str(number), old="missing", new="not handed in")
        for sheet in sheets:
            page = Page(f"{sheet.code}-{number}", "", "not handed in", sheet.code, number)
            enter_page(records, sheet, page)
    fields = (field for sheet in sheets for field in sheet.layout.on(number))
    return list(dict.fromkeys(field.label for field in fields if field.kind != "working"))


def await_again(marks_db: MarksDb, candidate: str, number: int, *, undoes: int | None = None) -> None:
    """Undo ``give_up``, so that the page is missing and its answers wait for it."""
    with marks_db.writing():
        records = ScanRecords(marks_db)
        sheets = {code: sheet for code, sheet in records.sheets().items() if sheet.candidate == candidate}
        pages = [page for code in sheets for page in records.pages(code) if page.page == number]
        pages = [page for page in pages if page.state != "dismissed"]
        if not pages or any(page.state != "not handed in" for page in pages):
            raise QuizgenError(
                f"Page {number} of {candidate}'s answer sheet is missing or has been scanned, so there is "
                "nothing to undo."
            )
        record(
            marks_db,
            "page",
            candidate=candidate,
            item=str(number),
            old="not handed in",
            new="missing",
            undoes=undoes,
        )
        for page in pages:
            await_page(records, sheets[page.sheet], page)
