"""A question and its solution as HTML that needs no style sheet, since an LMS will take none."""

import re
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import replace
from html import escape

from quizgen.items import Choice, Item, Number, Prose, Select
from quizgen.items.number.tolerance import Tolerance
from quizgen.lms.bands import Band
from quizgen.lms.copies import Copy
from quizgen.lms.pictures import Pictures
from quizgen.question.blocks import Block, Box, Paragraph, Part, in_order, item_names
from quizgen.question.datasheet import DataSection
from quizgen.question.text import Text
from quizgen.render.html.markup import BLANK_PLACE
from quizgen.render.html.question import blocks_html, text_html
from quizgen.render.options import how_to_answer, option_markdown
from quizgen.render.solution import is_right, marks_text, model_answer
from quizgen.render.terminal.plain import band_text

FIELD = "<field>"
"""Stands where an item's input goes. Authors' text is escaped, so it can hold nothing like this."""

_STYLES = {
    '<div class="table" tabindex="0">': '<div style="overflow-x:auto">',
    "<table>": '<table border="1" cellpadding="5" style="border-collapse:collapse;margin:1em auto;'
    'text-align:center">',
    "<caption>": '<caption style="caption-side:top;text-align:center">',
    "<figure>": '<figure style="margin:1em 0;text-align:center">',
}


class Pages:
    """Writes HTML, and keeps the pictures that it refers to. ``folder`` is where the LMS finds them."""

    def __init__(self, folder: str) -> None:
        self.pictures = Pictures(folder)

    def whole(self, copy: Copy, field: Callable[[Item], str]) -> str:
        """The question, with ``field`` for each item that is marked automatically, in reading order."""
        placed = {leaf.name for leaf in _leaves(copy.blocks) if isinstance(leaf, Box) and leaf.placed}

        def box(box: Box) -> str:
            item = copy.variant.item(box.name)
            if box.placed:
                return ""
            if not item.marks:
                return _line(box, "<em>(not marked)</em>")
            if isinstance(item, Prose):
                return _line(box, f"<em>(answer in the box for {item.label}, below)</em> {marks_label(item)}")
            return _line(box, f"{inline(how_to_answer(item))} <blank {item.name}>".strip())

        def blank(place: re.Match[str]) -> str:
            item = copy.variant.item(place[1])
            if not item.marks:
                return "<em>(not marked)</em>"
            return (
                f"{field(item)} {inline(how_to_answer(item))}".strip() if item.name in placed else field(item)
            )

        return BLANK_PLACE.sub(blank, self._blocks(copy.blocks, box))

    def up_to(self, copy: Copy, item: Item) -> str:
        """The question as far as ``item``, which stands out. Earlier items are there to be read."""
        leaves = _leaves(copy.blocks)

        def box(box: Box) -> str:
            if box.name != item.name:
                return _unless_placed(box)
            how = inline(how_to_answer(item))
            box = replace(box, marker=item.label) if box.placed else box
            asked = _line(box, f"{how} {marks_label(item)} <strong>← Answer this part.</strong>".strip())
            return f'<div style="border-left:4px solid #1c4f82;padding-left:0.7em">{asked}</div>'

        return _labelled(copy, self._blocks(_only(copy.blocks, leaves[: _position(leaves, item) + 1]), box))

    def after(self, copy: Copy, item: Item) -> str:
        """What follows ``item``, folded away: on paper a candidate could look ahead to a table or figure."""
        leaves = _leaves(copy.blocks)
        rest = leaves[_position(leaves, item) + 1 :]
        if all(isinstance(leaf, Box | Part) or leaf.crib_only for leaf in rest):
            return ""
        html = _labelled(copy, self._blocks(_only(copy.blocks, rest), _unless_placed))
        return folded("The rest of the question, for reference", html)

    def own_words(self, copy: Copy, item: Item) -> str:
        """What ``item`` asks, with the paragraphs that lead up to it in its part."""
        said: list[str] = []
        for marker, leaf in in_order(copy.blocks):
            if marker:
                said = []
            if isinstance(leaf, Box):
                if leaf.name == item.name:
                    return self.pictures.taken_out("".join(said) + _line(replace(leaf, marker="")))
                said = []
            elif isinstance(leaf, Paragraph) and not leaf.crib_only:
                said.append(self._leaf(leaf))
        return ""

    def data(self, section: DataSection) -> str:
        return f"<h4>{escape(section.title)}</h4>{self._blocks(section.blocks, _line)}"

    def data_sheet(self, copy: Copy) -> str:
        return folded("Data sheet", "".join(map(self.data, dict.fromkeys(copy.template.data))))

    def solution(self, copy: Copy, names: Collection[str]) -> str:
        """The crib for these items, with the text and figures that the crib adds to their parts."""
        return self.pictures.taken_out("".join(self._solved(copy, copy.blocks, names)))

    def _solved(self, copy: Copy, blocks: Sequence[Block], names: Collection[str]) -> Iterator[str]:
        for block in blocks:
            if isinstance(block, Part):
                inside = item_names(block.blocks)
                if not inside or set(inside) & set(names):
                    yield from self._solved(copy, block.blocks, names)
            elif isinstance(block, Box):
                if block.name in names:
                    yield _worked(copy, block)
            elif block.crib_only:
                yield self._leaf(block)

    def _blocks(self, blocks: Sequence[Block], box: Callable[[Box], str]) -> str:
        written = []
        for block in blocks:
            if isinstance(block, Part):
                written.append(_hanging(block.marker, self._blocks(block.blocks, box)))
            elif isinstance(block, Box):
                written.append(box(block))
            elif not block.crib_only:
                written.append(self._leaf(block))
        return self.pictures.taken_out("".join(written))

    def _leaf(self, block: Block) -> str:
        html = blocks_html([block], crib=True, figure=self.pictures.tag, maths="tex")
        for plain, styled in _STYLES.items():
            html = html.replace(plain, styled)
        return html


def inline(text: Text | str) -> str:
    return text_html(text, inline=True, maths="tex")


def instructions_html(instructions: Sequence[str]) -> str:
    return "".join(text_html(instruction, maths="tex") for instruction in instructions)


def marks_label(item: Item, more: str = "") -> str:
    return f'<span style="color:#555;white-space:nowrap">[{marks_text(item.marks)}{more}]</span>'


def folded(summary: str, inner: str) -> str:
    opening = f'<details style="margin:0.7em 0"><summary><strong>{summary}</strong></summary>'
    return f"{opening}{inner}</details>" if inner else ""


def _leaves(blocks: Sequence[Block]) -> list[Block]:
    return [leaf for _, leaf in in_order(blocks)]


def _position(leaves: Sequence[Block], item: Item) -> int:
    return next(n for n, leaf in enumerate(leaves) if isinstance(leaf, Box) and leaf.name == item.name)


def _only(blocks: Sequence[Block], leaves: Sequence[Block]) -> tuple[Block, ...]:
    """``blocks``, less the other leaves and the parts that this leaves empty."""
    kept: list[Block] = []
    for block in blocks:
        if isinstance(block, Part):
            if inner := _only(block.blocks, leaves):
                kept.append(Part(block.marker, inner))
        elif any(block is leaf for leaf in leaves):
            kept.append(block)
    return tuple(kept)


def _hanging(marker: str, inner: str) -> str:
    hung = f'<span style="float:left;margin-left:-2.4em">{marker}</span>'
    return f'<div style="margin:0.7em 0 0.7em 2.4em">{hung} {inner or "&nbsp;"}</div>'


def _line(box: Box, after: str = "") -> str:
    inner = f"{inline(box.ask)} {after}".strip()
    if box.marker:
        return _hanging(box.marker, inner)
    return f'<div style="margin:0.7em 0">{inner}</div>' if inner else ""


def _unless_placed(box: Box) -> str:
    return "" if box.placed else _line(box)


def _labelled(copy: Copy, html: str) -> str:
    """Return ``html`` with each blank as its item's label in a frame."""
    style = "border:1px solid;padding:0.1em 0.8em;white-space:nowrap"
    return BLANK_PLACE.sub(
        lambda place: f'<span style="{style}">{copy.variant.item(place[1]).label or "…"}</span>', html
    )


def _worked(copy: Copy, box: Box) -> str:
    item = copy.variant.item(box.name)
    html = f"<div><strong>{item.label}</strong> {inline(box.ask)}</div>{text_html(box.working, maths='tex')}"
    if isinstance(item, Prose):
        points = (f"<li>{inline(point.text)} [{marks_text(point.marks)}]</li>" for point in item.rubric)
        html += f"<p>Rubric:</p><ul>{''.join(points)}</ul>"
    else:
        bands = ""
        if isinstance(item, Number):
            bands = ", or ".join(_band_text(item, band) for band in copy.keys[item.name].bands)
        accepted = f" (accepted: {escape(bands)})" if bands else ""
        html += f"<p>Answer: <strong>{inline(model_answer(_unlettered(item)))}</strong>{accepted}</p>"
    if isinstance(item, Choice | Select):
        # An LMS has no feedback for an option that was missed.
        missed = (slip for slip in item.slips if is_right(item, slip[0]))
        html += "".join(
            f"<p>{inline(option_markdown(option))}: {inline(text)}</p>" for option, text in missed
        )
    return f'<div style="margin:1em 0">{html}</div>'


def _unlettered(item: Item) -> Item:
    """Return the item without its options' letters, since an LMS has its own or none."""
    return replace(item, lettered=False) if isinstance(item, Choice | Select) else item


def _band_text(item: Number, band: Band) -> str:
    reach = Tolerance("absolute", (band.high - band.low) / 2)
    return band_text(replace(item, value=band.low + reach.amount, tolerances=(reach,)))
