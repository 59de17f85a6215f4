"""From scans of answer sheets to answers in ``marks.db``."""

from collections.abc import Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from pathlib import Path

from quizgen.assessment.exam import Exam
from quizgen.errors import QuizgenError
from quizgen.parallel import in_parallel
from quizgen.progress import Notify, Progress, ignore
from quizgen.scanning.import_page import Taker
from quizgen.scanning.missing_pages import give_up
from quizgen.scanning.pictures import page_file
from quizgen.scanning.records import Page, ScanRecords
from quizgen.scanning.scan_files import BadPage, Loader, ScanFile, survey
from quizgen.scanning.stocktake import Stock, take_stock
from quizgen.store.folder import Folder
from quizgen.store.marks_db import open_marks_db

_PRINTED = (
    "papers",
    "cribs",
    "sheets",
    "feedback",
    "frozen-templates",
    "all-papers.pdf",
    "all-sheets.pdf",
    "data-sheet.pdf",
    "worked-crib.pdf",
    "report.pdf",
)


@dataclass(frozen=True, slots=True)
class Scanned:
    taken: list[Page]
    """What became of the pages that were new."""
    known: int
    """How many had been taken in before."""
    stock: Stock


def scan(path: Path, files: Sequence[Path], notify: Notify = ignore, progress: Progress = ignore) -> Scanned:
    """Take in PDFs, TIFFs and photos, or folders of them. A page that was taken in before is passed over."""
    folder = Folder(path)
    with folder.locked(notify), open_marks_db(folder) as marks_db:
        exam = folder.load()
        # The pages that quizgen keeps are no new scans, though they may lie within a folder that was given.
        kept = page_file(folder, "").parent.resolve()
        ours = [kept, *(path / name for name in _PRINTED)]
        surveyed = [file for file in survey(files, ours) if file.path.resolve().parent != kept]
        records = ScanRecords(marks_db)
        if not records.sheets():
            records.enter_sheets(exam)
        done = {page.id for page in records.pages() if _is_settled(folder, page)}
        given = {file.page_id(index): (file, index) for file in surveyed for index in range(file.pages)}
        new = [job for page_id, job in given.items() if page_id not in done]
        taken = _take(Taker(folder, exam, records.sheets()), new, notify, progress)
        return Scanned(taken, sum(file.pages for file in surveyed) - len(new), take_stock(records, exam))


def _is_settled(folder: Folder, page: Page) -> bool:
    """A foreign page is tried again, since its candidate may have been reinstated."""
    return page.state == "dismissed" or (page.state != "foreign" and page_file(folder, page.id).exists())


def _take(taker: Taker, jobs: list[tuple[ScanFile, int]], notify: Notify, progress: Progress) -> list[Page]:
    taken: list[Page] = []

    def take(job: tuple[ScanFile, int]) -> None:
        file, index = job
        page = Page(file.page_id(index), file.place(index), "unreadable")
        try:
            picture = loader.page(file, index)
        except BadPage as error:
            taken.append(taker.set_aside(replace(page, why=str(error))))
        else:
            taken.append(taker.take(page, picture))

    with closing(Loader()) as loader:
        in_parallel(take, jobs, "Reading pages", progress)
    for path in sorted(loader.jbig2):
        notify(
            f"{path}: compressed with JBIG2, which in its lossy form can swap 6 and 8, so that "
            "even a person sees the wrong digit. Turn off the scanner's high compression, and scan again."
        )
    return taken


def assign_page(folder: Folder, exam: Exam, page_id: str, candidate: str, number: int) -> Page:
    """Read a page that has no readable code as page ``number`` of a candidate's sheet."""
    with open_marks_db(folder) as marks_db:
        records = ScanRecords(marks_db)
        if exam.entry(candidate).candidate.id not in take_stock(records, exam).used:
            records.enter_sheets(exam)
        stock = take_stock(records, exam)
    page, sheet = stock.page(page_id), stock.used[candidate]
    for other in stock.that_are("read"):
        if (other.sheet, other.page) == (sheet.code, number) and other.id != page.id:
            raise QuizgenError(
                f"{candidate}'s page {number} has been read already, from {other.place}. Check the candidate "
                "and the page. If this is another scan of it, dismiss it."
            )
    return Taker(folder, exam, stock.sheets).assign(page, sheet, number)


def dismiss_page(folder: Folder, exam: Exam, page_id: str) -> None:
    """Stop listing a foreign or unreadable page, or take back one that was assigned by hand.

    A file's name stands for all of its foreign and unreadable pages.
    """
    with open_marks_db(folder) as marks_db:
        stock = take_stock(ScanRecords(marks_db), exam)
    taker, loose = Taker(folder, exam, stock.sheets), stock.that_are("foreign") + stock.that_are("unreadable")
    in_file = [
        page
        for page in loose
        if (Path(page_id).name or page_id) in (page.place, page.place.rpartition(", page ")[0])
    ]
    for page in in_file or [stock.page(page_id)]:
        if not page.by_hand and page.state not in ("foreign", "unreadable", "dismissed"):
            raise QuizgenError(f"{page.place}: only a foreign, unreadable or assigned page can be dismissed.")
        taker.unassign(page)
        taker.set_aside(Page(page.id, page.place, "dismissed"))


def give_up_page(folder: Folder, exam: Exam, candidate: str, number: int) -> None:
    with open_marks_db(folder) as marks_db:
        give_up(marks_db, exam, candidate, number)
