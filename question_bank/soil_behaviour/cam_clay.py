"""Modified Cam clay: yield, strength and volume change of a lightly and a heavily overconsolidated sample."""

from math import ceil, floor, log, sqrt

from question_bank import data_sheet
from quizgen import Axis, Plot, Question, Slip, between, one_of, template
from quizgen.geotech import cam_clay as model

_VOLUME_BAND = "0.4%"  # three figures pass, but the wrong line does not
_DEMANDS = (0.55, 0.6, 0.65, 0.7, 1.15, 1.3, 1.45, 1.6)  # as shares of the drained critical-state strength
_HALF = "This is the deviator stress. The undrained shear strength is half of it."
_SWELLING = r"The clay swells along a line of slope $\kappa$, not back up the normal compression line."
_PATH = "The mean stress rises along the drained path, by a third of the deviator stress."
_VOIDS = "The strain is the change in specific volume over $v$, not over the void ratio."
_LINES = r"Isotropic compression follows the line through $N$, and critical states that through $\Gamma$."

_NOTE = r"""
    Follow each sample in two diagrams: $q$ against $p'$, and $v$ against $\ln p'$. Inside the yield surface
    the clay is elastic and stays on its swelling line. Every test ends on the critical state line.

    An undrained test keeps its specific volume, which therefore fixes the final $p'$. A drained test follows
    its total stress path, which fixes the final $p'$ and so the final volume. Lightly overconsolidated clay
    contracts and hardens after yield. Heavily overconsolidated clay dilates and softens, and the model
    overpredicts its peak strength.
"""
_NOTATION = {
    "stress_a": "the initial mean effective stress in state A",
    "stress_b": "the initial mean effective stress in state B",
    "final_volume_a": "the specific volume at the drained critical state",
    "final_volume_b": "the specific volume at the drained critical state",
}


@template(
    "cam-clay",
    title="Two histories of one clay",
    topic="soil behaviour",
    data=[data_sheet.triaxial, data_sheet.cam_clay],
    method="critical-state soil mechanics",
    minutes=35,
    level="advanced",
    note=_NOTE,
    notation=_NOTATION,
)
def cam_clay(q: Question) -> None:
    ratio = q.given("M", between(0.85, 1.1, step=0.01))
    lam = q.given("compression_slope", between(0.14, 0.22, step=0.005), symbol=r"\lambda")
    kappa = q.given("swelling_slope", between(0.03, 0.055, step=0.005), symbol=r"\kappa")
    gamma = q.given("Gamma", between(2.6, 3.2, step=0.01))
    greatest = q.given("preconsolidation", between(300, 600, step=20), "kPa", symbol="p'_c")
    light = q.given("stress_a", one_of(_shares(greatest, 0.6, 0.78, 10)), "kPa", symbol="p'_A")
    heavy = q.given("stress_b", one_of(_shares(greatest, 0.11, 0.17, 5)), "kPa", symbol="p'_B")
    q.require(ratio * sqrt(greatest / heavy - 1) < 2.8, "B must yield before it cracks in tension")
    q.require(kappa * log(greatest / light) > 0.013, "the volume before swelling must not pass for A's")
    q.require(1.6 < gamma - lam * log(greatest) < 2.1, "the clay must have a likely specific volume")

    q.text(r"""
        A road crosses a valley that was eroded into a bed of clay. Deep beneath the road embankment the clay
        is lightly overconsolidated; near the face of a road cutting it is heavily overconsolidated. To model
        these two conditions, four samples are compressed isotropically to a mean effective stress of
        {{ preconsolidation }} (state C). Samples A1 and A2 are then allowed to swell to {{ stress_a }} (state
        A), and samples B1 and B2 to {{ stress_b }} (state B). Each is sheared in triaxial compression at
        constant cell pressure. Use modified Cam clay, with $M$ = {{ M }},
        $\lambda$ = {{ compression_slope }}, $\kappa$ = {{ swelling_slope }} and $\Gamma$ = {{ Gamma }}.
        """)
    q.figure(lambda: _history(greatest, light, heavy, lam, kappa), "The history of the samples")

    q.part(
        "Sample A1 is sheared undrained. Find its deviator stress at first yield, and its undrained strength."
    )
    q.hint("""
        An undrained sample keeps its specific volume, and that fixes where it meets the critical state
        line.""")
    q.answer(
        "yield_a",
        "M*sqrt(stress_a*(preconsolidation - stress_a))",
        "kPa",
        marks=1.5,
        ask="Deviator stress at yield",
        symbol="q_y",
        working="While the clay is elastic, constant volume means constant $p'$.",
        slips={
            "This is the yield surface of the original Cam clay.": Slip(
                "M*stress_a*ln(preconsolidation/stress_a)", share=0.5
            ),
            "The clay yields before it reaches the critical stress ratio.": "M*stress_a",
        },
    )
    q.hint("While the clay is elastic, constant volume means constant mean effective stress.", item="yield_a")
    q.let("N", "Gamma + (compression_slope - swelling_slope)*ln(2)")
    q.answer(
        "volume_c",
        "N - compression_slope*ln(preconsolidation[kPa])",
        marks=1,
        ask="Specific volume $v_c$ at the end of isotropic compression",
        symbol="v_c",
        slips={_LINES: "Gamma - compression_slope*ln(preconsolidation[kPa])"},
        tolerance=_VOLUME_BAND,
        bounds=(1, None),
        step=True,
    )
    q.hint("Isotropic compression follows the normal compression line.", item="volume_c")
    _start_volume(q, "A")
    q.answer(
        "undrained_stress_a",
        "1[kPa]*exp((Gamma - volume_a)/compression_slope)",
        "kPa",
        marks=1,
        ask="Mean effective stress at the critical state, $p'_u$",
        symbol="p'_u",
        working="The volume is constant, and fixes the place on the critical state line.",
        slips={_LINES: Slip("1[kPa]*exp((N - volume_a)/compression_slope)", share=0.25)},
        step=True,
    )
    q.answer(
        "strength_a",
        "M*undrained_stress_a/2",
        "kPa",
        marks=1,
        ask="Undrained shear strength $s_u$ of A1",
        symbol="s_u",
        slips={_HALF: Slip("M*undrained_stress_a", share=0.5)},
        tolerance="6%",
    )
    q.hint(
        "The undrained strength is the radius of the Mohr circle at the critical state.",
        item="strength_a",
    )
    q.hint("Unloading follows a swelling line from the end of compression.", item="volume_a")

    q.part("Sample A2 is sheared drained to its critical state. Find its volumetric strain.")
    q.hint("A drained sample follows its total stress path until that meets the critical state line.")
    q.answer(
        "drained_stress_a",
        "3*stress_a/(3 - M)",
        "kPa",
        marks=1,
        ask="Mean effective stress at the critical state, $p'_d$",
        symbol="p'_d",
        working="The path $q = 3(p' - p'_A)$ meets $q = M p'$.",
        slips={_PATH: "stress_a"},
        step=True,
    )
    _strain(q, "A", "drained_stress_a[kPa]")

    q.part("Sample B1 is sheared undrained. Find its undrained strength at the critical state.")
    q.hint(
        "The specific volume after swelling decides the undrained strength, whatever path the sample takes."
    )
    _start_volume(q, "B")
    q.answer(
        "strength_b",
        "M/2*1[kPa]*exp((Gamma - volume_b)/compression_slope)",
        "kPa",
        marks=1.5,
        ask="Undrained shear strength $s_u$ of B1",
        symbol="s_u",
        slips={
            _HALF: Slip("M*1[kPa]*exp((Gamma - volume_b)/compression_slope)", share=2 / 3),
            _LINES: Slip("M/2*1[kPa]*exp((N - volume_b)/compression_slope)", share=1 / 3),
        },
        tolerance="6%",
    )

    peak_stress = model.drained_yield_stress(heavy, greatest, ratio)
    fives = 3 * ratio * heavy / (3 - ratio) / 5
    demand = q.given("demand", one_of([5 * round(share * fives) for share in _DEMANDS]), "kPa")
    q.part("""
        Sample B2 is sheared drained. Find its peak and critical-state deviator stresses, and its final
        volumetric strain. In the long term, this clay must carry $q$ = {{ demand }} in the side of the
        cutting, at the same radial effective stress as in this test. Check whether it can do so safely.
        """)
    q.hint("""
        Heavily overconsolidated clay peaks where its path meets the yield surface, and then softens to the
        critical state.""")
    q.answer(
        "yield_stress_b",
        peak_stress,
        "kPa",
        marks=2,
        ask="Mean effective stress at yield, $p'_y$",
        symbol="p'_y",
        working=r"""The path $q = 3(p' - p'_B)$ meets the yield surface at the larger root of
            $$9 (p' - {{ stress_b }})^2 = {{ M }}^2 \, p' ({{ preconsolidation }} - p')$$
            which is $p'_y$ = {{ yield_stress_b:4 }}.""",
        slips={
            "Drained, B2 yields where its sloping path meets the ellipse: solve for that point.": "stress_b"
        },
        step=True,
    )
    peak = q.answer(
        "peak_b",
        "3*(yield_stress_b - stress_b)",
        "kPa",
        marks=1,
        ask="Peak deviator stress",
        symbol="q_y",
        working="""B2 yields above the critical state line and then softens, so yield is its peak. On this dry
            side of the critical state, the ellipse of modified Cam clay overpredicts the peak strength: real
            clay ruptures earlier, on the Hvorslev surface.""",
        also={"From the yield surface": "M*sqrt(yield_stress_b*(preconsolidation - yield_stress_b))"},
    )
    ultimate = q.answer(
        "ultimate_b",
        "3*M*stress_b/(3 - M)",
        "kPa",
        marks=1,
        ask="Deviator stress at the critical state, $q_d$",
        symbol="q_d",
        slips={_PATH: Slip("M*stress_b", share=0.25)},
    )
    q.hint(
        "A drained sample follows its total stress path until that meets the critical state line.",
        item="ultimate_b",
    )
    _strain(q, "B", "ultimate_b[kPa]/M")
    q.require(
        0.5 * ultimate < demand < 0.75 * ultimate or 1.1 * ultimate < demand < 0.9 * peak, "a clear case"
    )
    q.choice(
        "reliable",
        demand <= ultimate,
        marks=1,
        ask="Can the clay safely sustain this deviator stress in the long term?",
        working="""It must carry {{ demand }}. The peak of {{ peak_b:3 }} is lost as the clay dilates and
            softens, so only {{ ultimate_b:3 }} can be relied on.""",
        judges="ultimate_b",
    )

    q.part(
        "Sketch the four effective stress paths on axes of $q$ against $p'$, and explain when the "
        "embankment and the cutting are each least stable."
    )
    q.hint(
        "The sign of the excess pore pressure shows whether the clay will gain or lose strength as it drains."
    )
    q.prose(
        "paths",
        {
            "Undrained paths rise vertically to the ellipse; A1 then bends left, and B1 right, to the "
            "critical state line.": 1,
            "Drained paths have slope 3. A2 hardens to that line; B2 peaks at yield, and falls back.": 1,
            "The embankment is least safe when new: A has positive excess pore pressure, and later gains "
            "strength as it consolidates.": 1,
            "The cutting is least safe in the long term: B's suction fades, and it swells and softens.": 1,
            "Softening gathers in thin bands, so the cutting fails progressively, below the peak.": 1,
        },
        marks=4,
    )
    q.figure(lambda: _paths(greatest, light, heavy, ratio, kappa / lam), "Effective stress paths", crib=True)
    for box in ("final_volume_a", "final_volume_b"):
        q.hint(
            "At the critical state, the mean effective stress fixes the specific volume.",
            item=box,
        )
    for box in ("strain_a", "strain_b"):
        q.hint(
            "Volumetric strain is the fall in specific volume over its value before shearing.",
            item=box,
        )
    q.hint(
        "On unloading, the clay swells along a line that is flatter than the normal compression line.",
        item="volume_b",
    )


def _shares(stress: float, low: float, high: float, step: int) -> range:
    """Round stresses between two shares of another."""
    return range(step * ceil(low * stress / step), floor(high * stress) + 1, step)


def _start_volume(q: Question, sample: str) -> None:
    swell = f"ln(preconsolidation/stress_{sample.lower()})"
    q.answer(
        f"volume_{sample.lower()}",
        f"volume_c + swelling_slope*{swell}",
        marks=0.5,
        ask=f"Specific volume $v_{sample}$ before shearing",
        symbol=f"v_{sample}",
        slips={_SWELLING: f"volume_c + compression_slope*{swell}"},
        tolerance=_VOLUME_BAND,
        bounds=(1, None),
        step=True,
    )


def _strain(q: Question, sample: str, stress: str) -> None:
    """The volume at the drained critical state, where p' in kPa is `stress`, and the strain to reach it."""
    start, end = f"volume_{sample.lower()}", f"final_volume_{sample.lower()}"
    q.answer(
        end,
        f"Gamma - compression_slope*ln({stress})",
        marks=0.5,
        ask="Specific volume at the critical state",
        symbol="v_d",
        slips={_LINES: f"N - compression_slope*ln({stress})"},
        tolerance=_VOLUME_BAND,
        bounds=(1, None),
        step=True,
    )
    q.answer(
        f"strain_{sample.lower()}",
        f"({start} - {end})/{start}",
        "%",
        marks=1,
        ask=f"Volumetric strain of {sample}2, with compression positive",
        symbol=r"\varepsilon_v",
        slips={_VOIDS: Slip(f"({start} - {end})/({start} - 1)", share=1 / 3)},
        also={"As a natural strain": f"ln({start}/{end})"},
        tolerance="0.6 points",
        either_sign=True,
    )


def _history(greatest: float, light: float, heavy: float, lam: float, kappa: float) -> Plot:
    def swollen(stress: float) -> tuple[float, float]:
        return log(stress), kappa * log(greatest / stress)

    first = log(heavy) - 0.2
    top = lam * (log(greatest) - first)
    plot = Plot(
        "Specific volume against the logarithm of mean effective stress. The clay is compressed to C, "
        "and swells along a flatter line through A to B.",
        Axis("ln $p′$", first - 0.3, log(greatest) + 0.7, ticks=()),
        Axis("$v$", -0.35 * top, 1.05 * top, ticks=()),
        width=210,
        height=95,
        grid=False,
    )
    plot.curve([(first, top), swollen(greatest)])
    plot.text(((first + log(greatest)) / 2, top / 2), "normal compression", "above right")
    plot.curve([swollen(greatest), swollen(heavy)], style="dashed")
    plot.point(swollen(greatest), "C", "right")
    plot.point(swollen(light), "A", "below")
    plot.point(swollen(heavy), "B", "below")
    return plot


def _paths(greatest: float, light: float, heavy: float, ratio: float, slope_ratio: float) -> Plot:
    reach = 3 * light / (3 - ratio)
    plot = Plot(
        "The elliptical yield surface and the critical state line. Undrained paths rise vertically to the "
        "ellipse and curve to the line. Drained, A rises to the line, and B passes it to the ellipse.",
        Axis("$p′$ (kPa)", 0),
        Axis("$q$ (kPa)", 0),
        width=250,
        height=170,
        grid=False,
    )
    ellipse = [greatest * (n / 80) for n in range(81)]
    plot.curve([(p, model.yield_deviator(p, greatest, ratio)) for p in ellipse], style="thin")
    plot.curve([(0, 0), (1.05 * reach, 1.05 * ratio * reach)], style="thin")
    peak = model.drained_yield_stress(heavy, greatest, ratio)
    for name, start, furthest in (("A", light, reach), ("B", heavy, peak)):
        end = model.undrained_critical_stress(start, greatest, slope_ratio)
        stresses = [start + (end - start) * n / 20 for n in range(21)]
        sizes = [model.undrained_size(p, start, greatest, slope_ratio) for p in stresses]
        path = [(p, model.yield_deviator(p, size, ratio)) for p, size in zip(stresses, sizes, strict=True)]
        plot.curve([(start, 0), *path], style="dashed")
        plot.arrow((start, 0), (furthest, 3 * (furthest - start)))
        plot.markers([path[-1], (3 * start / (3 - ratio), 3 * ratio * start / (3 - ratio))], "ring")
        plot.text((start, 0), name, "above right", offset=(7, 0))
    plot.text((0.03 * reach, ratio * reach), "dashed: undrained\nrings: critical states", "right")
    return plot
