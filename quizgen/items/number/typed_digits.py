"""The grammar of a typed number: digits, grouping, a decimal mark, a power of ten, a simple fraction."""

import re
from dataclasses import dataclass
from decimal import Context, Decimal

from quizgen.errors import UnreadableAnswer

_LARGEST_POWER = 300
_ROUNDED = Context(prec=34)


def _exponent(name: str) -> str:
    return rf"10 ?(?:\^|\*\*) ?(?P<{name}>\( ?[-+]? ?[0-9]+ ?\)|[-+]? ?[0-9]+)"


# A 1 before a stroke and a letter starts a unit, as in "3 1/kPa".
_DIGITS = r"[.,]?[0-9]++(?>(?:[.,' ](?!(?<= )1 ?/ ?[^0-9 ])[0-9]++)*)"
_NUMBER = re.compile(
    rf"(?P<sign>[-+]?) ?(?:{_exponent('alone')}"
    r"|(?P<degrees>[0-9]+) ?° ?(?P<minutes>[0-5]?[0-9]) ?'(?: ?(?P<seconds>[0-5]?[0-9]) ?(?:\"|''))?"
    rf"|(?P<top>[0-9]+) ?/ ?(?P<bottom>{_DIGITS})"
    rf"|(?P<digits>{_DIGITS})\.?(?: ?[eE] ?(?P<e>[-+]? ?[0-9]+)| ?[xX×*·] ?{_exponent('times')})?)"
)
_UNGROUPED = re.compile(r"[0-9]*[.,]?[0-9]+|[0-9]+[.,][0-9]{3}(?: [0-9]{3})* [0-9]{1,3}")
_GROUPED = re.compile(r"([1-9][0-9]{0,2}([.,' ])[0-9]{3}(?:\2[0-9]{3})*)(?:(?!\2)[.,]([0-9]+))?")
TWO_WAYS = re.compile(r"[-+]?[1-9][0-9]{0,2}([.,])[0-9]{3}")
"""A number whose one mark could be a decimal mark or could set off the thousands."""

ONE_NUMBER = "Give one number, such as 12.5 or 1.25e-3, with no working, range or alternative."


@dataclass(frozen=True)
class TypedNumber:
    """The number at the start of an answer. It has two ``values`` if its mark can be read two ways."""

    values: tuple[Decimal, ...]
    rest: str
    is_fraction: bool = False


def split_number(text: str, decimal_mark: str | None) -> TypedNumber:
    """The number that ``text`` starts with, and what follows it."""
    if not (found := _NUMBER.match(text)):
        has_digits = any(map(str.isdigit, text))
        raise UnreadableAnswer(
            ("This does not start with a number. " if has_digits else "This holds no number. ") + ONE_NUMBER
        )
    rest = text[found.end() :].strip()
    if found["degrees"]:
        seconds = 3600 * int(found["degrees"]) + 60 * int(found["minutes"]) + int(found["seconds"] or 0)
        values, rest = [_ROUNDED.divide(seconds, 3600)], "°" + rest
    elif found["top"]:
        values = [_divide(found["top"], bottom) for bottom in _digits(found["bottom"], decimal_mark)]
    else:
        power = _power(found["alone"] or found["e"] or found["times"] or "0")
        values = [Decimal(f"{digits}E{power}") for digits in _digits(found["digits"] or "1", decimal_mark)]
    if found["sign"] == "-":
        values = [value.copy_negate() for value in values]
    return TypedNumber(tuple(values), rest, bool(found["top"]))


def _digits(text: str, decimal_mark: str | None) -> list[str]:
    if two_ways := TWO_WAYS.fullmatch(text):
        mark = two_ways[1]
        thousands, decimal = text.replace(mark, ""), text.replace(mark, ".")
        if mark == (decimal_mark or "."):
            return [decimal]
        # Calculators show a point everywhere, so a paper's comma does not settle what a point means.
        return [thousands] if decimal_mark == "." else [thousands, decimal]
    if _UNGROUPED.fullmatch(text):
        return [text.replace(",", ".").replace(" ", "")]
    if grouped := _GROUPED.fullmatch(text):
        return [grouped[1].replace(grouped[2], "") + "." + (grouped[3] or "")]
    raise UnreadableAnswer(f"'{text}' is not one number. {ONE_NUMBER}")


def _power(text: str) -> int:
    power = int(text.strip("()").replace(" ", ""))
    if abs(power) > _LARGEST_POWER:
        raise UnreadableAnswer("The power of ten is too large. Check the exponent.")
    return power


def _divide(top: str, bottom: str) -> Decimal:
    if not Decimal(bottom):
        raise UnreadableAnswer(f"This fraction divides by zero. {ONE_NUMBER}")
    return _ROUNDED.divide(Decimal(top), Decimal(bottom))
