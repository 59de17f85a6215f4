"""The templates of slopes-and-excavations: one draw of each worked apart from it, slips, and safe keys."""

from functools import cache
from math import cos, radians, sin, tan

import pytest

from quizgen.question.runs.sampling import draw
from tests.question_bank.tools import bank, mark, values, variants

INPUTS = {
    "infinite-slope": """depth 5.4 water_depth 1 unit_weight 21 critical_angle 27 peak_angle 30 cohesion 4
        residual_angle 21.5 slope 13 target 1.4 bank_run 3.7 drawdown_target 1.2""",
    "slip-circle": """height 8 slope 30 rock_depth 8 unit_weight 18 strength 41 target 1.3 centre_x 7
        centre_y 13.5""",
    "method-of-slices": """height 7.5 run 2 slice_width 3.9 centre_ratio 1.8 water_ratio 0.65 unit_weight 20.5
        cohesion 7 friction_angle 24 target 1.5 drain_effect 25""",
    "plasticity-bounds": """strength 40 unit_weight 20 surcharge 10 trench_depth 5 width 2 founding_depth 1
        block_depth 1 discontinuities 2""",
    "coulomb-wedge": """height 4 friction_angle 32 wall_friction 18 fill_slope 12 unit_weight 20 surcharge 10
        top_width 1 base_width 2 trial_angle 72 concrete_unit_weight 24 base_friction 30""",
    "braced-excavation": """depth 10 width 10 length 40 unit_weight 18 soft_strength 28 firm_strength 40
        surcharge 15 top_prop 1.5 middle_prop 4.5 bottom_prop 7.5 spacing 4 prop_capacity 900 target 1.5""",
}
# The slices' heights are 1.7, 4.2, 5.7, 6.0 and 3.2 m. With their pore pressures cut by 49.58%, geoeq's
# Bishop gives 1.500. The wedge's thrust is groundhog's Ka of 0.32274 times 200 kN/m.
WORKED = {
    "infinite-slope": (
        {"pore_pressure": 40.98, "peak_safety": 1.710, "drained_depth": 3.325, "emptied_safety": 1.005},
        {"bank_safe": "no"},
    ),
    "slip-circle": (
        {"crack": 4.556, "angle": 76.01, "resisting": 12580, "flooded_safety": 1.599, "chart_safety": 1.653},
        {"adequate": "yes"},
    ),
    "method-of-slices": (
        {"driving": 520.5, "ordinary": 1.079, "bishop": 1.223, "fall": 49.58},
        {"drains_suffice": "no"},
    ),
    "plasticity-bounds": (
        {
            "upper_depth": 7,
            "lower_depth": 3.5,
            "upper_pressure": 6 * 40 + 20,
            "lower_pressure": 4.828 * 40 + 20,
        },
        {"trench": "The bounds do not decide"},
    ),
    "coulomb-wedge": (
        {"wedge_width": 1.396, "trial_thrust": 48.39, "thrust": 64.55, "safety": 1.542},
        {"adequate": "yes"},
    ),
    "braced-excavation": (
        {"thrust": 536.7, "top_load": 164, "prop_force": 996, "heave_safety": 1.292, "water_depth": 2.752},
        {"props_adequate": "no"},
    ),
}


@cache
def fixed(name, open_style=False):
    words = INPUTS[name].split()
    inputs = {key: float(value) for key, value in zip(words[::2], words[1::2], strict=True)}
    return draw(bank().template(name), 0, inputs, open_style=open_style).variant


@pytest.mark.parametrize("name", WORKED)
def test_a_draw_gives_the_values_worked_apart_from_it(name):
    numbers, choices = WORKED[name]
    assert {key: values(fixed(name))[key] for key in numbers} == pytest.approx(numbers, rel=1e-3)
    assert {key: fixed(name).item(key).choice for key in choices} == choices


@pytest.mark.parametrize("name", WORKED)
def test_the_open_style_has_half_the_boxes_and_all_twenty_marks(name):
    stepped, opened = fixed(name), fixed(name, open_style=True)
    assert 2 * len(opened.items) <= len(stepped.items)
    assert stepped.marks == opened.marks == 20


@pytest.mark.parametrize(
    ("name", "item", "typed"),
    [
        ("infinite-slope", "formula", "(γ z - γ_w h) tan(φ)/(γ z tan(β))"),
        ("plasticity-bounds", "wedge", "2 (s_u/(sin(θ) cos(θ)) - q)/γ"),
        ("coulomb-wedge", "formula", "V/(sin(δ) + cos(δ)/tan(θ - φ))"),
    ],
)
def test_a_derivation_by_another_route_is_right(name, item, typed):
    assert mark(fixed(name), {item: typed})[item].verdict == "correct"


@pytest.mark.parametrize(
    ("name", "item", "value", "marks"),
    [
        ("infinite-slope", "pore_pressure", 9.81 * 4.4, 0.75),
        ("infinite-slope", "submerged_safety", 1.005, 0),
        ("slip-circle", "thrust_arm", 5.5 + 4.556 / 3, 0.75),
        ("method-of-slices", "driving", 520.5 + 2 * (37.5 + 5.9), 1),
        ("plasticity-bounds", "upper_pressure", 6 * 40, 0.75),
        ("coulomb-wedge", "thrust", 0.32274 * 160, 0.75),
        ("braced-excavation", "bottom_load", 83 * 4, 0.5),
    ],
)
def test_a_named_slip_earns_its_share(name, item, value, marks):
    found = mark(fixed(name), {item: value})[item]
    assert (found.verdict, found.marks) == ("slip", marks)


def test_the_cut_agrees_with_geoeq_and_the_pressures_with_geotech_staff_engineer():
    cut = draw(bank().template("plasticity-bounds"), 0, {"strength": 30, "unit_weight": 18, "surcharge": 0})
    assert values(cut.variant)["upper_depth"] == pytest.approx(6.668, rel=1e-3)
    found = values(fixed("braced-excavation"))
    assert [found[key] for key in ("floor_pressure", "crack", "envelope")] == pytest.approx(
        [139, 2.277778, 68]
    )


def test_an_open_paper_allows_for_the_reading_of_the_chart():
    found = mark(fixed("slip-circle", open_style=True), {"chart_safety": 41 / (0.168 * 18 * 8)})
    assert found["chart_safety"].marks == 3.5


def test_a_forgotten_surcharge_is_charged_once():
    answers = {"floor_pressure": 124, "crack": 3.11, "thrust": 427, "envelope": 68, "top_load": 119}
    answers |= {"middle_load": 204, "bottom_load": 187, "prop_force": 816, "props_adequate": "yes"}
    marks = mark(fixed("braced-excavation"), answers)
    assert [key for key in answers if marks[key].marks < marks[key].max] == ["floor_pressure"]


def test_the_wall_that_is_checked_for_sliding_does_not_overturn():
    for each in map(values, variants("coulomb-wedge", 100)):
        height, top, base = each["height"], each["top_width"], each["base_width"]
        delta = radians(each["wall_friction"])
        weight = each["concrete_unit_weight"] * height * (top * (base - top / 2) + (base - top) ** 2 / 3)
        earth, load = each["unit_weight"] * height / 2, each["surcharge"]
        arm = height * (earth / 3 + load / 2) / (earth + load)
        assert weight + each["thrust"] * sin(delta) * base > 1.3 * each["thrust"] * cos(delta) * arm


def test_the_trial_circle_clears_the_rock():
    for each in map(values, variants("slip-circle", 100)):
        assert each["radius"] - each["centre_y"] < each["rock_depth"]


def test_the_drains_lower_the_water_table_within_the_clay():
    for each in map(values, variants("infinite-slope", 100)):
        assert each["water_depth"] + 0.3 < each["drained_depth"] < each["depth"]
        share = 1 - 9.81 * (1 - each["drained_depth"] / each["depth"]) / each["unit_weight"]
        safety = share * tan(radians(each["residual_angle"])) / tan(radians(each["slope"]))
        assert safety == pytest.approx(each["target"])
