"""What is written in each field of a flat page. Nothing here knows the key.

A reading is confident only if it accounts for all the ink in and round its row. Each piece of ink must be
part of a character that was read, or of a tick, and any other piece sends the row to a person.
"""

import re
from dataclasses import dataclass, replace
from statistics import median
from typing import Literal

import numpy as np
from scipy import ndimage

from quizgen.language import Language
from quizgen.scanning import shapes
from quizgen.scanning.doubts import CORRECTED, EMPTY, FAINT, MISPLACED, THOUSANDS, UNSURE, WRITTEN
from quizgen.scanning.flattening import FAINTEST, FlatPage, cut
from quizgen.scanning.handwriting import CELL, WINDOW
from quizgen.scanning.handwriting.network import BLANK, CLASSES, Pixels, read_cells
from quizgen.scanning.handwriting.numbers import spell
from quizgen.scanning.sheet_layout import NUMBER_ROW, PITCH, RIGHT, Box, Field
from quizgen.scanning.writing import EIGHT, SHOWS_THROUGH, Piece, Writing, band, find_writing

SURE = 0.8
"""The least chance at which a reading is confident. ``training/README.md`` says how it was chosen."""
PALEST = 0.3
"""The least darkness of a stroke that is taken as meant, where print is 1. What is rubbed out is paler."""

Sign = Literal["written", "absent", "pale", "lost", "outside"]
"""What a page shows as a whole: some answer, a tick for absence, pale ink, lost rows, or ink in no box."""

_STROKE = 12
"""Pixels of ink in one piece: more than dust, and less than any character."""
_PALER = 0.62
"""A stroke with less than this share of the others' darkness was made at another time."""
_SURE_OF_DIGIT = 0.9
_MAY_BE_THOUSANDS = re.compile(r"-?[1-9][0-9]{0,2}\.[0-9]{3}(e.*)?")


@dataclass(frozen=True, slots=True)
class Reading:
    field: Field
    box: Box
    """The part of the page to show a person."""
    text: str = ""
    doubt: str = ""
    mark: tuple[float, float] | None = None
    """The length and width of its decimal point or comma."""


@dataclass(frozen=True, slots=True)
class PageReading:
    readings: list[Reading]
    signs: tuple[Sign, ...] = ()
    number: str = ""
    """The likeliest reading of the candidate's number, with ``?`` for what is no digit."""
    sure_of: str = ""
    """The same, with ``?`` too for each digit that is in doubt."""
    darkness: float = 0
    """Of the pen, where print is 1."""


def read_page(flat: FlatPage, page: int, language: Language) -> PageReading:
    return _Reader(flat, page, find_writing(flat, page, language)).read(language.comma)


class _Reader:
    def __init__(self, flat: FlatPage, page: int, writing: Writing) -> None:
        self._flat, self._layout, self._page, self._writing = flat, flat.layout, page, writing
        self._fields = flat.layout.on(page)
        self._found = set() if writing.rows_slipped else set(flat.shifts)
        self._rows = flat.layout.anchored_rows(page)
        placed = [field for field in self._fields if field.aligned and self._found.issuperset(field.lines)]
        self._boxes = {field: self._boxes_of(field) for field in placed}
        self._number = flat.layout.number() if self._asks_number() and NUMBER_ROW in self._found else []
        every = [*self._number, *(box for boxes in self._boxes.values() for box in boxes)]
        self._ink, self._loose = _shared_out(writing.pieces, every)
        peaks = [piece.peak for pieces in self._ink.values() for piece in pieces if piece.area >= 3 * _STROKE]
        self._darkness = median(peaks) if peaks else 0
        numbers = (boxes for field, boxes in self._boxes.items() if field.kind == "number")
        self._chances = self._classify([*self._number, *(cell for cells in numbers for cell in cells)])

    def _asks_number(self) -> bool:
        return self._layout.asks_number and self._page == 1

    def _boxes_of(self, field: Field) -> list[Box]:
        layout = self._layout
        if field.kind != "number":
            return [box for box, _ in layout.ticks(field)]
        return [*filter(None, [layout.sign(field)]), *layout.comb(field), *layout.power(field)]

    def read(self, uses_comma: bool) -> PageReading:
        readings = _with_marks_checked([self._reading(field) for field in self._fields], uses_comma)
        number, sure_of = self._candidate_number()
        return PageReading(readings, self._signs(readings, number), number, sure_of, self._darkness)

    def _reading(self, field: Field) -> Reading:
        flat, layout = self._flat, self._layout
        # If few rows are where they should be, a person needs the whole page to find any of them.
        lost, whole = 2 * len(self._found) < len(self._rows), Box(0, 0, *layout.size)
        left = layout.measures.label[0] - 4
        box = Box(left, layout.middle(field.row), RIGHT + 26, layout.middle(field.lines[-1]))
        box = box.grown(0, PITCH // 2 + 6)
        if not field.aligned:
            # A few rows at the top of a page do not place the boxes below them.
            if lost or not flat.pinned:
                return Reading(field, whole, doubt=WRITTEN)
            return Reading(field, box.grown(0, 8), doubt=WRITTEN if self._has_prose(field) else EMPTY)
        if field not in self._boxes:
            return Reading(field, whole if lost else box.grown(0, PITCH), doubt=MISPLACED)
        downs = np.concatenate([flat.shifts[row][:, 1] for row in field.lines])
        box = box._replace(top=box.top + int(downs.min()), bottom=box.bottom + int(downs.max()))
        reading = self._spelt(field, box) if field.kind == "number" else self._ticked(field, box)
        if strays := self._strays(field):
            # The crop takes in the other ink, as far as the middle of the next row.
            top, bottom = min(stray.top for stray in strays) - 6, max(stray.bottom for stray in strays) + 6
            wide = box.grown(0, PITCH // 2)
            box = box._replace(
                top=max(wide.top, min(box.top, top)), bottom=min(wide.bottom, max(box.bottom, bottom))
            )
            return replace(reading, box=box, doubt=CORRECTED)
        if self._is_faint(field):
            return replace(reading, doubt=FAINT)
        return replace(reading, doubt=reading.doubt or ("" if reading.text else EMPTY))

    def _has_prose(self, field: Field) -> bool:
        return _is_inked(self._flat, self._layout.space(field).grown(-10, -10))

    def _classify(self, cells: list[Box]) -> dict[Box, Pixels]:
        """Return the chances for each cell. Clean paper is not worth the network's time."""
        blank = np.eye(len(CLASSES), dtype=np.float32)[CLASSES.index(BLANK)]
        chances, writing = dict.fromkeys(cells, blank), self._writing
        used = [cell for cell in cells if self._has_trace(cell.grown(-3, -3))]
        if used:
            margins = (WINDOW[0] - CELL[0]) // 2, (WINDOW[1] - CELL[1]) // 2
            windows = np.stack([cut(writing.ink, cell.grown(*margins)) for cell in used])
            chances |= zip(used, read_cells(windows), strict=True)
        return chances

    def _has_trace(self, box: Box) -> bool:
        is_pen = cut(self._writing.pen, box) > self._flat.faintest - FAINTEST / 2
        return bool((cut(self._writing.ink, box)[is_pen] > SHOWS_THROUGH).any())

    def _spelt(self, field: Field, box: Box) -> Reading:
        cells = self._boxes[field]
        chances = np.array([self._chances[cell] for cell in cells])
        digits = spell(chances[:-3], sign_apart=self._layout.format > 1)
        power = spell(chances[-3:], whole=True)
        text = f"{digits.text or 1}e{power.text}" if power.text else digits.text
        sure = digits.chance * power.chance >= SURE and bool(digits.text or not power.text)
        if not sure:
            return Reading(field, box, text, UNSURE)
        parts = (cells[:-3], digits.cells), (cells[-3:], power.cells)
        if not all(self._accounts_for(*part) for part in parts):
            return Reading(field, box, text, CORRECTED)
        mark = self._character(cells[digits.cells.index(".")]) if "." in digits.cells else None
        return Reading(field, box, text, mark=None if mark is None else shapes.length_and_width(mark))

    def _character(self, cell: Box) -> Pixels:
        """Return the ink of a cell's character, with what it has over the lines."""
        return self._writing.of(self._ink[cell], cell.grown(2 * CELL[0], 12))

    def _accounts_for(self, cells: list[Box], characters: str) -> bool:
        """Say whether these characters, one to a cell, are all the ink that the cells hold."""
        written = [place for place, character in enumerate(characters) if character != BLANK]
        digits = [place for place in written if characters[place].isdigit()]
        for place, (cell, character) in enumerate(zip(cells, characters, strict=True)):
            if character == BLANK:
                if not self._is_clean(cell, is_before_digits=digits[:1] == [place + 1]):
                    return False
            elif character.isdigit():
                ink = self._character(cell)
                if shapes.has_mark_beside(ink) or (place == written[0] and shapes.has_minus_attached(ink)):
                    return False
        if "." in characters or not digits:
            return True
        return not any(
            self._has_dot_before(cells[place])
            or (place > digits[0] and self._has_ink_low_before(cells[place]))
            for place in digits
        )

    def _has_dot_before(self, cell: Box) -> bool:
        """Say whether there is a dot by a cell's left side, even a tiny one on the line."""
        strip = Box(cell.left - 11, cell.top + 3, cell.left + 11, cell.bottom - 3)
        darkest = float(cut(self._writing.pen, cell).max())
        return shapes.has_dot(cut(self._writing.smooth, strip), darkest, self._flat.faintest)

    def _is_clean(self, cell: Box, *, is_before_digits: bool) -> bool:
        """Say whether a cell has nothing but dust. Just before the digits, a speck may be a point."""
        if any(one.area >= _STROKE or (is_before_digits and self._is_pen(one)) for one in self._ink[cell]):
            return False
        # A neighbour may lean over the cell's side, but only a stroke through the answer reaches its middle.
        middle = cell.grown(-9, 0)._replace(top=cell.top + 8)
        return _largest(cut(self._writing.pen, middle) > max(0.2, self._flat.faintest)) < _STROKE

    def _has_ink_low_before(self, cell: Box) -> bool:
        """Say whether ink lies low on a cell's left side, as a point that touches a digit would."""
        low = Box(cell.left - 1, cell.bottom - 13, cell.left + 1, cell.bottom + 3)
        both = cell.grown(0, 3)._replace(left=cell.left - CELL[0])
        return bool(cut(self._writing.pen, low).max() > 0.45 * cut(self._writing.pen, both).max())

    def _is_pen(self, piece: Piece) -> bool:
        return piece.peak > 0.5 * self._darkness

    def _ticked(self, field: Field, box: Box) -> Reading:
        """Read which of a field's options are ticked.

        Any plain mark is a tick, however thick. One that is blacked or scribbled out may be cancelled.
        """
        ticked, sure = [], True
        for option, place in zip(field.options, self._boxes[field], strict=True):
            amount = _largest(cut(self._writing.pen, place.grown(-4, -4)) > self._flat.faintest)
            if amount >= _STROKE:
                ticked.append(option)
                mark = self._writing.of(self._ink[place], place.grown(14, 12))
                sure &= amount >= 2 * _STROKE and bool(mark.any()) and not shapes.is_scribbled(mark)
            else:
                sure &= amount < _STROKE // 2 and all(piece.area < _STROKE for piece in self._ink[place])
        sure &= field.kind == "tick any" or len(ticked) <= 1
        return Reading(field, box, ", ".join(ticked), "" if sure else UNSURE)

    def _strays(self, field: Field) -> list[Box]:
        """Return the places of the ink in and round a field's rows that is in none of its boxes."""
        layout, boxes = self._layout, self._boxes[field]
        first, last = band(layout, field.row), band(layout, field.lines[-1])
        whole = Box(layout.measures.label[0], first.top, RIGHT + 30, last.bottom)
        # A point or a minus is small, and matters only beside the digits.
        close = boxes[0].grown(30, 0)._replace(right=boxes[-1].right)
        strays = [box for box in self._writing.altered if whole.contains(box)]
        for piece in self._loose:
            # A correction belongs to its own row, though a tail of it reaches the next.
            is_correction = piece.x > layout.correction(0).left
            is_here = whole.holds(piece.x, piece.y) if is_correction else whole.grown(0, 3).meets(piece.box)
            is_small_mark = close.holds(piece.x, piece.y) and self._is_pen(piece)
            if is_here and (piece.area >= _STROKE or is_small_mark):
                strays.append(piece.box)
        # A ring, a stroke through the answer or a feeder's streak runs beyond the boxes.
        for box in boxes:
            limit = box.grown(26, 30) if field.kind != "number" else self._group(field, box).grown(10, 16)
            strays += [piece.box for piece in self._ink[box] if not limit.contains(piece.box)]
        others = (piece for box, pieces in self._ink.items() if box not in boxes for piece in pieces)
        inner = Box(boxes[0].left, first.top + 16, boxes[-1].right, last.bottom - 16)
        return strays + [piece.box for piece in others if piece.box.meets(inner)]

    def _group(self, field: Field, cell: Box) -> Box:
        """Return the comb, with its sign, or the power of ten: whichever the cell is in."""
        cells = self._boxes[field]
        group = cells[-3:] if cell in cells[-3:] else cells[:-3]
        return group[0]._replace(right=group[-1].right)

    def _is_faint(self, field: Field) -> bool:
        """Say whether a digit or a tick is pale in itself, or beside the other writing on the page."""
        if field.kind == "number":
            boxes = [cell for cell in self._boxes[field] if CLASSES[self._chances[cell].argmax()].isdigit()]
        else:
            boxes = [
                box for box in self._boxes[field] if sum(piece.area for piece in self._ink[box]) >= _STROKE
            ]
        peaks = [self._darkness_in(box) for box in boxes]
        return bool(peaks) and min(peaks) < max(PALEST, _PALER * self._darkness, _PALER * max(peaks))

    def _darkness_in(self, box: Box) -> float:
        inside = box.grown(-2, 0)
        stroke = np.sort(cut(self._writing.ink, inside)[cut(self._writing.pen, inside) > self._flat.faintest])
        return float(stroke[len(stroke) * 9 // 10]) if len(stroke) >= _STROKE else 0

    def _candidate_number(self) -> tuple[str, str]:
        if self._asks_number() and not self._number:
            return "?", "?"
        likeliest = sure_of = ""
        for cell in self._number:
            chances, area = self._chances[cell], sum(piece.area for piece in self._ink[cell])
            character = CLASSES[int(chances.argmax())]
            if not character.isdigit():
                character = BLANK if area < _STROKE else "?"
            likeliest += character
            sure_of += character if character == BLANK or chances.max() >= _SURE_OF_DIGIT else "?"
        # A number that was struck out, and written again close by, is a person's to read.
        near = band(self._layout, NUMBER_ROW).grown(0, 20)
        if self._number and any(piece.area >= 3 * _STROKE and near.meets(piece.box) for piece in self._loose):
            return likeliest.strip() or "?", "?" * max(1, len(likeliest.strip()))
        return likeliest.strip(), sure_of.strip()

    def _signs(self, readings: list[Reading], number: str) -> tuple[Sign, ...]:
        flat, layout = self._flat, self._layout
        inked = [one for one in readings if one.field.aligned and one.doubt not in (EMPTY, MISPLACED)]
        pale = [one for one in inked if one.doubt == FAINT or self._is_broken(one.field)]
        has_prose = any(
            self._has_prose(field) for field in self._fields if not (field.aligned or field.has_figure)
        )
        box = layout.absent() if self._page == 1 and flat.pinned else None
        last = max((band(layout, field.lines[-1]).bottom for field in self._fields), default=0)
        below = [piece for piece in self._loose if piece.y > last and _is_like_writing(piece)]
        is_lost = len(self._found) < len(self._rows)
        shown: dict[Sign, bool] = {
            "written": bool(inked or has_prose or number),
            "absent": bool(box and _largest(cut(flat.smooth, box.grown(-6, -6)) > PALEST) >= 2 * _STROKE),
            "pale": len(pale) >= 2 and 2 * len(pale) > len(inked),
            "lost": is_lost,
            "outside": len(below) >= 2 and not is_lost,
        }
        return tuple(sign for sign, is_shown in shown.items() if is_shown)

    def _is_broken(self, field: Field) -> bool:
        """Say whether a number is mere fragments, as pale ink is in a black-and-white scan."""
        pieces = [piece for box in self._boxes[field] for piece in self._ink[box]]
        return bool(pieces) and all(piece.box.bottom - piece.box.top < 12 for piece in pieces)


def _shared_out(pieces: list[Piece], boxes: list[Box]) -> tuple[dict[Box, list[Piece]], list[Piece]]:
    """Return the pieces that each box holds, by their centres, and those that are in no box."""
    held: dict[Box, list[Piece]] = {box: [] for box in boxes}
    edges = np.array([box.grown(0, 3) for box in boxes]).reshape(-1, 4).T
    loose: list[Piece] = []
    for piece in pieces:
        holds = (edges[0] <= piece.x) & (piece.x < edges[2]) & (edges[1] <= piece.y) & (piece.y < edges[3])
        (held[boxes[int(holds.argmax())]] if holds.any() else loose).append(piece)
    return held, loose


def _with_marks_checked(readings: list[Reading], uses_comma: bool) -> list[Reading]:
    """Doubt a number such as 9,260 unless its mark is plainly the paper's own, or the writer's usual one."""
    marks = {one: one.mark for one in readings if one.mark and not one.doubt}
    plain = [mark for one, mark in marks.items() if not _MAY_BE_THOUSANDS.fullmatch(one.text)]

    def is_decimal(length: float, width: float) -> bool:
        is_comma, is_point = length > 2 * width, length < 1.35 * width
        if is_comma if uses_comma else is_point:
            return True
        if len(plain) < 2:
            return False
        usual_length, usual_shape = median(one[0] for one in plain), median(one[0] / one[1] for one in plain)
        return 0.7 < length / usual_length < 1.35 and 0.7 < length / width / usual_shape < 1.3

    doubtful = {
        one for one, mark in marks.items() if _MAY_BE_THOUSANDS.fullmatch(one.text) and not is_decimal(*mark)
    }
    return [replace(one, doubt=THOUSANDS) if one in doubtful else one for one in readings]


def _is_like_writing(piece: Piece) -> bool:
    """Leave out dust, a punched hole and the shadow of a fold."""
    width, height = piece.box.right - piece.box.left, piece.box.bottom - piece.box.top
    is_solid = min(width, height) > 12 and piece.area > 0.7 * width * height
    return (
        10 <= height <= 70
        and width <= 300
        and piece.area >= 2 * _STROKE
        and piece.peak > PALEST
        and not is_solid
    )


def _is_inked(flat: FlatPage, box: Box) -> bool:
    return _largest(cut(flat.smooth, box) > flat.faintest) >= _STROKE


def _largest(dark: np.ndarray) -> int:
    """The area of the largest piece of ink."""
    if not dark.any():
        return 0
    pieces, _ = ndimage.label(dark, EIGHT)
    return int(np.bincount(pieces[dark]).max())
