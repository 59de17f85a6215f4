"""Making a form act once, however often the browser sends it.

``token_field()`` gives each form a random ``once``. A post that repeats that value, with the same address and
contents, is led to where the first was led, and its view does not run. A view that acts answers with a
redirect, so any other reply is a refusal or a preview, and leaves the form free to be sent again.
A post with no ``once`` always acts.
"""

import hashlib
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from weakref import WeakValueDictionary

from flask import Flask, abort, redirect, request
from flask.typing import ResponseReturnValue

from quizgen.errors import QuizgenError
from quizgen.files.database import Database, Tables
from quizgen.web.context import context, served_exam
from quizgen.web.site import current_site

_KEPT_SECONDS = 7 * 24 * 3600
_TABLES = Tables(
    "forms",
    (
        "CREATE TABLE sent_forms (name TEXT PRIMARY KEY, time REAL NOT NULL, onward BLOB)",
        "CREATE INDEX sent_forms_by_time ON sent_forms (time)",
    ),
)
_turns: WeakValueDictionary[bytes, threading.Semaphore] = WeakValueDictionary()
_finding_turn = threading.Lock()


class OnceFlask(Flask):
    """A Flask application in which no view runs twice for one sending of a form."""

    def dispatch_request(self) -> ResponseReturnValue:
        if not _is_guarded():
            return super().dispatch_request()
        digest = _digest()
        with _finding_turn:
            turn = _turns.setdefault(digest, threading.Semaphore())
        with turn:
            return self._act_once(digest, super().dispatch_request)

    def _act_once(self, digest: bytes, view: Callable[[], ResponseReturnValue]) -> ResponseReturnValue:
        name, query = _name(digest), "SELECT onward FROM sent_forms WHERE name = ?"
        with _writing() as database:
            earlier = database.using(_TABLES).execute(query, (name,)).fetchone()
            _note(database, name)
        if earlier and earlier[0] is None:
            abort(
                409,
                "The server stopped while it was dealing with this form, so it has not been sent again. "
                "Open the page afresh, and see whether the change was made.",
            )
        if earlier:
            return redirect(_masked(earlier[0], digest).decode(), 303)
        onward = None
        try:
            response = self.make_response(view())
            onward = response.location
            return response
        finally:
            _settle(digest, onward)


def _is_guarded() -> bool:
    """Leave out a script's posts, and those of the pages that are open to anyone and store nothing."""
    if request.method != "POST" or request.accept_mimetypes.best == "application/json":
        return False
    stores = context().member or context().student or "candidate" in request.blueprints
    return bool(stores and request.form.get("once"))


def _digest() -> bytes:
    """Return a digest of the address, the fields and the files. The fields include the browser's token."""
    files = []
    for name, file in request.files.items(multi=True):
        files.append((name, file.filename, hashlib.sha256(file.read()).digest()))
        file.seek(0)
    sent = request.full_path, list(request.form.items(multi=True)), files
    return hashlib.sha256(ascii(sent).encode()).digest()


def _name(digest: bytes) -> str:
    return hashlib.sha256(b"name" + digest).hexdigest()


def _masked(address: bytes, digest: bytes) -> bytes:
    """Mask or unmask an address. It can hold a student's link or ID, so only its own form can read it."""
    mask = hashlib.shake_256(digest).digest(len(address))
    return bytes(byte ^ key for byte, key in zip(address, mask, strict=True))


def _note(database: Database, name: str) -> None:
    """Record that a form has arrived."""
    run = database.using(_TABLES).execute
    run("INSERT OR IGNORE INTO sent_forms VALUES (?, ?, NULL)", (name, time.time()))
    run("DELETE FROM sent_forms WHERE time < ?", (time.time() - _KEPT_SECONDS,))


def _settle(digest: bytes, onward: str | None) -> None:
    """Store where the form led or, if it did not act, forget it."""
    # The view's own reply is the true one, even if the disk has filled since.
    with suppress(QuizgenError), _writing() as database:
        run = database.using(_TABLES).execute
        if onward:
            masked = _masked(onward.encode(), digest)
            run("UPDATE sent_forms SET onward = ? WHERE name = ?", (masked, _name(digest)))
        else:
            run("DELETE FROM sent_forms WHERE name = ?", (_name(digest),))


@contextmanager
def _writing() -> Iterator[Database]:
    site = current_site().course
    with site.writing() if site else served_exam().writing() as database:
        yield database
