"""The manual's nginx examples, run on loopback, and a server that is started again."""

import datetime
import http.client
import re
import socket
import ssl
import subprocess
import time
from contextlib import closing, contextmanager, suppress
from pathlib import Path

import pytest

from quizgen.store.marks_db import open_marks_db
from quizgen.store.policy import load_policy
from tests.conftest import program
from tests.web.driver import AREA, Visitor
from tests.web.test_serve import FORM, TOKEN, ask

MANUAL = (Path(__file__).parents[2] / "docs/guides/for-it.md").read_text(encoding="utf-8")
TEMPORARY = ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


@contextmanager
def nginx(folder, port, back_end, path):
    """The example as it is printed, with this machine's ports and a certificate made for the test."""
    new = ["req", "-x509", "-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:prime256v1", "-nodes"]
    names = ["-subj", "/CN=test", "-addext", "subjectAltName=IP:127.0.0.1"]
    files = ["-out", folder / "exams.pem", "-keyout", folder / "exams.key"]
    subprocess.run([program("openssl"), *new, *names, *files], check=True, capture_output=True)
    server, with_path = re.findall(r"```nginx\n(.*?)```", MANUAL, re.DOTALL)
    if path:
        server = re.sub(r"location / .*", with_path, server)
    server = re.sub(r"127.0.0.1:800\d", f"127.0.0.1:{back_end}", server).replace("/etc/ssl", str(folder))
    server = server.replace("listen 443", f"listen 127.0.0.1:{port}")
    scratch = "".join(f"{kind}_temp_path {folder / kind};" for kind in TEMPORARY)
    (folder / "nginx.conf").write_text(
        f"daemon off; master_process off; pid {folder}/nginx.pid; error_log {folder}/error.log;\n"
        f"events {{}} http {{ {scratch} access_log {folder}/access.log; {server} }}"
    )
    command = [program("nginx", "/usr/sbin/nginx"), "-e", folder / "error.log", "-c", folder / "nginx.conf"]
    with subprocess.Popen(command) as process:
        try:
            while True:
                assert process.poll() is None, (folder / "error.log").read_text()
                with suppress(OSError), socket.create_connection(("127.0.0.1", port)):
                    break
                time.sleep(0.05)
            yield ssl.create_default_context(cafile=folder / "exams.pem")
        finally:
            process.kill()


@pytest.mark.parametrize("path", ["", "/soils"])
def test_the_nginx_example(driver, live_server, tmp_path, path):
    port = free_port()
    public = f"https://127.0.0.1:{port}"
    server = live_server(driver.path, "--url", public + path, "--practice")
    with nginx(tmp_path, port, server.port, path) as context:

        def fetch(address, body=None):
            with closing(http.client.HTTPSConnection("127.0.0.1", port, context=context)) as connection:
                connection.request("POST" if body else "GET", address, body, FORM)
                response = connection.getresponse()
                text, onward = response.read().decode(), response.headers.get("Location")
            if not onward:
                return response.status, address, text
            assert onward.removeprefix(public).startswith(f"{path}/")
            return fetch(onward.removeprefix(public))

        assert fetch(path or "/")[:2] == (200, f"{path}/practice/")
        assert fetch(f"{path}/lecturer")[:2] == (200, f"{path}/lecturer/sign-in")
        status, _, paper = fetch(f"{path}{driver.link()}/")
        assert status == 200
        assert {fetch(each)[0] for each in re.findall(r'(?:href|src)="(/[^"]+)"', paper)} == {200}
        seen = re.search(r'name="seen-1\(a\)" value="([^"]+)"', paper)[1]
        save = re.search(r'data-save="([^"]+)"', paper)[1]
        fetch(save, f"form-token={TOKEN}&answer-{AREA}=4&seen-{AREA}={seen}&padding={'x' * 1_500_000}")
        assert driver.stored() == {AREA: "4"}
        server.kill()
        assert fetch(path + driver.link())[0] == 502
    assert driver.link() not in "".join(log.read_text() for log in tmp_path.glob("*.log"))


def test_a_restart_with_the_same_options_keeps_what_was_changed_in_set_up(driver, live_server):
    def start(closes):
        server = live_server(driver.path, "--zone", "UTC", "--closes", closes, "--extra", "007=5")
        with open_marks_db(driver.folder) as marks_db:
            policy = load_policy(marks_db)
        return server, (policy.closes.replace(tzinfo=None), policy.extra)

    start("2020-01-01 12:00")[0].kill()
    lecturer = driver.lecturer()
    lecturer.send(lecturer.get("/lecturer/times"), {"closes": "2090-01-01T13:00"})
    lecturer.post("/lecturer/extra", {"candidate": "007", "minutes": "30"})
    server, times = start("2020-01-01 12:00")
    assert times == (datetime.datetime(2090, 1, 1, 13), {"007": 30})
    assert "square pad" in ask(server, driver.link())[1]
    assert start("2090-01-01 14:00")[1] == (datetime.datetime(2090, 1, 1, 14), {"007": 30})


def test_no_practice_holds_after_the_exam_has_closed(driver, live_server):
    driver.set(closed=True)
    assert ask(live_server(driver.path, "--no-practice"), "/practice/")[0].status == 403
    lecturer = driver.lecturer()
    lecturer.send(lecturer.get("/lecturer/times"))
    assert Visitor(driver.app).get("/practice/").status_code == 403
    asked = lecturer.send(lecturer.get("/lecturer/times"), {"no_practice": []})
    assert "It turns practice on" in asked.text
    lecturer.send(asked)
    assert Visitor(driver.app).get("/practice/").status_code == 200
