"""The exam board's pages: the course's marks, its scheme, marks made elsewhere, and circumstances."""

from flask import Blueprint

from quizgen.assessment.adjustments import figure, in_full, step_words
from quizgen.web.staff.board import circumstances, column, marks, scheme

blueprint = Blueprint("board", __name__, url_prefix="/board")
blueprint.add_url_rule("", "page", marks.page)
for _module in (marks, scheme, column, circumstances):
    blueprint.register_blueprint(_module.blueprint)
for _filter in (figure, in_full, step_words):
    blueprint.add_app_template_filter(_filter)
