"""A strip footing at the crest of a clay slope, by a fan of stress discontinuities."""

from math import asin, cos, degrees, pi, radians, sin, sqrt, tan

from quizgen import Example, Question, Sketch, Slip, between, template
from quizgen.figures import Point

_IN_DEGREES = "The angles in this formula are in radians, not degrees."
_LEVEL = r"This is for level ground. The slope narrows the fan by $\theta$, which lowers the capacity."
_FROM_VERTICAL = "From the capacity under vertical load"

_ORIGINAL = Example(
    {"width": 2, "undrained_strength": 50, "slope_angle": 20, "horizontal_load": 40},
    {"vertical_capacity": 444.35, "inclined_capacity": 394.85, "sliding_load": 100.0,
     "transition_load": 187.27},
)  # fmt: skip
"""The examination question that this is modelled on."""

_NOTE = """
    A lower bound joins two uniform zones of stress, each at yield, by a fan of discontinuities. Across the
    fan the centre of the Mohr circle moves by twice the strength for each radian through which the principal
    stresses turn.

    Start at the free surface, where the stresses are known, and work round to the footing. A slope narrows
    the fan. So does a horizontal load, which tilts the principal stresses under the footing. When the shear
    stress on the base reaches the strength, the footing slides.
"""


@template(
    "footing-near-slope",
    title="A strip footing at the crest of a slope",
    topic="shallow foundations",
    examples=[_ORIGINAL],
    method="plasticity bounds",
    minutes=30,
    level="advanced",
    note=_NOTE,
)
def footing_near_slope(q: Question) -> None:
    width = q.given("width", between(1.5, 4, step=0.1), "m", symbol="B")
    undrained_strength = q.given("undrained_strength", between(30, 90, step=5), "kPa", symbol="s_u")
    slope_angle = q.given("slope_angle", between(10, 35, step=1), "deg")
    q.text(r"""
        A bridge abutment stands on a rough strip footing, $B$ = {{ width }} wide, on the surface of a clay
        with a uniform undrained strength $s_u$ = {{ undrained_strength }}. One edge of the footing is at the
        crest of a long slope, which falls at $\theta$ = {{ slope_angle }} to the horizontal. The footing
        carries a central vertical load $V$ and a horizontal load $H$ towards the slope, each per metre run,
        with no moment. Treat the clay as weightless until the last part. Angles in the formulas are in
        radians.
    """)
    q.figure(lambda: _section(width, undrained_strength, slope_angle), "The footing and the slope")

    q.part("At first $H = 0$.")
    q.hint("The mean stress rises through the fan in proportion to the rotation of the principal stresses.")
    method = "a lower bound" if q.open else "a fan of stress discontinuities and Mohr circles"
    q.prose("vertical_fan", {
        "A sketch of uniform zones under the footing and the slope, joined by a fan at the crest.": 1,
        "The slope is free of stress, so the Mohr circle there touches the origin: $s = s_u$.": 1,
        r"The major principal stress turns through $\pi/2 - \theta$.": 1,
        "The circle's centre $s$ rises by $2 s_u$ for each radian of that turn.": 1,
        "Under the footing $V/B = s + s_u$, which gives the result.": 1,
    }, ask=rf"Using {method}, show that the footing can carry $V = B s_u (\pi + 2 - 2\theta)$.", working=r"""
        With $s$ the centre of a Mohr circle, from the slope to the footing,
        $$\frac{V}{B} = s_u + 2 s_u \left(\frac{\pi}{2} - \theta\right) + s_u = s_u (\pi + 2 - 2\theta)$$
    """)  # fmt: skip
    q.let("theta", "slope_angle", "rad")
    q.let(in_degrees=slope_angle)
    grip = "width*undrained_strength"
    q.answer(
        "vertical_capacity", f"{grip}*(pi + 2 - 2*theta)", "kN/m", marks=1, symbol="V",
        ask="Vertical capacity with no horizontal load",
        slips={_IN_DEGREES: f"{grip}*(pi + 2 - 2*in_degrees)", _LEVEL: f"{grip}*(pi + 2)"},
    )  # fmt: skip

    fifths = width * undrained_strength / 5
    pushes = between(5 * round(0.25 * fifths), 5 * round(0.8 * fifths), step=5)
    q.given("horizontal_load", pushes, "kN/m", symbol="H")
    h = q.let("h", f"horizontal_load/({grip})")
    q.require(0 < h < 0.85, "the footing is well short of sliding")
    q.part("The bridge deck now also pushes the footing towards the slope, with $H$ = {{ horizontal_load }}.")
    q.hint(
        "Shear stress on the base tilts the principal stresses beneath the footing, and so narrows the fan."
    )
    q.prose("inclined_fan", {
        "The footing's stresses $(V/B, H/B)$ are marked on a Mohr circle of radius $s_u$.": 1,
        r"The major principal stress tilts by $\psi$, where $\sin 2\psi = h$.": 1,
        r"The fan narrows to $\pi/2 - \theta - \psi$.": 1,
        r"$V/B = s + s_u \cos 2\psi$.": 1,
        r"These are combined, with $\cos 2\psi = \sqrt{1 - h^2}$, to give the result.": 1,
    }, ask=r"""
        With $h = H / (B s_u)$, show that bearing failure occurs at
        $$V = B s_u \left(\pi + 1 - 2\theta - \sin^{-1} h + \sqrt{1 - h^2}\right)$$
    """, working=r"""
        The shear stress under the footing is $H/B = s_u \sin 2\psi$, so $2\psi = \sin^{-1} h$ and
        $$\frac{V}{B} = s_u + 2 s_u \left(\frac{\pi}{2} - \theta - \psi\right) + s_u \cos 2\psi$$
    """)  # fmt: skip
    q.figure(lambda: _fan(slope_angle, h), r"The stress field; with no $H$, $\psi = 0$", crib=True)
    q.figure(_circles, "Mohr circles on each side of the fan, not to scale", crib=True)
    q.answer(
        "stress_tilt", "asin(h)/2", "deg", marks=1, step=True, symbol="psi",
        ask=r"Angle $\psi$ between the vertical and the major principal stress under the footing, at failure",
        slips={"This is the angle on the Mohr circle, which is twice that in the ground.":
               Slip("asin(h)", 0.5)},
    )  # fmt: skip
    q.answer(
        "fan_angle", "pi/2 - theta - stress_tilt", "rad", marks=0.5, step=True, symbol="alpha",
        ask=r"Angle $\alpha$ of the fan", slips={_LEVEL: "pi/2 - stress_tilt"},
    )  # fmt: skip
    q.answer(
        "inclined_capacity", f"{grip}*(1 + 2*fan_angle + cos(2*stress_tilt))", "kN/m", marks=1.5, symbol="V",
        ask="Vertical capacity with this horizontal load",
        also={_FROM_VERTICAL: f"vertical_capacity - {grip}*(1[rad] + asin(h) - sqrt(1 - h^2))"},
        slips={
            _IN_DEGREES: lambda: 5 * fifths * (pi + 1 - 2 * slope_angle - degrees(asin(h)) + sqrt(1 - h**2)),
            _LEVEL: f"{grip}*(pi + 1 - asin(h) + sqrt(1 - h^2))",
        },
    )  # fmt: skip

    q.part("Under a light vertical load, a large enough $H$ makes the footing slide instead.")
    q.hint("The footing slides when the shear stress on its base reaches the undrained strength.")
    q.answer(
        "sliding_load", grip, "kN/m", marks=1, step=True, symbol="H_ult",
        ask=r"Horizontal load at sliding, $H_{\mathrm{ult}}$",
        working="The shear stress on the base reaches $s_u$.",
    )  # fmt: skip
    q.answer(
        "transition_load", "sliding_load*(pi/2 + 1 - 2*theta)", "kN/m", marks=2, symbol="V",
        ask="Vertical load above which the footing fails in bearing instead of sliding",
        working="The two kinds of failure meet at $h = 1$.",
        also={_FROM_VERTICAL: f"vertical_capacity - {grip}*(1 + pi/2)"},
        slips={
            _IN_DEGREES: Slip("sliding_load*(pi/2 + 1 - 2*in_degrees)", 0.5),
            _LEVEL: Slip("sliding_load*(pi/2 + 1)", 0.5),
            "Half the vertical capacity is the answer on level ground alone. Put $h = 1$.":
                "vertical_capacity/2",
        },
    )  # fmt: skip
    q.hint(
        "At the transition, the base is on the point of sliding just as the bearing mechanism forms.",
        item="transition_load",
    )

    q.part(r"How would the weight of the clay change these capacities if $\theta = 0$, and if $\theta > 0$?")
    q.hint("Ask whether the weight of the clay does any net work as the mechanism moves.")
    q.prose("soil_weight", {
        "On level ground there is no change.": 0.5,
        "The clay keeps its volume, so as much rises as sinks and its weight does no net work; or its "
        "weight adds an equal stress in all directions, which leaves the Mohr circles' size alone.": 1,
        "Beside a slope the failing clay moves outwards and, on the whole, down, so its weight helps the "
        "failure.": 1,
        "The bearing capacities then fall, and the weightless values are unsafe.": 0.5,
        "The load to slide the base stays the same, but a high slope may now fail as a whole.": 0.5,
    }, marks=3)  # fmt: skip


def _polar(radius: float, angle: float) -> Point:
    return radius * cos(radians(angle)), radius * sin(radians(angle))


def _ground(sketch: Sketch, slope: float, reach: float, depth: float) -> None:
    """A footing of unit width with the crest at the origin, and the slope as far as x = ``reach``."""
    surface = [(-1.7, 0), (0, 0), (reach, -reach * tan(radians(slope)))]
    base = min(surface[-1][1] - 0.15, -depth)
    sketch.polygon([*surface, (reach, base), (-1.7, base)], "clay", style="none")
    sketch.ground(*surface)
    sketch.rect((-1, 0), (0, 0.16), "concrete")
    sketch.force((-0.5, 0.16), "down", "$V$")
    sketch.force((-1, 0.06), "right", "$H$", side="above left")
    sketch.line((0, 0), (0.95, 0), style="thin")


def _section(width: float, strength: float, slope: float) -> Sketch:
    sketch = Sketch(
        f"A strip footing {width:g} m wide, loaded by V and by H towards a slope of {slope:g}° that starts "
        f"at its edge. The clay has a strength of {strength:g} kPa.",
        width=260,
        height=120,
    )
    _ground(sketch, slope, reach=1.6, depth=0.85)
    sketch.angle((0, 0), (1, 0), _polar(1, -slope), radius=52)
    sketch.text((0.95, 0), f"$θ$ = {slope:g}°", "right")
    sketch.dimension((-1, 0), (0, 0), f"$B$ = {width:g} m", "below")
    sketch.text((-0.6, -0.66), f"Clay, $s_u$ = {strength:g} kPa")
    return sketch


def _fan(slope: float, ratio: float) -> Sketch:
    sketch = Sketch(
        "A uniform zone under the footing, a fan centred on the crest, and a uniform zone under the slope.",
        width=320,
        height=140,
    )
    tilt = degrees(asin(ratio)) / 2
    radius, first, last = cos(radians(45 + tilt)), -135 + tilt, -45 - slope
    _ground(sketch, slope, reach=1.1, depth=radius + 0.3)
    sketch.polygon([(-1, 0), (0, 0), _polar(radius, first)], "white")
    sketch.polygon([(0, 0), _polar(radius, last), _polar(radius * sqrt(2), -slope)], "white")
    sketch.arc((0, 0), radius, first, last, "pressure")
    for n in range(1, 4):
        sketch.line((0, 0), _polar(radius, first + (last - first) * n / 4), style="thin")
    sketch.angle((0, 0), (1, 0), _polar(1, -slope), radius=60)
    sketch.text((0.95, 0), "$θ$", "right")
    sketch.text(_polar(0.62 * radius, (first - 180) / 2), "2")
    sketch.text(_polar(0.72 * radius, (last - slope) / 2), "1")
    sketch.leader(_polar(radius, (first + last) / 2), "fan of angle $π$/2 − $θ$ − $ψ$", offset=(-16, -16))
    return sketch


def _circles() -> Sketch:
    sketch = Sketch(
        "Two Mohr circles of radius su. That of the slope touches the origin; that of the footing lies "
        "further along by 2 su times the angle of the fan, and passes through (V/B, H/B).",
        width=250,
        height=110,
    )
    centre = 3.3
    footing = (centre + 0.8, 0.6)
    sketch.arrow((0, 0), (centre + 1.7, 0), "$σ$")
    sketch.arrow((0, -1.1), (0, 1.35), "$τ$")
    for x, zone in ((1, "zone 1"), (centre, "zone 2")):
        sketch.circle((x, 0), 1)
        sketch.point((x, 0))
        sketch.text((x, 1), zone, "above")
    sketch.line((centre, 0), footing, style="thin")
    sketch.angle((centre, 0), (centre + 1, 0), footing, radius=20)
    sketch.text((centre + 0.5, 0), "2$ψ$", "below")
    sketch.point(footing, "($V$/$B$, $H$/$B$)")
    sketch.dimension((1, -1), (centre, -1), "2$s_u$ ($π$/2 − $θ$ − $ψ$)", "below", offset=8)
    return sketch
