"""The symbol and the unit that a text gives a number or a box, as in ``$w$ = 0.10 m``."""

import re
import unicodedata

from quizgen.units.conversion import meaning

_SYMBOL = re.compile(r"(?:\$([^$]{1,40}?)\$?|(?<![\w\\])([^\W\d_]\w{0,11}))\**\s*=\s*(?:\$\s*)?$")
_UNIT_WORD = r"[^\s,.;:?!\[\]|*\\$<>\U000f0000-\U0010ffff]+"
_UNIT = re.compile(rf"[ \xa0]?({_UNIT_WORD})(?:[ \xa0]({_UNIT_WORD}))?")
_ALSO_WORDS = {"a", "A", "in", "d", "y", "as", "am", "us", "at", "second", "C", "F", "M", "T", "S", "H"}


def symbol_before(text: str) -> str:
    r"""The symbol that ``text`` ends by setting equal to something, as a name; or nothing.

    >>> symbol_before(r"and $\theta_{air}$ = "), symbol_before("so U ="), symbol_before("$2x + 1$ =")
    ('theta_air', 'U', '')
    """
    if not (found := _SYMBOL.search(text[-60:])):
        return ""
    symbol = re.sub(r"\\(?:mathrm|text|rm)\b|\\var|[\\{}' ]", "", found[1] or found[2]).replace(",", "_")
    symbol = "".join(_spelt(letter) for letter in symbol)
    return symbol if re.fullmatch(r"[A-Za-z]\w*", symbol, re.ASCII) else ""


def unit_after(text: str) -> tuple[str, int]:
    """The unit that ``text`` plainly starts with, and how many characters it takes; or nothing.

    >>> unit_after(" kN m, and"), unit_after(" m long"), unit_after(" in all"), unit_after(" m/s$^2$")
    (('kN m', 5), ('m', 2), ('', 0), ('', 0))
    """
    if not (found := _UNIT.match(text)):
        return "", 0
    for last in (2, 1):
        words = [found[group] for group in range(1, last + 1)]
        if None in words or _ALSO_WORDS.intersection(words):
            continue
        unit, rest = " ".join(words), text[found.end(last) :]
        runs_on = re.match(r"[\\$*]|\.\w|\s?/|\s(?:per|squared|cubed)\b|\s\\\(|\s\$", rest)
        if not unit[0].isdigit() and unit.count("(") == unit.count(")") and meaning(unit):
            return ("", 0) if runs_on else (unit, found.end(last))
    return "", 0


def _spelt(letter: str) -> str:
    """A Greek letter by its name, and any other as it is."""
    found = re.fullmatch(r"GREEK (SMALL|CAPITAL) LETTER (\w+)", unicodedata.name(letter, ""))
    if not found:
        return letter
    name = found[2].lower().replace("lamda", "lambda")
    return name if found[1] == "SMALL" else name.title()
