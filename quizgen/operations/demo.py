"""The whole job on a sample class, with simulated answers."""

import random
from pathlib import Path

from quizgen.files.tables.spreadsheets import write_table
from quizgen.marking.results import Marks
from quizgen.marking.simulation import simulated_script
from quizgen.operations.generate import generate
from quizgen.operations.grade import grade
from quizgen.progress import Notify, Progress
from quizgen.store.folder import Folder
from quizgen.store.opening import read_exam

ROSTER = Path(__file__).parents[1] / "samples" / "class.csv"


def demo(out: Path, notify: Notify, progress: Progress) -> Marks:
    generate("foundation-engineering", roster=ROSTER, seed="demo", out=out, notify=notify, progress=progress)
    answers = out / "simulated-answers.csv"
    write_table(answers, ["candidate", "item", "answer"], _simulated_rows(Folder(out)))
    return grade(out, answers, notify=notify, progress=progress)


def _simulated_rows(folder: Folder) -> list[list[str]]:
    """A class of mixed ability, some of whom write units, with one absentee and one hedged answer."""
    exam, bank = read_exam(folder)
    templates = bank.templates
    units = exam.labels()
    chance = random.Random(1)
    rows = []
    for entry in list(exam.entries.values())[:-1]:
        writes_units = chance.random() < 0.5
        for label, typed in simulated_script(entry, templates, chance, chance.uniform(0.03, 0.45)).items():
            rows.append(
                [entry.candidate.id, label, f"{typed} {units[label]}".strip() if writes_units else typed]
            )
    rows[0][2] = f"{rows[0][2]} or 2"
    return rows
