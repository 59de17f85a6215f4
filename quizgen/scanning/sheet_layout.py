"""Where everything is on a candidate's answer sheet. Printing and scanning both work from this.

Lengths are in fifths of a millimetre, which are the pixels of a scanned page once it is flattened. The page
is a stack of equal rows. A sheet's layout is stored when it is printed, but these measures are not: to
change one is to make a new ``FORMAT``.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple, assert_never

from quizgen.assessment.exam import CandidatePaper, Exam
from quizgen.errors import QuizgenError
from quizgen.items import Choice, Expression, Item, Measured, Number, Prose, Select, Word
from quizgen.scanning.handwriting import CELL, PER_MM

FORMAT = 1
POINTS = 72 / 25.4 / PER_MM
"""In one unit."""
PAGES = {"a4": (1050, 1485), "letter": (1080, 1397)}

MARGIN, CODE = 40, 80
TOP, PITCH = 135, 47
ANCHOR = 8
"""The side of a small black square. Three on each row show where that row has got to."""
ODD_MARK, LABEL, COMB, RIGHT = 42, 64, 176, 976
POWER_CELLS = 3
_TIMES_TEN, _UNIT, _TICK = 46, 112, 30
_FEWEST_CELLS, _MOST_CELLS = 8, 10
_MOST_PAGES = 999


class Box(NamedTuple):
    left: int
    top: int
    right: int
    bottom: int

    def grown(self, across: int, down: int) -> "Box":
        return Box(self.left - across, self.top - down, self.right + across, self.bottom + down)


@dataclass(frozen=True, slots=True)
class Field:
    """The place for one item, or for the working of one question."""

    kind: Literal["number", "tick one", "tick any", "words", "prose", "working"]
    label: str
    rows: int = 1
    unit: str = ""
    options: tuple[str, ...] = ()
    """What each tick box stands for, as it would be typed."""
    serves: tuple[str, ...] = ()
    """The items whose working this is."""
    page: int = 0
    row: int = 0

    @property
    def lines(self) -> range:
        return range(self.row, self.row + self.rows)

    @property
    def aligned(self) -> bool:
        """Whether quizgen reads it, so that its rows have anchors. A person reads the other kinds."""
        return self.kind in ("number", "tick one", "tick any")


@dataclass(frozen=True, slots=True)
class Layout:
    paper: str
    cells: int
    fields: tuple[Field, ...]

    @property
    def size(self) -> tuple[int, int]:
        return PAGES[self.paper]

    @property
    def pages(self) -> int:
        return max((field.page for field in self.fields), default=1)

    def on(self, page: int) -> list[Field]:
        return [field for field in self.fields if field.page == page]

    def codes(self) -> list[Box]:
        """Clockwise from the top left."""
        right, bottom = (side - MARGIN - CODE for side in self.size)
        corners = (MARGIN, MARGIN), (right, MARGIN), (right, bottom), (MARGIN, bottom)
        return [Box(x, y, x + CODE, y + CODE) for x, y in corners]

    def anchors(self) -> tuple[int, int, int]:
        """Their centres, across the page."""
        return COMB - 16, self._power + POWER_CELLS * CELL[0] + 16, RIGHT + 16

    @property
    def _power(self) -> int:
        return COMB + self.cells * CELL[0] + _TIMES_TEN

    def comb(self, field: Field) -> list[Box]:
        return [_line(field.row, COMB + n * CELL[0], CELL[0]) for n in range(self.cells)]

    def power(self, field: Field) -> list[Box]:
        return [_line(field.row, self._power + n * CELL[0], CELL[0]) for n in range(POWER_CELLS)]

    def unit(self, field: Field) -> Box:
        width = _UNIT if field.unit == "°" else min(_UNIT, 17 * len(field.unit))
        return _line(field.row, self.anchors()[1] + 12, width)

    def ticks(self, field: Field) -> Iterator[tuple[Box, Box]]:
        """Each option's box, and the place for its name."""
        across = _across(field.options)
        width = (self.anchors()[1] - 12 - COMB) // across
        for n in range(len(field.options)):
            slot = _line(field.row + n // across, COMB + n % across * width, width)
            box = slot._replace(right=slot.left + _TICK).grown(0, (_TICK - CELL[1]) // 2)
            yield box, slot._replace(left=box.right + 6, right=slot.right - 4)

    def correction(self, row: int) -> Box:
        left = self.anchors()[1] + 20 + _UNIT
        return _line(row, left, RIGHT - left)

    def space(self, field: Field) -> Box:
        return Box(COMB, middle(field.row) - CELL[1] // 2, RIGHT, middle(field.lines[-1]) + CELL[1] // 2)


def middle(row: int) -> int:
    return TOP + row * PITCH + PITCH // 2


def _line(row: int, left: int, width: int) -> Box:
    return Box(left, middle(row) - CELL[1] // 2, left + width, middle(row) + CELL[1] // 2)


def _across(options: tuple[str, ...]) -> int:
    longest = max(map(len, options))
    return 6 if longest <= 2 else 4 if longest <= 5 else 3 if longest <= 9 else 2 if longest <= 24 else 1


def lay_out_sheets(exam: Exam) -> dict[str, Layout]:
    """By candidate. Every comb has the same length, so that none hints at its answer."""
    needs = (
        _cells_needed(item, who)
        for who, entry in exam.entries.items()
        for item in entry.items()
        if isinstance(item, Number)
    )
    cells = max(_FEWEST_CELLS, max(needs, default=0))
    return {who: _paged(exam, list(_fields(exam, entry)), cells) for who, entry in exam.entries.items()}


def _cells_needed(item: Number, who: str) -> int:
    """For the fewest figures that earn the marks, with a power of ten if that is shorter."""
    if isinstance(item, Measured):
        return _FEWEST_CELLS
    for figures in range(1, _MOST_CELLS + 1):
        rounded = round(item.value, figures - 1 - item.value.adjusted()) if item.value else item.value
        if item.matches(rounded) and abs(rounded.adjusted()) < 10 ** (POWER_CELLS - 1):
            needed = min(len(f"{rounded:f}"), figures + 1 + (rounded < 0))
            if needed <= _MOST_CELLS:
                return needed
    raise QuizgenError(
        f"{who}, {item.label}: the answer {item.value} would not fit an answer sheet, which has room for "
        f"{_MOST_CELLS} characters and a power of ten up to 99. Widen its tolerance, or ask in another unit."
    )


def _fields(exam: Exam, entry: CandidatePaper) -> Iterator[Field]:
    """Short answers come first, so that they take as few sides as they can."""
    fields = [_field(item) for item in entry.items()]
    yield from sorted(fields, key=lambda field: field.kind == "prose")
    if exam.paper.look_at_working or exam.paper.style == "open":
        for number, question in enumerate(entry.questions, 1):
            if serves := tuple(item.label for item in question.keyed()):
                yield Field("working", str(number), 11 if len(serves) <= 5 else 23, serves=serves)


def _field(item: Item) -> Field:
    match item:
        case Number() if item.unit_required:
            # Only a person reads a unit.
            return Field("words", item.label, 1)
        case Number():
            return Field("number", item.label, unit=item.unit)
        case Choice():
            names = tuple(map(item.option_spelling, item.options))
            by_letter = item.lettered and names != item.options
            return _ticks(
                "tick one", item.label, tuple(map(item.letter, item.options)) if by_letter else names
            )
        case Select():
            return _ticks("tick any", item.label, tuple(item.spelling([option]) for option in item.options))
        case Word() | Expression():
            return Field("words", item.label, 1 if isinstance(item, Word) else 2)
        case Prose():
            return Field("prose", item.label, min(23, max(5, math.ceil(2 * item.marks) + 1)))
        case _:
            assert_never(item)


def _ticks(kind: Literal["tick one", "tick any"], label: str, options: tuple[str, ...]) -> Field:
    return Field(kind, label, math.ceil(len(options) / _across(options)), options=options)


def _paged(exam: Exam, fields: list[Field], cells: int) -> Layout:
    most = (PAGES[exam.paper.page][1] - MARGIN - CODE - TOP) // PITCH
    placed: list[Field] = []
    page, row = 1, 0
    for field in fields:
        if field.rows > most:
            raise QuizgenError(
                f"{field.label}: its options would not fit a page of an answer sheet. Give fewer."
            )
        if row + field.rows > most:
            if not placed[-1].aligned and placed[-1].kind != "words":
                placed[-1] = replace(placed[-1], rows=most - placed[-1].row)
            page, row = page + 1, 0
        placed.append(replace(field, page=page, row=row))
        row += field.rows
    if page > _MOST_PAGES:
        raise QuizgenError(f"An answer sheet would have over {_MOST_PAGES} pages. Split the paper.")
    return Layout(exam.paper.page, cells, tuple(placed))
