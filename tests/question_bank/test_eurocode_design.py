"""The templates of the paper ``eurocode-design``: chains worked out here, bounds, regimes and slips."""

import math
from types import SimpleNamespace

import pytest
from scipy.integrate import quad
from scipy.optimize import brentq

from question_bank.piles.pile_load_test import _grid
from question_bank.walls._gravity_figures import Wall
from quizgen.assessment.moved_labels import with_labels_settled
from quizgen.assessment.paper import Paper
from quizgen.errors import QuizgenError
from quizgen.geotech import walls
from tests.question_bank.tools import (
    assert_first_costs_no_more,
    assert_slip,
    assert_within,
    bank,
    by_template,
    mark,
    numbers_of,
    original,
    share_of,
    values,
    variants,
)


def test_the_factors_agree_with_an_independent_library():
    """The values are groundhog 0.15.0's."""
    wall, footing = numbers_of(original("anchored-wall")), numbers_of(original("ec7-strip-footing"))
    found = wall["ka"], wall["kp"], numbers_of(original("gravity-wall"))["ka"], footing["nq_c1"]
    assert found == pytest.approx((0.409136, 2.444175, 0.259616, 14.719881), rel=1e-4)


def test_a_released_paper_files_label_gets_the_item_that_it_meant_or_a_message():
    def dropping(label):
        paper = Paper(title="Walls", question=[{"template": "gravity-wall", "drop": [label]}])
        return with_labels_settled(paper, bank()).question[0].drop

    assert dropping("1(c)(v)") == ["overturning_odf"]
    with pytest.raises(QuizgenError, match="used to be 'sliding_height', and is now 'overturning_moment'"):
        dropping("1(b)(ii)")


def test_a_wrong_area_ratio_carries_into_its_verdict():
    ratio = 1.3 * 100 * (48**2 - 46**2) / 46**2
    assert_first_costs_no_more("site-investigation", {"thin_area_ratio": ratio, "thin_undisturbed": "no"})


def test_a_wrong_design_angle_carries_to_the_footings_verdict():
    angle = 0.7 * math.atan(math.tan(math.radians(28)) / 1.25)
    nq = (1 + math.sin(angle)) / (1 - math.sin(angle)) * math.exp(math.pi * math.tan(angle))
    n_gamma = 2 * (nq - 1) * math.tan(angle)
    script = {
        "design_angle": math.degrees(angle),
        "nq_c2": nq,
        "n_gamma_c2": n_gamma,
        "resistance_c2": 0.5 * (17 * 0.3 * nq + 17 * 0.5 * n_gamma / 2),
        "action_c2": 5 + 23.5 * 0.5 * 0.5 + 1.3 * 10,
        "adequate_c2": "no",
    }
    assert_first_costs_no_more("ec7-strip-footing", script)


def test_a_wrong_pressure_carries_into_both_settlements():
    pressure = 1.3 * 10.875 / 0.5
    sand = 1.25**2 * pressure * 0.5**0.7 * 1.71 / 10**1.4
    clay = 0.95 * (1.55 - 1.3) * pressure * 0.5 / 6
    script = {
        "pressure": pressure,
        "sand_settlement": sand,
        "mu0": 0.95,
        "mu1_top": 1.3,
        "mu1_bottom": 1.55,
        "clay_settlement": clay,
        "total_settlement": sand + clay,
        "acceptable": "yes",
    }
    assert_first_costs_no_more("strip-settlement-spt", script)


def test_a_wrong_adhesion_factor_carries_to_the_design_resistance():
    alpha = 1.3 * (1.16 - 75 / 185)
    shaft = math.pi * 0.5 * ((1.16 - 50 / 185) * 50 * 5 + alpha * 75 * 7)
    base = math.pi * 0.5**2 / 4 * (9 * 75 + 18 * 12)
    script = {
        "lower_alpha": alpha,
        "base_capacity": base,
        "shaft_capacity": shaft,
        "design_resistance": (base + shaft) / (1.55 * 2),
    }
    assert_first_costs_no_more("ec7-bored-pile", script)


def test_a_wrong_slope_carries_to_the_capacity():
    slope = 1.3 * (14.2 / 800 - 3.5 / 400) / (14.2 - 3.5)
    s = 100 * original("pile-load-test").inputs["diameter"].value
    script = {
        "slope": slope,
        "intercept": 0.0062,
        "capacity": 1 / slope,
        "failure_load": s / (0.0062 + slope * s),
    }
    assert_first_costs_no_more("pile-load-test", script)


def test_a_wrong_ka_carries_through_the_gravity_wall():
    ka = 1.4 * math.tan(math.radians(45 - 36 / 2)) ** 2
    thrust = ka * 20 * 6**2 / 2
    script = {
        "ka": ka,
        "sliding_height": math.sqrt(2 * 80 * 3 / (1.2 * 1.35 * ka * 20)),
        "thrust": thrust,
        "overturning_moment": 1.35 * thrust * 2,
        "concrete_moment": 175 * 0.5 + 75 * 1.5,
        "fill_moment": 200 * 2,
        "overturning_odf": 600 / (1.35 * thrust * 2),
        "stable": "yes",
    }
    height = script["sliding_height"]
    overturning, restoring = 1.35 * ka * 20 * height**3 / 6, 200 + 20 * 2 * (height - 1) * 2
    script |= {"raised_odf": restoring / overturning, "governs": "sliding"}
    assert_first_costs_no_more("gravity-wall", script)


def test_a_wrong_ka_carries_through_the_anchored_wall():
    ka = 1.3 * 0.409
    upper, surcharge, lower, passive = ka * 19 * 18, ka * 19 * 36, ka * 9 * 18, 9 * 18 / ka
    moment = upper * 2.5 + surcharge * 7.5 + lower * 8.5
    force = upper + surcharge + lower - passive
    script = {
        "ka": ka,
        "kp": 1 / ka,
        "upper_thrust": upper,
        "surcharge_thrust": surcharge,
        "lower_thrust": lower,
        "passive_thrust": passive,
        "active_moment": moment,
        "passive_moment": passive * 8.5,
        "overturning_odf": passive * 8.5 / moment,
        "deep_enough": "no",
        "anchor_force": force,
        "anchor_load": 4 * force,
        "balancing_thrust": moment / 8.5,
        "balanced_load": 4 * (force + passive - moment / 8.5),
        "design_load": 4 * force,
    }
    assert_first_costs_no_more("anchored-wall", script)


BOUNDS = {
    "site-investigation": {"thin_area_ratio": (3, 30), "thick_area_ratio": (5, 55)},
    "ec7-strip-footing": {
        "permanent_action": (8, 280),
        "surcharge": (4, 14),
        "nq_c1": (14, 30),
        "n_gamma_c1": (14, 40),
        "resistance_c1": (60, 1100),
        "action_c1": (20, 550),
        "design_angle": (23, 29),
        "nq_c2": (8, 16),
        "n_gamma_c2": (6, 16),
        "resistance_c2": (30, 500),
        "action_c2": (15, 420),
    },
    "strip-settlement-spt": {
        "pressure": (70, 190),
        "compressibility_index": (0.02, 0.1),
        "sand_settlement": (1.5, 55),
        "mu0": (0.89, 0.96),
        "mu1_top": (0.4, 0.75),
        "mu1_bottom": (0.75, 1.35),
        "clay_settlement": (0.5, 50),
        "total_settlement": (2.5, 75),
    },
    "ec7-bored-pile": {
        "nc": (7.5, 9),
        "tip_stress": (110, 470),
        "base_capacity": (120, 2000),
        "upper_alpha": (0.8, 0.98),
        "lower_alpha": (0.37, 0.76),
        "shaft_capacity": (400, 4900),
        "design_resistance": (170, 3500),
    },
    "pile-load-test": {
        "slope": (0.0002, 0.0015),
        "intercept": (0.001, 0.02),
        "capacity": (700, 4000),
        "failure_settlement": (40, 60),
        "failure_load": (600, 3500),
    },
    "gravity-wall": {
        "ka": (0.23, 0.37),
        "sliding_resistance": (40, 450),
        "sliding_height": (2.8, 9),
        "thrust": (30, 190),
        "overturning_moment": (55, 600),
        "concrete_moment": (10, 300),
        "fill_moment": (20, 1100),
        "overturning_odf": (0.6, 3),
        "raised_overturning": (60, 1200),
        "raised_restoring": (40, 1600),
        "raised_odf": (0.3, 2.8),
    },
    "anchored-wall": {
        "design_angle": (23, 31),
        "ka": (0.33, 0.44),
        "kp": (2.2, 3.1),
        "upper_thrust": (70, 380),
        "surcharge_thrust": (60, 900),
        "lower_thrust": (5, 300),
        "passive_thrust": (55, 1500),
        "active_moment": (400, 16000),
        "passive_moment": (300, 19000),
        "overturning_odf": (0.7, 1.3),
        "anchor_force": (35, 600),
        "anchor_load": (70, 2400),
        "balancing_thrust": (70, 1300),
        "balanced_load": (90, 1600),
        "design_load": (90, 2400),
    },
}


@pytest.mark.parametrize("name", by_template(BOUNDS))
def test_every_answer_is_physically_sensible(name):
    assert_within(name, BOUNDS[name])


@pytest.mark.parametrize(
    ("name", "item"),
    by_template(
        [
            ("site-investigation", "thin_undisturbed"),
            ("site-investigation", "thick_undisturbed"),
            ("ec7-strip-footing", "adequate_c1"),
            ("ec7-strip-footing", "adequate_c2"),
            ("strip-settlement-spt", "acceptable"),
            ("gravity-wall", "stable"),
            ("gravity-wall", "governs"),
            ("anchored-wall", "deep_enough"),
        ]
    ),
)
def test_both_verdicts_occur(name, item):
    first = share_of(name, lambda variant, _: variant.item(item).choice == variant.item(item).options[0])
    assert 0.15 <= first <= 0.85


@pytest.mark.xdist_group("anchored-wall")
def test_the_anchor_is_designed_for_no_less_than_free_earth_support_needs():
    """The wall of just the length that balances its moments is found here, from the pressures."""
    for variant in variants("anchored-wall", 100):
        v = SimpleNamespace(**values(variant))

        def net(z, v=v):
            below = max(z - v.retained_height, 0) * (v.unit_weight - v.water_unit_weight)
            return v.ka * (v.unit_weight * min(z, v.retained_height) + below) - v.kp * below

        def moment(toe, v=v, net=net):
            return quad(lambda z: net(z) * (z - v.anchor_depth), 0, toe, points=[v.retained_height])[0]

        toe = brentq(moment, v.retained_height + 0.1, 40)
        needed = v.anchor_spacing * quad(net, 0, toe, points=[v.retained_height])[0]
        assert min(v.anchor_load, v.balanced_load) < needed < v.design_load
        assert (v.retained_height + v.embedment > toe) == (variant.item("deep_enough").choice == "yes")


def test_the_original_anchor_is_designed_for_the_load_that_balances_moments():
    assert numbers_of(original("anchored-wall"))["design_load"] == pytest.approx(4 * 131.6, rel=0.005)
    assert mark(original("anchored-wall"), {"design_load": 360})["design_load"].marks == 0


@pytest.mark.xdist_group("gravity-wall")
def test_sliding_governs_only_where_the_wall_still_stands_at_that_height():
    for variant in variants("gravity-wall", 100):
        v = values(variant)
        shape = {name: v[name] for name in Wall._fields} | {"retained_height": v["sliding_height"]}
        restoring = sum(weight.moment for weight in walls.gravity_weights(**shape))
        thrust = walls.earth_thrust(v["ka"], v["unit_weight"], v["sliding_height"])
        odf = restoring / (1.35 * thrust * v["sliding_height"] / 3)
        assert v["raised_odf"] == pytest.approx(odf)
        assert (variant.item("governs").choice == "sliding") == (odf > v["target_odf"])


def test_the_grid_for_chins_plot_holds_the_readings_and_does_not_show_them():
    empty, other = (_grid("A grid", points).svg() for points in ([(3, 0.004), (28, 0.019)], [(28, 0.019)]))
    assert empty == other
    assert ">30<" in empty and ">0.020<" in empty


@pytest.mark.xdist_group("ec7-bored-pile")
def test_nc_is_sometimes_capped_and_sometimes_not():
    assert 150 <= sum(numbers_of(variant)["nc"] == 9 for variant in variants("ec7-bored-pile")) <= 850


@pytest.mark.xdist_group("pile-load-test")
def test_a_ruler_through_the_ends_of_chins_line_earns_the_marks():
    for variant in variants("pile-load-test"):
        loads, settlements = (variant.inputs[name].value for name in ("loads", "settlements"))
        near, far = settlements[-5], settlements[-1]
        slope = (far / loads[-1] - near / loads[-5]) / (far - near)
        assert slope == pytest.approx(numbers_of(variant)["slope"], rel=0.05)
        assert far / loads[-1] - slope * far == pytest.approx(numbers_of(variant)["intercept"], rel=0.1)
        assert list(settlements) == sorted(set(settlements))
        assert numbers_of(variant)["capacity"] > 1.15 * loads[-1]


@pytest.mark.parametrize(
    ("name", "item", "typed", "feedback"),
    [
        ("site-investigation", "thick_area_ratio", 25.1, "outer diameter"),
        ("ec7-strip-footing", "design_angle", 22.4, "divided the angle"),
        ("ec7-strip-footing", "action_c1", 21.75, "own weight"),
        ("strip-settlement-spt", "sand_settlement", 457, "line load"),
        ("ec7-bored-pile", "base_capacity", 194.6, "exceed 9"),
        ("ec7-bored-pile", "design_resistance", 740, "partial factor"),
        ("pile-load-test", "capacity", 800, "last load"),
        ("gravity-wall", "sliding_height", 8.78, "off the earth thrust"),
        ("gravity-wall", "overturning_moment", 378.5, "H/3"),
        ("anchored-wall", "ka", 0.333, "characteristic"),
        ("anchored-wall", "active_moment", 2873, "2h/3 − a"),
    ],
)
def test_a_slip_is_named(name, item, typed, feedback):
    assert_slip(name, item, typed, feedback)
