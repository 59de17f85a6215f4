"""Finding the mistake behind a wrong number, with no help from the template's author.

One small change at a time is made to the answer's calculation. A change explains the answer if it gives the
very figures that the student wrote. It earns marks only if so close a match is unlikely to be an accident.
"""

import math
from collections.abc import Mapping
from dataclasses import replace
from decimal import Decimal
from typing import NamedTuple

from quizgen.algebra.tree import Name
from quizgen.items import Number
from quizgen.language.reasons import Reason, because
from quizgen.marking.carry import Carry, Own
from quizgen.marking.mistakes.calculations import ByFormula, ByRerun, Calculation, Outcome, Tried
from quizgen.marking.mistakes.changes import OF_THE_RESULT, Change, Rank
from quizgen.marking.mistakes.figures import Written
from quizgen.marking.mistakes.trials import Trial, chain_of
from quizgen.marking.mistakes.wording import Wording
from quizgen.marking.results import Mistake
from quizgen.question.runs.tracer import Definition, Rerun, Site, Sites
from quizgen.question.variant import Variant
from quizgen.records import cached_property

_MOST_STEPS = 6
"""Of the steps with no box, only the nearest to the answer are searched."""
_AROUND = 2
"""The changes that give from a half to twice the answer show how crowded with them its neighbourhood is."""
_MOST_CHANCE = {Rank.COMMON: 1, Rank.USUAL: 0.06, Rank.RARE: 0.02}
"""A match earns marks if a wrong number near it would meet so likely a change no more often than this."""


class Explanation(NamedTuple):
    mistake: Mistake
    is_sure: bool = True
    """The match is unlikely to be an accident."""
    is_copied: bool = False
    """The answer is a number from the page, so nothing was worked out."""
    on_key: bool = False
    """The mistake was made on the key's earlier values, and not on the student's wrong ones."""
    trial: Trial | None = None


class Search:
    """The search within one question of one script."""

    def __init__(self, variant: Variant, carry: Carry) -> None:
        self._variant, self._carry = variant, carry
        self._calculations: dict[str, Calculation | None] = {}
        self._tried: dict[str, Tried] = {}
        self._unrounded: dict[str, float] = {}
        """The values that wrong answers were rounded from, where a mistake explains them."""

    @cached_property
    def _sites(self) -> Sites:
        return Sites(self._carry.follower, self._carry.as_written, self._carry.written)

    @cached_property
    def wording(self) -> Wording:
        return Wording(self._sites.symbols)

    def explain(self, item: Number, answer: Decimal) -> Explanation | None:
        tried = self.tried(item, answer)
        if self.is_copied(item, answer):
            copy = self._copy(item, answer, tried)
            return Explanation(self.mistake(item, copy), is_copied=True) if copy else None
        if not tried.fitting:
            return None
        best, *others = _without_echoes(tried.fitting)
        if copy := next((found for found in tried.fitting if self._only_converts(item, found)), None):
            return Explanation(self.mistake(item, copy), is_copied=True)
        is_sure = _chance(item, Written.of(answer), best, tried) <= _MOST_CHANCE[best.change.rank]
        caveats = self._rivals(best, others)
        if not is_sure:
            caveats += because("may_be_chance")
        mistake = replace(self.mistake(item, best), caveats=caveats)
        return Explanation(mistake, is_sure, on_key=best.on_key, trial=best.trial)

    def mistake(self, item: Number, outcome: Outcome) -> Mistake:
        """The outcome as a mistake. Its value is kept, since the student may work on from it unrounded."""
        self._unrounded[item.name] = outcome.value
        said = (self.wording.reason(outcome.change),)
        mistake = Mistake.of(self._variant.template, item, outcome.cause, said, inferred=True)
        calculation, trial = self.calculation(item), outcome.trial
        if not (trial and isinstance(calculation, ByFormula)):
            return mistake
        # A formula has no units in it, so a mistake with units leaves it looking the same.
        working = "" if outcome.change.unit else self.wording.working(list(trial.shown.items()))
        return replace(mistake, working=working, formula=calculation.chain.written_out(trial))

    def tried(self, item: Number, answer: Decimal) -> Tried:
        if item.name not in self._tried:
            calculation = self.calculation(item) if answer else None
            self._tried[item.name] = (
                calculation.tried(Written.of(answer)) if calculation else Tried([], [], [])
            )
        return self._tried[item.name]

    def calculation(self, item: Number) -> Calculation | None:
        """How the item is calculated, unless the template fails on the student's values before it."""
        if item.name not in self._calculations:
            site = self._sites.get(item.name)
            self._calculations[item.name] = self._calculation(item, site) if site else None
        return self._calculations[item.name]

    def has_printed_between(self, first: Number, second: Number) -> bool:
        """Whether the paper states a result after the one item and before the other."""
        before, after = self._sites.get(first.name), self._sites.get(second.name)
        between = after.values.keys() - before.values.keys() if before and after else set()
        return not self._variant.printed.keys().isdisjoint(between)

    def is_copied(self, item: Number, answer: Decimal) -> bool:
        """Whether ``answer`` stands on the page: as an input, a printed result or an earlier answer."""
        numbers = [*self._on_the_page, *(own.value for own in self._carry.earlier)]
        if isinstance(calculation := self.calculation(item), ByFormula):
            numbers += calculation.chain.numerals
        size = Written.of(abs(answer))
        return any(size.low <= abs(number) <= size.high for number in numbers)

    def _only_converts(self, item: Number, outcome: Outcome) -> bool:
        """Whether the change leaves the answer as a number from the page, in another unit."""
        left = outcome.trial and outcome.trial.shown.get(item.name)
        if outcome.change.unit or not isinstance(left, Name):
            return False
        site = self._sites.get(item.name)
        return site is not None and left.name in self._seen(item, site)

    def _copy(self, item: Number, answer: Decimal, tried: Tried) -> Outcome | None:
        """How a number from the page came into the box. Such numbers meet the rarer changes by accident."""
        if abs(answer) in (0, 1):
            return None
        if common := [outcome for outcome in tried.fitting if outcome.change.rank == Rank.COMMON]:
            return common[0]
        site, written = self._sites.get(item.name), Written.of(answer)
        for name in reversed(self._seen(item, site)) if site else ():
            if site and site.units[name] == item.unit and written.fits(site.values[name]):
                return Outcome(
                    Change("copied", (Name(name),), Name(name)), f"copied/{name}", item.name, written.value
                )
        return None

    @cached_property
    def _on_the_page(self) -> list[float]:
        numbers = [0.0, 1.0, *self._variant.printed.values()]
        for given in self._variant.inputs.values():
            if not isinstance(given.value, str):
                numbers += given.value if isinstance(given.value, tuple) else (given.value,)
        return numbers

    @cached_property
    def _hidden(self) -> tuple[str, ...]:
        return tuple(name for name, given in self._variant.inputs.items() if given.hidden)

    def _seen(self, item: Number, site: Site) -> list[str]:
        """The names of the inputs and the earlier answers that the student has before them."""
        shown = self._variant.inputs.keys() | self._carry.written.keys()
        return [
            name for name in site.values if name in shown and name not in self._hidden and name != item.name
        ]

    def _calculation(self, item: Number, site: Site) -> Calculation:
        written = self._carry.written
        unrounded = self._before_rounding()
        if site.own is None:
            finer = self._carry.run({**written, **unrounded}).get(item.name) if unrounded else None
            rerun = Rerun(self._carry.follower, written, item.name)
            unrounded_value = float(finer.value) if finer else site.value
            return ByRerun(rerun, item, site, self._seen(item, site), unrounded_value)
        chain = chain_of(
            _steps(site.own, site.definitions),
            tuple(site.units.items()),
            tuple(site.symbols.items()),
            self._hidden,
        )
        model = self._carry.follower.model
        key = {own.name: float(model[own.name].value) for own in self._wrong() if own.name in model}
        return ByFormula(
            chain, site, {name: unrounded[name] for name in unrounded.keys() & chain.leaves}, key
        )

    def _wrong(self) -> list[Own]:
        return [own for own in self._carry.earlier if own.standing and own.name in self._carry.written]

    def _before_rounding(self) -> dict[str, float]:
        """The earlier answers as a calculator still holds them, where that is known."""
        exact = self._carry.astray()
        found = {}
        for own in self._carry.earlier:
            if own.name in self._carry.written and (right := exact.value(own.name)) is not None:
                value = self._unrounded.get(own.name, float(right))
                if value != own.value and math.isclose(value, own.value, rel_tol=0.006):
                    found[own.name] = value
        return found

    def _rivals(self, best: Outcome, others: list[Outcome]) -> tuple[Reason, ...]:
        """The other changes that give the same answer: the next likeliest, and one more if it is common."""
        own, rivals = self.wording.reason(best.change), list[Reason]()
        for other in others:
            reason = self.wording.reason(other.change)
            says_no_more = reason == own or reason in rivals or (best.change.unit and other.change.unit)
            is_likely = other.change.rank <= (Rank.COMMON if rivals else max(best.change.rank, Rank.USUAL))
            if is_likely and not says_no_more and other.change.code not in OF_THE_RESULT:
                rivals.append(reason)
        return tuple(Reason(reason.code, (*reason.values, ("rival", 1))) for reason in rivals[:2])


def _without_echoes(fitting: list[Outcome]) -> list[Outcome]:
    """Return the outcomes with a doubled or halved result ahead of the factor that would do the same.

    The factor is named after it only if no other factor would do as well.
    """
    of_factors = [outcome for outcome in fitting if outcome.change.code in ("doubled", "halved")]
    if not any(outcome.change.code in OF_THE_RESULT for outcome in fitting):
        return fitting
    others = [outcome for outcome in fitting if outcome not in of_factors]
    return sorted(others + (of_factors if len(of_factors) == 1 else []), key=lambda found: found.change.rank)


def _steps(own: Definition, definitions: Mapping[str, Definition]) -> tuple[Definition, ...]:
    """The answer's formula, after those of the unwritten steps that lead to it."""
    wanted, steps = set(own.uses), [own]
    for definition in reversed(list(definitions.values())):
        if definition.name in wanted and definition.name != own.name and len(steps) <= _MOST_STEPS:
            steps.append(definition)
            wanted.update(definition.uses)
    return tuple(reversed(steps))


def _chance(item: Number, answer: Written, best: Outcome, tried: Tried) -> float:
    """How often a wrong number near ``answer`` would meet a change that is at least as likely as ``best``."""
    low, high = sorted((answer.value / _AROUND, answer.value * _AROUND))
    right_low, right_high = map(float, item.band())
    crowd = {
        f"{value:.4g}"
        for rank, value in zip(tried.ranks, tried.values, strict=True)
        if rank <= best.change.rank and low <= value <= high and not right_low <= value <= right_high
    }
    return len(crowd) * (answer.high - answer.low) / abs(answer.value) / math.log(_AROUND**2)
