"""A script's marks as the JSON that ``marks.db`` keeps.

Each item is a row of what differs from one candidate to the next. Its other fields, such as the reasons, are
the same for many, so they stand last as a text of their own, which is written and read once for the class.
"""

import json
from dataclasses import fields, replace
from decimal import Decimal
from functools import cache, lru_cache
from operator import attrgetter
from typing import Any

from pydantic import TypeAdapter

from quizgen.marking.results import ItemMark, ScriptMarks

_OWN = ("item", "typed", "read", "verdict", "marks", "max", "own_value")
_SHARED = tuple(field.name for field in fields(ItemMark) if field.name not in _OWN)
_shared_of = attrgetter(*_SHARED)
_PLAIN = ItemMark("", "", None, "blank", 0, 0)


def encoded(script: ScriptMarks) -> str:
    bare = replace(script, questions=tuple(replace(question, items=()) for question in script.questions))
    rows = [list(map(_row, question.items)) for question in script.questions]
    outline = _adapter(ScriptMarks).dump_python(bare, mode="json", exclude_defaults=True)
    return json.dumps([outline, rows], separators=(",", ":"))


def decoded(text: str) -> ScriptMarks:
    outline, rows = json.loads(text)
    script: ScriptMarks = _adapter(ScriptMarks).validate_python(outline)
    questions = (
        replace(question, items=tuple([_mark(*row) for row in items]))
        for question, items in zip(script.questions, rows, strict=True)
    )
    return replace(script, questions=tuple(questions))


def _row(mark: ItemMark) -> tuple[object, ...]:
    """Return the arguments of ``_mark``, with decimals as text."""
    read, own_value = mark.read, None if mark.own_value is None else str(mark.own_value)
    number, words = (str(read), None) if isinstance(read, Decimal) else (None, read)
    shared = _shared_text(_shared_of(mark))
    return mark.item, mark.typed, number, words, mark.verdict, mark.marks, mark.max, own_value, shared


def _mark(
    item: str, typed: str, number: str | None, words: str | None, verdict: Any, marks: float, most: float,
    own_value: str | None, shared: str,
) -> ItemMark:  # fmt: skip
    read = words if number is None else Decimal(number)
    own = None if own_value is None else Decimal(own_value)
    return ItemMark(item, typed, read, verdict, float(marks), float(most), own_value=own, **_shared(shared))


@lru_cache(maxsize=4096)
def _shared_text(values: tuple[Any, ...]) -> str:
    mark = replace(_PLAIN, **dict(zip(_SHARED, values, strict=True)))
    stated = _adapter(ItemMark).dump_python(mark, mode="json", exclude=set(_OWN), exclude_defaults=True)
    return json.dumps(stated, separators=(",", ":")) if stated else ""


@lru_cache(maxsize=4096)
def _shared(text: str) -> dict[str, Any]:
    stated = json.loads(text or "{}")
    mark = _adapter(ItemMark).validate_python({name: getattr(_PLAIN, name) for name in _OWN} | stated)
    return {name: getattr(mark, name) for name in stated}


@cache
def _adapter(kind: type) -> TypeAdapter[Any]:
    return TypeAdapter(kind)
