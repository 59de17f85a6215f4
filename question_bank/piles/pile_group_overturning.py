"""Four piles under a platform that carries a vertical load, a moment and a horizontal load."""

from math import ceil

from question_bank import data_sheet
from question_bank.piles import _steel_tube as tube
from quizgen import Example, Question, Sketch, Slip, between, template
from quizgen.geotech.lateral_piles import long_pile_load, short_pile_load

_SIDE = "This is for a moment about an axis parallel to a side. About a diagonal, two piles carry it all."
_ONE_PAIR = "The worst couple acts across a diagonal, so its arm is $s \\sqrt{2}$, not $s$."
_UNSHARED = "The whole vertical load has been put on one pile. The four share it equally."
_NO_MOMENT = "The moment has been left out. It pushes the leeward pile down as well."
_FREE = "This is for a free head. The cap forces a second hinge, which doubles the resisting moment."

_ORIGINAL = Example(
    {"diameter": 1, "vertical_load": 6, "moment": 30, "spacing": 8, "strength_gradient": 1.5,
     "plastic_moment": 10},
    {"pile_load": 4.1517, "length": 29.682, "lateral_capacity": 1.8247},
)  # fmt: skip
"""The examination question that this is modelled on."""

_NOTE = """
    A rigid cap shares a central vertical load equally between its piles, and resists a moment by pushing some
    down and pulling others up. The most heavily loaded pile depends on the direction of the moment, so try
    more than one axis.

    An open tube must be long enough both plugged and unplugged, so the greater length governs. Under
    horizontal load the cap stops the pile heads from rotating. A long pile must then form a second hinge, at
    its head, which raises its capacity.
"""
_NOTATION = {
    "A": "the following group of terms",
    "load_ratio": "the value read from the chart",
}


@template(
    "pile-group-overturning",
    title="A group of four piles under an overturning moment",
    topic="piles",
    data=[data_sheet.lateral_piles],
    examples=[_ORIGINAL],
    method="lateral capacity of piles",
    minutes=20,
    level="advanced",
    note=_NOTE,
    notation=_NOTATION,
)
def pile_group_overturning(q: Question) -> None:
    diameter = q.given("diameter", between(1.0, 1.5, step=0.1), "m", symbol="D")
    q.given("vertical_load", between(4, 12, step=0.5), "MN", symbol="V")
    q.given("moment", between(24, 70, step=2), "MNm", symbol="M")
    spacing = q.given("spacing", between(6, 12, step=1), "m", symbol="s")
    q.given("strength_gradient", between(1.2, 2.2, step=0.1), "kPa/m", symbol="k")
    # These are the plastic moments of walls between D/70 and D/25 thick, in ordinary steels.
    moments = between(ceil(4 * diameter**3), ceil(10 * diameter**3), step=0.5)
    q.given("plastic_moment", moments, "MNm", symbol="M_p")
    q.given("horizontal_load", between(2, 9, step=0.5), "MN", symbol="H")
    q.require("moment >= 4[m]*horizontal_load", "the horizontal load acts well above the mudline")

    q.text("""
        An offshore platform stands on four open-ended steel piles in clay, at the corners of a square. A
        rigid cap, just clear of the mudline, prevents their heads from rotating. The cap does not bear on the
        clay, and the piles do not interact.""")
    q.figure(lambda: _group(diameter, spacing), "The pile group (not to scale)")

    q.part("""
        The square's side is $s$ = {{ spacing }}. At the mudline the platform applies a central vertical load
        $V$ = {{ vertical_load }} and, in a storm from any direction, an overturning moment
        $M$ = {{ moment }}, which is carried by axial forces alone. Find the maximum compressive force in any
        pile.""")
    q.hint("""
        The moment is resisted by a couple of axial forces, and is most severe about the axis that leaves the
        fewest piles to resist it.""")
    q.answer(
        "moment_share",
        "moment/(spacing*sqrt(2))",
        "MN",
        marks=1.5,
        ask="Axial force $Q_M$ in the critical pile due to $M$ alone",
        symbol="Q_M",
        working="The worst moment is about a diagonal, when two piles resist it alone, as a couple.",
        slips={_SIDE: Slip("moment/(2*spacing)", 0.4), _ONE_PAIR: Slip("moment/spacing", 0.4)},
        step=True,
    )
    q.answer(
        "pile_load",
        "vertical_load/4 + moment_share",
        "MN",
        marks=0.5,
        ask="Maximum compressive force in a pile, $Q$",
        symbol="Q",
        slips={
            _NO_MOMENT: "vertical_load/4",
            _UNSHARED: "vertical_load + moment_share",
            _SIDE: Slip("vertical_load/4 + moment/(2*spacing)", 0.5),
        },
    )
    q.hint(
        "The piles share the vertical load equally, and the moment adds to the share of the critical one.",
        item="pile_load",
    )

    modes = "" if q.open else " Consider the piles both unplugged and plugged."
    q.part(
        """
        The piles have a diameter $D$ = {{ diameter }}, inside and out. At depth $z$ the clay has an undrained
        strength $s_u = kz$, with $k$ = {{ strength_gradient }}. Friction on the steel can reach $s_u$, and
        end bearing on clay $9 s_u$. Ignore bearing on the steel rim, and the weights of the pile and the clay
        in it. Find the minimum embedded length that carries the load, with no factor of safety."""
        + modes
    )
    q.hint("The pile must carry its load by both mechanisms, with a strength that increases with depth.")
    q.let("A", "pile_load/(pi*diameter*strength_gradient)", "m^2")
    q.answer(
        "length",
        "sqrt(A)",
        "m",
        marks=1,
        ask="Length $L_u$ required if unplugged",
        symbol="L_u",
        working=r"The mean strength on the shaft is $kL/2$, so two faces carry $Q = \pi D k L^2$.",
        slips={tube.ONE_FACE: Slip("sqrt(2*A)", 0.4), tube.AT_TIP: Slip("sqrt(A/2)", 0.4)},
        step=True,
    )
    q.answer(
        "plugged_length",
        "sqrt(2*A + (2.25*diameter)^2) - 2.25*diameter",
        "m",
        marks=1.5,
        ask="Length $L_p$ required if plugged",
        symbol="L_p",
        working=r"Shaft and base carry $Q = \pi D k L^2/2 + 9 k L \pi D^2/4$, so $L^2 + 4.5 D L = 2A$.",
        slips={
            tube.NO_BASE: Slip("sqrt(2*A)", 0.5),
            tube.AT_TIP: Slip("sqrt(A + (1.125*diameter)^2) - 1.125*diameter", 0.5),
        },
        step=True,
    )
    governing_length = q.answer(
        "governing_length",
        "max(length, plugged_length)",
        "m",
        marks=0.5,
        ask="Governing embedded length",
        symbol="L",
        working="A pile fails in whichever way is the weaker, so the greater length governs.",
        slips={tube.UNPLUGGED: "length"},
    )
    q.require(governing_length <= 60, "the piles can be driven")

    q.part("""
        Each pile has a plastic moment $M_p$ = {{ plastic_moment }}, and is long enough to fail by the
        long-pile mechanism. Find the lateral capacity of one pile. The piles share a horizontal load $H$ =
        {{ horizontal_load }} equally, and need a factor of safety of 2 against lateral failure.""")
    q.hint("A head that cannot rotate forces a long pile to form a second plastic hinge.")
    tube.ask_coefficient(q)
    moment_ratio = q.let("moment_ratio", "plastic_moment/(resistance*diameter^4)")
    load_ratio = q.answer(
        "load_ratio",
        long_pile_load(moment_ratio, fixed_head=True),
        marks=1.5,
        ask=r"Dimensionless capacity of one pile, $H_{\mathrm{ult}}/(nD^3)$",
        symbol="h",
        working="At $M_p/(nD^4) = {{ moment_ratio:3 }}$, the fixed-head curve gives {{ load_ratio:3 }}.",
        slips={_FREE: Slip(lambda: long_pile_load(moment_ratio), 0.4)},
        chart=True,
        tolerance="10%",
        step=True,
    )
    # A hinge at the head adds over a fifth to the short mechanism's load, so both hinges form first.
    q.require(short_pile_load(governing_length / diameter) > 0.82 * load_ratio, "the piles are long")
    q.answer(
        "lateral_capacity",
        "load_ratio*resistance*diameter^3",
        "MN",
        marks=0.5,
        ask="Lateral capacity of one pile",
        symbol="H_ult",
        slips={
            "This is the capacity of all four piles.": Slip("4*load_ratio*resistance*diameter^3", 0.5),
            tube.K_FOR_N: "load_ratio*strength_gradient*diameter^3",
        },
    )
    safety = q.let("safety", "4*lateral_capacity/horizontal_load")
    q.require(abs(safety / 2 - 1) > 0.15, "the verdict does not rest on the reading")
    q.choice(
        "adequate",
        safety >= 2,
        marks=0.5,
        ask="Is the lateral capacity adequate?",
        working=r"The factor of safety is $4 H_{\mathrm{ult}}/H = {{ safety:3 }}$, and 2 is needed.",
        judges="lateral_capacity",
    )
    caution = """
        The length found is that at which the worst pile just fails. A design would add a factor of safety,
        add the moments in the fixed heads to $M$, and check the windward pile in tension."""
    q.text(caution, crib=True)
    q.hint(
        "The limiting lateral pressure on the pile is a fixed multiple of the clay's strength, and grows "
        "with depth as that does.",
        item="resistance",
    )


def _group(diameter: float, spacing: float) -> Sketch:
    sketch = Sketch(
        f"Elevation and plan of four piles, {diameter:g} m in diameter, on a square of side {spacing:g} m. "
        "Their cap, just above the clay, carries a vertical load V, a moment M and a horizontal load H.",
        width=340,
        height=130,
    )
    sketch.layer((-7, 0), (7, -9), "clay", "Clay")
    sketch.ground((-7, 0), (7, 0))
    sketch.rect((-3.6, 0.5), (3.6, 1.3), "concrete")
    for x in (-2.5, 2.5):
        sketch.rect((x - 0.3, 0.5), (x + 0.3, -8), "steel")
    sketch.force((0, 1.3), "down", "$V$", length=40)
    sketch.moment((0, 1.3), "$M$", radius=20)
    sketch.force((-3.6, 0.9), "right", "$H$", side="above")
    sketch.dimension((2.8, 0), (2.8, -8), "$L$", "right", offset=18)
    sketch.text((0, -9), "Elevation", "below")
    sketch.rect((11.4, 0.8), (18.6, -6.4), "concrete")
    for x in (12.5, 17.5):
        for y in (-0.3, -5.3):
            sketch.circle((x, y), 0.45, "white", style="thick")
    sketch.dimension((12.5, -0.3), (17.5, -0.3), f"$s$ = {spacing:g} m", "above", offset=26)
    sketch.dimension((17.5, -0.3), (17.5, -5.3), f"$s$ = {spacing:g} m", "right", offset=26)
    sketch.leader((12.5, -5.75), f"$D$ = {diameter:g} m", offset=(8, -18))
    sketch.text((15, -9), "Plan", "below")
    return sketch
