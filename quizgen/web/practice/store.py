"""What there is to practise on, and whose log a request reads and writes."""

import os
import random
import re
import secrets
import threading
from abc import ABC, abstractmethod
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any
from urllib.parse import unquote

from flask import Response, abort, after_this_request, current_app, request, url_for

from quizgen.files.database import Database, connect
from quizgen.practice.catalogue import SinglePart, samples
from quizgen.practice.mock import Mock
from quizgen.practice.record import data_folder, loads
from quizgen.practice.storage import PracticeLog
from quizgen.practice.visibility import Visibility
from quizgen.question.loading.bank import Bank
from quizgen.question.template import Template
from quizgen.question.variant import Variant
from quizgen.render.feedback.outcome import Outcome
from quizgen.web.context import context
from quizgen.web.csrf import set_cookie
from quizgen.web.site import current_site

_BROWSER = "quizgen_browser"
_RELEASED_PROGRESS, _RELEASED_MOCK = "quizgen_progress", "quizgen_mock"
"""The cookies in which earlier releases kept everything."""
_YEAR = 365 * 24 * 3600
_writers = threading.Lock()
chance = random.SystemRandom()


@dataclass(frozen=True, slots=True)
class MarkedMistake:
    """A wrong answer in homework or an exam, as its feedback shows it."""

    assessment: str
    """Its title."""
    template: str
    outcome: Outcome
    words: str
    """Markdown: what the question calls the item."""
    time: float
    """When the paper's answers were stored."""
    review: str
    """The address of the feedback."""


class PracticeStore(ABC):
    in_course = False
    owner = ""
    """Tells apart what a shared browser keeps for different students."""
    may_hold_back = False
    """If not, every ``visibility`` is clear, and no variant need be drawn to ask."""

    @abstractmethod
    def bank(self) -> Bank: ...

    @abstractmethod
    def reading(self) -> AbstractContextManager[PracticeLog]: ...

    @abstractmethod
    def writing(self) -> AbstractContextManager[PracticeLog]:
        """Open one transaction."""

    def visibility(self, variant: Variant) -> Visibility:
        return Visibility()

    def marked_mistakes(self) -> list[MarkedMistake]:
        return []

    def template(self, name: str) -> Template:
        return self.bank().templates.get(name) or abort(404)

    def offers(self, part: SinglePart) -> bool:
        """Say whether the part can be asked alone just now, on numbers that no homework has."""
        if not self.may_hold_back:
            return True
        return self.visibility(samples(part.template)[0]).allows_alone((part.name, *part.steps))

    def url(self, page: str, **values: Any) -> str:
        """Return the address of a practice page, from any page."""
        return url_for(f"{'student.' if self.in_course else ''}practice.{page}", **values)


class _BrowserStore(PracticeStore):
    """The practice store where there is no course.

    A browser has a random name in a cookie, and its log is in the user's data folder.
    """

    def __init__(self) -> None:
        known = re.fullmatch("[0-9a-f]{32}", request.cookies.get(_BROWSER, ""))
        self._who = known[0] if known else secrets.token_hex(16)
        if not known and request.cookies.keys() & {_RELEASED_PROGRESS, _RELEASED_MOCK}:
            self._take_in_released_cookies()

        @after_this_request
        def _(response: Response) -> Response:
            set_cookie(response, _BROWSER, self._who, seconds=_YEAR)
            return response

    def bank(self) -> Bank:
        return current_site().bank

    @contextmanager
    def reading(self) -> Iterator[PracticeLog]:
        with connect(_folder() / "practice.db") as connection:
            yield PracticeLog(Database(connection), self._who)

    @contextmanager
    def writing(self) -> Iterator[PracticeLog]:
        with _writers, connect(_folder() / "practice.db") as connection:
            database = Database(connection)
            with database.writing():
                yield PracticeLog(database, self._who)

    def _take_in_released_cookies(self) -> None:
        with self.writing() as log:
            with suppress(ValueError):
                log.save_record(loads(unquote(request.cookies.get(_RELEASED_PROGRESS, ""))))
            with suppress(ValueError):
                mock = Mock.model_validate_json(unquote(request.cookies.get(_RELEASED_MOCK, "")))
                # The answers were never in the cookie. The browser still has those of an unfinished paper.
                if not mock.finished and mock.seed.bit_length() < 64:
                    log.save_mock(mock)


def practice_store() -> PracticeStore:
    """Return the course's store under a student's link, and otherwise the browser's."""
    store = context().practice_store = context().practice_store or _BrowserStore()
    return store


def _folder() -> Path:
    with suppress(OSError):
        data_folder().mkdir(parents=True, exist_ok=True)
        if os.access(data_folder(), os.W_OK):
            return data_folder()
    return Path(_stand_in().name)


@cache
def _stand_in() -> TemporaryDirectory[str]:
    """Return a folder for a server whose user has no home to write in."""
    current_app.logger.warning(
        "%s cannot be written, so students' practice is kept only until the server stops. "
        "Set XDG_DATA_HOME to a folder that can be.",
        data_folder(),
    )
    return TemporaryDirectory(prefix="quizgen-practice-")
