"""Weak scripts on `eurocode-design` and `footings-and-monopiles`, worked here with their errors carried on.

The examiner's marks are model-labelled. quizgen must come within 5% of the question's automatic marks.
"""

from math import atan, cos, degrees, exp, pi, radians, sin, tan

import pytest

from quizgen.assessment.assemble import open_paper
from quizgen.question.runs.sampling import draw
from tests.question_bank.tools import bank, mark, original_inputs


def variant_of(name, style, **changed):
    fixed = original_inputs(name) | changed
    return draw(bank().template(name), 0, fixed, open_style=style == "open").variant


def marked(variant, script):
    """The marks of the boxes that the paper has, each filled in to three figures."""
    boxes = {item.name: script[item.name] for item in variant.keyed()}
    typed = {name: each if isinstance(each, str) else f"{each:.3g}" for name, each in boxes.items()}
    return {name: each for name, each in mark(variant, typed).items() if name in boxes}


def factors(angle):
    nq = tan(radians(45 + angle / 2)) ** 2 * exp(pi * tan(radians(angle)))
    return nq, 2 * (nq - 1) * tan(radians(angle))


def footing_with_no_own_weight_and_no_width():
    angle = degrees(atan(tan(radians(28)) / 1.25))
    script = {"permanent_action": 5, "surcharge": 5.1, "design_angle": angle}
    for c, phi, action in (("c1", 28, 1.35 * 5 + 1.5 * 10), ("c2", angle, 5 + 1.3 * 10)):
        nq, n_gamma = factors(phi)
        script |= {f"nq_{c}": nq, f"n_gamma_{c}": n_gamma, f"action_{c}": action, f"adequate_{c}": "yes"}
        script[f"resistance_{c}"] = 5.1 * nq + 17 * 0.5 * n_gamma / 2
    return script


def parabola_in_place_of_sliding():
    """At 30°, where the footing slides."""
    v, h, nc, phi = 400 * cos(radians(30)), 400 * sin(radians(30)), 2 + pi, 34.85
    width = 4 * v**2 / (nc * 100 * (4 * v - nc * h))
    nq, n_gamma = factors(phi)
    return {
        "undrained_strength": 100,
        "friction_angle": phi,
        "vertical_load": v,
        "horizontal_load": h,
        "failure_width": width,
        "design_width": 2 * width,
        "failure_mode": "bearing",
        "nq": nq,
        "n_gamma": n_gamma,
        "drained_capacity": 2 * width * (20 * nq + 10 * width * n_gamma),
        "drained_resistance": v * tan(radians(phi)),
        "slides_when_drained": "no",
    }


def anchored_wall(angle, below_water=9, d=6):
    ka = tan(radians(45 - angle / 2)) ** 2
    p1, p2, p3, passive = (
        ka * 19 * 18,
        ka * 19 * 6 * d,
        ka * below_water * d**2 / 2,
        below_water * d**2 / 2 / ka,
    )
    low = 4.5 + 2 * d / 3
    moment = p1 * 2.5 + p2 * (4.5 + d / 2) + p3 * low
    force, balanced = p1 + p2 + p3 - passive, p1 + p2 + p3 - moment / low
    return {
        "design_angle": angle,
        "ka": ka,
        "kp": 1 / ka,
        "upper_thrust": p1,
        "surcharge_thrust": p2,
        "lower_thrust": p3,
        "passive_thrust": passive,
        "active_moment": moment,
        "passive_moment": passive * low,
        "overturning_odf": passive * low / moment,
        "deep_enough": "yes" if passive * low > moment else "no",
        "anchor_force": force,
        "anchor_load": 4 * force,
        "balancing_thrust": moment / low,
        "balanced_load": 4 * balanced,
        "design_load": 4 * max(force, balanced),
    }


WEAK = [
    ("ec7-strip-footing", {}, footing_with_no_own_weight_and_no_width(), 11 / 13),
    ("strip-inclined-load", {"inclination": 30}, parabola_in_place_of_sliding(), 15.5 / 18),
    # No factor on the friction angle, with an embedment at which the anchor force stays positive.
    ("anchored-wall", {"embedment": 4.8}, anchored_wall(30, d=4.8), 14.5 / 18),
]


@pytest.mark.parametrize("style", ["steps", "open"])
@pytest.mark.parametrize(("name", "inputs", "script", "examiner"), WEAK, ids=[each[0] for each in WEAK])
def test_a_weak_script_gets_about_the_examiners_share(name, inputs, script, examiner, style):
    marks = marked(variant_of(name, style, **inputs), script).values()
    assert not any(each.pending for each in marks)
    assert sum(each.marks for each in marks) / sum(each.max for each in marks) == pytest.approx(
        examiner, abs=0.05
    )


def test_an_unfactored_wall_is_not_taken_for_an_inverted_ratio():
    """At this embedment the two slips give the same ODF, and one costs six times as much as the other."""
    marks = marked(variant_of("anchored-wall", "open", embedment=4.5), anchored_wall(30, d=4.5))
    assert marks["overturning_odf"].verdict == "review"


def test_an_anchor_that_pushes_is_queried():
    """Total for effective stress below the water gives a passive thrust above the active ones."""
    script = anchored_wall(24.79, below_water=19)
    marks = marked(variant_of("anchored-wall", "steps"), script)
    assert script["anchor_force"] < 0
    assert [marks[name].verdict for name in ("anchor_force", "anchor_load")] == ["review", "review"]
    assert [marks[name].verdict for name in ("lower_thrust", "passive_thrust")] == ["slip", "carried"]


def bored_pile_with_diameter_as_radius():
    base, shaft = 4 * 174.95, 2 * 971.69
    steps = {"nc": 9, "tip_stress": 216, "upper_alpha": 0.89, "lower_alpha": 0.755}
    return steps | {"base_capacity": base, "shaft_capacity": shaft, "design_resistance": (base + shaft) / 3.1}


def gravity_wall_with_no_partial_factor():
    ka = tan(radians(27)) ** 2
    height = (2 * 240 / (1.2 * ka * 20)) ** 0.5
    overturning, restoring = ka * 20 * height**3 / 6, 200 + 80 * (height - 1)
    return {
        "ka": ka,
        "sliding_resistance": 240,
        "sliding_height": height,
        "thrust": 360 * ka,
        "overturning_moment": 720 * ka,
        "concrete_moment": 200,
        "fill_moment": 400,
        "overturning_odf": 600 / (720 * ka),
        "stable": "yes",
        "raised_overturning": overturning,
        "raised_restoring": restoring,
        "raised_odf": restoring / overturning,
        "governs": "sliding",
    }


@pytest.mark.parametrize("style", ["steps", "open"])
@pytest.mark.parametrize(
    ("name", "script", "charged"),
    [
        ("ec7-bored-pile", bored_pile_with_diameter_as_radius(), "base_capacity"),
        ("gravity-wall", gravity_wall_with_no_partial_factor(), "sliding_height"),
    ],
)
def test_an_error_that_runs_through_several_boxes_is_charged_once(name, script, charged, style):
    marks = marked(variant_of(name, style), script)
    assert {item: each.verdict for item, each in marks.items() if each.marks < each.max} == {charged: "slip"}


@pytest.mark.parametrize("paper", ["eurocode-design", "footings-and-monopiles"])
def test_the_open_style_has_at_most_half_the_boxes(paper):
    names = [slot.template for slot in open_paper(paper)[0].question]
    counts = {name: [len(variant_of(name, style).keyed()) for style in ("open", "steps")] for name in names}
    # Its two numbers are both judged by verdicts, so it has no steps.
    counts.pop("site-investigation", None)
    assert {name: each for name, each in counts.items() if 2 * each[0] > each[1]} == {}
