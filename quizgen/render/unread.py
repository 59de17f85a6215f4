"""Mark-up that no reader understands, and that would therefore print as it was typed."""

import re
from collections.abc import Iterator
from typing import TYPE_CHECKING

from quizgen.question.blanks import BLANK
from quizgen.question.spans import spans
from quizgen.question.text import GAP, Text
from quizgen.render.markdown import parse
from quizgen.render.maths import tokens

if TYPE_CHECKING:
    from markdown_it.tree import SyntaxTreeNode

_GAP_CURE = "A gap is {{ name }}, or {{ name:3 }} for three figures; name any other value with q.let()."
_IN_WORDS = {
    r"\{\{.{0,40}?\}\}": _GAP_CURE,
    BLANK.pattern: "A box's name is that of an item in the same part, and it stands in the question's text.",
    r"\$\$|\\[a-zA-Z]+|\w[\^_]\{[^{}]*\}": "Put maths between two $ signs, and code between backticks.",
    r"</(?:[biup]|em|strong|su[bp]|div|span|t[dhr]|table|li|[ou]l|code)>|<(?:br|hr|img)\b[^<>]*>": (
        "HTML stays text here: write Markdown."
    ),
    r"\[[^\[\]]+\]\((?:[a-zA-Z]+:|[\w/.-]*[\w/]\.[a-z]{2,4}\b)[^()\s]*\)?": (
        "A link starts with https://, http:// or mailto:."
    ),
    r"\| *:?-{3,}:? *\|": "A table needs as many cells in its header as in the line of dashes below it.",
}
_IN_MATHS = re.compile(r"\{\{\s*[A-Za-z_]\w*\s*:[^{}]*\}\}|\{\{\s+[A-Za-z_][^{}\\]*\s\}\}")


def unread(text: Text | str) -> Iterator[tuple[str, str]]:
    """Each piece of ``text`` that would print as source, and its cure. A ``str`` is a title or a label.

    >>> [piece for piece, _ in unread(Text(r"Take {{ a:.2f }} of \\alpha, not `\\beta`."))]
    ['{{ a:.2f }}', '\\\\alpha']
    """
    if isinstance(text, str):
        marked = ["".join(span[1:]) for span in spans(text) if span.kind != "words"]
        marked += [gap[0] for gap in GAP.finditer(text)]
        yield from (
            (place, "A title is plain text: write its symbols as they are, as in σ′.") for place in marked
        )
        return
    parsed = parse(text.source, bool(text.values))
    words = tokens.GAP.sub("…", "".join(_words(parsed.tree)))
    for pattern, cure in _IN_WORDS.items():
        yield from ((found[0], cure) for found in re.finditer(pattern, words))
    for aside in parsed.asides:
        if aside.kind != "picture":
            yield from ((found[0], _GAP_CURE) for found in _IN_MATHS.finditer(aside.body))
        elif not text.pictures:
            yield aside.body, "A picture cannot stand here. Put it in the question's text or working."


def _words(node: "SyntaxTreeNode") -> Iterator[str]:
    yield node.content if node.type == "text" else "\n"
    for child in node.children:
        yield from _words(child)
