"""Settlement of a storage tank on overconsolidated clay, by mobilisable strength design."""

from question_bank import data_sheet
from question_bank.settlement._tank_settlement_msd_figures import section
from quizgen import Example, Question, Slip, between, one_of, template

_TOTAL = "The total stress has been used: take off the pore pressure."
_RADIUS = "The mechanism scales with the tank's diameter, not its radius."
_PAST = "The greatest past stress is the eroded overburden plus the stress that remains today."
_NORMAL = "This is the strength of normally consolidated clay: allow for overconsolidation."
_HALF = "The factor 0.5 is missing: the reference strain mobilises half of the strength."
_POWER = "To find the strain from the stress, raise to the power 1/0.6, not 0.6."
_LATER = "This is the part due to consolidation alone: add the undrained settlement."

_ORIGINAL = Example(
    {"diameter": 30, "pressure": 200, "sand_thickness": 0.5, "sand_unit_weight": 20, "unit_weight": 21,
     "water_unit_weight": 10, "plasticity_index": 0.55, "removed_overburden": 800, "poisson_drained": 0.3,
     "dig_depth": 3},
    {"strength_ratio": 0.3135, "ocr": 9.0808, "undrained_strength": 181.29, "reference_strain": 0.01793,
     "mobilised_shear": 35.593, "settlement_undrained": 83.897, "settlement_drained": 117.46,
     "replaced_undrained": 61.223, "replaced_drained": 85.712},
)  # fmt: skip
"""The examination question that this is modelled on."""

_NOTE = """
    Mobilisable strength design represents the ground by one element at a characteristic depth. Its effective
    stress and its stress history give its undrained strength and its stress–strain curve.

    Equilibrium turns the bearing pressure into a mobilised shear stress. The curve turns that into a shear
    strain, and compatibility turns the strain into an undrained settlement. The shear modulus does not change
    with drainage, so the final settlement follows from the change in Poisson's ratio.
"""
_NOTATION = {
    "unit_weight": "the unit weight of the clay",
    "removed_overburden": "the eroded overburden",
    "pressure": "the pressure of the tank",
    "sand_unit_weight": "the unit weight of the sand",
    "sand_thickness": "its thickness",
    "dig_depth": "the depth of clay replaced",
}


@template(
    "tank-settlement-msd",
    title="Settlement of a tank on overconsolidated clay",
    topic="settlement",
    data=[data_sheet.mobilisable_strength],
    examples=[_ORIGINAL],
    method="mobilisable strength design",
    minutes=30,
    level="intermediate",
    note=_NOTE,
    notation=_NOTATION,
)
def tank_settlement_msd(q: Question) -> None:
    diameter = q.given("diameter", between(18, 40, step=2), "m", symbol="D")
    q.given("unit_weight", between(19, 21.5, step=0.5), "kN/m^3", symbol="gamma")
    q.given("plasticity_index", between(0.25, 0.7, step=0.05), symbol="I_p")
    q.given("removed_overburden", between(400, 1200, step=50), "kPa", symbol=r"\Delta\sigma'")
    q.given("water_unit_weight", one_of(9.81, 10), "kN/m^3", symbol="gamma_w")
    sand_thickness = q.given("sand_thickness", between(0.5, 1.0, step=0.1), "m", symbol="t_s")
    q.given("sand_unit_weight", between(18, 21, step=1), "kN/m^3", symbol="gamma_s")
    pressure = q.given("pressure", between(140, 260, step=10), "kPa", symbol="q_tank")
    q.text(r"""
        An oil tank of diameter $D$ = {{ diameter }} is to be built at a coastal terminal, on a deep deposit
        of clay. The clay has a saturated unit weight of {{ unit_weight }} and a plasticity index $I_p$ =
        {{ plasticity_index }}. Erosion has removed an effective overburden of {{ removed_overburden }} from
        it. The water table is at the surface of the clay; take $\gamma_w$ = {{ water_unit_weight }}.

        A bed of sand {{ sand_thickness }} thick, of unit weight {{ sand_unit_weight }}, is first laid on the
        clay beneath the tank alone. The tank's base is stiff, and when the tank is full it bears on the sand
        with a pressure of {{ pressure }}. Ignore compression of the sand, and any spreading of load through
        it. Use mobilisable strength design, with the correlations on the data sheet.
    """)
    q.figure(lambda: section(diameter, pressure, sand_thickness), "Section through the tank (not to scale)")

    q.part(
        "The clay at a depth $z = 0.3D$ below its surface is representative of the whole deposit. Find its "
        + ("strength" if q.open else "state, its strength and its reference strain")
        + " before the site is loaded."
    )
    q.hint("""
        The clay's strength and stiffness depend on its present effective stress and on the greatest that it
        has carried.""")
    q.let("z", "0.3*diameter", "m")
    q.answer(
        "effective_stress", "(unit_weight - water_unit_weight)*z", "kPa", marks=1, step=True,
        symbol=r"\sigma'_v", ask=r"Vertical effective stress $\sigma'_v$",
        slips={_TOTAL: "unit_weight*z", _RADIUS: Slip("(unit_weight - water_unit_weight)*z/2", 0.5)},
    )  # fmt: skip
    q.hint(
        "Effective stress is the weight of all the soil above, less the pore pressure at that depth.",
        item="effective_stress",
    )
    q.answer(
        "ocr", "(effective_stress + removed_overburden)/effective_stress", marks=1.5, step=True,
        bounds=(1, None), symbol=r"\mathrm{OCR}", ask="Overconsolidation ratio, OCR",
        slips={_PAST: Slip("removed_overburden/effective_stress", 0.5),
               _TOTAL: "1 + removed_overburden/(unit_weight*z)"},
    )  # fmt: skip
    q.hint(
        "Compare the greatest effective stress that the clay has carried with its present one.",
        item="ocr",
    )
    q.answer(
        "strength_ratio", "0.11 + 0.37*plasticity_index", marks=0.5, step=True,
        symbol=r"(s_u/\sigma'_v)_{\mathrm{nc}}",
        ask=r"Normally consolidated ratio $(s_u / \sigma'_v)_{\mathrm{nc}}$",
    )  # fmt: skip
    q.hint(
        "The strength ratio of a normally consolidated clay is correlated with its plasticity index.",
        item="strength_ratio",
    )
    q.answer(
        "undrained_strength", "strength_ratio*effective_stress*ocr^0.8", "kPa", marks=1.5, symbol="s_u",
        ask="Undrained strength $s_u$", slips={_NORMAL: "strength_ratio*effective_stress"},
    )  # fmt: skip
    q.answer(
        "reference_strain", "0.004*ocr^0.68", marks=1, step=True, symbol=r"\gamma_{M=2}",
        ask=r"Reference strain $\gamma_{M=2}$, as a fraction",
    )  # fmt: skip

    q.given("poisson_drained", between(0.15, 0.35, step=0.05), symbol=r"\nu'")
    q.part(r"""
        The bed is laid, and the tank built and filled, before the clay can drain. Estimate the immediate
        settlement, and the total settlement after consolidation. Take the data sheet's stress–strain curve to
        hold at every strain, and the drained Poisson's ratio to be $\nu'$ = {{ poisson_drained }}.
    """)
    q.hint("""
        Go from bearing pressure to shear stress by equilibrium, to strain by the soil's curve, and to
        settlement by compatibility.""")
    q.answer(
        "mobilised_shear", "(pressure + sand_unit_weight*sand_thickness)/5.9", "kPa", marks=1.5, step=True,
        symbol="tau_mob", ask=r"Mobilised shear stress $\tau_{\mathrm{mob}}$",
        working="The clay carries the tank and the sand bed.",
        slips={"The sand bed is new load on the clay too: add its weight.": Slip("pressure/5.9", 0.5)},
    )  # fmt: skip
    q.require("0.18 < mobilised_shear/undrained_strength < 0.45", "the power curve nearly holds")
    q.answer(
        "mobilised_strain", "reference_strain*(2*mobilised_shear/undrained_strength)^(1/0.6)", marks=2,
        step=True, symbol="gamma_mob", ask=r"Mobilised shear strain $\gamma_{\mathrm{mob}}$, as a fraction",
        slips={_HALF: Slip("reference_strain*(mobilised_shear/undrained_strength)^(1/0.6)", 0.5),
               _POWER: Slip("reference_strain*(2*mobilised_shear/undrained_strength)^0.6", 0.5)},
    )  # fmt: skip
    q.answer(
        "settlement_undrained", "mobilised_strain*diameter/1.35", "mm", marks=1.5, symbol="w_u",
        ask="Undrained settlement $w_u$", slips={_RADIUS: Slip("mobilised_strain*diameter/2.7", 0.5)},
    )  # fmt: skip
    q.require("40[mm] < settlement_undrained < 250[mm]", "a tank could stand the settlement")
    q.answer(
        "settlement_drained", "settlement_undrained*(1 - poisson_drained)/(1 - 0.5)", "mm", marks=2,
        symbol="w_d", ask="Total settlement $w_d$ after consolidation",
        working=r"Settlement is proportional to $1 - \nu$, and undrained $\nu = 0.5$.",
        slips={_LATER: Slip("settlement_undrained*(1 - 2*poisson_drained)", 0.75)},
    )  # fmt: skip
    q.hint("Drainage changes Poisson's ratio, but not the shear modulus.", item="settlement_drained")

    q.given("dig_depth", between(2, 4, step=0.5), "m", symbol=r"\Delta z")
    q.part(r"""
        To reduce the settlement, the top {{ dig_depth }} of clay could first be excavated and replaced by
        compacted sand of the same unit weight as the clay. Assume that the only effect is to move the
        representative depth down by {{ dig_depth }}, and estimate the settlement again.
    """)
    q.hint("""
        Deeper clay has a higher effective stress but is less overconsolidated, so both its strength and its
        reference strain change.""")
    q.let("deeper", "effective_stress + (unit_weight - water_unit_weight)*dig_depth", "kPa",
          symbol=r"\sigma'_v")  # fmt: skip
    q.let("new_ocr", "(deeper + removed_overburden)/deeper", symbol=r"\mathrm{OCR}")
    # The same as `deeper`, unless the candidate's first stress was wrong.
    q.let("scaled", "effective_stress*(z + dig_depth)/z", "kPa")
    scaling = "Scaling the earlier stress with depth"
    q.answer(
        "replaced_strength", "strength_ratio*deeper*new_ocr^0.8", "kPa", marks=2, step=True, symbol="s_u",
        ask="Undrained strength at the new depth",
        also={scaling: "strength_ratio*scaled*(1 + removed_overburden/scaled)^0.8"},
        slips={
            "The deeper clay is less overconsolidated: find its own OCR.":
                Slip("strength_ratio*deeper*ocr^0.8", 0.25),
            _PAST: Slip("strength_ratio*deeper*(new_ocr - 1)^0.8", 0.5),
            _NORMAL: "strength_ratio*deeper",
        },
    )  # fmt: skip
    q.answer(
        "replaced_reference_strain", "0.004*new_ocr^0.68", marks=0.5, step=True, symbol=r"\gamma_{M=2}",
        ask="Reference strain at the new depth, as a fraction",
        also={scaling: "0.004*(1 + removed_overburden/scaled)^0.68"},
        slips={_PAST: Slip("0.004*(new_ocr - 1)^0.68", 0.5)},
    )  # fmt: skip
    strain = "replaced_reference_strain*({}mobilised_shear/replaced_strength)^{}"
    settlement = strain.format("2*", "(1/0.6)") + "*(diameter/1.35)"
    q.answer(
        "replaced_undrained", settlement, "mm", marks=1.5, step=True, symbol="w_u",
        ask="New undrained settlement", working=r"The load, and so $\tau_{\mathrm{mob}}$, is unchanged.",
        slips={
            "The deeper clay is less overconsolidated, so its reference strain changes as well.":
                Slip(settlement.removeprefix("replaced_"), 0.5),
            _HALF: Slip(strain.format("", "(1/0.6)") + "*diameter/1.35", 0.5),
            _POWER: Slip(strain.format("2*", "0.6") + "*diameter/1.35", 0.5),
            _RADIUS: Slip(f"{settlement}/2", 0.5),
        },
    )  # fmt: skip
    q.answer(
        "replaced_drained", "replaced_undrained*(1 - poisson_drained)/(1 - 0.5)", "mm", marks=0.5,
        symbol="w_d", ask="New total settlement after consolidation",
        also={"By the earlier ratio": "replaced_undrained*settlement_drained/settlement_undrained"},
        slips={_LATER: Slip("replaced_undrained*(1 - 2*poisson_drained)", 0.5)},
    )  # fmt: skip
    q.hint(
        "The shear modulus is the same drained and undrained, and only Poisson's ratio changes.",
        item="replaced_drained",
    )

    q.part("""
        A second tank is to be built close beside the first. Describe how the two tanks would interact, and
        outline how you would estimate the effect.
    """)
    q.hint("The stresses under a foundation spread well beyond its edge.")
    q.prose("second_tank", {
        "Each tank adds stress to the clay under the other, most of all under the nearer edge.": 1,
        "The extra settlement is uneven: the tanks tilt towards each other and their bases bend.": 1,
        "Superpose elastic stresses (from Fadum's chart, say) and sum the compression under each edge.": 1,
        "Choose the stiffness to match the settlement found for one tank.": 0.5,
        "Check the tilt and the distortion against what the shell and the pipework can stand.": 0.5,
    }, marks=3)  # fmt: skip
