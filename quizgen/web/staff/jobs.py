"""Following a long job, and trying one again."""

from flask import Blueprint, Response, abort, get_template_attribute, jsonify, redirect, request, url_for
from flask.typing import ResponseReturnValue

from quizgen.course.job_queue import find_job, jobs_of
from quizgen.web.site import course_site

blueprint = Blueprint("jobs", __name__, url_prefix="/jobs")


@blueprint.get("")
def progress() -> Response:
    with course_site().course.database() as database:
        jobs = jobs_of(database, request.args.get("of", ""))
    lines = get_template_attribute("course/parts.html", "job_lines")
    return jsonify(active=any(job.is_active for job in jobs), html=str(lines(jobs)))


@blueprint.post("/<int(max=1000000000):number>")
def again(number: int) -> ResponseReturnValue:
    site = course_site()
    with site.course.database() as database:
        job = find_job(database, number) or abort(404)
    if job.state == "failed":
        site.start(job.action, job.assessment, **job.options)
    if not job.assessment:
        return redirect(url_for("course.class.page"), 303)
    page = "course.assessment.vetting.page" if job.action == "vet" else "course.assessment.page"
    return redirect(url_for(page, assessment=job.assessment), 303)
