"""A candidate's questions as HTML, with whatever a page puts at each item."""

import logging
import time
from base64 import b64encode
from collections.abc import Callable, Iterable, Sequence
from itertools import islice

from markupsafe import Markup

from quizgen.assessment.exam import CandidatePaper
from quizgen.errors import TemplateError
from quizgen.items import Item
from quizgen.marking.results import ItemMark
from quizgen.question.blocks import Block, Box, Part, item_names
from quizgen.question.loading.bank import Bank
from quizgen.question.runs.dependence import as_marked
from quizgen.question.runs.own_values import as_worked
from quizgen.question.runs.reproduces_key import faithful_blocks
from quizgen.question.text import Text
from quizgen.question.variant import Variant
from quizgen.render.html.question import blocks_html, data_html
from quizgen.render.item_words import item_words
from quizgen.render.student_data import data_csv, has_data
from quizgen.store.served_exam import LoadedExam

_KEPT_PAPERS = 1000


class Layout:
    """One question. If today's template cannot be trusted to give it, there are only its stored items."""

    def __init__(self, bank: Bank, variant: Variant) -> None:
        self.variant = variant
        self._bank = bank
        self._shown = as_marked(bank.templates.get(variant.template), variant)
        blocks = _worded(bank, variant)
        self.worded = blocks is not None
        self._blocks = blocks or tuple(
            Box(item.name, item.label, Text(item.ask), Text("")) for item in variant.items
        )

    @property
    def title(self) -> str:
        template = self._bank.templates.get(self.variant.template)
        return template.title if template else self.variant.template

    @property
    def items(self) -> tuple[Item, ...]:
        """The question's items, with the bands to which they are marked."""
        return self._shown.items

    @property
    def words(self) -> dict[str, Text]:
        """What the paper calls each item, by name."""
        return item_words(self._blocks)

    def html(
        self,
        box: Callable[[Item, Box], str] | None = None,
        *,
        crib: bool = False,
        only: Item | None = None,
        field: Callable[[Item, Box], str] | None = None,
        split: bool = False,
    ) -> Markup:
        """The whole question, or ``only`` one item with the words of the parts that hold it."""
        blocks = self._blocks if only is None else _around(self._blocks, only.name)
        return Markup(blocks_html(blocks, self._shown, crib=crib, box=box, field=field, split=split))

    def form(self, field: Callable[[Item, Box], str], number: int) -> Markup:
        """The question to be answered, as question ``number`` of its paper."""
        return form_html(self._blocks, self._shown, field, f"question-{number}")

    def as_worked(self, marks: Iterable[ItemMark]) -> "Layout":
        """The question on the readings and designs of the script that has these marks."""
        read = {mark.item: mark.read for mark in marks}
        own = as_worked(self._bank.templates.get(self.variant.template), self.variant, read)
        return self if own is self.variant else Layout(self._bank, own)


def form_html(
    blocks: Sequence[Block], variant: Variant, field: Callable[[Item, Box], str], name: str
) -> Markup:
    """A question with a ``field`` for each item, in its blank if it has one, and then its data."""
    html = blocks_html(
        blocks, variant, box=lambda item, box: "" if box.placed else field(item, box), field=field, split=True
    )
    return Markup(html) + data_link(blocks, variant, name)


def data_link(blocks: Sequence[Block], variant: Variant, name: str) -> Markup:
    """A link to the question's data, if it has a table. The link holds the file, so no route serves it."""
    if not has_data(blocks):
        return Markup()
    content = b64encode(data_csv([("", blocks, variant)])).decode()
    link = '<p class="data-file"><a download="{}-data.csv" href="data:text/csv;base64,{}">{}</a></p>'
    return Markup(link).format(name, content, "Download your data for a spreadsheet (CSV)")


def layouts(loaded: LoadedExam, entry: CandidatePaper) -> tuple[Layout, ...]:
    """Return a candidate's questions, which are laid out once and kept."""
    kept: dict[tuple[str, int], tuple[Layout, ...]] = loaded.derived.setdefault(Layout, {})
    paper = entry.candidate.key, loaded.exam.attempt_of(entry.candidate.id)[1]
    found = kept.get(paper) or tuple(Layout(loaded.bank, variant) for variant in entry.questions)
    if len(kept) < _KEPT_PAPERS:
        kept[paper] = found
    return found


def prepare(loaded: LoadedExam, seconds: float) -> None:
    """Lay out papers ahead of the opening, when a whole class asks for them at once."""
    ends = time.monotonic() + seconds
    for entry in islice(loaded.exam.entries.values(), _KEPT_PAPERS):
        if time.monotonic() > ends:
            break
        layouts(loaded, entry)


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
            block for block in part.blocks if not isinstance(block, Part | Box) or name in item_names([block])
        )
        return Part(part.marker, tuple(within(block) if isinstance(block, Part) else block for block in kept))

    holder = next(block for block in blocks if name in item_names([block]))
    if isinstance(holder, Part):
        return (within(holder),)
    # An item outside any part is asked by the opening words themselves.
    return within(Part("", tuple(blocks))).blocks
