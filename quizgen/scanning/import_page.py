"""What becomes of one scanned page: it is identified, read, kept and entered, or else set aside."""

import hashlib
import threading
from dataclasses import replace
from itertools import combinations

from PIL import Image

from quizgen.assessment.exam import Exam
from quizgen.errors import QuizgenError
from quizgen.scanning.codes import Corners, PageName, find_codes
from quizgen.scanning.entering import enter_page, take_back
from quizgen.scanning.flattening import FlatPage, extent, flatten, flatten_kept, flatten_uncoded, is_blank
from quizgen.scanning.moving import record_moves
from quizgen.scanning.pictures import crop_name, keep_page, open_page
from quizgen.scanning.reading import read_page
from quizgen.scanning.records import NO_CODE, Page, PrintedSheet, ScanRecords, StoredReading, exam_code
from quizgen.scanning.streaks import without_streaks
from quizgen.scanning.trial import TRIAL
from quizgen.store.folder import Folder
from quizgen.store.marks_db import open_marks_db


class Taker:
    """Takes in scanned pages, from any number of threads.

    Each page is stored whole, its picture first, so a kill loses none.
    """

    def __init__(self, folder: Folder, exam: Exam, sheets: dict[str, PrintedSheet]) -> None:
        self._folder = folder
        self._exam = exam
        self._sheets = sheets
        self._turn = threading.Lock()

    def take(self, page: Page, picture: Image.Image) -> list[Page]:
        """Return what became of each page in a picture. ``page`` gives the picture's ID and place."""
        clean = without_streaks(picture)
        found = sorted(find_codes(clean).items(), key=lambda named: -len(named[1]))
        if not found:
            is_empty = is_blank(clean)
            return [
                self.set_aside(
                    replace(page, state="blank") if is_empty else replace(page, why=NO_CODE), picture
                )
            ]
        # A folded corner shows one code of another page.
        if len(found[0][1]) >= 3:
            found = [(name, corners) for name, corners in found if len(corners) > 1]
        if len(found) > 1 and not self._lie_apart(found):
            why = "it shows pages that overlap, or parts of several. Scan each by itself."
            return [self.set_aside(replace(page, why=why), picture)]
        found.sort(key=lambda named: min(min(points) for points in named[1].values()))
        parts = [page] if len(found) == 1 else [_part(page, number) for number in range(len(found))]
        # The part with the picture's own ID comes last, since that ID says that all of it was taken in.
        return [
            self._take_one(part, picture, clean, *named)
            for part, named in zip(parts[::-1], found[::-1], strict=True)
        ]

    def _lie_apart(self, found: list[tuple[PageName, Corners]]) -> bool:
        """Say whether each page is whole, as on an A3 spread."""
        if any(len(corners) < 2 for _, corners in found):
            return False
        layouts = (self._sheets.get(name.sheet) or next(iter(self._sheets.values())) for name, _ in found)
        boxes = [extent(sheet.layout, corners) for sheet, (_, corners) in zip(layouts, found, strict=True)]
        inner = [box.grown((box.left - box.right) // 12, (box.top - box.bottom) // 12) for box in boxes]
        return not any(first.meets(second) for first, second in combinations(inner, 2))

    def _take_one(
        self, page: Page, picture: Image.Image, clean: Image.Image, name: PageName, corners: Corners
    ) -> Page:
        if why := self._why_foreign(name):
            return self.set_aside(replace(page, state="foreign", why=why), picture)
        sheet = self._sheets[name.sheet]
        flat = flatten(clean, sheet.layout, name.page, corners)
        # A person sees the page as it came, in case a streak hides something.
        shown = flat if clean is picture else flatten(picture, sheet.layout, name.page, corners)
        keep_page(self._folder, page.id, shown.picture())
        page, readings = self._read(
            Page(page.id, page.place, "read", sheet.code, name.page, printed=sheet.code), flat
        )
        with self._turn, open_marks_db(self._folder) as marks_db:
            records = ScanRecords(marks_db)
            # It may have been taken in before, and moved or withdrawn since.
            if (earlier := records.page(page.id)) and earlier.sheet:
                return earlier
            return enter_page(records, sheet, page, readings)

    def assign(self, records: ScanRecords, page: Page, sheet: PrintedSheet, number: int) -> Page:
        """Read a page that has no code as the one that a person says it is, in place of any named before."""
        if not 1 <= number <= sheet.layout.pages:
            raise QuizgenError(
                f"{sheet.candidate}'s answer sheet has pages 1 to {sheet.layout.pages}, and no {number}."
            )
        flat = flatten_uncoded(open_page(self._folder, page.id), sheet.layout, number)
        new, readings = self._read(Page(page.id, page.place, "read", sheet.code, number, by_hand=True), flat)
        with records.marks_db.writing():
            if page.counts:
                take_back(records, self._sheets[page.sheet], page)
            new = enter_page(records, sheet, new, readings)
            record_moves(records, self._sheets, [(page, new)])
        keep_page(self._folder, page.id, flat.picture())
        return new

    def keep_readings(self, records: ScanRecords, page: Page) -> None:
        """Read again the pages of a sheet that were entered before their readings were kept with them."""
        for other in records.pages(page.sheet) if page.sheet else []:
            if other.counts and records.readings(other) is None:
                layout = self._sheets[other.sheet].layout
                flat = flatten_kept(open_page(self._folder, other.id), layout, other.page)
                records.put_readings(other, self._read(other, replace(flat, pinned=not other.by_hand))[1])

    def set_aside(self, page: Page, picture: Image.Image | None = None) -> Page:
        if picture:
            keep_page(self._folder, page.id, picture)
        with self._turn, open_marks_db(self._folder) as marks_db:
            ScanRecords(marks_db).put_page(page)
        return page

    def _why_foreign(self, name: PageName) -> str:
        if name.exam == TRIAL:
            return "it is a trial sheet, and no candidate's."
        if name.exam != exam_code(self._exam):
            return "it belongs to another exam."
        if (sheet := self._sheets.get(name.sheet)) is None or not 1 <= name.page <= sheet.layout.pages:
            return "it was not printed from this folder. Scan it into the folder that it came from."
        if sheet.candidate not in self._exam.entries:
            return f"it is {sheet.candidate}'s, who is withdrawn. Reinstate them and scan it again."
        return ""

    def _read(self, page: Page, flat: FlatPage) -> tuple[Page, list[StoredReading]]:
        read = read_page(flat, page.page, self._exam.paper.spoken())
        readings = []
        for reading in read.readings:
            field, typed = reading.field, reading.text
            if field.kind == "number" and self._exam.paper.decimal_mark == ",":
                typed = typed.replace(".", ",")
            readings.append(
                StoredReading(field.label, field.kind, crop_name(page.id, reading.box), typed, reading.doubt)
            )
        return replace(page, signs=" ".join(read.signs), number=read.number, sure_of=read.sure_of), readings


def _part(page: Page, number: int) -> Page:
    """Return one of several pages in a picture, counted from its left."""
    own = hashlib.sha256(f"{page.id} {number}".encode()).hexdigest()[:16] if number else page.id
    return replace(page, id=own, place=f"{page.place}, part {number + 1}")
