"""One variant of a question, as the builder and the editor show it."""

from flask import render_template
from markupsafe import Markup

from quizgen.authoring.examples import compare_examples
from quizgen.authoring.findings import Finding
from quizgen.errors import QuizgenError
from quizgen.question.runs.sampling import draw
from quizgen.question.template import Template, lay_out
from quizgen.render.html.question import blocks_html, data_html


def preview(template: Template, seed: int, *, editing: bool = False) -> Markup:
    """The question, its crib and its data sheet, or what is wrong with it.

    Any doubt about its keys stands above it. While ``editing``, so does how it compares with its examples.
    """
    try:
        drawn = draw(template, seed)
        variant = drawn.variant
        blocks = lay_out(template, variant)
        parts = {
            "question": blocks_html(blocks, variant),
            "crib": blocks_html(blocks, variant, crib=True),
            "data_sheet": data_html(template.data),
        }
    except QuizgenError as error:
        return fault(error)
    marked_up = {name: Markup(each) for name, each in parts.items()}
    differences = list(compare_examples(template)) if editing else []
    return Markup(
        render_template(
            "course/preview.html",
            error="",
            marks=variant.marks,
            findings=[*(Finding("doubt", doubt) for doubt in drawn.doubts), *differences],
            agreeing=len(template.examples) if editing and not differences else 0,
            wants_example=editing and not template.examples and bool(variant.numbers()),
            **marked_up,
        )
    )


def fault(error: QuizgenError) -> Markup:
    return Markup(render_template("course/preview.html", error=str(error)))
