"""Writing a mistake that a class made into the lecturer's own Markdown question, as a named slip."""

import re

from quizgen.errors import QuizgenError
from quizgen.question.markdown.directive import NAMED, literal, split_marks
from quizgen.question.markdown.pieces import Piece, pieces_of


def slip_line(formula: str, share: float, feedback: str) -> str:
    """Return the option that names a slip.

    >>> slip_line("F/d", 0.5, "Square the diameter.")
    'slip (50%): F/d: Square the diameter.'
    """
    return f"slip ({round(share * 100, 4):g}%): {formula}: {' '.join(feedback.split())}"


def as_markdown(text: str) -> str:
    """Return plain text as Markdown that prints it as it is."""
    return re.sub(r"([\\`*_<>$&{}|])", r"\\\1", text)


def scaled_formula(source: str, name: str, ratio: float) -> str:
    """Return the formula of the answer ``name``, multiplied by ``ratio``."""
    formula = split_marks(_answer(source, name).text)[0].partition("=")[2].strip()
    number = literal(formula)
    return f"{ratio:.4g}*({formula})" if number is None else f"{ratio * number:.4g}"


def with_slip(source: str, name: str, line: str) -> str:
    """Return the question with ``line`` as the last option of the answer ``name``."""
    piece, lines = _answer(source, name), source.split("\n")
    below = [lines[option.number - 1] for option in piece.below if option.text]
    indent = below[0][: len(below[0]) - len(below[0].lstrip())] if below else "  "
    lines.insert(piece.below[-1].number if piece.below else piece.line, indent + line)
    return "\n".join(lines)


def _answer(source: str, name: str) -> Piece:
    for piece in pieces_of(source):
        if piece.word == "answer" and (named := NAMED.match(piece.text)) and named["name"] == name:
            return piece
    raise QuizgenError(
        f"The question no longer has an answer named '{name}', so the slip has no place in it."
    )
