"""A strip footing on clay under an inclined load, in the short and the long term."""

from question_bank import data_sheet
from question_bank.shallow_foundations._drained_strip import ask_capacity
from question_bank.shallow_foundations._strip_inclined_load_figures import envelope, mohr_circle, section
from quizgen import Example, Question, Slip, between, one_of, template
from quizgen.geotech.bearing import NC

_SLIDING = "horizontal_load/undrained_strength"
_BEARING = "4*vertical_load^2/(N_c*undrained_strength*(4*vertical_load - N_c*horizontal_load))"
_DIAMETER = "The deviator stress is the diameter of Mohr's circle; the strength is its radius."
_TANGENT = "The envelope is a tangent to the circle, so radius over centre is the sine, not the tangent."
_SWAPPED = "The angle is measured from the vertical, so $V$ takes the cosine and $H$ the sine."
_NO_H = "This is the width for the vertical load alone. The horizontal load needs more."
_ONLY_SLIDING = "This only prevents sliding. $V$ is over half the capacity, so bearing governs."
_PARABOLA = "The parabola holds only where $V$ is over half the capacity. Here the footing slides."
_ROUNDED = "This is rounded up to the next {} m, as it would be built. The question asks for "
"the minimum width."
_DIVIDED = "You divided the width by the factor of safety. Weaker clay needs a wider footing."
_WHOLE_LOAD = "Friction comes from the vertical part of the load alone."

_ORIGINAL = Example(
    {"deviator_stress": 200, "minor_effective_stress": 75, "load": 400, "inclination": 20,
     "safety_factor": 2, "surcharge": 20, "buoyant_unit_weight": 10},
    {"undrained_strength": 100.0, "friction_angle": 34.85, "vertical_load": 375.88,
     "horizontal_load": 136.81, "failure_width": 1.3738, "design_width": 2.7475,
     "drained_capacity": 3461.2},
)  # fmt: skip
"""The examination question that this is modelled on."""

_NOTE = """
    One triaxial test gives both strengths. The radius of its Mohr circle is the undrained strength, and the
    tangent from the origin to the effective circle gives the friction angle.

    Undrained, an inclined load must lie within an envelope that has a flat part, for sliding, and a curved
    part, for bearing failure. Assume one part, solve for the width, and check that the result lies on that
    part. Drained, the resistance to sliding is frictional, and depends on the vertical load rather than on
    the width.
"""
_NOTATION = {
    "deviator_stress": "the deviator stress at failure",
    "load": "the inclined load",
    "inclination": "its angle to the vertical",
    "N_c": r"the bearing capacity factor, $2 + \pi$",
    "safety_factor": "the factor of safety",
}


@template(
    "strip-inclined-load",
    title="Strip footing under an inclined load",
    topic="shallow foundations",
    data=[data_sheet.undrained_bearing, data_sheet.drained_bearing],
    examples=[_ORIGINAL],
    method="combined loading of footings",
    minutes=30,
    level="intermediate",
    note=_NOTE,
    notation=_NOTATION,
)
def strip_inclined_load(q: Question) -> None:
    deviator = q.given("deviator_stress", between(110, 260, step=10), "kPa", symbol="q")
    minor = q.given("minor_effective_stress", between(50, 160, step=5), "kPa", symbol=r"\sigma'_3")
    load = q.given("load", between(250, 600, step=10), "kN/m", symbol="P")
    inclination = q.given("inclination", between(11, 33, step=1), "deg", symbol="theta")
    q.given("safety_factor", one_of(1.5, 1.75, 2, 2.25), symbol="F")
    q.given("surcharge", between(10, 30, step=2), "kPa", symbol=r"\sigma'_{v0}")
    q.given("buoyant_unit_weight", between(8, 11, step=0.5), "kN/m^3", symbol=r"\gamma'")
    q.require("minor_effective_stress != deviator_stress/2", "the strength is not a number on the page")

    q.text(r"""
        The arched roof of a sports hall springs from a long strip footing on a deep, uniform clay. The
        footing carries a load of {{ load }}, including its own weight, inclined at {{ inclination }} to the
        vertical. The load acts through the centre of the base, which is rough.

        In an undrained triaxial compression test, a sample of the clay fails at a deviator stress of
        {{ deviator_stress }}, when its minor principal effective stress $\sigma'_3$ is
        {{ minor_effective_stress }}. Take $c' = 0$.""")
    q.figure(lambda: section(load, inclination), "Section through the footing")

    q.part("Find the clay's strength parameters.")
    q.hint("""
        The total and effective Mohr circles have the same radius, and the effective one touches the failure
        envelope.""")
    q.answer(
        "undrained_strength",
        "deviator_stress/2",
        "kPa",
        marks=1,
        ask="Undrained strength $s_u$",
        symbol="s_u",
        slips={_DIAMETER: "deviator_stress"},
        step=True,
    )
    friction_angle = q.answer(
        "friction_angle",
        "asin(undrained_strength/(minor_effective_stress + undrained_strength))",
        "deg",
        marks=2,
        ask=r"Friction angle $\varphi'$",
        symbol=r"\varphi'",
        working=r"The circle of effective stress has radius $s_u$, and its centre is at $\sigma'_3 + s_u$.",
        slips={
            _TANGENT: Slip("atan(undrained_strength/(minor_effective_stress + undrained_strength))", 0.5),
            _DIAMETER: Slip("asin(deviator_stress/(minor_effective_stress + deviator_stress))", 0.5),
        },
        step=True,
    )
    q.require(20 <= friction_angle <= 35.5, "the friction angle is that of a clay")
    q.require(abs(inclination / friction_angle - 1) > 0.06, "the verdict on drained sliding is clear")
    q.figure(lambda: mohr_circle(minor, deviator), "The circle of effective stress at failure", crib=True)

    q.part("""
        The roof is built quickly, so that the clay stays undrained, and there is as yet no surcharge beside
        the footing. For the load of {{ load }} at {{ inclination }}, find the minimum width with a factor of
        safety of {{ safety_factor }} on the undrained strength. Do not round it up to a practical size.""")
    q.hint("""
        Resolve the load, assume one part of the failure envelope, and check afterwards that the load lies on
        that part.""")
    for way, symbol, right, wrong in (("vertical", "V", "cos", "sin"), ("horizontal", "H", "sin", "cos")):
        q.answer(
            f"{way}_load",
            f"load*{right}(inclination)",
            "kN/m",
            marks=0.5,
            ask=f"{way.capitalize()} load ${symbol}$",
            symbol=symbol,
            also={"From $V$ and the inclination": "vertical_load*tan(inclination)"} if symbol == "H" else {},
            slips={_SWAPPED: f"load*{wrong}(inclination)"},
            step=True,
        )
    q.let(N_c=NC)
    # The envelope's two parts meet where H/V = 2/Nc.
    slides = q.let("lean", "N_c*horizontal_load/(2*vertical_load)") >= 1
    q.answer(
        "failure_width",
        _SLIDING if slides else _BEARING,
        "m",
        marks=5,
        ask="Width at which the footing would just fail, $B_f$",
        symbol="B_f",
        working=r"Try sliding, with $H = H_{\mathrm{ult}} = B s_u$."
        if slides
        else r"""Try the curved part of the envelope, with $N_c = 2 + \pi$:
            $$\frac{H}{B s_u} = 1 - \left(\frac{2V}{N_c B s_u} - 1\right)^2$$""",
        slips={_NO_H: Slip("vertical_load/(N_c*undrained_strength)", 0.2)}
        | ({_PARABOLA: Slip(_BEARING, 0.7)} if slides else {_ONLY_SLIDING: Slip(_SLIDING, 0.4)}),
        step=True,
    )
    q.answer(
        "design_width",
        "safety_factor*failure_width",
        "m",
        marks=1.5,
        ask="Minimum width with the factor of safety",
        symbol="B",
        working="Both capacities go as $B s_u$, so the factor on the strength multiplies the width.",
        also={
            "Solving again with the factored strength": f"safety_factor*{_SLIDING if slides else _BEARING}"
        },
        slips={_DIVIDED: "failure_width/safety_factor"}
        | {
            _ROUNDED.format(size): Slip(f"{size}*ceil(safety_factor*failure_width[m]/{size})", 0.8)
            for size in (0.1, 0.5)
        },
    )
    q.require("1.5[m] <= design_width <= 4.5[m]", "the footing is of a usual size")
    share = q.let("share", "vertical_load/(N_c*failure_width*undrained_strength)")
    q.require(abs(share / 0.5 - 1) > 0.05, "the mode of failure is clear")
    q.choice(
        "failure_mode",
        share > 0.5,
        ("bearing", "sliding"),
        marks=1,
        ask="At that limit, would the footing fail in bearing or by pure sliding?",
        working=r"At failure $V / V_{\mathrm{ult}} = V / (N_c B_f s_u) = {{ share:3 }}$, which is on the "
        + f"{'curved' if share > 0.5 else 'flat'} part of the envelope, as was assumed.",
        judges="failure_width",
    )
    q.figure(lambda: envelope(share), "The undrained envelope, and the load at failure", crib=True)

    q.part(r"""
        The footing is built to exactly that minimum width. Fill then adds an effective surcharge of
        {{ surcharge }} on both sides, and in time the clay drains. The water table is at the level of the
        base, and the clay's buoyant unit weight is $\gamma'$ = {{ buoyant_unit_weight }}. Find the drained
        capacity under a purely vertical load, with no factor of safety.""")
    q.hint("""
        Drained capacity comes partly from the surcharge and partly from the effective weight of the soil
        beneath the footing.""")
    ask_capacity(
        q,
        ("nq", "n_gamma", "drained_capacity"),
        (1, 0.5, 2.5),
        angle="friction_angle",
        width="design_width",
        weight="buoyant_unit_weight",
        ask="Drained vertical capacity",
        symbol="V_ult",
        wrong_angles={},
    )
    q.require("drained_capacity > 1.5*vertical_load", "the drained clay can bear the vertical load")

    q.part(r"""
        Consider sliding under the inclined load once the clay has drained. The angle of friction on the base
        is $\varphi'$. Ignore any passive resistance from the fill, and use no factor of safety.""")
    q.hint("Drained resistance to sliding is frictional, so it depends on the force normal to the base.")
    q.answer(
        "drained_resistance",
        "vertical_load*tan(friction_angle)",
        "kN/m",
        marks=1.5,
        ask="Drained resistance to sliding",
        symbol="H_ult",
        slips={_WHOLE_LOAD: Slip("load*tan(friction_angle)", 0.5)},
    )
    slides = q.let("usage", "horizontal_load/drained_resistance") > 1
    q.choice(
        "slides_when_drained",
        slides,
        marks=1,
        ask="Does the footing slide?",
        working="$H$ = {{ horizontal_load }}, so friction is "
        + ("not enough." if slides else "enough. The footing may still fail in bearing under this load."),
        judges="drained_resistance",
    )
    rubric = {
        r"No: drained resistance is frictional, $V \tan\varphi'$, and does not depend on the width": 1,
        "That is unlike the undrained resistance $B s_u$": 0.5,
        "More vertical load, a shear key or a tie across the hall would help": 0.5,
        "Drained bearing must be checked under the inclined load, which lowers the capacity greatly": 1,
        "Settlement and spread of the arch must be checked as the clay consolidates": 0.5,
    }
    ask = """Explain whether a wider footing would improve the drained resistance to sliding. Suggest other
        measures, and state what further checks are needed."""
    q.prose("sliding_reason", rubric, marks=2, ask=ask)
    for box in ("vertical_load", "horizontal_load"):
        q.hint(
            "Resolve the load, and note which line its inclination is measured from.",
            item=box,
        )
    q.hint("The factor for the surcharge depends on the friction angle alone.", item="nq")
    q.hint(
        "The factor for the soil's own weight follows from the factor for the surcharge and the friction "
        "angle.",
        item="n_gamma",
    )
