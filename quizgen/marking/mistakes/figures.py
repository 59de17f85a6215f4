"""What a written number says of the value that it was rounded from."""

from decimal import Decimal
from typing import NamedTuple

_EXACT = 1e-9
_FINEST = 2e-4
"""Of a value. However many figures are written, a rounded π or step can have moved it this far."""


class Written(NamedTuple):
    """A student's number, and the values that round to it."""

    value: float
    low: float
    high: float

    @classmethod
    def of(cls, answer: Decimal) -> "Written":
        """A number of three figures or more stands for all that rounds to it, and a shorter one for itself.

        A spreadsheet drops a last zero, so 2.8 is read as 2.80. The zeros that end 4800 are not all figures.

        >>> [round(Written.of(Decimal(text)).reach, 4) for text in ("2.83", "2.8", "4800", "60", "0.5")]
        [0.005, 0.005, 5.0, 0.0, 0.0]
        """
        value, (_, digits, place) = float(answer), answer.as_tuple()
        figures = len(answer.normalize().as_tuple().digits)
        if figures < 2 and len(digits) < 3:
            reach = 0.0
        else:
            figures = len(digits) if int(place) < 0 else figures
            reach = max(5 * 10.0 ** (answer.adjusted() - max(figures, 3)), abs(value) * _FINEST)
        reach += abs(value) * _EXACT
        return cls(value, value - reach, value + reach)

    @property
    def reach(self) -> float:
        return (self.high - self.low) / 2

    def fits(self, *values: float) -> bool:
        """Whether it is the rounding of one of ``values``, or of something that lies between them."""
        return min(values) <= self.high and max(values) >= self.low
