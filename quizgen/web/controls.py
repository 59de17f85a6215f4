"""Which control takes each kind of item's answer. ``templates/fields.html`` draws them."""

from contextlib import suppress
from functools import lru_cache
from typing import Literal, NamedTuple, assert_never

from markupsafe import Markup

from quizgen.algebra.symbols import symbol_of
from quizgen.errors import UnreadableAnswer
from quizgen.items import Choice, Expression, Item, Number, Prose, Select, Word
from quizgen.question.text import Text
from quizgen.render.html.question import text_html
from quizgen.render.item_words import shortened
from quizgen.render.options import lettered
from quizgen.render.solution import unit_text
from quizgen.render.terminal.plain import text_plain

Control = Literal["number", "options", "ticks", "word", "formula", "written"]
_LONGEST_ASK = 200


def control(item: Item) -> Control:
    match item:
        case Number():
            return "number"
        case Choice():
            return "options"
        case Select():
            return "ticks"
        case Word():
            return "word"
        case Expression():
            return "formula"
        case Prose():
            return "written"
        case _:
            assert_never(item)


def full_label(item: Item) -> str:
    """Return what a screen reader calls the item's control: its label, what is asked, and the unit."""
    unit = unit_text(item)
    name = f"Answer to {item.label}" if item.label else "Answer"
    return ", ".join(filter(None, [name, _spoken(item.ask), unit and f"in {unit}"]))


@lru_cache(maxsize=4096)
def _spoken(ask: str) -> str:
    return text_plain(shortened(Text(ask), _LONGEST_ASK)).rstrip(". ")


def symbol_keys(item: Expression) -> list[tuple[str, Markup]]:
    """Return each of a formula's symbols, as it is typed and as it is printed."""
    return [(name, Markup(text_html(f"${symbol_of(name)}$", inline=True))) for name in item.symbols]


class Offer(NamedTuple):
    """One option on a page."""

    value: str
    html: Markup
    text: str
    chosen: bool


def offers(item: Choice | Select, typed: str) -> list[Offer]:
    chosen: list[str] = []
    with suppress(UnreadableAnswer):
        if not item.is_blank(typed):
            chosen = item.ticked(typed) if isinstance(item, Select) else [item.read(typed)]
    return [
        Offer(
            item.spelling([option]) if isinstance(item, Select) else item.option_spelling(option),
            Markup(text_html(lettered(item, option), inline=True)),
            text_plain(lettered(item, option)),
            option in chosen,
        )
        for option in item.options
    ]
