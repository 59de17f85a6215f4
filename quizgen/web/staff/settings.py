"""The course's name and time zone, its markers, and making next year's."""

from flask import Blueprint, abort, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from quizgen.assessment.times import find_zone
from quizgen.course.folder import save_setting, save_title, setting
from quizgen.course.next_year import copy_course
from quizgen.course.staff import invite_marker, remove_marker, rename_member, replace_link, staff
from quizgen.errors import QuizgenError
from quizgen.files.names import Stems
from quizgen.web.context import this_member
from quizgen.web.site import course_site, public_link

blueprint = Blueprint("settings", __name__)
_NEXT_YEAR = "next year"
"""The setting that holds the folder which was last made from this course, and what was said then."""


@blueprint.get("/settings")
def page(error: str = "") -> str:
    course = course_site().course
    with course.database() as database:
        markers = [member for member in staff(database) if member.role == "marker"]
        next_year, *notes = setting(database, _NEXT_YEAR).split("\n")
    addresses = {marker.number: public_link("sign_in.enter", secret=marker.token) for marker in markers}
    return render_template(
        "course/settings.html",
        markers=markers,
        addresses=addresses,
        path=course.path,
        error=error,
        next_year=next_year,
        notes=notes,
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


@blueprint.post("/next-year")
def next_year() -> ResponseReturnValue:
    site, name = course_site(), request.form.get("folder", "").strip()
    notes: list[str] = []
    try:
        if not name or Stems().claim(name) != name:
            raise QuizgenError("Give the new folder a plain name of letters, digits and hyphens.")
        if copy_course(site.course.path, path := site.course.path.with_name(name), notes.append):
            with site.writing() as database:
                save_setting(database, _NEXT_YEAR, "\n".join([str(path), *notes]))
    except QuizgenError as error:
        return page(str(error)), 422
    return redirect(url_for(".page", copied=1, _anchor="next-year"), 303)
