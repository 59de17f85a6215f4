"""What earns marks. Each kind has one module, with its data, its reading, its key and its stored form.

A back end tells the kinds apart by a ``match`` that ends in ``assert_never``, so mypy names each one
that has no entry for a kind added to these unions.
"""

from typing import get_args

from quizgen.items.choice import Choice
from quizgen.items.expression import Expression
from quizgen.items.number.item import Number
from quizgen.items.number.measured import Measured
from quizgen.items.prose import Prose
from quizgen.items.select import Select
from quizgen.items.word import Word

Matched = Select | Word | Expression
"""The kinds that compare a reading with their key for themselves, by ``match``."""
Keyed = Number | Choice | Matched
"""The kinds that have a key, and are marked automatically."""
Item = Keyed | Prose

KINDS: dict[str, type[Item]] = {item_type.kind: item_type for item_type in (*get_args(Item), Measured)}

__all__ = [
    "KINDS",
    "Choice",
    "Expression",
    "Item",
    "Keyed",
    "Matched",
    "Measured",
    "Number",
    "Prose",
    "Select",
    "Word",
]
