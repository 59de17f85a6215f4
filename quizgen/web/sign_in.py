"""Signing in. A lecturer's or marker's secret is traded for a signed cookie that runs out.

A course keeps its staff in ``course.db``, and each has a link. An exam that is served alone has one secret,
which is typed into a form.
"""

import secrets
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from urllib.parse import quote, unquote

from flask import Blueprint, Response, abort, make_response, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from itsdangerous import BadData, URLSafeTimedSerializer

from quizgen.course.staff import LONGEST_NAME, Member, staff
from quizgen.files.database import Database, Tables
from quizgen.store.access import lecturer_secret
from quizgen.store.work import fingerprint
from quizgen.web.context import served_exam
from quizgen.web.csrf import same_secret, set_cookie
from quizgen.web.site import current_site

by_link = Blueprint("sign_in", __name__)
by_form = Blueprint("sign_in", __name__)
_SECONDS = 12 * 3600
_NAME_COOKIE = "quizgen_marker"
_TABLES = Tables("sessions", ("CREATE TABLE signed_out (session TEXT PRIMARY KEY, expires REAL NOT NULL)",))


def signed_in() -> Member | None:
    """Return the member of staff whose cookie came with the request."""
    with _staff() as (database, members):
        if (found := _session(members)) is None:
            return None
        member, session = found
        query = "SELECT 1 FROM signed_out WHERE session = ?"
        return None if database.using(_TABLES).execute(query, (session,)).fetchone() else member


@by_link.get("/sign-in/<secret>", endpoint="enter")
def follow_link(secret: str) -> ResponseReturnValue:
    if (member := _holder(secret)) is None:
        abort(403, "This link does not work. It may have been replaced, or not copied whole.")
    present = signed_in()
    if present and (present.role, member.role) == ("lecturer", "marker") and "switch" not in request.args:
        return render_template("course/markers_link.html", marker=member)
    return _begin_session(member, url_for("home"))


@by_form.get("/sign-in")
def form() -> str:
    return render_template("lecturer/sign_in.html", refused=False, name=_given_name())


@by_form.post("/sign-in", endpoint="enter")
def send_form() -> ResponseReturnValue:
    name = _tidy(request.form.get("name", ""))
    if (member := _holder(request.form.get("secret", "").strip())) is None:
        return render_template("lecturer/sign_in.html", refused=True, name=name), 403
    response = _begin_session(member, url_for("lecturer.overview.page"))
    set_cookie(response, _NAME_COOKIE, quote(name), seconds=None if name else 0)
    return response


@by_link.post("/sign-out")
@by_form.post("/sign-out")
def leave() -> ResponseReturnValue:
    """End the session on the server too, so that a copy of its cookie stops working."""
    with _staff() as (database, members):
        if found := _session(members):
            with database.writing():
                run = database.using(_TABLES).execute
                run("DELETE FROM signed_out WHERE expires < ?", (time.time(),))
                run("INSERT OR IGNORE INTO signed_out VALUES (?, ?)", (found[1], time.time() + _SECONDS))
    if current_site().course:
        page = render_template("error.html", title="Signed out", message="Your own link signs you in again.")
        response = make_response(page)
    else:
        response = make_response(redirect(url_for(".form"), 303))
    set_cookie(response, _cookie_name(), "", seconds=0)
    return response


@contextmanager
def _staff() -> Iterator[tuple[Database, list[Member]]]:
    if site := current_site().course:
        with site.course.database() as database:
            yield database, staff(database)
    else:
        with served_exam().reading() as marks_db:
            lecturer = Member(0, "lecturer", "the marking pages", lecturer_secret(marks_db))
            yield marks_db, [replace(lecturer, name=_given_name() or lecturer.name)]


def _holder(secret: str) -> Member | None:
    with _staff() as (_, members):
        return next((member for member in members if same_secret(secret, member.token)), None)


def _signer(member: Member) -> URLSafeTimedSerializer:
    """Return a signer that is keyed by the member's secret, so replacing that ends all their sessions."""
    return URLSafeTimedSerializer(member.token, salt="session")


def _session(members: list[Member]) -> tuple[Member, str] | None:
    cookie = request.cookies.get(_cookie_name(), "")
    for member in members:
        try:
            return member, _signer(member).loads(cookie, max_age=_SECONDS)
        except BadData:
            continue
    return None


def _begin_session(member: Member, onward: str) -> Response:
    response = make_response(redirect(onward, 303))
    set_cookie(response, _cookie_name(), _signer(member).dumps(secrets.token_hex(16)))
    return response


def _cookie_name() -> str:
    """Return a name of this course's own, because browsers share cookies between a host's ports."""
    site = current_site().course
    return f"quizgen_staff_{fingerprint(str(site.course.path))}" if site else "quizgen_lecturer"


def _given_name() -> str:
    return _tidy(unquote(request.cookies.get(_NAME_COOKIE, "")))


def _tidy(name: str) -> str:
    return "".join(filter(str.isprintable, " ".join(name.split())))[:LONGEST_NAME]
