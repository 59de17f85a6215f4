"""Answer sheets for a small exam, filled in by a made-up hand."""

import copy
import json
import shutil

import numpy as np
from PIL import Image

from quizgen.operations.sheets import sheets
from quizgen.scanning.handwriting import pen
from quizgen.scanning.handwriting.forms import FORMS
from quizgen.scanning.records import ScanRecords
from quizgen.scanning.simulation import Page, copied, filled, write_pdf
from quizgen.store.folder import Folder
from quizgen.store.marks_db import open_marks_db
from tests.samples.tools import RIGHT, graded, make_exam, ok

AREA, VOLUME, WEIGHT, LIGHT, WHY = *RIGHT, "1(d)"


def tidy(character):
    """The same plain form each time, for tests that are not about the reader."""
    random = np.random.default_rng(0)
    if character not in FORMS:
        return pen.write(character, random, 0.3)
    return pen.distort(pen.trace(FORMS[character][0], random, 0), random, 0)


def written(exam, sheet_of, answers, number=""):
    """The sides of the sheet that was last printed for ``sheet_of``, with these answers and this number."""
    folder = Folder(exam)
    with open_marks_db(folder) as marks_db:
        printed = [sheet for sheet in ScanRecords(marks_db).sheets().values() if sheet.candidate == sheet_of]
    path = folder.document("sheets", folder.load().entries[sheet_of])
    return list(filled(path, printed[-1].layout, answers, np.random.default_rng(1), tidy, number))


def as_pdf(path, pages):
    """Put pages through a simulated copier, into one file."""
    random = np.random.default_rng(2)
    write_pdf(path, [copied(page.picture, random) for page in pages])
    return path


def right_answers(exam, who):
    """The right short answers to a candidate's own paper."""
    return {
        item.label: f"{item.value:.4g}" if item.kind == "number" else item.key_to_type()
        for item in Folder(exam).load().entries[who].items()
        if item.automatic
    }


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

    def pages(self, answers=RIGHT, who="001", number=""):
        sheet = self.exam / "sheets" / f"{who}.pdf"
        return list(filled(sheet, self.layouts[who], answers, np.random.default_rng(1), tidy, number))

    def page(self, answers=RIGHT, who="001", number=""):
        return self.pages(answers, who, number)[0]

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

    def key(self, who):
        return right_answers(self.exam, who)
