"""Reading a number whose unit the student must supply, without telling them what that unit is."""

import re
from decimal import Decimal

from quizgen.errors import AmbiguousAnswer, UnreadableAnswer
from quizgen.items.number.reading import read_answer
from quizgen.items.number.typed_digits import split_number
from quizgen.items.typed_text import check_length, undress

_SIGN_OF_A_UNIT = re.compile(r"[%°£$€¥₹]|(?![eExX]\s*[-+−]?\d)[^\W\d_]")


def read_with_hidden_unit(typed: str, unit: str, decimal_mark: str | None) -> Decimal:
    """As ``read_answer``, but a refusal does not name the unit."""
    try:
        return read_answer(typed, unit, decimal_mark=decimal_mark)
    except AmbiguousAnswer as error:
        raise AmbiguousAnswer(
            "This can be read in two ways. Check the decimal mark, and the capitals in the unit.",
            readings=error.readings,
        ) from None
    except UnreadableAnswer:
        raise UnreadableAnswer("Give one number, and after it a unit that fits what is asked for.") from None


def lacks_unit(typed: str) -> bool:
    """Whether ``typed`` is a number with nothing after it.

    >>> [lacks_unit(typed) for typed in ("1.2e3", "s = 4 x 10^2", "125 MPa", "30°", "£5")]
    [True, True, False, False, False]
    """
    try:
        check_length(typed)
        return split_number(undress(typed, ratio=False), None).rest in ("", ".")
    except UnreadableAnswer:
        # It may be a sum, which practice works out, or words that a person has read.
        return not _SIGN_OF_A_UNIT.search(typed)
