"""Blocks as a flat run of calls on a page template. Typst and LaTeX each define the same calls.

Nothing is nested, so either engine can keep any line on the same page as the next.
"""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import assert_never

from quizgen.items import Choice, Expression, Item, Measured, Number, Prose, Select, Word
from quizgen.language import decimals, say
from quizgen.question.blanks import blanks_in
from quizgen.question.blocks import Block, Box, Figure, Paragraph, Part, Table
from quizgen.question.text import Text
from quizgen.question.variant import Variant
from quizgen.question.working import joined
from quizgen.render.blanks import answer_notes, as_answered, as_asked, items_in, option_lists, unframed
from quizgen.render.fitting import Sheet, in_slices
from quizgen.render.markup import literal
from quizgen.render.options import how_to_answer, is_listed, lettered, option_markdown
from quizgen.render.solution import DROPPED, answer_heading, model_answer, notes, unit_text, worth_text
from quizgen.render.terminal.plain import band_text, text_plain

_BOXES_KEPT_TOGETHER = 5
_LETTERS_A_LINE, _HALF_A_BOX = 4, 9
"""Tick boxes stand in columns: this many for letters alone, and two for options of so many characters."""
_KEPT_WHOLE = 1000
"""Characters: under a page, even in large print."""


@dataclass(frozen=True, slots=True)
class Call:
    name: str
    arguments: tuple["Argument", ...]
    """A ``str`` is literal text; a ``Text`` is Markdown; a ``Path`` is a logo or a cover."""


Argument = str | Text | int | Figure | Table | Path | list[Call]


def call(name: str, *arguments: Argument) -> Call:
    return Call(name, arguments)


@dataclass(frozen=True, slots=True)
class _Row:
    block: Paragraph | Figure | Table | Box
    depth: int
    markers: tuple[str, ...]
    """Of the parts that begin here, then the item's own."""


def _rows(
    blocks: Sequence[Block], crib: bool, depth: int = 0, markers: tuple[str, ...] = ()
) -> Iterator[_Row]:
    for block in blocks:
        if isinstance(block, Part):
            yield from _rows(block.blocks, crib, depth + 1, (*markers, block.marker))
        elif isinstance(block, Box):
            own = (block.marker,) if block.marker else ()
            yield _Row(block, depth + len(own), markers + own)
        elif block.crib_only and not crib:
            continue
        elif markers and not isinstance(block, Paragraph):
            yield from (_Row(Paragraph(Text("")), depth, markers), _Row(block, depth, ()))
        else:
            yield _Row(block, depth, markers)
        markers = ()


def page_calls(blocks: Sequence[Block]) -> list[Call]:
    """A report's blocks, which hold no items; its figures and tables go unnumbered."""
    return [
        call("prose", row.block.text) if isinstance(row.block, Paragraph) else _exhibit(row.block, "")
        for row in _rows(blocks, crib=True)
        if not isinstance(row.block, Box)
    ]


def paper_calls(
    blocks: Sequence[Block],
    variant: Variant | None,
    prefix: str,
    counts: Counter[str],
    *,
    on_sheet: bool = False,
) -> Iterator[Call]:
    """A question or a data-sheet section. Figures and tables are numbered on from ``counts``.

    With ``on_sheet``, each written part points to its space on the answer sheet.
    """
    rows = [row for row in _rows(blocks, crib=False) if not (isinstance(row.block, Box) and row.block.placed)]
    items = {item.name: item for item in variant.items} if variant else {}
    boxes = 0
    for before, row, after in zip([None, *rows], rows, [*rows[1:], None], strict=False):
        block = row.block
        place = row.depth, len(row.markers), [call("marker", marker) for marker in row.markers]
        leads_on = after is not None and after.depth >= row.depth and isinstance(after.block, Box)
        boxes = boxes + 1 if isinstance(block, Box) else 0
        if variant and isinstance(block, Paragraph | Table) and blanks_in(block):
            yield from _with_boxes(block, variant, place, _number(block, prefix, counts))
        elif isinstance(block, Paragraph):
            shared = _shared_marks(row, after, items)
            keep = not shared and after is not None and (leads_on or _introduces(row, after))
            text = block.text
            if on_sheet and shared and after and isinstance(after.block, Box):
                text = joined([text, _pointer(items[after.block.name].label)], " ")
            yield _passage(text, *place, int(keep), shared)
        elif not isinstance(block, Box):
            yield _exhibit(block, _number(block, prefix, counts))
        elif not _shared_marks(before, row, items):
            item = items[block.name]
            if on_sheet and isinstance(item, Prose):
                block = replace(block, ask=joined([block.ask, _pointer(item.label)], " "))
            yield from _item(block, item, place, int(leads_on and boxes < _BOXES_KEPT_TOGETHER))


def _number(block: Paragraph | Figure | Table, prefix: str, counts: Counter[str]) -> str:
    """Count a figure, or a table that has a caption, and return its name."""
    if isinstance(block, Paragraph) or (isinstance(block, Table) and not block.caption.source):
        return ""
    phrase = "Figure {number}" if isinstance(block, Figure) else "Table {number}"
    counts[phrase] += 1
    return say(phrase, number=f"{prefix}{counts[phrase]}")


def _with_boxes(
    block: Paragraph | Table, variant: Variant, place: tuple[int, int, list[Call]], number: str
) -> Iterator[Call]:
    """A line or a table that holds boxes, then its notes. The marks of them all stand beside the last row."""
    items = items_in(block, variant)
    total = round(sum(item.marks for item in items), 4)
    marks = decimals(f"[{total:g}]") if total else ""
    texts = [*answer_notes(items), *option_lists(items)]
    if isinstance(block, Paragraph):
        texts.insert(0, as_asked(block, variant).text)
    else:
        texts = texts or ([literal("\xa0")] if marks else [])
        yield call("tabulation", as_asked(block, variant), number, block.caption, int(bool(texts)))
    for count, text in enumerate(texts, 1):
        is_last = count == len(texts)
        yield _passage(text, *place, int(not is_last), marks if is_last else "")
        place = place[0], 0, []


def _passage(text: Text, *place: Argument) -> Call:
    return call("passage", *place, text, _whole(text))


def _whole(text: Text) -> int:
    """1 if the text is short enough to be kept on one page."""
    return int(len(text.source) + 40 * text.source.count("\n") < _KEPT_WHOLE)


def _introduces(row: _Row, after: _Row) -> bool:
    """Whether these words would be stranded without the exhibit or the subpart that follows."""
    if isinstance(after.block, Figure | Table):
        return True
    return bool(row.markers) and after.depth - len(after.markers) >= row.depth


def _shared_marks(row: _Row | None, after: _Row | None, items: dict[str, Item]) -> str:
    """The marks of a prose item with no words of its own, which stand beside the words before it."""
    if row and after and isinstance(row.block, Paragraph) and isinstance(after.block, Box):
        item = items[after.block.name]
        if isinstance(item, Prose) and not (after.markers or after.block.ask.source or blanks_in(row.block)):
            return decimals(f"[{item.marks:g}]")
    return ""


def _item(box: Box, item: Item, place: tuple[int, int, list[Call]], keep: int) -> Iterator[Call]:
    marks = decimals(f"[{item.marks:g}]") if item.marks or item.dropped else ""
    ask = joined([box.ask, how_to_answer(item)], " ")
    match item:
        case Number():
            yield call("numberbox", *place, keep, marks, ask, item.label, unit_text(item))
        case Choice() | Select() if is_listed(item):
            if ask.source or place[1]:
                yield _passage(ask, *place, 1, "")
            for option in item.options:
                yield call("listedoption", place[0], item.letter(option), Text(option_markdown(option)))
            letters = [call("tick", _LETTERS_A_LINE, item.letter(option)) for option in item.options]
            yield call("choicebox", 0, 0, [], keep, marks, "", item.label, letters)
        case Choice() | Select():
            words = [Text(lettered(item, option)) for option in item.options]
            across = 2 if all(len(text_plain(option)) <= _HALF_A_BOX for option in words) else 1
            options = [call("tick", across, option) for option in words]
            yield call("choicebox", *place, keep, marks, ask, item.label, options)
        case Word() | Expression():
            room = call("room", 1 if isinstance(item, Word) else 3)
            yield call("choicebox", *place, keep, marks, ask, item.label, [room])
        case Prose():
            yield _passage(ask, *place, keep, marks)
        case _:
            assert_never(item)


def asks_above_boxes(calls: Iterable[Call]) -> Iterator[Call]:
    """Yield the calls with each item's words above its box, since large print has no room beside it."""
    for inner in calls:
        match inner.name, inner.arguments:
            case "numberbox" | "choicebox", (depth, count, markers, keep, marks, Text() as ask, *rest) if (
                ask.source
            ):
                yield _passage(ask, depth, count, markers, 1, "")
                yield call(inner.name, 0, 0, [], keep, marks, "", *rest)
            case _:
                yield inner


def with_tables_sliced(calls: Iterable[Call], sheet: Sheet) -> Iterator[Call]:
    """A table of boxes that is too wide for the page goes on below itself."""
    for row in calls:
        if row.name == "tabulation" and isinstance(table := row.arguments[0], Table):
            yield from (call(row.name, piece, *row.arguments[1:]) for piece in in_slices(table, sheet))
        else:
            yield row


def pointing_to_sheet(calls: Iterable[Call]) -> Iterator[Call]:
    """In place of each box, its unit or options and its place on the answer sheet."""
    for inner in calls:
        match inner.name, inner.arguments:
            case "numberbox" | "choicebox", (depth, count, markers, keep, marks, ask, str() as label, inside):
                words = [ask if isinstance(ask, Text) else Text("")]
                if isinstance(inside, list):
                    options = [one for option in inside for one in option.arguments if isinstance(one, Text)]
                    words.append(
                        joined([Text("("), joined(options, " / "), Text(")")], "") if options else Text("")
                    )
                elif isinstance(inside, str) and inside:
                    words.append(literal(f"({inside})"))
                words.append(_pointer(label))
                yield _passage(joined(words, " "), depth, count, markers, keep, marks)
            case "passage" | "tabulation", arguments:
                yield call(inner.name, *map(_unframed, arguments))
            case _:
                yield inner


def _pointer(label: str) -> Text:
    place = literal(say("Answer sheet, {label}", label=label).replace(" ", "\xa0"))
    return joined([Text("→\xa0*"), place, Text("*")], "")


def _unframed(argument: Argument) -> Argument:
    if isinstance(argument, Text):
        return unframed(Paragraph(argument)).text
    return unframed(argument) if isinstance(argument, Table) else argument


def _exhibit(block: Figure | Table, label: str) -> Call:
    return call("drawing" if isinstance(block, Figure) else "tabulation", block, label, block.caption, 0)


def crib_calls(
    blocks: Sequence[Block], variant: Variant, *, every_figure: bool = False, routes: bool = True
) -> Iterator[Call]:
    """A question's solution. Its words are in small type, and the paper's figures are usually left out.

    Without ``routes``, so are the lists of slips and other methods.
    """
    rows = [
        row
        for row in _rows(blocks, crib=True)
        if every_figure or not isinstance(row.block, Figure) or row.block.crib_only
    ]
    if any(variant.inputs[item.name].hidden for item in variant.readings()):
        yield _working(literal(say("This is worked on sample readings. Each script is marked on its own.")))
    for row, after in zip(rows, [*rows[1:], None], strict=False):
        block = as_answered(row.block, variant) if isinstance(row.block, Paragraph | Table) else row.block
        if isinstance(block, Box):
            yield from _solution(block, variant.item(block.name), routes)
        elif not isinstance(block, Paragraph):
            yield _exhibit(block, "")
        elif block.crib_only:
            yield _working(block.text)
        else:
            keep = after is not None and (bool(row.markers) or isinstance(after.block, Box | Table))
            yield call("recap", "".join(row.markers), int(keep), block.text)


def _working(text: Text, keep: bool = False) -> Call:
    return call("working", int(keep), text, _whole(text))


def _solution(box: Box, item: Item, routes: bool) -> Iterator[Call]:
    yield call("solution", item.label, box.ask, worth_text(item))
    if isinstance(item, Choice | Select) and is_listed(item) and (item.slips or not box.placed):
        yield _working(Text("\\\n".join(lettered(item, option) for option in item.options)))
    if item.dropped:
        yield _working(Text(f"**{say(DROPPED)}**"))
    if box.working.source:
        yield _working(box.working, keep=item.automatic)
    lists = [listed for listed in notes(item) if routes or listed.is_rubric]
    if item.automatic:
        band = band_text(item)
        accepted = band and say("Accept {band}", band=band)
        if isinstance(item, Number) and item.condition:
            # A condition is too long to stand beside the answer.
            yield call("result", 1, model_answer(item), "", answer_heading(item))
            yield _working(literal(accepted), keep=bool(lists))
        else:
            heading = say("Sample reading:") if isinstance(item, Measured) else answer_heading(item)
            yield call("result", int(bool(lists)), model_answer(item), accepted, heading)
    for listed in lists:
        name = "point" if listed.is_rubric else "route"
        lines = [call(name, Text(markdown), beside) for markdown, beside in listed.lines]
        if listed.is_rubric:
            yield from (call("notes", listed.heading), *lines)
        else:
            yield call("routes", listed.heading, lines)
