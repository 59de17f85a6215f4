"""A candidate's questions as HTML, with whatever a page puts at each item."""

import logging
from collections.abc import Callable, Iterable

from markupsafe import Markup

from quizgen.assessment.exam import CandidatePaper
from quizgen.errors import TemplateError
from quizgen.items import Item
from quizgen.question.blocks import Block, Box, Part, item_names
from quizgen.question.loading.bank import Bank
from quizgen.question.runs.dependence import as_marked
from quizgen.question.runs.reproduces_key import faithful_blocks
from quizgen.question.text import Text
from quizgen.question.variant import Variant
from quizgen.render.html.question import blocks_html, data_html


class Layout:
    """One question. If today's template cannot be trusted to give it, there are only its stored items."""

    def __init__(self, bank: Bank, variant: Variant) -> None:
        self.variant = variant
        self._shown = as_marked(bank.templates.get(variant.template), variant)
        blocks = _worded(bank, variant)
        self.worded = blocks is not None
        self._blocks = blocks or tuple(
            Box(item.name, item.label, Text(item.ask), Text("")) for item in variant.items
        )

    def html(
        self, box: Callable[[Item, Box], str] | None = None, *, crib: bool = False, only: Item | None = None
    ) -> Markup:
        """The whole question, or ``only`` one item with the words of the parts that hold it."""
        blocks = self._blocks if only is None else _around(self._blocks, only.name)
        return Markup(blocks_html(blocks, self._shown, crib=crib, box=box))


def data_sheet(bank: Bank, entry: CandidatePaper) -> Markup:
    templates = filter(None, (bank.templates.get(question.template) for question in entry.questions))
    return Markup(data_html(section for template in templates for section in template.data))


def _worded(bank: Bank, variant: Variant) -> tuple[Block, ...] | None:
    try:
        return faithful_blocks(bank.templates.get(variant.template), variant)
    except TemplateError as error:
        logging.getLogger(__name__).warning("%s", error)
        return None


def _around(blocks: Iterable[Block], name: str) -> tuple[Block, ...]:
    """The item and the parts that hold it, without the question's opening words."""

    def within(part: Part) -> Part:
        kept = (
            each for each in part.blocks if not isinstance(each, Part | Box) or name in item_names([each])
        )
        return Part(part.marker, tuple(within(each) if isinstance(each, Part) else each for each in kept))

    holder = next(block for block in blocks if name in item_names([block]))
    if isinstance(holder, Part):
        return (within(holder),)
    # An item outside any part is asked by the opening words themselves.
    return within(Part("", tuple(blocks))).blocks
