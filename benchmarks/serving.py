"""A class sits an exam on loopback.

Each candidate keeps a connection, loads their paper, answers every item in ten saves over 5 s,
reviews, submits and reads the receipt. They arrive evenly over 52 s.
"""

import http.client
import json
import re
import statistics
import subprocess
import sys
import time
from collections.abc import Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from tempfile import TemporaryDirectory
from urllib.parse import urlencode

from quizgen.assessment.exam import CandidatePaper
from quizgen.operations.generate import generate
from quizgen.store.access import link_tokens
from quizgen.store.folder import Folder
from quizgen.store.marks_db import open_marks_db
from quizgen.store.work import OnlineWork

_SAVES = 10
_ARRIVING = 52
_GIVE_UP = 60
"""Both in seconds."""


@dataclass
class _Visitor:
    connection: http.client.HTTPConnection
    seconds: list[float] = field(default_factory=list)
    token: str = ""

    def ask(self, path: str, fields: Mapping[str, str] | None = None, *, status: int = 200) -> str:
        headers = {
            "Cookie": f"quizgen_form={self.token}",
            "Content-Type": "application/x-www-form-urlencoded",
        }
        body = urlencode({**fields, "form-token": self.token}).encode() if fields else None
        start = time.perf_counter()
        self.connection.request("POST" if fields else "GET", path, body, headers)
        response = self.connection.getresponse()
        text = response.read().decode()
        self.seconds.append(time.perf_counter() - start)
        if response.status != status:
            raise http.client.HTTPException(f"status {response.status}")
        return text


def measure(candidates: int = 300) -> dict[str, float]:
    with TemporaryDirectory() as scratch:
        out = Path(scratch, "exam")
        folder = Folder(generate("foundation-engineering", copies=candidates, seed=1, out=out, pdf=False))
        exam = folder.load()
        with open_marks_db(folder) as marks_db:
            tokens = link_tokens(marks_db, exam)
        with _server(folder) as port, ThreadPoolExecutor(candidates) as pool:
            start = time.monotonic()
            visitors = [_Visitor(http.client.HTTPConnection("127.0.0.1", port, timeout=30)) for _ in tokens]
            sittings = [
                pool.submit(
                    _sit, visitors[n], f"/exam/{tokens[who]}", entry, start + _ARRIVING * n / candidates
                )
                for n, (who, entry) in enumerate(exam.entries.items())
            ]
            errors = sum(served.exception() is not None for served in sittings)
            elapsed = time.monotonic() - start
        with open_marks_db(folder) as marks_db:
            booklets = {who: OnlineWork(marks_db, who) for who in exam.entries}
            whole = sum(
                work.receipt() is not None
                and {label: each.typed for label, each in work.answers().items()}
                == _answers(exam.entries[who])
                for who, work in booklets.items()
            )
    times = [1000 * each for visitor in visitors for each in visitor.seconds]
    return {
        "candidates": candidates,
        "submitted_whole": whole,
        "errors": errors,
        "requests": len(times),
        "seconds": elapsed,
        "median_ms": statistics.median(times),
        "p95_ms": statistics.quantiles(times, n=20)[-1],
        "slowest_ms": max(times),
    }


@contextmanager
def _server(folder: Folder) -> Iterator[int]:
    """The real command. It is killed outright, so the count of whole scripts is of what reached the disk."""
    command = [sys.executable, "-c", "from quizgen.cli import main; main()", "serve", str(folder.path)]
    with subprocess.Popen([*command, "--port", "0"], stdout=subprocess.PIPE, encoding="utf-8") as process:
        try:
            assert process.stdout
            yield int(_find(r":(\d+)/", process.stdout.readline()))
        finally:
            process.kill()


def _sit(visitor: _Visitor, link: str, entry: CandidatePaper, arrival: float) -> None:
    time.sleep(max(0, arrival - time.monotonic()))
    with closing(visitor.connection):
        paper = visitor.ask(link)
        visitor.token = _find(r'name="form-token" content="(\w+)"', paper)
        seen = dict(re.findall(r'name="seen-([^"]+)" value="([^"]+)"', paper))
        answers = list(_answers(entry).items())
        for count in range(_SAVES):
            time.sleep(max(0, arrival + (count + 1) / 2 - time.monotonic()))
            fields: dict[str, str] = {}
            for label, typed in answers[count::_SAVES]:
                fields |= {f"answer-{label}": typed, f"seen-{label}": seen[label]}
            reply = visitor.ask(f"{link}/save", fields)
            if json.loads(reply)["clashes"] or time.monotonic() > arrival + _GIVE_UP:
                raise http.client.HTTPException("not saved, or not in time")
        digest = _find(r'name="digest" value="(\w+)"', visitor.ask(f"{link}/submit"))
        visitor.ask(f"{link}/submit", {"digest": digest}, status=303)
        _find("(Receipt)", visitor.ask(link))


def _answers(entry: CandidatePaper) -> dict[str, str]:
    return {
        item.label: f"{item.value:.4g}"
        if item.kind == "number"
        else item.key()
        if item.automatic
        else "A few sentences. " * 30
        for item in entry.items()
    }


def _find(pattern: str, text: str) -> str:
    if not (found := re.search(pattern, text)):
        raise http.client.HTTPException(f"no {pattern} in the reply")
    return found[1]
