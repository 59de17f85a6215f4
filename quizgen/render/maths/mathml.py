"""A formula as a MathML tree, from which its Typst, its HTML and its plain text are all written.

math-core parses it. Its inline styles, which our pages forbid, become attributes and these classes:
``bold``, ``italic``, ``mono``, ``sans``, ``box``, ``updiagonalstrike``, ``downdiagonalstrike``, ``tight``,
and ``rule-`` with a side.
"""

import re
import unicodedata
from functools import cache, lru_cache
from html.parser import HTMLParser
from itertools import pairwise
from typing import TYPE_CHECKING
from xml.etree.ElementTree import Element, TreeBuilder

from quizgen import limits
from quizgen.render.maths.tokens import GAP

if TYPE_CHECKING:
    from math_core import LatexToMathML

SCRIPTED = ("msub", "msup", "msubsup")
STACKED = ("munder", "mover", "munderover")
TOKENS = ("mi", "mn", "mo", "mtext")
APPLIED, NO_FENCE = "\u2061", "\u2063"
"""What stands between a function and its argument, and for the fence of ``\\left.``."""
PRIMES = {"′": 1, "″": 2, "‴": 3, "⁗": 4}
_FENCES = f"()[]{{}}|‖⟨⟩⌊⌋⌈⌉⟮⟯/\\↑↓{NO_FENCE}"
_FACES = {"b": "bold", "i": "italic", "em": "italic", "code": "mono", "span": "sans"}
_ROWS = ("math", "mrow", "mtd", "msqrt")
_NAME = re.compile(r"[A-Za-z][A-Za-z\s]+")
_SIDES = ("left", "right", "top", "bottom")


@lru_cache(maxsize=8192)
def parse_maths(tex: str, display: bool = True) -> Element:
    """The tree of a ``standard`` formula, which is shared and must not be changed.

    Raises ``ValueError`` with the cause.
    """
    from math_core import LatexError

    try:
        markup = _converter().convert_with_local_state(tex, displaystyle=display)
    except LatexError as error:
        cause = str(error).partition(": ")[2]
        raise ValueError(cause[:1].lower() + cause[1:]) from error
    reader = _Reader()
    reader.feed(markup)
    return _tidied(reader.tree.close())


def symbol(command: str) -> str:
    """The one character that ``command`` stands for, or nothing."""
    try:
        root = parse_maths(command)
    except ValueError:
        return ""
    text = "".join(root.itertext())
    return text if len(text) == 1 and not text.isascii() and root[0].tag in TOKENS else ""


def is_fenced(node: Element) -> bool:
    r"""Whether this is ``\left`` to ``\right``."""
    return node.tag == "mrow" and len(node) > 1 and _is_fence(node[0]) and _is_fence(node[-1])


def classes(node: Element) -> list[str]:
    return node.get("class", "").split()


def ems(space: Element) -> float:
    return float(space.get("width", "0").removesuffix("em"))


def scripts(node: Element) -> tuple[Element, Element | None, Element | None]:
    """The base, and what stands below and above it."""
    below = None if node.tag in ("msup", "mover") else node[1]
    return node[0], below, None if node.tag in ("msub", "munder") else node[-1]


def _is_fence(node: Element) -> bool:
    fixed = node.get("stretchy") == "false" or "minsize" in node.attrib
    return node.tag == "mo" and (node.text or "?") in _FENCES and not fixed


@cache
def _converter() -> "LatexToMathML":
    from math_core import LatexToMathML

    return LatexToMathML(fancy_error=False, allow_unreliable_rendering=True)


class _Reader(HTMLParser):
    """Reads MathML that was written for a web page, with HTML's entities."""

    def __init__(self) -> None:
        super().__init__()
        self.tree = TreeBuilder()
        self._depth = 0

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        self._depth += 1
        if self._depth > 3 * limits.MATHS_DEPTH:
            raise ValueError("it is nested too deep")
        self.tree.start(tag, {name: value or "" for name, value in attrs})

    def handle_endtag(self, tag: str) -> None:
        self._depth -= 1
        self.tree.end(tag)

    def handle_data(self, data: str) -> None:
        self.tree.data(data)


def _tidied(node: Element) -> Element:
    pairs = (pair.partition(":") for pair in node.attrib.pop("style", "").split(";"))
    style = {name.strip(): value.strip() for name, _, value in pairs}
    node.attrib.pop("class", None)
    if node.tag in TOKENS:
        return _token(node)
    if node.tag == "mspace":
        return _space(node.get("width") or style.get("margin-left", "0"))
    # An empty space, and the empty rows that carry a stroke, are there for some browsers alone.
    node[:] = [
        _tidied(child)
        for child in node
        if child.tag != "mspace" or child.attrib
        if "class" not in child.attrib
    ]
    _join_dots(node)
    _apply_functions(node)
    _space_arguments(node)
    names = [f"rule-{side}" for side in _SIDES if f"border-{side}" in style]
    if "color" in style:
        node.set("mathcolor", style["color"])
    if "text-align" in style:
        node.set("columnalign", style["text-align"])
    if node.tag == "menclose":
        node.tag, names = "mrow", node.attrib.pop("notation").split()
    elif node.tag == "mpadded" and not node.attrib:
        node.tag = "mrow"
        node[:] = [_space(style.get("padding-left", "0")), *node, _space(style.get("padding-right", "0"))]
    elif node.tag == "mtable" and len(node) > 1 and not any(len(cell) for cell in node[-1]):
        names += ["rule-bottom"] if any("rule-top" in classes(cell) for cell in node[-1]) else []
        del node[-1]
    elif node.tag == "msup" and node[1].text == "∘":
        node.tag, node[1] = "mrow", _element("mi", "°")
    elif node.tag == "mmultiscripts":
        return _with_prescripts(node)
    if names:
        node.set("class", " ".join(names))
    return node[0] if node.tag == "mrow" and len(node) == 1 and not node.attrib else node


def _token(node: Element) -> Element:
    faces = [_FACES[inner.tag] for inner in node.iter() if inner.tag in _FACES]
    text = "".join(node.itertext()).replace("\ufe00", "").replace("\ufe01", "")
    if GAP.fullmatch(digits := unicodedata.normalize("NFKC", text)):
        gap = _element("mn", digits)
        return _row([gap], {"class": "bold"}) if "BOLD" in unicodedata.name(text[0]) else gap
    if text == "," and node.get("rspace") == "0":
        return _element("mn", text)
    return _element(node.tag, text, node.attrib | ({"class": " ".join(faces)} if faces else {}))


def _space(length: str) -> Element:
    found = re.match(r"-?[\d.]+", length)
    width = float(found[0]) * (0.43 if length.endswith("ex") else 1) if found else 0
    return Element("mspace", {"width": f"{width:.3f}em"} | ({"class": "tight"} if width < 0 else {}))


def _join_dots(row: Element) -> None:
    n = 0
    while row.tag in _ROWS and n + 3 <= len(row):
        if all(node.tag == "mo" and node.text == "." for node in row[n : n + 3]):
            row[n : n + 3] = [_element("mi", "…")]
        n += 1


def _apply_functions(row: Element) -> None:
    """Set each function in a row as a name that is applied to its argument.

    Inside an environment, the parser makes a function an operator with spaces of its own.
    """
    if row.tag not in _ROWS:
        return
    nodes: list[Element] = []
    for node in row:
        name = node[0] if node.tag in (*SCRIPTED, *STACKED) else node
        if name.tag != "mo" or not _NAME.fullmatch(name.text or ""):
            nodes.append(node)
            continue
        before, after = name.get("lspace", "0"), name.get("rspace", "0")
        name.tag, name.attrib = "mi", {}
        nodes += [_space(before)] if before != "0" else []
        nodes += [node, _element("mo", APPLIED, {"lspace": after} if after != "0" else {})]
    row[:] = nodes


def _space_arguments(row: Element) -> None:
    r"""Put a thin space before each function's argument.

    The parser leaves no space in ``\sin{x}``, and every gap stands in braces.
    """
    for node, after in pairwise(row):
        if node.text == APPLIED and "lspace" not in node.attrib:
            first = next((node for node in after.iter() if node.tag in TOKENS), None)
            if first is None or first.tag != "mo":
                node.set("lspace", "0.1667em")


def _with_prescripts(node: Element) -> Element:
    cut = next((n for n, child in enumerate(node) if child.tag == "mprescripts"), len(node))
    before, after = Element("msubsup"), Element("msubsup")
    before.extend([Element("mrow"), *node[cut + 1 : cut + 3]])
    after.extend(node[: min(cut, 3)])
    return _row([side if len(side) == 3 else side[0] for side in (before, after)], {})


def _element(tag: str, text: str, attributes: dict[str, str] | None = None) -> Element:
    node = Element(tag, attributes or {})
    node.text = text
    return node


def _row(nodes: list[Element], attributes: dict[str, str]) -> Element:
    row = Element("mrow", attributes)
    row.extend(nodes)
    return row
