"""Guesses that must seldom pay, one miscopied figure, and the limits of a method that a crib must state."""

from collections import Counter

import pytest

from quizgen.assessment.paper import read_paper
from quizgen.marking.referrals import Judged, with_near_misses_seen, with_working_seen
from quizgen.question.blocks import Box, Paragraph, in_order
from quizgen.question.runs.sampling import draw
from quizgen.question.template import lay_out
from tests.question_bank.tools import bank, by_template, mark, numbers_of, values, variants


def crib(variant):
    blocks = [block for _, block in in_order(lay_out(bank().template(variant.template), variant))]
    texts = [block.working for block in blocks if isinstance(block, Box)]
    texts += [block.text for block in blocks if isinstance(block, Paragraph) and block.crib_only]
    return " ".join(" ".join(text.markdown() for text in texts).split())


@pytest.mark.parametrize(
    ("name", "item", "guesses", "most"),
    by_template(
        [
            ("coulomb-wedge", "worst_angle", (50, 52, 55, 58, 60), 0.55),
            ("shear-box", "crushing", (8, 8.5, 9, 9.4, 10), 0.35),
        ]
    ),
)
def test_no_one_value_is_right_for_most_candidates(name, item, guesses, most):
    drawn = variants(name, 80)
    for guess in guesses:
        right = sum(mark(variant, {item: guess})[item].verdict == "correct" for variant in drawn)
        assert right < most * len(drawn), guess


def test_cam_clays_verdict_goes_both_ways_and_the_swelling_cannot_be_skipped():
    drawn = variants("cam-clay", 80)
    assert min(Counter(variant.item("reliable").choice for variant in drawn).values()) > 0.35 * len(drawn)
    for variant in drawn:
        copied = f"{numbers_of(variant)['volume_c']:.4g}"
        assert mark(variant, {"volume_c": copied, "volume_a": copied})["volume_a"].marks == 0
    assert "overpredicts the peak strength" in crib(drawn[0])


def test_the_crib_names_every_other_sand_that_misses_the_target():
    cases = Counter()
    for variant in variants("liquefaction", 60):
        known, words = values(variant), crib(variant)
        short = [sand for sand in "ABC" if known[f"factor_{sand}"] < known["target"]]
        others = [f"sand {sand}" for sand in short if sand != variant.item("critical").choice]
        cases[len(others)] += 1
        assert (f"in {' and '.join(others)} is also below" if others else "already have") in words
        assert variant.item("consequences").rubric[0].text.endswith(": " + ", ".join(short))
    assert cases[1] and cases[2]


def test_the_crib_gives_pecks_pressure_for_a_deep_soft_clay_too():
    variant = variants("braced-excavation", 1)[0]
    known = values(variant)
    pressure = known["unit_weight"] * known["depth"] - 1.6 * known["soft_strength"]
    assert f"as low as 0.4. That would give $p$ = {pressure:.0f} kPa" in crib(variant)


def test_each_degree_of_consolidation_is_asked_for_as_a_fraction():
    variant = variants("vertical-drains", 1)[0]
    assert all("as a fraction" in variant.item(name).ask for name in ("Uv", "radial_left", "radial_needed"))


def test_one_miscopied_weight_of_a_slice_goes_to_a_person():
    """The weight of slice 4 is written as 438 for 483. An examiner would give 16.5 of 17."""
    inputs = {
        "height": 7.5, "run": 2.5, "slice_width": 4.4, "centre_ratio": 1.8, "water_ratio": 0.65,
        "unit_weight": 18, "cohesion": 4, "friction_angle": 27, "target": 1.5, "drain_effect": 35,
    }  # fmt: skip
    answers = {
        "driving": 468, "arc": 25.7, "normal": 736, "ordinary": 1.02, "divisor": 1.02, "resisting": 585,
        "bishop": 1.25, "dry_sum": 996, "water_sum": 382, "fall": 23, "drains_suffice": "yes",
    }  # fmt: skip
    variant = draw(bank().template("method-of-slices"), 0, inputs).variant
    seen = with_near_misses_seen(Judged(variant, None, tuple(mark(variant, answers).values()))).marks
    lost = sum(box.max - box.marks for box in seen if not box.pending)
    assert lost <= 1.25
    assert sum(box.pending for box in seen[:-1]) >= 3


@pytest.mark.parametrize("number", range(6))
def test_small_boxes_that_together_cost_three_marks_have_their_working_read(number):
    """The cover of slopes-and-excavations promises this."""
    paper = read_paper(bank().papers["slopes-and-excavations"])
    variant = variants(paper.question[number].template, 1)[0]
    small = [item for item in variant.numbers() if item.marks < paper.look_at_working][:4]
    typed = {
        item.name: f"{float(item.value) * factor:.4g}"
        for item, factor in zip(small, (7.31, 11.9, 17.3, 23.7), strict=True)
    }
    marks = mark(variant, typed)
    seen = with_working_seen(Judged(variant, None, tuple(marks.values())), paper.look_at_working)
    assert sum(box.max for name, box in zip(marks, seen, strict=True) if name in typed and box.pending) >= 3


@pytest.mark.parametrize(
    ("name", "item"),
    by_template(
        [
            ("liquefaction", "consequences"),
            ("vertical-drains", "advice"),
            ("braced-excavation", "discussion"),
            ("shear-box", "design_angle"),
        ]
    ),
)
def test_a_written_part_that_asks_several_things_needs_them_all_for_full_marks(name, item):
    prose = variants(name, 1)[0].item(item)
    assert sum(point.marks for point in prose.rubric) == prose.marks
