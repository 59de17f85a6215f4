"""From a picture of a page, however it lies, to a flat page of ink with each row found again."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray
from PIL import Image
from scipy import ndimage

from quizgen.scanning.codes import Corners
from quizgen.scanning.handwriting.network import Pixels
from quizgen.scanning.sheet_layout import ANCHOR, Box, Layout

_Points = NDArray[np.float64]
_Value = TypeVar("_Value", bound=np.generic)
_REACH = 16
"""How far from its place an anchor is looked for: a third of the way to the next row."""
_BOW = np.array([10, 24])
"""How far, across and down, that search may itself be moved."""
_SOLID = 0.4
FAINTEST = 0.11
"""The least darkness that counts as ink on a clean scan."""


@dataclass(frozen=True, slots=True)
class FlatPage:
    layout: Layout
    ink: Pixels
    """Paper is 0, and printed black is 1."""
    smooth: Pixels
    faintest: float
    """In ``smooth``, anything darker stands clear of this page's noise."""
    shifts: dict[int, _Points]
    """For each row whose position is confirmed, how far each of its anchors is from where it was printed."""
    pinned: bool = False
    """Enough codes were found to say where each part of the page is, whatever its rows say."""

    def offsets(self, row: int, places: Sequence[int]) -> list[list[int]]:
        """Return how far each of these places along a row has moved, across and down, as paper bows."""
        x, (left, centre, right) = np.array(places, float), self.layout.anchors()
        weights = [
            (x - centre) * (x - right) / ((left - centre) * (left - right)),
            (x - left) * (x - right) / ((centre - left) * (centre - right)),
            (x - left) * (x - centre) / ((right - left) * (right - centre)),
        ]
        return list((np.array(weights).T @ self.shifts[row]).round().astype(int).tolist())

    def moved(self, box: Box, row: int) -> Box:
        """Where ``box`` has got to."""
        if row not in self.shifts:
            return box
        ((x, y),) = self.offsets(row, [(box.left + box.right) // 2])
        return Box(box.left + x, box.top + y, box.right + x, box.bottom + y)

    def picture(self) -> Image.Image:
        return Image.fromarray((255 - 255 * self.ink).astype(np.uint8))


def cut(pixels: NDArray[_Value], box: Box) -> NDArray[_Value]:
    return pixels[box.top : box.bottom, box.left : box.right]


def flatten(picture: Image.Image, layout: Layout, page: int, corners: Corners) -> FlatPage:
    """Return the flat page in a picture.

    Scale and position come from the codes, so the size of the paper or of the picture does not matter.
    """
    printed = np.concatenate([_corners(layout.codes()[corner]) for corner in corners])
    seen = np.concatenate([np.array(points, float) for points in corners.values()])
    flat = _settled(picture, layout, page, printed, seen, 4 - len(corners))
    return replace(flat, pinned=len(corners) >= 3)


def flatten_uncoded(picture: Image.Image, layout: Layout, page: int) -> FlatPage:
    """Return the flat page in a picture that has no code.

    The picture is taken to be the whole page, whichever way up fits best.
    """
    printed, seen = _corners(Box(0, 0, *layout.size)), _corners(Box(0, 0, *picture.size))
    turns = (0, 2) if (picture.height >= picture.width) != layout.large else (1, 3)
    tried = (_settled(picture, layout, page, printed, np.roll(seen, turn, 0), 1) for turn in turns)
    return max(tried, key=lambda flat: len(flat.shifts))


def flatten_kept(picture: Image.Image, layout: Layout, page: int) -> FlatPage:
    """Return a page that was flattened before, and kept as a picture."""
    return replace(_flat(picture, layout, layout.anchored_rows(page), np.eye(3)), pinned=True)


def extent(layout: Layout, corners: Corners) -> Box:
    """Return the part of a picture that a page covers, by its codes."""
    printed = np.concatenate([_corners(layout.codes()[corner]) for corner in corners])
    seen = np.concatenate([np.array(points, float) for points in corners.values()])
    points = _mapped(_fit(printed, seen), _corners(Box(0, 0, *layout.size))).astype(int)
    return Box(*points.min(0).tolist(), *points.max(0).tolist())


def is_blank(picture: Image.Image) -> bool:
    """Say whether a picture is of blank paper, such as the back of a sheet.

    The edges are left out, since a scanner leaves shadows there.
    """
    page = picture.resize((1050, 1485), Image.Resampling.BOX)
    smooth, faintest = _smoothed(_darkness(page)[50:-50, 50:-50])
    is_paper = min(picture.size) >= 300 and np.median(np.asarray(page)[::16, ::16]) > 100
    return bool(is_paper and (smooth > faintest).sum() < 60)


def _corners(box: Box) -> _Points:
    left, top, right, bottom = box
    return np.array([(left, top), (right, top), (right, bottom), (left, bottom)], float)


def _settled(
    picture: Image.Image, layout: Layout, page: int, printed: _Points, seen: _Points, refits: int
) -> FlatPage:
    """Return the flat page, fitted again to the rows that were found where codes are missing."""
    rows = layout.anchored_rows(page)
    mapping = _fit(printed, seen)
    best = flat = _flat(picture, layout, rows, mapping)
    for _ in range(refits):
        if len(flat.shifts) in (0, len(rows)):
            break
        anchors = np.array([(x, layout.middle(row)) for row in flat.shifts for x in layout.anchors()], float)
        found = _mapped(mapping, anchors + np.concatenate(list(flat.shifts.values())))
        mapping = _fit(np.vstack([printed, anchors]), np.vstack([seen, found]))
        flat = _flat(picture, layout, rows, mapping)
        best = max(best, flat, key=lambda each: len(each.shifts))
    return best


def _fit(printed: _Points, seen: _Points) -> _Points:
    """From page to picture: in perspective if the points span the page, else a turn and a scale."""
    (x, y), (u, v) = printed.T / 1000, seen.T / 1000
    one, nil = np.ones_like(x), np.zeros_like(x)
    targets = np.concatenate([u, v])
    if np.linalg.svd(printed - printed.mean(0), compute_uv=False)[1] / len(x) ** 0.5 < 100:
        terms = np.hstack([[x, -y, one, nil], [y, x, nil, one]])
        a, b, c, d = np.linalg.lstsq(terms.T, targets, rcond=None)[0]
        matrix = np.array([[a, -b, c], [b, a, d], [0, 0, 1]])
    else:
        terms = np.hstack(
            [[x, y, one, nil, nil, nil, -u * x, -u * y], [nil, nil, nil, x, y, one, -v * x, -v * y]]
        )
        matrix = np.append(np.linalg.lstsq(terms.T, targets, rcond=None)[0], 1).reshape(3, 3)
    return np.asarray(np.diag([1000, 1000, 1.0]) @ matrix @ np.diag([0.001, 0.001, 1]))


def _mapped(mapping: _Points, points: _Points) -> _Points:
    scaled = np.column_stack([points, np.ones(len(points))]) @ mapping.T
    return np.asarray(scaled[:, :2] / scaled[:, 2:])


def _flat(picture: Image.Image, layout: Layout, rows: Sequence[int], mapping: _Points) -> FlatPage:
    ends = _mapped(mapping, np.array([(500, 700), (501, 700)], float))
    # Shrunk first, so that a fine pen cannot fall between the samples.
    scale = max(1.0, float(np.linalg.norm(ends[1] - ends[0])) / 1.1)
    size = max(1, round(picture.width / scale)), max(1, round(picture.height / scale))
    small = picture.resize(size, Image.Resampling.HAMMING)
    mapping = np.diag([size[0] / picture.width, size[1] / picture.height, 1]) @ mapping
    terms, paper = mapping.ravel()[:8].tolist(), int(np.median(np.asarray(small)[::16, ::16]))
    ink = _darkness(
        small.transform(
            layout.size, Image.Transform.PERSPECTIVE, terms, Image.Resampling.BICUBIC, fillcolor=paper
        )
    )
    blacks = sorted(float(np.percentile(cut(ink, box), 90)) for box in layout.codes())
    # With every code lost, the darkest print on the page will do.
    ink /= max(
        blacks[-2] if blacks[-2] > blacks[-1] / 2 else blacks[-1],
        float(np.percentile(ink[::3, ::3], 99.7)),
        0.1,
    )
    smooth, faintest = _smoothed(ink)
    flat = FlatPage(layout, ink.clip(0, 1), smooth, faintest, _find_rows(smooth, layout, rows))
    return replace(flat, faintest=max(faintest, _showing_through(flat)))


def _showing_through(flat: FlatPage) -> float:
    """Return how dark ink must be to stand out from the print on the back.

    That print shows as faint marks in most of the correction boxes.
    """
    boxes = [flat.moved(flat.layout.correction(row).grown(-5, -5), row) for row in flat.shifts]
    usual = float(np.median([cut(flat.smooth, box).max() for box in boxes])) if len(boxes) > 4 else 0
    return 1.3 * usual if usual < 0.2 else 0


def _darkness(grey: Image.Image) -> Pixels:
    """How much darker each pixel is than the paper around it, however that is lit."""
    coarse = ndimage.uniform_filter(np.asarray(grey.reduce(8), np.float32), 2)
    paper = Image.fromarray(ndimage.grey_closing(coarse, 15).clip(8)).resize(
        grey.size, Image.Resampling.BILINEAR
    )
    ink: Pixels = 1 - np.asarray(grey, np.float32) / np.asarray(paper)
    return ink - np.float32(np.median(ink[::7, ::7]))


def _smoothed(ink: Pixels) -> tuple[Pixels, float]:
    """Return the ink with its noise evened out, and the least darkness that stands clear of that noise."""
    padded = np.pad(ink, 1, "edge")
    down = padded[:-2] + 2 * padded[1:-1] + padded[2:]
    smooth: Pixels = (down[:, :-2] + 2 * down[:, 1:-1] + down[:, 2:]) / 16
    light, usual = np.percentile(smooth[::5, ::5], (16, 50))
    return smooth, max(FAINTEST, float(usual + 4.5 * (usual - light)))


def _find_rows(smooth: Pixels, layout: Layout, rows: Sequence[int]) -> dict[int, _Points]:
    """Return the shifts of each row that is found.

    Paper bows, so a row that is not in its place is looked for in step with the row before it.
    """
    shifts: dict[int, _Points] = {}
    still = np.zeros((len(layout.anchors()), 2))
    for order in (rows, rows[::-1]):
        latest = still
        for row in order:
            for guess in (latest, still):
                if row not in shifts and (shift := _find_row(smooth, layout, row, guess)) is not None:
                    shifts[row] = shift
            latest = shifts[row].clip(-_BOW, _BOW) if row in shifts else latest
    return shifts


def _find_row(smooth: Pixels, layout: Layout, row: int, guess: _Points) -> _Points | None:
    """Return how far a row's anchors have moved, or None if the row is not found.

    All three anchors must be there, and the mark that odd rows have must agree.
    """
    y = layout.middle(row)
    places = zip(layout.anchors(), guess.astype(int).tolist(), strict=True)
    found = [_find_square(smooth, x + across, y + down, _REACH) for x, (across, down) in places]
    if any(corner is None for corner in found):
        return None
    shifts: _Points = guess + np.array(found)
    if np.abs(shifts[1] - (shifts[0] + shifts[2]) / 2).max() > 10:
        return None
    across, down = shifts[0].round().astype(int)
    odd = _find_square(smooth, layout.measures.odd_mark + across, y + down, 6) is not None
    return shifts if odd == bool(row % 2) else None


def _find_square(smooth: Pixels, x: int, y: int, reach: int) -> _Points | None:
    """The offset of a solid square with clear paper round it, which neither a pen nor a letter makes."""
    edge = reach + ANCHOR
    near = cut(smooth, Box(x, y, x + 1, y + 1).grown(edge, edge))
    if near.shape != (2 * edge + 1, 2 * edge + 1):
        return None
    inner, outer = (ndimage.uniform_filter(near, side) for side in (ANCHOR, 2 * ANCHOR))
    around = (4 * outer - inner) / 3
    scores = (inner - 1.5 * around)[ANCHOR:-ANCHOR, ANCHOR:-ANCHOR]
    down, across = np.unravel_index(scores.argmax(), scores.shape)
    return np.array([across - reach, down - reach], float) if scores[down, across] > _SOLID else None
