"""Questions, cribs and the data sheet as HTML, styled by ``question.css``."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from html import escape
from importlib.resources import files
from itertools import takewhile
from typing import assert_never

from quizgen.items import Choice, Expression, Item, Number, Prose, Select, Word
from quizgen.question.blanks import Blank, blanks_in
from quizgen.question.blocks import Block, Box, Figure, Paragraph, Part, Table, in_order
from quizgen.question.datasheet import DataSection
from quizgen.question.runs.dependence import as_marked
from quizgen.question.template import Template, lay_out
from quizgen.question.text import Text
from quizgen.question.variant import Variant
from quizgen.question.working import joined
from quizgen.render.blanks import (
    answer_notes,
    as_answered,
    as_asked,
    items_in,
    needs_more_than_a_menu,
    option_lists,
)
from quizgen.render.feedback.outcome import for_student
from quizgen.render.html.markup import BLANK_PLACE, Maths, figure_html
from quizgen.render.html.markup import text_html as text_html
from quizgen.render.options import how_to_answer, is_listed, lettered
from quizgen.render.solution import (
    DROPPED,
    Notes,
    answer_heading,
    marks_text,
    model_answer,
    notes,
    unit_text,
    worth_text,
)
from quizgen.render.terminal.plain import band_text


def blocks_html(
    blocks: Iterable[Block],
    variant: Variant | None = None,
    *,
    crib: bool = False,
    box: Callable[[Item, Box], str] | None = None,
    field: Callable[[Item, Box], str] | None = None,
    figure: Callable[[Figure], str] | None = None,
    maths: Maths = "mathml",
    split: bool = False,
) -> str:
    """A question, or with ``crib`` its solution. Blocks that hold items need their ``variant``.

    ``box`` gives what follows an item's marker, ask and marks; ``figure`` gives a figure's picture.
    ``field`` gives what stands in an item's blank. Such an item has a row below only if ``box`` fills one.
    ``split`` is for a student's page, which keeps the stem beside the parts and gives each part a heading.
    """
    blocks = tuple(blocks)
    placed = {block.name: block for _, block in in_order(blocks) if isinstance(block, Box) and block.placed}
    page = _Page(variant, crib, box, field, figure, maths, placed, split)
    if not split:
        return page.blocks(blocks)
    stem = tuple(takewhile(_asks_nothing, blocks))
    return (
        f'<div class="split"><div class="stem">{page.blocks(stem)}</div>'
        f'<div class="parts">{page.blocks(blocks[len(stem) :])}</div></div>'
    )


def _asks_nothing(block: Block) -> bool:
    return isinstance(block, Figure) or (isinstance(block, Paragraph | Table) and not blanks_in(block))


def solution_html(item: Item, box: Box, *, maths: Maths = "mathml", student: bool = False) -> str:
    """An item's working, answer, band, other methods, slips and rubric.

    For a ``student`` it leaves out what speaks to the examiner: the band, and the list of slips.
    """
    if student:
        item = for_student(item)
    parts = [f'<p class="dropped">{DROPPED}</p>'] if item.dropped else []
    if isinstance(item, Choice | Select) and is_listed(item):
        parts.append(_options(item, maths))
    if box.working.source:
        parts.append(f'<div class="working">{text_html(box.working, maths=maths)}</div>')
    if item.automatic:
        answer = text_html(model_answer(item), inline=True, maths=maths)
        band = ""
        if isinstance(item, Number) and not student:
            band = f' <span class="band">Accept {escape(band_text(item))}</span>'
        parts.append(f'<p class="model-answer">{answer_heading(item)} <strong>{answer}</strong>{band}</p>')
    parts += [_notes(note, maths) for note in notes(item)]
    return f'<div class="solution">{"".join(parts)}</div>'


def data_html(sections: Iterable[DataSection], *, maths: Maths = "mathml") -> str:
    """Data-sheet sections, each once, under third-level headings."""
    return "".join(
        f'<section class="data-section"><h3>{escape(section.title)}</h3>'
        f"{blocks_html(section.blocks, maths=maths)}</section>"
        for section in dict.fromkeys(sections)
    )


def preview_html(template: Template, variant: Variant) -> str:
    """A page that needs no other file: the question, its crib and its data sheet."""
    blocks = lay_out(template, variant)
    style = (files("quizgen.render.html") / "question.css").read_text(encoding="utf-8")
    sections = {
        "Question": blocks_html(blocks, variant),
        "Crib": blocks_html(blocks, as_marked(template, variant), crib=True),
        "Data sheet": data_html(template.data),
    }
    body = "".join(
        f'<section class="question"><h2>{name}</h2>{inner}</section>'
        for name, inner in sections.items()
        if inner
    )
    return (
        '<!doctype html>\n<html lang="en-GB"><head><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        f'<title>{escape(template.title)}</title><style>{style}</style></head><body class="preview"><main>'
        f"<h1>{escape(template.title)}</h1>"
        f"<p>{escape(template.name)}, seed {variant.seed}, {marks_text(variant.marks)}</p>"
        f"{body}</main></body></html>\n"
    )


def _notes(listed: Notes, maths: Maths) -> str:
    lines = []
    for markdown, beside in listed.lines:
        text = text_html(markdown, inline=True, maths=maths)
        if listed.is_rubric:
            lines.append(f'<li><span class="point">{text}</span> <span class="marks">[{beside}]</span></li>')
        else:
            lines.append(f'<li><span class="value">{escape(beside)}</span>: {text}</li>')
    kind = "notes rubric" if listed.is_rubric else "notes"
    return f'<div class="{kind}"><p class="notes-heading">{listed.heading}</p><ul>{"".join(lines)}</ul></div>'


def _options(item: Choice | Select, maths: Maths) -> str:
    options = [text_html(lettered(item, option), inline=True, maths=maths) for option in item.options]
    if is_listed(item):
        return f'<ul class="listed-options">{"".join(f"<li>{option}</li>" for option in options)}</ul>'
    return " / ".join(f'<span class="option">{option}</span>' for option in options)


def _answer_box(item: Item, maths: Maths) -> str:
    match item:
        case Number():
            inner = f'<span class="blank"></span> <span class="unit">{escape(unit_text(item))}</span>'
        case Choice() | Select():
            inner = _options(item, maths)
            if is_listed(item):
                return inner
        case Word() | Expression():
            inner = '<span class="blank wide"></span>'
        case Prose():
            return ""
        case _:
            assert_never(item)
    return f'<p class="answer-box"><span class="label">{escape(item.label)}</span> {inner}</p>'


@dataclass(frozen=True, slots=True)
class _Page:
    variant: Variant | None
    crib: bool
    box: Callable[[Item, Box], str] | None
    field: Callable[[Item, Box], str] | None
    figure: Callable[[Figure], str] | None
    maths: Maths
    placed: Mapping[str, Box]
    split: bool

    def blocks(self, blocks: Iterable[Block]) -> str:
        return "".join(map(self._block, blocks))

    def _block(self, block: Block) -> str:
        if isinstance(block, Part):
            marker = f'<span class="marker">{block.marker}</span>'
            if self.split and block.marker:
                marker = f'<h3 class="marker" aria-label="Part {block.marker}">{block.marker}</h3>'
            return (
                f'<div class="part">{marker} <div class="part-body">{self.blocks(block.blocks)}</div></div>'
            )
        if isinstance(block, Box):
            return self._item(block)
        if block.crib_only and not self.crib:
            return ""
        if self.variant and isinstance(block, Paragraph | Table) and blanks_in(block):
            return self._with_boxes(block, self.variant)
        if isinstance(block, Paragraph):
            return text_html(block.text, maths=self.maths)
        return self._table(block) if isinstance(block, Table) else self._figure(block)

    def _with_boxes(self, block: Paragraph | Table, variant: Variant) -> str:
        """A line or a table that holds boxes, then its notes and its marks."""
        # A page that fills the items' rows decides for itself which answers can be shown.
        shown = as_answered(block, variant) if self.crib and not self.box else as_asked(block, variant)
        blanks = {blank.name: blank for blank in blanks_in(shown)}
        html = self._table(shown) if isinstance(shown, Table) else text_html(shown.text, maths=self.maths)
        # A field is a block, which a paragraph cannot hold.
        html = html.replace("<p>", '<div class="line">').replace("</p>", "</div>")
        html = BLANK_PLACE.sub(lambda place: self._blank(blanks[place[1]], variant), html)
        items = items_in(block, variant)
        if self.field and isinstance(block, Table):
            takes_numbers = sum(isinstance(item, Number) for item in items) > 2
            hint = "You can paste cells from a spreadsheet into the first box." if takes_numbers else ""
            html += f'<p class="echo pasted" role="status">{hint}</p>'
        if self.field or not (self.crib or self.box):
            lists = option_lists(items, needs_more_than_a_menu) if self.field else option_lists(items)
            html += "".join(text_html(text, maths=self.maths) for text in (*answer_notes(items), *lists))
            if total := round(sum(item.marks for item in items), 4):
                html += f'<p class="marks">[{marks_text(total)}]</p>'
        return f'<div class="layout">{html}</div>'

    def _blank(self, blank: Blank, variant: Variant) -> str:
        label = f'<span class="label">{escape(f"{blank.text} {blank.marks}".strip())}</span>'
        unit = f'<span class="unit">{escape(blank.unit)}</span>' if blank.unit else ""
        if self.field and blank.name in self.placed:
            field = self.field(variant.item(blank.name), self.placed[blank.name])
            return f'<div class="in-place{"" if unit else " unit-stated"}">{label}{field}</div>'
        inside = " / ".join(map(self._inline, blank.inside))
        inside = inside if blank.ticks else f"<strong>{inside}</strong>"
        return f'<span class="in-place"><span class="blank">{label}{inside}</span>{unit}</span>'

    def _inline(self, text: Text) -> str:
        return text_html(text, inline=True, maths=self.maths)

    def _item(self, box: Box) -> str:
        if self.variant is None:
            raise TypeError("blocks that hold items need their variant.")
        item = self.variant.item(box.name)
        if self.box:
            rest = self.box(item, box)
        else:
            rest = solution_html(item, box, maths=self.maths) if self.crib else _answer_box(item, self.maths)
        if box.placed and not (rest if self.box else self.crib):
            return ""
        marker = f'<span class="marker">{box.marker}</span> ' if box.marker else ""
        return (
            f'<div class="item{" placed" if box.placed else ""}"><div class="item-head">{marker}'
            f'<span class="ask">{self._inline(joined([box.ask, how_to_answer(item)], " "))}</span> '
            f'<span class="marks">{worth_text(item)}</span></div>{rest}</div>'
        )

    def _table(self, table: Table) -> str:
        caption = f"<caption>{self._inline(table.caption)}</caption>" if table.caption.source else ""
        head = "".join(
            f'<th scope="col">{self._inline(cell)}</th>' if cell.source else "<td></td>"
            for cell in table.header
        )
        rows = "".join(
            "<tr>" + "".join(f"<td>{self._inline(cell)}</td>" for cell in row) + "</tr>" for row in table.rows
        )
        head = f"<thead><tr>{head}</tr></thead>" if any(cell.source for cell in table.header) else ""
        # A table that scrolls sideways on a phone must be within the keyboard's reach.
        return f'<div class="table" tabindex="0"><table>{caption}{head}<tbody>{rows}</tbody></table></div>'

    def _figure(self, figure: Figure) -> str:
        picture = self.figure(figure) if self.figure else figure_html(figure)
        caption = f"<figcaption>{self._inline(figure.caption)}</figcaption>" if figure.caption.source else ""
        opening = '<figure class="model">' if figure.crib_only and self.split else "<figure>"
        return f"{opening}{picture}{caption}</figure>"
