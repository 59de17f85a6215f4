"""A small course, with the application that serves it."""

import csv
import io
import json
import re
import shutil
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pypdfium2 as pdfium

from quizgen import generate
from quizgen.assessment.candidate import Candidate
from quizgen.course import staff, students
from quizgen.course.assessments import assessments, new_assessment, save_assessment
from quizgen.course.class_list import write_copy
from quizgen.course.worker import work
from quizgen.store.policy import load_policy, save_policy
from quizgen.store.work import Draft
from quizgen.web.app import create_course_app
from quizgen.web.site import course_site

CLASS = [Candidate("s1", "Sample One", "one@example.org"), Candidate("s2", "Sample Two", "two@example.org")]
SHAPES = Path(__file__).parents[1] / "samples" / "bank" / "shapes.py"
_DOOMED_WORKER = """
import os, pathlib, sys
from quizgen.course import actions, folder, worker
left = int(sys.argv[2])
def die(event, _):
    global left
    if event in sys.argv[3:] and (left := left - 1) < 0:
        os._exit(9)
sys.addaudithook(die)
worker.work(folder.Course(pathlib.Path(sys.argv[1])))
"""


class Browser:
    """A client whose posts carry its forgery token."""

    def __init__(self, app):
        self.client = app.test_client()
        self.client.set_cookie("quizgen_form", "f" * 32)
        self.get = self.client.get

    def post(self, url, data=(), **options):
        return self.client.post(url, data={"form-token": "f" * 32, **dict(data)}, **options)

    def save(self, paper, label, typed, **more):
        """Type in an empty box of an online paper."""
        return self.post(f"{paper}/save", {f"answer-{label}": typed, f"seen-{label}": Draft().seen, **more})

    def words(self, url):
        page = self.get(url, follow_redirects=True)
        assert page.status_code == 200, page.text
        return words(page)


def words(page):
    return " ".join(re.sub("<[^>]*>", " ", page.text).split())


def pdf_text(content):
    with pdfium.PdfDocument(content) as pdf:
        return " ".join(page.get_textpage().get_text_range() for page in pdf)


class CourseDriver:
    def __init__(self, path, people=CLASS):
        self.start(path / "soils")
        shutil.copy(SHAPES, self.course.questions)
        with self.course.writing() as database:
            students.put_students(database, people)
            write_copy(self.course, database)

    def start(self, folder):
        """Start a server on the course's folder, in place of any that ran. Jobs are done at once."""
        self.app = create_course_app(folder)
        self.app.testing = True
        self.site = course_site(self.app)
        self.course = self.site.course
        self.site.runner.wake = lambda: work(self.course)
        with self.course.writing() as database:
            lecturer = staff.lecturer(database)
        self.lecturer = self.signed_in(lecturer)

    def hold_worker(self):
        self.site.runner.wake = lambda: None

    def release_worker(self):
        self.site.runner.wake = lambda: work(self.course)
        self.site.runner.wake()

    def kill_worker(self, after, *events):
        """Run a worker that dies after so many of these audit events. Say whether it got that far."""
        command = [sys.executable, "-c", _DOOMED_WORKER, self.course.path, str(after), *events]
        status = subprocess.run(command, check=False).returncode
        assert status in (0, 9)
        return bool(status)

    def folder(self, name):
        return self.course.assessments / name

    def signed_in(self, member):
        browser = Browser(self.app)
        browser.link = f"/sign-in/{member.token}"
        browser.get(browser.link)
        return browser

    def marker(self, name="Sample Marker"):
        with self.course.writing() as database:
            member = staff.invite_marker(database, name)
        return self.signed_in(member)

    def link(self, who):
        """A student's, with no stroke at its end."""
        with self.course.database() as database:
            return f"/s/{students.link_tokens(database)[who]}"

    def students(self):
        with self.course.database() as database:
            return students.students(database)

    def build(self, title, kind, *templates, **fields):
        """Through the builder's page. Gives the response."""
        slots = [json.dumps({"template": name}) for name in templates]
        form = {"title": title, "slot": slots, "marks": [""] * len(slots), "make": kind}
        return self.lecturer.post("/new", form | fields)

    def assessment(self, name):
        with self.course.database() as database:
            return assessments(self.course, database)[name]

    def hand_in(self, name, answers, **options):
        """Drop in a spreadsheet. ``answers`` are by candidate and label; "key" stands for the right one."""
        key = self.key(name)
        rows = [
            f"{who},{label},{key[who, label] if typed == 'key' else typed}"
            for who, script in answers.items()
            for label, typed in script.items()
        ]
        sheet = io.BytesIO("\n".join(["candidate,item,answer", *rows]).encode())
        return self.lecturer.post(f"/assessments/{name}/answers", {"files": (sheet, "answers.csv")} | options)

    def key(self, name):
        with (self.course.assessments / name / "key.csv").open(encoding="utf-8-sig") as file:
            return {(row["candidate"], row["item"]): row["value"] for row in csv.DictReader(file)}

    def make(self, title, kind, *templates, published=True, settings="", seed=1):
        """An assessment as the builder leaves it, but with no PDFs."""
        with self.course.writing() as database:
            made = replace(new_assessment(self.course, database, title), kind=kind)
            save_assessment(database, made)
        questions = "".join(f'[[question]]\ntemplate = "{name}"\n' for name in templates)
        made.paper_file.write_text(f'title = "{title}"\nbank = "../../questions"\n{settings}\n{questions}')
        generate(made.paper_file, roster=self.course.class_list, out=made.folder.path, pdf=False, seed=seed)
        with self.site.served(made).writing() as marks_db:
            save_policy(marks_db, replace(load_policy(marks_db), published=published), quietly=True)
        return made
