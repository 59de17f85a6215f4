"""Asking before a step that moves many marks, cuts writers off or reveals answers.

A page's form says that it can be asked by including ``ask_field()``. A post without that field acts at once,
so a program that was written for an earlier release goes on working.
"""

from collections.abc import Sequence

from flask import render_template, request
from markupsafe import Markup

from quizgen.store.work import fingerprint
from quizgen.web.context import context

_OURS = ("form-token", "once", "confirmed")
_REASON = "signed-reason"


class Asking(Exception):
    """A step is stopped for a page that asks about it.

    The page is made only once the step's transaction is rolled back, as making it opens the same databases.
    """

    def __init__(self, template: str, status: int, **values: object) -> None:
        super().__init__(template)
        self._template, self._status, self._values = template, status, values

    def page(self) -> tuple[str, int]:
        return render_template(self._template, **self._values), self._status


def ask_field() -> Markup:
    return Markup('<input type="hidden" name="ask" value="1">')


def confirm(
    question: str, consequences: Sequence[str], button: str, back: str, figure: str = "", /, **kept: str
) -> None:
    """Return if the step may go ahead, and otherwise answer the request with a page that asks.

    Call it inside the step's transaction, which is rolled back if the page is sent. A confirmation holds only
    for the ``consequences`` that were shown, so the question is put again if they have changed. With no
    consequences nothing is asked. ``back`` is the address that Cancel leads to, and ``figure`` is markup to
    show under them. The form's fields are sent again with the answer, and so are any that are ``kept``,
    such as the batch that holds its files.
    """
    stated = fingerprint("\n".join(consequences))
    if not consequences or "ask" not in request.form or request.form.get("confirmed") == stated:
        return
    posted = request.form.items(multi=True)
    raise Asking(
        "confirm.html",
        200,
        question=question,
        consequences=consequences,
        button=button,
        back=back,
        figure=figure,
        stated=stated,
        changed="confirmed" in request.form,
        fields=[*(field for field in posted if field[0] not in (*_OURS, *kept)), *kept.items()],
    )


def reason_for_amending() -> str:
    """Return the posted reason for changing signed marks, or answer the request with a page that asks for it.

    It is empty, and so the change is refused, where there is no member of staff's form to send again.
    """
    if (
        request.method != "POST"
        or not context().member
        or request.accept_mimetypes.best == "application/json"
    ):
        return ""
    if not (reason := " ".join(request.form.get(_REASON, "").split())[:500]):
        kept, posted = context().kept, request.form.items(multi=True)
        fields = [field for field in posted if field[0] not in ("form-token", "once", _REASON, *kept)]
        raise Asking("amend.html", 409, fields=[*fields, *kept.items()], name=_REASON)
    return reason
