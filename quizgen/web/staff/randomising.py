"""The editor's tool for a past question: a selected number becomes an input, or an answer's example."""

from flask import Blueprint, Response, abort, jsonify, request

from quizgen import limits
from quizgen.authoring.randomising import edits
from quizgen.authoring.randomising.quantities import Quantity
from quizgen.authoring.randomising.suggestions import suggested_name, suggested_values, written
from quizgen.errors import QuizgenError
from quizgen.question.markdown.reader import markdown_template
from quizgen.question.runs.sampling import draw
from quizgen.question.text import in_full
from quizgen.web.site import course_site

blueprint = Blueprint("randomising", __name__, url_prefix="/questions/numbers")


@blueprint.errorhandler(QuizgenError)
@blueprint.errorhandler(ValueError)
def _refuse(error: Exception) -> tuple[Response, int]:
    return jsonify(error=str(error)), 422


@blueprint.post("/offer")
def offer() -> Response:
    """What the tool's fields start with, for the selected number if there is one. Nothing is stored."""
    source, start = _source(), request.form.get("start", 0, int)
    parts = edits.parts(source)
    quantity = _selected(source) if "end" in request.form else None
    return jsonify(
        parts=[{"words": part.words, "marks": part.marks} for part in parts],
        part=edits.likely_part(source, start),
        names=[name for name, word in edits.declared(source).items() if word in edits.NUMBERS],
        number=quantity and _described(source, quantity),
    )


@blueprint.post("/input")
def make_input() -> Response:
    """The question's text with the number as an input. The editor's Save stores it."""
    source, name = _source(), _field("name")
    quantity = _selected(source) or abort(422, "The text has changed. Select the number again.")
    everywhere = "everywhere" in request.form
    edited = edits.with_input(source, quantity, name, _field("unit"), _field("values"), everywhere=everywhere)
    return jsonify(source=edited, said=f"{name} now stands for {_shown(quantity)}.", tone="good")


@blueprint.post("/answer")
def make_answer() -> Response:
    """The question's text with the answer added, and whether its formula gives the paper's own answer."""
    source, name, old = _source(), _field("name"), _field("old")
    part, marks = request.form.get("part", 0, int), None if "step" in request.form else _field("marks")
    edited = edits.with_answer(
        source, part, name, _field("unit"), _field("formula"), marks=marks, ask=_field("ask"), old=old
    )
    said, tone = (
        _proof(edited, name) if old else ("With no answer from the paper, nothing proves it.", "warn")
    )
    added = f"{name} is added as a step, with no box or marks." if marks is None else f"{name} is added."
    if edited.count("<!--") > source.count("<!--"):
        added += " The old working is now a comment, since the formula writes each student’s own."
    return jsonify(source=edited, said=f"{added} {said}", tone=tone)


def _proof(source: str, name: str) -> tuple[str, str]:
    """Whether the formulas give the paper's answers, in words, and the tone to say it in."""
    from quizgen.authoring.examples import compare_examples

    try:
        template = markdown_template(source, str(course_site().course.questions / "new.md"))
    except QuizgenError:
        return "It is compared with the paper once the question can be read.", "warn"
    try:
        draw(template, 0)
    except QuizgenError:
        return "It cannot be worked out yet, for the reason below.", "bad"
    if found := next(compare_examples(template), None):
        words = found.message.partition(": ")[2]
        return f"Compared with the paper’s numbers in the @example: {words}", "bad" if found.fault else "warn"
    return f"With the paper’s numbers, the formula for {name} gives the paper’s answer.", "good"


def _source() -> str:
    source = request.form.get("source", "").replace("\r\n", "\n").replace("\r", "\n")
    if len(source) > limits.QUESTION_LENGTH:
        raise QuizgenError(f"The question is over {limits.QUESTION_LENGTH:,} characters. Split it.")
    return source


def _field(name: str) -> str:
    return " ".join(request.form.get(name, "").split())


def _selected(source: str) -> Quantity | None:
    return edits.selected(source, request.form.get("start", 0, int), request.form.get("end", 0, int))


def _shown(quantity: Quantity) -> str:
    return in_full(quantity.value, quantity.unit).plain()


def _described(source: str, quantity: Quantity) -> dict[str, object]:
    return {
        "shown": _shown(quantity),
        "value": written(quantity.value),
        "unit": quantity.unit,
        "name": suggested_name(source, quantity, edits.declared(source)),
        "values": suggested_values(quantity),
        "repeats": len(edits.repeats(source, quantity)),
        "solved": edits.is_in_solution(source, quantity),
    }
