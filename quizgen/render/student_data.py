"""A student's own data as a CSV file: the tables and the values that their paper prints, and nothing else."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from pathlib import Path

from quizgen.files.tables.spreadsheets import Cell, table_bytes
from quizgen.items import Number
from quizgen.question.blanks import Blank
from quizgen.question.blocks import Block, Box, Paragraph, Table, in_order
from quizgen.question.pipe_tables import split_at_tables
from quizgen.question.text import GAP, Text, Value
from quizgen.question.variant import Variant
from quizgen.render.blanks import items_in
from quizgen.render.solution import unit_text
from quizgen.render.terminal.plain import text_plain
from quizgen.units.conversion import pretty

_Row = list[Cell]


def has_data(blocks: Sequence[Block]) -> bool:
    """Whether the question is worth a spreadsheet: it has a table with numbers or boxes in it."""
    tables = (piece for piece in _pieces(blocks) if isinstance(piece, Table))
    return any(
        value.is_number or isinstance(value, Blank)
        for table in tables
        if any(cell.source for cell in table.header)
        for row in table.rows
        for cell in row
        for value in cell.values
    )


def data_csv(questions: Sequence[tuple[str, Sequence[Block], Variant]]) -> bytes:
    """The file for these questions, each with its title. An empty row parts one table from the next."""
    rows: list[_Row] = []
    for title, blocks, variant in questions:
        pieces = list(_pieces(blocks))
        sections = [
            _table(piece, variant)
            for piece in pieces
            if isinstance(piece, Table) and not _is_matching(piece, variant)
        ]
        sections += filter(None, [_values([piece for piece in pieces if isinstance(piece, Text)])])
        if sections and len(questions) > 1:
            rows.append([title])
        for section in sections:
            rows += [*section, []]
    header, *rest = rows[:-1] or [["name", "value", "unit"]]
    return table_bytes(Path("data.csv"), [str(cell or "") for cell in header], rest)


def _pieces(blocks: Sequence[Block]) -> Iterator[Text | Table]:
    for _, block in in_order(blocks):
        if isinstance(block, Box):
            yield block.ask
        elif isinstance(block, Paragraph) and not block.crib_only:
            yield from split_at_tables(block.text) if "|" in block.text.source else [block.text]
        elif isinstance(block, Table) and not block.crib_only:
            yield block


def _is_matching(table: Table, variant: Variant) -> bool:
    """Whether the table holds boxes, and none of them is for a number."""
    items = items_in(table, variant)
    return bool(items) and not any(isinstance(item, Number) for item in items)


def _table(table: Table, variant: Variant) -> list[_Row]:
    """Return a table's rows for the CSV file.

    A unit that a whole column shares moves to its heading, so that the cells are numbers.
    """
    columns = []
    for heading, *cells in zip(table.header, *table.rows, strict=True):
        units = {_unit(value, variant) for cell in cells if (value := _alone(cell))}
        shared = next(iter(units)) if len(units) == 1 else ""
        name = _plain(heading)
        name = f"{name} ({shared})".strip() if shared and f"({shared})" not in name else name
        columns.append([name, *(_cell(cell, shared) for cell in cells)])
    return [list(row) for row in zip(*columns, strict=True)]


def _values(texts: Sequence[Text]) -> list[_Row]:
    printed = {
        (gap[1], _number(value), pretty(value.unit)): None
        for text in texts
        for gap, value in zip(GAP.finditer(text.source), text.values, strict=False)
        if value.is_number or value.authored
    }
    return [["name", "value", "unit"], *map(list, printed)] if printed else []


def _alone(cell: Text) -> Value | None:
    """The number or the blank that is all that the cell holds."""
    value = cell.values[0] if cell.values and GAP.fullmatch(cell.source.strip("$ ")) else None
    return value if value and (value.is_number or isinstance(value, Blank)) else None


def _unit(value: Value, variant: Variant) -> str:
    return unit_text(variant.item(value.name)) if isinstance(value, Blank) else pretty(value.unit)


def _cell(cell: Text, unit: str) -> Cell:
    value = _alone(cell)
    if isinstance(value, Blank):
        return None
    return _number(value) if value and pretty(value.unit) == unit else _plain(cell)


def _number(value: Value) -> Decimal | str:
    return Decimal(value.text).scaleb(value.exponent) if value.is_number else value.text.replace("−", "-")


def _plain(text: Text) -> str:
    return text_plain(text).replace("\xa0", " ").replace("−", "-")
