"""HTML as people and editors write it, as a tree; and MathML as LaTeX."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from html.parser import HTMLParser

_VOID = {"br", "hr", "img", "input", "meta", "link", "col", "source", "wbr", "embed", "param", "area"}
_CLOSES = {
    "li": ({"li"}, {"ol", "ul"}),
    "tr": ({"tr"}, {"table"}),
    "td": ({"td", "th"}, {"tr", "table"}),
    "th": ({"td", "th"}, {"tr", "table"}),
    "p": ({"p"}, {"td", "th", "li", "div"}),
}
"""A tag closes the first of these that is open, unless one of the second stands nearer."""
_DEEPEST = 80


@dataclass(slots=True, eq=False)
class Element:
    tag: str
    attributes: dict[str, str] = field(default_factory=dict)
    children: list["Element | str"] = field(default_factory=list)

    def get(self, name: str) -> str:
        return self.attributes.get(name, "")

    def text(self) -> str:
        if self.tag == "br":
            return "\n"
        return "".join(child if isinstance(child, str) else child.text() for child in self.children)

    def elements(self) -> list["Element"]:
        return [child for child in self.children if isinstance(child, Element)]

    def within(self, *tags: str) -> Iterator["Element"]:
        """The outermost elements below this one that have one of the ``tags``."""
        for child in self.elements():
            yield from (child,) if child.tag in tags else child.within(*tags)


def parse_html(html: str) -> Element:
    builder = _Builder()
    builder.feed(re.sub(r"<!\[(?!CDATA)[^>]*>", "", html))
    builder.close()
    return builder.open[0]


class _Builder(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.open = [Element("div")]

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag in _CLOSES:
            self._close(*_CLOSES[tag])
        element = Element(tag, {name: value or "" for name, value in attrs})
        self.open[-1].children.append(element)
        if tag not in _VOID and len(self.open) < _DEEPEST:
            self.open.append(element)

    def handle_endtag(self, tag: str) -> None:
        self._close({tag}, set() if tag == "table" else {"table"})

    def handle_data(self, data: str) -> None:
        self.open[-1].children.append(data)

    def _close(self, tags: set[str], fences: set[str]) -> None:
        for place in range(len(self.open) - 1, 0, -1):
            if self.open[place].tag in tags:
                del self.open[place:]
                return
            if self.open[place].tag in fences:
                return


_MATHML = {
    "mfrac": r"\frac{{{0}}}{{{1}}}",
    "msup": "{{{0}}}^{{{1}}}",
    "msub": "{{{0}}}_{{{1}}}",
    "msubsup": "{{{0}}}_{{{1}}}^{{{2}}}",
    "munderover": "{0}_{{{1}}}^{{{2}}}",
    "mover": r"\overset{{{1}}}{{{0}}}",
    "munder": r"\underset{{{1}}}{{{0}}}",
    "mroot": r"\sqrt[{1}]{{{0}}}",
}


_ACCENTS = dict.fromkeys("^ˆ\u0302", "hat") | dict.fromkeys("→\u20d7", "vec") | dict.fromkeys("~˜", "tilde")
_ACCENTS |= dict.fromkeys("¯‾―_", "overline") | dict.fromkeys("˙.", "dot") | {"¨": "ddot"}
_SIGNS = {sign: f"\\{sign}" for sign in "{}%#&$_"} | {"∘": r"\circ ", "~": r"\sim ", "^": r"\wedge "}
_FUNCTIONS = re.compile("(?:arc)?(?:sin|cos|tan)|sinh|cosh|tanh|ln|log|exp|min|max|lim")


def _token(tag: str, text: str) -> str:
    if not text.strip():
        return r"\," if text else ""
    if _FUNCTIONS.fullmatch(text):
        return f"\\{text}"
    if tag == "mtext" or (tag == "mi" and len(text.strip()) > 1):
        return r"\text{" + re.sub("[{}%#&$_]", r"\\\g<0>", text) + "}"
    return "".join(_SIGNS.get(sign, sign) for sign in text.strip())


def mathml_latex(element: Element) -> str:
    """The LaTeX that a ``<math>`` element was made from, or else a translation of its layout."""
    for note in element.within("annotation"):
        if "tex" in note.get("encoding").lower():
            return note.text()
    tag, parts = element.tag, [mathml_latex(child) for child in element.elements()]
    if tag in ("mi", "mn", "mo", "mtext"):
        return _token(tag, re.sub("[\u2061-\u2064]", "", element.text()))
    if tag == "mspace":
        return r"\,"
    if tag == "mover" and len(parts) == 2 and (accent := _ACCENTS.get(element.elements()[1].text().strip())):
        return rf"\{accent}{{{parts[0]}}}"
    if tag in _MATHML:
        return re.sub(r"^\{(\w)\}", r"\1", _MATHML[tag].format(*parts, "", "", ""))
    if tag == "msqrt":
        return rf"\sqrt{{{' '.join(parts)}}}"
    if tag == "mfenced":
        opening, closing = (element.attributes.get(*side) for side in (("open", "("), ("close", ")")))
        return re.sub("^[{]|[}]$", r"\\\g<0>", opening) + ", ".join(parts) + closing.replace("}", r"\}")
    if tag == "mtable":
        return r"\begin{matrix}" + r" \\ ".join(parts) + r"\end{matrix}"
    return "" if tag.startswith("annotation") else (" & " if tag == "mtr" else " ").join(parts)
