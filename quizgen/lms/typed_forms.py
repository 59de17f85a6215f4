"""The ways to type a word or an expression, for an LMS that can only compare text."""

from quizgen.errors import UnreadableAnswer
from quizgen.items import Expression, Word

HOW_TO_TYPE_A_FORMULA = "Type a formula alone, in its simplest form, as in a*b^2/(4*c) or sin(theta)."


def typed_forms(item: Word | Expression) -> list[str]:
    """Return the ways to type an answer, of which an LMS shows the first as the right one.

    >>> typed_forms(Expression("", "m", 1, "", "w*L^2/8 + w", (("w", 1, 9), ("L", 1, 9))))
    ['wL^2/8 + w', 'wL^2/8+w', 'w*L^2/8 + w', 'w*L^2/8+w']
    """
    if isinstance(item, Word):
        forms = list(item.printed)
    else:
        unsigned = item.formula.replace("*", "")
        forms = [*([unsigned] if _reads_the_same(item, unsigned) else []), item.formula, *item.others]
    forms.append(item.key_to_type())
    return list(dict.fromkeys(each for form in forms for each in (form, form.replace(" ", ""))))


def needs_case(item: Word | Expression) -> bool:
    """Whether a word says so, or two symbols, such as d and D, differ by their case alone."""
    if isinstance(item, Word):
        return item.cased
    return len(set(map(str.casefold, item.symbols))) < len(item.symbols)


def _reads_the_same(item: Expression, typed: str) -> bool:
    try:
        return item.read(typed) == item.formula
    except UnreadableAnswer:
        return False
