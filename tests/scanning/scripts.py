"""Answer sheets for a small exam, filled in by a made-up hand."""

import copy
import json
import shutil

import numpy as np
from PIL import Image

from quizgen.operations.sheets import sheets
from quizgen.scanning.handwriting import pen
from quizgen.scanning.handwriting.forms import FORMS
from quizgen.scanning.simulation import Page, filled
from quizgen.store.folder import Folder
from tests.samples.tools import RIGHT, graded, make_exam, ok

AREA, VOLUME, WEIGHT, LIGHT, WHY = *RIGHT, "1(d)"


def tidy(character):
    """The same plain form each time, for tests that are not about the reader."""
    random = np.random.default_rng(0)
    if character not in FORMS:
        return pen.write(character, random, 0.3)
    return pen.distort(pen.trace(FORMS[character][0], random, 0), random, 0)


class ScanDriver:
    """An exam with its sheets printed. By default each is one side, for the sample bank's box."""

    def __init__(self, path, *questions, **paper):
        self.path = path
        self.exam = make_exam(path, *questions, **paper)
        self.folder = Folder(self.exam)
        self.layouts = {sheet.candidate: sheet.layout for sheet in sheets(self.exam)[1]}
        self.layout = self.layouts["001"]
        self._saved = 0

    def copy_to(self, path):
        twin = copy.copy(self)
        twin.path, twin.exam = path, shutil.copytree(self.exam, path / "exam")
        twin.folder = Folder(twin.exam)
        return twin

    def field(self, label):
        return next(field for field in self.layout.fields if field.label == label)

    def pages(self, answers=RIGHT, who="001"):
        sheet = self.exam / "sheets" / f"{who}.pdf"
        return list(filled(sheet, self.layouts[who], answers, np.random.default_rng(1), tidy))

    def page(self, answers=RIGHT, who="001"):
        return self.pages(answers, who)[0]

    def save(self, picture, suffix=".bmp", **options):
        self._saved += 1
        getattr(picture, "picture", picture).save(path := self.path / f"scan{self._saved}{suffix}", **options)
        return path

    def scan(self, *scans):
        """Scan pictures, and give any other arguments as they are."""
        given = [self.save(each) if isinstance(each, Page | Image.Image) else each for each in scans]
        return json.loads(ok("scan", self.exam, *given, "--json").stdout)

    def items(self, who="001"):
        return graded(self.exam)[who]["items"]

    def accepted(self, who="001"):
        """The answers that have their marks, as they were read."""
        return {label: item["typed"] for label, item in self.items(who).items() if item["marks"]}
