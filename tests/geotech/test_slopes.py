"""Slopes, bounds, wedges and excavations, against other libraries' figures and against other routes.

docs/evidence/bank/slopes-and-excavations.md says where the figures come from.
"""

from math import atan2, cos, degrees, hypot, pi, radians, sin, tan

import numpy as np
import pytest
from scipy.optimize import differential_evolution

from quizgen.geotech import excavations, plasticity, slip_circles, slopes, wedges


def test_infinite_slope_agrees_with_geoeq():
    assert slopes.infinite_slope_safety(15, 30) == pytest.approx(2.1547005)
    assert slopes.infinite_slope_safety(15, 30, 9.81 / 20) == pytest.approx(1.0978199)


def test_both_methods_of_slices_agree_with_pyslope():
    """A slope 10 m high at 1 in 2, with c' = 5, φ' = 25° and γ = 20, on a toe circle about (7.7, 17)."""
    radius, width, friction = hypot(7.7, 17), 25 / 200, tan(radians(25))
    x = (np.arange(200) + 0.5) * width
    angles = np.arcsin((x - 7.7) / radius)
    weights = 20 * width * (np.minimum(x / 2, 10) - 17 + radius * np.cos(angles))
    driving, each = weights @ np.sin(angles), list(zip(weights, np.degrees(angles), strict=True))
    normal = sum(slopes.ordinary_normal_force(w, width, a, 0) for w, a in each)
    safety = (5 * sum(width / np.cos(angles)) + normal * friction) / driving
    assert safety == pytest.approx(1.4712, rel=1e-3)
    for _ in range(6):
        safety = sum((5 * width + w * friction) / slopes.bishop_divisor(a, 25, safety) for w, a in each)
        safety /= driving
    assert safety == pytest.approx(1.6566, rel=1e-3)


@pytest.mark.parametrize(
    ("slope", "depth_factor", "on_our_circle", "its_own_search"),
    [
        (20, 1.25, 0.13059, 0.12535),
        (30, 1.5, 0.16378, 0.16255),
        (25, 2, 0.16850, 0.16805),
        (60, 2, 0.19058, 0.18676),
    ],
)
def test_the_critical_circle_agrees_with_pyslope(slope, depth_factor, on_our_circle, its_own_search):
    number = slip_circles.critical_circle(slope, depth_factor).stability_number
    assert number == pytest.approx(on_our_circle, rel=2e-4)
    assert number >= its_own_search


@pytest.mark.parametrize(("slope", "depth_factor"), [(12, 1), (30, 1), (22, 1.25), (45, 1.25), (34, 2)])
def test_a_free_search_over_thin_slices_finds_the_same_circle(slope, depth_factor):
    run = 1 / tan(radians(slope))

    def minus_number(circle):
        x, y, lowest = circle
        radius = y - lowest
        turns = np.linspace(-1.5, 1.5, 3000)
        along = x + radius * np.sin(turns)
        heights = np.maximum(np.clip(along / run, 0, 1) - y + radius * np.cos(turns), 0)
        return -(heights @ (np.sin(turns) * np.cos(turns))) / max(np.count_nonzero(heights), 1)

    limits = [(-1, run + 1), (1, 12), (1 - depth_factor, 0.5)]
    found = differential_evolution(minus_number, limits, seed=1, popsize=8, tol=1e-3, polish=False)
    assert slip_circles.critical_circle(slope, depth_factor).stability_number == pytest.approx(
        -found.fun, rel=0.005
    )


def test_the_sliding_mass_is_the_sum_of_its_slices():
    mass = slip_circles.sliding_mass(8, 30, 7, 13.5, 4.5)
    assert hypot(mass.back - 7, 13.5 - 3.5) == pytest.approx(hypot(7, 13.5))
    x = (np.arange(2000) + 0.5) * mass.back / 2000
    heights = np.minimum(x * tan(radians(30)), 8) - 13.5 + np.sqrt(13.5**2 + 7**2 - (x - 7) ** 2)
    expected = heights.mean() * mass.back, np.average(x - 7, weights=heights)
    assert (mass.area, mass.arm) == pytest.approx(expected, rel=1e-5)


@pytest.mark.parametrize(
    ("angles", "coefficient"),
    [((30, 20, 0), 0.29731386), ((32, 18, 12), 0.32274209), ((36, 24, 20), 0.30713095)],
)
def test_the_worst_wedge_gives_groundhogs_coefficient(angles, coefficient):
    worst = wedges.worst_plane(*angles)
    assert wedges.wedge_coefficient(worst, *angles) == pytest.approx(coefficient)
    assert all(wedges.wedge_coefficient(worst + off, *angles) < coefficient for off in (-0.5, 0.5))


@pytest.mark.parametrize("depth", [0.35, 0.5, 0.9])
def test_three_blocks_dissipate_what_compatibility_demands(depth):
    """Each block's velocity is solved from the planes that it slides on, for a footing of unit width."""
    down, up, level = np.array([0.5, -depth]), np.array([0.5, depth]), np.array([1.0, 0])
    a = down / depth
    b = level * np.linalg.solve(np.column_stack([level, -up]), a)[0]
    c = up * np.linalg.solve(np.column_stack([up, -down]), b)[0]
    slips = [(down, a), (up, b - a), (level, b), (down, c - b), (up, c)]
    factor = plasticity.three_block_factor(degrees(atan2(depth, 0.5)))
    assert factor == pytest.approx(sum(hypot(*plane) * hypot(*speed) for plane, speed in slips))
    assert factor > 2 + pi


@pytest.mark.parametrize("count", [1, 2, 3])
def test_the_discontinuities_are_in_equilibrium(count):
    """The same traction acts on both sides of each, from the passive zone round to the footing."""
    turn, jump = pi / 2 / count, (plasticity.discontinuity_factor(count) - 2) / count

    def stress(zone):
        mean, double = 1 + zone * jump, 2 * zone * turn
        return np.array([[mean + cos(double), sin(double)], [sin(double), mean - cos(double)]])

    for zone in range(count):
        facing = (zone + 0.5) * turn - pi / 4
        normal = np.array([cos(facing), sin(facing)])
        assert stress(zone) @ normal == pytest.approx(stress(zone + 1) @ normal)
    assert stress(count)[1, 1] == pytest.approx(plasticity.discontinuity_factor(count))


def test_many_discontinuities_make_a_fan():
    assert plasticity.discontinuity_factor(1000) == pytest.approx(2 + pi)


def test_skemptons_factor_matches_a_worked_example():
    assert excavations.heave_factor(2, 1, 0.5) == pytest.approx(7.7)


def test_the_shares_of_the_envelope_add_up_to_its_area():
    shares = [excavations.envelope_load(60, 8, top, bottom) for top, bottom in ((0, 1), (1, 5), (5, 8))]
    assert shares == pytest.approx([15, 225, 180])
