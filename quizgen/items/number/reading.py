"""Reading a typed number. It is read rightly or refused with a reason; it is never guessed."""

import re
from decimal import Decimal

from quizgen.errors import AmbiguousAnswer, UnreadableAnswer
from quizgen.items.number.typed_digits import ONE_NUMBER, split_number
from quizgen.items.number.typed_unit import ratios
from quizgen.items.typed_text import check_length, undress
from quizgen.units.conversion import meaning, pretty, rescale
from quizgen.units.table import CURRENCIES, ONE

_PLAIN_NUMBER = re.compile(r"-?[0-9]{1,30}(?:\.[0-9]{1,30})?(?:[eE][-+]?[0-9]{1,2})?").fullmatch
_CURRENCY = re.compile(f"([-+]?)([{''.join(CURRENCIES)}]) ?")
_ON_TWO_LINES = re.compile(r"\d[^\S\n]*\n\s*\d").search
_PER_CENT = ONE.times(100)


def read_answer(typed: str, unit: str, *, decimal_mark: str | None = None) -> Decimal:
    """The value of ``typed`` in ``unit``. A bare number is taken to be in that unit.

    ``decimal_mark`` is the paper's, "." or ",", and settles a number such as 3,352. Raises
    ``UnreadableAnswer``, or ``AmbiguousAnswer`` if there are two readings.

    >>> read_answer("w = 0.087 m", "mm")
    Decimal('87')
    """
    if decimal_mark != "," and _PLAIN_NUMBER(typed):
        return Decimal(typed)
    if decimal_mark not in (None, ".", ","):
        raise ValueError(f"the decimal mark is '.' or ',', not {decimal_mark!r}")
    check_length(typed)
    if _ON_TWO_LINES(typed):
        # A space can part thousands, but a line break cannot.
        raise UnreadableAnswer(f"'{'; '.join(typed.strip().splitlines())}' is not one number. {ONE_NUMBER}")
    currency, text = _currency_first(undress(typed, ratio=not unit))
    number = split_number(text, decimal_mark)
    repeated = currency and meaning(number.rest) == meaning(currency)
    sizes = ratios(number.rest if repeated else f"{currency} {number.rest}".strip(), unit)
    if len(number.values) > 1:
        advice = "Write the number with no mark between thousands, or with a power of ten."
        if decimal_mark == ",":
            advice = "Use a comma for decimals, and no mark between thousands."
    elif len(sizes) > 1:
        advice = "A small m means milli and a capital M means mega: check the unit."
    elif number.is_fraction and unit == "%" and not number.rest:
        sizes, advice = (ONE, _PER_CENT), "Give the percentage as a decimal number."
    else:
        return number.values[0] if sizes == (ONE,) else rescale(number.values[0], sizes[0])
    both = tuple(_shown(rescale(value, size), unit) for value in number.values for size in sizes)
    raise AmbiguousAnswer(f"This could mean {' or '.join(both)}. {advice}", readings=both)


def _currency_first(text: str) -> tuple[str, str]:
    """A currency sign that stands before the number, as in $0.15/kWh, and the rest."""
    found = _CURRENCY.match(text)
    return (found[2], found[1] + text[found.end() :]) if found else ("", text)


def _shown(value: Decimal, unit: str) -> str:
    number = f"{float(value):.10g}"
    return f"{number} {pretty(unit)}".strip()
