"""The embedment at which a cantilever wall in dry sand is about to overturn."""

from question_bank import data_sheet
from question_bank.walls._sheet_pile import PASSIVE, ask_coefficients, section
from quizgen import Example, Question, Sketch, Slip, between, one_of, template

_TO_FLOOR = "The active pressure does not stop at the floor of the cutting. It acts over $h + d$."

_ORIGINAL = Example(
    {"friction_angle": 33, "retained_height": 8, "void_ratio": 0.8, "specific_gravity": 2.65,
     "water_unit_weight": 10},
    {"ka": 0.2948, "kp": 3.3921, "dry_unit_weight": 14.722, "embedment": 6.3613},
)  # fmt: skip
"""The examination question that this is modelled on."""

_NOTE = """
    A cantilever wall fails by rotating about a point near its toe. Above that point the soil behind is active
    and the soil in front is passive; below it the two change sides. Each pressure grows from its own ground
    level.

    The usual simplification replaces the pressures below the pivot by one force at the toe. Moments about the
    toe then give the embedment, without that force, and horizontal equilibrium gives the force.
"""


@template(
    "cantilever-wall",
    title="A cantilever wall in dry sand",
    topic="retaining walls",
    data=[data_sheet.phase_relations, data_sheet.earth_pressure],
    examples=[_ORIGINAL],
    method="embedded walls",
    minutes=20,
    level="introductory",
    note=_NOTE,
)
def cantilever_wall(q: Question) -> None:
    retained_height = q.given("retained_height", between(3.5, 8.5, step=0.25), "m", symbol="h")
    friction_angle = q.given("friction_angle", between(28, 39, step=1), "deg", symbol=r"\varphi'")
    q.given("void_ratio", between(0.5, 0.9, step=0.02), symbol="e")
    q.given("specific_gravity", between(2.62, 2.7, step=0.01), symbol="G_s")
    q.given("water_unit_weight", one_of(9.81, 10), "kN/m^3", symbol="gamma_w")
    q.text(r"""
        A cantilever sheet-pile wall is to support one side of a cutting, $h$ = {{ retained_height }} deep,
        in dry sand. The sand has $\varphi'$ = {{ friction_angle }}, a void ratio of {{ void_ratio }} and
        $G_s$ = {{ specific_gravity }}; take $\gamma_w$ = {{ water_unit_weight }}. The wall is smooth and the
        ground on each side is level and unloaded. Use Rankine's earth pressures, with no factor of safety.
    """)
    q.figure(lambda: _section(retained_height, friction_angle), "Section through the wall, not to scale")

    q.part("Find the coefficients of earth pressure and the unit weight of the sand.")
    q.hint("""
        Rankine's coefficients depend on the friction angle alone, and dry sand has only the weight of its
        grains.""")
    ask_coefficients(q, friction_angle)
    q.answer(
        "dry_unit_weight", "specific_gravity*water_unit_weight/(1 + void_ratio)", "kN/m^3", marks=1,
        step=True, symbol="gamma_d", ask=r"Dry unit weight $\gamma_d$",
        slips={"This is the saturated unit weight, but the voids hold no water.":
               "(specific_gravity + void_ratio)*water_unit_weight/(1 + void_ratio)"},
    )  # fmt: skip

    q.part("""
        At failure the wall rotates about a point at a height $x$ above its toe. Sketch the earth pressures on
        both faces, and write down the two equations of equilibrium that determine $x$ and the embedment $d$.
        Do not solve them.
    """)
    q.hint("""
        The soil is active wherever the wall moves away from it, and passive wherever the wall moves into
        it.""")
    q.prose("equilibrium", {
        "Above the pivot: active pressure behind the wall and passive in front, each growing from its own "
        "ground level.": 1,
        "Below the pivot they change sides: passive behind and active in front.": 1,
        "Horizontal equilibrium, with all four zones.": 1,
        "Moment equilibrium about any one point, with the right lever arms.": 1,
    }, working=r"""
        Let the pivot be $z = d - x$ below the cutting, where the net pressure just beneath it is
        $\gamma_d p$ with $p = K_p (h + z) - K_a z$. The unit weight cancels. Horizontal forces give
        $$K_p z^2 - K_a (h + z)^2 = 2 p x + (K_p - K_a) x^2$$
        and moments about the pivot give
        $$K_a (h + z)^3 - K_p z^3 = 3 p x^2 + 2 (K_p - K_a) x^3$$
    """)  # fmt: skip
    q.figure(_pressures, "Earth pressures at failure, not to scale", crib=True)

    q.part(
        "Now take $x = 0$: the wall rotates about its toe, where a single horizontal force $R$ "
        "replaces the reversed pressures. " + ("Find" if q.open else "Take moments about the toe to find")
        + " the embedment at which the wall is just stable, with no additional length. Then find $R$."
    )  # fmt: skip
    q.hint(
        "Take moments about the point where the unknown force acts, and then resolve horizontally to find it."
    )
    embedment = "retained_height/(cbrt(kp/ka) - 1)"
    q.answer(
        "embedment", embedment, "m", marks=2.5, symbol="d",
        ask="Embedment $d$ below the floor of the cutting",
        working=r"""Each thrust acts at a third of its triangle's height above the toe, so
            $K_p \gamma_d d^3 / 6 = K_a \gamma_d (h + d)^3 / 6$. A real wall needs a factor of safety, and
            more length in which to develop $R$.""",
        also={r"With $K_p$ from $\varphi'$": f"retained_height/(cbrt({PASSIVE}/ka) - 1)"},
        slips={
            "This balances the horizontal forces alone, and a wall so short would overturn. Take moments "
            "about the toe.": Slip("retained_height/(sqrt(kp/ka) - 1)", 0.25),
            "This is the whole length of the wall. The embedment is the part below the cutting.":
                Slip(f"retained_height + {embedment}", 0.85),
            _TO_FLOOR: Slip("retained_height*cbrt(ka/kp)", 0.25),
        },
    )  # fmt: skip
    q.answer(
        "active_thrust", "ka*dry_unit_weight*(retained_height + embedment)^2/2", "kN/m", marks=1.5,
        step=True, symbol="P_a", ask="Active thrust $P_a$ on the back of the wall",
        slips={_TO_FLOOR: "ka*dry_unit_weight*retained_height^2/2"},
    )  # fmt: skip
    q.hint(
        "The thrust is the area of the triangle of active pressure, down to the toe.",
        item="active_thrust",
    )
    q.answer(
        "toe_force", "kp*dry_unit_weight*embedment^2/2 - active_thrust", "kN/m", marks=2, symbol="R",
        ask="Magnitude of the force $R$ at the toe",
        working="Horizontal equilibrium needs $R$ to push towards the cutting.",
        also={"From moments about the passive thrust": "active_thrust*retained_height/embedment"},
        slips={"This is the passive thrust. $R$ is what is left of it after the active thrust.":
               Slip("kp*dry_unit_weight*embedment^2/2", 0.25)},
    )  # fmt: skip


def _section(height: float, phi: float) -> Sketch:
    alt = f"A cantilever wall retains {height:g} m of dry sand, and is embedded an unknown depth d."
    # The embedment is drawn to a fixed proportion, so that it cannot be measured off the page.
    return section(alt, height, 0.6 * height, f"Dry sand\n$φ′$ = {phi:g}°", "$d$")


def _pressures() -> Sketch:
    sketch = Sketch(
        "Above the pivot, a thin active triangle behind the wall faces a wide passive triangle in front. "
        "Below it, a wide passive block behind faces a thin active block in front.",
        width=290,
        height=150,
        stretch=True,
    )
    floor, pivot, toe = -5, -8.6, -10
    sketch.polygon([(0, 0), (2.6, pivot), (0, pivot)], "pressure")
    sketch.polygon([(0, floor), (-6, pivot), (0, pivot)], "pressure")
    sketch.polygon([(0, pivot), (10, pivot), (11.6, toe), (0, toe)], "pressure")
    sketch.polygon([(0, pivot), (-1.1, pivot), (-1.5, toe), (0, toe)], "pressure")
    sketch.ground((-8, floor), (0, floor))
    sketch.ground((0, 0), (11.6, 0))
    sketch.line((0, 0), (0, toe), style="thick")
    sketch.point((0, pivot))
    sketch.text((1.5, -4.5), "active", "right")
    sketch.text((-1.9, -7.8), "passive")
    sketch.text((5.5, -9.3), "passive")
    sketch.text((-1.5, -9.4), "active", "left")
    sketch.leader((0.1, pivot + 0.1), "pivot", offset=(52, 24))
    sketch.dimension((-8, 0), (-8, floor), "$h$", "left")
    sketch.dimension((-8, floor), (-8, toe), "$d$", "left")
    sketch.dimension((10, pivot), (11.6, toe), "$x$", "right")
    return sketch
