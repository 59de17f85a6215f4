"""A live server, a real browser, and an accessibility audit."""

import re
import subprocess
import sys
from dataclasses import dataclass

import pytest

from tests.web.driver import ExamDriver

_QUIET = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]


@dataclass
class Server:
    process: subprocess.Popen
    url: str
    """With no stroke at its end."""
    secret: str
    printed: str

    @property
    def port(self):
        return int(self.url.rpartition(":")[2])

    def kill(self):
        self.process.kill()
        self.process.wait()


@pytest.fixture
def live_server():
    """``live_server(*arguments)`` runs ``quizgen serve`` on a free port until the test ends."""
    processes = []

    def start(*arguments, port=0):
        command = [sys.executable, "-c", "from quizgen.cli import main; main()", "serve", "--port", str(port)]
        process = subprocess.Popen([*command, *map(str, arguments)], stdout=subprocess.PIPE, encoding="utf-8")
        processes.append(process)
        printed = ""
        while "Ctrl-C" not in printed:
            line = process.stdout.readline()
            assert line, f"the server stopped after printing: {printed}"
            printed += line
        secret = re.search(r"secret: (\S+)", printed)
        return Server(process, re.search(r"http://[\d.:]+", printed)[0], secret and secret[1], printed)

    yield start
    for process in processes:
        process.kill()
        process.communicate()


@pytest.fixture(scope="module")
def browser(chromium):
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=_QUIET)


@pytest.fixture
def new_page(browser):
    """``new_page(**context_options)`` is a page with cookies of its own.

    A script error, or anything that the content security policy blocks, fails the test.
    """
    contexts, faults = [], []

    def make(**options):
        contexts.append(browser.new_context(**options))
        page = contexts[-1].new_page()
        page.on("pageerror", lambda error: faults.append(str(error)))
        page.on("console", lambda line: "Content Security Policy" in line.text and faults.append(line.text))
        return page

    yield make
    for context in contexts:
        context.close()
    assert faults == []


@pytest.fixture
def page(new_page):
    return new_page()


@pytest.fixture(scope="session")
def axe():
    """``axe(page)`` fails on a serious fault of accessibility, or if the page scrolls sideways."""
    from axe_playwright_python.sync_playwright import Axe

    def audit(page):
        page.wait_for_load_state()
        # To preload stylesheets axe would fetch them in a way that the pages' policy forbids.
        found = Axe().run(page, options={"resultTypes": ["violations"], "preload": False}).response
        serious = [each for each in found["violations"] if each["impact"] in ("serious", "critical")]
        assert [(each["id"], [node["html"][:120] for node in each["nodes"]]) for each in serious] == []
        assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")

    return audit


@pytest.fixture
def driver(tmp_path):
    """A small exam, with the application that serves it."""
    return ExamDriver(tmp_path)
