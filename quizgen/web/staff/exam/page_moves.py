"""Saying where scanned pages would go, before a step that moves, withdraws or puts back any."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

from quizgen.errors import listed
from quizgen.scanning.records import ScanRecords
from quizgen.scanning.stocktake import take_stock
from quizgen.store.marks_db import MarksDb
from quizgen.store.register import Register
from quizgen.web.confirming import confirm
from quizgen.web.context import served_exam


class _Place(NamedTuple):
    script: str
    """In words, such as "40112 (paper P001)"."""
    page: int


@contextmanager
def asking_about_pages(marks_db: MarksDb, question: str, button: str, back: str) -> Iterator[None]:
    """Let a step run within its transaction, and then ask whether to keep it if any page has moved."""
    before = _places(marks_db)
    yield
    after = _places(marks_db)
    moves: dict[tuple[str, str], set[int]] = {}
    for page in sorted(before.keys() | after.keys()):
        old, new = (places.get(page, _Place("", 0)) for places in (before, after))
        if old != new:
            moves.setdefault((old.script, new.script), set()).add(new.page or old.page)
    said = [_worded(old, new, sorted(numbers)) for (old, new), numbers in sorted(moves.items())]
    if said:
        said.append("Answers go with their pages, and any that a person has checked or marked wait again.")
        said.append("A candidate with no page left is absent, and has no mark. The history can undo this.")
    confirm(question, said, button, back)


def _places(marks_db: MarksDb) -> dict[str, _Place]:
    """Return whose each page that counts is, by its ID."""
    exam = Register(marks_db).labelled(served_exam().loaded().exam)
    places: dict[str, _Place] = {}
    for who, pages in take_stock(ScanRecords(marks_db), exam).scripts().items():
        paper = exam.entries[who].candidate.paper if who in exam.entries else ""
        script = f"{who} (paper {paper})" if paper not in ("", who) else who
        places |= {page.id: _Place(script, page.page) for page in pages}
    return places


def _worded(old: str, new: str, numbers: list[int]) -> str:
    pages = f"{'Page' if len(numbers) == 1 else 'Pages'} {listed(map(str, numbers))}"
    if not old:
        return f"{pages} will count for {new}."
    return f"{pages} of {old} will " + (f"count for {new} instead." if new else "be withdrawn.")
