"""The shipped network, and the grammar that makes numbers of its output."""

import numpy as np
import pytest
from PIL import Image, ImageDraw

from quizgen.scanning.handwriting import WINDOW, pen
from quizgen.scanning.handwriting.network import CLASSES, classify
from quizgen.scanning.handwriting.numbers import spell
from quizgen.scanning.reading import SURE


def windows(characters, random):
    """One window for each string, with all of its characters written on top of each other."""
    pictures = []
    for each in characters:
        canvas = ImageDraw.Draw(picture := Image.new("L", (4 * WINDOW[0], 4 * WINDOW[1])))
        for character in each:
            centre = np.array(picture.size) / 2 + random.normal(0, 5, 2)
            for stroke in pen.write(character, random, 0.7):
                canvas.line((stroke * 100 + centre).ravel().tolist(), 220, 8, "curve")
        pictures.append(np.asarray(picture.reduce(4), np.float32) / 255)
    return np.stack(pictures)


def test_the_forms_of_each_character_are_read():
    written = "0123456789-," * 25
    read = [CLASSES[n] for n in classify(windows(written, np.random.default_rng(1))).argmax(1)]
    assert np.mean([a == b for a, b in zip(read, written.replace(",", "."), strict=True)]) > 0.97


def test_a_digit_written_over_another_is_seldom_read_with_confidence():
    pairs = [f"{a}{b}" for a in range(10) for b in range(10) if a != b] * 2
    chances = classify(windows(pairs, np.random.default_rng(2)))
    assert (chances[:, :10].max(1) >= SURE).mean() < 0.05


def cells(text):
    chances = np.full((len(text), len(CLASSES)), 1e-4, np.float32)
    chances[range(len(text)), [CLASSES.index(each) for each in text]] = 1
    return chances


@pytest.mark.parametrize(
    ("written", "read"), [("-1.5  ", "-1.5"), ("   +20", "20"), (".5 ", ".5"), ("12. ", "12"), ("   ", "")]
)
def test_a_number_may_start_in_any_cell(written, read):
    spelling = spell(cells(written))
    assert (spelling.chance, spelling.text) == (1, read)


@pytest.mark.parametrize("written", ["1 2", "1.2.3", "1-2", "-  ", "- 2", "1?2", "? 12", " . "])
def test_what_is_no_number_is_never_confident(written):
    assert spell(cells(written)).chance < 0.001
