"""Markers who work together: each is dealt a different script, and none can overrule the lecturer."""

import time
from collections.abc import Callable
from dataclasses import asdict, dataclass, field
from typing import NoReturn

from flask import current_app

from quizgen.course.staff import staff
from quizgen.errors import QuizgenError
from quizgen.marking.scripts import Decision
from quizgen.store.events import record
from quizgen.store.marks_db import MarksDb
from quizgen.web.context import served_exam, this_member
from quizgen.web.csrf import form_token
from quizgen.web.site import course_site

_SECONDS = 600
"""How long a script stays with a marker who has walked away from it."""


@dataclass(frozen=True, slots=True)
class Dealer:
    """The one answer that each browser has open. Use it while holding ``ServedExam.lock``."""

    _open: dict[str, tuple[tuple[str, str], float]] = field(default_factory=dict)

    def with_others(self, label: str | None) -> set[str]:
        """Return the scripts in which other markers have this item open, or any item."""
        now, me = time.monotonic(), form_token()
        for browser in [browser for browser, (_, ends) in self._open.items() if ends < now]:
            del self._open[browser]
        return {
            script for who, ((item, script), _) in self._open.items() if who != me and label in (None, item)
        }

    def deal(self, label: str, script: str) -> None:
        self._open[form_token()] = (label, script), time.monotonic() + _SECONDS

    def put_down(self) -> None:
        self._open.pop(form_token(), None)


def dealer() -> Dealer:
    """Return this exam's dealer.

    It is forgotten on a restart, which loses nothing: a decision checks what it replaces.
    """
    dealers: dict[object, Dealer] = current_app.extensions.setdefault("quizgen.dealers", {})
    return dealers.setdefault(served_exam().folder, Dealer())


def decision_guard() -> Callable[[Decision | None], bool]:
    """Return a test of whether a decision is closed to whoever is signed in.

    A marker can change only what one of the course's markers decided. Any other decision counts as the
    lecturer's, since commands and spreadsheets are the lecturer's too.
    """
    if this_member().role == "lecturer":
        return lambda _: False
    with course_site().course.database() as database:
        markers = {member.name for member in staff(database) if member.role == "marker"}
    return lambda decision: decision is not None and decision.by not in markers


def refuse_change(marks_db: MarksDb, candidate: str, label: str, decision: Decision) -> NoReturn:
    """Record a marker's attempt on the lecturer's decision, and raise. Catch that inside the transaction."""
    record(marks_db, "refusal", candidate=candidate, item=label, old=asdict(decision))
    raise QuizgenError(f"Only the lecturer can change the decision on {label}. Ask them to look at it.")
