"""The editor's tool for a past question: a selected number becomes an input, or an answer's example."""

from flask import Blueprint, Response, abort, jsonify, request

from quizgen import limits
from quizgen.authoring.randomising import edits
from quizgen.authoring.randomising.quantities import Quantity
from quizgen.authoring.randomising.suggestions import suggested_name, suggested_values, written
from quizgen.errors import QuizgenError
from quizgen.question.markdown.reader import markdown_template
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
        part=max((place for place, part in enumerate(parts) if part.start <= start), default=0),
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
    from quizgen.authoring.examples import compare_examples

    name, old = _field("name"), _field("old")
    part, marks, ask = request.form.get("part", 0, int), _field("marks"), _field("ask")
    edited = edits.with_answer(
        _source(), part, name, _field("unit"), _field("formula"), marks=marks, ask=ask, old=old
    )
    said, tone = f"{name} is added. With no answer from the paper, nothing proves its formula.", "warn"
    try:
        template = markdown_template(edited, str(course_site().course.questions / "new.md"))
    except QuizgenError:
        return jsonify(
            source=edited, said=f"{name} is added. It is compared once the question can be read.", tone="warn"
        )
    if old:
        found = [finding.message.partition(": ")[2] for finding in compare_examples(template)]
        agreed = f"With the paper’s numbers, the formula for {name} gives the paper’s answer."
        said, tone = (f"{name} is added, but {found[0]}", "bad") if found else (agreed, "good")
    return jsonify(source=edited, said=said, tone=tone)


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
