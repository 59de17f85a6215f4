"""Labels: their light markup, their estimated size and their SVG."""

import math
import re
from dataclasses import dataclass
from functools import lru_cache
from html import escape
from typing import Literal, NamedTuple

from quizgen.figures._geometry import Box, Point

Side = Literal[
    "centre", "above", "below", "left", "right", "above left", "above right", "below left", "below right"
]

SIZE = 9.5
FONTS = "'New Computer Modern','Latin Modern Roman','Times New Roman',serif"
_SPARE_FONTS = "'Libertinus Serif','Times New Roman',serif"
_LEADING, _ASCENT, _SCRIPT = 1.25, 0.76, 0.74  # in ems
_COMPASS: tuple[Side, ...] = (
    "right", "above right", "above", "above left", "left", "below left", "below", "below right",
)  # fmt: skip

# Advance widths of New Computer Modern in ems, rounded up.
_WIDTHS = {
    character: width
    for width, characters in {
        0.29: "il.,:;!'[]|\u02b9",
        0.34: "fj -",
        0.40: "rstI()°",
        0.47: "cez?√δεζθνξρτ",
        0.51: "ago0123456789/*–αβλπ",
        0.54: "kqvxyJκ",
        0.59: "bdhnpuSγησφϕψμ",
        0.69: "EFLPZω",
        0.73: "wBCTΣΦ",
        0.79: "ADGHKNOQRUVXY+=<>&×−±·≤≥≈",
        0.84: "m%Δ",
    }.items()
    for character in characters
}
_WIDEST = 1.03
# Typst resets a whole line, without its italics, when one character is missing from the font.
_NOT_IN_FONT = re.compile(r"[^ -ſ\u02b9Ͱ-Ͽ–—‘’“”…−√∞→]")
_CONTROL = re.compile("[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]")
_RAISED = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻₀₁₂₃₄₅₆₇₈₉", "0123456789−0123456789")
_MATHS = re.compile(r"\$([^$]+)\$")
_SCRIPTS = re.compile(r"([_^])(?:\{([^}]*)\}|(.))")
_PIECES = re.compile(r"([⁰¹²³⁴-⁹⁻]+)|([₀-₉]+)|(′)|([A-Za-z]{3,})|([A-Za-zα-ωϕ]+)|(.)")
_OPERATORS = {"sin", "cos", "tan", "log", "exp", "max", "min"}


class _Run(NamedTuple):
    text: str
    italic: bool
    rise: float  # in ems; anything but zero is a subscript or a superscript


@dataclass(frozen=True)
class Label:
    text: str
    box: Box
    svg: str


def plain(text: str) -> str:
    """Text that is safe between XML tags."""
    return escape(_CONTROL.sub("", text), quote=False)


def unstyled(text: str) -> str:
    """Return a label's characters on one line, with no italics or subscripts.

    >>> unstyled("$q_c$ (kN/m²)")
    'qc (kN/m²)'
    """
    raised = {ord(digit): power for digit, power in zip("0123456789−", "⁰¹²³⁴⁵⁶⁷⁸⁹⁻", strict=True)}
    runs = _runs(" ".join(text.splitlines()))
    return "".join(run.text.translate(raised) if run.rise > 0 else run.text for run in runs)


def facing(angle: float) -> Side:
    """The side on which a label lies clear of a line that ends heading this way."""
    return _COMPASS[math.floor(angle / 45 + 0.5) % 8]


def extent(text: str, size: float = SIZE) -> tuple[float, float]:
    """The width and height of a label in points."""
    lines = text.split("\n")
    return max(_typeset(line, size)[0] for line in lines), size * (1 + _LEADING * (len(lines) - 1))


def place(text: str, at: Point, side: Side, gap: float, size: float = SIZE, upright: bool = True) -> Label:
    """A label on one side of a point. One that is not upright reads from the bottom to the top."""
    if side != "centre" and side not in _COMPASS:
        raise ValueError(f"A label has no side '{side}'. Choose from: centre, {', '.join(_COMPASS)}.")
    across, up = ("right" in side) - ("left" in side), ("above" in side) - ("below" in side)
    width, height = extent(text, size)
    half_x, half_y = (width / 2, height / 2) if upright else (height / 2, width / 2)
    gap *= 0.7 if across and up else 1
    x, y = at[0] + across * (gap + half_x), at[1] + up * (gap + half_y)
    # Anchoring on the edge nearest the point keeps the gap true in a browser's own font.
    lean = across if upright else 0
    settings = f'text-anchor="{("end", "middle", "start")[1 + lean]}"'
    if size != SIZE:
        settings += f' font-size="{size:g}"'
    if not upright:
        settings += f' transform="rotate(-90 {x:.1f} {-y:.1f})"'
    svg = ""
    for row, line in enumerate(text.split("\n")):
        baseline = y + height / 2 - size * (_ASCENT + _LEADING * row)
        svg += f'<text x="{x - lean * width / 2:.1f}" y="{-baseline:.1f}" {settings}{_typeset(line, size)[1]}'
    return Label(text, Box(x - half_x, y - half_y, x + half_x, y + half_y), svg)


@lru_cache(maxsize=4096)
def _typeset(line: str, size: float) -> tuple[float, str]:
    """A line's width, and the rest of its <text> element."""
    width, level, body = 0.0, 0.0, ""
    runs = _runs(line)
    for text, italic, rise in runs:
        width += sum(_WIDTHS.get(character, _WIDEST) for character in text) * (_SCRIPT if rise else 1)
        settings = ' font-style="italic"' if italic else ""
        if rise:
            settings += f' font-size="{size * _SCRIPT:.1f}"'
        if rise != level:
            settings += f' dy="{(level - rise) * size:.2f}"'
        level = rise
        body += f"<tspan{settings}>{plain(text)}</tspan>" if settings else plain(text)
    font = f' font-family="{_SPARE_FONTS}"' if any(_NOT_IN_FONT.search(run.text) for run in runs) else ""
    return width * size, f"{font}>{body}</text>"


def _runs(line: str) -> list[_Run]:
    pieces: list[_Run] = []
    for index, stretch in enumerate(_MATHS.split(line)):
        pieces += _maths(stretch) if index % 2 else _pieces(stretch, maths=False, rise=0)
    runs: list[_Run] = []
    for piece in pieces:
        if runs and runs[-1][1:] == piece[1:]:
            runs[-1] = piece._replace(text=runs[-1].text + piece.text)
        else:
            runs.append(piece)
    return runs


def _maths(source: str) -> list[_Run]:
    source = source.replace("-", "−").replace("'", "′")
    runs, done = [], 0
    for script in _SCRIPTS.finditer(source):
        runs += _pieces(source[done : script.start()], maths=True, rise=0)
        runs += _pieces(script[2] or script[3] or "", maths=True, rise=0.38 if script[1] == "^" else -0.2)
        done = script.end()
    return runs + _pieces(source[done:], maths=True, rise=0)


def _pieces(source: str, maths: bool, rise: float) -> list[_Run]:
    runs = []
    for raised, lowered, prime, word, letters, other in _PIECES.findall(source):
        if raised or lowered:
            runs.append(_Run((raised or lowered).translate(_RAISED), False, 0.38 if raised else -0.2))
        elif prime:  # The font has no prime, but its italic modifier letter is the same stroke.
            runs.append(_Run("\u02b9", True, rise))
        elif word:  # As in print, "ult" in a subscript and "tan" are words, not products.
            runs.append(_Run(word, maths and not rise and word not in _OPERATORS, rise))
        else:
            runs.append(_Run(letters or other, maths and letters not in ("", "ln"), rise))
    return runs
