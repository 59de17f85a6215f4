"""Finding the columns of an answer sheet that name the candidates, by matching their cells to the class."""

from collections.abc import Callable, Collection
from dataclasses import dataclass
from itertools import pairwise

from quizgen.files.tables.reading import bare
from quizgen.intake.answer_headings import BOOKKEEPING
from quizgen.intake.class_index import ClassIndex
from quizgen.intake.people_columns import (
    PeopleColumns,
    Rows,
    are_small_numbers,
    counts_rows,
    filled,
    form_row_number,
    people_columns,
)
from quizgen.intake.people_headings import BARE_ID, NOT_AN_ID


@dataclass(frozen=True)
class _Clue:
    """A column, or a name's two, and whom it names in each row."""

    columns: tuple[int, ...]
    found: list[str | None]
    share: float
    """Of its different cells, those that name a candidate."""

    def agrees_with(self, other: "_Clue") -> bool:
        pairs = [(a, b) for a, b in zip(self.found, other.found, strict=True) if a and b]
        return 2 * sum(a == b for a, b in pairs) >= len(pairs)


def candidate_columns(
    header: list[str], rows: Rows, taken: Collection[int], class_index: ClassIndex
) -> PeopleColumns:
    """The columns, other than those ``taken`` by items, that say whose each of ``rows`` is.

    Cells decide and headings break ties. Small numbers match a class numbered from 1 by chance, so they
    count only under an ID's heading, or where nothing else names anyone and they are not the rows' numbers.
    """
    named = people_columns(header, rows)
    skipped = {*taken, form_row_number(header, rows)}

    def clue(columns: tuple[int, ...], find: Callable[[str], str | None]) -> _Clue:
        cells = [" ".join(row[column] for column in columns).strip()[:300] for row in rows]
        whose = {cell: find(cell) for cell in set(cells) if cell}
        return _Clue(columns, list(map(whose.get, cells)), sum(map(bool, whose.values())) / (len(whose) or 1))

    ids = [clue((column,), class_index.find) for column in named.ids if column not in skipped]
    emails = [clue((column,), class_index.find) for column in named.emails]
    names = [clue(name, class_index.find) for name in named.names]
    others = [
        column
        for column, name in enumerate(map(bare, header))
        if column not in skipped
        and column not in named.all
        and not BOOKKEEPING.fullmatch(name)
        and filled(rows, column)
    ]
    small = [column for column in others if are_small_numbers(filled(rows, column))]
    unheaded = [clue((column,), class_index.find) for column in others if column not in small]
    halves = [clue(pair, class_index.find_name) for pair in pairwise(others) if not set(pair) & set(small)]

    def is_doubtful(each: _Clue) -> bool:
        column = each.columns[0]
        return bool(BARE_ID.fullmatch(bare(header[column]))) and are_small_numbers(filled(rows, column))

    sure = [column for column in ids if not is_doubtful(column)]
    unheaded.sort(key=lambda each: -len(set(each.found)))
    anchor = next(
        (column for column in sure + emails + names + unheaded + halves if column.share >= 0.5), None
    )
    if anchor is None and not any(column.share for column in ids + emails + names):
        chances = [
            each
            for column in small
            if not counts_rows(filled(rows, column))
            and not NOT_AN_ID.fullmatch(bare(header[column]))
            and (each := clue((column,), class_index.find)).share >= 0.75
            and len(set(each.found)) > 1
        ]
        return PeopleColumns(chances[0].columns) if len(chances) == 1 else named
    if anchor is None:
        ids.sort(key=lambda each: -each.share)
        return PeopleColumns(tuple(column.columns[0] for column in ids), named.emails, named.names)

    def fits(each: _Clue) -> bool:
        return each.share >= 0.5 and each.agrees_with(anchor)

    def is_row_number(each: _Clue) -> bool:
        return is_doubtful(each) and counts_rows(filled(rows, each.columns[0])) and not fits(each)

    fitting = [each for each in sure + [e for e in ids if e not in sure] + unheaded if fits(each)]
    # A heading's own column is kept though it disagrees, so that each such row is reported.
    kept = fitting or [column for column in ids if not is_row_number(column)][:1]
    return PeopleColumns(
        tuple(column.columns[0] for column in kept),
        named.emails,
        named.names + tuple(half.columns for half in halves if fits(half)),
    )
