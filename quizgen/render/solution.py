"""What a crib says about an item, in words that every back end shares."""

import math
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import assert_never

from quizgen.items import Choice, Expression, Item, Measured, Number, Prose, Select, Word
from quizgen.items.number.item import Route
from quizgen.items.number.precision import USUAL
from quizgen.language import decimals, say
from quizgen.question.text import Text, Value, in_full, number, to_precision
from quizgen.render.markup import literal
from quizgen.render.options import is_listed, shown_reading, with_letter
from quizgen.render.terminal.plain import band_text, text_plain
from quizgen.units.conversion import pretty

DROPPED = "This item has been dropped, and carries no marks."


@dataclass(frozen=True, slots=True)
class Notes:
    """A short list under an answer."""

    heading: str
    lines: tuple[tuple[str, str], ...]
    """Each is Markdown, and the plain text that goes with it: a value, or marks."""
    is_rubric: bool = False


def marks_text(marks: float) -> str:
    """
    >>> marks_text(1), marks_text(2.5)
    ('1 mark', '2.5 marks')
    """
    return say("{count} mark", count=marks) if marks == 1 else say("{count} marks", count=marks)


def worth_text(item: Item) -> str:
    """An item's marks in brackets; nothing for a reading that carries none."""
    return f"[{marks_text(item.marks)}]" if item.marks or item.dropped else ""


def unit_text(item: Item) -> str:
    """The unit beside an answer box, where a lone degree sign would be missed."""
    unit = pretty(item.printed_unit) if isinstance(item, Number) and item.printed_unit else ""
    return say("degrees") if unit == "°" else unit


def answer_heading(item: Item) -> str:
    """The words before the model answer, which say so if it is only one of many."""
    if isinstance(item, Measured):
        return say("Reading used here:")
    return say("For example:") if isinstance(item, Number) and item.condition else say("Answer:")


def model_answer(item: Item) -> Text:
    """Return an item's model answer, with enough figures to lie in its own band; empty for prose."""
    match item:
        case Number():
            return literal(_number_text(item))
        case Word():
            return literal(" / ".join(item.printed))
        case Expression():
            formulas = " / ".join(map(item.typeset, (item.formula, *item.others)))
            return (
                Text(formulas + " {{ unit }}", literal(pretty(item.unit)).values)
                if item.unit
                else Text(formulas)
            )
        case Choice() | Select():
            return shown_reading(item, item.key())
        case Prose():
            return Text("")
        case _:
            assert_never(item)


def answer_text(item: Item) -> str:
    return _number_text(item) if isinstance(item, Number) else text_plain(model_answer(item))


def value_text(item: Number, value: Decimal) -> str:
    """Another value of the item, printed as its model answer is."""
    return _number_text(replace(item, value=value))


def _number_text(item: Number) -> str:
    precision = item.precision()
    shown = number(item.value, item.unit)
    if precision != USUAL:
        shown = to_precision(item.value, item.unit, precision)
    for figures in range(5, 14):
        if item.matches(Decimal(shown.text).scaleb(shown.exponent)):
            break
        shown = number(item.value, item.unit, figures)
    else:
        shown = Value(f"{item.value:f}", unit=item.unit)
    return decimals(shown.plain())


def figures_to_show(read: Decimal, typed: str) -> Decimal:
    """Return a number that was read, cut to six figures if it is a fraction whose figures have no end."""
    is_endless = "/" in typed and len(read.normalize().as_tuple().digits) > len(typed)
    return Decimal(f"{read:.6g}") if is_endless and abs(read) < 10**6 else read


def reading_text(item: Item, read: Decimal | str, typed: str) -> str:
    """What an answer was read as."""
    if isinstance(read, Decimal):
        read = figures_to_show(read, typed)
        return decimals(in_full(read, item.unit if isinstance(item, Number) else "").plain())
    return read if isinstance(item, Number | Prose) else text_plain(shown_reading(item, read))


def notes(item: Item) -> list[Notes]:
    """The other accepted methods, the slips that this variant can tell apart, and the rubric."""
    match item:
        case Number():
            every = _routes(item)
        case Choice() | Select():
            every = [
                Notes(say("Slips"), tuple((text, _slipped(item, option)) for option, text in item.slips))
            ]
        case Word():
            told = ((slip.text, f"{slip.word}: {marks_text(item.award(slip.share))}") for slip in item.slips)
            every = [Notes(say("Slips"), tuple(told))]
        case Expression():
            every = []
        case Prose():
            rubric = tuple((point.text, decimals(f"{point.marks:g}")) for point in item.rubric)
            every = [Notes(rubric_heading(item), rubric, is_rubric=True)]
        case _:
            assert_never(item)
    return [each for each in every if each.lines]


def is_right(item: Choice | Select, option: str) -> bool:
    return option == item.choice if isinstance(item, Choice) else option in item.right


def _slipped(item: Choice | Select, option: str) -> str:
    """Return how a crib names the option of a slip.

    A crib prints a list of long options in full, so a letter is enough for those.
    """
    named = f"({item.letter(option)})" if is_listed(item) else text_plain(with_letter(item, option))
    if isinstance(item, Choice) and option != item.choice and (share := item.share_of(option)):
        return f"{named}: {marks_text(item.award(share))}"
    return say("{option}, if missed", option=named) if is_right(item, option) else named


def rubric_heading(item: Prose) -> str:
    if sum(point.marks for point in item.rubric) <= item.marks + 1e-6:
        return say("Rubric")
    return say("Rubric: any of these, or an equally good point, up to {marks}", marks=marks_text(item.marks))


def other_methods(item: Number) -> list[Number]:
    """The item as it would be by each accepted method whose value its own band does not hold."""
    return [replace(item, value=each.value) for each in item.methods if not item.matches(each.value)]


def _routes(item: Number) -> list[Notes]:
    # A route to the same value matters only when an error is carried along it.
    others = (method for method in item.methods if not math.isclose(method.value, item.value, rel_tol=1e-6))
    methods = tuple((method.words, _method(item, method)) for method in others)
    slips = tuple((slip.words, _outcome(item, slip, usual_share=0)) for slip in item.live_slips())
    heading = say("Slips (a step that a slip still uses keeps all its marks)") if item.steps else say("Slips")
    steps = Notes(say("Marks for the steps"), step_lines(item))
    return [steps, Notes(say("Also accept"), methods), Notes(heading, slips)]


def step_lines(item: Number) -> tuple[tuple[str, str], ...]:
    """The rubric of an open paper's result: each step's words, and its value and marks."""
    return tuple(
        (point.text, say("{value}, for {marks}", value=_number_text(step), marks=marks_text(point.marks)))
        for point, step in zip(item.rubric, (*item.steps, item), strict=False)
    )


def _method(item: Number, method: Route) -> str:
    outcome = _outcome(item, method, usual_share=1)
    own = band_text(replace(item, value=method.value))
    return outcome if own == band_text(item) else f"{outcome} ({own})"


def _outcome(item: Number, route: Route, usual_share: float) -> str:
    value = decimals(number(route.value, item.unit).plain())
    if route.within:
        value = band_text(replace(item, value=route.value, tolerances=(route.within,), lent=(), condition=""))
    if route.share == usual_share:
        return value
    earned = round(item.award(route.share), 2)
    if not (earned or usual_share):
        return value
    phrase = "{value}, for at least {marks}" if item.steps else "{value}, for {marks}"
    return say(phrase, value=value, marks=marks_text(earned))
