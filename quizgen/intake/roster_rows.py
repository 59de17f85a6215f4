"""Telling the candidates in a class list from its staff, totals and notes."""

import re
import unicodedata
from collections import Counter
from collections.abc import Mapping

from quizgen.assessment.candidate import Candidate, participant_number
from quizgen.files.tables.cells import FormattedId
from quizgen.files.tables.reading import Table, bare
from quizgen.intake.people_columns import (
    PeopleColumns,
    Rows,
    filled,
    is_canvas_filler,
)
from quizgen.intake.people_headings import BARE_ID, STUDENT, TOTAL
from quizgen.intake.roster_columns import is_email, is_staff, participant_column, role_column


def enrolled_as(cell: str, known: Mapping[str, Candidate]) -> str:
    """The ID that an exam has for a cell: it may have kept a #, or lost what a number format adds."""
    spellings = [cell, cell.removeprefix("#")]
    if isinstance(cell, FormattedId):
        spellings.append(cell.stored)
    return next((str(spelling) for spelling in spellings if spelling in known), "")


class RowReader:
    """Makes a candidate of a row, or says why it is none."""

    def __init__(
        self, table: Table, columns: PeopleColumns, chosen: int, rows: Rows, known: Mapping[str, Candidate]
    ) -> None:
        self._columns, self._chosen, self._known = columns, chosen, known
        self._role, self._worksheet = role_column(table, rows), participant_column(rows)
        header = [bare(cell) for cell in table.header]
        self._is_canvas = "sis login id" in header or bool(STUDENT.fullmatch(header[0]))
        # Brightspace puts # before IDs and user names, and at the end of each line.
        self._has_hashes = any(
            re.fullmatch("org ?defined ?id|end of line.*", name) for name in header
        ) or all(row[len(header) - 1] == "#" for row in rows)
        # A bare ID or "Student ID" beside the chosen column is another system's, and could be anyone's here.
        logins = (column for column in columns.ids if not BARE_ID.fullmatch(header[column]))
        self._stand_ins = [
            *columns.emails,
            *(c for c in logins if not all(map(str.isdigit, filled(rows, c)))),
        ]
        addresses = Counter(one.email.casefold() for one in known.values() if one.email)
        self._by_email = {
            address: one.id for one in known.values() if addresses[address := one.email.casefold()] == 1
        }
        self._count = str(len(rows) - 1)
        self._ids_have_spaces = 2 * sum(" " in cell for cell in filled(rows, chosen)) > len(rows)

    def candidate(self, row: list[str]) -> Candidate:
        columns = self._columns
        names = (" ".join(row[column] for column in name) for name in columns.names)
        emails = (row[column] for column in (*columns.emails, *columns.ids, self._chosen))
        email = next((email for email in emails if "@" in email[1:]), "")
        stand_ins = [row[column] for column in self._stand_ins if column not in columns.emails]
        written = next(
            filter(None, [row[self._chosen].strip("#") and row[self._chosen], email, *stand_ins]), ""
        )
        id_ = enrolled_as(written, self._known) or enrolled_as(email, self._known)
        if not id_ and (written == email or participant_number(written)):
            # The list has no ID of its own for this person, so theirs in the exam stands.
            id_ = self._by_email.get(email.casefold(), "")
        return Candidate(
            id=id_ or str(written.removeprefix("#") if self._has_hashes else written),
            name=unicodedata.normalize("NFC", " ".join(next(filter(str.strip, names), "").split())),
            email=email.removeprefix("#") if self._has_hashes else email,
            participant="" if self._worksheet is None else row[self._worksheet],
        )

    def why_left_out(self, row: list[str]) -> str:
        cells, id_ = list(filter(None, row)), row[self._chosen]
        names = [" ".join(row[column] for column in name) for name in self._columns.names]
        shown = f"'{next(filter(str.strip, names), cells[0]).strip()[:80]}'"
        is_nobody = not any(row[column] for column in (*self._columns.all, self._chosen))
        if (self._is_canvas and is_nobody) or (
            (self._is_canvas or not id_) and any(map(is_canvas_filler, names))
        ):
            return f"{shown} is Canvas's own row"
        if self._role is not None and is_staff(row[self._role]):
            return f"{shown} has the role '{row[self._role][:40]}'"
        if any(cell.endswith("_previewuser") or cell == "ZZDemo" for cell in cells):
            return f"{shown} is a teacher's trial account"
        if any(map(is_email, cells)):
            return ""
        # Beside a number of its own, a word such as Mean could be a name.
        is_total = TOTAL.fullmatch(bare(cells[0])) and (id_ in ("", cells[0]) or id_ == self._count)
        # A lone cell outside the people's columns heads a block of the list, as "Group B" does.
        is_note = (len(cells) == 1 and is_nobody) or (
            len(cells) == 1
            and " " in cells[0]
            and (not self._ids_have_spaces and len(row) > 1 if id_ else re.search("[0-9:]", cells[0]))
        )
        return f"'{cells[0][:80]}' is a total or a note" if is_total or is_note else ""
