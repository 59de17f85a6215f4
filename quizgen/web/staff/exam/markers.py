"""Dealing each marker a different script."""

import time
from dataclasses import dataclass, field

from flask import current_app

from quizgen.web.context import served_exam
from quizgen.web.csrf import form_token

_SECONDS = 600
"""How long a script stays with a marker who has walked away from it."""


@dataclass(frozen=True, slots=True)
class Dealer:
    """The one answer that each browser has open. Use it while holding ``ServedExam.lock``."""

    _open: dict[str, tuple[tuple[str, str], float]] = field(default_factory=dict)

    def with_others(self, label: str) -> set[str]:
        """The scripts in which other markers have this item open."""
        now, me = time.monotonic(), form_token()
        for browser in [browser for browser, (_, ends) in self._open.items() if ends < now]:
            del self._open[browser]
        return {script for who, ((item, script), _) in self._open.items() if who != me and item == label}

    def deal(self, label: str, script: str) -> None:
        self._open[form_token()] = (label, script), time.monotonic() + _SECONDS

    def put_down(self) -> None:
        self._open.pop(form_token(), None)


def dealer() -> Dealer:
    """This exam's. It is forgotten on a restart, which loses nothing: a decision checks what it replaces."""
    dealers: dict[object, Dealer] = current_app.extensions.setdefault("quizgen.dealers", {})
    return dealers.setdefault(served_exam().folder, Dealer())
