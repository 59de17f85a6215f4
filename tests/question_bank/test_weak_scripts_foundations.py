"""Scripts with one error carried on, worked for the original examinations' inputs."""

import pytest

from quizgen.assessment.assemble import open_paper
from tests.question_bank.styles import in_style
from tests.question_bank.tools import mark

# A pile of diameter 0.6 m, taken to have a radius of 0.6 m.
RADIUS = {
    "limit_depth": 18.2, "sand_shaft": 3490, "sand_base": 4520, "sand_capacity": 8010,
    "alpha": 0.452, "clay_shaft": 5110, "clay_base": 3050, "clay_capacity": 8160,
    "plug_exponent": 4, "plug_stress": 402,
}  # fmt: skip
EXAMINERS_SHARE = 8 / 10.5
"""Model-labelled, from the working."""


def marked(name, script, open_style):
    variant = in_style(name, open_style)
    asked = {item.name: script[item.name] for item in variant.keyed() if item.name in script}
    marks = mark(variant, asked)
    return {item: marks[item] for item in asked}


@pytest.mark.parametrize("open_style", [False, True])
def test_the_diameter_used_as_the_radius_earns_what_an_examiner_gives(open_style):
    marks = marked("pile-sand-and-clay", RADIUS, open_style).values()
    assert [each.verdict for each in marks if each.marks < each.max] == ["slip"]
    share = sum(each.marks for each in marks) / sum(each.max for each in marks)
    assert share == pytest.approx(EXAMINERS_SHARE, abs=0.05)


@pytest.mark.parametrize("open_style", [False, True])
@pytest.mark.parametrize(
    ("name", "script", "costs"),
    [
        pytest.param(
            "raft-elastic-settlement",
            {"corner_settlement": 7.98, "centre_settlement": 16, "extended_settlement": 9.29}
            | {"unloaded_settlement": 5.84, "outside_settlement": 3.45, "deflection_ratio": 0.00143},
            ([0.75], [0.75]),
            id="Young's modulus for the shear modulus",
        ),
        pytest.param(
            "layered-settlement",
            {"upper_initial_stress": 70, "lower_initial_stress": 220}
            | {"upper_consolidation": 30, "consolidation_settlement": 39.5},
            ([1], [1]),
            id="total for effective stress",
        ),
        pytest.param(
            "embankment-consolidation",
            {"cv_lab": 6.37, "t90_lab": 19.2, "cv_field": 14.4, "t90_field": 8.48},
            ([1.5], []),  # The path cancels in both times, and an open paper has no box for cv.
            id="the whole thickness as the drainage path",
        ),
        pytest.param(
            "wall-with-seepage",
            {"active_pressure": 73.5, "passive_pressure": 325, "driving_force": 477, "resisting_force": 813}
            | {"forces_balance": "yes", "driving_moment": 4140, "resisting_moment": 9210},
            ([2.5], [5.5]),  # On an open paper, nothing shows that the pore pressure was found.
            id="K on total stress",
        ),
        pytest.param(
            "footing-near-slope",
            {"vertical_capacity": 514, "fan_angle": 1.365, "inclined_capacity": 465, "transition_load": 257},
            ([1], [1]),
            id="level ground",
        ),
    ],
)
def test_an_error_that_runs_through_several_boxes_is_charged_once(name, script, costs, open_style):
    marks = marked(name, script, open_style).values()
    lost = [each.max - each.marks for each in marks if each.marks < each.max]
    assert lost == pytest.approx(costs[open_style], abs=0.01)


@pytest.mark.parametrize("paper", ["foundation-engineering", "settlement-and-piles", "soils-and-walls"])
def test_the_open_style_has_at_most_half_the_boxes_of_each_question(paper):
    for question in open_paper(paper)[0].question:
        stepped, opened = (list(in_style(question.template, style).keyed()) for style in (False, True))
        assert 2 * len(opened) <= len(stepped), question.template
