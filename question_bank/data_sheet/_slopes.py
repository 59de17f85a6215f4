"""Slopes, stress discontinuities and propped excavations."""

from quizgen import Axis, Page, Plot, data_section
from quizgen.geotech.slip_circles import critical_circle

_DEPTH_FACTORS = (1, 1.25, 1.5, 2, 4)


@data_section("Undrained stability of a slope")
def stability_chart(page: Page) -> None:
    page.text(r"""
        A slope of height $H$ and angle $\beta$ is cut in uniform clay, with a hard stratum at a depth $DH$
        below its crest. With no crack and no surcharge, the worst circle has a factor of safety
        $F = s_u/(N \gamma H)$.
    """)
    page.figure(_stability_plot, "Taylor's stability number for undrained clay")


def _stability_plot() -> Plot:
    plot = Plot(
        "Stability number against slope angle, for depth factors from 1 to 4. It rises with both, and the "
        "curves meet at about 0.18 for slopes steeper than 53 degrees.",
        Axis("Slope angle, $β$ (degrees)", 0, 60, step=5, minor=1),
        Axis("Stability number, $N$", 0.06, 0.2, step=0.02, minor=0.005),
        width=370,
        height=230,
    )
    for factor in _DEPTH_FACTORS:
        points = [(slope, critical_circle(slope, factor).stability_number) for slope in range(10, 61, 2)]
        plot.curve(points)
        plot.text(points[0], f"$D$ = {factor:g}", "left")
    return plot


@data_section("Method of slices")
def method_of_slices(page: Page) -> None:
    page.text(r"""
        A slice has width $b$ and weight $W$. Its base has length $l$, is inclined at $\alpha$, and bears a
        pore pressure $u$. By the ordinary method, and by Bishop's simplified method,

        $$F = \frac{\sum [c' l + (W \cos\alpha - u l) \tan\varphi']}{\sum W \sin\alpha}
        \qquad F = \frac{\sum [c' b + (W - u b) \tan\varphi'] / m_\alpha}{\sum W \sin\alpha}$$

        where $m_\alpha = \cos\alpha + \sin\alpha \tan\varphi' / F$.
    """)


@data_section("Stress discontinuities in undrained clay")
def stress_discontinuities(page: Page) -> None:
    page.text(r"""
        The clay is at yield on both sides of a discontinuity, across which the major principal stress turns
        through $\Delta\theta$. The mean stress $s = (\sigma_1 + \sigma_3)/2$ then changes by
        $\Delta s = 2 s_u \sin\Delta\theta$.
    """)


@data_section("Propped excavations in soft clay")
def propped_excavations(page: Page) -> None:
    page.text(r"""
        An excavation has depth $H$, width $B$ and length $L$, with a surcharge $q$ beside it. Peck's envelope
        of pressure for the design of props rises from zero at the surface to $p$ at a depth of $H/4$, and
        stays at $p$ down to the floor. Where $\gamma H / s_u > 4$, $p$ is the greater of $\gamma H - 4 s_u$
        and $0.3 \gamma H$. A surcharge adds $q$ at every depth.

        The factor of safety against base heave is $N_c s_u$ divided by the net vertical stress, which is the
        total vertical stress outside the wall at floor level less any pressure on the floor. For
        $H/B \le 2.5$, $N_c = 5 (1 + 0.2 H/B)(1 + 0.2 B/L)$.
    """)
