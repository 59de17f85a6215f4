"""The names that a template's formulas can use, each with its value and its unit."""

import math
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import lru_cache
from numbers import Integral
from typing import Any

from quizgen.algebra.evaluation import value_of
from quizgen.algebra.formula import Formula, compiled
from quizgen.algebra.tree import FormulaError

_NUMBERS = (int, float)
_IN_GIVEN_UNITS = " For a slip of the wrong dimension, take each name in a unit, as in w[kN/m]*L[m]/8."


@dataclass(frozen=True, slots=True, eq=False)
class _Declared:
    """The names so far. Every run of a template meets the same ones, so a formula is found by identity."""

    units: Mapping[str, str]


_NOTHING = _Declared({})


@lru_cache(maxsize=16384)
def _with(declared: _Declared, name: str, unit: str | None) -> _Declared:
    """With ``name`` in this unit, or with ``None``, without it."""
    if unit is None:
        return _Declared({other: each for other, each in declared.units.items() if other != name})
    return declared if declared.units.get(name) == unit else _Declared({**declared.units, name: unit})


@lru_cache(maxsize=8192)
def _formula(text: str, declared: _Declared, unit: str | None, cure: str = "") -> Formula:
    try:
        return compiled(text, declared.units, unit)
    except FormulaError as error:
        shown = text if len(text) < 90 else text[:80] + "…"
        more = cure if "wrong dimension" in str(error) else ""
        raise ValueError(f"in the formula '{shown}': {error}{more}") from None


class Scope:
    def __init__(self) -> None:
        self.values: dict[str, float] = {}
        self.constants: set[str] = set()
        """Those that a formula has used."""
        self.definitions: dict[str, Formula] = {}
        """The formula that gave each name its value."""
        self._declared = _NOTHING

    @property
    def units(self) -> Mapping[str, str]:
        return self._declared.units

    def put(self, name: str, value: object, unit: str = "") -> None:
        """Words and lists are no part of a formula."""
        if isinstance(value, _NUMBERS):
            self.values[name] = value
            self._declared = _with(self._declared, name, unit)
        elif value is not None and hasattr(value, "__float__"):
            # What has no one real value, such as an array, is left out as words are.
            self.put(name, None)
            with suppress(ValueError):
                self.put(name, as_number(value, name), unit)
        elif name in self.values:
            del self.values[name]
            self._declared = _with(self._declared, name, None)

    def formula(self, text: str, unit: str | None, cure: str = "") -> Formula:
        formula = _formula(text, self._declared, unit, cure)
        self.constants |= formula.constants
        return formula

    def number(self, name: str, value: float | str, unit: str) -> float:
        """The value that a template gives to ``name``: a formula's, or any library's number as Python's."""
        if type(value) is float:
            return value
        if not isinstance(value, str):
            return as_number(value, f"'{name}'")
        formula = self.definitions[name] = _formula(value, self._declared, unit)
        self.constants |= formula.constants
        if (found := value_of(formula.function, self.values)) is None:
            raise ValueError(
                f"the formula '{value}' has no finite value for these inputs. "
                "Change their ranges, or turn such draws down with q.require()."
            )
        return found

    def holds(self, condition: bool | str) -> bool:
        if isinstance(condition, str):
            return bool(value_of(self.formula(condition, None).function, self.values))
        return condition

    def routes(self, routes: Mapping[str, Any] | None, unit: str) -> Mapping[str, Any] | None:
        """Slips or methods, with the value of each formula in its place."""
        return {text: self._valued(route, unit) for text, route in routes.items()} if routes else None

    def routes_when_read(self, routes: Mapping[str, Any] | None, unit: str) -> Mapping[str, Any] | None:
        """The same, but worked out only if they are read, on the values as they are now."""
        return _Unread(dict(routes), unit, self.values.copy(), self._declared) if routes else None

    def _valued(self, route: Any, unit: str) -> Any:
        if isinstance(route, str):
            value = value_of(self.formula(route, unit, _IN_GIVEN_UNITS).function, self.values)
            return math.nan if value is None else value
        if isinstance(getattr(route, "value", None), str):
            return replace(route, value=self._valued(route.value, unit))
        return route


@dataclass(slots=True)
class _Unread(Mapping[str, Any]):
    routes: dict[str, Any]
    unit: str
    known: dict[str, float]
    declared: _Declared

    def __getitem__(self, text: str) -> Any:
        scope = Scope()
        scope.values, scope._declared = self.known, self.declared
        try:
            return scope._valued(self.routes[text], self.unit)
        except ValueError:
            # Only a student's values lead to a formula that no draw has compiled.
            return math.nan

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
