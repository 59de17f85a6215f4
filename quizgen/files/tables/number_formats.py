"""The number formats that change what a cell means: a percentage, a unit, or the shape of an ID."""

import re
from dataclasses import dataclass

from quizgen.files.tables.cells import NumberCell, formatted_id, number_text

BUILT_IN = {"9": "0%", "10": "0.00%"}

_TOKEN = re.compile(r'"[^"]*"|\[[^\]]*\]|[\\_*].|General|[Ee][-+]|.', re.DOTALL)
_FIGURE = re.compile(r"[0#?.,]|General|[Ee][-+]")
_DATE = re.compile("[dmyhs]", re.IGNORECASE)


@dataclass(frozen=True)
class NumberFormat:
    percentage: bool = False
    pattern: tuple[str | None, ...] = ()
    """An ID's fixed characters, with None for each digit."""
    unit: str = ""
    thousands: int = 0
    """How many times the number is divided by 1,000 before the unit is put after it."""

    def text(self, number: float) -> str:
        """The number in full, with what the format adds to it."""
        text = number_text(number / 1000**self.thousands, percentage=self.percentage)
        if self.pattern and text.isdigit():
            places = self.pattern.count(None)
            digits = text.zfill(places)
            first = len(digits) - places + 1
            pieces = iter([digits[:first], *digits[first:]])
            shown = "".join(next(pieces) if fixed is None else fixed for fixed in self.pattern)
            return formatted_id(shown.strip(), text)
        return NumberCell(text + self.unit) if self.unit else text


def number_format(code: str) -> NumberFormat | None:
    """The format that a workbook's ``code`` stands for, or None if it only changes a number's look.

    >>> number_format('"S"00000').text(101), number_format('0.0" m"').text(0.025), number_format("0.00")
    ('S00101', '0.025 m', None)
    """
    tokens = _TOKEN.findall(code[:255])
    tokens = tokens[: tokens.index(";")] if ";" in tokens else tokens
    # A quoted or escaped % is only a label: it does not scale the number.
    if "%" in tokens:
        return NumberFormat(percentage=True)
    places = [place for place, token in enumerate(tokens) if _FIGURE.fullmatch(token)]
    if not places or any(map(_DATE.fullmatch, tokens)):
        return None
    figures = "".join(tokens[place] for place in places)
    after = "".join(map(_literal, tokens[places[-1] + 1 :])).rstrip()
    unit = after if re.search(r"[^\W\d]|°", after) else ""
    is_id = re.fullmatch("0{2,30}", figures)
    pattern = tuple(None if token == "0" else _literal(token) for token in tokens) if is_id else ()
    thousands = min(4, len(figures) - len(figures.rstrip(","))) if unit else 0
    return NumberFormat(False, pattern, unit, thousands) if pattern or unit else None


def _literal(token: str) -> str:
    if token[0] in "[_*":
        return ""
    return token[1:] if token[0] == "\\" else token.strip('"')
