"""The QR codes in a page's corners, which say whose page it is and which way it lies."""

import re
from collections.abc import Iterator
from itertools import groupby
from typing import NamedTuple

import numpy as np
import zxingcpp
from PIL import Image, ImageFilter, ImageOps

from quizgen.scanning.records import EXAM_LENGTH, SHEET_LENGTH

# Twenty capitals and digits fit the smallest size of code, whose modules are the largest.
_TEXT = re.compile(rf"Q([A-Z2-7]{{{EXAM_LENGTH}}})([A-Z2-7]{{{SHEET_LENGTH}}})([0-9]{{3}})([0-3])")
_QR = zxingcpp.BarcodeFormat.QRCode
_PLACES = np.array([(0, 0), (1, 0), (1, 1.4), (0, 1.4)])


class PageName(NamedTuple):
    exam: str
    sheet: str
    """Stands for one candidate's sheet, as it was laid out."""
    page: int


Corners = dict[int, list[tuple[int, int]]]
"""For each code that was found, clockwise from the page's top left, its own four corners in the picture."""


def code_svgs(name: PageName) -> list[str]:
    return [_svg(f"Q{name.exam}{name.sheet}{name.page:03}{corner}") for corner in range(4)]


def _svg(text: str) -> str:
    code = zxingcpp.create_barcode(text, _QR, ec_level="M")
    modules = (np.asarray(code.to_image(add_quiet_zones=False)) == 0).tolist()
    runs = []
    for y, row in enumerate(modules):
        x = 0
        for dark, run in groupby(row):
            length = len(list(run))
            runs += [f"M{x} {y}h{length}v1h-{length}z"] * dark
            x += length
    frame = f'xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {len(modules)} {len(modules)}"'
    return f'<svg {frame}><path d="{"".join(runs)}"/></svg>'


def find_codes(picture: Image.Image) -> dict[PageName, Corners]:
    found: dict[PageName, Corners] = {}
    for attempt in _attempts(picture):
        for code in zxingcpp.read_barcodes(attempt, formats=zxingcpp.BarcodeFormats(_QR), try_invert=False):
            if parts := _TEXT.fullmatch(code.text):
                at = code.position
                points = [(p.x, p.y) for p in (at.top_left, at.top_right, at.bottom_right, at.bottom_left)]
                corners = found.setdefault(PageName(parts[1], parts[2], int(parts[3])), {})
                corners.setdefault(int(parts[4]), points)
        if any(len(corners) == 4 for corners in found.values()):
            break
    real = {name: corners for name, corners in found.items() if not _shows_through(picture, corners)}
    return {name: _unmirrored(corners) for name, corners in real.items()}


def _is_mirrored(corners: Corners) -> bool:
    """Say whether a page is mirrored.

    A mirrored code is read too, with its axes swapped. Where another code lies gives that away.
    """
    if len(corners) < 2:
        return False
    (first, one), (second, other), *_ = ((at, np.array(points, float)) for at, points in corners.items())
    seen = np.array([one[1] - one[0], one[3] - one[0]]) @ (other[0] - one[0])
    printed = _PLACES[second] - _PLACES[first]
    return bool(seen[::-1] @ printed > seen @ printed)


def _unmirrored(corners: Corners) -> Corners:
    if not _is_mirrored(corners):
        return corners
    return {at: [points[0], *points[:0:-1]] for at, points in corners.items()}


def _shows_through(picture: Image.Image, corners: Corners) -> bool:
    """Whether these are the codes on the other side of the paper, which are faint and mirrored."""
    if len(corners) > 1 and not _is_mirrored(corners):
        return False
    points = np.array(next(iter(corners.values())))
    (left, top), (right, bottom) = points.min(0).tolist(), points.max(0).tolist()
    dark, light = np.percentile(np.asarray(picture.crop((left, top, right, bottom)).reduce(2)), (15, 85))
    return bool(dark > 0.75 * light)


def _attempts(picture: Image.Image) -> Iterator[Image.Image]:
    """Yield versions of a picture in which to look for codes.

    It comes as it is; then smoothed and darkened, for a dithered or pale scan; then sharpened, for a soft
    one.
    """
    yield picture
    module = max(picture.size) / 390
    for radius in (module / 5, module / 2.8):
        yield ImageOps.autocontrast(picture.filter(ImageFilter.GaussianBlur(radius)), cutoff=0.2)
    yield picture.filter(ImageFilter.UnsharpMask(module, 250, 0))
