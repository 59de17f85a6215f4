"""Reading a text as Markdown, with its formulas and pictures set aside and LaTeX's fonts understood."""

import re
from functools import cache
from itertools import count
from typing import TYPE_CHECKING, NamedTuple

from quizgen.question.spans import Span, group_end, spans
from quizgen.question.text import GAP
from quizgen.render.maths.tokens import STAND_IN

if TYPE_CHECKING:
    from markdown_it import MarkdownIt
    from markdown_it.rules_inline import StateInline
    from markdown_it.tree import SyntaxTreeNode

SAFE_LINK = re.compile(r"https?://|mailto:", re.IGNORECASE)
_MARK = "\ufdd0"
"""No text holds this: Unicode keeps it for a program's own use."""
_ASIDE = re.compile(rf"\${_MARK}(\d+)\$")
_FONTS = {
    "textbf": "strong", "textit": "em", "emph": "em", "textsl": "em", "texttt": "code", "underline": "u",
    "textsuperscript": "sup", "textsubscript": "sub", "text": "span", "textrm": "span", "textnormal": "span",
    "mbox": "span",
}  # fmt: skip
_SIGNS = {
    "ldots": "…", "dots": "…", "textdegree": "°", "degree": "°", "pounds": "£", "euro": "€", "textmu": "µ",
    "LaTeX": "LaTeX", "quad": "\u2003", ",": "\u202f", " ": " ", "noindent": "",
}  # fmt: skip
_COMMAND = re.compile(rf"\\([a-zA-Z]+|[, ]|\\(?=\n))({STAND_IN})?")


class Parsed(NamedTuple):
    tree: "SyntaxTreeNode"
    """A node of the type ``aside`` stands for a formula or a picture."""
    asides: list[Span]
    gaps: int

    def aside(self, node: "SyntaxTreeNode") -> Span:
        return self.asides[int(node.meta["index"])]

    def as_written(self, code: str) -> str:
        """Return code as it was written, since code holds no formulas."""
        return _ASIDE.sub(lambda found: "".join(self.asides[int(found[1])][1:]), code)


def parse(source: str, has_gaps: bool) -> Parsed:
    """Parse Markdown, with each gap as a stand-in that is numbered in order."""
    from markdown_it.tree import SyntaxTreeNode

    numbers = count()
    markdown = ""
    asides: list[Span] = []
    for span in spans(source.replace(_MARK, "")):
        body = GAP.sub(lambda _: f"70713{next(numbers):04d}31707", span.body) if has_gaps else span.body
        if span.kind == "words":
            markdown += body
        else:
            markdown += f"${_MARK}{len(asides)}$"
            asides.append(span._replace(body=body))
    return Parsed(SyntaxTreeNode(_parser().parse(markdown)), asides, next(numbers))


@cache
def _parser() -> "MarkdownIt":
    from markdown_it import MarkdownIt

    parser = MarkdownIt("commonmark", {"html": False}).enable("table")
    parser.inline.ruler.before("escape", "aside", _aside)
    parser.inline.ruler.before("escape", "latex", _latex)
    # Any other link stays as it was written.
    parser.validateLink = lambda url: bool(SAFE_LINK.match(url))  # type: ignore[method-assign]
    return parser.disable(["image", "reference", "lheading", "code"])


def _aside(state: "StateInline", silent: bool) -> bool:
    if not (found := _ASIDE.match(state.src, state.pos, state.posMax)):
        return False
    if not silent:
        state.push("aside", "", 0).meta["index"] = int(found[1])
    state.pos = found.end()
    return True


def _latex(state: "StateInline", silent: bool) -> bool:
    if not (found := _COMMAND.match(state.src, state.pos, state.posMax)):
        return False
    name, start = found[1], found.end(1)
    if name in _SIGNS or name in ("\\", "newline"):
        if not silent and name in _SIGNS:
            state.pending += _SIGNS[name]
        elif not silent:
            state.push("hardbreak", "br", 0)
        state.pos = start + 2 * state.src.startswith("{}", start) + (name == "\\")
        return True
    braced = state.src.startswith("{", start)
    end = group_end(state.src, start) if braced else found[2] and found.end()
    if name not in _FONTS or not isinstance(end, int) or end > state.posMax:
        return False
    if not silent:
        outer = state.posMax
        state.pos, state.posMax = start + braced, end - braced
        state.push("font_open", _FONTS[name], 1)
        state.md.inline.tokenize(state)
        state.push("font_close", _FONTS[name], -1)
        state.posMax = outer
    state.pos = end
    return True
