"""Parts of a descriptive question that differ from paper to paper."""

from collections.abc import Mapping
from typing import NamedTuple

from quizgen import Question, one_of


class Essay(NamedTuple):
    question: str
    points: tuple[str, ...]
    """Each is worth one mark. Offer more of them than the part has marks."""


def set_scene(q: Question, settings: Mapping[str, str]) -> None:
    """Open the question with one of ``settings``."""
    q.text(settings[q.given("setting", one_of(*settings), hidden=True)])


def ask_one(q: Question, name: str, essays: Mapping[str, Essay], hint: str, marks: float = 5) -> None:
    """Ask one of ``essays`` as the next part, for ``marks``. The ``hint`` must suit them all."""
    essay = essays[q.given(f"{name}_part", one_of(*essays), hidden=True)]
    q.part(essay.question)
    q.hint(hint)
    q.prose(name, dict.fromkeys(essay.points, 1), marks=marks)
