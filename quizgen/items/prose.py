"""A description, sketch or derivation, which a person marks against a rubric."""

from collections.abc import Hashable, Sequence
from typing import ClassVar

from quizgen.items.base import BaseItem
from quizgen.records import record


@record()
class Point:
    """One line of a rubric."""

    text: str
    marks: float


def ticked_marks(item: BaseItem, rubric: Sequence[Point], points: Sequence[int]) -> float:
    """The marks for these points of an item's rubric, counted from 0."""
    ticked = sum(point.marks for n, point in enumerate(rubric) if n in points)
    return item.award(min(1, ticked / item.marks)) if item.marks else 0


@record()
class Prose(BaseItem):
    kind: ClassVar[str] = "prose"
    noun: ClassVar[str] = "Written part"

    rubric: tuple[Point, ...] = ()

    def earned(self, points: Sequence[int]) -> float:
        """The marks for these points of the rubric, counted from 0."""
        return ticked_marks(self, self.rubric, points)

    def box(self) -> Hashable:
        return self.kind

    def shared(self) -> Hashable:
        return self

    def own_values(self) -> list[str]:
        return ["0"]

    def with_values(self, values: Sequence[str]) -> "Prose":
        return self

    def without_values(self) -> "Prose":
        return self
