"""A backup is taken while a whole class saves without a pause, and is then unzipped and served."""

import json
import re
import statistics
import threading
import time
import zipfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from benchmarks.browser import Browser
from benchmarks.made_course import PAPER, add_assessment, serving, with_class
from benchmarks.timing import run, say
from quizgen.assessment.policy import Policy
from quizgen.course.folder import Course
from quizgen.course.students import link_tokens
from quizgen.store.folder import Folder
from quizgen.store.marks_db import open_marks_db
from quizgen.store.work import Draft

_SAVES_FIRST = 3
"""Each student has this many saves acknowledged before the backup begins."""


class Writer:
    """A student who types 1, 2, 3 and so on into each box in turn."""

    def __init__(self, browser: Browser, paper: str, labels: list[str]) -> None:
        self.browser, self.paper, self._labels = browser, paper, labels
        self.acknowledged: list[tuple[float, str, int]] = []

    def write(self, stop: threading.Event) -> None:
        seen = dict.fromkeys(self._labels, Draft().seen)
        while not stop.is_set():
            number = len(self.acknowledged) + 1
            label = self._labels[number % len(self._labels)]
            fields = {f"answer-{label}": str(number), f"seen-{label}": seen[label]}
            reply = json.loads(self.browser.ask("saving", f"{self.paper}/save", fields))
            if reply["clashes"]:
                raise SystemExit("An answer was not saved.")
            seen |= reply["seen"]
            self.acknowledged.append((time.monotonic(), label, number))


def backing_up(scratch: Path, size: int = 300) -> None:
    course, stop = with_class(scratch / "course", size), threading.Event()
    exam = add_assessment(course, "exam", PAPER, Policy(kind="online", published=True)).load()
    with course.database() as database:
        tokens = link_tokens(database)
    with serving(course) as server, ThreadPoolExecutor(size) as pool:
        writers = {
            who: Writer(
                Browser(server.port),
                f"/s/{token}/exam/exam",
                [item.label for item in exam.entries[who].items() if item.kind == "number"],
            )
            for who, token in tokens.items()
        }
        for writer in writers.values():
            writer.browser.ask("opening", writer.paper)
            writer.browser.connection.close()
        writing = [pool.submit(writer.write, stop) for writer in writers.values()]
        try:
            while any(len(writer.acknowledged) < _SAVES_FIRST for writer in writers.values()):
                for failed in (future for future in writing if future.done()):
                    failed.result()
                time.sleep(0.1)
            began = time.monotonic()
            timing = run("quizgen", "backup", course.path, "--out", scratch / "backup.zip")
            ended = time.monotonic()
        finally:
            stop.set()
        errors = [error for future in writing if (error := future.exception())]
    with zipfile.ZipFile(scratch / "backup.zip") as archive:
        archive.extractall(restored := scratch / "restored")
    with open_marks_db(Folder(restored / "assessments" / "exam")) as marks_db:
        scripts = marks_db.scripts()
    kept = [
        who in scripts and label in scripts[who].answers and int(scripts[who].answers[label].typed) >= number
        for who, writer in writers.items()
        for when, label, number in writer.acknowledged
        if when < began
    ]
    with serving(Course(restored)) as server:
        pages = (Browser(server.port).ask("opening", writer.paper) for writer in writers.values())
        shown = sum(bool(re.search(r'name="answer-[^>]*value="\d+"', page)) for page in pages)
    meanwhile = sum(began <= when <= ended for one in writers.values() for when, *_ in one.acknowledged)
    waits = [seconds for writer in writers.values() for seconds in writer.browser.seconds["saving"]]
    say(f"backup, while {size} students save", f"{timing.seconds:.1f} s and {timing.processor:.1f} s of CPU")
    say("saves acknowledged meanwhile, and errors", f"{meanwhile} and {len(errors)}")
    say("the median wait for a save", f"{statistics.median(waits):.2f} s")
    say("acknowledged before it began, and lost", f"{kept.count(False)} of {len(kept)}")
    say("restored papers that show their answers", f"{shown} of {size}")
