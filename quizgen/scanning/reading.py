"""What is written in each field of a flat page. Nothing here knows the key."""

from dataclasses import dataclass

import numpy as np
from scipy import ndimage

from quizgen.scanning.doubts import CORRECTED, EMPTY, MISPLACED, UNSURE, WRITTEN
from quizgen.scanning.flattening import FlatPage, cut
from quizgen.scanning.handwriting import CELL, WINDOW
from quizgen.scanning.handwriting.network import BLANK, CLASSES, Pixels, classify
from quizgen.scanning.handwriting.numbers import spell
from quizgen.scanning.sheet_layout import COMB, LABEL, PITCH, RIGHT, Box, Field, middle

SURE = 0.8
"""The least chance at which a reading is confident. ``training/README.md`` says how it was chosen."""

_STROKE = 12
"""Pixels of ink in one piece: more than dust, and less than any character."""


@dataclass(frozen=True, slots=True)
class Reading:
    field: Field
    box: Box
    """The part of the page to show a person."""
    text: str = ""
    doubt: str = ""


def read_page(flat: FlatPage, page: int) -> list[Reading]:
    fields = flat.layout.on(page)
    numbers = [field for field in fields if field.kind == "number"]
    chances = dict(zip(numbers, _classify(flat, numbers), strict=True))
    # If few rows are where they should be, a person needs the whole page to find any of them.
    lost = 2 * len(flat.shifts) < sum(field.rows for field in fields if field.aligned)
    # A few rows at the top of a page do not place the boxes below them.
    loose = lost or not flat.pinned
    whole = Box(0, 0, *flat.layout.size)
    readings = []
    for field in fields:
        box = Box(LABEL - 4, middle(field.row), RIGHT + 26, middle(field.lines[-1])).grown(0, PITCH // 2 + 6)
        if not field.aligned:
            inked = loose or _inked(flat, flat.layout.space(field).grown(-10, -10))
            readings.append(
                Reading(field, whole if loose else box.grown(0, 8), doubt=WRITTEN if inked else EMPTY)
            )
        elif any(row not in flat.shifts for row in field.lines):
            readings.append(Reading(field, whole if lost else box.grown(0, PITCH), doubt=MISPLACED))
        else:
            text, sure = _number(chances[field]) if field.kind == "number" else _ticked(flat, field)
            doubt = CORRECTED if _strays(flat, field) else UNSURE if not sure else "" if text else EMPTY
            downs = np.concatenate([flat.shifts[row][:, 1] for row in field.lines])
            box = box._replace(top=box.top + int(downs.min()), bottom=box.bottom + int(downs.max()))
            readings.append(Reading(field, box, text, doubt))
    return readings


def _classify(flat: FlatPage, fields: list[Field]) -> list[Pixels]:
    """The chances for each cell of each field. Clean paper is not worth the network's time."""
    if not fields:
        return []
    layout = flat.layout
    cells = [
        flat.moved(cell, field.row) for field in fields for cell in layout.comb(field) + layout.power(field)
    ]
    chances = np.zeros((len(cells), len(CLASSES)), np.float32)
    chances[:, CLASSES.index(BLANK)] = 1
    used = [
        n for n, cell in enumerate(cells) if cut(flat.smooth, cell.grown(-3, -3)).max() > flat.faintest / 2
    ]
    if used:
        margins = (WINDOW[0] - CELL[0]) // 2, (WINDOW[1] - CELL[1]) // 2
        chances[used] = classify(np.stack([cut(flat.ink, cells[n].grown(*margins)) for n in used]))
    return np.split(chances, len(fields))


def _number(chances: Pixels) -> tuple[str, bool]:
    digits, power = spell(chances[:-3]), spell(chances[-3:], whole=True)
    sure = digits.chance * power.chance >= SURE
    if not power.text:
        return digits.text, sure
    return f"{digits.text or 1}e{power.text}", sure and bool(digits.text)


def _ticked(flat: FlatPage, field: Field) -> tuple[str, bool]:
    """Any clear mark is a tick, however thick. A box that is blacked out may have been cancelled."""
    ticked, sure = [], True
    for option, (box, _) in zip(field.options, flat.layout.ticks(field), strict=True):
        inside = cut(
            flat.smooth,
            flat.moved(box, field.row + (box.top - middle(field.row) + PITCH // 2) // PITCH).grown(-5, -5),
        )
        amount = _largest(inside > flat.faintest)
        if amount >= _STROKE:
            ticked.append(option)
        filled = amount and float((inside > inside.max() / 2).mean()) > 0.85
        sure &= not (filled or _STROKE // 2 <= amount < 2 * _STROKE)
    return ", ".join(ticked), sure and (field.kind == "tick any" or len(ticked) <= 1)


def _strays(flat: FlatPage, field: Field) -> bool:
    """Whether there is ink in the correction box, after the unit, or in the gaps above and below."""
    layout = flat.layout
    for row in field.lines:
        correction = layout.correction(row)
        beside = correction._replace(left=layout.unit(field).right, right=correction.left)
        for box in (correction, beside):
            if box.right - box.left > 20 and _inked(flat, flat.moved(box.grown(-5, -5), row)):
                return True
        # Tails and commas cross a gap; a ring round the answer, or a number above it, runs along it.
        above, below = (_gap(flat, row, down) for down in (-PITCH // 2, PITCH // 2))
        if any((gap > max(0.3, flat.faintest)).sum() > 45 for gap in (above, below)):
            return True
        # No character crosses both. A streak or a fold does, and looks like a 1.
        if (np.minimum(above, ndimage.maximum_filter(below, 3)) > max(0.2, flat.faintest)).any():
            return True
    return False


def _gap(flat: FlatPage, row: int, down: int) -> Pixels:
    """A line of pixels along the row's cells, ``down`` from their middle."""
    y = middle(row) + down
    lefts = range(COMB, flat.layout.anchors()[1] - 50, 50)
    return np.concatenate([cut(flat.smooth, flat.moved(Box(x, y, x + 50, y + 1), row))[0] for x in lefts])


def _inked(flat: FlatPage, box: Box) -> bool:
    return _largest(cut(flat.smooth, box) > flat.faintest) >= _STROKE


def _largest(dark: np.ndarray) -> int:
    """The area of the largest piece of ink."""
    if not dark.any():
        return 0
    pieces, _ = ndimage.label(dark, np.ones((3, 3)))
    return int(np.bincount(pieces[dark]).max())
