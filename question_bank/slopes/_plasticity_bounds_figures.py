"""The mechanisms and the stress field of plasticity-bounds."""

from math import radians, sin, tan

from quizgen import Sketch


def cut() -> Sketch:
    sketch = Sketch(
        "A vertical cut of depth H, with a surcharge behind it. A plane rises from the toe at theta.",
        height=85,
    )
    surface = [(-1.0, 0.0), (0.0, 0.0), (0.0, 1.0), (2.2, 1.0)]
    sketch.polygon([*surface, (2.2, -0.25), (-1, -0.25)], "clay", style="none")
    sketch.line(*surface)
    sketch.line((0, 0), (1.3, 1), style="thick")
    sketch.line((0, 0), (0.9, 0), style="thin")
    sketch.angle((0, 0), (1, 0), (1.3, 1), "$θ$", radius=26)
    sketch.load((0, 1), (2.2, 1), "$q$", length=10)
    sketch.dimension((0, 0), (0, 1), "$H$", "left")
    return sketch


def mechanism(width: float, depth: float) -> Sketch:
    sketch = Sketch(
        f"Three triangles, {width:g} m wide and {depth:g} m deep. A points down from the footing, B points "
        "up to the footing's edge, and C points down from the surcharge beside it.",
        height=115,
    )
    left, right = -0.3 * width, 2.3 * width
    sketch.layer((left, 0), (right, -depth - 0.1 * width), "clay")
    sketch.rect((0, 0), (width, 0.1 * width), "concrete")
    corners = [(n * width / 2, -depth * (n % 2)) for n in range(5)]
    sketch.line(*corners, style="thick")
    sketch.line(corners[1], corners[3], style="thick")
    for name, across, down in (("A", 0.5, 0.35), ("B", 1, 0.65), ("C", 1.5, 0.35)):
        sketch.text((across * width, -down * depth), name)
    sketch.load((width, 0), (right, 0), "Surcharge", length=10)
    sketch.load((left, 0), (0, 0), length=10)
    sketch.force((width / 2, 0.1 * width), "down", "$v$", length=16)
    sketch.dimension((0, -depth - 0.1 * width), (width, -depth - 0.1 * width), f"{width:g} m", "below")
    sketch.dimension((right, -depth), (right, 0), f"{depth:g} m", "right")
    return sketch


def hodograph(angle: float) -> Sketch:
    sketch = Sketch(
        "A rhombus of velocities from the origin: A's is down and to the right, B's is level, and C's is up.",
        height=100,
    )
    across = 1 / tan(radians(angle))
    a, b, c = (across, -1), (2 * across, 0), (across, 1)
    sketch.arrow((0, 0), a, "A", "below")
    sketch.arrow((0, 0), b, "B", "right")
    sketch.arrow((0, 0), c, "C", "above")
    sketch.line(a, b, c, style="dashed")
    sketch.point((0, 0), "O", "above left")
    sketch.dimension((0, 0), a, "$v$", "left")
    return sketch


def circles(count: int) -> Sketch:
    sketch = Sketch(
        f"{count + 1} Mohr circles of radius su, whose centres are equally spaced. The first starts at the "
        "surcharge, and the last ends at the lower bound on the bearing pressure.",
        width=270,
        height=90,
    )
    jump = 2 * sin(radians(90 / count))
    first, last = 1.6, 1.6 + count * jump
    sketch.arrow((0, 0), (last + 1.6, 0), "$σ$")
    sketch.arrow((0, 0), (0, 1.3), "$τ$")
    for place in range(count + 1):
        sketch.arc((first + place * jump, 0), 1, 0, 180, style="solid" if place in (0, count) else "thin")
    for x, label in ((first - 1, "$σ_0$"), (first, "$s_1$"), (last, "$s_2$"), (last + 1, "$q_L$")):
        sketch.point((x, 0), label, "below")
    sketch.dimension((first, 1), (first + jump, 1), "$Δs$", "above")
    return sketch
