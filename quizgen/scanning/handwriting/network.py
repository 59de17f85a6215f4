"""The network that names the character in a cell. ``training/`` makes its weights."""

from functools import cache
from importlib.resources import files

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray
from PIL import Image

Pixels = NDArray[np.float32]

BLANK, REJECT = " ", "?"
CLASSES = "0123456789-.+" + BLANK + REJECT
"""A comma is read as a point. ``REJECT`` is a letter, a blot, or a character overwritten or struck out."""

CONVOLUTIONS = ((32, 5, 2, False), (32, 3, 2, False), (64, 3, 1, True), (96, 3, 1, False), (96, 3, 2, False))
"""Each layer's channels, kernel and stride, and whether it is pooled. Two dense layers follow."""

_PLAIN = 0.97
"""A cell with a smaller chance is looked at again."""
_VIEWS = ((0.85, 0.85), (0.8, 1))
"""For each further look, the shares of the window's width and height that are kept."""


@cache
def _weights() -> dict[str, Pixels]:
    with (files(__package__) / "weights.npz").open("rb") as file, np.load(file) as stored:
        return {name: stored[name].astype(np.float32) for name in stored.files}


def classify(windows: Pixels) -> Pixels:
    """The chance of each of ``CLASSES`` for each window, in which paper is 0 and black is 1."""
    weights = _weights()
    x = windows[..., None]
    for layer, (channels, kernel, stride, pooled) in enumerate(CONVOLUTIONS):
        edge = (kernel // 2, kernel // 2)
        padded = np.pad(x, ((0, 0), edge, edge, (0, 0)))
        patches = sliding_window_view(padded, (kernel, kernel), (1, 2))[:, ::stride, ::stride]
        count, high, wide = patches.shape[:3]
        flat = patches.transpose(0, 1, 2, 4, 5, 3).reshape(count * high * wide, -1)
        x = (flat @ weights[f"w{layer}"]).reshape(count, high, wide, channels)
        if pooled:
            x = np.maximum(x[:, ::2], x[:, 1::2])
            x = np.maximum(x[:, :, ::2], x[:, :, 1::2])
        x = np.maximum(x + weights[f"b{layer}"], 0)
    x = np.maximum(x.reshape(len(x), -1) @ weights["w5"] + weights["b5"], 0)
    scores = x @ weights["w6"] + weights["b6"]
    odds = np.exp(scores - scores.max(1, keepdims=True))
    chances: Pixels = odds / odds.sum(1, keepdims=True)
    return chances


def read_cells(windows: Pixels) -> Pixels:
    """Return the chances for each window, with a doubtful one also seen enlarged, and widened.

    If every look gives the same character, the clearest counts. Otherwise they are averaged.
    """
    chances = classify(windows)
    doubtful = np.flatnonzero(chances.max(1) < _PLAIN)
    if not doubtful.size:
        return chances
    views = np.array([_viewed(windows[n], *view) for n in doubtful for view in _VIEWS])
    for n, further in zip(doubtful, np.split(classify(views), len(doubtful)), strict=True):
        looks = np.vstack([chances[n], further])
        agreed = len(set(looks.argmax(1))) == 1
        chances[n] = looks[looks.max(1).argmax()] if agreed else looks.mean(0)
    return chances


def _viewed(window: Pixels, wide: float, high: float) -> Pixels:
    y, x = (side / 2 for side in window.shape)
    terms = (wide, 0, x - wide * x, 0, high, y - high * y)
    picture = Image.fromarray(window)
    enlarged = picture.transform(picture.size, Image.Transform.AFFINE, terms, Image.Resampling.BICUBIC)
    return np.asarray(enlarged).clip(0, 1)
