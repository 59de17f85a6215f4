"""Reading a class list."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from quizgen import limits
from quizgen.assessment.candidate import Candidate
from quizgen.cures import cure
from quizgen.errors import QuizgenError, listed, plural
from quizgen.files.tables.reading import Table, bare, heading, overflow, read_tables
from quizgen.intake.people_columns import (
    PeopleColumns,
    Rows,
    column_name,
    filled,
    named_column,
)
from quizgen.intake.roster_columns import (
    participant_column,
    rate_header,
    roster_columns,
    with_header,
)
from quizgen.intake.roster_rows import RowReader, enrolled_as

__all__ = ["Candidate", "Roster", "open_roster", "read_roster", "row_list"]

_ROUNDED_BY_EXCEL = re.compile(r"[0-9][.,][0-9]+[eE]\+[0-9]+")
_SPARE_ROWS = 1000
"""Room for staff and totals beyond the limit on candidates."""


@dataclass(frozen=True)
class Roster:
    """A class list, and how it was read. A column is given by its quoted heading, or else its number."""

    candidates: list[Candidate]
    place: str
    """The file, and the sheet if there are several."""
    id_column: str
    name_columns: tuple[str, ...]
    email_column: str
    headings: tuple[str, ...]
    """Each is a possible ``id_column``."""
    left_out: tuple[tuple[int, str], ...]
    """The number of each row that is no candidate, and why."""
    notices: tuple[str, ...]
    """Everything that was left out or guessed, in sentences."""
    sitting: tuple[str, ...] = ()
    """Where exam numbers, seats and arrangements were read from, in words."""

    def summary(self) -> str:
        count = len(self.candidates)
        columns = [f"IDs from column {self.id_column}"]
        columns += [f"names from {listed(self.name_columns)}"] * bool(self.name_columns)
        columns += [f"email addresses from {self.email_column}"] * bool(self.email_column)
        columns += self.sitting
        left_out = f" Left out: {row_list(number for number, _ in self.left_out)}." if self.left_out else ""
        return f"Read {self.place}: {plural(count, 'candidate')}; {', '.join(columns)}.{left_out}"


def read_roster(path: Path, notify: Callable[[str], None] = lambda notice: None) -> list[Candidate]:
    """The candidates in the file's order. ``notify`` hears of anything left out or guessed."""
    roster = open_roster(path)
    for notice in roster.notices:
        notify(notice)
    return roster.candidates


def open_roster(
    path: Path,
    *,
    id_column: str | None = None,
    encoding: str | None = None,
    enrolled: Iterable[Candidate] = (),
) -> Roster:
    """Read a class list. Those already ``enrolled`` keep their IDs, however the file would now be read."""
    # Marking imports this module too, and has no use for these.
    from quizgen.intake.sitting_columns import (
        described,
        is_exam_number,
        shared_seats,
        sitting_columns,
        with_sitting,
    )

    table, notices = _choose(path, id_column, encoding)
    numbered = _rows(table)
    rows = [row for _, row in numbered]
    columns = roster_columns(table, rows, id_is_given=id_column is not None)
    # An exam number stands beside an ID, and is the ID only if there is no other.
    others = tuple(column for column in columns.ids if not is_exam_number(table.header[column]))
    columns = replace(columns, ids=others or columns.ids)
    known = {one.id: one for one in enrolled}
    if id_column is not None:
        chosen = named_column(table, id_column)
    else:
        chosen = _id_column(table, columns, rows, known)
        if len(columns.ids) > 1 or chosen not in columns.ids:
            notices.append(
                f"{table.place}: the column {column_name(table.header, chosen)} is taken as the ID. "
                + cure("choose_other_id_column")
            )
    names = tuple(name for name in columns.names if name != (chosen,))
    reader = RowReader(table, replace(columns, names=names), chosen, rows, known)
    people, left_out, stand_ins = [], [], []
    sitting = {
        field: column
        for field, column in sitting_columns(table.header, chosen).items()
        if filled(rows, column)
    }
    for number, row in numbered:
        candidate = reader.candidate(row)
        if candidate.id not in known and (why := reader.why_left_out(row)):
            left_out.append((number, why))
            continue
        if sitting:
            doubts: list[str] = []
            candidate = with_sitting(candidate, row, table.header, sitting, doubts.append)
            notices += [f"{table.place}, row {number}: {doubt}" for doubt in doubts]
        people.append((number, candidate))
        stand_ins += [number] * bool(candidate.id and not row[chosen])
    notices += [f"{table.place}, row {number}: {why}, and was left out." for number, why in left_out]
    id_name = column_name(table.header, chosen)
    if stand_ins:
        notices.append(
            f"{table.place}, {row_list(stand_ins)}: the column {id_name} is empty, so the email address or "
            "user name is the ID."
        )
    _check(table.place, id_name, people)
    notices += shared_seats((f"{table.place}, row {number}", one) for number, one in people)
    name = next((name for name in names if any(filled(rows, column) for column in name)), ())
    return Roster(
        [candidate for _, candidate in people],
        table.place,
        id_name,
        tuple(column_name(table.header, column) for column in name),
        column_name(table.header, columns.emails[0]) if columns.emails else "",
        tuple(filter(None, table.header)),
        tuple(left_out),
        tuple(notices),
        tuple(described(table.header, sitting)),
    )


def _choose(path: Path, id_column: str | None, encoding: str | None) -> tuple[Table, list[str]]:
    def rate(row: list[str]) -> int:
        is_asked_for = id_column and len(id_column) > 1 and heading(id_column) in map(heading, row)
        return rate_header(row) + 10 * bool(is_asked_for)

    tables = read_tables(path, rate, encoding=encoding)
    table = max(tables, key=lambda table: (not table.grid.hidden, rate(table.header)))
    notices = [f"{path}: {table.grid.caution}"] * bool(table.grid.caution)
    notices += [
        f"{other.place}: was not read. The class list is taken from sheet '{table.grid.sheet}'."
        for other in tables
        if other is not table
    ]
    return with_header(table), notices


def _rows(table: Table) -> list[tuple[int, list[str]]]:
    rows = []
    for number, row in table.rows():
        if table.grid.separator and any(row[len(table.header) :]):
            raise overflow(table, number)
        rows.append((number, row))
        _check_count(table.place, len(rows) - _SPARE_ROWS)
    return rows


def _id_column(table: Table, columns: PeopleColumns, rows: Rows, known: Mapping[str, Candidate]) -> int:
    worksheet = participant_column(rows)
    choices = [column for column in columns.ids if column != worksheet]
    choices += [*([] if worksheet is None else [worksheet]), *columns.emails]
    # A column that most people lack is not the class's ID.
    most = max((len(filled(rows, column)) for column in choices), default=0)
    choices.sort(key=lambda column: 3 * len(filled(rows, column)) < most)

    def enrolled(column: int) -> int:
        """How many of the exam's IDs a column holds. The name beside a number shows if it is chance."""
        found = {id_: row for row in rows if (id_ := enrolled_as(row[column], known))}
        if len(found) == len(known) or column in choices[:1]:
            return len(found)
        if column in columns.emails and 2 * len(found) < len(known):
            # An address stood in for the few who had no ID.
            return 0
        return sum(_describes(row, known[id_]) for id_, row in found.items())

    if known and enrolled(best := max([*choices, *range(len(table.header))], key=enrolled)):
        return best
    if not choices:
        first = ", ".join(table.header if any(table.header) else rows[0])[:80]
        raise QuizgenError(
            f"{table.place}: has no ID column (its first row is '{first}'). "
            f"Name one {cure('id_column_place')}, or head it 'id' or 'candidate'."
        )
    return choices[0]


def _describes(row: Sequence[str], one: Candidate) -> bool:
    words = set(bare(one.name).split())
    return bool(one.email and one.email in row) or bool(
        words and words <= set(" ".join(map(bare, row)).split())
    )


def _check_count(place: str, count: int) -> None:
    if count > limits.CANDIDATES:
        raise QuizgenError(
            f"{place}: has more than {limits.CANDIDATES:,} candidates, which is the limit. Split the class."
        )


def _check(place: str, id_name: str, numbered: list[tuple[int, Candidate]]) -> None:
    _check_count(place, len(numbered))
    if not numbered:
        raise QuizgenError(f"{place}: has a header but no candidates. Add a row for each.")
    faults: tuple[tuple[Callable[[Candidate], object], str], ...] = (
        (lambda one: not one.id, f"the column {id_name} is empty. Give an ID, or delete the row."),
        (
            lambda one: len(one.id) > limits.ID_LENGTH or re.search(r"[\x00-\x1f]", one.id),
            f"an ID must be one line of at most {limits.ID_LENGTH} characters. Correct it.",
        ),
        (
            lambda one: max(len(one.name), len(one.email)) > limits.NAME_LENGTH,
            f"a name or email address is over {limits.NAME_LENGTH} characters long. Shorten it.",
        ),
        (
            lambda one: max(map(len, (one.exam_number, one.room, one.seat))) > limits.ID_LENGTH,
            f"an exam number, a room or a seat is over {limits.ID_LENGTH} characters long. Shorten it.",
        ),
        (
            lambda one: _ROUNDED_BY_EXCEL.fullmatch(one.id) or _ROUNDED_BY_EXCEL.fullmatch(one.exam_number),
            "a spreadsheet has rounded the ID, as in 1.23E+11. Format the column as text and enter it again.",
        ),
    )
    for is_faulty, message in faults:
        if faulty := [number for number, candidate in numbered if is_faulty(candidate)]:
            raise QuizgenError(f"{place}, {row_list(faulty)}: {message}")
    rows_of: dict[str, list[int]] = {}
    for number, candidate in numbered:
        rows_of.setdefault(candidate.id, []).append(number)
    for id_, numbers in rows_of.items():
        if len(numbers) > 1:
            raise QuizgenError(
                f"{place}, {row_list(numbers)}: the ID '{id_}' is repeated. Give each candidate one row."
            )
    for number, candidate in numbered:
        if (first := rows_of.setdefault(candidate.number, [number])[0]) != number:
            raise QuizgenError(
                f"{place}, {row_list(sorted([first, number]))}: '{candidate.number}' stands for two "
                "candidates. Give each an exam number of their own."
            )


def row_list(numbers: Iterable[int]) -> str:
    """Row numbers for a message.

    >>> row_list([2]), row_list([2, 5]), row_list(range(1, 100))
    ('row 2', 'rows 2 and 5', 'rows 1, 2, 3, 4, 5 and 94 more')
    """
    shown = listed(map(str, numbers), most=5)
    return f"row {shown}" if shown.isdecimal() else f"rows {shown}"
