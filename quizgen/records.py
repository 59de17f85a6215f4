"""A quick frozen dataclass, for the things of which a year group has very many, and a cached property."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, Generic, TypeVar, dataclass_transform

_Record = TypeVar("_Record")
_Value = TypeVar("_Value")


@dataclass_transform(frozen_default=True, field_specifiers=(field,))
def record(*, slots: bool = True) -> Callable[[type[_Record]], type[_Record]]:
    """Make a dataclass that compares and hashes by value, and that mypy keeps frozen.

    One that is frozen at run time sets each field through a call, and takes four times as long to make.
    """
    return dataclass(unsafe_hash=True, slots=slots)


class cached_property(Generic[_Value]):
    """Keep a property's value on its object, with no lock. If two threads work it out, one value stands.

    In Python 3.11, ``functools.cached_property`` has one lock for all of a class's objects. Two threads that
    meet two such properties in opposite orders then wait for each other for ever.
    """

    def __init__(self, compute: Callable[[Any], _Value]) -> None:
        self._compute, self.__doc__ = compute, compute.__doc__

    def __set_name__(self, owner: type, name: str) -> None:
        self._name = name

    def __get__(self, instance: Any, owner: type | None = None) -> _Value:
        if instance is None:
            return self  # type: ignore[return-value]
        value: _Value = instance.__dict__.setdefault(self._name, self._compute(instance))
        return value
