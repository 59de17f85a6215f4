"""Turning the rows of one answer sheet into answers, and saying what could not be placed."""

import re
from collections.abc import Iterable, Iterator
from functools import cache
from itertools import chain, pairwise, product
from operator import itemgetter

from quizgen import limits
from quizgen.errors import QuizgenError, agreeing, listed, plural
from quizgen.files.tables.cells import NumberCell
from quizgen.files.tables.reading import Table, bare, overflow
from quizgen.intake.answer_columns import Layout
from quizgen.intake.answer_headings import ABSENT, UNANSWERED
from quizgen.intake.expected import Expected
from quizgen.intake.gathering import Gathered, SheetMark, quote
from quizgen.intake.key_fit import key_of
from quizgen.intake.labels import split_label
from quizgen.intake.long_rows import filled_down
from quizgen.intake.people_columns import column_name
from quizgen.intake.roster import row_list
from quizgen.intake.row_owner import whose_row
from quizgen.intake.sheet_shapes import TURNED
from quizgen.intake.sheet_units import differs, header_unit, with_unit
from quizgen.intake.split_cells import join_name, join_number
from quizgen.intake.timestamps import Clock
from quizgen.items.typed_text import is_blank

_WHOLE = re.compile(r"(?:.{0,40}[=≈ ])?[-+−]?[0-9]+(?:\.[0-9]{3})*")
_POINT_IN_DOUBT = re.compile(r"-?[1-9][0-9]{0,2}\.[0-9]{3}(?![0-9])")
_Row = tuple[int, list[str]]


class SheetReader:
    """Reads the answers in one table. ``owner`` is the candidate whose own file it is, if any."""

    def __init__(self, table: Table, layout: Layout, expected: Expected, owner: str | None) -> None:
        self._table, self._layout, self._expected, self._pile = table, layout, expected, Gathered()
        self._owner = owner
        self._has_commas = False
        self.answered: set[str] = set()
        self._left_out: list[int] = []
        self._unread: set[int] = set()
        self._remarks: dict[str, list[int]] = {}
        self._identities: dict[object, tuple[str | None, str]] = {}
        self._naming = itemgetter(*layout.people.all) if layout.people.all else lambda row: ()
        self._header_unit = cache(header_unit)
        time = layout.time
        self._clock = None if time is None else Clock(row[time] for _, row in table.rows())

    def read(self) -> Gathered:
        """The sheet's answers and notices."""
        if self._layout.answer is None:
            self._read_wide()
        else:
            self._read_long(self._layout.answer)
        if self._has_commas and self._expected.decimal_mark is None:
            self._pile.query_points()
        place = self._table.place
        if unread := sorted(self._unread):
            names = listed(column_name(self._table.header, column) for column in unread)
            said = agreeing(len(unread), f"column {names} is not an item", f"columns {names} are not items")
            was = agreeing(len(unread), "was", "were")
            self._pile.notices.append(f"{place}: the {said} of this paper, and {was} not read.")
        for remark, numbers in self._remarks.items():
            self._pile.notices.append(f"{place}, {row_list(numbers)}: {remark}")
        return self._pile

    def summary(self) -> str:
        """How the sheet was read, once it has been."""
        table, layout = self._table, self._layout

        def named(columns: Iterable[int]) -> str:
            return listed(column_name(table.header, column) for column in columns)

        people = layout.people
        naming = people.ids[:1] or people.emails[:1] or next(iter(people.names), ())
        parts = [
            f"candidates from column {named(naming)}" if naming else "the candidate from the file's name"
        ]
        is_turned = table.place.endswith(TURNED)
        if is_turned and naming:
            parts = ["candidates from the top of each column"]
        if layout.answer is None:
            given, line = {place.label for place in layout.wide}, "row" if is_turned else "column"
            missing = listed(label for label in self._expected.labels if label not in given)
            parts.append(f"a {line} for every item{f' except {missing}' if missing else ''}")
        elif table.header:
            parts += [f"items from {named(layout.item)}", f"answers from {named([layout.answer])}"]
        else:
            parts.append("an item and its answer from each row")
        if layout.time is not None:
            parts.append(f"times from {named([layout.time])}")
        left_out = f" Left out: {row_list(self._left_out)}." if self._left_out else ""
        return f"Read {table.place}: {plural(len(self.answered), 'script')}; {'; '.join(parts)}.{left_out}"

    def _read_long(self, answer: int) -> None:
        layout = self._layout
        split = cache(lambda text: split_label(text, self._expected.labels))
        item, *part = layout.item
        # Where rows stop short, a split answer spills into the next column and the row looks whole.
        used = {*layout.of_items, *layout.people.all, layout.time, len(self._table.header)}
        may_spill = bool(self._table.header) and answer + 1 not in used and self._is_typed_by_hand()
        for number, row in filled_down(self._rows(), self._table, layout):
            if may_spill and _WHOLE.fullmatch(row[answer]) and row[answer + 1][:1].isdigit():
                raise overflow(self._table, number)
            if (candidate := self._candidate(number, row)) is None:
                continue
            written = f"{row[item]} {row[part[0]]}".strip() if part else row[item]
            if found := split(written):
                self._pile.matched = True
                unit = "" if layout.unit is None else row[layout.unit]
                if row[answer] == UNANSWERED or not self._add(
                    candidate, *found, row[answer], unit, (number, row)
                ):
                    self._pile.blanks.add((candidate, found[0]))
            elif written or row[answer]:
                self._left_out.append(number)
                self._remark(number, f"{quote(written)} is not an item of this paper, so it was not marked.")
                self._stray(candidate, written, row[answer])

    def _read_wide(self) -> None:
        wide = self._layout.wide
        submissions: dict[str, list[_Row]] = {}
        has_commas = self._table.grid.separator == ","
        blank = self._expected.is_blank
        self._pile.columns.update(item.label for item in wide)
        header = self._table.header
        named: list[tuple[str, int, list[str]]] = []
        for number, row in self._rows():
            # A student may hand in the whole class's sheet, with only their own row filled.
            if self._owner and not any(row[item.column] for item in wide):
                self._pile.matched = True
            elif (candidate := self._candidate(number, row)) is not None:
                self._pile.matched = True
                if has_commas and (joined := join_number(row, candidate, self._layout, self._expected)):
                    self._remark(number, "a decimal comma split an answer in two, which was joined again.")
                    row = joined
                named.append((candidate, number, row))
                for column in self._layout.unknown:
                    self._stray(candidate, header[column], row[column])
                if self._says_absent(candidate, row):
                    self._remark(number, "the candidate is entered as absent, and has no script.")
                elif not all(blank(candidate, item.label, row[item.column]) for item in wide):
                    submissions.setdefault(candidate, []).append((number, row))
        for candidate, rows in submissions.items():
            for number, row in self._counting(candidate, rows):
                for item in wide:
                    unit = "" if item.unit_column is None else row[item.unit_column]
                    self._add(candidate, item.label, item.wording, row[item.column], unit, (number, row))
        self._read_marks(named)

    def _read_marks(self, rows: list[tuple[str, int, list[str]]]) -> None:
        """Gather a marker's marks. A sheet that is one student's may have been filled in by that student."""
        people = {candidate for candidate, _, _ in rows}
        is_the_markers = not self._owner and len(people) >= min(2, len(self._expected.papers))
        for (candidate, number, row), item in product(rows, self._layout.marks):
            if is_blank(typed := row[item.column]):
                continue
            if is_the_markers:
                place = f"{self._table.place}, row {number}"
                self._pile.marks.append(SheetMark(candidate, item.label, str(typed), place))
            else:
                self._remark(number, "marks are read only from a sheet that lists several candidates.")

    def _says_absent(self, candidate: str, row: list[str]) -> bool:
        """Whether the row has nothing but a word such as ABS, starting where a number should be."""
        filled = (item for item in self._layout.wide if row[item.column])
        first, paper = next(filled, None), self._expected.papers.get(candidate)
        return bool(
            first
            and paper
            and all(ABSENT.fullmatch(bare(row[item.column])) for item in chain([first], filled))
            and first.label in key_of(paper)
        )

    def _stray(self, candidate: str, written: str, typed: str) -> None:
        if not is_blank(typed):
            self._pile.strays.setdefault(candidate, []).append((written, typed))

    def _counting(self, candidate: str, rows: list[_Row]) -> list[_Row]:
        """Of a candidate's rows, the latest; or all of them if they cannot be ordered."""
        if len(rows) == 1:
            return rows
        time = self._layout.time or 0
        latest = self._clock.latest([row[time] for _, row in rows]) if self._clock else None
        outcome = "Which is the latest is not known, so answers that differ go to a person."
        if latest is not None:
            number, last = rows[latest]
            outcome = f"The latest, row {number}, counts."
            if withdrawn := [
                item.label
                for item in self._layout.wide
                if is_blank(last[item.column]) and not all(is_blank(row[item.column]) for _, row in rows)
            ]:
                outcome += f" It leaves {listed(withdrawn)} blank, which an earlier row answered."
        self._remarks[f"{candidate} submitted more than once. {outcome}"] = [number for number, _ in rows]
        self._pile.reported.update((self._table.place, number) for number, _ in rows)
        return rows if latest is None else [rows[latest]]

    def _add(self, candidate: str, label: str, wording: str, typed: str, unit: str, at: _Row) -> bool:
        """Take one answer; false if it is blank."""
        if not typed[:1].isalnum() and self._expected.is_blank(candidate, label, typed):
            return False
        self.answered.add(candidate)
        number, row = at
        if len(typed) > limits.ANSWER_LENGTH:
            raise QuizgenError(
                f"{self._table.place}, row {number}: the answer to {label} is over "
                f"{limits.ANSWER_LENGTH:,} characters long, which is the limit. Shorten it."
            )
        asked = self._expected.units.get(label)
        doubt = ""
        if "," in typed:
            self._has_commas = True
        if type(typed) is NumberCell or self._layout.is_key:
            if asked == "%" and self._table.grid.caution and not self._table.grid.separator:
                doubt = (
                    f"The cell holds {typed}, and an .xls file does not show whether that is a percentage."
                )
            in_doubt = self._expected.decimal_mark == "," and _POINT_IN_DOUBT.match(typed)
            # A fourth decimal leaves one reading, even if a regrade changes the paper's mark.
            typed = f"{in_doubt[0]}0{typed[in_doubt.end() :]}" if in_doubt else typed
        if asked is not None and (unit or wording):
            unit, sure = (unit, True) if unit else self._header_unit(wording, asked)
            if differs(unit, asked) and (dressed := with_unit(typed, unit)) != typed:
                if sure:
                    typed = dressed
                    self._remark(number, f"bare numbers for {label} are taken in the sheet's {quote(unit)}.")
                else:
                    doubt = f"The sheet's heading mentions {unit}, so {quote(typed)} may be in that unit."
        stamp = "" if self._layout.time is None else row[self._layout.time]
        self._pile.add(candidate, label, (typed, self._table.place, number, stamp, self._clock, doubt))
        return True

    def _rows(self) -> Iterator[_Row]:
        """The rows, with split cells mended or refused, and with stray cells reported."""
        table, layout = self._table, self._layout
        header = table.header or ["item", "answer"]
        named = max(column for column, name in enumerate(header) if name) + 1
        unused = set(layout.unknown)
        usual = max(len(header), self._usual_width())
        may_split_names = table.grid.separator == "," and layout.wide and layout.people.names
        for number, row in table.rows():
            if (
                may_split_names
                and len(row) <= len(header)
                and (joined := join_name(row, layout, self._expected))
            ):
                self._remark(number, "a comma split the name in two, which was joined again.")
                row = joined
            if len(row) != named:
                row = self._mend(number, row, named, usual)
            if unused and (filled := {column for column in unused if row[column]}):
                unused -= filled
                self._unread |= filled
            yield number, row

    def _is_typed_by_hand(self) -> bool:
        table = self._table
        rows = table.grid.rows[table.first_row - 1 :]
        return table.grid.separator == "," and any(any(row) and len(row) < len(table.header) for row in rows)

    def _usual_width(self) -> int:
        """The rows' common width, if it is a program's habit of ending each with a separator."""
        if self._table.grid.separator != ",":
            return 0
        if any(row[-1] for _, row in self._table.rows()):
            return 0
        widths = {len(row) for _, row in self._table.rows()}
        if len(widths) != 1:
            return 0
        return 0 if all(self._looks_split(row) for _, row in self._table.rows()) else widths.pop()

    def _mend(self, number: int, row: list[str], named: int, usual: int) -> list[str]:
        separator = self._table.grid.separator
        beyond = any(row[named:])
        if beyond and separator == "," and self._layout.answer == named - 1:
            self._remark(number, "commas split the answer into cells, which were joined again.")
            return [*row[: named - 1], ",".join(row[named - 1 :]).rstrip(",")]
        if separator and any(row[usual:]):
            raise overflow(self._table, number)
        if separator == "," and (beyond or len(row) > usual) and self._looks_split(row):
            raise overflow(self._table, number)
        if any(row[max(named, len(self._table.header)) :]):
            self._remark(number, "cells to the right of the last heading were not read.")
        return row + [""] * (named - len(row))

    def _looks_split(self, row: list[str]) -> bool:
        layout = self._layout
        start = layout.wide[0].column if layout.wide else layout.answer or 0
        if any(_WHOLE.fullmatch(left) and right[:1].isdigit() for left, right in pairwise(row[start:])):
            return True
        return bool(layout.people.names) and row[start].replace(" ", "").isalpha()

    def _candidate(self, number: int, row: list[str]) -> str | None:
        key = self._naming(row)
        if key not in self._identities:
            self._identities[key] = whose_row(
                row, self._layout.people, self._expected.class_index, self._owner
            )
        candidate, remark = self._identities[key]
        if candidate is not None and candidate in self._expected.withdrawn:
            self._pile.matched = True
            candidate, remark = None, f"{candidate} is withdrawn, so these answers were not marked."
        if remark:
            self._remark(number, remark)
        if candidate is None:
            self._left_out.append(number)
        return candidate

    def _remark(self, number: int, remark: str) -> None:
        self._remarks.setdefault(remark, []).append(number)
        if len(self._remarks) > limits.REMARKS:
            raise QuizgenError(
                f"{self._table.place}, row {number}: {remark} That makes over {limits.REMARKS:,} different "
                "faults, which is the limit. Check that this is the right file for this exam."
            )
