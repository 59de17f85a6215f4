"""Weak scripts on `ground-engineering`, each with one error carried on, in arithmetic apart from quizgen.

The examiner's marks are model-labelled. They are for the boxes, and were judged before quizgen's were seen.
"""

import pytest

from tests.question_bank.carried_scripts import Weak, assert_near_the_examiner, mean_difference

PAPER = "ground-engineering"
INPUTS = {
    "effective-stress-profile": (
        """sand=4.5 clay=13 water_table=2.1 rise=1.1 head=2.4 damp_weight=15.5 sand_weight=20.5
        clay_weight=20 water_weight=9.81 dig=8.5 factor=1.1 compressibility=0.15 limit=35"""
    ),
    "vertical-drains": (  # On mudstone, which is the base that the seed draws.
        """height=4 fill_weight=18 thickness=14 compressibility=0.85 cv=2.3 ch=4.8 time=15 allowed=60
        drain=0.06 smear=0.2 ratio=3 proposed=1.6 creep_index=0.018 void_ratio=1.85 life=25"""
    ),
    "pile-downdrag": (
        """surcharge=56 length=18 unit_weight=16 water_weight=9.81 diameter=0.4 beta=0.29 base=430 load=550
        surface=240 limit=75 rows=7 spacing=1.5"""
    ),
    "cpt-profile": (
        """clay=12 sand=4.5 water_table=2 clay_weight=16.5 sand_weight=19.5 water_weight=9.81
        clay_trace=0.58 upper_trace=8.75 lower_trace=17.25 cone_factor=16 diameter=0.35 embedment=1.5
        base_factor=0.7 adhesion=0.8 shaft_factor=0.01 correlation_factor=1.4 resistance_factor=1.5
        load=1350"""
    ),
    "tunnel-settlement": (
        """diameter=7.2 depth=21 strength=60 unit_weight=18.5 surcharge=25 trough_factor=0.45 near=10.5
        length=13 height=7 factor=1.8 volume_loss=1.9"""
    ),
    "liquefaction": (
        """water_table=1.75 damp_weight=16.5 sand_weight=19.5 water_weight=9.81 magnitude=6.7
        acceleration=0.28 depth_A=4 count_A=9 depth_B=6.5 count_B=12 depth_C=9 count_C=11 target=1.25"""
    ),
}
SCRIPTS = [
    Weak(
        "effective-stress-profile",
        "buoyant weight against uplift",
        INPUTS["effective-stress-profile"],
        """pressure_a=-10.8 effective_a=26.3 total_b=217 aquifer_pressure=195 pressure_b=109
        effective_b=108 plug=19.1 heave_depth=-1.6 safe_pressure=83.4 drawdown=11.4 stress_rise=55.9
        settlement=109 acceptable=B""",
        examiner=12,
        waits="heave_depth",
        waits_if_open="heave_depth drawdown",
    ),
    Weak(
        "effective-stress-profile",
        "the whole drawdown through the clay",
        INPUTS["effective-stress-profile"],
        """pressure_a=-10.8 effective_a=26.3 total_b=217 aquifer_pressure=195 pressure_b=109
        effective_b=108 plug=9.75 heave_depth=7.75 safe_pressure=164 drawdown=3.16 stress_rise=31
        settlement=60.4 acceptable=B""",
        examiner=13.5,
    ),
    Weak(
        "vertical-drains",
        "the cell's radius as its diameter",
        INPUTS["vertical-drains"],
        """final=857 Uv=0.137 without_drains=740 Th=7.34 mu=5.06 radial_left=9.12e-06 with_drains=0.00675
        enough=A radial_needed=0.0811 largest_cell=3.64 spacing=3.47 creep=117""",
        examiner=14.5,
    ),
    Weak(
        "vertical-drains",
        "cv for radial flow",
        INPUTS["vertical-drains"],
        """final=857 Uv=0.137 without_drains=740 Th=0.88 mu=5.06 radial_left=0.249 with_drains=184 enough=B
        radial_needed=0.0811 largest_cell=1.38 spacing=1.31 creep=117""",
        examiner=15,
    ),
    Weak(
        "vertical-drains",
        "no smear",
        INPUTS["vertical-drains"],
        """final=857 Uv=0.137 without_drains=740 Th=1.84 mu=2.66 radial_left=0.00395 with_drains=2.92
        enough=A radial_needed=0.0811 largest_cell=2.53 spacing=2.41 creep=117""",
        examiner=14,
    ),
    Weak(
        "pile-downdrag",
        "total stress",
        INPUTS["pile-downdrag"],
        """friction=pi*D*beta*(q*z+gamma*z^2/2) toe_stress=344 shaft=1310 drag=595 neutral_depth=11.2
        greatest_force=1140 settlement=90.7 acceptable=B width=9.4 sides=17800 enclosed=20800
        block=38600 singles=29200 group_drag=29200""",
        examiner=15.5,
    ),
    Weak(
        "pile-downdrag",
        "diameter as radius",
        INPUTS["pile-downdrag"],
        """friction=2*pi*D*beta*(q*z+gamma*z^2/2) toe_stress=167 shaft=1460 drag=670 neutral_depth=10.4
        greatest_force=1220 settlement=101 acceptable=B width=9.4 sides=10000 enclosed=10600 block=20600
        singles=32800 group_drag=20600""",
        examiner=16,
        waits_if_open="neutral_depth group_drag",
    ),
    Weak(
        "cpt-profile",
        "diameter as radius",
        INPUTS["cpt-profile"],
        """clay_cone=0.58 strength=30.1 upper_cone=8.7 effective_stress=122 density=0.57 lower_cone=17.2
        cone_above=13.3 base=4110 clay_shaft=635 sand_shaft=1360 resistance=2910 adequate=A
        clay_signs=C,E,F""",
        examiner=14.5,
    ),
    Weak(
        "tunnel-settlement",
        "no 2 in the trough's exponent",
        INPUTS["tunnel-settlement"],
        """Nc=7.05 face_pressure=178 volume=0.774 i=9.45 greatest=32.7 near_settlement=9.51
        middle_settlement=1.29 far_settlement=0.0674 deflection_ratio=0.0269 horizontal=0.036
        bending=0.0675 diagonal=0.0447 strain=0.0675 category=B allowed_loss=1.41""",
        examiner=15,
    ),
    Weak(
        "tunnel-settlement",
        "diameter as radius",
        INPUTS["tunnel-settlement"],
        """Nc=7.05 face_pressure=178 volume=3.09 i=9.45 greatest=130 near_settlement=70.1
        middle_settlement=25.8 far_settlement=5.9 deflection_ratio=0.0938 horizontal=0.219 bending=0.329
        diagonal=0.238 strain=0.329 category=E allowed_loss=0.289""",
        examiner=15,
    ),
    Weak(
        "liquefaction",
        "blow counts not normalised",
        INPUTS["liquefaction"],
        """scaling=1.34 effective_A=50.7 stress_ratio_A=0.253 normalised_A=9 resistance_A=0.105
        factor_A=0.556 effective_B=74.9 stress_ratio_B=0.281 normalised_B=12 resistance_B=0.131
        factor_B=0.625 effective_C=99.1 stress_ratio_C=0.291 normalised_C=11 resistance_C=0.122
        factor_C=0.562 critical=A trigger=0.156 resistance_needed=0.236 normalised_needed=21.6
        count_needed=21.6""",
        examiner=12.5,
        waits_if_open="factor_A",
    ),
    Weak(
        "liquefaction",
        "pore pressure from the surface",
        INPUTS["liquefaction"],
        """scaling=1.34 effective_A=33.5 stress_ratio_A=0.383 normalised_A=15.3 resistance_A=0.163
        factor_A=0.57 effective_B=57.7 stress_ratio_B=0.364 normalised_B=15.8 resistance_B=0.168
        factor_B=0.618 effective_C=82 stress_ratio_C=0.352 normalised_C=12.1 resistance_C=0.132
        factor_C=0.503 critical=C trigger=0.141 resistance_needed=0.328 normalised_needed=26.6
        count_needed=24.1""",
        examiner=14,
    ),
    Weak(
        "vertical-drains",
        "spacing as the cell's diameter",
        INPUTS["vertical-drains"],
        """final=857 Uv=0.137 without_drains=740 Th=2.34 mu=4.94 radial_left=0.0226 with_drains=16.7
        enough=A radial_needed=0.0811 largest_cell=1.93 spacing=1.93 creep=117""",
        examiner=15,
    ),
]


@pytest.mark.parametrize("style", ["steps", "open"])
@pytest.mark.parametrize("script", SCRIPTS, ids=lambda each: f"{each.template}: {each.error}")
def test_a_weak_script_gets_about_the_examiners_mark(script, style):
    assert_near_the_examiner(PAPER, script, style)


def test_the_mean_difference_is_under_five_percent():
    assert mean_difference(PAPER, SCRIPTS) < 0.05
