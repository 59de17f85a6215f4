"""A frozen dataclass for the things of which a year group has a hundred thousand."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TypeVar, dataclass_transform

_Record = TypeVar("_Record")


@dataclass_transform(frozen_default=True, field_specifiers=(field,))
def record(*, slots: bool = True) -> Callable[[type[_Record]], type[_Record]]:
    """Make a dataclass that compares and hashes by value, and that mypy keeps frozen.

    One that is frozen at run time sets each field through a call, and takes four times as long to make.
    """
    return dataclass(unsafe_hash=True, slots=slots)
