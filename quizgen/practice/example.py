"""A worked example for a question or a part, on other numbers than the student's own."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass

from quizgen.items import Choice, Item, Number
from quizgen.practice.exercise import SEEDS, Exercise
from quizgen.practice.single_part import PartExercise
from quizgen.practice.visibility import Visibility
from quizgen.question.blocks import Block, Box, Part, in_order
from quizgen.question.runs.sampling import draw
from quizgen.question.variant import Variant

_FIRST_SEED = 2 * SEEDS
"""No page takes answers on these seeds, so an example is never the solution to a try that counts."""
_DRAWS = 8


@dataclass(frozen=True, slots=True)
class WorkedExample:
    exercise: Exercise
    left_out: frozenset[str]
    """The items whose answers are the student's own too, or are held back."""

    def blocks(self) -> tuple[Block, ...]:
        """Return its page, with only those of the crib's figures and tables that follow a worked item."""
        boxes = [block.name for _, block in in_order(self.exercise.page()) if isinstance(block, Box)]
        worked = (self.exercise.variant.item(name) for name in boxes if name not in self.left_out)
        # A crib's table may well hold the answers that are left out.
        is_open = self.exercise.visibility.is_clear
        kept = [block for item in worked for block in self.exercise.sketch(item)] if is_open else []
        return tuple(_with_only(self.exercise.page(), kept))


def _with_only(blocks: Iterable[Block], kept: Sequence[Block]) -> Iterator[Block]:
    for block in blocks:
        if isinstance(block, Part):
            yield Part(block.marker, tuple(_with_only(block.blocks, kept)))
        elif isinstance(block, Box) or not block.crib_only or block in kept:
            yield block


def example_for(own: Exercise, visibility: Callable[[Variant], Visibility]) -> WorkedExample | None:
    """Return the draw that shares the fewest answers with ``own``, unless it would show nothing."""
    first = _FIRST_SEED + _DRAWS * own.variant.seed
    draws = (draw(own.template, first + n, open_style=own.variant.open).variant for n in range(_DRAWS))
    asked = {item.name for item in own.asked}
    usable = [
        variant
        for variant in draws
        if visibility(variant).worked and (not own.part or asked <= {item.name for item in variant.items})
    ]
    if not (usable and own.visibility.worked):
        return None
    best = min(usable, key=lambda variant: len(_shared(own, variant)))
    example = PartExercise(own.template, best.seed, own.part) if own.part else Exercise(own.template, best)
    example.visibility = visibility(example.variant)
    left_out = _shared(own, best) | {item.name for item in example.visibility.held}
    return WorkedExample(example, left_out) if {item.name for item in example.asked} - left_out else None


def _shared(own: Exercise, other: Variant) -> frozenset[str]:
    theirs = {item.name: item for item in other.items}
    return frozenset(
        item.name for item in own.asked if item.name in theirs and _is_same(item, theirs[item.name])
    )


def _is_same(item: Item, other: Item) -> bool:
    if isinstance(item, Number) and isinstance(other, Number):
        return item.accepts(other.value)
    # A verdict on the example's numbers says nothing of the student's. Any other answer may be theirs.
    return not (isinstance(item, Choice) and item.judges)
