"""What one student does in the course's benchmark, and what the server has told them it holds."""

import hashlib
import http.client
import json
import random
import re
import time
from dataclasses import dataclass, field
from itertools import count

from benchmarks.browser import Browser, find
from quizgen.assessment.attempt import attempt_id
from quizgen.assessment.exam import CandidatePaper, Exam
from quizgen.store.marks_db import MarksDb
from quizgen.store.policy import load_policy
from quizgen.store.work import OnlineWork

EXAM, HOMEWORK = "exam", ("homework-1", "homework-2")
_PHOTO_BYTES = 1_000_000
_PAUSE = (5, 15)
_NEWS = 10
"""Both in seconds. The second is as in news.js."""


@dataclass
class Acknowledged:
    """Of one paper."""

    candidate: str
    texts: dict[str, set[str]] = field(default_factory=dict)
    """By label: the last text that was acknowledged, with any that was sent after it and got no reply."""
    photo: bytes = b""
    """Its digest."""
    started: bool = False
    submitted: bool = False

    def kept(self, marks_db: MarksDb) -> list[bool]:
        """For each thing, whether it is on the disk."""
        work = OnlineWork(marks_db, self.candidate)
        answers = {label: each.typed for label, each in work.answers().items()}
        checks = [answers.get(label) in texts for label, texts in self.texts.items()]
        if self.photo:
            checks.append(self.photo in [_digest(work.content(each)) for each in work.uploads()])
        if self.started:
            checks.append(self.candidate in load_policy(marks_db).started)
        if self.submitted:
            checks.append(work.receipt() is not None)
        return checks


class Student:
    def __init__(self, who: str, link: str, browser: Browser, exams: dict[str, Exam]) -> None:
        self.browser = browser
        self.told: list[tuple[str, Acknowledged]] = []
        """With the assessment's name."""
        self._who, self._link, self._exams = who, link, exams
        self._chance = random.Random(who)
        self._seen: dict[str, str] = {}
        self._news, self._news_due = "", 0.0

    def work(self, arrival: float) -> None:
        """Sit the exam, and do the first attempt at each homework."""
        time.sleep(max(0, arrival - time.monotonic()))
        self._sit_exam()
        for name in self._chance.sample(HOMEWORK, len(HOMEWORK)):
            self._do_homework(name)

    def open_second_attempt(self) -> None:
        self._open("homework: the paper", f"{self._link}/homework/{HOMEWORK[0]}/2")

    def save_until_cut_off(self) -> None:
        """With no pause, so that the kill falls among saves."""
        told = self._paper(HOMEWORK[0], attempt_id(self._who, 2))
        label = next(iter(self._exams[HOMEWORK[0]].entries[told.candidate].items())).label
        for number in count(1):
            told.texts.get(label, set()).add(str(number))
            try:
                self._save(f"{self._link}/homework/{HOMEWORK[0]}/2", told, {label: str(number)})
            except (ConnectionError, http.client.IncompleteRead):
                return

    def _sit_exam(self) -> None:
        url, told = f"{self._link}/exam/{EXAM}", self._paper(EXAM, self._who)
        self.browser.page("the student's first page", self._link)
        find("(Start the exam)", self.browser.page("exam: starting", url))
        self._pause()
        self.browser.ask("exam: starting", f"{url}/start", {}, status=303)
        told.started = True
        self._open("exam: the paper", url)
        self._news, self._news_due = f"{url}/news", time.monotonic() + _NEWS
        self._answer(url, told, self._exams[EXAM].entries[self._who], saves=8)
        self._pause()
        photo = b"\xff\xd8\xff" + self._chance.randbytes(_PHOTO_BYTES)
        find("(is saved)", self.browser.ask("uploading a photo", f"{url}/save", {"file-Q1": photo}))
        told.photo = _digest(photo)
        self._submit(url, told)
        find("(Receipt)", self.browser.page("exam: the receipt", url))
        self._news = ""

    def _do_homework(self, name: str) -> None:
        url, told = f"{self._link}/homework/{name}", self._paper(name, self._who)
        self._pause()
        self.browser.page("the student's first page", self._link)
        self.browser.page("homework: its terms", url)
        self._pause()
        self._open("homework: the paper", f"{url}/1")
        self._answer(f"{url}/1", told, self._exams[name].entries[self._who], saves=3)
        self._submit(f"{url}/1", told)
        find("(Correct)", self.browser.page("homework: the verdicts", f"{url}/1"))

    def _paper(self, name: str, candidate: str) -> Acknowledged:
        self.told.append((name, Acknowledged(candidate)))
        return self.told[-1][1]

    def _open(self, kind: str, url: str) -> None:
        self._seen = dict(re.findall(r'name="seen-([^"]+)" value="([^"]+)"', self.browser.page(kind, url)))

    def _answer(self, url: str, told: Acknowledged, entry: CandidatePaper, *, saves: int) -> None:
        """One number in five is wrong, but never the first."""
        answers = []
        for item in entry.items():
            if item.kind == "number":
                error = 1.3 if answers and self._chance.random() < 0.2 else 1
                answers.append((item.label, f"{float(item.value) * error:.5g}"))
            else:
                answers.append((item.label, item.key() if item.automatic else "A few sentences. " * 30))
        for number in range(saves):
            self._pause()
            self.browser.ask("reading a number", "/read", {"typed": "12.5", "unit": "kPa"})
            self._save(url, told, dict(answers[number::saves]))

    def _save(self, url: str, told: Acknowledged, answers: dict[str, str]) -> None:
        fields = {f"answer-{label}": typed for label, typed in answers.items()}
        fields |= {f"seen-{label}": self._seen[label] for label in answers}
        reply = json.loads(self.browser.ask("saving", f"{url}/save", fields))
        if reply["clashes"]:
            raise http.client.HTTPException("an answer was not saved")
        self._seen |= reply["seen"]
        told.texts |= {label: {typed} for label, typed in answers.items()}

    def _submit(self, url: str, told: Acknowledged) -> None:
        self._pause()
        digest = find(r'name="digest" value="(\w+)"', self.browser.page("reviewing", f"{url}/submit"))
        self._pause()
        self.browser.ask("submitting", f"{url}/submit", {"digest": digest}, status=303)
        told.submitted = True

    def _pause(self) -> None:
        ends = time.monotonic() + self._chance.uniform(*_PAUSE)
        while self._news and self._news_due < ends:
            time.sleep(max(0, self._news_due - time.monotonic()))
            self.browser.ask("exam: asking for news", self._news)
            self._news_due = time.monotonic() + _NEWS
        time.sleep(max(0, ends - time.monotonic()))


def _digest(content: bytes) -> bytes:
    return hashlib.sha256(content).digest()
