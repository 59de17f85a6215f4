"""Someone else's SVG, reduced to what draws: it runs no script and loads nothing."""

import re
from xml.etree.ElementTree import Element, ParseError, fromstring, tostring

from quizgen import limits
from quizgen.figures._labels import FONTS

_SVG = "http://www.w3.org/2000/svg"
_KEPT = re.compile(
    "svg|g|defs|symbol|use|switch|path|rect|circle|ellipse|line|polyline|polygon|text|tspan|textPath|image"
    "|style|marker|pattern|clipPath|mask|linearGradient|radialGradient|stop|filter|fe(?!Image)[A-Z][a-zA-Z]+"
)
_EMBEDDED = re.compile(r"#|data:image/(?:png|jpe?g|gif);base64,")
_LOADS = re.compile(r"""\\|@import|image-set|src\(|url\((?!\s*["']?\s*#)""", re.IGNORECASE)
_FONT_FACE = re.compile(r"@font-face\s*\{[^{}]*\}|@import[^;]*;?", re.IGNORECASE)
_FAMILY = re.compile(r"(font(?:-family)?\s*:[^;}]*)")
_LENGTH = re.compile(r"\s*(\d*\.?\d+(?:e[-+]?\d+)?)\s*(px|pt|mm|cm|in|pc|)\s*")
_POINTS = {"": 0.75, "px": 0.75, "pt": 1, "mm": 72 / 25.4, "cm": 72 / 2.54, "in": 72, "pc": 12}


def safe_svg(content: bytes) -> tuple[str, float, float]:
    """The SVG, and its width and height in points. Raises ``ValueError`` with the cause and the cure."""
    try:
        root = fromstring(content)
    except (ParseError, LookupError, ValueError) as error:
        raise ValueError(
            f"is not a PNG, JPEG or SVG file ({error}). Save it again as one of those."
        ) from error
    if _name(root.tag) != "svg":
        raise ValueError("is not a PNG, JPEG or SVG file. Save it again as one of those.")
    if sum(1 for _ in root.iter()) > limits.PICTURE_SHAPES:
        raise ValueError(f"has over {limits.PICTURE_SHAPES:,} shapes. Save it as a PNG.")
    width, height, box = _size(root)
    safe = _copy(root, 0)
    safe.attrib.setdefault("font-family", FONTS)
    safe.attrib.update(xmlns=_SVG, width=f"{width:.2f}pt", height=f"{height:.2f}pt", viewBox=box)
    return tostring(safe, encoding="unicode"), width, height


def _name(tag: str) -> str:
    """Return a tag's name, which is empty if it belongs to a drawing program and not to SVG."""
    space, _, name = tag.rpartition("}")
    return name if space in ("", "{" + _SVG) else ""


def _size(root: Element) -> tuple[float, float, str]:
    lengths = (_LENGTH.fullmatch(root.get(side, "")) for side in ("width", "height"))
    width, height = (float(found[1]) * _POINTS[found[2]] if found else 0 for found in lengths)
    box = root.get("viewBox", "").replace(",", " ").split()
    if not (width and height) and len(box) == 4 and all(_LENGTH.fullmatch(length) for length in box[2:]):
        width, height = (float(length) * _POINTS["px"] for length in box[2:])
    if not (0.01 < width < 1e7 and 0.01 < height < 1e7):
        raise ValueError("does not say how large it is. Give it a width and a height, or a viewBox.")
    return width, height, " ".join(box) or f"0 0 {width / 0.75:g} {height / 0.75:g}"


def _copy(node: Element, depth: int) -> Element:
    if depth > 100:
        raise ValueError("has groups nested over 100 deep. Ungroup them, or save it as a PNG.")
    name = _name(node.tag)
    if name == "a":
        name = "g" if len(node) and _name(node[0].tag) != "tspan" else "tspan"
    copy = Element(name)
    copy.text, copy.tail = _style("".join(node.itertext())) if name == "style" else node.text, node.tail
    for key, value in node.attrib.items():
        if key.rpartition("}")[2] == "href":
            if _EMBEDDED.match(value):
                copy.set("href", value)
            elif name in ("image", "use"):
                raise ValueError(f"links to '{value[:60]}', which is not loaded. Embed that in the SVG.")
        elif key.endswith("XML/1998/namespace}space"):
            copy.set("xml:space", value)
        elif "}" not in key and not key.lower().startswith("on"):
            value = _style(value) if key == "style" else f"{value},{FONTS}" if key == "font-family" else value
            if not _LOADS.search(value):
                copy.set(key, value)
    drawn = (
        child
        for child in node
        if name != "style" and (_KEPT.fullmatch(_name(child.tag)) or _name(child.tag) == "a")
    )
    copy.extend([_copy(child, depth + 1) for child in drawn])
    return copy


def _style(css: str) -> str:
    """Return CSS that loads nothing.

    A PDF has only our fonts, so they follow whichever the picture asks for.
    """
    pieces = re.split("([;{}])", _FONT_FACE.sub("", css))
    return _FAMILY.sub(rf"\1,{FONTS}", "".join(piece for piece in pieces if not _LOADS.search(piece)))
