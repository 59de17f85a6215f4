"""What protects every page: forgery tokens, cookies and response headers.

Every POST must carry ``form_token()``: a form by ``{{ token_field() }}``, a script by ``post`` in site.js.
The exception is one that proves itself in another way, and has ``csrf_exempt`` set before it is checked.
"""

import hmac
import re
import secrets

from flask import Flask, Response, abort, request
from markupsafe import Markup

from quizgen.web.context import context

_COOKIE = "quizgen_form"
_TOKEN = re.compile(r"[0-9a-f]{32}").fullmatch
_HEADERS = {
    # A candidate's address is their key, so it must not travel on.
    "Referrer-Policy": "no-referrer",
    "Cache-Control": "no-store",
    "X-Content-Type-Options": "nosniff",
    "X-Robots-Tag": "noindex",
    "Cross-Origin-Resource-Policy": "same-origin",
}


def protect(app: Flask) -> None:
    app.before_request(_refuse_forgery)
    app.after_request(_finish)
    app.jinja_env.globals.update(form_token=form_token, token_field=_token_field)


def content_policy(*, framed_by: str = "'none'", forms_to: str = "'self'") -> str:
    return (
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:; connect-src 'self'; "
        f"form-action {forms_to}; base-uri 'none'; frame-ancestors {framed_by}"
    )


def same_secret(given: str, expected: str) -> bool:
    """Compare in constant time."""
    return hmac.compare_digest(given.encode(errors="replace"), expected.encode())


def set_cookie(response: Response, name: str, value: str, *, seconds: int | None = None) -> None:
    """A cookie that scripts cannot read and other sites cannot post with. ``seconds=0`` removes it."""
    path = request.script_root or "/"
    response.set_cookie(
        name, value, max_age=seconds, path=path, httponly=True, samesite="Lax", secure=request.is_secure
    )


def form_token() -> str:
    """This browser's token. It lives in a cookie alone, so an open page outlasts a restart of the server."""
    if _TOKEN(token := request.cookies.get(_COOKIE, "")):
        return token
    context().new_form_token = context().new_form_token or secrets.token_hex(16)
    return context().new_form_token


def _token_field() -> Markup:
    """Return the token, and the value by which ``once.py`` knows a form that is sent again."""
    field = Markup('<input type="hidden" name="{}" value="{}">')
    return field.format("once", secrets.token_hex(16)) + field.format("form-token", form_token())


def _refuse_forgery() -> None:
    if request.method in ("GET", "HEAD", "OPTIONS") or request.routing_exception or context().csrf_exempt:
        return
    # A neighbouring subdomain can plant a cookie, but the browser says where the post came from.
    if _from_elsewhere() or not same_secret(request.form.get("form-token", ""), form_token()):
        abort(
            403,
            "This form did not come from this site, or cookies are blocked. Allow cookies, go back, "
            "copy anything that is not yet saved, and reload the page.",
        )


def _from_elsewhere() -> bool:
    return request.headers.get("Sec-Fetch-Site", "none") not in ("same-origin", "none")


def _finish(response: Response) -> Response:
    # A page has a dozen of these. They are kept only briefly, so that an upgrade soon reaches everybody.
    if request.endpoint in ("static", "question_css") and response.status_code < 400:
        response.headers["Cache-Control"] = "max-age=600"
    response.headers.setdefault("Content-Security-Policy", content_policy())
    for name, value in _HEADERS.items():
        response.headers.setdefault(name, value)
    # Behind a proxy, the host that this server sees is not the one that the browser asked for.
    if response.location and response.location.startswith(request.host_url):
        response.location = "/" + response.location.removeprefix(request.host_url).lstrip("/")
    # Another site's post comes without the cookie, and must not replace the one that open pages rely on.
    if context().new_form_token and not (request.method == "POST" and _from_elsewhere()):
        set_cookie(response, _COOKIE, context().new_form_token)
    return response
