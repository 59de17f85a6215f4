"""What a laid-out question is made of. Every renderer reads these and nothing else."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from quizgen.question.text import Text


@dataclass(frozen=True, slots=True)
class Paragraph:
    """One or more Markdown paragraphs, lists or displayed formulas."""

    text: Text
    crib_only: bool = False


@dataclass(frozen=True, slots=True)
class Figure:
    svg: str
    alt: str
    width: float
    """In points, as is the height."""
    height: float
    caption: Text
    crib_only: bool = False
    address: str = ""
    """The picture as a ``data:`` address, unless the sketch kit drew it."""
    as_saved: bool = False
    """It is from a file, and its lettering is left alone."""


@dataclass(frozen=True, slots=True)
class Table:
    header: tuple[Text, ...]
    rows: tuple[tuple[Text, ...], ...]
    caption: Text
    crib_only: bool = False


@dataclass(frozen=True, slots=True)
class Box:
    """The place of one item. Its marks, unit, answer and rubric are in the variant's item of this name."""

    name: str
    marker: str
    """Such as ``(ii)``; empty when the item is the only one in its part."""
    ask: Text
    working: Text
    placed: bool = False
    """The box itself is a blank in an earlier line or table, so a paper prints nothing here."""
    hint: Text | None = None
    """The author's first hint, which is the item's own or else its part's. Only practice shows it."""


@dataclass(frozen=True, slots=True)
class Part:
    marker: str
    """Such as ``(b)``."""
    blocks: tuple["Block", ...]


Block = Paragraph | Figure | Table | Box | Part


def in_order(
    blocks: Sequence[Block], marker: str = ""
) -> Iterator[tuple[str, Paragraph | Figure | Table | Box]]:
    """Each block, with the markers of the parts that it opens."""
    for block in blocks:
        if isinstance(block, Part):
            yield from in_order(block.blocks, marker + block.marker)
        else:
            yield marker, block
        marker = ""


def item_names(blocks: Sequence[Block]) -> list[str]:
    return [block.name for _, block in in_order(blocks) if isinstance(block, Box)]
