"""Band drains under a road embankment: a contractor's grid, the spacing for a deadline, and creep."""

from question_bank import data_sheet
from quizgen import Question, Sketch, Slip, between, one_of, template
from quizgen.geotech import drains

_NO_SMEAR = "You left out the smear, which slows the flow close to each drain."
_NO_VERTICAL = "You counted the radial flow alone. The vertical flow helps too."
_WRONG_GRID = "You used the other grid's factor: $D_e$ is $1.13 s$ if square, and $1.05 s$ if triangular."
_USED_CV = "Flow to the drains is horizontal, so it depends on $c_h$, not $c_v$."
_RADIUS = "$T_h$ is defined on the cell's diameter, not its radius."
_NO_CELL = "You took the spacing as the cell's diameter $D_e$, which is a little larger."

_NOTE = """
    Drains do not change the final settlement; they shorten the path by which water escapes. Each serves a
    cylinder of clay, in which the flow is radial and depends on the horizontal coefficient of consolidation.
    Smear round the drain slows this flow.

    Vertical and radial drainage act together: the fractions of the settlement that each would leave multiply.
    To find a spacing, work back from the settlement that may remain, and iterate, since the drain factor
    depends on the spacing too. Creep grows with the logarithm of time.
"""
_NOTATION = {
    "fill_weight": "the unit weight of the fill",
    "height": "the height of the fill",
    "thickness": "the thickness of the clay",
    "time": "the time from filling to surfacing",
    "proposed": "the spacing of the drains",
    "allowed": "the settlement that may remain",
    "cycles": "the number of log cycles of time",
    "life": "the time after surfacing",
}


@template(
    "vertical-drains",
    title="Vertical drains under an embankment",
    topic="ground engineering",
    data=[data_sheet.vertical_drains],
    method="rate of consolidation",
    minutes=30,
    level="intermediate",
    note=_NOTE,
    notation=_NOTATION,
)
def vertical_drains(q: Question) -> None:
    height = q.given("height", between(2.5, 4, step=0.25), "m", symbol="h")
    q.given("fill_weight", between(18, 21, step=0.5), "kN/m^3", symbol=r"\gamma")
    thickness = q.given("thickness", between(8, 14, step=0.5), "m", symbol="H")
    base = q.given("base", one_of("free-draining gravel", "impermeable mudstone"))
    q.given("compressibility", between(0.7, 1.3, step=0.05), "m^2/MN", symbol="m_v")
    cv = q.given("cv", between(1, 2.4, step=0.1), "m^2/yr", symbol="c_v")
    ch = q.given("ch", between(2.5, 5, step=0.1), "m^2/yr", symbol="c_h")
    months = q.given("time", one_of(8, 9, 10, 12, 15), "months", symbol="t")
    allowed = q.given("allowed", one_of(50, 60, 75, 80, 100), "mm", symbol=r"\rho_a")
    q.require(ch >= 1.5 * cv, "the clay is more permeable along its bedding")
    q.text("""
        A wide road embankment, {{ height }} high and of unit weight {{ fill_weight }}, includes a sand
        blanket at its base. It is built quickly on {{ thickness }} of soft clay, which lies on {{ base }}.
        The clay has $m_v$ = {{ compressibility }}, $c_v$ = {{ cv }} and $c_h$ = {{ ch }}. The road will be
        surfaced {{ time }} after filling. The specification requires that no more than {{ allowed }} of
        primary settlement remains at that time. Assume that the load is applied instantly, and does not
        change as the fill settles.""")
    q.figure(lambda: _section(height, thickness, base), "Half of the embankment, with drains (not to scale)")

    q.part("With no drains, how much primary settlement would remain when the road is surfaced?")
    q.hint("""
        The degree of consolidation depends on the time factor, and so on the longest path by which water can
        drain.""")
    q.answer(
        "final",
        "compressibility*fill_weight*height*thickness",
        "mm",
        marks=1,
        ask=r"Final primary settlement $\rho_\infty$",
        symbol=r"\rho_\infty",
        step=True,
    )
    q.hint(
        "A wide fill compresses the whole layer one-dimensionally, under the same increase in stress.",
        item="final",
    )
    faces = 2 if "gravel" in base else 1
    q.let("path", thickness / faces, "m", symbol="d")
    q.let("Tv", "cv*time/path^2")
    q.require("Tv < 0.25", "the data sheet's formula for Uv holds")
    q.answer(
        "Uv",
        "sqrt(4*Tv/pi)",
        marks=1.5,
        ask="Degree of consolidation $U_v$ by vertical flow, as a fraction",
        working=f"It drains {'at both faces' if faces == 2 else 'upwards only'}, so $d$ = {{{{ path }}}}.",
        step=True,
        bounds=(0, 1),
        also={"parabolic isochrones": "sqrt(4*Tv/3)"},
        slips={
            "The drainage path is half the layer if both faces drain, and all of it if only one does.": Slip(
                f"sqrt(4*cv*time/pi)*{3 - faces}/thickness", 0.5
            )
        },
    )
    q.answer(
        "without_drains",
        "final*(1 - Uv)",
        "mm",
        marks=0.5,
        ask=r"Remaining settlement $\rho_0$ with no drains",
        symbol=r"\rho_0",
        slips={"This is the settlement so far, not what is still to come.": Slip("final*Uv", 0.5)},
    )

    drain = q.given("drain", one_of(0.05, 0.06, 0.065), "m", symbol="d_w")
    smear = q.given("smear", one_of(0.15, 0.18, 0.2), "m", symbol="d_s")
    ratio = q.given("ratio", one_of(2, 2.5, 3), symbol=r"(k_h/k_s)")
    q.given("proposed", between(1.2, 2, step=0.1), "m", symbol="s")
    q.part("""
        A contractor proposes band drains through the full depth of the clay, at {{ proposed }} centres on a
        square grid. They have an equivalent diameter of {{ drain }}, and no well resistance. The smeared zone
        has a diameter of {{ smear }}, with $k_h/k_s$ = {{ ratio }}. Would this scheme meet the
        requirement?""")
    q.hint("""
        Each drain serves its own cylinder of clay, and the fractions left by radial and by vertical flow
        multiply.""")
    q.let("cell", f"{drains.SQUARE_GRID}*proposed", "m", symbol="D_e")
    q.answer(
        "Th",
        "ch*time/cell^2",
        marks=1.5,
        ask="Time factor $T_h$",
        step=True,
        slips={
            _USED_CV: Slip("cv*time/cell^2", 0.25),
            _WRONG_GRID: Slip(f"ch*time/({drains.TRIANGULAR_GRID}*proposed)^2", 0.5),
            _RADIUS: Slip("4*ch*time/cell^2", 0.5),
            _NO_CELL: Slip("ch*time/proposed^2", 0.5),
        },
    )
    q.hint(
        "Radial flow has its own coefficient of consolidation, and its length scale is the diameter of "
        "the cell.",
        item="Th",
    )
    smeared = "ratio*ln(smear/drain) - 0.75"
    q.answer(
        "mu",
        f"ln(cell/smear) + {smeared}",
        marks=1.5,
        ask=r"Drain factor $\mu$",
        step=True,
        slips={
            _NO_SMEAR: Slip("ln(cell/drain) - 0.75", 0.25),
            _WRONG_GRID: Slip(f"ln({drains.TRIANGULAR_GRID}*proposed/smear) + {smeared}", 0.5),
            _NO_CELL: Slip(f"ln(proposed/smear) + {smeared}", 0.5),
        },
    )
    q.hint("Flow to a drain is slowed by the size of its cell and by the smeared clay round it.", item="mu")
    q.answer(
        "radial_left",
        "exp(-8*Th/mu)",
        marks=1,
        ask="$1 - U_h$, as a fraction",
        symbol="1 - U_h",
        step=True,
        bounds=(0, 1),
        slips={"This is $U_h$ itself.": Slip("1 - exp(-8*Th/mu)", 0.5)},
    )
    q.require("0.04 < radial_left < 0.4", "the offer is a serious one")
    remaining = q.answer(
        "with_drains",
        "without_drains*radial_left",
        "mm",
        marks=1,
        ask="Remaining settlement with these drains",
        symbol=r"\rho_1",
        also={"the combined degree of consolidation": "final*(1 - Uv)*radial_left"},
        slips={_NO_VERTICAL: Slip("final*radial_left", 0.5)},
    )
    q.require(abs(remaining / allowed - 1) > 0.15, "the verdict is clear")
    q.choice(
        "enough",
        remaining <= allowed,
        marks=1,
        ask="Is the requirement met?",
        working="A settlement of {{ with_drains:3 }} remains, and {{ allowed }} is allowed.",
        judges="with_drains",
    )

    q.part("""
        Find the maximum spacing at which the same drains, on a **triangular** grid, would meet the
        requirement. Do not round it to a practical size.""")
    q.hint("""
        Work back from the settlement that may remain to the radial consolidation that the drains must
        provide.""")
    needed = q.answer(
        "radial_needed",
        "allowed/without_drains",
        marks=1.5,
        ask="Maximum allowable $1 - U_h$, as a fraction",
        symbol="1 - U_h",
        step=True,
        bounds=(0, 1),
        slips={_NO_VERTICAL: Slip("allowed/final", 0.5)},
    )
    q.require(0.06 < needed < 0.3, "drains are needed, at a practical spacing")
    cell = drains.largest_cell(needed, ch, months / 12, drain, smear, ratio)
    q.let("target", "-8*ch*time/ln(radial_needed)", "m^2")
    q.let("first_cell", f"sqrt(abs(target/(ln(cell/smear) + {smeared})))", "m")
    q.let(last_mu=drains.drain_factor(cell, drain, smear, ratio))
    q.answer(
        "largest_cell",
        cell,
        "m",
        marks=3,
        ask="Maximum cell diameter $D_e$",
        symbol="D_e",
        working=r"""$$\mu D_e^2 = \frac{-8 c_h t}{\ln(1 - U_h)} = {{ target }}\ \text{m}^2$$
            Since $\mu$ depends on $D_e$, iterate from the previous value of $\mu$, which gives
            $D_e$ = {{ first_cell:3 }} at the first trial. This converges to $\mu = {{ last_mu }}$ and
            $D_e$ = {{ largest_cell }}.""",
        step=True,
        slips={
            _NO_SMEAR: Slip(lambda: drains.largest_cell(needed, ch, months / 12, drain, smear, 1), 0.5),
            _USED_CV: Slip(lambda: drains.largest_cell(needed, cv, months / 12, drain, smear, ratio), 0.5),
            _RADIUS: Slip(
                lambda: drains.largest_cell(needed, 4 * ch, months / 12, drain, smear, ratio), 0.75
            ),
        },
    )
    q.answer(
        "spacing",
        f"largest_cell/{drains.TRIANGULAR_GRID}",
        "m",
        marks=0.5,
        ask="Maximum spacing",
        symbol="s",
        slips={_WRONG_GRID: Slip(f"largest_cell/{drains.SQUARE_GRID}", 0.5), _NO_CELL: "largest_cell"},
    )
    q.hint("The circular cell has the same area in plan as the drain's share of the grid.", item="spacing")

    q.given("creep_index", between(0.015, 0.03, step=0.001), symbol=r"C_\alpha")
    q.given("void_ratio", between(1.4, 2.2, step=0.05), symbol="e_0")
    q.given("life", one_of(20, 25, 30, 40), "years", symbol="t_d")
    q.part(r"""
        The clay has $C_\alpha$ = {{ creep_index }} and $e_0$ = {{ void_ratio }}. Estimate the settlement from
        creep alone in the {{ life }} after surfacing.""")
    q.hint("Creep strain grows in proportion to the logarithm of the time since loading.")
    q.let("cycles", "log10((time + life)/time)", symbol="n")
    q.answer(
        "creep",
        "creep_index*cycles*thickness/(1 + void_ratio)",
        "mm",
        marks=2,
        ask="Creep settlement",
        symbol=r"\rho_s",
        slips={
            r"$C_\alpha$ is a change of void ratio. Divide by $1 + e_0$ for a strain.": Slip(
                "creep_index*cycles*thickness", 0.5
            ),
            r"$C_\alpha$ is for each tenfold rise in time, so the logarithm is to base 10.": Slip(
                "creep_index*ln(10)*cycles*thickness/(1 + void_ratio)", 0.5
            ),
        },
    )

    q.part("""
        The client asks whether closer drains would reduce the creep. Advise the client, and explain how the
        creep after surfacing could best be reduced. What monitoring would show when the road could be
        surfaced?""")
    q.hint("Consider what drains do to the pore pressure, and whether creep depends on it.")
    q.prose(
        "advice",
        {
            "No: drains hasten the loss of excess pore pressure, but creep "
            "goes on at constant effective stress": 1,
            "Place a surcharge, and take it off before surfacing (or use a vacuum, or lightweight fill)": 1,
            "The clay is then overconsolidated under the road's load, and creeps much more slowly; or a "
            "caution that extra fill must be checked for undrained failure": 1,
            "Monitoring: settlement plates, extrapolated as in Asaoka's method, or piezometers midway "
            "between the drains": 1,
        },
        marks=4,
    )


def _section(height: float, thickness: float, base: str) -> Sketch:
    sketch = Sketch(
        f"An embankment {height:g} m high, with a sand blanket, stands on {thickness:g} m of soft clay over "
        f"{base}. Drains run from the blanket to the base of the clay.",
        width=300,
        height=115,
        stretch=True,
    )
    sketch.layer((0, 0), (40, -thickness), "clay", "Soft clay", align="right")
    below = "gravel" in base
    sketch.layer((0, -thickness), (40, -thickness - 3), "sand" if below else "rock", base.capitalize())
    sketch.polygon([(0, 0), (30, 0), (22, height), (0, height)], "fill")
    sketch.polygon([(0, 0), (30, 0), (30 - 8 * 0.7 / height, 0.7), (0, 0.7)], "sand")
    sketch.leader((28, 0.35), "Sand blanket", offset=(22, 16))
    for place in range(2, 30, 3):
        sketch.line((place, 0), (place, -thickness), style="accent")
    sketch.dimension((0, 0), (0, height), f"{height:g} m", "left")
    sketch.dimension((0, 0), (0, -thickness), f"{thickness:g} m", "left")
    return sketch
