"""Refusing an argument of the wrong kind where it is given, with the cure, and not later while printing."""

from collections.abc import Mapping
from numbers import Real

from quizgen.algebra.measures import PURE, measure


def expect_text(**arguments: object) -> None:
    for name, value in arguments.items():
        if not isinstance(value, str):
            raise ValueError(f"{name} must be text in quotation marks, not {repr(value)[:60]}.")


def expect_marks(name: str, marks: object) -> None:
    if isinstance(marks, bool) or not isinstance(marks, Real):
        raise ValueError(f"the marks of '{name}' must be a number, as in marks=2, not {marks!r}.")


def expect_tolerance(tolerance: object, unit: str) -> None:
    if isinstance(tolerance, Real):
        amount, word = float(tolerance), "points" if unit == "%" else unit
        share = amount * 100 if amount < 1 else amount
        raise ValueError(
            f"tolerance={amount:g} could be a share or a distance. Write tolerance='{share:g}%' or "
            f"tolerance='{f'{amount:g} {word}'.strip()}'."
        )
    if tolerance is not None:
        expect_text(tolerance=tolerance)


def expect_angle(name: str, unit: str) -> None:
    if not (measure(unit).is_angular and measure(unit).dimension == PURE):
        raise ValueError(f"'{name}' is a direction, so it needs the unit deg or rad.")


def expect_table(argument: str, table: object, example: str) -> None:
    """Refuse slips, methods or a rubric that do not map words to values."""
    if table is not None and not (isinstance(table, Mapping) and all(isinstance(key, str) for key in table)):
        raise ValueError(f"{argument} maps words to values, as in {argument}={example}.")
