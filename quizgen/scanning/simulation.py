"""Made-up scripts: answer sheets filled in by a simulated pen and spoilt by a simulated scanner."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from decimal import Decimal
from io import BytesIO
from pathlib import Path

import numpy as np
import pypdfium2 as pdfium
from PIL import Image, ImageDraw, ImageFilter

from quizgen.files.atomic import replacing
from quizgen.scanning.handwriting import PER_MM, pen
from quizgen.scanning.handwriting.pen import Stroke
from quizgen.scanning.sheet_layout import Box, Field, Layout

Hand = Callable[[str], list[Stroke]]
"""Gives the strokes of a character, in digit heights about the middle of its cell."""

_SCALE = 200 / 25.4 / PER_MM
"""From a sheet's units to pixels at 200 dpi."""
_TICK = "-40,0 -12,34! 46,-44"


class Page:
    """One side of a sheet, to be written on."""

    def __init__(
        self, picture: Image.Image, random: np.random.Generator, hand: Hand | None = None, scale: float = 1
    ) -> None:
        self.picture = picture
        self._scale = scale * _SCALE
        self._random = random
        self._hand = hand or (lambda character: pen.write(character, random, 0.8))
        self._height = random.uniform(4, 6) * PER_MM
        self.nib, self.shade = int(random.integers(2, 5)), int(random.integers(0, 100))

    def draw(self, strokes: Sequence[Stroke], box: Box) -> None:
        """Strokes about the middle of ``box``, and never quite in the same place."""
        centre = np.array([box.left + box.right, box.top + box.bottom]) / 2 + self._random.normal(0, 1.4, 2)
        wide = float(np.ptp(np.concatenate(strokes)[:, 0])) * self._height
        size = self._height * np.array([min(1, 0.95 * (box.right - box.left) / max(wide, 1)), 1])
        for stroke in strokes:
            self.stroke(stroke * size + centre)

    def stroke(self, path: Stroke) -> None:
        """Draw through points that are given in the sheet's own units."""
        canvas, radius, points = ImageDraw.Draw(self.picture), self.nib / 2, path * self._scale
        canvas.line(points.ravel().tolist(), self.shade, self.nib, "curve")
        for x, y in points[[0, -1]]:
            canvas.ellipse((x - radius, y - radius, x + radius - 1, y + radius - 1), self.shade)

    def write(self, text: str, cells: Sequence[Box]) -> None:
        for character, cell in zip(text, cells, strict=False):
            if character != " ":
                self.draw(self._hand(character), cell)

    def answer(self, layout: Layout, field: Field, typed: str) -> None:
        if field.kind == "number":
            digits, _, power = as_written(typed, layout.cells).partition("e")
            if (sign := layout.sign(field)) and digits.startswith("-"):
                self.write("-", [sign])
                digits = digits[1:]
            self.write(digits, layout.comb(field))
            self.write(power, layout.power(field))
        elif field.aligned:
            for option, (box, _) in zip(field.options, layout.ticks(field), strict=True):
                if option in (typed, *typed.split(", ")):
                    self.tick(box)
        else:
            self._scribble(layout.space(field))

    def tick(self, box: Box) -> None:
        self.draw(pen.trace(_TICK, self._random), box)

    def correct(self, layout: Layout, field: Field, typed: str) -> None:
        """Strike out a comb, and write another number in the place for a correction."""
        comb, place = layout.comb(field), layout.correction(field.row)
        self.draw([np.array([(-4, 0.1), (4, -0.1)])], comb[0]._replace(right=comb[3].right))
        lefts = range(place.left + 8, place.right - 26, 26)
        self.write(typed, [place._replace(left=left, right=left + 26) for left in lefts])

    def _scribble(self, space: Box) -> None:
        """Loops that stand for lines of prose."""
        for top in range(space.top, space.bottom - 37, 50)[:4]:
            left = space.left + 20
            while (right := left + int(self._random.integers(40, 130))) < space.right - 20:
                along = np.linspace(-0.5, 0.5, right - left) * (right - left) / self._height
                loops = 0.2 + 0.09 * np.sin(along * self._random.uniform(3, 6))
                path = np.column_stack([along + 0.13 * np.cos(15 * along), loops * np.sin(15 * along)])
                self.draw([path], Box(left, top, right, top + 40))
                left = right + 16


def as_written(typed: str, cells: int) -> str:
    """A number in full where that fits, and otherwise with a power of ten.

    >>> as_written("1.5e+03", 8), as_written("-0.0000125", 8), as_written("0,5", 8)
    ('1500', '-1.25e-5', '0,5')
    """
    number = Decimal(typed.replace(",", "."))
    text = f"{number:f}" if len(f"{number:f}") <= cells else f"{number.normalize():e}".replace("+", "")
    return text.replace(".", ",") if "," in typed else text


def filled(
    sheet: Path,
    layout: Layout,
    answers: Mapping[str, str],
    random: np.random.Generator,
    hand: Hand | None = None,
    number: str = "",
) -> Iterator[Page]:
    """Yield each side of a sheet with these answers on it, and the candidate's ``number`` if it asks."""
    with pdfium.PdfDocument(sheet) as document:
        pictures = [page.render(200 / 72, grayscale=True).to_pil().copy() for page in document]
    for side, picture in enumerate(pictures, 1):
        page = Page(picture, random, hand, layout.scale)
        if side == 1 and layout.asks_number:
            page.write(number, layout.number())
        for field in layout.on(side):
            if answers.get(field.label):
                page.answer(layout, field, answers[field.label])
        yield page


def copied(picture: Image.Image, random: np.random.Generator) -> bytes:
    """Return a JPEG as a copier gives it: scaled, skewed, perhaps upside down, soft, pale and noisy."""
    turn = np.radians(random.normal(0, 1) + 180 * (random.random() < 0.2))
    cos, sin = np.array([np.cos(turn), np.sin(turn)]) / random.uniform(0.93, 1.01)
    half = np.array(picture.size) / 2
    x, y = half - np.array([[cos, sin], [-sin, cos]]) @ half + random.normal(0, 8, 2)
    terms = (cos, sin, x, -sin, cos, y)
    moved = picture.transform(
        picture.size, Image.Transform.AFFINE, terms, Image.Resampling.BILINEAR, fillcolor=255
    )
    soft = np.asarray(moved.filter(ImageFilter.GaussianBlur(random.uniform(0.3, 0.9))), np.float32)
    black, white = random.uniform(0, 90), random.uniform(230, 255)
    noise = random.standard_normal(soft.shape, np.float32) * random.uniform(1, 5)
    grey = (black + soft * ((white - black) / 255) + noise).clip(0, 255).astype(np.uint8)
    Image.fromarray(grey).save(content := BytesIO(), "JPEG", quality=int(random.integers(45, 80)))
    return content.getvalue()


def write_pdf(path: Path, jpegs: Sequence[bytes]) -> None:
    """The pictures as one file, as from a copier's feeder."""
    with pdfium.PdfDocument.new() as document:
        for jpeg in jpegs:
            picture = pdfium.PdfImage.new(document)
            picture.load_jpeg(BytesIO(jpeg), inline=True)
            width, height = (side * 72 / 200 for side in picture.get_px_size())
            picture.set_matrix(pdfium.PdfMatrix().scale(width, height))
            page = document.new_page(width, height)
            page.insert_obj(picture)
            page.gen_content()
            page.close()
        with replacing(path, durable=False) as scratch, scratch.open("wb") as file:
            document.save(file)
