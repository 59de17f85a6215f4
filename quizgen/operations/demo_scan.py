"""The whole job on a sample class that writes by hand, with made-up handwriting and a made-up copier."""

import random
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from quizgen.marking.results import Marks
from quizgen.marking.simulation import simulated_script
from quizgen.operations.demo import ROSTER
from quizgen.operations.generate import generate
from quizgen.operations.grade import grade
from quizgen.operations.scan import Scanned, scan
from quizgen.progress import Notify, Progress
from quizgen.scanning.sheet_layout import lay_out_sheets
from quizgen.scanning.simulation import Page, copied, filled, write_pdf
from quizgen.store.folder import Folder
from quizgen.store.opening import read_exam

PILE = "simulated-scans.pdf"
_PAPER = ROSTER.with_name("scanned.toml")


def demo_scan(out: Path, notify: Notify, progress: Progress) -> tuple[Scanned, Marks]:
    generate(_PAPER, roster=ROSTER, seed="demo", out=out, notify=notify, progress=progress)
    # A PDF written again would differ in its date, and so would count as a second scan of every page.
    if not (out / PILE).exists():
        noise = np.random.default_rng(1)
        pages = [copied(page.picture, noise) for page in _written(Folder(out), noise, progress)]
        # The feeder misses one page, and takes another twice.
        pages[1] = pages[-1]
        random.Random(1).shuffle(pages)
        write_pdf(out / PILE, pages)
    return scan(out, [out / PILE], notify, progress), grade(out, notify=notify, progress=progress)


def _written(folder: Folder, noise: np.random.Generator, progress: Progress) -> Iterator[Page]:
    """Yield the handwritten pages of a class of mixed ability with one absentee.

    Each leaves a few answers blank, and corrects one.
    """
    exam, bank = read_exam(folder)
    layouts, chance = lay_out_sheets(exam), random.Random(1)
    present = list(exam.entries.values())[:-1]
    for done, entry in enumerate(present, 1):
        layout = layouts[entry.candidate.id]
        answers = simulated_script(entry, bank.templates, chance, chance.uniform(0.03, 0.45))
        answers |= {field.label: "prose" for field in layout.fields if field.kind == "prose"}
        answers = {label: typed for label, typed in answers.items() if chance.random() > 0.04}
        field = chance.choice([field for field in layout.on(1) if field.kind == "number"])
        meant = answers.get(field.label, "")
        answers[field.label] = f"{chance.uniform(10, 99):.1f}"
        for number, page in enumerate(filled(folder.document("sheets", entry), layout, answers, noise), 1):
            if number == 1:
                page.correct(layout, field, meant)
            yield page
        progress("Writing by hand", done, len(present))
