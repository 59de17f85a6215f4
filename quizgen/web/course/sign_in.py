"""Trading the lecturer's or a marker's link for a cookie that runs out."""

import hmac
import time

from flask import Blueprint, abort, make_response, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from quizgen.course.staff import Member, staff
from quizgen.files.database import Database
from quizgen.store.work import fingerprint
from quizgen.web.course.site import course_site
from quizgen.web.csrf import same_secret, set_cookie

blueprint = Blueprint("sign_in", __name__)
_SECONDS = 12 * 3600


def signed_in(database: Database) -> Member | None:
    cookie = request.cookies.get(_cookie_name(), "")
    ends = cookie.partition(".")[0]
    member = next((each for each in staff(database) if same_secret(cookie, _signed(each, ends))), None)
    return member if member and int(ends) > time.time() else None


@blueprint.get("/sign-in/<secret>")
def enter(secret: str) -> ResponseReturnValue:
    with course_site().course.database() as database:
        member = next((each for each in staff(database) if same_secret(secret, each.token)), None)
        present = signed_in(database)
    if member is None:
        abort(403, "This link does not work. It may have been replaced, or not copied whole.")
    if present and (present.role, member.role) == ("lecturer", "marker") and "switch" not in request.args:
        return render_template("course/markers_link.html", marker=member)
    response = make_response(redirect(url_for("home"), 303))
    set_cookie(response, _cookie_name(), _signed(member, str(int(time.time()) + _SECONDS)))
    return response


@blueprint.post("/sign-out")
def leave() -> ResponseReturnValue:
    page = render_template("error.html", title="Signed out", message="Your own link signs you in again.")
    response = make_response(page)
    set_cookie(response, _cookie_name(), "", seconds=0)
    return response


def _cookie_name() -> str:
    """Browsers share cookies between a host's ports, and so between courses."""
    return f"quizgen_staff_{fingerprint(str(course_site().course.path))}"


def _signed(member: Member, ends: str) -> str:
    return f"{ends}.{hmac.new(member.token.encode(), ends.encode(errors='replace'), 'sha256').hexdigest()}"
