"""Trading the lecturer's secret for a cookie that runs out."""

import hmac
import time

from flask import Blueprint, abort, g, make_response, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from quizgen.store.access import lecturer_secret
from quizgen.web.csrf import same_secret, set_cookie
from quizgen.web.site import served_exam
from quizgen.web.staff.exam.markers import given_name, remember_name

blueprint = Blueprint("sign_in", __name__)
_SECONDS = 12 * 3600
_COOKIE = "quizgen_lecturer"


def expect_lecturer() -> ResponseReturnValue | None:
    # A course has its own sign-in, which has been passed by now.
    if request.blueprint == "lecturer.sign_in" or "lecturer" in g:
        return None
    cookie = request.cookies.get(_COOKIE, "")
    ends = cookie.partition(".")[0]
    if same_secret(cookie, _signed(ends)) and int(ends) > time.time():
        g.lecturer = True
        return None
    if request.method == "POST":
        abort(403, "You are not signed in, so nothing was changed. Sign in, then try again.")
    return redirect(url_for("lecturer.sign_in.form"))


@blueprint.get("/sign-in")
def form() -> str:
    return render_template("lecturer/sign_in.html", refused=False, name=given_name())


@blueprint.post("/sign-in")
def enter() -> ResponseReturnValue:
    if not same_secret(request.form.get("secret", "").strip(), _secret()):
        return render_template("lecturer/sign_in.html", refused=True, name=request.form.get("name", "")), 403
    response = make_response(redirect(url_for("lecturer.overview.page"), 303))
    set_cookie(response, _COOKIE, _signed(str(int(time.time()) + _SECONDS)))
    remember_name(response, request.form.get("name", ""))
    return response


@blueprint.post("/sign-out")
def leave() -> ResponseReturnValue:
    response = make_response(redirect(url_for(".form"), 303))
    set_cookie(response, _COOKIE, "", seconds=0)
    return response


def _secret() -> str:
    with served_exam().reading() as marks_db:
        return lecturer_secret(marks_db)


def _signed(ends: str) -> str:
    return f"{ends}.{hmac.new(_secret().encode(), ends.encode(errors='replace'), 'sha256').hexdigest()}"
