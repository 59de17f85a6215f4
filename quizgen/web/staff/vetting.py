"""The pack for the external examiner, of a draft or of an assessment that has been made."""

from flask import Blueprint, Response, abort, redirect, render_template, send_file, url_for
from flask.typing import ResponseReturnValue

from quizgen.course.job_queue import jobs_of
from quizgen.course.vetting import is_pack_current, pack_file
from quizgen.web.context import this_assessment
from quizgen.web.site import course_site

blueprint = Blueprint("vetting", __name__, url_prefix="/vetting")


@blueprint.get("")
def page() -> str:
    course, assessment = course_site().course, this_assessment()
    with course.database() as database:
        jobs = [job for job in jobs_of(database, assessment.name) if job.action == "vet"]
    return render_template(
        "course/vetting.html",
        jobs=jobs,
        is_current=is_pack_current(course, assessment),
        was_made=pack_file(assessment).is_file(),
    )


@blueprint.post("")
def make() -> ResponseReturnValue:
    site, assessment = course_site(), this_assessment()
    with site.course.database() as database:
        under_way = any(job.is_active and job.action == "vet" for job in jobs_of(database, assessment.name))
    if not under_way:
        site.start("vet", assessment.name)
    return redirect(url_for(".page"), 303)


@blueprint.get("/pack.pdf")
def pack() -> Response:
    assessment = this_assessment()
    if not is_pack_current(course_site().course, assessment):
        abort(404, "There is no pack of the paper as it now stands. Make one on its vetting page.")
    response = send_file(
        pack_file(assessment), as_attachment=True, download_name=f"{assessment.name}-vetting.pdf"
    )
    response.headers["Cache-Control"] = "no-store"
    return response
