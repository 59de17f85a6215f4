"""The practice pages. ``quizgen serve`` mounts them for anyone, and a course under each student's link."""

from flask import Blueprint

from quizgen.practice.exercise import SEEDS
from quizgen.web.practice import mock, question, topics
from quizgen.web.practice.store import practice_store

blueprint = Blueprint("practice", __name__)
blueprint.context_processor(lambda: {"practice_store": practice_store()})

_NUMBERS = f"/q/<name>/<int(max={SEEDS - 1}):seed>"
for _rule, _view, _methods in (
    ("/", topics.topics, ["GET"]),
    ("/next", topics.next_question, ["GET"]),
    ("/q/<name>", topics.new_numbers, ["GET"]),
    (_NUMBERS, question.question, ["GET", "POST"]),
    (f"{_NUMBERS}/open", question.open_question, ["GET", "POST"]),
    ("/mock", mock.choose_mock, ["GET"]),
    ("/mock", mock.start_mock, ["POST"]),
    ("/mock/paper", mock.mock_page, ["GET"]),
    ("/mock/paper", mock.finish_mock, ["POST"]),
    ("/mock/save", mock.save_mock, ["POST"]),
):
    blueprint.add_url_rule(_rule, view_func=_view, methods=_methods)
