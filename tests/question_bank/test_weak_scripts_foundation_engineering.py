"""Weak scripts on `foundation-engineering`, each with one error carried on, in arithmetic apart from quizgen.

The examiner's marks are model-labelled. They are for the boxes, and were judged before quizgen's were seen.
"""

import pytest

from quizgen.question.runs.sampling import draw
from tests.question_bank.carried_scripts import Weak, assert_near_the_examiner, mean_difference_on_boxes
from tests.question_bank.tools import assert_slip, bank, inputs_of, mark, original

PAPER = "foundation-engineering"
INPUTS = {
    "footing-vhm": ("""vertical_ratio=2.15 moment_ratio=0.35 heavy_vertical_ratio=4.05"""),
    "raft-elastic-settlement": (
        """width=7.5 length=14.5 pressure=210 shear_modulus=9 offset=5 deflection_limit=0.001"""
    ),
    "layered-settlement": (
        """width=4 length=4 depth=2 pressure=260 upper_thickness=5 lower_thickness=10 upper_modulus=23
        lower_modulus=46 unit_weight=18 water_unit_weight=9.81 compressibility=0.001"""
    ),
    "pile-sand-and-clay": (
        """diameter=0.55 length=16 soil_class=3 buoyant_unit_weight=10 strength_gradient=8
        plug_length=3.5 plug_beta=0.2"""
    ),
    "monopile-design": (
        """diameter=3 wall_thickness=45 yield_stress=300 strength_gradient=1.6 load_height=12
        horizontal_load=1.7 storm_load=4.1 length=33 vertical_load=5.5 rigidity_index=175 poisson=0.25
        zeta=4"""
    ),
}
SCRIPTS = [
    Weak(
        "footing-vhm",
        "the width reduced by e, not 2e",
        INPUTS["footing-vhm"],
        """peak_moment_ratio=0.643 failure_moment_ratio=0.625 safety_on_moment=1.79
        failure_vertical_ratio=4.31 safety_on_vertical=2 safety_combined=1.61 eccentricity_ratio=0.163
        vertical_share=0.5 horizontal_ratio=0.837 failure_mode=A heavy_share=0.788
        horizontal_ratio_heavy=0.668""",
        12,
    ),
    Weak(
        "raft-elastic-settlement",
        "Young's modulus for the shear modulus",
        INPUTS["raft-elastic-settlement"],
        """influence_factor=0.754 corner_settlement=11 centre_settlement=22 extended_settlement=12.3
        unloaded_settlement=6.6 outside_settlement=5.7 deflection_ratio=0.000674 acceptable=A""",
        5,
    ),
    Weak(
        "layered-settlement",
        "Fadum's depths measured from the ground surface",
        INPUTS["layered-settlement"],
        """mu0=0.938 mu1_upper=0.395 mu1_lower=0.61 upper_immediate=16.8 immediate_settlement=21.4
        upper_stress_increase=41.6 lower_stress_increase=11.7 upper_initial_stress=56.5
        lower_initial_stress=118 upper_consolidation=23.7 consolidation_settlement=34.2""",
        12.5,
    ),
    Weak(
        "pile-sand-and-clay",
        "the diameter used as the radius",
        INPUTS["pile-sand-and-clay"],
        """limit_depth=18.2 sand_shaft=2060 sand_base=3040 sand_capacity=5100 alpha=0.559 clay_shaft=1980
        clay_base=1090 clay_capacity=3070 plug_exponent=5.09 plug_stress=1110""",
        8,
    ),
    Weak(
        "pile-sand-and-clay",
        "the friction at the tip along the whole shaft",
        INPUTS["pile-sand-and-clay"],
        """limit_depth=18.2 sand_shaft=2060 sand_base=760 sand_capacity=2820 alpha=0.559 clay_shaft=1980
        clay_base=274 clay_capacity=2250 plug_exponent=5.09 plug_stress=1110""",
        8.5,
    ),
    Weak(
        "monopile-design",
        "the curves for a load at the mudline",
        INPUTS["monopile-design"],
        """resistance=14.4 load_ratio=4.37 length_needed=17.4 plastic_moment=121 working_moment=10
        storm_ratio=10.5 storm_length=27 storm_moment=37.3 storm_wall=13.8 wall_adequate=A
        base_modulus=9.24 stiffness_ratio=11.3 settlement=17.6""",
        14,
        waits_if_open="storm_wall",
    ),
]
CASES = [(script, style) for script in SCRIPTS for style in ("steps", "open")]


@pytest.mark.parametrize(("script", "style"), CASES, ids=lambda each: getattr(each, "error", each))
def test_a_weak_script_gets_about_the_examiners_mark(script, style):
    assert_near_the_examiner(PAPER, script, style)


def test_the_mean_difference_is_under_five_percent():
    assert mean_difference_on_boxes(PAPER, SCRIPTS) < 0.05


def test_the_moment_at_the_mudline_is_not_the_moment_needed():
    given = inputs_of(original("monopile-design"))
    assert_slip("monopile-design", "working_moment", given.horizontal_load * given.load_height, "goes on")


def test_the_long_side_of_the_added_area_as_its_width_is_a_slip():
    inputs = {"width": 7.5, "length": 14.5, "pressure": 210, "shear_modulus": 9, "offset": 5}
    variant = draw(bank().template("raft-elastic-settlement"), 0, inputs).variant
    # The table's 0.679 for L/B = 1.5, with B = 7.5 m in place of 5 m.
    found = mark(variant, {"unloaded_settlement": 29.7})["unloaded_settlement"]
    assert (found.verdict, found.marks) == ("slip", 0.5)
