"""The handwriting on a flat page: all its ink, less what was printed, in connected pieces.

The rows are typeset again and taken away from the scan, so ink is seen even where it lies on a cell's line,
on the printed unit or beside an anchor.
"""

from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np
import pypdfium2 as pdfium
from numpy.typing import NDArray
from scipy import ndimage

from quizgen.figures.pictures import PDFIUM_LOCK
from quizgen.language import Language
from quizgen.scanning.answer_sheet import rows_pdf
from quizgen.scanning.flattening import FlatPage, cut
from quizgen.scanning.handwriting.network import Pixels
from quizgen.scanning.lettering import Lettering
from quizgen.scanning.sheet_layout import PITCH, POINTS, Box, Field, Layout

Mask = NDArray[np.bool_]
_Bytes = NDArray[np.uint8]
EIGHT = np.ones((3, 3), bool)
"""Pixels are neighbours if they touch at a side or a corner."""
SPECK = 5
"""Pixels. A smaller piece is dust."""
SHOWS_THROUGH = 0.16
"""A paler piece is the print on the back, or a smudge."""
_STRIP = 70
"""The width of the parts in which a row is moved back into place."""
_EDGE = 30
"""The paper's edge, where a scanner leaves shadows."""


@dataclass(frozen=True, slots=True)
class Piece:
    number: int
    box: Box
    area: int
    x: float
    y: float
    """With ``x``, the centre of its ink."""
    peak: float
    """The darkness of its darkest part."""


@dataclass(frozen=True, slots=True)
class Writing:
    """The handwriting on one page.

    Each row that was found is back where it was printed, so every place is the layout's.
    """

    ink: Pixels
    """With the print left in, as the network expects."""
    smooth: Pixels
    pen: Pixels
    """Smoothed, and with the print taken out."""
    numbers: NDArray[np.int32]
    """The number of the piece that each pixel belongs to."""
    pieces: list[Piece]
    rows_slipped: bool
    """Some row bears the label of another, as when a feeder stalls."""
    altered: list[Box]
    """The places of the printed units, and each ×10, that have been written over."""

    def within(self, box: Box) -> list[Piece]:
        return [piece for piece in self.pieces if box.holds(piece.x, piece.y)]

    def of(self, pieces: list[Piece], box: Box) -> Pixels:
        """Return the ink of these pieces alone, in this part of the page."""
        return cut(self.pen, box) * np.isin(cut(self.numbers, box), [piece.number for piece in pieces])


def band(layout: Layout, row: int) -> Box:
    """Return the whole of a row, out to the rows on either side."""
    top = layout.top + row * PITCH
    return Box(0, top, layout.size[0], top + PITCH)


def find_writing(flat: FlatPage, page: int, language: Language) -> Writing:
    layout = flat.layout
    ink, smooth = _straightened(flat)
    pen, slipped, altered = smooth.copy(), False, []
    printed: Mask = np.zeros(smooth.shape, bool)
    if flat.shifts:
        # Sheets that differ only on other pages share one picture of this one.
        rows = replace(layout, fields=tuple(layout.on(page)))
        words, lines = _printed(language, rows, page)
        aligned = [field for field in rows.fields if field.aligned]
        found = [field for field in aligned if field.row in flat.shifts]
        labels = [layout.label(field.row) for field in found]
        lettering = Lettering(smooth, words, labels or [layout.label(0)])
        blur, strength = lettering.blur, lettering.strength
        slipped = lettering.rows_slipped(labels, [layout.label(field.row) for field in aligned])
        altered = lettering.written_over(
            [box for field in found for box in _words_of(layout, field)], flat.faintest
        )
        most_words, most_lines = _reach(language, rows, page, blur)
        expected = np.maximum(
            most_words * np.float32(1.15 * strength / 255),
            most_lines * np.float32(_line_strength(smooth, lines, most_lines, flat) / 255),
        )
        pen -= expected
        printed = expected > 0.05
    for box in _unexamined(flat, page):
        cut(pen, box)[:] = 0
    dark = pen > flat.faintest
    # A stroke that crosses a printed line is still one stroke.
    numbers, _ = ndimage.label(dark | (printed & _spread(dark) & (smooth > flat.faintest)), EIGHT)
    return Writing(ink, smooth, pen.clip(0), numbers, _pieces(numbers, dark, ink), slipped, altered)


def _words_of(layout: Layout, field: Field) -> list[Box]:
    """Return the places of a number's ×10 and its unit."""
    if field.kind != "number":
        return []
    last, power, unit = layout.comb(field)[-1], layout.power(field)[0], layout.unit(field)
    times_ten = Box(last.right + 7, last.top + 7, power.left - 7, last.bottom - 7)
    return [times_ten, unit.grown(2, -7)] if field.unit else [times_ten]


def _straightened(flat: FlatPage) -> tuple[Pixels, Pixels]:
    ink, smooth = flat.ink.copy(), flat.smooth.copy()
    lefts = range(_EDGE, flat.layout.size[0] - _EDGE, _STRIP)
    for row in flat.shifts:
        # The first and last rows take their margins with them.
        above, below = (12 * (row + step not in flat.shifts) for step in (-1, 1))
        whole = band(flat.layout, row)
        for left, (across, down) in zip(
            lefts, flat.offsets(row, [x + _STRIP // 2 for x in lefts]), strict=True
        ):
            box = Box(left, whole.top - above, min(left + _STRIP, whole.right - _EDGE), whole.bottom + below)
            across = max(-_EDGE, min(across, _EDGE))
            there = Box(box.left + across, box.top + down, box.right + across, box.bottom + down)
            cut(ink, box)[:], cut(smooth, box)[:] = cut(flat.ink, there), cut(flat.smooth, there)
    return ink, smooth


@lru_cache(maxsize=16)
def _printed(language: Language, layout: Layout, page: int) -> tuple[_Bytes, _Bytes]:
    """Return how dark the words and the lines of a page's rows are, from 0 to 255."""
    content, (width, height) = rows_pdf(language, layout, page), layout.size
    with PDFIUM_LOCK, pdfium.PdfDocument(content) as document:
        # At twice the size, since PDFium thickens a line that is only a pixel wide.
        picture = document[0].render(1.9999 / POINTS / layout.scale).to_pil().convert("RGB").reduce(2)
    red, green = (np.asarray(picture.getchannel(name))[:height, :width] for name in "RG")
    return 255 - red, np.maximum(red, green) - green


@lru_cache(maxsize=16)
def _reach(language: Language, layout: Layout, page: int, blur: float) -> tuple[_Bytes, _Bytes]:
    """Return the darkest that words and lines can be at each pixel, if they are a pixel out of place."""
    words, lines = (
        _widened(ndimage.gaussian_filter(picture, blur, truncate=3))
        for picture in _printed(language, layout, page)
    )
    return words, lines


def _widened(pixels: _Bytes) -> _Bytes:
    wide = pixels.copy()
    for turned in (wide, wide.T):
        before = turned.copy(order="K")
        np.maximum(turned[1:], before[:-1], out=turned[1:])
        np.maximum(turned[:-1], before[1:], out=turned[:-1])
    return wide


def _spread(dark: Mask) -> Mask:
    return _widened(_widened(dark.view(np.uint8))).view(bool)


def _line_strength(smooth: Pixels, lines: _Bytes, most: _Bytes, flat: FlatPage) -> float:
    """Return how dark the boxes' lines are. A copier can drop them, or turn them black."""
    ratios = []
    for row in flat.shifts:
        box = band(flat.layout, row)
        on_line = cut(lines, box) > 100
        ratios.append(cut(smooth, box)[on_line] * 255 / cut(most, box)[on_line])
    every = np.concatenate(ratios)
    if not every.size:
        return 0
    palest, usual, darkest = np.percentile(every, (15, 85, 99)).tolist()
    # Black and white can break the lines into dashes, and the darkest of those is still print.
    is_broken = palest < 0.2 * usual
    return 1.1 * float(darkest if is_broken else usual)


def _unexamined(flat: FlatPage, page: int) -> list[Box]:
    """Return the edges, the print that is in no row, the boxes that a person reads, and the lost rows."""
    layout, (width, height) = flat.layout, flat.layout.size
    fields, foot = layout.on(page), layout.codes()[3].grown(8, 0)
    rows = [band(layout, row) for row in range(fields[0].row if fields else 3) if row not in flat.shifts]
    rows += [band(layout, row) for row in layout.anchored_rows(page) if row not in flat.shifts]
    boxes = [box.grown(0, 0 if page == 1 and box.top < band(layout, 3).top else 8) for box in rows]
    for field in (field for field in fields if not field.aligned):
        space = layout.space(field)
        boxes.append(Box(0, space.top - 8, width, space.bottom + 16))
    # The rule between two questions lies where one row's place gives way to the next's.
    left, tops = layout.measures.label[0], (band(layout, field.row).top for field in fields)
    boxes += [Box(left, top, left + 80, top).grown(4, 6) for top in tops]
    if layout.asks_number and page == 1:
        first, last = layout.number()[0], layout.number()[-1]
        boxes += [
            first._replace(left=0, right=first.left - 6),
            last._replace(left=last.right + 14, right=width),
        ]
    return [
        *boxes,
        Box(0, 0, width, layout.top + 1),
        Box(0, foot.top - 2, width, foot.bottom + 6),
        Box(0, 0, _EDGE, height),
        Box(width - _EDGE, 0, width, height),
        Box(0, height - _EDGE // 3, width, height),
    ]


def _pieces(numbers: NDArray[np.int32], dark: Mask, ink: Pixels) -> list[Piece]:
    pieces = []
    areas = np.bincount(numbers[dark]).tolist()
    for number, (down, across) in enumerate(ndimage.find_objects(numbers), 1):
        if number < len(areas) and areas[number] >= SPECK:
            ys, xs = np.nonzero((numbers[down, across] == number) & dark[down, across])
            box = Box(
                across.start + int(xs.min()), down.start + int(ys.min()),
                across.start + int(xs.max()) + 1, down.start + int(ys.max()) + 1,
            )  # fmt: skip
            darkness = np.sort(ink[down, across][ys, xs])
            x, y = across.start + float(xs.mean()) + 0.5, down.start + float(ys.mean()) + 0.5
            pieces.append(Piece(number, box, len(xs), x, y, float(darkness[len(xs) * 9 // 10])))
    # What is only a pixel thick is the edge of some print that has not been wholly taken away.
    thick = (one for one in pieces if min(one.box.right - one.box.left, one.box.bottom - one.box.top) > 1)
    return [piece for piece in thick if piece.peak > SHOWS_THROUGH]
