"""Stresses above an artesian aquifer, uplift of a basement's floor, and what relieving it costs next door."""

from question_bank.ground._effective_stress_profile_figures import Ground, profiles, section
from quizgen import Question, Slip, between, one_of, template

_HYDROSTATIC = "You took the water as hydrostatic from the water table. The gravel has its own, higher head."
_NO_SUCTION = "Above the water table the capillary water is in tension, which raises the effective stress."
_BUOYANT = "Uplift sets the pore pressure against the total weight of the clay, not its buoyant weight."

_NOTE = r"""
    Effective stress is total stress less pore pressure, $\sigma' = \sigma - u$. The total stress is the
    weight of everything above the point. The pore pressure comes from the groundwater alone: it is
    hydrostatic in still water, negative in a capillary zone, and linear across a uniform layer with steady
    seepage through it.

    The floor of an excavation lifts when the total stress on an aquifer falls to the pore pressure in it.
    Pumping prevents this, but it raises the effective stress, and so causes settlement, wherever the drawdown
    reaches.
"""
_NOTATION = {
    "rise": "the height of the capillary zone",
    "total_a": "the total vertical stress at A",
    "damp_weight": "the unit weight of the unsaturated sand",
    "water_table": "the depth of the water table",
    "sand_weight": "the unit weight of the saturated sand",
    "sand": "the thickness of the sand",
    "clay_weight": "the unit weight of the clay",
    "clay": "the thickness of the clay",
    "head": "the height of the standpipe's level above the ground",
    "top_pressure": "the pore pressure at the top of the clay",
    "dig": "the depth of the excavation",
    "factor": "the factor of safety",
}


@template(
    "effective-stress-profile",
    title="A basement above an artesian aquifer",
    topic="ground engineering",
    method="effective stress and uplift",
    minutes=30,
    level="introductory",
    note=_NOTE,
    notation=_NOTATION,
)
def effective_stress_profile(q: Question) -> None:
    ground = Ground(
        q.given("sand", between(3.5, 5, step=0.5), "m", symbol="H_s"),
        q.given("clay", between(10, 15, step=0.5), "m", symbol="H_c"),
        q.given("water_table", between(2, 3, step=0.1), "m", symbol="z_w"),
        q.given("rise", between(0.8, 1.5, step=0.1), "m", symbol="h_c"),
        q.given("head", between(1, 3, step=0.1), "m", symbol="h_a"),
        q.given("damp_weight", between(15.5, 17, step=0.5), "kN/m^3", symbol=r"\gamma_1"),
        q.given("sand_weight", between(19, 20, step=0.5), "kN/m^3", symbol=r"\gamma_2"),
        q.given("clay_weight", between(18, 20, step=0.5), "kN/m^3", symbol=r"\gamma_c"),
        q.given("water_weight", 9.81, "kN/m^3", symbol=r"\gamma_w"),
    )
    q.require(
        "damp_weight > (sand_weight - water_weight)*2.65/1.65", "the damp sand is no lighter than if dry"
    )
    q.text(r"""
        A basement is to be excavated on a valley floor, where {{ sand }} of silty sand and {{ clay }} of clay
        overlie gravel. A river holds the water table {{ water_table }} below the ground, and capillary action
        saturates the sand for {{ rise }} above that. The unit weight of the sand is {{ sand_weight }} where
        it is saturated and {{ damp_weight }} elsewhere, and that of the clay is {{ clay_weight }}. Take
        $\gamma_w$ = {{ water_weight }}. A standpipe sealed into the gravel shows a steady water level
        {{ head }} above the ground.""")
    q.figure(lambda: section(ground), "The ground before construction")

    q.part("Find the vertical effective stress at A, just inside the top of the capillary zone.")
    q.hint("Water held above the water table is in tension, and so adds to the effective stress.")
    q.answer(
        "pressure_a",
        "-water_weight*rise",
        "kPa",
        marks=1,
        ask="Pore pressure at A, $u_A$",
        symbol="u_A",
        step=True,
    )
    q.let("total_a", "damp_weight*(water_table - rise)", "kPa", symbol=r"\sigma_A")
    q.answer(
        "effective_a",
        "total_a - pressure_a",
        "kPa",
        marks=1,
        ask="Effective stress at A",
        symbol=r"\sigma'_A",
        slips={_NO_SUCTION: "total_a"},
    )

    q.part("Find the vertical effective stress at B, in the middle of the clay.")
    q.hint("""
        In steady seepage through a uniform layer, the pore pressure varies linearly between its values at the
        two faces.""")
    q.answer(
        "total_b",
        "total_a + sand_weight*(sand - water_table + rise) + clay_weight*clay/2",
        "kPa",
        marks=1,
        ask=r"Total vertical stress at B, $\sigma_B$",
        symbol=r"\sigma_B",
        tolerance="1%",
        step=True,
        slips={
            "The capillary zone is saturated, and has the saturated unit weight.": Slip(
                "damp_weight*water_table + sand_weight*(sand - water_table) + clay_weight*clay/2", 0.5
            )
        },
    )
    q.hint("The total stress is the weight of all the soil and water above the point.", item="total_b")
    q.answer(
        "aquifer_pressure",
        "water_weight*(sand + clay + head)",
        "kPa",
        marks=1,
        ask="Pore pressure at the base of the clay, $u_g$",
        symbol="u_g",
        step=True,
        slips={
            _HYDROSTATIC: "water_weight*(sand + clay - water_table)",
            "The water in the standpipe stands above the ground, so add that height.": Slip(
                "water_weight*(sand + clay)", 0.5
            ),
        },
    )
    q.hint(
        "The pore pressure at a point is set by the height to which water rises above it in a standpipe.",
        item="aquifer_pressure",
    )
    q.let("top_pressure", "water_weight*(sand - water_table)", "kPa", symbol="u_s")
    q.answer(
        "pressure_b",
        "(top_pressure + aquifer_pressure)/2",
        "kPa",
        marks=1.5,
        ask="Pore pressure at B, $u_B$",
        symbol="u_B",
        working="Water seeps steadily up through the clay, so the pressure is linear between its two faces.",
        step=True,
        slips={
            _HYDROSTATIC: "top_pressure + water_weight*clay/2",
            "You gave B the gravel's head. Half of the excess head is lost below B.": (
                "aquifer_pressure - water_weight*clay/2"
            ),
        },
    )
    q.answer(
        "effective_b",
        "total_b - pressure_b",
        "kPa",
        marks=0.5,
        ask="Effective stress at B",
        symbol=r"\sigma'_B",
    )
    q.hint(
        "Effective stress is the weight of all the soil above, less the pore pressure at that depth.",
        item="effective_b",
    )

    q.part(
        "Sketch, on one set of axes, the profiles of total stress, pore pressure and effective stress "
        "down to the gravel."
    )
    q.hint("Each profile is straight within a zone, so only the values at the boundaries are needed.")
    q.prose(
        "profiles",
        {
            "Total stress is straight in each zone, with its slope the unit weight": 1,
            "Pore pressure is negative in the capillary zone, and zero at the water table": 1,
            "Pore pressure is straight through the clay, and grows faster than hydrostatic": 1,
            "Effective stress is their difference, and jumps at the top of the capillary zone": 1,
        },
        marks=3,
    )
    q.figure(lambda: profiles(ground), "Stresses before construction", crib=True)

    q.part("""
        The excavation is wide, has walls that cut off the sand, and is kept dry. At what depth below the
        original ground would its floor fail by uplift?""")
    q.hint("""
        The floor lifts when the weight of the remaining clay no longer exceeds the water pressure beneath
        it.""")
    q.answer(
        "plug",
        "aquifer_pressure/clay_weight",
        "m",
        marks=2,
        ask="Thickness of clay remaining at uplift, $t$",
        symbol="t",
        working="The floor lifts when the total stress on the gravel falls to the pore pressure there.",
        step=True,
        slips={_BUOYANT: "aquifer_pressure/(clay_weight - water_weight)"},
    )
    q.answer(
        "heave_depth",
        "sand + clay - plug",
        "m",
        marks=0.5,
        ask="Depth of excavation at uplift",
        symbol="D_f",
    )
    q.require("heave_depth > sand + 1[m]", "the floor is in the clay when it lifts")

    q.given("dig", between(7, 11, step=0.5), "m", symbol="D")
    q.given("factor", one_of(1.1, 1.2, 1.25), symbol="F")
    q.require("0.5[m] < dig - heave_depth < 3[m]", "relief wells are needed, and are enough")
    q.part("""
        The excavation is to be {{ dig }} deep. The weight of the clay below its floor must be at least
        {{ factor }} times the uplift. Find the minimum drawdown that relief wells must produce in the
        gravel.""")
    q.hint("The weight of clay left below the floor limits the pressure that can be allowed in the aquifer.")
    q.answer(
        "safe_pressure",
        "clay_weight*(sand + clay - dig)/factor",
        "kPa",
        marks=1.5,
        ask=r"Maximum allowable pore pressure at the base of the clay, $u_{\max}$",
        symbol=r"u_{\max}",
        step=True,
        slips={
            _BUOYANT: "(clay_weight - water_weight)*(sand + clay - dig)/factor",
            "You left out the factor of safety.": Slip("clay_weight*(sand + clay - dig)", 0.5),
        },
    )
    q.answer(
        "drawdown",
        "(aquifer_pressure - safe_pressure)/water_weight",
        "m",
        marks=1,
        ask=r"Drawdown $\Delta h$",
        symbol=r"\Delta h",
        slips={
            "This is the new level's depth below the ground. It began above the ground.": Slip(
                "sand + clay - safe_pressure/water_weight", 0.5
            )
        },
    )

    q.given("compressibility", between(0.08, 0.2, step=0.01), "m^2/MN", symbol="m_v")
    limit = q.given("limit", one_of(30, 35, 40, 45, 50), "mm")
    q.part("""
        The same drawdown extends beneath a nearby church, and is maintained until seepage is steady again.
        The clay has $m_v$ = {{ compressibility }}. Will the church settle by less than the {{ limit }}
        allowed?""")
    q.hint("With the total stress unchanged, any fall in pore pressure is an equal rise in effective stress.")
    q.answer(
        "stress_rise",
        "water_weight*drawdown/2",
        "kPa",
        marks=2,
        ask=r"Mean increase in effective stress in the clay, $\Delta\sigma'$",
        symbol=r"\Delta\sigma'",
        working="The total stress is unchanged. The pore pressure falls at the "
        "clay's base, but not at its top.",
        step=True,
        slips={
            "The river holds the pressure at the top of the clay, so the mean change is half this.": Slip(
                "water_weight*drawdown", 0.25
            )
        },
    )
    settlement = q.answer(
        "settlement", "compressibility*stress_rise*clay", "mm", marks=1, ask="Settlement", symbol=r"\rho"
    )
    q.hint(
        "The layer's strain is its compressibility times the mean rise in effective stress.",
        item="settlement",
    )
    q.require(abs(settlement / limit - 1) > 0.08, "the verdict is clear")
    q.choice(
        "acceptable",
        settlement < limit,
        marks=1,
        ask="Is the settlement within the limit?",
        working="The church settles by {{ settlement:3 }}, and {{ limit }} is allowed.",
        judges="settlement",
    )

    q.part(
        "Suggest two ways of preventing uplift that would affect the church less, and explain why each works."
    )
    q.hint("Either confine the drawdown to the site, or find another way to hold the floor down.")
    q.prose(
        "other_measures",
        {
            "Recharge wells near the church keep up the head in the gravel there": 1,
            "Walls or grout that cut off the gravel confine the drawdown to the site": 1,
            "Digging in narrow bays, each concreted at once, lets the clay's strength help": 1,
            "Digging under water, then casting a slab held by tension piles, needs no drawdown": 1,
            "Anchors or piles, or a grouted plug, installed before excavation, hold the floor down": 1,
            "Pumping for a short time only leaves the clay little time to consolidate": 1,
        },
        marks=2,
    )
