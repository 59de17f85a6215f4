"""Whether any input, or any template of a pool, made a question harder for those who drew it.

Inputs are drawn at random, so marks should not depend on them. Each comparison is a correlation of ranks,
after allowing for how the candidate did on the rest of the script. A paper has dozens of comparisons, and one
of them would often stand out by chance. So each is set against the largest of them all in shuffles of the
marks, which is Westfall and Young's permutation test.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from statistics import fmean, linear_regression, median_high, median_low
from typing import TYPE_CHECKING, Literal, NamedTuple

from quizgen.assessment.exam import Exam
from quizgen.marking.results import Marks
from quizgen.question.text import InputValue
from quizgen.question.variant import Variant

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

    _Array = NDArray[np.float64]

FEWEST_ATTEMPTS = 20
BY_CHANCE = 0.05
"""How often a fair paper may have some input named."""
_FEWEST_IN_GROUP = 5
_MOST_GROUPS = 6
"""An input with no more values than this has each of them set against the others."""
_SHUFFLES = 999
_NOISE = 1e-9


@dataclass(frozen=True, slots=True)
class Group:
    """Some of the attempts at a question."""

    attempts: int
    percent: float
    """Their mean."""


@dataclass(frozen=True, slots=True)
class Difference:
    """The candidates who drew ``value`` or, by ``side``, anything beyond it, did worse than the others."""

    question: int
    template: str
    input: str | None
    """None if it is the template itself that was harder than the rest of its pool."""
    side: Literal["equal", "other", "at least", "at most"]
    value: InputValue
    unit: str
    harder: Group
    others: Group
    chance: float
    """How often a fair paper has any difference as large."""


@dataclass(frozen=True, slots=True)
class Fairness:
    comparisons: int
    """None are made if the class is too small, or if everyone had the same paper."""
    differences: tuple[Difference, ...]


class _Attempt(NamedTuple):
    variant: Variant
    share: float
    rest: float | None
    """The share of the marks earned in the script's other questions."""


class _Comparison(NamedTuple):
    input: str | None
    values: list[InputValue]
    """One for each attempt."""
    value: InputValue | None
    """The one that is set against the others; None for a trend over them all."""


class _Tested(NamedTuple):
    number: int
    attempts: list[_Attempt]
    comparison: _Comparison
    score: float
    """In standard errors. It is negative if the value, or a larger one, goes with lower marks."""


def find_differences(exam: Exam, marks: Marks) -> Fairness:
    families = list(_families(exam, marks))
    if not families:
        return Fairness(0, ())
    import numpy as np

    shuffler = np.random.default_rng(0)
    largest = np.zeros(_SHUFFLES)
    tested: list[_Tested] = []
    for number, attempts, comparisons in families:
        outcome = _standard_ranks(_adjusted_shares(attempts))
        columns = np.column_stack([_standard_ranks(_column(comparison)) for comparison in comparisons])
        columns /= np.sqrt(len(attempts))
        shuffled = shuffler.permuted(np.tile(outcome, (_SHUFFLES, 1)), axis=1)
        largest = np.maximum(largest, np.abs(shuffled @ columns).max(axis=1))
        scores = zip(comparisons, outcome @ columns, strict=True)
        tested += [_Tested(number, attempts, comparison, float(score)) for comparison, score in scores]
    found: dict[tuple[int, str, str | None], Difference] = {}
    for test in sorted(tested, key=lambda test: -abs(test.score)):
        chance = (1 + int(np.sum(largest >= abs(test.score) - _NOISE))) / (1 + _SHUFFLES)
        if chance > BY_CHANCE:
            break
        name = test.comparison.input
        found.setdefault((test.number, test.attempts[0].variant.template, name), _difference(test, chance))
    return Fairness(len(tested), tuple(found.values()))


def _families(exam: Exam, marks: Marks) -> Iterator[tuple[int, list[_Attempt], list[_Comparison]]]:
    """Each set of attempts whose marks can be shuffled among themselves, with its comparisons."""
    for number, attempts in _attempts(exam, marks).items():
        by_template: dict[str, list[_Attempt]] = defaultdict(list)
        for attempt in attempts:
            by_template[attempt.variant.template].append(attempt)
        templates: list[InputValue] = [attempt.variant.template for attempt in attempts]
        families = [(attempts, list(_comparisons(None, templates)))]
        families += [(same, list(_input_comparisons(same))) for same in by_template.values()]
        for members, comparisons in families:
            if len(members) >= FEWEST_ATTEMPTS and comparisons:
                yield number, members, comparisons


def _attempts(exam: Exam, marks: Marks) -> dict[int, list[_Attempt]]:
    found = defaultdict(list)
    for script in marks.scripts:
        variants = exam.entries[script.candidate].questions
        marked = {
            number: (question.total, question.max - question.unmarked)
            for number, question in enumerate(script.questions, 1)
            if question.attempted
        }
        all_earned, all_available = (sum(pair[n] for pair in marked.values()) for n in (0, 1))
        for number, (earned, available) in marked.items():
            if (share := _share(earned, available)) is not None:
                rest = _share(all_earned - earned, all_available - available)
                found[number].append(_Attempt(variants[number - 1], share, rest))
    return found


def _share(earned: float, available: float) -> float | None:
    return round(earned / available, 9) if available > _NOISE else None


def _input_comparisons(attempts: Sequence[_Attempt]) -> Iterator[_Comparison]:
    for name in attempts[0].variant.inputs:
        if all(name in attempt.variant.inputs for attempt in attempts):
            yield from _comparisons(name, [attempt.variant.inputs[name].value for attempt in attempts])


def _comparisons(name: str | None, values: list[InputValue]) -> Iterator[_Comparison]:
    distinct = list(dict.fromkeys(values))
    is_numeric = all(isinstance(value, int | float) for value in distinct)
    if is_numeric and len(distinct) > 2:
        yield _Comparison(name, values, None)
    if len(distinct) <= _MOST_GROUPS or all(isinstance(value, str) for value in distinct):
        # Of two values, the second's comparison is the first's over again.
        for value in distinct[:1] if len(distinct) == 2 else distinct:
            if _FEWEST_IN_GROUP <= values.count(value) <= len(values) - _FEWEST_IN_GROUP:
                yield _Comparison(name, values, value)


def _column(comparison: _Comparison) -> list[float]:
    if comparison.value is None:
        return [value for value in comparison.values if isinstance(value, int | float)]
    return [float(value == comparison.value) for value in comparison.values]


def _adjusted_shares(attempts: Sequence[_Attempt]) -> list[float]:
    """Each attempt's share, less what the rest of its script predicts."""
    shares = [attempt.share for attempt in attempts]
    known = [attempt.rest for attempt in attempts if attempt.rest is not None]
    if len(set(known)) < 2:
        return shares
    usual = fmean(known)
    rests = [usual if attempt.rest is None else attempt.rest for attempt in attempts]
    slope = linear_regression(rests, shares).slope
    return [round(share - slope * rest, 9) for share, rest in zip(shares, rests, strict=True)]


def _standard_ranks(values: Sequence[float]) -> "_Array":
    """Ranks with a mean of 0 and a variance of 1. Equal values share a rank."""
    import numpy as np

    _, places, counts = np.unique(values, return_inverse=True, return_counts=True)
    ranks: _Array = (np.cumsum(counts) - counts / 2)[places]
    ranks -= ranks.mean()
    return ranks / spread if (spread := float(ranks.std())) > _NOISE else ranks


def _difference(test: _Tested, chance: float) -> Difference:
    name, values, value = test.comparison
    side: Literal["equal", "other", "at least", "at most"]
    if value is not None:
        distinct = list(dict.fromkeys(values))
        if test.score > 0 and len(distinct) == 2:
            side, value = "equal", distinct[1]
        else:
            side = "equal" if test.score < 0 else "other"
        harder = [(drawn == value) == (side == "equal") for drawn in values]
    else:
        # The halves meet at the median, which goes to whichever side leaves the other with somebody in it.
        numbers = _column(test.comparison)
        if test.score < 0:
            least = max(median_high(numbers), sorted(set(numbers))[1])
            side, value, harder = "at least", least, [drawn >= least for drawn in numbers]
        else:
            most = min(median_low(numbers), sorted(set(numbers))[-2])
            side, value, harder = "at most", most, [drawn <= most for drawn in numbers]
    groups = (
        [attempt.share for attempt, is_in in zip(test.attempts, harder, strict=True) if is_in == wanted]
        for wanted in (True, False)
    )
    worse, others = (Group(len(shares), 100 * fmean(shares)) for shares in groups)
    variant = test.attempts[0].variant
    template, unit = (str(value), "") if name is None else (variant.template, variant.inputs[name].unit)
    return Difference(test.number, template, name, side, value, unit, worse, others, chance)
