"""Where everything is on a candidate's answer sheet. Printing and scanning both work from this.

Lengths are in fifths of a millimetre, which are the pixels of a scanned page once it is flattened. The page
is a stack of equal rows. A large-print sheet is the same design on its side, enlarged to fill the paper.
A sheet's layout is stored when it is printed, but these measures are not: to change one is to make a new
``FORMAT``.
"""

import math
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple, assert_never

from quizgen.assessment.exam import CandidatePaper, Exam
from quizgen.errors import QuizgenError
from quizgen.items import Choice, Expression, Item, Measured, Number, Prose, Select, Word
from quizgen.scanning.handwriting import CELL, PER_MM

FORMAT = 2
POINTS = 72 / 25.4 / PER_MM
"""In one unit, unless the sheet is in large print."""
PAGES = {"a4": (1050, 1485), "letter": (1080, 1397)}

CODE, PITCH, RIGHT = 80, 47, 976
ANCHOR = 8
"""The side of a small black square. Three on each row show where that row has got to."""
POWER_CELLS, NUMBER_CELLS = 3, 12
NUMBER_ROW = 0
"""Where a candidate writes their number, on the first page of an unnamed sheet."""
FEWEST_CELLS, _MOST_CELLS = 8, 10
_TIMES_TEN, _UNIT, _TICK = 46, 112, 30
_MOST_PAGES, _FIGURE_ROWS = 999, 9


class Measures(NamedTuple):
    """The places that differ from one format to the next."""

    margins: tuple[int, int]
    """From the paper's edge to a code, across and down."""
    headings: int
    """From the upper codes down to the first row."""
    odd_mark: int
    anchor: int
    label: tuple[int, int]
    left: int
    """Where the first box of each row starts."""
    comb: int


_MEASURES = {
    1: Measures((40, 40), 15, 42, 160, (64, 146), 176, 176),
    # The codes are 15 mm from the top and the foot, since A4 printed at full size on Letter loses 13 mm.
    2: Measures((50, 75), 27, 40, 70, (84, 172), 180, 218),
}


class Box(NamedTuple):
    left: int
    top: int
    right: int
    bottom: int

    def grown(self, across: int, down: int) -> "Box":
        return Box(self.left - across, self.top - down, self.right + across, self.bottom + down)

    def holds(self, x: float, y: float) -> bool:
        return self.left <= x < self.right and self.top <= y < self.bottom

    def contains(self, other: "Box") -> bool:
        return self.holds(other.left, other.top) and self.holds(other.right - 1, other.bottom - 1)

    def meets(self, other: "Box") -> bool:
        across = self.left < other.right and other.left < self.right
        return across and self.top < other.bottom and other.top < self.bottom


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
    has_figure: bool = False
    """Its box holds a copy of the figure that the candidate is to draw on."""
    prompt: str = ""
    """On a trial sheet, the answer to be copied, which is printed in place of the correction box."""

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
    format: int = 1
    large: bool = False
    asks_number: bool = False
    """The sheet is for an unnamed paper, so its candidate writes their number on it."""

    @property
    def measures(self) -> Measures:
        return _MEASURES[self.format]

    @property
    def size(self) -> tuple[int, int]:
        width, height = PAGES[self.paper]
        return (width, round(width * width / height)) if self.large else (width, height)

    @property
    def scale(self) -> float:
        """How many times larger than usual the sheet is printed."""
        width, height = PAGES[self.paper]
        return height / width if self.large else 1

    @property
    def pages(self) -> int:
        return max((field.page for field in self.fields), default=1)

    @property
    def example_row(self) -> int | None:
        """The row of the first page that shows how to write a number, if there is one."""
        if self.format == 1 or not any(field.kind == "number" for field in self.fields):
            return None
        return 2 * self.asks_number

    def on(self, page: int) -> list[Field]:
        return [field for field in self.fields if field.page == page]

    def anchored_rows(self, page: int) -> list[int]:
        number = [NUMBER_ROW] if self.asks_number and page == 1 else []
        return number + [row for field in self.on(page) if field.aligned for row in field.lines]

    def codes(self) -> list[Box]:
        """Return the places of the QR codes, clockwise from the top left."""
        left, top = self.measures.margins[0], self._margin
        right, bottom = self.size[0] - left - CODE, self.size[1] - top - CODE
        corners = (left, top), (right, top), (right, bottom), (left, bottom)
        return [Box(x, y, x + CODE, y + CODE) for x, y in corners]

    @property
    def _margin(self) -> int:
        return round(self.measures.margins[1] / self.scale)

    def anchors(self) -> tuple[int, int, int]:
        """Return the centres of a row's anchors, across the page."""
        return self.measures.anchor, self._power + POWER_CELLS * CELL[0] + 16, RIGHT + 16

    @property
    def top(self) -> int:
        return self._margin + CODE + self.measures.headings

    def middle(self, row: int) -> int:
        return self.top + row * PITCH + PITCH // 2

    @property
    def _power(self) -> int:
        return self.measures.comb + self.cells * CELL[0] + _TIMES_TEN

    def line(self, row: int, left: int, width: int) -> Box:
        middle = self.middle(row)
        return Box(left, middle - CELL[1] // 2, left + width, middle + CELL[1] // 2)

    def label(self, row: int) -> Box:
        left, right = self.measures.label
        return self.line(row, left, right - left)

    def sign(self, field: Field) -> Box | None:
        return self.line(field.row, self.measures.left, CELL[0]) if self.format > 1 else None

    def comb(self, field: Field) -> list[Box]:
        return self._cells(field.row, self.measures.comb, self.cells)

    def power(self, field: Field) -> list[Box]:
        return self._cells(field.row, self._power, POWER_CELLS)

    def number(self) -> list[Box]:
        """Return the cells for the candidate's number."""
        return self._cells(NUMBER_ROW, self.measures.comb, NUMBER_CELLS)

    def _cells(self, row: int, left: int, count: int) -> list[Box]:
        return [self.line(row, left + n * CELL[0], CELL[0]) for n in range(count)]

    def absent(self) -> Box | None:
        """Return the box on the first page that an invigilator ticks for a sheet that nobody used."""
        if self.format == 1:
            return None
        code = self.codes()[1]
        return Box(code.left - 24 - _TICK, code.bottom - _TICK, code.left - 24, code.bottom)

    def unit(self, field: Field) -> Box:
        width = _UNIT if field.unit == "°" else min(_UNIT, 17 * len(field.unit))
        return self.line(field.row, self.anchors()[1] + 12, width)

    def ticks(self, field: Field) -> Iterator[tuple[Box, Box]]:
        """Each option's box, and the place for its name."""
        across, left = _across(field.options), self.measures.left
        width = (self.anchors()[1] - 12 - left) // across
        for n in range(len(field.options)):
            slot = self.line(field.row + n // across, left + n % across * width, width)
            box = slot._replace(right=slot.left + _TICK).grown(0, (_TICK - CELL[1]) // 2)
            yield box, slot._replace(left=box.right + 6, right=slot.right - 4)

    def correction(self, row: int) -> Box:
        left = self.anchors()[1] + 20 + _UNIT
        return self.line(row, left, RIGHT - left)

    def space(self, field: Field) -> Box:
        first = self.line(field.row, self.measures.left, RIGHT - self.measures.left)
        return first._replace(bottom=first.bottom + (field.rows - 1) * PITCH)


def _across(options: tuple[str, ...]) -> int:
    longest = max(map(len, options))
    return 6 if longest <= 2 else 4 if longest <= 5 else 3 if longest <= 9 else 2 if longest <= 24 else 1


def lay_out_sheets(
    exam: Exam, sheet_format: int = FORMAT, figures: Mapping[str, Collection[str]] | None = None
) -> dict[str, Layout]:
    """Return each candidate's layout. Every comb has the same length, so that none hints at its answer.

    ``figures`` are, by candidate, the labels of the written parts that are drawn on a figure.
    """
    needs = (
        _cells_needed(item, who)
        for who, entry in exam.entries.items()
        for item in entry.items()
        if isinstance(item, Number)
    )
    cells = max(FEWEST_CELLS, max(needs, default=0))
    layouts = {}
    for who, entry in exam.entries.items():
        fields = (
            replace(field, has_figure=True, rows=field.rows + _FIGURE_ROWS)
            if field.kind == "prose" and field.label in (figures or {}).get(who, ())
            else field
            for field in _fields(exam, entry)
        )
        bare = Layout(exam.paper.page, cells, tuple(fields), sheet_format)
        if sheet_format > 1:
            bare = replace(bare, large=exam.paper_for(entry).large_print, asks_number=entry.candidate.unnamed)
        layouts[who] = paged(bare)
    return layouts


def _cells_needed(item: Number, who: str) -> int:
    """Return the cells for the fewest figures that earn the marks, with a power of ten if that is shorter."""
    if isinstance(item, Measured):
        return FEWEST_CELLS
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
    """Yield a paper's fields, with short answers first so that they take as few sides as they can."""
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


def paged(layout: Layout) -> Layout:
    """Return the layout with each of its fields on a page and a row."""
    most = (layout.codes()[3].top - layout.top) // PITCH
    placed: list[Field] = []
    page, row = 1, 2 * layout.asks_number + (layout.example_row is not None)
    for field in layout.fields:
        if field.aligned and field.rows > most:
            raise QuizgenError(
                f"{field.label}: its options would not fit a page of an answer sheet. Give fewer."
            )
        rows = min(field.rows, most)
        if row + rows > most and not placed and not field.aligned:
            rows = most - row
        if row + rows > most:
            if placed and not placed[-1].aligned and placed[-1].kind != "words":
                placed[-1] = replace(placed[-1], rows=most - placed[-1].row)
            page, row = page + 1, 0
        placed.append(replace(field, page=page, row=row, rows=rows))
        row += rows
    if page > _MOST_PAGES:
        raise QuizgenError(f"An answer sheet would have over {_MOST_PAGES} pages. Split the paper.")
    return replace(layout, fields=tuple(placed))
