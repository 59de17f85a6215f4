"""Record a release: ``python -m tests.release.record RELEASE/.venv/bin/quizgen [OUT]``.

It writes a marked and served exam of each bundled paper, what the release gave for each, and the release's
public surface. Everybody in them is made up. Never record again to make a test pass: the samples stand for
exams that people already hold.
"""

import csv
import gzip
import io
import json
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from PIL import Image

from tests.release.browser import serving
from tests.release.surface import as_lines
from tests.release.words import pdf_text, visible_text

SAMPLES = Path(__file__).parents[1] / "samples" / "release-1"
ROSTER = """id,name,email
S001,Sample Student One,sample1@example.org
S002,Sample Student Two,sample2@example.org
S003,Sample Student Three,sample3@example.org
"""
RIGHT, CARRIES, SLIPS = "S001", "S002", "S003"
REGRADED = "soils-and-walls"
OTHER_UNITS = {"m": (1000, "mm"), "mm": (0.001, "m"), "kPa": (0.001, "MPa"), "kN": (0.001, "MN")}
ERROR = 0.85
"""A wrong value is this much of the right one: outside every band, yet believable."""
# No command lists the routes, so this alone looks inside the release.
ROUTES = """
import json, pathlib
from quizgen.web.app import create_app
rules = create_app(pathlib.Path("exam")).url_map.iter_rules()
print(json.dumps([[rule.rule, sorted(rule.methods - {"HEAD", "OPTIONS"})] for rule in rules]))
"""


def read_rows(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def write_rows(path, rows):
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, list(rows[0]))
        writer.writeheader()
        writer.writerows(rows)


def output(*command, cwd):
    return subprocess.run(command, cwd=cwd, check=True, stdout=subprocess.PIPE, encoding="utf-8").stdout


def question_of(label):
    return int(label.partition("(")[0])


class Recording:
    """One exam, made in ``work``. Commands are given relative paths, so that no other path is stored."""

    def __init__(self, quizgen, paper, work):
        self.quizgen, self.paper, self.work, self.exam = quizgen, paper, work, work / "exam"
        (work / "roster.csv").write_text(ROSTER, encoding="utf-8")
        self.run("generate", paper, "--roster", "roster.csv", "--seed", "2030", "--out", "exam")
        self.key = read_rows(self.exam / "key.csv")

    def run(self, *arguments):
        return output(self.quizgen, *arguments, cwd=self.work)

    def numbers(self, who):
        """The key's rows for a candidate's numeric items, by question."""
        questions = {}
        for row in self.key:
            if row["candidate"] == who and row["low"]:
                questions.setdefault(question_of(row["item"]), []).append(row)
        return questions

    def grade(self, folder, answers):
        rows = [
            {"candidate": who, "item": item, "answer": typed}
            for who, script in answers.items()
            for item, typed in script.items()
        ]
        write_rows(self.work / "answers.csv", rows)
        graded = json.loads(self.run("grade", folder, "answers.csv", "--json"))
        return {
            each["candidate"]: {item["item"]: item for item in each["items"]} for each in graded["candidates"]
        }

    def right_script(self):
        script = {row["item"]: row["value"] for row in self.key if row["candidate"] == RIGHT}
        for rows in self.numbers(RIGHT).values():
            for place, row in enumerate(rows):
                factor, unit = OTHER_UNITS.get(row["unit"], (1, row["unit"])) if place % 2 else (1, "")
                script[row["item"]] = f"{float(row['value']) * factor:.5g} {unit}".strip()
        return script

    def carried_script(self):
        """In each question, one wrong value and the later values that are in proportion to it."""
        shutil.copytree(self.exam, self.work / "trial")
        questions, best = self.numbers(CARRIES), {}
        right = {row["item"]: f"{float(row['value']):.5g}" for rows in questions.values() for row in rows}
        for place in range(5):
            scaled = {
                number: {row["item"]: f"{float(row['value']) * ERROR:.5g}" for row in rows[place : place + 3]}
                for number, rows in questions.items()
            }
            tried = right | {item: typed for each in scaled.values() for item, typed in each.items()}
            marks = self.grade("trial", {CARRIES: tried})[CARRIES]
            for number, answers in scaled.items():
                verdicts = " ".join(marks[item]["verdict"] for item in answers)
                if chain := re.match(r"wrong( carried)+", verdicts):
                    kept = dict(list(answers.items())[: len(chain[0].split())])
                    best[number] = max(best.get(number, {}), kept, key=len)
        for number, kept in best.items():
            # The candidate stops there, so that no later verdict is open to argument.
            labels = [row["item"] for row in questions[number]]
            for label in labels[labels.index([*kept][-1]) + 1 :]:
                del right[label]
            right |= kept
        return right

    def slips_script(self):
        """At most one named slip in a question, in a box worth one mark, with the rest of it left blank."""
        stored = json.loads((self.exam / "exam.json").read_text(encoding="utf-8"))
        variants = next(each for each in stored["candidates"] if each["id"] == SLIPS)["questions"]
        script = {}
        for number, rows in self.numbers(SLIPS).items():
            variant = variants[number - 1]
            shown = json.loads(
                self.run("show", variant["template"], "--seed", str(variant["seed"]), "--json")
            )
            for place, row in enumerate(rows):
                slips = shown["answers"][row["name"]]["slips"]
                if place >= 2 and slips and float(row["marks"]) <= 1:
                    script[row["item"]] = f"{slips[0]['value']:.5g}"
                    break
                script[row["item"]] = f"{float(row['value']):.5g}"
        return script

    def sit(self):
        """Answers from a sheet and online, and then the marks that people give."""
        answers = {RIGHT: self.right_script(), CARRIES: self.carried_script(), SLIPS: self.slips_script()}
        first, *_, last = self.numbers(SLIPS).values()
        reread, unreadable = first[0]["item"], [*self.numbers(RIGHT).values()][-1][-1]["item"]
        meant = answers[SLIPS][reread]
        answers[SLIPS][reread] = f"I think it is {meant}?"
        answers[RIGHT][unreadable] = "see my sketch"
        online = {
            who: {item: answers[who].pop(item) for item in [*answers[who]][:3]} for who in (RIGHT, CARRIES)
        }
        prose = [
            item for item in self.grade("trial", answers)[RIGHT] if item not in {r["item"] for r in self.key}
        ]
        online[RIGHT][prose[0]] = "Sample answer, with a sample sketch attached."
        answers[SLIPS][prose[0]] = "Sample answer from the sheet."

        self.run("links", "exam", "--url", "https://exams.example.org")
        links = {
            row["candidate"]: row["link"].partition(".org")[2] for row in read_rows(self.exam / "links.csv")
        }
        picture = io.BytesIO()
        Image.linear_gradient("L").resize((24, 16)).save(picture, "PNG")
        with serving([self.quizgen], "exam", cwd=self.work) as browser:
            for who, script in online.items():
                browser.submit(links[who], {f"answer-{item}": typed for item, typed in script.items()})
            page = browser.submit(links[RIGHT], {f"file-{prose[0]}": picture.getvalue()})
            receipt = visible_text(browser.submit(f"{links[CARRIES]}/submit", {}))
            web = {
                "sample_secret": browser.secret,
                "online": online,
                "upload": re.search(r'href="([^"]*/files/[^"]*)"', page)[1],
                "upload_hex": picture.getvalue().hex(),
                "receipt": re.search(r"\b[0-9A-F]{4}(?:-[0-9A-F]{4})+\b", receipt)[0],
            }
            page = visible_text(browser.get(links[RIGHT]))

        self.grade("exam", answers)
        review = read_rows(self.exam / "review.csv")
        entries = {
            (RIGHT, prose[0]): {"marks": "1", "reason": "Sample reason on the review sheet."},
            (SLIPS, prose[0]): {"marks": "0"},
            (SLIPS, reread): {"read as": meant},
        }
        write_rows(
            self.exam / "review.csv",
            [row | entries.pop((row["candidate"], row["item"]), {}) for row in review],
        )
        assert not entries, entries
        self.run("grade", "exam")
        self.run("override", "exam", SLIPS, [*answers[RIGHT]][-2], "0.5", "--reason", "Sample override.")
        if self.paper == REGRADED:
            self.run("regrade", "exam", "--drop", last[0]["item"])
        return web, page

    def write(self, out):
        web, page = self.sit()
        graded = self.run("grade", "exam", "--json")
        self.run("feedback", "exam", "--candidate", SLIPS)
        documents = [
            *(f"papers/{who}" for who in (RIGHT, CARRIES, SLIPS)),
            f"cribs/{SLIPS}",
            f"feedback/{SLIPS}",
        ]
        given = {
            "grade": json.loads(graded),
            "key": (self.exam / "key.csv").read_text(encoding="utf-8-sig"),
            "pdfs": {name: pdf_text(self.exam / f"{name}.pdf") for name in documents},
            "page": page,
            **web,
        }
        assert not (self.exam / "marks.db-wal").exists()
        out.mkdir(parents=True, exist_ok=True)
        files = {name: (self.exam / name).read_bytes() for name in ("exam.json", "marks.db", "links.csv")}
        files["given.json"] = json.dumps(given, ensure_ascii=False, indent=1).encode()
        for name, content in files.items():
            for place in (self.work.parent, Path(self.quizgen).parents[2], Path.cwd()):
                assert f"{place}/".encode() not in content, f"{name} names {place}"
            if name in ("given.json", "marks.db"):
                name, content = f"{name}.gz", gzip.compress(content, mtime=0)
            (out / name).write_bytes(content)


def main(quizgen, out=SAMPLES):
    quizgen, out = Path(quizgen).absolute(), Path(out)
    python = quizgen.with_name("python")
    with tempfile.TemporaryDirectory() as scratch:
        surface = json.loads(output(python, "-I", Path(__file__).with_name("surface.py"), cwd=scratch))
        for paper in surface["papers"]:
            work = Path(scratch, paper)
            work.mkdir()
            Recording(quizgen, paper, work).write(out / paper)
        surface["routes"] = {}
        for rule, methods in sorted(json.loads(output(python, "-I", "-c", ROUTES, cwd=work))):
            surface["routes"].setdefault(rule, []).extend(methods)
    (out / "roster.csv").write_text(ROSTER, encoding="utf-8")
    (out / "surface.json").write_text(as_lines(surface), encoding="utf-8")


if __name__ == "__main__":
    main(*sys.argv[1:])
