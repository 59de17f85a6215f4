"""The section, the Mohr circle and the failure envelope of the strip under an inclined load."""

import math

from quizgen import Axis, Plot, Sketch
from quizgen.geotech import bearing


def section(load: float, inclination: float) -> Sketch:
    sketch = Sketch(
        f"A strip footing of width B on clay carries {load:g} kN/m at {inclination:g} degrees to the "
        "vertical, through the centre of its base.",
        width=260,
        height=135,
    )
    lean = math.radians(inclination)
    sketch.layer((-4, 0), (4, -1.3), "clay", "Clay")
    sketch.ground((-4, 0), (4, 0))
    sketch.rect((-1.2, 0), (1.2, 0.45), "concrete")
    sketch.line((0, 0), (0, 2.6), style="centre")
    sketch.force((0, 0), inclination - 90, f"{load:g} kN/m", length=85, side="above left")
    sketch.angle((0, 0), (0, 1), (-math.sin(lean), math.cos(lean)), radius=58)
    sketch.text((0, 0), f"{inclination:g}°", "right", offset=(1, 58))
    sketch.dimension((-1.2, 0), (1.2, 0), "$B$", "below", offset=16)
    return sketch


def envelope(share: float) -> Plot:
    plot = Plot(
        f"The envelope of horizontal against vertical load is flat up to half the vertical capacity, then "
        f"falls as a parabola. The load meets it at {share:.2f} of the vertical capacity.",
        Axis("$V/V_{ult}$", 0, 1),
        Axis("$H/H_{ult}$", 0, 1.25, step=0.25),
        width=220,
        height=115,
    )
    plot.curve([(n / 50, bearing.horizontal_capacity(n / 50, 1, 1)) for n in range(51)])
    failure = (share, bearing.horizontal_capacity(share, 1, 1))
    plot.arrow((0, 0), failure)
    plot.point(failure, "failure", "above right")
    return plot


def mohr_circle(minor: float, deviator: float) -> Sketch:
    sketch = Sketch(
        "A Mohr circle of effective stress, of radius su, touches a line that rises from the origin at the "
        "friction angle.",
        width=210,
        height=110,
    )
    radius = deviator / 2
    centre = minor + radius
    angle = math.asin(radius / centre)
    touch = (centre - radius * math.sin(angle), radius * math.cos(angle))
    sketch.arrow((0, 0), (centre + 1.4 * radius, 0), "$σ′$")
    sketch.arrow((0, 0), (0, 1.3 * radius), "$τ$")
    sketch.arc((centre, 0), radius, 0, 180)
    sketch.line((0, 0), (1.35 * touch[0], 1.35 * touch[1]), style="accent")
    sketch.line((centre, 0), touch, style="thin")
    sketch.text(((centre + touch[0]) / 2, touch[1] / 2), "$s_u$", "right", offset=(4, 2))
    sketch.angle((0, 0), (1, 0), touch, "$φ′$", radius=26)
    sketch.point((minor, 0), "$σ′_3$", "below")
    sketch.point((centre, 0), "$σ′_3$ + $s_u$", "below")
    return sketch
