"""What ``marks.db`` holds about scanning: the sheets that were printed, and the pages that came back."""

import base64
import hashlib
import json
import secrets
from collections.abc import Collection, Iterable, Mapping
from dataclasses import astuple, dataclass
from itertools import count
from typing import Literal, NamedTuple

from pydantic import TypeAdapter

from quizgen.assessment.exam import Exam
from quizgen.files.database import Tables
from quizgen.scanning.doubts import ODD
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
        "ALTER TABLE scan_pages ADD COLUMN printed TEXT DEFAULT ''",
        "ALTER TABLE scan_pages ADD COLUMN signs TEXT DEFAULT ''",
        "ALTER TABLE scan_pages ADD COLUMN number TEXT DEFAULT ''",
        "ALTER TABLE scan_pages ADD COLUMN sure_of TEXT DEFAULT ''",
        "ALTER TABLE scan_pages ADD COLUMN readings TEXT",
        "UPDATE scan_pages SET printed = sheet WHERE NOT by_hand AND place != ''",
        """CREATE TABLE scan_odd (
            candidate TEXT, code TEXT, detail TEXT, accepted INTEGER, PRIMARY KEY (candidate, code))""",
    ),
)

_LAYOUT = TypeAdapter(Layout)
_PAGE = "id, place, state, sheet, page, why, by_hand, printed, signs, number, sure_of"
_UNPRINTED = "-"
"""Starts the code of a sheet that exists only to take pages that were printed for another candidate."""

State = Literal["read", "repeated", "foreign", "unreadable", "blank", "dismissed", "not handed in"]
ACCOUNTED_FOR = ("read", "repeated", "not handed in")
UNCHECKED = "unchecked"
"""The code of a script that has changed since it was last searched for anything odd."""
NO_CODE = "it has no code that can be read."


@dataclass(frozen=True, slots=True)
class PrintedSheet:
    code: str
    candidate: str
    layout: Layout

    @property
    def was_printed(self) -> bool:
        return not self.code.startswith(_UNPRINTED)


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
    printed: str = ""
    """The sheet that its codes name. It counts for ``sheet``, which differs once it has been moved."""
    signs: str = ""
    """What the reader saw on the page as a whole, as words with spaces between."""
    number: str = ""
    sure_of: str = ""
    """With ``number``, the candidate's number as it is written there. See ``PageReading``."""

    def shows(self, sign: str) -> bool:
        return sign in self.signs.split()

    @property
    def counts(self) -> bool:
        return self.state in ("read", "repeated")


class StoredReading(NamedTuple):
    """What was read in one field, kept so that the page can be given to another candidate."""

    label: str
    kind: str
    crop: str
    typed: str
    doubt: str


def _code(length: int, *parts: object) -> str:
    return base64.b32encode(hashlib.sha256(repr(parts).encode()).digest()).decode()[:length]


def exam_code(exam: Exam) -> str:
    return _code(EXAM_LENGTH, exam.seed, exam.paper.title)


class ScanRecords:
    def __init__(self, marks_db: MarksDb) -> None:
        self.marks_db = marks_db
        self.run = marks_db.using(TABLES).execute

    def enter_sheets(
        self, exam: Exam, sheet_format: int = FORMAT, figures: Mapping[str, Collection[str]] | None = None
    ) -> list[PrintedSheet]:
        """Record and return each candidate's sheet as it would be printed now.

        Those printed before can still be scanned.
        """
        sheets = []
        layouts = lay_out_sheets(exam, sheet_format, figures)
        with self.marks_db.writing():
            for who, layout in layouts.items():
                text = _LAYOUT.dump_json(layout, exclude_defaults=True).decode()
                self.run("INSERT OR IGNORE INTO scan_layouts VALUES (NULL, ?, ?)", (layout.format, text))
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

    def page(self, page_id: str) -> Page | None:
        row = self.run(f"SELECT {_PAGE} FROM scan_pages WHERE id = ?", (page_id,)).fetchone()
        return Page(*row) if row else None

    def put_page(self, page: Page) -> None:
        values = (*astuple(page), now())
        kept = "(SELECT readings FROM scan_pages WHERE id = ?)"
        places = "?, " * len(values) + kept
        query = f"INSERT OR REPLACE INTO scan_pages ({_PAGE}, time, readings) VALUES ({places})"
        self.run(query, (*values, page.id))

    def put_readings(self, page: Page, readings: Iterable[StoredReading]) -> None:
        self.run("UPDATE scan_pages SET readings = ? WHERE id = ?", (json.dumps(list(readings)), page.id))

    def readings(self, page: Page) -> list[StoredReading] | None:
        """Return what was read on a page, or None if it was read before readings were kept."""
        (text,) = self.run("SELECT readings FROM scan_pages WHERE id = ?", (page.id,)).fetchone()
        return None if text is None else [StoredReading(*row) for row in json.loads(text)]

    def sheet_like(self, sheet: PrintedSheet, candidate: str) -> PrintedSheet:
        """Return a candidate's sheet that is laid out as this one is, entering one if there is none."""
        (layout,) = self.run("SELECT layout FROM scan_sheets WHERE code = ?", (sheet.code,)).fetchone()
        query = "SELECT code FROM scan_sheets WHERE candidate = ? AND layout = ? ORDER BY rowid"
        if found := self.run(query, (candidate, layout)).fetchone():
            return PrintedSheet(found[0], candidate, sheet.layout)
        code = _UNPRINTED + secrets.token_hex(8)
        self.run("INSERT INTO scan_sheets VALUES (?, ?, ?)", (code, candidate, layout))
        return PrintedSheet(code, candidate, sheet.layout)

    def odd(self, *, accepted: bool = False) -> list[tuple[str, str, str]]:
        """Return each candidate, code and detail that waits for a person, or that a person has passed."""
        query = "SELECT candidate, code, detail FROM scan_odd WHERE accepted = ? ORDER BY candidate, rowid"
        return list(self.run(query, (accepted,)))

    def put_odd(self, candidate: str, codes: Mapping[str, str], *, afresh: bool = False) -> None:
        """Store what is odd about a script, and hold its total while any of it waits for a person.

        What a person has passed stays passed, unless the script is to be looked at ``afresh``.
        """
        self.run("DELETE FROM scan_odd WHERE candidate = ? AND (? OR NOT accepted)", (candidate, afresh))
        for code, detail in codes.items():
            self.run("INSERT OR IGNORE INTO scan_odd VALUES (?, ?, ?, 0)", (candidate, code, detail))
        self._hold_if_odd(candidate)

    def accept_odd(self, candidate: str, accepted: bool) -> None:
        self.run("UPDATE scan_odd SET accepted = ? WHERE candidate = ?", (accepted, candidate))
        self._hold_if_odd(candidate)

    def _hold_if_odd(self, candidate: str) -> None:
        waits = self.run(
            "SELECT 1 FROM scan_odd WHERE candidate = ? AND NOT accepted", (candidate,)
        ).fetchone()
        self.marks_db.hold(candidate, "odd script", ODD if waits else "")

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
