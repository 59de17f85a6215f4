"""Deciding what a typed unit means, given the unit that was asked for."""

import re
from fractions import Fraction
from functools import lru_cache

from quizgen.errors import UnreadableAnswer
from quizgen.items.number.typed_digits import ONE_NUMBER
from quizgen.items.typed_text import plain
from quizgen.units.conversion import meaning, pretty, spell
from quizgen.units.grammar import EXACT, PREFIX_RECASED, Reading, readings, tidy
from quizgen.units.table import KELVIN, ONE, RARE, Size

_POWERS = {"W": "real", "hp": "real", "VA": "apparent", "var": "reactive"}


@lru_cache(maxsize=4096)
def ratios(typed: str, asked: str) -> tuple[Size, ...]:
    """The size of the ``typed`` unit over the one ``asked`` for: one ratio, or several if in doubt."""
    typed = re.sub(r"^[(\[] ?([^()\[\]]*?) ?[)\]]$", r"\1", typed.removesuffix(".").strip())
    # A calculator or an algebra system writes 12.3*m/s.
    typed = re.sub(r"^[*·×] ?(?=[^\W\d_])", "", typed)
    if not typed or tidy(typed) == tidy(plain(asked)) or (typed == "-" and not asked):
        return (ONE,)
    wanted = meaning(asked)
    if wanted is None:
        if _same_word(typed, asked):
            return (ONE,)
        raise UnreadableAnswer(f"'{typed}' is not the unit asked for. Give one number, in {asked}.")
    if pretty(asked) in ("°C", "°F") and tidy(typed).lower() in ("°", "deg", "degrees"):
        return (ONE,)
    fitting = _fitting(typed, asked, wanted)
    liberties: dict[Size, int] = {}
    for reading in fitting:
        liberties.setdefault(reading.size / wanted.size, reading.liberty)
    if len(liberties) == 1 and fitting[0].terms[0][0] == "mm" and typed.startswith("Mm"):
        # Megametres are left out of the table so that MM reads, but Mm is how they are written.
        (millimetres,) = liberties
        return (millimetres, millimetres.times(Fraction(10) ** (9 * fitting[0].terms[0][1] // 2)))
    if _is_rare(fitting[0]) and ONE not in liberties:
        return tuple(liberties)
    return _likely(liberties, capital="M" in typed)


def _is_rare(reading: Reading) -> bool:
    return any(symbol in RARE for symbol, _ in reading.terms)


def _kinds_of_power(reading: Reading) -> set[str]:
    return {_POWERS[unit] for symbol, _ in reading.terms if (unit := symbol.lstrip("pnµmkMG")) in _POWERS}


def _same_word(typed: str, asked: str) -> bool:
    """Say whether a typed unit is the word that was asked for.

    Case and a plural are forgiven in a word such as "blows", but not in a symbol such as MeV.
    """
    return len(asked) > 3 and asked.islower() and typed.lower().rstrip("s") == asked.rstrip("s")


def _fitting(typed: str, asked: str, wanted: Reading) -> list[Reading]:
    cure = f"Give the answer in {pretty(asked)}." if asked else "Give a number with no unit."
    found = readings(typed)
    if not found:
        if re.fullmatch(r"[^\W\d_]+", typed):
            raise UnreadableAnswer(f"'{typed}' is not a known unit. {cure}")
        raise UnreadableAnswer(f"'{typed}' follows the number, and is not a unit. {ONE_NUMBER}")
    fitting = [reading for reading in found if reading.size.halves == wanted.size.halves]
    # Nobody who types mA means MA, unless that is what was asked for.
    fitting = [
        reading
        for reading in fitting
        if reading.liberty < PREFIX_RECASED or not _is_rare(reading) or _is_rare(wanted)
    ]
    if not fitting:
        raise UnreadableAnswer(f"{spell(found[0])} is not a unit of this quantity. {cure}")
    if wanted.size.halves == KELVIN.halves and fitting[0].terms != wanted.terms:
        raise UnreadableAnswer(f"A temperature and a temperature difference convert differently. {cure}")
    given, needed = _kinds_of_power(fitting[0]), _kinds_of_power(wanted)
    if given and needed and given != needed:
        raise UnreadableAnswer(f"{spell(fitting[0])} measures {min(given)} power, not {min(needed)}. {cure}")
    return fitting


def _likely(liberties: dict[Size, int], *, capital: bool) -> tuple[Size, ...]:
    """Settle milli against mega where case cannot mislead; otherwise keep both."""
    (written, liberty), *others = liberties.items()
    if ONE in liberties:
        return (ONE,) if written == ONE or liberty != EXACT else (written, ONE)
    # A capital M is typed on purpose. A small m may be haste, unless milli is the nearer to what is asked.
    rivals = [
        other
        for other, its_liberty in others
        if its_liberty == liberty or (not capital and _distance(other) <= _distance(written))
    ]
    return (written, *rivals)


def _distance(ratio: Size) -> Fraction:
    return max(ratio.square, 1 / ratio.square)
