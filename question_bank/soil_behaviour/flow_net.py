"""Seepage under a weir from a printed flow net: the flow, a pore pressure, the uplift, and piping."""

from functools import lru_cache

from question_bank import data_sheet
from quizgen import Axis, Plot, Question, Sketch, Slip, between, one_of, template
from quizgen.geotech.flow_net import Weir

_LINES = "Count the spaces between the lines of the net, and remember that its boundaries are lines too."
_DEPTH = "The head that drives the flow is the difference between the two water levels."
_TAILWATER = "The pressure head includes the depth of the tailwater."

_NOTE = """
    In a flow net of curvilinear squares, every channel carries the same flow and the same head is lost
    between successive equipotentials. Count spaces, not lines. The ratio of channels to drops then gives the
    flow.

    Counting drops gives the total head at any point, and subtracting the elevation gives the pressure head.
    The gradient is greatest where the squares are smallest. Where the flow is upwards at the exit, compare it
    with the critical gradient, at which the effective stress vanishes.
"""
_NOTATION = {
    "H": "the difference between the water levels",
    "length": "the length of the weir",
    "upstream_depth": "the depth of water upstream",
    "downstream_depth": "the depth of the tailwater",
    "n": "the number of drops upstream of P",
    "depth_of_p": "the depth of P below the bed",
    "width": "the width of the floor",
    "depth_of_e": "the depth of E below the bed",
}


@template(
    "flow-net",
    title="Seepage under a weir",
    topic="soil behaviour",
    data=[data_sheet.phase_relations, data_sheet.flow_nets],
    method="groundwater flow",
    minutes=35,
    level="intermediate",
    note=_NOTE,
    notation=_NOTATION,
)
def flow_net(q: Question) -> None:
    thickness = q.given("thickness", between(10, 16, step=1), "m")
    width = q.given("width", between(10, 20, step=1), "m", symbol="B")
    cutoff = q.given("cutoff", between(3, 7, step=0.5), "m")
    q.given("length", between(25, 60, step=5), "m", symbol="L")
    upstream = q.given("upstream_depth", between(4, 7.5, step=0.1), "m", symbol="d_1")
    downstream = q.given("downstream_depth", between(0.8, 1.6, step=0.1), "m", symbol="d_2")
    q.given(
        "permeability", one_of(*(float(f"{n}e-5") for n in (1.5, 2, 2.5, 3, 4, 5, 6, 8))), "m/s", symbol="k"
    )
    q.given("specific_gravity", between(2.63, 2.68, step=0.01), symbol="G_s")
    q.given("void_ratio", between(0.55, 0.85, step=0.01), symbol="e")
    q.given("water_unit_weight", 9.81, "kN/m^3", symbol=r"\gamma_w")
    needed = q.given("least_factor", one_of(4, 5))
    q.require(0.25 <= cutoff / thickness <= 0.55 and width < 1.6 * thickness, "the net must be easy to read")

    weir = Weir(width, cutoff, thickness)
    shape = weir.shape_factor()
    channels = min((4, 5), key=lambda n: abs(n / round(n / shape) - shape))
    drops = round(channels / shape)
    q.require(abs(channels / drops / shape - 1) < 0.015 and drops <= 15, "whole squares must fit the net")
    lost = q.given("drops_to_p", between(3, 5, step=1), hidden=True)
    at_p, at_e = weir.point(1 - lost / drops, 2 / channels), weir.point(1 / drops, 0)
    q.given("depth_of_p", round(-at_p[1], 1), "m", symbol="z_P")
    last = q.given("depth_of_e", round(-at_e[1], 1), "m", symbol="z_E")
    q.require(abs(drops * last / (width + 2 * cutoff) - 1) > 0.05, "the mean gradient must not pass")

    q.text(r"""
        A concrete weir, {{ length }} long across a river, stands on {{ thickness }} of uniform fine sand over
        impermeable rock. Its floor is {{ width }} wide, and sheet piles reach {{ cutoff }} below the bed at
        its downstream edge. The water is {{ upstream_depth }} deep upstream and {{ downstream_depth }} deep
        downstream. The sand has $k$ = {{ permeability }}, $G_s$ = {{ specific_gravity }} and
        $e$ = {{ void_ratio }}; $\gamma_w$ = {{ water_unit_weight }}. Point P is {{ depth_of_p }} below the
        bed, and point E, on the downstream face of the piles, is {{ depth_of_e }} below it.
        """)
    q.figure(
        lambda: _net(weir, channels, drops, upstream, downstream, lost),
        "The flow net, to scale: flow lines are solid, and equipotentials dashed",
    )

    q.part("Calculate the daily seepage under the weir.")
    q.hint("Every channel of the net carries the same flow, and every drop loses the same head.")
    q.let(Nf=channels, n=lost)
    q.let("H", "upstream_depth - downstream_depth", "m")
    q.answer(
        "drops",
        drops,
        marks=1,
        ask="Number of equipotential drops $N_d$",
        symbol="N_d",
        working="There are {{ drops }} drops from bed to bed, and {{ Nf }} flow channels.",
        slips={_LINES: drops - 1, "This counts the lines, with both beds. Count the spaces.": drops + 1},
        tolerance="0",
        step=True,
    )
    q.hint(
        "Count the spaces between equipotentials along one flow channel, from the upstream bed to the "
        "downstream bed.",
        item="drops",
    )
    q.answer(
        "seepage",
        "permeability*H*Nf/drops*length",
        "m^3/day",
        marks=2.5,
        ask="Seepage",
        symbol="Q",
        slips={
            _LINES: Slip("permeability*H*(Nf - 1)/drops*length", share=0.6),
            _DEPTH: Slip("permeability*upstream_depth*Nf/drops*length", share=0.5),
            "This is for one metre of the weir.": Slip("permeability*H*Nf/drops*1[m]", share=0.8),
            "The ratio is upside down: more channels carry more flow.": Slip(
                "permeability*H*drops/Nf*length", share=0.3
            ),
        },
    )
    q.figure(lambda: _counted(weir, channels, drops, upstream, downstream), "Counting the drops", crib=True)

    q.part("What pore pressure should a piezometer at P read?")
    q.hint("Count drops to find the total head, and then subtract the elevation to find the pressure head.")
    drop = q.answer(
        "head_drop",
        "H/drops",
        "m",
        marks=0.5,
        ask=r"Head lost in each drop, $\Delta h$",
        symbol=r"\Delta h",
        slips={_DEPTH: "upstream_depth/drops"},
        step=True,
    )
    q.hint("The whole difference in water level is lost in equal drops.", item="head_drop")
    q.answer(
        "head_at_p",
        "H - n*head_drop",
        "m",
        marks=1,
        ask="Total head $h_P$ at P, above the level of the tailwater",
        symbol="h_P",
        working="P lies {{ n }} drops from the upstream bed.",
        also={"Counting from the downstream bed": (drops - lost) * drop},
        slips={
            "This is the head lost on the way to P, not the head that is left.": Slip(
                "n*head_drop", share=0.25
            ),
            "This is measured from the bed, not from the tailwater.": Slip(
                "upstream_depth - n*head_drop", share=0.5
            ),
            _DEPTH: lambda: upstream * (1 - lost / drops),
        },
        step=True,
    )
    q.answer(
        "pore_pressure",
        "water_unit_weight*(head_at_p + downstream_depth + depth_of_p)",
        "kPa",
        marks=1.5,
        ask="Pore pressure at P",
        symbol="u_P",
        slips={
            "The pressure head is the total head less the elevation, and P lies well below the datum.": (
                "water_unit_weight*head_at_p"
            ),
            _TAILWATER: Slip("water_unit_weight*(head_at_p + depth_of_p)", share=0.5),
        },
    )

    q.part(
        "The underside of the floor is level with the bed. Estimate the uplift force on it, per metre run."
    )
    q.hint("""
        The equipotentials that meet the floor give the head along it, and the uplift is the area under the
        pressure.""")
    share = weir.mean_floor_head()
    q.let(share=share)
    contacts = [(0.0, 1.0), *_on_floor(weir, drops)]
    q.table(
        ["From the upstream edge (m)", *(f"{x:.1f}" for x, _ in contacts)],
        [["Head, as a share of $H$", *(f"{head:.2f}" for _, head in contacts)]],
        crib=True,
    )
    q.answer(
        "mean_head",
        share * (upstream - downstream),
        "m",
        marks=2,
        ask="Mean total head $h_m$ under the floor, above the level of the tailwater",
        symbol="h_m",
        working="""Plot the head where each equipotential meets the floor, and extend the curve to the piles.
            Its mean is ${{ share:2 }} H$ = {{ mean_head:3 }}.""",
        also={
            "Counting from the upstream bed": upstream - downstream - (1 - share) * drops * drop,
            "Counting from the downstream bed": share * drops * drop,
        },
        slips={
            "The head does not fall to zero along the floor: much of it is lost round the piles.": "H/2",
            _DEPTH: Slip("share*upstream_depth", share=0.5),
        },
        chart=True,
        tolerance="7%",
        step=True,
    )
    q.answer(
        "uplift",
        "water_unit_weight*(mean_head + downstream_depth)*width",
        "kN/m",
        marks=1.5,
        ask="Uplift force",
        symbol="U",
        slips={_TAILWATER: Slip("water_unit_weight*mean_head*width", share=0.5)},
    )
    q.figure(lambda: _floor_heads(weir, contacts), "The head along the floor, and its mean", crib=True)

    q.part("Check whether the factor of safety against piping is at least {{ least_factor }}.")
    q.hint("""
        Piping starts where the upward gradient at the exit is enough to carry the buoyant weight of the
        sand.""")
    q.answer(
        "exit_gradient",
        "head_drop/depth_of_e",
        marks=1.5,
        ask="Maximum exit gradient $i_e$",
        symbol="i_e",
        working="The smallest square at the exit is beside the piles, where the last drop starts at E.",
        slips={
            "This is a mean along the whole structure. Use the last square beside the piles.": (
                "H/(width + 2*cutoff)"
            ),
            "Only one drop of head is lost between E and the bed.": "H/depth_of_e",
        },
        step=True,
    )
    q.hint(
        "The gradient at the exit is the head lost across the last square, over that square's length.",
        item="exit_gradient",
    )
    q.answer(
        "critical_gradient",
        "(specific_gravity - 1)/(1 + void_ratio)",
        marks=1,
        ask="Critical gradient $i_c$",
        symbol="i_c",
        slips={
            "Use the effective unit weight, not the saturated one.": (
                "(specific_gravity + void_ratio)/(1 + void_ratio)"
            )
        },
        step=True,
    )
    q.hint(
        "At the critical gradient, the upward seepage force just equals the buoyant weight of the sand.",
        item="critical_gradient",
    )
    factor = q.answer(
        "piping_factor",
        "critical_gradient/exit_gradient",
        marks=0.5,
        ask="Factor of safety against piping",
        symbol="F",
        tolerance="4%",
    )
    q.require(abs(factor / needed - 1) > 0.1, "the verdict must be clear")
    q.choice(
        "safe",
        factor >= needed,
        marks=1,
        ask="Is the factor of safety adequate?",
        working="It is {{ piping_factor:2 }}, and {{ least_factor }} is needed.",
        judges="piping_factor",
    )

    q.part("It is suggested that the same piles be driven at the upstream edge of the floor instead.")
    q.hint("Picture the mirror image of this net, and note where the head is then lost.")
    q.select(
        "piles_upstream",
        ["The uplift would fall", "The exit gradient would rise", "The seepage would stay the same"],
        ["The uplift would rise", "The exit gradient would fall", "The seepage would fall"],
        marks=3,
        ask="Which of these would result?",
        working="""The net would be this one's mirror image, so the flow is the same. Much of the head would
            be lost before the floor, but the flow would crowd round its unprotected downstream edge.""",
    )

    q.part(
        "Explain why so large a factor of safety is required against piping, and how the weir "
        "could be made safer."
    )
    q.hint("Consider what the net assumes about the ground, and how erosion develops once it has begun.")
    q.prose(
        "piping",
        {
            "Loose or permeable seams, anisotropy or a leaking clutch can raise the local gradient far above "
            "that of the net.": 1,
            "Scour of the downstream bed shortens the path.": 1,
            "Piping feeds itself: each grain lost shortens the path, so there is little warning.": 1,
            "Cover the exit with a graded filter, weighted with rock.": 1,
            "Lengthen the path, with deeper piles or an upstream blanket; or add filtered relief wells.": 1,
        },
        marks=3,
    )


@lru_cache(maxsize=1024)
def _on_floor(weir: Weir, drops: int) -> tuple[tuple[float, float], ...]:
    """For each equipotential that meets the floor, its distance from the upstream edge and its head."""
    starts = ((weir.point(1 - n / drops, 0), 1 - n / drops) for n in range(1, drops))
    return tuple((x + weir.width, head) for (x, y), head in starts if y > -0.01)


def _net(
    weir: Weir, channels: int, drops: int, upstream: float, downstream: float, lost: int | None = None
) -> Sketch:
    """The net, with P and E if P's equipotential, ``lost``, is given."""
    width, thickness = weir.width, weir.thickness
    flow_lines = [weir.flow_line(n / channels) for n in range(1, channels)]
    equipotentials = [weir.equipotential(1 - n / drops) for n in range(1, drops)]
    across = [x for line in flow_lines + equipotentials for x, _ in line]
    left, right = min(across) - 1.5, max(across) + 1.5
    on_floor = ", ".join(f"{x:.1f}" for x, _ in _on_floor(weir, drops))
    sketch = Sketch(
        f"A flow net under a weir, with {channels - 1} flow lines and {drops - 1} equipotentials between its "
        f"boundaries. P is on equipotential {lost} from upstream, and E on the last. Equipotentials meet the "
        f"floor at {on_floor} m from its upstream edge.",
        width=400,
        height=230,
    )
    crest, apron = upstream + 0.5, downstream + 0.5
    sketch.rect((left, 0), (-width, upstream), "water", style="none")
    sketch.rect((0, 0), (right, downstream), "water", style="none")
    sketch.layer((left, -thickness), (right, -thickness - 1), "rock")
    sketch.line((left, 0), (right, 0))
    for line in flow_lines:
        sketch.line(*line)
    for line in equipotentials:
        sketch.line(*line, style="dashed")
    body = [(-width, 0), (-width, crest), (-0.8 * width, crest), (-0.4 * width, apron), (0, apron), (0, 0)]
    sketch.polygon(body, "concrete")
    sketch.rect((-0.12, 0), (0.12, -weir.cutoff), "steel")
    sketch.water_table(((left - width) / 2, upstream))
    sketch.water_table((right / 2, downstream))
    for name, head, flow in (("P", lost, 2), ("E", drops - 1, 0)) if lost else ():
        # Each letter stands in the middle of a square, clear of the lines.
        sketch.point(weir.point(1 - head / drops, flow / channels))
        sketch.text(weir.point(1 - (head + 0.4) / drops, (flow + 0.4) / channels), name)
    sketch.dimension((-width, crest), (0, crest), f"{width:g} m", "above", offset=8)
    sketch.dimension((right, 0), (right, -thickness), f"{thickness:g} m", "right", offset=8)
    return sketch


def _counted(weir: Weir, channels: int, drops: int, upstream: float, downstream: float) -> Sketch:
    sketch = _net(weir, channels, drops, upstream, downstream)
    sketch.alt = f"The flow net, with the squares of one channel numbered from 1 to {drops} along the flow."
    for drop in range(drops):
        sketch.text(weir.point(1 - (drop + 0.5) / drops, (channels - 1.5) / channels), str(drop + 1))
    return sketch


def _floor_heads(weir: Weir, contacts: list[tuple[float, float]]) -> Plot:
    mean = weir.mean_floor_head()
    plot = Plot(
        f"The head falls along the floor, quickly at first. Its mean is {mean:.2f} of the whole head.",
        Axis("Distance from the upstream edge (m)", 0, weir.width),
        Axis("Head, as a share of $H$", 0, 1, step=0.2),
        width=220,
        height=100,
    )
    heads = ((*weir.point(1 - n / 100, 0), 1 - n / 100) for n in range(1, 100))
    plot.curve([(0, 1), *((x + weir.width, head) for x, y, head in heads if y > -0.01 and head > 0.2)])
    plot.markers(contacts)
    plot.curve([(0, mean), (weir.width, mean)], "mean", style="dashed")
    return plot
