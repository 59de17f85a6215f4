"""From a pile of simulated scripts to marks: ``python -m benchmarks.scanning``."""

import argparse
import json
import random
import resource
import shutil
import tempfile
from collections import Counter
from decimal import Decimal
from itertools import islice
from pathlib import Path

import numpy as np

from benchmarks.timing import run
from benchmarks.writers import crohme_hands, paste_number, scanned_digits
from quizgen.intake.answer import Answer
from quizgen.items import Number
from quizgen.marking.scripts import Marker, Script
from quizgen.marking.simulation import simulated_script
from quizgen.operations.generate import generate
from quizgen.operations.sheets import sheets
from quizgen.progress import ignore
from quizgen.question.draws import stable_hash
from quizgen.scanning.checking import SCREENS, checks_due, record_check
from quizgen.scanning.entering import enter_page
from quizgen.scanning.pictures import crop_name
from quizgen.scanning.records import Page, ScanRecords, StoredReading
from quizgen.scanning.sheet_layout import Box
from quizgen.scanning.simulation import as_written, copied, filled, write_pdf
from quizgen.store.folder import Folder
from quizgen.store.marks_db import open_marks_db
from quizgen.store.open_exam import open_exam

PAPER = "foundation-engineering"
ERROR_RATE, BLANK_RATE, COMMA_RATE = 0.3, 0.05, 0.4
PAGES_A_FILE = 200


def write_scripts(work: Path, scripts: int, writers: Path | None, half: int) -> None:
    """Print the sheets, fill in the sides that quizgen reads, and copy them. ``truth.json`` is the truth."""
    path = generate(PAPER, copies=scripts, seed=1, out=work / "exam", pdf=False)
    exam, printed = sheets(path)
    chance, noise = random.Random(1), np.random.default_rng(1)
    digits = scanned_digits(writers) if writers else None
    hands = crohme_hands(writers, half, scripts, noise) if writers and not digits else [None] * scripts
    truth, pages = {}, []
    with open_exam(path, [], ignore) as opened:
        for count, (sheet, hand) in enumerate(zip(printed, hands, strict=True), 1):
            entry, layout = exam.entries[sheet.candidate], sheet.layout
            numbers = {item.label for item in entry.items() if isinstance(item, Number)}
            mark = "," if chance.random() < COMMA_RATE else "."
            truth[sheet.candidate] = answers = {
                label: as_written(typed, layout.cells).replace(".", mark) if label in numbers else typed
                for label, typed in simulated_script(entry, opened.bank.templates, chance, ERROR_RATE).items()
                if chance.random() > BLANK_RATE
            }
            sides = max(field.page for field in layout.fields if field.aligned)
            pasted = {label: answers[label] for label in answers if digits and label in numbers}
            drawn = {label: answers[label] for label in answers if label not in pasted}
            written = filled(opened.folder.document("sheets", entry), layout, drawn, noise, hand)
            for number, page in enumerate(islice(written, sides), 1):
                for field in layout.on(number):
                    if field.label in pasted:
                        paste_number(page, layout, field, pasted[field.label], digits, noise)
                pages.append(copied(page.picture, noise))
            if len(pages) >= PAGES_A_FILE or count == scripts:
                chance.shuffle(pages)
                write_pdf(work / "pile" / f"{count:05}.pdf", pages)
                pages = []
    (work / "truth.json").write_text(json.dumps(truth))


def enlarged(exam_path: Path, scratch: Path, size: int) -> Path:
    """A copy of the exam for a class of ``size``, whose further candidates' sheets have been read already."""
    folder = Folder(
        shutil.copytree(exam_path, scratch / "large", ignore=shutil.ignore_patterns("scans", "*.pdf"))
    )
    others = [f"late{number}" for number in range(len(folder.load().entries), size)]
    (roster := scratch / "late.csv").write_text("\n".join(["id", *others]))
    generate(PAPER, roster=roster, out=folder.path, pdf=False, add=True)
    exam, box = folder.load(), Box(0, 0, 900, 60)
    with open_marks_db(folder) as marks_db, marks_db.writing():
        records = ScanRecords(marks_db)
        for sheet in records.enter_sheets(exam)[-len(others) :]:
            for side in sorted({field.page for field in sheet.layout.fields if field.aligned}):
                page = Page(
                    f"{stable_hash(sheet.code + str(side)) % 16**16:016x}", "", "read", sheet.code, side
                )
                readings = [
                    StoredReading(field.label, field.kind, crop_name(page.id, box), "1", "")
                    for field in sheet.layout.on(side)
                ]
                enter_page(records, sheet, page, readings)
                records.put_odd(sheet.candidate, {})
    return folder.path


def time_scan(exam: Path, pile: Path) -> None:
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    timing = run("quizgen", "scan", exam, pile, "--json")
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    said = json.loads(timing.output)
    pages, cpu = said["new"], after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime
    print(f"{pages} new pages in {timing.megabytes:.0f} MB. In all, {said['read']} are placed.")
    print(f"Odd scripts: {Counter(code for odd in said['odd'] for code in odd['codes']) or 'none'}.")
    print(f"A page took {timing.seconds / pages:.3f} s, and {cpu / pages:.3f} s of CPU.")


def score(work: Path) -> None:
    """Compare the readings with the truth, then play a marker who makes no mistakes."""
    truth = json.loads((work / "truth.json").read_text())
    with open_exam(work / "exam", [], ignore) as opened:
        exam, marks_db, records = opened.exam, opened.marks_db, ScanRecords(opened.marks_db)
        marker = Marker(exam, opened.bank.templates)
        for who, answers in truth.items():
            for item in exam.entries[who].items():
                if isinstance(item, Number) and item.label in answers:
                    answers[item.label] = answers[item.label].replace(",", ".")
        due = {
            who: marker.mark(who, Script({label: Answer(typed) for label, typed in answers.items()}))
            for who, answers in truth.items()
        }
        marks = {who: marker.mark(who, script) for who, script in marks_db.scripts().items()}
        _score_readings(exam, marks, due)
        screens, keys, crops = Counter(), 0, Counter()
        while checks := checks_due(records, exam, marks):
            stage = next(stage for stage in SCREENS if any(check.stage == stage for check in checks))
            screen = [check for check in checks if check.stage == stage][: SCREENS[stage]]
            screens[stage] += 1
            crops[stage] += len(screen)
            keys += 0 if stage == "type" else 2  # one Enter scrolls, and one saves
            with marks_db.writing():
                for check in screen:
                    said = truth[check.candidate].get(check.item.label, "")
                    if stage == "type":
                        keys += len(said or "-") + 1
                    elif said != check.answer.typed:
                        keys += len(said) + 2
                    record_check(records, exam, check, said, "benchmark")
            for who in {check.candidate for check in screen}:
                marks[who] = marker.mark(who, marks_db.scripts(who)[who])
        keyed = sum(len(mark.typed) + 1 for each in due.values() for mark in _automatic(exam, each))
        print(f"The check: {screens.total()} screens {dict(screens)} of {crops.total()} crops {dict(crops)}.")
        print(f"Keystrokes: {keys:,}, against {keyed:,} to key everything in ({keys / keyed:.1%}).")
        pairs = [pair for who in due for pair in zip(marks[who].items, due[who].items, strict=True)]
        over = sum(got.marks > right.marks for got, right in pairs)
        under = sum(got.marks < right.marks and not got.pending for got, right in pairs)
        print(f"After it, {over} items have too many marks and {under} too few. Sample: {records.sample()}.")


def _automatic(exam, script):
    items = exam.entries[script.candidate].items()
    return [mark for item, mark in zip(items, script.items, strict=True) if item.automatic]


def _score_readings(exam, marks, due) -> None:
    count = Counter()
    for who in due:
        for got, right in zip(_automatic(exam, marks[who]), _automatic(exam, due[who]), strict=True):
            count["lost"] += not got.pending and got.marks < got.max
            if not right.typed:
                count["false"] += got.marks > 0
                continue
            count["answers"] += 1
            count["false"] += got.marks > right.marks
            if isinstance(right.read, Decimal):
                count["numbers"] += 1
                count["read"] += got.read == right.read
            if right.marks == right.max:
                count[right.verdict] += 1
                count[f"{right.verdict} passed"] += not got.pending
    print(f"Whole numbers read right: {count['read'] / count['numbers']:.1%} of {count['numbers']:,}.")
    for verdict in ("correct", "carried"):
        share = count[f"{verdict} passed"] / count[verdict]
        print(f"Answers that are {verdict} and pass unseen: {share:.1%} of {count[verdict]:,}.")
    passed, right = (count[f"correct{end}"] + count[f"carried{end}"] for end in (" passed", ""))
    print(f"Together: {passed / right:.1%} of {right:,}.")
    print(f"False credit: {count['false']} of {count['answers']:,}. Marks lost unseen: {count['lost']}.")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--scripts", type=int, default=300, help="of which the sides with short answers are scanned"
    )
    parser.add_argument(
        "--writers", type=Path, help="CROHME's .npz, Semeion's file, or ORAND-CAR's or MNIST's folder"
    )
    parser.add_argument("--half", type=int, choices=(0, 1), default=0, help="of CROHME's writers")
    parser.add_argument("--keep", type=Path, help="a folder in which the scripts are kept for the next run")
    parser.add_argument("--among", type=int, help="time them as the last scripts of a class of this size")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        work = options.keep or Path(scratch)
        if not (work / "truth.json").exists():
            write_scripts(work, options.scripts, options.writers, options.half)
        exam, printed = work / "exam", work / "printed"
        if not printed.exists():
            shutil.copytree(exam, printed, ignore=shutil.ignore_patterns("*.pdf"))
        shutil.rmtree(exam)
        shutil.copytree(printed, exam)
        if options.among:
            time_scan(enlarged(work / "exam", Path(scratch), options.among), work / "pile")
        else:
            time_scan(work / "exam", work / "pile")
            score(work)


if __name__ == "__main__":
    main()
