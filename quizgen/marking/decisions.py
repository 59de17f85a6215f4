"""Checking what a person says of an item before it is stored."""

import re
from contextlib import suppress
from unicodedata import normalize

from quizgen.assessment.exam import CandidatePaper
from quizgen.errors import QuizgenError, UnreadableAnswer, suggest
from quizgen.intake.labels import match_label
from quizgen.items import Item, Prose
from quizgen.items.mark_step import is_multiple


def find_item(entry: CandidatePaper, text: str) -> Item:
    items = {item.label: item for item in entry.items()}
    if (label := match_label(text, tuple(items))) is None:
        raise QuizgenError(f"{entry.candidate.id} has no item '{text}'. {suggest(text, items)}")
    return items[label]


def checked_marks(text: str, item: Item) -> float:
    """Marks as a person typed them, with either decimal mark."""
    marks = -1.0
    if half := re.fullmatch(r"([0-9]*) ?½", text.strip()):
        marks = int(half[1] or 0) + 0.5
    elif "_" not in text:
        with suppress(ValueError):
            marks = float(normalize("NFKC", text).replace(",", "."))
    if not 0 <= marks <= item.marks:
        raise QuizgenError(
            f"'{text}' is not a mark for {item.label}. Give a number from 0 to {item.marks:g}."
        )
    return on_a_step(marks, item)


def on_a_step(marks: float, item: Item) -> float:
    """A person's marks, which are refused unless they are a multiple of the paper's mark step."""
    if not is_multiple(marks, step := item.mark_step):
        below = marks // step * step
        raise QuizgenError(
            f"{marks:g} is not a mark for {item.label}, since this paper is marked in steps of {step:g}. "
            f"Give {below:g} or {below + step:g}."
        )
    return marks


def check_reading(text: str, item: Item, decimal_mark: str | None) -> None:
    """A person's reading of a doubtful answer must itself be beyond doubt."""
    if isinstance(item, Prose):
        raise QuizgenError(f"{item.label} is prose, so it has no reading. Give its marks.")
    try:
        item.read(text, decimal_mark)
    except UnreadableAnswer as error:
        raise QuizgenError(f"the reading '{text}' for {item.label} cannot be used. {error}") from error
