"""A laid-out question as lines for a terminal."""

import shutil
import textwrap
from collections.abc import Iterator, Sequence
from typing import assert_never

from quizgen.items import Choice, Expression, Item, Number, Prose, Select, Word
from quizgen.question.blocks import Block, Box, Figure, Paragraph, Table, in_order
from quizgen.question.variant import Variant
from quizgen.render.blanks import answer_notes, as_asked, items_in, option_lists
from quizgen.render.feedback.outcome import for_student
from quizgen.render.options import how_to_answer, is_listed, lettered
from quizgen.render.solution import answer_heading, answer_text, marks_text, notes, unit_text, worth_text
from quizgen.render.terminal.plain import band_text, table_lines, text_plain

_WIDEST = 100


def question_text(
    blocks: Sequence[Block], variant: Variant, *, crib: bool = False, student: bool = False
) -> str:
    """The whole question; with ``crib``, its working and answers too, as ``solution_text`` gives them."""
    return "\n\n".join(_pieces(blocks, variant, crib, student)) + "\n"


def _pieces(blocks: Sequence[Block], variant: Variant, crib: bool, student: bool) -> Iterator[str]:
    for marker, block in in_order(blocks):
        if isinstance(block, Box):
            item = variant.item(block.name)
            if crib or not block.placed:
                yield wrapped(f"{marker} {item_text(item, block)}".strip())
            if crib:
                yield solution_text(item, block, student=student)
        elif crib or not block.crib_only:
            yield block_text(block, marker, variant)
            if not (crib or isinstance(block, Figure)) and (items := items_in(block, variant)):
                texts = (*answer_notes(items), *option_lists(items))
                yield from (wrapped(text_plain(text)) for text in texts)
                if total := round(sum(item.marks for item in items), 4):
                    yield f"[{marks_text(total)}]"


def block_text(block: Paragraph | Figure | Table, marker: str = "", variant: Variant | None = None) -> str:
    """One block, after the ``marker`` of the part that it opens. The ``variant`` gives its boxes' units."""
    if variant and not isinstance(block, Figure):
        block = as_asked(block, variant)
    start = f"{marker} " if marker else ""
    if isinstance(block, Paragraph):
        return wrapped(start + text_plain(block.text))
    if isinstance(block, Figure):
        return wrapped(f"{start}[Figure: {block.alt}]")
    rows = [[text_plain(cell) for cell in row] for row in (block.header, *block.rows)]
    lines = table_lines(rows)
    return "\n".join(line.rstrip() for line in [start + text_plain(block.caption), *lines] if line.strip())


def item_text(item: Item, box: Box) -> str:
    """What is asked, in what form, and for how many marks."""
    form = _form(item)
    words = (text_plain(box.ask), text_plain(how_to_answer(item)))
    pieces = (box.marker, *words, f"({form})" if form else "", worth_text(item))
    lines = [" ".join(filter(None, pieces))]
    if isinstance(item, Choice | Select) and is_listed(item):
        lines += [f"  {text_plain(lettered(item, option))}" for option in item.options]
    return "\n".join(lines)


def _form(item: Item) -> str:
    match item:
        case Number():
            return unit_text(item)
        case Choice() | Select():
            options = () if is_listed(item) else item.options
            return " / ".join(text_plain(lettered(item, option)) for option in options)
        case Word() | Expression() | Prose():
            return ""
        case _:
            assert_never(item)


def solution_text(item: Item, box: Box, *, student: bool = False) -> str:
    """An item's working and answer. For a ``student`` it leaves out the band and the list of slips."""
    item = for_student(item) if student else item
    lines = [text_plain(box.working)]
    if item.automatic:
        band = "" if student else band_text(item)
        lines.append(f"{answer_heading(item)} {answer_text(item)}" + (f" (accept {band})" if band else ""))
    for note in notes(item):
        lines += [f"{note.heading}:", *(f"• {text_plain(text)} [{value}]" for text, value in note.lines)]
    return wrapped("\n".join(filter(None, lines)), indent="    ")


def wrapped(text: str, indent: str = "") -> str:
    """``text`` folded to the terminal's width, each line keeping its own indentation."""
    width = min(shutil.get_terminal_size().columns, _WIDEST)
    lines = []
    for line in text.split("\n"):
        own = indent + " " * (len(line) - len(line.lstrip()))
        hanging = own + ("  " if line.lstrip().startswith("•") else "")
        lines.append(
            textwrap.fill(
                line.strip(), width, initial_indent=own, subsequent_indent=hanging, break_on_hyphens=False
            )
        )
    return "\n".join(lines)
