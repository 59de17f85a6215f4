"""A compaction test whose wettest points cannot be right."""

from functools import partial
from math import ceil, floor

from question_bank import data_sheet
from quizgen import Axis, Example, Plot, Question, Slip, between, one_of, template
from quizgen.figures import Point
from quizgen.geotech import phases

_CURVE_WIDTH = 0.10  # flat enough for the wet end to cross the zero-air-voids line
_NO_GS = "$G_s$ is missing from $S_r e = w G_s$: $w$ is a ratio of weights, and $S_r e$ one of volumes."
_V_FOR_E = r"$G_s \gamma_w/\gamma_d$ is the specific volume, $1 + e$. Take off 1 for the void ratio."
_BULK = "The void ratio comes from the dry unit weight, not the bulk one."

_ORIGINAL = Example(
    {"specific_gravity": 2.7, "water_unit_weight": 9.81, "optimum_water_content": 10,
     "max_dry_unit_weight": 19.8, "wet_water_content": 16},
    {"bulk_unit_weight": 21.78, "saturation": 79.946, "zero_air_unit_weight": 18.497},
)  # fmt: skip
"""The examination question that this is modelled on."""

_NOTE = """
    A compaction curve plots dry unit weight against water content, and its peak gives the optimum. The dry
    unit weight fixes the void ratio, and the water content then fixes the degree of saturation through
    $S_r e = w G_s$.

    Compaction expels air, not water. At each water content the densest possible state is therefore the
    saturated one, which lies on the zero-air-voids line. A reading above that line shows an error in the
    test.
"""
_NOTATION = {
    "maximum": "the maximum dry unit weight",
    "optimum": "the optimum water content",
    "wet_water_content": "the water content being checked",
    "tabulated": "the tabulated dry unit weight",
}


@template(
    "compaction",
    title="A compaction test on embankment fill",
    topic="soils and site investigation",
    data=[data_sheet.phase_relations],
    examples=[_ORIGINAL],
    method="compaction and phase relations",
    minutes=15,
    level="introductory",
    note=_NOTE,
    notation=_NOTATION,
)
def compaction(q: Question) -> None:
    specific_gravity = q.given("specific_gravity", between(2.6, 2.78, step=0.01), symbol="G_s")
    water_unit_weight = q.given("water_unit_weight", one_of(9.81, 10), "kN/m^3", symbol="gamma_w")
    optimum_water_content = q.given("optimum_water_content", between(9, 17, step=0.5), "%", hidden=True)

    def zero_air(percent: float) -> float:
        return phases.zero_air_unit_weight(percent / 100, specific_gravity, water_unit_weight)

    # Soil with saturation Sr weighs, when dry, the same as saturated soil with a water content of w/Sr.
    loosest, densest = (round(zero_air(optimum_water_content / share), 1) for share in (0.76, 0.92))
    peaks, past = between(loosest, densest, step=0.05), ceil(optimum_water_content)
    max_dry_unit_weight = q.given("max_dry_unit_weight", peaks, "kN/m^3", hidden=True)
    wet_water_content = q.given("wet_water_content", between(past + 5, past + 8, step=1), "%", symbol="w")

    def measured(percent: float) -> float:
        top = optimum_water_content / 100, max_dry_unit_weight
        return round(phases.compaction_curve(percent / 100, *top, _CURVE_WIDTH), 2)

    excess = measured(wet_water_content) / zero_air(wet_water_content)
    q.require(1.012 < excess < 1.06, "the wet point is clearly impossible, but looks like a measurement")
    q.require(measured(optimum_water_content + 2) < zero_air(optimum_water_content + 2), "the peak is sound")
    count = ceil((wet_water_content - optimum_water_content) / 2) + 4
    contents = [wet_water_content + 2 - 2 * n for n in reversed(range(count))]
    readings = [(percent, measured(percent)) for percent in contents if percent > 0]
    q.text(r"""
        A sandy clay from a borrow pit is being considered as fill for a road embankment. A laboratory
        reports the compaction test in the table. The grains have $G_s$ = {{ specific_gravity }}; take
        $\gamma_w$ = {{ water_unit_weight }}.
    """)
    q.table(
        ["Water content (%)", *(percent for percent, _ in readings)],
        [["Dry unit weight (kN/m³)", *(f"{weight:.2f}" for _, weight in readings)]],
        "Results of the compaction test",
    )

    q.part(
        "Plot the compaction curve on graph paper, and find the optimum water content and the maximum "
        "dry unit weight."
    )
    q.hint("The optimum is the peak of a smooth curve through the readings, and need not be one of them.")
    q.answer(
        "optimum", optimum_water_content, "%", marks=1, step=True, chart=True, tolerance="10%", symbol="w",
        ask="Optimum water content", working="A smooth curve through the points peaks at {{ optimum }}.",
    )  # fmt: skip
    q.answer(
        "maximum", max_dry_unit_weight, "kN/m^3", marks=1, step=True, chart=True, tolerance="1%",
        symbol="gamma_d", ask="Maximum dry unit weight", working=r"At the peak, $\gamma_d$ = {{ maximum }}.",
    )  # fmt: skip

    q.part(
        ("Plot the compaction curve on graph paper. " if q.open else "")
        + "The fill is to be placed at the peak of the curve. Find its bulk unit weight and degree of "
        "saturation as placed."
    )
    q.hint("""
        The dry unit weight fixes the volume of the voids, and the water content fixes how much of it is
        filled.""")
    q.answer(
        "bulk_unit_weight", "maximum*(1 + optimum)", "kN/m^3", marks=1, symbol="gamma",
        ask=r"Bulk unit weight $\gamma$",
        slips={"The water adds to the dry weight: multiply by $1 + w$.": "maximum/(1 + optimum)"},
    )  # fmt: skip
    q.hint(
        "The bulk unit weight counts the water as well as the grains, in the same volume.",
        item="bulk_unit_weight",
    )
    q.let("from_bulk", "specific_gravity*water_unit_weight*(1 + optimum)/bulk_unit_weight - 1")
    q.answer(
        "void_ratio", "specific_gravity*water_unit_weight/maximum - 1", marks=1, step=True, symbol="e",
        ask="Void ratio $e$", also={"From the bulk unit weight": "from_bulk"},
        slips={"$e = w G_s$ holds only in saturated soil, and compacted fill holds air.":
               "optimum*specific_gravity",
               _BULK: Slip("specific_gravity*water_unit_weight/(maximum*(1 + optimum)) - 1", 0.5),
               _V_FOR_E: "specific_gravity*water_unit_weight/maximum"},
    )  # fmt: skip
    q.hint(
        "The dry unit weight is the weight of the grains, spread over their own volume and that of the "
        "voids.",
        item="void_ratio",
    )
    q.answer(
        "saturation", "optimum*specific_gravity/void_ratio", "%", marks=1, symbol="S_r",
        ask="Degree of saturation $S_r$",
        also={"From the bulk unit weight": "optimum*specific_gravity/from_bulk"},
        slips={_NO_GS: Slip("optimum/void_ratio", 0.5)},
    )  # fmt: skip

    q.part("Check the reported result at a water content of {{ wet_water_content }}.")
    q.hint("With no air in the soil, the volume of the voids equals the volume of the water.")
    dry = "specific_gravity*water_unit_weight/(1 + wet_water_content*specific_gravity)"
    q.answer(
        "zero_air_unit_weight", dry, "kN/m^3", marks=1.5, step=True, symbol="gamma_d",
        # The usual 2% could take in the tabulated value, which is the very thing being checked.
        tolerance="1%", ask="Dry unit weight for zero air voids at this water content",
        working="With $S_r = 1$, $e = w G_s$.",
        slips={
            "This is the saturated unit weight. The line is drawn in dry unit weight.":
                Slip(f"{dry}*(1 + wet_water_content)", 0.5),
            _NO_GS: Slip("specific_gravity*water_unit_weight/(1 + wet_water_content)", 0.5),
        },
    )  # fmt: skip
    q.let("tabulated", measured(wet_water_content), "kN/m^3", symbol="gamma_d")
    q.let("wet_voids", "specific_gravity*water_unit_weight/tabulated - 1", symbol="e")
    q.answer(
        "wet_saturation", "wet_water_content*specific_gravity/wet_voids", "%", marks=1.5, symbol="S_r",
        ask="Degree of saturation implied by the tabulated dry unit weight",
        slips={
            _NO_GS: Slip("wet_water_content/wet_voids", 0.5),
            _BULK:
                Slip("wet_water_content*specific_gravity/((1 + wet_voids)/(1 + wet_water_content) - 1)", 0.5),
            _V_FOR_E: Slip("wet_water_content*specific_gravity/(1 + wet_voids)", 0.25),
        },
    )  # fmt: skip

    q.part("Add the zero-air-voids line to your plot, and comment on the laboratory's results.")
    q.hint("No soil can hold more water than its voids have room for.")
    q.prose("faulty_points", {
        "The plot shows the line falling with water content, and the wettest points above it.": 1,
        "Those points are impossible: they need more water than the voids can hold.": 1,
        "A weighing, a water content or $G_s$ is wrong, so the test should be repeated before its peak is "
        "used to specify the fill.": 0.5,
    }, marks=2)  # fmt: skip
    peak = optimum_water_content, max_dry_unit_weight
    plot = partial(_plot, readings, peak, specific_gravity, water_unit_weight)
    q.figure(plot, "The compaction curve", crib=True)


def _plot(readings: list[Point], top: Point, gs: float, gamma_w: float) -> Plot:
    optimum, peak = top
    first, last = readings[0][0], readings[-1][0]
    contents = [first + (last - first) * n / 40 for n in range(41)]
    zero_air = [(w, phases.zero_air_unit_weight(w / 100, gs, gamma_w)) for w in contents]
    lowest = min(weight for _, weight in (*readings, zero_air[-1]))
    plot = Plot(
        f"Dry unit weight against water content, with a peak of {peak:g} kN/m³ at {optimum:g}%. "
        "The line for zero air voids passes below the wettest readings.",
        Axis("Water content, $w$ (%)", floor(first) - 1, ceil(last) + 1, step=2, minor=0.5),
        Axis("Dry unit weight, $γ_d$ (kN/m³)", floor(2 * lowest - 0.2) / 2, ceil(2 * peak + 1.5) / 2),
        height=160,
    )
    plot.curve((w, phases.compaction_curve(w / 100, optimum / 100, peak, _CURVE_WIDTH)) for w in contents)
    plot.curve(zero_air, "zero air voids", style="dashed", at=0.1, side="above right")
    plot.markers(readings)
    plot.markers([top], "ring")
    plot.text(top, "optimum", "below", offset=(0, -5))
    return plot
