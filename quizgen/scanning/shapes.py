"""What the shape of some ink shows that the network does not."""

from itertools import takewhile

import numpy as np
from scipy import ndimage

from quizgen.scanning.flattening import FAINTEST
from quizgen.scanning.handwriting.network import Pixels
from quizgen.scanning.writing import EIGHT, Mask

_SOLID = 0.45
"""The share of a pen's darkness at which a stroke ends."""


def strokes(pen: Pixels) -> Mask:
    return pen > max(_SOLID * float(pen.max()), 0.01)


def length_and_width(pen: Pixels) -> tuple[float, float]:
    """Return the size of a small mark along itself and across, to a fraction of a pixel."""
    weights = np.where(strokes(pen), pen, 0)
    if np.count_nonzero(weights) < 2:
        return 1, 1
    spread = np.cov(np.nonzero(weights), aweights=weights[weights > 0], bias=True)
    width, length = np.sqrt(12 * np.linalg.eigvalsh(spread).clip(0) + 1).tolist()
    return length, width


def has_mark_beside(pen: Pixels) -> bool:
    """Say whether a point, a comma or a minus stands beside a digit, or low down close to it.

    The loose strokes of a digit, such as the bar of a 5, are above or across its body.
    """
    numbers, count = ndimage.label(pen > 0.3 * pen.max(), EIGHT)
    if count < 2:
        return False
    areas, places = np.bincount(numbers.ravel())[1:], ndimage.find_objects(numbers)
    rows, columns = places[int(areas.argmax())]
    tall = rows.stop - rows.start
    for area, (down, across) in zip(areas, places, strict=True):
        x, y = (across.start + across.stop) / 2, (down.start + down.stop) / 2
        is_small = area >= 3 and down.stop - down.start < 0.75 * tall
        is_beside = not columns.start + 2 <= x <= columns.stop - 2
        # The second stroke of a 4 starts higher than a comma does.
        is_stem = down.stop - down.start > 0.4 * tall and down.start < rows.stop - 0.3 * tall
        if is_small and is_beside and not is_stem and y > rows.start + 0.25 * tall:
            return True
    return False


def has_dot(smooth: Pixels, darkest: float, faintest: float) -> bool:
    """Say whether a dot stands clear of any stroke, in a strip that has a printed line down its middle."""
    pen, middle = smooth.copy(), smooth.shape[1] // 2
    # The line is as dark all the way down, which a dot is not.
    line = pen[:, middle - 3 : middle + 3]
    line -= np.percentile(line, 10, axis=0)
    # Grain looks like dots, so on a noisy scan a dot must be much darker.
    least = max(0.09 + 4 * (faintest - FAINTEST), 0.2 * darkest)
    for level in (least, 1.5 * least, 2.2 * least):
        numbers, _ = ndimage.label(pen > 0.65 * level, EIGHT)
        for number, (down, across) in enumerate(ndimage.find_objects(numbers), 1):
            is_small = max(down.stop - down.start, across.stop - across.start) <= 6
            is_inside = down.start > 0.3 * len(pen) and across.start > 0 and across.stop < pen.shape[1]
            if is_small and is_inside and pen[down, across][numbers[down, across] == number].max() > level:
                return True
    return False


def has_minus_attached(pen: Pixels) -> bool:
    """Say whether a level stroke sticks out to the left of a digit, at about half its height."""
    mask = pen > max(0.3 * float(pen.max()), 0.01)
    rows, columns = np.flatnonzero(mask.any(1)), np.flatnonzero(mask.any(0))
    if not rows.size or columns[-1] - columns[0] < 9:
        return False
    inked = (np.flatnonzero(column) for column in mask.T[columns[0] :])
    stroke = [column.mean() for column in takewhile(lambda ys: ys.size and ys[-1] - ys[0] <= 5, inked)]
    # The nose of a 1 slopes, or curls up.
    if len(stroke) < 4 or np.ptp(stroke[:-1]) > 0.5 + 0.15 * len(stroke):
        return False
    return bool(0.3 < (stroke[0] - rows[0]) / max(1, rows[-1] - rows[0]) < 0.7)


def is_scribbled(pen: Pixels) -> bool:
    """Say whether a mark is more than a tick or a cross: it has a loop, a blot, or many strokes."""
    mask = np.pad(strokes(pen), 1)
    gaps, _ = ndimage.label(~mask)
    has_loop = (np.bincount(gaps.ravel())[2:] >= 3).any()
    is_blot = ndimage.distance_transform_edt(mask).max() > 5
    crossings = [(np.diff(lines.astype(np.int8), axis=1) > 0).sum(1) for lines in (mask, mask.T)]
    return bool(has_loop or is_blot or max((counts >= 3).sum() for counts in crossings) >= 3)
