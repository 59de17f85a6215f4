"""Capacity and head settlement of a pile driven into sand."""

from math import ceil

from question_bank import data_sheet
from question_bank.piles._api_sand import ask_base, ask_shaft
from question_bank.piles._driven_pile_stiffness_figures import friction, section
from quizgen import Example, Question, Slip, between, one_of, template
from quizgen.geotech import axial_piles

_BY_RADIUS = "The data sheet's form of Randolph's solution takes the diameter, not the radius."
_UNITS = r"For $\lambda$, put $E_p$ and $G_L$ in the same unit."

_ORIGINAL = Example(
    {"diameter": 0.5, "length": 20, "buoyant_unit_weight": 10, "soil_class": 4, "safety_factor": 3,
     "pile_modulus": 25, "shear_modulus_surface": 7.5, "shear_modulus_base": 37.5, "poisson": 0.2,
     "load": 800},
    {"limit_depth": 17.321, "shaft_capacity": 1781.2, "base_capacity": 1570.8, "capacity": 3352.0,
     "working_load": 1117.3, "zeta": 4.5643, "head_stiffness_ratio": 16.59, "settlement": 2.5719},
)  # fmt: skip
"""The examination question that this is modelled on."""

_NOTE = """
    In the API method for sand, the shaft friction and the base resistance both grow with the vertical
    effective stress, each up to its own limit. Sketch the friction against depth: the shaft capacity is the
    area of that diagram times the perimeter.

    At working load the soil is treated as elastic. Randolph's solution adds the stiffnesses of the base and
    the shaft, and reduces them for the pile's own compression. Work out its dimensionless groups one at a
    time, with both moduli in the same unit.
"""
_NOTATION = {
    "limit_depth": "the depth at which the friction reaches its limit",
    "tau_tip": "the shaft friction at the tip",
    "q_b": "the unit base resistance",
    "safety_factor": "the factor of safety",
    "shear_modulus_surface": "the shear modulus at the surface",
}


@template(
    "driven-pile-stiffness",
    title="Capacity and stiffness of a driven pile in sand",
    topic="piles",
    data=[data_sheet.piles_in_sand, data_sheet.pile_stiffness],
    examples=[_ORIGINAL],
    method="axial capacity of piles",
    minutes=30,
    level="advanced",
    note=_NOTE,
    notation=_NOTATION,
)
def driven_pile_stiffness(q: Question) -> None:
    diameter = q.given("diameter", between(0.4, 0.75, step=0.05), "m", symbol="D")
    length = q.given("length", between(13, 28, step=1), "m", symbol="L")
    soil_class = q.given("soil_class", one_of(3, 4, 5))
    buoyant_unit_weight = q.given(
        "buoyant_unit_weight", between(9, 11, step=0.5), "kN/m^3", symbol=r"\gamma'"
    )
    shear_modulus_surface = q.given("shear_modulus_surface", between(5, 20, step=2.5), "MPa", symbol="G_0")
    shear_modulus_base = q.given("shear_modulus_base", between(30, 70, step=2.5), "MPa", symbol="G_L")
    q.require(length / diameter <= 55, "the pile is not too slender to drive")
    q.text(r"""
        A bridge pier is to stand on solid precast concrete piles, of diameter $D$ = {{ diameter }}, driven
        to a depth $L$ = {{ length }} in a deep sand. The sand is of class {{ soil_class }} in the API table,
        and has a buoyant unit weight $\gamma'$ = {{ buoyant_unit_weight }}. The water table is at the
        surface. Consider one pile alone, and ignore its weight.
    """)
    q.figure(
        lambda: section(diameter, length, shear_modulus_surface, shear_modulus_base),
        "The pile, and the shear modulus of the sand (not to scale)",
    )

    q.part("Find the pile's capacity in compression by the API method.")
    q.hint("""
        Shaft friction and base resistance both grow with the effective stress, but each only up to its own
        limit.""")
    sand = axial_piles.sand_class(soil_class)
    ask_shaft(q, "shaft_capacity", sand, length)
    ask_base(q, "base_capacity", sand)
    q.require("abs(shaft_capacity/base_capacity - 1) > 0.06", "the shaft's capacity cannot pass for the base")
    q.answer(
        "capacity", "shaft_capacity + base_capacity", "kN", marks=0.5, symbol="Q", ask="Total capacity $Q$"
    )  # fmt: skip
    q.hint("The capacity of a pile is the sum of its shaft and base resistances.", item="capacity")
    q.figure(lambda: friction(sand, buoyant_unit_weight, length), "Friction on the shaft", crib=True)

    safety_factor = q.given("safety_factor", one_of(2, 2.5, 3), symbol="F")
    q.part("The pile is to have a factor of safety of {{ safety_factor }} on its total capacity.")
    q.hint("A global factor of safety divides the whole capacity.")
    q.answer("working_load", "capacity/safety_factor", "kN", marks=0.5, symbol="Q_w", ask="Working load")
    q.prose("locked_in_load", {
        "The shaft is much stiffer than the base, so as the pile rebounds from the last blow the shaft "
        "friction reverses while the base is still loaded.": 1,
        "With no load on the head, a locked-in base load is balanced by downward friction on the shaft.": 1,
        "The working load is taken mostly by the stiff shaft, and goes to undo that friction.": 1,
        "The base then carries far more, and the shaft far less, than in a pile that starts unstressed.": 1,
    }, marks=3, ask="""
        Explain how load is shared between the shaft and the base immediately after driving, and at the
        working load.
    """)  # fmt: skip
    q.hint(
        "The shaft and the base unload over very different movements as the pile rebounds.",
        item="locked_in_load",
    )

    q.given("poisson", between(0.15, 0.3, step=0.05), symbol="nu")
    q.given("pile_modulus", between(25, 38, step=1), "GPa", symbol="E_p")
    # The range follows the size of the pile, so that few draws are rejected. An answer cannot set it.
    least = 50 * ceil(0.7 * soil_class * diameter * length / safety_factor)
    q.given("load", between(least, 2 * least, step=50), "kN", symbol="V")
    q.require("0.45 < load/working_load < 0.92", "the load is a fair share of the working load")
    q.part(r"""
        The sand's shear modulus rises linearly from {{ shear_modulus_surface }} at the surface to $G_L$ =
        {{ shear_modulus_base }} at the base of the pile, and its Poisson's ratio is {{ poisson }}. The
        concrete has $E_p$ = {{ pile_modulus }}. With $D$ = {{ diameter }} and $L$ = {{ length }} as before,
        find the settlement of the head under a load $V$ = {{ load }}.
    """ + ("" if q.open else "Use Randolph's solution for a compressible pile."))  # fmt: skip
    q.hint("""
        The head stiffness combines those of the shaft and the base, reduced by the compression of the pile
        itself.""")
    q.answer(
        "rho", "(shear_modulus_surface + shear_modulus_base)/(2*shear_modulus_base)", marks=1, step=True,
        ask=r"Ratio $\rho$ of the mean shear modulus along the shaft to $G_L$",
        slips={"Use the mean modulus along the shaft, not the modulus at the surface.":
               "shear_modulus_surface/shear_modulus_base"},
    )  # fmt: skip
    q.hint(
        "The modulus varies linearly with depth, so its mean is its value halfway down the shaft.",
        item="rho",
    )
    q.let("slender", length / diameter, symbol="(L/D)")
    q.answer(
        "zeta", "ln(5*rho*(1 - poisson)*slender)", marks=1, step=True, ask=r"Load transfer parameter $\zeta$",
        slips={"The logarithm is natural, not to base 10.": Slip("log10(5*rho*(1 - poisson)*slender)", 0.5),
               _BY_RADIUS: Slip("ln(10*rho*(1 - poisson)*slender)", 0.5)},
    )  # fmt: skip
    q.hint(
        "The shaft's displacement dies away at a radius that is set by the pile's length and the soil's "
        "profile.",
        item="zeta",
    )
    q.let("stiffer", "pile_modulus/shear_modulus_base", symbol="lambda")
    q.answer(
        "mu_length", "sqrt(8/(zeta*stiffer))*slender", marks=1.5, step=True, symbol=r"\mu L",
        ask=r"Compressibility $\mu L$",
        slips={_BY_RADIUS: Slip("2*sqrt(8/(zeta*stiffer))*slender", 0.5),
               _UNITS: Slip("sqrt(8000/(zeta*stiffer))*slender", 0.25)},
    )  # fmt: skip
    q.hint(
        "A pile is more compressible when it is slender, and when it is soft relative to the soil.",
        item="mu_length",
    )
    q.let("T", "tanh(mu_length)/mu_length")
    ratio = "(2/(1 - poisson) + rho*(2*pi/zeta)*T*{0})/(1 + 8*T*{0}/(pi*stiffer*(1 - poisson)))"
    q.answer(
        "head_stiffness_ratio", ratio.format("slender"), marks=3, step=True, symbol="S",
        ask="Head stiffness ratio $S = V / (w D G_L)$",
        slips={
            "This treats the pile as rigid. It shortens, so its lower shaft does less of the work.":
                Slip("2/(1 - poisson) + rho*(2*pi/zeta)*slender", 0.25),
            _BY_RADIUS: Slip(ratio.format("2*slender"), 0.75),
            _UNITS: Slip(ratio.format("slender").replace("stiffer", "(stiffer/1000)"), 0.5),
        },
    )  # fmt: skip
    settlement = "load/(head_stiffness_ratio*diameter*shear_modulus_base)"
    q.answer(
        "settlement", settlement, "mm", marks=1.5, symbol="w", ask="Settlement $w$ of the head",
        slips={"The stiffness ratio is based on the modulus at the base, not the mean.":
               Slip(f"{settlement}/rho", 0.5), _BY_RADIUS: Slip(f"2*{settlement}", 0.5)},
    )  # fmt: skip
    q.hint(
        "The settlement is the load over the head stiffness, once that has been given back its dimensions.",
        item="settlement",
    )

    q.part("Describe the maintained load, constant rate of penetration and rapid load tests on a pile.")
    q.hint(
        "For each test, say how the load is applied, what provides the reaction, and what the result shows."
    )
    q.prose("load_tests", {
        "Maintained load: load is added in steps, and each is held until the pile stops settling.": 1,
        "Constant rate of penetration: the pile is pushed down at a steady speed while the load is "
        "recorded.": 1,
        "Rapid test: burning fuel throws a small mass upwards, loading the pile for a fraction of a second "
        "while load and movement are recorded.": 1,
        "The two slow tests need a jack that reacts against kentledge or anchor piles.": 0.5,
        "The quicker tests give capacity rather than working settlement, and must be corrected for rate, "
        "and the rapid test for inertia.": 0.5,
    }, marks=3)  # fmt: skip
    q.hint(
        "Find the depth at which the friction, which grows in proportion to the effective stress, equals "
        "its limit.",
        item="limit_depth",
    )
