"""Arithmetic in a number's box, such as ``2.69*10/1.56``. Only practice takes it."""

import math
import re
from collections.abc import Iterator

from quizgen import limits
from quizgen.algebra.evaluation import function_of, value_of
from quizgen.algebra.parser import parse
from quizgen.algebra.tree import CIRCULAR, FUNCTIONS, INVERSE, Call, Constant, Literal, Node, walk
from quizgen.errors import AmbiguousAnswer, UnreadableAnswer
from quizgen.items.expression import read_expression
from quizgen.items.number.reading import read_answer
from quizgen.units.conversion import pretty

_SUM = re.compile(
    r"[0-9)°%²³] *[-+*/^x×÷·−]+ *[-0-9(.]|[0-9)] ?\(|[0-9)][²³]|[√π]|(?<![a-z])pi(?![a-z])"
    rf"|(?:log|{'|'.join(FUNCTIONS)}) ?[0-9(^²]"
)
_TIMES = re.compile(r"(?<=[0-9)]) ?[xX] ?(?=[0-9(.])")
_UNIT = re.compile(r"(?<=[0-9)²³]) ?(?=[^\W\d_²³]|[°%])|(?<=pi) |(?<=π) ")
"""A place at which a unit could start."""


def worked_out(typed: str, unit: str) -> str:
    """A sum's result, with any unit that was typed after it. Anything else comes back as it is.

    Raises ``UnreadableAnswer`` for a sum that has no one value.

    >>> worked_out("2.69*10/1.56 kN/m3", "kN/m^3"), worked_out("3 x 2", "m"), worked_out("1/3", "")
    ('17.2436 kN/m3', '6', '1/3')
    """
    if len(typed) > limits.NUMBER_LENGTH or not _SUM.search(typed) or _is_one_number(typed, unit):
        return typed
    refusals = []
    for head, tail in _splits(_TIMES.sub("*", typed.strip())):
        try:
            tree = parse(read_expression(head, ()), (), typed=True)
        except AmbiguousAnswer as doubt:
            refusals.append(UnreadableAnswer(str(doubt)))
            break
        except UnreadableAnswer as error:
            refusals.append(error)
            continue
        try:
            value = _value(tree, in_degrees=pretty(tail or unit) == "°")
        except UnreadableAnswer as error:
            refusals.insert(0, error)
            continue
        # "2*tan(30)" is not the number 2 in a unit called tan(30).
        if not _SUM.search(tail):
            return f"{value:.{_figures(value)}g} {tail}".strip()
    raise refusals[0]


def _figures(value: float) -> int:
    """Return how many figures to show: six, unless that would round a whole number."""
    return max(6, min(15, len(f"{abs(value):.0f}")))


def _is_one_number(typed: str, unit: str) -> bool:
    try:
        read_answer(typed, unit)
    except UnreadableAnswer as error:
        return isinstance(error, AmbiguousAnswer)
    return True


def _splits(text: str) -> Iterator[tuple[str, str]]:
    """The sum and its unit, from the longest sum to the shortest."""
    yield text, ""
    for place in reversed([found.start() for found in _UNIT.finditer(text)]):
        yield text[:place], text[place:].strip()


def _value(tree: Node, *, in_degrees: bool) -> float:
    nodes = list(walk(tree))
    if any(isinstance(node, Literal) and node.unit == "%" for node in nodes):
        raise UnreadableAnswer("Within a sum, write a percentage as a plain number.")
    radians, degrees = (value_of(function_of(tree, {}, degrees=mode), {}) for mode in (False, True))
    if radians is None or degrees is None:
        raise UnreadableAnswer("This sum has no value. Look for a division by zero, or a huge power.")
    calls = [node for node in nodes if isinstance(node, Call) and node.function in (*CIRCULAR, *INVERSE)]
    with_pi = calls and all(call.function in CIRCULAR and Constant("pi") in walk(call) for call in calls)
    if with_pi or math.isclose(radians, degrees):
        return radians
    if in_degrees and math.isclose(math.degrees(radians), degrees):
        return degrees
    raise UnreadableAnswer("The angles could be in degrees or radians. Put deg or ° after each: tan(30 deg).")
