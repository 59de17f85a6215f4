"""What a later answer could be, given the values that the student wrote before it.

A student may have used each earlier value as written, or may only have miscopied it. So each set of
earlier values that could matter is tried in turn: first the sets that hold only accepted values, then those
with a slip, a wrong value, and a value that is far out.
"""

import math
from collections.abc import Iterable, Iterator, Mapping
from enum import IntEnum
from itertools import combinations
from typing import NamedTuple

from quizgen.question.runs.dependence import Dependence
from quizgen.question.runs.follower import Follower, Mistake, Step
from quizgen.question.runs.noise import is_zero
from quizgen.question.runs.replay import Run
from quizgen.records import cached_property

_ROUNDING = 0.005
"""Rounding to three figures moves a value by no more than this."""
_EVERY_SUBSET = 5
"""With more values in play than this, only the likeliest sets are tried."""


class Trust(IntEnum):
    """How far a value can be trusted to carry marks forward."""

    ACCEPTED = 0
    SLIP = 1
    WRONG = 2
    WILD = 3


class Own(NamedTuple):
    """One of the student's values."""

    name: str
    value: float
    standing: Trust
    causes: tuple[str, ...] = ()
    """For a value that was not written down, the wrong answers that it rests on."""


class Path(NamedTuple):
    """One way in which the student may have come to an item."""

    step: Step
    used: tuple[Own, ...]
    answers: Mapping[str, float]
    """All the values that stood in, the merely rounded ones too."""

    @property
    def standing(self) -> Trust:
        return _least_trusted(self.used)

    @property
    def causes(self) -> tuple[str, ...]:
        """The names of the wrong answers that it rests on."""
        return tuple(name for own in self.used if own.standing for name in own.causes or (own.name,))


class Carry(Dependence):
    def __init__(self, follower: Follower, written: Mapping[str, float]) -> None:
        super().__init__(follower)
        self.follower, self.written = follower, written
        self.earlier: list[Own] = []
        self._alone: dict[Own, Run] = {}
        """The run in which one value stands in."""
        self._all_but: dict[str, Run] = {}
        """The run in which all that is written stands in, but for one answer."""

    def note(self, own: Own) -> None:
        """Add a value that later items may follow from."""
        self.earlier.append(own)

    def reaches(self, name: str) -> bool:
        """Whether the template gets as far as this item on the student's values."""
        return self.as_written.get(name) is not None

    @cached_property
    def as_written(self) -> Run:
        """The steps of a student who used every value that they wrote."""
        return self.run(self.written)

    def astray(self) -> Run:
        """The steps so far of a student who used their wrong values, and rounded no other."""
        wrong = {own.name: own.value for own in self.earlier if own.standing}
        return self.run(self._later(self.written.keys() - self._like_the_key) | wrong if wrong else {})

    def _later(self, names: Iterable[str]) -> dict[str, float]:
        """Those of these answers that are still to be judged.

        They cannot change the item in hand. But a run that has them already will serve the later items too.
        """
        judged = {own.name for own in self.earlier}
        return {name: self.written[name] for name in names if name not in judged}

    @cached_property
    def _like_the_key(self) -> set[str]:
        model = self._follower.model
        return {
            name
            for name, value in self.written.items()
            if name in model and math.isclose(value, float(model[name].value), rel_tol=_ROUNDING)
        }

    def is_zero(self, name: str) -> bool:
        return is_zero(self._follower, name)

    def slips(self, name: str, answers: Mapping[str, float]) -> list[Mistake]:
        """The item's named slips, made on these earlier values."""
        step = self.run(answers).get(name)
        return self._follower.slips(name, step, answers) if step else []

    def paths(self, name: str, always: tuple[str, ...] = ()) -> Iterator[Path]:
        """The item's step for each set of earlier values; those in ``always`` are in every set."""
        fixed = tuple(own for own in self.earlier if own.name in always)
        free = [own for own in self.earlier if own.name not in always]
        astray = self.astray()
        # Values that are only rounded are all used or all passed over; any other is a choice of its own.
        rounded = {own.name: own.value for own in free if self._only_rounded(own, astray)}
        others = [own for own in free if own.name not in rounded]
        choices = [own for own in others if self._matters(own, name)]
        passed_over = [own for own in others if own not in choices]
        later = self._later(self._like_the_key)
        for subset in self._sets(name, choices, passed_over):
            used = (*fixed, *subset)
            values = {own.name: own.value for own in used}
            for answers in (later | rounded | values, values) if rounded else (values,):
                if step := self.run(answers).get(name):
                    yield Path(step, used, answers)

    def _sets(self, name: str, choices: list[Own], passed_over: list[Own]) -> Iterator[tuple[Own, ...]]:
        """The sets of ``choices``, and then those that also need a value which seemed not to matter.

        Behind a ``min`` or a cap, a sum and its terms hide each other: none matters alone, and each can be
        left out while the others stay. So they are left out one after another, until the item changes.
        """
        yield from _subsets(choices)
        names = {own.name for own in passed_over}
        if len(names) < 2:
            return
        outcome = self.as_written.right(name)
        if self._outcome(name, _without(self.written, names)) == outcome:
            return
        spare: set[str] = set()
        for own in passed_over:
            if self._outcome(name, _without(self.written, spare | {own.name})) == outcome:
                spare.add(own.name)
        hidden = tuple(own for own in passed_over if own.name not in spare)
        yield from ((*subset, *hidden) for subset in _subsets(choices))

    def _only_rounded(self, own: Own, astray: Run) -> bool:
        return not own.standing and _is_rounded(own, self._model) and _is_rounded(own, astray)

    def _matters(self, own: Own, name: str) -> bool:
        if own not in self._alone:
            self._alone[own] = self.run({own.name: own.value})
        if self._alone[own].right(name) != self._model.right(name):
            return True
        if (with_it := self.as_written.right(name)) is None:
            return True
        if own.name not in self._all_but:
            self._all_but[own.name] = self.run(_without(self.written, {own.name}))
        return with_it != self._all_but[own.name].right(name)


def _is_rounded(own: Own, run: Run) -> bool:
    value = run.value(own.name)
    return value is not None and math.isclose(own.value, float(value), rel_tol=_ROUNDING)


def _least_trusted(values: tuple[Own, ...]) -> Trust:
    worst = Trust.ACCEPTED
    for own in values:
        if own.standing > worst:  # A call of max takes several times as long.
            worst = own.standing
    return worst


def _without(values: Mapping[str, float], names: set[str]) -> dict[str, float]:
    return {name: value for name, value in values.items() if name not in names}


def _subsets(values: list[Own]) -> list[tuple[Own, ...]]:
    """The sets to try, ordered by their least trusted value, and then with the smaller sets first."""
    count = len(values)
    sizes = range(count + 1) if count <= _EVERY_SUBSET else (0, 1, count - 1, count)
    subsets = [subset for size in sizes for subset in combinations(values, size)]
    if count > _EVERY_SUBSET:
        subsets += [tuple(values[:end]) for end in range(count)] + [
            tuple(values[start:]) for start in range(count)
        ]
        subsets += [tuple(own for own in values if own.standing <= worst) for worst in Trust]
    return sorted(dict.fromkeys(subsets), key=_least_trusted)
