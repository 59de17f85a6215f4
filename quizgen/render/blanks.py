"""What a box in a line or a table shows, and the notes under it, in terms that every back end shares."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import TypeVar, cast

from quizgen.items import Choice, Expression, Item, Measured, Word
from quizgen.items.options import bare
from quizgen.language import decimals, say
from quizgen.question.blanks import Blank, blanks_in, with_blanks
from quizgen.question.blocks import Paragraph, Table
from quizgen.question.text import Text
from quizgen.question.variant import Variant
from quizgen.question.working import joined
from quizgen.render.markup import literal
from quizgen.render.options import how_to_answer, lettered, option_markdown
from quizgen.render.solution import model_answer, unit_text
from quizgen.render.terminal.plain import text_plain

_Holder = TypeVar("_Holder", bound=Paragraph | Table)
_TICKED_OPTIONS, _TICKED_LENGTH = 2, 24
"""The most options, and the most characters of them, that stand in the box itself."""
_ONE_LINE = 40
"""The most characters that a box or a drop-down list shows."""
_IN_A_LINE, _IN_A_TABLE, _FOR_A_LETTER, _FOR_WORDS, _FOR_A_FORMULA = 7.5, 5.8, 4.6, 10.0, 13.0
"""The widths of boxes, in ems."""


def as_asked(block: _Holder, variant: Variant) -> _Holder:
    """Return the block with its blanks as a paper prints them."""
    items = items_in(block, variant)
    marks_differ = len({round(item.marks, 2) for item in items if item.marks}) > 1

    def asked(blank: Blank, heading: Text) -> Blank:
        item = variant.item(blank.name)
        options = item.options if isinstance(item, Choice) and is_ticked(item) else ()
        return replace(
            blank,
            text=item.label,
            unit="" if _states_unit(heading, item) else unit_text(item),
            marks=decimals(f"[{item.marks:g}]") if marks_differ and item.marks else "",
            inside=tuple(Text(option_markdown(option)) for option in options),
            ticks=bool(options),
            width=0 if options else _width(item, isinstance(block, Table)),
        )

    return _changed(block, asked) if items else block


def as_answered(block: _Holder, variant: Variant, given: Mapping[str, Text] | None = None) -> _Holder:
    """Return the block with the model answer in each blank, or else what was ``given``, by name."""

    def answered(blank: Blank, _: Text) -> Blank:
        item = variant.item(blank.name)
        answer = model_answer(item) if given is None else given[item.name]
        # A box cannot break over lines, and the whole answer follows with the item's working.
        if len(text_plain(answer)) > _ONE_LINE:
            letter = item.letter(item.choice) if isinstance(item, Choice) and given is None else ""
            answer = literal(letter or "…")
        return replace(blank, text=item.label, inside=(answer,))

    return _changed(block, answered) if blanks_in(block) else block


def unframed(block: _Holder) -> _Holder:
    """Return the block with each blank as a pointer to the answer sheet."""
    return _changed(block, lambda blank, _: replace(blank, framed=False)) if blanks_in(block) else block


def items_in(block: Paragraph | Table, variant: Variant) -> list[Item]:
    """The items that have blanks in the block, in the paper's order."""
    names = {blank.name for blank in blanks_in(block)}
    return [item for item in variant.items if item.name in names] if names else []


def is_ticked(item: Choice) -> bool:
    """Whether the options are few and short enough to stand in the box."""
    return (
        len(item.options) <= _TICKED_OPTIONS
        and sum(len(bare(text)) for text in item.options) <= _TICKED_LENGTH
    )


def needs_more_than_a_menu(item: Choice) -> bool:
    """Whether a drop-down list, which shows one line of plain text, would spoil the options."""
    return any(len(option) > _ONE_LINE or "$" in option or "\\" in option for option in item.options)


def answer_notes(items: Sequence[Item]) -> Iterator[Text]:
    """What a candidate must know of the answers' forms, once for all the boxes that it holds for."""
    groups: dict[Text, list[Item]] = {}
    for item in items:
        if not isinstance(item, Measured) and (how := how_to_answer(item)).source:
            groups.setdefault(how, []).append(item)
    for how, group in groups.items():
        yield how if len(items) == 1 else joined([literal(_boxes(group, items)), how], " ")


def option_lists(
    items: Sequence[Item], needs_list: Callable[[Choice], bool] = lambda item: not is_ticked(item)
) -> Iterator[Text]:
    """The options that do not stand in their boxes. Choices that share their options share a list."""
    groups: dict[tuple[str, ...], list[Choice]] = {}
    for item in items:
        if isinstance(item, Choice) and needs_list(item):
            groups.setdefault(item.options, []).append(item)
    for options, group in groups.items():
        heading = say("Answer with one of these letters:") if group[0].lettered else say("Choose from:")
        if len(group) < len(items):
            heading = say("For {boxes}, choose from:", boxes=_boxes(group, items))
        yield joined([literal(heading), *(Text(lettered(group[0], option)) for option in options)], "\\\n")


def _boxes(group: Sequence[Item], items: Sequence[Item]) -> str:
    """The labels of ``group``, as a range if they stand together among ``items``."""
    first = items.index(group[0])
    if len(group) > 2 and list(items[first : first + len(group)]) == list(group):
        return say("{low} to {high}", low=group[0].label, high=group[-1].label)
    return ", ".join(item.label for item in group)


def _changed(block: _Holder, change: Callable[[Blank, Text], Blank]) -> _Holder:
    """Return the block with each blank changed.

    ``change`` is given each blank with the words that head its column and its row.
    """

    def cell(text: Text, heading: Text) -> Text:
        return with_blanks(text, lambda blank: change(blank, heading))

    if isinstance(block, Paragraph):
        return cast(_Holder, replace(block, text=cell(block.text, Text(""))))
    rows = (
        tuple(cell(text, joined([head, row[0]], " ")) for head, text in zip(block.header, row, strict=True))
        for row in block.rows
    )
    header = tuple(cell(text, Text("")) for text in block.header)
    return cast(_Holder, replace(block, header=header, rows=tuple(rows)))


def _states_unit(heading: Text, item: Item) -> bool:
    """Whether the heading gives the item's unit in brackets."""
    return bool(heading.source) and unit_text(item) in re.findall(
        r"[(\[]([^()\[\]]+)[)\]]", text_plain(heading)
    )


def _width(item: Item, in_table: bool) -> float:
    if isinstance(item, Choice):
        return _FOR_A_LETTER if item.lettered else _FOR_WORDS
    if isinstance(item, Word | Expression):
        return _FOR_WORDS if isinstance(item, Word) else _FOR_A_FORMULA
    return _IN_A_TABLE if in_table else _IN_A_LINE
