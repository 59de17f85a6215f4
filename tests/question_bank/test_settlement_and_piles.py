"""The templates of the paper settlement-and-piles."""

import math

import pytest

from tests.question_bank.tools import (
    assert_within,
    by_template,
    variants,
    verdicts,
)

BOUNDS = {
    "tank-settlement-msd": {
        "effective_stress": (45, 145),
        "ocr": (3, 26),
        "strength_ratio": (0.2, 0.37),
        "undrained_strength": (50, 300),
        "reference_strain": (0.008, 0.04),
        "mobilised_shear": (25, 48),
        "mobilised_strain": (0.001, 0.02),
        "settlement_undrained": (40, 250),
        "settlement_drained": (50, 425),
        "replaced_strength": (50, 320),
        "replaced_reference_strain": (0.008, 0.035),
        "replaced_undrained": (20, 220),
        "replaced_drained": (25, 370),
    },
    "footing-design-philosophy": {
        "shear_strain": (0.0003, 0.004),
        "tensile_strain": (0.00015, 0.002),
        "mobilised_shear": (13, 80),
        "mobilisation_factor": (1.25, 5),
        "settlement": (1, 60),
    },
    "driven-pile-stiffness": {
        "limit_depth": (14, 21),
        "shaft_capacity": (400, 6000),
        "base_capacity": (250, 5400),
        "capacity": (700, 11000),
        "working_load": (230, 5500),
        "rho": (0.5, 0.85),
        "zeta": (3, 5.5),
        "mu_length": (0.5, 4),
        "head_stiffness_ratio": (8, 30),
        "settlement": (0.5, 15),
    },
}


@pytest.mark.parametrize("name", by_template(BOUNDS))
def test_every_answer_is_physically_sensible(name):
    assert_within(name, BOUNDS[name])


def test_a_wrong_stress_is_carried_to_every_settlement_of_the_tank():
    def clay(stress):
        ocr = 1 + 800 / stress
        strength, reference = 0.3135 * stress * ocr**0.8, 0.004 * ocr**0.68
        return ocr, strength, reference, reference * (2 * 210 / 5.9 / strength) ** (1 / 0.6)

    stress = 1.3 * 11 * 9
    ocr, strength, reference, strain = clay(stress)
    _, deep_strength, deep_reference, deep_strain = clay(stress * 12 / 9)
    answers = {
        "effective_stress": stress,
        "ocr": ocr,
        "undrained_strength": strength,
        "reference_strain": reference,
        "mobilised_strain": strain,
        "settlement_undrained": strain * 30_000 / 1.35,
        "settlement_drained": strain * 30_000 / 1.35 * 1.4,
        "replaced_strength": deep_strength,
        "replaced_reference_strain": deep_reference,
        "replaced_undrained": deep_strain * 30_000 / 1.35,
        "replaced_drained": deep_strain * 30_000 / 1.35 * 1.4,
    }
    assert verdicts("tank-settlement-msd", answers) == ["wrong", *["carried"] * 10]


def test_a_wrong_stress_is_carried_by_adding_the_weight_of_the_dig():
    stress = 1.3 * 11 * 9
    ocr = 1 + 800 / (stress + 11 * 3)
    answers = {"effective_stress": stress, "replaced_reference_strain": 0.004 * ocr**0.68}
    assert verdicts("tank-settlement-msd", answers) == ["wrong", "carried"]


@pytest.mark.xdist_group("tank-settlement-msd")
def test_replacing_clay_always_reduces_the_settlement():
    for variant in variants("tank-settlement-msd"):
        assert variant.item("replaced_undrained").value / variant.item("settlement_undrained").value < 0.92


def test_wrong_values_are_carried_for_the_panel_and_the_pad():
    factor = 1.47 * 6 * 2**2 * 100 / 900
    answers = {
        "shear_strain": 0.0013,
        "tensile_strain": 0.00065,
        "mobilisation_factor": factor,
        "settlement": 0.01 * (2 / factor) ** 2 * 2000 / 1.35,
    }
    assert verdicts("footing-design-philosophy", answers) == ["wrong", "carried"] * 2


def test_rounding_the_constant_to_twelve_is_correct():
    assert verdicts("footing-design-philosophy", {"settlement": 10 * 9**2 / 12 / 2**3}) == ["correct"]


def test_wrong_values_are_carried_to_the_working_load_and_the_pile_settlement():
    depth, rho = 0.7 * 100 / (10 * math.tan(math.radians(30))), 1.3 * 0.6
    shaft = math.pi * 0.5 * 100 * (20 - depth / 2)
    capacity = shaft + 8000 * math.pi * 0.5**2 / 4
    zeta, stiffer = math.log(5 * rho * 0.8 * 40), 25_000 / 37.5
    mu_length = math.sqrt(8 / (zeta * stiffer)) * 40
    active = 40 * math.tanh(mu_length) / mu_length
    ratio = (2 / 0.8 + rho * 2 * math.pi / zeta * active) / (1 + 8 * active / (math.pi * stiffer * 0.8))
    answers = {
        "limit_depth": depth,
        "shaft_capacity": shaft,
        "capacity": capacity,
        "working_load": capacity / 3,
        "rho": rho,
        "zeta": zeta,
        "mu_length": mu_length,
        "head_stiffness_ratio": ratio,
        "settlement": 800 / (ratio * 0.5 * 37.5),
    }
    assert verdicts("driven-pile-stiffness", answers) == [
        "wrong",
        *["carried"] * 3,
        "wrong",
        *["carried"] * 4,
    ]


@pytest.mark.xdist_group("driven-pile-stiffness")
def test_the_limits_on_shaft_and_base_are_sometimes_reached_and_sometimes_not():
    shafts = bases = 0
    for variant in variants("driven-pile-stiffness"):
        length = variant.inputs["length"].value
        shafts += variant.item("limit_depth").value < length
        # In every class of sand, the base reaches its limit at about 240 kPa.
        bases += length * variant.inputs["buoyant_unit_weight"].value > 240
    assert 150 < shafts < 850
    assert 150 < bases < 850


@pytest.mark.xdist_group("footing-design-philosophy")
def test_the_panel_sometimes_cracks():
    cracked = sum(each.item("cracks").choice == "yes" for each in variants("footing-design-philosophy"))
    assert 150 < cracked < 850


@pytest.mark.xdist_group("driven-pile-installation")
def test_each_part_on_driven_piles_is_asked_in_two_ways():
    items = [item for variant in variants("driven-pile-installation") for item in variant.items]
    assert len({item.rubric for item in items}) == 8
    assert {item.marks for item in items} == {5}
