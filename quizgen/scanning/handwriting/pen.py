"""Made-up handwriting: the forms, drawn a little differently each time. For training and for the demo."""

from functools import cache
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from quizgen.scanning.handwriting.forms import FORMS, MARKS

Stroke = NDArray[np.float64]
"""Points (x, y) along one stroke."""

_STEPS = np.linspace(0, 1, 6)[:, None] ** np.arange(4)
_CATMULL_ROM = _STEPS @ np.array([[0, 2, 0, 0], [-1, 0, 1, 0], [2, -5, 4, -1], [-1, 3, -3, 1]]) / 2


@cache
def _parsed(stroke: str) -> tuple[Stroke, Stroke]:
    """A stroke's points, and the matrix that turns them into a smooth path."""
    words = stroke.split()
    points = np.array([word.rstrip("!").split(",") for word in words], float) / 100
    corners = [0, *(place for place, word in enumerate(words) if word.endswith("!")), len(words) - 1]
    each = np.eye(len(words))
    pieces = [
        _CATMULL_ROM @ each[np.clip(np.arange(place - 1, place + 3), first, last)]
        for first, last in pairwise(corners)
        for place in range(first, last)
    ]
    return points, np.concatenate(pieces)


def trace(form: str, random: np.random.Generator, shake: float = 0.03) -> list[Stroke]:
    parts = map(_parsed, form.split(";"))
    return [smooth @ (points + random.normal(0, shake, points.shape)) for points, smooth in parts]


def distort(strokes: list[Stroke], random: np.random.Generator, amount: float = 1) -> list[Stroke]:
    """Slant, turn, widen and bend a character. It comes back centred on the origin, and one unit high."""
    slant, turn, width, *bend = random.normal(0, amount, 8)
    bent = []
    for stroke in _centred(strokes):
        x, y = stroke.T
        x, y = (
            x * (1 + 0.25 * bend[0] * y) + 0.13 * bend[1] * y * y + 0.02 * bend[2] * np.sin(7 * y),
            y + 0.2 * bend[3] * y * y + 0.15 * bend[4] * x * y,
        )
        x = x * np.exp(0.2 * width) - (0.06 + 0.16 * slant) * y
        bent.append(np.column_stack([x - 0.07 * turn * y, y + 0.09 * turn * x]))
    return _centred(bent)


def _centred(strokes: list[Stroke]) -> list[Stroke]:
    points = np.concatenate(strokes)
    low, high = points.min(0), points.max(0)
    height = max(high[1] - low[1], (high[0] - low[0]) / 2, 1e-6)
    return [(stroke - (low + high) / 2) / height for stroke in strokes]


def write(character: str, random: np.random.Generator, amount: float = 1) -> list[Stroke]:
    """A character in digit heights, about the middle of its cell."""
    forms = FORMS.get(character) or MARKS[character]
    strokes = trace(forms[random.integers(len(forms))], random, 0.03 * amount)
    if character == "-":
        return [(stroke - 0.5) * random.uniform(0.35, 0.9) for stroke in strokes]
    strokes = distort(strokes, random, amount)
    if character in FORMS:
        return [stroke * (0.7 if character == "+" else 1) for stroke in strokes]
    size = random.uniform(0.25, 0.6) if character == "," else random.uniform(0.04, 0.16)
    return [stroke * size + (0, 0.45) for stroke in strokes]
