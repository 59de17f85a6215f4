"""The trial sheet says how well a printer, a pen and a scanner did."""

import json

import numpy as np
import pytest

from quizgen.scanning.simulation import filled
from quizgen.scanning.trial import trial_answers, trial_layout
from tests.samples.tools import ok, refused
from tests.scanning.scripts import as_pdf, tidy


def copied_out(path, answers=None, shade=None):
    ok("trial", "--out", sheet := path / "trial.pdf")
    layout = trial_layout("a4")
    (page,) = filled(sheet, layout, {}, np.random.default_rng(1), tidy)
    page.shade = page.shade if shade is None else shade
    for field in layout.fields:
        digits, _, power = (trial_answers() | (answers or {}))[field.label].partition("e")
        page.answer(layout, field, digits)
        page.write(power, layout.power(field))
    return page


def test_good_equipment_passes_and_a_misreading_is_shown(tmp_path):
    said = ok("trial", as_pdf(tmp_path / "scan.pdf", [copied_out(tmp_path, {"2": "4980"})])).stdout
    assert "are good for an exam" in said
    assert "4930 was read as 4980." in said
    assert "19 would pass unseen" in said


@pytest.mark.parametrize(
    ("shade", "spoil", "change"),
    [
        (190, lambda picture: picture, "The ink is pale"),
        (0, lambda picture: picture.point(lambda grey: 255 * (grey > 128)), "Scan in grey"),
        (0, lambda picture: picture.reduce(2), "Scan at 200"),
        (0, lambda picture: picture.crop((0, 0, 1654, 2100)), "A corner code was lost"),
    ],
)
def test_each_fault_has_its_cure(tmp_path, shade, spoil, change):
    spoil(copied_out(tmp_path, shade=shade).picture).save(scan := tmp_path / "scan.bmp")
    (page,) = json.loads(ok("trial", scan, "--json").stdout)["pages"]
    assert (page["good"], page["changes"][0][: len(change)]) == (False, change)


def test_a_trial_and_an_exam_do_not_take_each_others_sheets(pile):
    assert "not the trial sheet" in refused("trial", pile.save(pile.page()))
    assert "trial sheet" in pile.scan(copied_out(pile.path))["foreign"][0]["why"]
