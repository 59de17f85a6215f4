"""How one answer is calculated for one student, and what each mistake would make of it.

An answer with a formula is changed in that formula. One that is computed in Python can only be given other
inputs, and run again.
"""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import NamedTuple

from quizgen.algebra.evaluation import value_of
from quizgen.algebra.linear import linear
from quizgen.algebra.measures import PURE, measure
from quizgen.algebra.tree import Binary, Constant, Literal, Name, Node, names_in
from quizgen.items import Number
from quizgen.marking.mistakes.changes import Change, Rank
from quizgen.marking.mistakes.figures import Written
from quizgen.marking.mistakes.peers import peers_of
from quizgen.marking.mistakes.trials import SCALE, Chain, Trial, Trials
from quizgen.marking.mistakes.unit_changes import System, is_degrees, result_scales, systems_for, wrong_scales
from quizgen.question.runs.tracer import Rerun, Site

_NEAR = 0.03
"""Of an answer. Rounding in the earlier boxes is taken to move a value no further."""
_MOST_INTRICATE = 3
"""An answer that follows no simple law in more inputs than this is a whole method, and not one formula."""
_ANY = Name("")
"""Stands for the formula of an answer that has none."""
_CONSTANTS = (
    ("divisor_left_out", Literal("3"), 3),
    ("factor_left_out", Constant("pi"), 1 / math.pi),
    ("factor_left_out", Binary("*", Literal("2"), Constant("pi")), 1 / math.tau),
)
_Response = Callable[[float], float | None]
"""An answer's value, from the value of one of its inputs."""


class Outcome(NamedTuple):
    """A change that gives the student's answer."""

    change: Change
    cause: str
    home: str
    """The name whose calculation is changed."""
    value: float
    trial: Trial | None = None
    on_key: bool = False
    """It was made on the key's earlier values, and not on the student's wrong ones."""


class Tried(NamedTuple):
    fitting: list[Outcome]
    """From the likeliest."""
    ranks: list[Rank]
    values: list[float]
    """What each change gives, in the order of ``ranks``."""


class ByFormula:
    """The calculation of an answer that has a formula.

    ``unrounded`` and ``key`` give other values that the student may have had for their earlier answers.
    """

    def __init__(
        self, chain: Chain, site: Site, unrounded: Mapping[str, float], key: Mapping[str, float]
    ) -> None:
        self.chain, self._values = chain, site.values
        self._unrounded = self._with(unrounded)
        self._key = {**unrounded, **key} if key.keys() & chain.leaves else None
        finer = self._unrounded and value_of(chain.function, self._unrounded)
        self.right = (site.value, finer or site.value)
        """The right answer from the student's earlier answers, as they wrote them and before rounding."""

    def tried(self, answer: Written) -> Tried:
        found = _tried(self.chain.trials, self._values, self._unrounded, answer)
        # To have miscopied an earlier answer, and made a mistake too, is to have made two errors.
        if not found.fitting and (key := self._key and self._with(self._key)):
            on_key = _tried(self.chain.common_trials, key, None, answer)
            fitting = [outcome._replace(on_key=True) for outcome in on_key.fitting]
            return Tried(fitting, found.ranks + on_key.ranks, found.values + on_key.values)
        return found

    def parts(self) -> dict[Node, float]:
        """The quantities that may have been miscopied, each with its number."""
        values = self._values
        return {part: math.prod([values[name] for name in names]) for part, names in self.chain.parts.items()}

    def scaled(self, part: Node) -> _Response:
        """The answer, from the factor by which ``part`` is wrong."""
        function, values = self.chain.scaled(part), dict(self._values)

        def response(factor: float) -> float | None:
            values[SCALE] = factor
            return value_of(function, values)

        return response

    def _with(self, others: Mapping[str, float]) -> dict[str, float] | None:
        try:
            return self.chain.completed({**self._values, **others}) if others else None
        except (ArithmeticError, ValueError):
            return None


def _tried(
    trials: Trials, values: Mapping[str, float], finer: Mapping[str, float] | None, answer: Written
) -> Tried:
    results = []
    for function in trials.functions:
        try:
            results.append(function(values))
        except (ArithmeticError, ValueError):
            results.append(math.nan)
    low, high = sorted((answer.value * (1 - _NEAR), answer.value * (1 + _NEAR)))
    fitting = []
    for trial, value in [pair for pair in zip(trials.each, results, strict=True) if low <= pair[1] <= high]:
        other = (finer and value_of(trial.function, finer)) or value
        if answer.fits(value, other):
            closest = other if answer.fits(other) else value
            fitting.append(Outcome(trial.change, trial.cause, trial.home, closest, trial))
    return Tried(fitting, trials.ranks, results)


class _Input(NamedTuple):
    """One of the values that an answer is computed from."""

    response: _Response
    power: float | None = None
    """The answer is in proportion to this power of it."""
    needs_runs: bool = False
    """The answer follows no simple law in it, so the template must run again for each of its values."""


class ByRerun:
    """The calculation of an answer in Python, which is changed by running the template again.

    ``seen`` names the inputs and the earlier answers that can be changed.
    """

    def __init__(self, rerun: Rerun, item: Number, site: Site, seen: Sequence[str], finer: float) -> None:
        self._rerun, self._name, self._unit, self._site, self._seen = rerun, item.name, item.unit, site, seen
        self.right = (site.value, finer)
        self._inputs: dict[str, _Input] = {}
        for name in seen:
            if found := self._probed(name):
                self._inputs[name] = found
            if sum(known.needs_runs for known in self._inputs.values()) > _MOST_INTRICATE:
                self._inputs = {}
                break

    def tried(self, answer: Written) -> Tried:
        found = Tried([], [], [])
        written, finer = self.right
        for change, value in sorted(self._changes(), key=lambda pair: pair[0].rank):
            if value is None:
                continue
            found.ranks.append(change.rank)
            found.values.append(value)
            if answer.fits(value, value * finer / written if written else value):
                cause = "/".join((change.code, *map(linear, change.parts)))
                found.fitting.append(Outcome(change, cause, self._name, value))
        return found

    def parts(self) -> dict[Node, float]:
        return {Name(name): self._site.values[name] for name in self._inputs}

    def scaled(self, part: Node) -> _Response:
        (name,) = names_in(part)
        return lambda factor: self._inputs[name].response(self._site.values[name] * factor)

    def _probed(self, name: str) -> _Input | None:
        """How the answer varies with an input. Where a run or two show a simple law, no more are needed."""
        own, unit, right = self._site.values[name], self._site.units[name], self._site.value

        def run(value: float) -> float | None:
            return self._rerun.value_with({name: value})

        if not own or (doubled := run(2 * own)) == right:
            return None
        if right and doubled and doubled / right > 0:
            power = math.log2(doubled / right)
            if math.isclose(power * 12, round(power * 12), abs_tol=1e-9) and not is_degrees(unit):
                return _Input(lambda value: _raised(right, value / own, power), round(power, 6))
        halved = run(own / 2)
        if doubled is not None and halved is not None and math.isclose(doubled - right, 2 * (right - halved)):
            return _Input(lambda value: right + (doubled - right) * (value / own - 1))
        known = {2 * own: doubled, own / 2: halved}
        return _Input(lambda value: known[value] if value in known else run(value), needs_runs=True)

    def _changes(self) -> Iterator[tuple[Change, float | None]]:
        values, units, right = self._site.values, self._site.units, self._site.value
        systems = systems_for([self._unit, *(units[name] for name in self._inputs)])
        for name, known in self._inputs.items():
            for code, value, rank in self._instead(name, known, systems):
                yield Change(code, (Name(name),), _ANY, rank, units[name]), known.response(value)
            for peer, rank in peers_of(name, self._seen, units, self._site.symbols).items():
                value = values[peer] * measure(units[peer]).factor / measure(units[name]).factor
                if rank == Rank.USUAL or not known.needs_runs:
                    yield Change("replaced", (Name(name), Name(peer)), _ANY, rank), known.response(value)
        if angles := [name for name in self._inputs if is_degrees(units[name])]:
            in_radians = self._rerun.value_with({name: math.degrees(values[name]) for name in angles})
            yield Change("radian_mode", (), _ANY, unit="°"), in_radians
        for scale in result_scales(self._unit, systems):
            yield Change("result_unconverted", (), _ANY, unit=self._unit), right * scale
        if self._inputs:
            yield Change("result_doubled", (), _ANY, Rank.USUAL), right * 2
            yield Change("result_halved", (), _ANY, Rank.USUAL), right / 2
        powers = [known.power or 0 for known in self._inputs.values()]
        is_ratio = bool(powers) and min(powers) < 0 < max(powers)
        if powers and right and (is_ratio or not self._unit):
            yield Change("result_inverted", (), _ANY), 1 / right
        if powers and all(abs(power) in (0, 0.5) for power in powers):
            yield Change("result_squared", (), _ANY, Rank.COMMON if all(powers) else Rank.RARE), right * right
        # A constant in Python cannot be changed, but the commonest show in the result of a product.
        for code, constant, scale in _CONSTANTS if powers and all(powers) else ():
            yield Change(code, (constant,), _ANY, Rank.RARE), right * scale

    def _instead(self, name: str, known: _Input, systems: list[System]) -> Iterator[tuple[str, float, Rank]]:
        """The values that stand for an input in each mistake that can be made with it."""
        own, unit = self._site.values[name], self._site.units[name]
        if is_degrees(unit):
            yield "complement", 90 - own, Rank.COMMON
        else:
            yield from ((code, own * scale, rank) for code, scale, rank in wrong_scales(unit, systems))
        if zero := measure(unit).zero:
            yield "not_absolute", own - zero / measure(unit).factor, Rank.COMMON
        yield "doubled", own * 2, Rank.USUAL
        yield "halved", own / 2, Rank.USUAL
        # One, in the unit that the student works in.
        ones = dict.fromkeys([1.0, *(1 / system.scale(unit) for system in systems)])
        if measure(unit).dimension == PURE:
            ones = {1 / measure(unit).factor: None}
        if known.power and own > 0:
            power = abs(known.power)
            for one in ones:
                if len(self._inputs) > 1:
                    yield "factor_left_out" if known.power > 0 else "divisor_left_out", one, Rank.COMMON
                if power > 1:
                    code = "not_squared" if power == 2 else "power_lowered"
                    yield code, one * (own / one) ** ((power - 1) / power), Rank.COMMON
                elif power == 0.5:
                    yield "root_left_out", own * own / one, Rank.COMMON
                if power == 1:
                    yield "divided" if known.power > 0 else "multiplied", one * one / own, Rank.USUAL
        elif not known.power and len(self._inputs) > 1:
            yield "left_out", 0, Rank.COMMON
            yield "sign_changed", -own, Rank.USUAL
            yield "taken_as_one", next(iter(ones)), Rank.USUAL


def _raised(right: float, ratio: float, power: float) -> float | None:
    try:
        return right * math.pow(ratio, power)
    except (ArithmeticError, ValueError):
        return None


Calculation = ByFormula | ByRerun
