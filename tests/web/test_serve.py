"""The two commands, and the server as a process."""

import csv
import http.client
import itertools
import json
import re
import socket
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, suppress
from urllib.parse import urlencode

import pytest

from quizgen.store.work import Draft
from quizgen.web.app import POST_BYTES
from tests.samples.tools import run
from tests.web.driver import AREA

TOKEN = "0" * 32
FORM = {"Cookie": f"quizgen_form={TOKEN}", "Content-Type": "application/x-www-form-urlencoded"}


def ask(server, path, fields=None, headers=FORM):
    with closing(http.client.HTTPConnection("127.0.0.1", server.port, timeout=60)) as connection:
        body = fields and urlencode({**fields, "form-token": TOKEN})
        connection.request("POST" if fields else "GET", path, body, headers)
        response = connection.getresponse()
        return response, response.read().decode()


def test_killing_the_server_loses_no_acknowledged_answer(driver, live_server):
    server = live_server(driver.path)
    links = {who: driver.link(who) for who in ("007", "a/b", "x3")}
    acknowledged, busy = {}, threading.Barrier(len(links) + 1, timeout=120)

    def type_until_killed(who):
        seen = Draft().seen
        with suppress(OSError, http.client.HTTPException):
            for number in itertools.count(1):
                _, reply = ask(server, f"{links[who]}/save", {f"answer-{AREA}": number, f"seen-{AREA}": seen})
                seen, acknowledged[who] = json.loads(reply or "null")["seen"][AREA], number
                if number == 15:
                    busy.wait()

    with ThreadPoolExecutor(len(links)) as pool:
        for who in links:
            pool.submit(type_until_killed, who)
        try:
            busy.wait()
            ask(server, links["007"])
        finally:
            server.kill()
    again = live_server(driver.path)
    assert again.secret == server.secret
    for who, link in links.items():
        shown = int(re.search(r'name="answer-1\(a\)"[^>]* value="(\d+)"', ask(again, link)[1])[1])
        # The save that was under way may have been stored too.
        assert shown - acknowledged[who] in (0, 1)
        assert driver.stored(who) == {AREA: str(shown)}


def test_behind_a_proxy_with_times_from_the_options(driver, live_server):
    times = ["--zone", "Europe/London", "--opens", "2090-07-01 09:00", "--closes", "2090-07-01T13:00+02:00"]
    server = live_server(driver.path, "--url", "https://example.org/soils/", *times, "--extra", "007=45")
    assert "https://example.org/soils/lecturer/" in server.printed
    assert "opens on Sat 1 Jul 2090, 09:00 BST, until Sat 1 Jul 2090, 12:00 BST" in server.printed
    response, page = ask(server, f"/soils{driver.link()}", headers={})
    assert "12:45 BST" in page
    assert 'href="/soils/static/site.css"' in page
    assert {"Secure", "Path=/soils"} <= set(response.headers["Set-Cookie"].split("; "))
    assert ask(server, "/soils/lecturer/")[0].headers["Location"] == "/soils/lecturer/sign-in"
    server.kill()
    again = live_server(driver.path, "--opens", "none", "--new-secret", "--practice")
    assert "is open, until Sat 1 Jul 2090, 12:00 BST" in again.printed
    assert again.secret != server.secret
    assert ask(again, "/")[0].headers["Location"] == "/practice/"


def test_the_server_refuses_an_oversized_post_unread_and_stops_cleanly(driver, live_server):
    server = live_server(driver.path)
    oversized = {"Content-Length": str(POST_BYTES + 1)}
    response, said = ask(server, driver.link(), {"a": 1}, oversized)
    assert (response.status, "A file can be up to 10 MB" in said) == (413, True)
    assert ask(server, driver.link(), {"a": 1}, oversized | {"Accept": "application/json"})[1] == json.dumps(
        {"error": said}
    )
    if sys.platform != "win32":
        server.process.terminate()
        assert server.process.wait(60) == 0
        assert [path.name for path in driver.path.glob("marks.db*")] == ["marks.db"]


def test_a_busy_port_gets_a_message(driver):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        result = run("serve", driver.path, "--port", taken.getsockname()[1], "--practice")
    assert result.exit_code == 1
    assert "Choose another port" in result.stderr
    assert not driver.folder.database.exists()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--closes", "2030-05-14 09:00"], "needs a time zone"),
        (["--extra", "007"], "ID and minutes"),
        (["--extra", "08=5"], "no candidate '08'"),
        (["--url", "example.org"], "not a server's address"),
    ],
)
def test_a_bad_option_gets_a_message(driver, options, message):
    result = run("serve", driver.path, "--port", 0, *options)
    assert (result.exit_code, message in result.stderr) == (1, True)


def test_times_need_an_exam_and_an_exam_needs_its_folder(tmp_path):
    assert "--zone needs an exam" in run("serve", "--zone", "UTC").stderr
    for command in (["serve"], ["links", "--url", "https://example.org"]):
        assert "not an exam folder" in run(*command, tmp_path).stderr
    assert list(tmp_path.iterdir()) == []


def test_links_are_long_different_and_stable(driver):
    def links():
        assert run("links", driver.path, "--url", "https://example.org/").exit_code == 0
        with (driver.path / "links.csv").open(encoding="utf-8") as file:
            return {row["email"]: row["link"] for row in csv.DictReader(file)}

    first = links()
    assert first == links()
    assert first["one@example.org"] == f"https://example.org{driver.link()}"
    assert len({re.fullmatch(r".*/exam/([0-9a-f]{32})", link)[1] for link in first.values()}) == 3


def test_the_servers_collector_looks_through_few_objects_at_a_time():
    program = """
import gc
from quizgen.web.server import shorten_collections
gc.set_threshold(100_000)
shorten_collections()
sizes = []
def count(phase, info):
    if phase == "start":
        sizes.append(sum(len(gc.get_objects(age)) for age in range(info["generation"] + 1)))
gc.callbacks.append(count)
kept = [[] for _ in range(300_000)]
print(max(sizes))
"""
    most = subprocess.run([sys.executable, "-c", program], capture_output=True, check=True).stdout
    assert int(most) < 30_000
