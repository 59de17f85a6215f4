"""Design resistance of a bored pile through two clays, to Eurocode 7."""

from question_bank import data_sheet
from quizgen import Example, Question, Sketch, Slip, between, one_of, template

_NC = "(2 + pi)*(1 + 0.27*sqrt({}/diameter))"
_NOT_CAPPED = "You used $N_c$ as the formula gives it. It may not exceed 9."
_WHOLE_LENGTH = "$N_c$ depends on the length in the lower clay alone, which is too short to give 9."
_AS_RADIUS = "You used the diameter as the radius."
_AS_DIAMETER = "You used the radius where the formula takes the diameter."
_LOWER_ALONE = "You counted the lower clay alone. The upper clay adds both weight and friction."
_UPPER_STRENGTH = "You used the upper clay's strength. The base bears on the lower clay."
_NO_ALPHA = r"You left out the adhesion factors. The shaft mobilises $\alpha c_u$, not the full strength."
_CHARACTERISTIC = "This is the characteristic resistance. Divide by the partial factor as well."
_NO_XI = "You left out the correlation factor. Divide by both factors."

_ORIGINAL = Example(
    {"diameter": 0.5, "upper_thickness": 5, "lower_length": 7, "upper_strength": 50, "lower_strength": 75,
     "unit_weight": 18, "correlation_factor": 1.55, "resistance_factor": 2},
    {"base_capacity": 174.95, "shaft_capacity": 971.69, "design_resistance": 369.88},
)  # fmt: skip
"""The examination question that this is modelled on."""

_NOTE = """
    A pile in clay is checked undrained. Its base resistance is a bearing capacity factor times the strength
    at the tip, plus the total overburden, over the area of the base. Its shaft resistance is the sum, layer
    by layer, of the adhesion times the area of the shaft. Boring softens the clay, so the adhesion is only a
    fraction of the strength.

    Eurocode 7 divides the calculated resistance by a correlation factor to give a characteristic value, and
    then by a partial factor to give the design value.
"""
_NOTATION = {
    "uncapped": "the bearing capacity factor before its limit is applied",
    "lower_length": "the length in the lower clay",
    "unit_weight": "the unit weight of the clays",
    "upper_thickness": "the length in the upper clay",
    "lower_strength": "the strength of the lower clay",
    "upper_strength": "the strength of the upper clay",
    "upper_alpha": "the adhesion factor in the upper clay",
    "lower_alpha": "the adhesion factor in the lower clay",
}


@template(
    "ec7-bored-pile",
    title="A bored pile to Eurocode 7",
    topic="piles",
    data=[data_sheet.bored_piles_in_clay],
    examples=[_ORIGINAL],
    method="axial capacity of piles",
    minutes=20,
    level="introductory",
    note=_NOTE,
    notation=_NOTATION,
)
def ec7_bored_pile(q: Question) -> None:
    diameter = q.given("diameter", one_of(0.45, 0.5, 0.6, 0.75, 0.9, 1.05, 1.2), "m", symbol="D")
    upper_thickness = q.given("upper_thickness", between(4, 10, step=0.5), "m", symbol="L_1")
    upper_strength = q.given("upper_strength", between(35, 65, step=5), "kPa", symbol="c_u1")
    lower_length = q.given("lower_length", between(3, 12, step=0.5), "m", symbol="L_2")
    lower_strength = q.given("lower_strength", between(75, 145, step=5), "kPa", symbol="c_u2")
    q.given("unit_weight", between(17, 21, step=0.5), "kN/m^3", symbol="gamma")
    q.given("correlation_factor", one_of(1.3, 1.35, 1.4, 1.45, 1.55), symbol="xi")
    q.given("resistance_factor", one_of(1.5, 1.6, 1.7, 2.0), symbol="gamma_R")
    q.require(lower_length >= 3 * diameter, "the base is well inside the lower clay")

    q.text("""
        The columns of an office building are to stand on bored piles, which pass through one clay into a
        deep, stiffer one. Use the undrained strengths with no partial factor. There is no negative skin
        friction, and the pile's own weight is counted with the actions, so do not deduct it.""")
    q.figure(
        lambda: _section(diameter, (upper_thickness, upper_strength), (lower_length, lower_strength)),
        "Section through one pile",
    )

    q.part("""
        Each pile has a diameter of {{ diameter }}. It passes through {{ upper_thickness }} of clay with
        $c_u$ = {{ upper_strength }}, and penetrates {{ lower_length }} into clay with
        $c_u$ = {{ lower_strength }}. Both clays have a unit weight of {{ unit_weight }}. Calculate the
        ultimate resistance of the base.""")
    q.hint("""
        The base bears on the clay at the tip, with a factor that grows with embedment in that layer up to a
        limit.""")
    q.let("uncapped", _NC.format("lower_length"), symbol="N_c0")
    q.require("abs(uncapped/9 - 1) > 0.05", "Nc is not close to its cap")
    q.answer(
        "nc",
        "min(uncapped, 9)",
        marks=1.5,
        ask="Bearing capacity factor $N_c$ to be used",
        symbol="N_c",
        slips={
            _NOT_CAPPED: Slip("uncapped", 0.5),
            _WHOLE_LENGTH: Slip(f"min({_NC.format('(upper_thickness + lower_length)')}, 9)", 0.5),
        },
        constant=True,
        step=True,
    )
    q.answer(
        "tip_stress",
        "unit_weight*(upper_thickness + lower_length)",
        "kPa",
        marks=1,
        ask=r"Total vertical stress $\sigma_v$ at the level of the base",
        symbol="sigma_v",
        slips={_LOWER_ALONE: "unit_weight*lower_length"},
        step=True,
    )
    q.hint(
        "Total stress is the whole weight of the soil above, with nothing taken off for water.",
        item="tip_stress",
    )
    q.answer(
        "base_capacity",
        "pi*diameter^2/4*(nc*lower_strength + tip_stress)",
        "kN",
        marks=2,
        ask="Ultimate base resistance $Q_b$",
        symbol="Q_b",
        slips={
            _AS_RADIUS: Slip("pi*diameter^2*(nc*lower_strength + tip_stress)", 0.25),
            _AS_DIAMETER: Slip("pi*diameter^2/16*(nc*lower_strength + tip_stress)", 0.25),
            _NOT_CAPPED: Slip("pi*diameter^2/4*(uncapped*lower_strength + tip_stress)", 0.75),
            "You left out the vertical stress at the base.": Slip("pi*diameter^2/4*nc*lower_strength", 0.5),
            _UPPER_STRENGTH: Slip("pi*diameter^2/4*(nc*upper_strength + tip_stress)", 0.5),
        },
    )

    q.part("Calculate the ultimate resistance of the shaft, counting friction over its whole length.")
    q.hint("Each layer contributes its own adhesion over its own area of shaft.")
    for number, layer in enumerate(("upper", "lower"), 1):
        ask, formula = rf"Adhesion factor $\alpha$ in the {layer} clay", f"1.16 - {layer}_strength[kPa]/185"
        q.answer(f"{layer}_alpha", formula, marks=0.5, ask=ask, symbol=f"alpha_{number}", step=True)
    upper, lower = "upper_strength*upper_thickness", "lower_strength*lower_length"
    q.answer(
        "shaft_capacity",
        f"pi*diameter*(upper_alpha*{upper} + lower_alpha*{lower})",
        "kN",
        marks=3,
        ask="Ultimate shaft resistance $Q_s$",
        symbol="Q_s",
        slips={
            _AS_RADIUS: Slip(f"2*pi*diameter*(upper_alpha*{upper} + lower_alpha*{lower})", 0.5),
            _AS_DIAMETER: Slip(f"pi*diameter/2*(upper_alpha*{upper} + lower_alpha*{lower})", 0.5),
            _NO_ALPHA: Slip(f"pi*diameter*({upper} + {lower})", 0.4),
            _LOWER_ALONE: Slip(f"pi*diameter*lower_alpha*{lower}", 0.5),
        },
    )

    q.part(r"""
        The correlation factor is $\xi$ = {{ correlation_factor }}, and the partial factor on the total
        resistance is $\gamma_R$ = {{ resistance_factor }}. Find the design resistance of one pile in
        compression.""")
    q.hint("""
        One factor turns the calculated resistance into a characteristic value, and another turns that into a
        design value.""")
    q.answer(
        "design_resistance",
        "(base_capacity + shaft_capacity)/(correlation_factor*resistance_factor)",
        "kN",
        marks=2.5,
        ask="Design resistance $R_d$",
        symbol="R_d",
        slips={
            _CHARACTERISTIC: Slip("(base_capacity + shaft_capacity)/correlation_factor", 0.4),
            _NO_XI: Slip("(base_capacity + shaft_capacity)/resistance_factor", 0.4),
            "This is the calculated resistance, with neither factor.": "base_capacity + shaft_capacity",
        },
    )

    q.part("""
        The heaviest columns need a group of piles under one cap. Describe two ways in which such a group can
        fail under vertical load, and state which governs the design.""")
    q.hint("The soil between closely spaced piles may move with them.")
    rubric = {
        "Single-pile failure: the piles fail one by one, each on its own shaft and base": 1,
        "Block failure: the piles and the soil between them go down together, as one large pier": 1,
        "Both are checked, and the lower resistance governs": 1,
        "The block resists with the full $c_u$ on its sides, and bears on its whole plan area": 0.5,
        "Close spacing, or weaker soil below the bases, favours block failure": 0.5,
    }
    q.prose("group_failure", rubric, marks=3)
    for box in ("upper_alpha", "lower_alpha"):
        q.hint(
            "The stronger the clay, the smaller the share of its strength that a bored shaft mobilises.",
            item=box,
        )


def _section(diameter: float, upper: tuple[float, float], lower: tuple[float, float]) -> Sketch:
    """Each clay is given by the length of pile in it, and its strength."""
    sketch = Sketch(
        f"A bored pile {diameter:g} m in diameter passes through {upper[0]:g} m of clay of strength "
        f"{upper[1]:g} kPa and goes {lower[0]:g} m into clay of strength {lower[1]:g} kPa.",
        width=250,
        height=120,
        stretch=True,
    )
    change, tip, half = -upper[0], -upper[0] - lower[0], 0.5
    for name, (length, strength), top, bottom in (
        ("Upper", upper, 0, change),
        ("Lower", lower, change, 1.2 * tip),
    ):
        sketch.layer((-9, top), (5, bottom), "clay", f"{name} clay, $c_u$ = {strength:g} kPa")
        sketch.dimension((half, top), (half, top - length), f"{length:g} m", "right", offset=20)
    sketch.ground((-9, 0), (5, 0))
    sketch.rect((-half, tip), (half, -0.04 * tip), "concrete")
    sketch.dimension((-half, -0.04 * tip), (half, -0.04 * tip), f"$D$ = {diameter:g} m", "above")
    return sketch
