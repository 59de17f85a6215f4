"""Boxes in a line or in a table: ``[[name]]`` in a text is the place of an ordinary item's box.

The item keeps its ``Box`` block, which holds its working, and the text gains a ``Blank`` among its values.
"""

import re
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from quizgen.items import Item, Prose, Select
from quizgen.question.blocks import Block, Box, Paragraph, Part, Table
from quizgen.question.pipe_tables import split_at_tables
from quizgen.question.spans import spans
from quizgen.question.text import GAP, Text, Value
from quizgen.question.working import joined

BLANK = re.compile(r"\[\[ ?([^\W\d_]\w*) ?\]\]")
_CODE_GAP_OR_BLANK = re.compile(rf"(?P<gap>{GAP.pattern})|(?P<ticks>`)|(?P<blank>{BLANK.pattern})")
_NOT_ASKED = Value("…", is_number=False)
"""It stands where an open paper has no box for a step."""


@dataclass(frozen=True, slots=True)
class Blank(Value):
    """A gap that the candidate fills. ``text`` is the item's label; a renderer sets the other fields."""

    is_number: bool = False
    name: str = ""
    marks: str = ""
    inside: tuple[Text, ...] = ()
    """What is printed in the box: options to tick, or else the model answer."""
    ticks: bool = False
    width: float = 0
    """In ems. With none, the box fits what is inside."""
    framed: bool = True
    """False where the answer goes on an answer sheet."""


def blanks_in(block: Block) -> list[Blank]:
    """The blanks of a paragraph or a table, in the order of reading."""
    return [value for text in _texts(block) for value in text.values if isinstance(value, Blank)]


def with_blanks(text: Text, change: Callable[[Blank], Value]) -> Text:
    """Return ``text`` with each of its blanks changed."""
    values = tuple(change(value) if isinstance(value, Blank) else value for value in text.values)
    return replace(text, values=values)


def with_boxes_placed(
    blocks: Sequence[Block], items: Mapping[str, Item], unboxed: Collection[str]
) -> tuple[Block, ...]:
    """Return the blocks with a blank for each ``[[name]]`` that names an item of the same part.

    Any other stays as it was typed, and ``quizgen check`` reports it. ``unboxed`` names the steps that an
    open paper does not ask for.
    """
    blocks = [
        Part(block.marker, with_boxes_placed(block.blocks, items, unboxed))
        if isinstance(block, Part)
        else block
        for block in blocks
    ]
    if not any("[[" in text.source for block in blocks for text in _texts(block)):
        return tuple(blocks)
    placer = _Placer({block.name: items[block.name] for block in blocks if isinstance(block, Box)}, unboxed)
    filled = [piece for block in blocks for piece in placer.filled(block)]
    return tuple(_boxes_after_blanks(filled, placer.headings))


def _texts(block: Block) -> list[Text]:
    if isinstance(block, Paragraph):
        return [block.text]
    return [cell for row in (block.header, *block.rows) for cell in row] if isinstance(block, Table) else []


class _Placer:
    """Puts the blanks in the blocks of one part."""

    def __init__(self, items: Mapping[str, Item], unboxed: Collection[str]) -> None:
        self._items = items
        self._unboxed = unboxed
        self.headings: dict[str, Text] = {}
        """For each item that has a blank, what its row and its column are called."""

    def filled(self, block: Block) -> Iterator[Block]:
        if not isinstance(block, Paragraph | Table) or block.crib_only:
            yield block
        elif isinstance(block, Table):
            yield self._table(block)
        elif not any(
            name in self._items or name in self._unboxed for name in BLANK.findall(block.text.source)
        ):
            yield block
        else:
            for piece in split_at_tables(block.text):
                yield self._table(piece) if isinstance(piece, Table) else Paragraph(self._text(piece))

    def _table(self, table: Table) -> Table:
        header, *rows = (tuple(map(self._text, row)) for row in (table.header, *table.rows))
        for row in rows:
            for column, cell in zip(header, row, strict=True):
                for blank in blanks_in(Paragraph(cell)):
                    self.headings[blank.name] = _heading(column, row[0], header[0])
        return replace(table, header=header, rows=tuple(rows))

    def _text(self, text: Text) -> Text:
        if "[[" not in text.source:
            return text
        given, values, source = iter(text.values), list[Value](), ""
        in_code = False

        def in_words(found: re.Match[str]) -> str:
            nonlocal in_code
            if found["ticks"]:
                in_code = not in_code
            elif found["gap"]:
                values.append(next(given))
            elif not in_code and (blank := self._blank(found[0].strip("[ ]"))):
                values.append(blank)
                return "{{ blank }}"
            return found[0]

        for kind, opening, body, closing in spans(text.source):
            if kind == "words":
                source += _CODE_GAP_OR_BLANK.sub(in_words, body)
            else:
                values += [next(given) for _ in GAP.finditer(body)]
                source += opening + body + closing
        return Text(source, tuple(values), text.pictures)

    def _blank(self, name: str) -> Value | None:
        if name in self._unboxed:
            return _NOT_ASKED
        if (item := self._items.get(name)) is None:
            return None
        if name in self.headings:
            raise ValueError(f"[[{name}]] stands twice, but an item has one box. Remove one.")
        if isinstance(item, Prose | Select):
            raise ValueError(
                f"[[{name}]] cannot stand in a line or a table, since its answer needs more room. "
                "A number, a choice, a word or an expression can."
            )
        self.headings[name] = Text("")
        return Blank(item.label, name=name)


def _heading(column: Text, row: Text, corner: Text) -> Text:
    """Name a cell by its column and its row, as in "Stress, Depth 2 m"."""
    column, row, corner = (Text("") if blanks_in(Paragraph(text)) else text for text in (column, row, corner))
    starts_with_number = bool(re.match(r"[-−\d{]", row.source))
    return joined([column, joined([corner, row], " ") if starts_with_number else row], ", ")


def _boxes_after_blanks(blocks: Sequence[Block], headings: Mapping[str, Text]) -> Iterator[Block]:
    """Mark the boxes that have blanks. One that was declared above its blank moves to below it."""
    shown: set[str] = set()
    waiting: dict[str, Box] = {}
    for block in blocks:
        if isinstance(block, Box) and block.name in headings:
            box = replace(block, placed=True, ask=block.ask if block.ask.source else headings[block.name])
            if box.name in shown:
                yield box
            else:
                waiting[box.name] = box
        else:
            yield block
            shown.update(blank.name for blank in blanks_in(block))
            yield from [waiting.pop(name) for name in list(waiting) if name in shown]
