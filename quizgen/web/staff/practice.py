"""The lecturer's switches for practice, and how the class is doing in it."""

from statistics import fmean

from flask import Blueprint, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from quizgen.course.practice import Switches, save_switches, switches
from quizgen.course.students import students
from quizgen.practice.storage import every_record
from quizgen.web.site import course_site

blueprint = Blueprint("practice", __name__, url_prefix="/practice-settings")


@blueprint.get("")
def page() -> str:
    site = course_site()
    with site.course.database() as database:
        people, chosen = students(database), switches(database)
        records = [record for who, record in every_record(database).items() if who in people]
    scores: dict[str, list[float]] = {}
    for record in records:
        for topic, (_, recent) in record.topics.items():
            scores.setdefault(topic, []).append(recent)
    return render_template(
        "course/practice.html",
        now=site.open_work(),
        switches=chosen,
        own=len(site.bank().own),
        topics=sorted((fmean(each), topic, len(each)) for topic, each in scores.items()),
    )


@blueprint.post("")
def save() -> ResponseReturnValue:
    with course_site().writing() as database:
        save_switches(database, Switches("own" in request.form, "paused" in request.form))
    return redirect(url_for(".page", saved=1), 303)
