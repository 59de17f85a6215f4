"""A temporary cutting in clay: a trial circle with a tension crack, and the worst circle from a chart."""

from math import atan2, ceil, degrees, hypot, radians, tan

from question_bank import data_sheet
from quizgen import Question, Sketch, Slip, between, one_of, template
from quizgen.geotech.slip_circles import critical_circle, sliding_mass

_NO_CRACK = "The crack carries no shear: the arc stops at its foot, not at the ground."
_FROM_FLOOR = "The depth factor is measured from the crest, not from the floor."

_NOTE = """
    In undrained clay the strength is the same all round a slip circle, so moments about the centre give the
    factor of safety directly. The resisting moment is the strength times the length of the arc times the
    radius. The disturbing moment comes from the total weight of the sliding mass.

    A tension crack shortens the arc, and water in it adds a disturbing moment. One trial circle only
    overestimates the true factor of safety; Taylor's chart gives the critical circle for a slope with no
    crack.
"""
_NOTATION = {
    "centre_x": "the horizontal distance from the toe to O",
    "centre_y": "the height of O above the toe",
    "arc": "the length of the arc",
    "area": "the area of the sliding mass",
    "arm": "the lever arm of its weight",
    "rock_depth": "the depth of the rock below the floor",
}


@template(
    "slip-circle",
    title="A temporary cutting in clay",
    topic="slopes and excavations",
    data=[data_sheet.stability_chart],
    method="slip circles",
    minutes=30,
    level="intermediate",
    note=_NOTE,
    notation=_NOTATION,
)
def slip_circle(q: Question) -> None:
    height = q.given("height", between(6, 12, step=1), "m", symbol="H")
    slope = q.given("slope", between(20, 34, step=1), "deg", symbol=r"\beta")
    rock = q.given("rock_depth", one_of(height / 4, height / 2, height), "m", symbol="d")
    weight = q.given("unit_weight", between(17, 20, step=0.5), "kN/m^3", symbol=r"\gamma")
    q.given("water_unit_weight", 9.81, "kN/m^3", symbol=r"\gamma_w")
    weakest = round(0.2 * weight * height)
    strength = q.given("strength", between(weakest, round(1.4 * weakest), step=1), "kPa", symbol="s_u")
    target = q.given("target", one_of(1.3, 1.4, 1.5))
    # The trial circle is centred near the middle of the face, and clears the rock.
    middle = round(height / tan(radians(slope))) / 2
    x = q.given("centre_x", between(middle - 0.5, middle + 0.5, step=0.5), "m", symbol="x_O")
    lowest = ceil(max(1.5 * height, (x**2 - (0.85 * rock) ** 2) / (1.7 * rock)))
    y = q.given("centre_y", between(lowest, lowest + 2, step=0.5), "m", symbol="y_O")
    q.require(y < 3 * height, "the centre is near enough to draw")
    mass = sliding_mass(height, slope, x, y, 2 * strength / weight)
    q.printed("area", mass.area, "m^2", symbol="A")
    q.printed("arm", mass.arm, "m", symbol="a")

    q.text(r"""
        A railway underpass is to be built in a temporary cutting, {{ height }} deep, with sides at
        {{ slope }} to the horizontal. The clay has an undrained strength of {{ strength }} and a unit weight
        of {{ unit_weight }}. Rock lies {{ rock_depth }} below the floor. Take
        $\gamma_w$ = {{ water_unit_weight }}.

        A trial circle passes through the toe. Its centre O is {{ centre_y }} above the toe, and
        {{ centre_x }} from it towards the crest. The slip ends at a vertical tension crack, which extends to
        the depth at which Rankine's active pressure is zero. The sliding mass has an area of {{ area }}, and
        its centroid G is {{ arm }} horizontally from O.""")
    q.figure(lambda: _section(height, slope, rock, x, y, 2 * strength / weight), "The trial circle")

    q.part("Find the factor of safety on this circle while the crack is dry.")
    q.hint(
        "Take moments about the centre of the circle, counting shear strength only along the uncracked arc."
    )
    q.answer(
        "crack",
        "2*strength/unit_weight",
        "m",
        marks=1.5,
        ask="Depth of the crack, $z_c$",
        working=r"The active pressure at depth $z$, $\gamma z - 2 s_u$, is zero at the foot of the crack.",
        symbol="z_c",
        step=True,
        slips={
            "The principal stresses differ by twice the undrained strength.": Slip(
                "strength/unit_weight", 0.5
            ),
            "That is the upper bound on the height of a vertical cut.": "4*strength/unit_weight",
        },
    )
    q.hint(
        "Clay cracks down to the depth at which its active pressure changes from tension to compression.",
        item="crack",
    )
    q.answer(
        "radius", "sqrt(centre_x^2 + centre_y^2)", "m", marks=0.5, ask="Radius $R$", symbol="R", step=True
    )
    q.hint(
        "The circle passes through the toe, whose position relative to the centre is given.",
        item="radius",
    )
    q.answer(
        "angle",
        "atan(centre_x/centre_y) + acos((centre_y - height + crack)/sqrt(centre_x^2 + centre_y^2))",
        "deg",
        marks=2.5,
        ask=r"Angle subtended at O by the slip surface, $\theta$",
        working="Add the angles on the two sides of the vertical through O.",
        symbol=r"\theta",
        step=True,
        also={
            "with the radius as found": "atan(centre_x/centre_y) + acos((centre_y - height + crack)/radius)",
            "with it on both sides": "asin(centre_x/radius) + acos((centre_y - height + crack)/radius)",
        },
        slips={_NO_CRACK: Slip("atan(centre_x/centre_y) + acos((centre_y - height)/radius)", 0.5)},
    )
    q.hint(
        "Split the angle at the vertical through the centre, to make two right-angled triangles.",
        item="angle",
    )
    q.let("arc", "radius*angle", "m", symbol="L")
    q.answer(
        "resisting",
        "strength*arc*radius",
        "kNm/m",
        marks=1.5,
        ask="Available resisting moment about O, $M_R$",
        working=r"The arc's length needs $\theta$ in radians. Its lever arm is $R$.",
        symbol="M_R",
        step=True,
        slips={
            "That is the force along the arc. Multiply by its lever arm, the radius.": Slip(
                "strength[kPa]*radius[m]*angle[rad]", 0.25
            ),
            "The angle must be in radians.": Slip("strength[kPa]*radius[m]^2*angle[deg]", 0.5),
        },
    )
    q.answer(
        "driving",
        "unit_weight*area*arm",
        "kNm/m",
        marks=1,
        ask="Moment of the weight about O, $M_W$",
        symbol="M_W",
        step=True,
        slips={
            "An undrained analysis uses total stresses, so the full unit weight.": (
                "(unit_weight - water_unit_weight)*area*arm"
            )
        },
    )
    q.answer("dry_safety", "resisting/driving", marks=1, ask="Factor of safety, crack dry", symbol="F_d")

    q.part("A storm fills the crack with water. Find the factor of safety on the same circle.")
    q.hint("Water in the crack exerts a hydrostatic thrust, whose moment adds to that of the weight.")
    q.answer(
        "thrust",
        "water_unit_weight*crack^2/2",
        "kN/m",
        marks=1,
        ask="Thrust of the water, $P_w$",
        symbol="P_w",
        step=True,
        slips={"The pressure is triangular: halve it.": Slip("water_unit_weight*crack^2", 0.5)},
    )
    q.answer(
        "thrust_arm",
        "centre_y - height + 2*crack/3",
        "m",
        marks=1.5,
        ask="Lever arm of that thrust about O, $a_w$",
        symbol="a_w",
        step=True,
        slips={
            "The thrust acts two thirds of the way down the crack.": Slip("centre_y - height + crack/3", 0.5),
            "Measure the lever arm from O, not from the ground.": Slip("2*crack/3", 0.25),
        },
    )
    flooded = q.answer(
        "flooded_safety",
        "resisting/(driving + thrust*thrust_arm)",
        marks=1.5,
        ask="Factor of safety, crack full",
        symbol="F_w",
        slips={
            "The water pushes the mass out, so its moment adds to the weight's.": (
                "resisting/(driving - thrust*thrust_arm)"
            ),
            "The factor of safety divides the clay's strength alone: add the water to the driving moment.": (
                Slip("(resisting - thrust*thrust_arm)/driving", 0.75)
            ),
        },
    )

    q.part("Use the stability chart to find the minimum factor of safety of the cutting without a crack.")
    q.hint("""
        The stability number depends on the slope angle and on how far the hard stratum lies below the
        crest.""")
    factor = q.answer(
        "depth_factor",
        "(height + rock_depth)/height",
        marks=0.5,
        ask="Depth factor",
        symbol="D",
        step=True,
        slips={_FROM_FLOOR: "rock_depth/height"},
    )
    q.answer(
        "stability_number",
        critical_circle(slope, min(max(factor, 1), 10)).stability_number,
        marks=1.5,
        ask="Stability number",
        working="At {{ slope }}, the curve for $D$ = {{ depth_factor }} gives {{ stability_number:3 }}.",
        symbol="N",
        step=True,
        chart=True,
        tolerance="3%",
        slips={_FROM_FLOOR: Slip(lambda: critical_circle(slope, 1).stability_number, 0.5)},
    )
    charted = q.answer(
        "chart_safety",
        "strength/(stability_number*unit_weight*height)",
        marks=1.5,
        ask="Minimum factor of safety without a crack",
        symbol="F_c",
        slips={
            "The height in the stability number is the slope's, not the depth to the rock.": Slip(
                "strength/(stability_number*unit_weight*(height + rock_depth))", 0.25
            )
        },
    )

    least = min(flooded, charted)
    q.require(least > 1.03, "the cutting stands")
    q.require(
        not 0.95 < least / target < 1.1, "neither the chart's band nor a worse circle turns the verdict"
    )
    q.let(least=least)
    q.part(
        "The specification requires a short-term factor of safety of {{ target }} in all weather conditions."
    )
    q.hint("A slope is only as safe as its most critical mechanism.")
    q.choice(
        "adequate",
        least >= target,
        marks=1,
        ask="Do all your results meet this requirement?",
        working="""The least of them, {{ least:3 }}, governs. Each is an upper bound, so the designer should
            also search for the worst circle with a flooded crack.""",
        judges=("flooded_safety", "chart_safety"),
    )
    q.prose(
        "delay",
        {
            "Excavation unloads the clay, so its pore pressures fall below their steady values": 1,
            "As they recover, the clay swells and softens, and the factor of safety falls with time": 1,
            "Fissures and sand partings speed this up, so the undrained strength may last only weeks": 1,
            "Check the slope in effective stresses, with steady seepage and critical-state strength": 1,
            "A precaution: flatten the slope, keep water and loads off the crest, or read piezometers": 1,
        },
        marks=3.5,
        ask="The work is delayed for a year. Explain how the stability of the slope changes, and what "
        "you would recommend.",
    )
    q.hint(
        "Consider what unloading does to the pore pressures, and how they change as the clay drains.",
        item="delay",
    )


def _section(height: float, slope: float, rock: float, x: float, y: float, crack: float) -> Sketch:
    sketch = Sketch(
        f"A cutting {height:g} m deep at {slope:g} degrees, with rock {rock:g} m below its floor. A circle "
        "about O runs from the toe to the foot of a vertical crack behind the crest.",
        height=185,
    )
    mass = sliding_mass(height, slope, x, y, crack)
    crest, foot = (height / tan(radians(slope)), height), (mass.back, height - crack)
    left, right = -0.7 * height, mass.back + 0.7 * height
    surface = [(left, 0), (0, 0), crest, (right, height)]
    sketch.polygon([*surface, (right, -rock), (left, -rock)], "clay", style="none")
    sketch.layer((left, -rock), (right, -rock - 0.3 * height), "rock", "Rock")
    sketch.line(*surface)
    start, end = (degrees(atan2(up - y, along - x)) for along, up in ((0, 0), foot))
    sketch.arc((x, y), hypot(x, y), start, end, style="thick")
    sketch.line(foot, (mass.back, height), style="thick")
    sketch.line((0, 0), (x, y), foot, style="thin")
    sketch.point((x, y), "O", "above right")
    sketch.point((x + mass.arm, 0.25 * height), "G", "left")
    sketch.leader((mass.back, height), "Crack", offset=(12, 14))
    sketch.dimension((0, y), (x, y), f"{x:g} m", "above")
    sketch.dimension((left, 0), (left, y), f"{y:g} m", "left")
    sketch.line((left, y), (x, y), style="dotted")
    sketch.line((0, 0), (0, y), style="dotted")
    sketch.dimension((right, 0), (right, height), f"{height:g} m", "right")
    sketch.dimension((right, -rock), (right, 0), f"{rock:g} m", "right")
    return sketch
