"""A box for a student's own reading. It is a number with a plausible range in place of a key."""

from collections.abc import Sequence
from dataclasses import field, replace
from decimal import Decimal
from typing import ClassVar

from quizgen.items.number.item import Number
from quizgen.items.number.precision import EXACT
from quizgen.items.number.tolerance import Tolerance
from quizgen.records import record


@record()
class Measured(Number):
    """An item that takes a student's own reading.

    ``value`` is a sample reading, on which the crib and the stored keys are worked.

    It is also the hidden input of the same name. Marking puts the student's reading in place of both.
    """

    kind: ClassVar[str] = "measured"
    noun: ClassVar[str] = "Reading"

    low: Decimal = field(default=Decimal(0), kw_only=True)
    high: Decimal = field(default=Decimal(0), kw_only=True)

    @property
    def dropped(self) -> bool:
        """A reading is still asked for when it carries no marks."""
        return False

    def band(self, value: Decimal | None = None) -> tuple[Decimal, Decimal]:
        """The readings that are plausible. No tolerance changes them."""
        return self.low, self.high

    def precision(self) -> Tolerance:
        """A reading is written as it was taken."""
        return EXACT

    def own_values(self) -> list[str]:
        return [str(self.value), str(self.low), str(self.high)]

    def with_values(self, values: Sequence[str]) -> "Measured":
        value, low, high = map(Decimal, values)
        return replace(self, value=value, low=low, high=high)
