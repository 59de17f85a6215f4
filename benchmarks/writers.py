"""Real people's characters, as hands that can fill in a simulated sheet."""

import hashlib
from collections import defaultdict
from pathlib import Path

import numpy as np
from PIL import Image

from quizgen.scanning.sheet_layout import POINTS, Field, Layout
from quizgen.scanning.simulation import Hand, Page
from training.sources import mnist

_ENOUGH = 30
"""Characters. A writer who gave fewer lends them to others, but writes no script."""


def crohme_hands(path: Path, half: int, count: int, random: np.random.Generator) -> list[Hand]:
    """A hand for each script, from half 0 or half 1 of the writers.

    A character that a writer never wrote comes from another writer.
    """
    with np.load(path) as data:
        strokes = np.split(data["points"] / 256, np.cumsum(data["stroke_len"])[:-1])
        ends = np.cumsum(data["n_strokes"])
        rows = list(
            zip(data["writer"].tolist(), data["label"].tolist(), data["n_strokes"], ends, strict=True)
        )
    writers, everyone = defaultdict(lambda: defaultdict(list)), defaultdict(list)
    for writer, label, number, end in rows:
        if hashlib.sha256(writer.encode()).digest()[0] % 2 == half:
            placed = _placed(label, strokes[end - number : end])
            writers[writer][label].append(placed)
            everyone[label].append(placed)
    chosen = [own for own in writers.values() if sum(map(len, own.values())) >= _ENOUGH]
    print(f"{len(chosen)} writers, who borrow from {len(writers)}.")

    def hand(own) -> Hand:
        def write(character):
            samples = own.get(character) or everyone[character]
            return samples[random.integers(len(samples))]

        return write

    return [hand(chosen[number % len(chosen)]) for number in range(count)]


def _placed(label, strokes):
    """In the middle of a cell, or on its line, and shrunk if it would overrun the cell."""
    points = np.concatenate(strokes)
    low, high = points.min(0), points.max(0)
    on_line = label in ".,"
    scale = min(1, (0.6 if on_line else 1.2) / max(high[1] - low[1], 1e-6))
    return [(stroke - (low + high) / 2) * scale + (0, 0.45 * on_line) for stroke in strokes]


def mnist_digits(folder: Path) -> dict[str, np.ndarray]:
    """MNIST's test set, whose writers are not those of its training set."""
    return mnist(folder, "t10k")


def paste_number(page: Page, layout: Layout, field: Field, text: str, digits, random) -> None:
    """Digits are pictures, 4 to 6 mm high. MNIST has no point or minus, so the made-up hand draws those."""
    scale, side = POINTS * 200 / 72, round(random.uniform(4, 6) * 200 / 25.4 * 28 / 20)
    number, _, power = text.partition("e")
    for characters, cells in ((number, layout.comb(field)), (power, layout.power(field))):
        for character, cell in zip(characters, cells, strict=False):
            if character not in digits:
                page.write(character, [cell])
                continue
            ink = Image.fromarray(digits[character][random.integers(len(digits[character]))])
            centre = np.array([cell.left + cell.right, cell.top + cell.bottom]) / 2 + random.normal(0, 1.4, 2)
            corner = (centre * scale - side / 2).round().astype(int).tolist()
            page.picture.paste(40, tuple(corner), ink.resize((side, side), Image.Resampling.BILINEAR))
