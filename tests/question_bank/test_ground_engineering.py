"""One draw of each template of `ground-engineering`, against figures that were found another way.

docs/evidence/bank/ground-engineering.md names the libraries.
The other figures were worked from first principles.
"""

import math

import pytest

from quizgen.geotech import downdrag, drains, liquefaction
from quizgen.question.runs.sampling import draw
from tests.question_bank.tools import bank, mark, numbers_of, values, variants

INPUTS = {
    "effective-stress-profile": {
        "sand": 4, "clay": 10, "water_table": 2, "rise": 1.4, "head": 2.5, "damp_weight": 16.5,
        "sand_weight": 20.5, "clay_weight": 19.5, "dig": 8, "factor": 1.1, "compressibility": 0.16,
        "limit": 30,
    },
    "vertical-drains": {
        "height": 2.75, "fill_weight": 18.5, "thickness": 12, "base": "impermeable mudstone",
        "compressibility": 0.7, "cv": 2.3, "ch": 3.5, "time": 9, "allowed": 50, "drain": 0.065, "smear": 0.2,
        "ratio": 2, "proposed": 1.9, "creep_index": 0.03, "void_ratio": 1.6, "life": 20,
    },
    "pile-downdrag": {
        "surcharge": 42, "length": 17, "unit_weight": 16.5, "diameter": 0.4, "beta": 0.27, "base": 540,
        "load": 400, "surface": 190, "limit": 75, "rows": 8, "spacing": 1.25,
    },
    "cpt-profile": {
        "clay": 10, "sand": 5, "water_table": 1, "clay_weight": 17, "sand_weight": 19, "clay_trace": 0.54,
        "upper_trace": 8, "lower_trace": 21, "cone_factor": 17, "diameter": 0.35, "embedment": 1.75,
        "adhesion": 0.7, "shaft_factor": 0.009, "resistance_factor": 1.5, "load": 1450,
    },
    "tunnel-settlement": {
        "diameter": 6, "depth": 20, "strength": 50, "unit_weight": 19, "surcharge": 20, "trough_factor": 0.5,
        "near": 10, "length": 15, "height": 6, "factor": 2, "volume_loss": 2,
    },
    "liquefaction": {
        "water_table": 1.75, "damp_weight": 17, "sand_weight": 19, "magnitude": 6.7, "acceleration": 0.2,
        "depth_A": 3, "count_A": 7, "depth_B": 6.5, "count_B": 13, "depth_C": 9.5, "count_C": 11,
        "target": 1.3,
    },
}  # fmt: skip

EXPECTED = {
    "effective-stress-profile": {
        "effective_a": 9.9 + 13.734,
        "effective_b": 9.9 + 69.7 + 97.5 - (19.62 + 161.865) / 2,
        "heave_depth": 5.699,  # geotech-staff-engineer gives a factor of 1.000 at this depth
        "drawdown": 5.658,  # and of 1.100 at this drawdown
        "settlement": 44.40,  # groundhog, in 100 slices
    },
    "vertical-drains": {
        "Uv": 0.12350,  # geotech-staff-engineer, as are the next three
        "with_drains": 427.35 * (1 - 0.72980),
        "spacing": 1.605,
        "creep": 199.66,
        "mu": 3.868,  # geotecha, with the terms that Hansbo drops
    },
    "pile-downdrag": {
        "neutral_depth": 12.489,  # geotech-staff-engineer, as is the next
        "greatest_force": 754.4,
        "settlement": 190 * 4.511 / 17,
        "block": 36.6 * 0.27 * 1046.3 + 83.72 * 125.55,
        "singles": 64 * 355.1,
        "group_drag": 20850,
    },
    "cpt-profile": {
        "strength": 26.765,  # groundhog, as are the next three
        "density": 0.5697,
        "base": 1250.1,
        "sand_shaft": 656.4,
        "resistance": (1250.1 + 656.4 + 206.0) / 2.1,
    },
    "tunnel-settlement": {
        "face_pressure": 400 - 100 * math.log(20 / 3),
        "greatest": 22.56,  # tunnelscreen's equations, with the true greatest deflection, as are the rest
        "deflection_ratio": 0.016391,
        "horizontal": 0.037350,
        "strain": 0.059855,
        "diagonal": 0.040024,
        "allowed_loss": 2 * 0.05 / 0.059855,
    },
    "liquefaction": {  # groundhog, with the resistance from geotech-staff-engineer
        "stress_ratio_A": 0.16479,
        "stress_ratio_C": 0.20973,
        "normalised_B": 15.174,
        "factor_A": 0.9809,
        "factor_B": 1.0690,
        "factor_C": 0.7734,
        "trigger": 0.2 * 0.7734,
        "count_needed": 19.18,
    },
}
VERDICTS = {
    "effective-stress-profile": ("acceptable", "no"),
    "vertical-drains": ("enough", "no"),
    "pile-downdrag": ("acceptable", "yes"),
    "cpt-profile": ("adequate", "no"),
    "tunnel-settlement": ("category", "very slight"),
    "liquefaction": ("critical", "C"),
}


def fixed(name, **changes):
    return draw(bank().template(name), 0, INPUTS[name] | changes).variant


@pytest.mark.parametrize("name", INPUTS)
def test_a_draw_matches_the_independent_figures(name):
    variant = fixed(name)
    found = numbers_of(variant)
    assert {key: found[key] for key in EXPECTED[name]} == pytest.approx(EXPECTED[name], rel=0.008)
    item, verdict = VERDICTS[name]
    assert (variant.item(item).choice, variant.marks) == (verdict, 20)


def test_gravel_under_the_clay_halves_the_drainage_path():
    found = numbers_of(fixed("vertical-drains", base="free-draining gravel"))
    assert found["Uv"] == pytest.approx(0.247, rel=0.002)


@pytest.mark.parametrize(
    ("name", "answers"),
    [
        ("effective-stress-profile", {"plug": 16.7, "safe_pressure": 52.9}),
        ("vertical-drains", {"mu": 2.75, "largest_cell": 1.98}),
        ("pile-downdrag", {"toe_stress": 114, "shaft": 328}),
        ("cpt-profile", {"base": 5000, "clay_shaft": 412, "sand_shaft": 1310}),
        ("tunnel-settlement", {"Nc": 8.15, "i": 8.5}),
        ("liquefaction", {"factor_A": 0.735, "factor_B": 0.801, "factor_C": 0.580}),
    ],
)
def test_an_error_made_in_several_boxes_is_charged_once(name, answers):
    marks = mark(fixed(name), answers)
    assert [marks[key].verdict for key in answers] == ["slip"] + ["carried"] * (len(answers) - 1)


def test_either_mechanism_can_limit_the_drag_on_a_group():
    drawn = [values(variant) for variant in variants("pile-downdrag", 30)]
    assert {each["block"] < each["singles"] for each in drawn} == {True, False}


def test_the_deflection_at_mid_length_is_within_a_percent_of_the_greatest():
    for variant in variants("tunnel-settlement", 30):
        given = values(variant)
        offsets = [given["near"] + given["length"] * step / 100 for step in range(101)]
        trough = [given["greatest"] * math.exp(-((x / given["i"]) ** 2) / 2) for x in offsets]
        gaps = [trough[0] + (trough[-1] - trough[0]) * step / 100 - at for step, at in enumerate(trough)]
        assert max(gaps) / given["length"] / 10 == pytest.approx(given["deflection_ratio"], rel=0.01)


@pytest.mark.parametrize("remaining", [0.01, 0.1, 0.5, 0.9])
def test_the_largest_cell_leaves_just_what_is_allowed(remaining):
    cell = drains.largest_cell(remaining, 3, 0.75, 0.06, 0.18, 2.5)
    assert math.exp(-18 / cell**2 / drains.drain_factor(cell, 0.06, 0.18, 2.5)) == pytest.approx(remaining)


@pytest.mark.parametrize("value", [2, 11, 29])
def test_the_inverses_undo_their_functions(value):
    assert liquefaction.blow_count_for(liquefaction.cyclic_resistance(value)) == pytest.approx(value)
    for pile in ((0.4, 0.25, 40, 7), (0.4, 0.25, 0, 7)):
        assert downdrag.neutral_depth(downdrag.friction_above(value, *pile), *pile) == pytest.approx(value)


@pytest.mark.parametrize(("name", "item"), [("cpt-profile", "strength"), ("liquefaction", "factor_C")])
def test_an_open_paper_allows_for_the_reading_that_it_does_not_ask_for(name, item):
    variant = draw(bank().template(name), 0, INPUTS[name], open_style=True).variant
    assert mark(variant, {item: 1.04 * EXPECTED[name][item]})[item].verdict == "correct"
