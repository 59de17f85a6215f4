"""Drawing a variant: try inputs until the template's requirements hold."""

import math
import sys
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import lru_cache

from quizgen.errors import QuizgenError, TemplateError, suggest
from quizgen.question.draws import Draw
from quizgen.question.runs.follower import Follower
from quizgen.question.runs.noise import SMALL, is_zero
from quizgen.question.runs.recorder import Recorder, expect_band_for_zero
from quizgen.question.runs.steps import find_leads
from quizgen.question.template import Template
from quizgen.question.text import InputValue
from quizgen.question.variant import Variant

_TRIES = 5000
_DRAWS_FOR_DOUBTS = 5
_TRIES_BEFORE_WAIVING = 500
_TRIES_OF_READINGS = 500


@dataclass(frozen=True, slots=True)
class Drawn:
    variant: Variant
    rejections: Mapping[str, int]
    """How often each requirement turned a draw down."""
    warnings: tuple[str, ...]
    """Requirements that the fixed inputs break, and signs that the template does not expect."""
    doubts: tuple[str, ...] = ()
    """Each formula that could be meant in two ways, with its place and its cure."""


class _Rejected(BaseException):
    """Ends a rejected draw. It is no ``Exception``, so that a template's own ``except`` cannot swallow it."""


class _Sampler:
    def __init__(self, template: Template, seed: int, fixed: Mapping[str, object], open_style: bool) -> None:
        self.open_style = open_style
        self.template = template
        self.seed = seed
        self.fixed = fixed
        self.rejections: Counter[str] = Counter()
        self.waived: set[str] = set()
        self.broken: list[str] = []
        self.negative: dict[str, InputValue] = {}
        """Inputs fixed below zero, though never drawn so. A formula would compute with them regardless."""
        self.doubts: dict[str, None] = {}
        self.attempt = 0
        self.chance = False
        """Whether anything has been left to chance in this attempt; if not, another would be the same."""

    def pick(self, name: str, draw: Draw) -> InputValue:
        if name in self.fixed:
            value = _like(draw, self.fixed[name], f"{self.template.name}: the input '{name}'")
            if _is_negative(value) and not any(map(_is_negative, draw.values)):
                self.negative[name] = value
            return value
        self.chance |= len(draw.values) > 1
        return draw.pick(f"{self.template.name}/{self.seed}/{self.attempt}/{name}")

    def unmet(self, reason: str) -> None:
        # The frames are this one, Recorder.require, and the template's.
        line = f"line {sys._getframe(2).f_lineno}"
        place = f"{line}: {reason}" if reason else line
        if place in self.waived or (self.fixed and not self.chance):
            self.broken.append(place)
        else:
            self.rejections[place] += 1
            raise _Rejected

    def doubted(self, message: str) -> None:
        self.doubts[self.template.at_running_line(message)] = None

    def run(self) -> Drawn:
        failure: Exception | None = None
        for self.attempt in range(_TRIES):
            if self.fixed and self.attempt and not self.attempt % _TRIES_BEFORE_WAIVING:
                self.waived.update(
                    [place for place, _ in self.rejections.most_common() if place not in self.waived][:1]
                )
            self.chance, self.broken, self.negative = False, [], {}
            recorder = Recorder(
                self.pick,
                self.unmet,
                writing=False,
                open_style=self.open_style,
                seed=self.seed,
                doubted=self.doubted,
            )
            try:
                self.template.write(recorder)
                variant = self._variant(recorder)
            except _Rejected:
                continue
            except QuizgenError:
                raise
            except Exception as error:
                # With inputs fixed outside their ranges, some draws of the others may make no sense.
                failure = error
                # Nor need readings that are made up one by one, such as a dry mass above the wet.
                if self.chance and (self.fixed or (recorder.sampled and self.attempt < _TRIES_OF_READINGS)):
                    continue
                break
            return self._accept(variant)
        raise self._gave_up(failure) from failure

    def _variant(self, recorder: Recorder) -> Variant:
        if recorder.out_of_bounds:
            raise ValueError(f"{recorder.out_of_bounds}, or turn such draws down with q.require().")
        items, _ = recorder.finish()
        name = self.template.name
        variant = Variant(name, self.seed, recorder.inputs, items, recorder.stated, self.open_style)
        for item in variant.numbers():
            if abs(float(item.value)) < SMALL and is_zero(Follower(self.template, variant), item.name):
                expect_band_for_zero(item.name, item.unit, item.tolerances)
        if self.open_style and any(item.step for item in variant.numbers()):
            items, _ = recorder.finish(find_leads(Follower(self.template, variant), variant))
            return replace(variant, items=items)
        return variant

    def _accept(self, variant: Variant) -> Drawn:
        name = self.template.name
        for unknown in self.fixed.keys() - variant.inputs.keys():
            raise QuizgenError(f"{name} has no input '{unknown}'. {suggest(unknown, variant.inputs)}")
        warnings = [
            f"{name}: the inputs that you set break a requirement ({place})." for place in self.broken
        ]
        warnings += [
            f"{name}: you set '{each}' to {value}, but it is never drawn negative. Check its sign."
            for each, value in self.negative.items()
        ]
        return Drawn(variant, self.rejections, tuple(dict.fromkeys(warnings)), tuple(self.doubts))

    def _gave_up(self, failure: Exception | None) -> TemplateError:
        if failure is not None:
            cure = " Check the inputs that you set: the method may not hold for them." if self.fixed else ""
            return TemplateError(f"{self.template.fault(failure, self.seed)}{cure}")
        place = self.rejections.most_common(1)[0][0]
        return TemplateError(
            f"{self.template.file}, {place}, seed {self.seed}: no draw in {_TRIES} met the requirements. "
            "Loosen this one, or change the ranges of the inputs."
        )


def draw(
    template: Template, seed: int, fixed: Mapping[str, object] | None = None, *, open_style: bool = False
) -> Drawn:
    """The variant of ``seed``. A requirement that the ``fixed`` inputs break only warns."""
    return _Sampler(template, seed, fixed or {}, open_style).run()


def expect_no_doubts(template: Template, fixed: Mapping[str, object] | None = None) -> None:
    """Raise the cure for the first formula that could be meant in two ways, in a few draws."""
    for seed in range(_DRAWS_FOR_DOUBTS):
        if doubts := draw(template, seed, fixed).doubts:
            raise TemplateError(doubts[0])


@lru_cache(maxsize=256)
def input_names(template: Template) -> frozenset[str]:
    return frozenset(draw(template, 0).variant.inputs)


def _is_number(value: object) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool) and abs(value) < 1e300


def _is_negative(value: InputValue) -> bool:
    return isinstance(value, int | float) and value < 0


def _like(draw: Draw, value: object, what: str) -> InputValue:
    """``value`` as the kind of thing that the template expects."""
    sample = draw.values[0]
    if isinstance(sample, str):
        if isinstance(value, str):
            return value
        raise QuizgenError(f"{what} takes words, such as '{sample}', not {value!r}.")
    if isinstance(sample, tuple):
        if isinstance(value, list | tuple) and value and all(map(_is_number, value)):
            return tuple(float(element) for element in value)
        raise QuizgenError(f"{what} takes a list of numbers, such as [100, 200], not {value!r}.")
    if isinstance(value, int | float) and _is_number(value):
        return math.floor(value) if isinstance(sample, int) and value == math.floor(value) else value
    raise QuizgenError(f"{what} takes a number with no unit, such as {sample}, not {value!r}.")
