"""The footing, settlement and driven-pile templates of the foundation-engineering paper."""

import math

import pytest

from quizgen.question.runs.sampling import draw
from tests.question_bank.tools import (
    assert_carried,
    assert_slip,
    assert_within,
    bank,
    by_template,
    inputs_of,
    mark,
    original,
    share_of,
    variants,
)

NC = 2 + math.pi


def irect(m):
    root = math.hypot(1, m)
    return (m * math.log((1 + root) / m) + math.log(m + root)) / math.pi


def test_a_wrong_eccentricity_is_carried_to_the_sliding_load():
    eccentricity = 1.3 * 0.2 / 1.5
    width = 1 - 2 * eccentricity
    later = {"vertical_share": 1.5 / (NC * width), "horizontal_ratio": width}
    assert_carried(original("footing-vhm"), "eccentricity_ratio", eccentricity, later)


def test_a_wrong_share_of_the_capacity_is_carried_into_the_other_mode_of_failure():
    width, share = 1 - 2 * 0.2 / 1.5, 0.7
    later = {"failure_mode": "bearing", "horizontal_ratio": width * (1 - (2 * share - 1) ** 2)}
    assert_carried(original("footing-vhm"), "vertical_share", share, later)


def test_a_wrong_influence_factor_is_carried_to_the_deflection_ratio():
    influence = 1.3 * irect(2)
    corner = 0.5 * 300 * 2.5 * influence / (2 * 6)
    later = {
        "corner_settlement": corner,
        "centre_settlement": 2 * corner,
        "deflection_ratio": corner / math.hypot(2500, 5000),
    }
    assert_carried(original("raft-elastic-settlement"), "influence_factor", influence, later)


def test_a_wrong_layer_factor_is_carried_into_both_layers():
    top = 0.7 * 0.59
    upper = 0.9434 * top * 300 * 2.5 / 18
    later = {
        "upper_immediate": upper,
        "immediate_settlement": upper + 0.9434 * (0.845 - top) * 300 * 2.5 / 30,
    }
    assert_carried(original("layered-settlement"), "mu1_upper", top, later)


def test_a_wrong_stress_increase_is_carried_to_the_consolidation():
    rise = 1.3 * 60
    upper = 5 * rise / math.sqrt(20 + 10.19 * 2.5 + rise / 2)
    lower = 10 * 14.26 / math.sqrt(20 + 10.19 * 10 + 14.26 / 2)
    later = {"upper_consolidation": upper, "consolidation_settlement": upper + lower}
    assert_carried(original("layered-settlement"), "upper_stress_increase", rise, later)


def test_a_wrong_limit_depth_is_carried_to_the_capacity_in_sand():
    depth = 0.7 * 85 / (10 * math.tan(math.radians(25)))
    shaft = math.pi * 0.6 * 85 * (20 - depth / 2)
    later = {"sand_shaft": shaft, "sand_capacity": shaft + math.pi * 0.3**2 * 20 * 200}
    assert_carried(original("pile-sand-and-clay"), "limit_depth", depth, later)


def test_a_wrong_adhesion_factor_is_carried_to_the_capacity_in_clay():
    alpha = 1.3 * 0.5 * 1.5**-0.25
    shaft = math.pi * 0.6 * 20 * alpha * 150
    later = {"clay_shaft": shaft, "clay_capacity": shaft + math.pi * 0.3**2 * 9 * 300}
    assert_carried(original("pile-sand-and-clay"), "alpha", alpha, later)


@pytest.mark.parametrize(
    ("name", "item", "value", "words"),
    [
        ("footing-vhm", "safety_on_vertical", 0.437 / 1.5, "lower root"),
        ("footing-vhm", "horizontal_ratio", 1, "full width"),
        ("raft-elastic-settlement", "centre_settlement", 11.96, "one quarter"),
        ("raft-elastic-settlement", "corner_settlement", 23.9 / 3, "Young’s modulus"),
        ("layered-settlement", "immediate_settlement", 23.2 + 19.9, "counted twice"),
        ("layered-settlement", "upper_initial_stress", 70, "total stress"),
        ("pile-sand-and-clay", "alpha", 0.5 / math.sqrt(1.5), "other branch"),
        ("pile-sand-and-clay", "clay_shaft", 5110, "strength at the tip"),
    ],
)
def test_a_known_mistake_is_named(name, item, value, words):
    assert_slip(name, item, value, words)


BOUNDS = {
    "footing-vhm": {
        "peak_moment_ratio": (0.642, 0.643),
        "failure_moment_ratio": (0.35, 0.64),
        "safety_on_moment": (1.2, 5),
        "failure_vertical_ratio": (3.8, 4.85),
        "safety_on_vertical": (1.2, 5),
        "safety_combined": (1.2, 5),
        "eccentricity_ratio": (0.05, 0.3),
        "vertical_share": (0.2, 0.8),
        "horizontal_ratio": (0.3, 0.9),
        "heavy_share": (0.66, 0.92),
        "horizontal_ratio_heavy": (0.3, 0.9),
    },
    "raft-elastic-settlement": {
        "influence_factor": (0.56, 0.95),
        "corner_settlement": (5, 50),
        "centre_settlement": (10, 100),
        "extended_settlement": (5, 60),
        "unloaded_settlement": (1, 35),
        "outside_settlement": (2, 35),
        "deflection_ratio": (0.0005, 0.006),
    },
    "layered-settlement": {
        "mu0": (0.9, 0.97),
        "mu1_upper": (0.3, 0.7),
        "mu1_lower": (0.5, 1.2),
        "upper_immediate": (3, 65),
        "immediate_settlement": (5, 80),
        "upper_stress_increase": (20, 75),
        "lower_stress_increase": (6, 60),
        "upper_initial_stress": (25, 90),
        "lower_initial_stress": (50, 200),
        "upper_consolidation": (4, 80),
        "consolidation_settlement": (8, 120),
    },
    "pile-sand-and-clay": {
        "limit_depth": (14, 25),
        "sand_shaft": (300, 9000),
        "sand_base": (150, 8000),
        "sand_capacity": (500, 17000),
        "alpha": (0.4, 1),
        "clay_shaft": (300, 9000),
        "clay_base": (40, 2400),
        "clay_capacity": (350, 11000),
        "plug_exponent": (2, 6),
        "plug_stress": (30, 2000),
    },
}


@pytest.mark.parametrize("name", by_template(BOUNDS))
def test_every_answer_is_physically_sensible(name):
    assert_within(name, BOUNDS[name])


@pytest.mark.parametrize(
    ("name", "case"),
    by_template(
        [
            ("footing-vhm", lambda v, _: v.item("failure_mode").choice == "sliding"),
            ("raft-elastic-settlement", lambda v, _: v.item("acceptable").choice == "yes"),
            ("pile-sand-and-clay", lambda v, given: v.item("limit_depth").value < given.length),
            ("pile-sand-and-clay", lambda _, given: given.buoyant_unit_weight * given.length > 240),
            ("pile-sand-and-clay", lambda _, given: given.strength_gradient > given.buoyant_unit_weight),
        ]
    ),
    ids=["sliding", "distortion", "friction limit", "base limit", "branch of alpha"],
)
def test_each_regime_and_verdict_goes_both_ways(name, case):
    assert 0.15 < share_of(name, case) < 0.85


@pytest.mark.xdist_group("layered-settlement")
def test_every_reading_for_the_layers_is_on_its_chart():
    for given in map(inputs_of, variants("layered-settlement")):
        assert given.length / given.width in (1, 2, 5)
        to_rock = given.upper_thickness + given.lower_thickness
        assert 0.5 <= given.upper_thickness / given.width < to_rock / given.width <= 20
        for depth in (given.upper_thickness / 2, to_rock - given.lower_thickness / 2):
            assert 0.1 <= given.width / depth <= given.length / depth <= 10


def test_the_moment_at_the_mudline_is_not_the_moment_needed():
    given = inputs_of(original("monopile-design"))
    assert_slip("monopile-design", "working_moment", given.horizontal_load * given.load_height, "goes on")


def test_the_long_side_of_the_added_area_as_its_width_is_a_slip():
    inputs = {"width": 7.5, "length": 14.5, "pressure": 210, "shear_modulus": 9, "offset": 5}
    variant = draw(bank().template("raft-elastic-settlement"), 0, inputs).variant
    # The table's 0.679 for L/B = 1.5, with B = 7.5 m in place of 5 m.
    found = mark(variant, {"unloaded_settlement": 29.7})["unloaded_settlement"]
    assert (found.verdict, found.marks) == ("slip", 0.5)
