"""The page that works a question, or one part, on other numbers than the student's own."""

from flask import get_template_attribute, render_template, request, url_for
from markupsafe import Markup

from quizgen.items import Item
from quizgen.practice.example import WorkedExample, example_for
from quizgen.practice.exercise import Exercise
from quizgen.question.blocks import Box
from quizgen.render.html.question import blocks_html, data_html, text_html
from quizgen.render.solution import model_answer
from quizgen.web.practice.parts import part_exercise
from quizgen.web.practice.store import practice_store
from quizgen.web.practice.working import working_html


def example(name: str, seed: int) -> str:
    store, is_open = practice_store(), request.args.get("style") == "open"
    own: Exercise
    if part := request.args.get("part"):
        own, back = part_exercise(name, seed, part), url_for(".part", name=name, seed=seed, part=part)
    else:
        own = Exercise(store.template(name), seed, open_style=is_open)
        own.visibility = store.visibility(own.variant)
        back = url_for(".open_question" if is_open else ".question", name=name, seed=seed)
    found = example_for(own, store.visibility)
    return render_template(
        "practice/example.html",
        template=own.template,
        body=_html(found) if found else "",
        worked=own.visibility.worked,
        back=back,
        data_sheet=Markup(data_html(own.template.data)),
    )


def _html(found: WorkedExample) -> Markup:
    exercise = found.exercise

    def box(item: Item, block: Box) -> str:
        if item.name in found.left_out:
            return str(get_template_attribute("practice/teaching.html", "left_for_you")())
        return str(working_html(exercise, item, block))

    def field(item: Item, _: Box) -> str:
        return "…" if item.name in found.left_out else text_html(model_answer(item), inline=True)

    return Markup(blocks_html(found.blocks(), exercise.shown, crib=True, box=box, field=field, split=True))
