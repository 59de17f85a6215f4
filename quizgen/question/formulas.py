"""The names that a template's formulas can use, each with its value and its unit."""

import math
import re
from collections.abc import Callable, Iterator, Mapping, Set
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import lru_cache
from numbers import Integral
from typing import Any

from quizgen.algebra.evaluation import value_of
from quizgen.algebra.formula import EDITION, Formula, WrongDimension, compiled
from quizgen.algebra.numerical import NoValue
from quizgen.algebra.symbols import spellings
from quizgen.algebra.temperatures import declared_unit
from quizgen.algebra.tokens import normalised
from quizgen.algebra.tree import Column, FormulaError

_NUMBERS = (int, float)
_IN_GIVEN_UNITS = " For a slip of the wrong dimension, take each name in a unit, as in w[kN/m]*L[m]/8."


@dataclass(frozen=True, slots=True, eq=False)
class Declared:
    """The names so far: the last, and those before it.

    Every run of a template meets the same ones, so a formula is found by identity.
    """

    earlier: "Declared | None" = None
    name: str = ""
    unit: str | None = None
    """``None`` takes the name away."""
    kind: str = ""
    """``level`` or ``rise``, if the name's formula shows which temperature it is."""

    def latest(self, wanted: Callable[[str], object], enough: Set[str] = frozenset()) -> list["Declared"]:
        """The last declaration of each wanted name, from the earliest. Finding ``enough`` ends the search."""
        found: dict[str, Declared] = {}
        link = self
        while link.earlier:
            if wanted(link.name):
                found.setdefault(link.name, link)
                if enough and enough <= found.keys():
                    break
            link = link.earlier
        return [link for link in reversed(found.values()) if link.unit is not None]


_NOTHING = Declared()
_with = lru_cache(maxsize=32768)(Declared)


@lru_cache(maxsize=256)
def _units(declared: Declared) -> Mapping[str, str]:
    return {link.name: link.unit or "" for link in declared.latest(bool)}


@lru_cache(maxsize=16384)
def _spellings(name: str) -> frozenset[str]:
    return frozenset({normalised(name), *spellings(normalised(name))})


@lru_cache(maxsize=16384)
def _formula(
    text: str,
    declared: Declared,
    unit: str | None,
    subject: str,
    columns: tuple[Column, ...],
    edition: int,
    cure: str,
) -> Formula:
    def over(wanted: Callable[[str], object], enough: Set[str] = frozenset()) -> Formula:
        units = {
            link.name: declared_unit(link.name, link.unit or "", link.kind)
            for link in declared.latest(wanted, enough)
        }
        return compiled(text, units, unit, subject=subject, columns=columns, edition=edition)

    try:
        # Only the names that it may hold are passed, or a long question would take quadratic time. One
        # letter is enough to change how a longer name is read.
        words = set(re.findall(r"[^\W\d_][\w']*", plain := normalised(text)))
        words.update(plain)
        exact = set(re.findall(r"[^\W\d_][\w']*", re.sub(r"\[.*?\]", "", plain)))
        with suppress(FormulaError):
            return over(lambda name: not words.isdisjoint(_spellings(name)), exact)
        return over(bool)
    except FormulaError as error:
        more = cure if isinstance(error, WrongDimension) else ""
        raise ValueError(f"{_in_the_formula(text)} {error}{more}") from None


def _in_the_formula(text: str) -> str:
    return f"in the formula '{text if len(text) < 90 else text[:80] + '…'}':"


class Scope:
    """The names that a run's formulas can use, with their values and units.

    ``edition`` is how formulas are read, and ``doubted`` hears of each that could be meant in two ways.
    """

    def __init__(self, edition: int = EDITION, doubted: Callable[[str], None] | None = None) -> None:
        self.edition = edition
        self.values: dict[str, float] = {}
        self.constants: set[str] = set()
        """Those that a formula has used."""
        self.definitions: dict[str, Formula] = {}
        """The formula that gave each name its value."""
        self.declared = _NOTHING
        self._lists: dict[str, tuple[tuple[float, ...], str]] = {}
        self._kinds: dict[str, str] = {}
        self._doubted = doubted

    @property
    def units(self) -> Mapping[str, str]:
        """Each name's unit, as they stand now. Later names leave this mapping alone."""
        return _units(self.declared)

    def as_at(self, declared: Declared, values: dict[str, float]) -> "Scope":
        """Return this run's scope as it was when these names had been ``declared``, with other values."""
        scope = Scope(self.edition)
        scope.values, scope.declared, scope._lists = values, declared, self._lists
        return scope

    def put(self, name: str, value: object, unit: str = "") -> None:
        """Give a name its value. Words are no part of a formula, and a list is a column for ``interp``."""
        if name in self.values:
            # Slips that are still to be read share the old values, which a new name leaves alone.
            self.values = self.values.copy()
        if isinstance(value, _NUMBERS):
            self.values[name] = value
            self.declared = _with(self.declared, name, unit, self._kinds.get(name, ""))
        elif value is not None and hasattr(value, "__float__"):
            # What has no one real value, such as an array, is left out as words are.
            self.put(name, None)
            with suppress(ValueError):
                self.put(name, as_number(value, name), unit)
        else:
            if isinstance(value, tuple):
                self._lists[name] = value, unit
            if name in self.values:
                del self.values[name]
                self.declared = _with(self.declared, name, None, "")

    def formula(self, text: str, unit: str | None, cure: str = "", name: str = "") -> Formula:
        """``text`` compiled over the names so far. ``name`` is that of its result."""
        columns = self._columns(text) if "interp" in text else ()
        formula = _formula(text, self.declared, unit, name, columns, self.edition, cure)
        if formula.constants:
            self.constants |= formula.constants
        return formula

    def define(self, name: str, text: str, unit: str) -> Formula:
        """Compile the formula that gives ``name`` its value, and keep what it shows the name to be."""
        formula = self.definitions[name] = self.formula(text, unit, name=name)
        if formula.kind or self._kinds:
            self._kinds[name] = formula.kind
        if formula.doubts:
            self._tell_doubts(formula)
        return formula

    def number(self, name: str, value: float | str, unit: str) -> float:
        """The value that a template gives to ``name``: a formula's, or any library's number as Python's."""
        if type(value) is float:
            return value
        if not isinstance(value, str):
            return as_number(value, f"'{name}'")
        function = self.define(name, value, unit).function
        try:
            if math.isfinite(found := function(self.values)):
                return found
        except NoValue as error:
            raise ValueError(
                f"the formula '{value}' {error}, or turn such draws down with q.require()."
            ) from None
        except (ArithmeticError, ValueError):
            pass
        raise ValueError(
            f"the formula '{value}' has no finite value for these inputs. "
            "Change their ranges, or turn such draws down with q.require()."
        )

    def holds(self, condition: bool | str) -> bool:
        if isinstance(condition, str):
            self._tell_doubts(formula := self.formula(condition, None))
            return bool(value_of(formula.function, self.values))
        return condition

    def routes(
        self, name: str, routes: Mapping[str, Any] | None, unit: str, *, are_keys: bool = False
    ) -> Mapping[str, Any] | None:
        """An answer's slips or methods, with the value of each formula in its place."""
        if not routes:
            return None
        return {text: self.valued(name, route, unit, are_keys) for text, route in routes.items()}

    def routes_when_read(self, name: str, routes: Mapping[str, Any], unit: str) -> "Unread":
        """Return slips or methods that are worked out only if read, on the values as they are now."""
        return Unread(name, dict(routes), unit, self.values, self.declared, self)

    def doubt(self, message: str) -> None:
        """Tell the author that something could be meant in two ways."""
        if self._doubted:
            self._doubted(message)

    def _columns(self, text: str) -> tuple[Column, ...]:
        return tuple(
            Column(name, values, unit)
            for name, (values, unit) in self._lists.items()
            if name in text and name not in self.values
        )

    def _tell_doubts(self, formula: Formula) -> None:
        for doubt in formula.doubts if self._doubted else ():
            if doubt.only_if is None or doubt.only_if(self.values):
                self.doubt(f"{_in_the_formula(formula.text)} {doubt.message}")

    def valued(self, name: str, route: Any, unit: str, is_key: bool = False) -> Any:
        if isinstance(route, str):
            formula = self.formula(route, unit, _IN_GIVEN_UNITS, name)
            if is_key:
                self._tell_doubts(formula)
            value = value_of(formula.function, self.values)
            return math.nan if value is None else value
        if isinstance(getattr(route, "value", None), str):
            return replace(route, value=self.valued(name, route.value, unit))
        return route


@dataclass(slots=True)
class Unread(Mapping[str, Any]):
    """An answer's slips, each of which is worked out when it is read."""

    name: str
    routes: dict[str, Any]
    """As the template gave them."""
    unit: str
    known: dict[str, float]
    declared: Declared
    run: Scope

    def __getitem__(self, text: str) -> Any:
        route = self.routes[text]
        if isinstance(route, str):
            return self.number(route)
        formula = getattr(route, "value", None)
        return replace(route, value=self.number(formula)) if isinstance(formula, str) else route

    def number(self, formula: str) -> float:
        """Return the value of one slip's formula, which is NaN if it has none."""
        try:
            if "interp" in formula:
                return float(self.run.as_at(self.declared, self.known).valued(self.name, formula, self.unit))
            found = _formula(
                formula, self.declared, self.unit, self.name, (), self.run.edition, _IN_GIVEN_UNITS
            )
        except ValueError:
            # Only a student's values lead to a formula that no draw has compiled.
            return math.nan
        value = value_of(found.function, self.known)
        return math.nan if value is None else value

    def on(self, values: dict[str, float]) -> "Unread":
        """Return the same slips, made on other values of the same names."""
        return Unread(self.name, self.routes, self.unit, values, self.declared, self.run)

    def __iter__(self) -> Iterator[str]:
        return iter(self.routes)

    def __len__(self) -> int:
        return len(self.routes)


def printable(value: Any) -> Any:
    """Another library's number as a plain one. Words and lists stay as they are."""
    if type(value) is not float and hasattr(value, "__float__"):
        with suppress(ValueError):
            return as_number(value, "")
    return value


def as_number(value: Any, what: str) -> float:
    """A number of numpy's, scipy's or sympy's, a fraction or a decimal, as an ``int`` or a ``float``."""
    if type(value) is float or type(value) is int:
        return value
    if getattr(value, "size", None) == 1 and hasattr(value, "item"):
        value = value.item()
    try:
        if not isinstance(value, str):
            return int(value) if isinstance(value, Integral) else float(value)
    except (TypeError, ValueError):
        pass
    cure = "Call the function, or leave out the lambda." if callable(value) else "Give one real number."
    raise ValueError(f"{what} is {repr(value)[:60]}, not a finite number. {cure}")
