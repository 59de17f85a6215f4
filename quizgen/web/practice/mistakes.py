"""A student's past mistakes, as far as they may be shown, and the page that lists them."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import lru_cache

from flask import render_template

from quizgen.errors import QuizgenError
from quizgen.practice.catalogue import parts_of
from quizgen.practice.progress import Progress
from quizgen.practice.single_part import FIRST_SEED
from quizgen.practice.tries import Try
from quizgen.question.runs.sampling import draw
from quizgen.question.template import Template
from quizgen.question.variant import Variant
from quizgen.web.practice.store import MarkedMistake, PracticeStore, practice_store

_MOST_CLEARED = 30


@dataclass(frozen=True, slots=True)
class ShownMistake:
    attempt: Try
    template: Template
    cause: str
    """Markdown. It is empty if none is known, or if it would give away an answer that is held back."""
    review: str
    retry: str
    """Addresses. A written part has no retry."""


def shown_mistakes(store: PracticeStore, tries: Iterable[Try]) -> Iterator[ShownMistake]:
    """Yield those of the tries whose questions are still offered, and whose verdicts are not held back."""
    for attempt in tries:
        if (template := store.bank().templates.get(attempt.template)) is None:
            continue
        cause = attempt.cause
        if store.may_hold_back:
            if (variant := _drawn(template, attempt.seed)) is None:
                continue
            visibility = store.visibility(variant)
            # A mock paper can fix inputs, and so ask an item that this draw lacks.
            is_unknown = all(item.name != attempt.item for item in variant.items)
            if visibility.holds(attempt.item) or (is_unknown and not visibility.is_clear):
                continue
            cause = cause if visibility.allows(cause) else ""
        retry = (
            "" if attempt.verdict == "self" else store.url("new_part", name=template.name, part=attempt.item)
        )
        yield ShownMistake(attempt, template, cause, _review(store, attempt), retry)


def my_mistakes() -> str:
    store = practice_store()
    with store.reading() as log:
        progress = Progress(log.tries())
    parts = progress.parts
    offered = [part for (name, _), part in parts.items() if name in store.bank().templates]
    latest_first = sorted(offered, key=lambda part: -part.last)
    waiting = [part.mistake for part in latest_first if part.mistake and part.is_open_mistake]
    cleared = [part.mistake for part in latest_first if part.mistake and not part.is_open_mistake]
    shown = list(shown_mistakes(store, waiting))
    return render_template(
        "practice/mistakes.html",
        waiting=shown,
        held=len(waiting) - len(shown),
        marked=list(_still_wrong(store, progress)),
        cleared=list(shown_mistakes(store, cleared[:_MOST_CLEARED])),
        cleared_count=len(cleared),
        times={key: part.mistakes for key, part in parts.items()},
    )


def _still_wrong(store: PracticeStore, progress: Progress) -> Iterator[tuple[MarkedMistake, str]]:
    """Yield each mistake in marked work that practice has not since put right, with its retry's address."""
    last_right = {(own.template, own.item): own.time for own in progress.tries if not own.lost}
    for mistake in store.marked_mistakes():
        name, item = mistake.template, mistake.outcome.item.name
        if last_right.get((name, item), 0) > mistake.time:
            continue
        if (template := store.bank().templates.get(name)) is None:
            yield mistake, ""
        elif (part := parts_of(template).get(item)) and store.offers(part):
            yield mistake, store.url("new_part", name=name, part=item)
        else:
            yield mistake, store.url("new_numbers", name=name)


@lru_cache(maxsize=1024)
def _drawn(template: Template, seed: int) -> Variant | None:
    try:
        return draw(template, seed).variant
    except QuizgenError:
        return None


def _review(store: PracticeStore, attempt: Try) -> str:
    name, anchor = attempt.template, f"try-{attempt.item}"
    if attempt.source == "mock":
        return store.url(
            "mock_page", seed=attempt.within, review=attempt.label, _anchor=f"try-{attempt.label}"
        )
    if attempt.source == "part":
        return store.url(
            "part", name=name, part=attempt.within, seed=attempt.seed - FIRST_SEED, _anchor=anchor
        )
    page = "open_question" if attempt.source == "open" else "question"
    return store.url(page, name=name, seed=attempt.seed, _anchor=anchor)
