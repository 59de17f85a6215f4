"""What a candidate sees of a question, and whether it can be shown at all."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from quizgen.errors import QuizgenError, TemplateError
from quizgen.items import Choice, Prose, Select
from quizgen.items.typed_text import plain
from quizgen.question.blocks import Block, Box, Figure, Paragraph, Table, in_order
from quizgen.question.runs.sampling import draw
from quizgen.question.template import Template, lay_out
from quizgen.question.text import InputValue, Text
from quizgen.question.variant import Variant
from quizgen.render.html.question import preview_html, text_html

_TRIED = 60
_NUMBER = re.compile(r"(?<![\w.])\d+(?:\.\d+)?")
_SCALED = re.compile(r"(\d+(?:\.\d+)?)(?:e| ?(?:\\times|[×x]) ?10\^\{?)([-+]?\d{1,2})\b")


def expect_showable(
    template: Template, variants: Iterable[Variant] | None = None, *, pdf: bool = True
) -> None:
    """Raise the fault that would stop a page from showing one of the variants, or its crib or feedback.

    Without ``variants``, some are drawn. Only one that brings new words, such as another case's, is typeset.
    """
    met: set[str] = set()
    for variant in (draw(template, seed).variant for seed in range(_TRIED)) if variants is None else variants:
        if not (fresh := sources_of(variant, lay_out(template, variant)) - met):
            continue
        try:
            preview_html(template, variant)
            for source in fresh & _feedback(variant):
                text_html(source)
            if pdf and (not met or any(re.search(r"[$\\]", source) for source in fresh)):
                from quizgen.render.typst.pdf import preview_pdf

                preview_pdf(template, variant)
        except TemplateError:
            raise
        except QuizgenError as error:
            raise TemplateError(f"{template.file}: {error}") from error
        met |= fresh


def changes_the_page(template: Template, variant: Variant, name: str, value: InputValue) -> bool:
    """Say whether a candidate would see another page if this input had ``value``. In doubt, they would."""
    other = replace(variant, inputs={**variant.inputs, name: replace(variant.inputs[name], value=value)})
    try:
        return seen(lay_out(template, variant, crib=False)) != seen(lay_out(template, other, crib=False))
    except QuizgenError:
        return True


def is_spelt_out(template: Template, variant: Variant, value: InputValue) -> bool:
    """Say whether the question or its data sheet has this number in its own words. In doubt, it has."""
    if not isinstance(value, int | float):
        return True
    pages = (lay_out(template, variant, crib=False), *(section.blocks for section in template.data))
    return any(abs(value) in printed_numbers(blocks) for blocks in pages)


def _contents(blocks: Sequence[Block], *, crib: bool = False) -> Iterator[Text | Figure]:
    for _, block in in_order(blocks):
        if isinstance(block, Box):
            yield from (block.ask, block.working) if crib else (block.ask,)
        elif block.crib_only and not crib:
            continue
        elif isinstance(block, Paragraph):
            yield block.text
        elif isinstance(block, Table):
            yield from (block.caption, *block.header, *(cell for row in block.rows for cell in row))
        else:
            yield from (block, block.caption)


def seen(blocks: Sequence[Block]) -> list[object]:
    """What a student can see; a figure's alternative text is not on the printed page."""
    return [
        re.sub(r"<title>.*?</title>", "", content.svg, flags=re.DOTALL)
        if isinstance(content, Figure)
        else content
        for content in _contents(blocks)
    ]


def printed_numbers(blocks: Sequence[Block]) -> set[float]:
    found: set[float] = set()
    for content in _contents(blocks):
        if isinstance(content, Text):
            found.update(map(float, _NUMBER.findall(content.source)))
            found.update(
                float(f"{digits}e{power}") for digits, power in _SCALED.findall(plain(content.source))
            )
            found.update(abs(float(f"{v.text}e{v.exponent}")) for v in content.values if v.is_number)
        else:
            found.update(map(float, _NUMBER.findall(f"{content.alt} {re.sub('<[^>]*>', ' ', content.svg)}")))
    return found


def sources_of(variant: Variant, blocks: Sequence[Block]) -> set[str]:
    """Return the Markdown of the question, its crib and its feedback, with the gaps unfilled."""
    sources = {content.source for content in _contents(blocks, crib=True) if isinstance(content, Text)}
    options = (item.options for item in variant.items if isinstance(item, Choice | Select))
    return sources.union(_feedback(variant), *options)


def _feedback(variant: Variant) -> set[str]:
    sources = {route.words for item in variant.numbers() for route in (*item.methods, *item.slips)}
    sources.update(point.text for item in variant.items if isinstance(item, Prose) for point in item.rubric)
    with_options = [item for item in variant.items if isinstance(item, Choice | Select)]
    return sources.union(feedback for item in with_options for _, feedback in item.slips)
