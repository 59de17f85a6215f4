"""Formulas that stay LaTeX: for pdflatex, and for the MathJax of an LMS."""

import re

from quizgen.question.text import Value
from quizgen.render.maths.mathml import parse_maths
from quizgen.render.maths.tokens import STAND_IN

# In braces, "-3" is a negative number wherever it stands; one pair is enough.
_DOUBLY_BRACED = re.compile(rf"\{{\s*(\{{{STAND_IN}\}})\s*\}}")
_SPECIALS = {
    "\\": r"\backslash ",
    "^": r"\hat{}",
    "~": r"\sim ",
    **{character: f"\\{character}" for character in "{}$&#%_"},
}


def tex_formula(tex: str) -> str:
    """``tex``, once it is known to be sound. Raises ``ValueError`` with the cause."""
    parse_maths(tex)
    return _DOUBLY_BRACED.sub(r"\1", tex)


def tex_value(value: Value, bracketed: bool) -> str:
    r"""A value inside a formula. Symbols stand outside ``\text``, where MathJax and LaTeX agree on them.

    >>> print(tex_value(Value("a_b", is_number=False), False))
    \text{a}\_\text{b}
    """
    if value.is_number:
        tex = value.latex().replace(",", "{,}")
        return f"({tex})" if bracketed else tex
    pieces = re.split(r"([\\^~{}$&#%_])", value.text)
    return "".join(_SPECIALS.get(piece) or rf"\text{{{piece}}}" for piece in pieces if piece)
