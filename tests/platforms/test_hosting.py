"""The service that the page for IT describes, its health and its log, and a course's shortcut."""

import configparser
import os
import re
import shlex
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path
from urllib.request import ProxyHandler, build_opener

import pytest

from quizgen.cli.shortcut import batch_file, shell_script
from quizgen.log import without_secrets
from quizgen.web.app import create_app
from tests.course.driver import CourseDriver

FOR_IT = Path(__file__).parents[2] / "docs" / "guides" / "for-it.md"
on_linux = pytest.mark.skipif(sys.platform != "linux", reason="It starts a course as Linux does.")
FAULTY = """
import threading, flask
from quizgen.cli import main
from quizgen.web.student import home

def fail(request):
    raise RuntimeError(f"{request} with {dict(password='two words')}")

def render(*_, **__):
    thread = threading.Thread(target=fail, args=[flask.request.url])
    thread.start()
    thread.join()
    fail(flask.request.url)

home.render_template = render
main()
"""


def fetch(url):
    try:
        with build_opener(ProxyHandler({})).open(url, timeout=60) as reply:
            return reply.status
    except OSError as error:
        return error.code


@contextmanager
def started(command, **options):
    """Run a server, and give all that it prints as it starts."""
    with subprocess.Popen(command, stdout=subprocess.PIPE, encoding="utf-8", **options) as server:
        try:
            printed = ""
            while "Ctrl-C" not in printed:
                line = server.stdout.readline()
                assert line, printed
                printed += line
            assert fetch(re.search(r"http://127\.0\.0\.1:\d+", printed)[0] + "/health") == 200
            yield printed
        finally:
            server.terminate()
    assert server.returncode == 0


@on_linux
def test_the_service_answers_and_logs_its_faults_with_no_secret(tmp_path):
    course, unit = CourseDriver(tmp_path), configparser.ConfigParser()
    unit.read_string(re.search(r"```ini\n(.*?)```", FOR_IT.read_text(encoding="utf-8"), re.DOTALL)[1])
    line = unit["Service"]["ExecStart"].replace("/var/lib/quizgen", str(tmp_path)).replace("8000", "0")
    link, log = course.link("s1"), tmp_path / "log"
    command = [sys.executable, "-c", FAULTY, *line.split()[1:]]
    with log.open("w") as journal, started(command, stderr=journal) as printed:
        assert fetch(re.search(r"http://127\.0\.0\.1:\d+", printed)[0] + link) == 500
    logged = log.read_text()
    assert re.search(r"^\d{4}-\S+Z ERROR Exception on /s/\[secret\]", logged, re.MULTILINE)
    assert logged.count("RuntimeError: https://") == 2
    assert course.lecturer.link in printed
    for secret in (link[3:].strip("/"), course.lecturer.link.rpartition("/")[2], "two words"):
        assert secret not in logged


@pytest.mark.parametrize(
    "entry",
    [
        "/soils/s/view-HIDE.HIDE_HIDE/practice",
        "https://exams.example.org/sign-in/HIDE",
        "Authorization: Bearer HIDE",
        "id_token=HIDE&state=1",
        "{'access_token': 'HIDE'}",
        "[('password', \"HIDE's HIDE\")]",
        "smtp://me:HIDE@mail.example.org",
        "eyJHIDE.HIDE.HIDE",
    ],
)
def test_each_kind_of_secret_is_taken_out(entry):
    assert "HIDE" not in without_secrets(entry)


def test_a_token_goes_wherever_it_stands_and_plain_words_stay():
    assert without_secrets(f"KeyError: {'0a' * 16}") == "KeyError: [secret]"
    assert without_secrets(f"/exam/{'0a' * 15}/paper.pdf") == "/exam/[secret]/paper.pdf"
    plain = "The LMS gave no access token (HTTP 401). /var/lib/quizgen/soils/course.db: is missing."
    assert without_secrets(plain) == plain


def test_health_fails_with_the_store_and_gives_nothing_away(tmp_path):
    course = CourseDriver(tmp_path)

    def health(app=course.app):
        reply = app.test_client().get("/health")
        return reply.status_code, reply.json

    assert health() == health(create_app()) == (200, {"status": "ok"})
    course.site.runner.fault = "The disk is full."
    assert health() == (503, {"status": "failing"})
    course.site.runner.fault = ""
    (course.course.path / "course.db").write_bytes(b"not a database" * 100)
    assert health() == (503, {"status": "failing"})


@on_linux
def test_a_shortcut_starts_its_course_once_and_never_makes_a_new_one(tmp_path):
    folder, opened, browser = tmp_path / 'Böden 100% $HOME\'s "x"', tmp_path / "opened", tmp_path / "browser"
    browser.write_text(f'#!/bin/sh\necho "$1" >> {opened}\n')
    browser.chmod(0o755)
    home = {"XDG_DATA_HOME": tmp_path / "data", "BROWSER": browser}
    options = {"env": os.environ | home, "stdin": subprocess.DEVNULL}
    first = [sys.executable, "-m", "quizgen", "course", folder, "--port", "0", "--no-browser", "--shortcut"]
    with started(first, **options) as printed:
        entry = Path(re.search("its shortcut: (.*)", printed)[1]).read_text(encoding="utf-8")
    assert re.search("/sign-in/(.*)", printed)[1] not in entry
    # The entry's value is unescaped, and then its quotes are read as a shell reads them.
    line = re.search("Exec=(.*)", entry)[1].replace("\\\\", "\\").replace("%%", "%")
    words = [word.replace("\\$", "$") for word in shlex.split(line)]
    (script := tmp_path / "start.command").write_text(shell_script(words), encoding="utf-8")

    with started(["sh", script], **options) as printed:
        subprocess.run(words, check=True, timeout=120, **options)
        for _ in range(500):
            if len(opened.read_text().split()) == 2:
                break
            time.sleep(0.02)
    assert opened.read_text().split() == [re.search(r"http\S+", printed)[0]] * 2

    folder.rename(tmp_path / "moved")
    refused = subprocess.run(words, capture_output=True, text=True, check=False, timeout=120, **options)
    assert (refused.returncode, "no course is there now" in refused.stderr, folder.exists()) == (
        1,
        True,
        False,
    )


def test_a_windows_shortcut_keeps_each_word_whole():
    assert batch_file([r"C:\Py\python.exe", r"C:\R&D 100%\Böden", ""]).splitlines()[1:] == [
        "chcp 65001 >nul",
        r'"C:\Py\python.exe" "C:\R&D 100%%\Böden" ""',
    ]
