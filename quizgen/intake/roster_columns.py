"""Choosing a class list's columns: by their headings where those are known, and else by what is in them."""

import re
from dataclasses import replace

from quizgen.assessment.candidate import participant_number
from quizgen.cures import cure
from quizgen.errors import QuizgenError, listed
from quizgen.files.tables.reading import Table, bare
from quizgen.intake import people_headings as headings
from quizgen.intake.people_columns import (
    PeopleColumns,
    Rows,
    are_moments,
    column_name,
    counts_rows,
    filled,
    form_row_number,
    people_columns,
)

_EMAIL = re.compile(r"[^\s@]+@[^\s@]+\.\w+")
_ID = re.compile(r"#?(?=(?:\D*[0-9]){3}|[^\W\d]+[0-9])[^\W_]+(?:[-/][^\W_]+)*")
_NAME = re.compile(r"[^\W\d_](?:[^\W\d_]|[\u0300-\u036f ,.'’-])*")


def is_email(cell: str) -> bool:
    return len(cell) < 300 and bool(_EMAIL.fullmatch(cell))


def rate_header(row: list[str]) -> int:
    """How much a row looks like a class list's header."""
    columns = people_columns(row)
    return 0 if any(map(is_email, row)) else len(columns.all) + 2 * bool(columns.ids) + bool(columns.emails)


def with_header(table: Table) -> Table:
    """Return the table with its header found.

    A table with no known heading starts at its first full row, which is a header unless it is a person.
    """
    top = [(number, row) for (number, row), _ in zip(table.rows(), range(30), strict=False)]
    if table.header or not top:
        return table
    widths = [sum(map(bool, row)) for _, row in top]
    usual = max(widths, key=lambda width: (widths.count(width), width))
    number, first = next(each for each, width in zip(top, widths, strict=True) if width >= min(usual, 2))
    if any(is_email(cell) or _ID.fullmatch(cell[:200]) for cell in first):
        return replace(table, header=[""] * len(first), first_row=number)
    return replace(table, header=first, first_row=number + 1)


def roster_columns(table: Table, rows: Rows, *, id_is_given: bool) -> PeopleColumns:
    """The columns that say who each row is. ``ids`` is empty if the email address must serve."""
    named = people_columns(table.header, rows)
    skipped = {form_row_number(table.header, rows), *named.all, role_column(table, rows)}
    others = {
        column: cells
        for column, name in enumerate(table.header)
        if column not in skipped
        and not headings.NOT_AN_ID.fullmatch(bare(name))
        and 2 * len(cells := filled(rows, column)) > len(rows)
        and not are_moments(cells)
    }

    def mostly(pattern: re.Pattern[str]) -> list[int]:
        return [
            column
            for column, cells in others.items()
            if 4 * sum(bool(pattern.fullmatch(cell[:200])) for cell in cells) >= 3 * len(cells)
            and 4 * len(set(cells)) >= (2 if pattern is _NAME else 3) * len(cells)
        ]

    emails = [column for column in named.emails if any("@" in cell for cell in filled(rows, column))]
    emails = emails or mostly(_EMAIL)
    ids = [column for column in named.ids if filled(rows, column)]
    students = [column for column, name in enumerate(table.header) if headings.STUDENT.fullmatch(bare(name))]
    if not ids and not id_is_given:
        ids = [column for column in mostly(_ID) if not counts_rows(others[column])]
        if len(ids) > 1 and not emails:
            raise QuizgenError(
                f"{table.place}: the columns {listed(column_name(table.header, who) for who in ids)} could "
                f"each be the ID. {cure('choose_id_column')}"
            )
        ids = ids if len(ids) == 1 else students or ([] if emails else list(named.ids))
    names = named.names
    if not names and not named.ids and (words := mostly(_NAME)):
        in_halves = words[0] + 1 in words and 2 * sum(" " in cell for cell in others[words[0]]) < len(rows)
        names = (tuple(words[: 1 + in_halves]),)
    return PeopleColumns(tuple(ids), tuple(emails), names)


def participant_column(rows: Rows) -> int | None:
    """The first column of a Moodle grading worksheet, whatever it is headed."""
    return 0 if (cells := filled(rows, 0)) and all(map(participant_number, cells)) else None


def role_column(table: Table, rows: Rows) -> int | None:
    """The column that tells students from staff."""
    for column, name in enumerate(table.header):
        roles = filled(rows[:50], column)
        if headings.ROLE.fullmatch(bare(name)) or (
            len(roles) > 2
            and 2 * sum(bool(headings.STUDENT_ROLE.fullmatch(bare(r))) for r in roles) > len(roles)
        ):
            return column
    return None


def is_staff(role: str) -> bool:
    """Whether a role is a member of staff's. An unknown role is a student's, since that loses nobody."""
    roles = [bare(part) for part in re.split("[,;]", role)]
    return any(map(headings.STAFF_ROLE.search, roles)) and not any(
        map(headings.STUDENT_ROLE.fullmatch, roles)
    )
