"""Which pages have come back, and which have not."""

from collections import defaultdict
from dataclasses import dataclass

from quizgen.assessment.exam import Exam
from quizgen.cures import cure
from quizgen.errors import QuizgenError
from quizgen.scanning.records import ACCOUNTED_FOR, Page, PrintedSheet, ScanRecords, State, lacking


@dataclass(frozen=True, slots=True)
class Stock:
    pages: list[Page]
    sheets: dict[str, PrintedSheet]
    """By code."""
    used: dict[str, PrintedSheet]
    """By candidate: the sheet that has come back, or else the latest to be printed."""
    missing: list[tuple[PrintedSheet, int]]
    """The pages that are lacking from sheets of which others have come back."""
    unscanned: list[str]
    """The candidates of whom no page has come back."""

    def that_are(self, state: State) -> list[Page]:
        return [page for page in self.pages if page.state == state]

    def assigned(self) -> list[Page]:
        return [page for page in self.pages if page.by_hand]

    def given_up(self) -> list[Page]:
        """Return the pages that a person says were not handed in, and that have not turned up since."""
        read = {(page.sheet, page.page) for page in self.that_are("read")}
        return [page for page in self.that_are("not handed in") if (page.sheet, page.page) not in read]

    def page(self, page_id: str) -> Page:
        """By its ID, or by the name of a picture if no other has that name."""
        if len(named := [page for page in self.pages if page_id in (page.id, page.place)]) == 1:
            return named[0]
        raise QuizgenError(f"No scanned page has the ID '{page_id}'. {cure('list_unreadable')}")


def take_stock(records: ScanRecords, exam: Exam) -> Stock:
    pages, sheets = records.pages(), records.sheets()
    back: dict[str, list[Page]] = defaultdict(list)
    for page in pages:
        if page.state in ACCOUNTED_FOR:
            back[page.sheet].append(page)
    present = [sheet for sheet in sheets.values() if sheet.candidate in exam.entries]
    begun = [sheet for sheet in present if sheet.code in back]
    missing = [(sheet, number) for sheet in begun for number in lacking(sheet, back[sheet.code])]
    seen = {sheet.candidate for sheet in begun}
    used = {sheet.candidate: sheet for sheet in (*present, *begun)}
    return Stock(pages, sheets, used, missing, [who for who in exam.entries if who not in seen])
