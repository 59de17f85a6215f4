"""How each answer of a run was worked out, and a run with some of the template's inputs changed."""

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
from quizgen.question.runs.replay import Run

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


class Sites:
    """The site of each number in the ``run`` that one student's ``answers`` lead to."""

    def __init__(self, follower: Follower, run: Run, answers: Mapping[str, float]) -> None:
        self._follower, self._run, self._answers = follower, run, answers
        self._sites: dict[str, Site | None] = {}
        self.symbols = {call.name: call.symbol for call in run.trace.calls if call.symbol}
        """Those that the template states, by name."""

    def get(self, name: str) -> Site | None:
        """Return the answer's site, unless the template fails before it."""
        if name not in self._sites:
            self._sites[name] = self._site(name)
        return self._sites[name]

    def _site(self, wanted: str) -> Site | None:
        if (step := self._run.get(wanted)) is None:
            return None
        standing = self._follower.with_designs(self._answers)
        values: dict[str, float] = {}
        definitions: dict[str, Definition] = {}
        for call in self._run.trace.calls:
            name, own = call.name, Definition(call.name, call.formula, call.unit) if call.formula else None
            if call.declared and name == wanted:
                units = self._run.trace.scope.as_at(call.declared, values).units
                return Site(own, float(step.value), values, units, self.symbols, definitions)
            value: float | str | None
            if call.declared and name in standing:
                value, own = self._follower.standing_in(name, standing[name]), None
            elif call.formula:
                value = call.formula.function(values)
            else:
                value = self._run.trace.steps[name].value if call.declared else call.held
            if name in values:
                # A loop has given the name a new value, so the formulas that used the old one no longer hold.
                definitions = {
                    other: known
                    for other, known in definitions.items()
                    if other != name and name not in known.uses
                }
            if own and name not in own.uses:
                definitions[name] = own
            if isinstance(value, int | float):
                values[name] = value
            else:
                values.pop(name, None)
        return None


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
