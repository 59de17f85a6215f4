"""The addresses that an LMS is given."""

from typing import TYPE_CHECKING

from flask import Blueprint, abort, current_app, jsonify, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from quizgen.course.folder import setting
from quizgen.course.students import link_tokens
from quizgen.errors import QuizgenError
from quizgen.lti.course import Offer
from quizgen.lti.platform import PlatformError, Refused
from quizgen.web.lti.link import MissingExtra, lms_link
from quizgen.web.site import course_site, public_link

if TYPE_CHECKING:
    from quizgen.lti.launch import Launch

blueprint = Blueprint("lti", __name__)


@blueprint.before_request
def _expect_registration() -> None:
    if not lms_link().platform:
        abort(404)


@blueprint.errorhandler(Refused)
def _refuse(error: Refused) -> ResponseReturnValue:
    current_app.logger.warning("A launch from the LMS was refused. %s", error)
    return _notice(error.title, str(error)), 403


@blueprint.errorhandler(PlatformError)
@blueprint.errorhandler(MissingExtra)
def _explain(error: QuizgenError) -> ResponseReturnValue:
    return _notice(Refused.title, f"Tell the lecturer what this page says. {error}"), 503


@blueprint.get("/lti/keys")
def keys() -> ResponseReturnValue:
    return jsonify(lms_link().tool.key_set())


@blueprint.route("/lti/login", methods=["GET", "POST"])
def login() -> ResponseReturnValue:
    return redirect(lms_link().tool.login_url(request.values, public_link("lti.launch")), 303)


@blueprint.post("/lti/launch")
def launch() -> ResponseReturnValue:
    admitted = lms_link().tool.admit(request.form)
    if admitted.launch.picker:
        return _picker(admitted.launch)
    if admitted.candidate is None:
        # The course may have many teachers in the LMS, and only the lecturer's own link signs anybody in.
        return render_template("course/lms/teacher.html", offer=admitted.offer)
    with course_site().course.database() as database:
        token = link_tokens(database).get(admitted.candidate)
    if token is None:
        raise Refused("You have been withdrawn from this course. If that is a mistake, tell the lecturer.")
    if admitted.offer is None:
        return redirect(url_for("student.home", token=token), 303)
    return redirect(url_for("student.lms.arrive", token=token, name=admitted.offer.name), 303)


def _picker(launch: "Launch") -> str:
    """Return the page on which a lecturer chooses what to place in the LMS.

    Each choice is signed already, so choosing needs no cookie and no further request here.
    """
    with course_site().course.database() as database:
        whole = Offer("", setting(database, "title"), 0)
    offers, url = (*lms_link().tool.course.offers(), whole), public_link("lti.launch")
    choices = [(offer, launch.placement(offer, url)) for offer in offers]
    return render_template("course/lms/picker.html", choices=choices, action=launch.return_url)


def _notice(title: str, message: str) -> str:
    return render_template("error.html", title=title, message=message)
