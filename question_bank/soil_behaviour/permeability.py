"""Permeability of a banded aquifer from the laboratory and from a pumping test, and pumps to dewater it."""

from math import exp, pi

from question_bank import data_sheet
from quizgen import Axis, Plot, Question, Sketch, Slip, between, one_of, template
from quizgen.geotech import wells

_COMMON_LOG = r"The formula needs the natural logarithm, not $\log_{10}$."
_MINUTES = "The time is in minutes: convert it to seconds."
_WRONG_MEAN = (
    "Along the layers their flows add; across them, their losses of head add. This is the other mean."
)

_NOTE = """
    Every test here is Darcy's law with a different geometry. A constant-head test gives the gradient and the
    flow directly. In a falling-head test both decay together, which leads to a logarithm. Around a well the
    same flow crosses every cylinder, so the drawdown is linear in the logarithm of the radius.

    For flow along layers, the gradient is common and the flows add. For flow across them, the flow is common
    and the head losses add. A pumping test samples the ground as it lies, and is the better guide to design.
"""
_NOTATION = {
    "sample_diameter": "the diameter of the sample",
    "head_loss": "the head lost between the manometers",
    "tapping_distance": "the distance between them",
    "volume": "the volume collected",
    "collection_time": "the time taken",
    "sand_thickness": "the total thickness of sand",
    "silt_thickness": "the total thickness of silt",
    "standpipe_diameter": "the bore of the standpipe",
    "silt_diameter": "the diameter of the core",
    "near_radius": "the radius to the nearer standpipe",
    "far_radius": "the radius to the farther standpipe",
    "dig_drawdown": "the drawdown at the ring of wells",
    "dig_radius": "the radius of the ring",
}


@template(
    "permeability",
    title="Dewatering a banded aquifer",
    topic="soil behaviour",
    data=[data_sheet.permeability],
    method="groundwater flow",
    minutes=35,
    level="intermediate",
    note=_NOTE,
    notation=_NOTATION,
)
def permeability(q: Question) -> None:
    cover = q.given("clay_thickness", between(13, 17, step=0.5), "m")
    sand = q.given("sand_thickness", between(5, 9, step=0.5), "m", symbol="H_1")
    silt = q.given("silt_thickness", between(1, 2.5, step=0.5), "m", symbol="H_2")
    q.text("""
        A pumping station is to be built in a circular excavation in {{ clay_thickness }} of clay. Under the
        clay, on impermeable rock, is an aquifer of sand with horizontal bands of silt. The total thickness of
        sand is {{ sand_thickness }}, and that of silt is {{ silt_thickness }}. The piezometric level in the
        aquifer is at the ground surface, and must be lowered to prevent uplift of the floor of the
        excavation.
        """)

    diameter = q.given("sample_diameter", one_of(75, 100), "mm", symbol="D")
    q.given("sample_length", one_of(250, 300), "mm")
    gauge = q.given("tapping_distance", one_of(100, 120, 150), "mm", symbol="l")
    loss = q.given("head_loss", between(52, 96, step=2), "mm", symbol=r"\Delta h")
    volume = q.given("volume", between(110, 390, step=5), "mL", symbol="V")
    time = q.given("collection_time", one_of(3, 4, 5), "min", symbol="t")
    q.part("""
        In a constant-head test, a recompacted sample of the sand is {{ sample_diameter }} in diameter and
        {{ sample_length }} long. Manometers {{ tapping_distance }} apart along it differ by {{ head_loss }},
        and {{ volume }} of water flows through in {{ collection_time }}. Estimate the aquifer's horizontal
        permeability, taking the flow in the silt as negligible.
        """)
    q.hint("""
        Darcy's law links the flow through the sample to its area and to the gradient between the
        manometers.""")
    q.answer(
        "area",
        "pi*sample_diameter^2/4",
        "mm^2",
        marks=0.5,
        ask="Area $A$ of the sample",
        symbol="A",
        slips={"This uses the diameter as the radius.": "pi*sample_diameter^2"},
        constant=True,
        step=True,
    )
    q.hint("The flow passes through the whole circular cross-section of the sample.", item="area")
    q.answer(
        "gradient",
        "head_loss/tapping_distance",
        marks=0.5,
        ask="Hydraulic gradient $i$",
        symbol="i",
        slips={
            "The head is lost between the manometers, not over the whole sample.": "head_loss/sample_length"
        },
        step=True,
    )
    q.hint(
        "The gradient is the head lost between the manometers, over the distance between them.",
        item="gradient",
    )
    q.answer(
        "sand_permeability",
        "volume/(collection_time*area*gradient)",
        "m/s",
        marks=1.5,
        ask="Permeability $k_1$ of the sand",
        symbol="k_1",
        slips={_MINUTES: Slip("60*volume/(collection_time*area*gradient)", share=0.5)},
        step=True,
    )
    q.let("H", "sand_thickness + silt_thickness", "m")
    q.answer(
        "horizontal",
        "sand_permeability*sand_thickness/H",
        "m/s",
        marks=1,
        ask="Horizontal permeability $k_h$ of the aquifer",
        symbol="k_h",
        working="Every layer has the same gradient, so their flows add.",
        slips={"This is the sand's own value. Average its flow over the whole aquifer.": "sand_permeability"},
    )
    q.hint("For flow along the layers, each has the same gradient and their flows add.", item="horizontal")

    q.given("standpipe_diameter", one_of(4, 5, 6), "mm", symbol="d")
    q.given("silt_diameter", one_of(70, 90), "mm", symbol="D_2")
    q.given("silt_length", between(80, 130, step=10), "mm", symbol="L")
    q.given("first_head", between(1200, 1600, step=50), "mm", symbol="h_0")
    q.given("last_head", between(450, 850, step=10), "mm", symbol="h_1")
    q.given("fall_time", between(8, 40, step=1), "min", symbol="t")
    q.part("""
        In a falling-head test, a standpipe of area $a$ feeds a sample of area $A$ and length $L$. The head
        across the sample falls from $h_0$ to $h_1$ in a time $t$. Derive an expression for $k$.

        An intact vertical core of the silt, {{ silt_diameter }} in diameter and {{ silt_length }} long, is
        fed by a standpipe of {{ standpipe_diameter }} bore. The head falls from {{ first_head }} to
        {{ last_head }} in {{ fall_time }}. Estimate the aquifer's vertical permeability.
        """)
    q.hint("The water that leaves the standpipe is the water that flows through the sample.")
    q.expression(
        "falling_head",
        "a*L/(A*t)*ln(h0/h1)",
        {"a": (1, 3), "A": (4, 9), "L": (1, 9), "t": (1, 9), "h0": (5, 9), "h1": (1, 4)},
        marks=2,
        ask="Permeability $k$.",
        working=r"""What leaves the standpipe passes through the sample, so $-a \, dh/dt = k A h / L$.
            Separate the variables, and integrate from $h_0$ to $h_1$.""",
    )
    q.answer(
        "area_ratio",
        "(standpipe_diameter/silt_diameter)^2",
        marks=0.5,
        ask="Ratio of areas $a/A$",
        symbol="(a/A)",
        slips={"Areas go as the square of the diameter.": "standpipe_diameter/silt_diameter"},
        step=True,
    )
    q.hint("Areas of circles are in the ratio of the squares of their diameters.", item="area_ratio")
    q.answer(
        "silt_permeability",
        "area_ratio*silt_length/fall_time*ln(first_head/last_head)",
        "m/s",
        marks=1.5,
        ask="Permeability $k_2$ of the silt",
        symbol="k_2",
        slips={
            _COMMON_LOG: Slip("area_ratio*silt_length/fall_time*log10(first_head/last_head)", share=0.5),
            _MINUTES: Slip("60*area_ratio*silt_length/fall_time*ln(first_head/last_head)", share=2 / 3),
        },
        step=True,
    )
    q.answer(
        "vertical",
        "H/(sand_thickness/sand_permeability + silt_thickness/silt_permeability)",
        "m/s",
        marks=2,
        ask="Vertical permeability $k_v$ of the aquifer",
        symbol="k_v",
        working="The same flow crosses every layer, so their losses of head add.",
        slips={
            _WRONG_MEAN: "(sand_thickness*sand_permeability + silt_thickness*silt_permeability)/H",
            "This is the silt's own value, but the silt is only part of the path.": "silt_permeability",
        },
    )
    q.hint(
        "For flow across the layers, each carries the same flow and their head losses add.",
        item="vertical",
    )

    flow = q.given("test_flow", between(3, 12, step=0.2), "L/s", symbol="Q")
    near = q.given("near_radius", between(8, 15, step=1), "m", symbol="r_1")
    far = q.given("far_radius", between(40, 70, step=5), "m", symbol="r_2")
    reach = q.given("reach", between(200, 450, step=10), "m", hidden=True)
    gain = q.given("field_over_laboratory", between(1.4, 2.6, step=0.1), hidden=True)
    measured = volume * gauge / (60 * time * pi * diameter**2 / 4 * loss)  # m/s, as mL/mm² is m
    first, second, in_well = (
        round(wells.drawdown(flow / 1000, gain * measured * sand, radius, reach), 2)
        for radius in (near, far, 0.15)
    )
    q.given("near_drawdown", first, "m", symbol="s_1")
    q.given("far_drawdown", second, "m", symbol="s_2")
    q.require(second > 0.6 and in_well < cover - 1, "the test must be measurable, and the aquifer confined")
    q.part("""
        A well that fully penetrates the aquifer is pumped at {{ test_flow }} until the levels are steady. The
        drawdown is then {{ near_drawdown }} at {{ near_radius }} from the well, and {{ far_drawdown }} at
        {{ far_radius }}. Find the permeability that this test measures.
        """)
    q.hint("In steady radial flow, the same discharge crosses every cylinder round the well.")
    q.figure(
        lambda: _section(cover, sand + silt, near, far, first, second), "The pumping test (not to scale)"
    )
    thiem = "test_flow*{}(far_radius/near_radius)/({}pi*(near_drawdown - far_drawdown))"
    q.answer(
        "transmissivity",
        thiem.format("ln", "2*"),
        "m^2/s",
        marks=1.5,
        ask="Transmissivity $T$",
        symbol="T",
        slips={_COMMON_LOG: Slip(thiem.format("log10", "2*"), share=0.5)},
        step=True,
    )
    q.answer(
        "field_permeability",
        "transmissivity/H",
        "m/s",
        marks=0.5,
        ask="Permeability $k$ of the whole aquifer",
        symbol="k",
        slips={"The whole aquifer includes the silt.": "transmissivity/sand_thickness"},
    )
    q.hint(
        "Transmissivity is the permeability summed over the thickness of the aquifer.",
        item="field_permeability",
    )

    q.given("dig_radius", between(12, 25, step=1), "m", symbol="r_e")
    q.given("dig_drawdown", between(4, 8, step=0.5), "m", symbol="s_e")
    pumps = q.given("pump_capacity", between(16, 60, step=2), "L/s")
    q.part("""
        A ring of wells round the excavation will act as one well of radius {{ dig_radius }}, at which the
        drawdown must be {{ dig_drawdown }}. Assume the same radius of influence as in the test. Using the
        more reliable data, find the steady flow. Is a total pump capacity of {{ pump_capacity }} sufficient?
        """)
    q.hint(
        "The drawdown is linear in the logarithm of the radius, for the ring of wells as for the test well."
    )
    q.answer(
        "influence",
        "far_radius*exp(far_drawdown/(near_drawdown - far_drawdown)*ln(far_radius/near_radius))",
        "m",
        marks=2,
        ask="Radius of influence $R$, at which the drawdown is zero",
        symbol="R",
        working=r"The drawdown is linear in $\ln r$: extend the line through the two readings to $s = 0$.",
        also={
            "From the transmissivity": "far_radius*exp(2*pi*transmissivity*far_drawdown/test_flow)",
            "From the nearer standpipe": "near_radius*exp(2*pi*transmissivity*near_drawdown/test_flow)",
        },
        slips={
            "The drawdown is linear in the logarithm of the radius, not in the radius.": "far_radius + "
            "far_drawdown*(far_radius - near_radius)/(near_drawdown - far_drawdown)"
        },
        step=True,
    )
    inflow = q.answer(
        "inflow",
        "2*pi*transmissivity*dig_drawdown/ln(influence/dig_radius)",
        "L/s",
        marks=2.5,
        ask="Flow to be pumped",
        symbol="Q_e",
        working="The pumping test samples the aquifer as it lies, so it is the better guide.",
        also={
            "From the field permeability": "2*pi*field_permeability*H*dig_drawdown/ln(influence/dig_radius)"
        },
        slips={
            "The laboratory's permeability gives too small a flow. Use the pumping test.": Slip(
                "2*pi*horizontal*H*dig_drawdown/ln(influence/dig_radius)", share=0.4
            ),
            _COMMON_LOG: Slip("2*pi*transmissivity*dig_drawdown/log10(influence/dig_radius)", share=0.6),
        },
    )
    q.require(not pumps / 1.4 < inflow < 1.1 * pumps, "the pumps must plainly fail, or leave a margin")
    q.choice(
        "pumps_enough",
        inflow <= pumps,
        marks=1,
        ask="Is the pump capacity sufficient?",
        working="The flow is {{ inflow:3 }}, and the pump capacity is {{ pump_capacity }}.",
        judges="inflow",
    )
    q.figure(lambda: _drawdowns(near, far, first, second), "Finding the radius of influence", crib=True)

    q.part(
        "Explain why the laboratory and field permeabilities differ. What else should the design allow for?"
    )
    q.hint("Compare the volume and the fabric of the soil that each test samples.")
    q.prose(
        "discussion",
        {
            "The pumping test measures horizontal flow through a large volume, including coarse seams that a "
            "small sample misses.": 1,
            "Recompaction changes the sand's density and mixes its layers; trapped air lowers $k$ too.": 1,
            "Spare pumps and standby power: the pressure returns quickly in a confined aquifer.": 1,
            "More flow at first, or if a river lies near; piezometers to confirm the drawdown.": 1,
            "The drawdown raises effective stresses over a wide area, so nearby buildings settle.": 1,
            "Wells must be screened through every sand layer, since the silt stops vertical flow.": 1,
        },
        marks=3,
    )


def _section(cover: float, aquifer: float, near: float, far: float, first: float, second: float) -> Sketch:
    sketch = Sketch(
        f"A well passes through {cover:g} m of clay and {aquifer:g} m of sand with bands of silt. Standpipes "
        f"at {near:g} m and {far:g} m show drawdowns of {first:g} m and {second:g} m.",
        width=330,
        height=105,
        stretch=True,
    )
    sketch.layer((-4, 0), (20, -6), "clay")
    sketch.layer((-4, -6), (20, -9.5), "sand")
    for top in (-6.7, -8.5):
        sketch.rect((-4, top), (20, top - 0.3), "clay", style="thin")
    sketch.layer((-4, -9.5), (20, -10.4), "rock")
    sketch.ground((-4, 0), (20, 0))
    sketch.text((20, -4), "Clay", "left", offset=(-4, 0))
    sketch.text((20, -7.75), "Sand and silt", "left", offset=(-4, 0))

    def level(x: float) -> float:
        return -4.6 * exp(-((x / 6) ** 0.7))

    for side, end in ((1, 20), (-1, 4)):
        sketch.line(
            *((side * x, level(x)) for x in (0.3 + (end - 0.3) * n / 30 for n in range(31))), style="dashed"
        )
    for x, half, foot, label in ((0, 0.3, -9.5, ""), (4, 0.15, -7.8, near), (12, 0.15, -7.8, far)):
        sketch.rect((x - half, foot), (x + half, 0.4), "white")
        sketch.rect((x - half, foot), (x + half, level(max(x, 0.3))), "water")
        if label:
            sketch.text((x, 0.4), f"$r$ = {label:g} m", "above")
    sketch.force((0, 0.4), "up", "$Q$", length=14, pull=True)
    sketch.dimension((20, 0), (20, -6), f"{cover:g} m", "right")
    sketch.dimension((20, -6), (20, -9.5), f"{aquifer:g} m", "right")
    return sketch


def _drawdowns(near: float, far: float, first: float, second: float) -> Plot:
    reach = far * (far / near) ** (second / (first - second))
    plot = Plot(
        f"Against the logarithm of radius, the line through the two drawdowns reaches zero at {reach:.0f} m.",
        Axis("Radius, $r$ (m)", 5, 1000, log=True),
        Axis("Drawdown, $s$ (m)", 0, inverted=True),
        width=220,
        height=100,
    )
    plot.curve([(near, first), (reach, 0)], style="accent")
    plot.markers([(near, first), (far, second)])
    plot.point((reach, 0), "$R$", "below right")
    return plot
