"""How long practice takes to check an answer, and what ten-minute sets give to simulated students."""

import random
import statistics
import time
from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from benchmarks.timing import say
from quizgen.assessment.candidate import Candidate
from quizgen.course.students import link_tokens, put_students
from quizgen.files.connections import reusing
from quizgen.practice.catalogue import method_of, parts_of
from quizgen.practice.progress import Progress
from quizgen.practice.record import Record
from quizgen.practice.schedule import choose_set
from quizgen.practice.single_part import FIRST_SEED, seed_for
from quizgen.practice.storage import PracticeLog
from quizgen.practice.tries import Try
from quizgen.question.loading.bank import load_bank
from quizgen.question.runs.sampling import draw
from quizgen.question.template import Template
from quizgen.web.app import create_course_app
from quizgen.web.server import shorten_collections
from quizgen.web.site import course_site

_TOKEN = "f" * 32
_EARLIER_TRIES, _STUDENTS = 2000, 100
_HALF_DAY = 43200


class Revision(NamedTuple):
    ratio: float
    """How many times as often a weak method was met as another."""
    topics: set[str]
    minutes: list[float]
    """Of each set."""


def revise(templates: Sequence[Template], sets: int, chance: random.Random) -> Revision:
    """Simulate a student who does two sets a day, and never improves.

    They get a quarter of the parts right in three methods, and nine tenths in the rest.
    """
    methods = sorted({method_of(template) for template in templates if parts_of(template)})
    weak, progress = chance.sample(methods, 3), Progress()
    met, topics, minutes = Counter[str](), set[str](), []
    for now in range(0, sets * _HALF_DAY, _HALF_DAY):
        parts = choose_set(templates, progress, Record(), now, chance)
        minutes.append(sum(part.minutes for part in parts))
        for part in parts:
            met[method := method_of(part.template)] += 1
            topics.add(part.template.topic)
            is_right = chance.random() < (0.25 if method in weak else 0.9)
            verdict = "correct" if is_right else "wrong"
            progress.add(Try(now, part.template.name, now, part.name, "1", verdict, is_right, 1))
    others = statistics.fmean(met[method] for method in methods if method not in weak)
    return Revision(statistics.fmean(met[method] for method in weak) / others, topics, minutes)


def repetition() -> None:
    templates = list(load_bank().templates.values())
    topics = {template.topic for template in templates}
    for sets in (28, 56):
        students = [revise(templates, sets, random.Random(1000 + seed)) for seed in range(_STUDENTS)]
        ratios = [student.ratio for student in students]
        say(
            f"practice: weak methods, in {sets} sets",
            f"median {statistics.median(ratios):.1f} times, least {min(ratios):.1f}; of {_STUDENTS}, "
            f"{sum(ratio >= 3 for ratio in ratios)} reach 3 and "
            f"{sum(student.topics == topics for student in students)} meet every topic",
        )


def checking(folder: Path) -> None:
    """Time the whole request in a course, for each number of each bundled question. Every third is wrong."""
    app, chance = create_course_app(folder / "course"), random.Random(1)
    site = course_site(app)
    templates = list(site.installed.templates.values())
    parts = [part for template in templates for part in parts_of(template).values()]
    with site.writing() as database:
        put_students(database, [Candidate("s1")])
        link = f"/s/{link_tokens(database)['s1']}"
        for seed in range(_EARLIER_TRIES):
            part = chance.choice(parts)
            old = Try(seed, part.template.name, FIRST_SEED + seed, part.name, "1", "correct", 1, 1)
            PracticeLog(database, "s1").add(part.template.topic, [old])
    client = app.test_client()
    client.set_cookie("quizgen_form", _TOKEN)
    times: dict[str, list[tuple[float, float]]] = {}

    def timed(what: str, address: str, fields: dict[str, str]) -> None:
        wall, cpu = time.perf_counter(), time.process_time()
        reply = client.post(address, data={"form-token": _TOKEN, "once": str(wall), **fields})
        times.setdefault(what, []).append((time.perf_counter() - wall, time.process_time() - cpu))
        if reply.status_code != 200:
            raise SystemExit(f"{address} gave {reply.status_code}.")

    shorten_collections()
    with reusing(site.course.path):
        for template in (template for template in templates if parts_of(template)):
            address, variant = f"{link}/practice/q/{template.name}", draw(template, 1).variant
            client.get(f"{address}/1")
            fields = {}
            for count, item in enumerate(variant.numbers()):
                value = float(item.value) * (1.37 if count % 3 == 1 else 1)
                fields[f"answer-{variant.items.index(item)}"] = item.spelling(float(f"{value:.4g}"))
                timed("in a question", f"{address}/1", fields)
            name = list(parts_of(template))[-1]
            if seed_of_part := seed_for(template, name, chance):
                address += f"/{seed_of_part - FIRST_SEED}/part/{name}"
                client.get(address)
                boxes = range(len(variant.items))
                timed("in one part", address, {f"answer-{place}": "1.37" for place in boxes})
    for what, pairs in times.items():
        for clock, seconds in zip(("wall", "CPU"), zip(*pairs, strict=True), strict=True):
            figures = statistics.median(seconds), statistics.quantiles(seconds, n=20)[-1], max(seconds)
            median, high, most = (f"{1000 * figure:.0f} ms" for figure in figures)
            summary = f"median {median}, 95th percentile {high}, slowest {most} of {len(seconds)}"
            say(f"practice: a check {what}, {clock}", summary)


def practice(folder: Path) -> None:
    checking(folder)
    repetition()
