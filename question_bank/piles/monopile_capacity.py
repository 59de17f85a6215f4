"""Lateral and axial capacity of a steel tube in normally consolidated clay."""

from math import ceil

from question_bank import data_sheet
from question_bank.piles import _steel_tube as tube
from quizgen import Example, Question, Slip, between, one_of, template
from quizgen.geotech.lateral_piles import long_pile_load, short_pile_load

_RADIUS = "The radius has been used where the formula takes the diameter."
_AS_RADIUS = "The diameter has been used as the radius."
_FIXED = "This is for a fixed head. A head that is free to rotate needs only one hinge."
_INVERTED = r"You inverted $\psi$, which is the strength over the vertical effective stress."
_GREATER = "The pile fails by the mechanism that needs the lesser load, not the greater."

_ORIGINAL = Example(
    {"diameter": 4, "wall_thickness": 100, "yield_stress": 200, "length": 30, "strength_gradient": 1.5,
     "buoyant_unit_weight": 6, "load_height": 16},
    {"plastic_moment": 320.0, "lateral_capacity": 6.3161, "lateral_capacity_raised": 3.7449,
     "axial_capacity": 16.965},
)  # fmt: skip
"""The examination question that this is modelled on."""

_NOTE = """
    A laterally loaded pile can fail in two ways. A short pile rotates as a rigid body, so its capacity
    depends on its length. A long pile forms a plastic hinge, so its capacity depends on its plastic moment.
    Read both charts, on the curve for the height of the load, and take the lower capacity.

    Under axial load an open tube also has two mechanisms. Unplugged, it has friction inside and outside.
    Plugged, it has friction outside and end bearing on its whole area. Again the lower capacity governs.
"""
_NOTATION = {
    "short_ratio": "the reading for a short pile",
    "long_ratio": "the reading for a long pile",
    "short_ratio_raised": "the reading for a short pile",
    "long_ratio_raised": "the reading for a long pile",
}


@template(
    "monopile-capacity",
    title="Lateral and axial capacity of a monopile",
    topic="piles",
    data=[data_sheet.lateral_piles, data_sheet.piles_in_clay],
    examples=[_ORIGINAL],
    method="lateral capacity of piles",
    minutes=20,
    level="intermediate",
    note=_NOTE,
    notation=_NOTATION,
)
def monopile_capacity(q: Question) -> None:
    diameter = q.given("diameter", between(2.5, 5, step=0.5), "m", symbol="D")
    walls = between(10 * ceil(diameter), 25 * ceil(diameter), step=5)
    wall_thickness = q.given("wall_thickness", walls, "mm", symbol="t")
    q.given("yield_stress", one_of(200, 250, 275, 300), "MPa", symbol="sigma_y")
    length = q.given("length", between(ceil(7 * diameter), ceil(14 * diameter), step=1), "m", symbol="L")
    strength_gradient = q.given("strength_gradient", between(1.2, 2.4, step=0.1), "kPa/m", symbol="k")
    q.given("buoyant_unit_weight", between(5.5, 7.5, step=0.5), "kN/m^3", symbol=r"\gamma'")
    load_height = tube.given_height(q, diameter)
    q.require(length <= 60, "the pile can be driven")
    psi = q.let("psi", "strength_gradient/buoyant_unit_weight")
    q.require(0.2 <= psi <= 0.36, "the clay is normally consolidated")

    q.text(r"""
        An offshore mast stands on an open-ended steel tube of diameter $D$ = {{ diameter }}, wall thickness
        $t$ = {{ wall_thickness }} and yield stress $\sigma_y$ = {{ yield_stress }}, driven
        $L$ = {{ length }} into normally consolidated clay. The clay has an undrained strength $s_u = kz$ at
        depth $z$, with $k$ = {{ strength_gradient }}. The pile's head is free to rotate.""")
    q.figure(
        lambda: tube.elevation(diameter, wall_thickness, strength_gradient, load_height, length),
        "The monopile, with the load at its raised level (not to scale)",
    )

    q.part("Find the pile's plastic moment and the clay's coefficient of lateral resistance.")
    q.hint("The plastic moment depends on the tube alone, and the lateral resistance on the clay alone.")
    q.answer(
        "plastic_moment",
        "diameter^2*wall_thickness*yield_stress",
        "MNm",
        marks=1,
        ask="Plastic moment $M_p$",
        symbol="M_p",
        working="This assumes that the wall does not buckle first, which a design would check.",
        slips={_RADIUS: Slip("diameter^2*wall_thickness*yield_stress/4", 0.25)},
        step=True,
    )
    q.hint(
        "At the plastic moment the whole wall has yielded, half in tension and half in compression.",
        item="plastic_moment",
    )
    tube.ask_coefficient(q)
    ratios = length / diameter, q.let("moment_ratio", "plastic_moment/(resistance*diameter^4)")

    q.part("Find the pile's capacity under a horizontal load at the mudline.")
    q.hint("The pile either rotates as a rigid body or forms a hinge, whichever needs the smaller load.")
    short, long = _lateral(q, "", *ratios, height_ratio=0, marks=(1, 1.5, 1))
    q.choice(
        "mechanism",
        short < long,
        ("short", "long"),
        marks=0.5,
        ask="Governing mechanism",
        working="The pile rotates without yielding." if short < long else "A hinge forms in the pile.",
        judges=("short_ratio", "long_ratio"),
    )

    q.part("Find the capacity if the load acts instead at $e$ = {{ load_height }} above the mudline.")
    q.hint("Raising the load adds a moment at the mudline, so both mechanisms must be checked again.")
    _lateral(q, "_raised", *ratios, height_ratio=load_height / diameter, marks=(0.5, 0.5, 0.5))

    q.part("""
        The clay has an effective unit weight of {{ buoyant_unit_weight }}. Use the API method to find the
        axial capacity of the tube both unplugged and plugged, and state which governs. Take the inside
        diameter as $D$, with the same friction as outside. Ignore bearing on the steel rim, and the weights
        of the pile and the plug.""")
    q.hint("""
        The soil inside the tube either slips against the wall or moves with it, and the weaker mechanism
        governs.""")
    q.answer(
        "alpha",
        "min(0.5/sqrt(psi), 1)",
        marks=0.5,
        ask=r"Adhesion factor $\alpha$",
        slips={r"$\alpha$ may not exceed 1.": "0.5/sqrt(psi)", _INVERTED: "0.5*psi^0.25"},
        step=True,
    )
    q.hint(
        "The adhesion factor depends on the ratio of the clay's strength to its vertical effective stress.",
        item="alpha",
    )
    q.answer(
        "mean_friction",
        "alpha*strength_gradient*length/2",
        "kPa",
        marks=1,
        ask="Mean shaft friction",
        symbol="tau",
        slips={tube.AT_TIP: "alpha*strength_gradient*length"},
        step=True,
    )
    q.hint(
        "The strength grows linearly with depth, so the mean friction is that halfway down the shaft.",
        item="mean_friction",
    )
    shaft, base = "pi*diameter*length*mean_friction", "9*strength_gradient*length*pi*diameter^2/4"
    q.answer(
        "axial_capacity",
        f"2*{shaft}",
        "MN",
        marks=1,
        ask="Unplugged axial capacity $Q_u$",
        symbol="Q_u",
        working="Friction acts inside and outside.",
        slips={tube.ONE_FACE: Slip(shaft, 0.25), _AS_RADIUS: Slip(f"4*{shaft}", 0.25)},
    )
    q.answer(
        "plugged_capacity",
        f"{shaft} + {base}",
        "MN",
        marks=1.5,
        ask="Plugged axial capacity $Q_p$",
        symbol="Q_p",
        working="Friction acts outside, and $9 s_u$ on the whole base.",
        slips={
            tube.NO_BASE: Slip(shaft, 0.3),
            _AS_RADIUS: Slip(f"2*{shaft} + 4*{base}", 0.5),
            "A plug moves with the tube, so no friction acts inside.": Slip(f"2*{shaft} + {base}", 0.3),
            "The base bears on the strength at the tip, not the mean.": Slip(f"{shaft} + {base}/2", 2 / 3),
        },
    )
    q.answer(
        "governing_capacity",
        "min(axial_capacity, plugged_capacity)",
        "MN",
        marks=1,
        ask="Governing axial capacity",
        symbol="Q",
        slips={tube.UNPLUGGED: "axial_capacity"},
    )
    q.hint(
        "The limiting lateral pressure on the pile is a fixed multiple of the clay's strength, and grows "
        "with depth as that does.",
        item="resistance",
    )
    for box in ("short_ratio", "long_ratio"):
        q.hint(
            "Enter the chart with the pile's dimensionless properties for this mechanism, and use the "
            "curve for the height of the load.",
            item=box,
        )


def _lateral(
    q: Question,
    suffix: str,
    length_ratio: float,
    moment_ratio: float,
    height_ratio: float,
    marks: tuple[float, float, float],
) -> tuple[float, float]:
    """Ask for both chart readings and the capacity; return the readings."""
    short, long = short_pile_load(length_ratio, height_ratio), long_pile_load(moment_ratio, height_ratio)
    q.require(max(short, long) > 1.2 * min(short, long), "one mechanism clearly governs")
    q.let(length_ratio=length_ratio, height_ratio=height_ratio, short=short, long=long)
    short = q.answer(
        f"short_ratio{suffix}",
        short,
        marks=marks[0],
        ask="$H/(nD^3)$ for the short-pile mechanism",
        symbol="h_short",
        working="At $L/D = {{ length_ratio:3 }}$, with $e/D = {{ height_ratio }}$, read {{ short:3 }}.",
        slips={tube.AT_MUDLINE: lambda: short_pile_load(length_ratio)} if height_ratio else {},
        chart=True,
        tolerance="8%",
        step=True,
    )
    long = q.answer(
        f"long_ratio{suffix}",
        long,
        marks=marks[1],
        ask="$H/(nD^3)$ for the long-pile mechanism",
        symbol="h_long",
        working="At $M_p/(nD^4) = {{ moment_ratio:3 }}$, with $e/D = {{ height_ratio }}$, read {{ long:3 }}.",
        slips={tube.AT_MUDLINE: lambda: long_pile_load(moment_ratio)}
        if height_ratio
        else {_FIXED: Slip(lambda: long_pile_load(moment_ratio, fixed_head=True), 0.5)},
        chart=True,
        tolerance="8%",
        step=True,
    )
    both = f"(short_ratio{suffix}, long_ratio{suffix})"
    q.answer(
        f"lateral_capacity{suffix}",
        f"min{both}*resistance*diameter^3",
        "MN",
        marks=marks[2],
        ask="Lateral capacity",
        symbol="H",
        slips={
            _GREATER: f"max{both}*resistance*diameter^3",
            tube.K_FOR_N: Slip(f"min{both}*strength_gradient*diameter^3", 0.5),
        },
    )
    return short, long
