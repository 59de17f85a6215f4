"""One undrained triaxial test on a soft clay, and its strength on other paths, drained and undrained."""

from math import exp, pi

from question_bank import data_sheet
from quizgen import Axis, Plot, Question, Sketch, Slip, between, one_of, template

_STRAINS = (0, 1, 2, 4, 8, 12)  # %, before the last reading
_BACK_PRESSURE = "The effective stress at the start is the cell pressure less the back pressure."

_NOTE = """
    Reduce a triaxial reading to $q$ and $p'$, correcting the area for the sample's shortening. At the
    critical state their ratio is $M$, whatever the path.

    A drained path is the total stress path, and ends where it meets the critical state line. An undrained
    sample keeps its volume, so its effective stress path and its strength do not depend on how the total
    stresses change. The pore pressure makes up the difference between the total and the effective mean
    stress.
"""
_NOTATION = {
    "A0": "the initial area",
    "final_strain": "the final axial strain",
    "diameter": "the initial diameter",
    "final_force": "the final ram force",
    "cell_pressure": "the initial cell pressure",
    "final_pore_pressure": "the final pore pressure",
    "back_pressure": "the back pressure",
}


@template(
    "triaxial-paths",
    title="Stress paths in a soft clay",
    topic="soil behaviour",
    data=[data_sheet.triaxial],
    method="critical-state soil mechanics",
    minutes=35,
    level="intermediate",
    note=_NOTE,
    notation=_NOTATION,
)
def triaxial_paths(q: Question) -> None:
    diameter = q.given("diameter", one_of(50, 70, 100), "mm", symbol="D")
    back = q.given("back_pressure", between(150, 300, step=50), "kPa", symbol="u_0")
    start = q.given("consolidation", between(100, 240, step=10), "kPa", hidden=True)
    cell = q.given("cell_pressure", back + start, "kPa", symbol=r"\sigma_c")
    strain = q.given("final_strain", between(16, 20, step=1), "%", symbol=r"\varepsilon_a")
    ratio = q.given("friction", between(0.85, 1.25, step=0.01), hidden=True)
    end = start * q.given("remaining", between(0.46, 0.8, step=0.01), hidden=True)

    def reading(percent: float) -> tuple[int, int]:
        """The ram force in N and the pore pressure in kPa."""
        share = 1 - exp(-percent / 2.2)
        deviator, effective = share * ratio * end, start - (start - end) * share**3
        area = pi * diameter**2 / 4 / (1 - percent / 100)
        return round(deviator * area / 1000), round(cell + deviator / 3 - effective)

    q.given("final_force", reading(strain)[0], "N", symbol="F")
    q.given("final_pore_pressure", reading(strain)[1], "kPa", symbol="u_f")

    q.text("""
        A tank and an excavation are planned in a soft saturated clay. Under the tank, the vertical stress on
        element T will rise while its horizontal stress stays the same. Behind the wall, the horizontal stress
        on element W will fall while its vertical stress stays the same. Model both by triaxial compression.
        """)
    q.figure(_site, "The two elements")
    q.text("""
        A sample {{ diameter }} in diameter is brought to equilibrium under a cell pressure of
        {{ cell_pressure }} and a back pressure of {{ back_pressure }}, with negligible change in size. It is
        then compressed undrained, at constant cell pressure, to a critical state. The ram force is measured
        inside the cell.
        """)
    forces, pressures = zip(*map(reading, _STRAINS), strict=True)
    q.table(
        ["Axial strain (%)", *_STRAINS, "${{ final_strain }}$"],
        [
            ["Ram force (N)", *forces, "${{ final_force }}$"],
            ["Pore pressure (kPa)", *pressures, "${{ final_pore_pressure }}$"],
        ],
    )

    q.part(r"Find $M$ and $\varphi'_{\mathrm{crit}}$ from the last reading.")
    q.hint(
        "The critical state is defined in effective stresses, so allow for the whole of the pore pressure."
    )
    q.let("A0", "pi*diameter^2/4", "mm^2")
    q.answer(
        "area",
        "A0/(1 - final_strain)",
        "mm^2",
        marks=1,
        ask="Corrected area of the sample, $A$",
        symbol="A",
        working="The volume is constant, so the sample widens as it shortens.",
        slips={
            "The sample widens as it shortens: correct its area.": "A0",
            "The area grows as the sample shortens: divide by the remaining length.": Slip(
                "A0*(1 - final_strain)", share=0.25
            ),
            "This uses the diameter as the radius.": Slip("4*A0/(1 - final_strain)", share=0.5),
        },
        step=True,
    )
    q.hint("An undrained sample keeps its volume, so it widens as it shortens.", item="area")
    undrained = q.answer(
        "deviator", "final_force/area", "kPa", marks=1, ask="Deviator stress $q_f$", symbol="q_f", step=True
    )
    q.hint(
        "The sample bulges at constant volume, so the ram's force acts on a larger area than at the start.",
        item="deviator",
    )
    q.answer(
        "radial_stress",
        "cell_pressure - final_pore_pressure",
        "kPa",
        marks=0.5,
        ask=r"Radial effective stress $\sigma'_r$",
        symbol=r"\sigma'_r",
        slips={
            "Take off the whole pore pressure, not only its rise.": (
                "cell_pressure - final_pore_pressure + back_pressure"
            ),
            "The pore pressure has risen above the back pressure.": "cell_pressure - back_pressure",
        },
        step=True,
    )
    q.answer(
        "mean_stress",
        "radial_stress + deviator/3",
        "kPa",
        marks=1,
        ask="Mean effective stress $p'_f$",
        symbol="p'_f",
        slips={
            "This is the centre of Mohr's circle. The mean stress counts the radial stress twice.": Slip(
                "radial_stress + deviator/2", share=0.25
            ),
            "This is the total stress: take off the pore pressure.": "cell_pressure + deviator/3",
        },
        step=True,
    )
    q.answer("M", "deviator/mean_stress", marks=1.5, ask="Critical stress ratio $M$", bounds=(0, 3))
    q.hint(
        "The critical stress ratio compares the deviator stress with the mean effective stress at the "
        "critical state.",
        item="M",
    )
    q.answer(
        "friction_angle",
        "asin(3*M/(6 + M))",
        "deg",
        marks=1,
        ask=r"Angle of friction $\varphi'_{\mathrm{crit}}$",
        symbol=r"\varphi'_{\mathrm{crit}}",
        also={"From Mohr's circle": "asin(deviator/(deviator + 2*radial_stress))"},
        slips={r"$M$ is a ratio of invariants, not $\tan\varphi'$.": "atan(M)"},
    )
    q.hint(
        "The friction angle follows from the critical stress ratio, by the relation for triaxial "
        "compression.",
        item="friction_angle",
    )

    q.part(r"""
        A drained path starts from $p' = p_0$ and $q = 0$, with a constant slope $n = \Delta q/\Delta p'$.
        Derive an expression for $q$ at its critical state. Hence find that $q$ for element T, loaded slowly
        from the same state as the sample.
        """)
    q.hint("A drained test ends where its straight stress path meets the critical state line.")
    q.expression(
        "drained_formula",
        "n*M*p0/(n - M)",
        {"n": (2, 4), "M": (0.8, 1.4), "p0": (1, 9)},
        marks=2,
        ask="Deviator stress $q$ at the critical state.",
        working="The path $p' = p_0 + q/n$ meets the line $q = M p'$.",
    )
    q.answer(
        "start_stress",
        "cell_pressure - back_pressure",
        "kPa",
        marks=0.5,
        ask="Initial mean effective stress $p_0$",
        symbol="p_0",
        slips={_BACK_PRESSURE: "cell_pressure"},
        step=True,
    )
    q.hint(
        "Before shearing the stress is isotropic, and the back pressure carries part of the cell pressure.",
        item="start_stress",
    )
    q.answer(
        "loading_strength",
        "3*M*start_stress/(3 - M)",
        "kPa",
        marks=1.5,
        ask="Drained $q$ at the critical state for T",
        symbol="q_T",
        working=r"With $\sigma_r$ constant, $\Delta p' = \Delta q/3$, so $n = 3$.",
        slips={
            _BACK_PRESSURE: Slip("3*M*cell_pressure/(3 - M)", share=0.5),
            "The mean stress changes along a drained path.": "M*start_stress",
        },
    )

    q.part("""
        An identical sample models element W. From the same initial state, its radial stress is reduced while
        its total axial stress is held constant. Find its pore pressure at the critical state if it is
        undrained, and its $q$ at the critical state if it is drained. Which case is critical for the wall?
        """)
    q.hint("""
        Undrained, the effective stress path is the same for any total stress path, and the pore pressure
        makes up the difference.""")
    q.answer(
        "slope",
        -1.5,
        marks=1,
        ask=r"Slope $n = \Delta q/\Delta p$ of the total stress path",
        symbol="n",
        working=r"$\Delta q = -\Delta\sigma_r$ and $\Delta p = 2\Delta\sigma_r/3$, so $n = -3/2$.",
        slips={"The radial stress counts twice in the mean stress.": Slip(-3, share=0.25)},
        constant=True,
        step=True,
    )
    q.hint(
        "Find how the deviator stress and the mean stress each change when only the radial stress falls.",
        item="slope",
    )
    q.answer(
        "total_stress",
        "cell_pressure + deviator/slope",
        "kPa",
        marks=1.5,
        ask="Total mean stress $p_W$ at the undrained critical state",
        symbol="p_W",
        working="At the same volume, the effective path is the same, and so are $q_f$ and $p'_f$.",
        slips={"This is the first test's path. Here the mean stress falls.": "cell_pressure + deviator/3"},
        step=True,
    )
    q.answer(
        "pore_pressure",
        "total_stress - mean_stress",
        "kPa",
        marks=1,
        ask="Pore pressure at the undrained critical state, including the back pressure",
        symbol="u_W",
        also={"From the fall in radial stress": "final_pore_pressure - deviator"},
        slips={
            "The effective path is the same as before, but the pore pressure is not.": "final_pore_pressure",
            "This is the change in pore pressure. Add the back pressure.": Slip(
                "total_stress - mean_stress - back_pressure", share=0.75
            ),
        },
    )
    drained = q.answer(
        "unloading_strength",
        "slope*M*start_stress/(slope - M)",
        "kPa",
        marks=1.5,
        ask="Drained $q$ at the critical state for W",
        symbol="q_W",
        slips={
            _BACK_PRESSURE: Slip("slope*M*cell_pressure/(slope - M)", share=0.5),
            "The mean stress changes along a drained path.": "M*start_stress",
        },
    )
    q.hint(
        "Drained, the effective stress path has the slope of the total stress path.",
        item="unloading_strength",
    )
    q.require(abs(drained / undrained - 1) > 0.08, "the weaker case must be clear")
    q.choice(
        "critical_case",
        undrained < drained,
        ("the short term", "the long term"),
        marks=1,
        ask="When is element W weaker?",
        working="It can carry $q$ = {{ deviator:3 }} undrained, and {{ unloading_strength:3 }} drained.",
        judges="unloading_strength",
    )

    q.part("""
        On axes of $q$ against $p'$, sketch the critical state line and the undrained and drained paths of
        both elements. Use the sketch to advise how the tank should be filled.
        """)
    q.hint("The horizontal gap between the drained and the undrained path is the excess pore pressure.")
    q.prose(
        "paths",
        {
            "The critical state line is straight, through the origin, with slope $M$.": 1,
            "One undrained effective path serves both elements; it bends left to the line.": 1,
            "The drained paths are straight, with slopes of 3 for T and −1.5 for W.": 1,
            "The excess pore pressure is the horizontal gap from the undrained path to the drained one.": 1,
            "T is weakest undrained, and gains strength as its excess pore pressure drains away.": 1,
            "So fill slowly or in stages, watching piezometers; drains would shorten the waits.": 1,
        },
        marks=4,
    )
    q.figure(lambda: _paths(start, end, ratio), "Effective stress paths", crib=True)


def _site() -> Sketch:
    sketch = Sketch(
        "Element T lies in clay under a tank. Element W lies behind the wall of an excavation.",
        width=300,
        height=80,
    )
    sketch.polygon([(0, 0), (21, 0), (21, -3.5), (27, -3.5), (27, -5.5), (0, -5.5)], "clay", style="none")
    sketch.ground((0, 0), (21, 0))
    sketch.ground((21, -3.5), (27, -3.5))
    sketch.rect((2, 0), (10, 2), "white")
    sketch.text((6, 1), "Tank")
    sketch.rect((20.8, 0.3), (21.2, -5), "steel")
    sketch.text((24.3, -1.5), "Excavation")
    for x, name in ((6, "T"), (18.5, "W")):
        sketch.rect((x - 0.8, -3.2), (x + 0.8, -1.6), "white")
        sketch.text((x, -2.4), name)
    return sketch


def _paths(start: float, end: float, ratio: float) -> Plot:
    loaded, unloaded = (slope * start / (slope - ratio) for slope in (3, -1.5))
    plot = Plot(
        "From one start, the undrained path curves left to the critical state line. The drained path of T "
        "rises to the right, and that of W to the left.",
        Axis("$p′$ (kPa)", 0),
        Axis("$q$ (kPa)", 0),
        width=230,
        height=140,
        grid=False,
    )
    plot.curve([(0, 0), (1.1 * loaded, 1.1 * ratio * loaded)], style="thin")
    plot.curve(
        [(start - (start - end) * (n / 30) ** 3, ratio * end * n / 30) for n in range(31)], style="dashed"
    )
    plot.arrow((start, 0), (loaded, ratio * loaded))
    plot.arrow((start, 0), (unloaded, ratio * unloaded))
    plot.text((loaded, ratio * loaded), "T, drained", "above left")
    plot.text((unloaded, ratio * unloaded), "W, drained", "above left")
    plot.text((0.04 * start, 1.05 * ratio * loaded), "dashed: undrained", "right")
    return plot
