"""The running course's link to its LMS: the tool, and the thread that sends marks."""

import threading
from typing import TYPE_CHECKING

from flask import Flask, current_app

from quizgen.course.site import CourseSite
from quizgen.errors import QuizgenError
from quizgen.lti.platform import Platform
from quizgen.lti.registry import Registry
from quizgen.progress import Notify
from quizgen.web.lti.linked import Linked

if TYPE_CHECKING:
    from quizgen.lti.sender import Sender
    from quizgen.lti.tool import Tool


class MissingExtra(QuizgenError):
    def __init__(self) -> None:
        super().__init__(
            "The link to an LMS needs packages that are not installed. Run pip install 'quizgen[lti]', and "
            "start the course again."
        )


class Link:
    def __init__(self, site: CourseSite) -> None:
        self._site = site
        with site.course.database() as database:
            self.platform = Registry(database).platform()
            """Kept here, since every student's page says who may frame it."""
        self._parts: tuple[Tool, Sender] | None = None
        self._sending = False
        self._turn = threading.RLock()

    @property
    def tool(self) -> "Tool":
        return self._loaded()[0]

    @property
    def sender(self) -> "Sender":
        return self._loaded()[1]

    def register(self, platform: Platform | None) -> None:
        """Register an LMS or, with ``None``, forget the one that is registered."""
        if platform:
            self._loaded()
        with self._site.lock:
            with self._site.writing() as database:
                if platform:
                    Registry(database).register(platform)
                else:
                    Registry(database).forget()
            self.platform = platform

    def send_marks(self) -> None:
        """Have the background thread send marks to the LMS now, and keep sending them."""
        with self._turn:
            if self.platform:
                self.sender.hurry()
                if not self._sending:
                    self._sending = True
                    self.sender.start()

    def resume(self, notify: Notify) -> None:
        """Resume sending marks when the server starts.

        Without the extra, the rest of the course still runs.
        """
        try:
            self.send_marks()
        except MissingExtra as missing:
            notify(str(missing))

    def _loaded(self) -> "tuple[Tool, Sender]":
        with self._turn:
            if self._parts is None:
                try:
                    from quizgen.lti.sender import Sender
                    from quizgen.lti.tool import Tool
                except ImportError as error:
                    raise MissingExtra from error
                self._parts = (tool := Tool(Linked(self._site))), Sender(tool)
            return self._parts


def lms_link(app: Flask | None = None) -> Link:
    link: Link = (app or current_app).extensions["quizgen.lms"]
    return link
