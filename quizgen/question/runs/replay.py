"""A run of a template that is worked out from the trace of an earlier one, without running its code.

Marking needs a dozen runs of each question, which differ only in the answers that stand in. A template makes
the same calls for as long as its own code gets the same values back, so only the formulas need working again.
Where its code would get a value that no run has had, the replay stops. The template itself is run if a later
step is wanted, and that trace is kept too.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from functools import partial
from typing import cast

from quizgen.question.formulas import Declared
from quizgen.question.question import evaluate
from quizgen.question.runs.follower import Call, Follower, Step, Trace

_Worked = tuple[Call, float, dict[str, float]]
"""An answer's call, its value, and the values that it was worked from."""
_Fork = tuple[int, int, float, type]
"""A trace's identity, the place of a call in it, and another value that the template got from that call."""


class Run:
    """The steps of a template when some answers stand in. Each is put together when it is asked for."""

    def __init__(
        self,
        trace: Trace,
        worked: dict[str, _Worked] | None = None,
        finish: Callable[[], Trace] | None = None,
    ) -> None:
        """With no ``worked`` answers, the ``trace`` is the run's own. ``finish`` goes on past a fork."""
        self._trace, self._worked, self._finish = trace, worked or {}, finish
        self._steps = trace.steps if worked is None else {}

    @property
    def trace(self) -> Trace:
        """The trace of a run that made the same calls, perhaps on other values."""
        if self._finish:
            self._trace, self._worked, self._finish = self._finish(), {}, None
            self._steps = self._trace.steps
        return self._trace

    def get(self, name: str) -> Step | None:
        """Return the item's step, unless the template fails before it."""
        if step := self._steps.get(name):
            return step
        if name not in self._worked:
            return self.trace.steps.get(name)
        (call, value, values), step = self._worked[name], self._trace.steps[name]
        slips = None if step.slips is None else step.slips.on(values)
        methods = self._methods(call, values) if call.methods else ()
        step = self._steps[name] = Step(value, methods, slips, step.bounds)
        return step

    def __getitem__(self, name: str) -> Step:
        if (step := self.get(name)) is None:
            raise KeyError(name)
        return step

    def value(self, name: str) -> float | str | None:
        """Return the item's value by the main method, or ``None`` if the template fails before it."""
        if worked := self._worked.get(name):
            return worked[1]
        step = self.get(name)
        return step.value if step else None

    def right(self, name: str) -> object:
        """Return the item's value by every accepted method, or ``None`` if the template fails before it."""
        worked = self._worked.get(name)
        if worked and not worked[0].methods:
            return worked[1]
        step = self.get(name)
        return step.right if step else None

    def _methods(self, call: Call, values: dict[str, float]) -> tuple[float, ...]:
        scope = self._trace.scope.as_at(cast(Declared, call.declared), values)
        found = (
            evaluate(scope.valued(call.name, method, call.unit)) if isinstance(method, str) else method
            for method in call.methods
        )
        return tuple([value for value in found if value is not None])


class Replayer:
    """Makes a follower's runs, from earlier traces where it can."""

    def __init__(self, follower: Follower) -> None:
        self._follower = follower
        self._forks: dict[_Fork, Trace] = {}

    def run(self, answers: Mapping[str, float]) -> Run:
        if self._follower.model_trace.can_replay:
            # Only the template can show what becomes of a formula that has no value.
            with suppress(Exception):
                return self._replayed(answers)
        return Run(self._follower.traced(answers))

    def _past(self, fork: _Fork, answers: Mapping[str, float]) -> Trace:
        """Run the template, and keep its trace for other runs that come to the same fork."""
        trace = self._follower.traced(answers)
        if trace.can_replay:
            self._forks.setdefault(fork, trace)
        return trace

    def _replayed(self, answers: Mapping[str, float]) -> Run:
        trace, standing_in = self._follower.model_trace, self._follower.standing_in
        answers = self._follower.with_designs(answers)
        values: dict[str, float] = {}
        worked: dict[str, _Worked] = {}
        calls: Sequence[Call] = trace.calls
        start = 0
        while True:
            for place, call in enumerate(calls, start):
                name, value = call.name, call.held
                if call.formula and not math.isfinite(value := call.formula.function(values)):
                    raise ValueError(name)
                if call.declared:
                    if not call.formula:
                        value = cast(float, trace.steps[name].value)
                    worked[name] = call, cast(float, value), values
                    if name in answers:
                        value = standing_in(name, answers[name])
                if name in values:
                    # The answers so far keep the values that they were worked from.
                    values = values.copy()
                if value is None:
                    values.pop(name, None)
                    continue
                values[name] = value
                if call.is_seen and (value != call.held or type(value) is not type(call.held)):
                    fork = id(trace), place, value, type(value)
                    if fork not in self._forks:
                        return Run(trace, worked, partial(self._past, fork, dict(answers)))
                    trace, start = self._forks[fork], place + 1
                    calls = trace.calls[start:]
                    break
            else:
                return Run(trace, worked)
