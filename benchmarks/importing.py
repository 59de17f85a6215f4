"""Importing a Moodle bank of 1,000 different questions, a fifth each of five types."""

import io
import json
import random
from base64 import b64encode
from html import escape
from pathlib import Path

from PIL import Image

from benchmarks.timing import run, say

_QUESTIONS = 1000
_ROWS = 20


def importing(folder: Path) -> None:
    chance = random.Random(1)
    kinds = (_calculated, _formulas, _cloze, _choice, _with_picture)
    questions = []
    for count in range(_QUESTIONS):
        # Its own words keep each question from being folded into another.
        word = "".join(chance.choices("abcdefghijklmnopqrstuvwxyz", k=9))
        kind, text, files, rest = kinds[count % len(kinds)](chance)
        html = (
            f"<p>The {word} beam has \\(\\sigma_{{{word}}} = My/I\\), in N/mm<sup>2</sup>.</p><p>{text}</p>"
        )
        stem = f'<questiontext format="html"><text>{escape(html)}</text>{files}</questiontext>'
        questions.append(f'<question type="{kind}">{_tags(name=word)}{stem}{rest}</question>')
    (bank := folder / "bank.xml").write_text(f"<quiz>{''.join(questions)}</quiz>", encoding="utf-8")
    timing = run("quizgen", "import", bank, "--out", folder / "questions", "--json")
    made = {entry["template"] for entry in json.loads(timing.output)["questions"]} - {None}
    if len(made) != _QUESTIONS:
        raise SystemExit(f"Only {len(made)} questions were imported.")
    what = f"import {_QUESTIONS:,} questions ({bank.stat().st_size / 1e6:.0f} MB)"
    say(what, f"{timing.seconds:.1f} s, {timing.megabytes:.0f} MB")


def _tags(**fields: object) -> str:
    return "".join(f"<{tag}><text>{escape(str(text))}</text></{tag}>" for tag, text in fields.items())


def _answer(text: str, fraction: int, **fields: object) -> str:
    return f'<answer fraction="{fraction}"><text>{text}</text>{_tags(**fields)}</answer>'


def _calculated(chance: random.Random) -> tuple[str, str, str, str]:
    rest = _answer("{w}*pow({L},2)/8", 100, tolerance=0.01) + _answer("{w}*{L}*{L}/12", 50, tolerance=0.01)
    for name in "wL":
        values = (_tags(number=row, value=round(chance.uniform(2, 40), 1)) for row in range(1, _ROWS + 1))
        items = "".join(f"<dataset_item>{value}</dataset_item>" for value in values)
        rest += f"<dataset_definition>{_tags(name=name)}{items}</dataset_definition>"
    return "calculated", "It spans {L} m and carries {w} kN/m.", "", rest


def _formulas(chance: random.Random) -> tuple[str, str, str, str]:
    rest = _tags(
        varsrandom=f"b = {{100:{chance.randint(200, 400)}:10}}; d = {{200:900:25}};", varsglobal="A = b*d;"
    )
    for key in ("A", "A*d*d/12"):
        rest += f"<answers>{_tags(answer=key, answermark=1, correctness='_relerr < 0.01')}</answers>"
    return "formulas", "It is {b} mm by {d} mm.", "", rest


def _cloze(chance: random.Random) -> tuple[str, str, str, str]:
    return "cloze", f"M = {{2:NM:={chance.randint(9, 99)}:0.5}} kNm, so it {{1:MC:=sags~hogs}}.", "", ""


def _choice(chance: random.Random) -> tuple[str, str, str, str]:
    options = (
        _answer(f"{value} MPa", 0 if place else 100)
        for place, value in enumerate(chance.sample(range(500), 4))
    )
    return "multichoice", "Which is its stress?", "", "".join(options)


def _with_picture(chance: random.Random) -> tuple[str, str, str, str]:
    Image.frombytes("L", (80, 50), chance.randbytes(4000)).resize((400, 250)).save(
        saved := io.BytesIO(), "png"
    )
    file = f'<file name="beam.png" path="/" encoding="base64">{b64encode(saved.getvalue()).decode()}</file>'
    return (
        "numerical",
        '<img src="@@PLUGINFILE@@/beam.png" alt="A beam">',
        file,
        _answer("12", 100, tolerance=0.1),
    )
