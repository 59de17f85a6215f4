"""The card that ends a question, a mock paper or a set: the costliest mistakes, and what to do next."""

from collections.abc import Sequence
from dataclasses import dataclass

from quizgen.items import Item, Prose
from quizgen.practice.exercise import Exercise
from quizgen.practice.tries import Try, Work, costliest
from quizgen.web.practice.mistakes import ShownMistake, shown_mistakes
from quizgen.web.practice.store import PracticeStore

_MOST_MISTAKES = 3


@dataclass(frozen=True, slots=True)
class Action:
    words: str
    address: str
    why: str = ""


@dataclass(frozen=True, slots=True)
class Closing:
    mistakes: Sequence[ShownMistake]
    action: Action


def worst_mistakes(store: PracticeStore, tries: Sequence[Try]) -> list[ShownMistake]:
    return list(shown_mistakes(store, costliest(tries)))[:_MOST_MISTAKES]


def _retry(mistakes: Sequence[ShownMistake]) -> Action | None:
    """Return the offer of the costliest mistake that the marker can check, if there is one."""
    if worst := next((mistake for mistake in mistakes if mistake.retry), None):
        words = f"Retry {worst.attempt.label or 'it'} with new numbers"
        return Action(words, worst.retry, "One right answer on new numbers clears a part from My mistakes.")
    return None


def after_question(store: PracticeStore, exercise: Exercise, work: Work, tries: Sequence[Try]) -> Closing:
    """Suggest, in turn: what is unanswered, a mistake, a written part, a try unaided, and other work."""
    mistakes = worst_mistakes(store, tries)
    name, style = exercise.template.name, "open" if exercise.variant.open else None
    tried = {attempt.item for attempt in tries}
    untried = [
        item
        for item in exercise.asked
        if item.marks and item.name not in tried and not exercise.visibility.hides(item)
    ]
    unanswered = [item for item in untried if item.automatic and item.name not in work.solved]
    unmarked = [item for item in untried if isinstance(item, Prose)]
    was_helped = any(item.automatic for item in untried) or any(
        _was_helped(attempt, tries) for attempt in tries
    )
    if empty := [item for item in unanswered if item.is_blank(work.typed.get(item.name, ""))]:
        action = _to_box("Go on with", empty[0])
    elif again := _retry(mistakes):
        action = again
    elif unanswered:
        action = _to_box("Look again at", unanswered[0])
    elif was_helped:
        why = "You had hints or the working, so see whether you can now do it alone."
        action = Action("Try it with new numbers", store.url("new_numbers", name=name, style=style), why)
    elif unmarked:
        action = _to_box("Mark your answer to", unmarked[0])
    elif exercise.has_steps and not exercise.variant.open:
        why = "An exam may ask only for the results, and leave the steps to you."
        action = Action(
            "Try it with only the results asked for", store.url("new_numbers", name=name, style="open"), why
        )
    else:
        action = Action("Go on to a weaker topic", store.url("next_question", style=style))
    return Closing(mistakes, action)


def after_mock(store: PracticeStore, tries: Sequence[Try]) -> Closing:
    mistakes = worst_mistakes(store, tries)
    why = "Next, try a few single parts from the topics that you have met least."
    return Closing(mistakes, _retry(mistakes) or Action("Do ten minutes", store.url("ten_minutes"), why))


def _was_helped(attempt: Try, tries: Sequence[Try]) -> bool:
    """Say whether an answer came after hints, or only after its working had been seen."""
    is_only_try = not any(other.counted and other.item == attempt.item for other in tries)
    return attempt.verdict != "self" and (bool(attempt.hints) or is_only_try)


def _to_box(words: str, item: Item) -> Action:
    return Action(f"{words} {item.label or 'the question'}", f"#try-{item.name}")
