"""Receiving files. A script sends them in parts, so that a scan can be larger than any one post."""

from typing import IO

from flask import Blueprint, abort, jsonify, request
from flask.typing import ResponseReturnValue

from quizgen.course.uploads import clear_batch, new_batch, store_part
from quizgen.errors import QuizgenError
from quizgen.web.context import context
from quizgen.web.site import course_site

blueprint = Blueprint("uploads", __name__)


@blueprint.post("/uploads")
def part() -> ResponseReturnValue:
    course, form = course_site().course, request.form
    number, start, content = form.get("number", -1, int), form.get("start", -1, int), request.files["part"]
    batch = form.get("batch") or new_batch(course)
    try:
        _store(batch, number, form["name"], start, content.stream)
    except QuizgenError as error:
        abort(422, str(error))
    return jsonify(batch=batch)


def posted_batch() -> str:
    """The batch that a script has sent ahead, or else one of the form's own files."""
    if batch := request.form.get("batch"):
        return batch
    course = course_site().course
    batch = context().kept["batch"] = new_batch(course)
    for number, file in enumerate(request.files.getlist("files")):
        if file.filename:
            _store(batch, number, file.filename, 0, file.stream)
    return batch


def _store(batch: str, number: int, name: str, start: int, content: IO[bytes]) -> None:
    course = course_site().course
    try:
        store_part(course, batch, number, name, start, content)
    except OSError:
        # Half a file must not be read as the whole, or go on filling the disk.
        clear_batch(course, batch)
        raise
