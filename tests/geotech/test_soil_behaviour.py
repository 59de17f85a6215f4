"""Classification, wells, the flow net, dilatancy and Cam clay, against values from elsewhere.

docs/evidence/bank/soil-behaviour.md names each source.
"""

import math

import numpy as np
import pytest
from pytest import approx
from scipy import sparse
from scipy.interpolate import RegularGridInterpolator
from scipy.sparse.linalg import spsolve

from quizgen.geotech import cam_clay, classification, dilatancy, wells
from quizgen.geotech.flow_net import Weir


def test_a_published_cone_test_gives_its_liquid_limit():
    limit, _ = classification.cone_line([16.1, 17.6, 19.3, 21.3, 22.6], [50.0, 52.1, 54.1, 57.0, 58.2])
    assert limit == approx(55, abs=0.2)


@pytest.mark.parametrize(
    ("depths", "waters"),
    [([15, 20], [40]), ([20, 20], [40, 41]), ([15, math.nan], [40, 41]), ([15, 20], [40, -1])],
)
def test_a_cone_test_that_fixes_no_line_is_refused(depths, waters):
    with pytest.raises(ValueError, match=r"penetration|water_content"):
        classification.cone_line(depths, waters)


@pytest.mark.parametrize(
    ("limit", "index", "group"),
    [
        (30, 12, "CL"),
        (30, 6, "ML"),
        (35, 20, "CI"),
        (49, 20, "MI"),
        (55, 36, "CH"),
        (75, 39, "MV"),
        (95, 60, "CE"),
    ],
)
def test_the_plasticity_chart(limit, index, group):
    assert classification.fine_group(limit / 100, index / 100) == group


def test_drawdowns_agree_with_anaflow():
    found = [wells.drawdown(0.0114, 0.00193385, radius, 400.08) for radius in (9, 45)]
    assert found == approx([3.56, 2.05], rel=1e-4)


def test_dilatancy_agrees_with_groundhog():
    index = dilatancy.relative_dilatancy(0.7, 150)
    angle = dilatancy.dilation_angle(index)
    assert (index, angle, dilatancy.friction_angle(0, angle)) == approx((2.49256, 15.5785, 12.4628), rel=1e-5)


@pytest.mark.parametrize(
    ("start", "first_yield", "critical", "size", "drained_yield"),
    [(270, 149.93, 200.99, 401.99, 312.19), (55, 116.32, 156.16, 312.32, 104.16)],
)
def test_cam_clay_agrees_with_the_strain_steps_of_soilmech(start, first_yield, critical, size, drained_yield):
    end = cam_clay.undrained_critical_stress(start, 380, 0.035 / 0.22)
    found = (
        cam_clay.yield_deviator(start, 380, 0.87),
        end,
        cam_clay.undrained_size(end, start, 380, 0.035 / 0.22),
        cam_clay.drained_yield_stress(start, 380, 0.87),
    )
    assert found == approx((first_yield, critical, size, drained_yield), rel=0.002)


def finite_volumes(weir, cell, beyond=40):
    """The head at any point, the flow in through the upstream bed up to each x, and the floor's mean head."""
    x = np.arange(-weir.width - beyond, beyond, cell) + cell / 2
    depth = np.arange(0, weir.thickness, cell) + cell / 2
    cells = np.arange(x.size * depth.size).reshape(x.size, depth.size)
    passes = ~((x[:-1] * x[1:] < 0)[:, None] & (depth < weir.cutoff))
    first = np.r_[cells[:-1][passes], cells[:, :-1].ravel()]
    second = np.r_[cells[1:][passes], cells[:, 1:].ravel()]
    links = sparse.coo_array((np.ones(first.size), (first, second)), shape=(cells.size, cells.size))
    upstream, downstream = x < -weir.width, x > 0
    bed, supply = np.zeros(cells.shape), np.zeros(cells.shape)
    bed[upstream | downstream, 0] = supply[upstream, 0] = 2
    links = links + links.T
    matrix = sparse.diags_array(links.sum(axis=1) + bed.ravel()) - links
    head = spsolve(matrix.tocsc(), supply.ravel()).reshape(cells.shape)
    inflow = np.cumsum(2 * (1 - head[upstream, 0]))
    return (
        RegularGridInterpolator((x, depth), head),
        lambda at: np.interp(at, x[upstream] + cell / 2, inflow),
        head[~upstream & ~downstream, 0].mean(),
    )


@pytest.mark.parametrize("weir", [Weir(16, 6.5, 15), Weir(10, 3, 12), Weir(15, 5.5, 10)], ids=str)
def test_the_net_agrees_with_finite_volumes(weir):
    head_at, fine, mean = finite_volumes(weir, 0.25)
    _, coarse, _ = finite_volumes(weir, 0.5)

    def inflow(at):
        """The corners make the error proportional to the cell, so two grids remove it."""
        return 2 * fine(at) - coarse(at)

    assert weir.shape_factor() == approx(inflow(0), rel=0.002)
    assert weir.mean_floor_head() == approx(mean, rel=0.01)
    for head in (0.1, 0.3, 0.6, 0.9):
        assert head_at([(x, -y) for x, y in weir.equipotential(head)[16:72]]) == approx(head, abs=0.006)
    for flow in (0.25, 0.5, 0.75):
        (start, top), *_, (end, last) = weir.flow_line(flow)
        assert (top, last) == approx((0, 0), abs=1e-3) and end > 0
        assert 1 - inflow(start) / inflow(0) == approx(flow, abs=0.01)


def test_the_net_agrees_with_damflownet():
    weir = Weir(16, 6.5, 15)
    assert (weir.shape_factor(), weir.mean_floor_head()) == approx((0.3837, 0.6776), rel=0.01)


@pytest.mark.parametrize("sizes", [(-1, 3, 10), (10, 0, 10), (10, 10, 10), (10, math.nan, 10), (900, 3, 10)])
def test_an_impossible_weir_is_refused(sizes):
    with pytest.raises(ValueError, match=r"must be|too wide"):
        Weir(*sizes).shape_factor()
