"""The report's appendix, for the examiner alone: keys to check, scripts to look at, and each item."""

import math
from collections.abc import Iterator, Sequence

from quizgen.analysis.copying import LISTED_BELOW, Likeness, Match
from quizgen.analysis.statistics import ItemFigures, QuestionFigures, Statistics
from quizgen.cures import cure
from quizgen.question.blocks import Block
from quizgen.question.text import Text, in_full, number
from quizgen.render.report.naming import Names
from quizgen.render.report.results import NONE
from quizgen.render.writing import prose, table

_MOST_SLIPS = 10
_MOST_DETAILED = 25
"""Listed scripts whose matching answers are set out in full."""
_FEWEST_TO_DISCRIMINATE = 20
"""With fewer scripts, a correlation is uncertain by more than 0.4 either way."""


def doubts(statistics: Statistics, names: Names) -> list[tuple[str, str]]:
    """Each item whose key looks wrong, and why."""
    return [
        (names.label(question, item), " ".join(item.doubts))
        for question in statistics.questions
        for item in question.items
        if item.doubts
    ]


def keys_section(statistics: Statistics, names: Names) -> Iterator[Block]:
    yield prose("# Keys to check")
    if not (doubted := doubts(statistics, names)):
        yield prose("Nothing in the answers suggests that a key is wrong.")
        return
    yield prose(f"Work these by hand. If a key is wrong, correct the template. {cure('apply_change')}")
    yield from (prose("**{{ item }}** {{ why }}", *doubt) for doubt in doubted)


def slips_section(statistics: Statistics, names: Names) -> Iterator[Block]:
    slips = [
        (count, names.label(question, item), item.marked, slip)
        for question in statistics.questions
        for item in question.items
        for slip, count in item.slips.items()
    ]
    slips.sort(key=lambda slip: -slip[0])
    yield prose("# Commonest slips")
    rows = [
        (label, f"{count:,}\xa0of\xa0{marked:,}", Text(slip))
        for count, label, marked, slip in slips[:_MOST_SLIPS]
    ]
    yield table(["Item", "Scripts", "Slip"], rows) if rows else prose("No known slip was made.")


def items_section(statistics: Statistics, names: Names) -> Iterator[Block]:
    discriminates = statistics.scripts.attempts >= _FEWEST_TO_DISCRIMINATE
    meanings = (
        "*Unexpl.* counts the unexplained answers. *Facility* is the mean share of an item's marks that was "
        "earned, with blanks as zeros."
    )
    if discriminates:
        meanings += (
            " *Discrimination* is its correlation with the rest of the script: below about 0.2, it does "
            "little to tell the stronger candidates from the weaker."
        )
    yield prose("# Items")
    yield prose(meanings)
    for question in statistics.questions:
        if question.items:
            title = names.titles[question.template]
            yield prose("## Question {{ number }}: {{ title }}", str(question.number), title)
            rows = [_item_cells(question, item, names) for item in question.items]
            header = list(rows[0])
            if all(item.marked == question.scores.attempts for item in question.items):
                header.remove("Marked")
            if not discriminates:
                header.remove("Discrim.")
            yield table(header, ([row[name] for name in header] for row in rows))


def _item_cells(question: QuestionFigures, item: ItemFigures, names: Names) -> dict[str, str | Text]:
    """An item's row, by the columns' headings."""
    counts = {"Blank": item.blank, "Carried": item.carried, "Unexpl.": item.unexplained}
    return {
        "Item": " or ".join(item.labels),
        "Asked for": names.asked(question, item),
        "Out of": f"{round(item.out_of, 2):g}",
        "Marked": f"{item.marked:,}\xa0of\xa0{item.marked + item.pending:,}",
        **{name: f"{count:,}" if item.marked else NONE for name, count in counts.items()},
        "Facility": _index(item.facility),
        "Discrim.": _index(item.discrimination if item.marked >= _FEWEST_TO_DISCRIMINATE else None),
    }


def _index(index: float | None) -> str:
    return NONE if index is None else f"{index:z.2f}".replace("-", "−")


def copying_section(listed: Sequence[Likeness] | None) -> Iterator[Block]:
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
    for likeness in listed[:_MOST_DETAILED]:
        yield prose(
            "## Script {{ candidate }} and the paper of {{ other }}", likeness.candidate, likeness.other
        )
        if not any(match.with_key for match in likeness.matches):
            yield prose("The answers fit neither paper, so they do not show whose came first.")
        yield table(
            ["Item", "Answer", "Own key", "Other's key", "Other's answer"], map(_match, likeness.matches)
        )
    if len(listed) > _MOST_DETAILED:
        yield prose(cure("list_matches"))


def chance_text(chance: float) -> str:
    """A bound on a chance, rounded so as to stay true.

    >>> chance_text(0.034), chance_text(0.00012), chance_text(1e-40)
    ('under 1 in 20', 'under 1 in 8,000', 'under 1 in a million')
    """
    if chance <= 1e-6:
        return "under 1 in a million"
    power = 10 ** math.floor(math.log10(1 / chance))
    return f"under 1 in {int(1 / chance // power) * power:,}"


def _pair(likeness: Likeness) -> list[str]:
    matches = likeness.matches
    counts = len(matches), sum(match.exact for match in matches), sum(match.with_key for match in matches)
    return [likeness.candidate, likeness.other, *map(str, counts), chance_text(likeness.chance)]


def _match(match: Match) -> list[str]:
    keys = (number(key, figures=4).plain() for key in (match.own_key, match.their_key))
    theirs = NONE if match.their_answer is None else in_full(match.their_answer).plain()
    return [match.item, in_full(match.answer).plain(), *keys, theirs]
