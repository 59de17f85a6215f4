"""The capacity of a pile from a load test that stopped short of failure, by Chin's method."""

from collections.abc import Sequence
from math import sin
from statistics import fmean

from quizgen import Axis, Example, Plot, Question, Slip, between, one_of, template
from quizgen.geotech.pile_stiffness import ChinLine, chin_line, hyperbolic_settlement

_FITTED = 5
_STIFF_START = (0.7, 0.8, 0.9)
"""The first settlements as shares of the hyperbola's: the shaft is stiff until its friction is mobilised."""
_ALL_POINTS = "You fitted all the readings. The first ones lie off the line: use the last five."
_LAST_LOAD = "This is the last load of the test. The pile had not failed: its capacity is 1/slope."
_METRES = "You put the settlement in metres. The intercept is in mm/kN, so it must be in millimetres."

_ORIGINAL = Example(
    {"loads": [100, 200, 300, 400, 500, 600, 700, 800],
     "settlements": [0.8, 1.6, 2.3, 3.5, 5.5, 7.5, 10.1, 14.2]},
    {"capacity": 1220.6},
)  # fmt: skip
"""The examination question that this is modelled on."""

_NOTE = """
    Chin's method takes the curve of load against settlement to be a hyperbola. Settlement divided by load
    then plots as a straight line against settlement. Early readings lie off the line, because the shaft
    friction is not yet fully mobilised, so fit the later ones.

    The reciprocal of the slope is the load that the pile approaches at infinite settlement. That
    overestimates the useful capacity, so failure is usually defined by a settlement, and the load is found
    from the fitted line.
"""
_NOTATION = {
    "mean_ratio": "the mean of $s/Q$ over the last five readings",
    "mean_s": "their mean settlement",
}


@template(
    "pile-load-test",
    title="A pile load test by Chin’s method",
    topic="piles",
    examples=[_ORIGINAL],
    method="pile load tests",
    minutes=15,
    level="introductory",
    note=_NOTE,
    notation=_NOTATION,
)
def pile_load_test(q: Question) -> None:
    load_step = q.given("load_step", between(75, 300, step=25), "kN", hidden=True)
    share_of_capacity = q.given("share_of_capacity", between(0.64, 0.82, step=0.01), hidden=True)
    last_settlement = q.given("last_settlement", between(14, 28, step=0.5), "mm", hidden=True)
    scatter = q.given("scatter", between(1, 50, step=1), hidden=True)
    loads = q.given("loads", [load_step * n for n in range(1, 9)], "kN")
    settlements = q.given("settlements", _readings(loads, share_of_capacity, last_settlement, scatter), "mm")
    q.given("diameter", one_of(0.4, 0.45, 0.5, 0.6), "m", symbol="D")
    line = _fit(loads[-_FITTED:], settlements[-_FITTED:])
    points = [(s, s / load) for load, s in zip(loads, settlements, strict=True)]

    q.text("""
        A trial pile of diameter {{ diameter }} was loaded in stages. The test was stopped before the pile
        failed, because the reaction frame had reached its safe load. Chin's method takes the curve of load
        $Q$ against settlement $s$ to be a hyperbola, $s/Q = c + m s$.""")

    q.part("Plot these readings on the grid, and draw the best straight line through the last five.")
    q.hint(
        "A hyperbola becomes a straight line when settlement divided by load is plotted against settlement."
    )
    # A reading set by hand keeps any further decimal places.
    printed = [f"{s:.1f}" if s == round(s, 1) else f"{s:g}" for s in settlements]
    q.table(["$Q$ (kN)", *loads], [["$s$ (mm)", *printed]], "Results of the load test")
    q.figure(lambda: _grid("An empty grid of settlement over load against settlement", points), "Chin's plot")
    rubric = {
        "$s/Q$ is worked out for each stage": 0.5,
        "The points are plotted accurately": 0.5,
        "A straight line follows the last five points, and ignores the earlier ones": 1,
        "The line is carried back to the axis, or a large triangle is drawn for its slope": 0.5,
    }
    q.prose("plot", rubric, marks=2)
    q.table(["$s$ (mm)", *printed], [["$s/Q$ (mm/kN)", *(f"{y:#.3g}" for _, y in points)]], crib=True)
    q.figure(lambda: _chin_plot(points, line), "The readings, and the line through the last five", crib=True)

    q.part(f"Find {'' if q.open else 'the constants of your line, and hence '}the pile's ultimate capacity.")
    q.hint("The capacity is the load that the hyperbola approaches as the settlement grows without limit.")
    q.answer(
        "slope",
        line.slope,
        "1/kN",
        marks=1.5,
        ask="Slope $m$",
        symbol="m",
        working="The least-squares line through the last five points has a slope of {{ slope }}.",
        slips={_ALL_POINTS: Slip(lambda: _fit(loads, settlements).slope, 0.5)},
        chart=True,
        step=True,
    )
    q.hint(
        "Take the slope from a large triangle on the line, and not from the readings that lie off it.",
        item="slope",
    )
    q.let("mean_s", fmean(s for s, _ in points[-_FITTED:]), "mm", symbol="s_mean")
    q.let("mean_ratio", fmean(y for _, y in points[-_FITTED:]), "mm/kN", symbol=r"(s/Q)_{\mathrm{mean}}")
    q.answer(
        "intercept",
        "mean_ratio - slope*mean_s",
        "mm/kN",
        marks=1,
        ask="Intercept $c$",
        symbol="c",
        working="The line passes through the mean of the five points.",
        also={"Read from the plot": line.intercept},
        slips={_ALL_POINTS: Slip(lambda: _fit(loads, settlements).intercept, 0.5)},
        chart=True,
        tolerance="10%",
        step=True,
    )
    q.hint("Extend the fitted line back to zero settlement.", item="intercept")
    q.answer(
        "capacity",
        "1/slope",
        "kN",
        marks=1.5,
        ask=r"Ultimate capacity $Q_{\mathrm{ult}}$",
        symbol="Q_ult",
        working="As $s$ grows, $Q = s/(c + m s)$ tends to $1/m$.",
        slips={
            _LAST_LOAD: loads[-1],
            "This is 1/intercept, the initial stiffness. The capacity is 1/slope.": "1/intercept[mm/kN]",
        },
    )

    q.part("""
        The hyperbola reaches that capacity only at an infinite settlement. Estimate the load at which the
        head would settle by 10% of the pile's diameter.""")
    q.hint(
        "The fitted line gives the load at any settlement, provided that the units match those of the plot."
    )
    ask = "Settlement $s$ at that load"
    q.answer("failure_settlement", "0.1*diameter", "mm", marks=0.5, ask=ask, symbol="s", step=True)
    q.hint(
        "Failure is conventionally defined by a settlement that is a fraction of the pile's diameter.",
        item="failure_settlement",
    )
    q.answer(
        "failure_load",
        "failure_settlement/(intercept + failure_settlement/capacity)",
        "kN",
        marks=1.5,
        ask="Load at a settlement of $0.1 D$",
        symbol="Q",
        working="This is the safer estimate of the load at failure.",
        also={"From the slope": "failure_settlement/(intercept + slope*failure_settlement)"},
        slips={_METRES: Slip("failure_settlement/(1000*intercept + slope*failure_settlement)", 0.5)},
    )


def _readings(loads: Sequence[float], reach: float, last: float, scatter: float) -> list[float]:
    """Settlements in mm, on a hyperbola that is at ``reach`` of its capacity and ``last`` mm at the end."""
    shape = [hyperbolic_settlement(load, max(loads) / reach, 1) for load in loads]
    scale, start = last / max(shape), (*_STIFF_START, *[1.0] * len(loads))
    return [
        round(scale * s * start[n] * (1 + 0.015 * sin(scatter * (n + 1))), 1) for n, s in enumerate(shape)
    ]


def _fit(loads: Sequence[float], settlements: Sequence[float]) -> ChinLine:
    """Chin's line with settlements, and so the intercept, in millimetres."""
    slope, intercept = chin_line(loads, [s / 1000 for s in settlements])
    return ChinLine(slope, 1000 * intercept)


def _grid(alt: str, points: Sequence[tuple[float, float]], height: float = 200) -> Plot:
    """Axes that reach beyond the readings, which are left for the candidate to plot."""
    plot = Plot(alt, Axis("Settlement, $s$ (mm)", 0), Axis("$s/Q$ (mm/kN)", 0), width=360, height=height)
    plot.text((1.05 * max(s for s, _ in points), 1.05 * max(y for _, y in points)), "")
    return plot


def _chin_plot(points: Sequence[tuple[float, float]], line: ChinLine) -> Plot:
    alt = (
        f"Settlement over load against settlement. The last five readings lie on a line of slope "
        f"{line.slope:.3g} per kN and intercept {line.intercept:.3g} mm/kN."
    )
    plot = _grid(alt, points, height=140)
    ends = [(s, line.intercept + line.slope * s) for s in (0, 1.04 * max(points)[0])]
    plot.curve(ends, "$s/Q = c + ms$", style="accent", at=0.65, side="below right")
    if early := points[:-_FITTED]:
        plot.markers(early, shape="ring")
    plot.markers(points[-_FITTED:])
    return plot
