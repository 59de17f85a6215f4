"""Cyclic stress against resistance in three sands, the critical one, and how far to densify it."""

from question_bank import data_sheet
from quizgen import Question, Sketch, Slip, between, one_of, template
from quizgen.geotech.liquefaction import blow_count_for, cyclic_resistance, stress_reduction

_LAYERS = "ABC"
_NOT_NORMALISED = "The chart is for $(N_1)_{60}$, and the test gives $N_{60}$. They differ by $C_N$."
_NO_SCALING = "You left out the magnitude scaling factor. The chart is for magnitude 7.5."
_TOTAL = "$C_N$ depends on the effective stress, not the total."

_NOTE = """
    The simplified procedure compares two ratios at each depth. The cyclic stress ratio is the shear stress
    that the earthquake applies, divided by the vertical effective stress. The cyclic resistance ratio is read
    from a chart against the blow count, once that is normalised to a standard effective stress.

    The chart is for one magnitude, so scale the resistance to the design earthquake before dividing by the
    demand. To design ground improvement, run the same steps backwards from the required factor of safety, for
    every layer that falls short of it.
"""
_NOTATION = {
    "depth_A": "the depth of the test",
    "depth_B": "the depth of the test",
    "depth_C": "the depth of the test",
    "water_table": "the depth of the water table",
    "damp_weight": "the unit weight above the water table",
    "sand_weight": "the unit weight below it",
    "factor_A": "the factor of safety in sand A",
    "factor_B": "the factor of safety in sand B",
    "factor_C": "the factor of safety in sand C",
    "target": "the required factor of safety",
}


@template(
    "liquefaction",
    title="Liquefaction at a port",
    topic="ground engineering",
    data=[data_sheet.liquefaction_of_sand],
    method="liquefaction",
    minutes=30,
    level="intermediate",
    note=_NOTE,
    notation=_NOTATION,
)
def liquefaction(q: Question) -> None:
    water_table = q.given("water_table", between(1, 2, step=0.25), "m", symbol="z_w")
    q.given("damp_weight", between(16, 17.5, step=0.5), "kN/m^3", symbol=r"\gamma")
    q.given("sand_weight", between(18.5, 19.5, step=0.5), "kN/m^3", symbol=r"\gamma_{\mathrm{sat}}")
    q.given("water_weight", 9.81, "kN/m^3", symbol=r"\gamma_w")
    q.given("magnitude", one_of(6.5, 6.6, 6.7, 6.8, 6.9, 7), symbol="M")
    q.given("acceleration", between(0.18, 0.3, step=0.01), symbol="(a/g)")
    depths, counts = [], []
    for name, top, loosest in zip(_LAYERS, (3, 5.5, 8), (5, 7, 9), strict=True):
        depths.append(q.given(f"depth_{name}", between(top, top + 1, step=0.5), "m", symbol=f"z_{name}"))
        counts.append(q.given(f"count_{name}", between(loosest, 2 * loosest + 2, step=1), symbol="N_{60}"))
    q.text(r"""
        Fuel tanks are planned on level ground at a port, well back from the quay. The borehole shows three
        clean sands. The water table is at a depth of {{ water_table }}. The sands have a unit weight of
        {{ damp_weight }} above it and {{ sand_weight }} below it, and $\gamma_w$ = {{ water_weight }}. The
        design earthquake has magnitude {{ magnitude }}, and a peak acceleration at the surface of
        $a/g$ = {{ acceleration }}. The figure gives one SPT blow count in each sand; take it as
        representative of that layer. Ignore the weight of the tanks.""")
    q.figure(lambda: _borehole(water_table, depths, counts), "The borehole")

    q.part(
        "Explain why an earthquake can liquefy a loose, saturated sand, and why a dense sand is less at risk."
    )
    q.hint(
        "Consider how each sand would change in volume if it could drain, and what happens when it cannot."
    )
    q.prose(
        "mechanism",
        {
            "Loose sand tends to contract under cyclic shear": 1,
            "The shaking is too quick for drainage, so the pore pressure builds up instead": 0.75,
            "The effective stress falls towards zero, and the strength and stiffness with it": 0.75,
            "Dense sand dilates as the strain grows, which lowers the pore "
            "pressure and limits the movement": 1,
        },
        marks=3,
    )

    q.part("Find the factor of safety against liquefaction in sand A.")
    q.hint("""
        Compare the sand's cyclic resistance, scaled to this earthquake's magnitude, with the cyclic stress
        applied to it.""")
    q.answer(
        "scaling",
        "174/magnitude^2.56",
        marks=0.5,
        ask="Magnitude scaling factor",
        symbol=r"\mathrm{MSF}",
        step=True,
    )
    q.hint(
        "A smaller earthquake has fewer cycles, so the sand can resist a greater cyclic stress.",
        item="scaling",
    )
    factors = [_factor_of_safety(q, "A", depths[0], counts[0])]
    q.part("Find the factor of safety against liquefaction in sand B.")
    q.hint("""
        Both the cyclic stress and the normalised blow count depend on the stresses at the depth of the
        test.""")
    factors.append(_factor_of_safety(q, "B", depths[1], counts[1]))
    q.part("Find the factor of safety in sand C. Which of the three sands is critical?")
    q.hint(
        "Each layer has its own factor of safety, and the lowest blow count need not give the lowest factor."
    )
    factors.append(_factor_of_safety(q, "C", depths[2], counts[2]))
    least, next_least, _ = sorted(factors)
    q.require(
        0.55 < least < 0.92 and next_least > 1.15 * least, "one sand is clearly critical, and liquefies"
    )
    critical = _LAYERS[factors.index(least)]
    q.require(f"correction_{critical} > 1.03", "the blow count needed cannot be copied from the chart")
    judged = [f"factor_{name}" for name in _LAYERS]
    q.choice(
        "critical",
        critical,
        list(_LAYERS),
        marks=0.5,
        ask="The critical sand",
        working="""The factors of safety are {{ factor_A:3 }} in A, {{ factor_B:3 }} in B and
            {{ factor_C:3 }} in C. The lowest governs.""",
        judges=judged,
    )

    q.part("At the same magnitude, what peak acceleration would just liquefy the site's critical sand?")
    q.hint("The cyclic stress is proportional to the acceleration, and the resistance does not depend on it.")
    q.answer(
        "trigger",
        "acceleration*min(factor_A, factor_B, factor_C)",
        marks=1,
        ask="Peak acceleration, as $a/g$",
        symbol=r"(a/g)_{\mathrm{crit}}",
        working="The cyclic stress is proportional to the acceleration.",
    )

    target = q.given("target", one_of(1.2, 1.25, 1.3), symbol="F")
    q.part("""
        The ground is to be densified; neglect the change in its unit weight. What blow count $N_{60}$ must
        the critical sand reach for a factor of safety of {{ target }}? Do not round it to a whole number.""")
    q.hint("""
        Work backwards from the required factor of safety, through the chart, to the blow count measured in
        the field.""")
    needed = q.answer(
        "resistance_needed",
        f"target*stress_ratio_{critical}/scaling",
        marks=1,
        ask=r"$\mathrm{CRR}_{7.5}$ required",
        symbol=r"\mathrm{CRR}_{7.5}",
        step=True,
        slips={_NO_SCALING: Slip(f"target*stress_ratio_{critical}", 0.5)},
    )
    q.require(needed < 0.28, "the target is well inside the chart")
    q.answer(
        "normalised_needed",
        blow_count_for(needed),
        marks=0.5,
        ask="$(N_1)_{60}$ required",
        symbol="(N_1)_{60}",
        working="The chart gives about {{ normalised_needed:3 }}.",
        chart=True,
        step=True,
    )
    q.answer(
        "count_needed",
        f"normalised_needed/correction_{critical}",
        marks=1,
        ask="Blow count $N_{60}$ required",
        symbol="N_{60}",
        slips={
            _NOT_NORMALISED: "normalised_needed",
            _TOTAL: Slip(f"normalised_needed*sqrt(total_{critical}/100[kPa])", 0.5),
            "To go back from $(N_1)_{60}$ to $N_{60}$, divide by $C_N$.": Slip(
                f"normalised_needed*correction_{critical}", 0.5
            ),
        },
    )
    short = [name for name, factor in zip(_LAYERS, factors, strict=True) if factor < target]
    others = " and ".join(f"sand {name}" for name in short if name != critical)
    q.let(treated=", ".join(short))
    q.text(
        f"Densifying sand {critical} alone is not enough: the factor of safety in {others} is also below "
        "{{ target }}, so the treatment must extend there too."
        if others
        else "The other two sands already have a factor of safety of at least {{ target }}.",
        crib=True,
    )

    q.part("""
        State which of the three sands must be treated to give a factor of safety of {{ target }} throughout.
        Give two effects of liquefaction on the tanks and their pipes, and name one suitable treatment.""")
    q.hint("Check every layer against the target, and think of liquefied sand as a heavy fluid.")
    q.prose(
        "consequences",
        {
            "Names every sand whose factor of safety, as found, is below the target: {{ treated }}": 0.5,
            "An effect: the tanks sink or tilt; the ground settles unevenly, with sand boils; or buried "
            "pipes float up, or break at their connections": 0.5,
            "A second of those effects": 0.5,
            "Names a method that suits clean sand, such as vibro-compaction, stone columns or grouting": 0.5,
        },
        marks=2,
    )
    for box in ("effective_A", "effective_B", "effective_C"):
        q.hint(
            "Effective stress is the weight of all the soil above, less the pore pressure at that depth.",
            item=box,
        )
    for box in ("stress_ratio_A", "stress_ratio_B", "stress_ratio_C"):
        q.hint(
            "The cyclic stress comes from shaking the whole weight of the soil above, and is compared "
            "with the effective stress.",
            item=box,
        )
    for box in ("normalised_A", "normalised_B", "normalised_C"):
        q.hint(
            "Correct the blow count to the standard effective stress, so that tests at different depths "
            "can be compared.",
            item=box,
        )
    for box in ("resistance_A", "resistance_B", "resistance_C"):
        q.hint(
            "The chart gives the cyclic resistance from the normalised blow count, and not from the "
            "measured one.",
            item=box,
        )
    for box in ("factor_B", "factor_C"):
        q.hint(
            "Compare this layer's resistance, scaled to the earthquake's magnitude, with its own cyclic "
            "stress.",
            item=box,
        )


def _factor_of_safety(q: Question, name: str, depth: float, count: float) -> float:
    total, effective, correction = f"total_{name}", f"effective_{name}", f"correction_{name}"
    q.let(
        total,
        f"damp_weight*water_table + sand_weight*(depth_{name} - water_table)",
        "kPa",
        symbol=r"\sigma_v",
    )
    q.answer(
        effective,
        f"{total} - water_weight*(depth_{name} - water_table)",
        "kPa",
        marks=0.5,
        ask="Vertical effective stress",
        symbol=r"\sigma'_v",
        step=True,
        slips={"Measure the pore pressure from the water table.": f"{total} - water_weight*depth_{name}"},
    )
    q.require(
        f"37[kPa] < {effective} < 105[kPa]", "CN is not capped, and overburden needs no other correction"
    )
    q.let("rd", stress_reduction(depth), symbol="r_d")
    q.answer(
        f"stress_ratio_{name}",
        f"0.65*acceleration*{total}/{effective}*rd",
        marks=1,
        ask="Cyclic stress ratio",
        symbol=r"\mathrm{CSR}",
        working=f"At {{{{ depth_{name} }}}}, the data sheet gives $r_d = {{{{ rd }}}}$.",
        step=True,
        slips={
            "The ratio of total to effective stress is missing: the whole mass is shaken.": (
                "0.65*acceleration*rd"
            ),
            "You left out $r_d$.": Slip(f"0.65*acceleration*{total}/{effective}", 0.5),
        },
    )
    q.let(correction, f"min(sqrt(100[kPa]/{effective}), 1.7)", symbol="C_N")
    normalised = q.answer(
        f"normalised_{name}",
        f"{correction}*count_{name}",
        marks=1,
        ask="Normalised blow count $(N_1)_{60}$",
        symbol="(N_1)_{60}",
        step=True,
        slips={
            _NOT_NORMALISED: count,
            _TOTAL: Slip(f"min(sqrt(100[kPa]/{total}), 1.7)*count_{name}", 0.5),
        },
    )
    q.require(normalised < 22, "the chart is not too steep to read")
    q.answer(
        f"resistance_{name}",
        cyclic_resistance(normalised),
        marks=0.5,
        ask=r"Cyclic resistance ratio $\mathrm{CRR}_{7.5}$",
        symbol=r"\mathrm{CRR}_{7.5}",
        working=f"The chart gives about {{{{ resistance_{name}:2 }}}}.",
        chart=True,
        step=True,
        slips={_NOT_NORMALISED: cyclic_resistance(count)},
    )
    return q.answer(
        f"factor_{name}",
        f"resistance_{name}*scaling/stress_ratio_{name}",
        marks=0.5,
        ask=f"Factor of safety in sand {name}",
        symbol=f"F_{name}",
        slips={_NO_SCALING: f"resistance_{name}/stress_ratio_{name}"},
    )


def _borehole(water_table: float, depths: list[float], counts: list[float]) -> Sketch:
    tests = ", ".join(f"{count:g} at {depth:g} m" for count, depth in zip(counts, depths, strict=True))
    sketch = Sketch(
        "Three sands, A, B and C, lie on stiff clay. The water table is "
        f"{water_table:g} m deep. The blow counts "
        f"are {tests}.",
        width=280,
        height=105,
        stretch=True,
    )
    edges = [0, (depths[0] + depths[1]) / 2, (depths[1] + depths[2]) / 2, depths[2] + 1.5]
    for name, top, bottom in zip(_LAYERS, edges, edges[1:], strict=False):
        sketch.layer((0, -top), (20, -bottom), "sand", f"Sand {name}")
    sketch.layer((0, -edges[-1]), (20, -edges[-1] - 1.8), "clay", "Stiff clay")
    sketch.line((0, 0), (20, 0))
    sketch.rect((7.8, 0), (8.2, -edges[-1] - 1), "white")
    sketch.water_table((18, -water_table), span=(9, 20))
    sketch.dimension((20, 0), (20, -water_table), f"{water_table:g} m", "right")
    for depth, count in zip(depths, counts, strict=True):
        sketch.point((8, -depth))
        sketch.text((8.4, -depth), f"$N_{{60}}$ = {count:g} at {depth:g} m", "right")
    return sketch
