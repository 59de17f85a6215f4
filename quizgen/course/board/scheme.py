"""A course's scheme: how its assessments' marks make one mark and a grade."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction

from quizgen.assessment.adjustments import figure
from quizgen.assessment.policy import Counts

FAIL = "Fail"
"""The grade below the lowest boundary."""


@dataclass(frozen=True, slots=True)
class Component:
    name: str
    weight: Decimal
    """In per cent of the course's mark."""
    assessments: Sequence[str]
    """The names of assessments' folders, or of columns. Each counts equally, as a percentage."""
    best: int | None = None


@dataclass(frozen=True, slots=True)
class Scaling:
    multiply: Decimal = Decimal(1)
    add: Decimal = Decimal(0)

    def rule(self) -> str:
        added = f" {'+' if self.add > 0 else '−'} {figure(abs(self.add), 6)}" if self.add else ""
        return f"percentage × {figure(self.multiply, 6)}{added}, kept within 0 to 100"

    def applied(self, percent: Fraction) -> Fraction:
        """Return the scaled percentage, which stays between 0 and 100."""
        scaled = percent * Fraction(self.multiply) + Fraction(self.add)
        return min(max(scaled, Fraction(0)), Fraction(100))


@dataclass(frozen=True, slots=True)
class Resit:
    of: str
    """The name of the first sitting."""
    cap: Decimal | None = None
    counts: Counts = "best"


@dataclass(frozen=True, slots=True)
class Scheme:
    components: Sequence[Component] = ()
    boundaries: Mapping[str, Decimal] = field(default_factory=dict)
    """The lowest mark of each grade, with the highest grade first."""
    decimals: int = 2
    """The places to which the course's mark is rounded. Nothing else is rounded."""
    borderline_width: Decimal = Decimal(2)
    columns: Mapping[str, Decimal] = field(default_factory=dict)
    """What each column of marks made elsewhere is out of."""
    scalings: Mapping[str, Scaling] = field(default_factory=dict)
    resits: Mapping[str, Resit] = field(default_factory=dict)
    """By the resit's own name, in the order in which they are sat."""

    def resits_of(self, name: str) -> dict[str, Resit]:
        return {own: resit for own, resit in self.resits.items() if resit.of == name}

    def names(self) -> list[str]:
        """Return all that it counts, with each resit after its first sitting."""
        firsts = (name for component in self.components for name in component.assessments)
        return [name for first in firsts for name in (first, *self.resits_of(first))]

    def grades(self) -> list[str]:
        """Return the grades that a mark can have, from the highest."""
        return list(dict.fromkeys([*self.boundaries, self.grade(0)])) if self.boundaries else []

    def grade(self, mark: Decimal | Fraction | int) -> str:
        """Return the grade of a mark in per cent. A mark on a boundary has the grade above it."""
        reached = (grade for grade, lowest in self.boundaries.items() if Fraction(mark) >= Fraction(lowest))
        return next(reached, FAIL if self.boundaries else "")

    def is_fail(self, mark: Decimal | Fraction | int) -> bool:
        """Say whether a mark is below every boundary but one at 0."""
        passes = [Fraction(lowest) for lowest in self.boundaries.values() if lowest]
        return bool(passes) and Fraction(mark) < min(passes)

    def borderline(self, mark: Decimal | Fraction | int) -> str:
        """Return the grade that a mark just misses, if there is one."""
        for grade, lowest in reversed(list(self.boundaries.items())):
            if 0 < Fraction(lowest) - Fraction(mark) <= Fraction(self.borderline_width):
                return grade
        return ""

    def rounding_rule(self) -> str:
        places = {0: "a whole number", 1: "1 decimal place"}.get(
            self.decimals, f"{self.decimals} decimal places"
        )
        return (
            f"The course mark is rounded once, at the end, to {places}, and a half goes up. "
            "The grade is that of the rounded mark."
        )
