"""Strength and density from a plotted cone test, and the resistance of a driven pile."""

from math import sin

from question_bank import data_sheet
from quizgen import Axis, Plot, Question, Slip, between, one_of, template

_RADIUS = "You used the pile's diameter as its radius."

_NOTE = """
    A cone is a small model pile. In clay it is undrained, so its resistance above the total overburden
    measures the undrained strength. In sand it is drained, and its resistance depends on both density and
    effective stress.

    A pile's shaft friction is a small fraction of the local cone resistance, summed layer by layer. Its base
    is much wider than the cone, so the cone resistance is averaged over several diameters above and below the
    toe. The sum is divided by the factors to give a design resistance.
"""
_NOTATION = {
    "clay_stress": "the total vertical stress in the middle of the clay",
    "clay_weight": "the unit weight of the clay",
    "clay": "the thickness of the clay",
    "sand_stress": "the total vertical stress in the middle of the upper sand",
    "sand": "the thickness of the upper sand",
    "water_table": "the depth of the water table",
    "sand_weight": "the unit weight of the sands",
    "embedment": "the penetration into the denser sand",
    "base_pressure": "the unit base resistance",
    "ultimate": "the calculated resistance",
    "correlation_factor": "the correlation factor",
    "resistance_factor": "the partial factor",
}


@template(
    "cpt-profile",
    title="A driven pile from a cone test",
    topic="ground engineering",
    data=[data_sheet.cone_test],
    method="axial capacity of piles",
    minutes=30,
    level="intermediate",
    note=_NOTE,
    notation=_NOTATION,
)
def cpt_profile(q: Question) -> None:
    clay = q.given("clay", one_of(8, 9, 10, 11, 12), "m", symbol="H_c")
    sand = q.given("sand", between(4, 6, step=0.5), "m", symbol="H_s")
    q.given("water_table", between(1, 2, step=0.5), "m", symbol="z_w")
    q.given("clay_weight", between(16, 18, step=0.5), "kN/m^3", symbol=r"\gamma_c")
    q.given("sand_weight", between(19, 20, step=0.5), "kN/m^3", symbol=r"\gamma_s")
    q.given("water_weight", 9.81, "kN/m^3", symbol=r"\gamma_w")
    trace = (
        q.given("clay_trace", between(0.44, 0.68, step=0.02), "MPa", hidden=True),
        q.given("upper_trace", between(6, 10, step=0.25), "MPa", hidden=True),
        q.given("lower_trace", between(17, 21, step=0.25), "MPa", hidden=True),
    )
    q.text(r"""
        A cone penetration test at the site of a grain store passed through {{ clay }} of clay and {{ sand }}
        of sand, into a denser sand. The unit weight of the clay is {{ clay_weight }}, and that of both sands
        is {{ sand_weight }}. The water table is at a depth of {{ water_table }}, and
        $\gamma_w$ = {{ water_weight }}. The trace is already corrected for pore pressure.""")
    q.figure(lambda: _trace(clay, sand, *trace), "The cone test. The dashed trace is enlarged ten times.")

    q.given("cone_factor", one_of(13, 14, 15, 16, 17), symbol="N_k")
    q.part("Taking $N_k$ = {{ cone_factor }}, estimate the undrained strength in the middle of the clay.")
    q.hint(
        "In clay the cone is undrained, so its net resistance is measured from the total overburden stress."
    )
    q.answer(
        "clay_cone",
        trace[0],
        "MPa",
        marks=1,
        ask="Cone resistance in the middle of the clay",
        symbol="q_c",
        working="A tenth of the dashed trace: {{ clay_cone }}.",
        chart=True,
        step=True,
    )
    q.hint(
        "Read the trace at the depth that stands for the layer, and note the unit of its axis.",
        item="clay_cone",
    )
    q.let("clay_stress", "clay_weight*clay/2", "kPa", symbol=r"\sigma_v")
    q.answer(
        "strength",
        "(clay_cone - clay_stress)/cone_factor",
        "kPa",
        marks=1.5,
        ask="Undrained strength",
        symbol="s_u",
        slips={
            "Subtract the overburden from the cone resistance first.": Slip("clay_cone/cone_factor", 0.25),
            "The cone is undrained in clay, so subtract the total stress, not the effective stress.": Slip(
                "(clay_cone - clay_stress + water_weight*(clay/2 - water_table))/cone_factor", 0.5
            ),
        },
    )

    q.part("Estimate the relative density in the middle of the upper sand.")
    q.hint("The cone resistance of a sand depends on its effective stress as well as on its density.")
    q.answer(
        "upper_cone",
        trace[1],
        "MPa",
        marks=0.5,
        ask="Mean cone resistance in the upper sand, $q_{c1}$",
        symbol="q_{c1}",
        working="From the trace, {{ upper_cone }}.",
        chart=True,
        step=True,
    )
    q.hint(
        "Read the trace at the depth that stands for the layer, and note the unit of its axis.",
        item="upper_cone",
    )
    q.let("sand_stress", "clay_weight*clay + sand_weight*sand/2", "kPa", symbol=r"\sigma_v")
    total = "The density of a sand is correlated with the effective stress. You used the total stress."
    q.answer(
        "effective_stress",
        "sand_stress - water_weight*(clay + sand/2 - water_table)",
        "kPa",
        marks=1,
        ask="Vertical effective stress at that depth",
        symbol=r"\sigma'_v",
        step=True,
        slips={total: "sand_stress"},
    )
    q.hint(
        "Effective stress is the weight of all the soil above, less the pore pressure at that depth.",
        item="effective_stress",
    )
    q.answer(
        "density",
        "ln(upper_cone[kPa]/(157*effective_stress[kPa]^0.55))/2.41",
        marks=1.5,
        ask="Relative density $I_D$, as a fraction",
        symbol="I_D",
        bounds=(0, 1),
        slips={total: Slip("ln(upper_cone[kPa]/(157*sand_stress[kPa]^0.55))/2.41", 0.25)},
    )

    q.given("diameter", one_of(0.35, 0.4, 0.45, 0.5), "m", symbol="D")
    q.given("embedment", between(1, 2, step=0.25), "m", symbol="d")
    q.given("base_factor", 0.7, symbol=r"\alpha_p")
    q.require("3*diameter <= embedment <= 5*diameter", "both sands count towards the base")
    q.part(r"""
        A closed-ended pile of diameter {{ diameter }} is driven until its toe is {{ embedment }} into the
        denser sand. With $\alpha_p$ = {{ base_factor }}, find its ultimate base resistance.""")
    q.hint("The base of a pile is influenced by the soil for several diameters above and below its toe.")
    q.answer(
        "lower_cone",
        trace[2],
        "MPa",
        marks=0.5,
        ask="Mean cone resistance in the denser sand, $q_{c2}$",
        symbol="q_{c2}",
        working="From the trace, {{ lower_cone }}.",
        chart=True,
        constant=True,
        step=True,
    )
    q.hint(
        "Read the trace at the depth that stands for the layer, and note the unit of its axis.",
        item="lower_cone",
    )
    q.answer(
        "cone_above",
        "(lower_cone*embedment + upper_cone*(8*diameter - embedment))/(8*diameter)",
        "MPa",
        marks=1.5,
        ask=r"Mean cone resistance $q_{\mathrm{above}}$",
        symbol=r"q_{\mathrm{above}}",
        step=True,
        slips={
            "The zone above the toe reaches into the looser sand, which lowers the mean.": "lower_cone",
            "Weight each sand by its share of the zone.": Slip("(lower_cone + upper_cone)/2", 0.5),
        },
    )
    q.let("base_pressure", "min(base_factor*(cone_above + lower_cone)/2, 15[MPa])", "MPa", symbol="q_b")
    q.answer(
        "base",
        "base_pressure*pi*diameter^2/4",
        "kN",
        marks=1.5,
        ask="Ultimate base resistance $Q_b$",
        symbol="Q_b",
        slips={
            _RADIUS: Slip("base_pressure*pi*diameter^2", 0.5),
            r"You left out $\alpha_p$.": Slip("(cone_above + lower_cone)/2*pi*diameter^2/4", 0.5),
        },
    )

    q.given("adhesion", one_of(0.6, 0.7, 0.8), symbol=r"\alpha")
    q.given("shaft_factor", one_of(0.008, 0.009, 0.01), symbol=r"\alpha_s")
    q.given("correlation_factor", 1.4, symbol=r"\xi")
    q.given("resistance_factor", one_of(1.3, 1.5, 1.7), symbol=r"\gamma_R")
    load = q.given("load", between(800, 1700, step=50), "kN")
    q.part(r"""
        Take $\alpha$ = {{ adhesion }} in the clay, which is not settling, and $\alpha_s$ = {{ shaft_factor }}
        in the sands. The calculated resistance is to be divided by a correlation factor of
        {{ correlation_factor }} and a partial factor of {{ resistance_factor }}. Can the pile carry a design
        load of {{ load }}?""")
    q.hint(
        "Sum the shaft resistance layer by layer, add the base resistance, and only then apply the factors."
    )
    q.answer(
        "clay_shaft",
        "pi*diameter*clay*adhesion*strength",
        "kN",
        marks=1,
        ask="Shaft resistance in the clay, $Q_{sc}$",
        symbol="Q_{sc}",
        working="The strength grows linearly with depth, so its mean is that in the middle.",
        step=True,
        slips={_RADIUS: Slip("2*pi*diameter*clay*adhesion*strength", 0.5)},
    )
    q.hint(
        "In clay the shaft mobilises a fraction of the mean undrained strength over its surface.",
        item="clay_shaft",
    )
    friction = "pi*diameter*shaft_factor*(upper_cone*sand + min(lower_cone, 15[MPa])*embedment)"
    q.answer(
        "sand_shaft",
        friction,
        "kN",
        marks=2,
        ask="Shaft resistance in the sands, $Q_{ss}$",
        symbol="Q_{ss}",
        step=True,
        slips={
            _RADIUS: Slip(f"2*{friction}", 0.5),
            "For friction, the cone resistance is limited to 15 MPa.": Slip(
                "pi*diameter*shaft_factor*(upper_cone*sand + lower_cone*embedment)", 0.75
            ),
        },
    )
    q.hint(
        "In sand the shaft friction is a fraction of the cone resistance, layer by layer, up to a limit.",
        item="sand_shaft",
    )
    q.let("ultimate", "base + clay_shaft + sand_shaft", "kN", symbol="R")
    resistance = q.answer(
        "resistance",
        "ultimate/(correlation_factor*resistance_factor)",
        "kN",
        marks=1,
        ask="Design resistance",
        symbol="R_d",
        slips={
            "You left out the correlation factor.": Slip("ultimate/resistance_factor", 0.5),
            "You left out the partial factor.": Slip("ultimate/correlation_factor", 0.5),
        },
    )
    q.require(0.1 < abs(resistance / load - 1) < 0.35, "the verdict is clear, but not obvious")
    q.choice(
        "adequate",
        resistance >= load,
        marks=1,
        ask="Is the pile adequate?",
        working="The design resistance is {{ resistance:3 }}, and the design load is {{ load }}.",
        judges="resistance",
    )

    q.part("The cone also recorded sleeve friction and pore pressure.")
    q.hint("Consider how freely each soil drains as the cone passes through it.")
    q.select(
        "clay_signs",
        [
            "a higher friction ratio",
            "a pore pressure well above hydrostatic",
            "a slower decay of pore pressure in a dissipation test",
        ],
        [
            "a lower friction ratio",
            "a pore pressure that stays hydrostatic",
            "a faster decay of pore pressure in a dissipation test",
        ],
        marks=2,
        ask="Which of these distinguish a soft clay from a clean sand?",
        working="Clay is sheared undrained, drains slowly, and has much "
        "friction for its low cone resistance.",
    )

    q.part("""
        Explain why the pile's unit base resistance is less than the cone resistance at its toe. A second test
        finds a seam of soft clay two diameters below the toe. What would you advise?""")
    q.hint("Compare the zones of soil that a narrow cone and a wide pile each bring to failure.")
    q.prose(
        "scale",
        {
            "The pile is much wider than the cone, so it is affected by weaker soil much "
            "further from its toe": 1,
            "It needs several diameters in the dense sand to develop the "
            "resistance that the cone reaches at once": 1,
            "The cone is pushed to steady failure, but a pile's capacity is taken at a limited settlement": 1,
            "The seam is inside the zone of influence: the toe may punch through, and a group will settle": 1,
            "Drive through the seam, or stop well above it and recalculate with a lower base resistance": 1,
            "Map the seam with more cone tests, and prove the design by a load test": 1,
        },
        marks=4,
    )


def _trace(clay: float, sand: float, middle: float, upper: float, lower: float) -> Plot:
    def ripple(depth: float) -> float:
        return 1 + 0.02 * sin(5.3 * depth + upper) + 0.015 * sin(11.9 * depth + lower)

    def depths(top: float, bottom: float) -> list[float]:
        return [top + step / 5 for step in range(1, round(5 * (bottom - top)))]

    in_clay = [(middle * (0.55 + 0.9 * z / clay) * (1 + (ripple(z) - 1) / 2), z) for z in depths(0, clay)]
    in_sand = [(upper * ripple(z), z) for z in depths(clay, clay + sand)]
    in_sand += [(lower * ripple(z), z) for z in depths(clay + sand, 24)]
    plot = Plot(
        "Cone resistance against depth. It is low and rises steadily "
        f"through the clay, steps up at {clay:g} m "
        f"to a steady value in the sand, and steps up again at {clay + sand:g} m.",
        Axis("Cone resistance, $q_c$ (MPa)", 0, 22, step=2, minor=0.5),
        Axis("Depth (m)", 0, 24, inverted=True, step=2, minor=1),
        width=370,
        height=200,
    )
    plot.curve(in_clay + in_sand)
    plot.curve([(10 * cone, z) for cone, z in in_clay], style="dashed")
    plot.text((10 * middle + 1.5, clay / 2 - 1), "10 $q_c$", "right")
    return plot
