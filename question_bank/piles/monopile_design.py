"""Sizing a monopile for a working load and a storm, and its settlement as a rigid pile."""

from math import ceil

from question_bank import data_sheet
from question_bank.piles._steel_tube import elevation, given_height
from quizgen import Example, Question, Slip, between, one_of, template
from quizgen.geotech import axial_piles, lateral_piles

_AT_MUDLINE = "This is the curve for a load at the mudline. Use the curve for the load's height, $e/D$."
_HINGE_AT_MUDLINE = "This is $He$, the moment at the mudline. The moment goes on growing below it."
_NO_NINE = "The clay resists a pile with a pressure of $9 s_u$, so $n = 9k$, not $k$."
_UNIFORM = r"$\rho = 1$ is for uniform soil. Here $G$ grows from zero at the mudline, so $\rho = 0.5$."
_RADIUS = "The formula takes the diameter, not the radius."

_ORIGINAL = Example(
    {"diameter": 2, "wall_thickness": 30, "yield_stress": 200, "strength_gradient": 2, "load_height": 6,
     "horizontal_load": 1, "storm_load": 3, "length": 30, "vertical_load": 4, "rigidity_index": 150,
     "poisson": 0.2, "zeta": 4},
    {"length_needed": 17.532, "plastic_moment": 24.0, "storm_length": 28.515, "storm_moment": 43.82,
     "storm_wall": 54.775, "settlement": 15.561},
)  # fmt: skip
"""The examination question that this is modelled on."""

_NOTE = """
    Design uses the charts of lateral capacity in reverse. Make the load dimensionless, and choose the curve
    for its height above the mudline. The short-pile chart then gives the length that prevents rigid rotation,
    and the long-pile chart gives the plastic moment that prevents a hinge. The pile needs both.

    Under a vertical working load the soil is treated as elastic. The stiffness of a rigid pile is the sum of
    those of its base and its shaft, and the shaft's depends on the mean shear modulus along it.
"""
_NOTATION = {
    "reading": "the value read from the chart",
    "rigidity_index": "the ratio of shear modulus to strength",
}


@template(
    "monopile-design",
    title="Design of a monopile for a wind turbine",
    topic="piles",
    data=[data_sheet.lateral_piles, data_sheet.pile_stiffness],
    examples=[_ORIGINAL],
    method="lateral capacity of piles",
    minutes=30,
    level="advanced",
    note=_NOTE,
    notation=_NOTATION,
)
def monopile_design(q: Question) -> None:
    diameter = q.given("diameter", between(1.75, 3, step=0.25), "m", symbol="D")
    wall_thickness = q.given("wall_thickness", between(25, 60, step=5), "mm", symbol="t")
    q.given("yield_stress", one_of(200, 250, 275, 300, 355), "MPa", symbol="sigma_y")
    strength_gradient = q.given("strength_gradient", between(1.4, 2.6, step=0.2), "kPa/m", symbol="k")
    load_height = given_height(q, diameter)
    q.require("40 <= diameter/wall_thickness <= 100", "a practical wall")
    q.text(r"""
        An offshore wind turbine is to stand on a single steel tube of diameter $D$ = {{ diameter }}, wall
        thickness $t$ = {{ wall_thickness }} and yield stress $\sigma_y$ = {{ yield_stress }}. The sea bed is
        normally consolidated clay of undrained strength $s_u = kz$ at depth $z$, with
        $k$ = {{ strength_gradient }}. Wind and waves apply a horizontal load $H$ at $e$ = {{ load_height }}
        above the mudline, and the pile's head is free to rotate. Apply no factors of safety.
    """)
    q.figure(
        lambda: elevation(diameter, wall_thickness, strength_gradient, load_height, None),
        "The monopile (not to scale)",
    )

    # Loads in tenths of a meganewton, in step with the pile's size so that they stay on the charts.
    tenths = lateral_piles.load_scale(lateral_piles.clay_resistance(strength_gradient), diameter) / 100
    loads = between(ceil(4 * tenths) / 10, ceil(9 * tenths) / 10, step=0.1)
    horizontal_load = q.given("horizontal_load", loads, "MN", symbol="H")
    q.part(
        "The working load is $H$ = {{ horizontal_load }}. Find the minimum embedded length that can carry it"
        + ("." if q.open else ", from the data sheet's chart for the short-pile mechanism.")
    )
    q.hint("The embedded length must be enough to stop the pile from rotating as a rigid body.")
    resistance = q.answer(
        "resistance", "9*strength_gradient", "kN/m^3", marks=1, step=True, symbol="n",
        ask="Coefficient of lateral resistance $n$", slips={_NO_NINE: "strength_gradient"},
    )  # fmt: skip
    q.hint(
        "The limiting lateral pressure on the pile is a fixed multiple of the clay's strength, and grows "
        "with depth as that does.",
        item="resistance",
    )
    height_ratio = load_height / diameter
    q.let(height_ratio=height_ratio)
    load_ratio = _ask_ratio(q, "load_ratio", "horizontal_load", marks=1)
    _ask_length(q, "length_needed", load_ratio, height_ratio, diameter)

    q.part(
        "What plastic moment must the pile have, to carry the working load?"
        if q.open
        else "Find the pile's plastic moment, and the plastic moment required to carry the working load."
    )
    q.hint("The section must be strong enough to stop a plastic hinge from forming below the mudline.")
    q.answer(
        "plastic_moment", "diameter^2*wall_thickness*yield_stress", "MNm", marks=1, step=True, symbol="M_p",
        ask="Plastic moment $M_p$ of the proposed tube",
        slips={_RADIUS: Slip("diameter^2*wall_thickness*yield_stress/4", 0.5)},
    )  # fmt: skip
    q.hint(
        "A section reaches its plastic moment when the whole of its wall has yielded.",
        item="plastic_moment",
    )
    _ask_moment(q, "working_moment", load_ratio, height_ratio, resistance, diameter)
    q.require("plastic_moment > 1.2*working_moment", "no hinge forms under the working load")

    storms = between(ceil(18 * horizontal_load) / 10, ceil(32 * horizontal_load) / 10, step=0.1)
    q.given("storm_load", storms, "MN", symbol="H")
    q.part("""
        In a storm the load rises to $H$ = {{ storm_load }}, at the same height. Find the embedded length and
        the wall thickness that would just carry it, keeping the same diameter and steel.
    """)
    q.hint("The short-pile mechanism sets the length, and the long-pile mechanism sets the wall thickness.")
    storm_ratio = _ask_ratio(q, "storm_ratio", "storm_load", marks=0.5)
    q.require(storm_ratio <= 24, "the storm is on the charts")
    _ask_length(q, "storm_length", storm_ratio, height_ratio, diameter)
    _ask_moment(q, "storm_moment", storm_ratio, height_ratio, resistance, diameter, step=True)
    q.require("abs(plastic_moment/storm_moment - 1) > 0.15", "the verdict does not rest on the reading")
    storm_wall = q.answer(
        "storm_wall", "storm_moment/(diameter^2*yield_stress)", "mm", marks=1, symbol="t",
        ask="Required wall thickness",
        also={"In proportion to the plastic moments": "wall_thickness*storm_moment/plastic_moment"},
        slips={_RADIUS: Slip("4*storm_moment/(diameter^2*yield_stress)", 0.5)},
    )  # fmt: skip
    q.require("30 <= diameter/storm_wall <= 140", "the storm needs a practical wall")
    q.choice(
        "wall_adequate", storm_wall <= wall_thickness, marks=0.5, judges="storm_wall",
        ask="Is a wall thickness of {{ wall_thickness }} adequate for the storm?",
        working="The proposed wall is thicker than is needed, though a design would also check it for local "
        "buckling and fatigue." if storm_wall <= wall_thickness
        else "The proposed wall is thinner than is needed, so a hinge would form in the storm.",
    )  # fmt: skip

    length = q.given("length", between(ceil(11 * diameter), ceil(16 * diameter), step=1), "m", symbol="L")
    # The load is a working share of what the outside of the shaft could carry.
    shaft = axial_piles.shaft_capacity(diameter, length, strength_gradient * length / 2) / 1e3
    loads = between(ceil(0.6 * shaft) / 2, ceil(1.4 * shaft) / 2, step=0.5)
    q.given("vertical_load", loads, "MN", symbol="V")
    q.given("rigidity_index", between(100, 250, step=25), symbol="(G/s_u)")
    q.given("poisson", one_of(0.2, 0.25, 0.3), symbol="nu")
    q.given("zeta", one_of(3.5, 4.0))
    q.part(r"""
        A trial pile, also with $D$ = {{ diameter }}, is driven to $L$ = {{ length }} and loaded vertically
        with $V$ = {{ vertical_load }}. Treating it as rigid and plugged, find its settlement. The clay, with
        $k$ = {{ strength_gradient }}, has a shear modulus $G = {{ rigidity_index }} \, s_u$ and Poisson's
        ratio $\nu$ = {{ poisson }}. You may take $\zeta$ = {{ zeta }} in place of the data sheet's formula.
    """)
    q.hint(
        "The stiffnesses of a rigid pile's base and shaft add, and both follow the shear modulus of the soil."
    )
    q.answer(
        "base_modulus", "rigidity_index*strength_gradient*length", "MPa", marks=1, step=True, symbol="G_L",
        ask="Shear modulus at the pile's base, $G_L$",
        slips={"This is the mean modulus along the shaft, not that at the base.":
               Slip("rigidity_index*strength_gradient*length/2", 0.5)},
    )  # fmt: skip
    q.hint(
        "The shear modulus is a fixed multiple of the undrained strength at the same depth.",
        item="base_modulus",
    )
    q.let(rho=0.5)
    stiffness = "2/(1 - poisson) + {}*(2*pi/{})*(length/diameter)"
    uniform = stiffness.format(1, "zeta")
    by_formula = stiffness.format("rho", "ln(5*rho*(1 - poisson)*length/diameter)")
    q.answer(
        "stiffness_ratio", stiffness.format("rho", "zeta"), marks=2, step=True, symbol="S",
        ask="Dimensionless stiffness $S = V/(w D G_L)$",
        working=r"$G$ is proportional to depth, so $\rho = 0.5$.",
        also={r"With $\zeta$ from its formula": by_formula},
        slips={_UNIFORM: Slip(uniform, 0.5)},
    )  # fmt: skip
    q.answer(
        "settlement", "vertical_load/(stiffness_ratio*diameter*base_modulus)", "mm", marks=1, symbol="w",
        ask="Settlement $w$",
        also={r"With $\zeta$ from its formula": f"vertical_load/(({by_formula})*diameter*base_modulus)"},
        slips={_RADIUS: Slip("2*vertical_load/(stiffness_ratio*diameter*base_modulus)", 0.5),
               _UNIFORM: Slip(f"vertical_load/(({uniform})*diameter*base_modulus)", 0.5)},
    )  # fmt: skip
    q.hint(
        "The settlement is the load over the head stiffness, once that has been given back its dimensions.",
        item="settlement",
    )

    q.part("""
        The clay softens after its peak strength. Explain why a long, compressible pile would then have less
        axial capacity than a rigid pile of the same size.
    """)
    q.hint("Consider whether every part of the shaft reaches its peak friction at the same time.")
    q.prose("progressive_failure", {
        "A compressible pile moves more at its head than at its tip.": 1,
        "So the upper shaft passes its peak friction, and softens, before the lower reaches its own.": 1,
        "Failure spreads down the shaft, and the mean friction at the greatest load is below the peak.": 1,
        "A rigid pile moves equally at every depth, and mobilises the peak everywhere at once.": 1,
    }, marks=3)  # fmt: skip
    for box in ("load_ratio", "storm_ratio"):
        q.hint(
            "Scale the load by the clay's resistance and the pile's diameter, so that the chart can be used.",
            item=box,
        )


def _ask_ratio(q: Question, name: str, load: str, *, marks: float) -> float:
    return q.answer(
        name, f"{load}/(resistance*diameter^3)", marks=marks, step=True, symbol=r"\text{load ratio}",
        ask="Dimensionless load $H/(nD^3)$",
        slips={_NO_NINE: f"{load}/(strength_gradient*diameter^3)",
               _RADIUS: Slip(f"8*{load}/(resistance*diameter^3)", 0.5)},
    )  # fmt: skip


def _ask_length(q: Question, name: str, load_ratio: float, height_ratio: float, diameter: float) -> None:
    reading = lateral_piles.short_pile_length(load_ratio, height_ratio)
    q.let("reading", reading, symbol="(L/D)")
    q.answer(
        name, "reading*diameter", "m", marks=2, chart=True, tolerance="6%", symbol="L",
        ask="Required embedded length",
        working="On the short-pile chart, the curve for $e/D = {{ height_ratio }}$ gives $L/D$.",
        slips={_AT_MUDLINE: lambda: lateral_piles.short_pile_length(load_ratio) * diameter,
               "This is $L/D$. Multiply it by the diameter.": Slip(reading, 0.75)},
    )  # fmt: skip


def _ask_moment(
    q: Question, name: str, load_ratio: float, height_ratio: float, resistance: float, diameter: float,
    *, step: bool = False,
) -> None:  # fmt: skip
    q.let("reading", lateral_piles.long_pile_moment(load_ratio, height_ratio), symbol="(M_p/nD^4)")
    scale = lateral_piles.moment_scale(resistance, diameter) / 1e3
    q.answer(
        name, "reading*resistance*diameter^4", "MNm", marks=2, step=step, chart=True, tolerance="8%",
        symbol="M_p", ask="Plastic moment required" + ("" if q.open else " against the long-pile mechanism"),
        working="On the long-pile chart, the curve for $e/D = {{ height_ratio }}$ gives $M_p/(nD^4)$.",
        slips={_AT_MUDLINE: lambda: lateral_piles.long_pile_moment(load_ratio) * scale,
               _HINGE_AT_MUDLINE: load_ratio * height_ratio * scale},
    )  # fmt: skip
