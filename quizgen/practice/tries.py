"""What practice remembers of a student: each try at an item, their work on a page, and a ten-minute set."""

from collections.abc import Iterable, Mapping
from typing import Literal, NamedTuple

from pydantic import BaseModel

from quizgen.items import Item, Prose
from quizgen.marking.results import ItemMark
from quizgen.practice.exercise import Exercise, lacks_its_number
from quizgen.practice.hints import is_in_words
from quizgen.question.blocks import Box, in_order
from quizgen.question.text import Text
from quizgen.render.feedback.outcome import Outcome
from quizgen.render.item_words import item_words, shortened
from quizgen.render.markup import literal

Source = Literal["question", "open", "part", "mock"]
"""Where a try was made: on a whole question in either style, on a single part, or in a mock paper."""

_JUDGED = ("correct", "carried", "slip", "wrong")
_LONGEST_WORDS = 90


class Try(NamedTuple):
    """One answer to one item, and what it earned."""

    time: float
    template: str
    seed: int
    """The variant's."""
    item: str
    """Its name."""
    typed: str
    verdict: str
    """The marker's, or ``self`` for a written part that the student marked."""
    marks: float
    out_of: float
    counted: bool = True
    """It was the first at this item on these numbers, and the answer had not been seen."""
    hints: int = 0
    source: Source = "question"
    within: str = ""
    """The name of the single part, or the seed of the mock paper, in which it was made."""
    label: str = ""
    words: str = ""
    """Markdown: what the question calls the item."""
    cause: str = ""
    """Markdown: what the student was told of the mistake."""
    answer: str = ""
    """Markdown: the answer as it was read, with its unit, or with its option's words."""

    @property
    def lost(self) -> float:
        return round(self.out_of - self.marks, 4)

    @property
    def is_mistake(self) -> bool:
        """Whether the try counts, and the marker found it wrong."""
        return self.counted and self.lost > 0 and self.verdict != "self"


class Work(BaseModel, frozen=True):
    """The state of one page: a whole question, or one ``part`` of it. The rest is by item name."""

    format: Literal[1] = 1
    template: str
    seed: int
    part: str = ""
    open: bool = False
    updated: float = 0
    typed: Mapping[str, str] = {}
    steps: Mapping[str, str] = {}
    """What was typed for the steps that have no box."""
    hints: Mapping[str, int] = {}
    solved: frozenset[str] = frozenset()
    """The items whose working is on the page."""
    seen: frozenset[str] = frozenset()
    """The items whose answers have been shown, in their own working or in another's."""
    points: Mapping[str, tuple[int, ...]] = {}
    """The rubric points that the student gave themselves."""
    left: int = 1
    """How many boxes have been neither answered nor solved."""
    next: str = ""
    """The first of those."""


class PartSet(BaseModel, frozen=True):
    """A ten-minute set."""

    format: Literal[1] = 1
    started: float
    parts: tuple[tuple[str, str, int], ...]
    """The template's name, the item's name and the variant's seed of each."""


def tries_at(
    exercise: Exercise, marks: Mapping[str, ItemMark], points: Mapping[str, Iterable[int]], now: float
) -> list[Try]:
    """Return a try for each item that has a verdict, or that the student has marked by its ``points``."""
    words, tries = item_words(exercise.blocks), []
    boxes = {box.name: box for _, box in in_order(exercise.blocks) if isinstance(box, Box)}
    for item in exercise.asked:
        mark = marks[item.name]
        if not item.marks or exercise.visibility.hides(item):
            continue
        if isinstance(item, Prose) and item.name in points:
            verdict, earned, cause = "self", item.earned(list(points[item.name])), ""
        elif mark.verdict in _JUDGED and not lacks_its_number(mark):
            verdict, earned, cause = mark.verdict, mark.marks, _cause(item, mark, boxes[item.name])
        else:
            continue
        tries.append(
            Try(
                time=now,
                template=exercise.template.name,
                seed=exercise.variant.seed,
                item=item.name,
                typed=mark.typed,
                verdict=verdict,
                marks=earned,
                out_of=item.marks,
                label=item.label,
                words=shortened(words.get(item.name, Text("")), _LONGEST_WORDS).markdown(),
                cause=cause,
                answer=shortened(Outcome(item, mark).answer, _LONGEST_WORDS).markdown(),
            )
        )
    return tries


def _cause(item: Item, mark: ItemMark, box: Box) -> str:
    """Return why marks were lost or, if that is not known, the principle that the item rests on."""
    if mark.marks >= item.marks:
        return ""
    if mark.slip or mark.reason:
        return mark.slip or literal(mark.reason).markdown()
    return (
        f"The cause was not found. Remember: {box.hint.markdown()}"
        if box.hint and is_in_words(box.hint)
        else ""
    )


def costliest(tries: Iterable[Try]) -> list[Try]:
    """Return the counted tries that lost marks, from the costliest."""
    losses = (attempt for attempt in tries if attempt.counted and attempt.lost > 0)
    return sorted(losses, key=lambda attempt: -attempt.lost)
