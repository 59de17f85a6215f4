"""A rectangular footing on clay under vertical load, moment and horizontal load, all as ratios."""

from question_bank import data_sheet
from quizgen import Axis, Example, Plot, Question, Sketch, Slip, between, template
from quizgen.geotech import bearing
from quizgen.geotech.bearing import NC

_FULL_WIDTH = "The full width has been used. While the moment acts, only a width of $B - 2M/V$ carries load."
_ONE_E = "The width is reduced by twice the eccentricity, not by the eccentricity."
_LOWER_ROOT = "This is the lower root, where the footing overturns as $V$ falls. Take the upper root."
_SLIDING = "This is the sliding capacity. Above half its vertical capacity the footing fails in bearing."
_UNSQUARED = "The bracket in the envelope is squared."

_ORIGINAL = Example(
    {"vertical_ratio": 1.5, "moment_ratio": 0.2, "heavy_vertical_ratio": 4},
    {"peak_moment_ratio": 0.6427, "safety_on_moment": 2.656, "safety_on_vertical": 3.1363,
     "safety_combined": 2.5137, "horizontal_ratio": 0.73333, "horizontal_ratio_heavy": 0.69093},
)  # fmt: skip
"""The examination question that this is modelled on."""

_NOTE = """
    A vertical load and a moment are equivalent to the same load acting eccentrically. The footing then
    behaves as a narrower one, centred on that load. This gives a failure envelope, and a factor of safety is
    the distance to it along a stated load path, so different paths give different factors.

    With a horizontal load as well, use the envelope of vertical and horizontal load on the effective width. A
    lightly loaded footing slides; a heavily loaded one fails in bearing before it can slide.
"""
_NOTATION = {
    "effective": "the effective width as a fraction of the full width",
}


@template(
    "footing-vhm",
    title="A footing under combined loading",
    topic="shallow foundations",
    data=[data_sheet.undrained_bearing],
    examples=[_ORIGINAL],
    method="combined loading of footings",
    minutes=30,
    level="advanced",
    note=_NOTE,
    notation=_NOTATION,
)
def footing_vhm(q: Question) -> None:
    q.let(Nc=NC)
    q.text(r"""
        A signal mast stands on a rigid rectangular footing of width $B$ and length $L$, on the surface of
        a uniform clay of undrained strength $s_u$. The footing carries a central vertical load $V$. Wind
        adds a moment $M$ and a horizontal load $H$, both in the plane of the width. The base cannot carry
        tension. Take $N_c = 2 + \pi$ with no shape factor, so that the capacity under vertical load alone
        is $V_{\mathrm{ult}} = (2 + \pi) B L s_u$.
    """)
    q.figure(_section, "Section across the width of the footing")

    how = "Show" if q.open else "By treating $V$ and $M$ as one load, central on a reduced width, show"
    q.part(how + r""" that with $H = 0$ the footing fails when
        $$M = \frac{BV}{2} \left( 1 - \frac{V}{V_{\mathrm{ult}}} \right)$$""")  # fmt: skip
    q.hint("An eccentric load is carried by the part of the base on which it is central.")
    q.prose("envelope", {
        "Replaces $V$ and $M$ by $V$ at an eccentricity $e = M/V$.": 1,
        "Takes the effective width, centred on that load, as $B' = B - 2e$.": 1,
        r"Sets $V = (2 + \pi) s_u B' L$ at failure.": 1,
        r"Substitutes for $e$ and $V_{\mathrm{ult}}$, and rearranges to the result.": 1,
    }, working=r"""
        $$V = (2 + \pi) s_u L \left( B - \frac{2M}{V} \right)
        = V_{\mathrm{ult}} \left( 1 - \frac{2M}{BV} \right)$$
    """)  # fmt: skip

    vertical_ratio = q.given("vertical_ratio", between(1.0, 2.2, step=0.05), symbol="v")
    moment_ratio = q.given("moment_ratio", between(0.16, 0.48, step=0.01), symbol="m")
    q.require(0.1 <= moment_ratio / vertical_ratio <= 0.25, "the load is eccentric, but well inside the base")
    q.part(r"""
        The working loads are $v = V/(B L s_u) = {{ vertical_ratio }}$ and
        $m = M/(B^2 L s_u) = {{ moment_ratio }}$, with $H = 0$. Find the factor of safety if $M$ alone
        increases, if $V$ alone increases, and if both increase in proportion.
    """)
    q.hint("""
        Each factor of safety is measured along its own load path, from the working point to the failure
        envelope.""")
    q.answer(
        "peak_moment_ratio", "Nc/8", marks=1, step=True, constant=True, symbol="m_max",
        ask="Peak of the envelope: the maximum $m$ under any vertical load",
        working=r"The envelope is the parabola $m = (v/2)(1 - v/N_c)$, whose peak is at $v = N_c/2$.",
        slips={"At the peak the bracket is one half, and it has been left out.": Slip("Nc/4", 0.5)},
    )  # fmt: skip
    q.hint(
        "The envelope is a parabola, whose peak lies midway between its two ends.",
        item="peak_moment_ratio",
    )
    q.answer(
        "failure_moment_ratio", "vertical_ratio/2*(1 - vertical_ratio/Nc)", marks=1.5, step=True,
        symbol="m_f", ask="Value $m_f$ of $m$ at failure under the working $V$",
        slips={"This moment topples a footing on rigid ground. The clay fails first.": "vertical_ratio/2"},
    )  # fmt: skip
    q.answer(
        "safety_on_moment", "failure_moment_ratio/moment_ratio", marks=0.5, tolerance="2.5%", symbol="F_M",
        ask="Factor of safety on $M$ alone",
        slips={"The peak moment needs half the vertical capacity. Keep $V$ at its working value.":
               "peak_moment_ratio/moment_ratio"},
    )  # fmt: skip
    lower = "(Nc - sqrt(Nc^2 - 8*Nc*moment_ratio))/2"
    q.answer(
        "failure_vertical_ratio", "(Nc + sqrt(Nc^2 - 8*Nc*moment_ratio))/2", marks=2, step=True,
        symbol="v_f", ask="Value $v_f$ of $v$ at failure as $V$ increases under the working $M$",
        working="With $m$ fixed, $v^2 - N_c v + 2 N_c m = 0$. An increasing load reaches the upper root.",
        also={"From the peak of the parabola": "Nc/2*(1 + sqrt(1 - moment_ratio/peak_moment_ratio))"},
        slips={_LOWER_ROOT: Slip(lower, 0.5), _FULL_WIDTH: "Nc"},
    )  # fmt: skip
    q.answer(
        "safety_on_vertical", "failure_vertical_ratio/vertical_ratio", marks=0.5, symbol="F_V",
        ask="Factor of safety on $V$ alone",
        slips={_LOWER_ROOT: Slip(f"{lower}/vertical_ratio", 0.5), _FULL_WIDTH: "Nc/vertical_ratio"},
    )  # fmt: skip
    safety_combined = q.answer(
        "safety_combined", "Nc/vertical_ratio*(1 - 2*moment_ratio/vertical_ratio)", marks=2, symbol="F",
        ask="Factor of safety on $V$ and $M$ together",
        working="The ratio $M/V$ does not change, and so neither does the effective width.",
        slips={_FULL_WIDTH: "Nc/vertical_ratio",
               _ONE_E: Slip("Nc/vertical_ratio*(1 - moment_ratio/vertical_ratio)", 0.5)},
    )  # fmt: skip
    q.require(safety_combined >= 1.3, "the working loads are well inside the envelope")
    q.require(abs(safety_combined / 2 - 1) > 0.06, "sliding or bearing failure clearly governs")
    q.figure(lambda: _envelope(vertical_ratio, moment_ratio), "The envelope and the three paths", crib=True)

    q.part("With $V$ and $M$ held at their working values, $H$ now increases until the footing fails.")
    q.hint("""
        Only the effective width carries load, and the share of its vertical capacity in use decides the mode
        of failure.""")
    if not q.open:
        q.text(r"""
            Use the data sheet's envelope for $V$ and $H$, with both capacities, $V'_{\mathrm{ult}}$ and
            $H'_{\mathrm{ult}}$, calculated on the effective width.
        """)
    q.answer(
        "eccentricity_ratio", "moment_ratio/vertical_ratio", marks=0.5, step=True, symbol="e/B",
        ask="Eccentricity of the load, as $e/B$",
    )  # fmt: skip
    q.hint("A moment is equivalent to moving the vertical load off the centre.", item="eccentricity_ratio")
    q.let("effective", "1 - 2*eccentricity_ratio", symbol="B'/B")
    vertical_share = q.answer(
        "vertical_share", "vertical_ratio/(Nc*effective)", marks=1.5, step=True,
        symbol=r"V/V'_{\mathrm{ult}}", ask=r"The ratio $V/V'_{\mathrm{ult}}$",
        also={"The reciprocal of the factor on $V$ and $M$ together": "1/safety_combined"},
        slips={_FULL_WIDTH: "vertical_ratio/Nc",
               _ONE_E: Slip("vertical_ratio/(Nc*(1 - eccentricity_ratio))", 0.5)},
    )  # fmt: skip
    slides = vertical_share <= 0.5
    envelope = "" if slides else "*(1 - (2*vertical_share - 1)^2)"
    in_bearing = {_SLIDING: Slip("effective", 0), _UNSQUARED: Slip("effective*(2 - 2*vertical_share)", 0.5)}
    q.answer(
        "horizontal_ratio", f"effective{envelope}", marks=1.5, symbol=r"\frac{H}{B L s_u}",
        ask="Horizontal load at failure, as $H/(B L s_u)$",
        working=r"Only the effective width carries shear, so $H'_{\mathrm{ult}} = B' L s_u$.",
        slips={_FULL_WIDTH: f"1{envelope}", _ONE_E: Slip(f"(1 - eccentricity_ratio){envelope}", 0.5),
               **({} if slides else in_bearing)},
    )  # fmt: skip
    q.choice(
        "failure_mode", slides, ("sliding", "bearing"), marks=0.5, judges="vertical_share",
        ask="Mode of failure",
        working=r"$V/V'_{\mathrm{ult}}$ is below 0.5, so the footing slides." if slides
        else r"$V/V'_{\mathrm{ult}}$ is above 0.5, so the footing fails in bearing before it can slide.",
    )  # fmt: skip

    q.given("heavy_vertical_ratio", between(3.4, 4.7, step=0.05), symbol="v")
    q.part("A footing of the same size carries $v = {{ heavy_vertical_ratio }}$ and no moment.")
    q.hint("A heavy vertical load uses up strength that would otherwise resist the horizontal load.")
    heavy_share = q.answer(
        "heavy_share", "heavy_vertical_ratio/Nc", marks=0.5, step=True, symbol=r"V/V_{\mathrm{ult}}",
        ask=r"The ratio $V/V_{\mathrm{ult}}$",
    )  # fmt: skip
    q.answer(
        "horizontal_ratio_heavy", "1 - (2*heavy_share - 1)^2" if heavy_share > 0.5 else "1", marks=1,
        symbol=r"\frac{H}{B L s_u}", ask="Horizontal load at failure, as $H/(B L s_u)$",
        slips={_SLIDING: 1, _UNSQUARED: Slip("2 - 2*heavy_share", 0.5)},
    )  # fmt: skip

    q.part("""
        Explain how a skirt round the edge of the footing could prevent lift-off under a transient moment, and
        describe its other benefits.
    """)
    q.hint("Consider the pore pressure under the side of the footing that tries to rise.")
    q.prose("skirts", {
        "Lift-off is resisted by suction (negative excess pore pressure) under the rising side.": 1,
        "The skirt seals the base and lengthens the drainage path, so the suction outlasts the load.": 1,
        "The whole base stays in contact, so the moment capacity is greater, above all at low $V$.": 0.5,
        "Passive resistance on the skirt adds to the horizontal capacity.": 0.5,
        "The failure is forced down to the skirt's tips, which adds to the vertical capacity.": 0.5,
        "The skirt guards the base against scour, and against softening of the surface clay.": 0.5,
    }, marks=3)  # fmt: skip


def _section() -> Sketch:
    sketch = Sketch(
        "A footing of width B on the surface of clay. A vertical load V, a moment M and a horizontal load H "
        "act at the centre of its base.",
        width=270,
    )
    sketch.layer((-5, 0), (5, -1.7), "clay", "Clay, $s_u$")
    sketch.ground((-5, 0), (5, 0))
    sketch.rect((-2, 0), (2, 0.5), "concrete")
    sketch.force((0, 0), "down", "$V$", length=58)
    sketch.moment((0, 0), "$M$", radius=30)
    sketch.force((-2, 0.1), "right", "$H$", length=34, side="above")
    sketch.dimension((-2, 0), (2, 0), "$B$", "below", offset=20)
    return sketch


def _envelope(vertical: float, moment: float) -> Plot:
    plot = Plot(
        "The parabolic envelope of moment against vertical load. From the working loads, one path rises to "
        "it, one runs to its right-hand side, and one follows the line from the origin.",
        Axis("$V/(BLs_u)$", 0, 6),
        Axis("$M/(B^2Ls_u)$", 0, 0.8),
        height=150,
        grid=False,
    )
    loads = [NC * (step / 60) for step in range(61)]
    plot.curve([(load, bearing.moment_capacity(load, NC, 1)) for load in loads])
    working, factor = (vertical, moment), bearing.combined_safety(vertical, moment, NC, 1)
    plot.curve([(0, 0), working], style="dotted")
    plot.arrow(working, (vertical, bearing.moment_capacity(vertical, NC, 1)), "$M$ alone", "above left")
    plot.arrow(working, (bearing.greatest_vertical(moment, NC, 1), moment), "$V$ alone", "right")
    plot.arrow(working, (factor * vertical, factor * moment), "together", "above right")
    plot.point(working, "working loads", "below right")
    return plot
