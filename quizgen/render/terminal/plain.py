"""Text as readable Unicode, for terminals and spreadsheets."""

import re
import textwrap
from collections.abc import Sequence
from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal
from itertools import zip_longest

from quizgen.items import Item, Number
from quizgen.language import decimals, say
from quizgen.question.blocks import Figure
from quizgen.question.lab import IN_THE_QUESTION
from quizgen.question.text import Text, Value, number
from quizgen.render.markup import Dialect, Grid, convert
from quizgen.render.maths.mathml import parse_maths
from quizgen.render.terminal.maths import plain_lines, small
from quizgen.units.conversion import pretty

_TABLE, _ROW, _CELL = "\ufdd1", "\ufdd2", "\ufdd3"
"""What marks out a table until its gaps are filled and it can be lined up. No text holds these."""
_MARKED_TABLE = re.compile(f"{_TABLE}(.*?){_TABLE}", re.DOTALL)


class _Plain(Dialect):
    def words(self, text: str) -> str:
        return text.replace("\xa0=\xa0", " = ")

    def maths(self, tex: str, display: bool) -> str:
        lines = plain_lines(parse_maths(tex, display))
        return "\n".join(f"    {line}" for line in lines) if display else "; ".join(lines)

    def value_in_maths(self, value: Value, bracketed: bool) -> str:
        text = Value(value.text, value.exponent, is_number=value.is_number).plain()
        # On one line a fraction has no bar to hold a power of ten together.
        return f"({text})" if bracketed or value.exponent else text

    def wrap(self, tag: str, inner: str) -> str:
        if tag in ("sup", "sub"):
            return small(inner, "^" if tag == "sup" else "_")
        return {"br": "\n", "hr": "———"}.get(tag, inner)

    def picture(self, figure: Figure) -> str:
        return f"[Figure: {figure.alt}]"

    def table(self, grid: Grid) -> str:
        return _TABLE + _ROW.join(map(_CELL.join, grid.rows)) + _TABLE

    def finish(self, markup: str) -> str:
        return _MARKED_TABLE.sub(
            lambda table: "\n".join(table_lines([row.split(_CELL) for row in table[1].split(_ROW)])), markup
        )

    def listing(self, entries: Sequence[str], start: int | None) -> str:
        markers = ["• " if start is None else f"{start + n}. " for n in range(len(entries))]
        return "\n".join(
            marker + textwrap.indent(entry, " " * len(marker)).lstrip()
            for marker, entry in zip(markers, entries, strict=True)
        )

    def stack(self, blocks: Sequence[str], inline: bool) -> str:
        text = "\n\n".join(blocks)
        return text.strip() if "\n" not in text else text


_PLAIN = _Plain()


def text_plain(text: Text | str) -> str:
    r"""``text`` with its maths written on the line.

    >>> text_plain(r"**Use** $K_0 = \frac{1 - \sin\phi'}{\sqrt{2}} z^2$")
    'Use K₀ = ((1 − sin ϕ′)/√2) z²'
    """
    return convert(text, _PLAIN)


def table_lines(rows: Sequence[Sequence[str]]) -> list[str]:
    """A header and its rows, in columns."""
    widths = [max(map(len, column)) for column in zip_longest(*rows, fillvalue="")]
    ruled = [rows[0], ["─" * n for n in widths], *rows[1:]]
    return [("  " + "  ".join(map(str.ljust, row, widths))).rstrip() for row in ruled]


def band_text(item: Item) -> str:
    """The accepted band, rounded inwards so that every number within it is accepted; empty if it has none.

    >>> band_text(Number("", "load", 1, unit="kN", value=Decimal("123.456")))
    '121.0 to 125.9\\xa0kN'
    """
    if not isinstance(item, Number):
        return ""
    if item.condition == IN_THE_QUESTION:
        return say("any value that meets the condition")
    if item.condition:
        return say("any value with {condition}", condition=_readable(item.condition))
    low, high = item.band()
    if low == high:
        return say("exactly {value}", value=_end(low, item.unit))
    for figures in range(4, 29):
        least = Context(figures, ROUND_CEILING).plus(low)
        most = Context(figures, ROUND_FLOOR).plus(high)
        if most - least >= (high - low) * Decimal("0.9"):
            break
    return say("{low} to {high}", low=_end(least, ""), high=_end(most, item.unit))


def _readable(condition: str) -> str:
    """A condition with printed signs and units.

    >>> _readable("2*B >= 3[m^2]")
    '2 × B ≥ 3 m²'
    """
    condition = re.sub(r"(?<=\d) ?\[([^\[\]]+)\]", lambda unit: f" {pretty(unit[1])}", condition)
    return re.sub(r" ?(?<!\*)\*(?!\*) ?", " × ", condition).replace("<=", "≤").replace(">=", "≥")


def _end(digits: Decimal, unit: str) -> str:
    power = number(digits).exponent
    return decimals(Value(f"{digits.scaleb(-power):f}" if digits else "0", power, unit).plain())
