"""Sheets that the second release printed, and a page that it read, in ``samples/release-2/scanned.zip``."""

import json
import shutil
from pathlib import Path

import numpy as np
import pytest

from quizgen.scanning.records import ScanRecords
from quizgen.store.folder import Folder
from quizgen.store.marks_db import open_marks_db
from tests.samples.tools import RIGHT, graded, ok
from tests.scanning.habits import minus_left_of_the_comb, power_as_a_superscript
from tests.scanning.scripts import AREA, VOLUME, as_pdf, written


@pytest.fixture
def exam(tmp_path):
    shutil.unpack_archive(
        Path(__file__).parents[1] / "samples" / "release-2" / "scanned.zip", tmp_path / "exam"
    )
    ok("grade", tmp_path / "exam", "--trust")
    return tmp_path / "exam"


def accepted(exam, who):
    return {label: item["typed"] for label, item in graded(exam)[who]["items"].items() if item["marks"]}


@pytest.mark.parametrize("since", ["nothing", "new sheets were made", "the database was lost"])
def test_they_are_read_with_all_their_ink_accounted_for(exam, tmp_path, since):
    (plain,), (untidy,) = written(exam, "001", RIGHT), written(exam, "002", {})
    with open_marks_db(Folder(exam)) as marks_db:
        layout = next(iter(ScanRecords(marks_db).sheets().values())).layout
    for habit, field in zip((minus_left_of_the_comb, power_as_a_superscript), layout.fields, strict=False):
        habit(untidy, layout, field, np.random.default_rng(1))
    if since == "new sheets were made":
        ok("sheets", exam)
    elif since == "the database was lost":
        for path in (*exam.glob("marks.*"), exam / ".has-marks"):
            path.unlink()
    said = json.loads(ok("scan", exam, as_pdf(tmp_path / "pile.pdf", [plain, untidy]), "--json").stdout)
    assert (layout.format, said["foreign"], said["odd"], accepted(exam, "001")) == (1, [], [], RIGHT)
    assert all("other ink" in graded(exam)["002"]["items"][label]["reason"] for label in (AREA, VOLUME))


def test_a_page_that_it_read_can_be_moved(exam):
    assert accepted(exam, "003") == RIGHT
    ok("scan", exam, "--swap", "003", "001")
    assert (list(graded(exam)), accepted(exam, "001")) == (["001"], RIGHT)
