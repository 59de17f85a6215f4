"""Coulomb's wedge behind a rough wall with a sloping, loaded fill, and the wall's safety against sliding."""

from math import cos, radians, sin, tan

from quizgen import Question, Sketch, Slip, between, one_of, template
from quizgen.geotech.wedges import wedge_coefficient, worst_plane

_LEVEL = "You took the fill as level. Its slope makes the wedge wider."
_NO_LOAD = "You left out the surcharge."
_INCLINED = r"The thrust acts at $\delta$ below the horizontal: resolve it into its two components."
_SMOOTH = "You took the wall as smooth. Its friction inclines the thrust, and helps to carry the wedge."

_NOTE = """
    Coulomb's method considers a wedge of fill that slides down a plane behind the wall. Three forces act on
    it: its weight with any surcharge, the reaction on the plane, and the reaction of the wall. Each reaction
    is inclined to its normal by the friction angle there, so a triangle of forces gives the thrust.

    The wall must hold every possible wedge, so the active thrust is the maximum over all trial planes. Wall
    friction inclines that thrust, and its vertical component helps the base to resist sliding.
"""
_NOTATION = {
    "height": "the height of the wall",
    "unit_weight": "the unit weight of the fill",
    "surcharge": "the surcharge",
    "worst_load": "the weight and surcharge of the critical wedge",
    "concrete_unit_weight": "the unit weight of the concrete",
    "top_width": "the width of the wall at its top",
    "base_width": "its width at the base",
    "base_friction": "the friction angle under the base",
}


@template(
    "coulomb-wedge",
    title="A wall below a sloping fill",
    topic="slopes and excavations",
    method="gravity walls",
    minutes=30,
    level="intermediate",
    note=_NOTE,
    notation=_NOTATION,
)
def coulomb_wedge(q: Question) -> None:
    height = q.given("height", between(3.5, 6.5, step=0.25), "m", symbol="H")
    phi = q.given("friction_angle", between(29, 40, step=1), "deg", symbol=r"\varphi'")
    delta = q.given("wall_friction", between(16, round(2 * phi / 3), step=1), "deg", symbol=r"\delta")
    # The weaker fills slope steeply and the stronger ones gently, which spreads the critical angle.
    steep = phi < 37
    slopes = (phi - 7, phi - 5) if phi < 33 else (21, 25) if steep else (5, 12)
    beta = q.given("fill_slope", between(*slopes, step=1), "deg", symbol=r"\beta")
    weight = q.given("unit_weight", between(17, 20, step=0.5), "kN/m^3", symbol=r"\gamma")
    load = q.given("surcharge", between(8, 20, step=1), "kPa", symbol="q")
    top = q.given("top_width", between(0.6, 1.2, step=0.1), "m", symbol="b_1")
    narrowest = round((0.75 if phi < 33 else 0.48 if steep else 0.35) * height, 1)
    base = q.given("base_width", between(narrowest, 1.5 * narrowest, step=0.1), "m", symbol="b_2")
    q.require(base > top + 0.3, "the wall is plainly wider at its base")
    trial = q.given("trial_angle", between(70, 76, step=1), "deg", symbol=r"\theta")

    q.text(r"""
        A mass-concrete wall, {{ height }} high, has a vertical back. It retains dry granular fill, which has
        a unit weight of {{ unit_weight }} and $\varphi'$ = {{ friction_angle }}. The angle of friction
        between wall and fill is $\delta$ = {{ wall_friction }}. The fill rises from the top of the wall at
        $\beta$ = {{ fill_slope }}. It is proposed to protect this slope with a layer of stone, which adds a
        vertical surcharge of {{ surcharge }}, measured on the plan area.""")
    q.figure(lambda: _section(height, top, base, beta, load), "The wall and a trial wedge")

    q.part(r"""
        An active wedge slides on a plane that rises from the heel at $\theta$ to the horizontal. The weight
        of the wedge plus the surcharge on it is $V$. Derive an expression for the resultant thrust $P$ on the
        wall, writing the friction angle as $\phi$, with no prime.""")
    q.hint("""
        Three forces hold the wedge in equilibrium, and friction inclines both reactions against its
        movement.""")
    q.expression(
        "formula",
        "V*sin(theta - phi)/cos(theta - phi - delta)",
        {"V": (50, 300), "theta": (0.8, 1.3), "phi": (0.5, 0.65), "delta": (0.2, 0.4)},
        marks=3,
        ask="Thrust $P$.",
        working=r"""The wedge sinks, so friction acts upwards on both its faces. $P$ is at $\delta$ above the
            horizontal, and the reaction $R$ on the plane is at $\theta - \varphi'$ to the vertical. Resolve
            at right angles to $R$.""",
    )
    q.figure(lambda: _triangle(trial, phi, delta), "The triangle of forces on the wedge", crib=True)

    q.part(r"Find the thrust for a trial wedge with $\theta$ = {{ trial_angle }}.")
    q.hint("""
        The wedge is a triangle with the back of the wall as one side, and the surcharge acts on its width in
        plan.""")
    q.answer(
        "wedge_width",
        "height/(tan(trial_angle) - tan(fill_slope))",
        "m",
        marks=1.5,
        ask="Horizontal width of the wedge, $x$",
        symbol="x",
        step=True,
        slips={_LEVEL: Slip("height/tan(trial_angle)", 0.25)},
    )
    q.answer(
        "wedge_load",
        "(unit_weight*height/2 + surcharge)*wedge_width",
        "kN/m",
        marks=1.5,
        ask="Total $V$ of the weight and the surcharge",
        symbol="V",
        step=True,
        slips={_NO_LOAD: Slip("unit_weight*height*wedge_width/2", 0.5)},
    )
    q.answer(
        "trial_thrust",
        "wedge_load*sin(trial_angle - friction_angle)/cos(trial_angle - friction_angle - wall_friction)",
        "kN/m",
        marks=1,
        ask="Thrust from the trial wedge",
        symbol="P",
        slips={_SMOOTH: Slip("wedge_load*tan(trial_angle - friction_angle)", 0.25)},
    )
    q.hint(
        "Three forces hold the wedge in equilibrium, and each reaction leans from its normal by an angle "
        "of friction.",
        item="trial_thrust",
    )

    def worst(delta: float = delta, beta: float = beta, load: float = load) -> float:
        coefficient = wedge_coefficient(worst_plane(phi, delta, beta), phi, delta, beta)
        return float(coefficient * height * (weight * height / 2 + load))

    q.part(
        "Find the active thrust on the wall."
        if q.open
        else "By trying other wedges, find the critical plane to within 3°, and hence the active thrust."
    )
    q.hint("The wall must hold every possible wedge, so look for the plane that gives the maximum thrust.")
    near = [5 * (round(worst_plane(phi, delta, beta) / 5) + n) for n in range(-2, 3)]
    scale = height * (weight * height / 2 + load)
    thrusts = [f"{scale * wedge_coefficient(each, phi, delta, beta):.1f}" for each in near]
    q.table([r"$\theta$ (degrees)", *near], [["$P$ (kN/m)", *thrusts]], crib=True)
    q.answer(
        "worst_angle",
        worst_plane(phi, delta, beta),
        "deg",
        marks=3,
        ask=r"Inclination $\theta_a$ of the critical plane",
        working="The wall must hold every wedge. The thrust is greatest at {{ worst_angle:3 }}.",
        symbol=r"\theta_a",
        step=True,
        tolerance="3 deg",
        slips={
            "That angle is for a smooth wall and a level fill.": "45° + friction_angle/2",
            _LEVEL: Slip(lambda: worst_plane(phi, delta, 0), 2 / 3),
            _SMOOTH: Slip(lambda: worst_plane(phi, 0, beta), 0.75),
        },
    )
    q.let(
        "worst_load",
        "(unit_weight*height/2 + surcharge)*height/(tan(worst_angle) - tan(fill_slope))",
        "kN/m",
        symbol="V_a",
    )
    q.answer(
        "thrust",
        "worst_load*sin(worst_angle - friction_angle)/cos(worst_angle - friction_angle - wall_friction)",
        "kN/m",
        marks=1.5,
        ask="Active thrust $P_a$",
        symbol="P_a",
        either_sign=True,
        slips={
            _LEVEL: Slip(lambda: worst(beta=0), 0.25),
            _NO_LOAD: Slip(lambda: worst(load=0), 0.5),
            _SMOOTH: Slip(lambda: worst(delta=0), 0.5),
        },
    )
    q.require("thrust > 1.06*trial_thrust", "the trial wedge is plainly not the worst")

    q.given("concrete_unit_weight", one_of(23, 23.5, 24), "kN/m^3", symbol=r"\gamma_c")
    q.given(
        "base_friction", between(26 if steep else 22, 32 if steep else 28, step=1), "deg", symbol=r"\delta_b"
    )
    target = q.given("target", 1.5)
    q.part("""
        The wall is {{ top_width }} wide at the top and {{ base_width }} at the base, and its concrete has a
        unit weight of {{ concrete_unit_weight }}. The angle of friction under the base is
        {{ base_friction }}. Find the factor of safety against sliding, defined as the ratio of sliding
        resistance to horizontal force.""")
    q.hint("""
        Resolve the inclined thrust: one component pushes the wall forward, and the other presses it on to its
        base.""")
    q.answer(
        "wall_weight",
        "concrete_unit_weight*height*(top_width + base_width)/2",
        "kN/m",
        marks=0.5,
        ask="Weight of the wall, $W$",
        symbol="W",
        step=True,
    )
    q.hint(
        "The wall's weight for each metre is the area of its section times its unit weight.",
        item="wall_weight",
    )
    q.answer(
        "base_normal",
        "wall_weight + thrust*sin(wall_friction)",
        "kN/m",
        marks=1.5,
        ask="Normal force on the base, $N$",
        symbol="N",
        step=True,
        slips={
            _INCLINED: Slip("wall_weight", 0.25),
            "The fill drags the wall down, not up.": Slip("wall_weight - thrust*sin(wall_friction)", 0.25),
        },
    )
    q.answer(
        "base_shear",
        "thrust*cos(wall_friction)",
        "kN/m",
        marks=1,
        ask="Shear force on the base, $T$",
        symbol="T",
        step=True,
        either_sign=True,
        slips={_INCLINED: Slip("thrust", 0.25)},
    )
    safety = q.answer(
        "safety",
        "base_normal*tan(base_friction)/base_shear",
        marks=1.5,
        ask="Factor of safety against sliding",
        symbol="F",
        either_sign=True,
        slips={
            "The base has its own angle of friction.": Slip("base_normal*tan(wall_friction)/base_shear", 0.5)
        },
    )
    q.hint("Compare the friction that the base can mobilise with the shear force on it.", item="safety")
    q.require(safety > 1.1 and abs(safety / target - 1) > 0.05, "the wall stands, and the verdict is clear")
    q.choice(
        "adequate",
        safety >= target,
        marks=1,
        ask="Is the factor of safety against sliding at least {{ target }} with the stone in place?",
        working="Compare {{ safety:3 }} with {{ target }}. Overturning and bearing must be checked too.",
        judges="safety",
    )

    q.part()
    q.hint("Go through the assumptions of the method, and ask which could fail on site.")
    q.prose(
        "limits",
        {
            "A plane wedge is one mechanism: a curved surface gives a slightly greater active thrust": 1,
            "Wall friction is lost, or reversed, if the wall settles more than the fill": 1,
            "Water in the fill, if its drains block, adds pore pressure and can lift the base": 1,
            "A wall that cannot yield keeps pressures nearer to those at rest": 1,
            "Compaction, or plant working near the wall, locks in higher pressures near its top": 1,
        },
        marks=3,
        ask="Give three reasons why the actual thrust might be greater, or less favourably inclined.",
    )


def _section(height: float, top: float, base: float, beta: float, load: float) -> Sketch:
    sketch = Sketch(
        f"A wall {height:g} m high with a vertical back. Fill rises behind it at {beta:g} degrees under a "
        f"surcharge of {load:g} kPa. A trial plane rises from the heel at an angle theta.",
        height=145,
    )
    right, rise = 1.6 * height, tan(radians(beta))
    far, reach = (right, height + right * rise), height / (tan(radians(66)) - rise)
    sketch.polygon([(0, 0), (0, height), far, (right, 0)], "fill", style="none")
    sketch.ground((-base - 0.3 * height, 0), (right, 0))
    sketch.polygon([(0, 0), (0, height), (-top, height), (-base, 0)], "concrete")
    sketch.line((0, height), far)
    sketch.load((0, height), far, length=10)
    sketch.text((right / 2, height + right * rise / 2), f"{load:g} kPa", "above left", offset=(0, 12))
    sketch.line((0, 0), (reach, height + reach * rise), style="thick")
    sketch.angle((0, 0), (1, 0), (reach, height + reach * rise), "$θ$")
    sketch.text((right, 0.55 * height), f"Fill, sloping\nat $β$ = {beta:g}°", "left", offset=(-6, 0))
    sketch.dimension((-base, 0), (-top, height), f"{height:g} m", "left")
    sketch.dimension((-top, height), (0, height), f"{top:g} m", "above", offset=18)
    sketch.dimension((-base, 0), (0, 0), f"{base:g} m", "below")
    return sketch


def _triangle(theta: float, phi: float, delta: float) -> Sketch:
    sketch = Sketch(
        "A triangle of forces: V acts down, P up and away from the wall, and R closes it.", height=90
    )
    thrust = sin(radians(theta - phi)) / cos(radians(theta - phi - delta))
    corner = (thrust * cos(radians(delta)), thrust * sin(radians(delta)))
    for start, end in (((0, 1), (0, 0)), ((0, 0), corner), (corner, (0, 1))):
        sketch.arrow(start, end)
    sketch.text((0, 0.5), "$V$", "left")
    sketch.text((corner[0] / 2, corner[1] / 2), "$P$", "below right")
    sketch.text((corner[0] / 2, (1 + corner[1]) / 2), "$R$", "above right")
    return sketch
