"""An anchored sheet-pile wall by free earth support, in combination 2 of design approach 1."""

from question_bank import data_sheet
from question_bank._design_angle import CHARACTERISTIC, ask_design_angle
from question_bank.walls._anchored_figures import Quay, pressures, section
from quizgen import Example, Question, Slip, between, one_of, template
from quizgen.geotech import eurocode, walls
from quizgen.geotech.eurocode import COMBINATION_2

_BULK_WEIGHT = "You used the full unit weight. Below the water, effective stress grows with the buoyant one."
_BUOYANT = "You used the buoyant unit weight for the sand above the water."
_WRONG_ARM = "The thrust above dredge level acts $2h/3$ below the top of the wall, so its arm is $2h/3 - a$."
_CENTROID = "You put the thrust of a triangle a third of the way down it. It acts two thirds of the way down."
_FROM_TOP = "You took moments about the top of the wall. Measure each arm from the anchor."
_INVERTED = "This is upside down. The ODF is the passive moment over the active moment."
_NO_PASSIVE = "You left out the passive thrust, which shares the load with the anchor."
_SPACING = "Each anchor holds a length of wall equal to the spacing: multiply the force per metre by it."
_LESSER = "This is the lesser load, and an anchor designed for it could fail. Design for the larger."

_ORIGINAL = Example(
    {"friction_angle": 30, "unit_weight": 19, "water_unit_weight": 10, "retained_height": 6,
     "embedment": 6, "anchor_depth": 1.5, "anchor_spacing": 4},
    {"design_angle": 24.791, "ka": 0.40913, "kp": 2.4442, "anchor_force": 90.088, "anchor_load": 360.35,
     "overturning_odf": 1.1174},
)  # fmt: skip
"""The examination question that this is modelled on."""

_NOTE = """
    In free earth support the wall rotates about its anchor, with active pressure behind it and passive
    pressure in front. Find the design friction angle first, and then the effective stresses, using the
    buoyant unit weight below the water. Equal water pressures on the two sides cancel.

    Divide the pressure diagram into triangles and rectangles. Moments about the anchor check the embedment,
    because the unknown anchor force has no moment there. Horizontal equilibrium then gives the anchor force.
"""
_NOTATION = {
    "unit_weight": "the bulk unit weight of the sand",
    "buoyant": "the buoyant unit weight of the sand",
    "z_1": "the lever arm of $P_1$ about the anchor",
    "z_2": "the lever arm of $P_2$",
    "z_3": "the lever arm of both $P_3$ and $P_p$",
    "P_a": "the total active thrust",
    "anchor_spacing": "the spacing of the anchors",
}


@template(
    "anchored-wall",
    title="An anchored sheet-pile wall",
    topic="retaining walls",
    data=[data_sheet.earth_pressure, data_sheet.eurocode_factors],
    examples=[_ORIGINAL],
    method="embedded walls",
    minutes=30,
    level="intermediate",
    note=_NOTE,
    notation=_NOTATION,
)
def anchored_wall(q: Question) -> None:
    friction_angle = q.given("friction_angle", between(28, 36, step=1), "deg", symbol=r"\varphi'_k")
    unit_weight = q.given("unit_weight", between(18, 21, step=0.5), "kN/m^3", symbol="gamma")
    q.given("water_unit_weight", one_of(9.81, 10), "kN/m^3", symbol="gamma_w")
    buoyant = q.let("buoyant", "unit_weight - water_unit_weight", "kN/m^3", symbol=r"\gamma'")
    retained_height = q.given("retained_height", between(5, 9, step=0.5), "m", symbol="h")
    # A fit to the embedment at which moments balance, so that few draws are turned down.
    fit = (
        5.3
        * retained_height
        * walls.rankine_active(eurocode.design_angle(friction_angle, COMBINATION_2)) ** 2
    )
    embedment = q.given(
        "embedment", between(round(0.78 * fit, 1), 1.2 * fit + 0.1, step=0.1), "m", symbol="d"
    )
    anchor_depth = q.given("anchor_depth", between(1, 2, step=0.25), "m", symbol="a")
    q.given("anchor_spacing", between(2, 4, step=0.5), "m", symbol="s")
    quay = Quay(retained_height, embedment, anchor_depth, unit_weight, buoyant)

    q.text(r"""
        A smooth sheet-pile wall beside a channel retains $h$ = {{ retained_height }} of sand, and is driven
        $d$ = {{ embedment }} below dredge level. It is held by horizontal anchors $a$ = {{ anchor_depth }}
        below its top. The sand has a characteristic friction angle $\varphi'_k$ = {{ friction_angle }} and a
        unit weight of {{ unit_weight }}, both above and below the water. In the design case the water stands
        at dredge level on both sides. Take $\gamma_w$ = {{ water_unit_weight }}.

        Use combination 2 of Eurocode 7, design approach 1, with Rankine's earth pressures and free earth
        support. Apply no partial factor to unit weights or to the passive resistance.""")
    q.figure(lambda: section(quay, friction_angle), "Section through the wall")

    q.part("Find the design values of the friction angle and the coefficients of earth pressure.")
    q.hint("""
        The partial factor applies to the tangent of the friction angle, and both coefficients follow from the
        design angle.""")
    ask_design_angle(q, marks=3)
    ka = q.answer(
        "ka",
        "(1 - sin(design_angle))/(1 + sin(design_angle))",
        marks=0.5,
        ask="Active coefficient $K_a$",
        symbol="K_a",
        slips={CHARACTERISTIC: "tan(45° - friction_angle/2)^2"},
        step=True,
    )
    kp = q.answer(
        "kp",
        "1/ka",
        marks=0.5,
        ask="Passive coefficient $K_p$",
        symbol="K_p",
        also={"From the design angle": "tan(45° + design_angle/2)^2"},
        slips={CHARACTERISTIC: "tan(45° + friction_angle/2)^2"},
        step=True,
    )

    q.part("""
        Sketch the effective horizontal pressures on both sides of the wall, with values, and explain why the
        water pressures can be omitted.""")
    q.hint("""
        Horizontal effective stress follows the vertical effective stress, which grows more slowly below the
        water.""")
    rubric = {
        "Active pressure grows linearly to dredge level, and more slowly below it": 0.5,
        "Passive pressure grows from zero at dredge level": 0.5,
        "The values at dredge level and at the toe follow from the candidate's coefficients": 0.5,
        "The water pressures are hydrostatic from one level on both sides, so they cancel": 0.5,
        "The anchor force is shown, and there is no reaction at the toe": 0.5,
    }
    q.prose("pressure_diagram", rubric, marks=2)
    q.figure(lambda: pressures(quay, ka, kp), "Effective pressures and their thrusts", crib=True)

    q.part("""
        Calculate the effective thrusts. Divide the active pressure into a triangle above dredge level, and a
        rectangle and a triangle below it.""")
    q.hint("Each thrust is the area of its own part of the effective pressure diagram.")
    for name, marks, symbol, ask, formula, slips in (
        (
            "upper_thrust",
            1,
            "P_1",
            "Active thrust $P_1$: the triangle above dredge level",
            "ka*unit_weight*retained_height^2/2",
            {_BUOYANT: "ka*buoyant*retained_height^2/2"},
        ),
        (
            "surcharge_thrust",
            0.5,
            "P_2",
            "Active thrust $P_2$: the rectangle below dredge level",
            "ka*unit_weight*retained_height*embedment",
            {_BUOYANT: "ka*buoyant*retained_height*embedment"},
        ),
        (
            "lower_thrust",
            1.5,
            "P_3",
            "Active thrust $P_3$: the triangle below dredge level",
            "ka*buoyant*embedment^2/2",
            {_BULK_WEIGHT: "ka*unit_weight*embedment^2/2"},
        ),
        (
            "passive_thrust",
            1,
            "P_p",
            "Passive thrust $P_p$",
            "kp*buoyant*embedment^2/2",
            {_BULK_WEIGHT: "kp*unit_weight*embedment^2/2"},
        ),
    ):
        q.answer(name, formula, "kN/m", marks=marks, ask=ask, symbol=symbol, slips=slips, step=True)

    q.part("""
        Find the over-design factor (ODF) against rotation about the anchor: the ratio of the available
        restoring moment to the disturbing moment.""")
    q.hint("""
        Take moments about the anchor, with each thrust acting at the centroid of its own part of the
        diagram.""")
    q.let("z_1", "2*retained_height/3 - anchor_depth", "m")
    q.let("z_2", "retained_height + embedment/2 - anchor_depth", "m")
    q.let("z_3", "retained_height + 2*embedment/3 - anchor_depth", "m")
    q.let("P_a", "upper_thrust + surcharge_thrust + lower_thrust", "kN/m")
    moment = "upper_thrust*z_1 + surcharge_thrust*z_2 + lower_thrust*z_3"
    q.answer(
        "active_moment",
        moment,
        "kNm/m",
        marks=2.5,
        ask="Moment of the active thrusts about the anchor, $M_a$",
        symbol="M_a",
        slips={
            _WRONG_ARM: Slip(f"{moment} - upper_thrust*2*anchor_depth/3", 0.7),
            _CENTROID: Slip(f"{moment} - (upper_thrust*retained_height + lower_thrust*embedment)/3", 0.4),
            _FROM_TOP: Slip(f"{moment} + P_a*anchor_depth", 0.4),
        },
        step=True,
    )
    q.answer(
        "passive_moment",
        "passive_thrust*z_3",
        "kNm/m",
        marks=1,
        ask="Moment of the passive thrust about the anchor, $M_p$",
        symbol="M_p",
        slips={
            _FROM_TOP: Slip("passive_thrust*(z_3 + anchor_depth)", 0.25),
            _CENTROID: "passive_thrust*(z_3 - embedment/3)",
        },
        step=True,
    )
    odf = q.answer(
        "overturning_odf",
        "passive_moment/active_moment",
        marks=0.5,
        ask="ODF against rotation about the anchor",
        symbol=r"\mathrm{ODF}",
        working="The factor on permanent actions is 1.0.",
        slips={_INVERTED: "active_moment/passive_moment"},
    )
    q.require(odf > 0.7 and abs(odf - 1) > 0.05, "the design is plausible, and not close to its limit")
    q.choice(
        "deep_enough",
        odf >= 1,
        marks=0.5,
        ask="Is the embedment adequate, with an ODF of 1 or more?",
        working="The toe will not kick out." if odf >= 1 else "The piles must be driven deeper.",
        judges="overturning_odf",
    )

    q.part("""
        The anchors are {{ anchor_spacing }} apart. Whether or not the embedment is adequate, find the load in
        each anchor on two assumptions: that the passive resistance is fully mobilised, and that the passive
        thrust is just that required for moment equilibrium. For which load would you design the anchors?""")
    q.hint("The anchor carries whatever part of the active thrust the passive thrust does not.")
    q.answer(
        "anchor_force",
        "P_a - passive_thrust",
        "kN/m",
        marks=1.5,
        ask="Anchor force $T$ per metre run, with the full passive resistance",
        symbol="T",
        slips={_NO_PASSIVE: "P_a"},
        step=True,
    )
    q.require("anchor_force > 0.17*P_a", "the anchor force is not a small difference of large thrusts")
    q.answer(
        "anchor_load",
        "anchor_force*anchor_spacing",
        "kN",
        marks=0.5,
        ask="Load $F_1$ in each anchor, with the full passive resistance",
        symbol="F_1",
        tolerance="4%",
        slips={_SPACING: "anchor_force*1[m]"},
    )
    q.answer(
        "balancing_thrust",
        "active_moment/z_3",
        "kN/m",
        marks=1,
        ask="Passive thrust for moment equilibrium, $P_b$",
        symbol="P_b",
        also={"From the ODF": "passive_thrust/overturning_odf"},
        slips={
            _FROM_TOP: "active_moment/(z_3 + anchor_depth)",
            _CENTROID: "active_moment/(z_3 - embedment/3)",
        },
        step=True,
    )
    q.answer(
        "balanced_load",
        "(P_a - balancing_thrust)*anchor_spacing",
        "kN",
        marks=1.5,
        ask="Load $F_2$ in each anchor, at moment equilibrium",
        symbol="F_2",
        slips={_SPACING: Slip("(P_a - balancing_thrust)*1[m]", 2 / 3), _NO_PASSIVE: "P_a*anchor_spacing"},
    )
    q.answer(
        "design_load",
        "max(anchor_load, balanced_load)",
        "kN",
        marks=1,
        ask="Design load for each anchor",
        symbol="F_d",
        working="The wall does not move far enough to call on all its passive resistance."
        if odf >= 1
        else "The wall must be lengthened until its moments balance. Its load will then lie between the two.",
        slips={_LESSER: "min(anchor_load, balanced_load)"},
    )
    q.text("A design would also find the anchor's load in combination 1, which can be greater.", crib=True)
