"""What a paper calls each of its items, for pages that name an item away from its question."""

import re
import textwrap
from collections.abc import Iterator, Sequence

from quizgen.question.blanks import with_blanks
from quizgen.question.blocks import Block, Box, Paragraph, in_order
from quizgen.question.spans import spans
from quizgen.question.text import GAP, Text, Value
from quizgen.render.markup import literal
from quizgen.render.terminal.plain import text_plain

_SEVERAL_LINES = re.compile(r"\n|\$\$|\\\[|\\begin")
_MARKUP = re.compile(r"[*_`|<\[\\#$]|^\s*(?:[-+>]|[0-9]+[.)]) ", re.MULTILINE)
"""What would not survive a cut, or the joining of its lines."""
_WORD_OR_SPACE = re.compile(rf"(?:{GAP.pattern}|\S)+|\s+")


def item_words(blocks: Sequence[Block]) -> dict[str, Text]:
    """The words beside each box, by the item's name. A box with none takes the paragraph before it."""
    words, paragraph = {}, Text("")
    for _, block in in_order(blocks):
        if isinstance(block, Box):
            words[block.name] = block.ask if block.ask.source else _pointing_to(block.name, paragraph)
        elif isinstance(block, Paragraph) and not block.crib_only:
            paragraph = block.text
    return words


def _pointing_to(name: str, paragraph: Text) -> Text:
    """The paragraph with a line for this item's blank, and dots for any other."""
    return with_blanks(
        paragraph, lambda blank: Value("_____" if blank.name == name else "…", is_number=False)
    )


def shortened(text: Text, longest: int) -> Text:
    r"""``text`` on one line, cut after about ``longest`` characters. A formula is kept whole, or left out.

    >>> shortened(Text("Show that $$a = b$$ holds on the day after driving."), 30).source
    'Show that $a = b$ holds on the…'
    """
    plain = " ".join(text_plain(text).split())
    if len(plain) <= longest and not (text.pictures or _SEVERAL_LINES.search(text.source)):
        return text
    is_simple = not (text.pictures or "\\begin" in text.source or _MARKUP.search(_without_maths(text.source)))
    if is_simple and (cut := _cut(text, longest)):
        return cut
    words = textwrap.shorten(plain, longest, placeholder="…")
    return literal(words if words != "…" else f"{plain[: longest - 1]}…")


def _without_maths(source: str) -> str:
    return "".join(GAP.sub("0", body) if kind == "words" else "x" for kind, _, body, _ in spans(source))


def _cut(text: Text, longest: int) -> Text | None:
    """The words and formulas that fit, or None if not even the first does."""
    kept, values = "", iter(text.values)
    used: list[Value] = []
    room = longest + 1
    for piece in _pieces(text.source):
        own = tuple(next(values) for _ in GAP.finditer(piece))
        is_plain = not own and "$" not in piece
        room -= len(piece if is_plain else text_plain(Text(piece, own)))
        if room < 0:
            return Text(f"{kept.rstrip()}…", tuple(used)) if kept.strip() else None
        kept += piece
        used += own
    return Text(kept.strip(), tuple(used))


def _pieces(source: str) -> Iterator[str]:
    """Each word, space and formula. A displayed formula comes as one for the line."""
    for kind, _, body, _ in spans(source):
        if kind == "words":
            yield from (" " if piece[0].isspace() else piece[0] for piece in _WORD_OR_SPACE.finditer(body))
        else:
            yield f"${' '.join(body.split())}$"
