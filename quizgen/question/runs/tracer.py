"""A run of a template that keeps each answer's formula, and a run with some of its inputs changed."""

import dis
import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import lru_cache
from types import CodeType, FrameType
from typing import Any, NamedTuple

from quizgen.algebra.formula import Formula
from quizgen.question.runs.follower import Follower

_MOST_LINES = 50_000
"""A changed input can keep a loop from ending, so a run is given up after this many lines within loops."""


@dataclass(frozen=True, slots=True, eq=False)
class Definition:
    """A name that a formula gives its value to. Every run of a template meets the same formula."""

    name: str
    formula: Formula
    unit: str

    @property
    def uses(self) -> tuple[str, ...]:
        return self.formula.names

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Definition) and self.formula is other.formula

    def __hash__(self) -> int:
        return id(self.formula)


class Site(NamedTuple):
    """All that a template has worked out when it comes to one answer."""

    own: Definition | None
    """The answer's formula. It has none if it is computed in Python."""
    value: float
    values: Mapping[str, float]
    units: Mapping[str, str]
    symbols: Mapping[str, str]
    definitions: Mapping[str, Definition]
    """The formulas of the earlier names that the student has not written down."""


class _Ended(BaseException):
    """Ends a run early. Not an ``Exception``, so that a template's own ``except`` cannot swallow it."""


class Tracer(Follower):
    """Runs a follower's variant on one student's ``answers``, and keeps the ``sites`` of its numbers."""

    def __init__(self, follower: Follower, answers: Mapping[str, float]) -> None:
        # The follower has made the model run, which there is no need to make again.
        vars(self).update(vars(follower))
        self.sites: dict[str, Site] = {}
        self.symbols: dict[str, str] = {}
        """Those that the template states, by name."""
        self._definitions: dict[str, Definition] = {}
        self.steps = self.follow(answers)

    def given(self, name: str, *args: Any, **options: Any) -> Any:
        self._declared(name, options, None)
        return super().given(name, *args, **options)

    def printed(self, name: str, *args: Any, **options: Any) -> Any:
        self._declared(name, options, None)
        return super().printed(name, *args, **options)

    def let(self, name: str = "", value: Any = float("nan"), unit: str = "", /, **values: Any) -> Any:
        if name:
            self._declared(name, values, self._definition(name, value, unit))
        else:
            for other in values:
                self._declared(other, {}, None)
        return super().let(name, value, unit, **values)

    def answer(self, name: str, value: Any, unit: str = "", *args: Any, **options: Any) -> Any:
        own = self._definition(name, value, unit)
        before = self._scope.values.copy(), self._scope.units, self.symbols, self._definitions.copy()
        used = super().answer(name, value, unit, *args, **options)
        self.sites[name] = Site(own, float(self._steps[name].value), *before)
        self._declared(name, options, None if name in self._answers else own)
        return used

    def _definition(self, name: str, value: object, unit: str) -> Definition | None:
        if not isinstance(value, str):
            return None
        return Definition(name, self._scope.formula(value, unit, name=name), unit)

    def _declared(self, name: str, options: Mapping[str, Any], definition: Definition | None) -> None:
        if symbol := options.get("symbol"):
            self.symbols[name] = symbol
        if name in self._scope.values:
            # A loop has given the name a new value, so the formulas that used the old one no longer hold.
            self._definitions = {
                other: known
                for other, known in self._definitions.items()
                if other != name and name not in known.uses
            }
        if definition and name not in definition.uses:
            self._definitions[name] = definition


class Rerun(Follower):
    """Runs a follower's variant as far as one answer, with other values for some inputs or answers."""

    def __init__(self, follower: Follower, answers: Mapping[str, float], name: str) -> None:
        vars(self).update(vars(follower))
        self._written, self._wanted = answers, name
        self._changed: Mapping[str, float] = {}

    def value_with(self, changed: Mapping[str, float]) -> float | None:
        """The answer's value, or ``None`` if the template fails on the ``changed`` values."""
        self._changed = changed
        with suppress(_Ended), _loops_limited():
            self.follow({**self._written, **changed})
        step = self._steps.get(self._wanted)
        return float(step.value) if step else None

    def given(self, name: str, draw: Any, unit: str = "", *args: Any, **options: Any) -> Any:
        value = super().given(name, draw, unit, *args, **options)
        if (other := self._changed.get(name)) is None:
            return value
        value = int(other) if isinstance(value, int) and other == int(other) else other
        self._scope.put(name, value, unit)
        return value

    def answer(self, name: str, value: Any, unit: str = "", *args: Any, **options: Any) -> Any:
        used = super().answer(name, value, unit, marks=0)
        if name == self._wanted:
            raise _Ended
        return used


@contextmanager
def _loops_limited() -> Iterator[None]:
    """Within this, a template's loops end the run once they have taken ``_MOST_LINES`` lines."""
    left = _MOST_LINES

    def on_line(frame: FrameType, event: str, argument: object) -> Any:
        nonlocal left
        if (left := left - 1) < 0:
            raise _Ended
        return on_line

    def on_call(frame: FrameType, event: str, argument: object) -> Any:
        return on_line if _has_loop(frame.f_code) else None

    before = sys.gettrace()
    sys.settrace(on_call)
    try:
        yield
    finally:
        sys.settrace(before)


@lru_cache(maxsize=4096)
def _has_loop(code: CodeType) -> bool:
    return any("BACKWARD" in instruction.opname for instruction in dis.get_instructions(code))
