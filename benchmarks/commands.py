"""Starting, typesetting and marking, each timed beside a release."""

import random
import shutil
import statistics
import sys
import timeit
from functools import partial
from pathlib import Path

from benchmarks import release
from benchmarks.timing import Timing, run, say
from quizgen.analysis.copying import find_copying
from quizgen.files.tables.spreadsheets import write_table
from quizgen.marking.simulation import simulated_script
from quizgen.operations.grade import grade
from quizgen.store.folder import Folder
from quizgen.store.opening import read_exam

PAPER = "foundation-engineering"
SHORT = Path(__file__).parent / "short" / "paper.toml"
CLASS, YEAR = 300, 3000
ROUNDS = 5
"""The versions take turns, so that a drift in the machine's speed falls on both."""


def generate(
    paper: str | Path, out: Path, copies: int, *options: str, python: Path | str = sys.executable
) -> Timing:
    shutil.rmtree(out, ignore_errors=True)
    arguments = ("generate", paper, "--copies", copies, "--seed", 1, "--out", out, *options)
    return run("quizgen", *arguments, python=python)


def median(timings: list[Timing]) -> float:
    return statistics.median(each.seconds for each in timings)


def compare(what: str, today: list[Timing], released: list[Timing]) -> None:
    now, then, memory = median(today), median(released), max(each.megabytes for each in today)
    say(what, f"{now:.2f} s, {memory:.0f} MB; the release {then:.2f} s; {then / now:.2f}x as fast")


def starting(scratch: Path) -> None:
    for command in ("--help", "list"):
        today = [run("quizgen", command) for _ in range(9)]
        released = [run("quizgen", command, python=release.python()) for _ in range(9)]
        compare(f"quizgen {command}", today, released)
    say("quizgen demo", f"{run('quizgen', 'demo', '--out', scratch / 'demo').seconds:.1f} s")


def typesetting(scratch: Path) -> None:
    out, today, released = scratch / "exam", [], []
    for _ in range(ROUNDS):
        released.append(generate(SHORT, out, CLASS, python=release.python()))
        today.append(generate(SHORT, out, CLASS))
    compare(f"generate, {CLASS} of four short questions", today, released)

    today, released, short = [], [], []
    for _ in range(ROUNDS):
        released.append(generate(PAPER, out, CLASS, python=release.python()))
        short.append(generate(PAPER, out, CLASS, "--cribs", "short"))
        today.append(generate(PAPER, out, CLASS))
    compare(f"generate, {CLASS} of {PAPER}", today, released)
    compare("the same with --cribs short", short, released)
    say("the floor: Typst alone, on the same sources", f"{float(run('benchmarks.floor', out).output):.1f} s")
    largest = max(path.stat().st_size for path in (out / "papers").iterdir())
    say("the largest paper", f"{largest / 1000:.0f} kB")


def papers_first(scratch: Path, copies: int = CLASS, rounds: int = ROUNDS) -> None:
    """Time the papers alone, joined as a course makes them, beside the latest release's ``generate``."""
    out, today, released = scratch / "exam", [], []
    for _ in range(rounds):
        released.append(generate(PAPER, out, copies, python=release.python(release.LATEST)))
        today.append(generate(PAPER, out, copies, "--cribs", "none", "--join"))
    now, then = (statistics.median(one.processor for one in runs) for runs in (today, released))
    say(f"generate, {copies}, by {release.LATEST}", f"{median(released):.2f} s and {then:.2f} s of CPU")
    say(f"papers for {copies} ready today", f"{median(today):.2f} s and {now:.2f} s of CPU")
    say("that, as a share of the release's", f"{median(today) / median(released):.0%} and {now / then:.0%}")


def at_scale(scratch: Path) -> None:
    year = generate(PAPER, scratch / "exam", YEAR)
    say(f"generate, {YEAR} of {PAPER}", f"{year.seconds:.0f} s, {year.megabytes:.0f} MB")
    if shutil.which("pdflatex"):
        latex = generate(PAPER, scratch / "exam", CLASS, "--engine", "latex")
        say(f"generate, {CLASS} with --engine latex", f"{latex.seconds:.0f} s, {latex.megabytes:.0f} MB")
    else:
        say("generate with --engine latex", "not measured: pdflatex is not installed")


def marking(scratch: Path) -> None:
    for copies in (CLASS, YEAR):
        timings = _graded_by_turns(scratch, copies, release.FIRST, ROUNDS)
        compare(f"grade, {copies} scripts", timings["today"], timings["released"])
        exam, _ = read_exam(Folder(scratch / "today-marked"))
        search = partial(find_copying, exam, grade(scratch / "today-marked"))
        say(f"the search for copying, {copies} scripts", f"{min(timeit.repeat(search, number=1)):.2f} s")


def overriding(scratch: Path, copies: int = 1000, rounds: int = ROUNDS) -> None:
    """Time marking a class beside the latest release, and then changing one mark in it."""
    timings = _graded_by_turns(scratch, copies, release.LATEST, rounds)
    timings["override"] = [
        run(
            "quizgen",
            "override",
            scratch / "today-marked",
            f"{number:03}",
            "1(a)",
            1,
            "--reason",
            "Half right",
        )
        for number in range(1, rounds + 1)
    ]
    seconds = {name: median(runs) for name, runs in timings.items()}
    processor = {name: statistics.median(one.processor for one in runs) for name, runs in timings.items()}
    for what, name, beside in (
        (f"grade, {copies} scripts, by {release.LATEST}", "released", "released"),
        ("grade today, as a share of that", "today", "released"),
        ("override, as a share of today's grade", "override", "today"),
    ):
        shares = f"{seconds[name] / seconds[beside]:.0%} and {processor[name] / processor[beside]:.0%}"
        say(what, f"{seconds[name]:.2f} s and {processor[name]:.2f} s of CPU; {shares}")


def _graded_by_turns(scratch: Path, copies: int, commit: str, rounds: int) -> dict[str, list[Timing]]:
    """Grade a class with ``today``'s version and the ``released`` one, and leave each in ``NAME-marked``."""
    versions = {"today": sys.executable, "released": release.python(commit)}
    timings: dict[str, list[Timing]] = {name: [] for name in versions}
    for name, python in versions.items():
        generate(PAPER, scratch / name, copies, "--no-pdf", python=python)
        _write_scripts(scratch / name, scratch / f"{name}.csv")
    for _ in range(rounds):
        for name, python in versions.items():
            folder = scratch / f"{name}-marked"
            shutil.rmtree(folder, ignore_errors=True)
            shutil.copytree(scratch / name, folder)
            timings[name].append(run("quizgen", "grade", folder, scratch / f"{name}.csv", python=python))
    return timings


def _write_scripts(folder: Path, answers: Path) -> None:
    """A fifth of the answers are wrong, and carried forward."""
    exam, bank = read_exam(Folder(folder))
    chance = random.Random(1)
    scripts = {who: simulated_script(each, bank.templates, chance, 0.2) for who, each in exam.entries.items()}
    rows = ([who, *row] for who, script in scripts.items() for row in script.items())
    write_table(answers, ["candidate", "item", "answer"], rows)
