"""What ``marks.db`` holds about scanning: the sheets that were printed, and the pages that came back."""

import base64
import hashlib
from collections.abc import Iterable
from dataclasses import astuple, dataclass
from itertools import count
from typing import Literal

from pydantic import TypeAdapter

from quizgen.assessment.exam import Exam
from quizgen.files.database import Tables
from quizgen.scanning.sheet_layout import FORMAT, Layout, lay_out_sheets
from quizgen.store.events import now
from quizgen.store.marks_db import MarksDb

EXAM_LENGTH, SHEET_LENGTH = 6, 9

TABLES = Tables(
    "scanning",
    (
        "CREATE TABLE scan_layouts (id INTEGER PRIMARY KEY, format INTEGER, layout TEXT UNIQUE)",
        "CREATE TABLE scan_sheets (code TEXT PRIMARY KEY, candidate TEXT, layout INTEGER)",
        """CREATE TABLE scan_pages (
            id TEXT PRIMARY KEY, place TEXT, state TEXT, sheet TEXT, page INTEGER, why TEXT, time TEXT)""",
        "CREATE INDEX scan_pages_by_sheet ON scan_pages (sheet)",
        """CREATE TABLE scan_checks (
            candidate TEXT, item TEXT, read TEXT, said TEXT, sampled INTEGER, agreed INTEGER,
            made_by TEXT, time TEXT)""",
        "CREATE INDEX scan_checks_by_item ON scan_checks (candidate, item)",
        "ALTER TABLE scan_pages ADD COLUMN by_hand INTEGER DEFAULT 0",
    ),
)

_LAYOUT = TypeAdapter(Layout)
_PAGE = "id, place, state, sheet, page, why, by_hand"

State = Literal["read", "repeated", "foreign", "unreadable", "blank", "dismissed", "not handed in"]
ACCOUNTED_FOR = ("read", "repeated", "not handed in")
NO_CODE = "it has no code that can be read."


@dataclass(frozen=True, slots=True)
class PrintedSheet:
    code: str
    candidate: str
    layout: Layout


@dataclass(frozen=True, slots=True)
class Page:
    """One page of a file of scans, or a person's word that a page was never handed in."""

    id: str
    place: str
    """The file, and the page in it."""
    state: State
    sheet: str = ""
    page: int = 0
    why: str = ""
    by_hand: bool = False
    """A person said whose it is, and may be mistaken."""


def _code(length: int, *parts: object) -> str:
    return base64.b32encode(hashlib.sha256(repr(parts).encode()).digest()).decode()[:length]


def exam_code(exam: Exam) -> str:
    return _code(EXAM_LENGTH, exam.seed, exam.paper.title)


class ScanRecords:
    def __init__(self, marks_db: MarksDb) -> None:
        self.marks_db = marks_db
        self.run = marks_db.using(TABLES).execute

    def enter_sheets(self, exam: Exam) -> list[PrintedSheet]:
        """Each candidate's sheet as it would be printed now. Those printed before can still be scanned."""
        sheets = []
        layouts = lay_out_sheets(exam)
        with self.marks_db.writing():
            for who, layout in layouts.items():
                text = _LAYOUT.dump_json(layout, exclude_defaults=True).decode()
                self.run("INSERT OR IGNORE INTO scan_layouts VALUES (NULL, ?, ?)", (FORMAT, text))
                (kept,) = self.run("SELECT id FROM scan_layouts WHERE layout = ?", (text,)).fetchone()
                # A code may be taken, by a candidate who had this ID before they were renamed.
                for attempt in count():
                    code = _code(SHEET_LENGTH, exam_code(exam), who, text, attempt)
                    self.run("INSERT OR IGNORE INTO scan_sheets VALUES (?, ?, ?)", (code, who, kept))
                    if self.run("SELECT candidate FROM scan_sheets WHERE code = ?", (code,)).fetchone() == (
                        who,
                    ):
                        break
                sheets.append(PrintedSheet(code, who, layout))
        return sheets

    def sheets(self) -> dict[str, PrintedSheet]:
        """Every sheet ever laid out, by its code, from the earliest."""
        layouts = {
            n: _LAYOUT.validate_json(text) for n, text in self.run("SELECT id, layout FROM scan_layouts")
        }
        rows = self.run("SELECT code, candidate, layout FROM scan_sheets ORDER BY rowid")
        return {code: PrintedSheet(code, who, layouts[layout]) for code, who, layout in rows}

    def pages(self, sheet: str | None = None) -> list[Page]:
        where, only = ("", ()) if sheet is None else ("WHERE sheet = ?", (sheet,))
        rows = self.run(f"SELECT {_PAGE} FROM scan_pages {where} ORDER BY rowid", only)
        return [Page(*row) for row in rows]

    def put_page(self, page: Page) -> None:
        query = f"INSERT OR REPLACE INTO scan_pages ({_PAGE}, time) VALUES (?, ?, ?, ?, ?, ?, ?, ?)"
        self.run(query, (*astuple(page), now()))

    def first_readings(self, candidate: str) -> set[tuple[str, str]]:
        """Each label with what quizgen read there before a person checked it."""
        return set(self.run("SELECT item, read FROM scan_checks WHERE candidate = ?", (candidate,)))

    def forget_checks(self, candidate: str, labels: Iterable[str]) -> None:
        for label in labels:
            self.run("DELETE FROM scan_checks WHERE candidate = ? AND item = ?", (candidate, label))

    def checkers(self) -> dict[tuple[str, str], str]:
        """Who last checked each reading, by candidate and label."""
        rows = self.run("SELECT candidate, item, made_by FROM scan_checks ORDER BY rowid")
        return {(who, label): by for who, label, by in rows}

    def sample(self) -> tuple[int, int]:
        """How many accepted readings a person has checked, and how many of those were misread."""
        query = "SELECT count(*), total(NOT agreed) FROM scan_checks WHERE sampled"
        checked, misread = self.run(query).fetchone()
        return checked, int(misread)


def lacking(sheet: PrintedSheet, pages: Iterable[Page]) -> list[int]:
    """The pages of a sheet that are not among its scanned ``pages``."""
    present = {page.page for page in pages if page.state in ACCOUNTED_FOR}
    return [number for number in range(1, sheet.layout.pages + 1) if number not in present]
