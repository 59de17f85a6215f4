"""The examiner's report: how the class did, which keys to check, and which scripts to look at."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby

from quizgen.analysis.copying import LISTED_BELOW, Likeness, Match, find_copying
from quizgen.analysis.statistics import (
    ItemFigures,
    QuestionFigures,
    Scores,
    Statistics,
    class_statistics,
)
from quizgen.assessment.exam import Exam
from quizgen.errors import agreeing, plural
from quizgen.figures import Sketch
from quizgen.marking.results import Marks
from quizgen.question.blocks import Block, Figure
from quizgen.question.template import Template
from quizgen.question.text import Text, in_full, number
from quizgen.render.typst.pdf import blocks_pdf
from quizgen.render.writing import prose, table
from quizgen.scanning.sample import ScanSample, scan_sample
from quizgen.store.marks_db import MarksDb

_Templates = Mapping[str, Template]

_NONE = "–"
_MOST_SLIPS = 10
_MOST_DETAILED = 25
"""Listed scripts whose matching answers are set out in full."""


@dataclass(frozen=True, slots=True)
class Report:
    statistics: Statistics
    copying: tuple[Likeness, ...] | None
    """None if everyone had the same paper."""
    scanning: ScanSample | None = None

    @classmethod
    def of(cls, exam: Exam, marks: Marks, marks_db: MarksDb | None = None) -> "Report":
        scanning = scan_sample(marks_db, marks) if marks_db else None
        return cls(class_statistics(exam, marks), find_copying(exam, marks), scanning)

    def doubts(self, templates: _Templates) -> list[tuple[str, str]]:
        """Each item whose key looks wrong, and why."""
        return [(name, " ".join(item.doubts)) for name, item in self._items(templates) if item.doubts]

    def blocks(self, templates: _Templates) -> list[Block]:
        if not self.statistics.scripts.attempts:
            return [prose("No script has been handed in.")]
        return [
            *_overview(self.statistics, templates),
            *self._scans(),
            *self._keys(templates),
            *self._slips(templates),
            *_item_tables(self.statistics.questions, templates),
            *_copying(self.copying),
        ]

    def pdf(self, exam: Exam, templates: _Templates) -> bytes:
        return blocks_pdf(exam.paper.title, "Examiner’s report", self.blocks(templates), exam.paper)

    def _items(self, templates: _Templates) -> Iterator[tuple[str, ItemFigures]]:
        """Every item with its label, and with its question's title where the label is not enough."""
        for _, group in groupby(self.statistics.questions, lambda question: question.number):
            pool = list(group)
            for question in pool:
                where = f" of “{_title(question, templates)}”" if len(pool) > 1 else ""
                yield from ((" or ".join(item.labels) + where, item) for item in question.items)

    def _scans(self) -> Iterator[Block]:
        if self.scanning:
            yield prose("# Scanned answers")
            yield prose("{{ figures }}", self.scanning.sentences())

    def _keys(self, templates: _Templates) -> Iterator[Block]:
        yield prose("# Keys to check")
        if not (doubts := self.doubts(templates)):
            yield prose("Nothing in the answers suggests that a key is wrong.")
            return
        yield prose("Work these by hand. If a key is wrong, correct the template and run `quizgen regrade`.")
        yield from (prose("**{{ item }}** {{ why }}", *doubt) for doubt in doubts)

    def _slips(self, templates: _Templates) -> Iterator[Block]:
        slips = [
            (count, name, item, slip)
            for name, item in self._items(templates)
            for slip, count in item.slips.items()
        ]
        slips.sort(key=lambda each: -each[0])
        yield prose("# Commonest slips")
        rows = [
            (name, f"{count:,}\xa0of\xa0{item.marked:,}", Text(slip))
            for count, name, item, slip in slips[:_MOST_SLIPS]
        ]
        yield table(["Item", "Scripts", "Slip"], rows) if rows else prose("No known slip was made.")


def report_blocks(
    exam: Exam, marks: Marks, templates: _Templates, marks_db: MarksDb | None = None
) -> list[Block]:
    return Report.of(exam, marks, marks_db).blocks(templates)


def report_pdf(exam: Exam, marks: Marks, templates: _Templates, marks_db: MarksDb | None = None) -> bytes:
    return Report.of(exam, marks, marks_db).pdf(exam, templates)


def headline(statistics: Statistics) -> str:
    """The class's result, in a sentence or three."""
    scripts = statistics.scripts
    everyone = plural(scripts.attempts + statistics.absent, "candidate")
    said = [f"{scripts.attempts:,} of {everyone} handed in a script."]
    if marks := scripts.marks:
        said.append(
            f"Out of {scripts.out_of:g}, the mean is {marks.mean:.1f}, the median {marks.median:.1f} and "
            f"the standard deviation {marks.deviation:.1f}."
        )
    else:
        unfinished = f"{plural(scripts.unfinished, 'script')} {agreeing(scripts.unfinished, 'is', 'are')}"
        said.append(f"The figures are provisional, since {unfinished} not fully marked.")
        if percent := scripts.percent:
            said.append(
                f"On what has been marked, the mean is {percent.mean:.0f}%, the median {percent.median:.0f}% "
                f"and the standard deviation {percent.deviation:.0f}%."
            )
    return " ".join(said)


def chance_text(chance: float) -> str:
    """A bound on a chance, rounded so as to stay true.

    >>> chance_text(0.034), chance_text(0.00012), chance_text(1e-40)
    ('under 1 in 20', 'under 1 in 8,000', 'under 1 in a million')
    """
    if chance <= 1e-6:
        return "under 1 in a million"
    power = 10 ** math.floor(math.log10(1 / chance))
    return f"under 1 in {int(1 / chance // power) * power:,}"


def _title(question: QuestionFigures, templates: _Templates) -> str:
    """A template that is not run has only its name."""
    template = templates.get(question.template)
    return (template and template.title) or _in_words(question.template)


def _in_words(name: str) -> str:
    words = name.replace("_", " ").replace("-", " ")
    return words[:1].upper() + words[1:]


def _overview(statistics: Statistics, templates: _Templates) -> Iterator[Block]:
    yield prose("# Results")
    yield prose("{{ headline }}", headline(statistics))
    named = [(str(each.number), _title(each, templates), each.scores) for each in statistics.questions]
    named.append(("All", "", statistics.scripts))
    provisional = any(scores.unfinished for *_, scores in named)
    rows = ([place, name, *_score_cells(scores, provisional)] for place, name, scores in named)
    yield table(["Question", "Title", "Attempts", "Out of", "Mean", "Maximum", "Minimum"], rows)
    if provisional:
        yield prose("Until marking is finished, the figures are percentages of what has been marked.")
    if any(statistics.histogram):
        yield _histogram(statistics.histogram, provisional)


def _score_cells(scores: Scores, provisional: bool) -> list[str]:
    figures = [_NONE] * 3
    if provisional and (percent := scores.percent):
        figures = [f"{each:.0f}%" for each in (percent.mean, percent.highest, percent.lowest)]
    elif marks := scores.marks:
        figures = [f"{each:.1f}" for each in (marks.mean, marks.highest, marks.lowest)]
    return [f"{scores.attempts:,}", f"{scores.out_of:g}", *figures]


def _histogram(counts: Sequence[int], provisional: bool) -> Figure:
    bars = ", ".join(f"{count} from {10 * n}%" for n, count in enumerate(counts) if count)
    sketch = Sketch(f"Histogram of scripts by mark: {bars}", width=340, height=110, stretch=True)
    for n, count in enumerate(counts):
        if count:
            sketch.rect((10 * n, 0), (10 * n + 10, count), "water")
            sketch.text((10 * n + 5, count), f"{count:,}", "above")
    sketch.line((0, 0), (100, 0))
    for percent in range(0, 101, 10):
        sketch.text((percent, 0), str(percent), "below")
    scale = "Mark (% of what has been marked)" if provisional else "Mark (%)"
    sketch.text((50, 0), scale, "below", offset=(0, -14))
    return Figure(sketch.svg(), sketch.alt, *sketch.size(), Text("Number of scripts in each band of marks"))


def _item_tables(questions: Sequence[QuestionFigures], templates: _Templates) -> Iterator[Block]:
    yield prose("# Items")
    yield prose(
        "*Facility* is the mean share of an item's marks that was earned. *Discrimination* is its "
        "correlation with the rest of the script: below about 0.2, it does little to tell the stronger "
        "candidates from the weaker. Both rest on the marked attempts, with blanks as zeros."
    )
    header = ["Item", "Name", "Out of", "Marked", "Blank", "Carried", "Facility", "Discrimination"]
    for question in questions:
        if question.items:
            yield prose(
                "## Question {{ number }}: {{ title }}", str(question.number), _title(question, templates)
            )
            yield table(header, map(_item_cells, question.items))


def _item_cells(item: ItemFigures) -> list[str]:
    marked = (
        f"{item.marked:,}\xa0of\xa0{item.marked + item.pending:,}" if item.pending else f"{item.marked:,}"
    )
    counts = (f"{count:,}" if item.marked else _NONE for count in (item.blank, item.carried))
    indices = (
        _NONE if index is None else f"{index:z.2f}".replace("-", "−")
        for index in (item.facility, item.discrimination)
    )
    name = item.name.replace("_", " ")
    return [" or ".join(item.labels), name, f"{round(item.out_of, 2):g}", marked, *counts, *indices]


def _copying(listed: Sequence[Likeness] | None) -> Iterator[Block]:
    yield prose("# Scripts to look at")
    if listed is None:
        yield prose("Everyone had the same paper, so the answers cannot tell whether anyone copied.")
        return
    if not listed:
        yield prose(
            "No script's wrong answers fit another candidate's paper more closely than chance explains. "
            "A few copied answers would not show, above all in a small class."
        )
        return
    yield prose(
        "These scripts have wrong answers that are right for another candidate's paper, or are what that "
        "candidate typed. **This is not proof, and no mark has been changed.** First check that the papers "
        "were not swapped or entered under the wrong ID. The other candidate may know nothing of it."
    )
    yield table(
        ["Script", "Fits", "Answers", "To 3 figures", "Right for that paper", "By chance"], map(_pair, listed)
    )
    yield prose(
        "*By chance* is how often a class of this size, with no copying, would give a match as strong "
        "between any two candidates. A script is listed if that is {{ limit }}.",
        chance_text(LISTED_BELOW),
    )
    for each in listed[:_MOST_DETAILED]:
        yield prose("## Script {{ candidate }} and the paper of {{ other }}", each.candidate, each.other)
        if not any(match.with_key for match in each.matches):
            yield prose("The answers fit neither paper, so they do not show whose came first.")
        yield table(["Item", "Answer", "Own key", "Other's key", "Other's answer"], map(_match, each.matches))
    if len(listed) > _MOST_DETAILED:
        yield prose("`quizgen report --json` gives the matching answers of the other scripts.")


def _pair(likeness: Likeness) -> list[str]:
    matches = likeness.matches
    counts = len(matches), sum(each.exact for each in matches), sum(each.with_key for each in matches)
    return [likeness.candidate, likeness.other, *map(str, counts), chance_text(likeness.chance)]


def _match(match: Match) -> list[str]:
    keys = (number(key, figures=4).plain() for key in (match.own_key, match.their_key))
    theirs = _NONE if match.their_answer is None else in_full(match.their_answer).plain()
    return [match.item, in_full(match.answer).plain(), *keys, theirs]
