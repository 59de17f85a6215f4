"""A question's parts and boxes: folding steps into their results, and numbering what is left."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace

from quizgen.items import Choice, Item, Number
from quizgen.question.blocks import Block, Box, Part
from quizgen.question.markers import marker
from quizgen.question.text import Text
from quizgen.question.working import joined


@dataclass
class Node:
    """A part that has no marker yet."""

    children: list["Block | Node"] = field(default_factory=list)
    headed: bool = False
    """Its first child holds the words that were given to ``q.part``."""
    hint: Text | None = None


def give_hints(node: Node, own: Mapping[str, Text], inherited: Text | None = None) -> None:
    """Give each box its ``own`` hint, or else that of the nearest part round it that has one."""
    shared = node.hint or inherited
    for place, child in enumerate(node.children):
        if isinstance(child, Node):
            give_hints(child, own, shared)
        elif isinstance(child, Box) and (hint := own.get(child.name, shared)):
            node.children[place] = replace(child, hint=hint)


def numbered(node: Node, items: dict[str, Item], label: str = "", depth: int = 0) -> tuple[Block, ...]:
    """Number a part's items and subparts in one sequence, and put the labels in ``items``.

    A lone item takes the part's own label.
    """
    counted = [child for child in node.children if isinstance(child, Box | Node)]
    alone = len(counted) == 1 and isinstance(counted[0], Box)
    markers = (marker(depth, n) for n in range(1, len(counted) + 1))
    blocks: list[Block] = []
    for child in node.children:
        if isinstance(child, Node):
            own = next(markers)
            blocks.append(Part(own, numbered(child, items, label + own, depth + 1)))
        elif isinstance(child, Box):
            own = "" if alone else next(markers)
            items[child.name] = replace(items[child.name], label=label + own)
            blocks.append(replace(child, marker=own))
        else:
            blocks.append(child)
    return tuple(blocks)


def folded(root: Node, items: Mapping[str, Item], leads: Mapping[str, str]) -> tuple[Node, dict[str, Item]]:
    """The question with no boxes for the steps in ``leads``, which names the result that each leads to."""
    numbers = {name: item for name, item in items.items() if isinstance(item, Number)}
    order = list(items)
    # A corrected template may have lost a step, or moved it past its result.
    leads = {
        step: result
        for step, result in leads.items()
        if step in numbers and result in numbers and order.index(step) < order.index(result)
    }
    kept: dict[str, Item] = {}
    for name, item in items.items():
        if isinstance(item, Choice):
            judged = dict.fromkeys(leads.get(judge, judge) for judge in item.judges)
            kept[name] = replace(item, judges=tuple(name for name in judged if name in kept))
        elif isinstance(item, Number) and name in leads.values():
            kept[name] = _with_steps(
                item, [number for number in numbers.values() if leads.get(number.name) == name]
            )
        elif name not in leads:
            kept[name] = item
    return Node(list(_without_steps(root, leads, {}))), kept


def _with_steps(result: Number, steps: list[Number]) -> Number:
    marks = round(result.marks + sum(step.marks for step in steps), 4)
    shares = tuple(replace(step, label="", marks=step.marks / marks) for step in steps)
    return replace(result, marks=marks, steps=shares)


def _without_steps(
    node: Node, leads: Mapping[str, str], workings: dict[str, list[Text]]
) -> Iterator[Block | Node]:
    """Yield a part's contents without the boxes of its steps.

    A step's working moves to its result. A part of steps alone loses its marker and its own words.
    """
    for child in node.children:
        if isinstance(child, Node):
            inside = list(_without_steps(child, leads, workings))
            if _asks(inside) or not _asks(child.children):
                yield Node(inside, child.headed)
            else:
                yield from inside[child.headed :]
        elif not isinstance(child, Box):
            yield child
        elif child.name in leads:
            if child.working.source:
                workings.setdefault(leads[child.name], []).append(_titled(child))
        elif child.name in workings:
            own = [_titled(child)] if child.working.source else []
            yield replace(child, working=joined([*workings[child.name], *own]))
        else:
            yield child


def _asks(children: list[Block | Node]) -> bool:
    return any(isinstance(child, Box | Node) for child in children)


def _titled(box: Box) -> Text:
    if not (title := box.ask.source.rstrip(".: ")):
        return box.working
    title += "" if title.endswith("?") else ":"
    # A table must start a paragraph of its own.
    gap = "\n\n" if box.working.source.startswith("|") else "\n"
    return Text(
        title + gap + box.working.source,
        (*box.ask.values, *box.working.values),
        (*box.ask.pictures, *box.working.pictures),
    )
