"""Bringing a sheet of any shape to one header row, with a row for each candidate or for each answer."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import islice, pairwise, zip_longest

from quizgen.cures import cure
from quizgen.errors import QuizgenError, listed
from quizgen.files.tables.cells import check_size
from quizgen.files.tables.reading import Table, bare, find_header, overflow
from quizgen.intake import answer_headings as headings
from quizgen.intake.answer_columns import Layout, find_layout
from quizgen.intake.candidate_columns import candidate_columns
from quizgen.intake.expected import Expected
from quizgen.intake.labels import match_label
from quizgen.intake.paired_columns import expect_labels, plainly_shaped
from quizgen.intake.people_columns import (
    PeopleColumns,
    Rows,
    are_moments,
    column_name,
    filled,
    form_row_number,
    named_column,
)
from quizgen.intake.people_headings import FORM_START
from quizgen.units.grammar import readings

Arranged = tuple[Table, Layout]

TURNED = " (turned, so that its columns count as rows)"
_SAMPLE = 200


def arrange(table: Table, expected: Expected, *, is_own: bool) -> Arranged | None:
    """The table with its header, and what each column holds. ``is_own`` if it may be one student's file."""
    labels = expected.labels
    table = plainly_shaped(table, labels, is_own=is_own)
    layout = find_layout(table.header, labels)
    if layout.answer is not None:
        found: Arranged | None = table, _with_labels(table, layout, labels)
    else:
        found = _down(table, layout, expected, is_own=is_own) or _across(table, layout, expected)
    if found is None or found[1].wide:
        expect_labels(found[0] if found else table, labels)
    if found is None and is_own and len(rows := list(islice(table.rows(), 3))) == 2:
        number, top = rows[0]
        if (layout := find_layout(top, labels)).wide:
            found = replace(table, header=top, first_row=number + 1), layout
    return found and (found[0], _by_content(*found, expected, is_own=is_own))


def _sample(table: Table) -> list[list[str]]:
    """The first rows, and others from all the way down."""
    rows = [row for _, row in islice(table.rows(), _SAMPLE)]
    if len(rows) == _SAMPLE:
        rest = table.grid.rows[table.first_row + _SAMPLE :]
        rows += [row for row in rest[:: len(rest) // _SAMPLE + 1] if len(row) >= len(table.header)]
    return rows


def _by_content(table: Table, layout: Layout, expected: Expected, *, is_own: bool) -> Layout:
    if layout.is_key or not table.header or not (layout.unknown or layout.people.all or expected.id_column):
        return layout
    header, rows = table.header, _sample(table)
    people = candidate_columns(header, rows, layout.of_items, expected.class_index)
    if expected.id_column is not None:
        try:
            if (column := named_column(table, expected.id_column)) in layout.of_items:
                raise QuizgenError(f"{table.place}: {cure('id_column')} names a column of items or answers.")
            people = replace(people, ids=(column,))
        except QuizgenError:
            # A student's own file needs no such column.
            if not is_own:
                raise
    times = [column for column in layout.unknown if are_moments(filled(rows, column))]
    counter = form_row_number(header, rows)
    time = layout.time
    if time is None and times:
        # A form gives the time of starting, and then that of handing in.
        time = times[1] if len(times) > 1 and times[1] == times[0] + 1 else times[0]
        time = None if FORM_START.fullmatch(bare(header[time])) else time
    unknown = tuple(column for column in layout.unknown if column not in {*people.all, *times, counter})
    return replace(layout, people=people, time=time, unknown=unknown)


def _label_column(rows: Rows, labels: Sequence[str]) -> int | None:
    """The column whose cells are mostly labels, and the most different ones."""
    best = (0, 0)
    for column in range(min(12, max(map(len, rows), default=0))):
        cells = Counter(filled(rows, column))
        found = {cell: label for cell in cells if (label := match_label(cell, labels))}
        if 2 * sum(map(cells.__getitem__, found)) >= cells.total():
            best = max(best, (len(set(found.values())), -column))
    return -best[1] if best[0] else None


def _with_labels(table: Table, layout: Layout, labels: Sequence[str]) -> Layout:
    """Return the layout with the column that really holds the labels.

    A column headed "Question" may hold the wording, with the label in another.
    """
    if len(layout.item) > 1 or not layout.unknown:
        return layout
    rows = _sample(table)[:50]
    if any(match_label(cell, labels) for cell in filled(rows, layout.item[0])):
        return layout
    if (column := _label_column(rows, labels)) is None or column not in layout.unknown:
        return layout
    return replace(
        layout, item=(column,), unknown=tuple(other for other in layout.unknown if other != column)
    )


def _down(table: Table, across: Layout, expected: Expected, *, is_own: bool) -> Arranged | None:
    """Arrange a sheet whose labels run down a column, under no known heading.

    It has a row for each answer, or a column for each candidate.
    """
    labels = expected.labels
    if across.wide and (across.people.all or any(not place.label.isdigit() for place in across.wide[1:])):
        return None
    whole = replace(table, header=[], first_row=1)
    top = list(islice(whole.rows(), 60))
    if (column := _label_column([row for _, row in top], labels)) is None:
        return None
    is_item = [column < len(row) and match_label(row[column], labels) is not None for _, row in top]
    if len({row[column] for (_, row), item in zip(top, is_item, strict=True) if item}) < len(across.wide):
        return None
    above = top[: is_item.index(True)]
    if any(
        expected.class_index.find(cell[:300]) for _, row in above for cell in row[column + 1 : column + 30]
    ):
        turned = _turned(whole, above[-1][0], labels)
        return _across(turned, find_layout(turned.header, labels), expected)
    if above and sum(map(bool, above[-1][1][column:])) > 1:
        table = replace(table, header=above[-1][1], first_row=above[-1][0] + 1)
    elif column == 0:
        return (whole, Layout(PeopleColumns(), item=(0,), answer=1)) if is_own else None
    else:
        number, first = top[len(above)]
        table = replace(table, header=[f"column {n + 1}" for n in range(len(first))], first_row=number)
    return _long(table, column, expected)


def _long(table: Table, item: int, expected: Expected) -> Arranged | None:
    layout = find_layout(table.header, expected.labels, item=item)
    if layout.answer is not None:
        return table, layout
    rows = _sample(table)
    people = candidate_columns(table.header, rows, {item}, expected.class_index)
    choices = [
        column
        for column in layout.unknown
        if column not in people.all
        and (cells := filled(rows, column))
        and not are_moments(cells)
        and not headings.ABOUT_AN_ITEM.fullmatch(bare(table.header[column]))
    ]
    if len(choices) > 1:
        names = listed(column_name(table.header, choice) for choice in choices)
        raise QuizgenError(
            f"{table.place}: the columns {names} could each hold the answers. Head the right one 'answer'."
        )
    unknown = tuple(column for column in layout.unknown if column not in choices)
    return (table, replace(layout, answer=choices[0], unknown=unknown)) if choices else None


def _turned(table: Table, above: int, labels: Sequence[str]) -> Table:
    rows = table.grid.rows
    if table.grid.separator:
        # Every candidate is named at the top, so a longer row has had a cell split.
        width = max(len(row) for row in rows[:above])
        for number, row in table.rows():
            if any(row[width:]):
                raise overflow(table, number)
    check_size(0, 0, len(rows) * max(map(len, rows)))
    turned = [list(column) for column in zip_longest(*rows, fillvalue="")]
    grid = replace(
        table.grid, rows=turned, separator="", caution="" if table.grid.separator else table.grid.caution
    )
    return find_header(grid, table.place + TURNED, lambda row: len(find_layout(row, labels).wide))


def _across(table: Table, layout: Layout, expected: Expected) -> Arranged | None:
    """Arrange a sheet whose labels run along the top, in one row or two, perhaps over a row of units."""
    table = _joined_header(table, layout, expected.labels)
    if not table.header:
        return None
    if table.first_row > 2:
        # A heading that is merged down over both rows stands in the upper one.
        above = table.grid.rows[table.first_row - 3]
        if sum(map(bool, above)) > 1:
            header = [cell or upper for cell, upper in zip_longest(table.header, above, fillvalue="")]
            header = [
                new if new == old or not match_label(new, expected.labels) else old
                for new, old in zip(header, table.header, strict=False)
            ]
            table = replace(table, header=header)
    layout = find_layout(table.header, expected.labels)
    return _with_unit_row(table, layout, expected) if layout.wide else None


def _joined_header(table: Table, layout: Layout, labels: Sequence[str]) -> Table:
    """The table with two rows as its header, if they say more together: "Question 1" over "(a)" and "(b)"."""
    best, most = table, len({place.label for place in layout.wide})
    top = list(islice(replace(table, header=[], first_row=1).rows(), 8))
    for (_, upper), (number, lower) in pairwise(top):
        # A row of answers is no heading, and most start with a figure.
        if 2 * sum(cell.lstrip("-")[:1].isdigit() for cell in lower) > sum(map(bool, lower)):
            continue
        header, group = [], ""
        for over, under in zip_longest(upper, lower, fillvalue=""):
            group = over or group
            joined = f"{group} {under}"
            header.append(joined if under and match_label(joined, labels) else under or over)
        count = len({place.label for place in find_layout(header, labels).wide})
        kinds = (*headings.ANSWER, headings.UNIT)
        divides = sum(any(kind.fullmatch(bare(cell)) for kind in kinds) for cell in lower) > 1
        if count > most or (count == most > 0 and divides):
            best, most = replace(table, header=header, first_row=number + 1), count
    return best


def _with_unit_row(table: Table, layout: Layout, expected: Expected) -> Arranged:
    top = list(islice(table.rows(), 2))
    if len(top) < 2:
        return table, layout
    number, row = top[0]
    others = (cell for column, cell in enumerate(row) if cell and column not in layout.of_items)
    units = {place.column: unit for place in layout.wide if (unit := row[place.column].strip("[]() -–"))}
    known = [unit for unit in units.values() if not unit[0].isdigit() and readings(unit[:50])]
    if 2 * len(known) <= len(units) or any(expected.class_index.find(cell[:300]) for cell in others):
        return table, layout
    if any(unit[0].isdigit() and not unit.startswith("1/") and unit != "1" for unit in units.values()):
        return table, layout
    wide = tuple(
        replace(place, wording=f"[{units[place.column]}]") if units.get(place.column) in known else place
        for place in layout.wide
    )
    return replace(table, first_row=number + 1), replace(layout, wide=wide)
