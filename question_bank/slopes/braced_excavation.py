"""A propped excavation in soft clay: Rankine's thrust, prop loads from Peck's envelope, and base heave."""

from itertools import pairwise

from question_bank import data_sheet
from quizgen import Question, Sketch, Slip, between, one_of, template
from quizgen.geotech.excavations import envelope_load, heave_factor

_NO_LOAD = "You left out the surcharge."
_ONE_STRENGTH = "The principal stresses differ by twice the undrained strength."
_WRONG_CLAY = "The base fails in the firm clay below the floor, so use its strength."

_NOTE = """
    Props stop the top of a wall from yielding, so the pressure behind it is not Rankine's. Prop loads are
    found instead from an apparent pressure envelope, which covers the greatest loads measured at any stage of
    real excavations. Each prop takes the part of the envelope that is nearest to it.

    Base heave is a bearing failure in reverse. The soil and surcharge beside the excavation drive it, any
    pressure on the floor opposes it, and the strength of the clay below the floor resists it.
"""
_NOTATION = {
    "soft_strength": "the strength of the soft clay",
    "top_load": "the load per metre on the top props",
    "middle_load": "that on the middle props",
    "bottom_load": "that on the bottom props",
    "spacing": "the spacing of the props",
    "firm_strength": "the strength of the firm clay",
    "target": "the required factor of safety",
}


@template(
    "braced-excavation",
    title="A propped excavation in soft clay",
    topic="slopes and excavations",
    data=[data_sheet.propped_excavations],
    method="braced excavations",
    minutes=30,
    level="intermediate",
    note=_NOTE,
    notation=_NOTATION,
)
def braced_excavation(q: Question) -> None:
    depth = q.given("depth", between(9, 12, step=0.5), "m", symbol="H")
    width = q.given("width", between(8, 16, step=1), "m", symbol="B")
    length = q.given("length", between(2 * width, 4 * width, step=2), "m", symbol="L")
    weight = q.given("unit_weight", between(16.5, 18.5, step=0.5), "kN/m^3", symbol=r"\gamma")
    weakest = round(weight * depth / 7)
    q.given("soft_strength", between(weakest, weakest + 6, step=1), "kPa", symbol="s_{u1}")
    q.given("firm_strength", between(weakest + 12, weakest + 19, step=1), "kPa", symbol="s_{u2}")
    load = q.given("surcharge", between(10, 20, step=1), "kPa", symbol="q")
    q.given("water_unit_weight", 9.81, "kN/m^3", symbol=r"\gamma_w")
    first = q.given("top_prop", one_of(1, 1.5, 2), "m")
    last = q.given("bottom_prop", between(depth - 3, depth - 2, step=0.5), "m")
    halfway = round(first + last) / 2
    second = q.given("middle_prop", between(halfway - 0.5, halfway + 0.5, step=0.5), "m")
    q.require(first + second > depth / 2, "the top prop's share reaches the full pressure")

    q.text(r"""
        The basement of a pumping station needs an excavation {{ depth }} deep, {{ width }} wide and
        {{ length }} long, between sheet piles that reach just below its floor. Soft clay with
        $s_u$ = {{ soft_strength }} extends down to the floor, and a thick layer of firmer clay with
        $s_u$ = {{ firm_strength }} lies below. Both clays have a unit weight $\gamma$ = {{ unit_weight }},
        and remain undrained. Construction plant applies a surcharge of {{ surcharge }} at the surface. Take
        $\gamma_w$ = {{ water_unit_weight }}. There are props at depths of {{ top_prop }}, {{ middle_prop }}
        and {{ bottom_prop }}.""")
    q.figure(lambda: _section(depth, width, (first, second, last), load), "Section through the excavation")

    q.part("Find Rankine's active thrust above the floor. The wall is smooth, and any tension crack is dry.")
    q.hint(
        "Undrained clay is active when its Mohr circle reaches the strength, and it cannot pull on the wall."
    )
    q.answer(
        "floor_pressure",
        "surcharge + unit_weight*depth - 2*soft_strength",
        "kPa",
        marks=1,
        ask=r"Active pressure $\sigma_a$ just above the floor",
        symbol=r"\sigma_a",
        step=True,
        slips={
            _NO_LOAD: "unit_weight*depth - 2*soft_strength",
            _ONE_STRENGTH: Slip("surcharge + unit_weight*depth - soft_strength", 0.5),
        },
    )
    q.answer(
        "crack",
        "(2*soft_strength - surcharge)/unit_weight",
        "m",
        marks=1,
        ask="Depth at which the active pressure is zero, $z_0$",
        symbol="z_0",
        step=True,
        slips={
            _NO_LOAD: Slip("2*soft_strength/unit_weight", 0.5),
            _ONE_STRENGTH: Slip("(soft_strength - surcharge)/unit_weight", 0.5),
        },
    )
    q.answer(
        "thrust",
        "floor_pressure*(depth - crack)/2",
        "kN/m",
        marks=1.5,
        ask="Active thrust",
        symbol="P_a",
        slips={
            "The clay cannot pull on the wall: leave out the zone of tension.": Slip(
                "(floor_pressure - unit_weight*crack)*depth/2", 0.25
            ),
            "The pressure starts at the foot of the crack.": Slip("floor_pressure*depth/2", 0.25),
        },
    )
    q.hint("The thrust is the area of the pressure diagram, leaving out the zone of tension.", item="thrust")

    q.given("spacing", between(3, 5, step=0.5), "m", symbol="s")
    q.part("""
        The props are {{ spacing }} apart along the wall. Use Peck's envelope with tributary areas, dividing
        each span equally between its two supports. Treat the floor as a support, and assign all the pressure
        above the top prop to that prop. Find the maximum prop force, including the effect of the
        surcharge.""")
    q.hint("""
        Each level of props carries the area of the pressure envelope over its own share of the wall's
        height.""")
    q.require("abs(0.7*unit_weight*depth - 4*soft_strength) > 1[kPa]", "one of Peck's values plainly governs")
    pressure = q.answer(
        "envelope",
        "max(unit_weight*depth - 4*soft_strength, 0.3*unit_weight*depth)",
        "kPa",
        marks=1.5,
        ask="Peck's pressure $p$, without the surcharge",
        symbol="p",
        step=True,
        slips={
            "Take the greater of Peck's two values.": Slip(
                "min(unit_weight*depth - 4*soft_strength, 0.3*unit_weight*depth)", 0.5
            )
        },
    )
    q.hint(
        "Peck's envelope depends on the overburden at the floor and on the clay's strength, and has a "
        "lower limit.",
        item="envelope",
    )
    edges = [0, *((upper + lower) / 2 for upper, lower in pairwise((first, second, last, depth)))]
    for index, (name, (top, bottom)) in enumerate(
        zip(("top", "middle", "bottom"), pairwise(edges), strict=True)
    ):
        earth, plant = envelope_load(abs(pressure), depth, top, bottom), load * (bottom - top)
        q.let(upper=top, lower=bottom, span=bottom - top, earth=earth, plant=plant)
        slips = {_NO_LOAD: Slip(earth, 0.5)}
        if name == "top":
            slips["The envelope tapers over the top quarter of the depth."] = Slip(
                pressure * bottom + plant, 0.5
            )
        if name == "bottom":
            slips["The floor carries the lower half of the last span."] = Slip(
                (pressure + load) * (depth - top), 0.5
            )
        q.answer(
            f"{name}_load",
            earth + plant,
            "kN/m",
            marks=2 if name == "top" else 1,
            ask=f"Load on the {name} level of props, per metre run of wall",
            working=r"From {{ upper }} m to {{ lower }} m deep, the envelope gives ${{ envelope }} \times "
            + ("({{ span }} - {{ depth }}/8)" if name == "top" else "{{ span }}")
            + r"$ = {{ earth }} kN/m, and the surcharge ${{ surcharge }} \times {{ span }}$ = "
            "{{ plant }} kN/m.",
            symbol=f"w_{index + 1}",
            step=True,
            slips=slips,
        )
    force = q.answer(
        "prop_force",
        "max(top_load, middle_load, bottom_load)*spacing",
        "kN",
        marks=1,
        ask="Maximum prop force",
        symbol="Q",
        slips={
            "The two walls push on opposite ends of a prop: their loads do not add.": Slip(
                "2*max(top_load, middle_load, bottom_load)*spacing", 0.25
            )
        },
    )
    capacity = q.given("prop_capacity", between(800, 1400, step=50), "kN")
    q.require(abs(force / capacity - 1) > 0.05, "the props are not on the edge of their limit")
    q.choice(
        "props_adequate",
        force <= capacity,
        marks=1,
        ask="The available props have a safe working load of {{ prop_capacity }}. Are they adequate?",
        working="Compare {{ prop_force:3 }} with {{ prop_capacity }}.",
        judges="prop_force",
    )
    q.figure(lambda: _envelope(depth, edges, (first, second, last)), "Tributary areas", crib=True)
    q.let("reduced", "unit_weight*depth - 0.4*4*soft_strength", "kPa")
    q.text(
        r"""Peck's pressure is $\gamma H - 4 m s_u$, where $m$ is a reduction factor on the strength. The data
        sheet takes $m = 1$, the usual value where stronger clay lies below the floor. Where deep soft clay
        lets the base yield, $m$ can be as low as 0.4. That would give $p$ = {{ reduced:3 }} in place of
        {{ envelope:3 }}. So the verdict on the props holds only for $m = 1$: with a low factor of safety
        against base heave, a designer would also check them for the higher pressure.""",
        crib=True,
    )

    q.part("Find the factor of safety against base heave.")
    q.hint("""
        Base heave is a bearing failure of the clay below the floor, driven by the vertical stress beside
        it.""")
    q.answer(
        "bearing_factor",
        heave_factor(depth, width, width / length),
        marks=1,
        ask="Bearing capacity factor $N_c$",
        working=r"""$$N_c = 5 (1 + 0.2 \times {{ depth }}/{{ width }})(1 + 0.2 \times
            {{ width }}/{{ length }}) = {{ bearing_factor }}$$""",
        symbol="N_c",
        step=True,
        slips={"You took the excavation as infinitely long.": Slip(heave_factor(depth, width, 0), 0.5)},
    )
    q.hint(
        "The bearing capacity factor depends on the excavation's depth and shape, each relative to its "
        "width.",
        item="bearing_factor",
    )
    safety = q.answer(
        "heave_safety",
        "bearing_factor*firm_strength/(unit_weight*depth + surcharge)",
        marks=2,
        ask="Factor of safety against base heave",
        symbol="F",
        slips={
            _NO_LOAD: Slip("bearing_factor*firm_strength/(unit_weight*depth)", 0.5),
            _WRONG_CLAY: Slip("bearing_factor*soft_strength/(unit_weight*depth + surcharge)", 0.25),
        },
    )
    q.require(safety > 1.1, "the base stands")

    q.given("target", one_of(1.5, 1.6), symbol="F_t")
    q.part("""
        The lower part could be excavated, and the base slab cast, under water. What depth of water above the
        floor would raise the factor of safety against base heave to {{ target }}?""")
    q.hint("Water standing on the floor reduces the net vertical stress that drives the heave.")
    q.answer(
        "allowed_stress",
        "bearing_factor*firm_strength/target",
        "kPa",
        marks=1,
        ask=r"Maximum allowable net vertical stress $\sigma_n$",
        symbol=r"\sigma_n",
        step=True,
        also={"scaling the present stress": "(unit_weight*depth + surcharge)*heave_safety/target"},
        slips={_WRONG_CLAY: Slip("bearing_factor*soft_strength/target", 0.25)},
    )
    flood = q.answer(
        "water_depth",
        "(unit_weight*depth + surcharge - allowed_stress)/water_unit_weight",
        "m",
        marks=2,
        ask="Depth of water",
        working="The water's weight on the floor offsets the stress beside it.",
        symbol="h_w",
        tolerance="0.1 m",
        either_sign=True,
        slips={_NO_LOAD: Slip("(unit_weight*depth - allowed_stress)/water_unit_weight", 0.5)},
    )
    q.require(1.6 < flood < depth - second, "water is needed, and stays below the middle props")

    q.part()
    q.hint("Consider how a propped wall moves as the excavation deepens, and how the envelope was obtained.")
    q.prose(
        "discussion",
        {
            "Props hold the top of the wall, so the clay there is not active, and load arches to them": 1,
            "The envelope covers the greatest loads measured at any stage; or prop loads vary with preload "
            "and temperature, and one failure can overload the rest": 1,
            "Against heave: a deeper, stiff wall; grout or cross walls below the floor; excavation in short "
            "bays; or less load beside the excavation": 1,
        },
        marks=3,
        ask="Why are the props not designed for Rankine's pressures? Other than by flooding, how could "
        "base heave be prevented?",
    )


def _section(depth: float, width: float, props: tuple[float, ...], load: float) -> Sketch:
    sketch = Sketch(
        f"An excavation {depth:g} m deep and {width:g} m wide, with three levels of props. Soft clay reaches "
        f"its floor, and firm clay lies below. The ground on each side carries {load:g} kPa.",
        height=135,
    )
    side = 0.9 * depth
    sketch.layer((-side, -depth), (width + side, -1.3 * depth), "clay", "Firm clay")
    for wall, far in ((0, -side), (width, width + side)):
        sketch.layer((wall, 0), (far, -depth), "clay", "" if wall else "Soft clay")
        sketch.line((wall, 0), (wall, -1.07 * depth), style="thick")
        sketch.load((min(wall, far), 0), (max(wall, far), 0), f"{load:g} kPa", length=10)
    for prop in props:
        sketch.rect((0, -prop - 0.12), (width, -prop + 0.12), "steel")
        sketch.text((width, -prop), f"{prop:g} m", "right", offset=(2, 0))
    sketch.dimension((0, 0), (width, 0), f"{width:g} m", "above")
    sketch.dimension((width + side, 0), (width + side, -depth), f"{depth:g} m", "right")
    return sketch


def _envelope(depth: float, edges: list[float], props: tuple[float, ...]) -> Sketch:
    sketch = Sketch(
        "Peck's envelope rises to p at a quarter of the depth, and stays there. Lines midway between the "
        "supports divide it among the three props and the floor.",
        width=150,
        height=130,
    )
    full = 0.45 * depth
    sketch.polygon([(0, 0), (full, -depth / 4), (full, -depth), (0, -depth)], "pressure")
    sketch.line((0, 0), (0, -depth), style="thick")
    for edge in edges[1:]:
        sketch.line((0, -edge), (1.15 * full, -edge), style="dashed")
        sketch.text((1.15 * full, -edge), f"{edge:g} m", "right")
    for number, prop in enumerate(props, 1):
        sketch.force((0, -prop), "right", f"$w_{number}$ at {prop:g} m")
    sketch.dimension((0, -depth), (full, -depth), "$p$", "below")
    return sketch
