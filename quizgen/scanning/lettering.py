"""The printed words of a page's rows, compared with their scan: the labels, the units and each ×10."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray
from scipy import ndimage

from quizgen.scanning.flattening import cut
from quizgen.scanning.handwriting.network import Pixels
from quizgen.scanning.sheet_layout import PITCH, Box

_BLURS = (0.7, 1.0, 1.4, 1.9)
_STROKE = 0.16
"""The least darkness that a pen adds to print. A typesetter and a printer can differ by nearly as much."""
_PLAY = 2
"""Pixels by which print may be out of place."""


class Lettering:
    def __init__(self, smooth: Pixels, words: NDArray[np.uint8], labels: list[Box]) -> None:
        """``words`` is the print, from 0 to 255, and ``labels`` are the places of those that were found."""
        self._smooth, self._words = smooth, words
        self._sample = [label.grown(2, -8) for label in labels[:: max(1, len(labels) // 5)]]
        fits = {blur: np.median([self._fit(box, blur) for box in self._sample], 0) for blur in _BLURS}
        self.blur = max(fits, key=lambda blur: fits[blur][0])
        self.strength = max(1.0, float(fits[self.blur][1]))
        """How much heavier the scanned words are than the print."""

    def _printed(self, box: Box, blur: float) -> Pixels:
        return np.asarray(ndimage.gaussian_filter(cut(self._words, box) / np.float32(255), blur))

    def _places(self, box: Box) -> Pixels:
        """Return the scan of a box at each place where it may lie, one to a row."""
        shape = box.bottom - box.top, box.right - box.left
        places = sliding_window_view(cut(self._smooth, box.grown(_PLAY, _PLAY)), shape)
        return np.asarray(places.reshape(-1, shape[0] * shape[1]))

    def _fit(self, box: Box, blur: float) -> tuple[float, float]:
        """Return how alike a label and its print are, from 0 to 1, and how much darker the label is."""
        places, printed = self._places(box), self._printed(box, blur).ravel()
        overlap, size = float((places @ printed).max()), float(printed @ printed) + 1e-6
        return overlap / (size * float((places**2).sum(1).max()) + 1e-6) ** 0.5, overlap / size

    def rows_slipped(self, found: list[Box], labels: list[Box]) -> bool:
        """Say whether a row's label is clearly more like that of a row an even number away.

        The mark on odd rows has already ruled out the others.
        """
        if not found:
            return False
        prints = np.array([self._printed(label.grown(2, -8), self.blur).ravel() for label in labels])
        prints /= np.linalg.norm(prints, axis=1, keepdims=True) + 1e-6
        for own in found:
            places = self._places(own.grown(2, -8))
            unlike = 1 - (places @ prints.T).max(0) / (np.linalg.norm(places, axis=1).max() + 1e-6)
            rivals = [n for n, label in enumerate(labels) if (label.top - own.top) % (2 * PITCH) == 0]
            if unlike[rivals].min() < 0.7 * unlike[labels.index(own)]:
                return True
        return False

    def written_over(self, boxes: list[Box], faintest: float) -> list[Box]:
        """Return those of these printed words that have a stroke through them, however short."""
        usual = float(np.median([self._excess(box) for box in self._sample]))
        return [box for box in boxes if self._excess(box) > max(_STROKE, faintest, 1.7 * usual)]

    def _excess(self, box: Box) -> float:
        """Return how much darker the scan is than the print, where it is most so.

        The print is fitted as a blend of nine copies a pixel apart, which allows for its place and its blur.
        """
        printed = self._printed(box.grown(1, 1), self.blur)
        copies = sliding_window_view(printed, (printed.shape[0] - 2, printed.shape[1] - 2)).reshape(9, -1)
        places = self._places(box)
        seen = places[(places @ copies[4]).argmax()]
        gram = copies @ copies.T
        weights = np.linalg.solve(gram + np.eye(9) * (1e-3 * gram[4, 4] + 1e-6), copies @ seen)
        return float(np.sort(seen - weights @ copies)[-4])
