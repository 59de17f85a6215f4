"""The part of the report that the examiner signs: how the class did, question by question."""

from collections.abc import Iterator, Sequence
from decimal import ROUND_HALF_UP, Decimal

from quizgen.analysis.fairness import FEWEST_ATTEMPTS, Difference, Fairness
from quizgen.analysis.statistics import ItemFigures, QuestionFigures, Scores, Spread, Statistics
from quizgen.errors import agreeing, plural
from quizgen.figures import Sketch
from quizgen.items.options import bare
from quizgen.question.blocks import Block, Figure, Paragraph
from quizgen.question.text import Text, number
from quizgen.question.working import joined
from quizgen.render.markup import literal
from quizgen.render.report.naming import Names
from quizgen.render.writing import prose, table

NONE = "–"
_FEWEST_FOR_SPREAD, _FEWEST_FOR_HISTOGRAM = 5, 10
"""Scripts."""
_MOST_ITEMS = 3


def headline(statistics: Statistics) -> str:
    """The class's result, in a sentence or three."""
    scripts = statistics.scripts
    everyone = plural(scripts.attempts + statistics.absent, "candidate")
    said = [f"{scripts.attempts:,} of {everyone} handed in a script."]
    if marks := scripts.marks:
        said.append(f"Out of {scripts.out_of:g}, {_averages(marks, scripts.attempts, 1, '')}.")
    else:
        unfinished = f"{plural(scripts.unfinished, 'script')} {agreeing(scripts.unfinished, 'is', 'are')}"
        said.append(f"The figures are provisional, since {unfinished} not fully marked.")
        if percent := scripts.percent:
            said.append(f"On what has been marked, {_averages(percent, scripts.attempts, 0, '%')}.")
    return " ".join(said)


def _averages(spread: Spread, scripts: int, places: int, unit: str) -> str:
    mean, median, deviation = (
        _rounded(figure, places) + unit for figure in (spread.mean, spread.median, spread.deviation)
    )
    if scripts < _FEWEST_FOR_SPREAD:
        return f"the mean is {mean}"
    return f"the mean is {mean}, the median {median} and the standard deviation {deviation}"


def overview(statistics: Statistics, names: Names) -> Iterator[Block]:
    yield prose("# Results")
    yield prose("{{ headline }}", headline(statistics))
    named = [(str(q.number), names.titles[q.template], q.scores) for q in statistics.questions]
    named.append(("All", "", statistics.scripts))
    provisional = any(scores.unfinished for *_, scores in named)
    rows = (
        [place, title, f"{scores.attempts:,}", f"{scores.out_of:g}", *_figures(scores, provisional)]
        for place, title, scores in named
    )
    yield table(["Question", "Title", "Attempts", "Out of", "Mean", "Maximum", "Minimum"], rows)
    if provisional:
        yield prose("Until marking is finished, the figures are percentages of what has been marked.")
    if sum(statistics.histogram) >= _FEWEST_FOR_HISTOGRAM:
        yield _histogram(statistics.histogram, provisional)
    items = [item for question in statistics.questions for item in question.items]
    if any(item.explained or item.unexplained for item in items):
        yield prose("{{ count }}", _unexplained(items))


def question_section(statistics: Statistics, names: Names, place: int) -> Iterator[Block]:
    """The question with this number, with a heading for each template of its pool."""
    for question in statistics.questions:
        if question.number == place:
            yield prose("# Question {{ number }}: {{ title }}", str(place), names.titles[question.template])
            yield prose("{{ figures }}", _question_line(question))
            yield from _best(question, names)
            yield from _hardest(question, names)


def fairness_section(fairness: Fairness | None, names: Names) -> Iterator[Block]:
    if fairness is None:
        return
    yield prose("**Were the papers equally hard?** {{ words }}", " ".join(fairness_words(fairness, names)))


def fairness_words(fairness: Fairness, names: Names) -> list[str]:
    """Sentences on whether any input made a variant harder."""
    if not fairness.comparisons:
        return [
            f"Too few candidates drew different numbers to tell: a question needs {FEWEST_ATTEMPTS} attempts."
        ]
    allowing = f"allowing for the {plural(fairness.comparisons, 'comparison')} made"
    if not fairness.differences:
        return [
            f"No input made a question harder by more than chance explains, {allowing}. "
            "A small effect would not show."
        ]
    found = [_difference(difference, names) for difference in fairness.differences]
    return [*found, f"That is more than chance explains, {allowing}. No mark has been changed for it."]


def _difference(difference: Difference, names: Names) -> str:
    if difference.input is None:
        relation = "" if difference.side == "equal" else "a question other than "
        drew = f"drew {relation}“{names.titles[difference.template]}”"
    else:
        value = difference.value
        if isinstance(value, int | float):
            shown = number(value, difference.unit).plain()
        else:
            shown = f"“{value}”" if isinstance(value, str) else ", ".join(number(n).plain() for n in value)
        relation = {"equal": "", "other": "not ", "at least": "at least ", "at most": "at most "}[
            difference.side
        ]
        where = f" in “{names.titles[difference.template]}”" if difference.question in names.pooled else ""
        drew = f"had the input “{difference.input.replace('_', ' ')}” {relation or 'equal to '}{shown}{where}"
    harder, others = difference.harder, difference.others
    return (
        f"Question {difference.question} was harder for the {harder.attempts:,} who {drew}. They averaged "
        f"{_rounded(harder.percent, 0)}%, against {_rounded(others.percent, 0)}% "
        f"for the other {others.attempts:,}."
    )


def comment_paragraphs(comment: str) -> Iterator[Paragraph]:
    lines = [line.strip() for line in comment.splitlines() if line.strip()]
    if lines:
        yield prose("**Examiner’s comment.** {{ words }}", lines[0])
    yield from (prose("{{ words }}", line) for line in lines[1:])


def _figures(scores: Scores, provisional: bool) -> list[str]:
    """The mean, the maximum and the minimum."""
    if provisional and (percent := scores.percent):
        return [f"{_rounded(figure, 0)}%" for figure in (percent.mean, percent.highest, percent.lowest)]
    if marks := scores.marks:
        return [f"{_rounded(figure, 1)}" for figure in (marks.mean, marks.highest, marks.lowest)]
    return [NONE] * 3


def _question_line(question: QuestionFigures) -> str:
    scores = question.scores
    said = [f"Attempts: {scores.attempts:,}."]
    if marks := scores.marks:
        said.append(
            f"Mean: {_rounded(marks.mean, 1)} of {scores.out_of:g}. "
            f"Maximum: {marks.highest:g}. Minimum: {marks.lowest:g}."
        )
    elif percent := scores.percent:
        said.append(f"Mean so far: {_rounded(percent.mean, 0)}%.")
    if unexplained := sum(item.unexplained for item in question.items):
        said.append(f"Unexplained answers: {unexplained:,}.")
    return " ".join(said)


def _unexplained(items: Sequence[ItemFigures]) -> str:
    known, unknown = sum(item.explained for item in items), sum(item.unexplained for item in items)
    return (
        f"{plural(known, 'answer')} {agreeing(known, 'shows', 'show')} a known slip, and "
        f"{unknown:,} {agreeing(unknown, 'is', 'are')} unexplained by any."
    )


def _hardest(question: QuestionFigures, names: Names) -> Iterator[Block]:
    """The items on which the most attempts lost marks."""
    items = sorted(
        (item for item in question.items if item.lost),
        key=lambda item: (-item.lost, -item.out_of),
    )
    lines = [
        joined(
            [
                prose("- **{{ label }}**", " or ".join(item.labels)).text,
                names.asked(question, item),
                Text("\\\n"),
                literal(_counts(item)),
                _commonest(item),
            ],
            " ",
        )
        for item in items[:_MOST_ITEMS]
    ]
    if lines:
        is_most = items[0].lost > items[0].marked / 2
        yield prose("What most got wrong:" if is_most else "What most often went wrong:")
        yield Paragraph(joined(lines, "\n"))


def _counts(item: ItemFigures) -> str:
    counts = [f"{item.lost:,} of {item.marked:,} lost marks"]
    if item.blank:
        counts.append(f"{item.blank:,} left it blank")
    if item.unexplained:
        counts.append(
            f"{plural(item.unexplained, 'answer')} {agreeing(item.unexplained, 'is', 'are')} unexplained"
        )
    return f"{'; '.join(counts)}."


def _commonest(item: ItemFigures) -> Text:
    """The commonest mistake. A slip's words were written for the student, so they are quoted."""
    for slip, count in item.slips.items():
        told = f"The same mistake was made by {count:,}, who were told:" if count > 1 else "One was told:"
        return joined([literal(told), Text(f"“{' '.join(slip.split())}”")], " ")
    if item.commonest_wrong and item.commonest_wrong[1] > 1:
        answer, count = item.commonest_wrong
        return literal(f"{count:,} answered “{bare(answer)}”.")
    return Text("")


def _best(question: QuestionFigures, names: Names) -> Iterator[Block]:
    """The item worth most among those on which at least three quarters had full marks."""
    good = [item for item in question.items if item.marked > 1 and item.lost <= item.marked / 4]
    if good and len(question.items) > 1:
        item = max(good, key=lambda item: (item.out_of, -item.lost))
        lead = prose("Well answered: **{{ label }}**", " or ".join(item.labels)).text
        count = literal(f"({item.marked - item.lost:,} of {item.marked:,} had full marks).")
        yield Paragraph(joined([lead, names.asked(question, item), count], " "))


def _rounded(value: float, places: int) -> str:
    """A figure with halves rounded up, as a person would.

    >>> _rounded(5.85, 1), _rounded(62.5, 0)
    ('5.9', '63')
    """
    return str(Decimal(f"{value:.9f}").quantize(Decimal(1).scaleb(-places), ROUND_HALF_UP))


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
