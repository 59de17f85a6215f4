"""Long sheets that give an ID, or a question's number, once for a block of rows."""

from collections.abc import Iterable, Iterator
from itertools import pairwise

from quizgen.files.tables.reading import Table
from quizgen.intake.answer_columns import Layout

_Row = tuple[int, list[str]]


def filled_down(rows: Iterable[_Row], table: Table, layout: Layout) -> Iterable[_Row]:
    """The rows, each with the candidate and the question of its block."""
    if len(layout.item) > 1:
        rows = _with_question(rows, *layout.item)
    return _with_candidate(rows, layout) if _has_blocks(table, layout) else rows


def _has_blocks(table: Table, layout: Layout) -> bool:
    """Say whether a sheet names each candidate once for a block of rows.

    Where a candidate is named on two rows running, a row with no name is an oversight.
    """
    people = layout.people.all
    named = ([row[column] for column in people] for _, row in table.rows())
    return bool(people) and not any(one == two and any(one) for one, two in pairwise(named))


def _with_question(rows: Iterable[_Row], question: int, part: int) -> Iterator[_Row]:
    last = ""
    for number, row in rows:
        if row[part] and not row[question] and not row[part][0].isdigit():
            row = [*row[:question], last, *row[question + 1 :]]
        last = row[question]
        yield number, row


def _with_candidate(rows: Iterable[_Row], layout: Layout) -> Iterator[_Row]:
    """Yield the rows, each with its block's candidate.

    A block ends at an empty row or a repeated item: what follows may be someone whose ID was left out.
    """
    people = layout.people.all
    first: list[str] | None = None
    seen: set[tuple[str, ...]] = set()
    last = 0
    for number, row in rows:
        item = tuple(row[column] for column in layout.item)
        if any(row[column] for column in people):
            first, seen = row, set()
        elif item in seen or number > last + 1:
            first = None
        elif first:
            row = [first[column] if column in people else cell for column, cell in enumerate(row)]
        seen.add(item)
        last = number
        yield number, row
