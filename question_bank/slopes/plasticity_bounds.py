"""Upper and lower bounds in undrained clay, for a vertical cut and for a strip footing."""

from question_bank import data_sheet
from question_bank.slopes import _plasticity_bounds_figures as figures
from quizgen import Question, Slip, between, one_of, template
from quizgen.geotech.plasticity import discontinuity_factor, three_block_factor

_NO_LOAD = "You left out the surcharge beside the cut."
_NO_OVERBURDEN = "You left out the weight of the clay above founding level."
_VERDICTS = ("It must stand", "It must collapse", "The bounds do not decide")

_NOTE = """
    An upper bound comes from a mechanism. Equate the work done by the loads and the soil's weight to the
    energy dissipated on the slip planes, where each dissipates its length times the strength times the
    relative velocity. A hodograph gives those velocities.

    A lower bound comes from a stress field that is in equilibrium and nowhere exceeds yield. Stress
    discontinuities turn the principal stresses, and each raises the mean stress by a step. The true collapse
    load lies between the two bounds.
"""
_NOTATION = {
    "alpha": "the inclination of the sloping planes",
    "block_depth": "the depth of the blocks",
    "width": "the width of the footing",
    "overburden": "the surcharge at founding level",
    "founding_depth": "the founding depth",
    "discontinuities": "the number of discontinuities",
}


@template(
    "plasticity-bounds",
    title="Bounds for a trench and a crane's footing",
    topic="slopes and excavations",
    data=[data_sheet.stress_discontinuities],
    method="plasticity bounds",
    minutes=30,
    level="advanced",
    note=_NOTE,
    notation=_NOTATION,
)
def plasticity_bounds(q: Question) -> None:
    q.given("strength", between(22, 45, step=1), "kPa", symbol="s_u")
    q.given("unit_weight", between(17, 20, step=0.5), "kN/m^3", symbol=r"\gamma")
    q.given("surcharge", between(8, 20, step=1), "kPa", symbol="q")
    dig = q.given("trench_depth", between(1.5, 7, step=0.1), "m")
    q.text(r"""
        A dock is being built on clay of unit weight $\gamma$ = {{ unit_weight }}. Treat it as rigid and
        perfectly plastic, with an undrained strength $s_u$ = {{ strength }}. A long trench for a culvert is
        to be dug with unsupported vertical sides. Stacked materials apply a surcharge $q$ = {{ surcharge }}
        beside it.""")
    q.figure(figures.cut, "A wedge in the side of the trench")

    q.part(r"""
        A wedge slides on a plane through the toe at $\theta$ to the horizontal. Use a work equation to derive
        an expression for the depth $H$ at which it collapses.""")
    q.hint("""
        Equate the work done by the falling wedge and its surcharge to the energy dissipated on the slip
        plane.""")
    q.expression(
        "wedge",
        "(4*s_u/sin(2*theta) - 2*q)/gamma",
        {"s_u": (20, 50), "q": (5, 20), "gamma": (16, 21), "theta": (0.4, 1.2)},
        marks=3,
        ask="Depth $H$.",
        working=r"""The wedge slides at $v$, and so falls at $v \sin\theta$. The work of its weight and the
            surcharge is dissipated on the plane:
            $$(\gamma H/2 + q) H \cot\theta \cdot v \sin\theta = s_u v H/\sin\theta$$""",
    )

    q.part(
        "Find the best upper bound of this kind on the trench's depth, and a lower bound from zones of "
        "vertical and horizontal principal stress."
    )
    q.hint("The best upper bound is the lowest that any wedge gives.")
    upper = q.answer(
        "upper_depth",
        "(4*strength - 2*surcharge)/unit_weight",
        "m",
        marks=1.5,
        ask="Upper bound on the depth",
        working=r"The depth is least when $\theta = 45^\circ$.",
        symbol="H_U",
        slips={
            _NO_LOAD: Slip("4*strength/unit_weight", 0.5),
            "The surcharge loads the whole top of the wedge, so it counts twice.": Slip(
                "(4*strength - surcharge)/unit_weight", 0.5
            ),
        },
    )
    lower = q.answer(
        "lower_depth",
        "(2*strength - surcharge)/unit_weight",
        "m",
        marks=2,
        ask="Lower bound on the depth",
        working=r"""At a depth $z$ behind the face, the horizontal stress is $\sigma_h = 0$ and the vertical
            stress is $\sigma_v = q + \gamma z$. They may differ by $2 s_u$ at the toe. Below it, take
            $\sigma_h = \gamma (z - H)$ on both sides, which nowhere exceeds yield.""",
        symbol="H_L",
        slips={
            _NO_LOAD: Slip("2*strength/unit_weight", 0.5),
            "The principal stresses differ by twice the undrained strength.": Slip(
                "(strength - surcharge)/unit_weight", 0.5
            ),
        },
    )
    q.hint(
        "In a safe stress field, the principal stresses nowhere differ by more than the diameter of "
        "the yield circle.",
        item="lower_depth",
    )
    # A circular slip lowers the upper bound by 4%, so the undecided case stays clear of that too.
    q.require(abs(dig / lower - 1) > 0.08 and not 0.85 < dig / upper < 1.06, "the depth is not near a bound")
    q.choice(
        "trench",
        _VERDICTS[1 if dig > upper else 0 if dig < lower else 2],
        _VERDICTS,
        marks=1,
        ask="What do your bounds prove about a trench {{ trench_depth }} deep, in this ideal clay?",
        working="""A trench shallower than {{ lower_depth:3 }} must stand, and one deeper than
            {{ upper_depth:3 }} must collapse. Real clay cracks and softens, so nobody should enter the trench
            until it is supported.""",
        judges=("upper_depth", "lower_depth"),
    )
    q.hint("Each theorem proves something on only one side of its own bound.", item="trench")

    width = q.given("width", between(1.6, 3, step=0.2), "m", symbol="B")
    q.given("founding_depth", between(0.8, 1.6, step=0.1), "m", symbol="d")
    shallowest = round(0.35 * width, 1)
    reach = q.given("block_depth", between(shallowest, width, step=0.1), "m", symbol="h")
    angle = q.let("alpha", "atan(2*block_depth/width)", "deg")
    q.require(abs(angle - 45) > 2, "the two slips in the dissipation can be told apart")
    q.part("""
        Far from the trench, a crane's rail rests on a strip footing {{ width }} wide, founded
        {{ founding_depth }} deep. Treat the clay above that level as a surcharge with no strength. The
        mechanism shown has three equal isosceles triangles, {{ block_depth }} deep. The footing moves with
        block A, and settles at a velocity $v$. Find an upper bound on the bearing pressure at collapse.""")
    q.hint("""
        Every block slides parallel to the planes that bound it, and energy is dissipated on each of those
        planes.""")
    q.figure(lambda: figures.mechanism(width, reach), "A mechanism of three rigid blocks")
    q.prose(
        "hodograph",
        {
            "A moves parallel to its slip plane, with a downward component $v$": 1,
            "B moves horizontally, and relative to A along the plane between them": 1,
            "C moves up its slip plane, relative to B along the plane between them, and rises at $v$": 1,
        },
        marks=2.5,
        ask="Draw the hodograph, and label each velocity.",
    )
    q.figure(lambda: figures.hodograph(angle), "The hodograph", crib=True)
    q.answer(
        "sloping_speed",
        "1/sin(alpha)",
        marks=1,
        ask="Ratio $k_1$ of the relative velocity on each sloping plane to $v$",
        symbol="k_1",
        step=True,
        slips={"The settlement is the vertical component of A's velocity.": "sin(alpha)"},
    )
    q.answer(
        "level_speed",
        "2*sloping_speed*cos(alpha)",
        marks=1,
        ask="Ratio $k_2$ of the velocity of block B to $v$",
        symbol="k_2",
        step=True,
        also={"from the angle alone": "2/tan(alpha)"},
        slips={"That is A's horizontal speed. B also slides relative to A.": Slip("1/tan(alpha)", 0.25)},
    )
    q.answer(
        "side",
        "sqrt(block_depth^2 + width^2/4)",
        "m",
        marks=0.5,
        ask="Length of each sloping plane, $l$",
        symbol="l",
        step=True,
    )
    q.hint("Each sloping plane is the side of an isosceles triangle of known width and depth.", item="side")
    q.answer(
        "dissipation",
        "strength*(4*side*sloping_speed + width*level_speed)",
        "kN/m",
        marks=2.5,
        ask="Energy $D$ dissipated per unit settlement, per metre run",
        symbol="D",
        step=True,
        slips={
            "Work is also dissipated on the two planes between the blocks.": Slip(
                "strength*(2*side*sloping_speed + width*level_speed)", 0.25
            ),
            "Work is also dissipated under block B.": Slip("4*strength*side*sloping_speed", 0.5),
        },
    )
    q.let("overburden", "unit_weight*founding_depth", "kPa", symbol=r"\sigma_0")
    q.let(nc_upper=three_block_factor(angle))
    q.answer(
        "upper_pressure",
        "dissipation/width + overburden",
        "kPa",
        marks=1.5,
        ask="Upper bound on the bearing pressure",
        working="""C lifts the surcharge at $v$ over a width $B$. The weights of A and C do equal and opposite
            work. This mechanism gives a bearing capacity factor $N_c$ = {{ nc_upper:3 }}.""",
        symbol="q_U",
        slips={_NO_OVERBURDEN: Slip("dissipation/width", 0.5)},
    )
    q.hint(
        "Equate the work done by the footing to the energy dissipated and the work of lifting the surcharge.",
        item="upper_pressure",
    )

    count = q.given("discontinuities", one_of(2, 3), symbol="n")
    q.let(nc_lower=discontinuity_factor(count))
    q.part("""
        Find a lower bound on that pressure, from {{ discontinuities }} stress discontinuities at each edge of
        the footing. Each turns the principal stresses through the same angle.""")
    q.hint("""
        Start from the known stress beside the footing, and step the Mohr circle across each discontinuity in
        turn.""")
    q.answer(
        "passive_mean",
        "overburden + strength",
        "kPa",
        marks=1,
        ask="Mean stress $s_1$ beside the footing, at founding level",
        working="Beside the footing the vertical stress is the minor principal stress.",
        symbol="s_1",
        step=True,
        slips={_NO_OVERBURDEN: Slip("strength", 0.5)},
    )
    q.answer(
        "jump",
        "2*strength*sin(90°/discontinuities)",
        "kPa",
        marks=1,
        ask="Increase $\\Delta s$ in mean stress across each discontinuity",
        working="The major principal stress turns from horizontal to vertical.",
        symbol=r"\Delta s",
        step=True,
        slips={"That is the rise through a smooth fan.": Slip("pi*strength/discontinuities", 0.5)},
    )
    q.answer(
        "active_mean",
        "passive_mean + discontinuities*jump",
        "kPa",
        marks=0.5,
        ask="Mean stress $s_2$ under the footing",
        symbol="s_2",
        step=True,
    )
    q.answer(
        "lower_pressure",
        "active_mean + strength",
        "kPa",
        marks=1,
        ask="Lower bound on the bearing pressure",
        working=r"""Under the footing the vertical stress is the major one. This field gives $N_c$ =
            {{ nc_lower:3 }}, and the exact $2 + \pi$ lies between the bounds. Design on the lower one.""",
        symbol="q_L",
        slips={"That is the mean stress. The vertical stress is greater by $s_u$.": "active_mean"},
    )
    q.figure(lambda: figures.circles(count), "The Mohr circles of the stress field", crib=True)
