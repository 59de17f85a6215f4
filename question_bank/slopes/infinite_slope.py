"""A hillside with an old slip in it, and a reservoir's bank: which strength, and which pore pressure."""

from math import atan, ceil, cos, degrees, radians, sin, tan

from quizgen import Question, Sketch, Slip, between, one_of, template
from quizgen.geotech.slopes import infinite_slope_safety

_AREA = r"The weight of a column acts on a base that is longer than its width by $1/\cos\beta$."
_HYDROSTATIC = r"The equipotentials are normal to the slope, so the pressure head is $h\cos^2\beta$, not $h$."
_FROM_SURFACE = "The water table's height above the plane and its depth below the ground are mixed up."
_TOTAL = "Friction depends on the effective stress: take off the pore pressure."
_NOT_RESIDUAL = "A surface that has already slid has only its residual strength."
_NOT_PEAK = "The peak strength was lost when the clay first slid. Use the residual angle, with no cohesion."
_NOT_CRITICAL = "Remoulded clay that has softened, but has not slid, has its critical-state strength."

_NOTE = """
    On a long slope the forces on the two sides of a vertical column cancel, so its base carries its weight.
    Resolve that weight to find the normal and shear stresses on the slip plane. With seepage parallel to the
    slope the equipotentials are normal to it, so the pressure head is less than the vertical height of the
    water table.

    The factor of safety is the strength, in effective stresses, divided by the shear stress. Use the peak
    strength only for intact soil, the critical-state strength for soil that has softened, and the residual
    strength on an existing slip surface.
"""
_NOTATION = {
    "water_depth": "the depth of the water table in winter",
    "residual_angle": "the residual friction angle",
    "target": "the required factor of safety",
    "bank_run": "the cotangent of the bank's slope",
    "critical_angle": "the critical-state friction angle",
}


@template(
    "infinite-slope",
    title="A hillside above a reservoir",
    topic="slopes and excavations",
    method="infinite slopes",
    minutes=30,
    level="intermediate",
    note=_NOTE,
    notation=_NOTATION,
)
def infinite_slope(q: Question) -> None:
    depth = q.given("depth", between(3, 6, step=0.2), "m", symbol="z")
    water_depth = q.given("water_depth", between(0.5, 1.3, step=0.1), "m", symbol="d_w")
    weight = q.given("unit_weight", between(18.5, 21.5, step=0.5), "kN/m^3", symbol=r"\gamma")
    water = q.given("water_unit_weight", 9.81, "kN/m^3", symbol=r"\gamma_w")
    critical = q.given("critical_angle", between(27, 32, step=1), "deg", symbol=r"\varphi'_{cs}")
    q.given("peak_angle", between(critical + 3, critical + 5, step=1), "deg", symbol=r"\varphi'_p")
    q.given("cohesion", between(3, 9, step=1), "kPa", symbol="c'")
    residual = q.given("residual_angle", between(19, 24, step=0.5), "deg", symbol=r"\varphi'_r")
    # The hillside stands in winter, but only just: its slope is a little under the limit.
    limit = degrees(atan(infinite_slope_safety(45, residual, water / weight * (1 - water_depth / depth))))
    flattest = ceil(1.7 * limit) / 2
    slope = q.given("slope", between(flattest, flattest + 1, step=0.5), "deg", symbol=r"\beta")
    q.given("target", one_of(1.35, 1.4, 1.45, 1.5), symbol="F_t")

    q.text(r"""
        A road is to cross a long hillside of sandy clay, which slopes at $\beta$ = {{ slope }} above a new
        reservoir. The clay lies on rock at a vertical depth $z$ = {{ depth }}. Its unit weight is
        $\gamma$ = {{ unit_weight }} both above and below the water table, and
        $\gamma_w$ = {{ water_unit_weight }}. In winter the water table is {{ water_depth }} below the ground,
        and seepage is parallel to the slope. The clay's peak strength is given by $c'$ = {{ cohesion }} and
        $\varphi'_p$ = {{ peak_angle }}. Its critical-state friction angle is {{ critical_angle }}, and its
        residual friction angle is {{ residual_angle }}.""")
    q.figure(
        lambda: _section(slope, depth, water_depth), "The hillside in winter, with the direction of seepage"
    )

    q.part(r"""
        A soil has a friction angle $\phi$ and no cohesion. Derive an expression for the factor of safety
        against sliding on a plane at depth $z$, when the water table is a height $h$ above that plane.""")
    q.hint("The forces on the two sides of a vertical column cancel, so its base alone carries its weight.")
    q.expression(
        "formula",
        "(1 - gamma_w*h/(gamma*z))*tan(phi)/tan(beta)",
        {
            "gamma": (18, 22),
            "gamma_w": (9, 11),
            "h": (1, 3),
            "z": (3, 6),
            "phi": (0.3, 0.6),
            "beta": (0.1, 0.4),
        },
        marks=3,
        ask="Factor of safety $F$.",
        working=r"""The forces on the two sides of a column cancel, so its base carries its weight:
            $\sigma = \gamma z \cos^2\beta$ and $\tau = \gamma z \sin\beta \cos\beta$. The equipotentials are
            normal to the slope, so $u = \gamma_w h \cos^2\beta$. Then $F = (\sigma - u)\tan\phi/\tau$.""",
    )
    q.figure(_equipotential, "The pressure head on the plane, with seepage parallel to the slope", crib=True)

    q.part("Find the factor of safety in winter at the base of the clay, using its peak strength.")
    q.hint("""
        Resolve the weight of a column over its sloping base, and remember that friction depends on effective
        stress.""")
    q.answer(
        "shear",
        "unit_weight*depth*sin(slope)*cos(slope)",
        "kPa",
        marks=1,
        ask=r"Shear stress on the plane, $\tau$",
        symbol=r"\tau",
        step=True,
        slips={_AREA: Slip("unit_weight*depth*sin(slope)", 0.5)},
    )
    q.answer(
        "normal",
        "unit_weight*depth*cos(slope)^2",
        "kPa",
        marks=1,
        ask=r"Total normal stress on the plane, $\sigma$",
        symbol=r"\sigma",
        step=True,
        slips={_AREA: Slip("unit_weight*depth*cos(slope)", 0.5)},
    )
    q.answer(
        "pore_pressure",
        "water_unit_weight*(depth - water_depth)*cos(slope)^2",
        "kPa",
        marks=1.5,
        ask="Pore pressure on the plane, $u$",
        symbol="u",
        step=True,
        slips={
            _HYDROSTATIC: Slip("water_unit_weight*(depth - water_depth)", 0.5),
            _FROM_SURFACE: Slip("water_unit_weight*water_depth*cos(slope)^2", 0.5),
        },
    )
    q.hint(
        "With seepage parallel to the slope, the equipotentials are normal to it rather than vertical.",
        item="pore_pressure",
    )
    q.answer(
        "peak_safety",
        "(cohesion + (normal - pore_pressure)*tan(peak_angle))/shear",
        marks=1.5,
        ask="Factor of safety at peak strength",
        symbol="F_p",
        slips={
            _TOTAL: "(cohesion + normal*tan(peak_angle))/shear",
            "You left out the cohesion.": Slip("(normal - pore_pressure)*tan(peak_angle)/shear", 0.5),
        },
    )

    q.part("""
        Trial pits then reveal a continuous, polished shear surface at the base of the clay. To what depth
        below the ground must drains lower the water table to give a factor of safety of {{ target }} on this
        surface?""")
    q.hint("""
        The strength of an existing slip surface fixes the effective stress required, and so the allowable
        pore pressure.""")
    present = q.answer(
        "present_safety",
        "(normal - pore_pressure)*tan(residual_angle)/shear",
        marks=1.5,
        ask="Factor of safety in winter without drains",
        working="The old slip has only its residual strength, with no cohesion.",
        symbol="F_r",
        step=True,
        constant=True,
        slips={
            _TOTAL: "normal*tan(residual_angle)/shear",
            _NOT_RESIDUAL: "(normal - pore_pressure)*tan(critical_angle)/shear",
            _NOT_PEAK: "(cohesion + (normal - pore_pressure)*tan(peak_angle))/shear",
        },
    )
    q.require(present > 1.02, "the hillside stands in winter")
    q.answer(
        "needed_stress",
        "target*shear/tan(residual_angle)",
        "kPa",
        marks=1,
        ask=r"Required effective normal stress $\sigma'_t$",
        symbol=r"\sigma'_t",
        step=True,
        also={"scaling the present stress": "(normal - pore_pressure)*target/present_safety"},
        slips={
            _NOT_RESIDUAL: "target*shear/tan(critical_angle)",
            _NOT_PEAK: "(target*shear - cohesion)/tan(peak_angle)",
        },
    )
    q.answer(
        "allowed_pressure",
        "normal - needed_stress",
        "kPa",
        marks=0.5,
        ask="Maximum allowable pore pressure $u_t$",
        symbol="u_t",
        step=True,
        either_sign=True,
        tolerance="0.7 kPa",
    )
    q.require("allowed_pressure > 8[kPa]", "drains in the clay can do it")
    q.answer(
        "drained_depth",
        "depth - allowed_pressure/(water_unit_weight*cos(slope)^2)",
        "m",
        marks=1.5,
        ask="Depth of the water table below the ground",
        symbol="d_t",
        either_sign=True,
        tolerance="3%",
        slips={
            _HYDROSTATIC: Slip("depth - allowed_pressure/water_unit_weight", 0.5),
            _FROM_SURFACE: Slip("allowed_pressure/(water_unit_weight*cos(slope)^2)", 0.5),
        },
    )

    q.given("bank_run", between(3, 5, step=0.1), symbol="n")
    wanted = q.given("drawdown_target", one_of(1.1, 1.15, 1.2))
    q.part("""
        At the shore the old slip is excavated. The clay is remoulded and replaced at the same unit weight, as
        a long bank with a slope of 1 vertical to {{ bank_run }} horizontal, where it will soften. Find the
        bank's factor of safety when it is submerged in still water, and immediately after rapid drawdown of
        the reservoir. After drawdown, take the water table to be at the bank's surface, with seepage parallel
        to it.""")
    q.hint("""
        Still water reduces the shear stress and the effective stress alike, but seepage reduces only the
        effective stress.""")
    q.answer(
        "submerged_safety",
        "bank_run*tan(critical_angle)",
        marks=1.5,
        ask="Factor of safety under still water, $F_s$",
        working=r"""The remoulded clay has its critical-state strength. With no flow, both stresses come from
            the buoyant weight, which cancels: $F = \tan\varphi'_{cs}/\tan\beta$, as for a dry slope, with
            $\beta$ now the bank's angle.""",
        symbol="F_s",
        slips={
            _NOT_CRITICAL: Slip("bank_run*tan(peak_angle)", 0.25),
            "The old shear surface has been dug out, so the residual angle does not apply.": Slip(
                "bank_run*tan(residual_angle)", 0.5
            ),
            "Still water reduces the shear stress as much as the effective stress.": (
                "(1 - water_unit_weight/unit_weight)*bank_run*tan(critical_angle)"
            ),
        },
    )
    q.answer(
        "effective_share",
        "1 - water_unit_weight/unit_weight",
        marks=1,
        ask=r"Ratio $r = \sigma'/\sigma$ on a plane parallel to the bank, after drawdown",
        working=r"With $h = z$, both $\sigma$ and $u$ have the factor $z \cos^2\beta$, which cancels.",
        symbol="r",
        step=True,
        constant=True,
        slips={_HYDROSTATIC: Slip("1 - water_unit_weight/unit_weight*(1 + 1/bank_run^2)", 0.5)},
    )
    emptied = q.answer(
        "emptied_safety",
        "effective_share*submerged_safety",
        marks=1,
        ask="Factor of safety after drawdown",
        symbol="F_e",
        also={"starting afresh": "effective_share*bank_run*tan(critical_angle)"},
        slips={_NOT_CRITICAL: Slip("effective_share*bank_run*tan(peak_angle)", 0.25)},
    )
    q.require("abs(emptied_safety/drawdown_target - 1) > 0.04", "the bank is not on the edge of its limit")
    q.choice(
        "bank_safe",
        emptied >= wanted,
        marks=1,
        ask="Is the factor of safety at least {{ drawdown_target }} in both cases?",
        working="Drawdown governs: compare {{ emptied_safety:3 }} with {{ drawdown_target }}.",
        judges="emptied_safety",
    )

    q.part()
    q.hint("Follow what happens to the packing and the alignment of the particles as shearing goes on.")
    q.prose(
        "strengths",
        {
            "The peak comes from dilation of overconsolidated clay, and is lost as it takes in water": 1,
            "At the critical state it shears at constant volume, with its particles in random order": 1,
            "Long sliding aligns the platy particles, and leaves only the residual angle": 1,
            "Failure is progressive: the peak is not reached all along a slip at once": 1,
            "The cohesion is an extrapolation, and is unreliable at the low stresses of a shallow slip": 1,
        },
        marks=3,
        ask="Explain why the peak, critical-state and residual strengths differ, and why the peak "
        "strength is unsafe for the design of a slope.",
    )


def _section(slope: float, depth: float, water_depth: float) -> Sketch:
    sketch = Sketch(
        f"A long slope at {slope:g} degrees. Clay {depth:g} m deep lies on rock, and the water table is "
        f"parallel to the ground, {water_depth:g} m below it.",
        height=140,
    )
    length = 4.5 * depth

    def at(share: float, down: float) -> tuple[float, float]:
        return share * length, share * length * tan(radians(slope)) - down

    sketch.polygon([at(0, 0), at(1, 0), at(1, depth), at(0, depth)], "clay", style="none")
    sketch.polygon(
        [at(0, depth), at(1, depth), at(1, 1.45 * depth), at(0, 1.45 * depth)], "rock", style="none"
    )
    sketch.line(at(0, 0), at(1, 0))
    sketch.line(at(0, depth), at(1, depth), style="thick")
    sketch.line(at(0, water_depth), at(1, water_depth), style="accent")
    sketch.water_table(at(0.85, water_depth))
    sketch.arrow(at(0.45, 0.7 * depth), at(0.2, 0.7 * depth))
    sketch.text(at(0.8, 0.62 * depth), "Clay")
    sketch.text(at(0.8, 1.23 * depth), "Rock")
    level = (0, at(0.4, 0)[1])
    sketch.line(level, at(0.4, 0), style="thin")
    sketch.angle(at(0.4, 0), level, at(0, 0), "$β$", radius=60)
    sketch.dimension(at(1, 0), at(1, depth), f"$z$ = {depth:g} m", "right")
    sketch.dimension(at(0, water_depth), at(0, depth), "$h$", "left")
    return sketch


def _equipotential() -> Sketch:
    sketch = Sketch(
        "The equipotential through a point on the slip plane is normal to the slope. It meets the water "
        "table at a height of h times the square of cos beta above the point.",
        width=230,
        height=115,
    )
    angle = radians(25)
    meets = (-sin(angle) * cos(angle), cos(angle) ** 2)
    for height, label in enumerate(("Slip plane", "Water table")):
        foot, top = ((x, height + x * tan(angle)) for x in (-0.6, 0.9))
        sketch.line(foot, top, style="accent" if height else "thick")
        sketch.text(top, label, "right")
    sketch.line((0, 0), meets, style="dashed")
    sketch.line((0, 0), (0, 1), style="thin")
    sketch.text((0, 0.6), "$h$", "right")
    sketch.angle((0, 0), (0, 1), meets, "$β$", radius=30)
    sketch.point((0, 0))
    sketch.line((-0.75, 0), (0, 0), style="dotted")
    sketch.line((-0.75, meets[1]), meets, style="dotted")
    sketch.dimension((-0.75, 0), (-0.75, meets[1]), "$h$ cos$^2$$β$", "left", offset=4)
    return sketch
