"""The gaps of a Moodle cloze question, such as ``{2:NUMERICAL:=12.3:0.25~%50%24.6:0.5#feedback}``."""

import math
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from html import escape
from typing import Literal, assert_never

from quizgen.items import Choice, Expression, Keyed, Number, Select, Word
from quizgen.lms.bands import Band, Key
from quizgen.lms.typed_forms import needs_case, typed_forms
from quizgen.lms.xml import digits
from quizgen.question.text import number
from quizgen.render.html.question import text_html
from quizgen.render.options import is_listed, option_markdown
from quizgen.render.solution import is_right
from quizgen.render.terminal.plain import text_plain

_LIKE_A_GAP = re.compile(r"\{(?=[0-9]*:|#)")
"""The start of a gap, or of the ``{#1}`` that Moodle puts in a gap's place."""

GapKind = Literal[
    "NUMERICAL", "MULTICHOICE", "MULTICHOICE_V", "MULTIRESPONSE", "SHORTANSWER", "SHORTANSWER_C"
]
"""A number, a drop-down list, radio buttons, tick boxes, a word, or a word whose case matters."""


@dataclass(frozen=True, slots=True)
class GapAnswer:
    text: str
    """A number, a word, or an option's HTML."""
    share: float
    reach: str = ""
    """How far from a number an answer may be."""
    feedback: str = ""
    """HTML."""


@dataclass(frozen=True, slots=True)
class Gap:
    kind: GapKind
    marks: float
    answers: Sequence[GapAnswer]
    """Moodle takes the first that matches a number or a word."""

    @property
    def has_own_lines(self) -> bool:
        return self.kind in ("MULTICHOICE_V", "MULTIRESPONSE")

    def written(self, weight: int) -> str:
        return f"{{{weight}:{self.kind}:{'~'.join(map(_written, self.answers))}}}"


def gap(item: Keyed, key: Key) -> Gap:
    match item:
        case Number():
            return Gap("NUMERICAL", item.marks, _numerical(item, key))
        case Choice():
            shown = list(map(option_html, item.options))
            # A drop-down list shows neither maths nor markup, and cannot wrap a long line.
            is_rich = is_listed(item) or any("<" in text or "\\(" in text for text in shown)
            told = ticked_feedback(item, _inline if is_rich else _pop_up)
            options = [
                GapAnswer(html, item.share_of(each), feedback=told.get(each, ""))
                for each, html in zip(item.options, shown, strict=True)
            ]
            return Gap("MULTICHOICE_V" if is_rich else "MULTICHOICE", item.marks, options)
        case Select():
            gain, loss = 1 / len(item.right), -1 / (len(item.options) - len(item.right))
            told = ticked_feedback(item)
            ticks = [
                GapAnswer(
                    option_html(option), gain if option in item.right else loss, feedback=told.get(option, "")
                )
                for option in item.options
            ]
            return Gap("MULTIRESPONSE", item.marks, ticks)
        case Word() | Expression():
            # To Moodle, a star matches anything.
            forms = [GapAnswer(form.replace("*", "\\*"), 1) for form in typed_forms(item)]
            for slip in item.slips if isinstance(item, Word) else ():
                forms.append(
                    GapAnswer(slip.word.replace("*", "\\*"), slip.share, feedback=_pop_up(slip.text))
                )
            return Gap("SHORTANSWER_C" if needs_case(item) else "SHORTANSWER", item.marks, forms)
        case _:
            assert_never(item)


def option_html(option: str) -> str:
    return _inline(option_markdown(option))


def _inline(markdown: str) -> str:
    return text_html(markdown, inline=True, maths="tex")


def ticked_feedback(item: Choice | Select, html: Callable[[str], str] = _inline) -> dict[str, str]:
    """The wrong options' feedback. An LMS gives an option's when it is ticked, not when it is missed."""
    return {option: html(text) for option, text in item.slips if not is_right(item, option)}


def weights(marks: Sequence[float]) -> list[int]:
    """The marks times the least number that makes them all whole, since a gap's weight must be.

    >>> weights([2, 4]), weights([0.5, 1, 1.25])
    ([2, 4], [2, 4, 5])
    """
    exact = [Fraction(f"{mark:.4f}") for mark in marks]
    factor = math.lcm(*(fraction.denominator for fraction in exact))
    return [int(fraction * factor) for fraction in exact]


def without_gaps(html: str) -> str:
    """``html`` that reads the same, but has nothing that Moodle would take for a gap."""
    return _LIKE_A_GAP.sub("&#123;", html)


def _numerical(item: Number, key: Key) -> list[GapAnswer]:
    right = dict.fromkeys([_shown(item.value, key.bands[0]), *map(_centred, key.bands)])
    return [*right, *(_centred(slip.band, slip.share, _pop_up(slip.feedback)) for slip in key.slips)]


def _shown(value: Decimal, band: Band) -> GapAnswer:
    """Return a gap's first answer.

    Moodle shows the first answer as the right one, so it is the crib's figure and not a band's centre.
    """
    printed = number(value)
    rounded = Decimal(printed.text).scaleb(printed.exponent)
    centre = rounded if band.holds(rounded) else value
    return GapAnswer(digits(centre), 1, digits(min(centre - band.low, band.high - centre)))


def _centred(band: Band, share: float = 1, feedback: str = "") -> GapAnswer:
    return GapAnswer(digits((band.low + band.high) / 2), share, digits((band.high - band.low) / 2), feedback)


def _pop_up(markdown: str) -> str:
    r"""Feedback with its maths written on the line, since MathJax does not typeset a gap's pop-up.

    >>> _pop_up(r"Use $\sigma'_v < V^2$."), _pop_up("Not file_name.")
    ('Use σ′<sub>v</sub> &lt; V².', 'Not file_name.')
    """
    html = escape(" ".join(text_plain(markdown).split()), quote=False)
    return re.sub(r"(?<=\S)_(\w+(?:[,.]\w+)*)", r"<sub>\1</sub>", html) if "$" in markdown else html


def _written(answer: GapAnswer) -> str:
    # Every answer has a share, so that its own first character is never read as one.
    share = "=" if answer.share == 1 else f"%{digits(round(answer.share * 100, 5))}%"
    reach = f":{answer.reach}" if answer.reach else ""
    return share + _quoted(answer.text) + reach + (f"#{_quoted(answer.feedback)}" if answer.feedback else "")


def _quoted(html: str) -> str:
    r"""Escape HTML to stand within a gap.

    Moodle decodes entities once, and then drops the backslash of any ``\}`` or ``\#``.
    """
    kept = re.sub(r"\\(?=[}#])", "&#92;", html)
    return re.sub(r"[&{}~#\\]", lambda match: _entity(match[0]), kept)


def _entity(character: str) -> str:
    return "&amp;" if character == "&" else f"&#{ord(character)};"
