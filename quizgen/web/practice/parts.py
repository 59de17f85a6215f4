"""Single parts: retrying one with new numbers, and the ten-minute set."""

import time
from dataclasses import dataclass

from flask import abort, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from markupsafe import Markup

from quizgen.practice.catalogue import SinglePart, parts_of
from quizgen.practice.progress import Progress
from quizgen.practice.schedule import choose_set
from quizgen.practice.single_part import FIRST_SEED, PartExercise, seed_for
from quizgen.practice.storage import PracticeLog
from quizgen.practice.tries import PartSet, Try
from quizgen.render.html.question import blocks_html
from quizgen.render.item_words import item_words, shortened
from quizgen.web.practice.closing import worst_mistakes
from quizgen.web.practice.question import worked_on
from quizgen.web.practice.store import PracticeStore, chance, practice_store

_LONGEST_WORDS = 90
_SET_LASTS = 12 * 3600
"""Seconds. After that a set no longer stands for what the student needs, and is not taken up again."""


@dataclass(frozen=True, slots=True)
class Entry:
    """One part of a set."""

    part: SinglePart
    seed: int
    address: str
    is_done: bool
    tries: list[Try]

    @property
    def first(self) -> Try | None:
        """The try that counted."""
        return next((own for own in self.tries if own.counted and own.item == self.part.name), None)


def entries(store: PracticeStore, log: PracticeLog) -> list[Entry]:
    """Return the parts of the present set, but for any that can no longer be offered."""
    chosen, found = log.part_set(), []
    for name, item, seed in chosen.parts if chosen and time.time() < chosen.started + _SET_LASTS else ():
        template = store.bank().templates.get(name)
        if template and (part := parts_of(template).get(item)) and store.offers(part):
            address = store.url("part", name=name, part=item, seed=seed - FIRST_SEED)
            found.append(
                Entry(part, seed, address, not log.work(name, seed, item).left, log.tries(name, seed))
            )
    return found


def ten_minutes() -> str:
    store = practice_store()
    with store.reading() as log:
        chosen, parts, progress = log.part_set(), entries(store, log), Progress(log.tries())
    tries = [attempt for entry in parts for attempt in entry.tries if attempt.counted]
    return render_template(
        "practice/ten_minutes.html",
        entries=parts,
        after=chosen.started if chosen else "",
        tries=tries,
        mistakes=worst_mistakes(store, tries),
        cleared=[entry for entry in parts if entry.first and _cleared(progress, entry.first)],
        nothing="nothing" in request.args and not parts,
    )


def start_set() -> ResponseReturnValue:
    """Go to the set in hand, or choose one. ``after`` names an unfinished set that is to be replaced."""
    store = practice_store()
    with store.reading() as log:
        old, waiting = log.part_set(), [entry for entry in entries(store, log) if not entry.is_done]
        progress, record = Progress(log.tries()), log.record()
    if not waiting or (old and request.form.get("after") == str(old.started)):
        now = time.time()
        parts = choose_set(store.bank().templates.values(), progress, record, now, chance, store.offers)
        seeds = ((part, seed_for(part.template, part.name, chance)) for part in parts)
        chosen = PartSet(started=now, parts=tuple((*part.key, seed) for part, seed in seeds if seed))
        with store.writing() as log:
            # A second click may have chosen one meanwhile.
            if log.part_set() == old:
                log.save_part_set(chosen)
        with store.reading() as log:
            waiting = entries(store, log)
    return redirect(waiting[0].address if waiting else url_for(".ten_minutes", nothing=1), 303)


def new_part(name: str, part: str) -> ResponseReturnValue:
    """Go to the part with new numbers or, if the question no longer has it, to the whole question."""
    seed = seed_for(practice_store().template(name), part, chance)
    if seed is None:
        return redirect(url_for(".new_numbers", name=name))
    return redirect(url_for(".part", name=name, part=part, seed=seed - FIRST_SEED))


def part(name: str, seed: int, part: str) -> str:
    store, exercise = practice_store(), part_exercise(name, seed, part)
    if not exercise.is_allowed:
        return render_template("practice/held.html", template=exercise.template)
    page = worked_on(exercise)
    with store.reading() as log:
        parts, progress = entries(store, log), Progress(log.tries(name))
    here = (name, part), exercise.variant.seed
    place = next((n for n, entry in enumerate(parts) if (entry.part.key, entry.seed) == here), None)
    first = next((own for own in page.tries if own.counted and own.item == part), None)
    later = [] if place is None else [entry for entry in parts[place + 1 :] if not entry.is_done]
    return page.render(
        "practice/part.html",
        earlier=Markup(blocks_html(exercise.earlier(), exercise.shown)),
        example=url_for(".example", name=name, seed=seed, part=part),
        wanted=shortened(item_words(exercise.blocks)[part], _LONGEST_WORDS).markdown() or "the box below",
        known=parts_of(exercise.template).get(part),
        place=place,
        count=len(parts),
        following=later[0].address if later else "",
        is_done=not page.work.left,
        first=first,
        cleared=first is not None and _cleared(progress, first),
        standing=progress.parts.get((name, part)),
    )


def part_exercise(name: str, seed: int, part: str) -> PartExercise:
    store = practice_store()
    template = store.template(name)
    try:
        exercise = PartExercise(template, FIRST_SEED + seed, part)
    except KeyError:
        abort(404)
    exercise.visibility = store.visibility(exercise.variant)
    return exercise


def _cleared(progress: Progress, attempt: Try) -> bool:
    """Say whether this try put right a part whose last counted try was a mistake."""
    own = [
        other for other in progress.tries if (other.template, other.item) == (attempt.template, attempt.item)
    ]
    before = own[: own.index(attempt)] if attempt in own else []
    return bool(before) and before[-1].is_mistake and not attempt.is_mistake
