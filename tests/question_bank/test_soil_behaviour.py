"""The soil-behaviour paper: one fixed draw of each template, worked apart from it, and some weak scripts.

docs/evidence/bank/soil-behaviour.md says which library gave each value.
"""

import math
from functools import cache

import pytest

from quizgen.geotech.flow_net import Weir
from quizgen.question.runs.sampling import draw
from tests.question_bank.tools import bank, inputs_of, mark, numbers_of, variants


def named(words):
    return {name: float(value) for name, value in (pair.split("=") for pair in words.split())}


INPUTS = {
    "classification": """coarse_size=5 coarse_spread=2.8 clay_content=30 matrix_fraction=75 cone_limit=32.5
        cone_shift=0.4 above_a_line=10 tin_mass=16.96 dry_mass=29.7 wet_mass=31.4 water_content=12.6
        least_strength=50""",
    "permeability": """clay_thickness=13 sand_thickness=5.5 silt_thickness=2 sample_diameter=100
        sample_length=250 tapping_distance=120 head_loss=86 volume=155 collection_time=3 standpipe_diameter=5
        silt_diameter=70 silt_length=110 first_head=1400 last_head=760 fall_time=16 test_flow=11.4
        near_radius=9 far_radius=45 near_drawdown=3.56 far_drawdown=2.05 dig_radius=20 dig_drawdown=5
        pump_capacity=32""",
    "flow-net": """thickness=15 width=16 cutoff=6.5 length=55 upstream_depth=5.4 downstream_depth=0.8
        permeability=2.5e-5 specific_gravity=2.65 void_ratio=0.83 least_factor=4 drops_to_p=5""",
    "shear-box": """normal_load=640 sample_height=24 specific_gravity=2.69 max_void_ratio=0.9
        min_void_ratio=0.53 dry_mass=146.9 friction=33.5 grain_strength=9.5 fill_density=0.8 fill_stress=325
        assumed_angle=40""",
    "triaxial-paths": """diameter=50 back_pressure=300 consolidation=180 final_strain=20 friction=1.14
        remaining=0.52""",
    "cam-clay": """M=0.87 compression_slope=0.22 swelling_slope=0.035 Gamma=3.08 preconsolidation=380
        stress_a=270 stress_b=55 demand=110""",
}
RESULTS = {
    "classification": """uniformity=2.8 plasticity_index=19.16 activity=0.4789 liquidity_index=0.1804
        strength=74.1""",
    "permeability": """sand_permeability=1.530e-4 silt_permeability=3.571e-7 horizontal=1.123e-4
        vertical=1.331e-6 field_permeability=2.578e-4 influence=400.1 inflow=20.28""",
    "flow-net": """drops=13 seepage=210.2 pore_pressure=97.4 uplift=614.8 critical_gradient=0.9016
        piping_factor=5.86""",
    "shear-box": """peak_angle=47.05 crit_angle=33.5 dilation_angle=16.94 relative_density=0.8591
        test_index=2.711 fill_index=1.973 fill_angle=43.36""",
    "triaxial-paths": """deviator=106.7 M=1.141 friction_angle=28.64 loading_strength=331.3
        pore_pressure=315.3 unloading_strength=116.6""",
    "cam-clay": """yield_a=149.9 volume_a=1.9134 strength_a=87.43 drained_stress_a=380.3 strain_a=7.336
        volume_b=1.969 strength_b=67.93 peak_b=147.5 ultimate_b=67.39 strain_b=-7.82""",
}
VERDICTS = {
    "classification": {"coarse_group": "GP", "fine_group": "CL", "placeable": "yes"},
    "permeability": {"pumps_enough": "yes", "falling_head": "(a L/(A t)) (ln(h0) - ln(h1))"},
    "flow-net": {"safe": "yes"},
    "shear-box": {"angle_reached": "yes"},
    "triaxial-paths": {"critical_case": "the short term", "drained_formula": "M p0/(1 - M/n)"},
    "cam-clay": {"reliable": "no"},
}


@cache
def fixed(name):
    return draw(bank().template(name), 0, named(INPUTS[name])).variant


@pytest.mark.parametrize("name", INPUTS)
def test_a_fixed_draw_gives_the_worked_values(name):
    variant, expected = fixed(name), named(RESULTS[name])
    assert {key: numbers_of(variant)[key] for key in expected} == pytest.approx(expected, rel=0.002)
    marks = mark(variant, expected | VERDICTS[name])
    assert {key: marks[key].verdict for key in VERDICTS[name]} == dict.fromkeys(VERDICTS[name], "correct")
    assert variant.marks == 20


@pytest.mark.parametrize(
    ("name", "script", "lost"),
    [
        # The whole soil in place of its fine part: for the clay fraction, and for the water content.
        ("classification", "activity=0.639", 0.75),
        ("classification", "matrix_water=12.6 liquidity_index=-0.0388 strength=203", 1.5),
        # Common logarithms in both tests.
        ("permeability", "silt_permeability=1.55e-7 vertical=5.80e-7 transmissivity=8.40e-4", 0.75),
        ("permeability", "area=31400 sand_permeability=3.83e-5 horizontal=2.81e-5", 0.5),
        ("permeability", "inflow=8.82", 1.5),
        # The tailwater is left out, twice.
        ("flow-net", "pore_pressure=89.6 uplift=489", 0.75),
        ("flow-net", "drops=12 seepage=228 head_drop=0.383 exit_gradient=0.167 piping_factor=5.40", 1),
        # The triaxial factor, there and back.
        ("shear-box", "test_index=4.52 crushing=11.6 fill_index=3.65 fill_angle=44.5", 0.5),
        # No correction of the area.
        ("triaxial-paths", "area=1963 deviator=133 mean_stress=102 M=1.30 friction_angle=32.3", 1),
        ("cam-clay", "strength_a=175 strength_b=136", 0.5),
    ],
)
def test_one_error_is_charged_once(name, script, lost):
    answers = named(script)
    marks = mark(fixed(name), answers)
    assert sum(marks[key].max - marks[key].marks for key in answers) == pytest.approx(lost)


def test_relying_on_the_peak_strength_earns_nothing():
    marks = mark(fixed("cam-clay"), {"peak_b": 147, "ultimate_b": 67.4, "reliable": "yes"})
    assert (marks["reliable"].verdict, marks["reliable"].marks) == ("wrong", 0)


def test_the_printed_net_gives_the_true_flow_and_a_safe_exit_gradient():
    for variant in variants("flow-net", 40):
        given, key = inputs_of(variant), numbers_of(variant)
        weir = Weir(given.width, given.cutoff, given.thickness)
        head = given.upstream_depth - given.downstream_depth
        exact = given.permeability * head * weir.shape_factor() * given.length * 86400
        assert key["seepage"] == pytest.approx(exact, rel=0.015)
        _, y = weir.point(0.001, 0)
        assert 0.99 < key["exit_gradient"] / (0.001 * head / -y) < 1.15
        assert abs(head / (given.width + 2 * given.cutoff) / key["exit_gradient"] - 1) > 0.05
        # E, where the last drop starts, is on the downstream face and above the tip.
        x, y = weir.point(1 / key["drops"], 0)
        assert 0 <= x < 0.01 and -y < 0.8 * given.cutoff


def test_the_pumping_test_always_shows_more_flow_than_the_laboratory():
    for variant in variants("permeability", 40):
        key = numbers_of(variant)
        assert key["field_permeability"] > 1.3 * key["horizontal"] > 10 * key["vertical"]


def test_the_weaker_case_behind_the_wall_follows_the_sign_of_the_excess_pore_pressure():
    for variant in variants("triaxial-paths", 40):
        key = numbers_of(variant)
        excess = key["pore_pressure"] - inputs_of(variant).back_pressure
        assert math.copysign(1, excess) == math.copysign(1, key["unloading_strength"] - key["deviator"])
