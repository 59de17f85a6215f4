"""What a paper calls each of its items, for pages that name an item away from its question."""

import textwrap
from collections.abc import Sequence

from quizgen.question.blanks import with_blanks
from quizgen.question.blocks import Block, Box, Paragraph, in_order
from quizgen.question.text import Text, Value
from quizgen.render.markup import literal
from quizgen.render.terminal.plain import text_plain


def item_words(blocks: Sequence[Block]) -> dict[str, Text]:
    """The words beside each box, by the item's name. A box with none takes the paragraph before it."""
    words, paragraph = {}, Text("")
    for _, block in in_order(blocks):
        if isinstance(block, Box):
            words[block.name] = block.ask if block.ask.source else paragraph
        elif isinstance(block, Paragraph) and not block.crib_only:
            paragraph = with_blanks(block.text, lambda _: Value("…", is_number=False))
    return words


def shortened(text: Text, longest: int) -> Text:
    """``text`` as it is if it is one short line, and otherwise its first words as plain text.

    >>> text_plain(shortened(Text("Explain why the *clay* is weaker on the day after driving."), 30))
    'Explain why the clay is…'
    """
    plain = " ".join(text_plain(text).split())
    is_one_line = not (text.pictures or any(sign in text.source for sign in ("\n", "$$", "\\[")))
    if len(plain) <= longest:
        return text if is_one_line else literal(plain)
    cut = textwrap.shorten(plain, longest, placeholder="…")
    return literal(cut if cut != "…" else f"{plain[: longest - 1]}…")
