"""Real people's characters, as hands that can fill in a simulated sheet."""

import hashlib
import json
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path

import numpy as np
from PIL import Image

from quizgen.scanning.sheet_layout import POINTS, Field, Layout
from quizgen.scanning.simulation import Hand, Page
from training.sources import mnist

_SEMEION_DIGITS = 1593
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


def scanned_digits(path: Path) -> dict[str, Sequence[np.ndarray]] | None:
    """Pictures of each digit from Semeion's file, or ORAND-CAR's or MNIST's folder. CROHME has none."""
    if path.suffix == ".npz":
        return None
    if path.is_file():
        return _semeion(path)
    # MNIST's test set has other writers than its training set.
    return _orand(path) if (path / "annotations").is_dir() else mnist(path, "t10k")


def _semeion(path: Path) -> dict[str, list[np.ndarray]]:
    """Each is 256 pixels and then a label of ten places. The set stretches every digit to a square."""
    digits, bits = (
        defaultdict(list),
        "".join(str(int(float(word))) if "." in word else word for word in path.read_text().split()),
    )
    for row in np.array(list(bits), np.uint8).reshape(_SEMEION_DIGITS, -1):
        digits[str(row[256:266].argmax())].append(
            _framed(Image.fromarray(255 * row[:256].reshape(16, 16)), 0.7)
        )
    return digits


def _orand(folder: Path) -> dict[str, list[np.ndarray]]:
    """Digits cut from cheques by their boxes, with whatever of their neighbours those hold."""
    digits, labelled = (
        defaultdict(list),
        json.loads((folder / "annotations/instances_train2017.json").read_text()),
    )
    names = {category["id"]: category["name"] for category in labelled["categories"]}
    files = {image["id"]: folder / "images/train2017" / image["file_name"] for image in labelled["images"]}
    for box in labelled["annotations"]:
        left, top, width, height = box["bbox"]
        with Image.open(files[box["image_id"]]) as cheque:
            grey = np.asarray(cheque.convert("L").crop((left, top, left + width, top + height)), np.float32)
        pen, paper = np.percentile(grey, (3, 60))
        ink = (((paper - grey) / max(paper - pen, 1) - 0.2) / 0.7).clip(0, 1)
        digits[names[box["category_id"]]].append(
            _framed(Image.fromarray((255 * ink).astype(np.uint8)), width / height)
        )
    return digits


def _framed(digit: Image.Image, shape: float) -> np.ndarray:
    """As MNIST has them, at twice the size: 40 pixels high in a square of 56."""
    width, square = max(1, round(40 * min(shape, 1))), Image.new("L", (56, 56))
    square.paste(digit.resize((width, 40), Image.Resampling.BILINEAR), (28 - width // 2, 8))
    return np.asarray(square)


def paste_number(page: Page, layout: Layout, field: Field, text: str, digits, random) -> None:
    """Digits are 4 to 6 mm high. These sets have no point or minus, so a made-up hand draws those."""
    scale, side = POINTS * 200 / 72, round(random.uniform(4, 6) * 200 / 25.4 * 28 / 20)
    number, _, power = text.partition("e")
    if number.startswith("-"):
        page.write("-", [layout.sign(field)])
        number = number[1:]
    for characters, cells in ((number, layout.comb(field)), (power, layout.power(field))):
        for character, cell in zip(characters, cells, strict=False):
            if character not in digits:
                page.write(character, [cell])
                continue
            ink = Image.fromarray(digits[character][random.integers(len(digits[character]))])
            centre = np.array([cell.left + cell.right, cell.top + cell.bottom]) / 2 + random.normal(0, 1.4, 2)
            corner = (centre * scale - side / 2).round().astype(int).tolist()
            page.picture.paste(40, tuple(corner), ink.resize((side, side), Image.Resampling.BILINEAR))
