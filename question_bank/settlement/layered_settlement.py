"""Immediate and consolidation settlement of a footing on two layers of clay."""

from math import ceil

from question_bank import data_sheet
from quizgen import Example, Question, Sketch, Slip, between, one_of, template
from quizgen.geotech import elastic

_LENGTH = "$B$ is the footing's width, not its length."
_FROM_GROUND = "Depths on the charts are measured from the footing's base, not from the ground surface."
_TOTAL = "The total stress has been used. Subtract the pore pressure."
_MEAN = "Half the stress increase belongs under the root, to give the mean stress during consolidation."

_ORIGINAL = Example(
    {"width": 2.5, "length": 5, "depth": 1, "pressure": 300, "upper_thickness": 5, "lower_thickness": 10,
     "upper_modulus": 18, "lower_modulus": 30, "unit_weight": 20, "water_unit_weight": 9.81,
     "compressibility": 0.001},
    {"immediate_settlement": 29.208, "upper_stress_increase": 59.982, "lower_stress_increase": 14.26,
     "consolidation_settlement": 47.077},
)  # fmt: skip
"""The examination question that this is modelled on."""

_NOTE = """
    The charts give the immediate settlement of one elastic layer on a rigid base. For a buried layer, take
    the settlement of a layer that reaches its bottom, and subtract that of one that reaches its top, both
    with its own modulus. Measure all depths from the base of the footing.

    For consolidation, find the initial effective stress and the stress increase at the middle of each layer.
    Fadum's chart gives the increase below a corner. Each layer compresses by $m_v$ times the stress increase
    times its thickness.
"""
_NOTATION = {
    "upper_modulus": "the modulus of the upper clay",
    "w2": "the settlement due to the lower clay",
    "lower_modulus": "the modulus of the lower clay",
    "unit_weight": "the unit weight of the soil",
    "z": "the depth below the base",
    "upper_thickness": "the thickness of the upper clay",
    "lower_thickness": "the thickness of the lower clay",
    "mv1": "the compressibility of the upper clay",
    "mv2": "the compressibility of the lower clay",
}


@template(
    "layered-settlement",
    title="Settlement of a footing on layered clay",
    topic="settlement",
    data=[data_sheet.layer_settlement, data_sheet.fadum_chart],
    examples=[_ORIGINAL],
    method="elastic settlement",
    minutes=25,
    level="intermediate",
    note=_NOTE,
    notation=_NOTATION,
)
def layered_settlement(q: Question) -> None:
    width = q.given("width", between(2, 4, step=0.5), "m", symbol="B")
    # The chart for μ1 has a curve for each of these shapes.
    length = q.given("length", one_of(width, 2 * width, 5 * width), "m", symbol="L")
    depth = q.given("depth", between(1, 2, step=0.25), "m", symbol="D")
    pressure = q.given("pressure", between(150, 300, step=10), "kPa", symbol="q")
    upper_thickness = q.given(
        "upper_thickness", between(ceil(width), ceil(2 * width), step=0.5), "m", symbol="H_1"
    )
    lower_thickness = q.given("lower_thickness", between(4, 12, step=1), "m", symbol="H_2")
    upper_modulus = q.given("upper_modulus", between(12, 24, step=1), "MPa", symbol="E_1")
    lower_modulus = q.given("lower_modulus", between(28, 48, step=2), "MPa", symbol="E_2")
    q.text("""
        A rectangular footing for a bridge pier is founded in clay, which lies in two layers on rigid rock.
        Use its full bearing pressure throughout, with no deduction for the excavated soil.
    """)
    layers = {"Upper": (upper_thickness, upper_modulus), "Lower": (lower_thickness, lower_modulus)}
    q.figure(lambda: _section(width, depth, pressure, layers), "Section (not to scale); $q$ acts on the base")

    how = "Find" if q.open else r"Use the charts for $\mu_0$ and $\mu_1$, with superposition, to find"
    q.part("""
        The footing is {{ width }} wide and {{ length }} long, is founded {{ depth }} deep, and applies
        $q$ = {{ pressure }}. Below its base lie {{ upper_thickness }} of clay with undrained Young's modulus
        {{ upper_modulus }}, then {{ lower_thickness }} with {{ lower_modulus }}.
    """ + f"{how} the mean immediate settlement.")  # fmt: skip
    q.hint("""
        A buried layer settles by the difference between two layers that start at the footing's base and end
        at its two faces.""")
    top, bottom = upper_thickness / width, (upper_thickness + lower_thickness) / width
    q.let(embedment=depth / width, shape=length / width, top=top, bottom=bottom)
    q.answer(
        "mu0", elastic.mu0(depth / width), marks=0.5, step=True, chart=True, tolerance="3%", constant=True,
        ask=r"Depth factor $\mu_0$", working=r"At $D/B = {{ embedment:3 }}$, the chart gives {{ mu0:3 }}.",
    )  # fmt: skip
    q.hint(
        "The depth factor depends on the depth of founding and the shape of the footing, each relative to "
        "its width.",
        item="mu0",
    )
    q.answer(
        "mu1_upper", elastic.mu1(top, width / length), marks=1, step=True, chart=True, tolerance="7%",
        symbol=r"\mu_{1,1}", ask=r"Factor $\mu_{1,1}$, which is $\mu_1$ to the bottom of the upper clay",
        working="At $H/B = {{ top:3 }}$ and $L/B = {{ shape }}$, the chart gives {{ mu1_upper:3 }}.",
        slips={_FROM_GROUND: lambda: elastic.mu1(top + depth / width, width / length)},
    )  # fmt: skip
    q.answer(
        "mu1_lower", elastic.mu1(bottom, width / length), marks=1, step=True, chart=True,
        symbol=r"\mu_{1,2}", ask=r"Factor $\mu_{1,2}$, which is $\mu_1$ to the bottom of the lower clay",
        working="At $H/B = {{ bottom:3 }}$, through both layers, the same curve gives {{ mu1_lower:3 }}.",
        slips={"$H$ is measured from the footing's base, so it includes the upper clay.":
               Slip(lambda: elastic.mu1(lower_thickness / width, width / length), 0.25),
               _FROM_GROUND: lambda: elastic.mu1(bottom + depth / width, width / length)},
    )  # fmt: skip
    q.require("mu1_lower > 1.3*mu1_upper", "the two readings of μ1 are well apart")
    q.answer(
        "upper_immediate", "mu0*mu1_upper*pressure*width/upper_modulus", "mm", marks=1, step=True,
        symbol="w_1", ask="Immediate settlement due to the upper clay, $w_1$",
        slips={_LENGTH: Slip("mu0*mu1_upper*pressure*length/upper_modulus", 0.5)},
    )  # fmt: skip
    q.let("w2", "mu0*(mu1_lower - mu1_upper)*pressure*width/lower_modulus", "mm")
    q.answer(
        "immediate_settlement", "upper_immediate + w2", "mm", marks=2.5, symbol="w",
        ask="Total immediate settlement",
        working="""The lower clay adds the settlement of a layer of its own stiffness that reaches from the
            base to the rock, less that of one as thick as the upper clay.""",
        slips={
            r"The depth of the upper clay has been counted twice. For the lower clay, subtract $\mu_1$ at "
            "its top.": Slip("upper_immediate + mu0*mu1_lower*pressure*width/lower_modulus", 0.2),
            "The upper clay's modulus has been used all the way to the rock.":
                "mu0*mu1_lower*pressure*width/upper_modulus",
            _LENGTH: Slip("upper_immediate + w2*shape", 0.8),
        },
    )  # fmt: skip

    q.part("""
        Use Fadum's chart to find the increase in vertical stress below a **corner** of the footing, at the
        middle of each layer.
    """)
    q.hint("""
        The chart gives the stress below a corner, from the sides of the rectangle relative to the depth below
        the loaded area.""")
    middles = {"upper": upper_thickness / 2, "lower": upper_thickness + lower_thickness / 2}
    for layer, z in middles.items():
        factor = elastic.fadum(length / z, width / z)
        q.require(factor > 0.045, "Fadum's chart can be read")
        q.let(z=z, m=length / z, n=width / z, factor=factor, rise=pressure * factor)
        q.answer(
            f"{layer}_stress_increase", pressure * factor, "kPa", marks=1.5, step=True, chart=True,
            # The same error of eye is a larger share of the smaller reading.
            tolerance="5%" if layer == "upper" else "10%", symbol=r"\Delta\sigma_v",
            ask=rf"$\Delta\sigma_v$ in the {layer} clay",
            working=r"""At $z$ = {{ z }} m below the base, $L/z = {{ m:3 }}$ and $B/z = {{ n:3 }}$, so
                $I = {{ factor:3 }}$ and $\Delta\sigma_v = I q$ = {{ rise:3 }} kPa.""",
            slips={"This is the stress below the centre. The chart gives that below a corner directly.":
                   Slip(4 * pressure * elastic.fadum(length / z / 2, width / z / 2), 0.5),
                   _FROM_GROUND: pressure * elastic.fadum(length / (z + depth), width / (z + depth))},
        )  # fmt: skip

    q.given("unit_weight", between(18, 21, step=0.5), "kN/m^3", symbol="gamma")
    q.given("water_unit_weight", 9.81, "kN/m^3", symbol="gamma_w")
    q.given("compressibility", between(0.0006, 0.0014, step=0.0001), symbol="C")
    q.part(r"""
        Estimate the consolidation settlement of a **corner**, using the stresses at the middle of each layer.
        All the soil has a unit weight of {{ unit_weight }}. The water table is level with the base, and
        $\gamma_w$ = {{ water_unit_weight }}. For this first estimate, take the coefficient of volume
        compressibility of both clays, in m²/kN, as
        $$m_v = \frac{C}{\sqrt{\sigma'_{v0} + \Delta\sigma_v/2}}$$
        where $C$ = {{ compressibility }}, $\sigma'_{v0}$ is the vertical effective stress before
        construction, and stresses are in kPa.
    """)
    q.hint("""
        Each layer compresses one-dimensionally, with a compressibility that depends on its mean effective
        stress.""")
    for layer, z in middles.items():
        q.let("z", z, "m")
        q.answer(
            f"{layer}_initial_stress", "unit_weight*depth + (unit_weight - water_unit_weight)*z", "kPa",
            marks=1, step=True, symbol=r"\sigma'_{v0}",
            ask=rf"$\sigma'_{{v0}}$ at the middle of the {layer} clay",
            slips={
                _TOTAL: "unit_weight*(depth + z)",
                "The soil above the level of the base has been left out.":
                    Slip("(unit_weight - water_unit_weight)*z", 0.5),
                "The soil above the base is above the water table, so it acts at its full weight.":
                    Slip("(unit_weight - water_unit_weight)*(depth + z)", 0.5),
            },
        )  # fmt: skip
        q.let(f"{layer}_total", "unit_weight*(depth + z)", "kPa")
    q.let("mv1", _mv("upper"), "m^2/kN", symbol="m_v1")
    q.answer(
        "upper_consolidation", "upper_thickness*upper_stress_increase*mv1", "mm", marks=1.5, step=True,
        symbol="w_1", ask="Consolidation settlement of the upper clay, $w_1$",
        slips={_TOTAL: Slip(_layer("upper", "total"), 0.25), _MEAN: Slip(_layer("upper", mean=False), 0.5)},
    )  # fmt: skip
    q.let("mv2", _mv("lower"), "m^2/kN", symbol="m_v2")
    q.answer(
        "consolidation_settlement", "upper_consolidation + lower_thickness*lower_stress_increase*mv2", "mm",
        marks=1.5, symbol="w", ask="Total consolidation settlement",
        slips={_TOTAL: Slip(f"upper_consolidation[mm] + {_layer('lower', 'total')}", 0.25),
               _MEAN: Slip(f"upper_consolidation[mm] + {_layer('lower', mean=False)}", 0.5)},
    )  # fmt: skip
    for box in ("upper_initial_stress", "lower_initial_stress"):
        q.hint(
            "Effective stress is the weight of all the soil above, less the pore pressure at that depth.",
            item=box,
        )


def _mv(layer: str, stress: str = "initial_stress", *, mean: bool = True) -> str:
    """The formula for a layer's mv, in m²/kN."""
    half = f" + {layer}_stress_increase[kPa]/2" if mean else ""
    return f"compressibility/sqrt({layer}_{stress}[kPa]{half})"


def _layer(layer: str, stress: str = "initial_stress", *, mean: bool = True) -> str:
    """The formula for a layer's consolidation, in mm."""
    return f"{layer}_thickness[mm]*{layer}_stress_increase[kPa]*{_mv(layer, stress, mean=mean)}"


def _section(width: float, depth: float, pressure: float, layers: dict[str, tuple[float, float]]) -> Sketch:
    half, edge, level = width / 2, 1.5 * width, 0.0
    listed = ", ".join(f"{thickness:g} m of {name.lower()} clay" for name, (thickness, _) in layers.items())
    sketch = Sketch(
        f"A footing {width:g} m wide, founded {depth:g} m deep at the water table, over {listed}, and rock.",
        width=270,
        height=150,
        stretch=True,
    )
    sketch.layer((-edge, depth), (edge, 0), "clay")
    for name, (thickness, modulus) in layers.items():
        top, level = level, level - thickness
        sketch.layer((-edge, top), (edge, level), "clay", f"{name} clay, $E$ = {modulus:g} MPa")
        sketch.dimension((edge, top), (edge, level), f"{thickness:g} m", "right")
    sketch.layer((-edge, level), (edge, 1.15 * level), "rock", "Rock")
    sketch.ground((-edge, depth), (edge, depth))
    sketch.water_table((width, 0))
    sketch.rect((-half, 0), (half, depth), "concrete")
    sketch.load((-half, depth), (half, depth), f"$q$ = {pressure:g} kPa")
    sketch.dimension((-half, depth), (half, depth), f"$B$ = {width:g} m", "above", offset=36)
    sketch.dimension((-edge, depth), (-edge, 0), f"{depth:g} m", "left")
    return sketch
