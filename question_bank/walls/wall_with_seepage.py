"""Forces and moments on a sheet-pile wall with steady seepage round its toe."""

from question_bank import data_sheet
from question_bank.walls._sheet_pile import ask_coefficients, section
from quizgen import Example, Question, Sketch, Slip, between, one_of, template

_HYDROSTATIC = "The water is flowing, so it is not hydrostatic. Both faces share one $u$ at the toe."
_WRONG_ARM = "A triangular thrust acts two thirds of the way down its triangle."
_MID_HEIGHT = "The stress is triangular, so its thrust does not act at mid-height."

_ORIGINAL = Example(
    {"friction_angle": 33, "retained_height": 8, "embedment": 5, "void_ratio": 0.8,
     "specific_gravity": 2.65, "water_unit_weight": 10},
    {"saturated_unit_weight": 19.167, "toe_pore_pressure": 72.222, "driving_force": 808.51,
     "resisting_force": 380.78, "driving_moment": 7007.1, "resisting_moment": 4315.6},
)  # fmt: skip
"""The examination question that this is modelled on."""

_NOTE = """
    Seepage round a wall lowers the pore pressure behind it and raises it in front, and the two are equal at
    the toe. If head is lost uniformly along the wall, the pore pressure is linear on each face.

    The coefficients of earth pressure apply to effective stress alone. On each face, subtract the pore
    pressure from the total vertical stress, multiply by the coefficient, and add the pore pressure back. Then
    compare moments about the point at which the wall would rotate: the toe for a cantilever, or the prop if
    there is one.
"""
_NOTATION = {
    "i": "the hydraulic gradient",
    "L": "the full length of the wall",
}


@template(
    "wall-with-seepage",
    title="A sheet-pile wall with seepage",
    topic="retaining walls",
    data=[data_sheet.phase_relations, data_sheet.earth_pressure],
    examples=[_ORIGINAL],
    method="embedded walls",
    minutes=25,
    level="intermediate",
    note=_NOTE,
    notation=_NOTATION,
)
def wall_with_seepage(q: Question) -> None:
    retained_height = q.given("retained_height", between(3, 7.5, step=0.5), "m", symbol="h")
    depths = between(4, min(12, int(2.5 * retained_height)), step=0.5)
    embedment = q.given("embedment", depths, "m", symbol="d")
    friction_angle = q.given("friction_angle", between(29, 39, step=1), "deg", symbol=r"\varphi'")
    q.given("void_ratio", between(0.5, 0.9, step=0.02), symbol="e")
    q.given("specific_gravity", between(2.62, 2.7, step=0.01), symbol="G_s")
    q.given("water_unit_weight", one_of(9.81, 10), "kN/m^3", symbol="gamma_w")
    q.text(r"""
        A smooth sheet-pile wall supports an excavation $h$ = {{ retained_height }} deep beside a river, and
        is embedded $d$ = {{ embedment }} below its floor. The sand is saturated, with
        $\varphi'$ = {{ friction_angle }}, a void ratio of {{ void_ratio }} and
        $G_s$ = {{ specific_gravity }}; take $\gamma_w$ = {{ water_unit_weight }}. Water stands at ground
        level behind the wall, and pumps hold it at floor level in front. It seeps steadily down the back of
        the wall and up the front: assume that the head is lost uniformly along this path. Take the sand as
        fully active behind and fully passive in front, with Rankine's pressures and no factor of safety.
    """)
    q.figure(lambda: _section(retained_height, embedment, friction_angle), "Section through the wall")

    q.part("Find the properties of the sand, and the pore pressure at the toe of the wall.")
    q.hint("""
        The coefficients depend on the friction angle alone, and saturated sand has the weight of its grains
        and its water.""")
    ask_coefficients(q, friction_angle)
    q.answer(
        "saturated_unit_weight", "(specific_gravity + void_ratio)*water_unit_weight/(1 + void_ratio)",
        "kN/m^3", marks=0.5, step=True, symbol="gamma", ask=r"Saturated unit weight $\gamma$",
        slips={"This is the dry unit weight: add the water in the voids.":
               "specific_gravity*water_unit_weight/(1 + void_ratio)"},
    )  # fmt: skip
    q.let("L", "retained_height + embedment", "m")
    q.let("i", "retained_height/(retained_height + 2*embedment)")
    q.require("saturated_unit_weight/water_unit_weight - 1 > 1.8*i", "the floor does not heave")
    toe_pore_pressure = q.answer(
        "toe_pore_pressure", "water_unit_weight*embedment*(1 + i)", "kPa", marks=2, step=True, symbol="u",
        ask="Pore pressure $u$ at the toe",
        working="The head $h$ is lost over a path of $h + 2d$, of which the last $d$ rises from the toe.",
        slips={
            _HYDROSTATIC: "water_unit_weight*L",
            "This is hydrostatic from the floor. Upward flow needs an excess head at the toe.":
                "water_unit_weight*embedment",
            "The toe is more than half way along the path, so more than half the head has been lost.":
                Slip("water_unit_weight*(embedment + retained_height/2)", 0.5),
        },
    )  # fmt: skip
    q.hint(
        "Head is lost uniformly along the seepage path, and the pressure head is the total head "
        "less the elevation.",
        item="toe_pore_pressure",
    )

    q.part("Find the total horizontal stress, from sand and water together, on each face at the toe.")
    q.hint("""
        The coefficients of earth pressure apply to effective stress alone, and the pore pressure is added
        afterwards.""")
    active_pressure = q.answer(
        "active_pressure", _stress("ka", "L"), "kPa", marks=2.5, step=True, symbol="sigma_a",
        ask=r"Total stress $\sigma_a$ behind the wall", slips=_stress_slips("ka", "L"),
    )  # fmt: skip
    passive_pressure = q.answer(
        "passive_pressure", _stress("kp", "embedment"), "kPa", marks=1.5, step=True, symbol="sigma_p",
        ask=r"Total stress $\sigma_p$ in front of the wall", slips=_stress_slips("kp", "embedment"),
    )  # fmt: skip
    stresses = active_pressure, passive_pressure, toe_pore_pressure
    q.figure(lambda: _pressures(retained_height, embedment, *stresses), "Total stresses", crib=True)

    q.part("The wall has no prop. Check its horizontal forces and, separately, its moments about the toe.")
    q.hint("Each force is the area of a triangle of stress, and acts at its centroid.")
    driving_force = q.answer(
        "driving_force", "active_pressure*L/2", "kN/m", marks=1, symbol="F_d",
        ask="Driving force $F_d$ behind the wall, from sand and water",
        working="Each stress grows linearly from zero at its own ground level.",
        # Hydrostatic water is charged at the pore pressure, so that it costs the same on an open paper.
        slips={why: slip for why, slip in _stress_slips("ka", "L", "*L/2").items() if why != _HYDROSTATIC},
    )  # fmt: skip
    resisting_force = q.answer(
        "resisting_force", "passive_pressure*embedment/2", "kN/m", marks=0.5, symbol="F_r",
        ask="Resisting force $F_r$ available in front of the wall, from sand and water",
        slips=_stress_slips("kp", "embedment", "*embedment/2"),
    )  # fmt: skip
    q.require(abs(resisting_force / driving_force - 1) > 0.06, "the verdict on forces is clear")
    q.choice(
        "forces_balance", resisting_force >= driving_force, marks=0.5,
        judges=("driving_force", "resisting_force"),
        ask="Considering horizontal forces alone, is the resistance sufficient?",
        working="$F_r$ exceeds $F_d$. That does not show that the wall stands, since it may yet overturn."
        if resisting_force >= driving_force else "$F_r$ is less than $F_d$, so the wall is pushed forward.",
    )  # fmt: skip
    q.answer(
        "overturning_moment", "driving_force*L/3", "kNm/m", marks=1, step=True, symbol="M_o",
        ask="Overturning moment about the toe, $M_o$",
        slips={_WRONG_ARM: Slip("driving_force*2*L/3", 0.5), _MID_HEIGHT: Slip("driving_force*L/2", 0.5)},
    )  # fmt: skip
    q.hint("A triangle of stress acts at a third of its height above its base.", item="overturning_moment")
    q.answer(
        "restoring_moment", "resisting_force*embedment/3", "kNm/m", marks=0.5, step=True, symbol="M_s",
        ask="Restoring moment available about the toe, $M_s$",
        slips={_WRONG_ARM: Slip("resisting_force*2*embedment/3", 0.5),
               _MID_HEIGHT: Slip("resisting_force*embedment/2", 0.5)},
    )  # fmt: skip
    q.hint("A triangle of stress acts at a third of its height above its base.", item="restoring_moment")
    toe_moment_ratio = q.answer(
        "toe_moment_ratio", "restoring_moment/overturning_moment", marks=0.5, symbol=r"\text{ratio}",
        ask="Ratio of the restoring moment to the overturning moment about the toe, each from sand and water",
    )  # fmt: skip
    q.require(not 0.94 < toe_moment_ratio < 1.1, "the verdict on overturning is clear")
    q.choice(
        "stands_unpropped", toe_moment_ratio >= 1, marks=1, judges="toe_moment_ratio",
        ask="Is the wall stable without a prop?",
        working="The ratio is above 1, so it stands, though a design would need a factor of safety."
        if toe_moment_ratio >= 1 else "The ratio is below 1, so it overturns, whatever the forces show.",
    )  # fmt: skip

    q.part("A row of props is placed at the top of the wall. Check it against rotation about them.")
    q.hint("A propped wall rotates about its prop, so measure every lever arm from there.")
    driving_moment = q.answer(
        "driving_moment", "driving_force*(2*L/3)", "kNm/m", marks=1, symbol="M_d",
        ask="Driving moment $M_d$, from sand and water",
        slips={_WRONG_ARM: Slip("driving_force*L/3", 0.5), _MID_HEIGHT: Slip("driving_force*L/2", 0.5)},
    )  # fmt: skip
    resisting_moment = q.answer(
        "resisting_moment", "resisting_force*(retained_height + 2*embedment/3)", "kNm/m", marks=2,
        symbol="M_r", ask="Resisting moment $M_r$ available, from sand and water",
        slips={
            _WRONG_ARM: Slip("resisting_force*(retained_height + embedment/3)", 0.5),
            _MID_HEIGHT: Slip("resisting_force*(retained_height + embedment/2)", 0.5),
            "The arm runs from the prop, not from the floor: add $h$.":
                Slip("resisting_force*2*embedment/3", 0.5),
            "This is the moment about the toe, not the prop.": "resisting_force*embedment/3",
        },
    )  # fmt: skip
    q.require(abs(resisting_moment / driving_moment - 1) > 0.06, "the verdict with a prop is clear")
    q.choice(
        "stable_with_prop", resisting_moment >= driving_moment, marks=0.5,
        judges=("driving_moment", "resisting_moment"), ask="Is the propped wall stable against rotation?",
        working="$M_r$ exceeds $M_d$, so the toe is held." if resisting_moment >= driving_moment
        else "$M_r$ is less than $M_d$, so the toe kicks out.",
    )  # fmt: skip

    q.part(
        "Explain how the groundwater reduces the stability of this wall, and suggest one way to improve it."
    )
    q.hint("Consider the direction of the flow on each side, and what it does to the effective stress.")
    q.prose("effect_of_water", {
        "The water stands higher behind the wall than in front, and so adds to the net thrust.": 0.5,
        "Upward flow lowers the effective stress, and so the passive resistance, in front.": 0.5,
        "Upward flow can also make the floor pipe or heave.": 0.5,
        "One sound remedy: lower the water behind with wells, drive the piles deeper, add a lower prop, or "
        "load the floor with a filter.": 1,
    }, marks=2)  # fmt: skip


def _stress(k: str, depth: str, u: str = "toe_pore_pressure") -> str:
    """The formula for the total horizontal stress at the toe, on the face with this coefficient and depth."""
    return f"{k}*(saturated_unit_weight*{depth} - {u}) + {u}"


def _stress_slips(k: str, depth: str, times: str = "") -> dict[str, Slip]:
    """Mistakes in that stress, or in the force that ``times`` makes of it."""
    return {
        _HYDROSTATIC: Slip(f"({_stress(k, depth, f'water_unit_weight*{depth}')}){times}", 0.25),
        "$K$ applies to effective stress: take off $u$, multiply by $K$, then add $u$ back.":
            Slip(f"{k}*saturated_unit_weight*{depth}{times}"),
        "This is the sand's share alone. The water pushes on the wall too.":
            Slip(f"{k}*(saturated_unit_weight*{depth} - toe_pore_pressure){times}", 0.25),
    }  # fmt: skip


def _section(height: float, depth: float, phi: float) -> Sketch:
    alt = (
        f"A wall retains {height:g} m of saturated sand and is embedded {depth:g} m. Water is at ground "
        "level on each side, and seeps down the back of the wall and up the front."
    )
    sketch = section(alt, height, depth, f"Saturated sand\n$φ′$ = {phi:g}°", f"$d$ = {depth:g} m")
    toe = height + depth
    gap = toe / 14
    sketch.water_table((0.6 * toe, 0))
    sketch.water_table((-0.6 * toe, -height))
    sketch.arrow((gap, -0.15 * toe), (gap, -0.9 * toe))
    sketch.arrow((-gap, -toe + 0.15 * depth), (-gap, -height - 0.25 * depth))
    sketch.text((-gap, -height - 0.55 * depth), "seepage", "left", offset=(-3, 0))
    return sketch


def _pressures(height: float, depth: float, active: float, passive: float, u: float) -> Sketch:
    toe = -height - depth
    sketch = Sketch(
        f"Triangles of total stress, which reach {active:.0f} kPa behind the toe and {passive:.0f} kPa in "
        f"front of it. Water gives {u:.0f} kPa of each.",
        width=250,
        height=125,
        stretch=True,
    )
    for top, total, water in ((0, active, u), (-height, -passive, -u)):
        sketch.polygon([(0, top), (total, toe), (0, toe)], "pressure")
        sketch.polygon([(0, top), (water, toe), (0, toe)], "water", style="thin")
        sketch.ground(*sorted([(0, top), (total, top)]))
    sketch.line((0, 0), (0, toe), style="thick")
    sketch.text((active, toe), f"$σ_a$ = {active:.1f} kPa", "above right")
    sketch.text((-passive, toe), f"$σ_p$ = {passive:.1f} kPa", "above left")
    sketch.text((0, toe), f"water: $u$ = {u:.1f} kPa on each face", "below")
    return sketch
