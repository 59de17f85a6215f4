"""Options, symbols and readings as Markdown, in words that every back end shares."""

import re
from typing import assert_never

from quizgen.algebra.symbols import symbol_of
from quizgen.items import Choice, Expression, Item, Matched, Measured, Number, Select, Word
from quizgen.items.number.precision import EXACT, USUAL
from quizgen.items.number.tolerance import Tolerance
from quizgen.items.options import WithOptions, bare
from quizgen.language import say
from quizgen.question.text import Text, Value
from quizgen.render.markup import literal

_SHORT = 22
"""An option with no more characters than this fits on one line of a box."""
_IN_A_BOX = 60
_STARTS_A_BLOCK = re.compile(r"^(\s*(?:[0-9]+(?=[.)](?:\s|$)))?)([-+>#.)=~]|\*(?=\s|$))")


def option_markdown(option: str) -> str:
    r"""The option as one line, which is never taken for a list or a heading.

    >>> print(*map(option_markdown, ["+", "1.", "*dense*", "-1.5"]))
    \+ 1\. *dense* −1.5
    """
    return _STARTS_A_BLOCK.sub(r"\1\\\2", re.sub("^-(?! )", "−", option.replace("\n", " ")))


def lettered(item: WithOptions, option: str) -> str:
    """Markdown: the option after its letter."""
    letter = item.letter(option)
    return f"**{letter}**\xa0\xa0{option_markdown(option)}" if letter else option_markdown(option)


def is_listed(item: WithOptions) -> bool:
    """Whether the options are too long to stand in the answer box."""
    sizes = [len(bare(option)) for option in item.options]
    return item.lettered and (
        max(sizes) > _SHORT or sum(sizes) > _IN_A_BOX or r"\frac" in "".join(item.options)
    )


def how_to_answer(item: Item) -> Text:
    """What a candidate must know of the answer's form, beyond the question's own words."""
    if isinstance(item, Measured):
        return literal(say("(your own reading)"))
    if isinstance(item, Number):
        asked = [] if (precision := item.precision()) == USUAL else [_precision_words(precision)]
        asked += [say("give the unit")] if item.unit_required else []
        return literal(f"({'; '.join(asked)})") if asked else Text("")
    if isinstance(item, Select):
        return literal(say("Choose all that apply."))
    if isinstance(item, Expression) and item.symbols:
        symbols = ",\xa0".join(f"${symbol_of(symbol)}$" for symbol in item.symbols)
        words = Value(say("Symbols that you may use:"), is_number=False)
        return Text(f"{{{{ words }}}} {symbols}", (words,))
    return Text("")


def _precision_words(precision: Tolerance) -> str:
    count = int(precision.amount)
    if precision == EXACT:
        return say("exactly")
    if precision.kind == "sf":
        return say("to {count} significant figures", count=count)
    if count > 1:
        return say("to {count} decimal places", count=count)
    return say("to 1 decimal place") if count else say("to the nearest whole number")


def shown_reading(item: Choice | Matched, read: str) -> Text:
    """A reading or a key in print."""
    match item:
        case Choice():
            return Text(with_letter(item, read))
        case Select():
            return Text("; ".join(with_letter(item, option) for option in item.ticked(read)))
        case Word():
            return literal(read)
        case Expression():
            return Text(item.typeset(read))
        case _:
            assert_never(item)


def with_letter(item: WithOptions, option: str) -> str:
    letter = item.letter(option)
    return f"({letter})\xa0{option_markdown(option)}" if letter else option_markdown(option)
