"""Ways in which people really write, each of which could make a wrong answer look like the key."""

import numpy as np


def line(page, *points):
    """Draw through points that are given in the sheet's own units."""
    page.stroke(np.array(points, float))


def point_between_cells(page, layout, field, random):
    page.write("625", comb := layout.comb(field))
    x, y = comb[1].right + random.uniform(-2, 2), comb[1].bottom - random.uniform(6, 11)
    line(page, (x, y), (x + 1, y + 1), (x - 0.5, y + 1.5))


def comma_between_cells(page, layout, field, random):
    page.write("625", comb := layout.comb(field))
    x, y = comb[1].right + random.uniform(-1, 3), comb[1].bottom - random.uniform(6, 9)
    line(page, (x, y), (x - 1, y + 5), (x - 4, y + 10))


def minus_left_of_the_comb(page, layout, field, random):
    page.write("625", comb := layout.comb(field))
    x, y = comb[0].left - random.uniform(1, 8), layout.middle(field.row) + random.uniform(-3, 3)
    line(page, (x - random.uniform(10, 18), y), (x, y))


def minus_in_the_first_cell(page, layout, field, random):
    first, *others = layout.comb(field)
    page.write("625", [first._replace(left=first.left + 13), *others])
    y = layout.middle(field.row) + random.uniform(-3, 3)
    line(page, (first.left + 1, y), (first.left + random.uniform(8, 11), y))


def power_as_a_superscript(page, layout, field, random):
    page.write("625", layout.comb(field))
    x, y = (
        layout.power(field)[0].left - random.uniform(4, 9),
        layout.middle(field.row) - random.uniform(10, 15),
    )
    line(
        page, *((x + dx, y + dy) for dx, dy in ((-3, -5), (2, -6), (2, -2), (-1, 0), (3, 2), (2, 6), (-3, 5)))
    )


def prefix_crossed_out(page, layout, field, random):
    page.write("625", layout.comb(field))
    x, y, reach = layout.unit(field).left + 5, layout.middle(field.row), random.uniform(6, 10)
    line(page, (x - 0.6 * reach, y + reach), (x + 0.6 * reach, y - reach))
    if random.random() < 0.5:
        line(page, (x - 0.6 * reach, y - reach), (x + 0.6 * reach, y + reach))


def prefix_struck_through(page, layout, field, random):
    page.write("625", layout.comb(field))
    x, y = layout.unit(field).left - 2, layout.middle(field.row)
    line(page, (x, y + random.uniform(-1, 2)), (x + 12, y))


def thousands_comma(page, layout, field, random):
    page.write("9 260", comb := layout.comb(field))
    x, y = comb[1].left + 16, comb[1].bottom - random.uniform(8, 12)
    line(page, (x, y), (x - 1, y + 5), (x - 4, y + random.uniform(8, 12)))


def rubbed_out(page, layout, field, random):
    shade, page.shade = page.shade, int(random.uniform(185, 225))
    page.write("625", layout.comb(field))
    page.shade = shade


def showing_under_correction_fluid(page, layout, field, random):
    page.write("62", comb := layout.comb(field))
    shade, page.shade = page.shade, int(random.uniform(170, 220))
    page.write("5", comb[2:])
    page.shade = shade


def tick_scribbled_out(page, layout, field, random):
    box, _ = next(layout.ticks(field))
    page.tick(box)
    strokes = random.integers(4, 10)
    xs = np.linspace(box.left + 3, box.right - 3, strokes) + random.normal(0, 1, strokes)
    line(page, *((x, (box.top + 4, box.bottom - 4)[n % 2] + random.normal(0, 2)) for n, x in enumerate(xs)))


LOOKS_LIKE = {
    point_between_cells: "625",
    comma_between_cells: "625",
    minus_left_of_the_comb: "625",
    minus_in_the_first_cell: "625",
    power_as_a_superscript: "625",
    prefix_crossed_out: "625",
    thousands_comma: "9.260",
    prefix_struck_through: "625",
    rubbed_out: "625",
    showing_under_correction_fluid: "625",
    tick_scribbled_out: "yes",
}
"""For each habit, the reading that would be wrong."""
