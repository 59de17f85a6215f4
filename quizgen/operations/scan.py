"""From scans of answer sheets to answers in ``marks.db``."""

from collections.abc import Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from pathlib import Path
from tempfile import TemporaryDirectory

from quizgen.operations.candidates import settle_reviews
from quizgen.operations.placing_pages import has_unnamed_papers, match_numbers
from quizgen.parallel import in_parallel
from quizgen.progress import Notify, Progress, ignore
from quizgen.scanning.claims import Claim
from quizgen.scanning.import_page import Taker
from quizgen.scanning.moving import withdraw_absentees
from quizgen.scanning.odd import Odd, find_odd, numbers_to_settle, odd_scripts
from quizgen.scanning.pictures import page_file
from quizgen.scanning.records import Page, ScanRecords
from quizgen.scanning.scan_files import BadPage, Loader, ScanFile, survey
from quizgen.scanning.sheet_layout import FORMAT
from quizgen.scanning.stocktake import Stock, take_stock
from quizgen.store.events import reason_if_locked
from quizgen.store.folder import ATTENDANCE, ROOMS, Folder
from quizgen.store.marks_db import open_marks_db
from quizgen.store.open_exam import OpenExam
from quizgen.store.opening import read_exam
from quizgen.store.register import Register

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
    "trial-sheet.pdf",
    "renamed",
    ATTENDANCE,
    ROOMS,
)


@dataclass(frozen=True, slots=True)
class Scanned:
    taken: list[Page]
    """What became of the pages that were new."""
    known: int
    """How many had been taken in before."""
    stock: Stock
    odd: list[Odd]
    claims: list[Claim]
    """The written numbers that wait for a person."""
    matched: dict[str, str]
    """The unnamed papers that this run gave to their candidates, with each one's new label."""


def scan(path: Path, files: Sequence[Path], notify: Notify = ignore, progress: Progress = ignore) -> Scanned:
    """Take in PDFs, TIFFs and photos, or folders and zips of them, but no page a second time."""
    folder = Folder(path)
    with folder.locked(notify), open_marks_db(folder) as marks_db, TemporaryDirectory() as scratch:
        exam = folder.load()
        # The pages that quizgen keeps are no new scans, though they may lie within a folder that was given.
        kept = page_file(folder, "").parent.resolve()
        ours = [kept, *(path / name for name in _PRINTED)]
        surveyed = [file for file in survey(files, Path(scratch), ours) if file.path.resolve().parent != kept]
        records = ScanRecords(marks_db)
        if not records.sheets():
            # Sheets that were printed from a copy of this folder may be in any format.
            for sheet_format in range(1, FORMAT + 1):
                records.enter_sheets(exam, sheet_format)
        done = {page.id for page in records.pages() if _is_settled(folder, page)}
        given = {file.page_id(index): (file, index) for file in surveyed for index in range(file.pages)}
        new = [job for page_id, job in given.items() if page_id not in done]
        if new:
            reason_if_locked(marks_db)
        taken = _take(Taker(folder, exam, records.sheets()), new, notify, progress)
        find_odd(records, exam)
        withdraw_absentees(records, exam)
        matched = {}
        if has_unnamed_papers(exam):
            settle_reviews(OpenExam(folder, *read_exam(folder), marks_db, (), notify), progress)
            matched = match_numbers(records, exam)
        exam = Register(marks_db).labelled(exam)
        stock, known = take_stock(records, exam), sum(file.pages for file in surveyed) - len(new)
        claims = numbers_to_settle(records, stock, exam)
        return Scanned(taken, known, stock, odd_scripts(records, stock, exam), claims, matched)


def _is_settled(folder: Folder, page: Page) -> bool:
    """Say whether a page need not be read again.

    A foreign page is tried again, since its candidate may have been reinstated.
    """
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
            taken.extend(taker.take(page, picture))

    with closing(Loader()) as loader:
        in_parallel(take, jobs, "Reading pages", progress)
    for name in sorted(loader.jbig2):
        notify(
            f"{name}: compressed with JBIG2, which in its lossy form can swap 6 and 8, so that "
            "even a person sees the wrong digit. Turn off the scanner's high compression, and scan again."
        )
    return taken
