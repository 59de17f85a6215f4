"""Columns of marks made elsewhere, as for a laboratory: storing them, and reading them from a file."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path

from quizgen.course.students import Student, everyone, former_ids
from quizgen.cures import cure
from quizgen.errors import QuizgenError, listed, some
from quizgen.files.database import Database, Tables
from quizgen.files.tables.reading import Table, heading, overflow, read_tables
from quizgen.intake.class_index import ClassIndex
from quizgen.store.events import record

ABSENT = "absent"
TABLES = Tables(
    "outside marks",
    (
        # A mark is a decimal number as text, or "absent".
        """CREATE TABLE outside_marks (
            student TEXT NOT NULL, name TEXT NOT NULL, mark TEXT NOT NULL, PRIMARY KEY (student, name))""",
    ),
)
_NUMBER = re.compile(r"([0-9]{1,5}(?:[.,][0-9]{1,15})?|[.,][0-9]{1,15}) ?(%?)").fullmatch
_ABSENCES = {"absent", "abs", "ab", "dns", "ns"}
_BLANKS = {"", "-", "–", "—"}
_SCALE = re.compile(
    r"(?:(?<![0-9]{4})/|\bout of|\bmax(?:imum)?\b\.?:?)\s*([0-9]+(?:\.[0-9]+)?)|(%|\bper ?cent(?:age)?\b)",
    re.I,
)
"""What a heading says that its marks are out of."""
_MARK_HEADINGS = {"mark", "marks", "grade", "score", "total", "points", "result"}


@dataclass(frozen=True, slots=True)
class MarksRead:
    marks: dict[str, str]
    """By student's key."""
    notices: list[str]
    rows: list[tuple[str, str, str]]
    """Each student's ID, what the file says, and what that was read as."""


class WhichColumn(QuizgenError):
    def __init__(self, message: str, headings: Sequence[str]) -> None:
        super().__init__(f"{message} {cure('choose_marks_column')}")
        self.headings = headings


def outside_marks(database: Database, name: str) -> dict[str, str]:
    """Return a column's marks by student's key."""
    return dict(
        database.using(TABLES).execute("SELECT student, mark FROM outside_marks WHERE name = ?", (name,))
    )


def put_outside_marks(database: Database, name: str, marks: Mapping[str, str]) -> int:
    """Store marks by student's key, and return how many changed. An empty one takes the mark away."""
    with database.writing():
        before, ids = outside_marks(database, name), {one.key: who for who, one in everyone(database).items()}
        changed = {key: mark for key, mark in marks.items() if key in ids and mark != before.get(key, "")}
        run = database.connection.execute
        for key, mark in changed.items():
            run("DELETE FROM outside_marks WHERE student = ? AND name = ?", (key, name))
            if mark:
                run("INSERT INTO outside_marks VALUES (?, ?, ?)", (key, name, mark))
            record(
                database, "outside mark", candidate=ids[key], item=name, old=before.get(key), new=mark or None
            )
    return len(changed)


def read_mark(typed: str, out_of: Decimal) -> str:
    """Return a typed mark as it is stored. A blank is empty.

    >>> [read_mark(typed, Decimal(20)) for typed in ("12,50", "65%", "12/20", "ABS", "-")]
    ['12.5', '13', '12', 'absent', '']
    """
    text = typed.strip().casefold()
    if text in _BLANKS or text in _ABSENCES:
        return ABSENT if text in _ABSENCES else ""
    if text in ("ex", "excused", "deferred"):
        raise QuizgenError(f"'{typed}' needs a reason. Leave it blank here, and {cure('give_circumstance')}")
    if found := _NUMBER(re.sub(rf" ?/ ?{re.escape(f'{out_of.normalize():f}')}$", "", text)):
        number = Decimal(found[1].replace(",", "."))
        if (mark := number * out_of / 100 if found[2] else number) <= out_of:
            return f"{mark.normalize():f}"
    raise QuizgenError(f"'{typed[:30]}' is not a mark. Give a number from 0 to {out_of:f}, or 'absent'.")


def read_marks_file(
    database: Database, path: Path, name: str, out_of: Decimal, column: str = ""
) -> MarksRead:
    """Return the marks in a table of students. ``column`` is their heading, where that is not plain."""
    people = everyone(database)
    by_key = {student.key: who for who, student in people.items()}
    former = {old: by_key[key] for old, key in former_ids(database) if key in by_key}
    index = ClassIndex([student.as_candidate() for student in people.values()], former)

    def rate(row: list[str]) -> int:
        words = [cell for cell in row if cell and not _NUMBER(cell)]
        return 0 if any(map(index.find, row)) or len(words) < 2 else min(len(words), 3)

    found = [(table, _id_place(table, index)) for table in read_tables(path, rate) if not table.grid.hidden]
    tables = [(table, place) for table, place in found if place is not None]
    if len(tables) != 1:
        why = "has marks on several sheets. Keep one" if tables else "names nobody in the class. Give it IDs"
        raise QuizgenError(f"{path}: {why}, in a column beside the marks.")
    table, id_place = tables[0]
    mark_place = _mark_place(table, id_place, index, name, column)
    return _read_rows(table, id_place, mark_place, index, people, out_of)


def _cell(row: Sequence[str], place: int) -> str:
    return row[place] if place < len(row) else ""


def _id_place(table: Table, index: ClassIndex) -> int | None:
    """Return the column that names the most students."""
    rows = [row for _, row in table.rows()]
    places = range(max(map(len, rows), default=0))
    counts = [len({index.find(_cell(row, place)) for row in rows} - {None}) for place in places]
    return counts.index(max(counts)) if any(counts) else None


def _mark_place(table: Table, id_place: int, index: ClassIndex, name: str, column: str) -> int:
    """Return the column of marks: the one that was named, or else the only one that it can be."""
    headings = [heading(_SCALE.sub("", text)) for text in table.header]
    if column:
        for wanted, among in ((column, table.header), (heading(column), headings)):
            if among.count(wanted) == 1:
                return among.index(wanted)
        why = f"{table.place}: no one column is headed '{column}'. It has {listed(table.header)}."
        raise WhichColumn(why, list(filter(None, table.header)))
    rows = [row for _, row in table.rows() if index.find(_cell(row, id_place))]
    places = [place for place in range(max(map(len, rows))) if place != id_place]
    numeric = [place for place in places if any(_NUMBER(_cell(row, place).partition("/")[0]) for row in rows)]
    named = [place for place in places if _cell(headings, place) == heading(name)]
    usual = [place for place in places if _cell(headings, place) in _MARK_HEADINGS]
    for choice in (named, usual, numeric):
        if len(choice) == 1:
            return choice[0]
    if not numeric:
        raise QuizgenError(f"{table.place}: has no column of numbers. Check that it is the right file.")
    if not (choices := [title for place in numeric if (title := _cell(table.header, place))]):
        raise QuizgenError(f"{table.place}: has several columns of numbers. Head the right one 'Mark'.")
    raise WhichColumn(f"{table.place}: the marks could be under {listed(choices)}.", choices)


def _is_in_per_cent(table: Table, title: str, out_of: Decimal) -> bool:
    """Say whether a heading calls its marks percentages. One that gives another total is refused."""
    found = list(_SCALE.finditer(title))
    for total in (Decimal(scale[1]) for scale in found if scale[1]):
        if total not in (out_of, 100):
            raise QuizgenError(
                f"{table.place}: '{title}' is out of {total}, and the scheme has it out of {out_of:f}. "
                "Correct one of them."
            )
        return total != out_of
    # "Lab (10%)" gives a weight, and says nothing of the marks.
    return any(not title[: scale.start()].rstrip()[-1:].isdigit() for scale in found)


def _read_rows(
    table: Table,
    id_place: int,
    mark_place: int,
    index: ClassIndex,
    people: Mapping[str, Student],
    out_of: Decimal,
) -> MarksRead:
    marks: dict[str, str] = {}
    strangers, rows = [], []
    title = _cell(table.header, mark_place)
    in_per_cent = _is_in_per_cent(table, title, out_of)
    for number, row in table.rows():
        if table.header and table.grid.separator and any(row[len(table.header) :]):
            raise overflow(table, number)
        label, typed = _cell(row, id_place), _cell(row, mark_place)
        if (who := index.find(label)) is None:
            strangers += [f"row {number} ({label[:30] or 'no ID'})"] if typed else []
            continue
        try:
            is_bare = in_per_cent and (number_typed := _NUMBER(typed)) and not number_typed[2]
            mark = read_mark(f"{typed}%" if is_bare else typed, out_of)
        except QuizgenError as error:
            raise QuizgenError(f"{table.place}, row {number}: {error}") from error
        if mark and marks.setdefault(people[who].key, mark) != mark:
            raise QuizgenError(
                f"{table.place}, row {number}: gives {who} a second, different mark. Keep one."
            )
        rows += [(who, typed, mark)] if mark else []
    under, scale = f" under “{title}”" if title else "", "percentages of" if in_per_cent else "out of"
    notices = [f"The marks{under} are read as {scale} {out_of:f}.", table.grid.caution]
    if strangers:
        notices.append(f"Not in the class, and left out: {some(strangers)}.")
    if missing := [
        who for who, student in people.items() if student.key not in marks and not student.withdrawn
    ]:
        notices.append(f"The file has no mark for {some(missing)}. Any that is already entered stays.")
    return MarksRead(marks, list(filter(None, notices)), rows)
