"""The steps on the way to an answer that have no box, and checking a student's value for one."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from decimal import Decimal

from quizgen.errors import UnreadableAnswer
from quizgen.items import Item, Number
from quizgen.items.number.tolerance import exact
from quizgen.language.reasons import because
from quizgen.marking.mistakes.wording import Wording
from quizgen.marking.results import ItemMark, Verdict
from quizgen.practice.arithmetic import worked_out
from quizgen.practice.hints import Route
from quizgen.question.runs.dependence import Dependence
from quizgen.question.runs.follower import Follower
from quizgen.question.runs.tracer import Site, Sites
from quizgen.question.variant import Variant
from quizgen.units.grammar import without_kind

_MOST_STEPS = 8


class Steps:
    """The named values behind each number of one variant."""

    def __init__(self, follower: Follower, variant: Variant) -> None:
        self._follower, self._variant = follower, variant
        self._boxed = {item.name: item for item in variant.items}
        self._dependence = Dependence(follower)
        self._sites = self._sites_on({})

    def route(self, item: Item) -> Route:
        """Return what the item's formula works from, directly or through its steps."""
        if (site := self._sites.get(item.name)) is None:
            return Route()
        used = [
            name for name in self._behind(item.name) if name in self._boxed or name not in site.definitions
        ]
        symbols = dict.fromkeys(map(Wording(site.symbols).symbol, used))
        return Route([earlier for name, earlier in self._boxed.items() if name in used], list(symbols))

    def of(self, item: Item) -> list[Number]:
        """Return the steps of a number that have no box: an open question's, and its named values."""
        if not isinstance(item, Number):
            return []
        folded = {step.name: replace(step, marks=0) for step in item.steps}
        site, found = self._sites.get(item.name), {}
        unasked = {*self._boxed, *self._variant.inputs, *self._variant.printed, *self._variant.leads()}
        for name in self._behind(item.name) if site and not folded else ():
            if site and name not in unasked and name in site.definitions and site.values.get(name):
                found[name] = _as_item(name, site, self._follower.template.notation.get(name, ""))
        return list((folded or found).values())[-_MOST_STEPS:]

    def check(self, item: Item, step: Number, typed: str, own: Mapping[str, Decimal]) -> ItemMark:
        """Judge a value for a step. It is right on the model's values, or on the student's ``own``."""

        def marked(verdict: Verdict, read: Decimal | None = None) -> ItemMark:
            return ItemMark(step.name, typed, read, verdict, 0, 0)

        try:
            read = step.read(worked_out(typed, step.unit))
        except UnreadableAnswer:
            return marked("unreadable")
        if step.accepts(read):
            return marked("correct", read)
        earlier = {name: float(value) for name, value in own.items() if name not in (step.name, item.name)}
        site = self._sites_on(earlier).get(item.name)
        if site and step.name in site.values and step.matches(read, exact(site.values[step.name])):
            return replace(marked("carried", read), reasons=because("step_carried"))
        return marked("wrong", read)

    def _sites_on(self, answers: Mapping[str, float]) -> Sites:
        return Sites(self._follower, self._dependence.run(answers), answers)

    def _behind(self, name: str) -> Iterator[str]:
        """Yield the names that an answer's formula rests on, each after those that it uses itself."""
        if (site := self._sites.get(name)) is None or site.own is None:
            return
        met, waiting = {name}, [(used, False) for used in reversed(site.own.uses)]
        while waiting:
            used, is_ready = waiting.pop()
            if is_ready:
                yield used
            elif used not in met:
                met.add(used)
                waiting.append((used, True))
                if used not in self._boxed and used in site.definitions:
                    waiting += [(inner, False) for inner in reversed(site.definitions[used].uses)]


def _as_item(name: str, site: Site, meaning: str) -> Number:
    symbol, unit = Wording(site.symbols).symbol(name), without_kind(site.units.get(name, ""))
    return Number(
        "", name, 0, f"${symbol}$, {meaning}" if meaning else f"${symbol}$", unit, exact(site.values[name])
    )
