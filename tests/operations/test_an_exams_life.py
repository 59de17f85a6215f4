"""Seeded walks through an exam's life, with a model of all that people have entered.

After each step, every entry is either counted, or still to be found and reported; and no final total moves
without new input.
"""

import itertools
import os
import random
import re
import sqlite3
import sys
from contextlib import closing
from dataclasses import dataclass, field

import openpyxl
import pytest

from quizgen import QuizgenError, grade
from tests.samples.tools import ok, write_answers, write_rows
from tests.web.driver import AREA, SKETCH, ExamDriver, Student

pytestmark = pytest.mark.skipif(not hasattr(os, "fork"), reason="a kill is made in a forked process")


@dataclass(eq=False)
class Person:
    id: str
    link: str
    key: dict
    filed: str = ""
    """The essay in their latest file."""
    batch: int = 0
    displaced: bool = False
    online: str = ""
    marks: dict = field(default_factory=dict)
    """By label: the marks, the reason, and the essays that were there when they were given."""
    withdrawn: bool = False

    def essays(self):
        return [text for text in (self.filed, self.online) if text]


def killed(last, arguments):
    """Run a command in a child that dies with no clean-up, just before its ``last`` rename or commit."""
    if child := os.fork():
        return os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
    steps, connect = itertools.count(1), sqlite3.connect

    def step(*_):
        if next(steps) == last:
            os._exit(137)

    def watched(*arguments, **options):
        connection = connect(*arguments, **options)
        connection.set_trace_callback(lambda sql: sql == "COMMIT" and step())
        return connection

    sqlite3.connect = watched
    sys.addaudithook(lambda event, _: event == "os.rename" and step())
    try:
        ok(*arguments)
        os._exit(0)
    finally:
        os._exit(1)


class Life:
    def __init__(self, path, seed):
        self.driver, self.chance, self.numbers = ExamDriver(path), random.Random(seed), itertools.count(1)
        self.people = [self.person(who) for who in ("007", "a/b", "x3")]
        self.replaced, self.notes, self.on_sheet = [], {}, {}
        self.kills, self.finals_held = 0, 0
        self.run("grade")
        self.totals = self.look()

    def person(self, who):
        return Person(who, self.driver.link(who), self.driver.key(who))

    def present(self):
        return [each for each in self.people if not each.withdrawn]

    def unique(self, word):
        return f"{word}-{next(self.numbers)}-"

    def run(self, command, *arguments):
        """One time in three, the command is first killed somewhere along its way."""
        whole = [command, *arguments] if command == "generate" else [command, self.driver.path, *arguments]
        died = False
        if self.chance.random() < 1 / 3 and not (command == "override" and self.on_sheet):
            code = killed(self.chance.randint(1, 9), whole)
            assert code in (0, 137)
            self.kills, died = self.kills + bool(code), True
            self.expect_notes()
        said = ok(*whole).stderr
        if command != "generate":
            self.on_sheet.clear()
            assert died or all(
                f"{name.partition('.')[0]}-kept-" in said for name in self.notes.values() if name
            )
            self.notes = dict.fromkeys(self.notes, "")

    # Each step returns the people for whom it is new input.

    def generate(self):
        late = self.unique("late") if len(self.people) < 5 else None
        ids = [each.id for each in self.present()] + ([late] if late else [])
        roster = write_rows(self.driver.roster, [["id"], *([who] for who in ids)])
        self.run("generate", self.driver.paper, "--roster", roster, "--no-pdf", "--out", self.driver.path)
        self.people += [self.person(late)] if late else []
        return []

    def grade(self):
        self.run("grade")
        return []

    def grade_file(self):
        some = self.chance.sample(self.present(), self.chance.randint(1, min(2, len(self.present()))))
        batches = {each.batch for each in some if each.filed}
        gone = [each for each in self.present() if each not in some and each.filed and each.batch in batches]
        batch = next(self.numbers)
        for each in (*some, *gone):
            self.replaced += [each.filed] if each.filed else []
            each.filed, each.batch, each.displaced = (
                "" if each in gone else self.unique("filed"),
                batch,
                each in gone,
            )
        scripts = {each.id: {AREA: each.key[AREA], SKETCH: each.filed} for each in some}
        self.run("grade", write_answers(self.driver.path.parent / "answers.csv", scripts))
        return some + gone

    def edit_review(self):
        book = openpyxl.load_workbook(path := self.driver.path / "review.xlsx")
        by_id = {each.id: each for each in self.present()}
        rows = [
            row
            for row in book.active.iter_rows(min_row=2)
            if by_id[row[0].value] not in self.on_sheet
            and (row[2].value or "").split() == by_id[row[0].value].essays()
        ]
        if not rows:
            return []
        row = self.chance.choice(rows)
        who, marks, reason = by_id[row[0].value], self.chance.randint(0, 4), self.unique("reason")
        if self.chance.random() < 0.5:
            tab = book.create_sheet()
            tab.append([cell.value for cell in book.active[1]])
            tab.append([cell.value for cell in row])
            row = tab[2]
        row[4].value, row[6].value = marks, reason
        if self.chance.random() < 0.3:
            note = row[0].offset(column=11).value = self.unique("note")
            self.notes[note] = path.name
        book.save(path)
        self.on_sheet[who] = who.marks.get(SKETCH)
        who.marks[SKETCH] = (marks, reason, who.essays())
        return [who]

    def edit_marks(self):
        with (self.driver.path / "marks.csv").open("a", encoding="utf-8") as file:
            file.write(f"{(note := self.unique('note'))}\n")
        self.notes[note] = "marks.csv"
        return []

    def override(self):
        who, label = self.chance.choice(self.present()), self.chance.choice([AREA, SKETCH, SKETCH])
        marks, reason = self.chance.randint(0, 2), self.unique("reason")
        self.run("override", who.id, label, marks, "--reason", reason)
        who.marks[label] = (marks, reason, who.essays())
        return [who]

    def rename(self):
        who, new = self.chance.choice(self.people), self.unique("id")
        self.run("candidates", "--rename", f"{who.id}={new}")
        who.id = new
        return []

    def withdraw(self):
        out = [each for each in self.people if each.withdrawn]
        who = out[0] if out else self.chance.choice(self.people)
        self.run("candidates", "--reinstate" if out else "--withdraw", who.id)
        who.withdrawn = not out
        return []

    def regrade(self):
        self.run("regrade", "--tolerance", self.chance.choice(["2%", "3%"]))
        return []

    def save_online(self):
        who = self.chance.choice(self.present())
        who.online = self.unique("online")
        self.driver.set(closed=False)
        assert Student(self.driver.app, who.link).write({SKETCH: who.online}).status_code == 200
        # No total is final while its candidate can write.
        self.driver.set(closed=True)
        if who in self.on_sheet:
            self.clear_outdated_entry(who)
        return [who]

    def clear_outdated_entry(self, who):
        """An entry for an answer that has since changed is refused by its row, and stays on the sheet."""
        with pytest.raises(QuizgenError, match="since this sheet was written") as refusal:
            grade(self.driver.path)
        book = openpyxl.load_workbook(path := self.driver.path / "review.xlsx")
        tab, number = re.search(r"(?:sheet '(.*)', )?row (\d+)", str(refusal.value)).groups()
        row = (book[tab] if tab else book.active)[int(number)]
        assert row[6].value == who.marks.pop(SKETCH)[1]
        row[4].value = row[6].value = None
        book.save(path)
        if earlier := self.on_sheet.pop(who):
            who.marks[SKETCH] = earlier

    def look(self):
        """Check the folder against the model, and give the final totals."""
        marks = grade(self.driver.path, dry_run=True)
        scripts = {script.candidate: script for script in marks.scripts}
        assert {*scripts, *marks.absent} == {each.id for each in self.present()}
        totals = {}
        for who in self.present():
            assert (self.driver.key(who.id), self.driver.link(who.id)) == (who.key, who.link)
            assert not who.displaced or any("left out" in each and who.id in each for each in marks.notices)
            assert (who.id in scripts) == bool(who.essays() or who.marks)
            if script := scripts.get(who.id):
                items = {mark.item: mark for mark in script.items}
                assert items[SKETCH].typed.split() == who.essays()
                for label, (given, reason, _) in who.marks.items():
                    assert (items[label].marks, items[label].reason) == (given, reason)
                settled = SKETCH in who.marks and who.marks[SKETCH][2] == who.essays() and not who.displaced
                assert script.final == (settled and not items[AREA].stale)
                totals |= {who: script.total} if script.final else {}
        with closing(sqlite3.connect(self.driver.folder.database)) as database:
            assert {typed for (typed,) in database.execute("SELECT typed FROM old_answers")} >= {
                *self.replaced
            }
        self.expect_notes()
        return totals

    def expect_notes(self):
        found = "".join(path.read_text(encoding="utf-8") for path in self.driver.path.glob("marks*.csv"))
        if any(note not in found for note in self.notes):
            for path in self.driver.path.glob("review*.xlsx"):
                found += str([list(tab.values) for tab in openpyxl.load_workbook(path)])
        assert [note for note in self.notes if note not in found] == []

    def step(self, name):
        touched = getattr(self, name)()
        now = self.look()
        for who in touched:
            self.totals.pop(who, None)
        held = {who: total for who, total in self.totals.items() if not who.withdrawn}
        assert held.items() <= now.items()
        self.finals_held += len(held)
        self.totals |= now


STEPS = {
    "generate": 1, "grade": 1, "grade_file": 3, "edit_review": 4, "edit_marks": 1, "override": 2, "rename": 2,
    "withdraw": 1, "regrade": 1, "save_online": 2,
}  # fmt: skip


@pytest.mark.parametrize("seed", range(int(os.environ.get("QUIZGEN_WALKS", "3"))))
def test_nothing_that_a_person_entered_is_lost(tmp_path, seed):
    life = Life(tmp_path, seed)
    steps = [name for name, count in STEPS.items() for _ in range(2 * count)]
    life.chance.shuffle(steps)
    for name in steps:
        life.step(name)
    assert life.kills and life.finals_held
