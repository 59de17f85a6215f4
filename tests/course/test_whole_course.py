"""A whole course is driven at random through its pages and commands, while its worker is held and killed.

After every step the gradebook, the students' pages, the commands and the LMS must agree, both with each other
and with a model that knows only what was acknowledged.
"""

import csv
import io
import json
import os
import random
import re
from dataclasses import dataclass, field

import lxml.html
import pytest

from quizgen.course.job_queue import active_jobs
from quizgen.store.events import events
from quizgen.store.folder import Folder
from quizgen.store.marks_db import open_marks_db
from quizgen.web.lti.link import lms_link
from tests.homework.driver import in_days
from tests.lti.conftest import lms, new_lms  # noqa: F401
from tests.lti.test_course import Inside
from tests.samples.tools import run

QUESTION = """# {0}
@input b [m] = 2 to 90 step 0.1
@input h [m] = 100 to 900

A {0} is {{{{ b }}}} wide and {{{{ h }}}} high.

@answer P [m] = 4*b (2 marks)

@answer H [m] = 3*h (3 marks)
"""
WORTH, WRONG = {"1(a)": 2, "1(b)": 3}, "123456789"
HOMEWORK, ONLINE, PRINTED = "coursework", "midterm", "final"
KINDS = {HOMEWORK: "homework", ONLINE: "online", PRINTED: "printed"}


@dataclass
class Person:
    id: str
    link: str
    user: str = ""
    """In the LMS."""
    withdrawn: bool = False
    answers: dict = field(default_factory=dict)
    """By assessment, attempt and item: what was typed, and whether it is right."""
    given: dict = field(default_factory=dict)
    """The lecturer's marks, by assessment, attempt and item."""

    def label(self, attempt):
        return self.id if attempt == 1 else f"{self.id}#{attempt}"


def command(*arguments):
    """What it prints, or None if it refuses."""
    done = run(*arguments)
    return done.stdout if done.exit_code == 0 else None


class Term:
    def __init__(self, path, platform, seed):
        self.random, self.lms = random.Random(seed), platform
        self.inside = Inside(path, platform)
        self.campus, self.student = self.inside.campus, self.inside.week.student
        self.post("/assessments/week-1/remove")
        self.columns = {}
        for name, kind in KINDS.items():
            (self.campus.course.questions / f"{name}-wall.md").write_text(QUESTION.format(f"{name} wall"))
            self.campus.make(name, kind, f"{name}-wall", published=kind != "homework")
            self.columns[name] = self.inside.place(name)[1]
        self.counts, self.dropped, self.finals = "best", set(), {}
        self.set_homework(7)
        self.people = [Person(f"s{user}", self.campus.link(f"s{user}"), user) for user in "12"]
        for each in self.people:
            self.inside.launch(each.user, column=self.columns[HOMEWORK])
        self.held, self.made, self.checked = False, 0, set()

    def post(self, url, **fields):
        status = self.campus.lecturer.post(url, fields).status_code
        assert status < 500, url
        return status == 303

    def anybody(self):
        return self.random.choice([each for each in self.people if not each.withdrawn])

    def fresh_id(self):
        self.made += 1
        return f"n{self.made}"

    def is_busy(self):
        with self.campus.course.database() as database:
            return bool(active_jobs(database))

    def typed(self, name, label, item):
        """A right or a wrong answer, by the folder's own key. None if there is no such paper or item yet."""
        entry = Folder(self.campus.folder(name)).load().entries.get(label)
        asked = [each for each in entry.questions[0].items if each.label == item] if entry else []
        if not asked:
            return None
        return (f"{asked[0].value:.6g}", True) if self.random.random() < 0.7 else (WRONG, False)

    def paper(self, who, name):
        """The attempt that a student can write now, with its address and its form."""
        for attempt in (1, 2, 3) if name == HOMEWORK else (1,):
            url = f"{who.link}/homework/{name}/{attempt}" if name == HOMEWORK else f"{who.link}/exam/{name}"
            page = self.student.get(url)
            assert page.status_code < 500, url
            if forms := lxml.html.fromstring(page.text).xpath("//form[@id='paper']"):
                return attempt, url, dict(forms[0].form_values())
        return None, None, None

    # The steps.

    def step_write(self):
        who, name, item = self.anybody(), self.random.choice([HOMEWORK, ONLINE]), self.random.choice([*WORTH])
        attempt, url, form = self.paper(who, name)
        if not attempt or f"seen-{item}" not in form or (name, attempt, item) in who.given:
            return
        answer = self.typed(name, who.label(attempt), item)
        fields = {f"answer-{item}": answer[0], f"seen-{item}": form[f"seen-{item}"]}
        assert self.student.post(f"{url}/save", fields).status_code == 200
        who.answers[name, attempt, item] = answer

    def step_submit(self):
        who, name = self.anybody(), self.random.choice([HOMEWORK, ONLINE])
        attempt, url, _ = self.paper(who, name)
        if any(key[:2] == (name, attempt) for key in who.answers):
            digest = re.search(r'name="digest" value="([^"]*)"', self.student.get(f"{url}/submit").text)[1]
            for _ in range(self.random.choice([1, 2])):
                self.student.post(f"{url}/submit", {"digest": digest})
            assert self.paper(who, name)[0] != attempt

    def step_drop_in_a_spreadsheet(self):
        who = self.anybody()
        answers = {item: self.typed(PRINTED, who.id, item) for item in WORTH}
        if None in answers.values() or any(key[0] == PRINTED for key in who.answers):
            return
        rows = [
            "candidate,item,answer",
            *(f"{who.id},{item},{typed}" for item, (typed, _) in answers.items()),
        ]
        sheet = io.BytesIO("\n".join(rows).encode()), f"{self.fresh_id()}.csv"
        assert self.post(f"/assessments/{PRINTED}/answers", files=sheet, add="on")
        who.answers |= {(PRINTED, 1, item): answer for item, answer in answers.items()}

    def step_override(self):
        who = self.anybody()
        ready = [key for key in who.answers if key not in who.given and (key[0], key[2]) not in self.dropped]
        if ready and not self.is_busy():
            name, attempt, item = key = self.random.choice(ready)
            assert command(
                "override", self.campus.folder(name), who.label(attempt), item, 1, "--reason", "Appeal"
            )
            who.given[key] = 1

    def step_undo(self):
        who = self.anybody()
        if ready := [key for key in who.given if (key[0], key[2]) not in self.dropped]:
            name, attempt, item = key = self.random.choice(ready)
            with open_marks_db(Folder(self.campus.folder(name))) as marks_db:
                *_, last = (each for each in events(marks_db, who.label(attempt)) if each.item == item)
            assert self.post(f"/assessments/{name}/exam/undo", event=last.number)
            del who.given[key]

    def step_correct_an_id(self):
        who, new = self.anybody(), self.fresh_id()
        if self.random.random() < 0.5:
            assert self.post("/class/student", candidate=who.id, id=new, name="Sample Student")
        elif not command(
            "candidates", self.campus.folder(self.random.choice([*KINDS])), "--rename", f"{who.id}={new}"
        ):
            # Only a newcomer who has no paper there yet is refused.
            assert not who.user
            return
        who.id = new

    def step_add_a_student(self):
        if len(self.people) < 4:
            new = self.fresh_id()
            assert self.post("/class/add", id=new)
            self.people.append(Person(new, self.campus.link(new)))

    def step_withdraw_or_bring_back(self):
        who = self.random.choice(self.people[1:])
        assert self.post("/class/withdraw", candidate=who.id, **{"undo": "1"} if who.withdrawn else {})
        who.withdrawn = not who.withdrawn

    def set_homework(self, days):
        terms = {"due": in_days(days), "zone": "UTC", "verdicts": "at once", "end": "on"}
        counts, attempts = self.random.choice(["best", "last"]), self.random.choice([2, 3])
        if self.post(f"/assessments/{HOMEWORK}/homework", attempts=attempts, counts=counts, **terms):
            self.counts = counts

    def step_move_the_due_date(self):
        self.set_homework(self.random.choice([-1, 7]))

    def step_extend(self):
        change = self.random.choice([{"until": in_days(9)}, {"remove": "1"}])
        self.post(f"/assessments/{HOMEWORK}/homework/extension", candidate=self.anybody().id, **change)

    def step_close_or_open_the_exam(self):
        self.post(f"/assessments/{ONLINE}/exam/close", **self.random.choice([{}, {"undo": "1"}]))

    def step_release_or_withdraw_feedback(self):
        name, action = (
            self.random.choice([ONLINE, PRINTED]),
            self.random.choice(["release"] * 2 + ["withdraw"]),
        )
        self.post(f"/assessments/{name}/exam/{action}", close="on")

    def step_drop_an_item(self):
        name = self.random.choice([*KINDS])
        if not self.dropped and self.post(f"/assessments/{name}/regrade", change="drop", item="1(b)"):
            self.dropped.add((name, "1(b)"))

    def step_hold_or_release_the_worker(self):
        self.held = not self.held
        self.campus.hold_worker() if self.held else self.campus.release_worker()

    def step_kill_the_worker(self):
        self.held = True
        self.campus.hold_worker()
        jobs = (self.step_add_a_student, self.step_drop_in_a_spreadsheet, self.step_drop_an_item)
        self.random.choice(jobs)()
        self.step_correct_an_id()
        if self.campus.kill_worker(self.random.randrange(3, 40), "os.rename", "sqlite3.connect"):
            self.checked.add("a kill")

    def step_restart_the_server(self):
        self.campus.start(self.campus.course.path)
        self.student = type(self.student)(self.campus.app)
        lms_link(self.campus.app).sender.start = lambda: None
        self.campus.hold_worker() if self.held else self.campus.release_worker()

    # What must hold after each.

    def gradebook(self):
        """Each student's mark in each assessment, and whether it is final."""
        rows = csv.DictReader(
            io.StringIO(self.campus.lecturer.get("/gradebook.csv").data.decode("utf-8-sig"))
        )
        found = {}
        for row in rows:
            cells = {title.partition(" (")[0]: cell for title, cell in row.items()}
            found[row["candidate"]] = {
                name: (float(cells[name]), name not in row["provisional"]) for name in KINDS if cells[name]
            }
        return found

    def expected(self, who, name):
        totals = {}
        for key, (_, right) in sorted(who.answers.items()):
            if key[0] == name:
                marks = 0 if (name, key[2]) in self.dropped else who.given.get(key, WORTH[key[2]] * right)
                totals[key[1]] = totals.get(key[1], 0) + marks
        return totals and (max(totals.values()) if self.counts == "best" else totals[max(totals)]), bool(
            totals
        )

    def check(self):
        book, present = self.gradebook(), [each for each in self.people if not each.withdrawn]
        assert set(book) == {each.id for each in present}
        lms_link(self.campus.app).sender.send_marks(at_once=True)
        for name in KINDS:
            marks = {each.id: book[each.id][name] for each in present if name in book[each.id]}
            policy = self.campus.assessment(name).policy()
            for who in present:
                self.check_page(who, name, policy, marks.get(who.id))
                self.check_lms(who, name, policy, marks.get(who.id))
                self.check_record(who, name, marks.get(who.id))
            graded = json.loads(command("grade", self.campus.folder(name), "--json") or '{"candidates": []}')
            assert {
                each["candidate"]: (each["total"], each["final"]) for each in graded["candidates"]
            } == marks

    def check_page(self, who, name, policy, mark):
        if name == HOMEWORK:
            shown = re.search(r"([\d.]+) of [25]\b(?! attempts)", self.student.words(f"{who.link}/"))
            if mark and mark[1]:
                assert float(shown[1]) == mark[0]
                self.checked.add("homework's page")
            return
        page = self.student.get(f"{who.link}/exam/{name}")
        shown = lxml.html.fromstring(page.text).xpath("string(//*[@class='total'])").split()
        assert [float(each) for each in shown[:1]] == ([mark[0]] if mark and policy.released else [])
        self.checked |= {"an exam's page"} if shown else set()

    def check_lms(self, who, name, policy, mark):
        sent = self.lms.marks(self.columns[name]).get(who.user)
        if sent is not None:
            assert (sent, True) == mark
            self.checked.add("the LMS")
        elif who.user and mark and mark[1]:
            assert not (policy.is_over() if name == HOMEWORK else policy.released)

    def check_record(self, who, name, mark):
        """Nothing acknowledged is lost, and a final mark has moved only with an event that explains it."""
        labels, is_settled = [who.label(attempt) for attempt in (1, 2, 3)], not self.is_busy()
        with open_marks_db(Folder(self.campus.folder(name))) as marks_db:
            scripts = marks_db.scripts()
            causes = sum(event.kind != "total" for event in events(marks_db, *labels))
        for (where, attempt, item), (typed, _) in who.answers.items():
            if where == name and (is_settled or name != PRINTED):
                assert scripts[who.label(attempt)].answers[item].typed == typed
        if is_settled:
            expected, has_mark = self.expected(who, name)
            assert (mark and mark[0]) == (expected if has_mark else None)
        was, causes_before = self.finals.pop((who.link, name), (None, 0))
        if was is not None and (mark and mark[0]) != was:
            assert causes > causes_before
            self.checked.add("a final mark that moved")
        if mark and mark[1]:
            self.finals[who.link, name] = mark[0], causes

    def take(self, *names):
        for name in names:
            print(name)
            getattr(self, f"step_{name}")()
            self.check()

    def wander(self, steps):
        often = {"write": 6, "submit": 2, "override": 3, "undo": 2, "hold_or_release_the_worker": 3}
        names = [name.removeprefix("step_") for name in dir(self) if name.startswith("step_")]
        self.take(*self.random.choices(names, [often.get(name, 1) for name in names], k=steps))

    def end_everything(self):
        self.held = False
        self.campus.release_worker()
        for who in self.people:
            self.post(f"/assessments/{HOMEWORK}/homework/extension", candidate=who.id, remove="1")
        self.set_homework(-1)
        for name in (ONLINE, PRINTED):
            self.post(f"/assessments/{name}/exam/release", close="on")
        self.check()


@pytest.mark.parametrize("seed", range(int(os.environ.get("QUIZGEN_WALKS", "2"))))
def test_everything_agrees_after_every_step(tmp_path, lms, seed):  # noqa: F811
    term = Term(tmp_path, lms, seed)
    term.take(*["write"] * 4, "drop_in_a_spreadsheet")
    term.wander(25)
    term.end_everything()
    term.take("override", "undo", "override", "kill_the_worker")
    term.wander(20)
    term.end_everything()
    assert len(term.checked) == 5, "the run was too dull to show all that it should"
