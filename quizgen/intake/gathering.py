"""Gathering answers from any number of sheets, and settling two answers to one item."""

import re
from dataclasses import dataclass, field

from quizgen.errors import listed
from quizgen.files.tables.cells import NumberCell
from quizgen.intake.answer import Answer
from quizgen.intake.disagreement import settle
from quizgen.intake.timestamps import Clock
from quizgen.items.number.typed_digits import TWO_WAYS

_MARKED_NUMBER = re.compile(r"[^0-9]{0,12}?([0-9]+(?:[.,][0-9]+)+)(?![0-9])[^,]{0,20}")

CandidatePaper = tuple[str, str, int, str, Clock | None, str]
"""What was typed, its sheet, its row, its timestamp, that sheet's clock, and any doubt about it.

A plain tuple, since a class has hundreds of thousands.
"""


@dataclass(frozen=True)
class SheetMark:
    """What a marker typed in a written part's column for marks."""

    candidate: str
    label: str
    typed: str
    place: str
    """The sheet and the row."""


@dataclass(frozen=True)
class HandedIn:
    """What a class handed in."""

    scripts: dict[str, dict[str, str]]
    """Candidate ID to item label to text as typed. A candidate who answered nothing is absent."""
    notices: list[str]
    """Everything that was left out, joined, or taken to mean something else."""
    doubts: dict[tuple[str, str], str]
    """Candidate ID and label to the reason that a person must look at that answer."""
    summaries: tuple[str, ...] = ()
    """How each sheet, or a whole folder, was read."""
    labels: frozenset[str] = frozenset()
    """The items that the file has a column or a row for, filled in or not."""
    marks: tuple[SheetMark, ...] = ()


@dataclass
class Gathered:
    """The answers read so far."""

    notices: list[str] = field(default_factory=list)
    matched: bool = False
    """Whether any row has named both a candidate and an item."""
    reported: set[tuple[str, int]] = field(default_factory=set)
    """The sheets and rows of second submissions that already have a notice."""
    columns: set[str] = field(default_factory=set)
    """The labels that head a column."""
    blanks: set[tuple[str, str]] = field(default_factory=set)
    """The candidate and label of each row of a long sheet that holds no answer."""
    strays: dict[str, list[tuple[str, str]]] = field(default_factory=dict)
    """By candidate, each label that is repeated or that the paper does not have, and the answer under it."""
    marks: list[SheetMark] = field(default_factory=list)
    _first: dict[str, dict[str, CandidatePaper]] = field(default_factory=dict)
    _repeats: dict[tuple[str, str], list[CandidatePaper]] = field(default_factory=dict)

    def add(self, candidate: str, label: str, entry: CandidatePaper) -> None:
        first = self._first.setdefault(candidate, {}).setdefault(label, entry)
        if first is not entry:
            self._repeats.setdefault((candidate, label), [first]).append(entry)

    def query_points(self) -> None:
        """Doubt a number such as 3.352 where the script, or the whole sheet, has only decimal commas."""
        marks = {candidate: _decimal_marks(script) for candidate, script in self._first.items()}
        everyone = set().union(*marks.values())
        for candidate, script in self._first.items():
            if (marks[candidate] or everyone) != {","}:
                continue
            for label, entry in script.items():
                number = _typed_number(entry)
                if "." in number and TWO_WAYS.fullmatch(number):
                    whole = number.replace(".", "")
                    doubt = f"Other answers have decimal commas, so {number} could mean {whole}."
                    script[label] = (*entry[:5], doubt)

    def merge(self, other: "Gathered") -> None:
        """Take over everything in ``other``."""
        self.notices += other.notices
        self.matched |= other.matched
        self.reported |= other.reported
        self.columns |= other.columns
        self.blanks |= other.blanks
        self.marks += other.marks
        for candidate, strays in other.strays.items():
            self.strays.setdefault(candidate, []).extend(strays)
        for candidate, script in other._first.items():
            if self._first.setdefault(candidate, script) is not script:
                for label, entry in script.items():
                    self.add(candidate, label, entry)
        for key, (first, *later) in other._repeats.items():
            self._repeats.setdefault(key, [first]).extend(later)

    def settle(self) -> HandedIn:
        """One answer for each item: the only one, the latest, or the last with a doubt."""
        doubts = {}
        repeated: dict[tuple[str, str], list[tuple[str, str]]] = {}
        for (candidate, label), entries in self._repeats.items():
            self._first[candidate][label], outcome, doubt = _choose(entries)
            if doubt:
                doubts[candidate, label] = doubt
                # A label that was typed twice may have taken the place of the next one.
                self.strays.setdefault(candidate, []).extend((label, str(entry[0])) for entry in entries)
            if not all(entry[1:3] in self.reported for entry in entries):
                repeated.setdefault((candidate, outcome), []).append((label, _places(entries)))
        notices = self.notices + [
            f"{items[0][1]}: {candidate} answered {listed(label for label, _ in items)} more than once. "
            + outcome
            for (candidate, outcome), items in repeated.items()
        ]
        scripts = {}
        for candidate, script in self._first.items():
            scripts[candidate] = {label: str(entry[0]) for label, entry in script.items()}
            for label, entry in script.items():
                if entry[5]:
                    doubts.setdefault((candidate, label), entry[5])
        labels = frozenset(self.columns).union((label for _, label in self.blanks), *scripts.values())
        return HandedIn(scripts, notices, doubts, labels=labels, marks=tuple(self.marks))


def quote(text: str) -> str:
    """Someone's text, short and on one line, for a message."""
    line = "".join(filter(str.isprintable, " ".join(text[:200].split())))
    return f"'{line[:79]}…'" if len(line) > 80 else f"'{line}'"


def _typed_number(entry: CandidatePaper) -> str:
    found = type(entry[0]) is not NumberCell and _MARKED_NUMBER.fullmatch(entry[0])
    return found[1] if found else ""


def _decimal_marks(script: dict[str, CandidatePaper]) -> set[str]:
    """The marks in a script that can only be decimal marks."""
    numbers = (number for number in map(_typed_number, script.values()) if not TWO_WAYS.fullmatch(number))
    lasts = ((number, number.rstrip("0123456789")[-1]) for number in numbers if number)
    return {mark for number, mark in lasts if number.count(mark) == 1}


def _choose(entries: list[CandidatePaper]) -> tuple[CandidatePaper, str, str]:
    if not (doubt := settle([Answer(entry[0]) for entry in entries]).doubt):
        return entries[-1], "The answers are the same.", ""
    clock = entries[0][4]
    if clock and all(entry[4] is clock for entry in entries):
        latest = clock.latest([entry[3] for entry in entries])
        if latest is not None:
            return entries[latest], "The latest counts.", ""
    return entries[-1], "The answers differ, so they go to a person.", doubt


def _places(entries: list[CandidatePaper]) -> str:
    (_, sheet, row, *_), (_, last_sheet, last_row, *_) = entries[0], entries[-1]
    if sheet != last_sheet:
        return f"{sheet}, row {row} and {last_sheet}, row {last_row}"
    return f"{sheet}, row {row}" if row == last_row else f"{sheet}, rows {row} and {last_row}"
