"""Every changed form of an answer's formula, and of the steps behind it that have no box.

The forms depend on the template alone, so they are compiled once for a whole class.
"""

from collections.abc import Collection, Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache
from itertools import combinations
from typing import NamedTuple

from quizgen.algebra.evaluation import Function
from quizgen.algebra.formula import Formula
from quizgen.algebra.linear import linear
from quizgen.algebra.tree import Binary, Literal, Name, Node, names_in, rewritten, walk
from quizgen.marking.mistakes.changes import (
    Causes,
    Change,
    Rank,
    changes_of,
    mix_ups,
    name_changes,
    result_changes,
    substituted,
)
from quizgen.marking.mistakes.peers import peers_of
from quizgen.marking.mistakes.unit_changes import Units
from quizgen.question.runs.tracer import Definition
from quizgen.records import cached_property

_Pairs = tuple[tuple[str, str], ...]

SCALE = "·scale"
"""The name under which a scaled form is told its factor. No template can give a name like it."""
_MOST_NODES = 120
"""A longer formula has too many changed forms for any match to mean much."""


class Trial(NamedTuple):
    """One change, ready to be worked out."""

    change: Change
    cause: str
    """What tells it from the item's other changes, whatever the candidate's numbers."""
    home: str
    """The name whose formula is changed, or the first such."""
    shown: Mapping[str, Node]
    """The changed formulas, by name, as they are printed."""
    worked: Mapping[str, Node]
    """The same, as they are calculated."""
    function: Function


class Trials(NamedTuple):
    """Several trials, with their ranks and functions laid out to be run through quickly."""

    each: list[Trial]
    ranks: list[Rank]
    functions: list[Function]

    @classmethod
    def of(cls, trials: Iterable[Trial]) -> "Trials":
        ranked = sorted(trials, key=lambda trial: trial.change.rank)
        return cls(ranked, [trial.change.rank for trial in ranked], [trial.function for trial in ranked])


class Chain:
    """An answer's formula, after the formulas of its unwritten steps. A ``hidden`` input is never changed."""

    def __init__(
        self,
        steps: tuple[Definition, ...],
        units: Mapping[str, str],
        symbols: Mapping[str, str],
        hidden: tuple[str, ...],
    ) -> None:
        self.steps, self.units, self._symbols = steps, {**units, SCALE: ""}, symbols
        self._names = [name for name in units if name not in hidden]
        self.formulas = {step.name: self._widened(step.formula) for step in steps}
        used = dict.fromkeys(name for step in steps for name in step.uses)
        self.leaves = tuple(name for name in used if name not in self.formulas)
        self._changeable = [name for name in used if name not in hidden]
        self._scaled: dict[Node, Function] = {}
        self.function = self._function({})

    @cached_property
    def trials(self) -> Trials:
        """The changed forms of the formula, from the likeliest.

        Of two as likely, the change that is nearer to the answer comes first.
        """
        found: dict[tuple[tuple[str, Node], ...], Trial] = {}
        causes = Causes()
        for change, shown, forms in self._changes():
            if not all(map(names_in, shown.values())):
                continue  # With no input left in it, a formula works nothing out.
            home = next(iter(shown))
            cause = causes.of(change, home)
            for worked in forms:
                with suppress(ValueError, LookupError):
                    trial = Trial(change, cause, home, shown, worked, self._function(worked))
                    found.setdefault(tuple(worked.items()), trial)
        return Trials.of(found.values())

    @cached_property
    def common_trials(self) -> Trials:
        return Trials.of(trial for trial in self.trials.each if trial.change.rank == Rank.COMMON)

    @cached_property
    def parts(self) -> dict[Node, tuple[str, ...]]:
        """What a student may write down and use again (names and their products), each with its names."""
        nodes = (node for formula in self.formulas.values() for node in walk(formula.tree))
        products = (node for node in nodes if isinstance(node, Binary) and _is_product_of_names(node))
        known = (node for node in products if set(names_in(node)) <= set(self._changeable))
        parts: list[Node] = [*map(Name, self._changeable), *known]
        return {part: names_in(part) for part in parts}

    @cached_property
    def numerals(self) -> tuple[float, ...]:
        """The numbers that are written in the formulas."""
        nodes = (node for formula in self.formulas.values() for node in walk(formula.tree))
        return tuple(float(node.digits) for node in nodes if isinstance(node, Literal))

    def scaled(self, part: Node) -> Function:
        """The answer when ``part`` is multiplied, wherever it stands, by the value of ``SCALE``."""
        if part not in self._scaled:

            def rewrite(node: Node) -> Node:
                same = node == part or (isinstance(node, Name) and Name(node.name) == part)
                return Binary("*", Name(SCALE), node) if same else node

            trees = {name: rewritten(formula.tree, rewrite) for name, formula in self.formulas.items()}
            self._scaled[part] = self._function(trees)
        return self._scaled[part]

    def written_out(self, trial: Trial) -> str:
        """The trial as one formula, with each changed step put in where its name stood."""
        changed: dict[str, Node] = {}
        for name, formula in self.formulas.items():
            if name in trial.worked or changed.keys() & formula.names:
                changed[name] = substituted(trial.worked.get(name, formula.tree), changed)
        return linear(changed[self.steps[-1].name])

    def spoilt_by(self, trial: Trial, steps: Collection[str]) -> set[str]:
        """Of the ``steps`` that carry marks, the one that is changed, and any that are passed over."""

        def reached(trees: Mapping[str, Node]) -> set[str]:
            names = {self.steps[-1].name}
            for name, formula in reversed(self.formulas.items()):
                if name in names:
                    names.update(names_in(trees.get(name, formula.tree)))
            return names

        tainted = {trial.home}
        for step in self.steps:
            if step.name in tainted or tainted.intersection(step.uses):
                tainted.add(step.name)
                if step.name in steps:
                    break
        return {step.name} | ((reached({}) - reached(trial.shown)) & set(steps))

    def _changes(self) -> Iterator[tuple[Change, dict[str, Node], list[dict[str, Node]]]]:
        """Each change, with the formulas as they are shown and as they may be calculated."""
        searched = [step for step in reversed(self.steps) if self._size(step.name) <= _MOST_NODES]
        for step in searched:
            formula = self.formulas[step.name]
            units = Units(formula, step.unit)
            for change in changes_of(formula.tree):
                forms = [{step.name: tree} for tree in units.as_worked(change.tree)]
                yield change, {step.name: change.tree}, forms
            for change in units.changes():
                if all(name in self._changeable for part in change.parts for name in names_in(part)):
                    yield change, {step.name: formula.tree}, [{step.name: change.tree}]
        for name in self._changeable:
            users = {step.name: self.formulas[step.name].tree for step in searched[::-1] if name in step.uses}
            for change in name_changes(Name(name), self._peers(name)) if users else ():
                trees = {user: substituted(tree, {name: change.tree}) for user, tree in users.items()}
                yield change, trees, [trees]
        for step in searched:
            for change in self._mix_ups(step):
                yield change, {step.name: change.tree}, [{step.name: change.tree}]
        last = self.steps[-1].name
        for change in result_changes(self.formulas[last].tree, is_fraction=self.steps[-1].unit in ("", "%")):
            yield change, {last: change.tree}, [{last: change.tree}]

    def _peers(self, name: str) -> dict[str, Rank]:
        """The names that could be taken for this one. A name that is worked out from it is none."""
        later = {name}
        for step in self.steps:
            if later.intersection(step.uses):
                later.add(step.name)
        return peers_of(
            name, [other for other in self._names if other not in later], self.units, self._symbols
        )

    def _mix_ups(self, step: Definition) -> Iterator[Change]:
        names = [name for name in step.uses if name in self._changeable]
        for first, second in combinations(names, 2):
            if second in peers_of(first, [second], self.units, self._symbols):
                yield from mix_ups(self.formulas[step.name].tree, Name(first), Name(second))

    def _widened(self, formula: Formula) -> Formula:
        """The formula, knowing the units of the names that a change may bring into it."""
        units = {**self.units, **formula.conversions.units}
        return replace(formula, conversions=replace(formula.conversions, units=units))

    def _size(self, name: str) -> int:
        return sum(1 for _ in walk(self.formulas[name].tree))

    def _function(self, trees: Mapping[str, Node]) -> Function:
        """The answer from the leaves' values, with these formulas in place of the template's."""
        functions = [
            (
                step.name,
                self.formulas[step.name].changed(trees[step.name])
                if step.name in trees
                else self.formulas[step.name].function,
            )
            for step in self.steps
        ]
        # The steps before the first change keep the values that they have.
        first = next((n for n, step in enumerate(self.steps) if step.name in trees), 0)
        *steps, (_, last) = functions[first:]
        if not steps:
            return last

        def worked_through(values: Mapping[str, float]) -> float:
            known = dict(values)
            for name, function in steps:
                known[name] = function(known)
            return last(known)

        return worked_through

    def completed(self, values: Mapping[str, float]) -> dict[str, float]:
        """``values``, with each step worked out again from them. Raises as a formula does."""
        known = dict(values)
        for step in self.steps[:-1]:
            known[step.name] = self.formulas[step.name].function(known)
        return known


def _is_product_of_names(node: Node) -> bool:
    if isinstance(node, Binary):
        return node.sign == "*" and _is_product_of_names(node.left) and _is_product_of_names(node.right)
    return isinstance(node, Name)


@lru_cache(maxsize=1024)
def chain_of(steps: tuple[Definition, ...], units: _Pairs, symbols: _Pairs, hidden: tuple[str, ...]) -> Chain:
    return Chain(steps, dict(units), dict(symbols), hidden)
