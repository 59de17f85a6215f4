"""Reducing what was typed to plain characters, and peeling off the words around the number."""

import re
import unicodedata

from quizgen import limits
from quizgen.errors import UnreadableAnswer
from quizgen.units.grammar import lower_superscripts

_CHARACTERS = str.maketrans(
    dict.fromkeys("−‐‑‒–—―﹣˗", "-")
    | dict.fromkeys("’‘′ʼ´`\u066c", "'")
    | dict.fromkeys("⋅∙•", "·")
    | dict.fromkeys("⁄∕", "/")
    | dict.fromkeys("✕⨯", "×")
    | dict.fromkeys("≃≅∼", "≈")
    | dict.fromkeys("º˚", "°")
    | {"\u066b": ".", "\u066a": "%", "。": ".", "″": '"', "ˆ": "^", "∗": "*"}
    | dict.fromkeys("\u200b\u200c\u200d\u200e\u200f\u2060\ufeff\u202a\u202c", "")
)
_LATEX = [
    (re.compile(command), plain)
    for command, plain in (
        (r"^(?:\$\$?([^$]*)\$\$?|\\[(\[](.*)\\[)\]])", r"\1\2"),
        (r"\{([,.])\}", r"\1"),
        (r"\\[,;: ]|\\q?quad|(?<=[0-9}])~", " "),
        (r"\\!|\\left|\\right", ""),
        (r"\^ ?(?:\{\\circ\}|\\circ)|\\(?:text)?degree", "°"),
        (r"\\times", "×"),
        (r"\\cdot", "·"),
        (r"\\approx|\\simeq|\\sim", "≈"),
        (r"\\mu ?", "µ"),
        (r"\\Omega", "Ω"),
        (r"\\%", "%"),
        (r"\^ ?\{([^{}]*)\}", r"^(\1)"),
        (r"\\sqrt ?\{([^{}]*)\}", r"√\1"),
        (r"\\(?:text|textrm|mathrm|mathbf|mbox|operatorname|si|unit) ?\{([^{}]*)\}", r" \1"),
        (r"µ ", "µ"),
        (r"\\(?:SI|qty) ?\{([^{}]*)\}\{([^{}]*)\}", r" \1 \2"),
        # The space keeps the 1 of a mixed number apart from the numerator.
        (r"\\[dt]?frac ?\{([\w.]+)\} ?\{([\w.]+)\}", r" \1/\2"),
        (r"\\(?:boxed|num) ?\{([^{}]*)\}", r" \1"),
    )
]
# Nothing in a name may change what the number means, as "w in m", "w (m)" or "87 or w" would.
_NAME = re.compile(
    r"(?!.*\b(?:in|or|not|per|if|log|ln)\b[^=:]*[=:≈])"
    r"(?P<name>(?:\\?[^\W\d_][\w'{}\\,*]*+[ /]?){1,4}?)(?:[=:≈]|\bis\b) ?",
    re.IGNORECASE,
)
_ROUGHLY = r"(?:approximately|approx\.?|about|around|roughly|circa|ca\.)"
_LEAD = re.compile(rf"^(?:(?:[=≈~]|{_ROUGHLY}) ?){{1,2}}", re.IGNORECASE)
_PRECISION = r"(?:to )?[0-9] ?(?:s\.? ?f|d\.? ?p|sig\.? figs?|significant figures?|decimal places?)\.?"
_TAIL = re.compile(rf"(?: ?\((?:{_PRECISION}|{_ROUGHLY})\)|,? (?:{_PRECISION}|{_ROUGHLY}))\.?$", re.I)


def plain(typed: str) -> str:
    """``typed`` in everyday characters, with single spaces."""
    if not typed.isascii():
        typed = "".join(map(_plain_character, lower_superscripts(typed).translate(_CHARACTERS)))
    return " ".join(typed.split())


def is_blank(typed: str) -> bool:
    """Whether nothing was answered: empty, white space or a lone dash."""
    return not typed[:1].isalnum() and plain(typed) in ("", "-")


def check_length(typed: str, beyond: int = 0) -> None:
    """Refuse an answer that is too long.

    ``beyond`` is the length of any text that the question itself offers.
    """
    if len(typed) > limits.NUMBER_LENGTH + beyond:
        raise UnreadableAnswer(
            f"This is over {limits.NUMBER_LENGTH} characters long. Give the answer alone, with no working."
        )


def undress(typed: str, *, ratio: bool) -> str:
    """The number and unit alone: without LaTeX, "w =", "approx." or "(3 s.f.)".

    Only the name of a ``ratio`` may hold a stroke, since "w/m = 0.087" gives a unit.
    """
    text = plain(typed)
    if "\\" in text or "$" in text or "{" in text:
        for command, replacement in _LATEX:
            text = command.sub(replacement, text)
        text = " ".join(text.split())
    if (named := _NAME.match(text)) and (ratio or "/" not in named["name"]):
        text = text[named.end() :]
    return _TAIL.sub("", _LEAD.sub("", text))


def _plain_character(character: str) -> str:
    if character.isdecimal():
        return str(int(character))
    kind = unicodedata.decomposition(character)
    if kind.startswith("<fraction>"):
        return " " + unicodedata.normalize("NFKC", character).replace("⁄", "/")
    if kind.startswith(("<wide>", "<small>", "<square>", "<font>")):
        # Normalising everything would turn a subscript or a circled figure into a digit of the number.
        return unicodedata.normalize("NFKC", character).translate(_CHARACTERS)
    return character
