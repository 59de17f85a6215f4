"""Telling markers apart, and dealing them different scripts."""

import time
from dataclasses import dataclass, field
from urllib.parse import quote, unquote

from flask import Response, current_app, g, request

from quizgen.web.csrf import form_token, set_cookie
from quizgen.web.site import served_exam

_COOKIE = "quizgen_marker"
_LONGEST_NAME = 80
_SECONDS = 600
"""How long a script stays with a marker who has walked away from it."""


def marker_name() -> str:
    """What is stored with this browser's decisions. A course knows its markers' names."""
    return str(g.get("marker", "")) or given_name() or "the marking pages"


def given_name() -> str:
    return _tidy(unquote(request.cookies.get(_COOKIE, "")))


def remember_name(response: Response, name: str) -> None:
    set_cookie(response, _COOKIE, quote(_tidy(name)), seconds=None if _tidy(name) else 0)


def _tidy(name: str) -> str:
    return "".join(filter(str.isprintable, " ".join(name.split())))[:_LONGEST_NAME]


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
