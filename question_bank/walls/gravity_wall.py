"""Sliding and overturning of an L-shaped wall, in combination 1 of design approach 1."""

from math import ceil

from question_bank import data_sheet
from question_bank.walls._gravity_figures import Wall, forces, section
from quizgen import Example, Question, Slip, between, one_of, template
from quizgen.geotech import eurocode, walls
from quizgen.geotech.eurocode import COMBINATION_1, COMBINATION_2

_FACTOR = "You left the factor of 1.35 off the earth thrust, which is an unfavourable permanent action."
_ON_WEIGHTS = "You put the factor of 1.35 on a weight. The weights are favourable, and take 1.0."
_NO_BASE = "You counted the stem alone. The weight of the base resists overturning too."
_NO_FILL = "You left out the fill that stands on the heel. It turns with the wall, and so holds it down."
_HALF_HEIGHT = "You put the thrust at half the height. A triangular pressure acts at $H/3$ above its base."
_NO_HALF = "You left out the half in the thrust of a triangular pressure."
_FULL_DEPTH = "The fill on the heel is not $H$ deep: take off the thickness of the base."
_INVERTED = "This is upside down. The ODF is the restoring moment over the overturning moment."
_PASSIVE = "This is the passive coefficient. The wall moves away from the fill, which is active."
_REDUCED = "You reduced the friction angle. That belongs to combination 2."
_NO_MARGIN = "This height gives an ODF of 1. Divide the resistance by the ODF that is asked for."
_FACTORED = "This is the design thrust. The characteristic value has no partial factor."
_SHORT = "You stopped at the top of the base. The pressure acts down to its underside."
_ARM = "You measured the arm from the wrong point. The wall tips about its toe, at the front of the stem."
_OLD_FILL = "You kept the fill on the heel as it was. It rises with the rest, and helps."

_ORIGINAL = Example(
    {"friction_angle": 36, "unit_weight": 20, "concrete_unit_weight": 25, "base_width": 3,
     "base_thickness": 1, "stem_thickness": 1, "stem_height": 7, "base_adhesion": 80, "target_odf": 1.2,
     "retained_height": 6},
    {"ka": 0.25962, "sliding_height": 7.5541, "overturning_odf": 2.3777},
)  # fmt: skip
"""The examination question that this is modelled on."""

_NOTE = """
    Treat the wall and the fill on its heel as one rigid body, with Rankine's active thrust acting on the
    vertical plane behind it, at a third of the height. In combination 1 the thrust is an unfavourable action
    and is factored up, while the weights are favourable and are not.

    Check sliding by comparing horizontal forces, and overturning by comparing moments about the toe. The
    thrust grows with the square of the height and its moment with the cube, so either check may govern.
"""
_NOTATION = {
    "base_adhesion": "the adhesion",
    "base_width": "the width of the base",
    "target_odf": "the required over-design factor",
    "unit_weight": "the unit weight of the fill",
    "W_1": "the weight of the stem",
    "stem_thickness": "the thickness of the stem",
    "W_2": "the weight of the base",
    "concrete_unit_weight": "the unit weight of the concrete",
    "stem_height": "the height of the stem",
    "base_thickness": "the thickness of the base",
    "W_3": "the weight of the fill on the heel",
    "arm": "its lever arm about the toe",
    "heel": "the width of the heel",
}


@template(
    "gravity-wall",
    title="Sliding and overturning of a gravity wall",
    topic="retaining walls",
    data=[data_sheet.earth_pressure, data_sheet.eurocode_factors],
    examples=[_ORIGINAL],
    method="gravity walls",
    minutes=25,
    level="introductory",
    note=_NOTE,
    notation=_NOTATION,
)
def gravity_wall(q: Question) -> None:
    friction_angle = q.given("friction_angle", between(28, 38, step=1), "deg", symbol=r"\varphi'_k")
    retained_height = q.given("retained_height", between(4, 7, step=0.5), "m", symbol="H")
    narrowest = round(0.28 * retained_height, 1)
    widths = between(narrowest, narrowest + 0.27 * retained_height, step=0.1)
    stems = between(retained_height, retained_height + 1, step=0.5)
    wall = Wall(
        base_width=q.given("base_width", widths, "m", symbol="B"),
        base_thickness=q.given("base_thickness", between(0.5, 1, step=0.1), "m", symbol="t_b"),
        stem_thickness=q.given("stem_thickness", between(0.4, 1, step=0.1), "m", symbol="t_s"),
        stem_height=q.given("stem_height", stems, "m", symbol="h_s"),
        retained_height=retained_height,
        unit_weight=q.given("unit_weight", between(17, 21, step=0.5), "kN/m^3", symbol="gamma"),
        concrete_unit_weight=q.given(
            "concrete_unit_weight", one_of(23.5, 24, 25), "kN/m^3", symbol="gamma_c"
        ),
    )
    target_odf = q.given("target_odf", one_of(1.1, 1.15, 1.2, 1.25, 1.3), symbol=r"\mathrm{ODF}")
    q.require("base_width >= 2*stem_thickness", "the heel is at least as wide as the stem")
    # The range starts where the wall just holds its fill against sliding, so that few draws are turned down.
    thrust = walls.earth_thrust(walls.rankine_active(friction_angle), wall.unit_weight, retained_height)
    least = 5 * ceil(target_odf * COMBINATION_1.permanent * thrust / wall.base_width / 5)
    base_adhesion = q.given("base_adhesion", between(least, 1.6 * least, step=5), "kPa", symbol="a")
    q.require(50 <= base_adhesion <= 140, "the adhesion is that of a stiff clay")

    q.let(gamma_G=COMBINATION_1.permanent)
    q.text(r"""
        An L-shaped concrete wall is to retain the fill for a lorry park. Its base is {{ base_width }} wide
        and {{ base_thickness }} thick. The stem stands on the base, flush with the toe, and is
        {{ stem_thickness }} thick and {{ stem_height }} tall. The unit weight of the concrete is
        {{ concrete_unit_weight }}. The fill is dry, level and not yet loaded, with a unit weight of
        {{ unit_weight }} and a characteristic friction angle $\varphi'_k$ = {{ friction_angle }}. Its height
        $H$ is measured from the underside of the base. The wall rests on stiff clay, which gives an adhesion
        of {{ base_adhesion }} over the whole base. There is no soil in front of the wall.

        Use combination 1 of Eurocode 7, design approach 1, with a factor of 1.0 on favourable weights and on
        the adhesion. Take Rankine's active pressure to act over the whole height $H$, on the vertical plane
        at the back of the heel.""")
    q.figure(lambda: section(wall, friction_angle), "Section through the wall")

    q.part("""
        Considering sliding alone, find the height of fill, $H = H_s$, at which the over-design factor (ODF)
        falls to {{ target_odf }}.""")
    q.hint("""
        The adhesion on the base must resist the factored active thrust, which grows with the square of the
        height.""")
    q.answer(
        "ka",
        "(1 - sin(friction_angle))/(1 + sin(friction_angle))",
        marks=1,
        ask="Active coefficient $K_a$",
        symbol="K_a",
        working="Combination 1 leaves the friction angle as it is.",
        slips={
            _PASSIVE: lambda: walls.rankine_passive(friction_angle),
            _REDUCED: Slip(
                lambda: walls.rankine_active(eurocode.design_angle(friction_angle, COMBINATION_2)), 0.25
            ),
        },
        step=True,
    )
    q.hint(
        "Rankine's active coefficient depends on the friction angle alone, and is less than one.",
        item="ka",
    )
    ask, formula = "Design resistance to sliding, $R_d$", "base_adhesion*base_width"
    q.answer("sliding_resistance", formula, "kN/m", marks=0.5, ask=ask, symbol="R_d", step=True)
    q.hint(
        "An undrained base resists sliding by adhesion over its width, whatever weight it carries.",
        item="sliding_resistance",
    )
    q.answer(
        "sliding_height",
        "sqrt(2*sliding_resistance/(target_odf*gamma_G*ka*unit_weight))",
        "m",
        marks=3,
        ask="Height of fill $H_s$",
        symbol="H_s",
        working=r"The design thrust is $E_d = \gamma_G K_a \gamma H^2/2$, and ODF = $R_d/E_d$.",
        slips={
            _FACTOR: Slip("sqrt(2*sliding_resistance/(target_odf*ka*unit_weight))", 0.25),
            _NO_MARGIN: Slip("sqrt(2*sliding_resistance/(gamma_G*ka*unit_weight))", 2 / 3),
            _NO_HALF: Slip("sqrt(sliding_resistance/(target_odf*gamma_G*ka*unit_weight))", 2 / 3),
        },
    )
    q.require("sliding_height < base_thickness + stem_height", "the wall is tall enough for that fill")
    q.require("sliding_height > 1.06*retained_height", "the fill in the next part does not slide it")

    hint = "" if q.open else " Count the fill that stands on the heel as part of the wall."
    q.part("Check the wall against overturning about its toe when $H$ = {{ retained_height }}." + hint)
    q.hint("""
        Take moments about the toe, factoring the action that overturns the wall but not the weights that hold
        it down.""")
    q.answer(
        "thrust",
        "ka*unit_weight*retained_height^2/2",
        "kN/m",
        marks=1,
        ask="Characteristic (unfactored) earth thrust $P_a$",
        symbol="P_a",
        slips={
            _FACTORED: Slip("gamma_G*ka*unit_weight*retained_height^2/2", 0.75),
            _SHORT: Slip("ka*unit_weight*(retained_height - base_thickness)^2/2", 0.5),
            _NO_HALF: Slip("ka*unit_weight*retained_height^2", 0.25),
        },
        step=True,
    )
    q.hint("The thrust is the area of the triangle of active pressure.", item="thrust")
    q.answer(
        "overturning_moment",
        "gamma_G*thrust*retained_height/3",
        "kNm/m",
        marks=2,
        ask="Design overturning moment $M_E$",
        symbol="M_E",
        slips={
            _FACTOR: Slip("thrust*retained_height/3", 0.25),
            _HALF_HEIGHT: Slip("gamma_G*thrust*retained_height/2", 0.4),
        },
        step=True,
    )
    q.let("W_1", "concrete_unit_weight*stem_thickness*stem_height", "kN/m")
    q.let("W_2", "concrete_unit_weight*base_width*base_thickness", "kN/m")
    q.answer(
        "concrete_moment",
        "W_1*stem_thickness/2 + W_2*base_width/2",
        "kNm/m",
        marks=1.5,
        ask="Moment of the weight of the concrete about the toe, $M_c$",
        symbol="M_c",
        slips={
            _ARM: Slip("W_1*(base_width - stem_thickness/2) + W_2*base_width/2", 0.3),
            _ON_WEIGHTS: Slip("gamma_G*(W_1*stem_thickness + W_2*base_width)/2", 0.3),
            _NO_BASE: Slip("W_1*stem_thickness/2", 0.5),
        },
        step=True,
    )
    q.hint(
        "Split the concrete into rectangles, and let each weight act at its own centroid.",
        item="concrete_moment",
    )
    q.let("heel", "base_width - stem_thickness", "m", symbol="b")
    q.let("arm", "stem_thickness + heel/2", "m", symbol="x")
    q.let("W_3", "unit_weight*heel*(retained_height - base_thickness)", "kN/m")
    q.answer(
        "fill_moment",
        "W_3*arm",
        "kNm/m",
        marks=1.5,
        ask="Moment of the weight of the fill on the heel about the toe, $M_f$",
        symbol="M_f",
        slips={
            _FULL_DEPTH: Slip("unit_weight*heel*retained_height*arm", 2 / 3),
            _ARM: Slip("W_3*heel/2", 0.5),
            _ON_WEIGHTS: Slip("gamma_G*W_3*arm", 0.3),
        },
        step=True,
    )
    q.hint("The fill above the heel is a rectangle, whose weight acts at its centroid.", item="fill_moment")
    q.figure(lambda: forces(wall), "Forces that have a moment about the toe", crib=True)
    odf = _odf(q, "overturning_odf", "(concrete_moment + fill_moment)", "overturning_moment")
    q.require(0.6 < odf < 3 and abs(odf - 1) > 0.06, "the design is plausible, and not close to its limit")
    q.choice(
        "stable",
        odf >= 1,
        marks=0.5,
        ask="Does the wall satisfy Eurocode 7 against overturning, with an ODF of 1 or more?",
        working="The ODF is above 1." if odf >= 1 else "The ODF is below 1, so the wall needs a wider base.",
        judges="overturning_odf",
    )

    q.part("""
        The fill is to be as high as possible, with an ODF of {{ target_odf }} against both sliding and
        overturning. Check overturning at the height $H_s$ that you found for sliding, and state which mode of
        failure governs.""")
    q.hint("""
        Higher fill increases both the overturning moment and the weight on the heel, but at different
        rates.""")
    q.answer(
        "raised_overturning",
        "gamma_G*ka*unit_weight*sliding_height^3/6",
        "kNm/m",
        marks=1,
        ask="Design overturning moment $M_E$ at $H_s$",
        symbol="M_E",
        also={"Scaled as the cube of the height": "overturning_moment*(sliding_height/retained_height)^3"},
        slips={
            _FACTOR: Slip("ka*unit_weight*sliding_height^3/6", 0.25),
            _HALF_HEIGHT: Slip("gamma_G*ka*unit_weight*sliding_height^3/4", 0.4),
            _NO_HALF: Slip("gamma_G*ka*unit_weight*sliding_height^3/3", 0.4),
        },
        step=True,
    )
    q.answer(
        "raised_restoring",
        "concrete_moment + fill_moment*(sliding_height - base_thickness)/(retained_height - base_thickness)",
        "kNm/m",
        marks=1,
        ask="Restoring moment $M_R$ at $H_s$",
        symbol="M_R",
        also={
            "From the new weight": "concrete_moment + unit_weight*heel*(sliding_height - base_thickness)*arm"
        },
        slips={
            _NO_FILL: "concrete_moment",
            _OLD_FILL: Slip("concrete_moment + fill_moment", 0.25),
            _FULL_DEPTH: Slip("concrete_moment + unit_weight*heel*sliding_height*arm", 0.65),
        },
        step=True,
    )
    odf = _odf(q, "raised_odf", "raised_restoring", "raised_overturning")
    q.require(abs(odf / target_odf - 1) > 0.06, "one mode of failure clearly comes first")
    q.choice(
        "governs",
        odf >= target_odf,
        ("sliding", "overturning"),
        marks=1,
        ask="Which limits the height of the fill?",
        working="The ODF against overturning is still above {{ target_odf }}, so the fill can reach $H_s$."
        if odf >= target_odf
        else "The ODF against overturning is below {{ target_odf }}, so the fill must stop short of $H_s$.",
        judges="raised_odf",
    )
    caution = """
        These checks do not make the wall safe. As the ODF nears 1 the reaction moves to the toe and the heel
        lifts, so adhesion acts on less of the base. A design would also check the clay under the toe in
        bearing, and combination 2."""
    q.text(caution, crib=True)


def _odf(q: Question, name: str, restoring: str, overturning: str) -> float:
    ask = "ODF against overturning"
    slips = {_INVERTED: Slip(f"{overturning}/{restoring}", 0.25)}
    slips[_NO_FILL] = Slip(f"concrete_moment/{overturning}")
    return q.answer(name, f"{restoring}/{overturning}", marks=1, ask=ask, symbol=r"\mathrm{ODF}", slips=slips)
