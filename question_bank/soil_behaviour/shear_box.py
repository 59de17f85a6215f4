"""Friction and dilation of a sand from two shear-box tests, and its peak strength as fill under a load."""

from collections.abc import Sequence
from itertools import accumulate
from math import exp, radians, tan

from question_bank import data_sheet
from quizgen import Axis, Plot, Question, Slip, between, template
from quizgen.geotech import dilatancy

_STEP = 0.05
_TRAVEL = [n * _STEP for n in range(201)]  # mm
_SINE = (
    r"The box gives the stresses on the plane of shearing, so $\tau/\sigma'$ is the tangent, not the sine."
)
_TRIAXIAL = "This uses the factor for triaxial compression. Plane strain has 5."
_COMMON_LOG = r"The index uses the natural logarithm of the stress, not $\log_{10}$."

_NOTE = """
    A shear box gives the stresses on the plane of shearing, so their ratio is the tangent of the mobilised
    friction angle. Dense sand must dilate to shear, and peaks when it dilates fastest. Dense and loose
    samples both end at the critical state, where they shear at constant volume.

    Bolton's correlation links the peak's excess over the critical-state angle to the relative density and the
    stress. High stress crushes grains and suppresses dilation. One test calibrates the correlation for a
    sand, after which it predicts the peak at another density and stress.
"""
_NOTATION = {
    "normal_load": "the normal load",
    "box_side": "the side of the box",
    "peak_stress": "the peak shear stress",
    "crit_stress": "the shear stress at the critical state",
    "rho_w": "the density of water",
    "sample_height": "the height of the sample",
    "dry_mass": "its dry mass",
    "peak_angle": "the peak friction angle in the test",
    "crit_angle": "the critical-state friction angle",
    "fill_density": "the relative density of the fill",
    "fill_stress": "its mean effective stress at failure",
}


@template(
    "shear-box",
    title="Shear-box tests on a sand fill",
    topic="soil behaviour",
    data=[data_sheet.phase_relations, data_sheet.dilatancy],
    method="strength and dilatancy of sand",
    minutes=35,
    level="intermediate",
    note=_NOTE,
    notation=_NOTATION,
)
def shear_box(q: Question) -> None:
    side = q.given("box_side", 60, "mm", symbol="b")
    grains = q.given("grain_strength", between(7.5, 10, step=0.05), hidden=True)
    # Weak grains dilate only if they are dense and lightly loaded, and must be drawn as often as strong ones.
    weak = grains < 8.5
    load = q.given("normal_load", between(280, 360 if weak else 640, step=20), "N", symbol="N")
    height = q.given("sample_height", between(22, 28, step=0.5), "mm", symbol="h")
    gs = q.given("specific_gravity", between(2.63, 2.69, step=0.01), symbol="G_s")
    loosest = q.given("max_void_ratio", between(0.84, 0.98, step=0.01), symbol=r"e_{\max}")
    densest = q.given("min_void_ratio", between(0.46, 0.56, step=0.01), symbol=r"e_{\min}")
    packing = q.given(
        "packing", between(0.8 if weak else 0.66, 0.92 if weak else 0.88, step=0.01), hidden=True
    )
    solid = gs * side**2 * height / 1000  # g, if the box held no voids
    mass = q.given(
        "dry_mass", round(solid / (1 + loosest - packing * (loosest - densest)), 1), "g", symbol="m"
    )
    critical = q.given("friction", between(30, 36, step=0.1), "deg", hidden=True)
    at_peak = q.given("travel_to_peak", between(1.8, 2.6, step=0.1), "mm", hidden=True)

    stress = 1000 * load / side**2
    density = (loosest + 1 - solid / mass) / (loosest - densest)
    index = dilatancy.relative_dilatancy(density, stress, grains)
    q.require(1.6 < index < 3.2, "the dense sample must dilate plainly, and as a real sand does")
    dilation = dilatancy.dilation_angle(min(index, 4))

    q.text("""
        A long bridge abutment is to stand on compacted sand from a local pit. Two dry samples, one dense and
        one loose, are tested in a shear box {{ box_side }} square under a normal load of {{ normal_load }}.
        Ignore the change in the area of contact.
        """)
    q.figure(lambda: _shear_plot(stress, critical, dilation, at_peak), "Shear stress in the two tests")
    q.figure(lambda: _rise_plot(dilation, at_peak), "Rise of the lid in the two tests")

    q.part("Find the peak and critical-state angles of friction, and the maximum angle of dilation.")
    q.hint("""
        The ratio of shear stress to normal stress on the plane of shearing gives the mobilised friction
        angle.""")
    q.answer(
        "normal_stress",
        "normal_load/box_side^2",
        "kPa",
        marks=0.5,
        ask=r"Normal stress $\sigma'$",
        symbol=r"\sigma'",
        step=True,
    )
    q.hint("The normal load acts over the plan area of the box.", item="normal_stress")
    for state, words, angle, where in (
        ("peak", "Peak", dilatancy.friction_angle(critical, dilation), "The dense sample peaks at"),
        ("crit", "Critical-state", critical, "Both curves level out at"),
    ):
        q.answer(
            f"{state}_stress",
            stress * tan(radians(angle)),
            "kPa",
            marks=0.5,
            ask=f"{words} shear stress",
            symbol=rf"\tau_{{\mathrm{{{state}}}}}",
            working=f"{where} {{{{ {state}_stress:3 }}}}.",
            chart=True,
            tolerance="3%",
            step=True,
        )
        q.answer(
            f"{state}_angle",
            f"atan({state}_stress/normal_stress)",
            "deg",
            marks=1,
            ask=f"{words} angle of friction",
            symbol=rf"\varphi'_{{\mathrm{{{state}}}}}",
            slips={_SINE: Slip(f"asin({state}_stress/normal_stress)", share=0.25)},
            bounds=(0, 90),
        )
    q.answer(
        "slope",
        tan(radians(dilation)),
        marks=1,
        ask="Maximum slope $dy/dx$ for the dense sample",
        symbol="dy/dx",
        working="The tangent at the peak, $x$ = {{ travel_to_peak }}, has a slope of about {{ slope:2 }}.",
        chart=True,
        tolerance="10%",
        step=True,
    )
    q.hint(
        "Dilation is the rate at which the lid rises with shear displacement, and is fastest at the peak.",
        item="slope",
    )
    q.answer("dilation_angle", "atan(slope)", "deg", marks=1, ask="Maximum angle of dilation", symbol=r"\psi")
    q.hint(
        "The angle of dilation is the inclination of the path that the lid follows.",
        item="dilation_angle",
    )
    q.figure(lambda: _tangent(dilation, at_peak), "The steepest tangent to the dense curve", crib=True)

    q.part("Explain why the two samples behave differently at first, yet reach the same final shear stress.")
    q.hint("Consider how the grains must move past one another in a dense packing and in a loose one.")
    q.prose(
        "interlocking",
        {
            "Dense grains interlock and must ride over one another; lifting the load takes extra work.": 1,
            "So the peak comes where dilation is fastest, and strength falls as dilation dies away.": 1,
            "The loose sample contracts as grains fall into voids, and hardens with no peak.": 1,
            "Both shear zones reach the same critical void ratio, and shear on at constant volume.": 1,
        },
        marks=3,
    )

    q.part(r"""
        The dense sample had a mass of {{ dry_mass }} and was {{ sample_height }} high before shearing. The
        sand has $G_s$ = {{ specific_gravity }}, $e_{\max}$ = {{ max_void_ratio }} and
        $e_{\min}$ = {{ min_void_ratio }}. Find the sample's relative density.
        """)
    q.hint("Find the volume of the grains from their mass, and compare the void ratio with its two limits.")
    q.let("rho_w", 1000, "kg/m^3")
    volume = "specific_gravity*rho_w*box_side^2*sample_height/dry_mass"
    q.answer(
        "void_ratio",
        f"{volume} - 1",
        marks=1.5,
        ask="Void ratio $e$",
        symbol="e",
        slips={
            "This is the specific volume, $1 + e$.": Slip(volume, share=0.5),
            "This is the porosity: the voids over the whole volume.": Slip(f"1 - 1/({volume})", share=1 / 3),
        },
        step=True,
    )
    q.answer(
        "relative_density",
        "(max_void_ratio - void_ratio)/(max_void_ratio - min_void_ratio)",
        marks=1,
        ask="Relative density $I_D$, as a fraction",
        symbol="I_D",
        slips={
            "Relative density is zero at the loosest state, not at the densest.": Slip(
                "(void_ratio - min_void_ratio)/(max_void_ratio - min_void_ratio)", share=0.25
            )
        },
        bounds=(0, 1.2),
    )

    q.given("fill_density", between(0.75 if weak else 0.6, 0.85, step=0.05), symbol="I_{D,f}")
    stresses = between(150, 250, step=10) if weak else between(250, 600, step=25)
    q.given("fill_stress", stresses, "kPa", symbol="p'_f")
    assumed = q.given("assumed_angle", between(37, 43, step=1), "deg")
    q.part(r"""
        The fill will have a relative density of {{ fill_density }}, and the mean effective stress $p'$
        beneath the abutment at failure would be about {{ fill_stress }}. The designer has assumed a peak
        angle of {{ assumed_angle }}. The grains may be weaker than quartz, so use the test on the dense
        sample to calibrate Bolton's correlation, and check the assumption. Assume plane strain in both the
        test and the fill. In the test, take $p'$ as the normal stress.
        """)
    q.hint(
        "The strength of the grains is a property of the sand, so it carries over from the test to the fill."
    )
    q.answer(
        "test_index",
        "(peak_angle - crit_angle)/5°",
        marks=1,
        ask="Relative dilatancy index $I_R$ in the test",
        symbol="I_R",
        also={"From the angle of dilation": "0.8*dilation_angle/5°"},
        slips={_TRIAXIAL: Slip("(peak_angle - crit_angle)/3°", share=0.5)},
        step=True,
    )
    q.hint(
        "The peak angle exceeds the critical-state angle in proportion to the dilatancy index.",
        item="test_index",
    )
    q.answer(
        "crushing",
        "(test_index + 1)/relative_density + ln(normal_stress[kPa])",
        marks=1.5,
        ask="Constant $Q$ for this sand",
        symbol="Q",
        slips={_COMMON_LOG: Slip("(test_index + 1)/relative_density + log10(normal_stress[kPa])", share=0.5)},
        step=True,
    )
    fill_index = q.answer(
        "fill_index",
        "fill_density*(crushing - ln(fill_stress[kPa])) - 1",
        marks=1.5,
        ask="Relative dilatancy index of the fill at failure, $I_{R,f}$",
        symbol="I_{R,f}",
        slips={
            _COMMON_LOG: Slip("fill_density*(crushing - log10(fill_stress[kPa])) - 1", share=0.5),
            "This uses the stress in the test. The fill's higher stress suppresses dilation.": (
                "fill_density*(crushing - ln(normal_stress[kPa])) - 1"
            ),
            "This takes $Q$ = 10, as for quartz. Use the value from the test.": Slip(
                "fill_density*(10 - ln(fill_stress[kPa])) - 1", share=1 / 3
            ),
        },
        either_sign=True,
        step=True,
    )
    angle = q.answer(
        "fill_angle",
        "crit_angle + 5°*fill_index",
        "deg",
        marks=1,
        ask="Peak angle of friction of the fill",
        symbol=r"\varphi'_f",
        slips={_TRIAXIAL: Slip("crit_angle + 3°*fill_index", share=0.5)},
    )
    q.require(
        fill_index > 0.6 and abs(angle - assumed) > 1.5, "the fill must dilate, and the verdict be clear"
    )
    q.choice(
        "angle_reached",
        angle >= assumed,
        marks=1,
        ask="Is the peak angle of the fill at least that assumed?",
        working="It reaches {{ fill_angle:3 }}, and {{ assumed_angle }} was assumed.",
        judges="fill_angle",
    )

    q.part("Which friction angle would you use to check the abutment against collapse, and why?")
    q.hint("Ask which strength is still available after large or uneven strains.")
    q.prose(
        "design_angle",
        {
            "The critical-state angle, which the sand keeps at any density and after any strain; or a peak "
            "angle only if it is well factored, and the compaction is checked.": 1,
            "Failure is progressive: parts of a slip surface pass their peak before others reach it.": 1,
            "The peak is uncertain: it depends on density and stress, which vary through the fill; or the "
            "box forces the plane of failure, and strains unevenly.": 1,
        },
        marks=3,
    )
    q.hint(
        "The peak is the highest point on the curve of shear stress for the dense sample.",
        item="peak_stress",
    )
    q.hint(
        "The critical state is where the sand goes on shearing at constant stress and volume.",
        item="crit_stress",
    )


def _dilating(dilation: float, at_peak: float) -> list[float]:
    """The dense sample's angle of dilation along its travel: below zero at first, greatest at the peak."""
    return [
        dilation * (1 - 1.5 * (1 - x / at_peak) ** 3 if x < at_peak else exp(-(((x - at_peak) / 2.6) ** 2.5)))
        for x in _TRAVEL
    ]


def _readings(values: Sequence[float], nearest: float) -> str:
    return ", ".join(f"{nearest * round(value / nearest):g}" for value in values[10::10])


def _shear_plot(stress: float, critical: float, dilation: float, at_peak: float) -> Plot:
    dense = [
        stress * tan(radians(dilatancy.friction_angle(critical, angle))) * (1 - max(1 - x / at_peak, 0) ** 3)
        for x, angle in zip(_TRAVEL, _dilating(dilation, at_peak), strict=True)
    ]
    loose = [stress * tan(radians(critical)) * (1 - exp(-x / 1.4)) for x in _TRAVEL]
    plot = Plot(
        f"Shear stress in kPa at every 0.5 mm of displacement. Dense: {_readings(dense, 2)}. "
        f"Loose: {_readings(loose, 2)}.",
        Axis("Shear displacement, $x$ (mm)", 0, 10, step=1, minor=0.2),
        Axis(
            "Shear stress, $τ$ (kPa)", 0, 20 * (max(dense) // 20 + 1), step=20, minor=4 if stress > 125 else 2
        ),
        width=340,
        height=140,
    )
    plot.curve(zip(_TRAVEL, dense, strict=True))
    plot.curve(zip(_TRAVEL, loose, strict=True), style="dashed")
    plot.text((at_peak + 2.6, dense[round((at_peak + 2.6) / _STEP)]), "dense", "above right", offset=(3, 3))
    plot.text((2, loose[40]), "loose", "below right", offset=(3, -3))
    return plot


def _rises(dilation: float, at_peak: float) -> list[float]:
    steps = (_STEP * tan(radians(angle)) for angle in _dilating(dilation, at_peak)[1:])
    return list(accumulate(steps, initial=0.0))


def _rise_plot(dilation: float, at_peak: float) -> Plot:
    dense = _rises(dilation, at_peak)
    loose = [-0.25 * (1 - exp(-x / 1.8)) for x in _TRAVEL]
    plot = Plot(
        f"Rise of the lid in mm at every 0.5 mm of displacement. Dense: {_readings(dense, 0.01)}. "
        f"Loose: {_readings(loose, 0.01)}.",
        Axis("Shear displacement, $x$ (mm)", 0, 10, step=1, minor=0.2),
        Axis("Rise, $y$ (mm)", -0.4, 0.2 * (dense[-1] // 0.2 + 1), step=0.2, minor=0.05),
        width=340,
        height=110,
    )
    plot.curve(zip(_TRAVEL, dense, strict=True))
    plot.curve(zip(_TRAVEL, loose, strict=True), style="dashed")
    plot.text((8.5, dense[-1]), "dense", "below", offset=(0, -3))
    plot.text((8.5, loose[-1]), "loose", "above", offset=(0, 3))
    return plot


def _tangent(dilation: float, at_peak: float) -> Plot:
    plot, slope = _rise_plot(dilation, at_peak), tan(radians(dilation))
    plot.alt = f"The dense sample's rise, with a tangent of slope {slope:.2f} at {at_peak:g} mm."
    rise = _rises(dilation, at_peak)[round(at_peak / _STEP)]
    plot.curve([(x, rise + slope * (x - at_peak)) for x in (0, at_peak + 3)], style="accent")
    plot.markers([(at_peak, rise)], "ring")
    return plot
