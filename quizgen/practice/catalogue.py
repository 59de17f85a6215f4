"""What practice knows of a question before it is drawn: its method, its minutes and its single parts."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

from quizgen.assessment.times import span
from quizgen.errors import QuizgenError
from quizgen.items import Choice, Item, Measured
from quizgen.question.runs.sampling import draw
from quizgen.question.template import Template
from quizgen.question.variant import Variant

_SAMPLES = 4
_MINUTES_A_MARK = 1.5
"""For a question whose author gives no time."""
_MINUTES_TO_READ = 1.0
"""A part that is met alone needs its question to be read first."""
_MOST_STEPS, _LONGEST_WITH_STEPS = 3, 5


@dataclass(frozen=True, slots=True)
class SinglePart:
    """One item that can be asked alone, with the ``steps`` of its own part that lead to it."""

    template: Template
    name: str
    steps: tuple[str, ...]
    minutes: float
    is_result: bool
    """It is no step towards another, and every draw asks it. Mastery is counted on these."""
    is_verdict: bool
    """It only judges an earlier number, so there is little to it once that number is supplied."""

    @property
    def key(self) -> tuple[str, str]:
        return self.template.name, self.name


def method_of(template: Template) -> str:
    """Return what a question teaches. One whose author names no method stands for itself."""
    return template.method or template.title


@lru_cache(maxsize=2048)
def minutes_of(template: Template) -> int:
    try:
        return template.minutes or max(1, round(_MINUTES_A_MARK * draw(template, 0).variant.marks))
    except QuizgenError:
        return 1


def facts(template: Template, minutes: float | None = None) -> str:
    """Return a question's method, minutes and level on one line. ``minutes`` are those of one part."""
    method = template.method[:1].upper() + template.method[1:]
    time = f"about {span(round(minutes or minutes_of(template)))}"
    return " · ".join(filter(None, (method, time if method else time.capitalize(), template.level)))


@lru_cache(maxsize=2048)
def samples(template: Template) -> tuple[Variant, ...]:
    """Return a few draws of the template, or none if it fails."""
    try:
        return tuple(draw(template, seed).variant for seed in range(_SAMPLES))
    except QuizgenError:
        return ()


@lru_cache(maxsize=2048)
def parts_of(template: Template) -> dict[str, SinglePart]:
    """Return the parts that the marker can check, by name, in the question's order."""
    variants = samples(template)
    try:
        leads = draw(template, 0, open_style=True).variant.leads() if variants else {}
    except QuizgenError:
        leads = {}
    parts: dict[str, SinglePart] = {}
    for variant in variants:
        for item in variant.keyed():
            if item.name in parts or isinstance(item, Measured):
                continue
            steps = [
                step
                for step in variant.numbers()
                if leads.get(step.name) == item.name and _letter(step) == _letter(item)
            ][-_MOST_STEPS:]
            # A long part has its first steps supplied, so that a set has room for others.
            while steps and _minutes(template, variant, [*steps, item]) > _LONGEST_WITH_STEPS:
                del steps[0]
            is_always_asked = all(any(own.name == item.name for own in other.items) for other in variants)
            parts[item.name] = SinglePart(
                template,
                item.name,
                tuple(step.name for step in steps),
                _minutes(template, variant, [*steps, item]),
                is_result=is_always_asked and item.name not in leads,
                is_verdict=isinstance(item, Choice) and bool(item.judges),
            )
    return parts


def has_fresh_numbers(template: Template) -> bool:
    """Say whether another draw gives other inputs."""
    return len({variant.drawn() for variant in samples(template)}) > 1


def _minutes(template: Template, variant: Variant, items: Sequence[Item]) -> float:
    return _MINUTES_TO_READ + minutes_of(template) * sum(item.marks for item in items) / variant.marks


def _letter(item: Item) -> str:
    """Return the marker of the outermost part that holds the item."""
    return item.label.partition(")")[0]
