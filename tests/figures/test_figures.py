import math
import re
from io import BytesIO
from pathlib import Path
from xml.etree import ElementTree

import pytest
import typst
from PIL import Image, ImageOps

from quizgen.figures import Axis, Plot, Sketch

SVG = "{http://www.w3.org/2000/svg}"


def typeset(figure, folder, form, margin=0):
    """The figure through Typst, with ``margin`` points of what lies beyond its edges showing."""
    root = ElementTree.fromstring(figure.svg())
    left, top, width, height = map(float, root.get("viewBox").split())
    svg = figure.svg().replace(
        root.get("viewBox"), f"{left - margin} {top - margin} {width + 2 * margin} {height + 2 * margin}"
    )
    svg = re.sub(
        r'width="\S+pt" height="\S+pt"',
        f'width="{width + 2 * margin}pt" height="{height + 2 * margin}pt"',
        svg,
    )
    (folder / "figure.svg").write_text(svg, encoding="utf-8")
    source = folder / "page.typ"
    source.write_text(
        '#set page(width: auto, height: auto, margin: 0pt)\n#image("figure.svg")', encoding="utf-8"
    )
    return typst.compile(str(source), format=form, ppi=72, ignore_system_fonts=True)


def words(figure):
    return ["".join(text.itertext()) for text in ElementTree.fromstring(figure.svg()).iter(SVG + "text")]


def lines(figure, **paint):
    """The polylines drawn with some paint, with y upwards."""
    found = []
    for path in ElementTree.fromstring(figure.svg()).iter(SVG + "path"):
        if all(path.get(name.replace("_", "-")) == value for name, value in paint.items()):
            for line in path.get("d").split("M")[1:]:
                numbers = [float(number) for number in line.rstrip("Z").split()]
                found.append([(x, -y) for x, y in zip(numbers[::2], numbers[1::2], strict=True)])
    return found


def everything():
    sketch = Sketch("Every sign")
    for depth, fill in enumerate(("fill", "sand", "clay", "rock")):
        sketch.layer((0, -depth), (10, -depth - 1), fill, fill)
    sketch.ground((0, 0), (10, 0))
    sketch.water_table((8, -1), "WT", span=(6, 10))
    sketch.circle((5, -3), 0.5, "steel")
    sketch.arc((5, 0), 1, 180, 270, "pressure")
    sketch.dimension((0, 0), (0, -4), "A wide label: $W_{max}$ = 4 m", "left")
    sketch.dimension((0, -4), (0.1, -4), "$t$ = 20 mm", "below")
    sketch.dimension((6, -3), (8, -2), "$L$", "aligned")
    sketch.force((5, 0), "down", "$σ′_v$ ≤ 10⁴ kN/m²\nsecond line")
    sketch.moment((9, 0), "$M$")
    sketch.load((0, 0), (3, 0), "$q$", length=(0, 20))
    sketch.angle((3, -2), (4, -2), (3, -1), "$θ$", radius=10)
    sketch.leader((10, -2), "√$t$ MMM WWW")
    sketch.arrow((9, -3), (9, -4), "$z$")
    sketch.point((10, -4), "A", "below right")
    sketch.support((5, -4), roller=True)
    return sketch


def documented():
    page = (Path(__file__).parents[2] / "docs/authoring/figures.md").read_text(encoding="utf-8")
    names = {}
    for example in re.findall(r"```python\n(.*?)```", page, re.DOTALL):
        exec(example, names)
    return [names["sketch"], names["plot"]]


@pytest.mark.parametrize("figure", [everything(), *documented()], ids=["signs", "sketch", "plot"])
def test_a_figure_fits_its_stated_size_and_can_share_a_web_page(figure, tmp_path):
    image = Image.open(BytesIO(typeset(figure, tmp_path, "png", margin=30))).convert("L")
    left, top, right, bottom = ImageOps.invert(image).getbbox()
    width, height = figure.size()
    assert 30 <= left < 45 and 30 <= top < 45
    assert width + 15 < right <= width + 30 and height + 15 < bottom <= height + 30
    assert width <= 440.1
    assert figure.overlaps() == []
    elements = list(ElementTree.fromstring(figure.svg()).iter())
    assert {e.tag.removeprefix(SVG) for e in elements} <= {"svg", "title", "path", "g", "text", "tspan"}
    assert not any({"id", "style", "class"} & set(e.attrib) for e in elements)


def test_a_prime_and_a_raised_digit_keep_the_papers_font(tmp_path):
    sketch = Sketch("Symbols")
    sketch.text((0, 0), "$σ′_v$ = 10⁴ kPa, $φ′$ = 30°, √$t$")
    pdf = typeset(sketch, tmp_path, "pdf")
    assert b"NewCM10-Italic" in pdf
    assert b"Libertinus" not in pdf and b"NewCMMath" not in pdf


def test_markup_sets_symbols_in_italic_and_words_upright():
    sketch = Sketch("Markup")
    sketch.text((0, 0), "$V_{ult}$ in $m^{-1}$ for $5")
    spans = ElementTree.fromstring(sketch.svg()).iter(SVG + "tspan")
    found = {span.text: (span.get("font-style"), float(span.get("dy", 0))) for span in spans}
    assert found["V"] == ("italic", 0)
    assert found["ult"][0] is None and found["ult"][1] > 0
    assert found["−1"][1] < 0
    assert words(sketch) == ["Vult in m−1 for $5"]


def test_text_stays_text():
    sketch = Sketch("a < b & </title>\x00")
    sketch.text((0, 0), '<b> & "c"')
    assert ElementTree.fromstring(sketch.svg()).find(SVG + "title").text == "a < b & </title>"
    assert words(sketch) == ['<b> & "c"']


@pytest.mark.parametrize("unit", [0.001, 1, 500])
@pytest.mark.parametrize(("stretch", "corner"), [(False, (9.5, 190)), (True, (330, 190))])
def test_a_sketch_is_scaled_to_fit_whatever_its_units(unit, stretch, corner):
    sketch = Sketch("A pile", stretch=stretch)
    sketch.line((unit, unit), (2 * unit, 21 * unit))
    assert lines(sketch, stroke="#000") == [[(0, 0), corner]]


def test_overlaps_names_the_labels_and_follows_changes():
    sketch = Sketch("Labels")
    sketch.text((0, 0), "first")
    sketch.text((1, 0), "far")
    assert sketch.overlaps() == []
    sketch.text((0, 0), "second", offset=(10, 4))
    assert sketch.overlaps() == [("first", "second")]


def test_overlaps_sees_a_line_through_a_label_but_not_one_beside_it():
    sketch = Sketch("Ground")
    sketch.rect((0, 0), (4, 1))
    sketch.text((2, 1), "beside", "above")
    sketch.text((0, 0.5), "struck")
    assert sketch.overlaps() == [("struck", "a line")]


def test_overlaps_sees_a_label_that_hides_a_curve_but_not_the_grid_or_the_curve_that_it_is_set_in():
    plot = Plot("Lines", Axis("x", 0, 10), Axis("y", 0, 10))
    plot.curve([(0, 5), (10, 5)], "own", at=0.2)
    plot.text((3, 8), "clear", "right")
    assert plot.overlaps() == []
    plot.text((6, 5), "hides", "right")
    plot.curve([(2, 0), (2, 7)])
    assert plot.overlaps() == [("own", "a line"), ("hides", "a line")]


def test_a_texture_parts_round_a_label():
    sketch = Sketch("Clay", width=100, height=100)
    sketch.layer((0, 0), (1, 1), "clay", "Soft clay", align="centre")
    strokes = [tuple(map(float, found)) for found in re.findall(r"M(\S+) (\S+)H([\d.]+)", sketch.svg())]
    beside = [(start, end) for start, y, end in strokes if abs(y + 50) < 5]
    assert beside and all(end < 32 or start > 68 for start, end in beside)
    assert any(start < 32 and end > 68 for start, _, end in strokes)


def test_points_fall_where_log_and_inverted_axes_say():
    plot = Plot("Axes", Axis("x", 1, 100, log=True), Axis("y", 0, 4, inverted=True), width=200, height=100)
    plot.curve([(1, 0), (10, 1), (100, 4)])
    assert lines(plot, stroke_width="1") == [[(0, 100), (100, 75), (200, 0)]]


def test_a_curve_is_cut_where_it_leaves_and_re_enters_the_frame():
    plot = Plot("Clipping", Axis("x", 0, 4), Axis("y", 0, 1), width=400, height=100)
    plot.curve([(0, 0), (2, 2), (4, 0), (9, 0)])
    assert lines(plot, stroke_width="1") == [[(0, 0), (100, 100)], [(300, 100), (400, 0), (400, 0)]]


def test_automatic_ranges_are_round_and_hold_the_data():
    plot = Plot("Ranges", "x", Axis("y", log=True), width=150, height=100)
    plot.markers([(-0.13, 3), (0.58, 70)])
    assert words(plot) == ["−0.2", "0", "0.2", "0.4", "0.6", "1", "10", "100", "x", "y"]


def curve_on(axis):
    plot = Plot("Plot", axis, "y")
    plot.curve([(0, 0), (1, 1)])
    return plot


@pytest.mark.parametrize(
    ("draw", "message"),
    [
        (lambda: Sketch(" "), "alternative text"),
        (lambda: Sketch("Empty").svg(), "is empty"),
        (lambda: Sketch("NaN").line((0, 0), (math.nan, 1)), "finite"),
        (lambda: Sketch("Way").force((0, 0), "dwon"), "Did you mean 'down'"),
        (lambda: curve_on(Axis("x", log=True)).svg(), "logarithmic"),
        (lambda: curve_on(Axis("x", 2, 1)).svg(), "low must be below high"),
        (lambda: curve_on(Axis("x", 0, 1, minor=1e-6)).svg(), "widen the step"),
    ],
)
def test_an_authors_mistake_is_named(draw, message):
    with pytest.raises(ValueError, match=message):
        draw()
