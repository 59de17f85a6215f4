"""The server as a process: its name, a crowd of connections, and the ways in which it is stopped."""

import json
import re
import shutil
import signal
import socket
import sqlite3
import subprocess
import sys
import time
from contextlib import ExitStack, closing, contextmanager
from http.client import HTTPConnection
from http.cookiejar import CookieJar
from urllib.parse import urlencode, urlsplit
from urllib.request import HTTPCookieProcessor, ProxyHandler, Request, build_opener

import pytest
from werkzeug.test import EnvironBuilder

from quizgen.course.folder import Course
from quizgen.course.job_queue import active_jobs
from quizgen.web.app import create_course_app
from tests.samples.tools import BANK, read_rows

ON_WINDOWS = sys.platform == "win32"
_SERVER = """
import pathlib, sys, threading, time
from quizgen.cli import main
from quizgen.web import server
server._most_connections = lambda: 40
def close_console():
    while not pathlib.Path(sys.argv[2], "close").exists():
        time.sleep(0.1)
    server._on_console_event(2)
if sys.platform == "win32":
    threading.Thread(target=close_console, daemon=True).start()
main()
"""


class Lecturer:
    def __init__(self, process, link):
        self.process, self.url = process, link.partition("/sign-in/")[0]
        self._opener = build_opener(ProxyHandler({}), HTTPCookieProcessor(CookieJar()))
        self.get(urlsplit(link).path)
        self._token = re.search(r'name="form-token" value="(\w+)"', self.get("/class"))[1]

    def get(self, path, body=None, headers=()):
        with self._opener.open(Request(self.url + path, body, dict(headers)), timeout=60) as response:
            self.path = urlsplit(response.url).path
            return response.read().decode("utf-8-sig")

    def post(self, path, **fields):
        return self.get(path, urlencode({"form-token": self._token, **fields}, doseq=True).encode())

    def drop(self, path, file):
        with file.open("rb") as content:
            form = {"form-token": self._token, "files": (content, file.name)}
            request = EnvironBuilder(method="POST", data=form).get_request()
            return self.get(path, request.get_data(), {"Content-Type": request.content_type})


@contextmanager
def served(folder):
    command = [sys.executable, "-c", _SERVER, "course", folder, "--port", "0", "--no-browser"]
    process = subprocess.Popen(command, stdout=subprocess.PIPE, text=True)
    try:
        yield Lecturer(process, re.search(r"http://\S+", process.stdout.readline())[0])
    finally:
        process.kill()
        process.wait()
        process.stdout.close()


def test_a_course_answers_to_the_name_that_it_listens_on(tmp_path):
    client = create_course_app(tmp_path / "soils", host="Lab-PC.example.org").test_client()
    assert client.get("/question.css", headers={"Host": "lab-pc.example.org:8000"}).status_code == 200
    assert "not served under this name" in client.get("/", headers={"Host": "other.example.org"}).text
    assert "not served under this name" not in client.get("/", headers={"Host": "lab-pc.example.org"}).text


def test_idle_connections_make_way_and_a_post_under_way_does_not(tmp_path):
    with served(tmp_path / "soils") as lecturer, ExitStack() as stack:
        address = ("127.0.0.1", urlsplit(lecturer.url).port)
        slow = stack.enter_context(closing(HTTPConnection(*address, timeout=20)))
        slow.request("POST", "/class/add", "a", {"Content-Length": "3"})
        for _ in range(45):
            stack.enter_context(socket.create_connection(address))
        # Otherwise they would keep their places for thirty seconds.
        late = stack.enter_context(closing(HTTPConnection(*address, timeout=20)))
        late.request("GET", "/question.css")
        assert late.getresponse().status == 200
        slow.send(b"=1")
        assert slow.getresponse().status == 403


def test_closing_the_terminal_leaves_the_class_in_the_database_itself(tmp_path):
    with served(folder := tmp_path / "soils") as lecturer:
        lecturer.post("/class/add", id="s1", name="Sample One")
        # Another program has it open, so the server's is not the last connection to close.
        with closing(sqlite3.connect(folder / "course.db")) as other:
            other.execute("SELECT * FROM settings").fetchall()
            if ON_WINDOWS:
                # A test cannot close a console, so a thread gives the server that event.
                (folder / "close").touch()
            else:
                lecturer.process.send_signal(signal.SIGHUP)
                lecturer.process.send_signal(signal.SIGHUP)
            assert lecturer.process.wait(30) == 0
            assert b"Sample One" in (folder / "course.db").read_bytes()


@pytest.mark.skipif(not ON_WINDOWS, reason="only Windows keeps another process from a file that is open")
def test_from_the_class_list_to_marks_with_every_spreadsheet_open(tmp_path, held_open):
    folder, roster, answers = tmp_path / "Soil mechanics", tmp_path / "list.csv", tmp_path / "answers.csv"
    quiz, held = folder / "assessments" / "quiz", set()

    def finish_jobs_and_open_every_spreadsheet():
        for _ in range(1200):
            with Course(folder).database() as database:
                if not active_jobs(database):
                    break
            time.sleep(0.2)
        with Course(folder).database() as database:
            assert not active_jobs(database)
            assert database.connection.execute("SELECT error FROM jobs WHERE error != ''").fetchall() == []
        new = {path for path in folder.rglob("*") if path.suffix in (".csv", ".xlsx")} - held
        excel.enter_context(held_open(*new))
        held.update(new)

    def hand_in(*students):
        keys = lecturer.get("/assessments/quiz/files/key.csv").splitlines()
        rows = [row.split(",") for row in keys if row.startswith(students) and ",1(a)," in row]
        answers.write_text("\n".join(["candidate,item,answer", *(f"{r[0]},{r[1]},{r[4]}" for r in rows)]))
        with held_open(answers):
            lecturer.drop("/assessments/quiz/answers", answers)
        finish_jobs_and_open_every_spreadsheet()
        return float(rows[0][6])

    roster.write_text("id,name\ns1,Sample Öne\ns2,Sample Two\n", encoding="utf-8-sig")
    with served(folder) as lecturer:
        shutil.copy(BANK / "shapes.py", folder / "questions")
        with ExitStack() as excel:
            excel.enter_context(held_open(roster))
            lecturer.drop("/class/list", roster)
            lecturer.post(lecturer.path)
            lecturer.post(
                "/new", title="Quiz", slot=json.dumps({"template": "box"}), marks="", make="printed"
            )
            finish_jobs_and_open_every_spreadsheet()
            hand_in("s1")
            assert {"class.csv", "key.csv", "answer-sheet.xlsx", "marks.csv", "review.xlsx"} <= {
                path.name for path in held
            }
            lecturer.post("/class/add", id="s3", name="Sample Three")
            finish_jobs_and_open_every_spreadsheet()
            assert (quiz / "papers" / "s3.pdf").is_file()
            worth = hand_in("s1", "s2", "s3")
            assert "marks.csv is open in another program" in lecturer.get("/assessments/quiz")
            (book := tmp_path / "book.csv").write_text(lecturer.get("/gradebook.csv"), encoding="utf-8")
            column = next(name for name in read_rows(book)[0] if name.startswith("Quiz"))
            assert [float(row[column]) for row in read_rows(book)] == [worth] * 3
        lecturer.get("/")
        assert [row["name"] for row in read_rows(folder / "class.csv")][::2] == ["Sample Öne", "Sample Three"]
        assert "Removed." in lecturer.post("/assessments/quiz/remove")
