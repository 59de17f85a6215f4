"""Text and formulas as HTML: with MathML for our own pages, and with LaTeX for an LMS."""

import re
from collections.abc import Sequence
from copy import deepcopy
from html import escape
from typing import Literal
from xml.etree.ElementTree import Element, tostring

from quizgen.question.blanks import Blank
from quizgen.question.blocks import Figure
from quizgen.question.text import Text, Value
from quizgen.render.markup import Dialect, Grid, convert
from quizgen.render.maths.mathml import PRIMES, parse_maths
from quizgen.render.maths.tex import tex_formula, tex_value
from quizgen.render.maths.tokens import STAND_IN

Maths = Literal["mathml", "tex"]
_UNBROKEN = re.compile("<math (?:(?!</math>).)*</math>(?:\xa0=\xa0|[.,;:?)])(?!</span>)")
"""A formula and the sign or stop after it, which a browser would otherwise part at the end of a line."""
_BLOCK = re.compile(r"<(?:p|div|ul|ol|pre|blockquote|h\d|hr|span class=\"(?:formula|picture)\")[ >]")
BLANK_PLACE = re.compile(r"<blank (\w+)>")
"""Where a page puts an item's box. Authors' text is escaped, so it can hold nothing like this."""
_PIXELS_PER_POINT = 4 / 3


class _Html(Dialect):
    def words(self, text: str) -> str:
        return escape(text)

    def maths(self, tex: str, display: bool) -> str:
        root = deepcopy(parse_maths(tex, display))
        for node in list(root.iter()):
            _lower_primes(node)
        root.set("display", "block" if display else "inline")
        markup = tostring(root, encoding="unicode", short_empty_elements=False)
        markup = re.sub(f"<mn>({STAND_IN})</mn>", r"\1", markup)
        # A wide formula scrolls sideways, which a keyboard can do only if it takes the focus.
        return f'<span class="formula" tabindex="0">{markup}</span>' if display else markup

    def value_in_maths(self, value: Value, bracketed: bool) -> str:
        if not value.is_number:
            return f"<mtext>{escape(value.text)}</mtext>"
        markup = _signed(value.text)
        if value.exponent:
            markup += f"<mo>×</mo><msup><mn>10</mn>{_signed(str(value.exponent))}</msup>"
        if bracketed:
            markup = f'<mo stretchy="false">(</mo>{markup}<mo stretchy="false">)</mo>'
        return f"<mrow>{markup}</mrow>" if bracketed or value.exponent else markup

    def wrap(self, tag: str, inner: str) -> str:
        if tag == "picture":
            return f'<span class="picture">{inner}</span>'
        # The page around a text owns the first levels of heading.
        tag = {"h1": "h3", "h2": "h4"}.get(tag, tag)
        return f"<{tag}>" if tag in ("br", "hr") else f"<{tag}>{inner}</{tag}>"

    def link(self, address: str, inner: str) -> str:
        # A candidate who follows it must not lose the page that they are typing on.
        return f'<a href="{escape(address)}" target="_blank" rel="noopener noreferrer">{inner}</a>'

    def blank(self, blank: Blank, inside: Sequence[str]) -> str:
        return f"<blank {blank.name}>"

    def picture(self, figure: Figure) -> str:
        return image_html(figure)

    def table(self, grid: Grid) -> str:
        def cells(row: Sequence[str], opening: str) -> str:
            sides = (self._side(side) if side else "" for side in grid.sides)
            return "".join(
                f"<{opening}{side}>{c}</{opening[:2]}>" for side, c in zip(sides, row, strict=True)
            )

        header, *rows = grid.rows
        head = cells(header, 'th scope="col"')
        body = "".join(f"<tr>{cells(row, 'td')}</tr>" for row in rows)
        return f"{self._table_opening()}<thead><tr>{head}</tr></thead><tbody>{body}</tbody></table></div>"

    def _side(self, side: str) -> str:
        return f' class="{side}"'

    def _table_opening(self) -> str:
        return '<div class="table" tabindex="0"><table>'

    def listing(self, entries: Sequence[str], start: int | None) -> str:
        inner = "".join(f"<li>{entry}</li>" for entry in entries)
        return f"<ul>{inner}</ul>" if start is None else f'<ol start="{start}">{inner}</ol>'

    def stack(self, blocks: Sequence[str], inline: bool) -> str:
        blocks = [_UNBROKEN.sub(r'<span class="unbroken">\g<0></span>', block) for block in blocks]
        return "".join(
            f"<br>{block}" if n and not (_BLOCK.match(block) or _BLOCK.match(blocks[n - 1])) else block
            for n, block in enumerate(blocks)
        )


class _HtmlWithTex(_Html):
    """HTML with its formulas in LaTeX, for an LMS, which takes no style sheet."""

    def maths(self, tex: str, display: bool) -> str:
        inner = escape(tex_formula(tex), quote=False)
        return rf'<span class="formula">\[{inner}\]</span>' if display else rf"\({inner}\)"

    def value_in_maths(self, value: Value, bracketed: bool) -> str:
        return escape(tex_value(value, bracketed), quote=False)

    def wrap(self, tag: str, inner: str) -> str:
        return f'<p style="text-align:center">{inner}</p>' if tag == "picture" else super().wrap(tag, inner)

    def picture(self, figure: Figure) -> str:
        return image_html(figure).replace("<img ", '<img style="max-width:100%;height:auto" ', 1)

    def _side(self, side: str) -> str:
        return f' style="text-align:{side}"'

    def _table_opening(self) -> str:
        return '<div><table border="1" cellpadding="5" style="border-collapse:collapse;margin:1em auto">'


_DIALECTS: dict[Maths, Dialect] = {"mathml": _Html(), "tex": _HtmlWithTex()}


def text_html(text: Text | str, *, inline: bool = False, maths: Maths = "mathml") -> str:
    r"""``text`` as HTML. ``inline`` leaves out the paragraph tags; ``maths="tex"`` suits an LMS.

    >>> text_html("<b> *and* $a < b$", maths="tex")
    '<p>&lt;b&gt; <em>and</em> \\(a &lt; b\\)</p>'
    """
    return convert(text, _DIALECTS[maths], inline=inline)


def figure_html(figure: Figure) -> str:
    """Return a figure as HTML.

    Our own drawings are part of the page. Any other is an image, which a browser keeps apart from it.
    """
    if figure.address:
        return image_html(figure)
    opening, _, rest = figure.svg[figure.svg.index("<svg") :].partition(">")
    attributes = re.sub(r'\s(?:role|aria-label)="[^"]*"', "", opening.removeprefix("<svg"))
    return f'<svg role="img" aria-label="{escape(figure.alt)}"{attributes}>{rest}'


def image_html(figure: Figure) -> str:
    width, height = (round(side * _PIXELS_PER_POINT) for side in (figure.width, figure.height))
    return f'<img src="{figure.address}" alt="{escape(figure.alt)}" width="{width}" height="{height}">'


def _lower_primes(node: Element) -> None:
    """Move a prime out of its superscript.

    A font's prime is already raised, and as a superscript a browser would raise it again.
    """
    if node.tag in ("msup", "msubsup") and node[-1].text in PRIMES:
        primed = Element("mrow")
        primed.extend([node[0], node[-1]])
        node[-1].tag, node[-1].attrib = "mi", {}
        node[:] = [primed, *node[1:-1]]
        node.tag = "msub" if node.tag == "msubsup" else "mrow"


def _signed(digits: str) -> str:
    if digits.startswith("-"):
        return f'<mrow><mo form="prefix">−</mo><mn>{digits[1:]}</mn></mrow>'
    return f"<mn>{digits}</mn>"
