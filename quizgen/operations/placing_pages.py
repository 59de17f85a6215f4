"""Saying whose a scanned page is: by hand, or by the number that a candidate wrote on an unnamed sheet.

Call each of these within one transaction, and hold the folder's lock for any that can give out a paper.
"""

from collections import Counter
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from quizgen.assessment.candidate import Candidate
from quizgen.assessment.exam import Exam
from quizgen.errors import QuizgenError
from quizgen.operations.matching import Clash, give_papers, person_finder
from quizgen.scanning.claims import open_claims
from quizgen.scanning.import_page import Taker
from quizgen.scanning.moving import given_to, put_pages, restored, withdrawn
from quizgen.scanning.odd import accept_script, find_odd
from quizgen.scanning.records import Page, ScanRecords
from quizgen.scanning.stocktake import Stock, take_stock
from quizgen.store.folder import Folder
from quizgen.store.people import candidate_numbers, people
from quizgen.store.register import Register


class Placer:
    """A person's changes to where pages count. Each is recorded, and can be undone."""

    def __init__(self, folder: Folder, records: ScanRecords, exam: Exam) -> None:
        self._folder, self._records, self._exam = folder, records, exam

    def assign(self, page_id: str, candidate: str, number: int | None = None) -> None:
        """Make a page one of this candidate's. One with no code needs its ``number`` too."""
        records, exam = self._records, self._exam
        if exam.entry(candidate).candidate.id not in take_stock(records, exam).used:
            records.enter_sheets(exam)
        stock = take_stock(records, exam)
        page = stock.page(page_id)
        if page.state in ("foreign", "not handed in"):
            raise QuizgenError(
                f"{page.place}: it is no page of this exam's candidates, so it cannot be assigned."
            )
        if page.printed and number not in (None, page.page):
            raise QuizgenError(f"{page.place}: its codes say that it is page {page.page}, and not {number}.")
        if (number := number or page.page) == 0:
            raise QuizgenError("Give the page's number, which is printed at its top.")
        _expect_room(stock, candidate, [replace(page, page=number)])
        if page.printed:
            self._put(stock, given_to(records, exam, stock, [page], candidate))
        else:
            taker = Taker(self._folder, exam, stock.sheets)
            taker.keep_readings(records, page)
            taker.assign(records, page, stock.used[candidate], number)
            find_odd(records, exam)

    def swap(self, first: str, second: str) -> None:
        """Give each of two candidates the other's pages. One of them may have none."""
        records, exam = self._records, self._exam
        stock = take_stock(records, exam)
        scripts, holders = stock.scripts(), [exam.entry(who).candidate for who in (first, second)]
        if first == second or scripts.keys().isdisjoint((first, second)):
            raise QuizgenError("Name two different candidates, at least one of whom has a scanned page.")
        moved, let_go = [], dict[str, str]()
        for holder, other in zip(holders, (second, first), strict=True):
            pages = scripts.get(holder.id, [])
            if any(stock.sheets[page.sheet].layout.asks_number for page in pages):
                # The sheet is still its writer's, so they go with it to the paper that they answered.
                pages = [_with_number(page, "" if holder.unnamed else holder.number) for page in pages]
                let_go |= {} if holder.unnamed else {holder.id: ""}
            moved += given_to(records, exam, stock, pages, other)
        self._put(stock, moved)
        if let_go:
            give_papers(records.marks_db, let_go)
            # Until it was let go, a paper bore another number than its holder's, which made it odd.
            find_odd(records, exam := Register(records.marks_db).labelled(exam))
        match_numbers(records, exam)

    def accept(self, candidate: str) -> None:
        """Pass an odd script as it stands. If it is nobody's yet, its number may now say whose it is."""
        accept_script(self._records, candidate)
        find_odd(self._records, self._exam)
        match_numbers(self._records, self._exam)

    def withdraw(self, name: str) -> list[Page]:
        """Take out a page, a candidate's whole sheet, or a file's foreign and unreadable pages."""
        stock = take_stock(self._records, self._exam)
        loose, file = stock.that_are("foreign") + stock.that_are("unreadable"), Path(name).name or name
        in_file = [
            page
            for page in loose
            if page.place == file or page.place.startswith((f"{file}, pa", f"{file}: "))
        ]
        pages = stock.scripts().get(name) or in_file or [stock.page(name)]
        if any(page.state == "not handed in" for page in pages):
            raise QuizgenError("That page was never scanned, so it cannot be withdrawn.")
        self._put(stock, list(map(withdrawn, pages)))
        return pages

    def restore(self, name: str) -> None:
        """Put back a page that was withdrawn or moved, or all that were withdrawn from a candidate."""
        stock = take_stock(self._records, self._exam)
        theirs = [page for page in stock.withdrawn() if stock.sheets[page.sheet].candidate == name]
        self._put(stock, [restored(stock, page) for page in theirs or [stock.page(name)]])

    def _put(self, stock: Stock, pages: Sequence[Page]) -> None:
        taker = Taker(self._folder, self._exam, stock.sheets)
        for page in pages:
            taker.keep_readings(self._records, stock.page(page.id))
        put_pages(self._records, self._exam, pages)


def _expect_room(stock: Stock, candidate: str, pages: Sequence[Page]) -> None:
    for page in pages:
        for other in stock.scripts().get(candidate, []):
            if (other.page, other.state) == (page.page, "read") and other.id != page.id:
                raise QuizgenError(
                    f"{candidate}'s page {page.page} has been read already, from {other.place}. Check the "
                    "candidate and the page. To replace it, withdraw it first; or swap the two sheets."
                )


def _with_number(page: Page, number: str) -> Page:
    """Return a page as one that has still to be matched, with any number that a person has vouched for."""
    signs = [sign for sign in page.signs.split() if sign != "matched"]
    if number and page.page == 1:
        return replace(page, signs=" ".join(dict.fromkeys([*signs, "settled"])), number=number)
    return replace(page, signs=" ".join(signs))


def has_unnamed_papers(exam: Exam) -> bool:
    """Say whether any paper was printed for nobody, so that scanning may change candidates' labels."""
    return any(entry.candidate.unnamed or entry.candidate.paper for entry in exam.entries.values())


def match_numbers(records: ScanRecords, exam: Exam) -> dict[str, str]:
    """Give each unnamed paper to the candidate whose number is clear on it, and return the new labels.

    A script that is odd waits, and so does one whose paper a person has taken back.
    """
    marks_db, matched = records.marks_db, dict[str, str]()
    with marks_db.writing():
        odd = {who for who, _, _ in records.odd()}
        for claim in open_claims(take_stock(records, exam), exam, candidate_numbers(marks_db)):
            if not claim.doubt and claim.paper not in odd and not claim.page.shows("matched"):
                with suppress(Clash):
                    matched[claim.paper] = give_papers(marks_db, {claim.paper: claim.number})[0].holder
                    records.put_page(replace(claim.page, signs=f"{claim.page.signs} matched"))
        if matched:
            find_odd(records, Register(marks_db).labelled(exam))
    return matched


def settle_numbers(records: ScanRecords, exam: Exam, numbers: Mapping[str, str]) -> dict[str, str]:
    """Give papers, by their labels, to the candidates whom a person names. An empty number names nobody.

    Return, by label, why each that could not be given was refused. The others are given all the same.
    """
    marks_db = records.marks_db
    with marks_db.writing():
        find = person_finder(people(marks_db))
        named = {label: find(number) for label, number in numbers.items() if number}
        times = Counter(named.values())
        refused = {
            label: "This is typed for another sheet too." if person else "This is nobody in the class."
            for label, person in named.items()
            if not person or times[person] > 1
        }
        wanted = {
            exam.entry(label).candidate.key: text for label, text in numbers.items() if label not in refused
        }
        # Together first, since two papers may be changing places.
        if _try_to_give(records, exam, wanted):
            labels = {entry.candidate.key: label for label, entry in exam.entries.items()}
            refused |= {
                labels[key]: why for key in wanted if (why := _try_to_give(records, exam, {key: wanted[key]}))
            }
        find_odd(records, Register(marks_db).labelled(exam))
    return refused


def _try_to_give(records: ScanRecords, exam: Exam, numbers: Mapping[str, str]) -> str:
    """Give papers, by their keys, and note that on their pages. On a clash, change nothing and say why."""
    marks_db = records.marks_db

    def holders() -> dict[str, Candidate]:
        return {
            row.candidate.key: row.candidate
            for row in Register(marks_db).everyone()
            if row.candidate.key in numbers
        }

    records.run("SAVEPOINT giving")
    try:
        if held := {holder.id: "" for holder in holders().values() if not holder.unnamed}:
            give_papers(marks_db, held)
        give_papers(marks_db, {holder.id: numbers[key] for key, holder in holders().items() if numbers[key]})
    except Clash as clash:
        records.run("ROLLBACK TO giving")
        return str(clash)
    finally:
        records.run("RELEASE giving")
    scripts = take_stock(records, Register(marks_db).labelled(exam)).scripts()
    for holder in holders().values():
        for page in scripts.get(holder.id, []):
            settled = _with_number(page, "" if holder.unnamed else holder.number)
            records.put_page(replace(settled, signs=f"{settled.signs} matched"))
    return ""
