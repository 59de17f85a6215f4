"""One driven pile at a sand site and at a clay site, by the API method; and the soil plug in a tube."""

from math import exp

from question_bank import data_sheet
from question_bank.piles._api_sand import AT_TIP, RADIUS, ask_base, ask_shaft
from quizgen import Axis, Example, Plot, Question, Sketch, Slip, between, template
from quizgen.geotech import axial_piles

_ORIGINAL = Example(
    {"diameter": 0.6, "length": 20, "buoyant_unit_weight": 10, "soil_class": 3, "strength_gradient": 15,
     "plug_length": 3, "plug_beta": 0.2},
    {"sand_shaft": 1744.1, "sand_base": 1131.0, "sand_capacity": 2875.1, "alpha": 0.4518,
     "clay_shaft": 2554.9, "clay_base": 763.41, "clay_capacity": 3318.3, "plug_stress": 401.99},
)  # fmt: skip
"""The examination question that this is modelled on."""

_NOTE = """
    A pile's capacity is the shaft friction summed over its surface, plus the resistance of its base. In sand
    the API method relates both to the vertical effective stress, each up to a limit. In clay it relates both
    to the undrained strength, with an adhesion factor that falls as the clay becomes more overconsolidated.

    Use the mean friction for the shaft, and the conditions at the tip for the base. Inside an open tube, wall
    friction raises the vertical stress, which raises the friction in turn, so the resistance of a plug grows
    exponentially with its height.
"""
_NOTATION = {
    "limit_depth": "the depth at which the friction reaches its limit",
    "tau_tip": "the shaft friction at the tip",
}


@template(
    "pile-sand-and-clay",
    title="A driven pile in sand and in clay",
    topic="piles",
    data=[data_sheet.piles_in_sand, data_sheet.piles_in_clay],
    examples=[_ORIGINAL],
    method="axial capacity of piles",
    minutes=30,
    level="intermediate",
    note=_NOTE,
    notation=_NOTATION,
)
def pile_sand_and_clay(q: Question) -> None:
    diameter = q.given("diameter", between(0.4, 0.9, step=0.05), "m", symbol="D")
    length = q.given("length", between(14, 32, step=1), "m", symbol="L")
    soil_class = q.given("soil_class", between(2, 5, step=1))
    weights = between(7 + soil_class / 2, 8.5 + soil_class / 2, step=0.5)  # A denser sand is heavier.
    buoyant_unit_weight = q.given("buoyant_unit_weight", weights, "kN/m^3", symbol=r"\gamma'")
    # Even a heavily overconsolidated clay seldom keeps su/σ′v above 1.5 over a pile's length.
    gradients = between(4, max(4, int(1.5 * buoyant_unit_weight)), step=1)
    strength_gradient = q.given("strength_gradient", gradients, "kPa/m", symbol="k")
    q.require(length <= 60 * diameter, "the pile is stout enough to drive")
    q.require(strength_gradient * length <= 400, "the strength at the tip is that of a clay")
    q.text(r"""
        A closed-ended steel pile of diameter {{ diameter }} is to be driven to a depth $L$ = {{ length }} at
        each of two jetties. Site A is a uniform sand, of class {{ soil_class }} in the data sheet's API
        table. Site B is an overconsolidated clay whose undrained strength is $s_u = kz$ at depth $z$, with
        $k$ = {{ strength_gradient }}. Both soils are submerged, with an effective unit weight
        $\gamma'$ = {{ buoyant_unit_weight }}. Ignore the weight of the pile.
    """)
    q.figure(lambda: _sites(diameter, length, soil_class, strength_gradient), "The sites (not to scale)")

    q.part("Use the API method to find the pile's capacity in compression at site A.")
    q.hint("""
        In sand, shaft friction and base resistance both grow with the effective stress, each up to its own
        limit.""")
    sand = axial_piles.sand_class(soil_class)
    ask_shaft(q, "sand_shaft", sand, length)
    ask_base(q, "sand_base", sand)
    q.answer("sand_capacity", "sand_shaft + sand_base", "kN", marks=0.5, symbol="Q", ask="Total capacity")
    q.hint("The capacity of a pile is the sum of its shaft and base resistances.", item="sand_capacity")

    q.part("Use the API method to find the pile's capacity in compression at site B.")
    q.hint("""
        In clay, the shaft mobilises a fraction of the mean strength, and the base bears on the strength at
        the tip.""")
    psi = q.let("psi", "strength_gradient/buoyant_unit_weight")
    q.require(abs(psi - 1) > 0.15, "one branch of α clearly applies")
    power, other = (0.5, 0.25) if psi <= 1 else (0.25, 0.5)
    q.answer(
        "alpha", f"min(0.5*psi^(-{power}), 1)", marks=1, step=True, ask=r"Adhesion factor $\alpha$",
        working=r"The ratio $\psi = s_u/\sigma'_v$ is the same at every depth.",
        slips={
            r"This is the other branch. The exponent is −0.5 for $\psi$ up to 1, and −0.25 above that.":
                Slip(f"0.5*psi^(-{other})", 0.5),
            r"$\psi$ is the strength over the effective stress, not the other way up.":
                Slip(f"0.5*psi^{power}", 0.5),
        },
    )  # fmt: skip
    q.hint(
        "The adhesion factor depends on the ratio of the clay's strength to its vertical effective stress.",
        item="alpha",
    )
    shaft = "pi*diameter*length*alpha*(strength_gradient*length/2)"
    q.answer(
        "clay_shaft", shaft, "kN", marks=1.5, step=True, symbol="Q_s", ask="Shaft capacity $Q_s$",
        working="The mean strength along the shaft is half that at the tip.",
        slips={RADIUS: Slip(f"2*{shaft}", 0.2), AT_TIP: Slip(f"2*{shaft}", 0.2)},
    )  # fmt: skip
    base = "9*strength_gradient*length*(pi*diameter^2/4)"
    q.answer(
        "clay_base", base, "kN", marks=1, step=True, symbol="Q_b", ask="Base capacity $Q_b$",
        slips={RADIUS: Slip(f"4*{base}", 0.5),
               "The base bears on the strength at the tip, not the mean strength.": Slip(f"{base}/2", 0.5)},
    )  # fmt: skip
    q.answer("clay_capacity", "clay_shaft + clay_base", "kN", marks=0.5, symbol="Q", ask="Total capacity")
    q.hint("The capacity of a pile is the sum of its shaft and base resistances.", item="clay_capacity")

    q.part("Why would a load test at site B on the day after driving show less than this capacity?")
    q.hint("Consider the pore pressure that driving leaves in the clay beside the shaft.")
    q.prose("set_up", {
        "Driving raises the pore pressure round the shaft, so the effective stress on it is low.": 1,
        "Driving also remoulds the clay beside the shaft, which lowers its strength.": 1,
        "The method gives the friction after set-up, which takes weeks or months of consolidation.": 1,
    }, marks=2)  # fmt: skip

    q.part("""
        Explain friction fatigue, and how far the API method allows for it at each site. Sketch, on the same
        axes, the real distribution of shaft friction with depth in sand, on this pile of length $L$ and on
        one of length $2L$.
    """)
    q.hint("Soil beside the upper shaft has been sheared by many more blows than soil near the tip.")
    q.prose("friction_fatigue", {
        "The friction at a given depth falls as the tip is driven further past it.": 0.5,
        "Cycles of shear compact the soil beside the shaft, so the horizontal stress relaxes.": 1,
        "In sand the method does not model it, but the limit on friction allows for it indirectly.": 1,
        r"In clay the method makes no allowance: $\alpha$ does not depend on distance from the tip.": 0.5,
        "The sketch shows friction greatest near each tip, and decaying up the shaft.": 1,
        "At any depth that both reach, the sketch shows less friction on the longer pile.": 1,
    }, marks=4)  # fmt: skip
    q.figure(_fatigue, "Shaft friction after driving to two depths (schematic)", crib=True)

    q.given("plug_length", between(1.5, 4, step=0.5), "m", symbol="h")
    q.given("plug_beta", between(0.15, 0.35, step=0.05), symbol="beta")
    q.part(r"""
        An open-ended tube of internal diameter $D$ = {{ diameter }} is also considered for site A, where
        $\gamma'$ = {{ buoyant_unit_weight }}. It holds a drained plug of sand of height
        $h$ = {{ plug_length }}, with no load on its top. The friction between plug and wall is
        $\beta \sigma'_v$, where $\beta$ = {{ plug_beta }} and $\sigma'_v$ is the vertical effective stress in
        the plug at that level.
    """)
    q.hint("""
        Wall friction on each slice of the plug adds to the vertical stress, which increases the friction on
        the next.""")
    q.prose("plug_derivation", {
        "Balances a thin slice, with its weight and the wall friction both acting downwards.": 1,
        r"Obtains $d\sigma'_v/dz = \gamma' + 4 \beta \sigma'_v/D$.": 1,
        r"Integrates from $\sigma'_v = 0$ at the top of the plug, and rearranges to the result.": 1.5,
    }, ask=r"""
        Show that the stress needed at the bottom of the plug to push it up the tube is
        $\sigma'_v = \gamma' h (e^{\lambda} - 1)/\lambda$, where $\lambda = 4 \beta h/D$.
    """, working=r"""
        For a slice of thickness $dz$, with $z$ measured down from the top of the plug,
        $$\frac{\pi D^2}{4} \, d\sigma'_v = \frac{\pi D^2}{4} \gamma' \, dz + \pi D \beta \sigma'_v \, dz$$
        Separating the variables and integrating over the plug,
        $$h = \frac{D}{4\beta} \ln \left( 1 + \frac{4 \beta \sigma'_v}{\gamma' D} \right)$$
        so $e^{\lambda} = 1 + \lambda \sigma'_v/(\gamma' h)$, which is the result.
    """)  # fmt: skip
    q.answer(
        "plug_exponent", "4*plug_beta*plug_length/diameter", marks=0.5, step=True, symbol="lambda",
        ask=r"Exponent $\lambda$", slips={RADIUS: Slip("2*plug_beta*plug_length/diameter", 0.5)},
    )  # fmt: skip
    q.require("2 <= plug_exponent <= 5.5", "a plausible plug")
    q.answer(
        "plug_stress", "buoyant_unit_weight*plug_length*(exp(plug_exponent) - 1)/plug_exponent", "kPa",
        marks=0.5, symbol=r"\sigma'_v", ask="Vertical effective stress at the bottom of the plug",
        slips={
            "This is the plug's weight alone. Friction on the wall multiplies it.":
                "buoyant_unit_weight*plug_length",
            r"The division by $\lambda$ has been left out.":
                Slip("buoyant_unit_weight*plug_length*(exp(plug_exponent) - 1)", 0.5),
        },
    )  # fmt: skip
    q.hint(
        "Find the depth at which the friction, which grows in proportion to the effective stress, equals "
        "its limit.",
        item="limit_depth",
    )


def _sites(diameter: float, length: float, soil_class: int, gradient: float) -> Sketch:
    sketch = Sketch(
        f"A closed-ended pile, {diameter:g} m in diameter and {length:g} m long, in sand of class "
        f"{soil_class:g} at site A, and in clay that gains {gradient:g} kPa of strength a metre at site B.",
        width=360,
        height=135,
    )
    sketch.layer((0, 0), (13, -9), "sand", f"Site A\nSand, class {soil_class:g}")
    sketch.layer((15, 0), (28, -9), "clay", f"Site B\nClay\n$k$ = {gradient:g} kPa/m")
    for left in (0, 15):
        sketch.ground((left, 0), (left + 13, 0))
        sketch.water_table((left + 2, 0))
        sketch.rect((left + 7, 0.6), (left + 7.8, -7.5), "steel")
        sketch.dimension((left + 7.8, 0), (left + 7.8, -7.5), f"{length:g} m", "right")
        sketch.dimension((left + 7, 0.6), (left + 7.8, 0.6), f"{diameter:g} m", "above")
    return sketch


def _fatigue() -> Plot:
    plot = Plot(
        "Shaft friction against depth for piles of lengths L and 2L. Each curve peaks at its pile's tip, and "
        "at any depth the longer pile has the less friction.",
        Axis("Shaft friction", 0, 2.2, ticks=()),
        Axis("Depth", 0, 2.2, inverted=True, ticks=()),
        width=190,
        height=130,
        grid=False,
    )
    for tip, label in ((1, "tip at $L$"), (2, "tip at 2$L$")):
        depths = [tip * step / 40 for step in range(41)]
        plot.curve([(z**0.6 * (0.2 + 0.8 * exp(2.5 * (z - tip))), z) for z in depths], label, side="right")
    return plot
