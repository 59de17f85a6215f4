"""How spread foundations are designed: safety factors, Eurocode 7 and mobilisation factors."""

from quizgen import Example, Question, Sketch, Slip, between, one_of, template

_PRESSURE = "The load $V$, in kN, and the bearing pressure $q = V/D^2$ have been confused."

_ORIGINAL = Example(
    {"span": 10, "differential_settlement": 10, "load": 900, "undrained_strength": 100, "width": 2,
     "reference_strain": 0.01},
    {"shear_strain": 0.001, "tensile_strain": 0.0005, "settlement": 8.3333},
)  # fmt: skip
"""The examination question that this is modelled on."""

_NOTE = """
    A factor of safety guards against collapse, and controls settlement only indirectly. Buildings are damaged
    by differential settlement, which shears their panels; Mohr's circle of strain gives the tensile strain
    that cracks them.

    Mobilisable strength design links the two. Equilibrium turns the bearing pressure into a mobilised shear
    stress. The soil's stress–strain curve turns that into a strain, and a mechanism of deformation turns the
    strain into a settlement.
"""
_NOTATION = {
    "differential_settlement": "the differential settlement",
    "span": "the distance between the columns",
}


@template(
    "footing-design-philosophy",
    title="Designing footings for strength or for settlement",
    topic="settlement",
    examples=[_ORIGINAL],
    method="mobilisable strength design",
    minutes=30,
    level="intermediate",
    note=_NOTE,
    notation=_NOTATION,
)
def footing_design_philosophy(q: Question) -> None:
    q.text("""
        An office block has a steel frame, with brick panels in its outer bays. Each column is to stand on a
        square pad.
    """)
    q.part("""
        Describe how such pads are commonly sized from standard penetration tests and a factor of safety.
        Discuss how well this protects the building, and which pads are the most critical.
    """)
    q.hint("Ask what the test really measures, and whether a check on strength says anything about movement.")
    q.prose("usual_practice", {
        "The test gives only a blow count and a disturbed sample, enough to tell sand from clay.": 1,
        r"Strength comes from correlations: density and so $\varphi'$ in sand, $s_u$ in clay.": 1,
        "Pads are sized for bearing capacity, with a factor of safety of about 2.5 to 3.": 1,
        "Settlement is controlled only indirectly, since stiffness varies with strain and follows strength "
        "poorly.": 1,
        "One factor, large enough for the worst case, wastes material on stiff ground.": 1,
        "The outer pads matter most, because brickwork cracks long before a bare frame suffers.": 1,
        "Inner pads can settle more, and so work at a higher pressure.": 1,
    }, marks=5)  # fmt: skip

    span = q.given("span", between(5, 12, step=0.5), "m", symbol="L")
    differential_settlement = q.given("differential_settlement", between(4, 20, step=1), "mm", symbol="Delta")
    cracking_strain = q.given("cracking_strain", one_of(0.0005, 0.0006, 0.00075))
    q.part("""
        Two outer columns {{ span }} apart are expected to differ in settlement by
        {{ differential_settlement }}. The panel between them deforms in simple shear, and its brickwork
        cracks visibly at a tensile strain of {{ cracking_strain }}. Check the panel.
    """)
    q.hint("Simple shear stretches one diagonal of the panel, and Mohr's circle of strain shows by how much.")
    q.figure(lambda: _elevation(span, differential_settlement), "An outer bay (settlement exaggerated)")
    shear_strain = q.answer(
        "shear_strain", "differential_settlement/span", marks=0.5, step=True, symbol="gamma",
        ask="Shear strain $\\gamma$ in the panel, as a fraction",
    )  # fmt: skip
    q.hint("The panel's shear strain is the differential settlement over the span.", item="shear_strain")
    tensile_strain = q.answer(
        "tensile_strain", "shear_strain/2", marks=1.5, symbol=r"\varepsilon",
        ask="Maximum tensile strain, as a fraction",
        working=r"Mohr's circle of strain is centred on the origin, with radius $\gamma/2$.",
        slips={"The radius of Mohr's circle of strain is half the shear strain.": "shear_strain"},
    )  # fmt: skip
    q.require(abs(tensile_strain / cracking_strain - 1) > 0.06, "the verdict on cracking is clear")
    q.require(abs(shear_strain / cracking_strain - 1) > 0.06, "the shear strain cannot be copied")
    q.choice(
        "cracks", tensile_strain > cracking_strain, marks=0.5, judges="tensile_strain",
        ask="Will the panel crack visibly?",
        working="The strain is above {{ cracking_strain }}, so it cracks." if tensile_strain > cracking_strain
        else "The strain is below {{ cracking_strain }}, so no crack shows.",
    )  # fmt: skip
    q.figure(_strain_circle, "Mohr's circle of strain for simple shear", crib=True)

    q.part(
        "Outline limit state design to Eurocode 7. Discuss its merits and shortcomings for "
        "spread foundations."
    )
    q.hint("Separate what the code says about collapse from what it says about movement.")
    q.prose("eurocode", {
        "There are separate checks of safety (ultimate limit states) and of serviceability.": 1,
        "Ultimate checks put partial factors on actions and on characteristic strengths; serviceability "
        "checks are unfactored.": 1,
        "A merit: the framework is clear, and each factor is put where its uncertainty lies.": 1,
        "Safety is tied to failure of the soil, but settlement can endanger the structure well before.": 1,
        "The factors are the same however thorough the site investigation was.": 1,
        "A characteristic value is only a “cautious estimate”, which designers read differently.": 1,
        "There is little guidance on calculating settlement in variable, non-linear soil.": 1,
        "There is little guidance on how much settlement a given building can stand.": 1,
    }, marks=5)  # fmt: skip

    q.part(r"""
        A designer may instead limit the shear stress in a clay to $\tau_{\mathrm{mob}} = s_u / M$, where
        $M$ is a mobilisation factor.
    """)
    q.hint("""
        Equilibrium gives the mobilised stress, compatibility gives the strain, and the soil's curve links the
        two.""")
    q.prose("factors", {
        "The arithmetic is the same, but a partial factor is fixed by the code to keep clear of failure.": 1,
        "$M$ is chosen by the designer, from the stress–strain curve, to meet a limit on settlement.": 1,
        "So $M$ varies with the soil and the structure; a least value can serve for safety too.": 1,
    }, marks=2, ask="How does $M$ differ from a partial factor on strength?")  # fmt: skip
    q.hint("Ask who chooses each factor, and which limit state it is meant to prevent.", item="factors")
    q.prose("derivation", {
        "Uses $q = V / D^2$, and puts the mobilised stress and strain into the curve.": 1.5,
        "Squares and rearranges to the stated result.": 1,
    }, ask=r"""
        A square pad of side $D$ carries a load $V$ at a pressure $q$. Take $\tau_{\mathrm{mob}} = q / 6$,
        $\gamma_{\mathrm{mob}} = 1.35 w / D$ and
        $\tau_{\mathrm{mob}} / s_u = 0.5 (\gamma_{\mathrm{mob}} / \gamma_{M=2})^{0.5}$. Show
        that its undrained settlement is $w = \gamma_{M=2} (V / s_u)^2 / (12.15 D^3)$.
    """, working=r"""
        $$\frac{V}{6 D^2 s_u} = 0.5 \left(\frac{1.35 w}{\gamma_{M=2} D}\right)^{0.5}
        \quad \Rightarrow \quad
        w = \frac{\gamma_{M=2}}{9 \times 1.35} \left(\frac{V}{s_u}\right)^2 \frac{1}{D^3}$$
        So pads on the same clay settle equally if $D^3$ is proportional to $V^2$.
    """)  # fmt: skip

    q.given("width", between(1.5, 3, step=0.1), "m", symbol="D")
    q.given("load", between(500, 1800, step=50), "kN", symbol="V")
    q.given("undrained_strength", between(60, 140, step=5), "kPa", symbol="s_u")
    q.given("reference_strain", between(0.006, 0.02, step=0.001), symbol=r"\gamma_{M=2}")
    q.part(r"""
        One pad has $D$ = {{ width }} and carries $V$ = {{ load }}, on clay with
        $s_u$ = {{ undrained_strength }} and $\gamma_{M=2}$ = {{ reference_strain }}. Use the relations in the
        previous part to find its undrained settlement.
    """)
    q.hint("""
        The fraction of the strength that is mobilised fixes the strain, and the strain scales with the pad's
        width into a settlement.""")
    q.answer(
        "mobilised_shear", "load/(6*width^2)", "kPa", marks=0.5, step=True, symbol="tau_mob",
        ask=r"Mobilised shear stress $\tau_{\mathrm{mob}}$", slips={_PRESSURE: "load[kN]/6"},
    )  # fmt: skip
    q.hint(
        "The mobilised shear stress bears the same ratio to the pressure as the strength does to the "
        "bearing capacity.",
        item="mobilised_shear",
    )
    q.answer(
        "mobilisation_factor", "undrained_strength/mobilised_shear", marks=1, step=True, symbol="M",
        ask="Mobilisation factor $M$",
        slips={"This is the share of the strength that is mobilised; $M$ is its reciprocal.":
               Slip("mobilised_shear/undrained_strength", 0.5)},
    )  # fmt: skip
    q.require("1.8 < mobilisation_factor < 4.5", "the power curve holds, and the pad is sensibly sized")
    q.answer(
        "settlement", "reference_strain*(2/mobilisation_factor)^2*(width/1.35)", "mm", marks=1.5, symbol="w",
        ask="Undrained settlement $w$", working="The derived formula gives the same result as the curve:",
        also={"From the mobilised stress":
              "reference_strain*(2*mobilised_shear/undrained_strength)^2*width/1.35"},
        slips={_PRESSURE: Slip("reference_strain*(load[kN]/undrained_strength[kPa])^2/(0.01215*width[m]^7)",
                               0.25)},
    )  # fmt: skip


def _elevation(span: float, differential: float) -> Sketch:
    sketch = Sketch(
        f"A brick panel between columns {span:g} m apart, one of which settles {differential:g} mm more "
        "than the other.",
        width=220,
        height=90,
    )
    drop = 0.7  # Far too large for the scale, so that the shear can be seen.
    sketch.polygon([(0, 0), (10, -drop), (10, 4 - drop), (0, 4)], "none")
    sketch.text((5, 2 - drop / 2), "Brick panel")
    for x, y in ((0, 0), (10, -drop)):
        sketch.line((x, y - 0.4), (x, y + 4), style="thick")
        sketch.rect((x - 0.9, y - 0.4), (x + 0.9, y - 0.9), "concrete")
    sketch.line((0, 4), (10, 4), style="dashed")
    sketch.dimension((0, 4), (10, 4), f"$L$ = {span:g} m", "above")
    sketch.dimension((10, 4), (10, 4 - drop), f"$Δ$ = {differential:g} mm", "right")
    return sketch


def _strain_circle() -> Sketch:
    sketch = Sketch(
        "A circle centred on the origin, whose radius is half the shear strain and is the tensile strain.",
        width=130,
        height=90,
    )
    sketch.arrow((-1.3, 0), (1.9, 0), "Tensile strain")
    sketch.arrow((0, -1.2), (0, 1.5), "Half the shear strain")
    sketch.circle((0, 0), 1)
    sketch.point((0, 1), "$γ$/2", "above left")
    sketch.point((1, 0), "$ε$", "below right")
    return sketch
