"""The line that dust on a feeder's glass draws down every page, and that would be read as a 1."""

import numpy as np
from PIL import Image
from scipy import ndimage

_WIDEST = 8
"""Pixels: about a millimetre."""


def without_streaks(picture: Image.Image) -> Image.Image:
    """Return a picture without its streaks, or the same picture if it has none.

    Nothing that is printed on a sheet runs its whole length.
    """
    upright = picture.height >= picture.width
    grey = np.asarray(picture) if upright else np.asarray(picture).T
    sample = grey[:: max(1, len(grey) // 150)]
    dark = (sample < 0.9 * np.median(sample[:, ::9])).mean(0) > 0.96
    runs = [
        (run.start - 2, run.stop + 1)
        for (run,) in ndimage.find_objects(ndimage.label(dark)[0])
        if run.stop - run.start <= _WIDEST and run.start > 1 and run.stop + 1 < len(dark)
    ]
    if not runs:
        return picture
    grey = grey.copy()
    # A stroke that crosses the streak is joined up again from its two sides.
    for left, right in runs:
        grey[:, left : right + 1] = np.linspace(grey[:, left], grey[:, right], right + 1 - left, axis=1)
    return Image.fromarray(grey if upright else grey.T)
