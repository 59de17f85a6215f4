import csv

import pytest

import quizgen
from quizgen.store.folder import Folder

PAPER = """title = "Small"
[[question]]
template = "raft-elastic-settlement"
[[question]]
template = "compaction"
"""
CLASS = """id,name,email
00101,Ada Brook,ada@example.edu
00102,Ben Cole,ben@example.edu
00103,Cy Dunn,cy@example.edu
"""


class Sitting:
    """An exam, with each candidate's right answers."""

    def __init__(self, folder, roster=CLASS, *, head="", **options):
        (folder / "paper.toml").write_text(head + PAPER)
        if roster:
            (folder / "class.csv").write_text(roster, encoding="utf-8")
            options["roster"] = folder / "class.csv"
        self.path = quizgen.generate(folder / "paper.toml", out=folder / "exam", seed=1, pdf=False, **options)
        self.exam = Folder(self.path).load()
        self.people = [entry.candidate for entry in self.exam.entries.values()]
        self.key, self.full = {}, {}
        with (self.path / "key.csv").open(encoding="utf-8-sig") as file:
            for row in csv.DictReader(file):
                value = f"{float(row['value']):.4g}" if row["low"] else row["value"]
                self.key.setdefault(row["candidate"], {})[row["item"]] = value
                self.full[row["candidate"]] = self.full.get(row["candidate"], 0) + float(row["marks"])
        self.labels = list(self.key[self.people[0].id])

    def answers(self, one):
        return list(self.key[one.id].values())

    def grade(self, *files, **options):
        return quizgen.grade(self.path, *files, dry_run=True, **options)

    def totals(self, *files, **options):
        return {script.candidate: script.total for script in self.grade(*files, **options).scripts}


@pytest.fixture(scope="session")
def sitting_of(tmp_path_factory):
    return lambda *roster, **options: Sitting(tmp_path_factory.mktemp("sitting"), *roster, **options)


@pytest.fixture(scope="session")
def sitting(sitting_of):
    return sitting_of()
