"""The figures of the examiner's report.

They rest on what was attempted and has been marked. An absentee, a question that was left out, an item
that waits for a person and a dropped item are none of them zeros.
"""

import math
from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from statistics import NormalDist, correlation, fmean, median, pstdev
from typing import NamedTuple

from quizgen.assessment.exam import Exam
from quizgen.errors import agreeing
from quizgen.items import Choice, Item, Number, Word
from quizgen.marking.mistakes.groups import is_unexplained
from quizgen.marking.results import ItemMark, Marks, QuestionMarks, ScriptMarks
from quizgen.question.markers import label_order
from quizgen.question.question import to_figures

_FEWEST = 5
"""With fewer scripts than this, a correlation or a low facility says nothing."""
_NOISE = 1e-9
_LOW_FACILITY = 0.1
_CLUSTER_WIDTH = 0.02
_CLUSTER_SHARE = 0.4
_BY_CHANCE = 0.01
"""How often a sound paper may have some item doubted for its discrimination."""


@dataclass(frozen=True, slots=True)
class Spread:
    mean: float
    median: float
    deviation: float
    lowest: float
    highest: float


@dataclass(frozen=True, slots=True)
class Scores:
    """How a set of attempts at a question, or of whole scripts, was marked."""

    attempts: int
    out_of: float
    unfinished: int
    """Attempts in which something waits for a person."""
    percent: Spread | None
    """Of the marks that have been marked."""
    marks: Spread | None
    """None while any attempt is unfinished."""


@dataclass(frozen=True, slots=True)
class ItemFigures:
    name: str
    labels: tuple[str, ...]
    """More than one where it stands in different places on different papers."""
    out_of: float
    marked: int
    pending: int
    blank: int
    carried: int
    facility: float | None
    discrimination: float | None
    slips: dict[str, int]
    """How many made each slip, by its feedback in Markdown; the commonest first."""
    doubts: tuple[str, ...]
    """Why its key may be wrong."""
    lost: int
    """The marked attempts that fell short of full marks, blanks among them."""
    commonest_wrong: tuple[str, int] | None
    """The option or word that most of those who were wrong gave, and how many gave it."""
    explained: int
    """The slips whose cause is known."""
    unexplained: int
    """These can still be waiting for a person."""


@dataclass(frozen=True, slots=True)
class QuestionFigures:
    """One template in one place on the paper. A question drawn from a pool has several."""

    number: int
    template: str
    scores: Scores
    items: tuple[ItemFigures, ...]


@dataclass(frozen=True, slots=True)
class Statistics:
    scripts: Scores
    absent: int
    histogram: tuple[int, ...]
    """Scripts in each tenth of the marks. One on a boundary is in the tenth above it."""
    questions: tuple[QuestionFigures, ...]


class _Score(NamedTuple):
    marks: float
    max: float
    unmarked: float
    finished: bool


class _Response(NamedTuple):
    item: Item
    mark: ItemMark
    rest: float | None
    """The share of the marks earned on the script's other items."""


def class_statistics(exam: Exam, marks: Marks) -> Statistics:
    out_of: dict[tuple[int, str], float] = {}
    for entry in exam.entries.values():
        for number, variant in enumerate(entry.questions, 1):
            out_of[number, variant.template] = max(variant.marks, out_of.get((number, variant.template), 0))
    attempts: dict[tuple[int, str], list[_Score]] = defaultdict(list)
    responses: dict[tuple[int, str], dict[str, list[_Response]]] = defaultdict(lambda: defaultdict(list))
    for script in marks.scripts:
        known = [
            mark
            for question in script.questions
            if question.attempted
            for mark in question.items
            if not mark.pending
        ]
        earned, available = sum(mark.marks for mark in known), sum(mark.max for mark in known)
        variants = exam.entries[script.candidate].questions
        for number, (variant, question) in enumerate(zip(variants, script.questions, strict=True), 1):
            if not question.attempted:
                continue
            attempts[number, variant.template].append(_question_score(question))
            for item, mark in zip(variant.items, question.items, strict=True):
                if mark.max:
                    others = available - mark.max
                    rest = (earned - mark.marks) / others if others > _NOISE else None
                    responses[number, variant.template][item.name].append(_Response(item, mark, rest))
    tests = sum(map(len, responses.values()))
    questions = []
    for place in sorted(out_of):
        items = [_item_figures(item_responses, tests) for item_responses in responses[place].values()]
        items.sort(key=lambda item: label_order(item.labels[0]))
        questions.append(QuestionFigures(*place, _scores(attempts[place], out_of[place]), tuple(items)))
    totals = list(map(_script_score, marks.scripts))
    tenths = Counter(min(int(percent // 10), 9) for percent in _percents(totals))
    return Statistics(
        _scores(totals, max((total.max for total in totals), default=0)),
        len(marks.absent),
        tuple(tenths[tenth] for tenth in range(10)),
        tuple(questions),
    )


def _question_score(question: QuestionMarks) -> _Score:
    unmarked = question.unmarked
    return _Score(question.total, question.max, unmarked, not unmarked)


def _script_score(script: ScriptMarks) -> _Score:
    waiting = sum(question.unmarked for question in script.questions if question.counted)
    return _Score(script.total, script.max, waiting, not script.unmarked)


def _percents(scores: Sequence[_Score]) -> list[float]:
    known = ((score.marks, round(score.max - score.unmarked, 4)) for score in scores)
    return [round(100 * marks / available, 6) for marks, available in known if available > 0]


def _scores(scores: Sequence[_Score], out_of: float) -> Scores:
    unfinished = sum(not score.finished for score in scores)
    marks = None if unfinished else _spread([score.marks for score in scores])
    return Scores(len(scores), out_of, unfinished, _spread(_percents(scores)), marks)


def _spread(values: Sequence[float]) -> Spread | None:
    return Spread(fmean(values), median(values), pstdev(values), min(values), max(values)) if values else None


def _item_figures(responses: Sequence[_Response], tests: int) -> ItemFigures:
    marked = [response for response in responses if not response.mark.pending]
    verdicts = Counter(response.mark.verdict for response in marked)
    facility = fmean(response.mark.marks / response.mark.max for response in marked) if marked else None
    discrimination, compared = _discrimination(marked)
    doubts = (_shared_ratio(marked) or _seldom_right(marked), _inverted(discrimination, compared, tests))
    return ItemFigures(
        responses[0].item.name,
        tuple(sorted({response.item.label for response in responses}, key=label_order)),
        max(response.mark.max for response in responses),
        len(marked),
        len(responses) - len(marked),
        verdicts["blank"],
        verdicts["carried"],
        facility,
        discrimination,
        dict(Counter(slip for response in marked for slip in response.mark.slips).most_common()),
        tuple(filter(None, doubts)),
        sum(mark.marks < mark.max for _, mark, _ in marked),
        _commonest_wrong(marked),
        sum(
            bool(mark.mistake) and mark.verdict == "slip" and not is_unexplained(item, mark)
            for item, mark, _ in marked
        ),
        sum(is_unexplained(item, mark) for item, mark, _ in responses),
    )


def _commonest_wrong(marked: Sequence[_Response]) -> tuple[str, int] | None:
    # A verdict on the candidate's own number is wrong for a reason that the option does not show.
    wrong = Counter(
        str(mark.read)
        for item, mark, _ in marked
        if mark.verdict == "wrong" and mark.read is not None
        if isinstance(item, Word) or (isinstance(item, Choice) and not item.judges)
    )
    return next(iter(wrong.most_common(1)), None)


def _discrimination(marked: Sequence[_Response]) -> tuple[float | None, int]:
    """The correlation of the item with the rest of the script, and how many scripts it rests on."""
    pairs = [(mark.marks / mark.max, rest) for _, mark, rest in marked if rest is not None]
    shares, rests = [share for share, _ in pairs], [rest for _, rest in pairs]
    if len(pairs) < _FEWEST or any(max(series) - min(series) < _NOISE for series in (shares, rests)):
        return None, len(pairs)
    return correlation(shares, rests), len(pairs)


def _shared_ratio(marked: Sequence[_Response]) -> str:
    """Describe a ratio to their own keys that many wrong answers share, if there is one.

    Papers differ, so a fault in a key shows as many answers at one ratio to their own keys.
    """
    numbers = [
        (item, mark, mark.read)
        for item, mark, _ in marked
        if isinstance(item, Number) and isinstance(mark.read, Decimal)
    ]
    wrong = sorted(
        (float(answer / item.value), mark.slip)
        for item, mark, answer in numbers
        if mark.verdict in ("wrong", "slip") and item.value and answer
    )
    ratios = [ratio for ratio, _ in wrong]
    spans = [(n, bisect_right(ratios, low + abs(low) * _CLUSTER_WIDTH)) for n, low in enumerate(ratios)]
    start, end = max(spans, key=lambda span: span[1] - span[0], default=(0, 0))
    right = sum(mark.verdict in ("correct", "carried") for _, mark, _ in numbers)
    if end - start < max(3, _CLUSTER_SHARE * len(numbers), right + 1):
        return ""
    ratio = f"{to_figures(median(ratios[start:end]), 3):g}".replace("-", "−")
    agree = f"{right or 'none'} {agreeing(right, 'agrees', 'agree')}"
    known = 2 * sum(bool(slip) for _, slip in wrong[start:end]) > end - start
    return f"{end - start} of {len(numbers)} answers are {ratio} times the key, and {agree} with it." + (
        " They were marked as a slip." if known else ""
    )


def _seldom_right(marked: Sequence[_Response]) -> str:
    given = [mark for item, mark, _ in marked if item.automatic and mark.verdict != "blank"]
    right = sum(mark.verdict in ("correct", "carried") for mark in given)
    if len(given) < _FEWEST or right >= _LOW_FACILITY * len(given):
        return ""
    return f"Of {len(given)} answers, {right or 'none'} agreed with the key."


def _inverted(discrimination: float | None, scripts: int, tests: int) -> str:
    """Fisher's test, allowing for the number of items that are tested."""
    if discrimination is None or scripts < 2 * _FEWEST:
        return ""
    if discrimination >= math.tanh(NormalDist().inv_cdf(_BY_CHANCE / tests) / math.sqrt(scripts - 3)):
        return ""
    return "Candidates who did well on the rest of the paper did worse here, by more than chance explains."
