"""What becomes of one scanned page: it is identified, read, kept and entered, or else set aside."""

import threading
from dataclasses import replace

from PIL import Image

from quizgen.assessment.exam import Exam
from quizgen.errors import QuizgenError
from quizgen.scanning.codes import PageName, find_codes
from quizgen.scanning.entering import enter_page, take_back
from quizgen.scanning.flattening import FlatPage, flatten, flatten_uncoded, is_blank
from quizgen.scanning.pictures import keep_page, open_page
from quizgen.scanning.reading import read_page
from quizgen.scanning.records import NO_CODE, Page, PrintedSheet, ScanRecords, exam_code
from quizgen.scanning.streaks import without_streaks
from quizgen.store.folder import Folder
from quizgen.store.marks_db import open_marks_db


class Taker:
    """For any number of threads. Each page is stored whole, its picture first, so a kill loses none."""

    def __init__(self, folder: Folder, exam: Exam, sheets: dict[str, PrintedSheet]) -> None:
        self._folder = folder
        self._exam = exam
        self._sheets = sheets
        self._turn = threading.Lock()

    def take(self, page: Page, picture: Image.Image) -> Page:
        """``page`` gives its ID and place, and comes back saying what became of it."""
        clean = without_streaks(picture)
        found = sorted(find_codes(clean).items(), key=lambda each: -len(each[1]))
        if not found:
            if is_blank(clean):
                return self.set_aside(replace(page, state="blank"), picture)
            return self.set_aside(replace(page, why=NO_CODE), picture)
        # A folded corner shows one code of another page.
        if len(found) > 1 and (len(found[0][1]) < 3 or len(found[1][1]) > 1):
            return self.set_aside(
                replace(page, why="it shows more than one page. Scan each by itself."), picture
            )
        name, corners = found[0]
        if why := self._why_foreign(name):
            return self.set_aside(replace(page, state="foreign", why=why), picture)
        sheet = self._sheets[name.sheet]
        flat = flatten(clean, sheet.layout, name.page, corners)
        # A person sees the page as it came, in case a streak hides something.
        shown = flat if clean is picture else flatten(picture, sheet.layout, name.page, corners)
        keep_page(self._folder, page.id, shown.picture())
        return self._read(page, flat, sheet, name.page)

    def assign(self, page: Page, sheet: PrintedSheet, number: int) -> Page:
        """Read a page as the one that a person says it is, in place of any that they named before."""
        if not page.by_hand and page.state not in ("unreadable", "blank", "dismissed"):
            raise QuizgenError(f"{page.place}: its codes say whose it is, so it cannot be assigned by hand.")
        if not 1 <= number <= sheet.layout.pages:
            raise QuizgenError(
                f"{sheet.candidate}'s answer sheet has pages 1 to {sheet.layout.pages}, and no {number}."
            )
        flat = flatten_uncoded(open_page(self._folder, page.id), sheet.layout, number)
        self.unassign(page)
        keep_page(self._folder, page.id, flat.picture())
        return self._read(replace(page, by_hand=True), flat, sheet, number)

    def unassign(self, page: Page) -> None:
        """Take back a page, if it was assigned by hand."""
        if not page.by_hand:
            return
        sheet = self._sheets[page.sheet]
        with self._turn, open_marks_db(self._folder) as marks_db, marks_db.writing():
            records = ScanRecords(marks_db)
            for copy in take_back(records, sheet, page):
                flat = flatten_uncoded(open_page(self._folder, copy.id), sheet.layout, copy.page)
                again = replace(copy, state="read", why="")
                enter_page(records, self._exam, sheet, again, read_page(flat, copy.page))

    def set_aside(self, page: Page, picture: Image.Image | None = None) -> Page:
        if picture:
            keep_page(self._folder, page.id, picture)
        with self._turn, open_marks_db(self._folder) as marks_db:
            ScanRecords(marks_db).put_page(page)
        return page

    def _why_foreign(self, name: PageName) -> str:
        if name.exam != exam_code(self._exam):
            return "it belongs to another exam."
        if (sheet := self._sheets.get(name.sheet)) is None or not 1 <= name.page <= sheet.layout.pages:
            return "it was not printed from this folder. Scan it into the folder that it came from."
        if sheet.candidate not in self._exam.entries:
            return f"it is {sheet.candidate}'s, who is withdrawn. Reinstate them and scan it again."
        return ""

    def _read(self, page: Page, flat: FlatPage, sheet: PrintedSheet, number: int) -> Page:
        readings = read_page(flat, number)
        page = Page(page.id, page.place, "read", sheet.code, number, by_hand=page.by_hand)
        with self._turn, open_marks_db(self._folder) as marks_db:
            return enter_page(ScanRecords(marks_db), self._exam, sheet, page, readings)
