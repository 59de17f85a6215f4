"""Consolidation settlement of a tank from an oedometer curve, with and without a preload."""

from collections.abc import Callable
from math import ceil, floor, log

from question_bank import data_sheet
from question_bank.data_sheet._curves import sampled
from quizgen import Axis, Example, Plot, Question, Sketch, Slip, between, one_of, template
from quizgen.geotech import consolidation, phases

_LOADING = (12.5, 25, 50, 100, 200, 400, 800, 1600)  # kPa
_PEAK, _UNLOADED = 1600, 25
_UNLOADING = (_PEAK, 400, 100, _UNLOADED)
_E_FOR_V = r"The strain is $\Delta v$ over the specific volume $1 + e$, not over the void ratio $e$."
_HALF_LAYER = "The whole layer compresses, not half of it."
_BASE_TEN = r"$\kappa$ goes with the natural logarithm of the stress ratio, not with $\log_{10}$."

_ORIGINAL = Example(
    {"water_content": 49, "specific_gravity": 2.7, "water_unit_weight": 9.81, "thickness": 8,
     "pressure": 400, "compression_slope": 0.167, "swelling_slope": 0.0264, "preconsolidation": 100},
    {"unit_weight": 16.989, "effective_stress": 28.716, "void_ratio": 1.323, "settlement": 0.95059,
     "kappa": 0.0264, "reload_settlement": 0.24578},
)  # fmt: skip
"""The examination question that this is modelled on."""

_NOTE = r"""
    One-dimensional settlement is the thickness of the layer times its vertical strain, which is the fall in
    specific volume divided by the initial specific volume. Find the effective stress at mid-depth before and
    after loading, and read both volumes from the oedometer curve.

    The curve is flat up to the preconsolidation stress and steep beyond it. Clay that has been preloaded
    stays on the flat unloading and reloading line, of slope $\kappa$ against the natural logarithm of stress,
    and so settles much less.
"""
_NOTATION = {
    "thickness": "the thickness of the clay",
    "preconsolidation": "the preconsolidation stress",
    "final": "the final effective stress",
    "pressure": "the pressure of the tank",
}


@template(
    "tank-consolidation",
    title="Consolidation settlement of a tank",
    topic="soils and site investigation",
    data=[data_sheet.phase_relations, data_sheet.consolidation],
    examples=[_ORIGINAL],
    method="consolidation settlement",
    minutes=30,
    level="introductory",
    note=_NOTE,
    notation=_NOTATION,
)
def tank_consolidation(q: Question) -> None:
    thickness = q.given("thickness", between(5, 12, step=0.5), "m", symbol="H")
    pressure = q.given("pressure", between(180, 420, step=10), "kPa", symbol=r"\Delta\sigma")
    water_unit_weight = q.given("water_unit_weight", one_of(9.81, 10), "kN/m^3", symbol="gamma_w")
    q.text(r"""
        A wide tank for dense mineral slurry is to stand on a concrete slab on a layer of saturated clay,
        {{ thickness }} thick, which lies on dense sand. The full tank and its slab will apply
        {{ pressure }}; take this as the rise in vertical stress at every depth in the clay. The water table
        is at the ground surface, and $\gamma_w$ = {{ water_unit_weight }}. The tank will be filled in slow
        stages, and its stability against bearing failure is checked elsewhere.
    """)
    q.figure(lambda: _section(thickness, pressure), "Section through the site")

    q.part("Explain why a large settlement would be a problem for this tank.")
    q.hint("Think of what is connected to the tank, and of whether the settlement will be uniform.")
    q.prose("consequences", {
        "Pipes and other connections to the tank may be strained or broken.": 1,
        "A large settlement is seldom even, so the tank may tilt and its shell distort.": 1,
        "The slab may dish and crack, and the tank leak.": 1,
    }, marks=2)  # fmt: skip

    water_content = q.given("water_content", between(40, 65, step=1), "%", symbol="w")
    specific_gravity = q.given("specific_gravity", between(2.64, 2.76, step=0.02), symbol="G_s")
    compression_slope = q.given("compression_slope", between(0.12, 0.21, step=0.001), hidden=True)
    swelling_slope = q.given("swelling_slope", between(0.022, 0.04, step=0.0002), hidden=True)
    preconsolidation = q.given(
        "preconsolidation", between(60, 140, step=5), "kPa", hidden=True, symbol=r"\sigma'_c"
    )
    # The plot is made from these, so that it never follows a student's values.
    voids = phases.saturated_void_ratio(water_content / 100, specific_gravity)
    at_rest = (specific_gravity - 1) * water_unit_weight / (1 + voids) * thickness / 2

    def volume(stress: float) -> float:
        fall = consolidation.rounded_volume_change
        return 1 + voids - fall(at_rest, stress, preconsolidation, swelling_slope, compression_slope)

    q.require(1.5 * at_rest < preconsolidation < (at_rest + pressure) / 2, "the load crosses the yield point")
    q.require(compression_slope > 4 * swelling_slope, "the bend in the curve is plain to see")
    q.require(at_rest > _LOADING[0], "the test starts below the stress in the ground")
    q.require(volume(_PEAK) > 1.6, "the clay keeps a likely void ratio")
    q.part(r"""
        Treat the clay as one layer, represented by point A at its mid-depth. A sample from A has a water
        content of {{ water_content }} and $G_s$ = {{ specific_gravity }}, and the graph shows the results of
        an oedometer test on it. Find the overconsolidation ratio at A before the tank is built.
    """)
    q.hint("""
        In a saturated soil, the water content fixes the void ratio, and so the unit weight and the effective
        stress.""")
    q.answer(
        "void_ratio", "water_content*specific_gravity", marks=0.5, step=True, symbol="e_0",
        ask="Void ratio $e_0$", working="The clay is saturated.",
        slips={"This is the specific volume, $v = 1 + e$.": Slip("1 + water_content*specific_gravity", 0.5)},
    )  # fmt: skip
    q.answer(
        "unit_weight", "(specific_gravity + void_ratio)*water_unit_weight/(1 + void_ratio)", "kN/m^3",
        marks=1, step=True, symbol="gamma", ask=r"Saturated unit weight $\gamma$",
        also={"From the water content":
              "specific_gravity*water_unit_weight*(1 + water_content)/(1 + void_ratio)"},
        slips={"This is the dry unit weight: add the water in the voids.":
               "specific_gravity*water_unit_weight/(1 + void_ratio)"},
    )  # fmt: skip
    q.hint(
        "Saturated soil has the weight of its grains and of the water that fills its voids.",
        item="unit_weight",
    )
    effective_stress = q.answer(
        "effective_stress", "(unit_weight - water_unit_weight)*thickness/2", "kPa", marks=1, step=True,
        symbol=r"\sigma'_0", ask=r"Vertical effective stress $\sigma'_0$",
        slips={"This is the total stress: take off the pore pressure.": "unit_weight*thickness/2",
               "This is at the base of the layer; A is at its middle.":
                   Slip("(unit_weight - water_unit_weight)*thickness", 0.5)},
    )  # fmt: skip
    q.hint(
        "Effective stress is the weight of all the soil above, less the pore pressure at that depth.",
        item="effective_stress",
    )
    q.figure(lambda: _oedometer(volume, swelling_slope), "Oedometer test on the sample from A")
    q.answer(
        "ocr", "preconsolidation/effective_stress", marks=1.5, chart=True, tolerance="10%",
        symbol=r"\mathrm{OCR}",
        ask="Overconsolidation ratio, taking yield at the intersection of the loading curve's two "
        "straight portions",
        working=r"The two lines meet at $\sigma'_c$ = {{ preconsolidation }}.",
        slips={"The ratio is upside down: the greatest past stress goes on top.":
               Slip("effective_stress/preconsolidation", 0.5)},
    )  # fmt: skip
    q.hint(
        "The bend in the loading curve marks the greatest effective stress that the clay has carried.",
        item="ocr",
    )
    slopes = swelling_slope, compression_slope
    q.figure(lambda: _yield_point(volume, preconsolidation, *slopes), "Finding the yield point", crib=True)

    q.part("Estimate the final consolidation settlement of the full tank.")
    q.hint("""
        The vertical strain is the fall in specific volume, between the initial and final stresses, over its
        initial value.""")
    final = q.let("final", "effective_stress + pressure", "kPa", symbol=r"\sigma'_f")
    q.let(start=volume(effective_stress), end=volume(final))
    q.answer(
        "volume_change", volume(effective_stress) - volume(final), marks=2.5, step=True, chart=True,
        tolerance="8%", symbol=r"\Delta v", ask=r"Fall in specific volume $\Delta v$ at A, from the graph",
        working=r"""The effective stress rises from {{ effective_stress }} to {{ final }}. On the loading
            curve, $\Delta v = {{ start:4 }} - {{ end:4 }} = {{ volume_change:3 }}$.""",
        slips={"The clay is stiff until it yields: read the curve itself, and do not extend its steep part "
               "back to the first stress.": Slip("compression_slope*ln(final/effective_stress)", 0.4)},
    )  # fmt: skip
    q.require("volume_change > 0.17", "the fall in volume is easy to read")
    q.answer(
        "settlement", "thickness*volume_change/(1 + void_ratio)", "m", marks=1.5, symbol=r"\Delta H",
        ask="Settlement",
        slips={_E_FOR_V: Slip("thickness*volume_change/void_ratio", 0.5),
               _HALF_LAYER: Slip("thickness/2*volume_change/(1 + void_ratio)", 0.5)},
    )  # fmt: skip

    q.part("How reliable is this estimate, and how could it be improved?")
    q.hint("Ask how well one small sample, at one stress, represents the whole layer.")
    q.prose("reliability", {
        "It is rough: one small sample, perhaps disturbed, stands for clay that varies with depth.": 1,
        "The initial stress and the overconsolidation ratio change with depth, so the strain at A is not "
        "the mean; a more heavily overconsolidated crust would settle less.": 0.5,
        "It leaves out creep and sideways spreading of the clay, and the spreading of the load.": 0.5,
        "Divide the clay into thinner layers, each with its own test and its own stresses.": 1,
        "Measure the settlement during the first stages of filling, and revise the prediction.": 1,
    }, marks=3)  # fmt: skip

    settlement_limit = q.given("settlement_limit", between(0.15, 0.35, step=0.05), "m")
    q.part("""
        It is proposed to preload the site with fill to {{ pressure }}, wait for consolidation to end, remove
        the fill and let the clay swell before the tank is built. The tank can tolerate a settlement of
        {{ settlement_limit }}.
    """)
    q.hint(
        "Below the greatest stress that it has carried, clay moves along its unloading and reloading line."
    )
    rebound = consolidation.log_compression(swelling_slope, _UNLOADED, _PEAK)
    q.let(peak=_PEAK, unloaded=_UNLOADED, least=volume(_PEAK), swollen=volume(_PEAK) + rebound)
    q.answer(
        "kappa", swelling_slope, marks=1.5, step=True, chart=True, tolerance="10%",
        ask=r"Slope $\kappa$ of the unloading line, on axes of $v$ and $\ln \sigma'_v$",
        working=r"""Between the ends of the unloading line,
            $$\kappa = \frac{ {{ swollen:4 }} - {{ least:4 }} }{\ln({{ peak }} / {{ unloaded }})}
            = {{ kappa:3 }}$$""",
        slips={_BASE_TEN: Slip("swelling_slope*ln(10)", 0.5),
               r"This is $\lambda$, the slope of the normal compression line.": "compression_slope"},
    )  # fmt: skip
    q.let("recovery", "kappa*ln(final/effective_stress)", symbol=r"\Delta v")
    on_swollen = "thickness*recovery/(1 + void_ratio - volume_change + recovery)"
    reload_settlement = q.answer(
        "reload_settlement", "thickness*recovery/(1 + void_ratio)", "m", marks=3, symbol=r"\Delta H",
        ask="Settlement of the full tank after the preload",
        working=r"The clay now stays on a line of slope $\kappa$ all the way to the final stress.",
        also={"Dividing by the specific volume after swelling": on_swollen},
        slips={_BASE_TEN: Slip("thickness*recovery/(1 + void_ratio)/ln(10)", 0.75),
               _E_FOR_V: Slip("thickness*recovery/void_ratio", 0.75),
               _HALF_LAYER: Slip("thickness/2*recovery/(1 + void_ratio)", 0.75)},
    )  # fmt: skip
    clear = f"reload_settlement > 1.12*settlement_limit or {on_swollen} < 0.88*settlement_limit"
    q.require(clear, "the verdict is clear by either method")
    q.choice(
        "within_limit", reload_settlement <= settlement_limit, marks=0.5, judges="reload_settlement",
        ask="Does the preload bring the settlement within the limit?",
        working="It is now less than {{ settlement_limit }}." if reload_settlement <= settlement_limit
        else "It is still more than {{ settlement_limit }}.",
    )  # fmt: skip

    q.part("Is such a preload practical? What else could be done?")
    q.hint("Turn the pressure into a height of fill, and consider how long the clay takes to drain.")
    q.let(fill=pressure / 20)
    q.prose("preloading", {
        "Hardly: the fill would be very high and costly, and would have to be raised in stages.": 1,
        "The clay may take years to consolidate, unless vertical drains are put in.": 0.5,
        "Carry the tank on piles to the sand.": 1,
        "Or accept the settlement, with a stiff slab and flexible connections.": 0.5,
    }, marks=2, working="At about 20 kN/m³, the fill would be {{ fill:2 }} m high.")  # fmt: skip


def _section(thickness: float, pressure: float) -> Sketch:
    sketch = Sketch(
        f"A tank applies {pressure:g} kPa to {thickness:g} m of clay over dense sand. The water table is at "
        "the surface, and point A is at the middle of the clay.",
        width=280,
        height=100,
        stretch=True,
    )
    sketch.layer((-10, 0), (10, -4), "clay", "Clay")
    sketch.layer((-10, -4), (10, -5.4), "sand", "Dense sand")
    sketch.ground((-10, 0), (10, 0))
    sketch.water_table((-8, 0))
    sketch.rect((-5.5, 0.3), (5.5, 2.6), "white")
    sketch.rect((-6, 0), (6, 0.3), "concrete")
    sketch.text((0, 1.45), f"Tank, {pressure:g} kPa")
    sketch.point((0, -2), "A", "right")
    sketch.dimension((10, 0), (10, -4), f"{thickness:g} m", "right")
    return sketch


def _oedometer(volume: Callable[[float], float], swelling: float) -> Plot:
    loading = [(stress, volume(stress)) for stress in _LOADING]
    unloading = [
        (stress, volume(_PEAK) - consolidation.log_compression(swelling, _PEAK, stress))
        for stress in _UNLOADING
    ]
    loaded, unloaded = ("; ".join(f"{s:g} kPa, {v:.3f}" for s, v in line) for line in (loading, unloading))
    low, high = floor(volume(_PEAK) * 20 - 0.2) / 20, ceil(loading[0][1] * 20 + 0.2) / 20
    plot = Plot(
        f"Specific volume against the logarithm of effective stress. Loading: {loaded}. "
        f"Unloading: {unloaded}.",
        Axis("Vertical effective stress, $σ′_v$ (kPa)", 10, 2000, log=True),
        Axis("Specific volume, $v$", low, high, step=0.1, minor=0.01),
        width=340,
        height=240,
    )
    plot.curve(sampled(volume, _LOADING[0], _PEAK), "loading", at=0.62, side="above right")
    plot.curve(unloading, "unloading", style="dashed", at=0.8, side="above right")
    plot.markers(unloading, "ring")
    plot.markers(loading)
    return plot


def _yield_point(volume: Callable[[float], float], stress: float, kappa: float, lam: float) -> Plot:
    plot = Plot(
        f"The flat and the steep portions of the loading curve, extended, meet at {stress:g} kPa.",
        Axis("Vertical effective stress, $σ′_v$ (kPa)", 10, 2000, log=True),
        "Specific volume, $v$",
        width=240,
        height=130,
        grid=False,
    )
    first, corner = _LOADING[0], volume(_PEAK) + lam * log(_PEAK / stress)
    plot.curve(sampled(volume, first, _PEAK))
    for slope, ends in ((kappa, (first, 2.5 * stress)), (lam, (stress / 1.6, _PEAK))):
        plot.curve([(end, corner - slope * log(end / stress)) for end in ends], style="accent")
    plot.curve([(stress, corner), (stress, volume(_PEAK))], style="dotted")
    plot.markers([(stress, corner)], "ring")
    plot.text((stress, volume(_PEAK)), f"$σ′_c$ = {stress:g} kPa", "above left", offset=(-2, 0))
    return plot
