"""Weak scripts on `slopes-and-excavations`, each with one error carried on, in arithmetic apart from quizgen.

The examiner's marks are model-labelled. They are for the boxes, and were judged before quizgen's were seen.
"""

import pytest

from tests.question_bank.carried_scripts import Weak, assert_near_the_examiner, mean_difference

PAPER = "slopes-and-excavations"
INPUTS = {
    "infinite-slope": (
        """depth=5.2 water_depth=0.5 unit_weight=20 water_unit_weight=9.81 critical_angle=27 peak_angle=32
        cohesion=8 residual_angle=24 slope=12.5 target=1.35 bank_run=3 drawdown_target=1.2"""
    ),
    "slip-circle": (
        """height=11 slope=27 rock_depth=5.5 unit_weight=18.5 water_unit_weight=9.81 strength=45 target=1.4
        centre_x=11 centre_y=18.5"""
    ),
    "method-of-slices": (
        """height=10 run=2 slice_width=4.9 centre_ratio=1.8 water_ratio=0.5 unit_weight=20.5
        water_unit_weight=9.81 cohesion=8 friction_angle=24 target=1.4 drain_effect=30"""
    ),
    "plasticity-bounds": (
        """strength=44 unit_weight=19.5 surcharge=12 trench_depth=4.5 width=2.4 founding_depth=0.8
        block_depth=1.1 discontinuities=3"""
    ),
    "coulomb-wedge": (
        """height=3.5 friction_angle=31 wall_friction=17 fill_slope=17 unit_weight=20 surcharge=13
        top_width=1.2 base_width=2.3 trial_angle=73 concrete_unit_weight=23.5 base_friction=32
        target=1.5"""
    ),
    "braced-excavation": (
        """depth=11 width=12 length=40 unit_weight=17 soft_strength=33 firm_strength=45 surcharge=10
        top_prop=2 bottom_prop=8.5 middle_prop=4.5 spacing=4.5 prop_capacity=1100 target=1.6
        water_unit_weight=9.81"""
    ),
}
SCRIPTS = [
    Weak(
        "infinite-slope",
        "critical state on the old slip",
        INPUTS["infinite-slope"],
        """formula=(1-gamma_w*h/(gamma*z))*tan(phi)/tan(beta) shear=22 normal=99.1 pore_pressure=43.9
        peak_safety=1.93 present_safety=1.28 needed_stress=58.3 allowed_pressure=40.8
        drained_depth=0.837 submerged_safety=1.53 effective_share=0.509 emptied_safety=0.779
        bank_safe=B""",
        examiner=15,
        waits_if_open="drained_depth",
    ),
    Weak(
        "infinite-slope",
        "hydrostatic pore pressure",
        INPUTS["infinite-slope"],
        """formula=(gamma*z*cos(beta)^2-gamma_w*h)*tan(phi)/(gamma*z*sin(beta)*cos(beta)) shear=22
        normal=99.1 pore_pressure=46.1 peak_safety=1.87 present_safety=1.07 needed_stress=66.7
        allowed_pressure=32.4 drained_depth=1.9 submerged_safety=1.53 effective_share=0.455
        emptied_safety=0.696 bank_safe=B""",
        examiner=14.5,
        waits="formula",
        waits_if_open="formula drained_depth",
    ),
    Weak(
        "slip-circle",
        "no lever arm for the shear",
        INPUTS["slip-circle"],
        """crack=4.86 radius=21.5 angle=85.6 resisting=1450 driving=22600 dry_safety=0.0642 thrust=116
        thrust_arm=10.7 flooded_safety=0.0608 depth_factor=1.5 stability_number=0.16
        chart_safety=1.38 adequate=B""",
        examiner=14.5,
    ),
    Weak(
        "slip-circle",
        "crack half as deep",
        INPUTS["slip-circle"],
        """crack=2.43 radius=21.5 angle=93.2 resisting=33800 driving=22600 dry_safety=1.5 thrust=29
        thrust_arm=9.12 flooded_safety=1.48 depth_factor=1.5 stability_number=0.16
        chart_safety=1.38 adequate=B""",
        examiner=15.5,
    ),
    Weak(
        "method-of-slices",
        "sign of the first slice lost",
        INPUTS["method-of-slices"],
        """driving=923 arc=28.8 normal=1530 ordinary=0.988 divisor=0.971 resisting=981 bishop=1.06
        dry_sum=1300 water_sum=264 fall=97 drains_suffice=B""",
        examiner=15.5,
        waits_if_open="bishop fall",
    ),
    Weak(
        "method-of-slices",
        "pore pressure on the width",
        INPUTS["method-of-slices"],
        """driving=833 arc=28.8 normal=1570 ordinary=1.12 divisor=0.929 resisting=1020 bishop=1.22
        dry_sum=1320 water_sum=270 fall=43 drains_suffice=B""",
        examiner=16,
    ),
    Weak(
        "plasticity-bounds",
        "no work between the blocks",
        INPUTS["plasticity-bounds"],
        """wedge=4*s_u/(gamma*sin(2*theta))-2*q/gamma upper_depth=7.79 lower_depth=3.9 trench=C
        sloping_speed=1.48 level_speed=2.18 side=1.63 dissipation=442 upper_pressure=200
        passive_mean=59.6 jump=44 active_mean=192 lower_pressure=236""",
        examiner=15.5,
    ),
    Weak(
        "plasticity-bounds",
        "both surcharges left out",
        INPUTS["plasticity-bounds"],
        """wedge=4*s_u/(gamma*sin(2*theta)) upper_depth=9.03 lower_depth=4.51 trench=A sloping_speed=1.48
        level_speed=2.18 side=1.63 dissipation=655 upper_pressure=273 passive_mean=44 jump=44
        active_mean=176 lower_pressure=220""",
        examiner=14.5,
    ),
    Weak(
        "coulomb-wedge",
        "thrust taken as horizontal",
        INPUTS["coulomb-wedge"],
        """formula=V*sin(theta-phi)/cos(theta-phi-delta) wedge_width=1.18 wedge_load=56.6 trial_thrust=41.8
        worst_angle=50 thrust=61.8 wall_weight=144 base_normal=144 base_shear=61.8 safety=1.46
        adequate=B""",
        examiner=15.5,
    ),
    Weak(
        "coulomb-wedge",
        "fill taken as level",
        INPUTS["coulomb-wedge"],
        """formula=V*sin(theta-phi)/cos(theta-phi-delta) wedge_width=1.07 wedge_load=51.4 trial_thrust=37.9
        worst_angle=55 thrust=48.2 wall_weight=144 base_normal=158 base_shear=46.1 safety=2.14
        adequate=A""",
        examiner=15,
    ),
    Weak(
        "braced-excavation",
        "no surcharge",
        INPUTS["braced-excavation"],
        """floor_pressure=121 crack=3.88 thrust=431 envelope=56.1 top_load=105 middle_load=182
        bottom_load=182 prop_force=819 props_adequate=A bearing_factor=6.27 heave_safety=1.51
        allowed_stress=176 water_depth=1.12""",
        examiner=14.5,
    ),
    Weak(
        "braced-excavation",
        "soft clay under the base",
        INPUTS["braced-excavation"],
        """floor_pressure=131 crack=3.29 thrust=505 envelope=56.1 top_load=138 middle_load=215
        bottom_load=215 prop_force=968 props_adequate=A bearing_factor=6.27 heave_safety=1.05
        allowed_stress=129 water_depth=6.93""",
        examiner=15.5,
    ),
]


@pytest.mark.parametrize("style", ["steps", "open"])
@pytest.mark.parametrize("script", SCRIPTS, ids=lambda each: f"{each.template}: {each.error}")
def test_a_weak_script_gets_about_the_examiners_mark(script, style):
    assert_near_the_examiner(PAPER, script, style)


def test_the_mean_difference_is_under_five_percent():
    assert mean_difference(PAPER, SCRIPTS) < 0.05
