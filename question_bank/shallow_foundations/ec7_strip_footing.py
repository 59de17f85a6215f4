"""Bearing resistance of a strip footing on dry sand, in both combinations of design approach 1."""

from question_bank import data_sheet
from question_bank._design_angle import CHARACTERISTIC, ask_design_angle
from question_bank.shallow_foundations._drained_strip import ask_capacity
from quizgen import Example, Question, Sketch, Slip, between, one_of, template
from quizgen.geotech.eurocode import COMBINATION_1, COMBINATION_2

_NO_OWN_WEIGHT = "The footing's own weight is a permanent action too: add it to the load from the wall."
_SWAPPED = "These are the other combination's factors on actions."
_UNFACTORED = "You added the characteristic actions. Multiply each by its partial factor first."

_ORIGINAL = Example(
    {"width": 0.5, "depth": 0.3, "thickness": 0.5, "unit_weight": 17, "concrete_unit_weight": 23.5,
     "friction_angle": 28, "permanent_load": 5, "variable_load": 10},
    {"resistance_c1": 68.539, "action_c1": 29.681, "resistance_c2": 36.104, "action_c2": 23.875},
)  # fmt: skip
"""The examination question that this is modelled on."""

_NOTE = r"""
    The drained bearing capacity of a strip has two terms: one from the surcharge beside it, and one from the
    weight of the soil beneath it. Both factors rise steeply with the friction angle.

    Design approach 1 makes two checks, and the footing must pass both. Combination 1 puts its main factors on
    the actions. Combination 2 puts them on the strength, by dividing $\tan\varphi'$. In each, compare the
    design action, which includes the footing's own weight, with the design resistance.
"""
_NOTATION = {
    "permanent_load": "the permanent load from the wall",
    "concrete_unit_weight": "the unit weight of the concrete",
    "thickness": "the thickness of the footing",
    "depth": "the founding depth",
    "variable_load": "the variable load",
    "unit_weight": "the unit weight of the sand",
}


@template(
    "ec7-strip-footing",
    title="A strip footing to Eurocode 7",
    topic="shallow foundations",
    data=[data_sheet.drained_bearing, data_sheet.eurocode_factors],
    examples=[_ORIGINAL],
    method="drained bearing capacity",
    minutes=25,
    level="introductory",
    note=_NOTE,
    notation=_NOTATION,
)
def ec7_strip_footing(q: Question) -> None:
    # At a width of 1 m, the bearing pressure would pass for the resistance.
    width = q.given("width", one_of(0.5, 0.6, 0.7, 0.8, 0.9, 1.1, 1.2), "m", symbol="B")
    depth = q.given("depth", between(0.3, 0.7, step=0.1), "m", symbol="D")
    # The top is never buried, so no backfill rests on the footing.
    thickness = q.given("thickness", between(depth, depth + 0.2, step=0.1), "m", symbol="t")
    unit_weight = q.given("unit_weight", between(16, 19, step=0.5), "kN/m^3", symbol="gamma")
    q.given("concrete_unit_weight", one_of(23.5, 24, 25), "kN/m^3", symbol="gamma_c")
    friction_angle = q.given("friction_angle", between(28, 33, step=1), "deg", symbol=r"\varphi'_k")
    permanent_load = q.given("permanent_load", between(5, 5 + 200 * width, step=5), "kN/m", symbol="G_wall")
    variable_load = q.given("variable_load", between(10, 10 + 80 * width, step=5), "kN/m", symbol="Q_k")

    q.part("""
        Explain what is meant by a limit state, distinguishing the two kinds. How does Eurocode 7 provide a
        margin against collapse?""")
    q.hint(
        "Distinguish collapse from loss of function, and consider where the uncertainties in a design lie."
    )
    rubric = {
        "A limit state is a condition beyond which the structure no longer performs as required": 0.5,
        "Ultimate: collapse or loss of stability, such as bearing failure or sliding": 0.5,
        "Serviceability: movement that impairs use or appearance, such as settlement": 0.5,
        "Partial factors raise the actions, and lower the soil's strength or the resistance": 1,
        r"The design must give $E_d \le R_d$, with the factors for the limit state in hand": 0.5,
        "The factors apply to characteristic values, which are themselves cautious estimates": 0.5,
        "What is less certain has the larger factor, as a variable action does": 0.5,
    }
    q.prose("limit_states", rubric, marks=3)

    q.part(r"""
        A wall of a warehouse is to stand on a concrete strip footing. The trial design is {{ width }} wide
        and {{ thickness }} thick, with its base {{ depth }} below the ground. The soil is a dry, cohesionless
        sand of unit weight {{ unit_weight }} and characteristic friction angle
        $\varphi'_k$ = {{ friction_angle }}. The wall applies characteristic loads of {{ permanent_load }}
        (permanent) and {{ variable_load }} (variable), both vertical and central. The unit weight of the
        concrete is {{ concrete_unit_weight }}.

        Check the footing against bearing failure in combination 1 of Eurocode 7, design approach 1. Take
        shape and depth factors as 1, and apply no partial factor to the bearing resistance or to the unit
        weight of the sand.""")
    q.hint("""
        This combination factors the actions, including the footing's own weight, and leaves the soil's
        strength unfactored.""")
    q.figure(
        lambda: _section(width, depth, thickness, unit_weight, friction_angle, permanent_load, variable_load),
        "Section through the footing",
    )
    q.answer(
        "permanent_action",
        "permanent_load + concrete_unit_weight*width*thickness",
        "kN/m",
        marks=1,
        ask="Total characteristic permanent action $G_k$",
        symbol="G_k",
        slips={_NO_OWN_WEIGHT: "permanent_load"},
        step=True,
    )
    q.hint("The footing's own weight is a permanent action too.", item="permanent_action")
    q.answer(
        "surcharge",
        "unit_weight*depth",
        "kPa",
        marks=0.5,
        ask=r"Vertical effective stress $\sigma'_{v0}$ beside the base",
        symbol=r"\sigma'_{v0}",
        slips={"The sand beside the footing is as deep as its base.": "unit_weight*thickness"},
        step=True,
    )
    q.hint("The soil above founding level acts as a surcharge beside the base.", item="surcharge")
    _check(q, 1, "friction_angle", marks=(1, 0.5, 2.5))
    q.hint(
        "Bearing resistance comes partly from the surcharge beside the footing and partly from the "
        "weight of the soil beneath it.",
        item="resistance_c1",
    )

    q.part("Repeat the check for combination 2.")
    q.hint("""
        This combination factors the tangent of the friction angle, and so changes both bearing capacity
        factors.""")
    ask_design_angle(q, marks=2)
    _check(q, 2, "design_angle", marks=(0.5, 0.5, 1.5))
    q.hint("The factor for the surcharge depends on the friction angle alone.", item="nq_c1")
    q.hint(
        "The factor for the soil's own weight follows from the factor for the surcharge and the friction "
        "angle.",
        item="n_gamma_c1",
    )
    q.hint(
        "The partial factor divides the tangent of the friction angle, and not the angle itself.",
        item="design_angle",
    )
    q.hint(
        "Drained resistance comes partly from the surcharge and partly from the weight of the soil "
        "beneath the footing.",
        item="resistance_c2",
    )
    q.hint(
        "Each action takes this combination's own partial factor, according to whether it is permanent or "
        "variable.",
        item="action_c2",
    )


def _check(q: Question, number: int, angle: str, marks: tuple[float, float, float]) -> None:
    """One combination, with the friction angle named ``angle``."""
    resistance = ask_capacity(
        q,
        (f"nq_c{number}", f"n_gamma_c{number}", f"resistance_c{number}"),
        marks,
        angle=angle,
        width="width",
        weight="unit_weight",
        ask="Design resistance $R_d$",
        symbol="R_d",
        wrong_angles={CHARACTERISTIC: "friction_angle"} if number == 2 else {},
    )
    own, other = (COMBINATION_1, COMBINATION_2) if number == 1 else (COMBINATION_2, COMBINATION_1)
    q.let(gamma_G=own.permanent, gamma_Q=own.variable)
    action = q.answer(
        f"action_c{number}",
        "gamma_G*permanent_action + gamma_Q*variable_load",
        "kN/m",
        marks=1,
        ask="Design action $E_d$",
        symbol="E_d",
        slips={
            _NO_OWN_WEIGHT: Slip("gamma_G*permanent_load + gamma_Q*variable_load", 0.5),
            _SWAPPED: Slip(f"{other.permanent}*permanent_action + {other.variable}*variable_load", 0.25),
            _UNFACTORED: "permanent_action + variable_load",
        },
    )
    q.require(0.42 < action / resistance < 1.9, "the trial width is a plausible one")
    q.require(abs(action / resistance - 1) > 0.06, "neither combination is close to its limit")
    q.choice(
        f"adequate_c{number}",
        action <= resistance,
        marks=0.5,
        ask=f"Does the footing satisfy combination {number}?",
        working="$E_d < R_d$, so the check is met." if action <= resistance else "$E_d > R_d$: enlarge it.",
        judges=(f"resistance_c{number}", f"action_c{number}"),
    )


def _section(
    width: float, depth: float, thickness: float, gamma: float, phi: float, wall: float, variable: float
) -> Sketch:
    sketch = Sketch(
        f"A strip footing {width:g} m wide and {thickness:g} m thick, with its base {depth:g} m deep in dry "
        f"sand. It carries a wall with loads of {wall:g} kN/m permanent and {variable:g} kN/m variable.",
        height=150,
    )
    half, top, size = width / 2, thickness - depth, max(width, thickness, 0.8)
    edge, bottom, head = half + 1.2 * size, -depth - 0.55 * size, top + 0.25 * size
    sketch.layer((-edge, 0), (edge, bottom), "sand")
    sketch.ground((-edge, 0), (edge, 0))
    sketch.text(
        (-edge, bottom), f"Dry sand\n$γ$ = {gamma:g} kN/m³\n$φ′_k$ = {phi:g}°", "above right", offset=(4, 4)
    )
    sketch.rect((-half, -depth), (half, top), "concrete")
    sketch.rect((-half / 3, top), (half / 3, head), "white")
    sketch.force((0, head), "down", f"{wall:g} kN/m permanent, {variable:g} kN/m variable", length=24)
    sketch.dimension((-half, -depth), (half, -depth), f"$B$ = {width:g} m", "below")
    sketch.dimension((-half, top), (-half, -depth), "", "left")
    # The label stands in the longer of the parts above and below the ground, clear of the ground line.
    level = top / 2 if top > depth else (min(top, 0) - depth) / 2
    sketch.text((-half, level), f"Thickness {thickness:g} m", "left", offset=(-16, 0))
    sketch.dimension((half, 0), (half, -depth), f"Depth\n{depth:g} m", "right")
    return sketch
