"""Telling a student how their entry is read. Only the reader is asked, so nothing of the key can leak."""

import re
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from decimal import Decimal
from typing import assert_never

from flask import Blueprint, Response, abort, jsonify, request
from markupsafe import Markup

from quizgen import limits
from quizgen.algebra.symbols import is_symbol
from quizgen.errors import UnreadableAnswer
from quizgen.items import Choice, Expression, Item, Keyed, Measured, Number, Prose, Select, Word
from quizgen.items.expression import read_expression, typeset
from quizgen.items.number.reading import read_answer
from quizgen.items.number.required_unit import lacks_unit
from quizgen.items.typed_text import is_blank
from quizgen.language.reasons import because, in_english
from quizgen.practice.arithmetic import worked_out
from quizgen.question.text import in_full
from quizgen.render.html.question import text_html
from quizgen.render.solution import figures_to_show

blueprint = Blueprint("read_as", __name__)


@dataclass(frozen=True, slots=True)
class Echo:
    message: str = ""
    readable: bool = True


@dataclass(frozen=True, slots=True)
class TypesetEcho(Echo):
    html: str = ""


def echo(item: Item, typed: str, decimal_mark: str | None = None, *, sums: bool = False) -> Echo:
    """Return what to say under the item's box, if anything. With ``sums``, a number can be a sum."""
    match item:
        case Number() if item.unit_required:
            # To say how it is read would be to say which unit fits.
            return Echo(f"{typed.strip()}, with no unit" if not is_blank(typed) and lacks_unit(typed) else "")
        case Measured():
            return _reading(item, typed, decimal_mark)
        case Number():
            return _number(typed, item.unit, decimal_mark, sums)
        case Choice() | Select() | Word():
            return Echo() if item.is_blank(typed) else _refusal(item, typed)
        case Expression():
            return _formula(typed, item.symbols, decimal_mark)
        case Prose():
            return Echo()
        case _:
            assert_never(item)


def as_read(item: Item, typed: str, decimal_mark: str | None) -> str:
    """Return an answer for a list of answers, where no box stands by to show its unit."""
    said = echo(item, typed, decimal_mark)
    if not said.readable:
        return typed
    if not said.message and isinstance(item, Number) and not (item.unit_required or is_blank(typed)):
        return quantity(item.read(typed, decimal_mark), item.unit, decimal_mark)
    return said.message or typed


def _reading(item: Measured, typed: str, decimal_mark: str | None) -> Echo:
    """Return the echo of a measured reading.

    It has no key to give away, so one that is out of range is pointed out in good time.
    """
    said = _number(typed, item.unit, decimal_mark, sums=False)
    if is_blank(typed) or not said.readable or item.accepts(value := item.read(typed, decimal_mark)):
        return said
    read = said.message or quantity(value, item.unit, decimal_mark)
    return Echo(f"{read}. {in_english(because('implausible_again'))}")


def _refusal(item: Keyed, typed: str) -> Echo:
    try:
        item.read(typed)
    except UnreadableAnswer as error:
        return Echo(f"Cannot be read. {error}", readable=False)
    return Echo()


def quantity(value: Decimal, unit: str, decimal_mark: str | None = None) -> str:
    shown = in_full(value, unit).plain()
    return re.sub(r"(?<=[0-9])\.(?=[0-9])", decimal_mark or ".", shown)


@blueprint.post("/read")
def read() -> Response:
    unit, decimal_mark = request.form.get("unit", ""), request.form.get("decimal") or None
    if len(unit) > limits.NUMBER_LENGTH or decimal_mark not in (None, ".", ","):
        abort(400)
    typed = request.form.get("typed", "")
    if (symbols := request.form.get("symbols")) is None:
        return jsonify(asdict(_number(typed, unit, decimal_mark, "sums" in request.form)))
    if len(symbols) > limits.FORMULA_LENGTH or not all(map(is_symbol, symbols.split())):
        abort(400)
    return jsonify(asdict(_formula(typed, symbols.split(), decimal_mark)))


def _formula(typed: str, symbols: Sequence[str], decimal_mark: str | None) -> Echo:
    if is_blank(typed):
        return Echo()
    try:
        reading = read_expression(typed, symbols, decimal_mark, asking=True)
    except UnreadableAnswer as error:
        return Echo(f"Cannot be read. {error}", readable=False)
    maths = text_html(typeset(reading, symbols), inline=True)
    return TypesetEcho(f"{typed.strip()}, read as {reading}", html=Markup(f"Read as {maths}"))


def _number(typed: str, unit: str, decimal_mark: str | None, sums: bool) -> Echo:
    if is_blank(typed):
        return Echo()
    try:
        value = read_answer(worked_out(typed, unit) if sums else typed, unit, decimal_mark=decimal_mark)
    except UnreadableAnswer as error:
        return Echo(f"Cannot be read. {error}", readable=False)
    if _is_as_typed(value, typed, decimal_mark):
        return Echo()
    return Echo(f"{typed.strip()}, read as {quantity(figures_to_show(value, typed), unit, decimal_mark)}")


def _is_as_typed(value: Decimal, typed: str, decimal_mark: str | None) -> bool:
    """Say whether ``typed`` is this very number, with at most a unit after it, so that there is no news."""
    mark = decimal_mark or "."
    plain = re.fullmatch(rf"([-+−]?[0-9]*[{mark}]?[0-9]+) ?(?:[^\W\d_].*|[%°].*)?", typed.strip())
    return plain is not None and Decimal(plain[1].replace("−", "-").replace(mark, ".")) == value
