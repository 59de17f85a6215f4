"""Two borrow soils for a flood embankment: their grading, limits and class, and whether one is too wet."""

from collections.abc import Sequence
from itertools import pairwise
from math import log

from question_bank import data_sheet
from quizgen import Axis, Plot, Question, Slip, between, one_of, template
from quizgen.geotech.classification import a_line, cone_line, fine_group, passing

_CONE = ((15.3, 0.1), (18.1, -0.1), (21.7, 0.1), (24.4, -0.1))  # mm, and the scatter in water content
_FINE_GROUPS = ("CL", "CI", "CH", "ML", "MI", "MH")
_WHOLE_CLAY = "The limits belong to the part finer than 0.425 mm, so use the clay fraction of that part."
_WHOLE_WATER = "All the water is in the part finer than 0.425 mm, which is wetter than the whole soil."

_NOTE = """
    A coarse soil is classified by its grading: the dominant particle size gives the first letter, and the
    spread of sizes gives the second. A fine soil is classified by its plasticity: plot the plasticity index
    against the liquid limit, and compare the point with the A-line.

    The limits are measured on the fraction that passes a fine sieve, so the clay content and the water
    content must be referred to that same fraction. The liquidity index then places the soil between its
    limits, and gives a first estimate of its remoulded strength.
"""
_NOTATION = {
    "wet_mass": "the mass of the wet threads and tin",
    "dry_mass": "their mass after drying",
    "tin_mass": "the mass of the tin",
    "matrix_fraction": "the fraction finer than 0.425 mm",
}


@template(
    "classification",
    title="Borrow soils for a flood embankment",
    topic="soil behaviour",
    data=[data_sheet.classification],
    method="soil classification",
    minutes=35,
    level="introductory",
    note=_NOTE,
    notation=_NOTATION,
)
def classification(q: Question) -> None:
    d60 = q.given("coarse_size", one_of(0.7, 1.3, 1.4, 1.5, 1.6, 1.7, 1.8, 5, 7, 9, 12), "mm", hidden=True)
    spread = q.given("coarse_spread", one_of(2.2, 2.5, 2.8, 3.1, 9, 11, 13, 16, 20), hidden=True)
    clay = q.given("clay_content", between(16, 44, step=1), "%", hidden=True)
    matrix = q.given("matrix_fraction", between(72, 88, step=1), "%", symbol="P_{425}")
    limit = q.given("cone_limit", between(29, 66, step=0.1), "%", hidden=True)
    shift = q.given("cone_shift", between(-0.3, 0.6, step=0.1), "mm", hidden=True)
    index = a_line(limit / 100) * 100 + q.given("above_a_line", one_of(-5, -4, 4, 6, 8, 10), hidden=True)
    tin = q.given("tin_mass", between(14, 17, step=0.01), "g", symbol="m_0")
    dry = q.given("dry_mass", between(26, 31, step=0.01), "g", symbol="m_2")
    q.given("wet_mass", round(dry + (dry - tin) * (limit - index) / 100, 2), "g", symbol="m_1")
    wetness = q.given("wetness", between(0.12, 0.45, step=0.01), hidden=True)
    natural = round((limit - index + wetness * index) * matrix / 100, 1)
    q.given("water_content", natural, "%", symbol="w")
    needed = q.given("least_strength", one_of(40, 45, 50), "kPa")
    q.require(index > 12 and 0.4 < index * matrix / 100 / clay < 1.3, "the limits must suit the clay content")
    q.require(min(abs(limit - 35), abs(limit - 50)) > 2, "the band of plasticity must be clear")
    q.require(passing(0.06, d60, spread) < 0.05, "soil B must be clean")
    gravel = 1 - passing(2, d60, spread)
    q.require(abs(gravel - 0.5) > 0.1, "soil B must be plainly a sand or a gravel")

    q.text("""
        A flood embankment is to be built from two borrow pits. Soil A, a glacial till, is proposed for the
        core, and soil B, from a river terrace, for a drain at the toe. The chart shows their gradings.
        """)
    q.figure(lambda: _gradings(clay, matrix, d60, spread), "Particle size distributions")

    q.part("Find the uniformity coefficient of soil B, and classify it.")
    q.hint("Read the sizes from the logarithmic axis: their ratio measures how widely the soil is graded.")
    for name, size in (("D10", d60 / spread), ("D60", d60)):
        q.answer(
            name,
            size,
            "mm",
            marks=1,
            ask=f"Size $D_{{{name[1:]}}}$",
            working=f"Curve B crosses {name[1:]}% at {{{{ {name}:2 }}}}.",
            chart=True,
            tolerance="10%",
            step=True,
        )
    uniformity = q.answer(
        "uniformity",
        "D60/D10",
        marks=1,
        ask="Uniformity coefficient $C_u$",
        symbol="C_u",
        slips={"The ratio is upside down: the larger size goes on top.": Slip("D10/D60", share=0.25)},
        bounds=(1, None),
    )
    q.let(gravel=100 * gravel)
    q.choice(
        "coarse_group",
        ("G" if gravel > 0.5 else "S") + ("W" if uniformity > 5 else "P"),
        ("GW", "GP", "SW", "SP"),
        marks=1,
        ask="Group symbol of soil B",
        working="Gravel makes up {{ gravel:2 }}% of it, and $C_u$ = {{ uniformity:2 }}.",
        judges="uniformity",
    )
    q.figure(lambda: _readings(clay, matrix, d60, spread), "Reading the gradings", crib=True)

    q.part("""
        The Atterberg limits of soil A were measured on the fraction finer than 0.425 mm, which is
        {{ matrix_fraction }} of its dry mass. The table gives the results of the fall-cone test. In the
        plastic limit test, the threads and their tin had a mass of {{ wet_mass }} before drying and
        {{ dry_mass }} after; the mass of the tin was {{ tin_mass }}. Find the plasticity index and the
        activity of this fraction, and classify the soil.
        """)
    q.hint(
        "Both limits are water contents, and a water content is the mass of water over the mass of dry soil."
    )
    depths = [round(depth + shift, 1) for depth, _ in _CONE]
    waters = [round(limit * (1 + 0.02 * (depth + shift - 20)) + error, 1) for depth, error in _CONE]
    q.table(["Penetration (mm)", *(f"{d:.1f}" for d in depths)], [["$w$ (%)", *(f"{w:.1f}" for w in waters)]])
    q.figure(lambda: _cone(depths, waters), "The fall-cone test", crib=True)
    liquid = q.answer(
        "liquid_limit",
        cone_line(depths, waters)[0],
        "%",
        marks=1.5,
        ask="Liquid limit $w_L$",
        symbol="w_L",
        working="The best straight line reaches 20 mm at $w_L$ = {{ liquid_limit:3 }}.",
        step=True,
    )
    q.hint(
        "Draw the best line through the tests, and read the water content at the standard penetration.",
        item="liquid_limit",
    )
    q.answer(
        "plastic_limit",
        "(wet_mass - dry_mass)/(dry_mass - tin_mass)",
        "%",
        marks=1.5,
        ask="Plastic limit $w_P$",
        symbol="w_P",
        slips={
            "Water content is a share of the dry mass, not of the wet mass.": Slip(
                "(wet_mass - dry_mass)/(wet_mass - tin_mass)", share=1 / 3
            ),
            "Take the tin off the dry mass.": Slip("(wet_mass - dry_mass)/dry_mass", share=1 / 3),
        },
        step=True,
    )
    plasticity = q.answer(
        "plasticity_index",
        "liquid_limit - plastic_limit",
        "%",
        marks=0.5,
        ask="Plasticity index $I_P$",
        symbol="I_P",
        tolerance="0.6 points",
    )
    q.hint(
        "The plasticity index is the range of water content over which the soil is plastic.",
        item="plasticity_index",
    )
    q.answer(
        "clay_fraction",
        clay,
        "%",
        marks=0.5,
        ask="Clay fraction $C$ of the whole soil, from the chart",
        symbol="C",
        working="Curve A crosses 0.002 mm at {{ clay_fraction }}.",
        chart=True,
        tolerance="7%",
        step=True,
    )
    q.hint(
        "Clay is defined by particle size, so its fraction is a point on the grading curve.",
        item="clay_fraction",
    )
    q.answer(
        "activity",
        "plasticity_index*matrix_fraction/clay_fraction",
        marks=1.5,
        ask="Activity of the fraction finer than 0.425 mm",
        symbol="A",
        working="All the clay is in this part, whose clay fraction is therefore $C/P_{425}$.",
        slips={_WHOLE_CLAY: Slip("plasticity_index/clay_fraction", share=0.5)},
    )
    q.hint(
        "Activity compares the plasticity with the clay content of the same material on which the "
        "limits were measured.",
        item="activity",
    )
    q.let(a_line=100 * a_line(liquid / 100))
    group = fine_group(min(liquid, 69) / 100, plasticity / 100)  # the options stop at high plasticity
    q.let(side="above" if "C" in group else "below")
    q.choice(
        "fine_group",
        group,
        _FINE_GROUPS,
        marks=1.5,
        ask="Group symbol of soil A",
        working="""At $w_L$ = {{ liquid_limit:3 }}, the A-line has $I_P$ = {{ a_line:3 }}%. The soil, with
            {{ plasticity_index:3 }}, lies {{ side }} it.""",
        judges="plasticity_index",
    )
    q.hint(
        "The A-line separates clays from silts, and the liquid limit sets the band of plasticity.",
        item="fine_group",
    )

    q.part("""
        The natural water content of soil A, measured on the whole soil, is {{ water_content }}; particles
        coarser than 0.425 mm hold no water. The compaction plant requires a remoulded undrained strength of
        at least {{ least_strength }}. Estimate this strength, and state whether the soil can be placed
        without drying.
        """)
    q.hint("Compare the limits with the water content of the fine fraction, which holds all the water.")
    q.answer(
        "matrix_water",
        "water_content/matrix_fraction",
        "%",
        marks=1.5,
        ask="Water content $w_f$ of the fraction finer than 0.425 mm",
        symbol="w_f",
        slips={
            _WHOLE_WATER: "water_content",
            "The same water in less soil gives a higher water content: divide by the fraction.": Slip(
                "water_content*matrix_fraction", share=1 / 3
            ),
        },
        step=True,
    )
    q.answer(
        "liquidity_index",
        "(matrix_water - plastic_limit)/plasticity_index",
        marks=1,
        ask="Liquidity index $I_L$",
        symbol="I_L",
        slips={
            _WHOLE_WATER: Slip("(water_content - plastic_limit)/plasticity_index", share=0.5),
            "This is the consistency index. The liquidity index is zero at the plastic limit.": Slip(
                "(liquid_limit - matrix_water)/plasticity_index", share=0.25
            ),
        },
        either_sign=True,
        step=True,
    )
    strength = q.answer(
        "strength",
        "170[kPa]*100^(-liquidity_index)",
        "kPa",
        marks=1.5,
        ask="Remoulded undrained strength $s_u$",
        symbol="s_u",
        tolerance="5%",
    )
    q.hint(
        "Remoulded strength falls by a fixed factor between the plastic limit and the liquid limit.",
        item="strength",
    )
    q.require(not 0.85 < strength / needed < 1.18, "the verdict must be clear")
    q.choice(
        "placeable",
        strength >= needed,
        marks=1,
        ask="On this estimate, can soil A be placed without drying?",
        working="The strength is {{ strength:2 }}, and the plant needs {{ least_strength }}.",
        judges="strength",
    )

    q.part("Discuss the limitations of these index tests, and recommend further tests before construction.")
    q.hint("List what the embankment must do, and ask which of those properties an index test measures.")
    q.prose(
        "further_tests",
        {
            "The strength is a rough correlation, and is very sensitive to water content: measure it on "
            "compacted samples, or run a trial with the plant.": 1,
            "Water content varies across the pit and with the weather: sample widely, and plan to dry wet "
            "soil or to treat it with lime.": 1,
            "The density that can be reached, and at what water content: do compaction tests.": 1,
            "Permeability depends on fabric as well as grading: test the compacted core and the drain.": 1,
            "The core may wash into the drain: check the filter rules, and add a graded layer if need be.": 1,
            "The core may crack on drying, or disperse: test shrinkage and erodibility, and cover it.": 1,
            "Slope stability needs effective-stress strengths: do triaxial or shear-box tests.": 1,
        },
        marks=4,
    )


def _gradings(clay: float, matrix: float, d60: float, spread: float, height: float = 215) -> Plot:
    sizes = [0.001 * 10 ** (n / 20) for n in range(101)]
    # A logistic curve in the logarithm of size, through the clay fraction and the 0.425 mm sieve.
    odds = clay / (100 - clay)
    power = log(matrix / (100 - matrix) / odds) / log(0.425 / 0.002)
    top = 100 - 100 / (1 + odds * (30 / 0.002) ** power)

    def till(size: float) -> float:
        closing = (100 - top) * max(log(size / 0.425) / log(30 / 0.425), 0) ** 2
        return min(100 - 100 / (1 + odds * (size / 0.002) ** power) + closing, 100)

    terrace = [(size, 100 * passing(size, d60, spread)) for size in sizes]
    read_a = "; ".join(f"{size:g} mm, {till(size):.0f}%" for size in (0.001, 0.004, 0.06, 2))
    read_b = "; ".join(f"{size:.2g} mm, {share:.0f}%" for size, share in terrace[::4] if 3 < share < 85)
    plot = Plot(
        f"Percentage finer against the logarithm of particle size. Soil A: {read_a}. Soil B: {read_b}.",
        Axis("Particle size (mm)", 0.001, 100, log=True),
        Axis("Percentage finer, by mass", 0, 100, step=10, minor=2),
        width=385,
        height=height,
    )
    plot.curve([(size, till(size)) for size in sizes if size < 33])
    plot.curve([b for a, b in pairwise(terrace) if a[1] < 99.9 and b[1] > 0.5])
    plot.text((0.012, till(0.012)), "A", "above left", offset=(-3, 3))
    plot.text((d60, 45), "B", "right", offset=(3, 0))
    return plot


def _cone(depths: Sequence[float], waters: Sequence[float]) -> Plot:
    liquid, slope = cone_line(depths, waters)
    plot = Plot(
        f"Water content against cone penetration: a straight line that passes {liquid:.1f}% at 20 mm.",
        Axis("Penetration (mm)", 14, 26, step=2),
        "$w$ (%)",
        width=200,
        height=90,
    )
    plot.curve([(depth, liquid + slope * (depth - 20)) for depth in (14, 26)])
    plot.markers(zip(depths, waters, strict=True), "ring")
    plot.markers([(20, liquid)])
    return plot


def _readings(clay: float, matrix: float, d60: float, spread: float) -> Plot:
    plot = _gradings(clay, matrix, d60, spread, height=130)
    plot.alt = "The gradings, with lines to curve B at 10% and 60% finer, and to curve A at 0.002 mm."
    for size, share in ((d60 / spread, 10), (d60, 60), (0.002, clay)):
        plot.curve([(size / 2, share), (size, share), (size, 0)], style="accent")
        plot.markers([(size, share)], "ring")
    return plot
