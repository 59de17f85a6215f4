"""A module of twelve sample students, with three homework sheets, a laboratory, an exam and a resit."""

import json
import shutil
from datetime import UTC, datetime, timedelta

import lxml.html

from quizgen.assessment.candidate import Candidate
from quizgen.intake.answer import Answer
from quizgen.marking.scripts import Decision
from tests.course.driver import Browser, CourseDriver
from tests.samples.tools import ok

ESSAY = """
from quizgen import between, template

for name, marks in (("short", 20), ("long", 80), ("again", 60)):
    def ask(q, marks=marks):
        q.given("depth", between(1, 900, step=1), "m")
        q.text("Discuss a cutting that is {{ depth }} deep.")
        q.prose("essay", {"Sound.": marks})

    globals()[name] = template(name, title=name)(ask)
"""
SCHEME = """\
boundaries = { First = 70, Second = 50, Pass = 40 }
decimals = 1

[[component]]
name = "Homework"
weight = 30
assessments = ["sheet-1", "sheet-2", "sheet-3"]
best = 2

[[component]]
name = "Laboratory"
weight = 10
assessments = ["Lab"]

[[component]]
name = "Exam"
weight = 60
assessments = ["final"]

[[column]]
name = "Lab"
out_of = 30

[[scaling]]
assessment = "final"
multiply = 1.1
add = 2

[[resit]]
assessment = "resit"
of = "final"
cap = 40
"""
# The sheets are out of 20, the laboratory 30, the exam 80 and the resit 60. None is nothing handed in.
RAW = {
    "s01": (20, 18, 10, 27, 76, None),
    "s02": (16, 14, 12, 24, 48, None),
    "s03": (16, 14, None, 23.82, 48, None),
    "s04": (16, 14, 0, 23.85, 48, None),
    "s05": (18, 15, 13, 20, 40, None),
    "s06": (12, 19, 9, 15, 44, None),
    "s07": (10, 10, 10, 12, 16, 45),
    "s08": (14, 13, 11, 21, None, 39),
    "s09": (None, None, None, "absent", None, None),
    "s10": (0, 0, 0, 0, 0, None),
    "s11": (17, 11, None, None, 52, None),
    "s12": (8, 8, 7, 12, 60, None),
}
CIRCUMSTANCES = [
    ("s06", "sheet-2", "excused", "", "In hospital"),
    ("s08", "final", "deferred", "", "Bereavement"),
    ("s11", "Lab", "excused", "", "Passed it last year"),
    ("s11", "final", "penalised", "5", "A phone in the hall"),
    ("s12", "final", "capped", "40", "Repeating the year"),
]
PEOPLE = [Candidate(who, f"Sample Surname{who[1:]}", f"{who}@example.org") for who in RAW]
DUE = datetime(2020, 3, 2, 9, tzinfo=UTC)


class ModuleDriver(CourseDriver):
    def __init__(self, original, path):
        self.start(shutil.copytree(original, path / "soils"))
        self.student = Browser(self.app)

    def board(self, *options):
        """Return the command's JSON, by student."""
        found = json.loads(ok("board", self.course.path, "--json", *options).stdout)
        return {student["candidate"]: student for student in found["students"]}

    def write_scheme(self, text):
        (self.course.path / "scheme.toml").write_text(text)

    def sign(self, **fields):
        assert self.lecturer.post("/board/sign-off", fields).status_code == 303

    def press(self, page, button, **typed):
        """Send the form that has this button, as a browser would, with some boxes changed."""
        (pressed, *_) = lxml.html.fromstring(page.text).xpath(
            "//button[normalize-space()=$text]", text=button
        )
        (form,) = pressed.xpath("ancestor::form")
        fields = {}
        for name, value in form.form_values():
            fields.setdefault(name, []).append(value)
        if pressed.get("name"):
            fields[pressed.get("name")] = pressed.get("value")
        return self.lecturer.post(form.action, fields | typed)


def give(campus, name, who, marks, saved=DUE - timedelta(days=1)):
    """Hand in an essay, and mark it."""
    assessment = campus.assessment(name)
    source = "online" if assessment.kind == "homework" else "file"
    with campus.site.served(assessment).writing() as marks_db:
        marks_db.put_answers(who, {"1": Answer("Words")}, source)
        marks_db.connection.execute(
            "UPDATE answers SET time = ? WHERE candidate = ?", (saved.isoformat(), who)
        )
        marks_db.decide(who, "1", Decision(marks, typed="Words"))


def twelve_students(path):
    campus = CourseDriver(path, PEOPLE)
    (campus.course.questions / "essay.py").write_text(ESSAY)
    post = campus.lecturer.post
    terms = {
        "due": f"{DUE:%Y-%m-%dT%H:%M}",
        "zone": "UTC",
        "attempts": 1,
        "counts": "best",
        "verdicts": "at once",
    }
    late = {"late": 3, "late-penalty": "7.5", "late-charge": "daily", "end": "on"}
    for number in (1, 2, 3):
        campus.make(f"Sheet {number}", "homework", "short", seed=number)
        assert post(f"/assessments/sheet-{number}/homework", terms | late).status_code == 303
    campus.make("Final", "printed", "long", published=False, seed=4)
    campus.make("Resit", "printed", "again", published=False, seed=5)
    assert post("/board/scheme", {"text": SCHEME, "save": 1}).status_code == 303
    keys, lab = {who: student.key for who, student in campus.students().items()}, {"name": "Lab"}
    for who, (*sheets, report, final, resit) in RAW.items():
        for name, marks in zip(
            ("sheet-1", "sheet-2", "sheet-3", "final", "resit"), (*sheets, final, resit), strict=True
        ):
            if marks is not None:
                give(campus, name, who, marks)
        lab[f"mark-{keys[who]}"] = "" if report is None else report
    give(campus, "sheet-1", "s05", 18, saved=DUE + timedelta(hours=25))
    assert post("/board/column", lab).status_code == 303
    for case in CIRCUMSTANCES:
        fields = zip(("candidate", "subject", "kind", "amount", "reason"), case, strict=True)
        assert post("/board/circumstances", dict(fields)).status_code == 303
    for name in ("sheet-1", "sheet-2", "sheet-3", "final", "resit"):
        campus.site.results(campus.assessment(name))
    return campus
