"""The practice pages. ``quizgen serve`` mounts them for anyone, and a course under each student's link."""

import time

from flask import Blueprint

from quizgen.practice.catalogue import facts
from quizgen.practice.exercise import SEEDS
from quizgen.web.practice import example, mistakes, mock, parts, question, topics
from quizgen.web.practice.store import practice_store

blueprint = Blueprint("practice", __name__)
blueprint.context_processor(lambda: {"practice_store": practice_store()})
blueprint.add_app_template_filter(facts)

_NUMBERS = f"/q/<name>/<int(max={SEEDS - 1}):seed>"
for _rule, _view, _methods in (
    ("/", topics.topics, ["GET"]),
    ("/next", topics.next_question, ["GET"]),
    ("/q/<name>", topics.new_numbers, ["GET"]),
    (_NUMBERS, question.question, ["GET", "POST"]),
    (f"{_NUMBERS}/open", question.open_question, ["GET", "POST"]),
    (f"{_NUMBERS}/example", example.example, ["GET"]),
    ("/q/<name>/part/<path:part>", parts.new_part, ["GET"]),
    (f"{_NUMBERS}/part/<path:part>", parts.part, ["GET", "POST"]),
    ("/ten-minutes", parts.ten_minutes, ["GET"]),
    ("/ten-minutes", parts.start_set, ["POST"]),
    ("/mistakes", mistakes.my_mistakes, ["GET"]),
    ("/mock", mock.choose_mock, ["GET"]),
    ("/mock", mock.start_mock, ["POST"]),
    ("/mock/paper", mock.mock_page, ["GET"]),
    ("/mock/paper", mock.finish_mock, ["POST"]),
    ("/mock/save", mock.save_mock, ["POST"]),
):
    blueprint.add_url_rule(_rule, view_func=_view, methods=_methods)


@blueprint.app_template_filter()
def ago(then: float) -> str:
    """Word how long ago something was, in a way that needs no time zone."""
    seconds = time.time() - then
    for unit, length in (("day", 86400), ("hour", 3600), ("minute", 60)):
        if (count := int(seconds // length)) > 0:
            return f"{count} {unit}{'' if count == 1 else 's'} ago"
    return "just now"
