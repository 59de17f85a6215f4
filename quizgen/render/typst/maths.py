"""A formula's tree as Typst maths.

Every sign is escaped, so none is Typst's syntax, and there is no space that Typst could print.
"""

import unicodedata
from collections.abc import Iterable
from xml.etree.ElementTree import Element

from quizgen.render.maths.mathml import (
    APPLIED,
    NO_FENCE,
    PRIMES,
    SCRIPTED,
    STACKED,
    TOKENS,
    classes,
    ems,
    is_fenced,
    scripts,
)

_NOTHING = '""'
_SPACES = {0.0: "", 0.17: "thin", 0.22: "med", 0.28: "thick", 1.0: "quad", 2.0: "wide"}
_OVER = {
    "ˆ": "hat", "\u0302": "hat", "˜": "tilde", "~": "tilde", "¯": "macron", "\u0332": "overline", "˙": "dot",
    "¨": "dot.double", "\u20db": "dot.triple", "\u20dc": "dot.quad", "˘": "breve", "´": "acute", "`": "grave",
    "ˇ": "caron", "˚": "circle", "\u20d7": "arrow", "→": "arrow", "←": "arrow.l", "↔": "arrow.l.r",
    "⏞": "overbrace",
}  # fmt: skip
_UNDER = {"\u0332": "underline", "⏟": "underbrace"}
_CLASSES = {
    "bold": "bold({})",
    "italic": "italic({})",
    "mono": "mono({})",
    "sans": "sans({})",
    "box": "#box(stroke:0.5pt,inset:(x:0.3em),outset:(y:0.3em),"
    'text(top-edge:"bounds",bottom-edge:"bounds",$display({})$))',
    "updiagonalstrike": "cancel({})",
    "downdiagonalstrike": "cancel({},inverted:#true)",
}
_SIZES = {
    ("true", "0"): "display",
    ("false", "0"): "inline",
    ("false", "1"): "script",
    ("false", "2"): "sscript",
}
_LIMITS_MOVE = "∑∏∐⋃⋂⋁⋀⨁⨂⨀⨄⨆"


def string(text: str) -> str:
    return '"' + text.replace("\\", "\\\\").replace('"', '\\"').replace("\n", "\\n") + '"'


def typst_maths(root: Element) -> str:
    r"""
    >>> from quizgen.render.maths.mathml import parse_maths
    >>> print(typst_maths(parse_maths(r"m\ddot{x} = b^24a \, {\rm kN}")))
    m dot.double(x)\=b^(2)4 a thin"kN"
    """
    if root.get("display") == "block" and len(root) == 1 and _is_lines(root[0]):
        return " \\ ".join(_line(row, "{}") for row in root[0])
    return _row(root) or _NOTHING


def _joined(pieces: Iterable[str]) -> str:
    written = ""
    for piece in filter(None, pieces):
        written += " " + piece if written[-1:].isalnum() and piece[0].isalnum() else piece
    return written


def _row(nodes: Iterable[Element]) -> str:
    return _joined(map(_written, nodes))


def _argument(node: Element) -> str:
    return _written(node) or _NOTHING


def _written(node: Element) -> str:
    markup = _bare(node)
    for name in classes(node):
        markup = _CLASSES[name].format(markup or _NOTHING) if name in _CLASSES else markup
    if colour := node.get("mathcolor"):
        markup = f"#text(fill:rgb({string(colour)}),${markup or _NOTHING}$)"
    size = _SIZES.get((node.get("displaystyle", ""), node.get("scriptlevel", "0")))
    return f"{size}({markup or _NOTHING})" if size and node.tag != "mtable" else markup


def _bare(node: Element) -> str:
    if node.tag in TOKENS:
        return _token(node)
    if node.tag in SCRIPTED:
        return _scripted(node)
    if node.tag in STACKED:
        return _stacked(node)
    match node.tag:
        case "mspace":
            return _SPACES.get(round(ems(node), 2), f"#h({ems(node)}em)")
        case "mfrac":
            opening = "vec(delim:#none," if node.get("linethickness") in ("0", "0em", "0rem") else "frac("
            return f"{opening}{_argument(node[0])},{_argument(node[1])})"
        case "msqrt":
            return f"sqrt({_row(node) or _NOTHING})"
        case "mroot":
            return f"root({_argument(node[1])},{_argument(node[0])})"
        case "mtable":
            return _table(node)
        case "mphantom":
            return f"#hide(${_row(node) or _NOTHING}$)"
        case "mpadded" if node.get("width") == "0":
            return f"#box(width:0pt,box(width:99em,${_row(node) or _NOTHING}$))"
    if is_fenced(node):
        inner = (
            f"mid({_written(each)})" if each.get("stretchy") == "true" else _written(each)
            for each in node[1:-1]
        )
        return f"lr({_joined([_argument(node[0]), *inner, _argument(node[-1])])})"
    return _row(node) if len(node) else _NOTHING


def _token(node: Element) -> str:
    text = node.text or ""
    if text in (APPLIED, NO_FENCE, ""):
        return "thin" if text == APPLIED and node.get("lspace", "0") != "0" else ""
    if node.tag == "mn" and text.isascii() and text.replace(".", "", 1).isdigit():
        return text
    # Bold and other faces are characters of their own, and are set one by one.
    styled = all(unicodedata.name(character, "").startswith("MATHEMATICAL") for character in text)
    if node.tag in ("mtext", "mn") or text.isspace() or (len(text) > 1 and not styled):
        return string(text)
    markup = _joined(
        character if character.isalnum() and not styled else f"\\{character}" for character in text
    )
    if size := node.get("minsize"):
        return f"lr({markup},size:#{float(size.removesuffix('em'))}em)"
    if node.tag != "mi" or not text.isalpha():
        return markup
    upright, capital_greek = node.get("mathvariant") == "normal", "Α" <= text <= "Ω"
    return markup if upright == capital_greek else f"{'upright' if upright else 'italic'}({markup})"


def _scripted(node: Element) -> str:
    base, below, above = scripts(node)
    primes = PRIMES.get(above.text or "", 0) if above is not None else 0
    if base.tag in ("mi", "mn", "mtext") or base.text in (")", "]", "∫"):
        return _argument(base) + "'" * primes + _ends(below, None if primes else above)
    corners = "" if below is None else f",br:{_argument(below)}"
    if above is not None:
        corners += f",tr:primes(#{primes})" if primes else f",tr:{_argument(above)}"
    return f"attach({_argument(base)}{corners})"


def _ends(below: Element | None, above: Element | None) -> str:
    return "".join(
        f"{sign}({_argument(each)})" for sign, each in (("_", below), ("^", above)) if each is not None
    )


def _stacked(node: Element) -> str:
    base, below, above = scripts(node)
    markup, mark = _argument(base), node[1].text or ""
    if node[1].tag == "mspace":
        return markup
    if node.get("accent") and mark in _OVER:
        return f"{_OVER[mark]}({markup})"
    if node.get("accentunder") and mark in _UNDER:
        return f"{_UNDER[mark]}({markup})"
    if base.text in ("→", "←"):
        markup = f"stretch({markup})"
    moves = base.tag == "mo" and (base.text or "?") in _LIMITS_MOVE and base.get("movablelimits") != "false"
    return (markup if moves else f"limits({markup})") + _ends(below, above)


def _is_lines(node: Element) -> bool:
    """Whether this is ``aligned`` or ``gathered``, and no matrix."""
    return node.tag == "mtable" and node.get("displaystyle") == "true"


def _line(row: Element, form: str) -> str:
    cells = (_row(cell) for cell in row)
    # As in LaTeX, a sign that follows a tab is an operation.
    spaced = (
        _NOTHING + cell if n % 2 and cell[:2] in (r"\+", r"\−") else cell for n, cell in enumerate(cells)
    )
    tabs = ("" if n == 0 else "&" if n % 2 else "&wide " for n in range(len(row)))
    return (
        "".join(tab + (cell and form.format(cell)) for tab, cell in zip(tabs, spaced, strict=True))
        or _NOTHING
    )


def _table(table: Element) -> str:
    if not len(table):
        return _NOTHING
    if _is_lines(table):
        return f"vec(delim:#none,gap:#0.5em,{','.join(_line(row, 'display({})') for row in table)})"
    if any(classes(node) for node in (table, *(cell for row in table for cell in row))):
        return _ruled(table)
    forms = {"left": "&{}", "right": "{}&"}
    rows = ";".join(
        ",".join(forms.get(cell.get("columnalign", ""), "{}").format(_row(cell) or _NOTHING) for cell in row)
        for row in table
    )
    if table.get("scriptlevel", "0") != "0":
        return f"inline(mat(delim:#none,{rows}))"
    return f"display(mat(delim:#none,column-gap:#1em,row-gap:#0.35em,{rows}))"


def _ruled(table: Element) -> str:
    def rules(node: Element) -> str:
        return "(" + (",".join(f"{name.removeprefix('rule-')}:0.5pt" for name in classes(node)) or ":") + ")"

    cells = ",".join(
        f"grid.cell(x:{x},y:{y},align:horizon+{cell.get('columnalign', 'center')},stroke:{rules(cell)},"
        f"${_row(cell) or _NOTHING}$)"
        for y, row in enumerate(table)
        for x, cell in enumerate(row)
    )
    grid = f"grid(columns:{max(map(len, table))},inset:(x:0.5em,y:0.4em),{cells})"
    return f"#box(baseline:50%-0.25em,stroke:{rules(table)},{grid})"
