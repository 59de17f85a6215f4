"""A formula's tree as Unicode on the line, with the brackets that it then needs."""

import re
from collections.abc import Iterable, Iterator, Sequence
from xml.etree.ElementTree import Element

from quizgen.render.maths.mathml import APPLIED, NO_FENCE, SCRIPTED, STACKED, classes, ems, is_fenced, scripts
from quizgen.render.maths.tokens import GAP

_RAISED = dict(zip("0123456789+−()n", "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁽⁾ⁿ", strict=True))
_LOWERED = dict(zip("0123456789", "₀₁₂₃₄₅₆₇₈₉", strict=True))
_ACCENTS = dict(
    zip(
        "¯\u0332ˆ\u0302˙¨\u20db\u20dc˜~˘´`ˇ˚\u20d7→←",
        "\u0304\u0305\u0302\u0302\u0307\u0308\u20db\u20dc\u0303\u0303\u0306\u0301\u0300\u030c\u030a\u20d7\u20d7\u20d6",
        strict=True,
    )
)
_RELATIONS = frozenset("=<>≤≥≈≠≡∝∼≃≪≫→←⟶⇌⇒⟹⇔⟺∈")
_SPACED = _RELATIONS | frozenset("+−×·⋅÷±∓⊗⊕⊙⊖∪∩")
_WIDE = "\u2003"
_ONE_TERM = re.compile(
    r"√?(?:[\d.,]+|[^\W\d][\u0300-\u036f\u20d0-\u20ff]?[′″]?(?:_[\w,]+|[₀-₉]+)?)[⁰¹²³⁴-⁹⁻°]*"
)


def plain_lines(root: Element) -> list[str]:
    return [_statements(line) for line in _linear(root).split("\n")]


def _statements(line: str) -> str:
    """Put a semicolon between two equations side by side, which would otherwise read as one product."""
    written = ""
    for piece in filter(None, (" ".join(part.split()) for part in line.split(_WIDE))):
        both = _RELATIONS & set(written) and _RELATIONS & set(piece) and piece[0] not in _SPACED
        parted = both and written[-1] not in {",", ";", *_SPACED} and not re.search("[a-z]{2}$", written)
        written += (";" if parted else "") + ("   " if written else "") + piece
    return written


def _linear(node: Element) -> str:
    if node.tag in SCRIPTED or node.tag in STACKED:
        return _scripted(node)
    match node.tag:
        case "mfrac" if node.get("linethickness") == "0":
            return "; ".join(map(_linear, node))
        case "mfrac":
            return "/".join(_term(_linear(child), loose=n == 0) for n, child in enumerate(node))
        case "msqrt":
            return "√" + _term(_row(node))
        case "mroot":
            return f"{_term(_linear(node[0]))}^(1/{_term(_linear(node[1]))})"
        case "mtable" if node.get("displaystyle") == "true":
            tabs = (((_WIDE if n % 2 == 0 else " ") + _row(c) for n, c in enumerate(row)) for row in node)
            return "\n".join(map("".join, tabs))
        case "mtable":
            return "; ".join(", ".join(_row(cell).strip().rstrip(",") for cell in row) for row in node)
        case "mspace":
            return _WIDE if ems(node) >= 1 else " " if ems(node) > 0 else ""
        case "mphantom":
            return ""
    if node.text in (APPLIED, NO_FENCE):
        return " " if node.text == APPLIED and node.get("lspace") else ""
    text = node.text or _row(node)
    if any(name.endswith("strike") for name in classes(node)):
        return f"[{text}, cancelled]"
    return f"[{text}]" if "box" in classes(node) else text


def _flat(nodes: Iterable[Element]) -> Iterator[Element]:
    """Yield the nodes with plain groups opened out.

    Braces show nothing, so what is in them has the same neighbours as they do.
    """
    for node in nodes:
        if node.tag == "mrow" and len(node) and not is_fenced(node) and not classes(node):
            yield from _flat(node)
        else:
            yield node


def _row(nodes: Element) -> str:
    row = list(_flat(nodes))
    texts = [_linear(node) for node in row]
    written = ""
    for n, (node, text) in enumerate(zip(row, texts, strict=True)):
        last = written.rstrip(" ")[-1:]
        if text in _SPACED and not (text in "+−±" and (last in _SPACED or last in f"([{{,;/{_WIDE}")):
            text = f" {text} "
        elif text in (",", ";") and node.tag == "mo":
            text += " "
        elif node.tag == "mfrac" and (
            _is_factor(texts[:n][::-1], "([") or _is_factor(texts[n + 1 :], ")],.;")
        ):
            text = f"({text}) " if _is_factor(texts[n + 1 :], ")],.;") else f"({text})"
        elif n + 1 < len(row) and (
            re.search(r"[_^][\w,.]+$|√[\w.]+$", text) or (node.text == APPLIED and row[n + 1].tag == "mtext")
        ):
            text += " "
        written += text
    return re.sub(r" +(?=[)\],/])", "", written)


def _is_factor(neighbours: Sequence[str], edges: str) -> bool:
    """Whether the nearest of ``neighbours`` multiplies or divides, so that a/b beside it needs brackets."""
    text = next((text for neighbour in neighbours if (text := neighbour.strip(" \xa0"))), "")
    return bool(text) and text not in edges + _WIDE and (text not in _SPACED or text == "÷")


def _scripted(node: Element) -> str:
    base, below, above = ("" if script is None else _linear(script).strip() for script in scripts(node))
    if node.get("accent") or node.get("accentunder"):
        mark = _ACCENTS.get(above, "") if above else below if below == "\u0332" else ""
        if GAP.search(base) or not mark:
            return _term(base) + mark
        return "".join(letter + mark for letter in base) if mark in "\u0305\u0332" else _term(base) + mark
    if node[0].tag == "mfrac" or (node[0].tag in SCRIPTED and above and node[0].tag != "msub"):
        base = f"({base})"
    elif node[0].tag == "mrow" and _SPACED & set(base):
        base = _term(base)
    primes = above[: len(above) - len(above.lstrip("′″‴"))]
    lowered = small(below.replace(", ", ","), "_")
    raised = small(above[len(primes) :], "^")
    text = base + primes + lowered + raised if base else primes + raised + lowered
    return f" {text} " if base in _SPACED or node[0].text in ("∑", "∏", "∫") else text


def small(text: str, sign: str) -> str:
    """``text`` as a subscript or a superscript, which ``sign`` is the LaTeX for."""
    letters = _LOWERED if sign == "_" else _RAISED
    if not GAP.search(text) and all(letter in letters for letter in text.replace(" ", "")):
        return "".join(letters[letter] for letter in text.replace(" ", ""))
    simple = re.fullmatch(r"[\w,.]+" if sign == "_" else r"[\d.]+|\w|[*∗]", text)
    return sign + (text if simple else f"({text})")


def _term(text: str, loose: bool = False) -> str:
    """``text`` in brackets unless it is one term; a ``loose`` one, a numerator, may be a product."""
    text = text.strip()
    outside = text
    while (flatter := re.sub(r"[(\[][^()\[\]]*[)\]]", "□", outside)) != outside:
        outside = flatter
    if outside == "□" or _ONE_TERM.fullmatch(text):
        return text
    return text if loose and not (_SPACED | {"/", " "}) & set(outside) else f"({text})"
