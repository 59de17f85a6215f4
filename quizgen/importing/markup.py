"""A source's HTML as Markdown, with its maths, pictures, lists and tables."""

import re
from collections.abc import Iterator
from functools import cache
from html import escape
from textwrap import dedent, indent
from typing import TYPE_CHECKING
from urllib.parse import unquote

from quizgen.importing.draft import BOX_SLOT, GAP_SLOT, Draft, Option
from quizgen.importing.html_tree import Element, mathml_latex, parse_html
from quizgen.importing.losses import Reason
from quizgen.importing.pictures import Finder, take_picture
from quizgen.question.spans import PICTURE
from quizgen.render.maths.mathml import parse_maths
from quizgen.render.maths.standard import standard

if TYPE_CHECKING:
    from markdown_it import MarkdownIt

_HEADINGS = {"h1", "h2", "h3", "h4", "h5", "h6", "summary", "dt"}
_BLOCKS = _HEADINGS | {"p", "div", "ul", "ol", "li", "table", "pre", "blockquote", "hr", "figure", "dl", "dd"}
_BLOCKS |= {"figcaption", "center", "details", "section", "article", "body", "html", "caption", "aside"}
_UNSEEN = {"script", "style", "head", "title", "template", "noscript", "input", "select", "button"}
_MEDIA = {"video", "audio", "iframe", "object", "embed", "canvas", "applet", "svg", "jsxgraph"}
_STRESS = {"b": "**", "strong": "**", "i": "*", "em": "*"}
_SMALL = {
    "sup": (r"\textsuperscript", str.maketrans("0123456789-−+o", "⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁻⁺°"), r"[-−+]?[0-9]+|o"),
    "sub": (r"\textsubscript", str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉"), "[0-9]+"),
}
_MATHS = re.compile(
    r"\\\((?P<inline>.{1,10000}?)\\\)|\\\[(?P<display>.{1,10000}?)\\\]|\$\$(?P<dollars>.{1,10000}?)\$\$"
    r"|(?P<bare>\\begin\{(?P<name>equation|align|eqnarray|gather)\*?\}.{1,10000}?\\end\{(?P=name)\*?\})"
    # One dollar is money to Moodle, but what holds LaTeX's own signs was meant as maths.
    r"|(?<![\\\w])\$(?P<single>(?=[^$]{0,400}(?:\\[a-zA-Z]|\^|_\{))(?:(?!\\[(\[]|</?p>)[^$]){1,400})\$(?![\d$])",
    re.S,
)
_ASIDE = re.compile("\ufdd1([0-9]+)\ufdd2")
_NOT_SHOWN = re.compile("display: ?none")
_BREAK = "\ufdd3"
_PROSE = re.compile(r".*(?:[^\W\d]{2}[.?!:]\**|!\[.*)|(?:[^\s;{}=<>]+ ){4,}[^\s;{}=<>]+")
"""A line that the next can follow on from: a sentence, a picture, or words that were wrapped."""
_LOOKS_LIKE_MARKUP = re.compile(r"\\[a-zA-Z]|\w[\^_]\{|\{\{|\$\$|</[a-z]+>|<(?:br|hr|img)\b|\]\(")
_SPECIAL = re.compile(r"[\\`*$|]|(?<![^\W_])_|_(?![^\W_])|<(?=[a-zA-Z/!])|&(?=#?\w+;)|(?<!\w)@(?=[a-zA-Z])")
_INVISIBLE = re.compile("[\u200b\u200e\u200f\u00ad\ufeff\x00-\x08\x0e-\x1f\x7f-\x9f]")


def escaped(words: str) -> str:
    r"""Plain text as Markdown that prints it.

    >>> print(escaped(r"$5 for 2*a_b in C:\Users"))
    \$5 for 2\*a_b in `C:\Users`
    """
    pieces = re.split(rf"(\s+|{_ASIDE.pattern.replace('(', '(?:')}|{BOX_SLOT.pattern})", words)
    return "".join(
        _code(piece) if _LOOKS_LIKE_MARKUP.search(piece) else _SPECIAL.sub(r"\\\g<0>", piece)
        for piece in pieces
    ).replace("[[", "[ [")


def plain_text(html: str) -> str:
    return " ".join(parse_html(html).text().split())


class Markup:
    """Converts the texts of one draft, which takes their pictures and their losses."""

    def __init__(self, draft: Draft, find: Finder = lambda _: None) -> None:
        self._draft, self._find = draft, find
        self._asides: list[tuple[str, str]] = []
        """Each formula, with how it was set: inline, display, or dollars, which can be either."""
        self._gaps_in_code = 0

    def blocks(self, text: str, form: str = "html") -> list[str]:
        """Return a text as blocks of Markdown.

        ``form`` is ``html``, ``markdown``, ``plain``, or Moodle's ``auto``: HTML whose lines count.
        """
        return self.converted(self.tree(text, form))

    def line(self, text: str, form: str = "html") -> str:
        """The text on one line, as an option or feedback must be."""
        return _flattened(self.blocks(text, form))

    def option(self, text: str, form: str, share: float, feedback: str) -> Option:
        """An option on one line, with the layout that it has in the source."""
        blocks = self.converted(tree := self.tree(text, form))
        worded = [block for block in blocks if PICTURE.sub("", block).strip()]
        has_listing = any(block.startswith("```") and block.count("\n") > 2 for block in blocks)
        needs_lines = has_listing or not all(map(_PROSE.fullmatch, worded[:-1]))
        lines, styled = (
            _typed_lines(tree),
            tree.within("img", "math", "table", "ul", "ol", "u", *_SMALL, *_STRESS),
        )
        is_typed = (needs_lines or "  " in lines) and not ("\ufdd1" in lines or any(styled))
        layout = (_fenced(lines),) if is_typed else tuple(blocks)
        return Option(_flattened(blocks), share, feedback, layout=layout, needs_lines=needs_lines)

    def tree(self, text: str, form: str = "html") -> Element:
        """The text's elements, with its maths set aside."""
        if form == "plain":
            text = escape(text, quote=False)
        text = re.sub(r"<!--.*?-->|<(script|style)\b.*?</\1>", self._unseen, text, flags=re.S | re.I)
        # Maths in an attribute, such as a picture's alternative text, stays there.
        text = re.sub(r"<(?:img|a)\b[^<>]*>", lambda tag: re.sub(r"[\\$]", _entity, tag[0]), text)
        text = _MATHS.sub(self._set_aside, text.strip())
        if form == "markdown":
            text = _markdown().render(re.sub(r"(?m)^(#{1,6})(?=[^\s#])", r"\1 ", text))
        elif form != "html":
            text = re.sub(r"(?<!>)\n|\n(?!\s*<)", "<br>", text)
        return parse_html(text)

    def converted(self, element: Element) -> list[str]:
        return [block for block in self._blocks(element) if block.strip()]

    def _unseen(self, found: re.Match[str]) -> str:
        if (found[1] or "").lower() == "script":
            self._draft.lose(Reason.MEDIA, "script")
        return ""

    def _set_aside(self, found: re.Match[str]) -> str:
        kind = next(kind for kind in ("inline", "display", "dollars", "bare", "single") if found[kind])
        tex = re.sub(r"</?(?:br|p|span|div|b|i|em|strong)(?:\s[^<>]*=[^<>]*| ?/)?>", " ", found[kind])
        return self._aside(parse_html(tex.replace("<", "&lt;")).text(), kind)

    def _aside(self, tex: str, kind: str) -> str:
        self._asides.append((" ".join(_INVISIBLE.sub("", tex).split()), kind))
        return f"\ufdd1{len(self._asides) - 1}\ufdd2"

    def _blocks(self, element: Element) -> Iterator[str]:
        line = ""
        for child in element.children:
            if isinstance(child, str) or not _is_block(child):
                line += self._inline(child)
            else:
                yield from self._paragraphs(line)
                yield from self._block(child)
                line = ""
        yield from self._paragraphs(line)

    def _block(self, element: Element) -> Iterator[str]:
        if element.tag in ("ul", "ol"):
            yield from self._list(element)
        elif element.tag == "table":
            yield from self._table(element)
        elif element.tag == "pre" and not (BOX_SLOT.search(code := element.text()) and "\ufdd1" in code):
            yield from self._listing(code)
        elif element.tag in _HEADINGS:
            yield _stressed(one_line(" ".join(self._blocks(element))).replace("**", ""), "**")
        else:
            yield from self._blocks(element)

    def _listing(self, code: str) -> Iterator[str]:
        """Yield the blocks of a listing of code.

        Code cannot hold a box, so its gaps are numbered, and their boxes follow it.
        """
        code, boxes = _ASIDE.sub(lambda found: self._asides[int(found[1])][0], code), []
        for slot in BOX_SLOT.findall(code):
            self._draft.lose(Reason.GAPS_IN_CODE)
            self._gaps_in_code += 1
            code = code.replace(slot, f"___{self._gaps_in_code}___")
            boxes.append(f"Gap {self._gaps_in_code}: {slot}")
        yield from (_fenced(code), *boxes)

    def _paragraphs(self, line: str) -> Iterator[str]:
        """Each line that the source breaks is a paragraph."""
        for piece in line.split(_BREAK):
            piece = re.sub(r"[ \t\r\n\f\xa0]{2,}|[\t\r\n\f]", " ", piece).strip().replace("****", "")
            piece = re.sub(r"^(?:[-+](?= |$)|[#>]|~(?=~~)|-(?=--))", r"\\\g<0>", piece)
            piece = re.sub(r"^([0-9]+)([.)])(?= |$)", r"\1\\\2", piece)
            stands_alone = not _ASIDE.sub("", piece).strip(" .,;*")
            yield _ASIDE.sub(lambda found, alone=stands_alone: self._maths(int(found[1]), alone), piece)  # type: ignore[misc]

    def _maths(self, place: int, stands_alone: bool) -> str:
        """Return a formula as Markdown.

        ``$$`` within a sentence is inline, as it is under Moodle's TeX filter.
        """
        tex, kind = self._asides[place]
        if BOX_SLOT.search(tex):
            pieces = re.split(f"({BOX_SLOT.pattern})", tex)
            return " ".join(piece if BOX_SLOT.match(piece) else self._typeset(piece, "$") for piece in pieces)
        is_display = kind in ("display", "bare") or (kind == "dollars" and stands_alone)
        return self._typeset(tex, "$$" if is_display else "$")

    def _typeset(self, tex: str, fence: str) -> str:
        tex = re.sub(r"(?<!\\)[%#]", r"\\\g<0>", re.sub(r"\{(?=\{)", "{ ", tex)).strip().removesuffix("\\")
        if not tex:
            return ""
        try:
            parse_maths(standard(GAP_SLOT.sub("{1}", tex)))
        except ValueError as error:
            self._draft.lose(Reason.MATHS, tex, str(error).rstrip("."))
            return _code(tex)
        # Between dollars, something that starts like a sum of money could be read as a price.
        if fence == "$" and (re.match(r"[-−.,;?/)\d]", tex) or GAP_SLOT.match(tex)):
            return rf"\({tex}\)"
        return f"{fence}{tex}{fence}"

    def _inline(self, node: Element | str) -> str:
        if isinstance(node, str):
            # A fixed space is meant after a number, and is an editor's litter anywhere else.
            return escaped(re.sub(r"(?<![0-9])\xa0", " ", _INVISIBLE.sub("", node)))
        tag = node.tag
        if tag in _MEDIA:
            self._draft.lose(Reason.MEDIA, f"<{tag}> element")
        if tag in _UNSEEN | _MEDIA or _NOT_SHOWN.search(node.get("style")):
            return ""
        if tag == "br":
            return _BREAK
        if tag == "img":
            return self._picture(node)
        if tag == "math":
            return self._aside(mathml_latex(node), "display" if node.get("display") == "block" else "inline")
        if tag in ("code", "tt", "kbd") and not re.search(f"{BOX_SLOT.pattern}|\ufdd1", node.text()):
            return _code(" ".join(node.text().split()))
        inner = "".join(map(self._inline, node.children))
        if tag in _STRESS:
            mark = _STRESS[tag]
            return _BREAK.join(_stressed(piece, mark) for piece in inner.split(_BREAK))
        if tag in _SMALL and inner.strip():
            command, table, simple = _SMALL[tag]
            inner = inner.replace(_BREAK, " ").strip()
            return inner.translate(table) if re.fullmatch(simple, inner) else f"{command}{{{inner}}}"
        if tag == "u" and inner.strip() and not re.search(f"[{{}}{_BREAK}]|{BOX_SLOT.pattern}", inner):
            return rf"\underline{{{inner}}}"
        if tag == "a" and re.match(r"https?://", address := node.get("href")):
            if inner.strip() and not re.search(rf"[\[\]{_BREAK}]", inner):
                safe = re.sub(r"[\s()<>$\\{}]", lambda sign: f"%{ord(sign[0]):02X}", address)
                return f"[{inner.strip()}]({safe})"
        elif tag == "a" and re.search("PLUGINFILE|FILEBASE", node.get("href")):
            self._draft.lose(Reason.MEDIA, f"attached file '{unquote(node.get('href')).rpartition('/')[2]}'")
        return inner

    def _picture(self, node: Element) -> str:
        address, tex = node.get("src"), node.get("data-equation-content")
        if not tex and "equation_image" in node.get("class") + address:
            tex = node.get("title") or unquote(unquote(address.partition("?")[0].rpartition("images/")[2]))
        if tex:
            return self._aside(tex, "inline")
        alt = " ".join(re.sub(r"[\[\]\\$|{}]", " ", node.get("alt") or node.get("title")).split())[:300]
        if not (path := take_picture(self._draft, address, self._find)):
            return f"*(A picture is missing here{': ' + escaped(alt) if alt else ''})*"
        width = re.search(r"(?<![-\w])width: ?([\d.]+)(%|px|in|cm|mm|pt)", node.get("style"))
        width = width or re.fullmatch(r"(\d+(?:\.\d+)?)(%|px|)", node.get("width"))
        size = ""
        if width:
            points = {"%": 4.4, "in": 72, "cm": 28.35, "mm": 2.835, "pt": 1}.get(width[2], 0.75)
            size = f"{{width={min(max(float(width[1]) * points, 6), 440):.0f}pt}}"
        return f"![{alt or 'A figure'}]({path}){size}"

    def _list(self, element: Element) -> Iterator[str]:
        entries = [self.converted(child) for child in element.elements()]
        first = int(start) if re.fullmatch("[0-9]{1,3}", start := element.get("start")) else 1
        is_lettered = element.get("type") in ("a", "A") or "-alpha" in element.get("style")
        lines = []
        for count, blocks in enumerate(filter(None, entries), first):
            if is_lettered and count <= 26:
                yield from (f"({chr(ord('a') + count - 1)}) {blocks[0]}", *blocks[1:])
            else:
                marker = f"{count}. " if element.tag == "ol" else "- "
                lines.append(marker + indent("\n\n".join(blocks), " " * len(marker)).lstrip())
        yield "\n".join(lines)

    def _table(self, element: Element) -> Iterator[str]:
        for caption in element.within("caption"):
            yield from self._blocks(caption)
        rows = [list(row.within("td", "th")) for row in element.within("tr")]
        if all(len(row) < 2 for row in rows) or any(element.within("table")):
            # Such a table only lays out the page.
            yield from (block for row in rows for cell in row for block in self._blocks(cell))
            return
        grid = [row for row in self._grid(rows) if re.sub(r"[\\_\s]", "", "".join(row))]
        width = max(map(len, grid), default=0)
        lines = ["| " + " | ".join(row + [""] * (width - len(row))) + " |" for row in grid]
        yield "\n".join([*lines[:1], "|" + " --- |" * width, *lines[1:]]) if grid else ""

    def _grid(self, rows: list[list[Element]]) -> list[list[str]]:
        """Each row's cells, with empty ones where a cell spans several."""
        cells: list[dict[int, str]] = [{} for _ in rows]
        for down, row in enumerate(rows):
            across = 0
            for cell in row:
                while across in cells[down]:
                    across += 1
                wide, tall = (_span(cell.get(name)) for name in ("colspan", "rowspan"))
                for covered in cells[down : down + tall]:
                    covered.update(dict.fromkeys(range(across, across + wide), ""))
                cells[down][across] = one_line(" ".join(self._blocks(cell)))
        return [[row.get(place, "") for place in range(max(row, default=-1) + 1)] for row in cells]


def _is_block(element: Element) -> bool:
    is_shown = element.tag not in _UNSEEN | _MEDIA and not _NOT_SHOWN.search(element.get("style"))
    return is_shown and (element.tag in _BLOCKS or any(element.within(*_BLOCKS)))


def _fenced(code: str) -> str:
    return "```\n" + code.strip("\n").replace("```", "'''") + "\n```"


def _typed_lines(element: Element) -> str:
    """The element's words, with the line breaks and the spaces that a browser shows."""

    def typed(node: Element | str) -> str:
        if isinstance(node, str):
            return re.sub(r"[ \t\r\n]+", " ", _INVISIBLE.sub("", node))
        if node.tag in ("br", "pre"):
            return "\n" if node.tag == "br" else _BREAK + node.text().replace(" ", "\xa0") + _BREAK
        if node.tag in _UNSEEN | _MEDIA or _NOT_SHOWN.search(node.get("style")):
            return ""
        edge = _BREAK * (node.tag in _BLOCKS)
        return edge + "".join(map(typed, node.children)) + edge

    text = re.sub(f"\n? ?{_BREAK}[ {_BREAK}]*", "\n", typed(element))
    return dedent(
        "\n".join(line.strip(" ").replace("\xa0", " ").rstrip() for line in text.split("\n"))
    ).strip("\n")


def _flattened(blocks: list[str]) -> str:
    return one_line(" ".join(map(_without_table, blocks)))


def _without_table(block: str) -> str:
    """A table's cells with commas between them, and semicolons between its rows."""
    if not block.startswith("| "):
        return block
    head, _, *rows = block.split("\n")
    return "; ".join(row[2:-2].replace(" | ", ", ") for row in (head, *rows))


def one_line(markdown: str) -> str:
    return re.sub(r"\s*\n\s*| {2,}", " ", markdown.replace("$$", "$").replace("```", "`")).strip()


def _span(written: str) -> int:
    return max(1, int(written)) if re.fullmatch("[0-9]{1,2}", written) else 1


def _entity(found: re.Match[str]) -> str:
    return f"&#{ord(found[0])};"


def _code(text: str) -> str:
    return f"`{text.replace('`', chr(39)).replace('{{', '{ {')}`" if text else ""


def _stressed(text: str, mark: str) -> str:
    """Return text between Markdown's marks of emphasis, where they can stand.

    Markdown's marks must touch a word, and cannot hold a box.
    """
    found = re.fullmatch(r"(\s*)(.*?)(\s*)", text, re.S)
    if not (found and found[2]) or BOX_SLOT.search(text) or re.match(r"\*|!\[", found[2]):
        return text
    if not any(sign.isalnum() for sign in found[2]) and not GAP_SLOT.search(text):
        return text
    # A mark between punctuation and a letter would not close.
    after = found[3] or ("" if found[2][-1].isalnum() or GAP_SLOT.match(found[2][-1]) else " ")
    return f"{found[1]}{mark}{found[2]}{mark}{after}"


@cache
def _markdown() -> "MarkdownIt":
    from markdown_it import MarkdownIt

    parser = MarkdownIt("commonmark", {"html": True}).enable("table").disable("code")
    parser.validateLink = lambda url: True  # type: ignore[method-assign]
    return parser
