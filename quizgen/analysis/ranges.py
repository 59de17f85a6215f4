"""How a paper varies over a class: the range of each input and answer, and who gets each verdict."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from statistics import median

from quizgen.assessment.exam import CandidatePaper
from quizgen.items import Choice, Item, Number
from quizgen.question.markers import label_order
from quizgen.question.variant import Variant


@dataclass(frozen=True, slots=True)
class Range:
    low: float
    median: float
    high: float
    unit: str

    @classmethod
    def of(cls, values: Sequence[float], unit: str) -> "Range":
        return cls(min(values), median(values), max(values), unit)


@dataclass(frozen=True, slots=True)
class QuestionRanges:
    """One template in one place on the paper. Its inputs and items are by name."""

    number: int
    variants: tuple[Variant, ...]
    share: float
    """Of the class, which is less than all of it in a pool."""
    inputs: dict[str, Range]
    """An input that is a column of numbers has the range of them all."""
    cases: dict[str, dict[str, float]]
    """For each input that is words, the share of the variants that has each value."""
    answers: dict[str, Range]
    verdicts: dict[str, dict[str, float]]
    """For each choice, the share of those who are asked it for whom each option is right."""

    @property
    def template(self) -> str:
        return self.variants[0].template

    def main_result(self) -> str | None:
        """Name the answer that defines its extremes: of those that vary, the last with the most marks."""
        varying = [
            item
            for item in self.variants[0].numbers()
            if self.answers[item.name].low < self.answers[item.name].high
        ]
        return max(reversed(varying), key=lambda item: item.marks).name if varying else None

    def extremes(self, name: str) -> tuple[Variant, Variant]:
        """Return the variants in which this answer is lowest and highest."""
        values = [
            (item.value, variant)
            for variant in self.variants
            for item in variant.numbers()
            if item.name == name
        ]
        return min(values, key=lambda pair: pair[0])[1], max(values, key=lambda pair: pair[0])[1]


def class_ranges(entries: Iterable[CandidatePaper]) -> list[QuestionRanges]:
    """Return the ranges of each question in turn, and of each template of a pool."""
    found = []
    for number, drawn in enumerate(zip(*(entry.questions for entry in entries), strict=True), 1):
        for template in sorted({variant.template for variant in drawn}):
            variants = tuple(variant for variant in drawn if variant.template == template)
            share = len(variants) / len(drawn)
            found.append(QuestionRanges(number, variants, share, *_inputs(variants), *_answers(variants)))
    return found


_Spreads = tuple[dict[str, Range], dict[str, dict[str, float]]]


def _inputs(variants: Sequence[Variant]) -> _Spreads:
    numbers: dict[str, list[float]] = defaultdict(list)
    words: dict[str, Counter[str]] = defaultdict(Counter)
    units = {}
    for variant in variants:
        for name, given in variant.inputs.items():
            units[name] = given.unit
            if isinstance(given.value, str):
                words[name][given.value] += 1
            else:
                numbers[name] += given.value if isinstance(given.value, tuple) else [given.value]
    ranges = {name: Range.of(values, units[name]) for name, values in numbers.items() if values}
    return ranges, {name: _shares(counts) for name, counts in words.items()}


def _answers(variants: Sequence[Variant]) -> _Spreads:
    numbers: dict[str, list[float]] = defaultdict(list)
    keys: dict[str, Counter[str]] = defaultdict(Counter)
    first: dict[str, Item] = {}
    for variant in variants:
        for item in variant.items:
            first.setdefault(item.name, item)
            if isinstance(item, Number):
                numbers[item.name].append(float(item.value))
            elif isinstance(item, Choice):
                # A verdict that nobody gets is worth seeing too.
                keys[item.name].update(
                    dict.fromkeys(item.options if item.judges else (), 0) | {item.choice: 1}
                )
    items = sorted(first.values(), key=lambda item: label_order(item.label))
    return (
        {item.name: Range.of(numbers[item.name], item.unit) for item in items if isinstance(item, Number)},
        {item.name: _shares(keys[item.name]) for item in items if isinstance(item, Choice)},
    )


def _shares(counts: Counter[str]) -> dict[str, float]:
    return {value: count / counts.total() for value, count in counts.most_common()}
