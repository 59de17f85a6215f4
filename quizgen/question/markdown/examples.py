"""``@example``: a case that the author worked by hand."""

import re

from quizgen.question.markdown.directive import NAMED
from quizgen.question.markdown.pieces import LineError, Piece
from quizgen.question.template import Example

_FORM = "Write it like: @example F = 50, A = 400 gives s = 125"
_GIVES = re.compile(r"(?:^|,?\s)gives\b:?", re.IGNORECASE)
_NEXT_NAME = re.compile(r"(?:[,;]\s*(?:and\s+)?|\s+and\s+|\n)(?=[^\W\d_]\w*\s*(?:\[[^\[\]]*\]\s*)?=)")


def read_example(piece: Piece) -> Example:
    """The example that a directive states, with each value still as it was typed."""
    text = "\n".join([piece.text, *(line.text.strip() for line in piece.below)]).strip()
    given, *gives = _GIVES.split(text)
    if len(gives) > 1:
        raise LineError(piece.line, f"@example says 'gives' twice. {_FORM}")
    if not text:
        raise LineError(piece.line, f"@example needs its inputs and its answers. {_FORM}")
    return Example(_values(given, piece.line), _values("".join(gives), piece.line), line=piece.line)


def _values(text: str, line: int) -> dict[str, str]:
    """Each name's value, followed by any unit that stood in square brackets. A ? is yet to be worked out.

    >>> _values("F [kN] = 50, metal = cast iron and A = 4 cm^2.", 1)
    {'F': '50 kN', 'metal': 'cast iron', 'A': '4 cm^2'}
    """
    values: dict[str, str] = {}
    for pair in filter(None, _NEXT_NAME.split(text.strip().rstrip(".,;"))):
        name, _, value = (side.strip(" ,;\n") for side in pair.partition("="))
        if not (named := NAMED.fullmatch(name)) or not value or "=" in value:
            shown = " ".join(pair.split())[:40]
            raise LineError(line, f"'{shown}' needs one name, an = sign and a value. {_FORM}")
        if named["name"] in values:
            raise LineError(line, f"the example gives '{named['name']}' twice. Keep one.")
        if value != "?":
            values[named["name"]] = f"{value} {named['unit'] or ''}".strip()
    return values
