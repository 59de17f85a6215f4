"""A small exam on a private template, and clients that use its pages as a browser without scripts would."""

import io
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from functools import cached_property
from urllib.parse import quote

import lxml.html
from PIL import Image

from quizgen.operations.generate import generate
from quizgen.operations.grade import grade
from quizgen.store.access import lecturer_secret, link_tokens
from quizgen.store.folder import Folder
from quizgen.store.marks_db import open_marks_db
from quizgen.store.online_tables import TABLES
from quizgen.store.policy import load_policy, save_policy
from quizgen.web.app import create_app

TEMPLATE = """
from quizgen.question.draws import between
from quizgen.question.template import template


@template("private-pad", title="A private pad")
def pad(q):
    width = q.given("width", between(2.01, 3.99, step=0.01), "m")
    load = q.given("load", between(901, 1999, step=1), "kN")
    q.text("A square pad of width {{ width }} carries {{ load }}.")
    q.part("Find its area.")
    area = q.answer("area", width**2, "m^2", marks=2, working="Square the width: {{ area }}.")
    q.part("Find the bearing pressure.")
    pressure = q.answer("pressure", load / area, "kPa", marks=3, working="Divide: {{ pressure }}.")
    q.part("Is it under 600 kPa?")
    q.choice("safe", pressure < 600, marks=1, judges="pressure")
    q.part("Sketch how it could fail.")
    q.prose("sketch", {"A wedge": 1, "A fan": 2, "Heave": 1})
"""
AREA, PRESSURE, SAFE, SKETCH = "1(a)", "1(b)", "1(c)", "1(d)"
MARKUP = "<img src=x onerror=alert(1)>\"'&amp;</textarea>"
ROSTER = """id,name,email
007,Sample One,one@example.org
a/b,Sample Two,two@example.org
x3,<img src=x onerror=alert(2)>,three@example.org
"""


def picture(colour="white"):
    out = io.BytesIO()
    Image.new("RGB", (40, 30), colour).save(out, "PNG")
    return out.getvalue()


def minutes_from_now(minutes):
    return datetime.now(UTC) + timedelta(minutes=minutes)


def text_of(response):
    return " ".join(lxml.html.fromstring(response.text).text_content().split())


class Visitor:
    def __init__(self, app):
        self.client = app.test_client()

    def get(self, url):
        return self.client.get(url, follow_redirects=True)

    def post(self, url, fields=(), **options):
        """With the forgery token, as the site's own pages post."""
        if not self.client.get_cookie("quizgen_form"):
            self.client.get("/nowhere")
        data = {**dict(fields), "form-token": self.client.get_cookie("quizgen_form").value}
        return self.client.post(url, data=data, follow_redirects=True, **options)

    def send(self, page, changes=(), *, form=0):
        """Post a form of ``page`` as it stands, but for ``changes``."""
        chosen = lxml.html.fromstring(page.text).xpath("//main//form")[form]
        # A browser drops the line break that follows <textarea>.
        for area in chosen.iter("textarea"):
            area.text = area.text.removeprefix("\n")
        # lxml would send an empty radio button as "on".
        fields = {radio.name: [""] for radio in chosen.xpath(".//input[@type='radio'][@value=''][@checked]")}
        for radio in chosen.xpath(".//input[@type='radio'][@value='']"):
            radio.checked = False
        for name, value in chosen.form_values():
            fields.setdefault(name, []).append(value)
        data = fields | dict(changes)
        return self.client.post(chosen.action or page.request.path, data=data, follow_redirects=True)


class Student(Visitor):
    def __init__(self, app, link):
        super().__init__(app)
        self.link = link

    def open(self):
        return self.get(self.link)

    def write(self, answers, **more):
        return self.send(self.open(), {f"answer-{label}": typed for label, typed in answers.items()} | more)

    def upload(self, content, name="sketch.png", label=SKETCH):
        return self.send(self.open(), {f"file-{label}": (io.BytesIO(content), name)})

    def start(self):
        return self.post(f"{self.link}/start")

    def news(self):
        return self.get(f"{self.link}/news").json

    def submit(self):
        return self.send(self.get(f"{self.link}/submit"))


class Lecturer(Visitor):
    def queue(self, label):
        """The first script in an item's queue."""
        return self.get(
            lxml.html.fromstring(self.get("/lecturer/marking").text).xpath(f"//a[.='{label}']/@href")[0]
        )

    def script(self, who):
        return self.get(f"/lecturer/scripts?candidate={quote(who)}")


class ExamDriver:
    def __init__(self, path, cover="", *, pdf=False, questions=None):
        """``questions`` gives Markdown questions by name, in place of the pad."""
        self.template = path / "bank" / "pad.py"
        self.template.parent.mkdir(parents=True)
        self.template.write_text(TEMPLATE, encoding="utf-8")
        self.paper, self.roster = path / "paper.toml", path / "class.csv"
        for name, source in (questions or {}).items():
            self.template.with_name(f"{name}.md").write_text(source, encoding="utf-8")
        asked = "".join(f'[[question]]\ntemplate = "{name}"\n' for name in questions or ["private-pad"])
        paper = f'title = "Pads"\nbank = "bank"\n{cover}\n{asked}'
        self.paper.write_text(paper, encoding="utf-8")
        self.roster.write_text(ROSTER, encoding="utf-8")
        self.path = generate(self.paper, roster=self.roster, seed=1, out=path / "exam", pdf=pdf)
        self.folder = Folder(self.path)

    @cached_property
    def app(self):
        app = create_app(self.path)
        app.testing = True
        return app

    def link(self, who="007"):
        with open_marks_db(self.folder) as marks_db:
            return f"/exam/{link_tokens(marks_db, self.folder.load())[who]}"

    def student(self, who="007"):
        return Student(self.app, self.link(who))

    def lecturer(self):
        lecturer = Lecturer(self.app)
        with open_marks_db(self.folder) as marks_db:
            secret = lecturer_secret(marks_db)
        assert lecturer.post("/lecturer/sign-in", {"secret": secret}).status_code == 200
        return lecturer

    def key(self, who="007"):
        area, pressure, safe, _ = self.folder.load().entries[who].items()
        return {AREA: f"{area.value:.4f}", PRESSURE: f"{pressure.value:.2f}", SAFE: safe.choice}

    def set(self, **changes):
        with open_marks_db(self.folder) as marks_db:
            save_policy(marks_db, replace(load_policy(marks_db), **changes))

    def started(self, minutes_ago, who="007"):
        with open_marks_db(self.folder) as marks_db:
            row = (who, minutes_from_now(-minutes_ago).isoformat())
            marks_db.using(TABLES).execute("INSERT OR REPLACE INTO starts VALUES (?, ?)", row)

    def stored(self, who="007"):
        with open_marks_db(self.folder) as marks_db:
            script = marks_db.scripts(who).get(who)
        return {label: answer.typed for label, answer in script.answers.items()} if script else {}

    def graded(self, who="007"):
        """Each item's mark, as ``quizgen grade`` gives it."""
        script = next(script for script in grade(self.path).scripts if script.candidate == who)
        return {mark.item: mark for mark in script.items}
