"""Immediate settlement of a strip footing on sand, from the SPT, with a bed of clay below."""

from functools import partial

from question_bank import data_sheet
from quizgen import Example, Question, Sketch, Slip, between, one_of, template
from quizgen.geotech import bearing, elastic

_STRIP = 0.0  # B/L
_LINE_LOAD = "You used the line load as a pressure. Divide it by the footing's width first."
_METRES = "You read the result as metres. With the data sheet's units it is in millimetres."
_NO_POWER = "You left out the power of 0.7 on the width."
_FROM_GROUND = "You measured $H$ from the ground. It counts from the base of the footing."
_ALL_CLAY = r"You treated the sand as clay too. Subtract $\mu_1$ for the top of the clay."
_THREE_SLIPS = "You used the line load as a pressure, left out the shape factor, and read mm as m."

_ORIGINAL = Example(
    {"width": 0.5, "depth": 0.3, "line_load": 10.875, "blow_count": 10, "clay_top": 5, "clay_bottom": 8,
     "clay_modulus": 6},
    {"pressure": 21.75, "compressibility_index": 0.068076, "sand_settlement": 1.4241,
     "clay_settlement": 0.38849},
)  # fmt: skip
"""The examination question that this is modelled on."""

_NOTE = """
    Sand cannot easily be sampled, so Burland and Burbidge's method correlates its compressibility with the
    SPT blow count. The formula is empirical, and holds only in its stated units.

    A clay layer below settles elastically. The charts give the settlement of a layer that starts at the base
    of the footing, so find that of a layer which reaches the bottom of the clay, and subtract that of one
    which reaches its top. The settlements of the sand and the clay then add.
"""
_NOTATION = {
    "line_load": "the load per metre run",
    "mu1_bottom": "the factor for the bottom of the clay",
    "mu1_top": "the factor for the top of the clay",
}


@template(
    "strip-settlement-spt",
    title="Settlement of a strip footing on sand over clay",
    topic="settlement",
    data=[data_sheet.burland_burbidge, data_sheet.layer_settlement],
    examples=[_ORIGINAL],
    method="elastic settlement",
    minutes=20,
    level="intermediate",
    note=_NOTE,
    notation=_NOTATION,
)
def strip_settlement_spt(q: Question) -> None:
    # At a width of 1 m, the line load would pass for the pressure.
    width = q.given("width", one_of(0.5, 0.6, 0.8, 1.2, 1.4, 1.5, 1.6, 1.8, 2, 2.2, 2.5), "m", symbol="B")
    depth = q.given("depth", between(0.3, 1.2, step=0.1), "m")
    lightest = 5 * round(16 * width)
    line_load = q.given("line_load", between(lightest, lightest + 100 * width, step=5), "kN/m", symbol="V")
    blow_count = q.given("blow_count", between(8, 20, step=1), symbol="N")
    # Sand 1.2 B thick holds Burland and Burbidge's whole zone of influence.
    shallowest = round(depth + 1.2 * width + 0.05, 1)
    clay_top = q.given("clay_top", between(shallowest, shallowest + width, step=0.1), "m")
    nearest = round(clay_top + 2.5 * width)
    clay_bottom = q.given("clay_bottom", between(nearest, nearest + 3 * width, step=0.5), "m")
    clay_modulus = q.given("clay_modulus", between(6, 20, step=1), "MPa", symbol="E_u")
    settlement_limit = q.given("settlement_limit", one_of(15, 20, 25, 30), "mm")
    q.require(depth >= 0.25 * width, "the footing is properly embedded")
    # The capacity of a loose sand, with a friction angle of 30° and a unit weight of 17 kN/m³.
    capacity = bearing.drained_capacity(width, 17 * depth, 17, nq=18.4, n_gamma=20.1)
    q.require(capacity > 2 * line_load, "the sand is far from bearing failure")

    q.text("""
        A long wall of a school stands on a strip footing {{ width }} wide, founded {{ depth }} below the
        ground in sand with a mean SPT blow count $N$ = {{ blow_count }}. The working load, with the footing's
        own weight, is {{ line_load }}. A bed of clay with an undrained Young's modulus
        $E_u$ = {{ clay_modulus }} lies between {{ clay_top }} and {{ clay_bottom }} below the ground, on
        rigid rock. Make no allowance for the weight of the excavated soil.""")
    q.figure(
        lambda: _section(width, depth, line_load, blow_count, clay_top, clay_bottom, clay_modulus),
        "Section, not to scale",
    )

    q.part("Estimate the settlement due to the sand, by Burland and Burbidge's method.")
    q.hint(
        "The correlation is empirical, so it needs a bearing pressure and a width in exactly its own units."
    )
    pressure = q.answer(
        "pressure",
        "line_load/width",
        "kPa",
        marks=1,
        ask="Bearing pressure $q$",
        symbol="q",
        slips={_LINE_LOAD: line_load},
        step=True,
    )
    q.hint(
        "A strip's load is given for each metre of its length, and spreads over its width.",
        item="pressure",
    )
    q.answer(
        "compressibility_index",
        "1.71/blow_count^1.4",
        marks=1,
        ask="Compressibility index $I_c$",
        symbol="I_c",
        slips={"You left out the power of 1.4 on the blow count.": Slip("1.71/blow_count", 0.5)},
        step=True,
    )
    q.hint("The higher the blow count, the less compressible the sand.", item="compressibility_index")
    q.let(f_s=elastic.burland_shape_factor(_STRIP))
    rest = "width[m]^0.7*compressibility_index"
    q.answer(
        "sand_settlement",
        f"f_s*pressure[kPa]*{rest}",
        "mm",
        marks=2.5,
        ask=r"Settlement in the sand, $s_{\mathrm{sand}}$",
        symbol="s_sand",
        slips={
            _LINE_LOAD: Slip(f"f_s*line_load[kN/m]*{rest}", 0.6),
            "You left out the shape factor, which is 1.25² for a strip.": Slip(f"pressure[kPa]*{rest}", 0.6),
            _NO_POWER: Slip("f_s*pressure[kPa]*width[m]*compressibility_index", 0.6),
            _METRES: Slip(f"1000*f_s*pressure[kPa]*{rest}", 0.4),
            _THREE_SLIPS: f"1000*line_load[kN/m]*{rest}",
        },
    )

    method = """ Take a layer of clay from the base of the footing down to the rock, and subtract one that
        ends at the top of the bed."""
    q.part("Estimate the immediate settlement due to the clay." + ("" if q.open else method))
    q.hint("""
        A buried layer settles by the difference between two layers that start at the footing's base and end
        at its two faces.""")
    q.let(ratio=depth / width)
    mu0 = q.answer(
        "mu0",
        elastic.mu0(depth / width),
        marks=0.5,
        ask=r"Depth factor $\mu_0$",
        working=r"$D/B = {{ depth }}/{{ width }} = {{ ratio:3 }}$, which gives $\mu_0 = {{ mu0:3 }}$.",
        chart=True,
        tolerance="3%",
        constant=True,
        step=True,
    )
    q.hint(
        "The depth factor depends on the depth of founding and the shape of the footing, each relative to "
        "its width.",
        item="mu0",
    )
    for face, level in (("top", clay_top), ("bottom", clay_bottom)):
        reading = elastic.mu1((level - depth) / width, _STRIP)
        q.let(level=level, ratio=(level - depth) / width, reading=reading)
        q.answer(
            f"mu1_{face}",
            reading,
            marks=1,
            ask=rf"Factor $\mu_1$ for the {face} of the clay",
            symbol=rf"\mu_{{1,\mathrm{{{face}}}}}",
            working=r"""$H/B = ({{ level }} - {{ depth }})/{{ width }} = {{ ratio:3 }}$, and the curve for
                $L/B = \infty$ gives $\mu_1 = {{ reading:3 }}$.""",
            slips={_FROM_GROUND: Slip(partial(elastic.mu1, level / width, _STRIP), 0.5)},
            chart=True,
            step=True,
        )
    q.require("mu1_top < 0.65*mu1_bottom", "the two readings of μ1 are well apart")

    def from_ground() -> float:
        bed = elastic.mu1(clay_bottom / width, _STRIP) - elastic.mu1(clay_top / width, _STRIP)
        return float(mu0 * bed * pressure * width / clay_modulus)

    factors = "mu0*(mu1_bottom - mu1_top)"
    q.answer(
        "clay_settlement",
        f"{factors}*pressure*width/clay_modulus",
        "mm",
        marks=2.5,
        ask=r"Immediate settlement in the clay, $s_{\mathrm{clay}}$",
        symbol="s_clay",
        working="Take a layer of clay that reaches the rock, less one that reaches the top of the bed.",
        slips={
            _LINE_LOAD: Slip(f"{factors}*line_load/1[m]*width/clay_modulus", 0.6),
            _FROM_GROUND: Slip(from_ground, 0.8),
            _ALL_CLAY: Slip("mu0*mu1_bottom*pressure*width/clay_modulus", 0.2),
            _METRES: Slip(f"1000*{factors}*pressure*width/clay_modulus", 0.4),
        },
    )

    q.part("The wall can tolerate an immediate settlement of {{ settlement_limit }}. Check the footing.")
    q.hint("The footing settles by the sum of the compressions of all the layers beneath it.")
    total = q.answer(
        "total_settlement",
        "sand_settlement + clay_settlement",
        "mm",
        marks=0.5,
        ask="Total immediate settlement",
        symbol="s",
    )
    q.require(abs(total / settlement_limit - 1) > 0.12, "a verdict that rests on charts is a clear one")
    q.require(total < 2.5 * settlement_limit, "the design is a plausible one")
    q.choice(
        "acceptable",
        total <= settlement_limit,
        marks=0.5,
        ask="Is the immediate settlement acceptable?",
        working=f"It {'is within' if total <= settlement_limit else 'exceeds'} the limit. The clay will also "
        "consolidate, which needs a check of its own.",
        judges="total_settlement",
    )

    q.part("Suggest three ways to reduce the settlement of a footing on this site.")
    q.hint("You can lower the stress, stiffen the ground, or carry the load past it.")
    points = (
        "Widen the footing, or use a raft, to lower the bearing pressure",
        "Compact the sand first",
        "Preload the clay, with drains to hasten it",
        "Replace or stiffen the compressible soil, as with stone columns or grout",
        "Carry the load to the rock on piles",
        "Lower the net load, with a lighter wall or a basement",
    )
    q.prose("remedies", dict.fromkeys(points, 0.5), marks=1.5)


def _section(
    width: float, depth: float, load: float, blows: float, top: float, bottom: float, modulus: float
) -> Sketch:
    sketch = Sketch(
        f"A strip footing {width:g} m wide and {depth:g} m deep in sand carries {load:g} kN/m. Clay lies "
        f"from {top:g} m to {bottom:g} m below the ground, on rock.",
        width=250,
        height=140,
    )
    # To scale, the footing would be too small to dimension.
    base, clay, rock = -1.0, -3.0, -5.0
    sketch.layer((-5, 0), (5, clay), "sand", f"Sand\n$N$ = {blows:g}")
    sketch.layer((-5, clay), (5, rock), "clay", f"Clay\n$E_u$ = {modulus:g} MPa")
    sketch.layer((-5, rock), (5, rock - 0.8), "rock", "Rock")
    sketch.ground((-5, 0), (5, 0))
    sketch.rect((-1.1, base), (1.1, 0), "concrete")
    sketch.force((0, 0), "down", f"$V$ = {load:g} kN/m", length=24)
    sketch.dimension((-1.1, base), (1.1, base), f"$B$ = {width:g} m", "below")
    sketch.dimension((1.1, 0), (1.1, base), f"$D$ = {depth:g} m", "right")
    sketch.dimension((5, 0), (5, clay), f"{top:g} m", "right")
    sketch.dimension((5, 0), (5, rock), f"{bottom:g} m", "right", offset=52)
    return sketch
