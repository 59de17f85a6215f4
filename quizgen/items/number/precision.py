"""How finely an answer must be written for its band to accept it."""

from collections.abc import Sequence
from decimal import Decimal

from quizgen.items.number.tolerance import Tolerance

USUAL = Tolerance("sf", Decimal(3))
"""What the cover asks for."""
EXACT = Tolerance("absolute", Decimal(0))


def needed(tolerances: Sequence[Tolerance], value: Decimal) -> Tolerance:
    """A count of figures or places, or ``EXACT``: ``value`` rounded so lies within its band.

    >>> needed([Tolerance("relative", Decimal("0.001"))], Decimal(7)).amount
    Decimal('4')
    """
    needs = [_needed(tolerance, value) for tolerance in tolerances]
    if not needs or USUAL in needs:
        return USUAL
    # An answer within any band matches, so the coarsest need is enough.
    return max(needs, key=lambda need: (need != EXACT, need != EXACT and need.last_place(value)))


def _needed(tolerance: Tolerance, value: Decimal) -> Tolerance:
    kind, amount = tolerance.kind, tolerance.amount
    if kind == "dp":
        return tolerance
    if kind == "sf":
        return tolerance if amount > USUAL.amount else USUAL
    if not amount:
        return EXACT
    # Rounding to this power of ten moves a number by no more than the amount.
    place = (2 * amount).adjusted()
    if kind == "relative":
        return Tolerance("sf", max(Decimal(1 - place), USUAL.amount))
    if not value or USUAL.last_place(value) <= place:
        return USUAL
    return Tolerance("dp", Decimal(max(-place, 0)))
