"""Whether a candidate was shown an input, which decides whether a regrade may correct it."""

from dataclasses import replace

from quizgen.authoring.page_checks import _printed_numbers, _seen
from quizgen.errors import QuizgenError
from quizgen.question.template import Template, lay_out
from quizgen.question.text import InputValue
from quizgen.question.variant import Variant


def changes_the_page(template: Template, variant: Variant, name: str, value: InputValue) -> bool:
    """Say whether a candidate would see another page if this input had ``value``. In doubt, they would."""
    other = replace(variant, inputs={**variant.inputs, name: replace(variant.inputs[name], value=value)})
    try:
        return _seen(lay_out(template, variant, crib=False)) != _seen(lay_out(template, other, crib=False))
    except QuizgenError:
        return True


def is_spelt_out(template: Template, variant: Variant, value: InputValue) -> bool:
    """Say whether the question or its data sheet has this number in its own words. In doubt, it has."""
    if not isinstance(value, int | float):
        return True
    pages = (lay_out(template, variant, crib=False), *(section.blocks for section in template.data))
    return any(abs(value) in _printed_numbers(blocks) for blocks in pages)
