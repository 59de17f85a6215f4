"""The neutral plane of a pile in settling clay, its settlement, and the drag on a group."""

from quizgen import Axis, Plot, Question, Sketch, Slip, between, one_of, template
from quizgen.geotech import downdrag

_NO_FILL = "You left out the fill, which adds to the effective stress at every depth."
_TOTAL = "Friction and the soil's weight on the piles depend on effective stress. You used total stress."
_RADIUS = r"You used the pile's diameter as its radius. The perimeter is $\pi D$."

_NOTE = """
    Where the soil settles more than the pile, shaft friction acts downwards; where it settles less, the
    friction acts upwards. The two zones meet at the neutral plane. There the pile and the soil settle
    equally, and the axial force is greatest.

    Vertical equilibrium locates that plane: the applied load and the downdrag above it balance the shaft and
    base resistance below it. In a group, the downdrag cannot exceed either the sum for single piles, or the
    weight of the enclosed soil plus the friction on its perimeter.
"""
_NOTATION = {
    "buoyant": "the effective unit weight of the clay",
    "unit_weight": "the bulk unit weight of the clay",
    "length": "the thickness of the clay",
    "base": "the ultimate base resistance",
    "load": "the permanent load",
    "surface": "the settlement at the top of the clay",
    "rows": "the number of piles in a row",
    "spacing": "their spacing",
}


@template(
    "pile-downdrag",
    title="Downdrag on piles in reclaimed land",
    topic="ground engineering",
    method="downdrag on piles",
    minutes=30,
    level="advanced",
    note=_NOTE,
    notation=_NOTATION,
)
def pile_downdrag(q: Question) -> None:
    surcharge = q.given("surcharge", between(30, 60, step=2), "kPa", symbol="q")
    length = q.given("length", between(15, 22, step=0.5), "m", symbol="L")
    unit_weight = q.given("unit_weight", between(16, 18, step=0.5), "kN/m^3", symbol=r"\gamma")
    q.given("water_weight", 9.81, "kN/m^3", symbol=r"\gamma_w")
    diameter = q.given("diameter", one_of(0.35, 0.4, 0.45), "m", symbol="D")
    beta = q.given("beta", between(0.22, 0.3, step=0.01))
    base = q.given("base", between(300, 550, step=10), "kN", symbol="Q_b")
    load = q.given("load", between(300, 600, step=10), "kN", symbol="Q")
    buoyant = q.let("buoyant", "unit_weight - water_weight", "kN/m^3", symbol=r"\gamma'")
    q.text(r"""
        A wide new fill applies a pressure $q$ = {{ surcharge }} to {{ length }} of soft clay, of unit weight
        {{ unit_weight }}. The water table is at the top of the clay, and $\gamma_w$ = {{ water_weight }}.
        Piles of diameter $D$ = {{ diameter }} are sleeved through the fill, and driven just into the sand
        below, where each has an ultimate base resistance of {{ base }}. Each carries a permanent load of
        {{ load }}. In the clay, the shaft friction is $\beta \sigma'_v$, with $\beta$ = {{ beta }}.

        Consider the long term, when the clay has consolidated round the piles. Take the friction and the base
        resistance as fully mobilised, and the piles as rigid and weightless.""")
    q.figure(lambda: _section(surcharge, length, diameter, load), "An isolated pile (not to scale)")

    q.part(r"""
        Derive an expression for the total shaft friction on an isolated pile between the top of the clay and
        a depth $z$ below it. In this part alone, write $\gamma$ for the clay's **effective** unit weight.""")
    q.hint("""
        The friction at each depth follows the effective stress there, so sum it over the surface of the
        shaft.""")
    q.expression(
        "friction",
        "pi*D*beta*(q*z + gamma*z^2/2)",
        {"D": (0.3, 0.6), "beta": (0.2, 0.4), "q": (20, 60), "gamma": (5, 9), "z": (2, 20)},
        marks=1.5,
        ask="Friction above the depth $z$.",
        working=r"Integrate $\pi D \beta (q + \gamma z)$ from 0 to $z$.",
    )

    q.part("Find the depth of the neutral plane in the clay, and the maximum axial force in the pile.")
    q.hint("""
        The pile is in equilibrium, with friction acting downwards above the neutral plane and upwards below
        it.""")
    q.answer(
        "toe_stress",
        "surcharge + buoyant*length",
        "kPa",
        marks=1,
        ask=r"Vertical effective stress at the base of the clay, $\sigma'_L$",
        symbol=r"\sigma'_L",
        step=True,
        slips={_NO_FILL: "buoyant*length", _TOTAL: "surcharge + unit_weight*length"},
    )
    q.hint(
        "The fill adds its full weight, and the submerged clay only its buoyant weight.",
        item="toe_stress",
    )
    q.answer(
        "shaft",
        "pi*diameter*length*beta*(surcharge + toe_stress)/2",
        "kN",
        marks=1,
        ask="Friction $Q_s$ over the whole shaft",
        symbol="Q_s",
        step=True,
        slips={
            _NO_FILL: Slip("pi*diameter*beta*buoyant*length^2/2", 0.5),
            _TOTAL: Slip("pi*diameter*beta*(surcharge*length + unit_weight*length^2/2)", 0.25),
            _RADIUS: Slip("pi*diameter*length*beta*(surcharge + toe_stress)", 0.5),
        },
    )
    q.hint("Where friction varies linearly with depth, its mean is the value at mid-depth.", item="shaft")
    q.require("2 < (shaft + base)/load < 3.5", "the pile has a usual margin against plunging")
    drag = q.answer(
        "drag",
        "(base + shaft - load)/2",
        "kN",
        marks=2.5,
        ask="Downdrag force $Q_n$ above the neutral plane",
        symbol="Q_n",
        working="Friction acts down above the neutral plane and up below it, "
        "so $Q + Q_n = Q_b + (Q_s - Q_n)$.",
        step=True,
        slips={
            "The length that drags the pile down no longer holds it up, so the drag counts twice.": Slip(
                "base + shaft - load", 0.25
            ),
            "You left the base resistance out of the equilibrium.": Slip("(shaft - load)/2", 0.5),
        },
    )
    depth = q.answer(
        "neutral_depth",
        downdrag.neutral_depth(drag, diameter, beta, surcharge, buoyant),
        "m",
        marks=1.5,
        ask="Depth of the neutral plane below the top of the clay, $z_n$",
        symbol="z_n",
        working=r"""The positive root of $\pi D \beta \, (q z_n + \gamma' z_n^2/2)$ = {{ drag }} is
            $z_n$ = {{ neutral_depth }}.""",
        slips={
            _NO_FILL: Slip(lambda: downdrag.neutral_depth(drag, diameter, beta, 0, buoyant), 0.5),
            _TOTAL: Slip(lambda: downdrag.neutral_depth(drag, diameter, beta, surcharge, unit_weight), 0.25),
            _RADIUS: Slip(lambda: downdrag.neutral_depth(drag, 2 * diameter, beta, surcharge, buoyant), 0.5),
        },
    )
    q.require(0.5 < depth / length < 0.74, "the neutral plane is well inside the clay")
    q.answer(
        "greatest_force",
        "load + drag",
        "kN",
        marks=1,
        ask="Maximum axial force",
        symbol=r"Q_{\max}",
        slips={"Only the friction above the neutral plane adds to the force.": "load + shaft"},
    )
    q.figure(
        lambda: _forces(length, load, base, diameter, beta, surcharge, buoyant),
        "Axial force: the two curves cross at the neutral plane",
        crib=True,
    )

    q.given("surface", between(160, 300, step=10), "mm", symbol=r"\rho_0")
    limit = q.given("limit", one_of(60, 75, 80, 90, 100), "mm")
    q.part("""
        After piling, the clay settles by {{ surface }} at its top, decreasing linearly to zero at the sand.
        The pile supports a pipe bridge, which can tolerate a settlement of {{ limit }}. Is the pile's
        settlement acceptable?""")
    q.hint("There is one level at which the pile and the clay do not move relative to each other.")
    settlement = q.answer(
        "settlement",
        "surface*(1 - neutral_depth/length)",
        "mm",
        marks=2,
        ask="Settlement of the pile",
        symbol=r"\rho",
        working="At the neutral plane, the pile and the clay move together.",
        slips={
            "The settlement is greatest at the top of the clay. You measured from the wrong end.": Slip(
                "surface*neutral_depth/length", 0.5
            )
        },
    )
    q.require("settlement > 0.12*diameter", "the toe moves enough to mobilise the base")
    q.require(abs(settlement / limit - 1) > 0.08, "the verdict is clear")
    q.choice(
        "acceptable",
        settlement < limit,
        marks=0.5,
        ask="Is the settlement acceptable?",
        working="The pile settles by {{ settlement:3 }}, and the bridge can tolerate {{ limit }}.",
        judges="settlement",
    )

    rows = q.given("rows", one_of(5, 6, 7, 8), symbol="n")
    q.given("spacing", between(1, 1.5, step=0.05), "m", symbol="s")
    q.require("2.5 <= spacing/diameter <= 4", "the spacing is a usual one")
    q.part(r"""
        A silo stands on {{ rows }} × {{ rows }} of these piles, at {{ spacing }} centres, with its cap clear
        of the fill. Assume the same neutral plane. Find the maximum downdrag force on the group acting as a
        block, and hence the total downdrag force that develops. Take the block to the piles' outer faces,
        with the same $\beta$ on its sides and no friction in the fill, and do not deduct the piles' area.""")
    q.hint("""
        The soil can hang on each pile separately or on the group as a block, and it slips by the easier
        mechanism.""")
    q.answer(
        "width",
        "(rows - 1)*spacing + diameter",
        "m",
        marks=0.5,
        ask="Width of the block, $B$",
        symbol="B",
        step=True,
        slips={"A row of $n$ piles has $n - 1$ gaps, and one diameter more.": "rows*spacing"},
    )
    q.hint("The block reaches to the outer faces of the outer piles.", item="width")
    sides = "4*width*beta*neutral_depth"
    q.answer(
        "sides",
        "4*width*drag/(pi*diameter)",
        "kN",
        marks=1.5,
        ask="Downdrag on the sides of the block, $Q_p$",
        symbol="Q_p",
        working="The friction on each metre of perimeter is the same as on the isolated pile.",
        step=True,
        also={"integrating to the neutral plane": f"{sides}*(surcharge + buoyant*neutral_depth/2)"},
        slips={
            _NO_FILL: Slip(f"{sides}*buoyant*neutral_depth/2", 0.5),
            _TOTAL: Slip(f"{sides}*(surcharge + unit_weight*neutral_depth/2)", 0.25),
        },
    )
    q.hint(
        "The same friction acts on the perimeter of the block as on the perimeter of one pile.",
        item="sides",
    )
    q.answer(
        "enclosed",
        "width^2*(surcharge + buoyant*neutral_depth)",
        "kN",
        marks=1.5,
        ask="Effective weight $W'$ of the fill and clay in the block, above the neutral plane",
        symbol="W'",
        step=True,
        slips={
            _NO_FILL: Slip("width^2*buoyant*neutral_depth", 0.5),
            _TOTAL: Slip("width^2*(surcharge + unit_weight*neutral_depth)", 0.25),
        },
    )
    q.hint(
        "The piles carry the effective weight of all that lies within the block above the neutral plane.",
        item="enclosed",
    )
    block = q.answer(
        "block",
        "sides + enclosed",
        "kN",
        marks=0.5,
        ask=r"Maximum downdrag on the group as a block, $Q_{\mathrm{block}}$",
        symbol=r"Q_{\mathrm{block}}",
        working="At most, all the soil inside the block hangs on the piles.",
    )
    q.answer(
        "singles",
        "rows^2*drag",
        "kN",
        marks=0.5,
        ask=r"Downdrag on the group as single piles, $Q_{\mathrm{singles}}$",
        symbol=r"Q_{\mathrm{singles}}",
        step=True,
    )
    q.require(abs(rows**2 * drag / block - 1) > 0.06, "one mechanism clearly governs")
    q.answer(
        "group_drag",
        "min(block, singles)",
        "kN",
        marks=1.5,
        ask="Total downdrag force that develops",
        symbol=r"Q_{\mathrm{group}}",
        working="Each mechanism is a limit on what the soil can transmit, so the lesser governs.",
        slips={"The soil slips by the easier mechanism, so the lesser drag governs.": "max(block, singles)"},
    )

    q.part("""
        A colleague proposes to subtract the downdrag force from each pile's ultimate capacity. Comment on
        this proposal, and explain how the effects of downdrag could be reduced.""")
    q.hint("Consider which way the friction acts on a pile that is plunging.")
    q.prose(
        "comment",
        {
            "A plunging pile moves down past all the soil, so the drag "
            "vanishes and the capacity is unchanged": 1,
            "Drag matters for the pile's structural strength at the neutral plane, and for its settlement": 1,
            "Bitumen or a sleeve on the upper shaft lowers the drag": 0.5,
            "Preloading, with drains, lets the clay settle before the piles are driven": 0.5,
            "Lightweight fill makes the clay settle less": 0.5,
            "Driving further into the sand lowers the neutral plane: less "
            "settlement, but more axial force": 0.5,
        },
        marks=3,
    )


def _section(surcharge: float, length: float, diameter: float, load: float) -> Sketch:
    sketch = Sketch(
        f"A pile {diameter:g} m in diameter, loaded by {load:g} kN, passes "
        f"through fill and {length:g} m of soft "
        "clay to bear on sand. The water table is at the top of the clay.",
        width=260,
        height=115,
        stretch=True,
    )
    fill = 0.2 * length
    sketch.layer((-10, fill), (8, 0), "fill", f"Fill, $q$ = {surcharge:g} kPa")
    sketch.layer((-10, 0), (8, -length), "clay", "Soft clay")
    sketch.layer((-10, -length), (8, -length - fill), "sand", "Sand")
    sketch.water_table((5, 0))
    sketch.rect((-0.6, 0), (0.6, fill), "white")
    sketch.rect((-0.35, -1.02 * length), (0.35, 1.2 * fill), "concrete")
    sketch.force((0, 1.2 * fill), "down", f"{load:g} kN", length=18, side="right")
    sketch.dimension((8, 0), (8, -length), f"{length:g} m", "right")
    sketch.arrow((2, 0), (2, -0.3 * length), "$z$")
    return sketch


def _forces(length: float, load: float, base: float, *pile: float) -> Plot:
    depths = [length * step / 20 for step in range(21)]
    friction = [downdrag.friction_above(depth, *pile) for depth in depths]
    plot = Plot(
        "The load plus the drag grows with depth, and the resistance from below falls. They cross once.",
        Axis("Force (kN): load plus drag solid, resistance from below dashed", 0),
        Axis("Depth in the clay (m)", 0, inverted=True),
        height=130,
    )
    plot.curve([(load + force, depth) for force, depth in zip(friction, depths, strict=True)])
    resistance = [base + friction[-1] - force for force in friction]
    plot.curve(zip(resistance, depths, strict=True), style="dashed")
    return plot
