"""How a question's answers depend on earlier ones, and the bands that chart readings lend them."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from decimal import Decimal

from quizgen.items import Number
from quizgen.items.number.tolerance import DEFAULT, WIDEST_CHART_BAND, Tolerance, exact
from quizgen.question.runs.follower import Follower
from quizgen.question.runs.replay import Replayer, Run
from quizgen.question.runs.reproduces_key import faithful_follower
from quizgen.question.template import Template
from quizgen.question.variant import Variant

_WEAK = Decimal("0.25")
"""An answer that moves less than this fraction as far as a chart reading hardly depends on that reading."""
_PROBES = (1.07, 0.5, 2.0)
"""A value is multiplied by each, to see if a step depends on it. A small change can hide behind a cap."""


class Dependence:
    def __init__(self, follower: Follower) -> None:
        self._follower = follower
        self._replayer = Replayer(follower)
        self._model = Run(follower.model_trace)
        self._runs: dict[frozenset[tuple[str, float]], Run] = {frozenset(): self._model}

    def run(self, answers: Mapping[str, float]) -> Run:
        """Each item's step when ``answers`` stand in."""
        key = frozenset(answers.items())
        if (run := self._runs.get(key)) is None:
            run = self._runs[key] = self._replayer.run(answers)
        return run

    def probes(self, name: str) -> list[float]:
        """Other values for an answer, which show what depends on it."""
        return [self._follower.moved(name, factor) for factor in _PROBES]

    def depends(self, name: str, on: str) -> bool:
        """Whether the item changes with an earlier one."""
        model = self._outcome(name, {})
        return any(self._outcome(name, {on: value}) != model for value in self.probes(on))

    def _outcome(self, name: str, answers: Mapping[str, float]) -> object:
        return self.run(answers).right(name)

    def with_lent_bands(self, item: Number, readings: Iterable[Number]) -> Number:
        """``item`` with a wider band for each chart reading that it depends on and that was left blank.

        The student may have read anything in the reading's band, so both ends of that band are tried. For a
        reading of 20 within 5%, those are 19 and 21. How far they move the item decides the added band:

            the item moves by   added band
            1%                  1%: it moves under a quarter as far as the reading, so it gets no more
            3%                  5%: at least the reading's band
            8%                  8%: the whole movement
            15%                 10%: the widest that a chart may have

        The item keeps its own band too, so an added 1% changes nothing beside the usual 2%.
        """
        lent = self.lent_bands(item, readings)
        return replace(item, tolerances=(*(item.tolerances or (DEFAULT,)), *lent)) if lent else item

    def lent_bands(self, item: Number, readings: Iterable[Number]) -> tuple[Tolerance, ...]:
        lent = []
        for reading in readings:
            if not (reading.chart and reading.value and item.value and self.depends(item.name, reading.name)):
                continue
            ends = reading.band()
            own = (ends[1] - ends[0]) / 2 / abs(reading.value)
            steps = (self.run({reading.name: float(end)}).get(item.name) for end in ends)
            moves = [abs(exact(float(step.value)) / item.value - 1) for step in steps if step]
            effect = max(moves, default=own)
            share = effect if effect < own * _WEAK else max(own, min(effect, WIDEST_CHART_BAND))
            lent.append(Tolerance("relative", round(share, 4)))
        return tuple(lent)


def as_marked(template: Template | None, variant: Variant) -> Variant:
    """For showing: each result with the band that it is marked to, since an open paper hides its readings.

    Marking lends no band without a template that still gives the stored answers.
    """
    if not any(step.chart for item in variant.numbers() for step in item.steps):
        return variant
    if (follower := faithful_follower(template, variant)) is None:
        return variant
    dependence, items = Dependence(follower), []
    unboxed: list[Number] = []
    for item in variant.items:
        if isinstance(item, Number):
            unboxed += (step for step in item.steps if step.name in follower.model)
            item = replace(item, lent=dependence.lent_bands(item, unboxed))
        items.append(item)
    return replace(variant, items=tuple(items))
