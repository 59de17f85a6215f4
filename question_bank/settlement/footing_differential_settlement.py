"""Sizing pads on variable clay so that a frame is not distorted."""

from question_bank import data_sheet
from quizgen import Example, Question, Sketch, Slip, between, one_of, template

_CUBE = "failure_strain/(1.35*{settlement})*({load}/(5.9*strength_low))^2"
"""The cube of the width at which a pad on the weakest clay has a given settlement."""
_EQUAL_PRESSURE = "At equal pressures the wider pad settles more. Keep $V^2 / B^3$ the same."
_RECIPROCAL = "This is light over heavy, the reciprocal of the ratio asked for."
_NOT_SQUARED = "Settlement goes as $1 / s_u^2$: square the ratio of the strengths."
_WHOLE = "This limits the whole settlement on the weakest clay. Only the difference is limited."
_NO_ROOT = "Settlement goes as $1 / B^3$, so a width needs the cube root."
_ROOT_TWICE = "The cube root is taken twice: the heavy width over the ratio is already a width."
_HEAVY_PAD = "This is for a heavy pad. The light pads are smaller, and bear at a higher pressure."
_NOT_RELATIVE = r"You used $1 - \nu'$ alone. Divide it by the undrained value, $1 - 0.5$."
_STRONGEST = "The least factor of safety is on the weakest clay."

_ORIGINAL = Example(
    {"heavy_load": 600, "light_load": 300, "strength_low": 60, "strength_high": 80,
     "failure_strain": 0.12, "span": 10, "distortion_limit": 0.0015, "poisson_drained": 0.25},
    {"width_ratio": 1.5874, "heavy_width": 1.9529, "light_width": 1.2302, "heavy_width_drained": 2.2355,
     "light_width_drained": 1.4083},
)  # fmt: skip
"""The examination question that this is modelled on."""

_NOTE = """
    Mobilisable strength design combines three relations: equilibrium between the bearing pressure and a
    mobilised shear stress, compatibility between the settlement and a mean shear strain, and the soil's
    stress–strain curve. Together they show how settlement scales with load, width and strength.

    Use that scaling as ratios. The worst differential settlement arises when one pad is on the weakest clay
    and its neighbour is on the strongest. Size the pads for that case, and then check them against bearing
    failure.
"""
_NOTATION = {
    "heavy_load": "the load on a heavy pad",
    "light_load": "the load on a light pad",
    "distortion_limit": "the limit on angular distortion",
    "span": "the spacing of the columns",
    "strength_low": "the strength of the weakest clay",
    "strength_high": "the strength of the strongest clay",
}


@template(
    "footing-differential-settlement",
    title="Sizing pads to limit differential settlement",
    topic="settlement",
    data=[data_sheet.mobilisable_strength],
    examples=[_ORIGINAL],
    method="mobilisable strength design",
    minutes=30,
    level="advanced",
    note=_NOTE,
    notation=_NOTATION,
)
def footing_differential_settlement(q: Question) -> None:
    heavy_load = q.given("heavy_load", between(500, 1200, step=50), "kN", symbol="V_H")
    light_load = q.given("light_load", between(250, 700, step=25), "kN", symbol="V_L")
    strength_low = q.given("strength_low", between(45, 80, step=5), "kPa", symbol="s_u_min")
    strengths = between(strength_low + 15, strength_low + 40, step=5)
    strength_high = q.given("strength_high", strengths, "kPa", symbol="s_u_max")
    q.given("failure_strain", between(0.06, 0.14, step=0.01), symbol="gamma_u")
    span = q.given("span", between(6, 12, step=0.5), "m", symbol="L")
    q.given("distortion_limit", one_of(0.001, 0.00125, 0.0015, 0.002), symbol="beta")
    q.given("poisson_drained", between(0.1, 0.3, step=0.05), symbol=r"\nu'")
    q.require(1.4 <= heavy_load / light_load <= 3, "the loads differ enough to need two sizes of pad")
    q.require(strength_high >= 1.25 * strength_low, "the two settlements are not nearly equal")

    q.part(r"""
        A square pad of width $B$ stands on a deep clay, whose stress–strain curve is the parabola
        $\tau / s_u = (\gamma / \gamma_u)^{0.5}$. Use mobilisable strength design to show that a load $V$,
        which gives a pressure $q = V / B^2$, causes an undrained settlement
        $$w = \frac{\gamma_u B}{1.35} \left(\frac{q}{5.9 s_u}\right)^2$$
        Use the mechanism on the data sheet, with $D = B$. Give two reasons why the result is approximate.
    """)
    q.hint("""
        Equilibrium gives the mobilised stress, compatibility gives the strain, and the soil's curve links the
        two.""")
    points = (
        r"Equilibrium, from plasticity: $\tau_{\mathrm{mob}} = q / N_c$, with $N_c = 5.9$",
        r"Compatibility, from the mechanism: $\gamma_{\mathrm{mob}} = 1.35 w / B$",
        "Links the two by the stress–strain curve",
        "Squares and rearranges to the stated result",
        "A reason (two count): the mechanism is assumed, and is that of a circular footing",
        "A reason: one mean strain and one curve stand for all of the soil",
        "A reason: soil under the edges yields first, so the true settlement is greater near failure",
    )
    working = r"""$$\frac{q}{5.9 s_u} = \frac{\tau_{\mathrm{mob}}}{s_u}
        = \left(\frac{\gamma_{\mathrm{mob}}}{\gamma_u}\right)^{0.5}
        = \left(\frac{1.35 w}{\gamma_u B}\right)^{0.5}$$"""
    q.prose("derivation", dict.fromkeys(points, 1), marks=6, working=working)

    q.part(r"""
        The columns of a warehouse are {{ span }} apart, and stand on such pads. Heavy columns carry
        {{ heavy_load }} and light ones {{ light_load }}, including their pads. The clay has
        $\gamma_u$ = {{ failure_strain }}, but its strength $s_u$ varies unpredictably from pad to pad,
        between {{ strength_low }} and {{ strength_high }}.

        Both kinds of pad are to settle equally on the same clay, and the difference in undrained settlement
        between neighbours must not exceed {{ distortion_limit }} times their spacing. Find the minimum widths
        that ensure this, without rounding them up.""")
    q.hint("""
        The worst differential settlement is between a pad on the weakest clay and a neighbour on the
        strongest.""")
    q.figure(
        lambda: _elevation(heavy_load, light_load, span, strength_low, strength_high),
        "Part of the frame (not to scale)",
    )
    q.answer(
        "width_ratio",
        "(heavy_load/light_load)^(2/3)",
        marks=2.5,
        ask="Ratio $r$ of the width of a heavy pad to that of a light pad",
        symbol="r",
        working="With $q = V / B^2$, settlement is proportional to $V^2 / B^3$, which must be the same.",
        slips={
            _EQUAL_PRESSURE: "sqrt(heavy_load/light_load)",
            _RECIPROCAL: Slip("(light_load/heavy_load)^(2/3)", 0.8),
        },
        step=True,
    )
    q.hint(
        "Find how settlement scales with load and width, and keep it the same for both pads.",
        item="width_ratio",
    )
    ask, formula = r"Allowable differential settlement $\Delta$", "distortion_limit*span"
    q.answer("allowed_differential", formula, "mm", marks=0.5, ask=ask, symbol="Delta", step=True)
    q.hint(
        "The limit is on angular distortion, so the allowance grows with the spacing of the columns.",
        item="allowed_differential",
    )
    q.answer(
        "settlement_ratio",
        "(strength_low/strength_high)^2",
        marks=1.5,
        ask=r"Ratio $\rho$ of the settlement on the strongest clay to that on the weakest",
        symbol="rho",
        slips={_NOT_SQUARED: Slip("strength_low/strength_high", 0.3)},
        bounds=(0, 1),
        step=True,
    )
    q.answer(
        "greatest_settlement",
        "allowed_differential/(1 - settlement_ratio)",
        "mm",
        marks=2,
        ask="Allowable settlement of a pad on the weakest clay, $w$",
        symbol="w",
        working="At worst, one pad is on the weakest clay and its neighbour on the strongest.",
        slips={_WHOLE: "allowed_differential"},
        step=True,
    )
    heavy, light = (
        _CUBE.format(settlement="greatest_settlement", load=f"{pad}_load") for pad in ("heavy", "light")
    )
    q.answer(
        "heavy_width",
        f"cbrt({heavy})",
        "m",
        marks=2,
        ask="Minimum width $B_H$ of a heavy pad",
        symbol="B_H",
        slips={
            _WHOLE: Slip(f"cbrt({_CUBE.format(settlement='allowed_differential', load='heavy_load')})", 0.4),
            _NO_ROOT: Slip(f"{heavy}/1[m^2]", 0.5),
        },
    )
    q.hint(
        "Write the settlement in terms of the load and the width, and solve it for the width on the "
        "weakest clay.",
        item="heavy_width",
    )
    q.answer(
        "light_width",
        "heavy_width/width_ratio",
        "m",
        marks=0.5,
        ask="Minimum width $B_L$ of a light pad",
        symbol="B_L",
        also={"From the light load, as for the heavy pad": f"cbrt({light})"},
        slips={_ROOT_TWICE: "cbrt(heavy_width[m]/width_ratio)", _NO_ROOT: f"{light}/1[m^2]"},
    )
    q.hint(
        "For equal settlements on the same clay, the widths must be in a ratio that the loads alone decide.",
        item="light_width",
    )
    q.require("light_width > 1.1[m] and heavy_width < 0.4*span", "the pads are of a usual size")

    q.part("Check these pads against undrained bearing failure, with $N_c = 5.9$.")
    q.hint("The critical pad is the one with the highest bearing pressure, standing on the weakest clay.")
    q.answer(
        "greatest_pressure",
        "light_load/light_width^2",
        "kPa",
        marks=1,
        ask="Maximum bearing pressure under any pad",
        symbol="q",
        working="The light pads have the higher pressure.",
        slips={_HEAVY_PAD: Slip("heavy_load/heavy_width^2", 0.25)},
        step=True,
    )
    q.answer(
        "bearing_safety",
        "5.9*strength_low/greatest_pressure",
        marks=1,
        ask="Lowest factor of safety of any pad",
        symbol="F",
        slips={_STRONGEST: Slip("5.9*strength_high/greatest_pressure", 0.25)},
    )
    q.require("bearing_safety > 1.5", "no pad is near bearing failure")

    q.part(r"""
        In time the clay drains, with $\nu'$ = {{ poisson_drained }}. Find the minimum widths that meet the
        same limit in the long term.""")
    q.hint("Drainage increases every settlement by the same factor, which wider pads must cancel.")
    q.answer(
        "drained_factor",
        "(1 - poisson_drained)/(1 - 0.5)",
        marks=1,
        ask="Ratio $f$ of drained to undrained settlement",
        symbol="f",
        working=r"Settlement is proportional to $1 - \nu$.",
        slips={_NOT_RELATIVE: "1 - poisson_drained"},
        step=True,
    )
    q.hint(
        "The shear modulus is the same drained and undrained, and only Poisson's ratio changes.",
        item="drained_factor",
    )
    q.answer(
        "heavy_width_drained",
        "heavy_width*cbrt(drained_factor)",
        "m",
        marks=1.5,
        ask="Minimum width of a heavy pad",
        symbol="B_H'",
        working=r"Every settlement, and so $\Delta$, grows by $f$. To cancel this, $B^3$ must grow by $f$.",
        slips={_NO_ROOT: Slip("heavy_width*drained_factor", 0.3)},
    )
    q.answer(
        "light_width_drained",
        "light_width*cbrt(drained_factor)",
        "m",
        marks=0.5,
        ask="Minimum width of a light pad",
        symbol="B_L'",
        also={
            "From the heavy pad and the ratio of widths": "heavy_width_drained/width_ratio",
            "Scaled up as the heavy pad was": "light_width*heavy_width_drained/heavy_width",
        },
        slips={_NO_ROOT: "light_width*drained_factor"},
    )


def _elevation(heavy: float, light: float, span: float, weak: float, strong: float) -> Sketch:
    clay = f"$s_u$ from {weak:g} to {strong:g} kPa"
    sketch = Sketch(
        f"Columns {span:g} m apart carry {heavy:g} kN and {light:g} kN on square pads, on clay whose "
        f"strength varies from {weak:g} to {strong:g} kPa.",
        width=360,
    )
    sketch.layer((-4, 0), (34, -5.5), "clay")
    sketch.text((15, -4.2), f"Clay, {clay}")
    sketch.line((0, 5), (30, 5), style="thick")
    heavy_pad, light_pad = (heavy, 1.8, "$B_H$"), (light, 1.2, "$B_L$")
    for x, (load, half, width) in ((0, light_pad), (10, heavy_pad), (20, heavy_pad), (30, light_pad)):
        sketch.line((x, 0.7), (x, 5), style="thick")
        sketch.rect((x - half, 0), (x + half, 0.7), "concrete")
        sketch.force((x, 5), "down", f"{load:g} kN", length=22)
        sketch.dimension((x - half, 0), (x + half, 0), width, "below", offset=8)
    for x in (0, 10, 20):
        sketch.dimension((x, 2.2), (x + 10, 2.2), f"{span:g} m", "above", offset=0)
    return sketch
