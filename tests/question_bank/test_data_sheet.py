"""The charts are read back from their SVG by their printed numbers, as a candidate reads them."""

import math
from dataclasses import fields
from itertools import pairwise
from xml.etree import ElementTree

import pytest

from question_bank import data_sheet
from question_bank.data_sheet import _lateral_piles, _settlement
from quizgen.question.spans import spans
from quizgen.render.html.markup import text_html
from tests.render.printed import blocks_pdf

SVG = "{http://www.w3.org/2000/svg}"
SECTIONS = [name for name in data_sheet.__all__ if name.islower()]
FADUM, MU0, MU1 = _settlement._fadum_plot, _settlement._mu0_plot, _settlement._mu1_plot
SHORT, LONG = _lateral_piles._short_plot, _lateral_piles._long_plot


def texts(section):
    for block in section.blocks:
        for field in fields(block):
            yield from flattened(getattr(block, field.name))


def flattened(value):
    if hasattr(value, "markdown"):
        yield value.markdown()
    elif isinstance(value, tuple):
        for each in value:
            yield from flattened(each)


def interpolate(points, x):
    (x0, y0), (x1, y1) = next((a, b) for a, b in pairwise(sorted(points)) if a[0] <= x <= b[0])
    return y0 + (y1 - y0) * (x - x0) / (x1 - x0)


def read(plot, label, x, log_y):
    """The y at ``x`` of the curve that passes nearest to a label."""
    root = ElementTree.fromstring(plot.svg())
    across, up, spot = [], [], None
    for text in root.iter(SVG + "text"):
        words, place = "".join(text.itertext()), (float(text.get("x")), float(text.get("y")) - 2.3)
        if not text.get("font-size"):
            spot = place if words == label else spot
        elif text.get("text-anchor") == "middle":
            across.append((math.log(float(words)), place[0]))
        else:
            up.append((place[1], math.log(float(words)) if log_y else float(words)))
    curves = []
    for path in root.iter(SVG + "path"):
        if path.get("stroke-width") in ("1", ".7"):
            for line in path.get("d").split("M")[1:]:
                numbers = [float(number) for number in line.split()]
                curves.append(list(zip(numbers[::2], numbers[1::2], strict=True)))
    curve = min(curves, key=lambda curve: min(math.dist(spot, point) for point in curve))
    y = interpolate(up, interpolate(curve, interpolate(across, math.log(x))))
    return math.exp(y) if log_y else y


@pytest.mark.parametrize(
    ("chart", "label", "x", "expected"),
    [
        (FADUM, "1", 2, 0.1999),
        (FADUM, "0.5", 0.5, 0.0840),
        (FADUM, "0.2", 0.3, 0.0259),
        (MU0, "μ0", 1, 0.92),
        (MU1, "2", 4, 0.79),
        (MU1, "L/B = ∞", 10, 1.345),
        (SHORT, "0", 7.5, 7.31),
        (SHORT, "4", 7.5, 4.33),
        (LONG, "0", 92.6, 21.3),
        (LONG, "3", 152, 20.83),
        (LONG, "fixed head, e = 0", 740.7, 135),
    ],
)
def test_a_chart_reads_true(chart, label, x, expected):
    assert read(chart(), label, x, log_y=chart not in (MU0, MU1)) == pytest.approx(expected, rel=0.01)


@pytest.mark.parametrize("chart", [FADUM, MU0, MU1, SHORT, LONG])
def test_a_chart_fits_the_page_with_its_labels_apart(chart):
    width, height = chart().size()
    assert width <= 440 and height <= 480
    assert chart().overlaps() == []


@pytest.mark.parametrize("name", SECTIONS)
def test_every_formula_converts_for_print_and_for_the_web(name):
    section = getattr(data_sheet, name)
    with_maths = [text for text in texts(section) if any(span.kind != "words" for span in spans(text))]
    assert with_maths
    for text in with_maths:
        assert "\\" not in text_html(text)
    assert blocks_pdf(name, "", section.blocks).startswith(b"%PDF")


@pytest.mark.parametrize(
    ("name", "run"),
    [
        ("flexible_rectangle", "0.561|0.679|0.766"),
        ("eurocode_factors", "1.35|1.00"),
        ("eurocode_factors", "$c_u$|1.00|1.40"),
        ("piles_in_sand", "(kPa)|50|70|85|100|115"),
        ("piles_in_sand", "(MPa)|1.9|2.9|4.8|9.6|12"),
        ("consolidation", "0.197|0.286|0.403|0.567|0.848"),
    ],
)
def test_tables_print_the_published_values(name, run):
    assert run in "|".join(texts(getattr(data_sheet, name)))
