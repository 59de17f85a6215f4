"""A trial sheet, on to which a lecturer copies given answers, and what its scan says of their equipment."""

from collections.abc import Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from PIL import Image

from quizgen.errors import QuizgenError, plural
from quizgen.language import ENGLISH
from quizgen.scanning import doubts
from quizgen.scanning.answer_sheet import Heading, sheet_pdf
from quizgen.scanning.codes import Corners, PageName, code_svgs, find_codes
from quizgen.scanning.flattening import extent, flatten, is_blank
from quizgen.scanning.handwriting import PER_MM
from quizgen.scanning.reading import PALEST, Reading, read_page
from quizgen.scanning.scan_files import BadPage, Loader, survey
from quizgen.scanning.sheet_layout import FEWEST_CELLS, FORMAT, Field, Layout, paged
from quizgen.scanning.streaks import without_streaks

TRIAL = "TRIAL2"
"""In place of an exam's code. A change to the sheet needs another."""
MOST_PAGES = 10
_SHEETS = {"a4": "AAAAAAAAA", "letter": "LLLLLLLLL"}
_NUMBERS = (
    "62.5", "4930", "-17.8", "0.046", "281", "-3.05", "7.94", "15600", "0.873", "-26", "59.1", "3.7e5",
    "408", "1.29e-4", "96.2", "-0.751", "8340", "2.68",
)  # fmt: skip
_TICKS = (("yes", "no"), "no"), (("A", "B", "C", "D"), "C")
_ADVICE = (
    "Print this on the printer that will print the exam. Copy each answer at the right into the cells of its "
    "row, as the example shows, with the kind of pen that candidates will use. Then scan it as you will scan "
    "the scripts."
)
_GOOD_SHARE, _FEWEST_DOTS = 0.7, 140


@dataclass(frozen=True, slots=True)
class TrialRow:
    given: str
    read: str
    outcome: str
    """``right``, ``misread``, ``doubted`` or ``blank``."""


@dataclass(frozen=True, slots=True)
class Trial:
    """What one scanned page showed."""

    place: str
    findings: dict[str, str]
    """How the printer, the scanner and the pen did."""
    changes: list[str]
    rows: tuple[TrialRow, ...] = ()

    @property
    def verdict(self) -> str:
        if not self.changes:
            return "This printer, pen and scanner are good for an exam."
        return f"Make {plural(len(self.changes), 'change')}, and try again before an exam that counts."


def trial_layout(paper: str) -> Layout:
    fields = [Field("number", "", prompt=_shown(number)) for number in _NUMBERS]
    fields += [Field("tick one", "", options=options, prompt=f"Tick {right}") for options, right in _TICKS]
    labelled = (
        Field(one.kind, str(n), options=one.options, prompt=one.prompt) for n, one in enumerate(fields, 1)
    )
    return paged(Layout(paper, FEWEST_CELLS, tuple(labelled), FORMAT))


def trial_answers() -> dict[str, str]:
    """Return what is to be copied, by the label of its row."""
    return {str(n): text for n, text in enumerate([*_NUMBERS, *(right for _, right in _TICKS)], 1)}


def _shown(number: str) -> str:
    digits, _, power = number.partition("e")
    raised = power.translate(str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹"))
    return digits.replace("-", "−") + (f" × 10{raised}" if power else "")


def trial_pdf(paper: str) -> bytes:
    heading = Heading("quizgen", "Trial sheet", "Nothing on it counts.", advice=_ADVICE)
    return sheet_pdf(heading, ENGLISH, trial_layout(paper), [code_svgs(PageName(TRIAL, _SHEETS[paper], 1))])


def read_trials(paths: Sequence[Path]) -> list[Trial]:
    """Judge each page of these scans, but for empty backs. Nothing is stored."""
    trials = []
    with TemporaryDirectory() as scratch, closing(Loader()) as loader:
        files = survey(paths, Path(scratch))
        if (count := sum(file.pages for file in files)) > MOST_PAGES:
            raise QuizgenError(
                f"That is {count:,} pages, and a trial takes {MOST_PAGES}. Give the trial sheets alone."
            )
        for file, index in ((one, index) for one in files for index in range(one.pages)):
            try:
                picture = loader.page(file, index)
            except BadPage as error:
                raise QuizgenError(f"{file.place(index)}: {error}") from error
            if not is_blank(picture):
                trials.append(_judged(file.place(index), picture, is_jbig2=file.name in loader.jbig2))
    if not trials:
        raise QuizgenError("Every page is empty. Scan the printed side of the trial sheet.")
    return trials


def _judged(place: str, picture: Image.Image, *, is_jbig2: bool) -> Trial:
    clean = without_streaks(picture)
    found = find_codes(clean)
    papers = {PageName(TRIAL, sheet, 1): paper for paper, sheet in _SHEETS.items()}
    if found and papers.keys().isdisjoint(found):
        raise QuizgenError(
            f"{place}: is an exam's answer sheet, and not the trial sheet. Scan the trial sheet."
        )
    if not found:
        change = "If this is the trial sheet, scan the whole page, in grey at 200 or 300 dpi."
        return Trial(place, {"Scanner": "None of the four corner codes could be read."}, [change])
    name = next(name for name in found if name in papers)
    layout, corners = trial_layout(papers[name]), found[name]
    flat = flatten(clean, layout, 1, corners)
    read, given = read_page(flat, 1, ENGLISH), trial_answers()
    rows = tuple(_row(reading, given[reading.field.label]) for reading in read.readings)
    count = {
        outcome: sum(row.outcome == outcome for row in rows)
        for outcome in ("right", "misread", "doubted", "blank")
    }
    dots, is_bilevel = _dots_an_inch(layout, corners), _is_bilevel(picture)
    lost = sum(reading.doubt == doubts.MISPLACED for reading in read.readings)
    is_pale = "pale" in read.signs or 0 < read.darkness < 1.3 * PALEST
    is_bent = lost and len(corners) == 4
    findings = {
        "Printer": (
            f"Corner codes read: {len(corners)} of 4. Rows found: {len(rows) - lost} of {len(rows)}."
        ),
        "Scanner": f"The page came at about {dots} dpi, in {'black and white' if is_bilevel else 'grey'}.",
        "Pen": f"The ink is {read.darkness:.0%} as dark as the print."
        if read.darkness
        else "It cannot be judged."
        if lost
        else "No writing was seen.",
        "Reading": (
            f"Of {len(rows)} answers, {count['right']} would pass unseen, {count['doubted']} would go to a "
            f"person, {count['blank']} seemed blank, and {count['misread']} would be misread with confidence."
        ),
    }
    faults = {
        "A corner code was lost. Print on the paper size that the sheet is for, or fit it to the page, "
        "and scan the whole page.": len(corners) < 4,
        "Rows were not found. Keep the page flat, and use a scanner in place of a camera.": is_bent,
        "Scan at 200 or 300 dpi.": dots < _FEWEST_DOTS,
        "Scan in grey. Black and white loses pale ink altogether.": is_bilevel,
        "Turn off the scanner's high compression (JBIG2), which can swap 6 and 8.": is_jbig2,
        "A streak runs down the page. Clean the feeder's strip of glass.": clean is not picture,
        "The ink is pale. Ask for black or dark blue pens, or scan darker.": is_pale,
        "Some rows seemed blank. If you filled them in, use a darker pen or scan darker.": count["blank"],
    }
    changes = [change for change, is_needed in faults.items() if is_needed]
    return Trial(place, findings, changes or list(_on_handwriting(count, len(rows))), rows)


def _on_handwriting(count: dict[str, int], rows: int) -> Iterator[str]:
    if count["misread"] > 1:
        yield "Check that you copied the misread answers rightly. If you did, write larger and more plainly."
    elif count["right"] < _GOOD_SHARE * rows:
        yield "Much would go to a person. Keep each character inside its cell, with a cell for the point."


def _row(reading: Reading, given: str) -> TrialRow:
    if reading.doubt:
        return TrialRow(given, reading.text, "blank" if reading.doubt == doubts.EMPTY else "doubted")
    is_right = (
        float(reading.text) == float(given) if reading.field.kind == "number" else reading.text == given
    )
    return TrialRow(given, reading.text, "right" if is_right else "misread")


def _dots_an_inch(layout: Layout, corners: Corners) -> int:
    box = extent(layout, corners)
    pixels = max(box.right - box.left, box.bottom - box.top)
    return round(pixels / (max(layout.size) / PER_MM / 25.4) / 10) * 10


def _is_bilevel(picture: Image.Image) -> bool:
    """Say whether the scan has no grey of its own. In a grey scan, most of what is not paper is grey."""
    grey = np.asarray(picture)[::2]
    return bool(((grey > 60) & (grey < 215)).sum() < 0.45 * (grey <= 60).sum())
