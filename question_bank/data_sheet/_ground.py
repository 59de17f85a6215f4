"""Vertical drains, the cone test, tunnels and liquefaction."""

from quizgen import Axis, Page, Plot, data_section
from quizgen.geotech import drains, liquefaction, tunnels


@data_section("Vertical drains and creep")
def vertical_drains(page: Page) -> None:
    page.let(triangular=drains.TRIANGULAR_GRID, square=drains.SQUARE_GRID)
    page.text(r"""
        A drain of diameter $d_w$ serves a cylinder of clay of diameter $D_e$, which is {{ triangular }} times
        the spacing on a triangular grid and {{ square }} times on a square one. Out to a diameter $d_s$,
        smear lowers the permeability from $k_h$ to $k_s$. For radial flow alone,

        $$1 - U_h = \exp\left(-\frac{8 T_h}{\mu}\right) \qquad T_h = \frac{c_h t}{D_e^2}
        \qquad \mu = \ln\frac{D_e}{d_s} + \frac{k_h}{k_s} \ln\frac{d_s}{d_w} - 0.75$$
        Vertical flow alone, with a longest drainage path $d$, gives $U_v = \sqrt{4 T_v / \pi}$ up to 0.6,
        where $T_v = c_v t / d^2$. The two flows together give $1 - U = (1 - U_v)(1 - U_h)$.

        Between times $t_1$ and $t_2$ from loading, the creep strain is
        $C_\alpha \log_{10}(t_2/t_1) / (1 + e_0)$, where $C_\alpha$ is the secondary compression index.
    """)


@data_section("The cone penetration test")
def cone_test(page: Page) -> None:
    page.text(r"""
        With the cone resistance $q_c$ and the stresses in kPa, the undrained strength of a clay and the
        relative density of a normally consolidated sand are

        $$s_u = \frac{q_c - \sigma_v}{N_k}
        \qquad I_D = \frac{1}{2.41} \ln \frac{q_c}{157 \, (\sigma'_v)^{0.55}}$$

        For a driven pile of diameter $D$, in sand whose $q_c$ does not fall with depth,

        $$\tau = \alpha_s \min(q_c, 15 \text{ MPa})
        \qquad q_b = \alpha_p \, \frac{q_{\mathrm{above}} + q_{\mathrm{below}}}{2} \le 15 \text{ MPa}$$

        where $q_{\mathrm{above}}$ is the mean $q_c$ over $8D$ above the toe, and $q_{\mathrm{below}}$ that
        over $4D$ below it. In clay, $\tau = \alpha s_u$.
    """)


@data_section("Tunnels in clay")
def tunnels_in_clay(page: Page) -> None:
    page.text(r"""
        A tunnel of diameter $D$ has its axis at depth $z_0$, and a cover $C$ above its crown. With a
        surcharge $\sigma_s$ and a face pressure $\sigma_T$, the stability number and its value at collapse
        are

        $$N = \frac{\sigma_s + \gamma z_0 - \sigma_T}{s_u} \qquad N_c = 4 \ln\left(1 + \frac{2C}{D}\right)$$

        The volume loss is the volume $V_s$ of the settlement trough as a share of the tunnel's. At a distance
        $x$ from the centreline, the surface settles by $S$ and moves towards the tunnel by $h$:

        $$S = S_{\max} \exp\left(-\frac{x^2}{2 i^2}\right) \qquad i = K z_0
        \qquad V_s = \sqrt{2\pi} \, i \, S_{\max} \qquad h = \frac{x}{z_0} S$$

        A masonry wall of length $L$ and height $H$, which hogs by $\Delta$ from its chord, has bending and
        diagonal strains $\varepsilon_b$ and $\varepsilon_d$. A horizontal strain $\varepsilon_h$ raises them
        to $\varepsilon_{bt}$ and $\varepsilon_{dt}$:

        $$\frac{\Delta}{L} = \left(\frac{L}{12 H} + 1.3 \frac{H}{L}\right) \varepsilon_b
        = \left(1 + \frac{L^2}{15.6 H^2}\right) \varepsilon_d$$

        $$\varepsilon_{bt} = \varepsilon_b + \varepsilon_h
        \qquad \varepsilon_{dt} = 0.35 \, \varepsilon_h + \sqrt{(0.65 \, \varepsilon_h)^2 + \varepsilon_d^2}$$
    """)
    page.table(
        ["Damage", *tunnels.DAMAGE_STRAINS],
        [["From a tensile strain of (%)", *(f"{100 * each:g}" for each in tunnels.DAMAGE_STRAINS.values())]],
    )


@data_section("Liquefaction of clean sand")
def liquefaction_of_sand(page: Page) -> None:
    page.text(r"""
        An earthquake of magnitude $M$ gives a peak acceleration $a$ at the surface. At a depth $z$, in
        metres, the total and effective vertical stresses are $\sigma_v$ and $\sigma'_v$. The cyclic stress
        ratio, the factor of safety and the magnitude scaling factor are

        $$\mathrm{CSR} = 0.65 \, \frac{a}{g} \, \frac{\sigma_v}{\sigma'_v} \, r_d
        \qquad F = \frac{\mathrm{CRR}_{7.5} \, \mathrm{MSF}}{\mathrm{CSR}}
        \qquad \mathrm{MSF} = \frac{174}{M^{2.56}}$$

        where the stress reduction factor is $r_d = 1 - 0.00765 z$ down to 9.15 m, and $1.174 - 0.0267 z$
        below. The SPT blow count $N_{60}$ is normalised as $(N_1)_{60} = C_N N_{60}$, with
        $C_N = \sqrt{100 \text{ kPa} / \sigma'_v} \le 1.7$.
    """)
    page.figure(_resistance_plot, "Cyclic resistance ratio of clean sand at magnitude 7.5")


def _resistance_plot() -> Plot:
    plot = Plot(
        "The cyclic resistance ratio rises with the normalised blow count, from 0.05 at a count of 2, "
        "through 0.11 at 10 and 0.22 at 20, to 0.47 at 30.",
        Axis("Normalised blow count, $(N_1)_{60}$", 0, liquefaction.TOO_DENSE, step=5, minor=1),
        Axis("CRR$_{7.5}$", 0, 0.5, step=0.05, minor=0.01),
        width=380,
        height=400,
    )
    counts = [half / 2 for half in range(4, 2 * liquefaction.TOO_DENSE + 1)]
    plot.curve([(count, liquefaction.cyclic_resistance(count)) for count in counts])
    return plot
