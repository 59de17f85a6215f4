"""From the chances for each cell of a comb to the likeliest number."""

from typing import NamedTuple

from quizgen.scanning.handwriting.network import BLANK, CLASSES, Pixels

_DIGITS = CLASSES[:10]
# From each state, the characters that lead to each next one.
_WHOLE = {
    "start": {BLANK: "start", "-+": "sign", _DIGITS: "whole"},
    "sign": {_DIGITS: "whole"},
    "whole": {_DIGITS: "whole", BLANK: "end"},
    "end": {BLANK: "end"},
}
_DECIMAL = {state: moves | {".": "point"} for state, moves in _WHOLE.items()} | {
    "whole": _WHOLE["whole"] | {".": "fraction"},
    "point": {_DIGITS: "fraction"},
    "fraction": {_DIGITS: "fraction", BLANK: "end"},
    "end": _WHOLE["end"],
}
_GROUPS = {group for moves in _DECIMAL.values() for group in moves}


class Spelling(NamedTuple):
    chance: float
    """That every cell holds just what ``text`` says. Blots and gaps lower it, since no number has them."""
    cells: str
    """One character for each cell."""

    @property
    def text(self) -> str:
        return self.cells.replace(BLANK, "").removeprefix("+").removesuffix(".")


def spell(cells: Pixels, *, whole: bool = False, sign_apart: bool = False) -> Spelling:
    """The likeliest number, or nothing at all. It may start in any cell, but has no gaps.

    With ``sign_apart``, the sign has a cell of its own, so a gap may follow it.
    """
    grammar = _WHOLE if whole else _DECIMAL
    if sign_apart:
        grammar = grammar | {"sign": grammar["sign"] | {BLANK: "sign"}}
    best = {"start": (1.0, "")}
    for cell in cells.tolist():
        chances = dict(zip(CLASSES, cell, strict=True))
        likeliest = {group: max(group, key=chances.__getitem__) for group in _GROUPS}
        before, best = best, {}
        for state, (chance, text) in before.items():
            for characters, following in grammar[state].items():
                character = likeliest[characters]
                longer = chance * chances[character], text + character
                if following not in best or longer > best[following]:
                    best[following] = longer
    return Spelling(*max(found for state, found in best.items() if state not in ("sign", "point")))
