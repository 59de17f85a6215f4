"""What the running application serves: practice, one exam folder, or a whole course."""

import os
import re
from dataclasses import dataclass
from typing import Any

from flask import Flask, abort, current_app, request, url_for

from quizgen.course.site import CourseSite
from quizgen.operations.visibility import OpenWork
from quizgen.question.loading.bank import Bank
from quizgen.store.policy import load_policy
from quizgen.store.served_exam import ServedExam


@dataclass(frozen=True, slots=True)
class Site:
    bank: Bank
    """The templates to practise on: those installed or given by ``--bank``, never a paper's own folders."""
    url: str
    """The public address, if the lecturer gave one."""
    served: ServedExam | None = None
    """The exam folder, if one is served alone."""
    course: CourseSite | None = None
    host: str = ""
    """The name or address that the server listens on."""


def current_site(app: Flask | None = None) -> Site:
    site: Site = (app or current_app).extensions["quizgen"]
    return site


def course_site(app: Flask | None = None) -> CourseSite:
    return current_site(app).course or abort(404)


def open_work() -> OpenWork:
    """Return the work that can still earn marks. An exam that is served alone has none beside it."""
    course = current_site().course
    return course.open_work() if course else OpenWork()


def practice_is_on() -> bool:
    """Say whether the exam that is served alone, if there is one, allows practice."""
    if (served := current_site().served) is None:
        return True
    with served.reading() as marks_db:
        return not load_policy(marks_db).stops_practice()


def public_link(endpoint: str, **values: Any) -> str:
    """A whole address, to send to somebody."""
    base = current_site().url or request.url_root.rstrip("/")
    return base + url_for(endpoint, **values).removeprefix(request.script_root)


def is_private() -> bool:
    """Whether links would open on this computer alone."""
    return bool(re.match(r"https?://(localhost|127\.[0-9.]+|\[::1\])[:/]", public_link("home")))


def tidied(message: str) -> str:
    """Return a message with its files named from the course's folder."""
    if (site := current_site().course) is None:
        return message
    inside = message.replace(f"{site.course.path}{os.sep}", "")
    return re.sub(r"incoming[/\\][0-9a-f]{32}[/\\][0-9]+[/\\]", "", inside)
