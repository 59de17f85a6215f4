"""The templates of soils-and-walls: chains of carried errors worked out here, and sensible draws."""

from collections import Counter
from itertools import pairwise
from math import asin, cos, log, pi, radians, sqrt

import pytest

from quizgen.geotech.consolidation import rounded_volume_change
from quizgen.question.runs.sampling import draw
from tests.question_bank.styles import in_style
from tests.question_bank.tools import (
    assert_only_the_first_is_lost,
    assert_slip,
    assert_within,
    bank,
    by_template,
    mark,
    original,
    values,
    variants,
)


def test_tank_carries_a_wrong_unit_weight():
    gamma = 1.3 * 16.989
    stress = (gamma - 9.81) * 4
    assert_only_the_first_is_lost(
        "tank-consolidation",
        {
            "unit_weight": gamma,
            "effective_stress": stress,
            "ocr": 100 / stress,
            "reload_settlement": 8 * 0.0264 * log((stress + 400) / stress) / 2.323,
        },
    )


def test_tank_carries_a_misread_graph():
    change = 1.3 * 0.276
    assert_only_the_first_is_lost(
        "tank-consolidation", {"volume_change": change, "settlement": 8 * change / 2.323}
    )


def test_compaction_carries_a_wrong_optimum():
    assert_only_the_first_is_lost(
        "compaction",
        {"optimum": 13, "bulk_unit_weight": 19.8 * 1.13, "saturation": 13 * 2.7 / (2.7 * 9.81 / 19.8 - 1)},
    )


def test_embankment_carries_a_wrong_modulus_to_the_revised_time():
    modulus = 1.3 * 981.43
    settlement = 87.12 * 12 / modulus
    degree = 0.38 / settlement
    factor = pi * degree**2 / 4
    assert_only_the_first_is_lost(
        "embankment-consolidation",
        {
            "modulus": modulus,
            "settlement": settlement,
            "degree": degree,
            "time_factor": factor,
            "cv_field": factor * 36,
            "t90_field": 0.848 / factor,
        },
    )


def test_cantilever_carries_a_wrong_active_coefficient():
    ka = 1.3 * 0.2948
    depth = 8 / ((1 / ka**2) ** (1 / 3) - 1)
    active = ka * 14.722 * (8 + depth) ** 2 / 2
    assert_only_the_first_is_lost(
        "cantilever-wall",
        {
            "ka": ka,
            "kp": 1 / ka,
            "embedment": depth,
            "active_thrust": active,
            "toe_force": 14.722 * depth**2 / (2 * ka) - active,
        },
    )


def test_seepage_carries_a_wrong_unit_weight_to_both_moments():
    gamma, u = 1.3 * 19.167, 72.222
    active, passive = 0.2948 * (13 * gamma - u) + u, 3.3921 * (5 * gamma - u) + u
    assert_only_the_first_is_lost(
        "wall-with-seepage",
        {
            "saturated_unit_weight": gamma,
            "active_pressure": active,
            "passive_pressure": passive,
            "driving_force": active * 6.5,
            "resisting_force": passive * 2.5,
            "driving_moment": active * 6.5 * 26 / 3,
            "resisting_moment": passive * 2.5 * (13 - 5 / 3),
        },
    )


def test_a_negative_height_set_by_hand_is_pointed_out():
    wall = bank().template("cantilever-wall")
    assert draw(wall, 0, {"retained_height": 30}).warnings == ()
    assert draw(wall, 0, {"retained_height": -3}).warnings == (
        "cantilever-wall: you set 'retained_height' to -3, but it is never drawn negative. Check its sign.",
    )


def test_a_wall_whose_forces_balance_can_still_overturn():
    """For h = 5 m and d = 7 m, with Ka = 1/3 and γ = 20 kN/m³."""
    fixed = {"retained_height": 5, "embedment": 7, "friction_angle": 30}
    fixed |= {"void_ratio": 0.65, "specific_gravity": 2.65, "water_unit_weight": 10}
    variant = draw(bank().template("wall-with-seepage"), 0, fixed).variant
    u = 70 * (1 + 5 / 19)
    driving, resisting = ((240 - u) / 3 + u) * 6, (3 * (140 - u) + u) * 3.5
    assert values(variant)["toe_moment_ratio"] == pytest.approx(resisting * 7 / (driving * 12))
    verdicts = [variant.item(name).choice for name in ("forces_balance", "stands_unpropped")]
    assert verdicts == ["yes", "no"]


@pytest.mark.parametrize(
    ("construction", "factor", "t90"),
    [(pi / 4, pi * 0.3567**2 / 4, 0.848), (3 / 4, (0.25 - log(1.5 * 0.6433)) / 3, (0.25 - log(0.15)) / 3)],
    ids=["Terzaghi", "parabolic"],
)
def test_either_theory_of_consolidation_is_right_in_every_box(construction, factor, t90):
    cv = construction * 11.45**2 / 5.8**2 * 0.52596
    results = {"settlement": 1.065, "t90_lab": t90 * 36 / cv, "t90_field": t90 / factor}
    steps = {"intercept": 5.8, "cv_lab": cv, "time_factor": factor, "cv_field": 36 * factor}
    for style, answers in ((False, results | steps), (True, results)):
        marks = mark(in_style("embankment-consolidation", style), answers)
        assert {name: marks[name].verdict for name in answers} == dict.fromkeys(answers, "correct")


def test_the_key_keeps_to_terzaghis_solution():
    v = values(original("embankment-consolidation"))
    assert v["t90_lab"] * 525_960 == pytest.approx(0.848 * 4 / pi * (v["intercept"] * 6000 / 11.45) ** 2)


def test_the_oedometer_curve_bends_gradually_between_its_two_lines():
    stresses = [12.5 * 2 ** (n / 4) for n in range(29)]
    slopes = [rounded_volume_change(a, b, 100, 0.03, 0.17) / log(b / a) for a, b in pairwise(stresses)]
    assert (slopes[0], slopes[-1]) == pytest.approx((0.03, 0.17), rel=0.01)
    assert all(0 < after - before < 0.14 / 5 for before, after in pairwise(slopes))
    assert rounded_volume_change(12.5, 1600, 100, 0.03, 0.17) == pytest.approx(
        0.03 * log(8) + 0.17 * log(16), rel=1e-4
    )


def test_footing_carries_a_wrong_tilt_and_a_wrong_sliding_load():
    tilt, theta = 1.3 * asin(0.4) / 2, radians(20)
    inclined = 100 * (1 + 2 * (pi / 2 - theta - tilt) + cos(2 * tilt))
    assert_only_the_first_is_lost(
        "footing-near-slope", {"stress_tilt": tilt * 180 / pi, "inclined_capacity": inclined}
    )
    assert_only_the_first_is_lost(
        "footing-near-slope", {"sliding_load": 130, "transition_load": 130 * (pi / 2 + 1 - 2 * theta)}
    )


@pytest.mark.parametrize(
    ("name", "item", "answer", "feedback"),
    [
        ("tank-consolidation", "kappa", 0.11 / 1.806, "natural logarithm"),
        ("tank-consolidation", "settlement", 8 * 0.276 / 1.323, "specific volume"),
        ("compaction", "zero_air_unit_weight", 18.497 * 1.16, "saturated"),
        ("embankment-consolidation", "cv_lab", 4 * 1.59, "drainage path"),
        ("embankment-consolidation", "cv_lab", 5.7 * 1.59, "square the reading"),
        ("cantilever-wall", "embedment", 3.35, "horizontal forces alone"),
        ("wall-with-seepage", "resisting_force", (3.392 * (95.83 - 50) + 50) * 2.5, "hydrostatic"),
        ("wall-with-seepage", "driving_force", 0.2948 * 19.167 * 13**2 / 2, "effective stress"),
        ("footing-near-slope", "vertical_capacity", 100 * (pi + 2 - 40), "radians"),
        ("footing-near-slope", "inclined_capacity", 100 * (pi + 1 - asin(0.4) + sqrt(0.84)), "level ground"),
    ],
)
def test_a_usual_mistake_is_named(name, item, answer, feedback):
    assert_slip(name, item, answer, feedback)


def test_copying_the_faulty_compaction_point_does_not_pass_for_the_zero_air_value():
    marked = mark(original("compaction"), {"zero_air_unit_weight": 18.75})
    assert marked["zero_air_unit_weight"].marks == 0


BOUNDS = {
    "tank-consolidation": {
        "void_ratio": (1, 1.8),
        "unit_weight": (15, 19),
        "effective_stress": (12.5, 55),
        "ocr": (1.5, 10),
        "volume_change": (0.17, 0.5),
        "settlement": (0.3, 2.3),
        "kappa": (0.02, 0.04),
        "reload_settlement": (0.09, 0.55),
    },
    "compaction": {
        "optimum": (9, 17),
        "maximum": (16, 22),
        "bulk_unit_weight": (19, 24),
        "void_ratio": (0.24, 0.62),
        "saturation": (74, 94),
        "zero_air_unit_weight": (15, 20.5),
        "wet_saturation": (102, 130),
    },
    "embankment-consolidation": {
        "modulus": (500, 3000),
        "stress_increase": (55, 132),
        "settlement": (0.25, 1.6),
        "intercept": (3.5, 7.7),
        "cv_lab": (0.6, 5.1),
        "t90_lab": (1.5, 65),
        "degree": (0.3, 0.68),
        "time_factor": (0.07, 0.38),
        "cv_field": (1, 21),
        "t90_field": (1, 25),
    },
    "cantilever-wall": {
        "ka": (0.22, 0.37),
        "kp": (2.7, 4.4),
        "dry_unit_weight": (13.5, 18),
        "embedment": (2, 9),
        "active_thrust": (45, 1000),
        "toe_force": (70, 1000),
    },
    "wall-with-seepage": {
        "ka": (0.22, 0.35),
        "kp": (2.8, 4.4),
        "saturated_unit_weight": (18, 21.5),
        "toe_pore_pressure": (45, 150),
        "active_pressure": (60, 235),
        "passive_pressure": (100, 650),
        "driving_force": (200, 2300),
        "resisting_force": (200, 3900),
        "overturning_moment": (450, 15000),
        "restoring_moment": (250, 15500),
        "toe_moment_ratio": (0.05, 2),
        "driving_moment": (950, 30000),
        "resisting_moment": (1200, 55000),
    },
    "footing-near-slope": {
        "vertical_capacity": (170, 1750),
        "stress_tilt": (5, 30),
        "fan_angle": (0.4, 1.35),
        "inclined_capacity": (110, 1650),
        "sliding_load": (45, 360),
        "transition_load": (60, 800),
    },
}


@pytest.mark.parametrize("name", by_template(BOUNDS))
def test_every_answer_is_physically_sensible(name):
    assert_within(name, BOUNDS[name])


@pytest.mark.parametrize(
    ("name", "item", "demand", "supply"),
    by_template(
        [
            ("tank-consolidation", "within_limit", "reload_settlement", "settlement_limit"),
            ("wall-with-seepage", "forces_balance", "driving_force", "resisting_force"),
            ("wall-with-seepage", "stable_with_prop", "driving_moment", "resisting_moment"),
        ]
    ),
)
def test_each_verdict_goes_both_ways_and_is_never_close(name, item, demand, supply):
    counts = Counter()
    for variant in variants(name):
        ratio = values(variant)[supply] / values(variant)[demand]
        assert abs(ratio - 1) > 0.05
        assert variant.item(item).choice == ("yes" if ratio > 1 else "no")
        counts[variant.item(item).choice] += 1
    assert min(counts["yes"], counts["no"]) >= 150


@pytest.mark.xdist_group("tank-consolidation")
def test_the_tank_always_loads_the_clay_past_its_yield_point():
    for v in map(values, variants("tank-consolidation")):
        assert v["effective_stress"] < v["preconsolidation"] < v["effective_stress"] + v["pressure"]
        assert v["reload_settlement"] < 0.7 * v["settlement"]


@pytest.mark.xdist_group("embankment-consolidation")
def test_the_ground_always_consolidates_faster_than_the_sample():
    for v in map(values, variants("embankment-consolidation")):
        assert 1.4 < v["cv_field"] / v["cv_lab"] < 4.5


@pytest.mark.xdist_group("cantilever-wall")
def test_the_cantilever_is_in_equilibrium():
    for v in map(values, variants("cantilever-wall")):
        length = v["retained_height"] + v["embedment"]
        passive = v["active_thrust"] + v["toe_force"]
        assert passive * v["embedment"] == pytest.approx(v["active_thrust"] * length)


@pytest.mark.xdist_group("wall-with-seepage")
def test_seepage_leaves_effective_stress_in_front_of_the_wall():
    for v in map(values, variants("wall-with-seepage")):
        assert v["saturated_unit_weight"] * v["embedment"] > 1.2 * v["toe_pore_pressure"]


def test_the_whole_thickness_as_the_path_is_charged_once_by_parabolic_isochrones_too():
    script = {"cv_lab": 6.08, "t90_lab": 17.0, "cv_field": 13.7, "t90_field": 7.53}
    marks = mark(original("embankment-consolidation"), script)
    assert [marks[name].max - marks[name].marks for name in script] == [1.5, 0, 0, 0]
