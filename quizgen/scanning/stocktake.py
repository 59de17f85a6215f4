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
    vouched_for: set[str]
    """Those whose scripts a person says are theirs, whatever number is written there."""

    def that_are(self, state: State) -> list[Page]:
        return [page for page in self.pages if page.state == state]

    def assigned(self) -> list[Page]:
        return [page for page in self.pages if page.by_hand and page.counts]

    def withdrawn(self) -> list[Page]:
        """Return the pages that were taken out of a script, and can be put back."""
        return [page for page in self.that_are("dismissed") if page.sheet in self.sheets]

    def scripts(self) -> dict[str, list[Page]]:
        """Return, by candidate, the scanned pages that count."""
        found: dict[str, list[Page]] = {}
        for page in sorted(self.pages, key=lambda page: page.page):
            if page.counts and page.sheet in self.sheets:
                found.setdefault(self.sheets[page.sheet].candidate, []).append(page)
        return found

    def given_up(self) -> list[Page]:
        """Return the pages that a person says were not handed in, and that have not turned up since."""
        read = {(page.sheet, page.page) for page in self.that_are("read")}
        return [page for page in self.that_are("not handed in") if (page.sheet, page.page) not in read]

    def page(self, page_id: str) -> Page:
        """Return the page with this ID, or with this picture's name if no other has that name."""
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
    used = {sheet.candidate: sheet for sheet in (*(one for one in present if one.was_printed), *begun)}
    unscanned = [
        who for who, entry in exam.entries.items() if who not in seen and not entry.candidate.unnamed
    ]
    vouched_for = {who for who, code, _ in records.odd(accepted=True) if code == "number"}
    return Stock(pages, sheets, used, missing, unscanned, vouched_for)
