"""Working inside the LMS's frame, where the browser neither sends nor keeps a cookie of ours."""

from typing import Any
from urllib.parse import urlsplit

from flask import Flask, Response, request

from quizgen.web.authorisation import audience
from quizgen.web.context import context
from quizgen.web.csrf import content_policy
from quizgen.web.lti.link import lms_link

_FROM_THE_LMS = ("lti.login", "lti.launch")


def allow_framing(app: Flask) -> None:
    app.url_value_preprocessor(_vouch)
    app.after_request(_name_the_lms)


def _is_students(endpoint: str) -> bool:
    return audience(endpoint) == "student" or endpoint == "read_as.read"


def _vouch(endpoint: str | None, _: dict[str, Any] | None) -> None:
    """Excuse from the forgery token those posts that no cookie gives any power to.

    A launch has its own signature. A student is known by the address, which another site does not have.
    """
    if endpoint and lms_link().platform:
        own = request.headers.get("Sec-Fetch-Site") in ("same-origin", None)
        context().csrf_exempt = endpoint in _FROM_THE_LMS or (own and _is_students(endpoint))


def _name_the_lms(response: Response) -> Response:
    """Let the LMS frame the pages that it opens, and the students' pages.

    The staff's pages are never framed.
    """
    platform, endpoint = lms_link().platform, request.endpoint or ""
    if platform and (endpoint in _FROM_THE_LMS or _is_students(endpoint)):
        lms = " ".join(f"{parts.scheme}://{parts.netloc}" for parts in map(urlsplit, platform.addresses))
        forms = lms if endpoint == "lti.launch" else "'self'"
        response.headers["Content-Security-Policy"] = content_policy(framed_by=lms, forms_to=forms)
    return response
