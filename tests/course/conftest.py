"""A live course, and the browser of the other pages' tests."""

import re
import subprocess
import sys
from dataclasses import dataclass

import pytest

from tests.course.driver import CourseDriver
from tests.web.conftest import axe, browser, driver, live_server, new_page, page  # noqa: F401


@dataclass
class LiveCourse:
    process: subprocess.Popen
    url: str
    """With no stroke at its end."""
    link: str
    """It signs the lecturer in."""


@pytest.fixture
def live_course():
    """``live_course(folder)`` runs ``quizgen course`` on a free port until the test ends."""
    processes = []

    def start(folder, *options):
        command = [sys.executable, "-m", "quizgen", "course", str(folder), "--port", "0", "--no-browser"]
        processes.append(subprocess.Popen([*command, *options], stdout=subprocess.PIPE, encoding="utf-8"))
        link = re.search(r"(http://[\d.:]+)/sign-in/\w+", processes[-1].stdout.readline())
        assert link, "the server printed no link"
        return LiveCourse(processes[-1], link[1], link[0])

    yield start
    for process in processes:
        process.terminate()
        process.communicate()


@pytest.fixture
def campus(tmp_path):
    return CourseDriver(tmp_path)
