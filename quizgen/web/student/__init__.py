"""The pages behind a student's link to the course."""

from flask import Blueprint

from quizgen.web import practice as practice_pages
from quizgen.web.lti import arrival
from quizgen.web.student import appeals, attempt, exam, home, homework, marks, practice

for _feedback in (exam, attempt):
    _feedback.blueprint.register_blueprint(appeals.blueprint)

blueprint = Blueprint("student", __name__)
blueprint.add_url_rule("/", "home", home.page, strict_slashes=False)
blueprint.before_request(practice.admit)
blueprint.register_blueprint(arrival.blueprint)
blueprint.register_blueprint(homework.blueprint)
blueprint.register_blueprint(marks.blueprint)
blueprint.register_blueprint(attempt.blueprint)
blueprint.register_blueprint(practice_pages.blueprint, url_prefix="/practice")
