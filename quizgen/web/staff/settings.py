"""The course's name and time zone, and its markers."""

from flask import Blueprint, abort, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from quizgen.assessment.times import find_zone
from quizgen.course.folder import save_setting, save_title
from quizgen.course.staff import invite_marker, remove_marker, rename_member, replace_link, staff
from quizgen.errors import QuizgenError
from quizgen.web.context import this_member
from quizgen.web.site import course_site, public_link

blueprint = Blueprint("settings", __name__)


@blueprint.get("/settings")
def page(error: str = "") -> str:
    course = course_site().course
    with course.database() as database:
        markers = [member for member in staff(database) if member.role == "marker"]
    addresses = {marker.number: public_link("sign_in.enter", secret=marker.token) for marker in markers}
    return render_template(
        "course/settings.html", markers=markers, addresses=addresses, path=course.path, error=error
    )


@blueprint.post("/settings")
def save() -> ResponseReturnValue:
    zone = request.form.get("zone", "").strip()
    try:
        find_zone(zone)
        with course_site().writing() as database:
            rename_member(database, this_member(), request.form.get("lecturer", ""))
            save_title(database, request.form.get("title", ""))
            save_setting(database, "zone", zone)
    except QuizgenError as error:
        return page(str(error)), 422
    return redirect(url_for(".page", saved=1), 303)


@blueprint.post("/markers")
def invite() -> ResponseReturnValue:
    try:
        with course_site().writing() as database:
            invite_marker(database, request.form.get("marker", ""))
    except QuizgenError as error:
        return page(str(error)), 422
    return redirect(url_for(".page", _anchor="markers"), 303)


@blueprint.post("/markers/<int:number>")
def revoke(number: int) -> ResponseReturnValue:
    with course_site().writing() as database:
        if not any(member.number == number and member.role == "marker" for member in staff(database)):
            abort(404)
        (remove_marker if "remove" in request.form else replace_link)(database, number)
    return redirect(url_for(".page", _anchor="markers"), 303)
