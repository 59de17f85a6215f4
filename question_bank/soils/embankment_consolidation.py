"""How far and how fast an embankment settles, from one oedometer increment and one field reading."""

from math import ceil, pi, sqrt

from question_bank import data_sheet
from quizgen import Axis, Example, Plot, Question, Sketch, Slip, between, one_of, template
from quizgen.geotech import consolidation

_FULL_PATH = "The clay drains at both faces, so the drainage path is half its thickness."
_FULL_PATH_PARABOLIC = f"{_FULL_PATH} That holds for parabolic isochrones too."
_PARABOLIC = "By parabolic isochrones"

_ORIGINAL = Example(
    {"sample_height": 22.9, "sample_final_height": 20.8, "stress_from": 50, "stress_to": 140,
     "clay_thickness": 12, "fill_height": 4, "fill_unit_weight": 21.78, "root_time": 5.7,
     "observed_settlement": 0.38, "observed_time": 1},
    {"modulus": 981.43, "stress_increase": 87.12, "settlement": 1.0652, "cv_lab": 1.5918,
     "t90_lab": 19.179, "cv_field": 3.5982, "t90_field": 8.4843},
)  # fmt: skip
"""The examination question that this is modelled on."""

_NOTE = """
    An oedometer increment gives both how far and how fast a clay compresses. Its final strain gives the
    one-dimensional modulus, and so the final settlement. Its progress against the square root of time gives
    the coefficient of consolidation.

    The sample and the layer reach the same degree of consolidation at the same time factor, so times scale
    with the square of the drainage path. That path is half the thickness if both faces drain. A field reading
    can be worked backwards through the same steps to revise the coefficient.
"""
_NOTATION = {
    "stress_to": "the final stress in the test",
    "stress_from": "the initial stress",
    "sample_height": "the initial height of the sample",
    "sample_final_height": "its final height",
    "fill_unit_weight": "the unit weight of the fill",
    "fill_height": "its height",
    "clay_thickness": "the thickness of the clay",
    "sample_path": "the drainage path in the sample",
    "d": "the drainage path in the layer",
    "T_90": "the time factor for 90% consolidation",
    "observed_settlement": "the measured settlement",
    "observed_time": "the time of the survey",
}


@template(
    "embankment-consolidation",
    title="Settlement of an embankment with time",
    topic="soils and site investigation",
    data=[data_sheet.consolidation],
    examples=[_ORIGINAL],
    method="rate of consolidation",
    minutes=30,
    level="intermediate",
    note=_NOTE,
    notation=_NOTATION,
)
def embankment_consolidation(q: Question) -> None:
    fill_height = q.given("fill_height", between(3, 6, step=0.5), "m", symbol="h")
    fill_unit_weight = q.given("fill_unit_weight", between(18.5, 22, step=0.1), "kN/m^3", symbol="gamma")
    clay_thickness = q.given("clay_thickness", between(6, 14, step=0.5), "m", symbol="H")
    q.text("""
        A wide road embankment, {{ fill_height }} high, is built quickly from fill of unit weight
        {{ fill_unit_weight }}. It stands on {{ clay_thickness }} of soft clay, which drains to a thin sand
        blanket above and to gravel below. Its stability is checked elsewhere.
    """)
    q.figure(lambda: _section(fill_height, fill_unit_weight, clay_thickness), "Section, not to scale")

    # The increment is chosen, as a laboratory would choose it, to match the stresses at mid-depth.
    stress_from = q.given("stress_from", 5 * round(clay_thickness * 5 / 6), "kPa", symbol="sigma_1")
    increment = 10 * ceil(fill_unit_weight * fill_height / 10)
    stress_to = q.given("stress_to", stress_from + increment, "kPa", symbol="sigma_2")
    sample_height = q.given("sample_height", between(19, 25, step=0.1), "mm", symbol="h_0")
    heights = between(round(0.89 * sample_height, 1), round(0.95 * sample_height, 1), step=0.1)
    compression = sample_height - q.given("sample_final_height", heights, "mm", symbol="h_f")
    q.part("""
        A sample from the middle of the clay was tested in an oedometer, drained at top and bottom. When the
        stress was raised from {{ stress_from }} to {{ stress_to }}, which is close to the change expected in
        the ground, its height fell from {{ sample_height }} to {{ sample_final_height }}. Estimate the final
        settlement under the {{ fill_height }} of fill, of unit weight {{ fill_unit_weight }}, treating the
        {{ clay_thickness }} of clay as one layer in one-dimensional compression.
    """)
    q.hint("Over the same range of stress, the layer has the same one-dimensional stiffness as the sample.")
    q.let("strain", "(sample_height - sample_final_height)/sample_height", symbol=r"\varepsilon")
    q.answer(
        "modulus", "(stress_to - stress_from)/strain", "kPa", marks=1.5, step=True, symbol="E_0",
        ask="One-dimensional modulus $E_0$ of the clay",
        slips={"Use the rise in stress, not the final stress.": Slip("stress_to/strain", 0.25),
               "The strain is taken on the initial height, not the final.":
                   Slip("(stress_to - stress_from)/strain*(1 - strain)", 0.75)},
    )  # fmt: skip
    q.answer(
        "stress_increase", "fill_unit_weight*fill_height", "kPa", marks=0.5, step=True,
        symbol=r"\Delta\sigma", ask=r"Increase in vertical stress in the clay, $\Delta\sigma$",
    )  # fmt: skip
    q.hint("A wide embankment adds its full weight at every depth.", item="stress_increase")
    q.answer(
        "settlement", "clay_thickness*stress_increase/modulus", "m", marks=1.5, symbol="w_f",
        ask="Final settlement $w_f$",
        slips={"The whole layer compresses; half of it is the drainage path.":
               Slip("clay_thickness/2*stress_increase/modulus", 0.5)},
    )  # fmt: skip

    q.part("State two assumptions behind this estimate, and how each may affect it.")
    q.hint("Compare the conditions in the oedometer with those under a real embankment.")
    q.prose("assumptions", {
        "The full stress reaches every depth. It really spreads out, so the estimate is high.": 1,
        "One sample stands for the layer. Deeper clay is usually stiffer, and shallower clay softer.": 1,
        "The fill keeps its weight. Any that sinks below the water table is buoyed up, and settles less.": 1,
        "There is no creep or undrained spreading, both of which add to the settlement.": 1,
    }, marks=2)  # fmt: skip

    # The input is the √tx that goes with cv = 3d²/4tx. The plot is Terzaghi's curve for that same cv.
    root_time = q.given("root_time", between(3.5, 7.5, step=0.1), "min^0.5", hidden=True)
    meets = root_time * sqrt(pi / 3)
    q.part("""
        The graph shows how the sample's compression developed. Predict the time for the embankment to reach
        90% of its final settlement. Here and in the next part, use either Terzaghi's solution or parabolic
        isochrones, and keep to your choice. A year is 365.25 days.
    """)
    q.hint("""
        The sample and the layer share a coefficient of consolidation, so times scale with the square of the
        drainage path.""")
    q.figure(lambda: _test(meets, compression), "The oedometer increment")
    q.answer(
        "intercept", meets, "min^0.5", marks=1.5, step=True, chart=True, symbol=r"\sqrt{t_x}",
        ask=r"$\sqrt{t_x}$ by the root-time construction",
        working=r"The first, straight part meets the final compression at $\sqrt{t_x}$ = {{ intercept:3 }}.",
        slips={"This is the time itself; the box asks for its square root.": Slip(meets**2, 0.75)},
    )  # fmt: skip
    q.hint(
        "Early compression is proportional to the square root of time, so extend that straight line to "
        "the final compression.",
        item="intercept",
    )
    q.let("sample_path", "sample_height/2", "mm", symbol="d")
    q.let("t_x", "intercept^2", "min")
    q.answer(
        "cv_lab", "pi*sample_path^2/(4*t_x)", "m^2/yr", marks=2, step=True, symbol="c_v",
        ask="Coefficient of consolidation $c_v$ of the sample, from its initial height",
        working="The sample drains both ways. By Terzaghi's solution:",
        also={_PARABOLIC: "3*sample_path^2/(4*t_x)"},
        slips={_FULL_PATH: Slip("pi*sample_height^2/(4*t_x)", 0.25),
               _FULL_PATH_PARABOLIC: Slip("3*sample_height^2/(4*t_x)", 0.25),
               "The graph gives the square root of the time: square the reading.":
                   Slip("pi*sample_path^2/(4*intercept*1[min^0.5])", 0.5)},
    )  # fmt: skip
    q.hint(
        "Early settlement is linear in the square root of time, and that line's intercept fixes the "
        "coefficient.",
        item="cv_lab",
    )
    q.let(T_90=consolidation.T90, parabolic_90=consolidation.parabolic_time_factor(0.9))
    q.let("d", "clay_thickness/2", "m")
    q.answer(
        "t90_lab", "T_90*d^2/cv_lab", "yr", marks=1.5, symbol="t_90", ask="Time to 90% of the settlement",
        working="The layer also drains both ways.", also={_PARABOLIC: "parabolic_90*d^2/cv_lab"},
        slips={_FULL_PATH: Slip("T_90*clay_thickness^2/cv_lab", 0.25),
               _FULL_PATH_PARABOLIC: Slip("parabolic_90*clay_thickness^2/cv_lab", 0.25)},
    )  # fmt: skip
    q.figure(lambda: _construction(meets, compression), "The construction", crib=True)

    observed_time = q.given("observed_time", one_of(0.5, 1, 1.5, 2), "yr", symbol="t")
    # The ground is from 1.6 to 4 times as quick as the sample.
    final = clay_thickness * fill_unit_weight * fill_height * compression / sample_height
    final /= stress_to - stress_from
    minutes = observed_time * consolidation.MINUTES_PER_YEAR
    as_sample = 0.75 * minutes * (sample_height / 1e3 / clay_thickness / root_time) ** 2
    slow, fast = (round(final * consolidation.terzaghi_degree(n * as_sample), 2) for n in (1.6, 4))
    q.given("observed_settlement", between(slow, fast, step=0.01), "m", symbol="w")
    q.part("""
        A survey {{ observed_time }} after construction shows that the embankment has settled by
        {{ observed_settlement }}. Assuming that your estimate of the final settlement is correct, revise the
        prediction.
    """)
    q.hint("""
        The measured share of the final settlement gives a time factor, and so the coefficient of
        consolidation in the field.""")
    degree = q.answer(
        "degree", "observed_settlement/settlement", marks=0.5, step=True, bounds=(0, 1), symbol="U",
        ask="Degree of consolidation $U$ at that time, as a fraction",
    )  # fmt: skip
    q.require(0.3 < degree < 0.68, "consolidation is well begun and far from over")
    q.let(parabolic=consolidation.parabolic_time_factor(degree))
    q.answer(
        "time_factor", consolidation.terzaghi_time_factor(degree), marks=1.5, step=True, chart=True,
        symbol="T_v", ask="Time factor $T_v$ at that time", also={_PARABOLIC: "parabolic"},
        working="Terzaghi's solution gives $U$ = {{ degree:3 }} at $T_v$ = {{ time_factor:3 }}.",
    )  # fmt: skip
    q.answer(
        "cv_field", "time_factor*d^2/observed_time", "m^2/yr", marks=1.5, step=True, symbol="c_v",
        ask="Coefficient of consolidation $c_v$ in the field",
        also={_PARABOLIC: "parabolic*d^2/observed_time"},
        slips={_FULL_PATH: Slip("time_factor*clay_thickness^2/observed_time", 0.25),
               _FULL_PATH_PARABOLIC: Slip("parabolic*clay_thickness^2/observed_time", 0.25)},
    )  # fmt: skip
    q.answer(
        "t90_field", "T_90*d^2/cv_field", "yr", marks=2, symbol="t_90",
        ask="Revised time from construction to 90% of the final settlement",
        # A drainage path that is wrong in both steps cancels, so the ratios need no cv at all.
        also={
            _PARABOLIC: "parabolic_90*d^2/cv_field",
            "From the ratio of the time factors": "observed_time*T_90/time_factor",
            "From their ratio by parabolic isochrones": "observed_time*parabolic_90/parabolic",
            "By scaling the first estimate": "t90_lab*cv_lab/cv_field",
        },
        slips={_FULL_PATH: Slip("T_90*clay_thickness^2/cv_field", 0.25),
               _FULL_PATH_PARABOLIC: Slip("parabolic_90*clay_thickness^2/cv_field", 0.25)},
    )  # fmt: skip

    q.part("Why might the ground consolidate faster than the test suggests?")
    q.hint("Think of the drainage paths that exist in the ground but not in a small sample.")
    q.prose("faster_in_field", {
        "Water also escapes sideways, and clay is often more permeable along its bedding.": 1,
        "Seams of sand or silt, fissures or root holes, which a small sample misses, shorten the path.": 1,
        "Sampling disturbs the clay, which lowers its measured stiffness and so its $c_v$.": 1,
        "It may only seem faster: the survey includes undrained settlement, or the final settlement is "
        "more than was estimated.": 1,
    }, marks=2)  # fmt: skip

    q.part("Explain how preloading could reduce the settlement of the finished road, and give a drawback.")
    q.hint("Clay is much stiffer when it is reloaded than when it is loaded for the first time.")
    q.prose("preloading", {
        "Extra fill is left until the clay has consolidated beyond the final stress, then removed.": 0.5,
        "The clay is then overconsolidated and stiff, so later settlement and creep are small.": 1,
        "A drawback: it still takes years, unless drains are put in.": 0.5,
        "A drawback: the higher fill may fail the soft clay, and must be brought and taken away.": 0.5,
    }, marks=2)  # fmt: skip


def _section(fill_height: float, fill_weight: float, thickness: float) -> Sketch:
    sketch = Sketch(
        f"An embankment {fill_height:g} m high on a sand blanket, over {thickness:g} m of clay on gravel.",
        width=300,
        height=100,
        stretch=True,
    )
    sketch.layer((-10, 0), (10, -0.4), "sand")
    sketch.layer((-10, -0.4), (10, -4.4), "clay", "Soft clay")
    sketch.layer((-10, -4.4), (10, -5.8), "sand", "Gravel")
    sketch.polygon([(-7.5, 0), (-5, 2.2), (5, 2.2), (7.5, 0)], "fill")
    sketch.text((0, 1.1), f"Fill, $γ$ = {fill_weight:g} kN/m³")
    sketch.leader((-8.5, -0.2), "Sand blanket", offset=(-6, 18))
    sketch.dimension((5, 2.2), (10, 0), f"{fill_height:g} m", "right")
    sketch.dimension((10, -0.4), (10, -4.4), f"{thickness:g} m", "right")
    return sketch


def _test(meets: float, compression: float, height: float = 200) -> Plot:
    def compressed(root: float) -> float:
        # Terzaghi's curve starts as U = √(4T/π), so this scale sends its first line through `meets`.
        return compression * consolidation.terzaghi_degree(pi / 4 * (root / meets) ** 2)

    last = ceil(2 * meets)
    readings = [(root, compressed(root)) for root in range(last + 1)]
    listed = "; ".join(f"{root}, {value:.2f}" for root, value in readings)
    plot = Plot(
        f"Compression in mm against the square root of time in minutes. Root of time, compression: {listed}.",
        Axis("Square root of time (min$^{1/2}$)", 0, last, step=1, minor=0.2),
        Axis("Compression (mm)", 0, ceil(5 * compression + 0.6) / 5, inverted=True),
        width=340,
        height=height,
    )
    plot.curve((last * n / 60, compressed(last * n / 60)) for n in range(61))
    plot.markers(readings)
    return plot


def _construction(meets: float, compression: float) -> Plot:
    plot = _test(meets, compression, height=110)
    plot.alt = f"Extended, the early line reaches full compression at a root of time of {meets:.2f}."
    plot.curve([(0, 0), (meets, compression)], style="accent")
    plot.curve([(0, compression), (2 * meets, compression)], style="dashed")
    plot.curve([(meets, 0), (meets, compression)], f"{meets:.2f}", style="dotted", at=0.3, side="right")
    plot.markers([(meets, compression)], "ring")
    return plot
